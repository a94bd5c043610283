//! The EXI4JSON parser and the expansion of terms.

use ldpack::Format;

use crate::samples::bare_messages;
use crate::{Settings, Target, decoder};

/// This fuzzer.
pub const TARGET: Target = Target { name: "exi", property, seeds };

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let mut seeds = bare_messages(Format::Exi);
    let with_cookie = [b"$EXI", &seeds[0].1[..]].concat();
    seeds.push((Settings::default(), with_cookie));
    seeds
}

fn property(settings: Settings, input: &[u8]) {
    decoder::check_format(Format::Exi, settings, input);
}
