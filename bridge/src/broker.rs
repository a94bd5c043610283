//! A broker, and how to be let in.

use std::fmt;
use std::sync::Arc;

use ldpack::{Error, ErrorKind};
use rustls::ClientConfig;

use crate::Tls;
use crate::address::Address;

/// Where to connect, and as whom. Neither `Debug` nor `Display` shows the password.
///
/// ```
/// let broker = ldpack_bridge::Broker::new("mqtts://broker.example")?.login("gateway", Some(b"secret".into()));
/// assert_eq!(broker.to_string(), "mqtts://broker.example:8883");
/// # Ok::<(), ldpack::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Broker {
    pub(crate) address: Address,
    pub(crate) login: Option<(String, Option<Vec<u8>>)>,
    tls: Option<Arc<ClientConfig>>,
}

impl Broker {
    /// Takes `mqtt://HOST[:PORT]`, or `mqtts://HOST[:PORT]` for TLS under the system's authorities.
    pub fn new(url: &str) -> Result<Self, Error> {
        Ok(Self { address: Address::parse(url)?, login: None, tls: None })
    }

    /// Logs in as this user.
    pub fn login(mut self, username: impl Into<String>, password: Option<Vec<u8>>) -> Self {
        self.login = Some((username.into(), password));
        self
    }

    /// Uses these certificates. Fails if they do not fit together, or the URL is not `mqtts`.
    pub fn tls(mut self, tls: Tls) -> Result<Self, Error> {
        if !self.address.uses_tls {
            let error = Error::new(
                ErrorKind::Usage,
                format!("certificates are given, but {self} has no TLS"),
            );
            return Err(error.with_remedy("write mqtts://"));
        }
        self.tls = Some(tls.into_config()?);
        Ok(self)
    }

    /// `None` for plain TCP.
    pub(crate) fn tls_config(&self) -> Result<Option<Arc<ClientConfig>>, Error> {
        let config = || self.tls.clone().map_or_else(|| Tls::new().into_config(), Ok);
        self.address.uses_tls.then(config).transpose()
    }
}

impl fmt::Display for Broker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.address.fmt(f)
    }
}

impl fmt::Debug for Broker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Broker").field("address", &self.address).finish_non_exhaustive()
    }
}
