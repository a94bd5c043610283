use serde_json::json;

use crate::support::*;

const CONCISE: &str = r#"{"id":"urn:x:1","type":"Pump","flow":{"value":1.50,"unitCode":"MQH"},"feeds":{"object":"urn:x:2"}}"#;
const NORMALIZED: &str = r#"{"id":"urn:x:1","type":"Pump","flow":{"type":"Property","value":1.50,"unitCode":"MQH"},"feeds":{"type":"Relationship","object":"urn:x:2"}}"#;

#[test]
fn convert_keeps_the_shape_of_its_input_in_any_format_and_says_what_is_lost() {
    let machine = Machine::new();
    let shapes = "E\n[E,E]\n[]\n{\"type\":\"Notification\",\"data\":[E],\"notifiedAt\":1}\n";
    let stream = machine.feed("encode", shapes.replace('E', CONCISE)).ok();
    assert_eq!(
        machine.feed("ngsi convert --to normalized", stream).text(),
        shapes.replace('E', NORMALIZED)
    );
    let run = machine.feed("ngsi convert --to simplified", NORMALIZED);
    assert!(run.stderr.contains("unitCode (1)"));
    let guessed = machine
        .feed("ngsi convert --from simplified --to concise --kind feeds=Relationship", run.ok())
        .text();
    assert_eq!(
        guessed.trim(),
        r#"{"id":"urn:x:1","type":"Pump","flow":1.50,"feeds":{"object":"urn:x:2"}}"#
    );
    machine.feed("ngsi convert --to concise", "[{},\n7]").fails(1, "line 2");
    machine.feed("ngsi convert --to concise", r#"{"a":1,"a":2}"#).fails(1, "twice");
    machine.feed("ngsi convert --to concise --plain-values", "{}").fails(2, "--to simplified");
}

#[test]
fn validate_gives_a_line_for_each_entity() {
    let machine = Machine::new();
    let lines = machine
        .feed("ngsi validate --json", format!("[{NORMALIZED},{CONCISE}]"))
        .fails(1, "1 of 2");
    let lines: Vec<serde_json::Value> =
        serde_json::Deserializer::from_slice(&lines).into_iter().map(Result::unwrap).collect();
    assert_eq!(lines[0], json!({"id": "urn:x:1", "valid": true, "errors": []}));
    assert_eq!(
        [&lines[1]["errors"][1]["pointer"], &lines[1]["errors"][1]["code"]],
        ["/feeds", "kind"]
    );
    machine.feed("ngsi validate --from concise", CONCISE).ok();
}

#[test]
fn rdf_needs_no_registry_and_reads_back() {
    let machine = Machine::new();
    let context = r#""@context":[{"flow":"urn:x:flow"},"https://uri.etsi.org/ngsi-ld/v1/ngsi-ld-core-context-v1.6.jsonld"]"#;
    machine
        .feed(
            "ngsi rdf --shortcut -o pump.ttl",
            format!(r#"{{"type":"Notification","data":[{CONCISE}],{context}}}"#),
        )
        .ok();
    let back = machine.run("ngsi rdf pump.ttl --to entities").json();
    assert_eq!(back["urn:x:flow"], json!({"type": "Property", "value": 1.5, "unitCode": "MQH"}));
    assert!(
        machine
            .feed("ngsi rdf --reification graph", CONCISE)
            .text()
            .contains("<urn:x:2> <urn:ldpack:attribute:")
    );
    assert!(machine.feed("ngsi rdf --to graphml", CONCISE).text().contains("<edge "));
    let foreign = r#"{"id":"urn:x:1","type":"T","a":[1],"@context":"urn:absent"}"#;
    machine.feed("ngsi rdf", foreign).fails(1, "ldpack context add");
    machine.feed("ngsi rdf --ignore-contexts --strict", foreign).fails(1, "single value");
}

#[test]
fn a_check_fails_even_if_nobody_reads_its_report() {
    let machine = Machine::new();
    for call in [
        "ngsi validate lamp.json",
        "rules validate --classes CORPUS/../examples/rules/classes.json lamp.json",
    ] {
        let (_, unread) = std::io::pipe().unwrap();
        assert_eq!(
            machine.command(call).stdout(unread).status().unwrap().code(),
            Some(1),
            "{call}"
        );
    }
}

#[test]
fn rdf_counts_rounded_numbers_and_nulls_in_lists() {
    let machine = Machine::new();
    let entity = r#"{"id":"urn:x:1","type":"T","j":{"json":[9007199254740993,1.10,1e400]},"l":{"valueList":[1,[null],1e400]}}"#;
    machine
        .feed("ngsi rdf --strict", entity)
        .fails(1, "nulls in values (1), the digits of numbers that no double holds (2)");
    machine.feed("ngsi rdf --to entities", entity).fails(1, "no entity");
}
