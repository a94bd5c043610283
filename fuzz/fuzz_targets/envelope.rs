//! See `src/targets/envelope.rs`.

#![no_main]

use ldpack_fuzz::targets::envelope::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
