//! ldpack makes JSON-LD messages small and gives them back unchanged. Sender and receiver share
//! a [`Context`], so a message carries only what is new.
//!
//! ```
//! use ldpack::{ContextBuilder, Decoder, Encoder, Format, ReadOptions, WriteOptions};
//!
//! let mut builder = ContextBuilder::new();
//! builder.add_sample(r#"{"@type":"saref:LightSwitch","title":"Hall"}"#)?;
//! let context = builder.build()?;
//!
//! let mut encoder = Encoder::new(WriteOptions::new(Format::Dense).context(context.clone()))?;
//! let mut decoder = Decoder::new(ReadOptions::new().context(context))?;
//! let json = r#"{"@type":"saref:LightSwitch","title":"Porch"}"#;
//! let message = encoder.encode(json)?;
//! assert!(message.len() < json.len() / 2);
//! assert_eq!(decoder.decode(message)?, json);
//! # Ok::<(), ldpack::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | convert one message at a time | [`Encoder`], [`Decoder`] |
//! | read or write many, or huge ones, in flat memory | [`io::MessageReader`], [`io::MessageWriter`] |
//! | make and keep contexts | [`ContextBuilder`], [`Registry`] |
//! | see or make the events of a document | [`Reader`], [`Writer`], [`Sink`] |
//! | bound what a message may cost | [`Limits`] |

mod container;
pub mod io;
mod message;

pub use container::Container;
pub use ldpack_codecs::{
    Context, ContextId, Error, ErrorKind, Event, Format, Limits, MessageInfo, Number, Position,
    ReadOptions, Reader, Resolver, ShortId, Sink, Status, Text, Value, WriteOptions, Writer,
};
#[cfg(feature = "contexts")]
pub use ldpack_context_registry::{ContextBuilder, Listing, Registry};
pub use message::{Decoder, Encoder};
