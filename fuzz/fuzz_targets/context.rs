//! See `src/targets/context.rs`.

#![no_main]

use ldpack_fuzz::targets::context::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
