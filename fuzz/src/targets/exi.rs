//! The EXI4JSON parser, under stated and agreed options, and the expansion of terms.

use std::num::NonZeroU32;

use ldpack::{ExiAlignment, ExiOptions, Format};

use crate::samples::{DOCUMENTS, bare_messages, encode};
use crate::{Settings, Target, decoder};

/// This fuzzer.
pub const TARGET: Target = Target { name: "exi", property, seeds };

/// The lowest bits of the choice are left to pick a format to transcode to.
const FIRST_OPTION_BIT: u8 = 3;

fn agreed(settings: Settings) -> ExiOptions {
    let choice = settings.choice >> FIRST_OPTION_BIT;
    let mut exi = ExiOptions::default();
    exi.alignment = ExiAlignment::ALL[usize::from(choice) % ExiAlignment::ALL.len()];
    exi.block_size = NonZeroU32::new(3).filter(|_| choice & 4 != 0).unwrap_or(exi.block_size);
    exi.value_max_length = (choice & 8 != 0).then_some(5);
    exi.value_partition_capacity = (choice & 16 != 0).then_some(3);
    exi
}

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let mut seeds = bare_messages(Format::Exi);
    let large_channel = format!(r#"["a",{}"a",1]"#, "true,".repeat(101));
    for (choice, json) in (0..=255).step_by(1 << FIRST_OPTION_BIT).zip(DOCUMENTS.iter().cycle()) {
        let settings = Settings::new(0, choice);
        for (json, in_header) in [(json, false), (json, true), (&large_channel, false)] {
            let mut exi = agreed(settings);
            exi.header_options = Some(in_header);
            (exi.cookie, exi.schema_id) = (choice % 3 == 0, in_header && choice % 5 == 0);
            seeds.push((settings, encode(settings.writing(Format::Exi).exi(exi), json)));
        }
    }
    seeds
}

fn property(settings: Settings, input: &[u8]) {
    let reading = settings.reading(Format::Exi).exi(agreed(settings));
    decoder::check_format_with(Format::Exi, reading, settings, input);
}
