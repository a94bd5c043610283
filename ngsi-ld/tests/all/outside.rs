//! The cases of `data/ngsi-ld-forms` in the folder that `LDPACK_TEST_DATA` names.

use std::collections::BTreeSet;

use ldpack_ngsi_ld::{Json, Simplifier, Validator, core_context, make_concise, normalize};

use crate::support::*;

fn data(file: &str) -> Json {
    let folder =
        std::env::var("LDPACK_TEST_DATA").expect("LDPACK_TEST_DATA must name the test data");
    json(&std::fs::read_to_string(format!("{folder}/data/ngsi-ld-forms/{file}")).unwrap())
}

fn cases(file: &str, count: usize) -> Vec<Json> {
    let cases = data(file).items().to_vec();
    assert_eq!(cases.len(), count);
    cases
}

/// With numbers by value, and no `@context`.
fn comparable(json: &Json) -> Json {
    match json {
        Json::Number(digits) => Json::Number(digits.parse::<f64>().unwrap().to_string().into()),
        Json::Array(items) => Json::Array(items.iter().map(comparable).collect()),
        Json::Object(members) => Json::Object(
            members
                .iter()
                .filter(|(key, _)| *key != "@context")
                .map(|(key, value)| (key.clone(), comparable(value)))
                .collect(),
        ),
        other => other.clone(),
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_published_forms_agree() {
    for case in [cases("smart-data-models.json", 41), cases("brokers.json", 25)].concat() {
        let (name, normalized) =
            (case.get("name").unwrap(), comparable(case.get("normalized").unwrap()));
        if let Some(concise) = case.get("concise").map(comparable) {
            assert_eq!(changed(&normalized, make_concise), concise, "{name}");
            assert_eq!(changed(&concise, normalize), normalized, "{name}");
        }
        if let Some(simplified) = case.get("simplified").map(comparable) {
            let mut simplifier = Simplifier::new().plain_values(case.get("plain_values").is_some());
            assert_eq!(
                changed(&normalized, |entity| simplifier.simplify(entity)),
                simplified,
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_verdicts_have_their_codes() {
    for case in cases("validation.json", 48) {
        let found = Validator::new().check(case.get("entity").unwrap());
        let expected = BTreeSet::from_iter(
            case.get("errors").unwrap().items().iter().filter_map(Json::as_str),
        );
        assert_eq!(
            BTreeSet::from_iter(found.iter().map(|it| it.code.name())),
            expected,
            "{}: {found:?}",
            case.get("name").unwrap()
        );
        assert_eq!(case.get("valid"), Some(&Json::Bool(found.is_empty())));
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_graphs_are_those_of_pyld() {
    for case in cases("rdf.json", 20) {
        let expected = trig(case.get("nquads").unwrap().as_str().unwrap());
        assert_eq!(
            canonical(&exported(export(), case.get("entity").unwrap())),
            canonical(&expected)
        );
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn our_table_is_the_core_context() {
    assert_eq!(core_context(), data("core-context.jsonld"));
}
