//! See `src/targets/round_trip.rs`.

#![no_main]

use ldpack_fuzz::targets::round_trip::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
