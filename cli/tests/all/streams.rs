use crate::support::*;

#[test]
fn many_documents_become_a_stream_with_no_flag() {
    let machine = Machine::new();
    let original = machine.run("decode CORPUS/sosa").text();
    let stream = machine.run("encode CORPUS/sosa").ok();
    assert_eq!(machine.feed("decode", stream.repeat(2)).text(), original.repeat(2));
    let report = machine.feed("inspect", &stream).text();
    assert!(report.contains(&format!("a whole stream of {} messages", original.lines().count())));
}

#[test]
fn an_archive_with_its_context_opens_on_another_machine() {
    let sender = Machine::with_context();
    let original = sender.run("decode CORPUS/things").text();
    for flags in ["", "-f cbor --zstd --level 9"] {
        let archive = sender
            .run(&format!("encode CORPUS/things -c things.ldctx --embed-context {flags}"))
            .ok();
        assert_eq!(
            Machine::new().feed("decode", archive).text().lines().count(),
            original.lines().count()
        );
    }
    sender.run("encode lamp.json --zstd --container hex").fails(2, "--container stream");
    sender.run("encode lamp.json --level 3").fails(2, "--zstd");
}

#[test]
fn damage_ends_decoding_unless_it_is_to_keep_going() {
    let machine = Machine::new();
    let mut stream = machine.feed("encode -f cbor --container stream", "[1] [true] [3]").ok();
    let cut =
        machine.feed("decode", &stream[..stream.len() - 13]).fails(1, "after 2 whole messages");
    assert_eq!(cut, b"[1]\n[true]\n");
    stream[20] ^= 1;
    assert_eq!(machine.feed("decode", &stream).fails(1, "frame at byte 18"), b"[1]\n");
    assert_eq!(machine.feed("decode --keep-going", &stream).fails(1, "message 2"), b"[1]\n[3]\n");
}

#[test]
fn the_messages_before_a_bad_document_are_delivered_as_a_cut_stream() {
    let machine = Machine::new();
    for flags in ["", "--zstd"] {
        let partial = machine.feed(&format!("encode {flags}"), "[1]\n[2,]").fails(1, "line 2");
        assert_eq!(machine.feed("decode", partial).fails(1, "cut short"), b"[1]\n");
    }
}
