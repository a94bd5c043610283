//! When to try a broker again, and when to give up.

use std::time::{Duration, Instant};

use ldpack::{Error, ErrorKind};

use crate::Handle;
use crate::mqtt::{Endpoint, Fault};

const FIRST_DELAY: Duration = Duration::from_millis(100);
const LONGEST_DELAY: Duration = Duration::from_secs(30);
/// A connection that lasts so long starts the delays afresh. Two clients with one id push each
/// other out at once, and so slow down.
const STABLE: Duration = Duration::from_secs(5);
/// A listener that hangs up so often, and has never let us in, is the wrong one.
const MAX_HANG_UPS: u32 = 5;

/// Delays that double, with jitter so that bridges do not all return at once.
#[derive(Debug, Default)]
pub(crate) struct Backoff {
    latest: Duration,
}

impl Backoff {
    pub(crate) fn next(&mut self) -> Duration {
        self.latest = (2 * self.latest).clamp(FIRST_DELAY, LONGEST_DELAY);
        self.latest.mul_f32(0.5 + fastrand::f32() / 2.0)
    }
}

#[derive(Debug)]
pub(crate) struct Attempts<'a> {
    /// `source` or `destination`.
    side: &'static str,
    endpoint: &'a Endpoint,
    handle: &'a Handle,
    backoff: Backoff,
    connected_since: Option<Instant>,
    has_connected: bool,
    hang_ups: u32,
}

impl<'a> Attempts<'a> {
    pub(crate) fn new(side: &'static str, endpoint: &'a Endpoint, handle: &'a Handle) -> Self {
        let backoff = Backoff::default();
        Self {
            side,
            endpoint,
            handle,
            backoff,
            connected_since: None,
            has_connected: false,
            hang_ups: 0,
        }
    }

    pub(crate) fn connected(&mut self) {
        let Endpoint { broker, client_id, .. } = self.endpoint;
        tracing::info!(side = self.side, %broker, client_id, "connected");
        self.handle.state().counters.reconnects += u64::from(self.has_connected);
        (self.connected_since, self.has_connected) = (Some(Instant::now()), true);
    }

    /// How long to wait before the next attempt, if there is to be one.
    pub(crate) fn failed(&mut self, fault: Fault) -> Result<Duration, Error> {
        let (broker, lasted) =
            (&self.endpoint.broker, self.connected_since.take().map(|since| since.elapsed()));
        let give_up = |cause: String, remedy: &'static str| {
            Err(Error::new(ErrorKind::Io, format!("{broker}: {cause}")).with_remedy(remedy))
        };
        self.hang_ups += u32::from(matches!(fault, Fault::Broken(_)) && !self.has_connected);
        let reason = match fault {
            Fault::Refused(cause, remedy) => return give_up(cause, remedy),
            Fault::Tls(cause) if lasted.is_none() => {
                return give_up(
                    format!("TLS fails: {cause}"),
                    "check the port, the host name, the CA file and the client certificate",
                );
            }
            Fault::Broken(cause) if self.hang_ups >= MAX_HANG_UPS => {
                return give_up(
                    format!("the broker hangs up before it answers ({cause})"),
                    "check mqtt:// against mqtts://, the client certificate, and --mqtt",
                );
            }
            Fault::Tls(cause) | Fault::Unreachable(cause) | Fault::Broken(cause) => cause,
        };
        if lasted >= Some(STABLE) {
            self.backoff = Backoff::default();
        }
        let delay = self.backoff.next();
        tracing::warn!(side = self.side, %broker, reason, retry_ms = delay.as_millis() as u64, "not connected");
        Ok(delay)
    }
}
