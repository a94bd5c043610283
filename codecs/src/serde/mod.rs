//! serde's data model to and from events, in the shape that serde_json gives it. The `ldpack`
//! crate wraps this in `to_vec`, `from_slice` and the like.
//!
//! ```
//! use ldpack_codecs::serde::{EventQueue, to_events};
//! use ldpack_codecs::{Format, ReadOptions, Reader, WriteOptions, Writer};
//!
//! let mut writer = Writer::new(WriteOptions::new(Format::Cbor))?;
//! to_events(&("on", true), &mut writer)?;
//!
//! let mut reader = Reader::new(ReadOptions::new())?;
//! let pair: (&str, bool) = EventQueue::default().read_message(&mut reader, writer.output())?;
//! assert_eq!(pair, ("on", true));
//! # Ok::<(), ldpack_codecs::Error>(())
//! ```

mod de;
mod de_key;
mod de_number;
mod queue;
mod ser;
mod ser_text;

use alloc::string::ToString;
use core::fmt::Display;

pub use queue::EventQueue;
pub use ser::to_events;

use crate::{Error, ErrorKind};

// The names under which serde_json's `Number` and `RawValue` pass their text.
const NUMBER_NAME: &str = "$serde_json::private::Number";
const RAW_NAME: &str = "$serde_json::private::RawValue";

impl serde_core::ser::Error for Error {
    fn custom<T: Display>(cause: T) -> Self {
        Self::new(ErrorKind::Unsupported, cause.to_string())
    }
}

impl serde_core::de::Error for Error {
    fn custom<T: Display>(cause: T) -> Self {
        Self::new(ErrorKind::Mismatch, cause.to_string())
    }
}
