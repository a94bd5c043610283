//! CBOR-LD: its parser, its reading of contexts and type tables, and what its writer promises.

use std::sync::LazyLock;

use ldpack::{
    CborLdEnvelope, CborLdOptions, Decoder, Encoder, Format, Limits, ReadOptions, TypeTables,
};
use serde_json::Value;

use crate::samples::encode;
use crate::{Settings, Target, decoder};

/// This fuzzer.
pub const TARGET: Target = Target { name: "cbor_ld", property, seeds };

/// The input is a document, and no message.
const IS_JSON: u8 = Settings::CONTEXT;

const TERMS: &str = r#"{"@context":{"@protected":true,"@import":"i","x":"http://www.w3.org/2001/XMLSchema#",
"id":"@id","t":"@type","l":{"@id":"x:l","@type":"@id"},"d":{"@id":"x:d","@type":"x:date"},
"w":{"@id":"x:w","@type":"x:dateTime"},"m":{"@id":"x:m","@type":"https://w3id.org/security#multibase"},
"u":{"@id":"x:u","@type":"unit"},"T":{"@id":"x:T","@context":{"U":"x:U","v":{"@id":"x:v","@type":"@vocab"}}},
"p":{"@id":"x:p","@context":[{"@propagate":false,"l":"x:l","d":null},"i"]}}}"#;
const IMPORTED: &str = r#"{"@context":{"i":"i:i","a:b":{"@type":"@id"}}}"#;
const TABLES: &str = r#"{"context":{"c":0},"url":{"a:a":255},"none":{"on":1},"unit":{"on":70000}}"#;

const DOCUMENTS: [&str; 6] = [
    r#"{"@context":"c","id":"https://a.b/c","t":["T","U"],"v":"T","p":{"l":"http://1.2.3.4","d":[]}}"#,
    r#"{"@context":["c",{"n":{"@id":"x:n","@context":{"k":"@type"}}}],"n":{"k":"T"},"u":["on",-300,0.5],"z":"on"}"#,
    r#"{"@context":"c","l":["did:key:z6Mk#z1","data:a;base64,QQ==","data:,","a:a","urn:uuid:A","@id"]}"#,
    r#"{"@context":"c","l":"urn:uuid:6ba7b810-9dad-41d1-80b4-00c04fd430c8","m":["z1A","uQQ","MQQ==","x"]}"#,
    r#"{"@context":"c","d":["2020-02-29","-000001-01-01"],"w":["2020-02-29T10:00:00Z","1969-12-31T23:59:59.001Z"]}"#,
    r#"[{"@context":"i","a:b":"http://[::1]/","😀":[[1e21,null,true]],"\uffff":-1},{"@type":"i"}]"#,
];

static SETUPS: LazyLock<[CborLdOptions; 6]> = LazyLock::new(|| {
    let tables = TypeTables::from_json(TABLES).unwrap();
    let base =
        CborLdOptions::new().context("c", TERMS).context("i", IMPORTED).type_tables_of(200, tables);
    [
        base.clone(),
        base.clone().registry_entry(0),
        base.clone().registry_entry(100),
        base.clone().registry_entry(200),
        base.clone().registry_entry(200).envelope(CborLdEnvelope::LegacyRange),
        base.envelope(CborLdEnvelope::LegacySingleton),
    ]
});

fn options(settings: Settings) -> CborLdOptions {
    settings.choose(&SETUPS.each_ref()).clone()
}

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let mut seeds =
        vec![(Settings::new(IS_JSON, 0), TABLES.into()), (Settings::new(IS_JSON, 0), TERMS.into())];
    for (choice, json) in (0..SETUPS.len()).flat_map(|choice| DOCUMENTS.map(|json| (choice, json)))
    {
        let settings = Settings::new(0, choice);
        seeds.push((
            settings,
            encode(settings.writing(Format::CborLd).cbor_ld(options(settings)), json),
        ));
        seeds.push((Settings::new(IS_JSON, choice), json.into()));
    }
    seeds
}

fn property(settings: Settings, input: &[u8]) {
    let documents = if settings.has(IS_JSON) {
        _ = TypeTables::from_json(input);
        let json =
            Decoder::new(settings.reading(Format::Json)).unwrap().decode(input).map(String::from);
        vec![json]
    } else {
        decoder::check(
            &settings.reading(Format::CborLd).cbor_ld(options(settings)),
            settings,
            input,
        )
    };
    for json in documents.into_iter().flatten() {
        let mut encoder =
            Encoder::new(settings.writing(Format::CborLd).cbor_ld(options(settings))).unwrap();
        let Ok(message) = encoder.encode(&json).map(<[u8]>::to_vec) else { continue };
        assert_eq!(encoder.encode(&json).unwrap(), message, "remembered contexts change the bytes");
        let reading = ReadOptions::new().cbor_ld(options(settings)).limits(Limits::NONE);
        let back = Decoder::new(reading).unwrap().decode(message).unwrap().to_owned();
        // serde_json stops at 128 levels.
        if let Ok(sent) = serde_json::from_str(&json) {
            assert!(is_same(&sent, &serde_json::from_str(&back).unwrap()), "{back} for {json}");
        }
    }
}

fn is_same(sent: &Value, back: &Value) -> bool {
    match (sent, back) {
        (Value::Number(sent), Value::Number(back)) => sent.as_f64() == back.as_f64(),
        (Value::Array(sent), Value::Array(back)) => {
            sent.len() == back.len()
                && sent.iter().zip(back).all(|(sent, back)| is_same(sent, back))
        }
        (Value::Object(sent), Value::Object(back)) => {
            sent.len() == back.len()
                && sent
                    .iter()
                    .all(|(key, sent)| back.get(key).is_some_and(|back| is_same(sent, back)))
        }
        _ => sent == back,
    }
}
