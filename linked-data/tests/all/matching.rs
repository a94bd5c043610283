use std::collections::BTreeSet;

use ldpack_codecs::{Format, ReadOptions, Reader, WriteOptions, Writer};
use ldpack_linked_data::oxrdf::{self, Term};
use ldpack_linked_data::{Dataset, DatasetBuilder, Json, Options, Processor, Query, Syntax};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spareval::{QueryEvaluator, QueryResults};

use crate::graphs::canonical;
use crate::support::*;

const ROOMS: &str = ":r1 a :Room; :point :p1 . :r2 a :Room; :point :p2 . :p1 :unit 1 .
    :d1 a :Sensor; :reads :p1 . :d2 a :Valve; :drives :p2 . :g { :r3 a :Room; :point :p1 }";
const DEVICES: &str = r#"{"@id":"_:room","@type":"Room","point":{"@id":"_:p"}},
    {"@id":"_:dev","@type":["Sensor","Valve"],"@requireAll":false,"reads":{"@id":"_:p"},"drives":{"@id":"_:p"}}"#;

fn compile(objects: &str, options: Options) -> Result<Query, ldpack_linked_data::Error> {
    Processor::new(options).query(&json(format!(
        r#"{{"@context":{{"@vocab":"urn:","no":null}},"@graph":[{objects}]}}"#
    )))
}

fn query(objects: &str) -> Query {
    compile(objects, Options::default()).unwrap()
}

fn spelled<'a>(row: impl IntoIterator<Item = Option<&'a Term>>) -> String {
    Vec::from_iter(row.into_iter().map(|term| term.map_or("null".into(), Term::to_string)))
        .join(" ")
}

fn rows(query: &Query, dataset: &Dataset) -> Vec<String> {
    query
        .solutions(dataset)
        .unwrap()
        .iter()
        .map(|row| spelled(row.iter().map(Option::as_ref)))
        .collect()
}

#[test]
fn the_example_of_rooms_and_devices_has_its_solutions() {
    let with = |more: &str| rows(&query(&format!("{DEVICES}{more}")), &trig(ROOMS));
    assert_eq!(with(""), ["<urn:r1> <urn:p1> <urn:d1>", "<urn:r2> <urn:p2> <urn:d2>"]);
    assert_eq!(with(r#",{"@id":"_:p","unit":{}}"#), with("")[..1]);
    assert_eq!(with(r#",{"@id":"_:p","unit":1.0}"#), with("")[..1]);
    assert_eq!(with(r#",{"@id":"_:p","unit":"1"}"#), [""; 0]);
    assert_eq!(with(r#",{"@id":"_:p","unit":[]}"#), [""; 0]);
    assert_eq!(rows(&query(""), &trig(ROOMS)), [""]);
    assert_eq!(query(DEVICES).normal_form(Query::DEFAULT_MAX_BRANCHES).unwrap().len(), 4);
}

#[test]
fn what_matching_lacks_is_named_with_its_place() {
    for (object, expected) in [
        (r#"{"@reverse":{"a":{}}}"#, "/@graph/0/@reverse: invalid frame: matching has no @reverse"),
        (r#"{"a":{"@list":[]}}"#, "/a/@list: invalid frame: matching has no @list"),
        (r#"{"a":{"@default":1}}"#, "no @default"),
        (r#"{"@type":"_:t"}"#, "/@type: invalid frame"),
        (r#"{"_:p":1}"#, "no variable as a property"),
        (r#"{"@id":[]}"#, "no @id with no value"),
        (r#"{"no":1}"#, r#"does not define "no""#),
        (r#"{"@id":"_:a b"}"#, "letters, digits"),
    ] {
        let error = compile(object, Options::default()).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn solutions_steps_and_branches_have_limits() {
    let mut options = Options::default();
    (options.max_solutions, options.max_steps) = (100, 100_000);
    let fault = |objects: &str| {
        compile(objects, options.clone()).unwrap().solutions(&trig(ROOMS)).unwrap_err().to_string()
    };
    assert!(fault(r#"{"@id":"_:a"},{"@id":"_:b"},{"@id":"_:c"}"#).contains("--max-solutions"));
    assert!(fault(&(r#"{},"#.repeat(30) + r#"{"@id":"_:a"}"#)).contains("--max-steps"));
    let choices = query(&[r#"{"@requireAll":false,"a":1,"b":1,"c":1}"#; 40].join(","));
    assert!(
        choices.normal_form(Query::DEFAULT_MAX_BRANCHES).is_err()
            && choices.branches().nth(5000).is_some()
    );
}

#[test]
fn a_literal_stays_one_in_sparql() {
    let (text, query) =
        (r#""} . ?s ?p ?o #\"\n""#, query(r#"{"@id":"_:_1","a":"} . ?s ?p ?o #\"\n","b":{}}"#));
    assert_eq!(
        by_spareval(&query, &trig(&format!(":s :a {text}; :b 1 . :t :a 2; :b 1 ."))),
        ["<urn:s>".into()].into()
    );
}

fn by_spareval(query: &Query, dataset: &Dataset) -> BTreeSet<String> {
    let (sparql, data) = (
        spargebra::SparqlParser::new().parse_query(&query.to_sparql()).unwrap(),
        oxrdf::Dataset::from_iter(dataset.quads()),
    );
    match QueryEvaluator::new().prepare(&sparql).execute(&data).unwrap() {
        QueryResults::Solutions(all) => all
            .map(Result::unwrap)
            .map(|row| spelled(query.variables().map(|name| row.get(name))))
            .collect(),
        QueryResults::Boolean(is_true) => is_true.then(String::new).into_iter().collect(),
        QueryResults::Graph(_) => panic!("a query selects or asks"),
    }
}

fn one_of(texts: &'static [&'static str]) -> impl Strategy<Value = String> + Clone {
    prop::sample::select(texts).prop_map(String::from)
}

/// An object of some of `members`, and up to three properties with `values`.
fn object(
    members: [&'static [&'static str]; 3],
    values: impl Strategy<Value = String>,
) -> impl Strategy<Value = String> {
    let properties = prop::collection::btree_map(
        one_of(&["p", "q", "r"]),
        prop::collection::vec(values, 0..3),
        0..3,
    );
    (members.map(one_of), properties).prop_map(|(members, properties)| {
        let properties =
            properties.iter().map(|(key, values)| format!(r#""{key}":[{}]"#, values.join(",")));
        format!(
            "{{{}}}",
            Vec::from_iter(
                members.into_iter().filter(|member| !member.is_empty()).chain(properties)
            )
            .join(",")
        )
    })
}

const LEAVES: &[&str] = &[
    "1",
    "1.0",
    r#""1""#,
    r#"{"@value":"a","@language":"EN"}"#,
    r#"{"@id":"urn:1"}"#,
    r#"{"@id":"_:x"}"#,
    r#"{"@id":"_:y"}"#,
    "{}",
];
const IDS: &[&str] = &["", r#""@id":"_:x""#, r#""@id":"_:y""#, r#""@id":"urn:1""#];
const TYPES: &[&str] = &["", "", r#""@type":"A""#, r#""@type":["A","B"]"#, r#""@type":[]"#];

fn frames() -> impl Strategy<Value = String> {
    let members = [IDS, TYPES, &["", "", r#""@requireAll":false"#, r#""@type":{}"#][..]];
    let value = prop_oneof![4 => one_of(LEAVES), 1 => object(members, one_of(LEAVES))];
    prop::collection::vec(object(members, value), 1..3).prop_map(|objects| objects.join(","))
}

fn documents() -> impl Strategy<Value = Json> {
    let members = [IDS, TYPES, &[""][..]];
    let nodes = prop::collection::vec(
        object(members, prop_oneof![3 => one_of(LEAVES), 1 => object(members, one_of(LEAVES))]),
        0..9,
    );
    let context = r#"{"p":"urn:p","q":"urn:q","r":"urn:r","A":"urn:A","B":"urn:B"}"#;
    nodes.prop_map(move |nodes| {
        json(format!(r#"{{"@context":{context},"@graph":[{}]}}"#, nodes.join(",")))
    })
}

fn dataset_of(document: &Json, processor: &mut Processor) -> Dataset {
    let mut builder = DatasetBuilder::new();
    builder.add_document(document, processor).unwrap();
    builder.build()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn matching_equals_spareval_on_our_sparql_and_the_union_of_the_branches(frame in frames(), document in documents()) {
        let (query, dataset) = (query(&frame), dataset_of(&document, &mut Processor::new(Options::default())));
        let found = BTreeSet::from_iter(rows(&query, &dataset));
        prop_assert_eq!(&found, &by_spareval(&query, &dataset), "{}", query.to_sparql());
        prop_assert_eq!(&found, &query.branches().flat_map(|branch| rows(&branch, &dataset)).collect());
        prop_assert_eq!(query.matches(&dataset).unwrap(), !found.is_empty());
    }

    #[test]
    fn a_compacted_document_has_the_statements_of_its_expansion(document in documents()) {
        let mut processor = Processor::new(Options::default());
        prop_assert_eq!(canonical(dataset_of(&document, &mut processor).quads()), canonical(processor.to_rdf(&document).unwrap()));
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_lubm_frames_give_the_expected_rows_from_every_form() {
    let file = |name: &str| outside_json(&format!("data/lubm/{name}"));
    let (expected, mut options) = (file("expected.json"), Options::default());
    options.expand_context = Some(file("context.jsonld"));
    let (mut processor, cases) = (Processor::new(options), at(&expected, &["queries"]).items());
    assert_eq!(cases.len(), 27);
    for size in ["small", "large"] {
        let (compacted, mut writer) = (
            file(&format!("{size}.compact.json")),
            Writer::new(WriteOptions::new(Format::Cbor)).unwrap(),
        );
        compacted.write(&mut writer).unwrap();
        let from_cbor =
            Json::read(&mut Reader::new(ReadOptions::new()).unwrap(), writer.output()).unwrap();
        let triples =
            read(outside(&format!("data/lubm/{size}.nt")).unwrap(), Syntax::NTriples).unwrap();
        let datasets = [
            triples,
            dataset_of(&compacted, &mut processor),
            dataset_of(&from_cbor, &mut processor),
        ];
        for case in cases {
            let query = processor.query(&file(at(case, &["frame"]).as_str().unwrap())).unwrap();
            let columns = at(case, &["variables"]).items();
            let order = Vec::from_iter(query.variables().map(|name| {
                columns.iter().position(|column| column.as_str() == Some(name)).unwrap()
            }));
            let row = |row: &Json| {
                Vec::from_iter(order.iter().map(|&at| row.items()[at].as_str().unwrap_or("null")))
                    .join(" ")
            };
            let wanted = BTreeSet::from_iter(at(case, &[size]).items().iter().map(row));
            for dataset in &datasets {
                assert!(
                    order.len() == columns.len()
                        && BTreeSet::from_iter(rows(&query, dataset)) == wanted,
                    "{} on {size}",
                    at(case, &["name"])
                );
            }
        }
    }
}
