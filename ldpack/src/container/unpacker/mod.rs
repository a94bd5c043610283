//! Takes messages out of a container and reads them.

mod ahead;
mod cut;

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::ops::Range;

use ahead::Skipped;
pub(crate) use ahead::{Batch, Gathered, Layout};

use super::length::LengthReader;
use super::lines::{Alphabet, LineReader};
use super::stream::{MAGIC, StreamReader};
use super::{Container, Found};
use crate::{Error, MessageInfo, ReadOptions, Reader, Sink, Status, Writer};

/// Where the events of the messages go.
pub(crate) trait Target {
    fn read(&mut self, reader: &mut Reader, input: &mut &[u8], last: bool)
    -> Result<Status, Error>;
}

impl Target for Writer {
    fn read(
        &mut self,
        reader: &mut Reader,
        input: &mut &[u8],
        last: bool,
    ) -> Result<Status, Error> {
        reader.transcode(input, last, self)
    }
}

impl<S: Sink> Target for &mut S {
    fn read(
        &mut self,
        reader: &mut Reader,
        input: &mut &[u8],
        last: bool,
    ) -> Result<Status, Error> {
        reader.read(input, last, *self)
    }
}

#[derive(Debug)]
enum Framing {
    /// `None` or `Stream`, once the first bytes have told.
    Undecided,
    None,
    Stream(Box<StreamReader>),
    Length(LengthReader),
    Lines(LineReader),
    /// After a fault that leaves no way to find the next message.
    Lost,
}

/// After an error it goes on with the next message, if the container can find one.
#[derive(Debug)]
pub(crate) struct Unpacker {
    framing: Framing,
    options: ReadOptions,
    /// What was taken to tell the container or to look ahead, and has yet to be read.
    unread: VecDeque<u8>,
    /// The same, for what the container has found in it.
    unread_pieces: VecDeque<(Result<Found, Error>, Vec<u8>)>,
    /// With no container: the bytes that the reader has been given, and what it never got to see.
    given: u64,
    skipped: Skipped,
    /// What a message of the latest batch came to.
    mean_output: Option<NonZeroUsize>,
    reader: Reader,
    piece: Piece,
    /// The messages that have ended, well or badly.
    messages: u64,
    in_message: bool,
    /// The current message has been reported as bad, and the rest of it is dropped.
    skipping: bool,
}

/// Bytes of a message that the container has handed over.
#[derive(Debug, Default)]
struct Piece {
    bytes: Vec<u8>,
    used: usize,
    is_last: bool,
    is_pending: bool,
}

impl Unpacker {
    pub(crate) fn new(options: ReadOptions, container: Container) -> Result<Self, Error> {
        let framing = match container {
            Container::Auto => Framing::Undecided,
            Container::None => Framing::None,
            Container::Stream => Framing::Stream(Box::default()),
            Container::Length => Framing::Length(LengthReader::default()),
            Container::Hex => Framing::Lines(LineReader::new(Alphabet::Hex)),
            Container::Base64 => Framing::Lines(LineReader::new(Alphabet::Base64)),
        };
        Ok(Self {
            reader: Reader::new(options.clone().sequence(matches!(framing, Framing::None)))?,
            options,
            unread: VecDeque::new(),
            unread_pieces: VecDeque::new(),
            given: 0,
            skipped: Skipped::default(),
            mean_output: None,
            framing,
            piece: Piece::default(),
            messages: 0,
            in_message: false,
            skipping: false,
        })
    }

    pub(crate) fn message_info(&self) -> Option<&MessageInfo> {
        self.reader.message_info()
    }

    pub(crate) fn is_stream(&self) -> bool {
        matches!(self.framing, Framing::Stream(_))
    }

    pub(crate) fn span(&self) -> Range<u64> {
        let Range { start, end } = self.reader.span();
        start + self.skipped.bytes..end + self.skipped.bytes
    }

    pub(crate) fn has_given_up(&self) -> bool {
        matches!(self.framing, Framing::Lost)
    }

    /// Reads nothing further.
    pub(crate) fn give_up(&mut self) {
        self.framing = Framing::Lost;
        self.piece.is_pending = false;
        self.unread_pieces.clear();
    }

    /// As [`Reader::read`], over all messages of the container.
    pub(crate) fn read(
        &mut self,
        input: &mut &[u8],
        last: bool,
        target: &mut impl Target,
    ) -> Result<Status, Error> {
        if matches!(self.framing, Framing::Undecided) && !self.decide(input, last)? {
            return Ok(Status::NeedInput);
        }
        if !self.unread.is_empty() {
            let mut unread = std::mem::take(&mut self.unread);
            let mut rest = &*unread.make_contiguous();
            let outcome = self.read_framed(&mut rest, false, target);
            let left = rest.len();
            unread.drain(..unread.len() - left);
            self.unread = unread;
            if !matches!(outcome, Ok(Status::NeedInput)) {
                return outcome;
            }
        }
        self.read_framed(input, last, target)
    }

    /// No message starts as a stream does, except that a bare one may start with anything.
    fn decide(&mut self, input: &mut &[u8], last: bool) -> Result<bool, Error> {
        let magic = if self.options.is_bare() { MAGIC } else { &MAGIC[..1] };
        while self.unread != magic && input.first() == magic.get(self.unread.len()) {
            self.unread.extend(input.split_off_first());
        }
        if self.unread == magic {
            self.framing = Framing::Stream(Box::default());
        } else if last || !input.is_empty() {
            self.reader = Reader::new(self.options.clone().sequence(true))?;
            self.framing = Framing::None;
        }
        Ok(!matches!(self.framing, Framing::Undecided))
    }

    fn read_framed(
        &mut self,
        input: &mut &[u8],
        last: bool,
        target: &mut impl Target,
    ) -> Result<Status, Error> {
        loop {
            if self.piece.is_pending {
                return match self.read_piece(target) {
                    // A little input may hold many pieces, so the target gets to drain after each.
                    Ok(Status::NeedInput) => Ok(Status::Paused),
                    outcome => self.count(outcome),
                };
            }
            if matches!(self.framing, Framing::None) {
                return self.read_unframed(input, last, target);
            }
            let found = match self.unread_pieces.pop_front() {
                Some((found, bytes)) => {
                    self.piece.bytes = bytes;
                    found
                }
                None => self.find_piece(input, last),
            };
            match found {
                Ok(Found::Nothing) => return Ok(Status::NeedInput),
                Ok(Found::End) => return Ok(Status::Exhausted),
                Ok(Found::Contexts) => {
                    if let Framing::Stream(stream) = &self.framing {
                        self.reader.prefer_contexts(stream.embedded());
                    }
                }
                Ok(found) => self.accept_piece(matches!(found, Found::LastPart)),
                // A container that reports a message has dropped the rest of it.
                Err(error) => {
                    self.in_message = false;
                    if !std::mem::take(&mut self.skipping) {
                        return self.count(Err(error));
                    }
                }
            }
        }
    }

    fn find_piece(&mut self, input: &mut &[u8], last: bool) -> Result<Found, Error> {
        let (piece, limits) = (&mut self.piece.bytes, self.options.get_limits());
        piece.clear();
        match &mut self.framing {
            Framing::Stream(stream) => stream.next(input, last, &limits, piece),
            Framing::Length(length) => length.next(input, last, &limits, piece),
            Framing::Lines(lines) => lines.next(input, last, piece),
            Framing::Undecided | Framing::None | Framing::Lost => Ok(Found::End),
        }
    }

    fn read_unframed(
        &mut self,
        input: &mut &[u8],
        last: bool,
        target: &mut impl Target,
    ) -> Result<Status, Error> {
        let offered = input.len();
        let outcome = target.read(&mut self.reader, input, last);
        self.given += (offered - input.len()) as u64;
        match outcome {
            Err(error) => {
                let error = self.skipped.shift(error);
                self.give_up();
                // In one text, the line says more than the count of documents.
                if error.line_and_column().is_some() { Err(error) } else { self.count(Err(error)) }
            }
            status => self.count(status),
        }
    }

    fn accept_piece(&mut self, is_last: bool) {
        if !self.in_message {
            self.reader.reset();
        }
        self.in_message = !is_last;
        self.piece.used = 0;
        self.piece.is_last = is_last;
        self.piece.is_pending = !self.skipping;
        self.skipping &= !is_last;
    }

    fn read_piece(&mut self, target: &mut impl Target) -> Result<Status, Error> {
        let mut rest = &self.piece.bytes[self.piece.used..];
        let outcome = target.read(&mut self.reader, &mut rest, self.piece.is_last);
        self.piece.used = self.piece.bytes.len() - rest.len();
        self.piece.is_pending = matches!(outcome, Ok(Status::Paused));
        self.skipping = outcome.is_err() && !self.piece.is_last;
        outcome
    }

    fn count(&mut self, outcome: Result<Status, Error>) -> Result<Status, Error> {
        self.messages += u64::from(matches!(outcome, Ok(Status::Done) | Err(_)));
        outcome.map_err(|error| self.in_latest_message(error))
    }

    pub(crate) fn in_latest_message(&self, error: Error) -> Error {
        error.in_message(self.messages)
    }
}
