//! What stands before the payload: a tag, and the id of a registry entry.

use alloc::format;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use super::fault::not_cbor_ld;
use super::to_cbor::write_string;
use super::tree::{Item, NodeId, Tree};
use crate::Error;
use crate::buffer::Buffer;
use crate::cbor::head::{self, ARRAY, BYTES, TAG, UNSIGNED};

const STANDARD_TAG: u64 = 0xCB1D;
const SINGLETON_TAG: u64 = 0x0500;
const RANGE_TAG: u64 = 0x0600;
/// In a byte of a varint, says that another follows.
const MORE: u8 = 0x80;

/// The CBOR tag around a CBOR-LD payload. A reader takes all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CborLdEnvelope {
    /// Tag 51997, of CBOR-LD 1.0.
    #[default]
    Standard,
    /// Tags 1536 to 1791, which start the id of the registry entry.
    LegacyRange,
    /// Tags 1280 and 1281, for the entries 0 and 1, with fixed tables.
    LegacySingleton,
}

impl CborLdEnvelope {
    /// Every envelope that this release knows.
    pub const ALL: &[Self] = &[Self::Standard, Self::LegacyRange, Self::LegacySingleton];

    /// The name that the command line and [`FromStr`] take.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::LegacyRange => "legacy-range",
            Self::LegacySingleton => "legacy-singleton",
        }
    }

    pub(crate) fn of_tag(tag: u64) -> Option<Self> {
        match tag {
            STANDARD_TAG => Some(Self::Standard),
            _ if tag & !0xFF == RANGE_TAG => Some(Self::LegacyRange),
            _ if tag & !1 == SINGLETON_TAG => Some(Self::LegacySingleton),
            _ => None,
        }
    }
}

impl fmt::Display for CborLdEnvelope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for CborLdEnvelope {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().find(|envelope| envelope.name() == name);
        known.copied().ok_or_else(|| Error::usage(format!("there is no CBOR-LD envelope {name:?}")))
    }
}

/// What a CBOR-LD message says of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CborLdHeader {
    /// Its tag.
    pub envelope: CborLdEnvelope,
    /// The entry whose type tables it uses. Entry 0 is not compressed at all.
    pub registry_entry: u64,
}

impl Default for CborLdHeader {
    fn default() -> Self {
        Self { envelope: CborLdEnvelope::Standard, registry_entry: 1 }
    }
}

impl CborLdHeader {
    pub(super) fn is_compressed(self) -> bool {
        self.registry_entry != 0
    }

    pub(super) fn is_singleton(self) -> bool {
        self.envelope == CborLdEnvelope::LegacySingleton
    }

    pub(super) fn write(self, out: &mut Buffer) {
        let entry = self.registry_entry;
        match self.envelope {
            CborLdEnvelope::Standard => {
                head::write(out, TAG, STANDARD_TAG);
                head::write(out, ARRAY, 2);
                head::write(out, UNSIGNED, entry);
            }
            CborLdEnvelope::LegacySingleton => head::write(out, TAG, SINGLETON_TAG + entry),
            CborLdEnvelope::LegacyRange => {
                let varint = varint(entry);
                head::write(out, TAG, RANGE_TAG + u64::from(varint[0]));
                if varint.len() > 1 {
                    head::write(out, ARRAY, 2);
                    write_string(out, BYTES, &varint[1..]);
                }
            }
        }
    }

    /// The header and the payload, from a tag and the tree of what it encloses.
    pub(super) fn read(
        envelope: CborLdEnvelope,
        low_byte: u8,
        tree: &Tree,
    ) -> Result<(Self, NodeId), Error> {
        if envelope != CborLdEnvelope::Standard && low_byte < MORE {
            return Ok((Self { envelope, registry_entry: low_byte.into() }, NodeId::ROOT));
        }
        let [entry, payload] = tree
            .elements(tree[NodeId::ROOT].item)
            .ok_or_else(|| not_cbor_ld("the CBOR-LD tag does not hold an array of two items"))?;
        let registry_entry = match (envelope, tree[entry].item) {
            (CborLdEnvelope::Standard, Item::Unsigned(entry)) => Some(entry),
            (CborLdEnvelope::LegacyRange, Item::Bytes(rest)) => from_varint(low_byte, &tree[rest]),
            _ => None,
        };
        let registry_entry = registry_entry
            .ok_or_else(|| not_cbor_ld("the id of the registry entry is no unsigned integer"))?;
        Ok((Self { envelope, registry_entry }, payload))
    }
}

fn varint(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= MORE.into() {
        bytes.push(value as u8 | MORE);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

fn from_varint(first: u8, rest: &[u8]) -> Option<u64> {
    let (&last, middle) = rest.split_last().filter(|(last, _)| **last < MORE)?;
    [first].iter().chain(middle).try_rfold(u64::from(last), |value, &byte| {
        Some(value.checked_mul(MORE.into())? | u64::from(byte.checked_sub(MORE)?))
    })
}
