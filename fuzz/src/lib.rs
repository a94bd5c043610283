//! The properties that fuzzing holds ldpack to. `docs/fuzzing.md` says how to run them.

#![allow(clippy::unwrap_used, reason = "a check fails by panicking")]

mod decoder;
#[path = "../../linked-data/tests/all/graphs.rs"]
mod graphs;
#[path = "../../ldpack/tests/all/support/plain_dense/mod.rs"]
mod plain_dense;
mod samples;
mod settings;
pub mod targets;
mod tokens;

use std::path::Path;
use std::{env, fs};

use settings::Settings;

/// One fuzzer's property, and the inputs that it starts from.
#[derive(Debug)]
pub struct Target {
    /// As its binary and its folder of regressions are called.
    pub name: &'static str,
    property: fn(Settings, &[u8]),
    seeds: fn() -> Vec<(Settings, Vec<u8>)>,
}

impl Target {
    /// Panics if the property does not hold. The first bytes of an input choose its settings.
    pub fn check(&self, input: &[u8]) {
        if let Some((&settings, data)) = input.split_first_chunk() {
            (self.property)(Settings::from(settings), data);
        }
    }

    /// Inputs made from the documents in `corpus/`.
    pub fn seeds(&self) -> Vec<Vec<u8>> {
        let join =
            |(settings, data): (Settings, Vec<u8>)| [&settings.to_bytes()[..], &data].concat();
        (self.seeds)().into_iter().map(join).collect()
    }

    /// Writes the seeds into the folder that `LDPACK_FUZZ_SEEDS` names, if it is set.
    pub fn start(&self) {
        samples::warm_up();
        if let Some(folder) = env::var_os("LDPACK_FUZZ_SEEDS") {
            for (number, seed) in self.seeds().into_iter().enumerate() {
                fs::write(Path::new(&folder).join(format!("seed-{number}")), seed).unwrap();
            }
        }
    }
}
