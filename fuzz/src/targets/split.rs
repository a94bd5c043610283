//! Any data set, split in any way and merged, is the same graph.

use crate::graphs::check_split;
use crate::{Settings, Target};

/// This fuzzer.
pub const TARGET: Target = Target { name: "split", property, seeds };

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let typed_root_with_a_list = [2, 0, 1, 2, 5, 5, 5, 3, 200, 6, 2, 7, 3, 4, 0, 3, 205, 5];
    (0..12).map(|way| (Settings::new(way, 200), typed_root_with_a_list.into())).collect()
}

fn property(settings: Settings, input: &[u8]) {
    check_split(settings.to_bytes(), input);
}
