//! Reads messages in any format.

mod body;
mod message;

use core::ops::Range;

use body::{Body, ToSink};
pub use message::MessageInfo;
use message::Messages;

use crate::carry::Carry;
use crate::{Context, Error, ReadOptions, Sink, Status, Writer};

/// Turns messages into events. It takes input in chunks of any size and resumes where it
/// stopped; how the input is cut changes neither the events nor the error.
///
/// Events come before their message is known to be whole, or its checksum right: keep what you
/// make of them to yourself until [`Status::Done`].
///
/// ```
/// use ldpack_codecs::{Format, ReadOptions, Reader, Status, WriteOptions, Writer};
///
/// let mut reader = Reader::new(ReadOptions::new().format(Format::Json))?;
/// let mut writer = Writer::new(WriteOptions::new(Format::Cbor))?;
///
/// assert_eq!(reader.transcode(&mut &b"[10"[..], false, &mut writer)?, Status::NeedInput);
/// assert_eq!(reader.transcode(&mut &b"00]"[..], true, &mut writer)?, Status::Done);
/// assert_eq!(writer.output(), [0x81, 0x19, 0x03, 0xE8]);
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader {
    carry: Carry,
    messages: Messages,
    failure: Option<Error>,
}

impl Reader {
    /// Fails if the options contradict each other.
    pub fn new(options: ReadOptions) -> Result<Self, Error> {
        Ok(Self { carry: Carry::default(), messages: Messages::new(options)?, failure: None })
    }

    /// Gives `sink` the events of `input`, and moves `input` past what was taken. `last` says
    /// that no input follows.
    ///
    /// Unless the input is a [sequence](ReadOptions::sequence), it holds exactly one message,
    /// which is done only when the input is. An error repeats until [`reset`](Self::reset).
    pub fn read<S: Sink>(
        &mut self,
        input: &mut &[u8],
        last: bool,
        sink: &mut S,
    ) -> Result<Status, Error> {
        self.feed(input, last, &mut ToSink(sink))
    }

    /// As [`read`](Self::read), straight into a writer and at full speed. After an error, the
    /// writer has dropped what it still held of the message.
    pub fn transcode(
        &mut self,
        input: &mut &[u8],
        last: bool,
        writer: &mut Writer,
    ) -> Result<Status, Error> {
        writer.allow_more();
        let outcome = self.feed(input, last, writer);
        match outcome {
            Ok(Status::Done) => writer.close_message(),
            Ok(_) => {}
            Err(_) => writer.abandon_message(),
        }
        outcome
    }

    /// Reads a new input that is all here, as far as the end of its first message.
    pub fn read_message<S: Sink>(&mut self, mut message: &[u8], sink: &mut S) -> Result<(), Error> {
        self.reset();
        while self.read(&mut message, true, sink)? == Status::Paused {}
        Ok(())
    }

    /// Transcodes a new input that is all here, as far as the end of its first message, and
    /// returns the result in place of any earlier output.
    pub fn transcode_message<'w>(
        &mut self,
        mut message: &[u8],
        writer: &'w mut Writer,
    ) -> Result<&'w [u8], Error> {
        self.reset();
        writer.reset();
        while self.transcode(&mut message, true, writer)? == Status::Paused {}
        Ok(writer.output())
    }

    /// Starts on a new input, at byte 0.
    pub fn reset(&mut self) {
        self.carry.reset();
        self.messages.reset();
        self.failure = None;
    }

    /// Uses these before any other contexts, in place of those of an earlier call: for contexts
    /// that came with the input. The first serves for bare messages.
    pub fn prefer_contexts(&mut self, contexts: &[Context]) {
        self.messages.prefer_contexts(contexts);
    }

    /// What the first bytes of the current or latest message said.
    pub fn message_info(&self) -> Option<&MessageInfo> {
        self.messages.info()
    }

    /// The bytes of the input that the current or latest message has taken so far.
    pub fn span(&self) -> Range<u64> {
        self.messages.start()..self.carry.offset()
    }

    fn feed(
        &mut self,
        input: &mut &[u8],
        last: bool,
        body: &mut dyn Body,
    ) -> Result<Status, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        self.carry
            .feed(input, last, |window| self.messages.parse(window, body))
            .inspect_err(|error| self.failure = Some(error.clone()))
    }
}
