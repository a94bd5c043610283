//! The bounds on what one message may cost.

use alloc::format;

use crate::{Error, ErrorKind};

const MIB: usize = 1 << 20;

/// Bounds on what one message may cost. They override whatever a message or a context declares.
///
/// ```
/// let mut limits = ldpack_codecs::Limits::default();
/// limits.max_size = 64 * 1024;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Levels of nesting. The default is 1,024.
    pub max_depth: usize,
    /// Bytes of UTF-8 in one key or string. The default is 16 MiB.
    pub max_string: usize,
    /// Characters in one number. The default is 1,000.
    pub max_number: usize,
    /// Bytes of one message as minified JSON. The default is 16 MiB.
    pub max_size: u64,
    /// Bytes of the tables that one EXI4JSON message grows, and again of a block that it holds
    /// back for compression; for CBOR-LD, of the contexts that a message brings into play. The
    /// default is 64 MiB.
    pub max_tables: usize,
    /// Bytes of a context file. The default is 64 MiB.
    pub max_context: usize,
    /// The size of one CBOR-LD document, which is held whole: the bytes of its keys and strings,
    /// and two for each value. The default is 16 MiB.
    pub max_cbor_ld: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_depth: 1024,
            max_string: 16 * MIB,
            max_number: 1000,
            max_size: 16 * MIB as u64,
            max_tables: 64 * MIB,
            max_context: 64 * MIB,
            max_cbor_ld: 16 * MIB,
        }
    }
}

impl Limits {
    /// No bounds at all, for input that is trusted or has been checked before.
    pub const NONE: Self = Self {
        max_depth: usize::MAX,
        max_string: usize::MAX,
        max_number: usize::MAX,
        max_size: u64::MAX,
        max_tables: usize::MAX,
        max_context: usize::MAX,
        max_cbor_ld: usize::MAX,
    };

    #[cold]
    pub(crate) fn too_deep(&self) -> Error {
        passed(format_args!("nested deeper than {} levels", self.max_depth), "depth")
    }

    #[cold]
    pub(crate) fn string_too_long(&self) -> Error {
        passed(format_args!("a string is longer than {} bytes", self.max_string), "string")
    }

    #[cold]
    pub(crate) fn number_too_long(&self) -> Error {
        passed(format_args!("a number is longer than {} characters", self.max_number), "number")
    }

    #[cold]
    pub(crate) fn message_too_large(&self) -> Error {
        passed(format_args!("the message is larger than {} bytes of JSON", self.max_size), "size")
    }

    #[cold]
    pub(crate) fn tables_too_large(&self) -> Error {
        passed(format_args!("the EXI string tables pass {} bytes", self.max_tables), "tables")
    }

    #[cold]
    pub(crate) fn block_too_large(&self) -> Error {
        let cause = format!("a block of EXI takes more than {} bytes", self.max_tables);
        Error::new(ErrorKind::Limit, cause).with_remedy(
            "raise --max-tables (Limits::max_tables), or encode with a lower --exi-block-size",
        )
    }

    #[cold]
    pub(crate) fn contexts_too_large(&self) -> Error {
        passed(
            format_args!("the JSON-LD contexts take more than {} bytes", self.max_tables),
            "tables",
        )
    }

    #[cold]
    pub(crate) fn cbor_ld_too_large(&self) -> Error {
        passed(
            format_args!("the CBOR-LD document is larger than {} bytes", self.max_cbor_ld),
            "cbor_ld",
        )
    }

    #[cold]
    pub(crate) fn context_too_large(&self) -> Error {
        passed(format_args!("the context is larger than {} bytes", self.max_context), "context")
    }
}

fn passed(cause: core::fmt::Arguments<'_>, limit: &str) -> Error {
    let flag = limit.replace('_', "-");
    Error::new(ErrorKind::Limit, format!("{cause}"))
        .with_remedy(format!("raise --max-{flag} (Limits::max_{limit}) to allow it"))
}
