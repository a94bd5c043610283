use std::num::NonZeroU32;

use ldpack::ExiAlignment::{Byte, Compression, PreCompression};
use ldpack::{
    ExiAlignment, ExiOptions, Format, Limits, ReadOptions, Reader, Status, WriteOptions, Writer,
};
use miniz_oxide::deflate::compress_to_vec;
use proptest::prelude::*;
use proptest::{option, sample};

use crate::support::documents::{damage, damaged, json, seeded};
use crate::support::oracle::values;
use crate::support::*;

/// Agreed outside the stream, so that its header is `80`.
fn agreed(alignment: ExiAlignment) -> ExiOptions {
    let mut exi = ExiOptions::default();
    (exi.alignment, exi.header_options) = (alignment, Some(false));
    exi
}

fn writing(exi: ExiOptions) -> WriteOptions {
    WriteOptions::new(Format::Exi).exi(exi)
}

fn reading(exi: ExiOptions) -> ReadOptions {
    ReadOptions::new().exi(exi)
}

#[test]
fn alignments_lay_out_fields_and_values() {
    let json = r#"[true,"a",false]"#;
    let mut in_pairs = agreed(PreCompression);
    in_pairs.block_size = NonZeroU32::new(2).unwrap();
    for (exi, stream) in [
        (agreed(Byte), "80 00 04 01 02 0361 04 00 07"),
        (agreed(PreCompression), "80 00 04 02 04 07  01 00  0361"),
        (in_pairs, "80 00 04 02  01  0361  04 07  00"),
    ] {
        assert_eq!(encode(writing(exi), json).unwrap(), bytes(stream));
        assert_eq!(decode(reading(exi), bytes(stream)).unwrap(), json);
    }
    assert_fails(decode(reading(agreed(Byte)), bytes("80 00 04 02 07")), "larger than its bits");
}

#[test]
fn a_full_table_drops_its_oldest_string() {
    let mut exi = agreed(Byte);
    exi.value_partition_capacity = Some(2);
    let read =
        |hit: &str| decode(reading(exi), bytes(&format!("80 00 020361 020362 020363 02 {hit} 07")));
    // A local index counts on, and a global one names the slot that "c" took from "a".
    assert_eq!(read("00 02").unwrap(), r#"["a","b","c","c"]"#);
    assert_eq!(read("01 00").unwrap(), r#"["a","b","c","c"]"#);
    assert_eq!(read("01 01").unwrap(), r#"["a","b","c","b"]"#);
    assert_fails(read("00 00"), "beyond its string table");
}

#[test]
fn a_bounded_table_stays_within_a_limit_that_a_growing_one_passes() {
    let json = format!("{:?}", (0..500).map(|n| format!("text {n}")).collect::<Vec<_>>());
    let (mut limits, mut exi) = (Limits::default(), ExiOptions::default());
    limits.max_tables = 1000;
    assert_fails(encode(writing(exi).limits(limits), &json), "--max-tables");
    exi.value_partition_capacity = Some(10);
    let message = encode(writing(exi).limits(limits), &json).unwrap();
    assert_eq!(values(&decode(ReadOptions::new().limits(limits), message).unwrap()), values(&json));
}

#[test]
fn a_header_overrides_what_was_agreed_and_is_reported() {
    let mut stated = ExiOptions::default();
    (stated.alignment, stated.cookie, stated.header_options) = (Compression, true, Some(true));
    let mut reader = Reader::new(reading(agreed(Byte))).unwrap();
    let mut writer = Writer::new(WriteOptions::new(Format::Json)).unwrap();
    for (message, options) in [
        (encode(writing(stated), "[1]"), Some(stated)),
        (encode(writing(agreed(Byte)), "[1]"), Some(agreed(Byte))),
        (to(Format::Cbor, "[1]"), None),
    ] {
        assert_eq!(reader.transcode_message(&message.unwrap(), &mut writer).unwrap(), b"[1]");
        assert_eq!(reader.message_info().unwrap().exi_options(), options);
    }
}

#[test]
fn a_schema_id_needs_a_header_to_stand_in() {
    let mut exi = agreed(Byte);
    exi.schema_id = true;
    assert_fails(encode(writing(exi), "1"), "a schemaId needs the options in the EXI header");
}

#[test]
fn agreed_options_tell_deflated_exi_from_a_cbor_sequence() {
    // A stored block ignores the rest of its first byte, which so can look like a CBOR array.
    let message = bytes("80  81 0200 fdff 0007");
    let reading = reading(agreed(Compression)).sequence(true);
    assert_eq!(read_chunks(&reading, [&message[..]]), (vec!["[]".to_owned()], None));
    assert_eq!(read_chunks(&reading, [&bytes("a0 a0")[..]]).0, ["{}", "{}"]);
}

#[test]
fn a_compressed_run_holds_its_values_and_no_more() {
    let read = |run: &str| {
        decode(reading(agreed(Compression)), [vec![0x80], compress_to_vec(&bytes(run), 6)].concat())
    };
    assert_eq!(read("00 04 07 01").unwrap(), "[true]");
    assert_fails(read("00 04 07"), "does not end with its values");
    assert_fails(read("00 04 07 01 01"), "does not end with its values");
    assert_fails(decode(reading(agreed(Compression)), bytes("80 07")), "no DEFLATE stream");
    assert_fails(decode(reading(agreed(Compression)), bytes("80 63")), "inside a compressed run");
}

#[test]
fn inflating_and_blocks_stop_at_the_limits() {
    // Arrays in arrays, and one long string over and over.
    let nested = [vec![0], vec![1; 1 << 20]].concat();
    let long = [&[127][..], &[b'a'; 125]].concat();
    let repeated = [vec![0], vec![2; 4000], vec![7], long, vec![0; 3999]].concat();
    let (mut few_tables, mut small) = (Limits::default(), Limits::default());
    (few_tables.max_tables, small.max_size) = (16_000, 1000);

    for (alignment, body) in [
        (Compression, compress_to_vec(&nested, 6)),
        (PreCompression, nested),
        (PreCompression, repeated),
    ] {
        let message = [vec![0x80], body].concat();
        for (limits, flag) in [(few_tables, "--max-tables"), (small, "--max-size")] {
            let options = reading(agreed(alignment)).limits(limits);
            let heap =
                allocation_counter::measure(|| assert_fails(decode(options, &message), flag));
            assert!(heap.bytes_max < 200_000, "{alignment}: {}", heap.bytes_max);
        }
    }
}

#[test]
fn a_block_is_bounded_alike_on_both_sides_and_a_lower_size_helps() {
    let json = format!("[{}]", ["true"; 98].join(","));
    let (mut enough, mut short) = (Limits::default(), Limits::default());
    (enough.max_tables, short.max_tables) = (1200, 1199);
    let mut exi = agreed(Compression);
    let message = encode(writing(exi).limits(enough), &json).unwrap();
    assert_eq!(decode(reading(exi).limits(enough), &message).unwrap(), json);
    assert_fails(decode(reading(exi).limits(short), &message), "--max-tables");
    assert_fails(encode(writing(exi).limits(short), &json), "--exi-block-size");

    exi.block_size = NonZeroU32::new(50).unwrap();
    let message = encode(writing(exi).limits(short), &json).unwrap();
    assert_eq!(decode(reading(exi).limits(short), message).unwrap(), json);
}

#[test]
fn blocks_leave_the_writer_while_their_message_goes_on() {
    let items: Vec<_> = (0..40_000).map(|n| format!(r#"{{"n":{n},"s":"item {n}"}}"#)).collect();
    let json = format!("[{}]", items.join(","));
    for alignment in [PreCompression, Compression] {
        let mut exi = agreed(alignment);
        exi.block_size = NonZeroU32::new(20_000).unwrap();
        let options = writing(exi).context(CONTEXT.clone()).checksum(true);
        let mut reader = Reader::new(ReadOptions::new().format(Format::Json)).unwrap();
        let mut writer = Writer::new(options.clone()).unwrap();
        let (mut input, mut early) = (json.as_bytes(), Vec::new());
        while reader.transcode(&mut input, true, &mut writer).unwrap() == Status::Paused {
            early.extend(writer.output());
            writer.consume_output();
        }
        assert!(early.len() > writer.output().len(), "{alignment}");
        let message = [&early, writer.output()].concat();
        assert!(message == encode(options, &json).unwrap());
        let (documents, error) =
            read_chunks(&reading(exi).context(CONTEXT.clone()), message.chunks(1000));
        assert!(documents == [&json[..]], "{error:?}");
    }
}

fn options() -> impl Strategy<Value = ExiOptions> {
    let block_size = prop_oneof![1..8_u32, 95..110_u32, Just(1_000_000), Just(u32::MAX)];
    let bound = || option::of(prop_oneof![4 => 0..6_u32, 1 => any::<u32>()]);
    let header = any::<(bool, Option<bool>, bool)>();
    (sample::select(ExiAlignment::ALL), block_size, bound(), bound(), header).prop_map(
        |(alignment, block_size, max_length, capacity, (cookie, in_header, schema_id))| {
            let mut exi = ExiOptions::default();
            (exi.alignment, exi.block_size) = (alignment, block_size.try_into().unwrap());
            (exi.value_max_length, exi.value_partition_capacity) = (max_length, capacity);
            (exi.cookie, exi.header_options) = (cookie, in_header);
            exi.schema_id = schema_id && in_header != Some(false);
            exi
        },
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_options_give_back_the_values(
        json in json(),
        copies in prop_oneof![Just(0), 1..60_usize],
        exi in options(),
        (has_context, checksum) in any::<(bool, bool)>(),
    ) {
        // Copies make hits in the table, and channels large enough to stand alone.
        let json = if copies == 0 { json } else { format!("[{}]", vec![json; copies].join(",")) };
        let mut options = writing(exi).checksum(checksum);
        if has_context {
            options = options.context(CONTEXT.clone());
        }
        let told = if exi.header_options == Some(false) { exi } else { ExiOptions::default() };
        let mut encoder = ldpack::Encoder::new(options).unwrap();
        let mut decoder = ldpack::Decoder::new(reading(told).context(CONTEXT.clone())).unwrap();
        let message = encoder.encode(&json).unwrap().to_vec();
        prop_assert_eq!(values(decoder.decode(&message).unwrap()), values(&json));

        // A message that breaks off leaves nothing behind.
        prop_assert!(encoder.encode(format!("[{json},")).is_err(), "no array ends in a comma");
        prop_assert!(decoder.decode(&message[..message.len() / 2]).is_err() || message.len() < 4);
        prop_assert_eq!(encoder.encode(&json).unwrap(), &message);
        prop_assert_eq!(values(decoder.decode(&message).unwrap()), values(&json));
    }

    #[test]
    fn cutting_the_input_changes_nothing_under_any_options(
        json in json(),
        exi in options(),
        damage in damage(),
        max_tables in prop_oneof![Just(300), Just(1 << 20)],
    ) {
        let mut limits = Limits::default();
        limits.max_tables = max_tables;
        let message = damaged(encode(writing(exi), &json).unwrap(), &damage);
        assert_chunking_is_invisible(&reading(exi).limits(limits), &message);
    }
}
