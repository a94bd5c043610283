//! The names of the formats.

use alloc::format;
use core::fmt;
use core::str::FromStr;

use crate::Error;

/// A way to write a document as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// JSON text (RFC 8259).
    Json,
    /// Ours: a trained model of structure and text. The same minified text comes back.
    Dense,
    /// CBOR (RFC 8949). The same values come back in the same order; `1.0` stays a float.
    Cbor,
    /// W3C EXI4JSON. The same values come back in the same order; `1.0` becomes `1`.
    Exi,
    /// W3C CBOR-LD. The same values come back; members are reordered.
    CborLd,
}

impl Format {
    /// Every format that this release knows.
    pub const ALL: &[Self] = &[Self::Json, Self::Dense, Self::Cbor, Self::Exi, Self::CborLd];

    /// Whether its cargo feature is on. Code that this rules out is left out of the program.
    #[inline(always)]
    pub(crate) const fn is_included(self) -> bool {
        match self {
            Self::Json => true,
            Self::Dense => cfg!(feature = "dense"),
            Self::Cbor => cfg!(feature = "cbor"),
            Self::Exi => cfg!(feature = "exi"),
            Self::CborLd => cfg!(feature = "cbor-ld"),
        }
    }

    #[cold]
    pub(crate) fn left_out(self) -> Error {
        let cause = format!("this program lacks the format {self}");
        Error::unsupported(cause, "turn on the feature of that name in ldpack-codecs")
    }

    /// The name that the command line and [`FromStr`] take.
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Dense => "dense",
            Self::Cbor => "cbor",
            Self::Exi => "exi",
            Self::CborLd => "cbor-ld",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        known.copied().ok_or_else(|| Error::usage(format!("there is no format {name:?}")))
    }
}
