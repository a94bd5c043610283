//! Reads the messages of a container from any `Read`.

use std::io::{Read, Write};
use std::num::NonZeroUsize;
use std::ops::Range;

#[cfg(feature = "serde")]
use ldpack_codecs::serde::EventQueue;

use super::source::Source;
use super::{MessageWriter, threads};
use crate::container::{Target, Unpacker};
use crate::message::{as_text, json_writer};
use crate::{
    Container, Error, ErrorKind, Format, MessageInfo, ReadOptions, Reader, Sink, Status, Writer,
};

/// Reads messages one after another, and buffers its input. As an [`Iterator`], it gives each
/// as minified JSON.
///
/// After an error it goes on with the next message if the container can find one, and otherwise
/// reports no further messages.
#[derive(Debug)]
pub struct MessageReader<R> {
    source: Source<R>,
    json: Writer,
    original: Vec<u8>,
    max_size: u64,
    #[cfg(feature = "serde")]
    queue: EventQueue,
}

impl<R: Read> MessageReader<R> {
    /// Fails if the options contradict each other.
    pub fn new(input: R, options: ReadOptions, container: Container) -> Result<Self, Error> {
        let max_size = options.get_limits().max_size;
        let source = Source::new(input, Unpacker::new(options, container)?);
        Ok(Self {
            source,
            json: json_writer()?,
            original: Vec::new(),
            max_size,
            #[cfg(feature = "serde")]
            queue: Default::default(),
        })
    }

    /// The next message as minified JSON, valid until the next call, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<&str>, Error> {
        self.json.reset();
        let found = self.source.next(&mut self.json)?;
        found.then(|| as_text(self.json.output())).transpose()
    }

    /// As [`read`](Self::read), with the message's own bytes, to pass it on unchanged.
    pub fn read_with_original(&mut self) -> Result<Option<(&str, &[u8])>, Error> {
        self.json.reset();
        self.original.clear();
        if !self.source.next(&mut Recording {
            writer: &mut self.json,
            bytes: &mut self.original,
            max_size: self.max_size,
        })? {
            return Ok(None);
        }
        let is_text = self.message_info().is_some_and(|message| message.format() == Format::Json);
        let around = |byte: &u8| is_text && !matches!(byte, b'!'..=b'~');
        let start = self.original.iter().take_while(|byte| around(byte)).count();
        let end = self.original.len()
            - self.original[start..].iter().rev().take_while(|byte| around(byte)).count();
        Ok(Some((as_text(self.json.output())?, &self.original[start..end])))
    }

    /// The next message as a value, as [`serde::from_reader`](crate::serde::from_reader) gives it,
    /// or `None` at the end.
    #[cfg(feature = "serde")]
    pub fn deserialize<T: serde_core::de::DeserializeOwned>(&mut self) -> Result<Option<T>, Error> {
        let fill = |mut queue: &mut EventQueue| loop {
            match self.source.step(&mut queue)? {
                Status::NeedInput => {}
                status => return Ok(status),
            }
        };
        let value = self.queue.deserialize(&[], fill);
        value.map_err(|error| self.source.unpacker.in_latest_message(error))
    }

    /// Gives `sink` the events of the next message. Returns `false` at the end.
    pub fn read_events<S: Sink>(&mut self, mut sink: &mut S) -> Result<bool, Error> {
        self.source.next(&mut sink)
    }

    /// Transcodes the next message into `writer`, in flat memory whatever its size. Returns
    /// `false` at the end. Before it waits for input, it passes on the messages so far,
    /// except those that the container holds back until it is [flushed](MessageWriter::flush).
    pub fn copy_to<W: Write>(&mut self, writer: &mut MessageWriter<W>) -> Result<bool, Error> {
        writer.begin()?;
        loop {
            match self.source.step(writer.events())? {
                Status::Done => return writer.end().map(|()| true),
                Status::Exhausted => return Ok(false),
                Status::NeedInput => writer.pass_on()?,
                _ => writer.drain()?,
            }
        }
    }

    /// Transcodes all further messages into `writer`, on up to `threads` threads. Output and errors
    /// are those of [`copy_to`](Self::copy_to) in a loop. After a bad message, call it again to go on.
    ///
    /// With more than one thread it reads ahead, so it is for files and not for live connections.
    /// An error of the writer may then end the reading.
    ///
    /// ```
    /// use ldpack::io::{MessageReader, MessageWriter};
    /// use ldpack::{Container, Format, ReadOptions, WriteOptions};
    ///
    /// let ndjson = "[1]\n".repeat(1000);
    /// let options = ReadOptions::new().format(Format::Json);
    /// let mut reader = MessageReader::new(ndjson.as_bytes(), options, Container::None)?;
    /// let options = WriteOptions::new(Format::Cbor);
    /// let mut writer = MessageWriter::new(Vec::new(), options, Container::None)?;
    /// reader.copy_all_to(&mut writer, std::thread::available_parallelism()?)?;
    /// assert_eq!(writer.finish()?, [0x81, 0x01].repeat(1000));
    /// # Ok::<(), ldpack::Error>(())
    /// ```
    pub fn copy_all_to<W: Write>(
        &mut self,
        writer: &mut MessageWriter<W>,
        threads: NonZeroUsize,
    ) -> Result<(), Error> {
        while self.copy_to(writer)? {
            if threads > NonZeroUsize::MIN {
                threads::copy_ahead(&mut self.source, writer, threads)?;
            }
        }
        Ok(())
    }

    /// Whether the input has turned out to be a [stream](Container::Stream).
    pub fn is_stream(&self) -> bool {
        self.source.unpacker.is_stream()
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        self.source.get_ref()
    }

    /// Whether an error has left no way to find the next message.
    pub fn has_given_up(&self) -> bool {
        self.source.unpacker.has_given_up()
    }

    /// The format and context of the latest message.
    pub fn message_info(&self) -> Option<&MessageInfo> {
        self.source.unpacker.message_info()
    }

    /// The bytes of the latest message, as [`Position`](crate::Position)s count them: from its own
    /// start in a container that separates messages, and otherwise from the start of the input.
    pub fn span(&self) -> Range<u64> {
        self.source.unpacker.span()
    }
}

impl<R: Read> Iterator for MessageReader<R> {
    type Item = Result<String, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().map(|json| json.map(str::to_owned)).transpose()
    }
}

/// Keeps what the reader takes.
struct Recording<'a> {
    writer: &'a mut Writer,
    bytes: &'a mut Vec<u8>,
    max_size: u64,
}

impl Target for Recording<'_> {
    fn read(
        &mut self,
        reader: &mut Reader,
        input: &mut &[u8],
        last: bool,
    ) -> Result<Status, Error> {
        let before = *input;
        let status = reader.transcode(input, last, self.writer)?;
        self.bytes.extend_from_slice(&before[..before.len() - input.len()]);
        // White space and padding add nothing to the JSON, so its limit would not stop them.
        if self.bytes.len() as u64 / 2 > self.max_size {
            let cause = format!("the message takes more than twice {} bytes", self.max_size);
            return Err(Error::new(ErrorKind::Limit, cause)
                .with_remedy("raise --max-size (Limits::max_size) to allow it"));
        }
        Ok(status)
    }
}
