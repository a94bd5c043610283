//! The codecs of ldpack, for any target that has an allocator. Most programs want the `ldpack`
//! crate, which adds I/O, containers and the building of contexts.
//!
//! A [`Reader`] turns bytes into borrowed [`Event`]s, and a [`Writer`] turns events into bytes.
//! Neither does I/O, recurses or builds a tree, and no input makes them panic.
//!
//! ```
//! use ldpack_codecs::{Format, ReadOptions, Reader, WriteOptions, Writer};
//!
//! let mut reader = Reader::new(ReadOptions::new())?;
//! let mut writer = Writer::new(WriteOptions::new(Format::Json))?;
//! let json = reader.transcode_message(b"\xA1\x62on\xF5", &mut writer)?;
//! assert_eq!(json, br#"{"on":true}"#);
//! # Ok::<(), ldpack_codecs::Error>(())
//! ```

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod buffer;
mod calendar;
mod carry;
mod cbor;
mod cbor_ld;
mod compaction;
mod context;
mod dense;
mod detect;
mod envelope;
mod error;
mod event;
mod exi;
mod format;
mod json;
mod limits;
mod meter;
mod nesting;
mod number;
mod options;
mod parse;
mod prefix_trie;
mod reader;
mod scan;
#[cfg(feature = "serde")]
pub mod serde;
mod string_index;
mod text;
mod writer;

pub use cbor_ld::{CborLdEnvelope, CborLdHeader, CborLdOptions, TypeTables};
pub use context::{Context, ContextId, ContextValue, Resolver, ShortId};
pub use error::{Error, ErrorKind};
pub use event::{Event, Position, Sink};
pub use exi::{ExiAlignment, ExiOptions};
pub use format::Format;
pub use limits::Limits;
pub use number::Number;
pub use options::{ReadOptions, WriteOptions};
pub use parse::Status;
pub use reader::{MessageInfo, Reader};
pub use text::Text;
pub use writer::Writer;

/// What `ldpack-context-registry` builds contexts with. It is no part of the promised interface.
#[doc(hidden)]
#[cfg(feature = "train")]
pub mod authoring {
    pub use crate::context::draft::Draft;
    pub use crate::dense::train::{Model, Trainer};
}
