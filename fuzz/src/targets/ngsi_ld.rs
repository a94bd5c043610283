//! The conversions of NGSI-LD, on any JSON.

use ldpack_linked_data::{Json, Options};
use ldpack_ngsi_ld::{
    Entities, Entity, Guesses, Links, PropertyGraph, RdfExport, Reification, Simplifier, Validator,
    from_rdf, make_concise, normalize,
};

use super::expansion::parse;
use crate::{Settings, Target};

/// This fuzzer.
pub const TARGET: Target = Target { name: "ngsi_ld", property, seeds };

const SEEDS: [&str; 4] = [
    r#"{"id":"a:1","type":"T","scope":"/a","a":[{"value":{"object":1},"unitCode":"M","b":2},{"value":[],"datasetId":"a:d"}],"c":{"object":["a:2"],"observedAt":"2025-03-01T12:00:00.5Z","d":{"object":"a:1"}}}"#,
    r#"[{"id":"a:1","type":["T"],"location":{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,0]]]},"l":{"languageMap":{"en":"<"}},"v":{"vocab":"V"}}]"#,
    r#"{"type":"Notification","data":[{"id":"a:1","type":"T","j":{"json":null},"o":{"objectList":["a:2"]},"max":{"valueList":[1,true]}}],"@context":{"j":"a:j"}}"#,
    r#"{"@id":"a:1","@type":"T","a":{"dataset":{"@none":"urn:ngsi-ld:null"}},"b":{"type":"Property","value":{"@type":"DateTime","@value":"x"}}}"#,
];

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    (0..12).map(|choice| (Settings::new(0, choice), SEEDS[choice / 3].into())).collect()
}

fn property(settings: Settings, input: &[u8]) {
    let Some(document) = parse(settings, input) else { return };
    let check = |entity: Json| {
        check_forms(&entity);
        check_graphs(entity, settings);
        Ok(())
    };
    _ = document.write(&mut Entities::new(check).inherit_context(settings.has(Settings::CONTEXT)));
}

fn check_forms(entity: &Json) {
    let [mut normalized, mut concise, mut simplified] = [(); 3].map(|()| entity.clone());
    normalize(&mut normalized);
    make_concise(&mut concise);
    normalize(&mut concise);
    assert_eq!(concise, normalized);

    if Validator::new().check(entity).is_empty() {
        assert_eq!(Validator::new().check(&normalized), []);
    }
    if let Ok(typed) = Entity::try_from(entity.clone())
        && entity.get("@id").or(entity.get("@type")).is_none()
    {
        assert_eq!(Json::from(&typed).to_string(), normalized.to_string());
    }
    Simplifier::new().plain_values(true).simplify(&mut simplified);
    Guesses::new().urn_relationships(true).normalize(&mut simplified);
    assert_eq!(simplified.as_object().map(|it| it.len()), entity.as_object().map(|it| it.len()));
}

fn check_graphs(entity: Json, settings: Settings) {
    let (mut graph, mut xml) = (PropertyGraph::new(), Vec::new());
    if graph.add(entity.clone()).is_ok() {
        graph.write_graphml(&mut xml).unwrap();
        let is_ours = |line: &str| {
            line.matches('<').count() == line.matches('>').count() && line.matches('<').count() <= 2
        };
        assert!(String::from_utf8(xml).unwrap().lines().all(is_ours));
    }
    let no_others = |_: &str| Err("".into());
    let ways = [
        Reification::Blank,
        Reification::Classic,
        Reification::Singleton("a:".into()),
        Reification::Graph("a:".into()),
    ];
    let mut export = RdfExport::new(Options::default(), no_others)
        .reification(settings.choose(&ways.each_ref()).clone())
        .links(settings.choose(&[Links::Reified, Links::Shortcut, Links::Direct]));
    if export.add(entity).is_ok() {
        _ = from_rdf(&export.finish().0, Options::default(), no_others);
    }
}
