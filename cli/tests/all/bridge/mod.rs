//! The bridge, against a real Mosquitto.

mod access;
mod delivery;
mod payloads;
mod rig;

use std::ops::Range;

use rig::Rig;

const ENCODE: &str = "encode --from in/# --to link";
const DECODE: &str = "decode --from link/# --to out";

fn readings(numbers: Range<usize>) -> Vec<String> {
    numbers.map(|number| format!(r#"{{"type":"Reading","number":{number}}}"#)).collect()
}

fn weather() -> Vec<String> {
    let path = std::env::var("LDPACK_TEST_DATA").unwrap() + "/corpora/weather.test.ndjson";
    std::fs::read_to_string(path).unwrap().lines().map(String::from).collect()
}

/// Sends `documents` through both bridges, which get `flags`.
fn assert_come_through(rig: &Rig, flags: &str, documents: &[String]) {
    rig.subscribe("out/#");
    let bridges = [ENCODE, DECODE].map(|bridge| rig.bridge(&format!("{bridge} {flags}")));
    rig.start_publishing("in/a/b", documents).succeeds();
    for (received, sent) in rig.receive("out/#", "%t %p").zip(documents).take(documents.len()) {
        assert_eq!(received, format!("out/a/b {sent}"));
    }
    bridges[0].reach("messages_total{fate=\"converted\"}", documents.len());
    assert!(bridges[0].count("bytes_out_total") < bridges[0].count("bytes_in_total"));
    assert!(bridges.iter().all(|bridge| !bridge.log().contains("sesame")));
}
