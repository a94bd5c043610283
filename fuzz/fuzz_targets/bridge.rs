//! See `src/targets/bridge.rs`.

#![no_main]

use ldpack_fuzz::targets::bridge::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
