use crate::support::*;

#[test]
fn an_ontology_gives_terms_that_every_format_uses() {
    let machine = Machine::new();
    machine.run("context build --vocabulary CORPUS/graphs/ontology.ttl -o o.ldctx").ok();
    let node =
        r#"{"@type":"https://example.org/ontology#Room","https://example.org/ontology#seats":4}"#;
    let size = |flags: &str| machine.feed(&format!("encode --bare {flags}"), node).ok().len();
    assert_eq!(size("-f cbor -c o.ldctx"), 8);
    assert!(size("-c o.ldctx") < size("-c builtin"));
    machine
        .run("context build --vocabulary lamp.json -o o.ldctx")
        .fails(1, "lamp.json: it has no IRIs");
}

#[test]
fn no_iri_is_dropped_unless_a_budget_is_given() {
    let machine = Machine::new();
    let iris = Vec::from_iter(
        (0..8000_u64)
            .map(|n| format!("urn:{:x}", n.wrapping_mul(0x9E37_79B9_7F4A_7C15)) + &"-".repeat(20)),
    );
    machine.write("iris.json", serde_json::to_string(&iris).unwrap());
    machine.run("context build iris.json --all-iris -o all.ldctx").ok();
    assert!(machine.read("all.ldctx").len() > 256 * 1024);
    assert!(machine.run("encode iris.json -f cbor -c all.ldctx").ok().len() < 4 * iris.len());

    let run = machine.run("context build iris.json --all-iris --budget 32k -o some.ldctx");
    assert!(run.stderr.contains("leaves no room for"), "{}", run.stderr);
    assert!(machine.read("some.ldctx").len() <= 32 * 1024);
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn whole_graphs_are_smaller_than_in_the_paper() {
    let machine = Machine::new();
    for (name, minimal, ontology) in [
        ("btcsample0", [5409, 5949], [8639, 9711]),
        ("incontextsensing", [925, 1044], [1235, 1561]),
        ("ssp", [69_477, 86_618], [121_991, 249_702]),
    ] {
        let path = format!("OUTSIDE/data/spitfire/{name}");
        for (flags, bounds) in [
            (format!("{path}.rdf --all-iris"), minimal.map(|bytes| bytes * 3 / 4)),
            (format!("--vocabulary {path}.context.json"), ontology),
        ] {
            machine.run(&format!("context build {flags} -o c.ldctx")).ok();
            for (format, bound) in ["exi", "cbor"].into_iter().zip(bounds) {
                let size =
                    machine.run(&format!("encode {path}.rdf -c c.ldctx -f {format}")).ok().len();
                assert!(size <= bound, "{flags} {format}: {size} > {bound}");
            }
        }
    }
}
