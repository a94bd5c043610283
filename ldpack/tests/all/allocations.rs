use std::io;

use ldpack::io::{MessageReader, MessageWriter};
use ldpack::{
    Container, Context, Decoder, Encoder, Format, Limits, PackOptions, ReadOptions, WriteOptions,
};

use crate::containers::pack;
use crate::support::*;

/// Encodes and decodes all documents twice, and counts the second time.
pub(crate) fn assert_none_after_warm_up(documents: &[String], context: &Context) {
    for (writing, reading) in setups(context) {
        let format = writing.get_format();
        let mut encoder = Encoder::new(writing.checksum(true)).unwrap();
        let mut decoder = Decoder::new(reading).unwrap();
        let mut pass = || {
            documents
                .iter()
                .for_each(|json| _ = decoder.decode(encoder.encode(json).unwrap()).unwrap())
        };
        assert_ne!(allocation_counter::measure(&mut pass).count_total, 0);
        assert_eq!(allocation_counter::measure(pass).count_total, 0, "{format}");
    }
}

/// The most heap that loading a context in place and decoding one message takes.
pub(crate) fn peak_of_decoding(json: &str, context: &Context, format: Format) -> u64 {
    let message = encode(WriteOptions::new(format).context(context.clone()), json).unwrap();
    let file = context.as_bytes().to_vec().leak();
    let decoding = || {
        let options = ReadOptions::new().context(Context::from_static(file).unwrap());
        let mut decoder = Box::new(Decoder::new(options).unwrap());
        assert!(decoder.decode(&message).unwrap() == json);
    };
    allocation_counter::measure(decoding).bytes_max
}

#[test]
fn a_message_allocates_nothing_after_warm_up() {
    assert_none_after_warm_up(&THINGS, &CONTEXT);
}

#[test]
fn nor_does_a_container_around_it() {
    for container in [Container::Stream, Container::Length, Container::Base64] {
        let options = WriteOptions::new(Format::Dense);
        let packed = pack(&[&THINGS[..], &THINGS].concat(), options.clone(), container);
        let mut reader = MessageReader::new(&packed[..], ReadOptions::new(), container).unwrap();
        let mut writer = MessageWriter::new(io::sink(), options, container).unwrap();
        let mut pass =
            || THINGS.iter().for_each(|_| writer.write(reader.read().unwrap().unwrap()).unwrap());
        pass();
        assert_eq!(allocation_counter::measure(pass).count_total, 0, "{container}");
    }
}

#[test]
fn a_small_message_decodes_in_16_kib_with_its_context_in_place() {
    let json = THINGS.iter().find(|json| (1000..1500).contains(&json.len())).unwrap();
    assert!(peak_of_decoding(json, &Context::builtin(), Format::Dense) <= 16 * 1024);
}

#[test]
fn a_message_that_expands_on_and_on_is_copied_in_flat_memory_up_to_the_limit() {
    let json = format!("[{}]", vec![format!("\"{}\"", "x".repeat(10_000)); 2000].join(","));
    let stream = PackOptions::new(Container::Stream);
    for (format, packing) in
        [(Format::Dense, stream), (Format::Exi, stream), (Format::Cbor, stream.zstd(1))]
    {
        let packed = pack(&[&json], WriteOptions::new(format).limits(Limits::NONE), packing);
        let copying = || {
            let mut reader =
                MessageReader::new(&packed[..], ReadOptions::new(), Container::Auto).unwrap();
            let mut writer =
                MessageWriter::new(io::sink(), WriteOptions::new(Format::Json), Container::None)
                    .unwrap();
            assert_fails(reader.copy_to(&mut writer), "--max-size");
        };
        assert!(allocation_counter::measure(copying).bytes_max < 6 << 20, "{format}");
    }
}
