use ldpack::{Format, ReadOptions, Reader, Status, WriteOptions, Writer};

use crate::support::*;

#[test]
fn numbers_take_the_documented_items() {
    for (json, cbor, back) in [
        ("23", "17", "23"),
        ("24", "1818", "24"),
        ("256", "190100", "256"),
        ("-25", "3818", "-25"),
        ("18446744073709551615", "1bffffffffffffffff", "18446744073709551615"),
        ("18446744073709551616", "c249010000000000000000", "18446744073709551616"),
        ("-18446744073709551616", "3bffffffffffffffff", "-18446744073709551616"),
        ("1.0", "f93c00", "1.0"),
        ("1e2", "f95640", "100.0"),
        ("-0", "f98000", "-0.0"),
        ("-0.0", "f98000", "-0.0"),
        ("100000.0", "fa47c35000", "100000.0"),
        ("0.1", "fb3fb999999999999a", "0.1"),
        ("40.707587626256554", "fb40445a923b38e9c0", "40.707587626256554"),
        ("0.10000000000000001", "c482301b002386f26fc10001", "0.10000000000000001"),
        ("1e500", "c4821901f401", "1e500"),
        ("1e-500", "c4823901f301", "1e-500"),
    ] {
        assert_eq!(hex::encode(to(Format::Cbor, json).unwrap()), cbor, "{json}");
        assert_eq!(from(Format::Cbor, bytes(cbor)).unwrap(), back);
    }
    assert_fails(
        to(Format::Cbor, "[1e99999999999999999999]"),
        "column 2: CBOR cannot hold an exponent",
    );
}

#[test]
fn floats_are_rounded_only_on_request() {
    let rounding = WriteOptions::new(Format::Cbor).round_floats(true);
    let cbor = encode(rounding, "[0.10000000000000001,1e500,18446744073709551617]").unwrap();
    assert_eq!(from(Format::Cbor, cbor).unwrap(), "[0.1,1e500,18446744073709551617]");
}

#[test]
fn foreign_cbor_converts_as_the_rfc_advises() {
    for (cbor, json) in [
        ("43 fbffbf", r#""-_-_""#),
        ("d6 82 41fb d7 41fb", r#"["+w==","FB"]"#),
        ("5f 41fb 40 42ffbf ff", r#""-_-_""#),
        ("7f 6161 62c3a9 ff", r#""aé""#),
        ("a3 01 02 20 03 4101 04", r#"{"1":2,"-1":3,"AQ":4}"#),
        ("bf 7f6161ff 9fff c06162 c1 01 ff", r#"{"a":[],"b":1}"#),
        ("d9d9f7 98 01 1b0000000000000001", "[1]"),
        ("c2 5f 4100 4101 ff", "1"),
        ("c3 40", "-1"),
        ("c4 82 21 196ab3", "273.15"),
        ("c4 9f 00 c24105 ff", "5e0"),
        ("c4 82 1bffffffffffffffff 20", "-1e18446744073709551615"),
    ] {
        assert_eq!(from(Format::Cbor, bytes(cbor)).unwrap(), json);
        assert_chunking_is_invisible(&ReadOptions::new().format(Format::Cbor), &bytes(cbor));
    }
}

#[test]
fn what_json_cannot_hold_is_refused_by_name() {
    for (cbor, expected) in [
        ("81 f97e00", "byte 1: the CBOR holds NaN"),
        ("fa7f800000", "infinity"),
        ("f7", "undefined"),
        ("f0", "simple value 16"),
        ("a1 80 00", "map key"),
        ("c5 82 20 03", "bigfloat"),
        ("d9cb1d 82 01 a0", "CBOR-LD"),
        ("62 c328", "not valid UTF-8"),
        ("7f 61c3 61a9 ff", "not valid UTF-8"),
        ("c2 01", "bignum"),
        ("c4 83 01 01 01", "decimal fraction"),
        ("9f c0 ff", "break"),
        ("bf 6161 ff", "break"),
    ] {
        assert_fails(from(Format::Cbor, bytes(cbor)), expected);
    }
}

#[test]
fn a_huge_container_streams_out_with_an_indefinite_length() {
    let item = format!(r#"{{"k":"{}"}}"#, "x".repeat(1000));
    let json = format!(r#"{{"small":[1],"huge":[{}]}}"#, vec![item; 12_000].join(","));
    let whole = to(Format::Cbor, &json).unwrap();
    assert!(
        whole.starts_with(b"\xBF\x65small\x81\x01\x64huge\x9F\xA1")
            && whole.ends_with(b"x\xFF\xFF")
    );
    assert!(from(Format::Cbor, &whole).unwrap() == json);

    let mut reader = Reader::new(ReadOptions::new().format(Format::Json)).unwrap();
    let mut writer = Writer::new(WriteOptions::new(Format::Cbor)).unwrap();
    let (mut input, mut drained) = (json.as_bytes(), Vec::new());
    while reader.transcode(&mut input, true, &mut writer).unwrap() == Status::Paused {
        drained.extend_from_slice(writer.output());
        writer.consume_output();
    }
    assert!(writer.output().len() < 100_000);
    drained.extend_from_slice(writer.output());
    assert!(drained == whole);
}
