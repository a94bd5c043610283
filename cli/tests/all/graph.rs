use crate::support::*;

const CONTEXT: &str =
    r#"{"@context":{"title":"urn:title","room":{"@id":"urn:room","@type":"@id"}}}"#;
const NAMED: &str = r#"{"@context":"https://example.org/c?v=1","@id":"lamp","title":"Lamp","room":"hall","titel":1}"#;

fn machine() -> Machine {
    let machine = Machine::new();
    machine.write("context.jsonld", CONTEXT);
    machine.write("named.json", NAMED);
    machine.run("context add https://example.org/c?v=1 context.jsonld").ok();
    machine
}

#[test]
fn a_missing_context_is_told_with_the_command_that_adds_it() {
    Machine::new()
        .feed("graph expand", NAMED)
        .fails(1, "`ldpack context add 'https://example.org/c?v=1'`");
}

#[test]
fn documents_are_expanded_compacted_and_flattened_in_any_format() {
    let machine = machine();
    let expanded = r#"[{"@id":"urn:x/lamp","urn:title":[{"@value":"Lamp"}],"urn:room":[{"@id":"urn:x/hall"}]}]"#;
    machine.run("encode named.json -o named.ldp").ok();
    assert_eq!(machine.run("graph expand named.ldp --base urn:x/").text().trim(), expanded);
    let compacted = machine.feed("graph compact --with context.jsonld", expanded).json();
    assert_eq!(compacted["room"], "urn:x/hall");
    let flattened = machine.feed("graph flatten --with https://example.org/c?v=1", expanded).json();
    assert_eq!(
        (&flattened["@context"], &flattened["@graph"][0]["title"]),
        (&"https://example.org/c?v=1".into(), &"Lamp".into())
    );
    machine.write("bad.jsonld", r#"{"@context":{"a":5}}"#);
    machine
        .run("graph compact named.json --with bad.jsonld")
        .fails(1, "bad.jsonld: invalid term definition");
}

#[test]
fn what_is_dropped_is_a_warning_or_with_strict_an_error() {
    let machine = machine();
    let run = machine.run("graph convert named.json --to nquads");
    assert!(
        run.stderr.contains(r#"drops 1 key with no IRI: "titel""#)
            && run.stderr.contains("RDF drops 2 statements"),
        "{}",
        run.stderr
    );
    run.ok();
    assert!(machine.run("graph expand named.json --strict").fails(1, "titel").is_empty());
}

#[test]
fn rdf_is_told_by_name_content_or_flag_and_is_one_document() {
    let machine = Machine::new();
    let expected = machine.run("graph convert CORPUS/graphs/building.ttl --to nquads").text();
    for (syntax, name) in [
        ("ntriples", "a.nt"),
        ("turtle", "a.TTL"),
        ("trig", "a.txt"),
        ("rdfxml", "a.ttl"),
        ("jsonld", "a.rdf"),
    ] {
        machine
            .run(&format!("graph convert CORPUS/graphs/building.ttl --to {syntax} -o {name}"))
            .ok();
        for way in [name.into(), String::new(), format!("--from {syntax}")] {
            let message = machine.feed(&format!("encode {way}"), machine.read(name)).ok();
            let back = machine.feed("graph convert --to nquads", message).text();
            assert_eq!(back.lines().count(), expected.lines().count(), "{syntax} {way}");
        }
    }
    assert_eq!(machine.run("decode a.TTL").text(), machine.run("encode a.TTL -f json").text());
    machine.write("page.ttl", "<html><p>Not found");
    machine.run("graph convert page.ttl").fails(1, "HTML");
    machine.write("none.nt", "");
    assert_eq!(machine.run("graph convert none.nt").stderr, "warning: none.nt is empty\n");
    assert_eq!(machine.run("compare a.nt --json").json()["messages"], 1);
    machine.feed("encode", "@prefix : <urn:> .\n:a :b ? .").fails(1, "line 2, column 7");
    machine.feed("encode --base urn:x/ -f json", "<#a> <b> 1 .").ok();
}

#[test]
fn a_document_as_deep_as_the_limit_passes() {
    let deep = r#"{"urn:a":"#.repeat(5000) + "1" + &"}".repeat(5000);
    let machine = machine();
    for command in ["compact --with context.jsonld", "flatten", "convert"] {
        machine.feed(&format!("graph {command} --max-depth 5000"), &deep).ok();
    }
    machine.feed("graph expand", &deep).fails(1, "--max-depth");
}

#[test]
fn a_url_is_pinned_listed_exported_and_removed() {
    let (machine, url) = (machine(), "https://example.org/c?v=1");
    machine.write("other.jsonld", r#"{"@context":{"a":5}}"#);
    machine.run(&format!("context add {url} other.jsonld")).fails(1, "--replace");
    machine.run(&format!("context add {url} other.jsonld --replace")).ok();
    machine.run("graph expand named.json").fails(1, "invalid term definition");
    machine.run(&format!("context add {url} context.jsonld")).ok();
    machine.run(&format!("context add {url} lamp.json")).fails(1, "no @context");
    assert_eq!(machine.run("context list --json").json()["url"], url);
    assert_eq!(machine.run(&format!("context export {url}")).text().trim(), CONTEXT);

    let file = std::fs::read_dir(machine.path("registry/json-ld"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    std::fs::write(
        &file,
        std::fs::read_to_string(&file).unwrap().replace("urn:title", "urn:other"),
    )
    .unwrap();
    machine.run("graph expand named.json").fails(1, "has changed since it was added");
    machine.run(&format!("context remove {url}")).ok();
    machine.run(&format!("context show {url}")).fails(1, "has no context");
}

#[test]
fn a_folder_is_imported_whole_or_not_at_all() {
    let machine = Machine::new();
    machine.write("all/sub/c.jsonld", CONTEXT);
    machine.write("all/index.json", r#"{"urn:a":"sub/c.jsonld","urn:b":"../lamp.json"}"#);
    machine.run("context import all").fails(1, "inside the folder");
    assert_eq!(machine.run("context list --json").text(), "");
    machine.write("all/index.json", r#"{"urn:a":"sub/c.jsonld","urn:b":"sub/c.jsonld"}"#);
    assert_eq!(machine.run("context import all").text(), "added 2 JSON-LD contexts\n");
    assert!(
        machine
            .feed("graph expand", r#"{"@context":"urn:b","title":1}"#)
            .text()
            .contains("urn:title")
    );
}

#[test]
fn a_number_that_rdf_rounds_is_a_loss() {
    let convert = |number: &str| {
        Machine::new()
            .feed("graph convert --to nquads --strict", format!(r#"{{"urn:p":{number}}}"#))
    };
    for exact in ["9007199254740993", "0.1", "1.50e300", "-0.0", "0.30000000000000004"] {
        convert(exact).ok();
    }
    for rounded in ["12345678901234567890123", "1.00000000000000000001", "1e400", "1e-400"] {
        convert(rounded).fails(1, "RDF rounds 1 number");
    }
}
