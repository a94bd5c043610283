//! Measures linked data beside its peers, on the outside data of `docs/contributing.md`.
//!
//!     cargo run --release -p ldpack-benches --features linked-data --bin linked-data -- FOLDER PART...
//!
//! The parts are `sizes`, `speed`, `ngsi-ld`, `rules` and `frames`. The last needs Node.js, with npm's jsonld where
//! `NODE_PATH` finds it.

mod frames;
mod ngsi_ld;
mod rules;
mod sizes;
mod speed;

use std::path::Path;
use std::time::{Duration, Instant};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: linked-data FOLDER sizes|speed|frames|ngsi-ld|rules...";
const ROUNDS: usize = 7;

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let (folder, parts) =
        arguments.split_first().filter(|(_, parts)| !parts.is_empty()).ok_or(USAGE)?;
    parts.iter().try_for_each(|part| match part.as_str() {
        "sizes" => sizes::print(Path::new(folder)),
        "speed" => speed::print(Path::new(folder)),
        "frames" => frames::print(Path::new(folder)),
        "ngsi-ld" => ngsi_ld::print(Path::new(folder)),
        "rules" => rules::print(),
        _ => Err(USAGE.into()),
    })
}

fn median<T: PartialOrd + Copy>(mut values: Vec<T>) -> T {
    values.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    values[values.len() / 2]
}

/// Prints a row of the median times of ldpack and a peer, which take turns, and their ratio.
fn race(
    name: &str,
    mut ours: impl FnMut() -> Result<()>,
    mut peer: impl FnMut() -> Result<()>,
) -> Result<()> {
    let time = |work: &mut dyn FnMut() -> Result<()>| -> Result<Duration> {
        let start = Instant::now();
        work().map(|()| start.elapsed())
    };
    let turns = (0..ROUNDS).map(|_| Ok((time(&mut ours)?, time(&mut peer)?)));
    let (ours, peer) = turns.collect::<Result<(Vec<_>, Vec<_>)>>()?;
    let [ours, peer] = [ours, peer].map(|times| 1000.0 * median(times).as_secs_f64());
    println!("| {name} | {ours:.1} | {peer:.1} | {:.2} |", peer / ours);
    Ok(())
}
