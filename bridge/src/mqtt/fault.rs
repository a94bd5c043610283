//! Why a connection has ended, and whether another is worth a try.

use std::error::Error;
use std::io::{self, ErrorKind};

#[derive(Debug)]
pub(crate) enum Fault {
    /// No retry will help. It has the cause and the remedy.
    Refused(String, &'static str),
    Tls(String),
    /// Nothing answers there for now.
    Unreachable(String),
    /// Something answered, and then hung up or spoke no MQTT.
    Broken(String),
}

impl Fault {
    pub(super) fn bad_login() -> Self {
        Self::Refused(
            "the broker refuses the login".into(),
            "check the user name, the password and the client certificate",
        )
    }

    pub(super) fn bad_version() -> Self {
        Self::Refused(
            "the broker does not speak this version of MQTT".into(),
            "choose the other with --mqtt",
        )
    }

    pub(super) fn bad_client_id() -> Self {
        Self::Refused("the broker refuses the client id".into(), "give another with --client-id")
    }

    pub(super) fn bad_settings(error: impl Error) -> Self {
        Self::Refused(format!("the settings do not make a connection: {error}"), "")
    }

    pub(super) fn timeout() -> Self {
        Self::Unreachable("no answer came in time".into())
    }

    pub(super) fn of(error: &(dyn Error + 'static)) -> Self {
        let causes = || std::iter::successors(Some(error), |&error| error.source());
        let Some(io) = causes().find_map(|cause| cause.downcast_ref::<io::Error>()) else {
            return Self::Broken(causes().last().unwrap_or(error).to_string());
        };
        if let Some(tls) = io.get_ref().and_then(|inner| inner.downcast_ref::<rustls::Error>()) {
            return Self::Tls(tls.to_string());
        }
        match io.kind() {
            ErrorKind::ConnectionAborted
            | ErrorKind::ConnectionReset
            | ErrorKind::BrokenPipe
            | ErrorKind::UnexpectedEof
            | ErrorKind::InvalidData => Self::Broken(io.to_string()),
            _ => Self::Unreachable(io.to_string()),
        }
    }
}
