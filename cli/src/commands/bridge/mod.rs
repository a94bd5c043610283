//! `bridge`: runs one until a signal ends it.

mod access;
mod console;
mod sample_file;
mod setup;
mod signals;

use std::convert::Infallible;
use std::future::pending;

use ldpack_bridge::{Bridge, Handle};
use tokio::net::TcpListener;

use crate::args::bridge::BridgeCommand;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use console::Console;
use sample_file::SampleFile;
use signals::{Signal, Signals};

pub(super) fn run(command: &BridgeCommand, setting: &Setting) -> Result {
    let bridge = setup::bridge(command, setting)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let outcome = runtime.block_on(supervise(bridge, command, setting));
    // A name look-up may still hang.
    runtime.shutdown_background();
    outcome
}

async fn supervise(bridge: Bridge, command: &BridgeCommand, setting: &Setting) -> Result {
    let (args, handle, signals) = (command.args(), bridge.handle(), Signals::listen()?);
    let sample = SampleFile::new(args.sample.as_deref(), &handle)?;
    let console = Console::start(&args.watching);
    let listener = listen(args.watching.metrics.as_deref()).await?;
    let metrics = async {
        match listener {
            Some(listener) => handle.serve_metrics(listener).await,
            None => pending::<Infallible>().await,
        }
    };
    let outcome = tokio::select! {
        ended = bridge.run() => ended,
        () = obey(signals, &handle, command, setting) => Ok(()),
        never = metrics => match never {},
        never = console.show_status(&handle) => match never {},
        never = sample.keep_fresh() => match never {},
    };
    console.clear();
    let saved = sample.save().await;
    outcome?;
    console.sum_up(&handle);
    saved
}

async fn listen(address: Option<&str>) -> Result<Option<TcpListener>> {
    let Some(address) = address else { return Ok(None) };
    let listener = TcpListener::bind(address).await.map_err(|error| {
        Failure::Data(format!(
            "cannot listen at {address}: {error}; give --metrics a free HOST:PORT"
        ))
    })?;
    tracing::info!(address = %listener.local_addr()?, "serving /metrics and /health");
    Ok(Some(listener))
}

/// Ends at the second request to stop.
async fn obey(mut signals: Signals, handle: &Handle, command: &BridgeCommand, setting: &Setting) {
    let mut is_draining = false;
    loop {
        match signals.next().await {
            Signal::Stop if is_draining => return,
            Signal::Stop => {
                tracing::info!("draining");
                handle.stop();
                is_draining = true;
            }
            Signal::Reload => match setup::conversion(command, setting) {
                Ok((conversion, context)) => {
                    handle.switch(conversion);
                    tracing::info!(context = context.map(|id| id.short().to_string()), "reloaded");
                }
                Err(failure) => tracing::error!(
                    reason = failure.to_string(),
                    "cannot reload, and goes on as before"
                ),
            },
        }
    }
}
