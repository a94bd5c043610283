use crate::support::*;

const SPLIT: &str = "split CORPUS/graphs/building.ttl --by-type http://www.w3.org/ns/sosa/Sensor";

/// Sorted, and with all labels alike.
fn statements(run: Run) -> Vec<String> {
    let unlabelled = |word: &str| if word.starts_with("_:") { "_".into() } else { word.to_owned() };
    let mut lines = Vec::from_iter(
        run.text().lines().map(|line| line.split(' ').map(unlabelled).collect::<String>()),
    );
    lines.sort();
    lines
}

#[test]
fn pieces_merge_from_every_container_and_from_a_folder() {
    let machine = Machine::new();
    let expected = statements(machine.run("graph convert CORPUS/graphs/building.ttl --to nquads"));
    for (writing, reading) in [
        ("", ""),
        ("-f json --max-triples 2", ""),
        ("-f exi --container length", "--container length"),
        ("-f cbor -c builtin --bare --container hex", "-f cbor -c builtin --bare --container hex"),
        ("--zstd --max-bytes 100", ""),
    ] {
        let pieces = machine.run(&format!("{SPLIT} {writing}")).ok();
        assert_eq!(
            statements(machine.feed(&format!("merge --to nquads {reading}"), pieces)),
            expected,
            "{writing}"
        );
    }
    let run = machine.run(&format!("{SPLIT} --out-dir pieces"));
    assert!(
        run.stderr
            .starts_with("split: 3 pieces, and 4 triples that no root reaches in 1 last piece\n"),
        "{}",
        run.stderr
    );
    assert!(machine.run("decode pieces/000003.ldp").text().contains("Humidity"));
    assert_eq!(statements(machine.run("merge pieces --to nquads")), expected);
    machine.run(&format!("{SPLIT} --out-dir pieces")).fails(2, "not empty");
}

#[test]
fn what_cannot_fit_is_written_and_reported() {
    let machine = Machine::new();
    let turtle = format!("<urn:a> <urn:p> 1, '{}' .", "x".repeat(100));
    machine
        .feed("split --by-subject -f cbor --max-bytes 50 -o pieces", turtle)
        .fails(1, "1 piece cannot be divided");
    assert_eq!(statements(machine.run("merge pieces --to ntriples")).len(), 2);
}

#[test]
fn elements_split_with_no_context_in_the_registry() {
    let machine = Machine::new();
    let pieces = machine
        .feed("split --by-element", r#"{"@graph":[{"a":1.0},{"a":2}],"@context":"urn:c"}"#)
        .ok();
    assert_eq!(
        machine.feed("decode", pieces).text(),
        "{\"@context\":\"urn:c\",\"a\":1.0}\n{\"@context\":\"urn:c\",\"a\":2}\n"
    );
    machine.run("split lamp.json").fails(2, "--by-type");
}

#[test]
fn labels_are_shared_by_pieces_and_not_by_documents() {
    let twice = r#"{"@id":"_:a","urn:p":1}"#.repeat(2);
    let count = |command| statements(Machine::new().feed(command, &twice)).len();
    assert_eq!((count("merge --to nquads"), count("graph convert --to nquads")), (1, 2));
}
