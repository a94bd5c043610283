//! See `src/targets/split.rs`.

#![no_main]

use ldpack_fuzz::targets::split::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
