//! See `src/targets/exi.rs`.

#![no_main]

use ldpack_fuzz::targets::exi::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
