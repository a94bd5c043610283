//! Text that spells bytes in a base, which its first letter names.

use alloc::vec::Vec;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use num_bigint::BigUint;

use crate::cbor_ld::fault;
use crate::cbor_ld::tree::{Item, Span, Tree};
use crate::{Error, Limits};

const BASE58: &[u8; 58] = b"123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

/// Base 58 is one number, and takes quadratic time. This allows for post-quantum signatures.
const BASE58_PER_NUMBER: usize = 16;

pub(in crate::cbor_ld) fn compress(
    tree: &mut Tree,
    text: Span,
    limits: &Limits,
) -> Result<Option<Item>, Error> {
    let Some((&letter, digits)) = tree[text].split_first() else { return Ok(None) };
    let bytes = match letter {
        b'z' => from_base58(digits, limits),
        b'u' => URL_SAFE_NO_PAD.decode(digits).ok(),
        b'M' => STANDARD.decode(digits).ok(),
        _ => None,
    };
    bytes.map(|bytes| tree.store(&[&[letter], &bytes[..]].concat()).map(Item::Bytes)).transpose()
}

pub(in crate::cbor_ld) fn expand(
    tree: &mut Tree,
    bytes: Span,
    limits: &Limits,
) -> Result<Span, Error> {
    let text = match &tree[bytes] {
        [b'z', bytes @ ..] => to_base58(bytes, limits)?,
        [b'u', bytes @ ..] => [b"u", URL_SAFE_NO_PAD.encode(bytes).as_bytes()].concat(),
        [b'M', bytes @ ..] => [b"M", STANDARD.encode(bytes).as_bytes()].concat(),
        _ => return Err(fault::unknown_value("a multibase value has an unknown base")),
    };
    tree.store(&text)
}

fn max_base58(limits: &Limits) -> usize {
    limits.max_number.saturating_mul(BASE58_PER_NUMBER)
}

pub(super) fn from_base58(text: &[u8], limits: &Limits) -> Option<Vec<u8>> {
    if text.len() > max_base58(limits) {
        return None;
    }
    let digits = text.iter().map(|letter| BASE58.binary_search(letter).ok().map(|at| at as u8));
    Some(change_base(&digits.collect::<Option<Vec<u8>>>()?, 58, 256))
}

/// With the letter that names the base.
pub(super) fn to_base58(bytes: &[u8], limits: &Limits) -> Result<Vec<u8>, Error> {
    if bytes.len() > max_base58(limits) {
        return Err(limits.number_too_long());
    }
    let digits = change_base(bytes, 256, 58).into_iter().map(|digit| BASE58[usize::from(digit)]);
    Ok([b'z'].into_iter().chain(digits).collect())
}

/// Each leading zero stays one.
fn change_base(digits: &[u8], from: u32, to: u32) -> Vec<u8> {
    let zeros = digits.iter().take_while(|&&digit| digit == 0).count();
    let mut changed = alloc::vec![0; zeros];
    if zeros < digits.len() {
        let number = BigUint::from_radix_be(&digits[zeros..], from).unwrap_or_default();
        changed.extend(number.to_radix_be(to));
    }
    changed
}
