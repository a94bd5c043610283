//! Numbers that are coded as a shape and digits.

use super::range::high_bucket;
use super::state::Decoder;
use super::syntax::is_number;
use super::trees::{Feature, Tree};

impl Decoder<'_> {
    pub(super) fn number(&mut self) -> Option<String> {
        let shape = self.symbol(Tree::Shape)?;
        self.features[Feature::Argument] = shape;
        let digits = self.digits()?;
        if shape < 36 {
            return Some(number_text(usize::from(shape), digits));
        }
        let (old_shape, old_digits) = shape_and_digits(&self.site_token()?)?;
        let digits = match shape {
            36 => old_digits.checked_add(digits)?,
            _ => old_digits.checked_sub(digits)?,
        };
        Some(number_text(old_shape, digits))
    }

    fn digits(&mut self) -> Option<u64> {
        let bucket = self.symbol(Tree::Size)?;
        if bucket < 32 {
            return Some(u64::from(bucket));
        }
        self.features[Feature::Argument] = bucket;
        let (least, bit_count) = high_bucket(bucket);
        let first_four = u64::from(self.symbol(Tree::Digits)?);
        Some(least + (first_four << (bit_count - 4)) + self.coder.bits(bit_count - 4))
    }
}

fn shape_and_digits(token: &[u8]) -> Option<(usize, u64)> {
    let text = str::from_utf8(token).ok()?;
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if !is_number(token) || text.contains(['e', 'E']) || unsigned.len() > 19 {
        return None;
    }
    let (whole, decimals) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let shape = 2 * decimals.len() + usize::from(text.starts_with('-'));
    Some((shape, format!("{whole}{decimals}").parse().ok()?))
}

fn number_text(shape: usize, digits: u64) -> String {
    let decimals = shape / 2;
    let mut text = format!("{digits:0width$}", width = decimals + 1);
    if decimals > 0 {
        text.insert(text.len() - decimals, '.');
    }
    if shape % 2 == 1 {
        text.insert(0, '-');
    }
    text
}
