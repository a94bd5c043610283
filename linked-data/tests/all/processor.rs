use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use ldpack_linked_data::oxrdf::Quad;
use ldpack_linked_data::{DatasetBuilder, Error, Json, Options, Processor};

use crate::support::json;

fn expand(text: &str) -> Result<Json, Error> {
    Processor::new(Options::default()).expand(&json(text))
}

#[test]
fn a_document_goes_to_rdf_and_comes_back_with_its_lists_and_digits() {
    let context = r#"{"@vocab":"urn:x:","steps":{"@container":"@list"},"room":{"@type":"@id"}}"#;
    let lamp = json(format!(
        r#"{{"@context":{context},"@id":"urn:lamp","room":"urn:hall","steps":[9007199254740993,[true]]}}"#
    ));
    let mut options = Options::default();
    options.use_native_types = true;
    let mut processor = Processor::new(options);
    let quads = processor.to_rdf(&lamp).unwrap();
    assert_eq!(quads.len(), 8);
    assert_eq!(
        processor.compact(&processor.from_rdf(&quads).unwrap(), &json(context)).unwrap(),
        lamp
    );
}

#[test]
fn a_list_that_holds_itself_loses_no_statement() {
    let text = "_:a <RDF#first> _:a .\n_:a <RDF#rest> <RDF#nil> .\n"
        .replace("RDF", "http://www.w3.org/1999/02/22-rdf-syntax-ns");
    let quads: Vec<Quad> =
        oxttl::NQuadsParser::new().for_slice(&text).map(Result::unwrap).collect();
    let mut processor = Processor::new(Options::default());
    assert_eq!(processor.to_rdf(&processor.from_rdf(&quads).unwrap()).unwrap().len(), 2);
}

#[test]
fn an_error_has_the_code_of_the_standard_and_a_pointer() {
    let error = expand(r#"{"urn:a/b":[{},{"@id":5}]}"#).unwrap_err();
    assert_eq!(error.to_string(), "at /urn:a~1b/1/@id: invalid @id value: it must be a string");
    assert_eq!(
        expand(r#"{"@context":"https://example.org/"}"#).unwrap_err().code(),
        "loading remote context failed"
    );
}

#[test]
fn dropped_keys_are_told_unless_the_context_drops_them() {
    let mut processor = Processor::new(Options::default());
    processor
        .expand(&json(r#"{"@context":{"note":null},"note":1,"titel":2,"urn:a":{"@typo":3}}"#))
        .unwrap();
    assert_eq!(Vec::from_iter(processor.dropped_keys()), ["@typo", "titel"]);
}

#[test]
fn a_remote_context_fails_until_it_is_there_and_is_then_loaded_once() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let loader = move |_: &str| match counter.fetch_add(1, Ordering::Relaxed) {
        0 | 1 => Err("not yet".into()),
        _ => Ok(json(r#"{"@context":{"a":"urn:a"}}"#)),
    };
    let mut processor = Processor::new(Options::default()).loader(loader);
    let outcomes =
        [(); 5].map(|()| processor.expand(&json(r#"{"@context":"urn:c","a":1}"#)).is_ok());
    assert_eq!((outcomes, calls.load(Ordering::Relaxed)), ([false, false, true, true, true], 3));
}

#[test]
fn a_cycle_of_contexts_is_named() {
    let loader = |url: &str| {
        Ok(json(if url == "urn:a" { r#"{"@context":"urn:b"}"# } else { r#"{"@context":"urn:a"}"# }))
    };
    let error = Processor::new(Options::default())
        .loader(loader)
        .expand(&json(r#"{"@context":"urn:a"}"#))
        .unwrap_err();
    assert!(error.to_string().ends_with("urn:a includes urn:b includes urn:a"), "{error}");
}

#[test]
fn the_deepest_document_passes_and_all_that_is_endless_stops_at_a_limit() {
    let nested = |depth: usize| r#"{"urn:a":"#.repeat(depth) + "1" + &"}".repeat(depth);
    let (deepest, mut processor) = (json(nested(128)), Processor::new(Options::default()));
    assert_eq!(processor.compact(&deepest, &Json::Null).unwrap(), deepest);
    assert_eq!(processor.to_rdf(&deepest).unwrap().len(), 128);
    assert_eq!(expand(&nested(129)).unwrap_err().code(), Error::LIMIT);

    let chain: String = (0..10_000).map(|n| format!(r#""t{n}":"t{}","#, n + 1)).collect();
    assert_eq!(
        expand(&format!(r#"{{"@context":{{{chain}"t10000":"urn:a"}}}}"#)).unwrap_err().code(),
        Error::LIMIT
    );

    let doubling = |url: &str| {
        Ok(json(if url.len() < 60 {
            format!(r#"{{"@context":["{url}a","{url}a"]}}"#)
        } else {
            r#"{"@context":{}}"#.into()
        }))
    };
    let mut options = Options::default();
    options.max_definitions = 10_000;
    let outcome = Processor::new(options).loader(doubling).expand(&json(r#"{"@context":"urn:a"}"#));
    assert!(outcome.unwrap_err().to_string().contains("max_definitions"));
}

#[test]
fn a_long_prefix_cannot_grow_a_document_without_bound() {
    let (prefix, values) = ("x".repeat(100_000), r#""p:a","#.repeat(20_000));
    for member in [format!(r#""@type":[{values}"p:b"]"#), format!(r#""r":[{values}"p:b"]"#)] {
        let context = format!(r#"{{"p":"urn:{prefix}/","r":{{"@id":"urn:r","@type":"@id"}}}}"#);
        let error = expand(&format!(r#"{{"@context":{context},{member}}}"#)).unwrap_err();
        assert!(error.to_string().contains("--max-growth"), "{error}");
    }
    let numbers = Vec::from_iter((0..20_000).map(|number| number.to_string())).join(",");
    let subject = json(format!(r#"{{"@id":"urn:{prefix}","urn:a":[{numbers}]}}"#));
    assert_eq!(
        Processor::new(Options::default()).to_rdf(&subject).unwrap_err().code(),
        Error::LIMIT
    );
    let outcome =
        DatasetBuilder::new().add_document(&subject, &mut Processor::new(Options::default()));
    assert!(outcome.unwrap_err().to_string().contains("--max-growth"));
}

#[test]
fn statements_that_rdf_cannot_hold_are_counted() {
    let mut processor = Processor::new(Options::default());
    let document = json(r#"[{"@id":"lamp","urn:a":[1,2]},{"urn:a":[{"@id":"x y"},3],"_:p":4}]"#);
    assert_eq!(
        (processor.to_rdf(&document).unwrap().len(), processor.dropped_statements()),
        (1, 4)
    );
}

#[test]
fn the_words_of_a_context_are_found_even_if_it_is_not_valid() {
    let loader = |_: &str| Ok(json(r#"{"@context":["urn:more",{"on":"ex:on"}]}"#));
    let context = r#"{"@context":["urn:more",{"@vocab":"urn:v:","ex":"http://e/","a/b":"ex:b","c":{"@context":{"d":{"@reverse":"ex:d"}}}}]}"#;
    assert_eq!(
        Processor::new(Options::default()).loader(loader).words(&json(context)).unwrap(),
        [
            "a/b",
            "c",
            "d",
            "ex",
            "http://e/",
            "http://e/b",
            "http://e/d",
            "http://e/on",
            "on",
            "urn:more",
            "urn:v:c"
        ]
    );
}
