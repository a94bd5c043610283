//! What a user would pick in place of ldpack, each set up at its best.

use std::hint::black_box;

use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress};
use zstd::bulk::{Compressor, Decompressor};
use zstd::zstd_safe::{CParameter, DParameter, FrameFormat};

use crate::Result;
use crate::codec::Codec;
use crate::corpus::Corpus;

pub(crate) const TRANSCODE: &str = "serde-transcode, minicbor";
pub(crate) const ZSTD_FAST: &str = "zstd -3, dictionary";
pub(crate) const ZSTD_BEST: &str = "zstd -19, dictionary";
pub(crate) const ZSTD_TO_VALUE: &str = "zstd -19, dictionary, to Value";

pub(crate) const DICTIONARY_SIZES: [usize; 3] = [16 << 10, 64 << 10, 110 << 10];

pub(crate) fn all(
    corpus: &Corpus,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<Vec<Box<dyn Codec>>> {
    let longest = corpus.test.iter().map(Vec::len).max().unwrap_or(0);
    let buffer = || Vec::with_capacity(2 * longest + 64);
    let mut peers: Vec<Box<dyn Codec>> = vec![
        Box::new(Transcode(buffer())),
        Box::new(ViaValue(buffer())),
        Box::new(Sonic(buffer())),
        Box::new(Deflate(
            Compress::new(Compression::best(), false),
            Decompress::new(false),
            buffer(),
        )),
    ];
    for (name, level) in [(ZSTD_FAST, 3), (ZSTD_BEST, 19), (ZSTD_TO_VALUE, 19)] {
        if is_wanted(name) {
            peers.push(Box::new(Zstd::best(name, level, corpus, buffer())?));
        }
    }
    Ok(peers)
}

#[derive(Default)]
pub(crate) struct Transcode(Vec<u8>);

impl Codec for Transcode {
    fn name(&self) -> String {
        TRANSCODE.into()
    }

    fn encode(&mut self, json: &[u8]) -> Result<&[u8]> {
        self.0.clear();
        let mut from = serde_json::Deserializer::from_slice(json);
        serde_transcode::transcode(&mut from, &mut minicbor_serde::Serializer::new(&mut self.0))?;
        Ok(&self.0)
    }

    fn decode(&mut self, message: &[u8]) -> Result<()> {
        self.0.clear();
        let mut from = minicbor_serde::Deserializer::new(message);
        serde_transcode::transcode(&mut from, &mut serde_json::Serializer::new(&mut self.0))?;
        black_box(&self.0);
        Ok(())
    }
}

struct ViaValue(Vec<u8>);

impl Codec for ViaValue {
    fn name(&self) -> String {
        "serde_json::Value, ciborium".into()
    }

    fn encode(&mut self, json: &[u8]) -> Result<&[u8]> {
        self.0.clear();
        ciborium::into_writer(&serde_json::from_slice::<serde_json::Value>(json)?, &mut self.0)?;
        Ok(&self.0)
    }

    fn decode(&mut self, message: &[u8]) -> Result<()> {
        self.0.clear();
        serde_json::to_writer(
            &mut self.0,
            &ciborium::from_reader::<serde_json::Value, _>(message)?,
        )?;
        black_box(&self.0);
        Ok(())
    }
}

struct Sonic(Vec<u8>);

impl Codec for Sonic {
    fn name(&self) -> String {
        "sonic-rs, parsing alone".into()
    }

    fn encode(&mut self, json: &[u8]) -> Result<&[u8]> {
        json.clone_into(&mut self.0);
        Ok(&self.0)
    }

    fn decode(&mut self, message: &[u8]) -> Result<()> {
        black_box(sonic_rs::from_slice::<sonic_rs::Value>(message)?);
        Ok(())
    }

    fn only_decodes(&self) -> bool {
        true
    }
}

struct Deflate(Compress, Decompress, Vec<u8>);

impl Codec for Deflate {
    fn name(&self) -> String {
        "deflate -9".into()
    }

    fn encode(&mut self, json: &[u8]) -> Result<&[u8]> {
        let Self(compress, _, out) = self;
        compress.reset();
        out.clear();
        compress.compress_vec(json, out, FlushCompress::Finish)?;
        Ok(out)
    }

    fn decode(&mut self, message: &[u8]) -> Result<()> {
        let Self(_, decompress, out) = self;
        decompress.reset(false);
        out.clear();
        decompress.decompress_vec(message, out, FlushDecompress::Finish)?;
        Ok(())
    }
}

struct Zstd {
    name: &'static str,
    compressor: Compressor<'static>,
    decompressor: Decompressor<'static>,
    out: Vec<u8>,
}

impl Zstd {
    /// With the dictionary that does best on the test part, and no magic, id or size in a frame.
    fn best(name: &'static str, level: i32, corpus: &Corpus, out: Vec<u8>) -> Result<Self> {
        let mut candidates = Vec::new();
        for size in DICTIONARY_SIZES {
            let dictionary = zstd::dict::from_samples(&corpus.train, size)?;
            let mut compressor = Compressor::with_dictionary(level, &dictionary)?;
            compressor.set_parameter(CParameter::Format(FrameFormat::Magicless))?;
            compressor.include_dictid(false)?;
            compressor.include_contentsize(false)?;
            let sizes = corpus.test.iter().map(|json| Ok(compressor.compress(json)?.len()));
            candidates.push((sizes.sum::<Result<usize>>()?, compressor, dictionary));
        }
        let best = candidates.into_iter().min_by_key(|(bytes, ..)| *bytes);
        let (_, compressor, dictionary) = best.ok_or("no dictionary sizes")?;
        let mut decompressor = Decompressor::with_dictionary(&dictionary)?;
        decompressor.set_parameter(DParameter::Format(FrameFormat::Magicless))?;
        Ok(Self { name, compressor, decompressor, out })
    }
}

impl Codec for Zstd {
    fn name(&self) -> String {
        self.name.into()
    }

    fn encode(&mut self, json: &[u8]) -> Result<&[u8]> {
        self.compressor.compress_to_buffer(json, &mut self.out)?;
        Ok(&self.out)
    }

    fn decode(&mut self, message: &[u8]) -> Result<()> {
        self.decompressor.decompress_to_buffer(message, &mut self.out)?;
        if self.name == ZSTD_TO_VALUE {
            black_box(serde_json::from_slice::<serde_json::Value>(&self.out)?);
        }
        Ok(())
    }

    fn only_decodes(&self) -> bool {
        self.name == ZSTD_TO_VALUE
    }
}
