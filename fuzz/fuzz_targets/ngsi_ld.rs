//! See `src/targets/ngsi_ld.rs`.

#![no_main]

use ldpack_fuzz::targets::ngsi_ld::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
