//! Where other codecs have hurt their users, as far as no other file tests it.

use std::io::{self, Write};

use ldpack::io::MessageWriter;
use ldpack::{
    Container, ContextBuilder, Decoder, Encoder, Format, ReadOptions, Registry, WriteOptions,
};

use crate::containers::{pack, unpack};
use crate::support::oracle::values;
use crate::support::*;

fn round_trips(json: &str) -> impl Iterator<Item = String> {
    setups(&CONTEXT)
        .into_iter()
        .map(move |(writing, reading)| decode(reading, encode(writing, json).unwrap()).unwrap())
}

#[test]
fn dates_keep_their_text() {
    let json = r#"["2020-01-31","2020-01-31T10:00:00+00:00","2020-01-31T10:00:00.000Z","2020-01-31T10:00:00.123450Z","1901-12-13T20:45:52Z"]"#;
    round_trips(json).for_each(|back| assert_eq!(back, json));
}

#[test]
fn numbers_are_never_rounded() {
    let json = "[40.707587626256554,0.10000000000000001,-0.0,1.0,1e500,18446744073709551616]";
    round_trips(json).for_each(|back| assert_eq!(values(&back), values(json)));
}

#[test]
fn a_huge_exponent_is_never_spelled_out() {
    assert_eq!(
        from(Format::Cbor, bytes("c4 82 1b7fffffffffffffff 01")).unwrap(),
        "1e9223372036854775807"
    );
    assert_fails(to(Format::Cbor, "1e999999999999999999999"), "exponent");
}

#[test]
fn multi_byte_characters_survive_a_cut_at_every_chunk_and_buffer_boundary() {
    for (writing, reading) in setups(&CONTEXT) {
        assert_chunking_is_invisible(
            &reading,
            &encode(writing.clone(), r#"{"é€😀":"😀€é"}"#).unwrap(),
        );
        // Nine bytes divide no buffer's or frame's length.
        let long = [format!("\"{}\"", "é€😀".repeat(20_000))];
        assert!(
            unpack(&pack(&long, writing, Container::Stream), &reading, Container::Auto) == long
        );
    }
}

#[test]
fn a_context_member_comes_back_where_it_was() {
    let member = r#""@context":["https://www.w3.org/2022/wot/td/v1.1",{"@language":"en"}]"#;
    for json in [
        format!(r#"{{"data":[{{"id":1}}],{member}}}"#),
        format!(r#"[{{{member},"id":1}},{{"id":2,{member}}},{{}}]"#),
    ] {
        round_trips(&json).for_each(|back| assert_eq!(back, json));
    }
}

#[test]
fn another_context_under_the_same_name_gives_an_error_and_never_other_keys() {
    let directory = tempfile::tempdir().unwrap();
    let registry = Registry::new(directory.path());
    registry.add(&context_of(&[r#"{"other":1}"#]), Some("things")).unwrap();
    let message =
        encode(WriteOptions::new(Format::Cbor).context(CONTEXT.clone()), &THINGS[0]).unwrap();
    let options = ReadOptions::new().context(registry.find("things").unwrap().unwrap());
    assert_fails(decode(options.resolver(registry), message), &CONTEXT.id().short().to_string());
}

#[test]
fn distinct_inline_contexts_leave_memory_flat() {
    let documents =
        Vec::from_iter((100_000..120_000).map(|n| format!(r#"{{"@context":{{"p":"urn:{n}"}}}}"#)));
    for (writing, reading) in setups(&CONTEXT) {
        let (mut encoder, mut decoder) =
            (Encoder::new(writing).unwrap(), Decoder::new(reading).unwrap());
        let pass = || {
            documents.iter().for_each(|json| {
                assert_eq!(decoder.decode(encoder.encode(json).unwrap()).unwrap(), json)
            })
        };
        assert!(allocation_counter::measure(pass).bytes_max < 32 * 1024);
    }
}

#[test]
fn a_message_costs_no_more_heap_under_a_larger_context() {
    let heap = |budget: usize| {
        let context = built(ContextBuilder::new().budget(budget).builtin_words(false), &THINGS);
        let message =
            encode(WriteOptions::new(Format::Dense).context(context.clone()), &THINGS[0]).unwrap();
        allocation_counter::measure(|| drop(decode(ReadOptions::new().context(context), message)))
            .bytes_max
    };
    assert!(heap(256 * 1024) <= heap(4096) * 3 / 2);
}

#[test]
fn json_and_messages_may_share_a_topic() {
    let mut decoder = Decoder::new(ReadOptions::new().accept_json(true)).unwrap();
    for &format in Format::ALL {
        let json = r#"{"level":0.5,"title":"Lamp"}"#;
        assert_eq!(decoder.decode(to(format, json).unwrap()).unwrap(), json);
        assert_eq!(decoder.message_info().unwrap().format(), format);
    }
}

#[test]
fn buffers_of_up_to_four_bytes_make_progress_or_fail() {
    struct Narrow(Vec<u8>, usize);
    impl Write for Narrow {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.write(&bytes[..bytes.len().min(self.1)])
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let options = WriteOptions::new(Format::Dense);
    let message = encode(options.clone(), &THINGS[0]).unwrap();
    for width in 0..=4 {
        let mut writer =
            MessageWriter::new(Narrow(Vec::new(), width), options.clone(), Container::None)
                .unwrap();
        writer.write(&THINGS[0]).unwrap();
        assert_eq!(
            writer.finish().ok().map(|output| output.0),
            Some(message.clone()).filter(|_| width > 0)
        );
        let chunks = message.chunks(width.max(1)).flat_map(|chunk| [&[], chunk]);
        assert_eq!(read_chunks(&ReadOptions::new(), chunks), (vec![THINGS[0].clone()], None));
    }
}
