//! MQTT 3.1.1.

use std::sync::Arc;

use futures_util::future::BoxFuture;
use rumqttc_v311::{
    AckMode, AsyncClient, ClientError, ConnectReturnCode as Code, ConnectionError, EventLoop,
    MqttOptions, Outgoing, Packet, Publish, PublishOptions, QoS, SubscribeFilterInput,
    SubscribeReasonCode, Transport,
};

use super::{
    Abilities, BATCH, Client, Connection, Endpoint, Event, Events, Fault, KEEP_ALIVE_SECONDS,
    MAX_PACKET, Message, Receipt, Refusal,
};

pub(super) fn open(endpoint: &Endpoint) -> Result<Connection, Fault> {
    let mut options = MqttOptions::new(&endpoint.client_id, endpoint.host_and_port());
    options
        .set_keep_alive(KEEP_ALIVE_SECONDS)
        .set_max_request_batch(BATCH)
        .set_ack_mode(AckMode::Manual)
        .set_max_packet_size(MAX_PACKET, MAX_PACKET);
    options
        .try_set_clean_session(endpoint.session_expiry.is_none())
        .map_err(Fault::bad_settings)?;
    options.try_set_inflight(endpoint.max_in_flight).map_err(Fault::bad_settings)?;
    if let Some(tls) = &endpoint.tls {
        options.set_transport(Transport::tls_with_config(tls.clone()));
    }
    match endpoint.broker.login.clone() {
        Some((user, Some(password))) => _ = options.set_credentials(user, password),
        Some((user, None)) => _ = options.set_username(user),
        None => {}
    }
    let (client, mut events) =
        AsyncClient::builder(options).unbounded().try_build().map_err(Fault::bad_settings)?;
    events.set_network_options(Endpoint::network());
    Ok((Arc::new(client), Box::new(events)))
}

impl Client for AsyncClient {
    fn subscribe(&self, filters: &[String]) {
        _ = self.try_subscribe_many(
            filters.iter().map(|filter| SubscribeFilterInput::new(filter, QoS::ExactlyOnce)),
        );
    }

    fn publish(&self, message: Message) -> Receipt {
        let topic = String::from_utf8_lossy(&message.topic);
        let notice =
            self.try_publish_tracked(topic, message.payload, PublishOptions::new(message.qos));
        Box::pin(async {
            match notice {
                Ok(notice) => notice.wait_completion_async().await.map_err(|_| Refusal::Unanswered),
                Err(ClientError::InvalidRequest(_)) => {
                    Err(Refusal::Lasting("MQTT allows no such message".into()))
                }
                Err(_) => Err(Refusal::Unanswered),
            }
        })
    }

    fn acknowledge(&self, message: &Message) {
        let ticket = Publish { pkid: message.pkid, ..Publish::new("", message.qos, Vec::new()) };
        _ = self.prepare_ack(&ticket).map(|ack| self.try_manual_ack(ack));
    }

    fn disconnect(&self) {
        _ = self.try_disconnect();
    }
}

impl Events for EventLoop {
    fn next(&mut self) -> BoxFuture<'_, Result<Event, Fault>> {
        use rumqttc_v311::Event::{Incoming, Outgoing as Sent};
        Box::pin(async {
            Ok(match self.poll().await.map_err(fault)? {
                // Only the first message of a subscription says that it is retained. Retaining that
                // one would leave a value at the destination that no later one replaces.
                Incoming(Packet::Publish(Publish { dup, qos, topic, pkid, payload, .. })) => {
                    Event::Message(Message {
                        dup,
                        qos,
                        retain: false,
                        topic,
                        pkid,
                        payload,
                        properties: None,
                    })
                }
                Incoming(Packet::ConnAck(answer)) => Event::Connected {
                    is_resumed: answer.session_present,
                    abilities: Abilities::ALL,
                },
                Incoming(Packet::SubAck(answer)) => Event::Subscribed(
                    answer
                        .return_codes
                        .iter()
                        .position(|code| *code == SubscribeReasonCode::Failure),
                ),
                Sent(Outgoing::Disconnect) => Event::Closed,
                _ => Event::Other,
            })
        })
    }
}

fn fault(error: ConnectionError) -> Fault {
    match error {
        ConnectionError::ConnectionRefused(code) => match code {
            Code::BadUserNamePassword | Code::NotAuthorized => Fault::bad_login(),
            Code::RefusedProtocolVersion => Fault::bad_version(),
            Code::BadClientId => Fault::bad_client_id(),
            other => Fault::Unreachable(format!("the broker answers {other:?}")),
        },
        ConnectionError::NetworkTimeout | ConnectionError::FlushTimeout => Fault::timeout(),
        other => Fault::of(&other),
    }
}
