//! Reads `other` values: binary data, dates and times, and numbers of any size.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::bit_reader::BitReader;
use crate::parse::Stop;
use crate::{Event, Limits, Number, Text};

/// What an `other` value holds. Its discriminant is its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Binary,
    DateTime,
    Time,
    Date,
    Integer,
    Decimal,
}

impl Kind {
    pub(super) const BITS: u32 = 3;
    pub(super) const ALL: [Self; 6] =
        [Self::Binary, Self::DateTime, Self::Time, Self::Date, Self::Integer, Self::Decimal];

    pub(super) fn read(bits: &mut BitReader<'_, true>) -> Result<Self, Stop> {
        let kind = Self::ALL.get(bits.bits(Self::BITS)? as usize).copied();
        kind.ok_or_else(|| Stop::malformed("an EXI4JSON `other` value has an unknown kind"))
    }
}

/// An `other` value as JSON spells it.
pub(super) enum Typed {
    String(String),
    Number(String),
}

impl Typed {
    pub(super) fn read(
        kind: Kind,
        bits: &mut BitReader<'_, true>,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        Ok(match kind {
            Kind::Binary => Self::String(binary(bits, limits)?),
            Kind::DateTime => Self::String(date(bits)? + "T" + &time(bits, limits)? + &zone(bits)?),
            Kind::Time => Self::String(time(bits, limits)? + &zone(bits)?),
            Kind::Date => Self::String(date(bits)? + &zone(bits)?),
            Kind::Integer => {
                let negative = bits.flag()?;
                let magnitude = bits.big_uint(limits)? + u8::from(negative);
                Self::Number(format!("{}{magnitude}", sign(negative)))
            }
            Kind::Decimal => {
                let (negative, whole) = (bits.flag()?, bits.big_uint(limits)?);
                Self::Number(format!("{}{whole}.{}", sign(negative), fraction(bits, limits)?))
            }
        })
    }

    pub(super) fn event(&self) -> Event<'_> {
        match self {
            Self::String(text) => Event::String(Text::trusted(text.as_bytes(), true)),
            Self::Number(digits) => Event::Number(Number::trusted(digits.as_bytes())),
        }
    }
}

fn sign(negative: bool) -> &'static str {
    if negative { "-" } else { "" }
}

fn binary(bits: &mut BitReader<'_, true>, limits: &Limits) -> Result<String, Stop> {
    let len = bits.uint()?;
    if len > limits.max_string as u64 {
        return Err(limits.string_too_long().into());
    }
    // Waiting for all of it first keeps the work linear when input trickles in.
    if bits.left() / 8 < len {
        return Err(Stop::Short);
    }
    let bytes: Result<Vec<u8>, Stop> = (0..len).map(|_| Ok(bits.bits(8)? as u8)).collect();
    Ok(STANDARD.encode(bytes?))
}

fn fraction(bits: &mut BitReader<'_, true>, limits: &Limits) -> Result<String, Stop> {
    Ok(bits.big_uint(limits)?.to_string().chars().rev().collect())
}

fn impossible() -> Stop {
    Stop::malformed("an EXI4JSON date or time is impossible")
}

fn date(bits: &mut BitReader<'_, true>) -> Result<String, Stop> {
    let year = i128::from(bits.int()?) + 2000;
    let month_and_day = bits.bits(9)?;
    let (month, day) = (month_and_day / 32, month_and_day % 32);
    let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let days = match month {
        2 => 28 + u64::from(leap),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    };
    if !(1..=days).contains(&day) {
        return Err(impossible());
    }
    Ok(format!("{}{:04}-{month:02}-{day:02}", sign(year < 0), year.unsigned_abs()))
}

fn time(bits: &mut BitReader<'_, true>, limits: &Limits) -> Result<String, Stop> {
    let all = bits.bits(17)?;
    let (hour, minute, second) = (all / 64 / 64, all / 64 % 64, all % 64);
    if !matches!((hour, minute, second), (..24, ..60, ..=60) | (24, 0, 0)) {
        return Err(impossible());
    }
    let whole = format!("{hour:02}:{minute:02}:{second:02}");
    Ok(if bits.flag()? { whole + "." + &fraction(bits, limits)? } else { whole })
}

fn zone(bits: &mut BitReader<'_, true>) -> Result<String, Stop> {
    const UTC: u64 = 14 * 64;
    if !bits.flag()? {
        return Ok(String::new());
    }
    let biased = bits.bits(11)?;
    let offset = biased.abs_diff(UTC);
    let (hours, minutes) = (offset / 64, offset % 64);
    match offset {
        0 => Ok("Z".into()),
        _ if offset > UTC || minutes >= 60 => Err(impossible()),
        _ => Ok(format!("{}{hours:02}:{minutes:02}", if biased < UTC { '-' } else { '+' })),
    }
}
