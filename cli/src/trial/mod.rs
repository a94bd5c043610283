//! One row of a comparison: a codec, and the bytes that it has needed so far.

mod same;

use std::io::{self, Read};

use flate2::Compression;
use flate2::read::{DeflateDecoder, DeflateEncoder};
use ldpack::{
    Context, Decoder, Encoder, Error, ErrorKind, ExiAlignment, ExiOptions, Format, Limits,
};
use zstd::bulk::{Compressor, Decompressor};
use zstd::zstd_safe::{CParameter, DParameter, FrameFormat};

use crate::contexts::Setting;
use same::{same_values, sorted};

const DICTIONARY_SIZES: [usize; 3] = [16 << 10, 64 << 10, 110 << 10];

/// Gives the size of a document, or `None` if it does not come back.
type RoundTrip = Box<dyn FnMut(&str) -> Result<Option<usize>, Error>>;

pub(crate) struct Trial {
    pub(crate) format: &'static str,
    /// What sender and receiver must both hold.
    pub(crate) shared: Option<&'static str>,
    /// These three count the documents that it has taken.
    pub(crate) messages: u64,
    pub(crate) json_bytes: u64,
    pub(crate) bytes: u64,
    /// Why it has turned the first document down.
    pub(crate) refusal: Option<Error>,
    round_trip: RoundTrip,
}

impl Trial {
    fn new(format: &'static str, shared: Option<&'static str>, round_trip: RoundTrip) -> Self {
        Self { format, shared, messages: 0, json_bytes: 0, bytes: 0, refusal: None, round_trip }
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
        setting: &Setting,
    ) -> Result<Self, Error> {
        Self::with_exi(format, context, setting.exi.output, setting)
    }

    pub(crate) fn compressed_exi(setting: &Setting) -> Result<Self, Error> {
        let mut exi = setting.exi.output;
        exi.alignment = ExiAlignment::Compression;
        Ok(Self { format: "exi-compression", ..Self::with_exi(Format::Exi, None, exi, setting)? })
    }

    fn with_exi(
        format: Format,
        context: Option<&Context>,
        exi: ExiOptions,
        setting: &Setting,
    ) -> Result<Self, Error> {
        let mut encoder = Encoder::new(setting.write_options(format, context.cloned()).exi(exi))?;
        // A number may come back spelled longer, which is no fault of the document.
        let reading = setting.read_options(context).format(format).limits(Limits::NONE);
        let mut decoder = Decoder::new(reading.exi(exi).cbor_ld(setting.cbor_ld.output.clone()))?;
        let round_trip = move |json: &str| {
            let message = encoder.encode(json)?;
            let back = decoder.decode(message)?;
            let is_same = match format {
                Format::Dense => back == json,
                Format::CborLd => same_values(&sorted(json)?, &sorted(back)?)?,
                _ => same_values(json, back)?,
            };
            Ok(is_same.then_some(message.len()))
        };
        let shared =
            context.map(|context| if context.is_builtin() { "built-in" } else { "context" });
        Ok(Self::new(format.name(), shared, Box::new(round_trip)))
    }

    pub(crate) fn label(&self) -> String {
        self.shared.map_or(self.format.into(), |shared| format!("{} + {shared}", self.format))
    }

    /// Its size beside that of the documents that it has taken.
    pub(crate) fn share(&self) -> f64 {
        self.bytes as f64 / self.json_bytes.max(1) as f64
    }

    pub(crate) fn add(&mut self, json: &str) -> Result<(), Error> {
        match (self.round_trip)(json) {
            Ok(Some(len)) => {
                self.messages += 1;
                self.json_bytes += json.len() as u64;
                self.bytes += len as u64;
            }
            Ok(None) => {
                let cause =
                    format!("the document does not come back unchanged from {}", self.label());
                return Err(Error::new(ErrorKind::Malformed, cause)
                    .with_remedy("please report this as a bug"));
            }
            // It alone refuses ordinary documents, which must not cost the user the other rows.
            Err(error) if self.format == Format::CborLd.name() => {
                self.refusal.get_or_insert(error.unplaced().in_message(self.messages + 1));
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
