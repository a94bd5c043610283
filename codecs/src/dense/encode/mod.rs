//! Turns minified JSON text into symbols.

mod coder;
mod index;
mod matcher;
mod recognize;
mod text;
mod writer;

pub(super) use coder::Coder;
pub(crate) use index::Index;
use matcher::Matcher;
pub(super) use recognize::Special;
pub(crate) use writer::Writer;

use super::MAX_HISTORY;
use super::features::Feature;
use super::model::Model;
use super::model::shape::{Extent, Token, take_token};
use super::number::{ABOVE_LAST, BELOW_LAST, MODELLED_BITS, Plain};
use super::state::{Place, State};
use super::symbols::{self, Tree};

/// A distance from the site's last number must be this many bits shorter than the number.
const MIN_DISTANCE_GAIN: u32 = 5;

/// The encoder's side of a message, whose symbols go to a range coder or to the trainer.
#[derive(Debug, Default)]
pub(super) struct Encoder {
    state: State,
    matcher: Matcher,
    /// Where the next symbol starts in the history.
    position: usize,
    needs_comma: bool,
    /// The most that the message has needed of the limits, but for what lies within phrases.
    extent: Extent,
}

/// One call's view of the context, and where the symbols go.
pub(super) struct Job<'a, C> {
    pub(super) model: Model<'a>,
    pub(super) index: &'a Index,
    pub(super) coder: C,
}

impl Encoder {
    pub(super) fn start(&mut self, epoch: u64) {
        self.state.start(epoch);
        self.matcher.forget();
        (self.position, self.extent) = Default::default();
        self.needs_comma = false;
    }

    /// Encodes on in `text` until the document ends, or no more than `reserve` bytes are left.
    /// Returns how much of its start is forgotten, and must be left out of the next call; or `None`
    /// if it is not whole tokens of minified JSON.
    #[inline(never)]
    pub(super) fn encode<C: Coder>(
        &mut self,
        job: &mut Job<'_, C>,
        text: &[u8],
        reserve: usize,
    ) -> Option<usize> {
        let mut history = text;
        while history.len() - self.position > reserve && self.state.place != Place::Done {
            self.position = self.symbol(job, history)?;
            self.needs_comma = !matches!(history[self.position - 1], b':' | b'{' | b'[');
            self.extent.depth = self.extent.depth.max(self.state.depth());
            if self.position >= MAX_HISTORY {
                history = &history[core::mem::take(&mut self.position)..];
                self.state.forget();
                self.matcher.forget();
            }
        }
        Some(text.len() - history.len())
    }

    /// Returns where the symbol's text ends.
    #[inline(always)]
    fn symbol<C: Coder>(&mut self, job: &mut Job<'_, C>, text: &[u8]) -> Option<usize> {
        let has_comma = text[self.position] == b',';
        let start = self.position + usize::from(has_comma);
        let (rest, place) = (&text[start..], self.state.place);
        if has_comma != (self.needs_comma & !matches!(rest.first()?, b'}' | b']')) {
            return None;
        }
        let remembered = self.state.recall();
        let Job { model, index, coder } = job;
        let found = index.phrase(model, &self.state, rest, |number| coder.knows_phrase(number));
        let (symbol, len) = match found {
            Some((number, len)) => (symbols::FIRST_PHRASE + number as u16, len),
            None => self.classify(text, start)?,
        };
        if let Some(remembered) = remembered {
            coder.flag(&self.state.features, symbol == remembered);
        }
        if remembered != Some(symbol) {
            coder.symbol(place.tree(), &self.state.features, symbol);
        }
        self.state.note_symbol(symbol);

        let token = start..start + len;
        if let Some(phrase) = found.and_then(|(number, _)| model.phrase(number)) {
            self.state.phrase(phrase, start, rest[len - 1]);
            return Some(token.end);
        }
        match symbol {
            symbols::END => self.state.close(),
            symbols::OBJECT | symbols::ARRAY => self.state.open(symbol == symbols::OBJECT),
            symbols::TRUE..=symbols::NULL => self.state.end_value(),
            _ => {
                match symbol {
                    symbols::TEXT => {
                        let end = token.end - 1 - usize::from(place == Place::Member);
                        self.spell(job, text, start + 1..end);
                    }
                    symbols::LONG_NUMBER => self.spell(job, text, token.clone()),
                    symbols::NUMBER => self.number(&mut job.coder, text, &rest[..len]),
                    _ => {}
                }
                self.state.token(text, token.clone());
            }
        }
        Some(token.end)
    }

    /// The symbol and the length of a token that starts no phrase.
    #[inline(always)]
    fn classify(&mut self, text: &[u8], start: usize) -> Option<(u16, usize)> {
        let rest = &text[start..];
        let (_, len) = take_token(rest, &mut self.extent)
            .filter(|&(token, _)| self.state.admits(Token::shape(token)))?;
        let symbol = match rest[0] {
            b'}' | b']' => symbols::END,
            b'{' => symbols::OBJECT,
            b'[' => symbols::ARRAY,
            b't' => symbols::TRUE,
            b'f' => symbols::FALSE,
            b'n' => symbols::NULL,
            _ if text[self.state.memory.site().token()] == rest[..len] => symbols::AGAIN,
            b'"' => symbols::TEXT,
            _ if Plain::parse(&rest[..len]).is_some() => symbols::NUMBER,
            _ => symbols::LONG_NUMBER,
        };
        Some((symbol, len))
    }

    fn number<C: Coder>(&mut self, coder: &mut C, text: &[u8], token: &[u8]) {
        let Some(mut number) = Plain::parse(token) else { return };
        let last = Plain::parse(&text[self.state.memory.site().token()]);
        if let Some(last) = last.filter(|last| last.shape == number.shape) {
            let distance = number.digits.abs_diff(last.digits);
            if distance < number.digits >> MIN_DISTANCE_GAIN {
                let shape = if number.digits > last.digits { ABOVE_LAST } else { BELOW_LAST };
                number = Plain { shape, digits: distance };
            }
        }
        let features = &mut self.state.features;
        coder.symbol(Tree::Shape, features, number.shape);
        features[Feature::Argument] = number.shape;
        let (bucket, mut rest) = symbols::bucket_of(number.digits);
        coder.symbol(Tree::Size, features, bucket);
        if rest >= MODELLED_BITS {
            features[Feature::Argument] = bucket;
            rest -= MODELLED_BITS;
            coder.symbol(
                Tree::Digits,
                features,
                (number.digits >> rest) as u16 % (1 << MODELLED_BITS),
            );
        }
        coder.bits(number.digits, rest);
    }
}
