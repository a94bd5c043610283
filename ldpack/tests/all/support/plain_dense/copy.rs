//! The operations that copy from the history or from the model's text.

use super::spelling::Text;
use super::state::Decoder;
use super::trees::{Feature, Tree};

/// A place to copy from.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    History(usize),
    ModelText(usize),
}

impl Origin {
    fn plus(self, distance: usize) -> Origin {
        match self {
            Origin::History(position) => Origin::History(position + distance),
            Origin::ModelText(position) => Origin::ModelText(position + distance),
        }
    }
}

impl Decoder<'_> {
    /// Gives the bytes that the operation writes.
    pub(super) fn copy(&mut self, op: u16, text: &mut Text) -> Option<Vec<u8>> {
        let flips_case = (262..=265).contains(&op);
        let origin = self.origin(if flips_case { op - 4 } else { op }, text)?;
        let source = self.source(origin)?;
        self.features[Feature::SourceLength] = source.len().min(63) as u16;
        let symbol = self.symbol(Tree::Length)?;
        self.features[Feature::Argument] = symbol;
        self.note(text, symbol + 32);

        let length = self.copy_length(symbol, &source)?;
        if length == 0 || length > source.len() {
            return None;
        }
        if length < source.len() {
            text.template = Some(origin.plus(length));
            text.anchor = self.history.len() + length;
        }
        text.ended = symbol == 0;

        let mut bytes = source[..length].to_vec();
        if flips_case {
            bytes[0] ^= 32;
        }
        Some(bytes)
    }

    pub(super) fn inside_site_token(&mut self) -> Option<Origin> {
        self.site().token.as_ref().map(|token| Origin::History(token.start + 1))
    }

    fn origin(&mut self, op: u16, text: &mut Text) -> Option<Origin> {
        match op {
            257 => self.inside_site_token(),
            258..=260 => self.frame.keys[usize::from(op - 258)].map(Origin::History),
            261 => {
                let rank = self.symbol(Tree::Recent)?;
                self.features[Feature::Argument] = rank;
                self.note(text, rank + 32);
                self.recent.get(usize::from(rank)).copied().map(Origin::History)
            }
            266 => {
                let rank = self.integer(Tree::Near)? as usize;
                let last = self.history.len().checked_sub(1)?;
                let window = last.saturating_sub(4096)..last;
                let found =
                    window.rev().filter(|&at| self.is_like_byte1(self.history[at])).nth(rank)?;
                Some(Origin::History(found + 1))
            }
            267 => {
                let distance = self.integer(Tree::Far)? as usize;
                self.history.len().checked_sub(distance).map(Origin::History)
            }
            268 => {
                let block = self.symbol(Tree::Block)?;
                self.features[Feature::Block] = block;
                let start = 256 * usize::from(block);
                let window = start..self.model.text.len().min(start + 256);
                let alike: Vec<usize> =
                    window.filter(|&at| self.is_like_byte1(self.model.text[at])).collect();
                if alike.is_empty() {
                    return None;
                }
                let rank = self.coder.uniform(alike.len() as u64) as usize;
                Some(Origin::ModelText(alike[rank] + 1))
            }
            _ => Some(text.template?.plus(self.history.len() - text.anchor)),
        }
    }

    fn is_like_byte1(&self, byte: u8) -> bool {
        u16::from(byte) | 32 == self.features[Feature::Byte1] | 32
    }

    fn source(&self, origin: Origin) -> Option<Vec<u8>> {
        let rest = match origin {
            Origin::History(position) => self.history.get(position..)?,
            Origin::ModelText(position) => self.model.text.get(position..)?,
        };
        Some(rest.iter().copied().take_while(|&byte| byte != b'"').take(1024).collect())
    }

    fn copy_length(&mut self, symbol: u16, source: &[u8]) -> Option<usize> {
        let is_separator = |at: usize| source[at] < 128 && !source[at].is_ascii_alphanumeric();
        let is_break = |at: usize| is_separator(at) || source[at].is_ascii_uppercase();
        match usize::from(symbol) {
            0 | 1 => Some(source.len()),
            l @ 2..=17 => Some((0..source.len()).filter(|&at| is_separator(at)).nth(l - 2)? + 1),
            l @ 18..=33 => (1..source.len()).filter(|&at| is_break(at)).nth(l - 18),
            _ => Some(self.coder.bucket(symbol - 34) as usize),
        }
    }
}
