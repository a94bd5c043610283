//! The W3C's suites, from the folder that `LDPACK_TEST_DATA` names.

use ldpack_linked_data::oxrdf::Quad;
use ldpack_linked_data::{Error, FrameOptions, Json, Options, Processor, RdfDirection};

use crate::graphs;
use crate::support::{normal, outside};

const BASE: &str = "https://w3c.github.io/json-ld-api/tests/";

/// Each fails the run once it passes.
const KNOWN_FAILURES: &[(&str, &str, &str)] = &[
    ("toRdf", "#t0118", "generalized RDF: a blank node as a property"),
    ("toRdf", "#te075", "generalized RDF: a blank node as a property"),
];

fn read(path: &str) -> Result<Vec<u8>, String> {
    let suite = if path.starts_with("frame") { "framing" } else { "api" };
    outside(&format!("suites/json-ld-{suite}/{path}")).map_err(|error| error.to_string())
}

fn json(path: &str) -> Json {
    Json::parse(read(path).unwrap()).unwrap()
}

fn quads(path: &str) -> Option<Vec<Quad>> {
    oxttl::NQuadsParser::new().for_slice(&read(path).unwrap()).collect::<Result<_, _>>().ok()
}

fn canonical(quads: Vec<Quad>) -> Json {
    Json::Array(graphs::canonical(quads).iter().map(|line| line.as_str().into()).collect())
}

struct Case<'a>(&'a Json);

impl Case<'_> {
    fn text(&self, key: &str) -> Option<&str> {
        self.0.get(key).or(self.0.get("option").and_then(|options| options.get(key)))?.as_str()
    }

    fn flag(&self, key: &str, default: bool) -> bool {
        self.0
            .get("option")
            .and_then(|options| options.get(key))
            .map_or(default, |flag| *flag == Json::Bool(true))
    }

    fn processor(&self) -> Processor {
        let mut options = Options::default();
        options.base = Some(
            self.text("base")
                .map_or(format!("{BASE}{}", self.text("input").unwrap()), String::from),
        );
        options.expand_context = self.text("expandContext").map(json);
        options.compact_arrays = self.flag("compactArrays", true);
        options.compact_to_relative = self.flag("compactToRelative", true);
        options.use_native_types = self.flag("useNativeTypes", false);
        options.use_rdf_type = self.flag("useRdfType", false);
        options.version_1_0 = self.text("processingMode") == Some("json-ld-1.0");
        options.rdf_direction = self.text("rdfDirection").map(|name| match name {
            "i18n-datatype" => RdfDirection::I18nDatatype,
            _ => RdfDirection::CompoundLiteral,
        });
        options.ordered = true;
        Processor::new(options)
            .loader(|url: &str| Ok(Json::parse(read(url.strip_prefix(BASE).ok_or("unknown")?)?)?))
    }

    fn run(&self, suite: &str) -> Result<Json, Error> {
        let (mut processor, input, context) =
            (self.processor(), self.text("input").unwrap(), self.text("context").map(json));
        match suite {
            "expand" => processor.expand(&json(input)),
            "compact" => processor.compact(&json(input), &context.unwrap()),
            "flatten" => processor.flatten(&json(input), context.as_ref()),
            "frame" => {
                let mut options = FrameOptions::default();
                options.omit_graph = (self.flag("omitGraph", true)
                    == self.flag("omitGraph", false))
                .then(|| self.flag("omitGraph", true));
                processor.frame(&json(input), &json(self.text("frame").unwrap()), &options)
            }
            "toRdf" => processor.to_rdf(&json(input)).map(canonical),
            _ => processor.from_rdf(&quads(input).unwrap()),
        }
    }

    fn check(&self, suite: &str) -> Result<(), String> {
        let (result, path) =
            match (self.run(suite), self.text("expectErrorCode"), self.text("expect")) {
                (Err(error), Some(code), _) if error.code() == code => return Ok(()),
                (Ok(_), None, None) => return Ok(()),
                (Ok(result), None, Some(path)) => (result, path),
                (outcome, code, _) => {
                    return Err(format!(
                        "{:?}, for {code:?}",
                        outcome.map(|json| json.to_string())
                    ));
                }
            };
        let expected =
            if suite == "toRdf" { canonical(quads(path).ok_or("no RDF 1.1")?) } else { json(path) };
        // Only the expanded form shows which arrays of a compacted document are lists.
        let expanded =
            |json: &Json| self.processor().expand(json).ok().map(|json| normal(&json, ""));
        let agrees = normal(&result, "") == normal(&expected, "")
            && (suite != "compact" || expanded(&result) == expanded(&expected));
        if agrees { Ok(()) } else { Err(format!("{result}\n  for {expected}")) }
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn every_test_for_version_1_1_passes() {
    let mut surprises = Vec::new();
    for (suite, count) in [
        ("expand", 376),
        ("compact", 244),
        ("flatten", 55),
        ("toRdf", 456),
        ("fromRdf", 53),
        ("frame", 91),
    ] {
        let manifest = json(&format!("{suite}-manifest.jsonld"));
        let cases = manifest.get("sequence").unwrap().items().iter().map(Case);
        let cases =
            Vec::from_iter(cases.filter(|case| case.text("specVersion") != Some("json-ld-1.0")));
        assert_eq!(cases.len(), count);
        for case in cases {
            let id = case.text("@id").unwrap();
            match (
                case.check(suite),
                KNOWN_FAILURES.iter().any(|known| (known.0, known.1) == (suite, id)),
            ) {
                (Ok(()), true) => surprises.push(format!("{suite}{id} passes now")),
                (Err(fault), false) => surprises.push(format!("{suite}{id}: {fault}")),
                _ => {}
            }
        }
    }
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
}
