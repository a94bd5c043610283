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
//! | send and receive on async connections | `codec`, with the feature `tokio` |
//! | convert your own types | `serde`, with the feature `serde` |
//! | make and keep contexts | [`ContextBuilder`], [`Registry`] |
//! | process JSON-LD, convert RDF, split a data set | `linked_data`, with the feature `linked-data` |
//! | see or make the events of a document | [`Reader`], [`Writer`], [`Sink`] |
//! | fuzz your own code with documents | `arbitrary`, with the feature of that name |
//! | bound what a message may cost | [`Limits`] |
//!
//! The default features are `builtin` (the built-in context) and `contexts` (building them, and the
//! registry). The feature `zstd` adds compressed streams, and needs a C compiler. `sha2` loads
//! contexts faster.

#[cfg(feature = "arbitrary")]
pub mod arbitrary;
#[cfg(feature = "tokio")]
pub mod codec;
mod container;
pub mod io;
mod message;
#[cfg(feature = "serde")]
pub mod serde;

pub use container::{Container, PackOptions};
pub use ldpack_codecs::{
    CborLdEnvelope, CborLdHeader, CborLdOptions, Context, ContextId, ContextValue, Error,
    ErrorKind, Event, ExiAlignment, ExiOptions, Format, Limits, MessageInfo, Number, Position,
    ReadOptions, Reader, Resolver, ShortId, Sink, Status, Text, TypeTables, WriteOptions, Writer,
};
#[cfg(feature = "contexts")]
pub use ldpack_context_registry::{ContextBuilder, JsonLdContext, Listing, Registry};
#[cfg(feature = "linked-data")]
pub use ldpack_linked_data as linked_data;
pub use message::{Decoder, Encoder};

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
