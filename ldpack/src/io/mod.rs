//! Many messages, or huge ones, over any [`Read`](std::io::Read) and [`Write`](std::io::Write).
//!
//! ```
//! use ldpack::io::{MessageReader, MessageWriter};
//! use ldpack::{Container, Format, ReadOptions, WriteOptions};
//!
//! let options = WriteOptions::new(Format::Dense);
//! let mut writer = MessageWriter::new(Vec::new(), options, Container::Stream)?;
//! writer.write(r#"{"on": true}"#)?;
//! writer.write(r#"{"on": false}"#)?;
//! let file = writer.finish()?;
//!
//! let reader = MessageReader::new(&file[..], ReadOptions::new(), Container::Stream)?;
//! let messages: Vec<String> = reader.collect::<Result<_, _>>()?;
//! assert_eq!(messages, [r#"{"on":true}"#, r#"{"on":false}"#]);
//! # Ok::<(), ldpack::Error>(())
//! ```

mod reader;
mod source;
mod threads;
mod writer;

pub use reader::MessageReader;
pub use writer::MessageWriter;

const BUFFER_LEN: usize = 64 * 1024;
