//! See `src/targets/rdf.rs`.

#![no_main]

use ldpack_fuzz::targets::rdf::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
