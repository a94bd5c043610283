use ldpack_linked_data::oxrdf::dataset::CanonicalizationAlgorithm;
use ldpack_linked_data::{Dataset, DatasetBuilder, Options, Syntax, oxrdf};
use ldpack_ngsi_ld::{Json, RdfExport};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

pub(crate) const PUMP: &str = r#"{"id":"urn:x:pump1","type":"Pump","label":{"type":"Property","value":"P-1"},"feeds":{"type":"Relationship","object":"urn:x:tank4","observedAt":"2025-03-01T12:00:00Z"},"flow":[{"type":"Property","value":12.50,"unitCode":"MQH","accuracy":{"type":"Property","value":2}},{"type":"Property","value":12,"datasetId":"urn:x:model"}]}"#;

pub(crate) fn json(text: &str) -> Json {
    Json::parse(text).unwrap()
}

pub(crate) fn changed(entity: &Json, change: impl FnOnce(&mut Json)) -> Json {
    let mut entity = entity.clone();
    change(&mut entity);
    entity
}

pub(crate) fn no_others(_: &str) -> Result<Json, ldpack_linked_data::LoadError> {
    Err("it is not here".into())
}

pub(crate) fn export() -> RdfExport {
    RdfExport::new(Options::default(), no_others)
}

pub(crate) fn exported(mut export: RdfExport, entity: &Json) -> Dataset {
    export.add(entity.clone()).unwrap();
    export.finish().0
}

pub(crate) fn trig(text: &str) -> Dataset {
    let prefixes = "@prefix : <https://uri.etsi.org/ngsi-ld/default-context/> . @prefix n: <https://uri.etsi.org/ngsi-ld/> .
                    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix x: <urn:x:> .";
    let mut builder = DatasetBuilder::new();
    builder
        .read(format!("{prefixes}\n{text}").as_bytes(), Syntax::TriG, &Options::default())
        .unwrap();
    builder.build()
}

/// Equal for isomorphic graphs.
pub(crate) fn canonical(dataset: &Dataset) -> Vec<String> {
    let mut dataset = oxrdf::Dataset::from_iter(dataset.quads());
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    let mut lines = Vec::from_iter(dataset.iter().map(|quad| quad.to_string()));
    lines.sort();
    lines
}

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(9),
        failure_persistence: None,
        ..Default::default()
    }
}

fn members(members: impl IntoIterator<Item = (&'static str, String)>) -> String {
    members.into_iter().map(|(key, value)| format!(r#","{key}":{value}"#)).collect()
}

fn array(items: Vec<String>) -> String {
    format!("[{}]", items.join(","))
}

/// Valid normalized entities. Their values have objects with these `keys`.
pub(crate) fn entity(keys: &'static [&'static str]) -> impl Strategy<Value = Json> {
    const POINT: &str = r#"{"type":"Point","coordinates":[1.5,2]}"#;
    let scalar = select(vec![
        "1",
        "-2.50",
        "true",
        r#""Property""#,
        r#""urn:x:2""#,
        r#""é\n<""#,
        POINT,
        r#"{"@type":"DateTime","@value":"x"}"#,
    ]);
    let value = scalar.prop_map(String::from).prop_recursive(2, 6, 3, move |value| {
        let object = btree_map(select(keys), value.clone(), 1..3)
            .prop_map(|all| format!("{{{}}}", &members(all)[1..]));
        prop_oneof![vec(value, 0..3).prop_map(array), object]
    });
    let fixed = |kind: &'static str, payloads: &'static [&'static str]| {
        select(payloads).prop_map(move |payload| (kind, payload.to_owned()))
    };
    let payload = prop_oneof![
        6 => value.clone().prop_map(|value| ("Property", format!(r#""value":{value}"#))),
        1 => fixed("GeoProperty", &[r#""value":{"type":"LineString","coordinates":[[1,2],[3,4.5]]}"#]),
        2 => fixed("Relationship", &[r#""object":"urn:x:2""#, r#""object":["urn:x:1","urn:x:3"],"objectType":"Tank""#]),
        1 => fixed("LanguageProperty", &[r#""languageMap":{"en":["a","b"],"@none":"c"}"#]),
        1 => fixed("VocabProperty", &[r#""vocab":"Big""#, r#""vocab":["Big","Point"]"#]),
        1 => value.clone().prop_map(|value| ("JsonProperty", format!(r#""json":{{"type":"a","@value":{value}}}"#))),
        1 => vec(value, 0..3).prop_map(|values| ("ListProperty", format!(r#""valueList":{}"#, array(values)))),
        1 => fixed("ListRelationship", &[r#""objectList":[{"object":"urn:x:3"},{"object":"urn:x:2"}]"#]),
    ];
    let name = || select(vec!["a", "größe", "urn:x:p", "status", "max", "startAt", "coordinates"]);
    let attribute = move |sub_attributes: BoxedStrategy<String>| {
        (payload.clone(), sub_attributes, any::<bool>(), 0..5_usize).prop_map(
            |((kind, payload), more, is_timed, copies)| {
                let time = if is_timed { r#","observedAt":"2025-03-01T12:00:00.5Z""# } else { "" };
                let instance = |dataset: &str| {
                    format!(r#"{{"type":"{kind}",{payload}{time}{dataset}{more}}}"#)
                };
                match copies {
                    1 => array(vec![instance("")]),
                    2 => array(vec![instance(r#","datasetId":"urn:x:d""#), instance("")]),
                    _ => instance(""),
                }
            },
        )
    };
    let inner = btree_map(name(), attribute(Just(String::new()).boxed()), 0..2).prop_map(members);
    btree_map(name(), attribute(inner.boxed()), 0..4).prop_map(|all| {
        json(&format!(r#"{{"id":"urn:x:1","type":["A","B"],"scope":"/a"{}}}"#, members(all)))
    })
}

/// What the concise form could mistake for an attribute.
pub(crate) const TRICKY_KEYS: &[&str] = &["type", "value", "object", "coordinates", "json", "k"];
