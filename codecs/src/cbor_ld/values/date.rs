//! Dates and times as seconds since 1970, spelled as JavaScript does.

use alloc::format;
use alloc::string::String;

use crate::Error;
use crate::calendar::{self, CYCLE_DAYS, CYCLE_YEARS};
use crate::cbor_ld::fault;
use crate::cbor_ld::tree::{Item, Span, Tree};

const DAY: i64 = 86_400;
/// JavaScript has no time beyond this, in either direction.
const MAX_SECONDS: i64 = 100_000_000 * DAY;

/// The calendar starts in the year 0, so all years are moved by this many of its cycles.
const CYCLES: u64 = 700;
const MOVED_YEARS: i64 = (CYCLES * CYCLE_YEARS) as i64;
const MOVED_1970: i64 = (CYCLES * CYCLE_DAYS) as i64 + 719_528;

pub(in crate::cbor_ld) fn compress_date(text: &[u8]) -> Option<Item> {
    let (midnight, rest) = take_date(text)?;
    rest.is_empty().then(|| Item::integer(midnight))
}

pub(in crate::cbor_ld) fn compress_time(tree: &mut Tree, text: Span) -> Option<Item> {
    let (midnight, rest) = take_date(&tree[text])?;
    let [b'T', h1, h2, b':', m1, m2, b':', s1, s2, fraction @ .., b'Z'] = rest else { return None };
    let field = |digits: [u8; 2], end: i64| number(&digits).filter(|&value| value < end);
    let seconds = midnight
        + 3600 * field([*h1, *h2], 24)?
        + 60 * field([*m1, *m2], 60)?
        + field([*s1, *s2], 60)?;
    let millis = match fraction {
        [] => None,
        [b'.', digits @ ..] if digits.len() == 3 => Some(number(digits)?),
        _ => return None,
    };
    is_in_range(seconds, millis).then(|| match millis {
        Some(millis) => tree.array(&[seconds, millis].map(Item::integer)),
        None => Item::integer(seconds),
    })
}

pub(in crate::cbor_ld) fn expand_date(tree: &mut Tree, item: Item) -> Result<Span, Error> {
    let seconds = item.as_integer().filter(|&seconds| is_in_range(seconds, None));
    tree.store(spell_date(seconds.ok_or_else(no_time)?).as_bytes())
}

pub(in crate::cbor_ld) fn expand_time(tree: &mut Tree, item: Item) -> Result<Span, Error> {
    let parts =
        match tree.elements(item).map(|pair: [_; 2]| pair.map(|it| tree[it].item.as_integer())) {
            Some([seconds, millis]) => seconds.zip(millis.map(Some)),
            None => item.as_integer().zip(Some(None)),
        };
    let (seconds, millis) =
        parts.filter(|&(seconds, millis)| is_in_range(seconds, millis)).ok_or_else(no_time)?;
    let (date, time) = (spell_date(seconds), seconds.rem_euclid(DAY));
    let (hour, minute, second) = (time / 3600, time / 60 % 60, time % 60);
    let fraction = millis.map_or_else(String::new, |millis| format!(".{millis:03}"));
    tree.store(format!("{date}T{hour:02}:{minute:02}:{second:02}{fraction}Z").as_bytes())
}

fn is_in_range(seconds: i64, millis: Option<i64>) -> bool {
    let millis = millis.unwrap_or(0);
    (0..1000).contains(&millis) && seconds >= -MAX_SECONDS && (seconds, millis) <= (MAX_SECONDS, 0)
}

/// The midnight of the date that starts `text`, and what follows it.
fn take_date(text: &[u8]) -> Option<(i64, &[u8])> {
    let (year, rest) = match text {
        [sign @ (b'+' | b'-'), rest @ ..] => {
            let (digits, rest) = rest.split_at_checked(6)?;
            let year = if *sign == b'+' { number(digits)? } else { -number(digits)? };
            Some((year, rest)).filter(|_| !has_four_digits(year))?
        }
        _ => (number(text.get(..4)?)?, &text[4..]),
    };
    let [b'-', m1, m2, b'-', d1, d2, rest @ ..] = rest else { return None };
    let (month, day) = (number(&[*m1, *m2])? as u64, number(&[*d1, *d2])? as u64);
    let days = calendar::days_of((year + MOVED_YEARS).try_into().ok()?, month, day)?;
    let midnight = (days as i64 - MOVED_1970) * DAY;
    is_in_range(midnight, None).then_some((midnight, rest))
}

fn spell_date(seconds: i64) -> String {
    let (year, month, day) = calendar::date_of((seconds.div_euclid(DAY) + MOVED_1970) as u64);
    match year as i64 - MOVED_YEARS {
        year if has_four_digits(year) => format!("{year:04}-{month:02}-{day:02}"),
        year => format!("{year:+07}-{month:02}-{day:02}"),
    }
}

fn has_four_digits(year: i64) -> bool {
    (0..=9999).contains(&year)
}

fn number(digits: &[u8]) -> Option<i64> {
    let digit = |byte: u8| char::from(byte).to_digit(10).map(i64::from);
    digits.iter().try_fold(0, |value, &byte| Some(10 * value + digit(byte)?))
}

#[cold]
fn no_time() -> Error {
    fault::unknown_value("a compressed date or time is out of range, or has an unknown shape")
}
