//! Why a command stops, and the exit status that follows from it.

use std::error::Error as _;
use std::fmt::{self, Display};
use std::io;
use std::process::ExitCode;

use ldpack::{Error, ErrorKind};

use crate::output::WriteFailed;
use crate::terminal;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Bad data, a failed check, or a file that cannot be read or written.
    Data(String),
    /// A wrong call.
    Usage(String),
    /// Bad data that has been reported already.
    Reported,
    /// Whoever read our output has seen enough.
    ClosedPipe,
}

impl Failure {
    /// A fault in, or while reading, the input called `name`.
    pub(crate) fn in_input(name: impl Display, error: impl Into<Error>) -> Self {
        let error = error.into();
        let is_output = write_failure(&error).is_some();
        match Self::from(error) {
            Self::Data(message) if !is_output => Self::Data(format!("{name}: {message}")),
            Self::Usage(message) => Self::Usage(format!("{name}: {message}")),
            other => other,
        }
    }

    /// A check that has found a fault fails, even if nobody reads its report to the end.
    pub(crate) fn after_fault(self) -> Self {
        if matches!(self, Self::ClosedPipe) { Self::Reported } else { self }
    }

    pub(crate) fn report(&self) {
        if let Self::Data(message) | Self::Usage(message) = self {
            terminal::tell("error", message);
        }
    }

    pub(crate) fn exit_code(&self) -> ExitCode {
        match self {
            Self::ClosedPipe => ExitCode::SUCCESS,
            Self::Data(_) | Self::Reported => ExitCode::from(1),
            Self::Usage(_) => ExitCode::from(2),
        }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Data(message) | Self::Usage(message) => f.write_str(message),
            Self::Reported => f.write_str("the input is bad"),
            Self::ClosedPipe => f.write_str("the pipe is closed"),
        }
    }
}

fn write_failure(error: &Error) -> Option<&io::Error> {
    let source = error.source()?.downcast_ref::<io::Error>()?;
    source.get_ref()?.is::<WriteFailed>().then_some(source)
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if write_failure(&error).is_some_and(|source| source.kind() == io::ErrorKind::BrokenPipe) {
            Self::ClosedPipe
        } else if error.kind() == ErrorKind::Usage {
            Self::Usage(error.to_string())
        } else {
            Self::Data(error.to_string())
        }
    }
}

impl From<ldpack::linked_data::Error> for Failure {
    fn from(error: ldpack::linked_data::Error) -> Self {
        Error::from(error).into()
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}
