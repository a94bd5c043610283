//! The connection that publishes. It keeps each message until the destination has acknowledged it,
//! and sends all that it keeps again on each new connection.

use std::collections::VecDeque;
use std::future::{pending, ready};
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_util::StreamExt;
use futures_util::stream::FuturesOrdered;
use ldpack::Error;
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::time::sleep;

use crate::handle::Phase;
use crate::inlet::{Delivery, MAX_HELD_BYTES};
use crate::mqtt::{Abilities, Client, Endpoint, Event, Fault, Message, Receipt, Refusal};
use crate::reconnect::{Attempts, Backoff};
use crate::relay::{Outcome, Relay};
use crate::{Cause, Fate, Handle, OnError};

struct Held {
    delivery: Delivery,
    outcome: Outcome,
}

/// One connection, with a receipt for each message that is held.
struct Link {
    client: Arc<dyn Client>,
    abilities: Abilities,
    receipts: FuturesOrdered<Receipt>,
    /// While the oldest message is being refused.
    retries: Option<Backoff>,
}

pub(crate) struct Outlet<'a> {
    endpoint: &'a Endpoint,
    handle: &'a Handle,
    relay: Relay,
    deliveries: UnboundedReceiver<Delivery>,
    /// Oldest first, as they are acknowledged.
    held: VecDeque<Held>,
    held_bytes: usize,
}

impl<'a> Outlet<'a> {
    pub(crate) fn new(
        endpoint: &'a Endpoint,
        relay: Relay,
        deliveries: UnboundedReceiver<Delivery>,
        handle: &'a Handle,
    ) -> Self {
        Self { endpoint, handle, relay, deliveries, held: VecDeque::new(), held_bytes: 0 }
    }

    /// Ends once it is drained.
    pub(crate) async fn run(mut self) -> Result<(), Error> {
        let mut attempts = Attempts::new("destination", self.endpoint, self.handle);
        let mut delay = Duration::ZERO;
        while let Err(fault) = self.connection(delay, &mut attempts).await {
            self.handle.state().counters.destination_is_ready = false;
            delay = attempts.failed(fault)?;
        }
        self.handle.enter(Phase::Drained);
        Ok(())
    }

    async fn connection(
        &mut self,
        delay: Duration,
        attempts: &mut Attempts<'_>,
    ) -> Result<(), Fault> {
        let (client, mut events) = self.endpoint.open()?;
        let connect = async {
            sleep(delay).await;
            loop {
                if let Event::Connected { abilities, .. } = events.next().await? {
                    return Ok::<_, Fault>(abilities);
                }
            }
        };
        let abilities = tokio::select! {
            abilities = connect => abilities?,
            () = self.stop_with_nothing_left() => return Ok(()),
        };
        attempts.connected();
        self.handle.state().counters.destination_is_ready = true;

        let mut drive = pin!(async {
            while !matches!(events.next().await?, Event::Closed) {}
            Ok(())
        });
        let mut link = Link { client, abilities, receipts: FuturesOrdered::new(), retries: None };
        tokio::select! {
            ended = &mut drive => return ended,
            () = self.forward(&mut link) => link.client.disconnect(),
        }
        drive.await
    }

    async fn stop_with_nothing_left(&mut self) {
        self.handle.reach(Phase::Draining).await;
        self.deliveries.close();
        if !self.held.is_empty() || !self.deliveries.is_empty() {
            pending().await
        }
    }

    /// Ends once it is drained, and may be cancelled at any time.
    async fn forward(&mut self, link: &mut Link) {
        for index in 0..self.held.len() {
            let receipt = self.send(index, link);
            link.receipts.push_back(receipt);
        }
        let (mut stop, mut has_more) = (pin!(self.handle.reach(Phase::Draining)), true);
        while has_more || !self.held.is_empty() {
            let has_room = self.held_bytes < MAX_HELD_BYTES as usize && link.retries.is_none();
            tokio::select! {
                biased;
                () = &mut stop, if !self.deliveries.is_closed() => self.deliveries.close(),
                Some(answer) = link.receipts.next() => match answer {
                    Ok(()) => self.settle(link),
                    Err(Refusal::Lasting(reason)) => self.refused(&reason, true, link),
                    Err(Refusal::Passing(reason)) => self.refused(&reason, false, link),
                    // The events are about to tell why.
                    Err(Refusal::Unanswered) => pending().await,
                },
                delivery = self.deliveries.recv(), if has_more && has_room => match delivery {
                    Some(delivery) => self.take(delivery, link),
                    None => has_more = false,
                },
            }
        }
    }

    fn take(&mut self, delivery: Delivery, link: &mut Link) {
        let outcome = self.relay.process(&delivery.message);
        self.held_bytes += outcome.payload_len();
        self.held.push_back(Held { delivery, outcome });
        let receipt = self.send(self.held.len() - 1, link);
        link.receipts.push_back(receipt);
    }

    fn send(&mut self, index: usize, link: &Link) -> Receipt {
        let message = self.sendable(index, link.abilities);
        message.map_or_else(
            || Box::pin(ready(Ok(()))) as Receipt,
            |message| link.client.publish(message),
        )
    }

    fn sendable(&mut self, index: usize, abilities: Abilities) -> Option<Message> {
        let Abilities { max_packet, max_qos, has_retain } = abilities;
        if !self.held[index].outcome.fits(max_packet) {
            let outcome = self.relay.on_too_large(&self.held[index].delivery.message, max_packet);
            self.replace(index, outcome);
        }
        let mut message = self.held[index].outcome.message.clone()?;
        message.retain &= has_retain;
        message.qos = if message.qos > max_qos { max_qos } else { message.qos };
        Some(message)
    }

    fn replace(&mut self, index: usize, outcome: Outcome) {
        self.held_bytes += outcome.payload_len();
        self.held_bytes -= std::mem::replace(&mut self.held[index].outcome, outcome).payload_len();
    }

    fn settle(&mut self, link: &mut Link) {
        let Some(Held { delivery, outcome }) = self.held.pop_front() else { return };
        (self.held_bytes, link.retries) = (self.held_bytes - outcome.payload_len(), None);
        let counters = &mut self.handle.state().counters;
        counters.settled[outcome.fate as usize] += 1;
        counters.bytes_in += delivery.message.payload.len() as u64;
        counters.bytes_out += outcome.payload_len() as u64;
        counters.destination_is_ready = true;
        delivery.acknowledge();
    }

    /// The oldest message goes the way of bad ones if there is such a way, and else is tried again.
    fn refused(&mut self, reason: &str, is_lasting: bool, link: &mut Link) {
        let Some(Held { delivery, outcome }) = self.held.front() else { return };
        let mut delay = Duration::ZERO;
        if is_lasting && self.relay.on_error != OnError::Pass && outcome.fate != Fate::DeadLetter {
            let outcome = self.relay.on_bad(&delivery.message, Cause::Refused, &reason);
            self.replace(0, outcome);
        } else {
            self.relay.report(&delivery.message, Cause::Refused, &reason);
            self.handle.state().counters.destination_is_ready = false;
            // Those behind a message that has got through at last were refused long ago.
            delay = link.retries.as_mut().map_or(Duration::ZERO, Backoff::next);
            link.retries.get_or_insert_default();
        }
        let (message, client) = (self.sendable(0, link.abilities), link.client.clone());
        link.receipts.push_front(Box::pin(async move {
            let Some(message) = message else { return Ok(()) };
            sleep(delay).await;
            client.publish(message).await
        }));
    }
}
