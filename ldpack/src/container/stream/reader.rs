//! Turns sound frames back into messages and contexts, and says what is missing between them.

use std::mem;

use super::block::BlockReader;
use super::frame::{Cargo, Head, Kind, MAX_HEAD};
use super::scanner::{Scanned, Scanner};
use super::{MAGIC, MAX_EMBEDDED, MAX_PREFIX, VERSION};
use crate::container::{Found, length};
use crate::{Context, Error, ErrorKind, Limits};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    /// Before the first header.
    #[default]
    Start,
    Open,
    /// In a stream of a later version.
    Foreign,
    /// After an end mark.
    Closed,
    /// After the end of the input.
    Done,
}

#[derive(Clone, Copy, Debug)]
struct Frame {
    kind: Kind,
    in_block: bool,
}

#[derive(Debug, Default)]
pub(in crate::container) struct StreamReader {
    scanner: Scanner,
    block: BlockReader,
    phase: Phase,
    /// A frame that has shown a fault before it, and is taken once that is reported.
    pending: Option<Frame>,
    payload: Vec<u8>,
    prefix: Vec<u8>,
    /// The message or context whose last part is still to come, and the same for a block.
    unfinished: Option<Cargo>,
    is_block_unfinished: bool,
    /// A fault has been reported, so parts that lack their start are no news.
    is_recovering: bool,
    /// The frame that comes next has been refused by its head.
    is_refused: bool,
    /// The frames since the header, unless some are known to be lost.
    frames: Option<u32>,
    whole_messages: u64,
    context_file: Vec<u8>,
    /// The latest first.
    embedded: Vec<Context>,
}

impl StreamReader {
    pub(in crate::container) fn embedded(&self) -> &[Context] {
        &self.embedded
    }

    pub(in crate::container) fn next(
        &mut self,
        input: &mut &[u8],
        last: bool,
        limits: &Limits,
        piece: &mut Vec<u8>,
    ) -> Result<Found, Error> {
        self.find(input, last, limits, piece).inspect_err(|_| {
            (self.unfinished, self.is_block_unfinished) = (None, false);
            (self.is_recovering, self.frames) = (true, None);
        })
    }

    fn find(
        &mut self,
        input: &mut &[u8],
        last: bool,
        limits: &Limits,
        piece: &mut Vec<u8>,
    ) -> Result<Found, Error> {
        while self.phase != Phase::Done {
            let frame = if let Some(frame) = self.pending.take() {
                frame
            } else if let Some((kind, payload)) = self.block.next()? {
                payload.clone_into(&mut self.payload);
                Frame { kind, in_block: true }
            } else {
                match self.scanner.next(input, last, &self.prefix) {
                    Scanned::Head(head) => {
                        self.check_head(head, limits)?;
                        continue;
                    }
                    Scanned::Frame(..) if mem::take(&mut self.is_refused) => continue,
                    Scanned::Frame(kind, payload) => {
                        payload.clone_into(&mut self.payload);
                        Frame { kind, in_block: false }
                    }
                    Scanned::Damage(_)
                        if mem::take(&mut self.is_refused) || self.phase == Phase::Foreign =>
                    {
                        continue;
                    }
                    Scanned::Damage(offset) => return Err(damaged(offset)),
                    Scanned::NeedInput => return Ok(Found::Nothing),
                    Scanned::End { offset, in_frame } => return self.end(offset, in_frame),
                }
            };
            self.check_order(frame).inspect_err(|_| self.pending = Some(frame))?;
            if let Some(found) = self.take(frame, limits, piece)? {
                return Ok(found);
            }
        }
        Ok(Found::End)
    }

    fn check_head(&mut self, head: Head, limits: &Limits) -> Result<(), Error> {
        let len = if head.kind.starts_message() { head.payload_len as u64 } else { 0 };
        let outcome = length::check_len(len, limits);
        self.is_refused = outcome.is_err();
        outcome
    }

    fn end(&mut self, offset: u64, in_frame: bool) -> Result<Found, Error> {
        match mem::replace(&mut self.phase, Phase::Done) {
            Phase::Foreign => Ok(Found::End),
            Phase::Closed if !in_frame || self.is_recovering => Ok(Found::End),
            _ => Err(self.cut(format!("at byte {offset}"))),
        }
    }

    fn cut(&self, place: String) -> Error {
        let count = self.whole_messages;
        let plural = if count == 1 { "" } else { "s" };
        let cause = format!("the stream is cut short {place}, after {count} whole message{plural}");
        Error::new(ErrorKind::Truncated, cause)
    }

    /// Fails if frames are missing before this one.
    fn check_order(&self, Frame { kind, in_block }: Frame) -> Result<(), Error> {
        let (fits_cargo, fits_block) = match kind {
            Kind::Part { of: Cargo::Block, is_first, .. } => {
                (true, is_first != self.is_block_unfinished)
            }
            Kind::Part { of, is_first, .. } => (
                self.unfinished == (!is_first).then_some(of),
                in_block || !self.is_block_unfinished,
            ),
            _ => (self.unfinished.is_none(), !self.is_block_unfinished),
        };
        let cause = match (self.phase, kind) {
            _ if self.is_recovering => return Ok(()),
            (Phase::Open, Kind::Header) => return Err(self.cut("by the header of another".into())),
            (Phase::Foreign, _) | (_, Kind::Header) => return Ok(()),
            (Phase::Open, _) if fits_cargo && fits_block => return Ok(()),
            (Phase::Open, _) => "a part of a message is missing from the stream",
            _ => "the stream lacks its header",
        };
        Err(Error::new(ErrorKind::Truncated, cause))
    }

    fn take(
        &mut self,
        frame: Frame,
        limits: &Limits,
        piece: &mut Vec<u8>,
    ) -> Result<Option<Found>, Error> {
        match (frame.kind, self.phase) {
            (Kind::Header, _) => return self.header().map(|()| Some(Found::Contexts)),
            (_, Phase::Foreign) => return Ok(None),
            (Kind::End, _) => return self.end_mark().map(|()| None),
            _ => self.phase = Phase::Open,
        }
        self.frames = self.frames.map(|count| count.wrapping_add((!frame.in_block).into()));
        match frame.kind {
            Kind::Part { of: Cargo::Block, is_first, is_last } => {
                if is_first || self.is_block_unfinished {
                    self.is_block_unfinished = !is_last;
                    self.block.add(&self.payload, is_first, is_last)?;
                }
            }
            Kind::Part { of, is_first, is_last } if is_first || self.unfinished == Some(of) => {
                (self.unfinished, self.is_recovering) = ((!is_last).then_some(of), false);
                if of == Cargo::Context {
                    return self.context_part(is_first, is_last, limits);
                }
                if is_first && !frame.in_block {
                    piece.extend_from_slice(&self.prefix);
                }
                piece.extend_from_slice(&self.payload);
                self.whole_messages += u64::from(is_last);
                return Ok(Some(if is_last { Found::LastPart } else { Found::Part }));
            }
            Kind::Part { .. } => {}
            Kind::Prefix if self.payload.len() <= MAX_PREFIX => {
                self.prefix.clone_from(&self.payload)
            }
            _ => return Err(later_version("a kind of frame".into())),
        }
        Ok(None)
    }

    fn header(&mut self) -> Result<(), Error> {
        self.prefix.clear();
        self.embedded.clear();
        (self.phase, self.is_recovering, self.frames) = (Phase::Open, false, Some(0));
        match self.payload.strip_prefix(&MAGIC[MAX_HEAD..]) {
            Some([VERSION]) => Ok(()),
            _ => {
                self.phase = Phase::Foreign;
                let version = self.payload.last().unwrap_or(&0);
                Err(later_version(format!("a format version, {version},")))
            }
        }
    }

    fn end_mark(&mut self) -> Result<(), Error> {
        self.prefix.clear();
        (self.phase, self.is_recovering) = (Phase::Closed, false);
        match self.frames.take() {
            Some(count) if self.payload != count.to_be_bytes() => {
                let cause = "frames are lost or repeated, as the stream's end mark shows";
                Err(Error::new(ErrorKind::Checksum, cause).with_remedy("get the stream again"))
            }
            _ => Ok(()),
        }
    }

    fn context_part(
        &mut self,
        is_first: bool,
        is_last: bool,
        limits: &Limits,
    ) -> Result<Option<Found>, Error> {
        if is_first {
            self.context_file.clear();
        }
        self.context_file.extend_from_slice(&self.payload);
        if !is_last && self.context_file.len() <= limits.max_context {
            return Ok(None);
        }
        let context = Context::from_vec_within(mem::take(&mut self.context_file), limits)?;
        self.embedded.truncate(MAX_EMBEDDED - 1);
        self.embedded.insert(0, context);
        Ok(Some(Found::Contexts))
    }
}

fn damaged(offset: u64) -> Error {
    if offset == 0 {
        return Error::new(
            ErrorKind::Malformed,
            "the input is no stream, or its header is damaged",
        )
        .with_remedy("check --container; --keep-going reads past damage");
    }
    Error::new(ErrorKind::Checksum, format!("the frame at byte {offset} of the stream is damaged"))
        .with_remedy("get the stream again; --keep-going reads past damage")
}

fn later_version(what: String) -> Error {
    let cause = format!("the stream has {what} that this release does not know");
    Error::new(ErrorKind::Unsupported, cause).with_remedy("upgrade ldpack")
}
