//! The one error type: what went wrong, where, and what to do about it.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::format;
use alloc::sync::Arc;
use core::fmt;

use crate::ShortId;

/// The faults that callers handle differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input ends too early.
    Truncated,
    /// The input breaks the rules of its format.
    Malformed,
    /// A checksum is wrong, or a required one is absent.
    Checksum,
    /// The input passes one of the [`Limits`](crate::Limits).
    Limit,
    /// A message needs something that is not here: a global context (see
    /// [`Error::missing_context`]), or for CBOR-LD a JSON-LD context or type tables.
    MissingContext,
    /// The input is sound, but the target format or this release cannot represent it.
    Unsupported,
    /// The document is sound, but does not fit the type that it is read into.
    Mismatch,
    /// The settings contradict each other, or events came in an impossible order.
    Usage,
    /// Reading or writing failed; [`source`](core::error::Error::source) has the details.
    Io,
}

impl ErrorKind {
    fn usual_remedy(self) -> &'static str {
        match self {
            Self::Truncated => "check that the whole input arrived",
            Self::Malformed => "check that the input is undamaged and in this format",
            _ => "",
        }
    }
}

/// Where in the input a fault lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) byte: u64,
    pub(crate) line_and_column: Option<(u64, u64)>,
}

/// A fault, with its place, its cause and a remedy, all of which `Display` prints.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    cause: Cow<'static, str>,
    remedy: Cow<'static, str>,
    code: Option<&'static str>,
    message: Option<u64>,
    place: Option<Place>,
    missing_context: Option<ShortId>,
    source: Option<Arc<dyn core::error::Error + Send + Sync>>,
}

impl Error {
    /// An error with no place yet, as a [`Sink`](crate::Sink) or a
    /// [`Resolver`](crate::Resolver) returns it.
    #[cold]
    #[inline(never)]
    pub fn new(kind: ErrorKind, cause: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details {
            kind,
            cause: cause.into(),
            remedy: kind.usual_remedy().into(),
            code: None,
            message: None,
            place: None,
            missing_context: None,
            source: None,
        }))
    }

    /// Says what to do about the fault.
    #[must_use]
    pub fn with_remedy(mut self, remedy: impl Into<Cow<'static, str>>) -> Self {
        self.0.remedy = remedy.into();
        self
    }

    pub(crate) fn or_remedy(self, other: &str) -> Self {
        let remedy = format!("{}, or {other}", self.0.remedy);
        self.with_remedy(remedy)
    }

    /// Keeps the error that led to this one.
    #[must_use]
    pub fn with_source(mut self, source: impl core::error::Error + Send + Sync + 'static) -> Self {
        self.0.source = Some(Arc::new(source));
        self
    }

    /// Places the fault at a byte, counted from 0, unless it has a place already.
    #[must_use]
    pub fn at_byte(self, byte: u64) -> Self {
        self.at(Place { byte, line_and_column: None })
    }

    /// As [`at_byte`](Self::at_byte), for text: the line and the character in it count from 1.
    #[must_use]
    pub fn at_line(self, byte: u64, line: u64, column: u64) -> Self {
        self.at(Place { byte, line_and_column: Some((line, column)) })
    }

    /// Places the fault in a message, counted from 1, of an input that holds several.
    #[must_use]
    pub fn in_message(mut self, number: u64) -> Self {
        self.0.message = Some(number);
        self
    }

    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The name that the format's standard has for the fault, such as `ERR_NOT_CBORLD`.
    pub fn code(&self) -> Option<&'static str> {
        self.0.code
    }

    /// The offset of the fault, counted from 0.
    pub fn byte(&self) -> Option<u64> {
        self.0.place.map(|place| place.byte)
    }

    /// In text, the line and the character in it, both counted from 1.
    pub fn line_and_column(&self) -> Option<(u64, u64)> {
        self.0.place?.line_and_column
    }

    /// The number of the message, counted from 1, if the input holds several.
    pub fn message_number(&self) -> Option<u64> {
        self.0.message
    }

    /// For [`ErrorKind::MissingContext`], the context that the message names.
    pub fn missing_context(&self) -> Option<ShortId> {
        self.0.missing_context
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    #[cold]
    pub(crate) fn with_code(mut self, code: &'static str) -> Self {
        self.0.code = Some(code);
        self
    }

    /// Starts the cause with a place that bytes and lines cannot give.
    #[cold]
    pub(crate) fn within(mut self, place: &str) -> Self {
        self.0.cause = alloc::format!("{place}: {}", self.0.cause).into();
        self
    }

    /// Drops the place, for a fault that was found in text other than the user's input.
    #[must_use]
    pub fn unplaced(mut self) -> Self {
        self.0.place = None;
        self
    }

    #[cold]
    pub(crate) fn malformed(cause: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Malformed, cause)
    }

    #[cold]
    pub(crate) fn truncated(cause: &'static str) -> Self {
        Self::new(ErrorKind::Truncated, cause)
    }

    #[cold]
    pub(crate) fn usage(cause: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Usage, cause)
    }

    #[cold]
    pub(crate) fn unsupported(cause: impl Into<Cow<'static, str>>, remedy: &'static str) -> Self {
        Self::new(ErrorKind::Unsupported, cause).with_remedy(remedy)
    }

    #[cold]
    pub(crate) fn context_is_missing(id: ShortId) -> Self {
        let cause = format!("the message needs the context {id}, which is not here");
        let mut error = Self::new(ErrorKind::MissingContext, cause)
            .with_remedy("get the sender's context, and pass it (-c) or add it to the registry");
        error.0.missing_context = Some(id);
        error
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { cause, code, remedy, message, place, .. } = &*self.0;
        if let Some(number) = message {
            write!(f, "message {number}{}", if place.is_some() { ", " } else { ": " })?;
        }
        match place {
            Some(Place { line_and_column: Some((line, column)), .. }) => {
                write!(f, "line {line}, column {column}: ")?;
            }
            Some(Place { byte, .. }) => write!(f, "byte {byte}: ")?,
            None => {}
        }
        f.write_str(cause)?;
        if let Some(code) = code {
            write!(f, " ({code})")?;
        }
        if !remedy.is_empty() {
            write!(f, "; {remedy}")?;
        }
        Ok(())
    }
}

#[cfg(feature = "std")]
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("{error}")).with_source(error)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.0.kind)
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(self.0.source.as_deref()?)
    }
}
