//! Tests on other people's data, in the folder that `LDPACK_TEST_DATA` names.

mod cbor_ld;
mod corpora;
mod suites;

use std::path::PathBuf;

fn data(path: &str) -> PathBuf {
    let folder =
        std::env::var_os("LDPACK_TEST_DATA").expect("LDPACK_TEST_DATA must name the test data");
    PathBuf::from(folder).join(path)
}

fn text(path: &str) -> String {
    std::fs::read_to_string(data(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn lines(path: &str) -> Vec<String> {
    text(path).lines().map(str::to_owned).collect()
}
