//! See `src/targets/stream.rs`.

#![no_main]

use ldpack_fuzz::targets::stream::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
