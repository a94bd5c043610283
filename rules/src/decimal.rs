//! Exact decimal numbers.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU64;
use std::str::FromStr;
use std::sync::Arc;

use bigdecimal::{BigDecimal, RoundingMode, Signed, ToPrimitive, Zero};
use ldpack_codecs::{Error, ErrorKind};

/// A number beyond so many digits on either side of the point is an overflow.
const MAX_PLACES: i64 = 1000;
const QUOTIENT_DIGITS: NonZeroU64 = NonZeroU64::new(28).unwrap();

/// An exact number, with up to 1,000 digits on each side of its point. `Display` writes it as JSON,
/// with no exponent.
///
/// ```
/// assert_eq!("1.50e2".parse::<ldpack_rules::Decimal>()?.to_string(), "150");
/// # Ok::<(), ldpack_rules::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decimal(Arc<BigDecimal>);

impl Decimal {
    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        self.0.to_scientific_notation().parse().unwrap_or(f64::NAN)
    }

    /// Equal numbers are kept alike, so that they hash alike.
    fn new(number: &BigDecimal) -> Option<Self> {
        let number = number.normalized();
        let fraction = number.fractional_digit_count();
        let fits = (-MAX_PLACES..=MAX_PLACES).contains(&fraction)
            && number.digits() as i64 - fraction <= MAX_PLACES;
        fits.then(|| Self(Arc::new(number)))
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        let exponent = text.split_once(['e', 'E']).map_or("0", |(_, exponent)| exponent);
        let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
        let is_bounded = text.len() <= 3 * MAX_PLACES as usize && exponent.parse::<i16>().is_ok();
        Self::new(&(is_plain && is_bounded).then(|| text.parse().ok())??)
    }

    /// By its shortest spelling.
    pub(crate) fn from_f64(number: f64) -> Option<Self> {
        Self::parse(&format!("{number:e}"))
    }

    pub(crate) fn to_index(&self) -> Option<usize> {
        self.0.is_integer().then(|| self.0.to_usize())?
    }

    /// About its bytes, and what arithmetic on it costs.
    pub(crate) fn weight(&self) -> usize {
        let (digits, scale) = self.0.as_bigint_and_scale();
        digits.bits() as usize / 3 + scale.unsigned_abs() as usize
    }

    pub(crate) fn add(&self, other: &Self) -> Option<Self> {
        Self::new(&(&*self.0 + &*other.0))
    }

    pub(crate) fn subtract(&self, other: &Self) -> Option<Self> {
        Self::new(&(&*self.0 - &*other.0))
    }

    pub(crate) fn multiply(&self, other: &Self) -> Option<Self> {
        Self::new(&(&*self.0 * &*other.0))
    }

    pub(crate) fn divide(&self, other: &Self) -> Option<Self> {
        let quotient = (!other.0.is_zero()).then(|| &*self.0 / &*other.0)?;
        Self::new(&quotient.with_precision_round(QUOTIENT_DIGITS, RoundingMode::HalfEven))
    }

    pub(crate) fn remainder(&self, other: &Self) -> Option<Self> {
        Self::new(&(!other.0.is_zero()).then(|| &*self.0 % &*other.0)?)
    }

    pub(crate) fn negate(&self) -> Option<Self> {
        Self::new(&-&*self.0)
    }

    pub(crate) fn abs(&self) -> Option<Self> {
        Self::new(&self.0.abs())
    }

    pub(crate) fn signum(&self) -> Option<Self> {
        Self::new(&self.0.signum())
    }

    pub(crate) fn floor(&self) -> Option<Self> {
        Self::new(&self.0.with_scale_round(0, RoundingMode::Floor))
    }

    pub(crate) fn ceil(&self) -> Option<Self> {
        Self::new(&self.0.with_scale_round(0, RoundingMode::Ceiling))
    }

    /// Halves go up.
    pub(crate) fn round(&self) -> Option<Self> {
        self.add(&Self::scaled(5, 1))?.floor()
    }

    /// `units` of so many places after the point.
    pub(crate) fn scaled(units: i128, places: u8) -> Self {
        Self(Arc::new(BigDecimal::new(units.into(), places.into()).normalized()))
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let cause = || {
            format!(
                "{text:.40} is no number with at most {MAX_PLACES} digits on each side of its point"
            )
        };
        Self::parse(text).ok_or_else(|| Error::new(ErrorKind::Mismatch, cause()))
    }
}

impl Hash for Decimal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_bigint_and_scale().hash(state);
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.write_plain_string(f)
    }
}
