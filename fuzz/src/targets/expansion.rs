//! The JSON-LD processor, and splitting by element.

use ldpack::{Format, ReadOptions, Reader, WriteOptions};
use ldpack_linked_data::{DatasetBuilder, Json, Options, Processor, RdfDirection, Splitter};

use super::rdf::unlabelled;
use crate::{Settings, Target};

/// This fuzzer.
pub const TARGET: Target = Target { name: "expansion", property, seeds };

const SEEDS: [&str; 5] = [
    r#"{"@context":{"a":"urn:a"},"@id":"_:a","@type":"a","a":[1,{"@value":"x","@type":"a"},{"urn:b":{"@id":"urn:c"}}]}"#,
    r#"{"@context":["urn:a",{"@vocab":"urn:","l":{"@container":"@list"},"r":{"@reverse":"r"}}],"@id":"a","l":[1,[true]],"r":{"@id":"_:a"}}"#,
    r#"{"@context":{"@vocab":"urn:","T":{"@context":{"i":{"@container":["@graph","@index"]}}},"n":"@nest"},"@type":"T","n":{"i":{"k":{"a":1.5}}}}"#,
    r#"{"@context":{"p":"urn:p/","t":{"@id":"p:t","@container":"@language"},"j":{"@id":"p:j","@type":"@json"}},"@graph":[{"t":{"en":"x"},"j":[{}]}]}"#,
    r#"[{"@id":"urn:g","@graph":{"urn:a":{"@value":"x","@direction":"rtl"}},"@included":{"@reverse":{"urn:b":{"@index":"i"}}}}]"#,
];

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    SEEDS.map(|json| (Settings::default(), json.into())).into()
}

pub(super) fn processor(settings: Settings) -> Processor {
    let mut options = Options::default();
    options.base = settings.has(Settings::BARE).then(|| "http://e/a/b?c".into());
    (options.ordered, options.version_1_0) =
        (settings.has(Settings::SEQUENCE), settings.has(Settings::TIGHT));
    options.rdf_direction = settings.choose(&[
        None,
        Some(RdfDirection::I18nDatatype),
        Some(RdfDirection::CompoundLiteral),
    ]);
    (options.max_definitions, options.max_depth) = (10_000, 400);
    (options.max_nodes, options.max_solutions, options.max_steps) = (5000, 500, 50_000);
    Processor::new(options).loader(|url: &str| {
        let context = if url == "urn:a" {
            r#"{"@context":{"@protected":true,"a":"urn:a"}}"#
        } else {
            r#"{"@context":"urn:b"}"#
        };
        Ok(Json::parse(context).unwrap())
    })
}

pub(super) fn parse(settings: Settings, input: &[u8]) -> Option<Json> {
    let mut limits = settings.limits();
    (limits.max_depth, limits.max_string, limits.max_size) = (40, 4096, 8192);
    Json::read(
        &mut Reader::new(ReadOptions::new().format(Format::Json).limits(limits)).unwrap(),
        input,
    )
    .ok()
}

fn property(settings: Settings, input: &[u8]) {
    let Some(document) = parse(settings, input) else { return };
    check_elements(&document);
    let mut processor = processor(settings);
    _ = processor.words(&document);
    // What the processor has cached must change nothing.
    let outcomes = [processor.expand(&document), self::processor(settings).expand(&document)];
    let [Ok(expanded), Ok(fresh)] = outcomes else { return };
    assert_eq!(expanded, fresh);
    assert!(
        expanded
            .items()
            .iter()
            .all(|node| node.as_object().is_some() && node.get("@context").is_none())
    );

    let context = document.get("@context").cloned().unwrap_or_default();
    for made in [processor.compact(&document, &context), processor.flatten(&document, None)]
        .into_iter()
        .flatten()
    {
        assert_eq!(Json::parse(made.to_string()).unwrap(), made);
    }
    if let Ok(quads) = processor.to_rdf(&document) {
        _ = processor.from_rdf(&quads);
        // A data set takes some documents in without expanding them.
        let (mut direct, mut expanded) = (DatasetBuilder::new(), DatasetBuilder::new());
        direct.add_document(&document, &mut processor).unwrap();
        quads.iter().for_each(|quad| expanded.add_quad(quad).unwrap());
        assert_eq!(unlabelled(&direct.build()), unlabelled(&expanded.build()));
    }
}

fn check_elements(document: &Json) {
    let (mut splitter, mut count) = (Splitter::new(WriteOptions::new(Format::Json)).unwrap(), 0);
    let sink = splitter.elements(|piece| {
        count += usize::from(!piece.is_leftover);
        Json::parse(piece.message).map(drop).inspect_err(|error| panic!("{error}"))
    });
    if document.write(&mut sink.unwrap()).is_ok() {
        assert_eq!(count, document.get("@graph").unwrap_or(document).items().len());
    }
}
