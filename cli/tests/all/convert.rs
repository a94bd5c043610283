use std::io::{Read, Write};

use crate::support::*;

#[test]
fn another_machine_with_the_context_gets_the_same_documents() {
    let (sender, receiver) = (Machine::with_context(), Machine::new());
    let original = sender.run("decode CORPUS/things").text();
    assert_eq!(original.lines().count(), THINGS.len());
    let message = sender.run("encode lamp.json -c things.ldctx").ok();
    assert!(message.len() < LAMP.len() * 2 / 3);
    receiver
        .feed("decode", &message)
        .fails(1, "standard input: message 1, byte 0: the message needs the context");

    receiver.write("copy.ldctx", sender.read("things.ldctx"));
    receiver.run("context add copy.ldctx").ok();
    assert_eq!(receiver.feed("decode", &message).text(), format!("{LAMP}\n"));
    for (format, container) in [("cbor", "length"), ("exi", "hex"), ("dense", "base64")] {
        let plain =
            sender.run(&format!("encode CORPUS/things -f {format} --container {container}")).ok();
        let compact = sender
            .run(&format!(
                "encode CORPUS/things -f {format} -c things.ldctx --container {container}"
            ))
            .ok();
        let decode =
            |messages| receiver.feed(&format!("decode --container {container}"), messages).text();
        assert_eq!(decode(compact), decode(plain));
    }
}

#[test]
fn bare_and_checksum_are_agreed_on_both_sides() {
    let machine = Machine::with_context();
    let bare = machine.run("encode lamp.json -f exi -c things.ldctx --bare").ok();
    assert_eq!(machine.feed("decode --bare -f exi -c things.ldctx", &bare).text().trim(), LAMP);
    machine.feed("decode --bare -c things.ldctx", &bare).fails(2, "--format");
    machine.feed("decode -c things.ldctx", &bare).fails(0, "say --bare");

    let mut guarded = machine.run("encode lamp.json -f cbor --checksum").ok();
    assert_eq!(machine.feed("decode --checksum", &guarded).text().trim(), LAMP);
    machine.feed("decode --checksum", &bare).fails(1, "no checksum");
    guarded[10] ^= 1;
    assert!(machine.feed("decode", &guarded).fails(1, "checksum does not match").is_empty());
}

#[test]
fn transcode_writes_against_the_context_unless_told_otherwise() {
    let machine = Machine::with_context();
    let compact = machine.run("encode lamp.json -f cbor -c things.ldctx").ok();
    let transcode =
        |flags: &str| machine.feed(&format!("transcode -c things.ldctx {flags}"), &compact).ok();
    assert_eq!(transcode("--to exi"), machine.run("encode lamp.json -f exi -c things.ldctx").ok());
    assert_eq!(transcode("--to exi --plain"), machine.run("encode lamp.json -f exi").ok());
    assert_eq!(transcode("--to json"), format!("{LAMP}\n").as_bytes());
    assert_eq!(
        transcode("--to cbor --to-container hex"),
        format!("{}\n", hex::encode(&compact)).as_bytes()
    );
}

#[test]
fn a_failure_names_file_and_place_and_leaves_the_output_as_it_was() {
    let machine = Machine::new();
    machine.write("bad.ndjson", "{}\n{\"a\": 1,}\n");
    machine.write("out", "old");
    machine
        .run("encode lamp.json bad.ndjson -f cbor -o out")
        .fails(1, "bad.ndjson: line 2, column 9: a trailing comma");
    machine.run("encode missing.json -o out").fails(1, "missing.json");
    machine.run("encode lamp.json -c missing -o out").fails(1, "context add");
    machine.run("encode lamp.json --max-depth 2 -o out").fails(1, "--max-depth");
    machine
        .run("encode lamp.json lamp.json -f exi --container none -o out")
        .fails(2, "--container");
    machine.run("encode lamp.json -o no/such/folder").fails(1, "cannot write no/such/folder");
    assert_eq!(machine.read("out"), b"old");
    assert_eq!(std::fs::read_dir(machine.path("")).unwrap().count(), 3);
}

#[test]
fn a_file_can_be_replaced_by_its_own_result() {
    let machine = Machine::new();
    machine.run("encode lamp.json -o lamp.json").ok();
    machine.run("decode lamp.json --pretty -o lamp.json").ok();
    assert!(machine.read("lamp.json").starts_with(b"{\n  \"@type\": \"Thing\",\n"));
}

#[test]
fn keep_going_delivers_the_good_messages_and_still_fails() {
    let (machine, input) = (Machine::new(), "8101\n82\n8102\n");
    assert_eq!(machine.feed("decode --container hex", input).fails(1, "message 2"), b"[1]\n");
    assert_eq!(
        machine.feed("decode --container hex --keep-going", input).fails(1, "message 2"),
        b"[1]\n[2]\n"
    );
}

#[test]
fn a_live_pipe_gets_each_message_at_once_and_may_close() {
    let machine = Machine::new();
    let mut child = machine.command("encode -f cbor --container hex").spawn().unwrap();
    let (mut stdin, mut line) = (child.stdin.take().unwrap(), [0; 5]);
    stdin.write_all(b"[1]\n").unwrap();
    child.stdout.take().unwrap().read_exact(&mut line).unwrap();
    assert_eq!(&line, b"8101\n");
    // Another test's child may hold the pipe open for a moment.
    while stdin.write_all(b"[2]\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn threads_change_neither_output_nor_errors() {
    let machine = Machine::new();
    let ndjson = format!("{LAMP}\n").repeat(9000);
    machine.write("many.json", &ndjson);
    let stream = machine.run("encode many.json --threads 3").ok();
    assert!(stream == machine.run("encode many.json --threads 1").ok());
    machine.write("many.ldp", stream);
    assert!(machine.run("decode many.ldp --threads 3").text() == ndjson);

    machine.write("bad.json", format!("{ndjson}[1,]\n{ndjson}"));
    machine.run("encode bad.json --threads 3").fails(1, "line 9001, column 4");
    machine.run("decode many.ldp --threads 0").fails(2, "from 1 to 1024");
}

#[test]
fn keep_going_says_when_it_cannot() {
    let run = Machine::new().feed("decode --keep-going", "[1]\n{\"a\":}\n[2]\n");
    assert_eq!(run.fails(1, "the rest of standard input is not read"), b"[1]\n");
}

#[test]
fn no_output_replaces_what_it_cannot_stand_in_for() {
    let machine = Machine::with_context();
    let context = machine.read("things.ldctx");
    for call in [
        "encode lamp.json -c things.ldctx -o ./things.ldctx",
        "context build lamp.json -o lamp.json",
        "decode lamp.json --keep-going -o lamp.json",
        "graph frame --frame lamp.json -o lamp.json",
        "decode --type-table lamp.json -o lamp.json",
    ] {
        machine.run(call).fails(2, "the output would replace");
    }
    let appended = std::fs::File::options().append(true).open(machine.path("lamp.json")).unwrap();
    let status = machine.command("decode lamp.json").stdout(appended).status().unwrap();
    assert_eq!(status.code(), Some(2));
    assert_eq!((machine.read("things.ldctx"), machine.read("lamp.json")), (context, LAMP.into()));
}
