//! The `stream` container. Half of the inputs get their CRCs repaired, to reach what lies behind.

use ldpack::io::MessageReader;
use ldpack::{Container, Format, Limits, PackOptions};

use super::containers::pack;
use crate::samples::{DOCUMENTS, FORMATS};
use crate::{Settings, Target, decoder};

/// This fuzzer.
pub const TARGET: Target = Target { name: "stream", property, seeds };

const REPAIRS: u8 = Settings::BARE;

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let plain = PackOptions::new(Container::Stream);
    let mut seeds = Vec::new();
    for packing in
        [plain, plain.zstd(1), plain.embed_context(true), plain.zstd(1).embed_context(true)]
    {
        for format in FORMATS {
            let settings = Settings::new(
                REPAIRS | Settings::SMALL_CONTEXT | Settings::CONTEXT | Settings::SEQUENCE,
                0,
            );
            seeds.push((settings, pack(&DOCUMENTS[1..3], settings.writing(format), packing)));
        }
    }
    // A message in three parts, and a block whose content zstd has stored as it is.
    let header = b"\xBE\x00\x04\x1CLD\x01....";
    for frames in [
        &b"\x82\x00\x01\x82....\x80\x00\x01\x01....\x81\x00\x01\x02...."[..],
        b"\x87\x00\x0F\x28\xB5\x2F\xFD\x20\x06\x31\x00\x00\x02\x81\x01\x02\x81\x02....",
    ] {
        seeds.push((Settings::new(REPAIRS, 0), [header, frames].concat()));
    }
    seeds
}

fn property(settings: Settings, input: &[u8]) {
    let input = if settings.has(REPAIRS) { repaired(input) } else { input.to_vec() };
    let outcome =
        decoder::check_container(&settings.reading_any(), settings, Container::Stream, &input);
    let documents = Vec::from_iter(outcome.into_iter().flatten());

    let plain = PackOptions::new(Container::Stream);
    let packing = if settings.has(Settings::CONTEXT) { plain } else { plain.zstd(1) };
    let mut stream = pack(&documents, settings.writing(Format::Dense), packing);
    let read = |stream: &[u8]| {
        let options = settings.reading_any().limits(Limits::NONE);
        Vec::from_iter(
            MessageReader::new(stream, options, Container::Stream).unwrap().map(Result::ok),
        )
    };
    assert!(read(&stream).into_iter().eq(documents.iter().cloned().map(Some)));

    let place = usize::from(settings.choice) * stream.len() / 256;
    stream[place] ^= settings.chunk_len() as u8 | 1;
    let (salvaged, mut sent) = (read(&stream), documents.iter());
    assert!(salvaged.contains(&None), "damage goes unreported");
    assert!(
        salvaged.iter().flatten().all(|json| sent.any(|sent| sent == json)),
        "a wrong message is delivered"
    );
}

fn repaired(input: &[u8]) -> Vec<u8> {
    let (mut stream, mut start, mut prefix) = (input.to_vec(), 0, &[][..]);
    while let Some(&[first, second, third]) = input[start..].first_chunk() {
        let (head_len, length) = match first {
            ..0x80 => (1, [0, first]),
            0xC0.. => (2, [first & 0x3F, second]),
            _ => (3, [second, third]),
        };
        let end = start + head_len + usize::from(u16::from_be_bytes(length));
        let Some(crc) = stream.get_mut(end..end + 4) else { break };
        let covered = if head_len < 3 || matches!(first, 0x82 | 0x83) { prefix } else { &[] };
        crc.copy_from_slice(
            &crc32fast::hash(&[covered, &input[start..end]].concat()).to_le_bytes(),
        );
        match first {
            0xBC => prefix = &input[start + head_len..end],
            0xBD | 0xBE => prefix = &[],
            _ => {}
        }
        start = end + 4;
    }
    stream
}
