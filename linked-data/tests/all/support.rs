use std::path::PathBuf;
use std::{env, fs};

use ldpack_codecs::Error;
use ldpack_linked_data::{Dataset, DatasetBuilder, Json, Options, Str, Syntax};

/// A file of the folder that `LDPACK_TEST_DATA` names.
pub(crate) fn outside(path: &str) -> std::io::Result<Vec<u8>> {
    let folder = env::var_os("LDPACK_TEST_DATA").expect("LDPACK_TEST_DATA must name the test data");
    fs::read(PathBuf::from(folder).join(path))
}

pub(crate) fn json(text: impl AsRef<[u8]>) -> Json {
    Json::parse(text).unwrap()
}

pub(crate) fn read(text: impl AsRef<[u8]>, syntax: Syntax) -> Result<Dataset, Error> {
    let mut builder = DatasetBuilder::new();
    builder.read(text.as_ref(), syntax, &Options::default())?;
    Ok(builder.build())
}

/// With `:` for `urn:`.
pub(crate) fn trig(text: &str) -> Dataset {
    read(format!("@prefix : <urn:> . {text}"), Syntax::TriG).unwrap()
}

pub(crate) fn outside_json(path: &str) -> Json {
    json(outside(path).unwrap())
}

/// The value at the end of some keys.
pub(crate) fn at<'a>(json: &'a Json, keys: &[&str]) -> &'a Json {
    keys.iter().fold(json, |json, key| json.get(key).unwrap_or_else(|| panic!("no {key}")))
}

/// Sorts all but lists and JSON literals, and spells numbers and languages alike.
pub(crate) fn normal(value: &Json, key: &str) -> Json {
    match value {
        Json::Number(digits) => Json::Number(digits.parse::<f64>().unwrap().to_string().into()),
        Json::String(tag) if key == "@language" => tag.to_lowercase().as_str().into(),
        Json::Array(items) => {
            let mut items = Vec::from_iter(items.iter().map(|item| normal(item, key)));
            if !matches!(key, "@list" | "@value") {
                items.sort_by_cached_key(Json::to_string);
            }
            Json::Array(items)
        }
        Json::Object(object) => {
            let member = |(name, value): (&Str, _)| {
                (name.clone(), normal(value, if key == "@value" { key } else { name }))
            };
            let mut members = Vec::from_iter(object.iter().map(member));
            members.sort_by(|a, b| a.0.cmp(&b.0));
            Json::Object(members.into_iter().collect())
        }
        other => other.clone(),
    }
}
