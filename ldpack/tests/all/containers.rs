use std::io::{self, Read};

use ldpack::io::{MessageReader, MessageWriter};
use ldpack::{Container, Format, Limits, PackOptions, ReadOptions, WriteOptions};

use crate::support::*;

pub(crate) fn pack<T: AsRef<[u8]>>(
    documents: &[T],
    options: WriteOptions,
    container: impl Into<PackOptions>,
) -> Vec<u8> {
    let mut writer = MessageWriter::new(Vec::new(), options, container).unwrap();
    documents.iter().for_each(|json| writer.write(json).unwrap());
    writer.finish().unwrap()
}

struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..self.1])
    }
}

/// Each message, or its error after a `!`. Trickling the input must not change them.
pub(crate) fn unpack(input: &[u8], options: &ReadOptions, container: Container) -> Vec<String> {
    let read = |step: usize| -> Vec<String> {
        let reader = MessageReader::new(Trickle(input, step), options.clone(), container).unwrap();
        reader.map(|message| message.unwrap_or_else(|error| format!("!{error}"))).collect()
    };
    let whole = read(60_000);
    assert_eq!(read(1), whole);
    assert_eq!(read(7), whole);
    whole
}

#[track_caller]
pub(crate) fn assert_start_with(messages: &[String], starts: &[&str]) {
    let agree = messages.iter().zip(starts).all(|(message, start)| message.starts_with(start));
    assert!(agree && messages.len() == starts.len(), "{messages:#?}");
}

#[test]
fn the_layouts_are_as_documented() {
    let pack = |container| pack(&["[1]", "{}"], WriteOptions::new(Format::Cbor), container);
    assert_eq!(pack(Container::None), bytes("8101 a0"));
    assert_eq!(pack(Container::Auto), bytes("8101 a0"));
    assert_eq!(pack(Container::Length), bytes("00000002 8101 00000001 a0"));
    assert_eq!(pack(Container::Hex), b"8101\na0\n");
    assert_eq!(pack(Container::Base64), b"gQE=\noA==\n");
}

#[test]
fn every_container_carries_every_format() {
    let large = format!("[\"{}\"]", (0..30_000).map(|n| n.to_string()).collect::<String>());
    let documents = [&large, "{}", r#"{"title":"é"}"#, "7"];
    for &container in Container::ALL.iter().filter(|&&container| container != Container::None) {
        for (writing, reading) in setups(&CONTEXT) {
            assert!(
                unpack(&pack(&documents, writing, container), &reading, container) == documents
            );
        }
    }
}

#[test]
fn a_second_message_needs_something_to_separate_it() {
    let mut writer =
        MessageWriter::new(Vec::new(), WriteOptions::new(Format::Exi), Container::None).unwrap();
    writer.write("[]").unwrap();
    assert_fails(writer.write("[]"), "--container");
    let twice = writer.finish().unwrap().repeat(2);
    assert_start_with(
        &unpack(&twice, &ReadOptions::new(), Container::None),
        &["!message 1, byte 2: more follows"],
    );
}

#[test]
fn a_failed_message_leaves_nothing_behind() {
    let mut writer =
        MessageWriter::new(Vec::new(), WriteOptions::new(Format::Cbor), Container::None).unwrap();
    assert_fails(writer.write("[1,2,"), "Truncated");
    writer.write("[3]").unwrap();
    assert_eq!(writer.finish().unwrap(), bytes("8103"));
}

#[test]
fn lines_are_taken_as_people_save_them() {
    let options = ReadOptions::new();
    let hex = "\u{feff}81 01\r\n\r\n  A1 61 61 F5\t\r82f6F4";
    assert_eq!(
        unpack(hex.as_bytes(), &options, Container::Hex),
        ["[1]", r#"{"a":true}"#, "[null,false]"]
    );
    let base64 = b"ghj/GPs=\r\nghj_GPs\n";
    assert_eq!(unpack(base64, &options, Container::Base64), ["[255,251]"; 2]);
}

#[test]
fn one_bad_message_does_not_end_a_framed_input() {
    let options = ReadOptions::new();
    assert_start_with(
        &unpack(b"8101\n82xx01\n8201\n810\n7b7d\n1czz\n8102", &options, Container::Hex),
        &[
            "[1]",
            "!message 2: line 2 is not hex: it has `x` in column 3",
            "!message 3, byte 2: the CBOR ends",
            "!message 4: line 4 is not hex: it has a last digit",
            "!message 5, byte 0: this looks like JSON",
            "!message 6",
            "[2]",
        ],
    );
    let mut limits = Limits::default();
    limits.max_size = 4;
    assert_start_with(
        &unpack(
            &bytes("00000005 8401020304 00000000 00000002 ff00 00000001 80 00000003 82"),
            &options.limits(limits),
            Container::Length,
        ),
        &[
            "!message 1: its length is 5 bytes",
            "!message 2, byte 0: the input is empty",
            "!message 3, byte 0: a CBOR break",
            "[]",
            "!message 5: the input ends 2 bytes before",
        ],
    );
}
