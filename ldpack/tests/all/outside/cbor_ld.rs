use std::io::{Seek, Write};
use std::process::Command;
use std::sync::LazyLock;

use ldpack::{CborLdEnvelope, CborLdOptions, Decoder, Encoder, ErrorKind, Format, TypeTables};
use serde_json::{Value, json};

use super::{data, lines, text};
use crate::cbor_ld::{reading, writing};
use crate::support::oracle::unordered;
use crate::support::*;

static PUBLIC_CONTEXTS: LazyLock<CborLdOptions> = LazyLock::new(|| {
    let index: serde_json::Map<String, Value> =
        serde_json::from_str(&text("contexts/index.json")).unwrap();
    index.into_iter().fold(CborLdOptions::new(), |options, (url, path)| {
        options.context(url, text(&format!("contexts/{}", path.as_str().unwrap())))
    })
});

fn cases(file: &str) -> Vec<Value> {
    lines(&format!("vectors/cbor-ld/{file}.ndjson"))
        .iter()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn options_of(case: &Value) -> Result<CborLdOptions, ldpack::Error> {
    let mut options = PUBLIC_CONTEXTS.clone();
    for (url, context) in case["contexts"].as_object().into_iter().flatten() {
        options = options.context(url, context.to_string());
    }
    let added = case.get("appContextMap").map(|map| json!({"context": map}));
    if let Some(tables) = case.get("typeTable").or(added.as_ref()) {
        options = options.type_tables(TypeTables::from_json(tables.to_string())?);
    }
    let envelope =
        case["format"].as_str().map_or(CborLdEnvelope::Standard, |name| name.parse().unwrap());
    let entry = case["registryEntryId"].as_u64().or(case["compressionMode"].as_u64());
    Ok(options.envelope(envelope).registry_entry(entry.unwrap_or(1)))
}

fn message_of(case: &Value) -> Vec<u8> {
    bytes(case["cborld"].as_str().unwrap())
}

fn corpus(name: &str, part: &str) -> Vec<String> {
    lines(&format!("corpora/{name}.{part}.ndjson"))
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_sound_vectors_match_in_both_directions_and_the_others_lose_nothing() {
    let (sound, others): (Vec<_>, Vec<_>) = cases("vectors")
        .into_iter()
        .partition(|case| case.get("decoded").or(case.get("decodeError")).is_none());
    assert_eq!((sound.len(), others.len()), (89, 10));
    for case in sound {
        let (name, json, options) =
            (&case["name"], case["json"].to_string(), options_of(&case).unwrap());
        let ours =
            encode(writing(&options), &json).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(hex::encode(&ours), case["cborld"], "{name}");
        assert_eq!(
            unordered(&decode(reading(&options), ours).unwrap()),
            unordered(&json),
            "{name}"
        );
    }
    for case in others {
        let (name, json) = (&case["name"], case["json"].to_string());
        match options_of(&case).and_then(|options| Ok((encode(writing(&options), &json)?, options)))
        {
            Ok((ours, options)) => {
                assert_eq!(
                    unordered(&decode(reading(&options), ours).unwrap()),
                    unordered(&json),
                    "{name}"
                );
            }
            Err(_) => assert!(
                ["url-nested-arrays", "table-multibase"].contains(&name.as_str().unwrap()),
                "{name}"
            ),
        }
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_errors_have_the_codes_of_the_reference() {
    let cases = cases("errors");
    assert_eq!(cases.len(), 27);
    for case in cases {
        let (name, json) = (&case["name"], case["json"].to_string());
        let code = case["error"].as_str().filter(|code| code.starts_with("ERR_"));
        let outcome = options_of(&case).and_then(|options| match case["operation"] == "encode" {
            true => encode(writing(&options), &json)
                .map(|ours| decode(reading(&options), ours).unwrap()),
            false => decode(reading(&options).format(Format::CborLd), message_of(&case)),
        });
        match outcome {
            Ok(back) => {
                assert!(code.is_none() && unordered(&back) == unordered(&json), "{name}: {back}")
            }
            Err(error) => assert!(code.is_none() || error.code() == code, "{name}: {error}"),
        }
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_built_in_entries_are_those_of_the_public_registry() {
    let registry: serde_json::Map<String, Value> =
        serde_json::from_str(&text("vectors/cbor-ld/registry.json")).unwrap();
    let mut checked = 0;
    for (id, entry) in registry {
        let built_in = CborLdOptions::new().registry_entry(id.parse().unwrap());
        for (kind, table) in entry["typeTable"].as_object().into_iter().flatten() {
            let given = TypeTables::from_json(entry["typeTable"].to_string()).unwrap();
            for value in table.as_object().unwrap().keys() {
                let json = match kind.as_str() {
                    "context" => json!({"@context": value}),
                    "url" => json!({"@id": value}),
                    "none" => json!({"a": value}),
                    _ => json!({"@context": {"a": {"@id": "urn:a", "@type": kind}}, "a": value}),
                };
                let built_in = built_in.clone().context(value, r#"{"@context":{}}"#);
                let [ours, theirs] = [built_in.clone(), built_in.type_tables(given.clone())]
                    .map(|options| encode(writing(&options), json.to_string()).unwrap());
                assert_eq!(ours, theirs, "{id}: {value}");
                checked += 1;
            }
        }
    }
    assert!(checked > 20);
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn every_document_comes_back_or_is_refused_and_most_thing_descriptions_come_back() {
    let mut encoder = Encoder::new(writing(&PUBLIC_CONTEXTS)).unwrap();
    let mut decoder = Decoder::new(reading(&PUBLIC_CONTEXTS)).unwrap();
    let mut comes_back = |json: &&String| match encoder.encode(json) {
        Ok(message) => {
            assert_eq!(unordered(decoder.decode(message).unwrap()), unordered(json));
            true
        }
        Err(error) => {
            assert!(
                matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::MissingContext),
                "{error}"
            );
            false
        }
    };
    for name in ["wot", "ngsi", "ssp", "weather", "desigo"] {
        let [_, test] =
            ["train", "test"].map(|part| corpus(name, part).iter().filter(&mut comes_back).count());
        assert!(test >= if name == "wot" { 208 } else { 1 }, "{name}: {test}");
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA, and npm's @digitalbazaar/cborld in NODE_PATH"]
fn we_and_the_reference_read_each_other() {
    let mut encoder = Encoder::new(writing(&PUBLIC_CONTEXTS)).unwrap();
    let mut decoder = Decoder::new(reading(&PUBLIC_CONTEXTS)).unwrap();
    let documents =
        ["wot", "ngsi", "ssp", "weather", "desigo"].map(|name| corpus(name, "test")).concat();
    let mut requests = tempfile::tempfile().unwrap();
    for json in &documents {
        let ours = encoder.encode(json).ok().map(hex::encode);
        requests
            .write_all(format!("{}\n", json!({"json": json, "ours": ours})).as_bytes())
            .unwrap();
    }
    requests.rewind().unwrap();
    let mut node = Command::new("node");
    let output = node
        .args(["-e", include_str!("cbor_ld_peer.cjs")])
        .arg(data("contexts"))
        .stdin(requests)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let answers = serde_json::Deserializer::from_slice(&output.stdout)
        .into_iter::<Value>()
        .map(Result::unwrap);
    let agreed =
        Vec::from_iter(documents.iter().zip(answers).filter(|(_, answer)| !answer.is_null()));
    assert!(2 * agreed.len() > documents.len());
    for (json, answer) in agreed {
        // The package rounds what no float holds, and we refuse it.
        let Some(read) = answer["read"].as_str() else {
            assert_fails(encoder.encode(json), "--round-floats");
            continue;
        };
        assert_eq!(unordered(read), unordered(json));
        assert_eq!(
            unordered(decoder.decode(bytes(answer["theirs"].as_str().unwrap())).unwrap()),
            unordered(json)
        );
    }
}
