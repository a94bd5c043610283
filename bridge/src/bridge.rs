//! The settings of a bridge, and how its two connections run together.

use std::num::NonZeroU16;
use std::time::Duration;

use ldpack::{Error, ErrorKind};
use sha2::{Digest, Sha256};
use tokio::sync::mpsc;
use tokio::time::sleep;

use crate::handle::Phase;
use crate::inlet::Inlet;
use crate::mqtt::Endpoint;
use crate::outlet::Outlet;
use crate::relay::{Filter, Relay};
use crate::route::checked_prefix;
use crate::sample::Sample;
use crate::{Broker, Conversion, Handle, OnError, Protocol, Route};

/// A bridge that is being set up. See the [crate's example](crate).
#[derive(Debug)]
#[must_use]
pub struct Bridge {
    source: Broker,
    destination: Option<Broker>,
    relay: Relay,
    protocol: Protocol,
    client_id: Option<String>,
    group: Option<String>,
    max_in_flight: u16,
    session_expiry: u32,
    drain_timeout: Duration,
}

impl Bridge {
    /// One that reads and writes on `source`, under MQTT 5.
    pub fn new(source: Broker, route: Route, conversion: Conversion) -> Self {
        Self {
            source,
            destination: None,
            relay: Relay::new(route, conversion),
            protocol: Protocol::default(),
            client_id: None,
            group: None,
            max_in_flight: 256,
            session_expiry: u32::MAX,
            drain_timeout: Duration::from_secs(10),
        }
    }

    /// Publishes on another broker.
    pub fn destination(mut self, broker: Broker) -> Self {
        self.destination = Some(broker);
        self
    }

    /// Speaks this version to both brokers.
    pub fn protocol(mut self, protocol: Protocol) -> Self {
        self.protocol = protocol;
        self
    }

    /// Subscribes under this id, and publishes under the same with `-out`. The default follows from
    /// direction, route and destination, so a restart finds its session again.
    pub fn client_id(mut self, id: impl Into<String>) -> Self {
        self.client_id = Some(id.into());
        self
    }

    /// Shares the subscriptions with the other members. Each needs its own [id](Self::client_id).
    pub fn group(mut self, name: impl Into<String>) -> Self {
        self.group = Some(name.into());
        self
    }

    /// Treats bad messages so. By default they pass.
    pub fn on_error(mut self, policy: OnError) -> Self {
        self.relay.on_error = policy;
        self
    }

    /// Forwards only the documents that `matches` accepts. It gets them as minified JSON, and its
    /// error makes a message a bad one.
    pub fn filter(
        mut self,
        matches: impl FnMut(&str) -> Result<bool, Error> + Send + 'static,
    ) -> Self {
        self.relay.filter = Some(Filter(Box::new(matches)));
        self
    }

    /// Keeps a random [sample](Handle::sample) of so many of the forwarded documents, within 16 MiB.
    pub fn sample(self, documents: usize) -> Self {
        self.relay.handle.state().sample = Sample::with_capacity(documents);
        self
    }

    /// Holds at most so many messages, within 64 MiB. The default is 256.
    pub fn max_in_flight(mut self, messages: NonZeroU16) -> Self {
        self.max_in_flight = messages.get();
        self
    }

    /// Under MQTT 5, lets the broker forget the bridge once it has been away for so long. By
    /// default it never does.
    pub fn session_expiry(mut self, time: Duration) -> Self {
        self.session_expiry = time.as_secs().try_into().unwrap_or(u32::MAX);
        self
    }

    /// Gives up so long after [`Handle::stop`], and leaves the rest to the source. The default is 10 s.
    pub fn drain_timeout(mut self, time: Duration) -> Self {
        self.drain_timeout = time;
        self
    }

    /// For use while it runs.
    pub fn handle(&self) -> Handle {
        self.relay.handle.clone()
    }

    /// Runs until it is [stopped](Handle::stop). It fails at once if its settings would loop or are
    /// not valid, and later only where a retry cannot help, as with a wrong password.
    pub async fn run(mut self) -> Result<(), Error> {
        self.check().await?;
        let (handle, filters, [source, destination]) =
            (self.handle(), self.filters(), self.endpoints()?);
        let (sender, receiver) = mpsc::unbounded_channel();
        let inlet = Inlet::new(&source, filters, self.max_in_flight, sender, &handle);
        let outlet = Outlet::new(&destination, self.relay, receiver, &handle);
        let overdue = async {
            handle.reach(Phase::Draining).await;
            sleep(self.drain_timeout).await;
            let in_flight = handle.counters().in_flight();
            tracing::warn!(
                in_flight,
                "draining takes too long; the source keeps what has QoS 1 or 2"
            );
        };
        tokio::select! {
            ended = async { tokio::try_join!(inlet.run(), outlet.run()) } => ended.map(drop),
            () = overdue => Ok(()),
        }
    }

    async fn check(&mut self) -> Result<(), Error> {
        let refuse = |cause: &'static str, remedy: &'static str| {
            Err(Error::new(ErrorKind::Usage, cause).with_remedy(remedy))
        };
        if self.client_id.as_ref().is_some_and(|id| id.is_empty() || id.contains(char::is_control))
        {
            return refuse("the client id is empty or has control characters", "give another");
        }
        if let Some(group) = &self.group {
            if group.is_empty()
                || group.contains(['/', '+', '#'])
                || group.contains(char::is_control)
            {
                return refuse(
                    "the name of a group is one level of a topic",
                    "leave out /, + and #",
                );
            }
            if self.client_id.is_none() {
                return refuse(
                    "the members of a group would have the same client id",
                    "give each its own with --client-id",
                );
            }
        }
        let mut dead_letters = None;
        if let OnError::DeadLetter(prefix) = &mut self.relay.on_error {
            *prefix = checked_prefix(prefix)?;
            if prefix.is_empty() {
                return refuse("dead letters need a topic", "give one with --dead-letter");
            }
            dead_letters = Some(prefix.clone());
        }
        if self.has_one_broker().await {
            self.relay.route.check_for_loops(dead_letters.as_deref())
        } else {
            Ok(())
        }
    }

    async fn has_one_broker(&mut self) -> bool {
        let Some(destination) = &self.destination else { return true };
        let (source, destination) = (self.source.address.clone(), destination.address.clone());
        tokio::task::spawn_blocking(move || source.is_same_as(&destination))
            .await
            .unwrap_or_default()
    }

    fn filters(&self) -> Vec<String> {
        let share = self.group.as_ref().map(|group| format!("$share/{group}/")).unwrap_or_default();
        self.relay.route.filters.iter().map(|filter| format!("{share}{filter}")).collect()
    }

    fn endpoints(&self) -> Result<[Endpoint; 2], Error> {
        let (source_id, destination_id) = match &self.client_id {
            Some(id) => (id.clone(), format!("{id}-out")),
            // Many sites may publish to one broker with equal settings, and this side keeps no session.
            None => {
                (self.default_client_id(), format!("ldpack-out-{:012x}", fastrand::u64(..1 << 48)))
            }
        };
        let endpoint = |broker: &Broker, id: String| {
            Endpoint::new(broker.clone(), self.protocol, id, self.max_in_flight)
        };
        let mut source = endpoint(&self.source, source_id)?;
        source.session_expiry = Some(self.session_expiry);
        Ok([source, endpoint(self.destination.as_ref().unwrap_or(&self.source), destination_id)?])
    }

    /// It has the 23 characters that every broker must take. Sessions hang on it, so it must be the
    /// same in every release.
    fn default_client_id(&self) -> String {
        let Route { filters, prefix } = &self.relay.route;
        let direction = if self.relay.conversion.decodes() { "decode" } else { "encode" };
        let destination = self.destination.as_ref().map(Broker::to_string).unwrap_or_default();
        let mut filters = filters.clone();
        filters.sort();
        let hash =
            Sha256::digest([direction, &destination, prefix, &filters.join("\0")].join("\0"));
        hash[..8].iter().fold("ldpack-".into(), |id: String, byte| format!("{id}{byte:02x}"))
    }
}

#[cfg(test)]
mod tests {
    use ldpack::{Format, ReadOptions, WriteOptions};

    use super::*;

    #[test]
    fn the_default_id_is_fixed_and_follows_the_route_but_not_the_format() {
        let id = |from: &[&str], to: &str, conversion: Result<Conversion, Error>| {
            let route = Route::new(from.iter().copied(), to).unwrap();
            Bridge::new(Broker::new("localhost").unwrap(), route, conversion.unwrap())
                .default_client_id()
        };
        let encode = |format: Format| Conversion::encode(WriteOptions::new(format));
        let usual = id(&["a/#", "b/#"], "link", encode(Format::Dense));
        assert_eq!(usual, "ldpack-13155534f557c3e7");
        assert_eq!(usual, id(&["b/#", "a/#"], "link", encode(Format::Cbor)));
        assert_ne!(usual, id(&["a/#", "b/#"], "other", encode(Format::Dense)));
        assert_ne!(usual, id(&["a/#", "b/#"], "link", Conversion::decode(ReadOptions::new())));
    }
}
