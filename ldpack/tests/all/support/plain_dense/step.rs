//! A step: one token or one phrase.

use super::model::Phrase;
use super::state::{Container, Decoder, Place};
use super::syntax::{is_number, is_sound_string};
use super::trees::{Feature, Tree};

const FIRST_PHRASE: u16 = 10;
const STARTS_WITH_KEY: usize = 1;
const STARTS_WITH_VALUE: usize = 2;
const STARTS_WITH_CLOSING: usize = 4;

impl<'a> Decoder<'a> {
    pub(super) fn step(&mut self) -> Option<()> {
        self.choose_site();
        let symbol = self.step_symbol()?;
        self.remember(symbol);

        let phrase = self.phrase(symbol);
        let closing = symbol == 0 || phrase.is_some_and(|it| it.first == STARTS_WITH_CLOSING);
        if !closing && !matches!(self.output.last(), None | Some(b':' | b'{' | b'[')) {
            self.write(b",")?;
        }
        match phrase {
            Some(phrase) => self.write_phrase(phrase)?,
            None => self.write_token(symbol)?,
        }

        if self.history.len() >= 65_536 {
            self.forget();
        }
        Some(())
    }

    fn step_symbol(&mut self) -> Option<u16> {
        let site = self.site().clone();
        self.features[Feature::Place] = self.place as u16;
        self.features[Feature::Remembered] = site.symbol;
        self.features[Feature::Memory] = site.record;
        if !site.record.is_multiple_of(8) && self.flag() {
            return Some(site.symbol);
        }
        match self.place {
            Place::Member => self.symbol(Tree::Member),
            Place::Value => self.symbol(Tree::Value),
            Place::Item => self.symbol(Tree::Item),
            Place::Done => None,
        }
    }

    fn remember(&mut self, symbol: u16) {
        let site = self.site();
        site.record = match 2 * site.record + u16::from(symbol == site.symbol) {
            0..2 => 1,
            record @ 2..16 => record,
            record => 8 + record % 8,
        };
        site.symbol = symbol;

        self.features.push(symbol, &[Feature::Last, Feature::SecondLast]);
        if self.place != Place::Value {
            self.features[Feature::Count] = (self.features[Feature::Count] + 1).min(15);
        }
        if self.place == Place::Item {
            self.features[Feature::Before] = symbol;
            self.frame.label = self.features[Feature::Key] ^ symbol.rotate_left(7) ^ 0x8000;
        }
    }

    fn phrase(&self, symbol: u16) -> Option<&'a Phrase> {
        self.model.phrases.get(usize::from(symbol.checked_sub(FIRST_PHRASE)?))
    }

    fn write_token(&mut self, symbol: u16) -> Option<()> {
        let start = self.history.len();
        match (symbol, self.place) {
            (3..=9, Place::Member) | (0, Place::Value) => return None,
            (0, place) => {
                self.write(if place == Place::Member { b"}" } else { b"]" })?;
                self.close()?;
            }
            (1, place) => {
                self.write(b"\"")?;
                self.spell(is_sound_string)?;
                self.write(if place == Place::Member { b"\":" } else { b"\"" })?;
                self.end_token(start);
            }
            (2, _) => {
                let token = self.site_token()?;
                self.write(&token)?;
                self.end_token(start);
            }
            (3, _) => {
                let number = self.number()?;
                self.write(number.as_bytes())?;
                self.end_token(start);
            }
            (4, _) => {
                self.spell(is_number)?;
                self.end_token(start);
            }
            (5, _) => {
                self.write(b"{")?;
                self.open(Container::Object);
            }
            (6, _) => {
                self.write(b"[")?;
                self.open(Container::Array);
            }
            _ => {
                self.write(["true", "false", "null"][usize::from(symbol - 7)].as_bytes())?;
                self.end_value();
            }
        }
        Some(())
    }

    fn end_token(&mut self, start: usize) {
        self.site().token = Some(start..self.history.len());
        if self.place == Place::Member {
            let mut hash = 0u16;
            for &byte in &self.history[start..] {
                hash = hash.wrapping_mul(31).wrapping_add(u16::from(byte));
            }
            self.set_key(1, hash, Some(start + 1));
            self.place = Place::Value;
        } else {
            self.end_value();
        }
    }

    fn can_stand_here(&self, phrase: &Phrase) -> bool {
        let starts_well = matches!(
            (self.place, phrase.first),
            (Place::Member, STARTS_WITH_KEY | STARTS_WITH_CLOSING)
                | (Place::Value, STARTS_WITH_VALUE)
                | (Place::Item, STARTS_WITH_VALUE | STARTS_WITH_CLOSING)
        );
        let is_within = |level: usize| {
            let around = self.stack.iter().rev().nth(level).map(|open| open.kind);
            match (phrase.within >> (2 * level)) % 4 {
                1 => around == Some(Container::Array),
                2 => around == Some(Container::Object),
                _ => true,
            }
        };
        starts_well && (0..4).all(is_within)
    }

    fn write_phrase(&mut self, phrase: &Phrase) -> Option<()> {
        if !self.can_stand_here(phrase) {
            return None;
        }
        let start = self.history.len();
        let text = &self.model.text[phrase.start..phrase.start + phrase.length];
        self.write(text)?;
        for _ in 0..phrase.closes {
            self.close()?;
        }

        let name = phrase.names[0];
        if name != 0 {
            self.set_key(name, name, (phrase.key != 15).then_some(start + phrase.key + 1));
        }

        let mut inner_names = phrase.names[1..].iter().copied();
        let mut opens = phrase.opens;
        while opens > 1 {
            if opens % 2 == 1 {
                self.open(Container::Object);
                let name = inner_names.next().unwrap_or(0);
                self.features[Feature::Key] = name;
                self.frame.label = name;
            } else {
                self.open(Container::Array);
            }
            opens /= 2;
        }

        if text.ends_with(b":") {
            self.place = Place::Value;
        } else {
            self.end_value();
        }

        match phrase.register {
            1 => self.features[Feature::Kind] = phrase.mark,
            2 => self.features[Feature::Scale] = phrase.mark,
            3 => self.features.push(phrase.mark, &[Feature::Topic, Feature::TopicBefore]),
            _ => {}
        }
        Some(())
    }
}
