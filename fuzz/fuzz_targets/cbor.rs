//! See `src/targets/cbor.rs`.

#![no_main]

use ldpack_fuzz::targets::cbor::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
