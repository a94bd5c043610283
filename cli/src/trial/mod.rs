//! One row of a comparison: a codec, and the bytes that it has needed so far.

mod same;

use std::io::{self, Read};

use flate2::Compression;
use flate2::read::{DeflateDecoder, DeflateEncoder};
use ldpack::{
    Context, Decoder, Encoder, Error, ErrorKind, ExiAlignment, ExiOptions, Format, Limits,
    ReadOptions, WriteOptions,
};
use zstd::bulk::{Compressor, Decompressor};
use zstd::zstd_safe::{CParameter, DParameter, FrameFormat};

use same::same_values;

const DICTIONARY_SIZES: [usize; 3] = [16 << 10, 64 << 10, 110 << 10];

/// Gives the size of a document, or `None` if it does not come back.
type RoundTrip = Box<dyn FnMut(&str) -> Result<Option<usize>, Error>>;

pub(crate) struct Trial {
    pub(crate) format: &'static str,
    /// What sender and receiver must both hold.
    pub(crate) shared: Option<&'static str>,
    pub(crate) bytes: u64,
    round_trip: RoundTrip,
}

impl Trial {
    fn new(format: &'static str, shared: Option<&'static str>, round_trip: RoundTrip) -> Self {
        Self { format, shared, bytes: 0, round_trip }
    }

    pub(crate) fn json() -> Self {
        Self::new("json", None, Box::new(|json| Ok(Some(json.len()))))
    }

    pub(crate) fn deflate() -> Self {
        let round_trip = |json: &str| {
            let (mut packed, mut unpacked) = (Vec::new(), String::new());
            DeflateEncoder::new(json.as_bytes(), Compression::best()).read_to_end(&mut packed)?;
            DeflateDecoder::new(&packed[..]).read_to_string(&mut unpacked)?;
            Ok((unpacked == json).then_some(packed.len()))
        };
        Self::new("deflate", None, Box::new(round_trip))
    }

    /// Level 19 at its best: a frame has no magic, dictionary id or size.
    pub(crate) fn zstd(dictionary: &[u8]) -> io::Result<Self> {
        let mut compressor = Compressor::with_dictionary(19, dictionary)?;
        compressor.set_parameter(CParameter::Format(FrameFormat::Magicless))?;
        compressor.include_dictid(false)?;
        compressor.include_contentsize(false)?;
        let mut decompressor = Decompressor::with_dictionary(dictionary)?;
        decompressor.set_parameter(DParameter::Format(FrameFormat::Magicless))?;
        let round_trip = move |json: &str| {
            let packed = compressor.compress(json.as_bytes())?;
            Ok((decompressor.decompress(&packed, json.len())? == json.as_bytes())
                .then_some(packed.len()))
        };
        Ok(Self::new(
            "zstd",
            (!dictionary.is_empty()).then_some("dictionary"),
            Box::new(round_trip),
        ))
    }

    /// One for each size of dictionary, so that the best can count. zstd's trainer refuses a few
    /// samples, which then serve as they are.
    pub(crate) fn zstd_trained(samples: &[&[u8]]) -> io::Result<Vec<Self>> {
        let trial = |size: usize| {
            Self::zstd(&zstd::dict::from_samples(samples, size).unwrap_or_else(|_| {
                samples.iter().copied().flatten().copied().take(size).collect()
            }))
        };
        DICTIONARY_SIZES.into_iter().map(trial).collect()
    }

    pub(crate) fn best_of(trials: Vec<Self>) -> Option<Self> {
        trials.into_iter().min_by_key(|trial| trial.bytes)
    }

    pub(crate) fn ldpack(
        format: Format,
        context: Option<&Context>,
        limits: Limits,
        exi: ExiOptions,
    ) -> Result<Self, Error> {
        let mut writing = WriteOptions::new(format).limits(limits).exi(exi);
        // A number may come back spelled longer, which is no fault of the document.
        let mut reading = ReadOptions::new().format(format).limits(Limits::NONE).exi(exi);
        if let Some(context) = context {
            writing = writing.context(context.clone());
            reading = reading.context(context.clone());
        }
        let (mut encoder, mut decoder) = (Encoder::new(writing)?, Decoder::new(reading)?);
        let round_trip = move |json: &str| {
            let message = encoder.encode(json)?;
            let back = decoder.decode(message)?;
            let is_same = back == json || format != Format::Dense && same_values(json, back)?;
            Ok(is_same.then_some(message.len()))
        };
        let shared =
            context.map(|context| if context.is_builtin() { "built-in" } else { "context" });
        Ok(Self::new(format.name(), shared, Box::new(round_trip)))
    }

    pub(crate) fn compressed_exi(limits: Limits, mut exi: ExiOptions) -> Result<Self, Error> {
        exi.alignment = ExiAlignment::Compression;
        Ok(Self { format: "exi-compression", ..Self::ldpack(Format::Exi, None, limits, exi)? })
    }

    pub(crate) fn label(&self) -> String {
        self.shared.map_or(self.format.into(), |shared| format!("{} + {shared}", self.format))
    }

    pub(crate) fn add(&mut self, json: &str) -> Result<(), Error> {
        let Some(len) = (self.round_trip)(json)? else {
            let cause = format!("the document does not come back unchanged from {}", self.label());
            return Err(
                Error::new(ErrorKind::Malformed, cause).with_remedy("please report this as a bug")
            );
        };
        self.bytes += len as u64;
        Ok(())
    }
}
