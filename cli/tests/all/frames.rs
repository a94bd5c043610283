use crate::support::*;

const BUILDING: &str = "CORPUS/graphs/building.ttl";
const SENSORS: &str = "--frame CORPUS/graphs/sensors.query.jsonld";

#[test]
fn labels_stay_text_in_a_page_and_on_a_terminal() {
    let machine = Machine::new();
    machine.write("frame.json", "{}");
    let data = r#"{"@id":"urn:a","urn:label":"<script>x</script>\u001b[2J{{rows}}","urn:b":1}"#;
    let page = machine.feed("graph frame --frame frame.json --html", data).text();
    assert!(
        page.contains("&lt;script&gt;x")
            && page.matches("<script>").count() == 1
            && !page.contains('\u{1b}')
    );
    assert!(
        machine
            .feed("graph frame --frame frame.json --tree", data)
            .text()
            .contains("</script>\\u001b[2J")
    );
}

#[test]
fn the_flags_of_framing_count_and_a_fault_is_the_frames() {
    let machine = Machine::new();
    machine.write("frame.json", r#"{"@id":"urn:a","urn:c":{}}"#);
    let framed = |flags: &str| {
        machine
            .feed(
                &format!("graph frame --frame frame.json {flags}"),
                r#"{"@id":"urn:a","urn:b":{"@id":"urn:b","urn:c":1}}"#,
            )
            .text()
    };
    assert_eq!(
        framed("--embed @never"),
        "{\"@id\":\"urn:a\",\"urn:b\":{\"@id\":\"urn:b\"},\"urn:c\":null}\n"
    );
    assert_eq!(
        framed("--explicit --omit-default --omit-graph=false"),
        "{\"@graph\":[{\"@id\":\"urn:a\"}]}\n"
    );
    assert_eq!(framed("--require-all"), "{}\n");
    machine.write("frame.json", r#"{"urn:c":{"@priority":"high"}}"#);
    machine
        .run("graph frame lamp.json --frame frame.json")
        .fails(1, "frame.json: at /urn:c/@priority: invalid frame");
}

#[test]
fn a_hierarchy_as_deep_as_the_limit_is_framed() {
    let machine = Machine::new();
    machine.write("frame.json", r#"{"@reverseRoots":true,"@reverse":{"urn:in":{}}}"#);
    machine.write(
        "deep.nt",
        (0..4000).map(|n| format!("<urn:{n}> <urn:in> <urn:{}> .\n", n + 1)).collect::<String>(),
    );
    machine.run("graph frame deep.nt --frame frame.json").fails(1, "--max-depth");
    for flag in ["", "--html"] {
        assert!(
            machine
                .run(&format!("graph frame deep.nt --frame frame.json --max-depth 4001 {flag}"))
                .text()
                .contains("urn:0")
        );
    }
}

#[test]
fn pieces_under_a_global_context_give_the_answers_of_the_whole() {
    let machine = Machine::new();
    let whole = machine.run(&format!("graph match {BUILDING} {SENSORS} --json")).json();
    assert_eq!(
        whole["results"]["bindings"][1]["room"],
        serde_json::json!({"type": "literal", "value": "Office"})
    );
    machine.run(&format!("context build {BUILDING} --all-iris -o b.ldctx")).ok();
    for format in ["cbor", "exi", "dense"] {
        let pieces = machine
            .run(&format!("split {BUILDING} --by-subject --max-triples 2 -c b.ldctx -f {format}"))
            .ok();
        assert_eq!(
            machine.feed(&format!("graph match {SENSORS} --json -c b.ldctx"), pieces).json(),
            whole
        );
    }
    assert!(
        machine
            .run(&format!("graph match {SENSORS} --sparql"))
            .text()
            .starts_with("SELECT DISTINCT ?sensor ?room WHERE {")
    );
}

#[test]
fn a_filter_passes_matching_messages_on_unchanged() {
    let machine = Machine::new();
    machine.write("context.json", r#"{"@context":{"on":"urn:on","n":"urn:n"}}"#);
    machine.write("frame.json", r#"{"on":true}"#);
    let filter = |flags: &str, input: Vec<u8>| {
        machine
            .feed(
                &format!("graph match --filter --frame frame.json --with context.json {flags}"),
                input,
            )
            .ok()
    };
    let line = |n: usize| format!("{{\"on\": {}, \"n\": {n}.50}}\r\n", n.is_multiple_of(3));
    let (all, wanted) = (
        (0..9000).map(line).collect::<String>(),
        (0..9000).step_by(3).map(line).collect::<String>(),
    );
    assert!(filter("", all.clone().into()) == wanted.replace('\r', "").as_bytes());
    for (writing, container) in [
        ("", ""),
        ("-f cbor", ""),
        ("-f exi --checksum", "--container length"),
        ("-f cbor -c builtin", "--container hex"),
    ] {
        let encode = |json: &str| machine.feed(&format!("encode {writing} {container}"), json).ok();
        assert!(filter(container, encode(&all)) == encode(&wanted), "{writing}");
    }
    let foreign = b"\xBF\x62on\xF5\x61n\x19\x00\x01\xFF";
    assert_eq!(filter("", [&foreign[..], b"\xA1\x62on\xF4"].concat()), foreign);
}

#[test]
fn classes_are_listed_as_json_and_give_a_frame() {
    let (machine, classes) = (Machine::new(), "graph classes CORPUS/graphs/ontology.ttl");
    let room = &machine.run(&format!("{classes} --json")).json()["classes"]["https://example.org/ontology#Room"];
    assert_eq!(
        ["all", "direct", "introduced"].map(|list| room[list].as_array().unwrap().len()),
        [3, 1, 1]
    );
    assert_eq!(
        machine.run(&format!("{classes} --json --property partOf")).json()["classes"]
            .as_object()
            .unwrap()
            .len(),
        2
    );
    machine.run(&format!("{classes} --frame Room -o rooms.json")).ok();
    assert_eq!(
        machine.run(&format!("graph frame {BUILDING} --frame rooms.json")).json()["@graph"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
    machine.run(&format!("{classes} --class Roof")).fails(1, "no class Roof");
}
