//! The log on standard error, and below it a status line if that is a terminal.

use std::convert::Infallible;
use std::future::pending;
use std::io::{self, Write};
use std::time::Duration;

use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use ldpack_bridge::{Cause, Counters, Handle};

use crate::args::bridge::{LogFormat, Watching};
use crate::terminal::{counted, grouped};

#[derive(Clone)]
pub(super) struct Console(ProgressBar);

impl Console {
    pub(super) fn start(watching: &Watching) -> Self {
        let style =
            ProgressStyle::with_template("{wide_msg}").unwrap_or(ProgressStyle::default_spinner());
        let console = Self(ProgressBar::no_length().with_style(style));
        let writer = console.clone();
        let log = tracing_subscriber::fmt()
            .with_writer(move || writer.clone())
            .with_max_level(watching.log_level)
            .with_target(false);
        // It would report a closed standard error there, and panic.
        let log = log.log_internal_errors(false);
        match watching.log_format {
            LogFormat::Text => log.init(),
            LogFormat::Json => log.json().flatten_event(true).init(),
        }
        console
    }

    pub(super) async fn show_status(&self, handle: &Handle) -> Infallible {
        let mut before = 0;
        while !self.0.is_hidden() {
            let counters = handle.counters();
            self.0.set_message(status(&counters, counters.received - before));
            before = counters.received;
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        pending().await
    }

    pub(super) fn sum_up(&self, handle: &Handle) {
        let counters @ Counters { received, bytes_in, bytes_out, .. } = handle.counters();
        tracing::info!(received, bytes_in, bytes_out, errors = errors(&counters), "stopped");
    }

    /// The log keeps its own handle on the line, so dropping ours would not clear it.
    pub(super) fn clear(&self) {
        self.0.finish_and_clear();
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.suspend(|| io::stderr().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn errors(counters: &Counters) -> u64 {
    Cause::ALL.iter().map(|&cause| counters.errors(cause)).sum()
}

fn status(counters: &Counters, per_second: u64) -> String {
    format!(
        "{}: {}, {}/s, {} in, {} out ({:.1}%), {}",
        if counters.is_healthy() { "up" } else { "waiting" },
        counted(counters.received, "message"),
        grouped(per_second),
        HumanBytes(counters.bytes_in),
        HumanBytes(counters.bytes_out),
        100.0 * counters.bytes_out as f64 / counters.bytes_in.max(1) as f64,
        counted(errors(counters), "error"),
    )
}
