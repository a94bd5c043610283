//! Arbitrary documents in every format, under arbitrary contexts.

use arbitrary::{Arbitrary, Unstructured};
use ldpack::arbitrary::Document;
use ldpack::{Context, ContextValue, Format, WriteOptions};
use ldpack_codecs::authoring::Draft;

use crate::samples::{self, BINARY_FORMATS, DOCUMENTS};
use crate::tokens::tokens;
use crate::{Settings, Target, decoder};

/// This fuzzer.
pub const TARGET: Target = Target { name: "round_trip", property, seeds };

/// Training takes a hundred times as long as the rest, so few inputs get it.
const TRAINS: u8 = 255;

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let seed = |(number, json): (usize, &String)| {
        (Settings::new(number as u8, 255 - number), json.clone().into_bytes())
    };
    DOCUMENTS.iter().enumerate().map(seed).collect()
}

fn property(settings: Settings, input: &[u8]) {
    let mut source = Unstructured::new(input);
    let mut documents = Vec::new();
    while documents.len() < 8 && !source.is_empty() {
        documents.push(Document::arbitrary(&mut source).unwrap());
    }
    let Some(first) = documents.first() else { return };
    let context = match settings.choice {
        TRAINS => samples::train(&documents, 1024 * settings.chunk_len().min(16)),
        choice if choice % 2 == 0 => terms_from(first, settings),
        _ => settings.context().clone(),
    };
    for document in &documents {
        for format in BINARY_FORMATS {
            decoder::round_trip(
                document.as_str(),
                settings.writing(format).context(context.clone()),
            );
        }
        for format in [Format::Cbor, Format::Exi, Format::Json] {
            decoder::round_trip(document.as_str(), WriteOptions::new(format).pretty(true));
        }
    }
}

/// Deals a document's strings, and their starts, to the three tables.
fn terms_from(document: &Document, settings: Settings) -> Context {
    let is_string = |token: &&str| token.starts_with('"');
    let strings =
        tokens(document.as_str()).into_iter().filter(is_string).map(serde_json::from_str::<String>);
    let strings = Vec::from_iter(strings.map(Result::unwrap).take(Draft::MAX_PREFIXES));
    let mut draft = Draft::default();
    draft.keys = strings.iter().step_by(2).map(String::as_str).collect();
    draft.values = strings.iter().step_by(3).map(|text| ContextValue::String(text)).collect();
    draft.prefixes = strings
        .iter()
        .map(|text| &text[..text.floor_char_boundary(settings.chunk_len())])
        .collect();
    if document.as_str().starts_with(['{', '[']) && document.as_str().len() < Draft::MAX_ENTRY {
        draft.values.push(ContextValue::Json(document.as_str()));
    }
    draft.build().unwrap()
}
