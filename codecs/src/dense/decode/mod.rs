//! Turns a dense message into minified JSON text, which is valid by construction.

mod coder;
mod output;
mod text;

use coder::Coder;
pub(crate) use output::Events;
use output::Output;

use super::features::Feature;
use super::model::shape::{self, Shape};
use super::model::{Phrase, Stored};
use super::number::{ABOVE_LAST, BELOW_LAST, MODELLED_BITS, Plain};
use super::range::{Interval, RangeDecoder};
use super::spelling::Spelling;
use super::state::{Place, State};
use super::symbols::{self, Tree};
use super::{MAX_HISTORY, MAX_TOKEN};
use crate::buffer::Buffer;
use crate::parse::{Status, Window};
use crate::{Error, ErrorKind, Limits};

/// More input than one symbol or operation can take. With less, only the last window is read.
const LOOKAHEAD: usize = 1280;
/// JSON spells a byte with at most this many.
const MAX_ESCAPE: usize = 6;

#[derive(Debug)]
pub(crate) struct Decoder {
    limits: Limits,
    /// `None` before a message's first byte.
    interval: Option<Interval>,
    state: State,
    history: Buffer,
    /// How much of the history has gone to the output.
    delivered: usize,
    /// How long the history may get before the message is too large.
    room: usize,
    forgotten: u64,
    needs_comma: bool,
    /// The text that the last window ended in, and whether it is a number.
    open_text: Option<(Spelling, bool)>,
    /// From this depth on, a phrase might pass a limit.
    careful_depth: usize,
}

impl Decoder {
    pub(crate) fn new(limits: Limits) -> Self {
        Self {
            limits,
            interval: None,
            state: State::default(),
            history: Buffer::default(),
            delivered: 0,
            room: 0,
            forgotten: 0,
            needs_comma: false,
            open_text: None,
            careful_depth: 0,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.interval = None;
    }

    /// As [`Parse::parse`](crate::parse::Parse::parse), but it enforces all limits itself.
    #[inline(never)]
    pub(crate) fn decode<O: Output>(
        &mut self,
        stored: &Stored,
        window: Window<'_>,
        output: &mut O,
    ) -> Result<(usize, Status), Error> {
        let Some(horizon) = window.bytes.len().checked_sub(if window.last { 0 } else { LOOKAHEAD })
        else {
            return Ok((0, Status::NeedInput));
        };
        let range = match self.interval {
            Some(interval) => RangeDecoder::resume(window.bytes, interval),
            None => {
                self.start(stored);
                RangeDecoder::start(window.bytes).ok_or_else(|| damaged().at_byte(window.offset))?
            }
        };
        let mut coder = Coder { model: stored.model(), range, horizon };
        let outcome = self.run(&mut coder, window.offset, output);
        self.interval = Some(coder.range.interval);
        conclude(outcome, &coder.range, window)
    }

    fn start(&mut self, stored: &Stored) {
        self.state.start(stored.model().epoch);
        (self.forgotten, self.needs_comma, self.open_text) = (0, false, None);
        self.clear_history();
        let (needed, limits) = (stored.extent, &self.limits);
        let fits = needed.string <= limits.max_string && needed.number <= limits.max_number;
        self.careful_depth = if fits { limits.max_depth.saturating_sub(needed.depth) } else { 0 };
    }

    fn clear_history(&mut self) {
        self.history.truncate(0);
        self.delivered = 0;
        self.room = (self.limits.max_size - self.forgotten).try_into().unwrap_or(usize::MAX);
    }

    #[inline(always)]
    fn run<O: Output>(
        &mut self,
        coder: &mut Coder<'_>,
        offset: u64,
        output: &mut O,
    ) -> Result<Status, Error> {
        loop {
            if self.open_text.is_none() {
                if !coder.has_input() {
                    return Ok(Status::NeedInput);
                }
                self.symbol(coder)?;
            }
            if let Some((spelling, is_number)) = self.open_text.take()
                && !self.text(coder, spelling, is_number)?
            {
                return Ok(Status::NeedInput);
            }
            if self.history.len() > self.room {
                return Err(self.limits.message_too_large());
            }
            let is_done = self.state.place == Place::Done;
            let is_long = self.history.len() >= MAX_HISTORY;
            if is_done || is_long || self.history.len() - self.delivered >= output.batch_len() {
                let position = coder.range.position(offset);
                output.take(&self.history.as_slice()[self.delivered..], position)?;
                self.delivered = self.history.len();
                if is_done {
                    return Ok(Status::Done);
                }
                if is_long {
                    self.forgotten += self.history.len() as u64;
                    self.clear_history();
                    self.state.forget();
                }
                if output.is_full() {
                    return Ok(Status::Paused);
                }
            }
        }
    }

    #[inline(always)]
    fn symbol(&mut self, coder: &mut Coder<'_>) -> Result<(), Error> {
        let (place, state) = (self.state.place, &mut self.state);
        let symbol = match state.recall() {
            Some(remembered) if coder.flag(&state.features) => remembered,
            _ => coder.likely_symbol(place.tree(), &state.features),
        };
        state.note_symbol(symbol);
        if let Some(number) = symbol.checked_sub(symbols::FIRST_PHRASE) {
            let phrase = coder.model.phrase(number.into()).ok_or_else(damaged)?;
            return self.phrase(phrase, coder.model.text);
        }
        self.history.push_if(self.needs_comma && symbol != symbols::END, b',');
        self.needs_comma = true;
        match (symbol, place) {
            (symbols::END, Place::Member | Place::Item) => {
                self.history.push(if place == Place::Member { b'}' } else { b']' });
                self.state.close();
            }
            (symbols::TEXT, _) => {
                self.history.push(b'"');
                self.open_text = Some((Spelling::begin(state, self.history.len()), false));
            }
            (symbols::AGAIN, _) => self.again()?,
            (symbols::END, _) | (_, Place::Member) => return Err(damaged()),
            (symbols::NUMBER, _) => self.number(coder)?,
            (symbols::LONG_NUMBER, _) => {
                self.open_text = Some((Spelling::begin(state, self.history.len()), true));
            }
            (symbols::OBJECT | symbols::ARRAY, _) => {
                if state.depth() >= self.limits.max_depth {
                    return Err(self.limits.too_deep());
                }
                self.history.push(if symbol == symbols::OBJECT { b'{' } else { b'[' });
                self.needs_comma = false;
                state.open(symbol == symbols::OBJECT);
            }
            _ => {
                let words: [&[u8]; 3] = [b"true", b"false", b"null"];
                self.history.extend(words[usize::from(symbol - symbols::TRUE)]);
                state.end_value();
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn phrase(&mut self, phrase: Phrase<'_>, known: &[u8]) -> Result<(), Error> {
        if !self.state.admits(phrase.shape()) {
            return Err(damaged());
        }
        let (onward, len) = (&known[phrase.span().start..], phrase.span().len());
        if self.state.depth() >= self.careful_depth {
            self.check_extent(&onward[..len])?;
        }
        self.history.push_if(self.needs_comma & (phrase.shape().first != shape::CLOSING), b',');
        let (start, last_byte) = (self.history.len(), onward[len - 1]);
        self.history.extend_from_start(onward, len);
        self.needs_comma = !matches!(last_byte, b':' | b'{' | b'[');
        self.state.phrase(phrase, start, last_byte);
        Ok(())
    }

    #[cold]
    fn check_extent(&self, phrase: &[u8]) -> Result<(), Error> {
        let (_, extent) = Shape::of(phrase).ok_or_else(damaged)?;
        if extent.depth > self.limits.max_depth - self.state.depth() {
            Err(self.limits.too_deep())
        } else if extent.string > self.limits.max_string {
            Err(self.limits.string_too_long())
        } else if extent.number > self.limits.max_number {
            Err(self.limits.number_too_long())
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn again(&mut self) -> Result<(), Error> {
        let (token, start) = (self.state.memory.site().token(), self.history.len());
        if token.is_empty() {
            return Err(damaged());
        }
        if start + token.len() > self.room {
            return Err(self.limits.message_too_large());
        }
        self.history.repeat(token);
        self.end_token(start);
        Ok(())
    }

    #[inline(always)]
    fn end_token(&mut self, start: usize) {
        self.needs_comma = self.state.place != Place::Member;
        self.state.token(self.history.as_slice(), start..self.history.len());
    }

    #[inline(always)]
    fn number(&mut self, coder: &mut Coder<'_>) -> Result<(), Error> {
        let features = &mut self.state.features;
        let shape = coder.likely_symbol(Tree::Shape, features);
        features[Feature::Argument] = shape;
        let bucket = coder.checked_symbol(Tree::Size, features)?;
        let (mut digits, mut rest) = symbols::bucket_start(bucket);
        if rest >= MODELLED_BITS {
            features[Feature::Argument] = bucket;
            digits =
                digits << MODELLED_BITS | u64::from(coder.checked_symbol(Tree::Digits, features)?);
            rest -= MODELLED_BITS;
        }
        let digits = digits << rest | coder.range.bits(rest);
        let mut last = || Plain::parse(&self.history.as_slice()[self.state.memory.site().token()]);
        let number = match shape {
            ..ABOVE_LAST => Some(Plain { shape, digits }),
            ABOVE_LAST => last()
                .and_then(|last| Some(Plain { digits: last.digits.checked_add(digits)?, ..last })),
            BELOW_LAST => last()
                .and_then(|last| Some(Plain { digits: last.digits.checked_sub(digits)?, ..last })),
            _ => None,
        };
        let start = self.history.len();
        number.ok_or_else(damaged)?.print(&mut self.history);
        if self.history.len() - start > self.limits.max_number {
            return Err(self.limits.number_too_long());
        }
        self.end_token(start);
        Ok(())
    }

    /// How long a text may get as JSON spells it, whatever it holds.
    #[inline(always)]
    fn longest_text(&self, is_number: bool) -> usize {
        let Limits { max_number, max_string, .. } = self.limits;
        if is_number { max_number } else { max_string.saturating_mul(MAX_ESCAPE) }
            .min(MAX_TOKEN - 3)
    }
}

/// Checks the end of the message, and places any fault.
fn conclude(
    outcome: Result<Status, Error>,
    range: &RangeDecoder<'_>,
    window: Window<'_>,
) -> Result<(usize, Status), Error> {
    let (used, outcome) = match outcome {
        Ok(Status::Done) => match range.end() {
            (len, true) => (len, outcome),
            (len, false) => (len, Err(damaged())),
        },
        _ => (range.used(), outcome),
    };
    // The decoder reads ahead, so in the last bytes it cannot tell damage from missing bytes.
    let is_near_end = window.last && range.used() + 8 > window.bytes.len();
    match outcome {
        Ok(status) if used <= window.bytes.len() => Ok((used, status)),
        Err(error) if !(is_near_end && error.kind() == ErrorKind::Malformed) => {
            Err(error.at_byte(window.offset_of(used.min(window.bytes.len()))))
        }
        _ => {
            let cause = "the dense message is cut short or damaged";
            Err(Error::truncated(cause).at_byte(window.end()))
        }
    }
}

#[cold]
fn damaged() -> Error {
    Error::malformed("the dense message is damaged, or was made with another context")
}
