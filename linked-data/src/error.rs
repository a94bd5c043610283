//! The errors of the standard, with their place.

use std::fmt::{self, Display};

use ldpack_codecs::ErrorKind;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A fault in a document or a context.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    code: &'static str,
    detail: String,
    pointer: String,
}

impl Error {
    /// The code of an error that the standard does not have: one of the limits is passed.
    pub const LIMIT: &str = "limit exceeded";

    #[cold]
    pub(crate) fn new(code: &'static str, detail: impl Display) -> Self {
        Self(Box::new(Details { code, detail: detail.to_string(), pointer: String::new() }))
    }

    #[cold]
    pub(crate) fn limit(cause: impl Display, name: &str) -> Self {
        Self::new(Self::LIMIT, format_args!("{cause}; raise --max-{name} (max_{name}) to allow it"))
    }

    #[cold]
    pub(crate) fn too_deep(max_depth: usize) -> Self {
        Self::limit(format_args!("nested deeper than {max_depth} levels"), "depth")
    }

    /// Places the fault below a key or an index.
    #[cold]
    pub(crate) fn within(mut self, step: impl Display) -> Self {
        self.0.pointer.insert_str(0, &crate::pointer_step(step));
        self
    }

    /// The standard's error code, such as `invalid @id value`, or [`LIMIT`](Self::LIMIT).
    pub fn code(&self) -> &'static str {
        self.0.code
    }

    /// The JSON pointer (RFC 6901) to the part of the input that was being expanded.
    pub fn pointer(&self) -> &str {
        &self.0.pointer
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { code, detail, pointer } = &*self.0;
        if !pointer.is_empty() {
            write!(f, "at {pointer}: ")?;
        }
        write!(f, "{code}: {detail}")
    }
}

impl std::error::Error for Error {}

/// The result has this error as its source.
impl From<Error> for ldpack_codecs::Error {
    fn from(error: Error) -> Self {
        let kind =
            if error.code() == Error::LIMIT { ErrorKind::Limit } else { ErrorKind::Malformed };
        Self::new(kind, error.to_string()).with_remedy("").with_source(error)
    }
}

/// Fails with `code` unless `holds`.
pub(crate) fn ensure(holds: bool, code: &'static str, detail: impl Display) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::new(code, detail)) }
}
