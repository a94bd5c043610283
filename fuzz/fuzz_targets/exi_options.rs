//! See `src/targets/exi_options.rs`.

#![no_main]

use ldpack_fuzz::targets::exi_options::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
