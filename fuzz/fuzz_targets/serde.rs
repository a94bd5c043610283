//! See `src/targets/serde.rs`.

#![no_main]

use ldpack_fuzz::targets::serde::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
