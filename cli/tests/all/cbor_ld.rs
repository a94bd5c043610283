use crate::support::*;

const BADGE: &str = r#"{"@context":"urn:badge","holder":"https://example.org/7","level":"gold"}"#;

fn machine() -> Machine {
    let machine = Machine::new();
    machine.write("badge.json", BADGE);
    machine.write(
        "terms.jsonld",
        r#"{"@context":{"holder":{"@id":"urn:holder","@type":"@id"},"level":"urn:level"}}"#,
    );
    machine
        .write("tables.json", "\u{FEFF}{\"context\":{\"urn:badge\":1},\r\n\"none\":{\"gold\":1}}");
    machine.run("context add urn:badge terms.jsonld").ok();
    machine
}

#[test]
fn every_envelope_is_told_from_its_first_bytes_and_joins_the_other_formats() {
    let machine = machine();
    for (flags, start) in [
        ("", "d9cb1d8201"),
        ("--registry-entry 100 --checksum", "fcd9cb1d821864"),
        ("--cbor-ld-envelope legacy-range", "d90601"),
        ("--cbor-ld-envelope legacy-singleton --registry-entry 0", "d90500"),
    ] {
        let message = machine.run(&format!("encode badge.json -f cbor-ld {flags}")).ok();
        assert!(hex::encode(&message).starts_with(start), "{flags}");
        let exi = machine.feed("transcode --to exi", &message).ok();
        assert_eq!(
            machine
                .feed(&format!("transcode --to cbor-ld {}", flags.replace("--ch", "--to-ch")), exi)
                .ok(),
            message
        );
        let back = machine.feed("decode", message).json();
        assert_eq!(back, serde_json::from_str::<serde_json::Value>(BADGE).unwrap());
    }
    let stream = machine.run("encode badge.json badge.json -f cbor-ld").ok();
    assert_eq!(machine.feed("decode", stream).text(), format!("{BADGE}\n{BADGE}\n"));
}

#[test]
fn what_is_missing_is_named_with_the_way_to_supply_it() {
    let machine = machine();
    let private = "encode badge.json -f cbor-ld --registry-entry 70000";
    machine.run(private).fails(1, "--type-table FILE");
    let message = machine.run(&format!("{private} --type-table tables.json")).ok();
    machine.feed("decode", &message).fails(1, "entry 70000 is unknown");
    assert_eq!(machine.feed("decode --type-table tables.json", &message).text().trim(), BADGE);
    let public = machine.feed("transcode --to cbor-ld --type-table tables.json", &message).ok();
    assert!(public.len() > message.len());
    Machine::new().feed("decode", public).fails(1, "ldpack context add \"urn:badge\"");
    machine.run("encode badge.json --registry-entry 100").fails(2, "add -f cbor-ld");
    machine
        .run("encode badge.json -f cbor-ld --type-table tables.json")
        .fails(2, "--registry-entry");
    machine.run("encode badge.json -f cbor-ld -c builtin").fails(2, "leave out the context");
    machine.run("decode badge.json --type-table badge.json").fails(1, "badge.json");
}

#[test]
fn compare_and_inspect_cover_it() {
    let machine = machine();
    let message = machine.run("encode badge.json -f cbor-ld").ok();
    machine.write("other.json", r#"{"@context":"urn:other"}"#);
    let report = machine.run("compare badge.json other.json --json").json();
    let row = report["formats"]
        .as_array()
        .unwrap()
        .iter()
        .find(|row| row["format"] == "cbor-ld")
        .unwrap();
    assert!(row["bytes"] == message.len() && row["messages"] == 1);
    assert!(
        machine
            .run("compare badge.json other.json")
            .text()
            .contains("cbor-ld refuses 1 of 2. The first is message 2")
    );

    let report = machine.feed("inspect --json", &message).json();
    assert_eq!(report["cbor_ld"]["registry_entry"], 1);
    let bits: f64 =
        report["bits"].as_object().unwrap().values().map(|bits| bits.as_f64().unwrap()).sum();
    assert_eq!(bits, 8.0 * message.len() as f64);
}

#[test]
fn tables_may_add_to_a_public_entry_but_not_contradict_it() {
    let machine = machine();
    let encode = |number: u32| {
        let suites = "https://w3id.org/security#cryptosuiteString";
        machine.write(
            "own.json",
            format!(r#"{{"context":{{"urn:badge":{number}}},"{suites}":{{}}}}"#),
        );
        machine.run("encode badge.json -f cbor-ld --registry-entry 100 --type-table own.json")
    };
    encode(32768).fails(2, "contradict");
    machine.feed("decode", encode(7).ok()).fails(1, "ERR_UNDEFINED_COMPRESSED_CONTEXT");
}
