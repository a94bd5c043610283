//! What is measured: something that encodes and decodes one message at a time.

use ldpack::{Context, Decoder, Encoder, Format, ReadOptions, WriteOptions};

use crate::Result;

/// Every codec reuses its buffers, as far as its interface lets it.
pub(crate) trait Codec {
    fn name(&self) -> String;
    fn encode(&mut self, json: &[u8]) -> Result<&[u8]>;
    /// Decodes to JSON text, or to a tree if the name says so.
    fn decode(&mut self, message: &[u8]) -> Result<()>;

    /// Whether only its decoding is worth showing: its messages are JSON, or those of another codec.
    fn only_decodes(&self) -> bool {
        false
    }
}

pub(crate) struct Ldpack {
    name: String,
    encoder: Encoder,
    decoder: Decoder,
}

impl Ldpack {
    /// Writes bare messages, as the peers have no envelope either.
    pub(crate) fn new(format: Format, context: Option<&Context>) -> Result<Self> {
        let mut name = format.to_string();
        let mut writing = WriteOptions::new(format).bare(true);
        let mut reading = ReadOptions::new().format(format).bare(true);
        if let Some(context) = context {
            name += if context.is_builtin() { ", built-in" } else { ", context" };
            writing = writing.context(context.clone());
            reading = reading.context(context.clone());
        }
        Ok(Self { name, encoder: Encoder::new(writing)?, decoder: Decoder::new(reading)? })
    }
}

impl Codec for Ldpack {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn encode(&mut self, json: &[u8]) -> Result<&[u8]> {
        Ok(self.encoder.encode(json)?)
    }

    fn decode(&mut self, message: &[u8]) -> Result<()> {
        std::hint::black_box(self.decoder.decode(message)?);
        Ok(())
    }
}

pub(crate) const DENSE_TO_VALUE: &str = "dense, context, to Value";

pub(crate) struct DenseToValue(pub(crate) Ldpack);

impl Codec for DenseToValue {
    fn name(&self) -> String {
        DENSE_TO_VALUE.into()
    }

    fn encode(&mut self, json: &[u8]) -> Result<&[u8]> {
        self.0.encode(json)
    }

    fn decode(&mut self, message: &[u8]) -> Result<()> {
        std::hint::black_box(self.0.decoder.deserialize::<serde_json::Value>(message)?);
        Ok(())
    }

    fn only_decodes(&self) -> bool {
        true
    }
}
