use std::path::PathBuf;
use std::{env, fs};

use ldpack_codecs::Error;
use ldpack_linked_data::{Dataset, DatasetBuilder, Json, Options, Syntax};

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
