use std::ops::Range;

use ldpack::io::{MessageReader, MessageWriter};
use ldpack::{Container, Format, Limits, PackOptions, ReadOptions, WriteOptions};

use crate::containers::{assert_start_with, pack, unpack};
use crate::support::*;

const HEADER: &str = "be0004 1c4c4401";

fn plain() -> PackOptions {
    Container::Stream.into()
}

fn readings(count: usize) -> Vec<String> {
    (0..count)
        .map(|n| format!(r#"{{"title":"{}","level":{n}}}"#, "ab".repeat(n * n % 90)))
        .collect()
}

fn against_context(format: Format) -> (WriteOptions, ReadOptions) {
    (
        WriteOptions::new(format).context(CONTEXT.clone()),
        ReadOptions::new().context(CONTEXT.clone()),
    )
}

/// A frame with its CRC, which starts with `prefix`.
fn sealed(prefix: &[u8], frame: &[u8]) -> Vec<u8> {
    [frame, &crc32fast::hash(&[prefix, frame].concat()).to_le_bytes()].concat()
}

fn stream_of(frames: &[&[u8]]) -> Vec<u8> {
    let end = [&[0xBD, 0, 4], &(frames.len() as u32).to_be_bytes()[..]].concat();
    let header = bytes(HEADER);
    [&[&header[..]], frames, &[&end[..]]]
        .concat()
        .iter()
        .flat_map(|frame| sealed(&[], frame))
        .collect()
}

/// What a reader delivers, and its errors.
fn salvage(stream: &[u8], options: &ReadOptions) -> (Vec<String>, Vec<String>) {
    let (mut delivered, mut errors) = (Vec::new(), Vec::new());
    for message in MessageReader::new(stream, options.clone(), Container::Auto).unwrap() {
        match message {
            Ok(json) => delivered.push(json),
            Err(error) => errors.push(error.to_string()),
        }
    }
    (delivered, errors)
}

/// A stream that is flushed after every few messages, with the bytes that each group took.
struct Grouped {
    stream: Vec<u8>,
    groups: Vec<(Range<usize>, Range<usize>)>,
    documents: Vec<String>,
    reading: ReadOptions,
}

impl Grouped {
    fn all() -> Vec<Self> {
        let cbor = (WriteOptions::new(Format::Cbor), ReadOptions::new());
        let dense = against_context(Format::Dense);
        vec![
            Self::new(cbor.clone(), plain(), 1),
            Self::new(dense.clone(), plain(), 1),
            Self::new(cbor, plain().zstd(3), 10),
            Self::new(dense, plain().zstd(3), 50),
        ]
    }

    fn new(
        (writing, reading): (WriteOptions, ReadOptions),
        packing: PackOptions,
        group: usize,
    ) -> Self {
        let documents = readings(50);
        let written = |count: usize, ends: bool| {
            let mut stream = Vec::new();
            let mut writer = MessageWriter::new(&mut stream, writing.clone(), packing).unwrap();
            for group in documents[..count].chunks(group) {
                group.iter().for_each(|json| writer.write(json).unwrap());
                writer.flush().unwrap();
            }
            if ends {
                _ = writer.finish().unwrap();
            } else {
                drop(writer);
            }
            stream
        };
        let spans = |first: usize| {
            (written(first, false).len()..written(first + group, false).len(), first..first + group)
        };
        let (stream, groups) = (written(50, true), (0..50).step_by(group).map(spans).collect());
        Self { stream, groups, documents, reading }
    }
}

#[test]
fn the_layout_is_as_documented() {
    let long = format!("\"{}\"", "x".repeat(198));
    let long_frame = [bytes("c0c8 78c6"), vec![b'x'; 198]].concat();
    let expected = stream_of(&[&bytes("02 8101"), &long_frame]);
    assert_eq!(pack(&["[1]", &long], WriteOptions::new(Format::Cbor), plain()), expected);

    let dense = to(Format::Dense, "[1]").unwrap();
    let message = sealed(&[0xBC], &[&[dense.len() as u8 - 1], &dense[1..]].concat());
    let [header, prefix, end] =
        [HEADER, "bc0001 bc", "bd0004 00000003"].map(|hex| sealed(&[], &bytes(hex)));
    assert_eq!(
        pack(&["[1]"], WriteOptions::new(Format::Dense), plain()),
        [header, prefix.clone(), prefix, message, end].concat()
    );
}

#[test]
fn a_message_under_16_kib_costs_at_most_six_bytes() {
    for len in [2, 127, 128, 16_383] {
        let json = format!("\"{}\"", "x".repeat(len - 2));
        let size = |count: usize| {
            pack(&vec![&json; count], WriteOptions::new(Format::Json), plain()).len()
        };
        assert_eq!(size(2) - size(1) - len, if len < 128 { 5 } else { 6 });
    }
}

#[test]
fn a_cut_at_any_byte_delivers_the_whole_messages_and_counts_them() {
    for Grouped { stream, groups, documents, reading } in Grouped::all() {
        for len in 1..stream.len() {
            let whole = groups
                .iter()
                .rfind(|(bytes, _)| bytes.end <= len)
                .map_or(0, |(_, messages)| messages.end);
            let (delivered, errors) = salvage(&stream[..len], &reading);
            assert_eq!(delivered, documents[..whole]);
            let count = format!("cut short at byte {len}, after {whole} whole message");
            assert!(errors.len() == 1 && errors[0].contains(&count), "{errors:?}");
        }
    }
}

#[test]
fn any_flipped_bit_is_reported_and_costs_its_frame_or_block_alone() {
    for Grouped { stream, groups, documents, reading } in Grouped::all() {
        for bit in 0..8 * stream.len() {
            let mut flipped = stream.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            let (delivered, errors) = salvage(&flipped, &reading);
            let mut survivors = documents.clone();
            match groups.iter().find(|(bytes, _)| bytes.contains(&(bit / 8))) {
                // With the first byte, the reader cannot tell that it has a stream.
                _ if bit < 8 => survivors.clear(),
                Some((_, messages)) if delivered != documents => {
                    drop(survivors.drain(messages.clone()))
                }
                _ => {}
            }
            assert!(delivered == survivors && !errors.is_empty(), "bit {bit}: {errors:?}");
        }
    }
}

#[test]
fn a_lost_or_repeated_frame_shows_at_the_end_mark() {
    let Grouped { stream, groups, reading, .. } = Grouped::all().remove(0);
    let Range { start, end } = groups[7].0;
    for spliced in
        [[&stream[..start], &stream[end..]].concat(), [&stream[..end], &stream[start..]].concat()]
    {
        assert!(salvage(&spliced, &reading).1[0].contains("lost or repeated"));
    }
}

#[test]
fn garbage_between_frames_is_one_error_in_any_chunks() {
    let Grouped { mut stream, groups, mut documents, reading } = Grouped::all().remove(1);
    stream.splice(groups[20].0.start..groups[20].0.start, noise(5).take(40_000));
    documents.insert(20, "!message 21: the frame at byte".into());
    assert_start_with(
        &unpack(&stream, &reading, Container::Auto),
        &Vec::from_iter(documents.iter().map(String::as_str)),
    );
}

#[test]
fn a_stream_that_has_lost_its_start_is_joined_at_the_next_prefix() {
    let documents = readings(600);
    let stream = pack(&documents, WriteOptions::new(Format::Dense), plain());
    let received = unpack(&stream[100..], &ReadOptions::new(), Container::Stream);
    assert!(received[0].starts_with('!') && received.ends_with(&documents[256..]));
}

#[test]
fn streams_joined_end_to_end_read_as_one_even_after_a_cut() {
    let (writing, reading) = against_context(Format::Exi);
    let first = pack(&["[1]", "[2]"], writing, plain());
    let second = pack(&["[3]"], WriteOptions::new(Format::Dense), plain().zstd(1));
    let empty = pack::<&str>(&[], WriteOptions::new(Format::Cbor), plain());
    let read = |parts: &[&[u8]]| unpack(&parts.concat(), &reading, Container::Auto);
    assert_eq!(read(&[&first, &empty, &second, &first]), ["[1]", "[2]", "[3]", "[1]", "[2]"]);
    assert_start_with(
        &read(&[&first[..first.len() - 11], &second]),
        &["[1]", "[2]", "!message 3: the stream is cut short", "[3]"],
    );
    assert_start_with(&read(&[&second, b"\n"]), &["[3]", "!message 2"]);
}

#[test]
fn a_large_message_spans_frames_and_damage_costs_it_alone() {
    let large = format!("[\"{}\"]", hex::encode(Vec::from_iter(noise(1).take(1_500_000))));
    let documents = ["[1]", &large, "[2]"];
    for packing in [plain(), plain().zstd(1)] {
        let mut writer =
            MessageWriter::new(Vec::new(), WriteOptions::new(Format::Cbor), packing).unwrap();
        let text = documents.join("\n");
        let options = ReadOptions::new().format(Format::Json);
        let mut reader = MessageReader::new(text.as_bytes(), options, Container::None).unwrap();
        while reader.copy_to(&mut writer).unwrap() {}
        let mut stream = writer.finish().unwrap();
        assert!(
            salvage(&stream, &ReadOptions::new()) == (documents.map(String::from).to_vec(), vec![])
        );
        let middle = stream.len() / 2;
        stream[middle] ^= 1;
        let (delivered, errors) = salvage(&stream, &ReadOptions::new());
        assert!(delivered == ["[1]", "[2]"] && errors.len() == 1, "{errors:?}");
    }
}

#[test]
fn embedded_contexts_may_change_and_need_no_registry() {
    let contexts: Vec<_> = (0..6).map(|n| context_of(&[format!(r#"{{"key {n}":0}}"#)])).collect();
    let documents = readings(14);
    for (packing, bare) in [(plain(), false), (plain().zstd(1), false), (plain(), true)] {
        let options =
            |n: usize| WriteOptions::new(Format::Dense).context(contexts[n].clone()).bare(bare);
        let mut writer =
            MessageWriter::new(Vec::new(), options(0), packing.embed_context(true)).unwrap();
        for (json, n) in documents.iter().zip([0, 1, 0, 0, 2, 3, 1, 4, 5, 0, 1, 5, 5, 2]) {
            writer.set_options(options(n)).unwrap();
            writer.write(json).unwrap();
        }
        let reading = ReadOptions::new().format(Format::Dense).bare(bare);
        assert_eq!(unpack(&writer.finish().unwrap(), &reading, Container::Auto), documents);
    }
}

#[test]
fn auto_writes_a_stream_only_where_nothing_else_serves() {
    let dense = || WriteOptions::new(Format::Dense);
    assert_eq!(pack(&["[1]"], dense(), Container::Auto), to(Format::Dense, "[1]").unwrap());
    assert_eq!(
        pack(&["[1]", "[2]"], dense(), Container::Auto),
        pack(&["[1]", "[2]"], dense(), plain())
    );
    let zstd = PackOptions::new(Container::Auto).zstd(3);
    assert_eq!(pack(&["[1]"], dense(), zstd), pack(&["[1]"], dense(), plain().zstd(3)));
    assert_fails(
        MessageWriter::new(Vec::new(), dense(), PackOptions::new(Container::Hex).zstd(3)),
        "--container stream",
    );
}

#[test]
fn a_bare_message_that_starts_like_a_stream_is_none() {
    let context = context_of(&["0"]);
    let mut dense = Dense::new(&context);
    let reading = ReadOptions::new().format(Format::Dense).context(context).bare(true);
    let lookalike = (0..20_000)
        .map(|seed| Vec::from_iter([0xBE].into_iter().chain(noise(seed).take(seed as usize % 4))));
    let bodies: Vec<_> =
        lookalike.filter(|body| dense.decoder.decode(body).is_ok()).take(3).collect();
    assert!(!bodies.is_empty());

    for body in bodies {
        assert_eq!(unpack(&body, &reading, Container::Auto), [dense.decode(&body).unwrap()]);
    }
}

#[test]
fn what_declares_too_much_is_refused_by_its_first_bytes() {
    let mut limits = Limits::default();
    (limits.max_size, limits.max_context) = (100, 20_000);
    let reading = ReadOptions::new().limits(limits);
    let first_error = |stream: &[u8]| salvage(stream, &reading).1.remove(0);
    assert!(
        first_error(&[sealed(&[], &bytes(HEADER)), bytes("ffff")].concat()).contains("--max-size")
    );
    // First parts of blocks: with a window of 2 MiB, and with 4 GiB of content.
    for frame in ["860006 28b52ffd 00 58", "860009 28b52ffd a0 ffffffff"] {
        assert!(first_error(&stream_of(&[&bytes(frame)])).contains("limit of 1 MiB"));
    }
    let embedding = pack(&["[]"], against_context(Format::Cbor).0, plain().embed_context(true));
    assert!(first_error(&embedding).contains("--max-context"));

    let long = format!("\"{}\"", "x".repeat(20_000));
    let stream = pack(&[&long[..], "[1]"], WriteOptions::new(Format::Cbor), plain());
    assert_start_with(
        &unpack(&stream, &reading, Container::Auto),
        &["!message 1: its length", "[1]"],
    );
}

#[test]
fn a_block_that_expands_beyond_what_it_declares_stops_at_the_limit() {
    // No content size, and then runs of 128 KiB.
    let block = [bytes("28b52ffd 00 50"), bytes("02001000").repeat(4000)].concat();
    let frame = [&[0x87][..], &(block.len() as u16).to_be_bytes(), &block].concat();
    assert!(salvage(&stream_of(&[&frame]), &ReadOptions::new()).1[0].contains("limit of 1 MiB"));
}

#[test]
fn a_later_version_asks_for_an_upgrade_and_is_never_guessed_at() {
    let later = [sealed(&[], &bytes("be0004 1c4c4402")), sealed(&[], &bytes("02 8101"))].concat();
    for stream in [later, stream_of(&[&bytes("900000")])] {
        let (delivered, errors) = salvage(&stream, &ReadOptions::new());
        assert!(delivered.is_empty() && errors.len() == 1 && errors[0].contains("upgrade ldpack"));
    }
}
