pub(crate) mod documents;
pub(crate) mod oracle;
pub(crate) mod plain_dense;

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use ldpack::{
    Context, ContextBuilder, Decoder, Encoder, Error, Format, Limits, ReadOptions, Reader, Status,
    WriteOptions, Writer,
};

pub(crate) fn bytes(hex: &str) -> Vec<u8> {
    hex::decode(hex.replace(' ', "")).unwrap()
}

pub(crate) fn encode(options: WriteOptions, json: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
    Ok(Encoder::new(options)?.encode(json)?.to_vec())
}

pub(crate) fn decode(options: ReadOptions, message: impl AsRef<[u8]>) -> Result<String, Error> {
    Ok(Decoder::new(options)?.decode(message)?.to_owned())
}

pub(crate) fn to(format: Format, json: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
    encode(WriteOptions::new(format), json)
}

pub(crate) fn from(format: Format, message: impl AsRef<[u8]>) -> Result<String, Error> {
    decode(ReadOptions::new().format(format), message)
}

/// From the samples alone, which is quick.
pub(crate) fn context_of<T: AsRef<[u8]>>(samples: &[T]) -> Context {
    built(ContextBuilder::new().builtin_words(false), samples)
}

pub(crate) fn built<T: AsRef<[u8]>>(mut builder: ContextBuilder, samples: &[T]) -> Context {
    for sample in samples {
        builder.add_sample(sample).unwrap();
    }
    builder.build().unwrap()
}

/// The minified documents of `corpus/things`.
pub(crate) static THINGS: LazyLock<Vec<String>> = LazyLock::new(|| own_corpus("things"));

/// Built from every other one of [`THINGS`].
pub(crate) static CONTEXT: LazyLock<Context> =
    LazyLock::new(|| context_of(&THINGS.iter().step_by(2).collect::<Vec<_>>()));

pub(crate) fn own_corpus(folder: &str) -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../corpus").join(folder);
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| from(Format::Json, fs::read(path).unwrap()).unwrap()).collect()
}

/// The formats that take any JSON, and keep its order.
pub(crate) const GENERAL_FORMATS: [Format; 4] =
    [Format::Json, Format::Dense, Format::Cbor, Format::Exi];

/// Every way to write any JSON as a binary message, with a way to read it.
pub(crate) fn setups(context: &Context) -> Vec<(WriteOptions, ReadOptions)> {
    let mut setups = Vec::new();
    for &format in &GENERAL_FORMATS[1..] {
        setups.push((WriteOptions::new(format), ReadOptions::new()));
        let writing = WriteOptions::new(format).context(context.clone());
        setups.push((writing, ReadOptions::new().context(context.clone())));
    }
    setups
}

/// Bare dense messages under one context, with both decoders.
pub(crate) struct Dense {
    pub(crate) encoder: Encoder,
    pub(crate) decoder: Decoder,
    model: plain_dense::Model,
}

impl Dense {
    const MAX_SIZE: usize = 1 << 20;

    pub(crate) fn new(context: &Context) -> Self {
        let mut limits = Limits::NONE;
        limits.max_size = Self::MAX_SIZE as u64;
        let writing = WriteOptions::new(Format::Dense).context(context.clone()).bare(true);
        let reading = ReadOptions::new().format(Format::Dense).context(context.clone()).bare(true);
        Self {
            encoder: Encoder::new(writing).unwrap(),
            decoder: Decoder::new(reading.limits(limits)).unwrap(),
            model: plain_dense::Model::of_context(context.as_bytes()),
        }
    }

    /// What both decoders make of a body, which must be the same.
    #[track_caller]
    pub(crate) fn decode(&mut self, body: &[u8]) -> Option<String> {
        let plain = plain_dense::decode(&self.model, body, Self::MAX_SIZE);
        assert_eq!(self.decoder.decode(body).ok(), plain.as_deref(), "{}", hex::encode(body));
        plain
    }

    #[track_caller]
    pub(crate) fn round_trip(&mut self, json: &str) -> Vec<u8> {
        let body = self.encoder.encode(json).unwrap().to_vec();
        assert_eq!(self.decode(&body).as_deref(), Some(json));
        body
    }
}

/// Bytes that nothing predicts, the same in every run.
pub(crate) fn noise(seed: u64) -> impl Iterator<Item = u8> {
    let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(seed), next).skip(2).map(|state| (state >> 56) as u8)
}

/// The documents that reading `chunks` gives, and the error that ends it.
pub(crate) fn read_chunks<'a>(
    options: &ReadOptions,
    chunks: impl IntoIterator<Item = &'a [u8]>,
) -> (Vec<String>, Option<String>) {
    let mut reader = Reader::new(options.clone()).unwrap();
    let mut writer = Writer::new(WriteOptions::new(Format::Json)).unwrap();
    let mut documents = Vec::new();
    for (mut chunk, last) in chunks.into_iter().map(|chunk| (chunk, false)).chain([(&[][..], true)])
    {
        loop {
            match reader.transcode(&mut chunk, last, &mut writer) {
                Ok(Status::Done) => {
                    documents.push(String::from_utf8(writer.output().to_vec()).unwrap());
                    writer.consume_output();
                }
                Ok(Status::Paused) => {}
                Ok(Status::NeedInput) => break assert!(chunk.is_empty() && !last),
                Ok(_) => return (documents, None),
                Err(error) => return (documents, Some(format!("{error:?}"))),
            }
        }
    }
    unreachable!("the last chunk ends the input")
}

/// Cuts `input` at every byte, and into single bytes.
pub(crate) fn assert_chunking_is_invisible(options: &ReadOptions, input: &[u8]) {
    let whole = read_chunks(options, [input]);
    assert_eq!(read_chunks(options, input.chunks(1)), whole, "{}", hex::encode(input));
    for cut in 0..input.len() {
        let (head, tail) = input.split_at(cut);
        assert_eq!(
            read_chunks(options, [head, tail]),
            whole,
            "cut at {cut} of {}",
            hex::encode(input)
        );
    }
}

#[track_caller]
pub(crate) fn assert_fails<T: std::fmt::Debug>(outcome: Result<T, Error>, expected: &str) {
    let error = format!("{:?}", outcome.unwrap_err());
    assert!(error.contains(expected), "{error:?} lacks {expected:?}");
}
