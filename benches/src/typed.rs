//! Reading weather messages into a typed struct, through serde.

#![expect(dead_code, reason = "the structs are filled to be timed, and never read")]

use std::hint::black_box;

use ldpack::{Context, ContextBuilder, Decoder, Encoder, Format, ReadOptions, WriteOptions};
use serde::Deserialize;

use crate::codec::Codec;
use crate::corpus::Corpus;
use crate::report::row;
use crate::{Result, timing};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Weather {
    id: String,
    r#type: String,
    temperature: Option<Reading>,
    dew_point: Option<Reading>,
    relative_humidity: Option<Reading>,
    wind_direction: Option<Reading>,
    wind_speed: Option<Reading>,
    gust_speed: Option<Reading>,
    precipitation: Option<Reading>,
    atmospheric_pressure: Option<Reading>,
    visibility: Option<Reading>,
    location: Location,
    ref_device: Relationship,
    #[serde(rename = "@context")]
    context: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Reading {
    r#type: String,
    value: Quantity,
    unit_code: String,
    observed_at: String,
}

/// ciborium does not read an integer as an `f64`, so all peers get this in its place.
struct Quantity(f64);

impl<'de> Deserialize<'de> for Quantity {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        Ok(Self(serde_json::Number::deserialize(from)?.as_f64().unwrap_or(f64::NAN)))
    }
}

#[derive(Deserialize)]
struct Location {
    r#type: String,
    value: Point,
}

#[derive(Deserialize)]
struct Point {
    r#type: String,
    coordinates: [f64; 2],
}

#[derive(Deserialize)]
struct Relationship {
    r#type: String,
    object: String,
}

type Read = Box<dyn FnMut(&[u8]) -> Result<Weather>>;

struct Typed {
    name: &'static str,
    encoder: Encoder,
    read: Read,
}

impl Codec for Typed {
    fn name(&self) -> String {
        self.name.into()
    }

    fn encode(&mut self, json: &[u8]) -> Result<&[u8]> {
        Ok(self.encoder.encode(json)?)
    }

    fn decode(&mut self, message: &[u8]) -> Result<()> {
        black_box((self.read)(message)?);
        Ok(())
    }
}

pub(crate) fn print(corpus: &Corpus) -> Result<()> {
    let context = corpus.build_context(ContextBuilder::new(), usize::MAX)?;
    let reading = ReadOptions::new().context(context.clone());
    let from_slice = || -> Read {
        let reading = reading.clone();
        Box::new(move |message| Ok(ldpack::serde::from_slice(message, &reading)?))
    };
    let mut decoder = Decoder::new(reading.clone())?;
    let rows: [(&str, Format, Option<&Context>, Read); 6] = [
        (
            "serde_json, text",
            Format::Json,
            None,
            Box::new(|text| Ok(serde_json::from_slice(text)?)),
        ),
        (
            "ciborium, plain CBOR",
            Format::Cbor,
            None,
            Box::new(|cbor| Ok(ciborium::from_reader(cbor)?)),
        ),
        ("`from_slice`, cbor with a context", Format::Cbor, Some(&context), from_slice()),
        (
            "a kept `Decoder`, the same",
            Format::Cbor,
            Some(&context),
            Box::new(move |message| Ok(decoder.deserialize(message)?)),
        ),
        ("`from_slice`, exi with a context", Format::Exi, Some(&context), from_slice()),
        ("`from_slice`, dense", Format::Dense, Some(&context), from_slice()),
    ];
    let mut codecs: Vec<Box<dyn Codec>> = Vec::new();
    for (name, format, context, read) in rows {
        let options =
            context.cloned().into_iter().fold(WriteOptions::new(format), WriteOptions::context);
        codecs.push(Box::new(Typed { name, encoder: Encoder::new(options)?, read }));
    }
    let measurements = timing::measure(corpus, &mut codecs)?;
    let speeds = Vec::from_iter(measurements.iter().filter_map(|measured| measured.decoding));
    println!(
        "| Into a typed struct | MB/s of JSON | Ratio to serde_json | Ratio to ciborium |\n|---|--:|--:|--:|"
    );
    for (measured, speed) in measurements.iter().zip(&speeds) {
        let ratios = speeds[..2].iter().map(|peer| format!("{:.2}", speed / peer));
        row(&measured.codec, [format!("{speed:.0}")].into_iter().chain(ratios));
    }
    Ok(())
}
