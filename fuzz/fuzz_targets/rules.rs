//! See `src/targets/rules.rs`.

#![no_main]

use ldpack_fuzz::targets::rules::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
