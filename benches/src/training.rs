//! What training costs, and what its budget and its samples give.

use std::hint::black_box;
use std::time::{Duration, Instant};

use ldpack::{Context, ContextBuilder, Format};

use crate::Result;
use crate::codec::{Codec, Ldpack};
use crate::corpus::Corpus;
use crate::peers::DICTIONARY_SIZES;
use crate::report::{header, row};
use crate::timing::median;

const ALL: usize = usize::MAX;
const ROUNDS: usize = 5;

pub(crate) fn print(corpora: &[Corpus]) -> Result<()> {
    header("Bytes in dense", corpora, None);
    for (name, kibibytes, samples) in [
        ("all samples, 256 KiB", 256, ALL),
        ("all samples, 64 KiB", 64, ALL),
        ("all samples, 16 KiB", 16, ALL),
        ("100 samples, 256 KiB", 256, 100),
        ("10 samples, 256 KiB", 256, 10),
    ] {
        let size = |corpus: &Corpus| {
            let builder = ContextBuilder::new().budget(kibibytes << 10);
            let (_, messages) = encode(corpus, &corpus.build_context(builder, samples)?)?;
            Ok(messages.iter().map(Vec::len).sum::<usize>().to_string())
        };
        row(name, corpora.iter().map(size).collect::<Result<Vec<_>>>()?);
    }
    header("Time", corpora, None);
    let columns = corpora.iter().map(times).collect::<Result<Vec<_>>>()?;
    for (line, name) in TIMES.into_iter().enumerate() {
        row(name, columns.iter().map(|column| format!("{:.2}", column[line])));
    }
    Ok(())
}

const TIMES: [&str; 4] = [
    "training, seconds",
    "training / zstd's trainer",
    "training / that on half the samples",
    "loading / decoding 1 MB",
];

fn times(corpus: &Corpus) -> Result<[f64; TIMES.len()]> {
    let train = |samples: usize| corpus.build_context(ContextBuilder::new(), samples);
    let context = train(ALL)?;
    let (mut codec, messages) = encode(corpus, &context)?;
    let mut rounds = [const { Vec::new() }; 5];
    for _ in 0..ROUNDS {
        rounds[0].push(time(|| train(ALL))?);
        rounds[1].push(time(|| Ok(zstd::dict::from_samples(&corpus.train, DICTIONARY_SIZES[2])?))?);
        rounds[2].push(time(|| train(corpus.train.len() / 2))?);
        rounds[3].push(time(|| Ok(Context::from_vec(context.as_bytes().to_vec())?))?);
        rounds[4].push(time(|| messages.iter().try_for_each(|message| codec.decode(message)))?);
    }
    let [ours, zstd, half, loading, decoding] = rounds.map(|times| median(times).as_secs_f64());
    Ok([ours, ours / zstd, ours / half, loading / (decoding * 1e6 / corpus.json_bytes() as f64)])
}

fn encode(corpus: &Corpus, context: &Context) -> Result<(Ldpack, Vec<Vec<u8>>)> {
    let mut codec = Ldpack::new(Format::Dense, Some(context))?;
    let messages = corpus.test.iter().map(|json| Ok(codec.encode(json)?.to_vec()));
    let messages = messages.collect::<Result<_>>()?;
    Ok((codec, messages))
}

fn time<T>(work: impl FnOnce() -> Result<T>) -> Result<Duration> {
    let start = Instant::now();
    black_box(work()?);
    Ok(start.elapsed())
}
