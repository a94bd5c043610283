//! Envelopes, checksums, and telling the formats apart.

use ldpack::{Decoder, Format};

use crate::samples::{BINARY_FORMATS, DOCUMENTS, FORMATS, encode};
use crate::{Settings, Target, decoder};

/// This fuzzer.
pub const TARGET: Target = Target { name: "envelope", property, seeds };

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let seed = |(number, json): (usize, &String)| {
        let settings = Settings::new(number as u8 % 16, number);
        (settings, encode(settings.writing(settings.choose(&FORMATS)), json))
    };
    DOCUMENTS[..5]
        .iter()
        .cycle()
        .take(5 * 17)
        .enumerate()
        .map(|(number, json)| seed((number + number / 16, json)))
        .collect()
}

fn property(settings: Settings, input: &[u8]) {
    let mut options = settings.reading_any().sequence(settings.has(Settings::SEQUENCE));
    if settings.choice >= 128 {
        options = options.format(settings.choose(Format::ALL)).bare(settings.has(Settings::BARE));
    }
    let Some(Ok(json)) = decoder::check(&options, settings, input).into_iter().next() else {
        return;
    };

    let writing = settings.writing(settings.choose(&BINARY_FORMATS)).checksum(true);
    let Some(mut message) = decoder::round_trip(&json, writing) else { return };
    let place = usize::from(settings.choice) % message.len();
    message[place] ^= settings.chunk_len() as u8 | 1;
    let damaged = Decoder::new(settings.reading_any().checksum(true))
        .unwrap()
        .decode(message)
        .map(String::from);
    assert!(damaged.is_err(), "a checksum lets damage through: {damaged:?}");
}
