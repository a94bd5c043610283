//! See `src/targets/dense.rs`.

#![no_main]

use ldpack_fuzz::targets::dense::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
