//! See `src/targets/matching.rs`.

#![no_main]

use ldpack_fuzz::targets::matching::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
