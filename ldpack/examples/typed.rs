//! Sends typed readings through serde, against a context that is trained on a few of them.
//!
//!     cargo run --example typed --features serde

use ldpack::{ContextBuilder, Decoder, Encoder, Error, Format, ReadOptions, WriteOptions};
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Observation {
    id: String,
    temperature: Attribute,
    station: Attribute,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all_fields = "camelCase")]
enum Attribute {
    Property { value: f64, unit_code: String },
    Relationship { object: String },
}

fn observation(celsius: f64) -> Observation {
    Observation {
        id: "urn:ngsi-ld:WeatherObserved:roof".into(),
        temperature: Attribute::Property { value: celsius, unit_code: "CEL".into() },
        station: Attribute::Relationship { object: "urn:ngsi-ld:Device:mast-1".into() },
    }
}

fn main() -> Result<(), Error> {
    let mut to_json = Encoder::new(WriteOptions::new(Format::Json))?;
    let mut builder = ContextBuilder::new();
    for tenths in 150..250 {
        builder.add_sample(to_json.serialize(&observation(f64::from(tenths) / 10.0))?)?;
    }
    let context = builder.build()?;

    let mut encoder = Encoder::new(WriteOptions::new(Format::Dense).context(context.clone()))?;
    let mut decoder = Decoder::new(ReadOptions::new().context(context))?;
    let sent = observation(27.3);
    let message = encoder.serialize(&sent)?;
    let received: Observation = decoder.deserialize(message)?;
    assert_eq!(received, sent);
    println!("{} bytes, for {} of JSON", message.len(), to_json.serialize(&sent)?.len());
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
