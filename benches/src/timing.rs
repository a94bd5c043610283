//! Times codecs against each other.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::Result;
use crate::codec::Codec;
use crate::corpus::Corpus;

/// Codecs take turns, so that a noisy moment does not fall on one of them alone.
const ROUNDS: usize = 5;
const TURN: Duration = Duration::from_millis(60);

/// One codec on one corpus. Speeds are MB/s of JSON.
pub(crate) struct Measurement {
    pub(crate) codec: String,
    pub(crate) bytes: Option<f64>,
    pub(crate) encoding: Option<f64>,
    pub(crate) decoding: Option<f64>,
}

pub(crate) fn measure(corpus: &Corpus, codecs: &mut [Box<dyn Codec>]) -> Result<Vec<Measurement>> {
    let mut messages = Vec::new();
    for codec in codecs.iter_mut() {
        let encoded = corpus.test.iter().map(|json| Ok(codec.encode(json)?.to_vec()));
        messages.push(encoded.collect::<Result<Vec<_>>>()?);
    }
    let mut best = vec![[Duration::MAX; 2]; codecs.len()];
    for _ in 0..ROUNDS {
        for ((codec, messages), [encoding, decoding]) in
            codecs.iter_mut().zip(&messages).zip(&mut best)
        {
            let encode = |json: &Vec<u8>| codec.encode(json).map(|message| _ = black_box(message));
            *encoding = best_pass(&corpus.test, encode)?.min(*encoding);
            *decoding = best_pass(messages, |message| codec.decode(message))?.min(*decoding);
        }
    }
    let speed = |time: Duration| corpus.json_bytes() as f64 / time.as_secs_f64() / 1e6;
    let results = codecs.iter().zip(messages).zip(best);
    let measurements = results.map(|((codec, messages), [encoding, decoding])| Measurement {
        codec: codec.name(),
        bytes: (!codec.only_parses()).then(|| messages.iter().map(Vec::len).sum::<usize>() as f64),
        encoding: (!codec.only_parses()).then(|| speed(encoding)),
        decoding: Some(speed(decoding)),
    });
    Ok(measurements.collect())
}

/// The shortest time that `work` takes over all `items`, in one turn of passes.
pub(crate) fn best_pass<T>(
    items: &[T],
    mut work: impl FnMut(&T) -> Result<()>,
) -> Result<Duration> {
    let (turn, mut best) = (Instant::now(), Duration::MAX);
    while turn.elapsed() < TURN {
        let pass = Instant::now();
        items.iter().try_for_each(|item| work(black_box(item)))?;
        best = best.min(pass.elapsed());
    }
    Ok(best)
}
