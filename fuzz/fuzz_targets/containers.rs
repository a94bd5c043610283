//! See `src/targets/containers.rs`.

#![no_main]

use ldpack_fuzz::targets::containers::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
