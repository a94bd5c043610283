//! See `src/targets/framing.rs`.

#![no_main]

use ldpack_fuzz::targets::framing::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
