use ldpack::Format;

use crate::support::*;

/// Packs a string of ones and zeros.
fn bits(bits: &str) -> Vec<u8> {
    let bits = bits.replace(' ', "");
    let byte =
        |chunk: &[u8]| (0..8).fold(0, |byte, i| byte << 1 | u8::from(chunk.get(i) == Some(&b'1')));
    bits.as_bytes().chunks(8).map(byte).collect()
}

#[test]
fn members_learn_their_types_and_strings_repeat_as_hits() {
    let json = r#"{"k":"v","k":"v"}"#;
    let stream = bits(
        "10000000 010 \
         0 00000010 01101011  10 101 00000000 10001  00000011 01110110  0 \
         0 00000000 10100     0                      00000000           0  1",
    );
    assert_eq!(to(Format::Exi, json).unwrap(), stream);
    assert_eq!(from(Format::Exi, stream).unwrap(), json);
}

#[test]
fn keys_that_xml_forbids_come_back() {
    let json =
        r#"{"":0,"@id":1,"a_b":2,"_64.id":3,"1st":4,"map":5,"date":6,"é😀":7,"_.":8,"a\"\n":9}"#;
    assert_eq!(from(Format::Exi, to(Format::Exi, json).unwrap()).unwrap(), json);
}

#[test]
fn numbers_keep_their_value_and_lose_their_spelling() {
    for (json, back) in [
        ("1.0", "1"),
        ("-0.0", "0"),
        ("21.50", "21.5"),
        ("1e2", "100"),
        ("1e500", "1e500"),
        ("0.10000000000000001", "0.10000000000000001"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("18446744073709551616", "18446744073709551616"),
        ("-0.000123456789012345678901", "-0.000123456789012345678901"),
    ] {
        assert_eq!(from(Format::Exi, to(Format::Exi, json).unwrap()).unwrap(), back);
    }
    assert_fails(to(Format::Exi, "[1e16384]"), "column 2: EXI4JSON cannot hold");
    assert_fails(to(Format::Exi, "12345678901234567890123e5000"), "--max-number");
}

#[test]
fn typed_values_are_read_and_checked() {
    let date =
        |month_and_day: &str| bits(&format!("10000000 101 011 0 00011000 {month_and_day} 0"));
    assert_eq!(from(Format::Exi, date("0010 11101")).unwrap(), r#""2024-02-29""#);
    assert_fails(from(Format::Exi, date("0010 11110")), "impossible");
    assert_eq!(from(Format::Exi, bits("10000000 101 000 00000001 11111011")).unwrap(), r#""+w==""#);
}

fn schema_id(id: &str) -> String {
    let characters: String = id.bytes().map(|byte| format!("{byte:08b}")).collect();
    format!("0 01 10 0 {:08b} {characters} 0", id.len() + 2)
}

#[test]
fn a_header_may_state_the_defaults() {
    for options in ["0 10", &schema_id("exi4json")] {
        let stream = bits(&format!("10100000 {options} 000 111"));
        assert_eq!(from(Format::Exi, &stream).unwrap(), "[]");
        assert_eq!(from(Format::Exi, [b"$EXI", &stream[..]].concat()).unwrap(), "[]");
    }
}

#[test]
fn options_that_exi4json_does_not_have_are_refused_by_name() {
    for (options, name) in [
        (&schema_id("schema-for-json")[..], "`schemaId` \"schema-for-json\""),
        ("0 01 10 1", "`schemaId` of nil"),
        ("0 00 00 001", "`selfContained`"),
        ("0 00 00 100", "`datatypeRepresentationMap`"),
        ("0 00 00 101", "user-defined metadata"),
        ("0 00 01", "`preserve`"),
        ("0 01 01", "`fragment`"),
        ("0 11", "without `strict`"),
        ("0 00 10 00000000", "`blockSize` is out of range"),
        ("0 00 00 000 0 100 10 00 00", "both `compression` and `alignment`"),
    ] {
        assert_fails(
            from(Format::Exi, bits(&format!("10100000 {options} 0000000000000000"))),
            name,
        );
    }
}
