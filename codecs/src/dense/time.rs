//! Dates and times as seconds since the start of the year 0, in the Gregorian calendar.

use crate::calendar::{date_of, days_of};

pub(super) const DAY: u64 = 86_400;
/// The last second of the year 9999.
pub(super) const LAST: u64 = 3_652_425 * DAY - 1;

/// What a distance may count.
pub(super) const UNITS: [u64; 4] = [DAY, 3600, 60, 1];
/// The length of each spelling, and what stands between its date and its time.
const SPELLINGS: [(usize, u8); 5] = [(10, b'T'), (16, b'T'), (19, b'T'), (16, b' '), (19, b' ')];
/// A symbol is 8 × the spelling + 2 × the unit + 1 if the distance goes back.
pub(super) const SYMBOLS: u16 = 8 * SPELLINGS.len() as u16;

const PATTERN: [u8; 19] = *b"0000-00-00T00:00:00";
/// Where each pair of digits starts.
const PAIRS: [usize; 7] = [0, 2, 5, 8, 11, 14, 17];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Timestamp {
    pub(super) seconds: u64,
    pub(super) spelling: usize,
}

impl Timestamp {
    /// The longest one that `text` starts with.
    #[inline]
    pub(super) fn parse(text: &[u8]) -> Option<Self> {
        if text.get(4) != Some(&b'-') {
            return None;
        }
        let fits = |&(&found, wanted): &(&u8, u8)| match wanted {
            b'0' => found.is_ascii_digit(),
            b'T' => matches!(found, b'T' | b' '),
            _ => found == wanted,
        };
        let fitting = text.iter().zip(PATTERN).take_while(fits).count();
        (0..SPELLINGS.len()).rev().find_map(|spelling| {
            let (len, between) = SPELLINGS[spelling];
            let text = text.get(..len).filter(|text| {
                len <= fitting && text.get(10).is_none_or(|&found| found == between)
            })?;
            Some(Self { seconds: seconds_of(text)?, spelling })
        })
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        SPELLINGS[self.spelling].0
    }

    /// Its text is the first [`len`](Self::len) of these bytes.
    #[inline]
    pub(super) fn print(self) -> [u8; PATTERN.len()] {
        let ((year, month, day), time) = (date_of(self.seconds / DAY), self.seconds % DAY);
        let pairs = [year / 100, year % 100, month, day, time / 3600, time / 60 % 60, time % 60];
        let mut text = PATTERN;
        for (start, pair) in PAIRS.into_iter().zip(pairs) {
            text[start] += pair as u8 / 10;
            text[start + 1] += pair as u8 % 10;
        }
        text[10] = SPELLINGS[self.spelling].1;
        text
    }
}

/// `None` if no such day or time exists.
fn seconds_of(text: &[u8]) -> Option<u64> {
    let pair = |start: usize| match text.get(start..start + 2) {
        Some(&[tens, ones]) => u64::from((tens - b'0') * 10 + (ones - b'0')),
        _ => 0,
    };
    let [century, year, month, day, hour, minute, second] = PAIRS.map(pair);
    let days = days_of(100 * century + year, month, day)?;
    let exists = hour < 24 && minute < 60 && second < 60;
    exists.then_some(days * DAY + hour * 3600 + minute * 60 + second)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_day_follows_the_one_before() {
        let mut expected = (0, 1, 1);
        for days in 0..=LAST / DAY {
            assert_eq!(date_of(days), expected);
            let (year, month, day) = expected;
            let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
            let last = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
            expected = match (month, day < last[month as usize - 1]) {
                (_, true) => (year, month, day + 1),
                (12, _) => (year + 1, 1, 1),
                _ => (year, month + 1, 1),
            };
        }
        assert_eq!(expected, (10_000, 1, 1));
    }

    #[test]
    fn as_much_is_taken_as_comes_back() {
        for (text, len) in [
            ("0000-01-01", 10),
            ("9999-12-31T23:59:59Z", 19),
            ("2016-12-31 23:59:60", 16),
            ("2020-02-29T24:00:00", 10),
            ("2021-02-29", 0),
            ("0000-00-00", 0),
            ("2021-13-01", 0),
        ] {
            let printed =
                Timestamp::parse(text.as_bytes()).map(|time| time.print()[..time.len()].to_vec());
            assert_eq!(printed.unwrap_or_default(), text.as_bytes()[..len]);
        }
    }
}
