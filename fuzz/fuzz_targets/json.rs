//! See `src/targets/json.rs`.

#![no_main]

use ldpack_fuzz::targets::json::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
