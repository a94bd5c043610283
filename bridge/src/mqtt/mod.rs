//! One connection to a broker, under either version of MQTT.
//!
//! A connection is never reused. So no acknowledgement can reach a later one, where its packet id
//! might mean another message.

mod fault;
mod v311;
mod v5;

use std::sync::Arc;

use futures_util::future::BoxFuture;
use ldpack::Error;
use rumqttc_v5::{NetworkOptions, QoS, TlsConfiguration};

pub(crate) use fault::Fault;

use crate::Broker;

/// That of 3.1.1 is one with no properties.
pub(crate) type Message = rumqttc_v5::Publish;

/// The largest packet of MQTT. A broker would discard in silence what passes a lower limit.
const MAX_PACKET: usize = 268_435_455;
const KEEP_ALIVE_SECONDS: u16 = 30;
const CONNECT_SECONDS: u64 = 20;
/// How many requests may share one write.
const BATCH: usize = 64;

/// A version of MQTT.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Protocol {
    /// MQTT 5.
    #[default]
    V5,
    /// MQTT 3.1.1, which has no properties and does not tell which live messages are retained.
    V311,
}

/// All that it takes to connect.
#[derive(Debug)]
pub(crate) struct Endpoint {
    pub(crate) broker: Broker,
    pub(crate) client_id: String,
    protocol: Protocol,
    tls: Option<TlsConfiguration>,
    max_in_flight: u16,
    /// For how many seconds the broker keeps the session, if at all.
    pub(crate) session_expiry: Option<u32>,
}

impl Endpoint {
    pub(crate) fn new(
        broker: Broker,
        protocol: Protocol,
        client_id: String,
        max_in_flight: u16,
    ) -> Result<Self, Error> {
        let tls = broker.tls_config()?.map(TlsConfiguration::Rustls);
        Ok(Self { broker, client_id, protocol, tls, max_in_flight, session_expiry: None })
    }

    /// Nothing happens until the events are polled.
    pub(crate) fn open(&self) -> Result<Connection, Fault> {
        match self.protocol {
            Protocol::V5 => v5::open(self),
            Protocol::V311 => v311::open(self),
        }
    }

    fn host_and_port(&self) -> (String, u16) {
        (self.broker.address.host.clone(), self.broker.address.port)
    }

    fn network() -> NetworkOptions {
        let mut options = NetworkOptions::new();
        options.set_tcp_nodelay(true);
        options.set_connection_timeout(CONNECT_SECONDS);
        options
    }
}

/// What a broker says that it takes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Abilities {
    pub(crate) max_packet: usize,
    pub(crate) max_qos: QoS,
    pub(crate) has_retain: bool,
}

impl Abilities {
    const ALL: Self = Self { max_packet: MAX_PACKET, max_qos: QoS::ExactlyOnce, has_retain: true };
}

#[derive(Debug)]
pub(crate) enum Event {
    Connected {
        is_resumed: bool,
        abilities: Abilities,
    },
    /// With the index of the first filter that was refused.
    Subscribed(Option<usize>),
    Message(Message),
    /// Our DISCONNECT has gone out.
    Closed,
    Other,
}

/// Why a publication was not acknowledged.
#[derive(Debug)]
pub(crate) enum Refusal {
    /// The same message will be refused again.
    Lasting(String),
    Passing(String),
    /// The connection has ended.
    Unanswered,
}

type Connection = (Arc<dyn Client>, Box<dyn Events>);

pub(crate) type Receipt = BoxFuture<'static, Result<(), Refusal>>;

/// Queues requests and never waits. Those for a connection that has ended are ignored.
pub(crate) trait Client: Send + Sync {
    fn subscribe(&self, filters: &[String]);
    fn publish(&self, message: Message) -> Receipt;
    fn acknowledge(&self, message: &Message);
    fn disconnect(&self);
}

pub(crate) trait Events: Send {
    /// Drives the connection. Once this is cancelled or has failed, the connection must be dropped.
    fn next(&mut self) -> BoxFuture<'_, Result<Event, Fault>>;
}
