use std::io::Read;

use crate::support::*;

#[test]
fn files_as_people_save_them_give_the_same_result() {
    let machine = Machine::new();
    let clean = format!("{LAMP}\n[\"😀\"]\n");
    let expected = machine.feed("encode --container hex", &clean).ok();
    let marked = format!("\u{feff}{clean}");
    let mut gzip = Vec::new();
    flate2::read::GzEncoder::new(clean.as_bytes(), Default::default())
        .read_to_end(&mut gzip)
        .unwrap();
    let mut variants = vec![
        marked.clone().into_bytes(),
        clean.replace('\n', "\r\n\r\n").into_bytes(),
        clean.trim().into(),
        clean.replace(',', ",\n    ").into_bytes(),
        format!("\u{1e}{}", clean.replacen('\n', "\n\u{1e}", 1)).into_bytes(),
        gzip,
        zstd::encode_all(clean.as_bytes(), 3).unwrap(),
    ];
    for text in [&clean, &marked] {
        variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        variants.push(text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect());
        variants.push(text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect());
    }
    for variant in variants {
        machine.write("variant.TXT", variant);
        assert_eq!(machine.run("encode variant.TXT --container hex").ok(), expected);
    }
}

#[test]
fn broken_text_is_reported_as_json_and_never_read_as_cbor() {
    let machine = Machine::new();
    for (input, expected) in [
        (&b"a1"[..], "line 1, column 1: expected a value"),
        (b"// note\n{}", "no comments"),
        (b"<html>", "HTML"),
        ("“a”".as_bytes(), "curly"),
        (b"", "empty"),
        (
            b"[\"caf\xE9\"]",
            "line 1, column 6: the text is not valid UTF-8; if it is in a legacy code page",
        ),
        (b"[1,\n]", "line 2, column 1: a trailing comma"),
        (
            b"{'a':1}",
            "column 2: expected a key in double quotes, found `'`; JSON has no single quotes",
        ),
        (b"[NaN]", "column 2: expected a value, found `N`; JSON has no NaN"),
        (b"[\"\\ud800\"]", "surrogate"),
        (b"\xFF\xFE[\x00\x00\xD8]\x00", "byte 4: the text is not valid UTF-16"),
        (b"\x1F\x8B\x08\x00", "standard input"),
    ] {
        machine.feed("encode", input).fails(1, expected);
    }
}

#[test]
fn a_folder_gives_its_json_files_in_order_and_counts_the_rest() {
    let machine = Machine::new();
    for (name, content) in [
        ("b.JSON", "[2]"),
        ("a/deep.td", "[1]"),
        ("README.md", "[![badge](x)](y)"),
        (".hidden.json", "[9]"),
        (".git/config.json", "[9]"),
    ] {
        machine.write(&format!("folder/{name}"), content);
    }
    let encoded = machine.run("encode folder -f cbor --container hex").fails(0, "skipped 3 files");
    assert_eq!(encoded, b"8101\n8102\n");
    machine.write("folder/c.json", "oops");
    machine.run("encode folder -f cbor").fails(1, "c.json: line 1");
    machine.write("none/notes.txt", "text");
    machine.run("encode none").fails(1, "holds no JSON");
}

#[test]
fn decode_does_not_take_a_comment_for_cbor() {
    let printed = Machine::new().feed("decode", "// lamp\n{}").fails(1, "JSON has no comments");
    assert_eq!(printed, b"");
}

#[test]
fn lines_of_hex_and_base64_as_people_save_them_give_the_same_result() {
    let machine = Machine::new();
    let utf16: Vec<u8> =
        "\u{feff}8218ff18fb\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let compressed = zstd::encode_all(&b"ghj/GPs=\n"[..], 3).unwrap();
    for (container, variant) in [
        ("hex", &b"\n82 18 FF 18 FB"[..]),
        ("hex", &utf16),
        ("base64", b"ghj_GPs\r\n\r\n"),
        ("base64", &compressed),
    ] {
        assert_eq!(
            machine.feed(&format!("decode --container {container}"), variant).text(),
            "[255,251]\n"
        );
    }
}
