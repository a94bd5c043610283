//! The context loader: whatever loads is safe to encode and to decode with.

use ldpack::{Context, Format, ReadOptions, WriteOptions};

use super::dense::assert_decoders_agree;
use crate::samples::{BINARY_FORMATS, DOCUMENTS, ODDITIES, SMALL_CONTEXT, train};
use crate::{Settings, Target, decoder, plain_dense};

/// This fuzzer.
pub const TARGET: Target = Target { name: "context", property, seeds };

/// An input is a bare message of this length, and then a context's file without its CRC.
const MESSAGE_LEN: usize = 12;

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let contexts = [
        SMALL_CONTEXT.clone(),
        train(&["[]"], 1024),
        train(&ODDITIES, 1024),
        train(&DOCUMENTS, 3000),
    ];
    let seed = |context: Context| {
        let file = context.as_bytes();
        (
            Settings::default(),
            [&b"\xA2\x61A\x61A\x61B\x64A:bc"[..], &file[..file.len() - 4]].concat(),
        )
    };
    contexts.map(seed).into()
}

fn property(settings: Settings, input: &[u8]) {
    let Some((message, file)) = input.split_at_checked(MESSAGE_LEN) else { return };
    let crc = crc32fast::hash(file) ^ u32::from(settings.has(Settings::ROOMY));
    let Ok(context) =
        Context::from_vec_within([file, &crc.to_le_bytes()].concat(), &settings.limits())
    else {
        return;
    };
    assert!(!settings.has(Settings::ROOMY), "a wrong CRC loads");

    let model = plain_dense::Model::of_context(context.as_bytes());
    let body = assert_decoders_agree(&context, &model, 2000, message);
    for format in BINARY_FORMATS {
        let reading = ReadOptions::new().format(format).bare(true).context(context.clone());
        decoder::check(
            &reading.limits(settings.limits()),
            settings,
            if format == Format::Dense { body } else { message },
        );
        decoder::round_trip(
            settings.choose(&ODDITIES),
            WriteOptions::new(format).context(context.clone()),
        );
    }
}
