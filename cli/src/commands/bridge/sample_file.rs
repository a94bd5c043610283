//! Keeps the file of `--sample` up to date.

use std::convert::Infallible;
use std::future::pending;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use ldpack_bridge::Handle;

use crate::failure::Result;
use crate::output::Output;

/// The pauses between writes double up to this, so that a first sample is soon there and flash
/// memory is spared.
const LONGEST_PAUSE: Duration = Duration::from_secs(300);

pub(super) struct SampleFile<'a> {
    path: Option<&'a Path>,
    handle: &'a Handle,
}

impl<'a> SampleFile<'a> {
    /// Fails now if the file could not be written later.
    pub(super) fn new(path: Option<&'a Path>, handle: &'a Handle) -> Result<Self> {
        path.map(|path| Output::open(Some(path))).transpose()?;
        Ok(Self { path, handle })
    }

    pub(super) async fn keep_fresh(&self) -> Infallible {
        let (mut pause, mut seen) = (Duration::from_secs(1), 0);
        while self.path.is_some() {
            tokio::time::sleep(pause).await;
            let bytes = self.handle.counters().bytes_in;
            if std::mem::replace(&mut seen, bytes) != bytes {
                pause = LONGEST_PAUSE.min(2 * pause);
                if let Err(failure) = self.save().await {
                    tracing::error!(reason = failure.to_string(), "the sample is not saved");
                }
            }
        }
        pending().await
    }

    /// An empty sample leaves an earlier file alone.
    pub(super) async fn save(&self) -> Result {
        let sample = self.handle.sample();
        let Some(path) = self.path.filter(|_| !sample.is_empty()).map(Path::to_owned) else {
            return Ok(());
        };
        let write = move || {
            let mut output = Output::open(Some(&path))?;
            output.write_all(sample.as_bytes())?;
            output.commit()
        };
        tokio::task::spawn_blocking(write).await.map_err(io::Error::other)?
    }
}
