//! The connection that subscribes. Its session outlives it, and holds what is not acknowledged.

use std::future::pending;
use std::sync::Arc;

use ldpack::Error;
use tokio::sync::mpsc::UnboundedSender;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::sleep;

use crate::Handle;
use crate::handle::Phase;
use crate::mqtt::{Client, Endpoint, Event, Events, Fault, Message};
use crate::reconnect::Attempts;

/// The bytes that the messages in flight may have as they came, and again as they go out.
pub(crate) const MAX_HELD_BYTES: u32 = 64 << 20;

/// A message that is not yet settled.
pub(crate) struct Delivery {
    pub(crate) message: Message,
    client: Arc<dyn Client>,
    _room: OwnedSemaphorePermit,
}

impl Delivery {
    pub(crate) fn acknowledge(self) {
        self.client.acknowledge(&self.message);
    }
}

pub(crate) struct Inlet<'a> {
    endpoint: &'a Endpoint,
    filters: Vec<String>,
    handle: &'a Handle,
    deliveries: UnboundedSender<Delivery>,
    /// Counts bytes. Each message takes a least share, which bounds their number too.
    room: Arc<Semaphore>,
    least_share: u32,
    has_subscribed: bool,
    attempts: Attempts<'a>,
}

impl<'a> Inlet<'a> {
    pub(crate) fn new(
        endpoint: &'a Endpoint,
        filters: Vec<String>,
        max_in_flight: u16,
        deliveries: UnboundedSender<Delivery>,
        handle: &'a Handle,
    ) -> Self {
        Self {
            endpoint,
            filters,
            handle,
            deliveries,
            room: Arc::new(Semaphore::new(MAX_HELD_BYTES as usize)),
            least_share: MAX_HELD_BYTES / u32::from(max_in_flight),
            has_subscribed: false,
            attempts: Attempts::new("source", endpoint, handle),
        }
    }

    pub(crate) async fn run(mut self) -> Result<(), Error> {
        while let Err(fault) = self.connection().await {
            self.handle.state().counters.source_is_ready = false;
            let delay = self.attempts.failed(fault)?;
            tokio::select! {
                () = sleep(delay) => {}
                () = self.handle.reach(Phase::Draining) => break,
            }
        }
        Ok(())
    }

    async fn connection(&mut self) -> Result<(), Fault> {
        let (client, mut events) = self.endpoint.open()?;
        let handle = self.handle;
        let leave = async {
            handle.reach(Phase::Drained).await;
            if !handle.counters().source_is_ready {
                return Ok(());
            }
            // This follows the last acknowledgements, and `receive` ends once it is out.
            client.disconnect();
            pending().await
        };
        tokio::select! {
            ended = self.receive(&client, &mut *events) => ended,
            ended = leave => ended,
        }
    }

    async fn receive(
        &mut self,
        client: &Arc<dyn Client>,
        events: &mut dyn Events,
    ) -> Result<(), Fault> {
        loop {
            match events.next().await? {
                Event::Connected { is_resumed, .. } => self.connected(&**client, is_resumed),
                Event::Subscribed(None) => {
                    tracing::info!(filters = ?self.filters, "subscribed");
                    (self.has_subscribed, self.handle.state().counters.source_is_ready) =
                        (true, true);
                }
                Event::Subscribed(Some(index)) => {
                    let filter = self.filters.get(index).map_or("", String::as_str);
                    let cause = format!("the broker refuses the subscription to {filter:?}");
                    return Err(Fault::Refused(cause, "check this user's rights"));
                }
                Event::Message(message) => self.hand_over(message, client.clone()).await,
                Event::Closed => return Ok(()),
                Event::Other => {}
            }
        }
    }

    /// Under 3.1.1, each subscription would bring all retained messages again.
    fn connected(&mut self, client: &dyn Client, is_resumed: bool) {
        self.attempts.connected();
        if self.has_subscribed && !is_resumed {
            tracing::warn!("the broker has lost the session, with the messages that it held");
        }
        self.has_subscribed &= is_resumed;
        self.handle.state().counters.source_is_ready = self.has_subscribed;
        if !self.has_subscribed {
            client.subscribe(&self.filters);
        }
    }

    /// While this waits for room nothing is read, so the backlog stays with the broker.
    async fn hand_over(&mut self, message: Message, client: Arc<dyn Client>) {
        let share = message.size().clamp(self.least_share as usize, MAX_HELD_BYTES as usize) as u32;
        let Ok(room) = self.room.clone().acquire_many_owned(share).await else { return };
        // A bridge that drains takes no more, and the broker keeps them for its return.
        if self.deliveries.send(Delivery { message, client, _room: room }).is_ok() {
            self.handle.state().counters.received += 1;
        }
    }
}
