//! The URL of a broker.

use std::fmt;
use std::net::{IpAddr, Ipv6Addr, ToSocketAddrs};

use ldpack::{Error, ErrorKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    pub(crate) uses_tls: bool,
    /// In lower case, and with no brackets.
    pub(crate) host: String,
    pub(crate) port: u16,
}

impl Address {
    /// An error never repeats the URL, since that may hold a password.
    pub(crate) fn parse(url: &str) -> Result<Self, Error> {
        let refuse = |cause: &'static str, remedy: &'static str| {
            Error::new(ErrorKind::Usage, cause).with_remedy(remedy)
        };
        let invalid = || {
            refuse(
                "the broker's URL is not valid",
                "write mqtt://HOST[:PORT] or mqtts://HOST[:PORT]",
            )
        };
        if url.contains('@') {
            return Err(refuse(
                "a broker's URL takes no user or password, since others can see it",
                "use --username and --password-file",
            ));
        }
        let url = url.to_ascii_lowercase();
        let (scheme, rest) = url.split_once("://").unwrap_or(("mqtt", &url));
        let (uses_tls, usual_port) = match scheme {
            "mqtt" | "tcp" => (false, 1883),
            "mqtts" | "ssl" | "tls" => (true, 8883),
            _ => return Err(invalid()),
        };
        let rest = rest.strip_suffix('/').unwrap_or(rest);
        let (host, port) = match rest.rsplit_once(':').filter(|_| !rest.ends_with(']')) {
            Some((host, port)) => {
                (host, port.parse().ok().filter(|&port| port > 0).ok_or_else(invalid)?)
            }
            None => (rest, usual_port),
        };
        let is_name = |host: &&str| {
            !host.is_empty()
                && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._".contains(&byte))
        };
        let host = match host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) {
            Some(host) => Some(host).filter(|host| host.parse::<Ipv6Addr>().is_ok()),
            None => Some(host).filter(is_name),
        };
        Ok(Self { uses_tls, host: host.ok_or_else(invalid)?.into(), port })
    }

    /// Whether both name one listener, by any spelling. This may ask the name service.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        let shares_an_ip = || {
            let ips = self.ips();
            other.ips().iter().any(|ip| ips.contains(ip))
        };
        self.port == other.port && (self.host == other.host || shares_an_ip())
    }

    fn ips(&self) -> Vec<IpAddr> {
        let sockets = (&*self.host, self.port).to_socket_addrs().into_iter().flatten();
        sockets.map(|socket| socket.ip()).collect()
    }

    /// The host as it stands before `:PORT`.
    pub(crate) fn bracketed_host(&self) -> String {
        if self.host.contains(':') { format!("[{}]", self.host) } else { self.host.clone() }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme = if self.uses_tls { "mqtts" } else { "mqtt" };
        write!(f, "{scheme}://{}:{}", self.bracketed_host(), self.port)
    }
}

#[cfg(test)]
mod tests {
    use super::Address;

    #[test]
    fn urls_get_their_usual_parts_and_give_no_password_away() {
        for (url, whole) in [
            ("Broker.example", "mqtt://broker.example:1883"),
            ("ssl://[::1]/", "mqtts://[::1]:8883"),
            ("mqtt://127.0.0.1:9", "mqtt://127.0.0.1:9"),
        ] {
            assert_eq!(Address::parse(url).unwrap().to_string(), whole);
        }
        for url in ["", "ws://a", "a:0", "a:65536", "mqtt://a/secret", "::1", "mqtt://me:secret@a"]
        {
            assert!(!Address::parse(url).unwrap_err().to_string().contains("secret"));
        }
    }
}
