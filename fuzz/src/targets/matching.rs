//! Matching and class views, on an array of a frame and the data.

use std::collections::HashSet;

use ldpack_linked_data::{ClassMode, ClassView, DatasetBuilder, Json, Options};

use super::expansion::{parse, processor};
use super::framing::DATA;
use crate::{Settings, Target};

/// This fuzzer.
pub const TARGET: Target = Target { name: "matching", property, seeds };

const ONTOLOGY: &str = r#"{"@context":{"@vocab":"http://www.w3.org/2002/07/owl#","s":"http://www.w3.org/2000/01/rdf-schema#"},
"@type":"SymmetricProperty","@id":"urn:b","s:range":{"@id":"urn:a","@type":"Class","s:subClassOf":{"unionOf":{"@list":[{"@id":"urn:a"}]}},"intersectionOf":{"@list":[{}]}}}"#;

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let any = r#"{"@id":"_:a","@type":["urn:a","urn:b"],"@requireAll":false,"urn:a":{"@id":"_:b","urn:b":1},"urn:b":[]}"#;
    let joined =
        r#"{"@graph":[{"@id":"_:a","urn:a":{"@id":"_:b"}},{"@id":"_:b","@type":[],"urn:b":{}}]}"#;
    [(any, DATA), (joined, DATA), ("{}", ONTOLOGY)]
        .map(|(frame, data)| (Settings::default(), format!("[{frame},{data}]").into()))
        .into()
}

fn property(settings: Settings, input: &[u8]) {
    let Some(Json::Array(parts)) = parse(settings, input) else { return };
    let ([frame, data], mut processor, mut builder) = (
        parts.first_chunk().cloned().unwrap_or_default(),
        processor(settings),
        DatasetBuilder::new(),
    );
    _ = builder.add_document(&data, &mut processor);
    let dataset = builder.build();

    let mode = settings.choose(&[ClassMode::Inferred, ClassMode::Asserted, ClassMode::Hinted]);
    for class in ClassView::new(&dataset, mode, &Options::default()).unwrap().classes() {
        assert!(
            class.direct.iter().chain(&class.introduced).all(|property| class.has(property, false))
        );
    }

    let Ok(query) = processor.query(&frame) else { return };
    let (Ok(rows), Ok(branches)) = (query.solutions(&dataset), query.normal_form(32)) else {
        return;
    };
    assert_eq!(query.matches(&dataset).unwrap(), !rows.is_empty());
    assert!(query.to_sparql().lines().all(|line| line.ends_with(['{', '}', '.'])));
    if let Ok(parts) =
        branches.iter().map(|branch| branch.solutions(&dataset)).collect::<Result<Vec<_>, _>>()
    {
        assert_eq!(HashSet::<_>::from_iter(parts.into_iter().flatten()), HashSet::from_iter(rows));
    }
}
