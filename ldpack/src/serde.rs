//! Values to messages and back, straight through events, in any format.
//!
//! A value has the shape that serde_json gives it: enums, `flatten`, `untagged`, map keys and
//! 128-bit integers all behave alike, and nesting ends at 128 levels. Floats are read exactly.
//!
//! ```
//! use ldpack::{Format, ReadOptions, WriteOptions};
//! use serde::{Deserialize, Serialize};
//!
//! #[derive(Debug, PartialEq, Serialize, Deserialize)]
//! struct Lamp {
//!     title: String,
//!     level: f32,
//! }
//!
//! let lamp = Lamp { title: "Porch".into(), level: 0.4 };
//! let message = ldpack::serde::to_vec(&lamp, &WriteOptions::new(Format::Dense))?;
//! assert_eq!(lamp, ldpack::serde::from_slice(&message, &ReadOptions::new())?);
//! # Ok::<(), ldpack::Error>(())
//! ```
//!
//! Each call sets up anew. For many messages, keep an [`Encoder`] and a [`Decoder`](crate::Decoder),
//! or use [`io`](crate::io): they have `serialize` and `deserialize` too.

use std::cell::Cell;
use std::io::{ErrorKind::Interrupted, Read, Write};

use ldpack_codecs::serde::{EventQueue, to_events};
use serde_core::de::DeserializeOwned;
use serde_core::{Deserialize, Serialize};

use crate::{
    Encoder, Error, ErrorKind, Event, ReadOptions, Reader, Sink, Status, WriteOptions, Writer,
};

const CHUNK_LEN: usize = 8 * 1024;

/// Encodes a value as one message.
pub fn to_vec<T: Serialize + ?Sized>(value: &T, options: &WriteOptions) -> Result<Vec<u8>, Error> {
    Ok(Encoder::new(options.clone())?.serialize(value)?.to_vec())
}

/// Encodes a value as one message, in flat memory. It buffers, and does not flush `output`.
pub fn to_writer<T: Serialize + ?Sized>(
    mut output: impl Write,
    value: &T,
    options: &WriteOptions,
) -> Result<(), Error> {
    let mut writer = Writer::new(options.clone())?;
    let mut drain = |writer: &mut Writer| {
        output.write_all(writer.output())?;
        writer.consume_output();
        Ok(())
    };
    write_drained(value, &mut writer, &mut drain)?;
    drain(&mut writer)
}

/// Decodes exactly one message.
///
/// A string is borrowed if it lies in `message` as it is: always in plain CBOR, and in JSON unless
/// it has escapes. Elsewhere `&str` fails, so use `String` or `Cow<str>`.
pub fn from_slice<'de, T: Deserialize<'de>>(
    message: &'de [u8],
    options: &ReadOptions,
) -> Result<T, Error> {
    let mut reader = Reader::new(options.clone().sequence(false))?;
    with_queue(|queue| queue.read_message(&mut reader, message))
}

/// Decodes exactly one message, which ends where `input` does. It buffers.
pub fn from_reader<T: DeserializeOwned>(
    mut input: impl Read,
    options: &ReadOptions,
) -> Result<T, Error> {
    let mut reader = Reader::new(options.clone().sequence(false))?;
    let (mut chunk, mut unread, mut at_end) = (vec![0; CHUNK_LEN], 0..0, false);
    let value = EventQueue::default().deserialize(&[], |queue| {
        loop {
            let mut rest = &chunk[unread.clone()];
            let status = reader.read(&mut rest, at_end, queue)?;
            unread.start = unread.end - rest.len();
            if status != Status::NeedInput {
                return Ok(status);
            }
            match input.read(&mut chunk) {
                Ok(len) => (unread, at_end) = (0..len, len == 0),
                Err(error) if error.kind() == Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
    });
    value?.ok_or_else(|| Error::new(ErrorKind::Truncated, "the input is empty"))
}

/// Allocating a queue takes a fifth of the time of a small message, so each thread keeps one.
fn with_queue<T>(read: impl FnOnce(&mut EventQueue) -> T) -> T {
    thread_local!(static SPARE: Cell<EventQueue> = Cell::default());
    let mut queue = SPARE.try_with(Cell::take).unwrap_or_default();
    let value = read(&mut queue);
    _ = SPARE.try_with(|spare| spare.set(queue));
    value
}

/// Calls `drain` whenever the writer is full in mid-message.
pub(crate) fn write_drained<T: Serialize + ?Sized>(
    value: &T,
    writer: &mut Writer,
    drain: impl FnMut(&mut Writer) -> Result<(), Error>,
) -> Result<(), Error> {
    struct Drained<'a, F>(&'a mut Writer, F);
    impl<F: FnMut(&mut Writer) -> Result<(), Error>> Sink for Drained<'_, F> {
        fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
            if self.0.is_full() {
                self.1(self.0)?;
            }
            self.0.event(event)
        }
    }
    to_events(value, &mut Drained(writer, drain))
}
