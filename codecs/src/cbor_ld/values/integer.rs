//! Integers in byte strings, for where a CBOR integer means something else.

use crate::Error;
use crate::cbor_ld::contexts::Name;
use crate::cbor_ld::fault;
use crate::cbor_ld::from_json::MAX_SAFE_INTEGER;
use crate::cbor_ld::tree::{Item, Tree};

/// Whether the numbers of this kind's table are byte strings. Those of the others are integers,
/// and their own whole numbers give way.
#[inline]
pub(in crate::cbor_ld) fn numbers_are_bytes(kind: Name) -> bool {
    matches!(kind, Name::URL | Name::NONE | Name::DATE | Name::DATE_TIME)
}

pub(in crate::cbor_ld) fn unsigned_bytes(tree: &mut Tree, number: u64) -> Result<Item, Error> {
    store(tree, number, |bits| number < (1 << bits) - 1)
}

pub(in crate::cbor_ld) fn from_unsigned_bytes(bytes: &[u8]) -> Result<u64, Error> {
    if !matches!(bytes.len(), 1 | 2 | 4 | 8) {
        return Err(fault::unrecognized_bytes(bytes.len()));
    }
    Ok(bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

/// A whole number as its two's complement.
pub(in crate::cbor_ld) fn compress(tree: &mut Tree, number: Item) -> Result<Option<Item>, Error> {
    match (number.as_integer(), number) {
        (Some(value), _) if value < MAX_SAFE_INTEGER as i64 => {
            let fits = |bits: u32| (-(1 << (bits - 1))..(1 << (bits - 1)) - 1).contains(&value);
            store(tree, value as u64, fits).map(Some)
        }
        (_, Item::Float(value)) if value.abs() < MAX_SAFE_INTEGER as f64 => Ok(None),
        _ => Err(fault::too_large_for_table(fault::OTHER_FORMAT)),
    }
}

pub(in crate::cbor_ld) fn expand(bytes: &[u8]) -> Result<Item, Error> {
    let unsigned = from_unsigned_bytes(bytes)?;
    let unused = u64::BITS - 8 * bytes.len() as u32;
    Ok(Item::integer((unsigned << unused) as i64 >> unused))
}

/// The reference leaves the highest value of each width to the next one.
fn store(tree: &mut Tree, value: u64, fits: impl Fn(u32) -> bool) -> Result<Item, Error> {
    let bits = [8, 16, 32].into_iter().find(|&bits| fits(bits)).unwrap_or(u64::BITS);
    tree.store(&value.to_be_bytes()[(u64::BITS - bits) as usize / 8..]).map(Item::Bytes)
}
