use crate::support::*;

const AGREED: &str = "--exi-alignment pre-compression --exi-block-size 2 --exi-header-options=no";

#[test]
fn each_flag_reaches_the_header_and_a_reader_follows_it() {
    let machine = Machine::new();
    for (flags, header) in [
        ("--exi-alignment bit-packed", "80"),
        ("--exi-cookie", "2445584980"),
        ("--exi-header-options", "a048"),
        ("--exi-schema-id", "a0302995e1a4"),
        ("--exi-alignment byte", "a00049"),
        ("--exi-alignment pre-compression --exi-block-size 3", "a000c40d"),
        ("--exi-compression", "a024"),
        ("--exi-value-max-length 2", "a00202"),
        ("--exi-value-partition-capacity 3", "a00303"),
    ] {
        let message = machine.run(&format!("encode lamp.json -f exi {flags}")).ok();
        assert!(hex::encode(&message).starts_with(header), "{flags}: {}", hex::encode(&message));
        assert_eq!(machine.feed("decode", message).text().trim(), LAMP);
    }
}

#[test]
fn agreed_options_describe_the_output_if_that_is_exi_and_else_the_input() {
    let machine = Machine::new();
    let encoded = |flags: &str| machine.run(&format!("encode lamp.json {flags}")).ok();
    let message = encoded(&format!("-f exi {AGREED}"));
    machine.feed("decode", &message).fails(1, "--from-exi-");
    assert_eq!(machine.feed(&format!("decode {AGREED}"), &message).text().trim(), LAMP);

    let from = "--from-exi-alignment pre-compression --from-exi-block-size 2";
    for (call, expected) in [
        (format!("transcode --to cbor {AGREED}"), "-f cbor"),
        (format!("encode --from exi -f cbor {AGREED}"), "-f cbor"),
        (format!("encode -f cbor {from}"), "-f cbor"),
        (format!("transcode --to exi {from}"), "-f exi"),
        (format!("transcode --to exi {from} --exi-compression"), "-f exi --exi-compression"),
    ] {
        assert_eq!(machine.feed(&call, &message).ok(), encoded(expected), "{call}");
    }
}

#[test]
fn flags_that_describe_nothing_or_contradict_each_other_are_a_wrong_call() {
    let machine = Machine::new();
    for (call, cause) in [
        ("encode lamp.json --exi-compression", "writes dense; add -f exi"),
        ("decode -f cbor --exi-alignment byte", "reads and writes none"),
        ("transcode -f dense --to cbor --exi-cookie", "reads and writes none"),
        ("context list --exi-cookie", "reads and writes none"),
        ("transcode -f cbor --to exi --from-exi-compression", "this call reads none"),
        ("decode --exi-compression --from-exi-block-size 1", "not both"),
        ("encode -f exi --exi-compression --exi-alignment byte", "leave out --exi-alignment byte"),
        ("encode -f exi --exi-schema-id --exi-header-options=no", "an option in the header"),
        ("encode -f exi --exi-block-size 0", "0 is not in 1.."),
        ("encode -f exi --exi-alignment word", "pre-compression"),
    ] {
        machine.run(call).fails(2, cause);
    }
}

#[test]
fn only_the_long_help_lists_the_flags() {
    let machine = Machine::new();
    assert!(machine.run("encode --help").text().contains("--exi-block-size"));
    assert!(!machine.run("encode -h").text().contains("--exi-"));
}

#[test]
fn inspect_names_the_flags_that_write_the_same_message() {
    let machine = Machine::new();
    let all = "--exi-compression --exi-block-size 2 --exi-value-max-length 9 \
               --exi-value-partition-capacity 4 --exi-schema-id --exi-cookie";
    for (flags, told) in [(all, ""), ("--exi-header-options", ""), (AGREED, AGREED)] {
        let message = machine.run(&format!("encode lamp.json -f exi {flags}")).ok();
        let table = machine.feed(&format!("inspect {told}"), &message).text();
        let shown = table.lines().find_map(|line| line.strip_prefix("options: ")).unwrap();
        assert_eq!(machine.run(&format!("encode lamp.json -f exi {shown}")).ok(), message);
    }
    let message = machine.run(&format!("encode lamp.json -f exi {all}")).ok();
    let report = machine.feed("inspect --json", message).json();
    assert_eq!(report["exi_options"]["alignment"], "compression");
    assert_eq!(report["exi_options"]["value_partition_capacity"], 4);
    let plain = machine.run("encode lamp.json -f exi").ok();
    assert!(!machine.feed("inspect", plain).text().contains("options"));
}

#[test]
fn compare_measures_compression_and_the_given_options() {
    let machine = Machine::new();
    let report = machine.run("compare lamp.json --exi-cookie --json").json();
    for (format, flags) in [("exi", ""), ("exi-compression", "--exi-compression")] {
        let mut rows = report["formats"].as_array().unwrap().iter();
        let message = machine.run(&format!("encode lamp.json -f exi --exi-cookie {flags}")).ok();
        assert_eq!(rows.find(|row| row["format"] == format).unwrap()["bytes"], message.len());
    }
}

#[test]
fn an_error_suggests_the_options_where_deflated_exi_reads_as_a_cbor_sequence() {
    // Its stored block starts with a byte that is also the head of a CBOR array.
    let (machine, message) = (Machine::new(), b"\x80\x81\x03\x00\xFC\xFF\x00\x05\x07");
    machine.feed("decode", &message[..2]).fails(1, "the sender's EXI options");
    assert_eq!(machine.feed("decode --exi-compression", message).text(), "[null]\n");
}
