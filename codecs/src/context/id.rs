//! The names that a context's content gives it.

use core::fmt;
use core::str::FromStr;

use crate::Error;

/// The SHA-256 hash of a context's file. It prints and parses as 64 hex digits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContextId(pub(super) [u8; 32]);

/// The first three bytes of a [`ContextId`], by which an envelope names its context. It prints
/// and parses as six hex digits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShortId(pub(crate) [u8; 3]);

impl ContextId {
    /// The id that `file` has if it is a context, without loading it.
    pub fn of(file: &[u8]) -> Self {
        #[cfg(feature = "sha2")]
        return Self(<sha2::Sha256 as sha2::Digest>::digest(file).into());
        #[cfg(not(feature = "sha2"))]
        Self(hmac_sha256::Hash::hash(file))
    }

    /// The part that goes into an envelope.
    pub fn short(self) -> ShortId {
        let [a, b, c, ..] = self.0;
        ShortId([a, b, c])
    }
}

macro_rules! as_hex {
    ($id:ident) => {
        impl $id {
            /// The raw bytes.
            pub fn as_bytes(&self) -> &[u8] {
                &self.0
            }
        }

        impl fmt::Display for $id {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
            }
        }

        impl fmt::Debug for $id {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }

        impl FromStr for $id {
            type Err = Error;

            fn from_str(hex: &str) -> Result<Self, Error> {
                parse_hex(hex).map(Self)
            }
        }
    };
}

as_hex!(ContextId);
as_hex!(ShortId);

fn parse_hex<const N: usize>(hex: &str) -> Result<[u8; N], Error> {
    let invalid = || Error::usage(alloc::format!("{hex:?} is not an id of {} hex digits", 2 * N));
    if hex.len() != 2 * N {
        return Err(invalid());
    }
    let mut bytes = [0; N];
    for (index, digit) in hex.chars().enumerate() {
        bytes[index / 2] = bytes[index / 2] << 4 | digit.to_digit(16).ok_or_else(invalid)? as u8;
    }
    Ok(bytes)
}
