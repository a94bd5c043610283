//! See `src/targets/expansion.rs`.

#![no_main]

use ldpack_fuzz::targets::expansion::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
