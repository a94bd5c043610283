use crate::support::*;

const EXAMPLE: &str = "--ngsi --classes CORPUS/../examples/rules/classes.json";
const RULES: &str = "--rules CORPUS/../examples/rules/heat.rules";

#[test]
fn rules_run_over_a_dense_stream_of_entities() {
    let machine = Machine::new();
    let stream = machine.run("encode CORPUS/../examples/rules/entities.ndjson").ok();
    let query = |flags: &str| {
        machine.feed(&format!("rules query {EXAMPLE} {RULES} {flags}"), &stream).text()
    };
    assert_eq!(
        query(""),
        "?- ?R:Overheated[mean: ?M].\n?R                 ?M\n\"urn:demo:boiler\"  40.35\n(1 row)\n"
    );
    assert_eq!(
        query("--json --query ?.mean=?M --query _now(?T) --now 2025-03-01"),
        "[[32.9],[40.35]]\n[[\"2025-03-01T00:00:00Z\"]]\n"
    );
    assert!(query("--explain").contains("by line 6: Heat: ?R:Overheated"));
    assert!(query("--derive").contains(r#"{"id":"urn:demo:boiler","type":["Room","Overheated"],"within":"urn:demo:plant","mean":40.35}"#));
    machine.feed(&format!("rules validate {EXAMPLE}"), &stream).ok();
}

#[test]
fn an_error_in_a_rule_is_marked_in_its_line() {
    let machine = Machine::new();
    machine.write("bad.rules", "p(a).\r\nq(?X) :- p(?Y).\r\n");
    machine
        .run("rules query --rules bad.rules lamp.json")
        .fails(1, "bad.rules: line 2, column 3: the variable ?X is never bound");
    machine
        .run("rules query --rules bad.rules lamp.json")
        .fails(1, "\n  | q(?X) :- p(?Y).\n  |   ^\n");
    machine.write("endless.rules", "n(0). n(?Y) :- n(?X), ?Y := ?X + 1. ?- n(5).");
    machine
        .run("rules query --rules endless.rules lamp.json --max-facts 99")
        .fails(1, "--max-facts");
    assert!(
        machine.run("rules query --query ?X:=1/0 lamp.json").stderr.contains("1 literal failed")
    );
}

#[test]
fn validate_reaches_only_the_schemas_that_it_is_given() {
    let machine = Machine::new();
    machine.write(
        "thing.json",
        r#"{"@id":"Thing","properties":{"level":{"$ref":"level.json"},"title":{"type":"Thing"}}}"#,
    );
    machine.write("level.json", r#"{"minimum":1}"#);
    machine
        .run("rules validate --classes thing.json lamp.json")
        .fails(1, "level.json, which is not among the schemas");
    let run = machine.run("rules validate --classes thing.json --classes level.json lamp.json --allow-dangling --json");
    assert!(run.stderr.contains("warning: _:doc0 at /title"));
    let error: serde_json::Value = serde_json::from_slice(&run.fails(1, "1 error")).unwrap();
    assert_eq!(
        [&error["object"], &error["pointer"], &error["code"]],
        ["_:doc0", "/level", "minimum"]
    );
}

#[test]
fn likely_slips_are_pointed_out() {
    let (machine, entities) = (Machine::new(), "CORPUS/../examples/rules/entities.ndjson");
    let query =
        |flags: &str| machine.run(&format!("rules query {EXAMPLE} {RULES} {entities} {flags}"));
    query(r#"--query _matches(a,"(")"#)
        .fails(1, "the regex of _matches is not valid: unclosed group");
    assert!(query("--query includes(?A)").stderr.contains("defines includes with 1 argument,"));
    assert_eq!(query("--query includes(?A,?B)").stderr, "");
    assert!(query("--derive").stderr.contains("the simplified form loses"));
    let without_ngsi = EXAMPLE.replace("--ngsi", "rules validate");
    machine.run(&format!("{without_ngsi} {entities}")).fails(1, "add --ngsi");
}
