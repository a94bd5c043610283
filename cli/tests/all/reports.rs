use crate::support::*;

#[test]
fn compare_reports_the_sizes_that_encode_writes() {
    let machine = Machine::with_context();
    let report = machine.run("compare lamp.json -c things.ldctx --json").json();
    assert_eq!(report["json_bytes"], LAMP.len());
    let rows = report["formats"].as_array().unwrap();
    for (format, context, flags) in [
        ("cbor", None, ""),
        ("dense", Some("built-in"), ""),
        ("exi", Some("context"), "-c things.ldctx"),
    ] {
        let row =
            rows.iter().find(|row| row["format"] == format && row["context"].as_str() == context);
        assert_eq!(
            row.unwrap()["bytes"],
            machine.run(&format!("encode lamp.json -f {format} {flags}")).ok().len()
        );
    }
    let table = machine.run("compare CORPUS/things").text();
    assert!(
        table.starts_with(&format!("{} messages", THINGS.len()))
            && table.contains("deflate")
            && table.contains('█')
    );
    machine.feed("compare -", "[]\n[1e99999]").fails(1, "message 2: EXI4JSON cannot hold");
}

#[test]
fn inspect_accounts_for_every_bit() {
    let machine = Machine::with_context();
    for flags in ["-f cbor", "-f exi --checksum", "-f exi --exi-compression", "-c things.ldctx"] {
        let message = machine.run(&format!("encode lamp.json {flags}")).ok();
        let report = machine.feed("inspect -c things.ldctx --json", &message).json();
        let bits: f64 =
            report["bits"].as_object().unwrap().values().map(|bits| bits.as_f64().unwrap()).sum();
        assert!((bits - 8.0 * message.len() as f64).abs() < 1e-6);
        assert_eq!(report["json_bytes"], LAMP.len());
        assert_eq!(report["events"][4]["text"], "Lämp");
    }
    let sequence = machine.feed("inspect", b"\x80\x82\x62hi\x01").text();
    assert!(
        sequence.contains("message 2: cbor, 5 bytes")
            && sequence.contains("3.00      24.0    \"hi\"")
    );
    assert!(machine.run("inspect things.ldctx").text().starts_with("context "));
}

#[test]
fn inspect_shows_a_bad_message_as_far_as_it_goes_and_escapes_its_text() {
    let shown = Machine::new().feed("inspect", b"\x82\x65\x1b[\xC2\x9Bm").fails(1, "byte 7");
    assert!(String::from_utf8(shown).unwrap().contains(r#""\u001b[\u009bm""#));
}

#[test]
fn compare_trains_a_context_and_a_dictionary_on_samples() {
    let report = Machine::new().run("compare lamp.json --train CORPUS/things --json").json();
    let bytes = |format: &str, shared: &str| {
        let mut rows = report["formats"].as_array().unwrap().iter();
        let row = rows.find(|row| row["format"] == format && row["context"] == shared);
        row.unwrap()["bytes"].as_u64().unwrap()
    };
    assert!(bytes("dense", "context") < bytes("zstd", "dictionary"));
}

#[test]
fn inspect_shows_that_what_the_context_lacks_costs_most() {
    let machine = Machine::new();
    let message = machine.feed("encode", r#"{"@type":"Thing","title":"Qzjxw Vkkpf"}"#).ok();
    let report = machine.feed("inspect --json", message).json();
    let bits = |event: usize| report["events"][event]["bits"].as_f64().unwrap();
    assert!(bits(4) > 50.0 && bits(1) + bits(2) + bits(3) < 50.0, "{report}");
}
