//! Spells a key, a string or a long number, operation by operation.

use super::coder::Coder;
use super::{Decoder, damaged};
use crate::dense::copy::{
    self, BLOCK_LEN, CASE_BIT, Candidates, MAX_SOURCE_FEATURE, NEAR_WINDOW, Source,
};
use crate::dense::features::Feature;
use crate::dense::run::{self, ALPHABETS, MAX_RUN};
use crate::dense::spelling::Spelling;
use crate::dense::state::Place;
use crate::dense::symbols::{Tree, op};
use crate::dense::time::{self, Timestamp};
use crate::{Error, Number, json, scan};

impl Decoder {
    /// Returns whether the text has ended, or else needs more input.
    #[inline(never)]
    pub(super) fn text(
        &mut self,
        coder: &mut Coder<'_>,
        mut spelling: Spelling,
        is_number: bool,
    ) -> Result<bool, Error> {
        let longest = spelling.start + self.longest_text(is_number);
        let last_allowed = longest.min(self.room);
        loop {
            if self.history.len() > last_allowed {
                return Err(match (self.history.len() > longest, is_number) {
                    (false, _) => self.limits.message_too_large(),
                    (true, false) => self.limits.string_too_long(),
                    (true, true) => self.limits.number_too_long(),
                });
            }
            if !coder.has_input() {
                self.open_text = Some((spelling, is_number));
                return Ok(false);
            }
            let symbol = coder.symbol(Tree::Op, &self.state.features);
            if let Ok(byte) = u8::try_from(symbol) {
                self.history.push(byte);
                spelling.byte(&mut self.state.features, byte);
            } else if self.operation(coder, &mut spelling, symbol)? {
                return self.end_text(spelling, is_number).map(|()| true);
            }
        }
    }

    /// Returns whether the text ends with it.
    #[inline(always)]
    fn operation(
        &mut self,
        coder: &mut Coder<'_>,
        spelling: &mut Spelling,
        symbol: u16,
    ) -> Result<bool, Error> {
        let start = self.history.len();
        spelling.op(&mut self.state.features, symbol);
        let mut ends = false;
        match symbol {
            op::END => return Ok(true),
            op::SITE..op::TIME => ends = self.copy(coder, spelling, symbol)?,
            op::TIME => self.timestamp(coder)?,
            op::UUID..op::RUN => {
                let form = symbol - op::UUID;
                let words = run::uuid_pattern(form)
                    .map(|(free, fixed)| fixed | coder.range.bits(free) as u16);
                self.history.extend(&run::print_uuid(form, words));
            }
            op::RUN..op::COUNT => self.run_of(coder, ALPHABETS[usize::from(symbol - op::RUN)])?,
            _ => return Err(damaged()),
        }
        spelling.added(
            &mut self.state.features,
            self.history.as_slice(),
            self.history.len() - start,
        );
        Ok(ends)
    }

    #[inline(always)]
    fn copy(
        &mut self,
        coder: &mut Coder<'_>,
        spelling: &mut Spelling,
        symbol: u16,
    ) -> Result<bool, Error> {
        let is_flipped = (op::KEY + op::FLIPPED..op::NEAR).contains(&symbol);
        let unflipped = symbol - op::FLIPPED * u16::from(is_flipped);
        let source = self.source(coder, spelling, unflipped)?.ok_or_else(damaged)?;
        let onward = source.onward(self.history.as_slice(), coder.model.text);
        let (available, features) = (copy::available(onward), &mut self.state.features);
        features[Feature::SourceLength] = available.min(MAX_SOURCE_FEATURE) as u16;
        let length = coder.checked_symbol(Tree::Length, features)?;
        spelling.argument(features, length);
        let len = match length.checked_sub(copy::EXACT) {
            Some(bucket) => Some(coder.rest_of(bucket) as usize),
            None => copy::length(length, onward, available),
        };
        let len = len.filter(|len| (1..=available).contains(len)).ok_or_else(damaged)?;
        let start = self.history.len();
        match source {
            Source::History(from) => self.history.repeat(from..from + len),
            Source::Known(from) => self.history.extend_from_start(&coder.model.text[from..], len),
        }
        if is_flipped {
            self.history.as_mut_slice()[start] ^= CASE_BIT;
        }
        spelling.copied(source, len, available, start + len);
        Ok(length == copy::ALL_AND_END)
    }

    #[inline(always)]
    fn source(
        &mut self,
        coder: &mut Coder<'_>,
        spelling: &mut Spelling,
        symbol: u16,
    ) -> Result<Option<Source>, Error> {
        let (history, known) = (self.history.as_slice(), coder.model.text);
        let features = &mut self.state.features;
        Ok(match symbol {
            op::SITE => Spelling::site_source(&mut self.state),
            op::KEY..op::RECENT => {
                self.state.key_start((symbol - op::KEY).into()).map(Source::History)
            }
            op::RECENT => {
                let rank = coder.checked_symbol(Tree::Recent, features)?;
                spelling.argument(features, rank);
                self.state.recent_start(rank.into()).map(Source::History)
            }
            op::NEAR => {
                let rank = coder.integer(Tree::Near, features)? as usize;
                let end = history.len().saturating_sub(1);
                let start = end.saturating_sub(NEAR_WINDOW);
                let found = copy::nth_last(
                    &history[start..end],
                    rank,
                    copy::alike(features[Feature::Byte1] as u8),
                );
                found.map(|index| Source::History(start + index + 1))
            }
            op::FAR => {
                let distance = coder.integer(Tree::Far, features)? as usize;
                history.len().checked_sub(distance).map(Source::History)
            }
            op::KNOWN => {
                let number = coder.checked_symbol(Tree::Block, features)?;
                features[Feature::Block] = number;
                let candidates =
                    Candidates::in_block(known, number.into(), features[Feature::Byte1] as u8);
                let rank = coder.range.uniform(candidates.count().max(1) as u32);
                let found = candidates.index_of(rank as usize);
                found.map(|index| Source::Known(BLOCK_LEN * usize::from(number) + index + 1))
            }
            _ => spelling.template.map(|(rest, end)| rest.skip(history.len() - end)),
        })
    }

    fn timestamp(&mut self, coder: &mut Coder<'_>) -> Result<(), Error> {
        let features = &mut self.state.features;
        let symbol = coder.checked_symbol(Tree::TimeForm, features)?;
        features[Feature::Argument] = symbol;
        let distance = coder.integer(Tree::TimeDistance, features)?;
        let unit = time::UNITS[usize::from(symbol / 2 % 4)];
        let last = self.state.time / unit;
        let units =
            if symbol % 2 == 1 { last.checked_sub(distance) } else { last.checked_add(distance) };
        let seconds = units.and_then(|units| units.checked_mul(unit));
        self.state.time = seconds.filter(|&seconds| seconds <= time::LAST).ok_or_else(damaged)?;
        let timestamp = Timestamp { seconds: self.state.time, spelling: usize::from(symbol / 8) };
        self.history.extend(&timestamp.print()[..timestamp.len()]);
        Ok(())
    }

    fn run_of(
        &mut self,
        coder: &mut Coder<'_>,
        (alphabet, at_once): (&[u8], usize),
    ) -> Result<(), Error> {
        let len = coder.integer(Tree::Run, &self.state.features)? as usize;
        if !(1..=MAX_RUN).contains(&len) {
            return Err(damaged());
        }
        let radix = alphabet.len() as u32;
        for step in self.history.room(len).chunks_mut(at_once) {
            let mut value = coder.range.uniform(radix.pow(step.len() as u32));
            for character in step.iter_mut().rev() {
                *character = alphabet[(value % radix) as usize];
                value /= radix;
            }
        }
        self.history.advance(len);
        Ok(())
    }

    /// Operations can make any bytes, so here they must prove to be JSON.
    #[inline(always)]
    fn end_text(&mut self, spelling: Spelling, is_number: bool) -> Result<(), Error> {
        let text = &self.history.as_slice()[spelling.start..];
        if is_number {
            if text.len() > self.longest_text(true) {
                return Err(self.limits.number_too_long());
            }
            Number::from_bytes(text).ok_or_else(damaged)?;
        } else {
            let is_plain = scan::starts_verbatim_ascii(
                self.history.with_room_from(spelling.start),
                text.len(),
            );
            let len = if is_plain {
                text.len()
            } else {
                json::unescaped_len(text).ok_or_else(damaged)?
            };
            if len > self.limits.max_string {
                return Err(self.limits.string_too_long());
            }
            self.history.push(b'"');
            self.history.push_if(self.state.place == Place::Member, b':');
        }
        spelling.end(&mut self.state);
        self.end_token(spelling.start - usize::from(!is_number));
        Ok(())
    }
}
