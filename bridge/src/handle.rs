//! What a running bridge shares with its owner.

use std::convert::Infallible;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::net::TcpListener;
use tokio::sync::watch;

use crate::sample::Sample;
use crate::{Conversion, Counters, metrics};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    #[default]
    Running,
    /// It takes no more messages, and settles those that it has.
    Draining,
    Drained,
}

#[derive(Debug, Default)]
pub(crate) struct State {
    pub(crate) counters: Counters,
    pub(crate) sample: Sample,
    pub(crate) next_conversion: Option<Conversion>,
}

/// Watches and steers a bridge from any task or thread.
#[derive(Clone, Debug)]
pub struct Handle {
    state: Arc<Mutex<State>>,
    phase: watch::Sender<Phase>,
}

impl Handle {
    pub(crate) fn new() -> Self {
        Self { state: Arc::default(), phase: watch::Sender::default() }
    }

    /// Has the bridge settle what it holds, and then end.
    pub fn stop(&self) {
        self.enter(Phase::Draining);
    }

    /// Converts in this way from the next message on, as with a new context.
    pub fn switch(&self, conversion: Conversion) {
        self.state().next_conversion = Some(conversion);
    }

    /// The counts so far.
    pub fn counters(&self) -> Counters {
        self.state().counters
    }

    /// The [sample](crate::Bridge::sample) so far, as NDJSON, with each topic's documents together.
    pub fn sample(&self) -> String {
        self.state().sample.to_ndjson()
    }

    /// Answers `GET /metrics` for Prometheus and `GET /health`, for as long as it is polled.
    pub async fn serve_metrics(&self, listener: TcpListener) -> Infallible {
        metrics::serve(listener, self).await
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn enter(&self, phase: Phase) {
        self.phase.send_modify(|current| *current = phase.max(*current));
    }

    pub(crate) async fn reach(&self, phase: Phase) {
        // This fails only once all senders are gone, and we hold one.
        _ = self.phase.subscribe().wait_for(|current| *current >= phase).await;
    }
}
