//! MQTT 5.

use std::future::ready;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;
use rumqttc_v5::{
    AckMode, AsyncClient, ConnAckProperties, ConnectReturnCode as Code, ConnectionError, EventLoop,
    MqttOptions, Outgoing, Packet, PersistedAckMode, PersistedSession, PubAckReason, PubRecReason,
    PublishNoticeError, PublishOptions, QoS, RetainForwardRule, SessionStore, SessionStoreError,
    SessionStoreKey, SubscribeFilterInput, SubscribeReasonCode, Transport,
};

use super::{
    Abilities, BATCH, CONNECT_SECONDS, Client, Connection, Endpoint, Event, Events, Fault,
    KEEP_ALIVE_SECONDS, Message, Receipt, Refusal,
};

pub(super) fn open(endpoint: &Endpoint) -> Result<Connection, Fault> {
    let mut options = MqttOptions::new(&endpoint.client_id, endpoint.host_and_port());
    options
        .set_keep_alive(KEEP_ALIVE_SECONDS)
        .set_connect_timeout(Duration::from_secs(CONNECT_SECONDS))
        .set_network_options(Endpoint::network())
        .set_max_request_batch(BATCH)
        .set_ack_mode(AckMode::Manual)
        .set_receive_maximum(Some(endpoint.max_in_flight))
        .set_outgoing_inflight_upper_limit(endpoint.max_in_flight)
        .set_unlimited_incoming_packet_size();
    if let Some(seconds) = endpoint.session_expiry {
        options
            .set_clean_start(false)
            .set_session_expiry_interval(Some(seconds))
            .set_session_store_arc(Arc::new(NothingPending {
                max_in_flight: endpoint.max_in_flight,
            }));
    }
    if let Some(tls) = &endpoint.tls {
        options.set_transport(Transport::tls_with_config(tls.clone()));
    }
    match endpoint.broker.login.clone() {
        Some((user, Some(password))) => _ = options.set_credentials(user, password),
        Some((user, None)) => _ = options.set_username(user),
        None => {}
    }
    let (client, events) =
        AsyncClient::builder(options).unbounded().try_build().map_err(Fault::bad_settings)?;
    Ok((Arc::new(client), Box::new(events)))
}

/// The client's part of a session that only receives: it has nothing to send again. With no store,
/// the library would not subscribe on a resumed session, which may have no subscription yet.
#[derive(Debug)]
struct NothingPending {
    max_in_flight: u16,
}

type Stored<'a, T> = BoxFuture<'a, Result<T, SessionStoreError>>;

impl SessionStore for NothingPending {
    fn load<'a>(&'a self, key: &'a SessionStoreKey) -> Stored<'a, Option<PersistedSession>> {
        Box::pin(ready(Ok(Some(PersistedSession {
            format_version: 1,
            client_id: key.client_id().into(),
            clean_start: false,
            session_expiry_interval: None,
            outgoing_inflight_upper_limit: Some(self.max_in_flight),
            ack_mode: PersistedAckMode::Manual,
            last_pkid: 0,
            last_puback: 0,
            replay: Vec::new(),
            incoming_qos2: Vec::new(),
        }))))
    }

    fn save<'a>(&'a self, _: &'a SessionStoreKey, _: &'a PersistedSession) -> Stored<'a, ()> {
        Box::pin(ready(Ok(())))
    }

    fn clear<'a>(&'a self, _: &'a SessionStoreKey) -> Stored<'a, ()> {
        Box::pin(ready(Ok(())))
    }
}

impl Client for AsyncClient {
    fn subscribe(&self, filters: &[String]) {
        _ = self.try_subscribe_many(filters.iter().map(|filter| {
            SubscribeFilterInput::new(filter, QoS::ExactlyOnce)
                .preserve_retain(true)
                .retain_forward_rule(RetainForwardRule::OnNewSubscribe)
        }));
    }

    fn publish(&self, message: Message) -> Receipt {
        let options = PublishOptions::new(message.qos)
            .retain(message.retain)
            .properties(message.properties.unwrap_or_default());
        let notice = self.try_publish_tracked(
            String::from_utf8_lossy(&message.topic),
            message.payload,
            options,
        );
        Box::pin(async {
            notice.map_err(unsendable)?.wait_completion_async().await.map_err(refusal)
        })
    }

    fn acknowledge(&self, message: &Message) {
        _ = self.prepare_ack(message).map(|ack| self.try_manual_ack(ack));
    }

    fn disconnect(&self) {
        _ = self.try_disconnect();
    }
}

fn unsendable(error: rumqttc_v5::ClientError) -> Refusal {
    match error {
        rumqttc_v5::ClientError::InvalidRequest(_) => {
            Refusal::Lasting("MQTT allows no such message".into())
        }
        _ => Refusal::Unanswered,
    }
}

fn refusal(error: PublishNoticeError) -> Refusal {
    use PublishNoticeError::{V5PubAck, V5PubRec};
    let reason = match error {
        V5PubAck(reason) => format!("the destination answers {reason:?}"),
        V5PubRec(reason) => format!("the destination answers {reason:?}"),
        _ => return Refusal::Unanswered,
    };
    match error {
        V5PubAck(
            PubAckReason::NotAuthorized
            | PubAckReason::TopicNameInvalid
            | PubAckReason::PayloadFormatInvalid,
        )
        | V5PubRec(
            PubRecReason::NotAuthorized
            | PubRecReason::TopicNameInvalid
            | PubRecReason::PayloadFormatInvalid,
        ) => Refusal::Lasting(reason),
        _ => Refusal::Passing(reason),
    }
}

impl Events for EventLoop {
    fn next(&mut self) -> BoxFuture<'_, Result<Event, Fault>> {
        use rumqttc_v5::Event::{Incoming, Outgoing as Sent};
        Box::pin(async {
            Ok(match self.poll().await.map_err(fault)? {
                Incoming(Packet::Publish(message)) => Event::Message(message),
                Incoming(Packet::ConnAck(answer)) => Event::Connected {
                    is_resumed: answer.session_present,
                    abilities: answer.properties.map_or(Abilities::ALL, abilities),
                },
                Incoming(Packet::SubAck(answer)) => Event::Subscribed(
                    answer
                        .return_codes
                        .iter()
                        .position(|code| !matches!(code, SubscribeReasonCode::Success(_))),
                ),
                Sent(Outgoing::Disconnect) => Event::Closed,
                _ => Event::Other,
            })
        })
    }
}

fn abilities(stated: ConnAckProperties) -> Abilities {
    let all = Abilities::ALL;
    Abilities {
        max_packet: stated.max_packet_size.map_or(all.max_packet, |size| size as usize),
        max_qos: stated
            .max_qos
            .and_then(|level| rumqttc_v5::qos(level).ok())
            .unwrap_or(all.max_qos),
        has_retain: stated.retain_available != Some(0),
    }
}

fn fault(error: ConnectionError) -> Fault {
    match error {
        ConnectionError::ConnectionRefused(code) => match code {
            Code::BadUserNamePassword
            | Code::NotAuthorized
            | Code::Banned
            | Code::BadAuthenticationMethod => Fault::bad_login(),
            Code::RefusedProtocolVersion | Code::UnsupportedProtocolVersion => Fault::bad_version(),
            Code::BadClientId | Code::ClientIdentifierNotValid => Fault::bad_client_id(),
            other => Fault::Unreachable(format!("the broker answers {other:?}")),
        },
        ConnectionError::Timeout(_) => Fault::timeout(),
        other => Fault::of(&other),
    }
}
