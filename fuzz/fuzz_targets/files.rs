//! See `src/targets/files.rs`.

#![no_main]

use ldpack_fuzz::targets::files::TARGET;

libfuzzer_sys::fuzz_target!(init: TARGET.start(), |input: &[u8]| TARGET.check(input));
