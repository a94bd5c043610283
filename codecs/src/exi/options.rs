//! The options that EXI4JSON leaves free.

use alloc::format;
use core::fmt;
use core::num::NonZeroU32;
use core::str::FromStr;

use crate::Error;

/// Whether the program has the code for options other than the defaults.
pub(crate) const IS_TUNABLE: bool = cfg!(feature = "exi-options");

pub(super) const DEFAULT_BLOCK_SIZE: NonZeroU32 = NonZeroU32::new(1_000_000).unwrap();

/// How the fields of an EXI stream lie in its bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExiAlignment {
    /// Each follows the one before, with no gap.
    #[default]
    BitPacked,
    /// Each takes whole bytes.
    Byte,
    /// As `Byte`, with the values of each block sorted by type, for a compressor to follow.
    PreCompression,
    /// As `PreCompression`, and then deflated.
    Compression,
}

impl ExiAlignment {
    /// Every alignment of EXI 1.0.
    pub const ALL: &[Self] =
        &[Self::BitPacked, Self::Byte, Self::PreCompression, Self::Compression];

    /// The name that the command line and [`FromStr`] take.
    pub fn name(self) -> &'static str {
        match self {
            Self::BitPacked => "bit-packed",
            Self::Byte => "byte",
            Self::PreCompression => "pre-compression",
            Self::Compression => "compression",
        }
    }
}

impl fmt::Display for ExiAlignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for ExiAlignment {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().find(|alignment| alignment.name().eq_ignore_ascii_case(name));
        known.copied().ok_or_else(|| Error::usage(format!("there is no alignment {name:?}")))
    }
}

/// The options of an EXI stream. A reader needs them only for streams whose header has none.
///
/// ```
/// use ldpack_codecs::{ExiAlignment, ExiOptions, Format, WriteOptions};
///
/// let mut exi = ExiOptions::default();
/// exi.alignment = ExiAlignment::Byte;
/// exi.value_partition_capacity = Some(100);
/// let options = WriteOptions::new(Format::Exi).exi(exi);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExiOptions {
    /// `alignment` and `compression`.
    pub alignment: ExiAlignment,
    /// `blockSize`: the values in a block of (pre-)compression. The default is 1,000,000.
    pub block_size: NonZeroU32,
    /// `valueMaxLength`: longer strings stay out of the table.
    pub value_max_length: Option<u32>,
    /// `valuePartitionCapacity`: the table keeps only so many strings, the latest.
    pub value_partition_capacity: Option<u32>,
    /// The stream starts with `$EXI`.
    pub cookie: bool,
    /// Whether the header states the options. With `None` it does if there is any to state.
    pub header_options: Option<bool>,
    /// The options in the header include the `schemaId` `exi4json`.
    pub schema_id: bool,
}

impl Default for ExiOptions {
    fn default() -> Self {
        Self {
            alignment: ExiAlignment::BitPacked,
            block_size: DEFAULT_BLOCK_SIZE,
            value_max_length: None,
            value_partition_capacity: None,
            cookie: false,
            header_options: None,
            schema_id: false,
        }
    }
}

impl ExiOptions {
    /// Whether they give the same bytes as the defaults.
    pub(crate) fn are_plain(&self) -> bool {
        !(self.tunes_body() || self.cookie || self.schema_id || self.are_in_header())
    }

    /// Whether the body differs from one under the default options.
    #[inline]
    pub(crate) fn tunes_body(&self) -> bool {
        self.is_aligned() || self.bounds_strings()
    }

    #[inline]
    pub(super) fn is_aligned(&self) -> bool {
        self.alignment != ExiAlignment::BitPacked
    }

    pub(super) fn has_blocks(&self) -> bool {
        matches!(self.alignment, ExiAlignment::PreCompression | ExiAlignment::Compression)
    }

    #[inline]
    pub(super) fn bounds_strings(&self) -> bool {
        self.value_max_length.is_some() || self.value_partition_capacity.is_some()
    }

    pub(super) fn are_in_header(&self) -> bool {
        let any = self.tunes_body() || self.schema_id || self.block_size != DEFAULT_BLOCK_SIZE;
        self.header_options.unwrap_or(any)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.schema_id && !self.are_in_header() {
            return Err(Error::usage("a schemaId needs the options in the EXI header"));
        }
        Ok(())
    }
}

#[cold]
pub(crate) fn options_left_out() -> Error {
    let cause = "this program has the default options of EXI only";
    Error::unsupported(cause, "turn on the feature exi-options in ldpack-codecs")
}
