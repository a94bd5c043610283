//! Times codecs against each other.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::Result;
use crate::codec::Codec;
use crate::corpus::Corpus;

/// Codecs take many short turns and the median counts, so that a busy neighbour slows all alike.
const ROUNDS: usize = 31;
const TURN: Duration = Duration::from_millis(8);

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
    let mut turns = vec![[const { Vec::new() }; 2]; codecs.len()];
    for _ in 0..ROUNDS {
        for ((codec, messages), [encoding, decoding]) in
            codecs.iter_mut().zip(&messages).zip(&mut turns)
        {
            let encode = |json: &Vec<u8>| codec.encode(json).map(|message| _ = black_box(message));
            time_turn(&corpus.test, encode, encoding)?;
            time_turn(messages, |message| codec.decode(message), decoding)?;
        }
    }
    let speed =
        |turns: Vec<Duration>| corpus.json_bytes() as f64 / median(turns).as_secs_f64() / 1e6;
    let results = codecs.iter().zip(messages).zip(turns);
    let measurements = results.map(|((codec, messages), [encoding, decoding])| Measurement {
        codec: codec.name(),
        bytes: (!codec.only_decodes()).then(|| messages.iter().map(Vec::len).sum::<usize>() as f64),
        encoding: (!codec.only_decodes()).then(|| speed(encoding)),
        decoding: Some(speed(decoding)),
    });
    Ok(measurements.collect())
}

/// Adds the shortest time that `work` takes over all `items`, in one turn of passes. Work that is
/// too slow to be any near rival stops getting turns.
pub(crate) fn time_turn<T>(
    items: &[T],
    mut work: impl FnMut(&T) -> Result<()>,
    turns: &mut Vec<Duration>,
) -> Result<()> {
    if turns.iter().sum::<Duration>() > Duration::from_secs(1) {
        return Ok(());
    }
    let (turn, mut best) = (Instant::now(), Duration::MAX);
    while turn.elapsed() < TURN {
        let pass = Instant::now();
        items.iter().try_for_each(|item| work(black_box(item)))?;
        best = best.min(pass.elapsed());
    }
    turns.push(best);
    Ok(())
}

pub(crate) fn median(mut times: Vec<Duration>) -> Duration {
    times.sort_unstable();
    times[times.len() / 2]
}
