//! Takes whole messages out of a container unread, for other threads, and takes back those that
//! turn out to need care.

use std::num::NonZeroUsize;

use super::{Found, Framing, Unpacker, cut};
use crate::container::MAX_HELD;
use crate::{Error, Format, Reader};

/// A batch is full at this much input or output: about a millisecond of work, within the caches.
const BATCH_BYTES: usize = 256 * 1024;
/// What a message is taken to give until one has been read.
const FIRST_GUESS: usize = 2048;

/// What separates the messages of a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// Nothing: only reading shows where each ends.
    Sequence(Format),
    /// [`Batch::ends`].
    Framed,
}

/// Messages, back to back.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    pub(crate) bytes: Vec<u8>,
    pub(crate) ends: Vec<usize>,
}

impl Batch {
    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }

    pub(crate) fn messages(&self) -> impl DoubleEndedIterator<Item = &[u8]> {
        let start = |index: usize| index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.ends.iter().enumerate().map(move |(index, &end)| &self.bytes[start(index)..end])
    }

    /// What has been added since the last end.
    pub(crate) fn open_message(&self) -> &[u8] {
        &self.bytes[self.ends.last().copied().unwrap_or(0)..]
    }

    pub(crate) fn end_message(&mut self) {
        self.ends.push(self.bytes.len());
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Gathered {
    NeedInput,
    Full,
    /// What comes next is the end, a fault, a context or a large message.
    Blocked,
}

/// The part of a sequence that others have read.
#[derive(Debug, Default)]
pub(super) struct Skipped {
    pub(super) bytes: u64,
    lines: u64,
}

impl Skipped {
    /// Columns stay right, since a line break follows each batch.
    pub(super) fn shift(&self, error: Error) -> Error {
        match (error.byte(), error.line_and_column()) {
            (Some(byte), Some((line, column))) => {
                error.unplaced().at_line(byte + self.bytes, line + self.lines, column)
            }
            (Some(byte), None) => error.unplaced().at_byte(byte + self.bytes),
            (None, _) => error,
        }
    }
}

impl Unpacker {
    /// Just after a message: the layout of those that follow, if they can be gathered now.
    pub(crate) fn layout_ahead(&self) -> Option<Layout> {
        if !self.unread.is_empty() || !self.unread_pieces.is_empty() {
            return None;
        }
        match self.framing {
            Framing::Undecided | Framing::Lost => None,
            Framing::None => {
                let holds_nothing = self.reader.span().end == self.given;
                let message = self.message_info().filter(|message| message.forms_sequence())?;
                holds_nothing.then_some(Layout::Sequence(message.format()))
            }
            _ => Some(Layout::Framed),
        }
    }

    /// Reads what has been gathered as its own reader would.
    pub(crate) fn another_reader(&self, layout: Layout) -> Result<Reader, Error> {
        let options = self.options.clone();
        let mut reader = Reader::new(match layout {
            Layout::Sequence(format) => options.format(format).sequence(true),
            Layout::Framed => options.sequence(false),
        })?;
        if let Framing::Stream(stream) = &self.framing {
            reader.prefer_contexts(stream.embedded());
        }
        Ok(reader)
    }

    /// Adds to `batch`, which must end up [counted](Self::count_read) or
    /// [taken back](Self::take_back).
    pub(crate) fn gather(
        &mut self,
        layout: Layout,
        input: &mut &[u8],
        last: bool,
        batch: &mut Batch,
    ) -> Gathered {
        match layout {
            Layout::Sequence(_) if last => Gathered::Blocked,
            Layout::Sequence(format) => self.gather_sequence(format, std::mem::take(input), batch),
            Layout::Framed => self.gather_frames(input, last, batch),
        }
    }

    fn gather_sequence(&mut self, format: Format, input: &[u8], batch: &mut Batch) -> Gathered {
        batch.bytes.extend(&*self.unread.make_contiguous());
        batch.bytes.extend(input);
        self.unread.clear();
        if batch.bytes.len() < BATCH_BYTES {
            return Gathered::NeedInput;
        }
        match cut::whole_messages_len(format, &batch.bytes) {
            0 if batch.bytes.len() < MAX_HELD => Gathered::NeedInput,
            0 => Gathered::Blocked,
            len => {
                self.unread.extend(&batch.bytes[len..]);
                batch.bytes.truncate(len);
                Gathered::Full
            }
        }
    }

    fn gather_frames(&mut self, input: &mut &[u8], last: bool, batch: &mut Batch) -> Gathered {
        let enough = BATCH_BYTES / self.mean_output.map_or(FIRST_GUESS, NonZeroUsize::get);
        while batch.open_message().len() < MAX_HELD {
            match self.find_piece(input, last) {
                Ok(Found::Nothing) => return Gathered::NeedInput,
                Ok(Found::Part) => batch.bytes.extend(&self.piece.bytes),
                Ok(Found::LastPart) => {
                    batch.bytes.extend(&self.piece.bytes);
                    batch.end_message();
                    if batch.bytes.len() >= BATCH_BYTES || batch.ends.len() >= enough {
                        return Gathered::Full;
                    }
                }
                other => {
                    self.unread_pieces.push_back((other, Vec::new()));
                    break;
                }
            }
        }
        Gathered::Blocked
    }

    /// Hears that the oldest batch has been read elsewhere, and what came of it.
    pub(crate) fn count_read(&mut self, batch: &Batch, output: &Batch, lines: u64) {
        self.messages += output.ends.len() as u64;
        self.mean_output = NonZeroUsize::new(output.bytes.len() / output.ends.len().max(1));
        if matches!(self.framing, Framing::None) {
            self.skipped.bytes += batch.bytes.len() as u64;
            self.skipped.lines += lines;
        }
    }

    /// Takes back the newest batch, to read it itself.
    pub(crate) fn take_back(&mut self, batch: Batch) {
        if matches!(self.framing, Framing::None) {
            let mut later = std::mem::replace(&mut self.unread, batch.bytes.into());
            return self.unread.append(&mut later);
        }
        if !batch.open_message().is_empty() {
            self.unread_pieces.push_front((Ok(Found::Part), batch.open_message().to_vec()));
        }
        for message in batch.messages().rev() {
            self.unread_pieces.push_front((Ok(Found::LastPart), message.to_vec()));
        }
    }
}
