//! CBOR-LD beside npm's @digitalbazaar/cborld, which `NODE_PATH` must find.

use std::collections::BTreeMap;
use std::fs;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Lines, Write};
use std::path::Path;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;

use ldpack::{CborLdOptions, Decoder, Encoder, Format, ReadOptions, WriteOptions};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::corpus::Corpus;
use crate::timing::{median, time_turn};
use crate::{Result, report};

const ROUNDS: usize = 7;
/// Of each corpus, spread evenly, since the peer takes milliseconds for one.
const DOCUMENTS: usize = 250;

struct Peer {
    requests: ChildStdin,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Peer {
    fn ask<T: DeserializeOwned>(&mut self, request: Value) -> Result<T> {
        self.requests.write_all(format!("{request}\n").as_bytes())?;
        let answer = self.answers.next().ok_or("node has ended; is the package in NODE_PATH?")?;
        Ok(serde_json::from_str(&answer?)?)
    }
}

struct Column {
    documents: usize,
    share: f64,
    /// MB/s of JSON, ours and then the peer's, for encoding and for decoding.
    speeds: [[f64; 2]; 2],
}

pub(crate) fn print(corpora: &[Corpus], contexts: &Path) -> Result<()> {
    let index: BTreeMap<String, String> =
        serde_json::from_slice(&fs::read(contexts.join("index.json"))?)?;
    let mut options = CborLdOptions::new();
    for (url, path) in index {
        options = options.context(url, fs::read(contexts.join(path))?);
    }
    let mut command = Command::new("node");
    command.args(["-e", include_str!("cbor_ld.cjs")]).arg(contexts);
    let mut node = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (requests, answers) =
        node.stdin.take().zip(node.stdout.take()).ok_or("node has no pipes")?;
    let mut peer = Peer { requests, answers: BufReader::new(answers).lines() };
    let columns = corpora
        .iter()
        .map(|corpus| measure(corpus, &options, &mut peer))
        .collect::<Result<Vec<_>>>()?;
    drop(peer);
    node.wait()?;

    report::header("CBOR-LD", corpora, None);
    report::row("documents", columns.iter().map(|column| column.documents.to_string()));
    report::row(
        "share of JSON",
        columns.iter().map(|column| format!("{:.1}%", 100.0 * column.share)),
    );
    report::header("CBOR-LD, MB/s of JSON", corpora, Some("geometric mean"));
    for (index, direction) in ["encoding", "decoding"].into_iter().enumerate() {
        let row = |name: &str, figure: fn([f64; 2]) -> f64, decimals: usize| {
            let figures = Vec::from_iter(columns.iter().map(|column| figure(column.speeds[index])));
            report::row_with_mean(&format!("{name}, {direction}"), &figures, decimals);
        };
        row("ldpack", |[ours, _]| ours, 0);
        row("cborld", |[_, theirs]| theirs, 2);
        row("times as fast", |[ours, theirs]| ours / theirs, 0);
    }
    Ok(())
}

/// On the documents that both take.
fn measure(corpus: &Corpus, options: &CborLdOptions, peer: &mut Peer) -> Result<Column> {
    let mut encoder = Encoder::new(WriteOptions::new(Format::CborLd).cbor_ld(options.clone()))?;
    let mut decoder = Decoder::new(ReadOptions::new().cbor_ld(options.clone()))?;
    let spread = corpus.test.iter().step_by(corpus.test.len().div_ceil(DOCUMENTS));
    let ours = spread.filter(|json| encoder.encode(json).is_ok());
    let mut documents = Vec::from_iter(ours.map(|json| String::from_utf8_lossy(json).into_owned()));
    let mut comes_back = peer.ask::<Vec<bool>>(json!(documents))?.into_iter();
    documents.retain(|_| comes_back.next() == Some(true));
    let messages = documents
        .iter()
        .map(|json| Ok(encoder.encode(json)?.to_vec()))
        .collect::<Result<Vec<_>>>()?;

    let mut turns = [const { [Vec::new(), Vec::new()] }; 2];
    for _ in 0..ROUNDS {
        let [encoding, decoding] = &mut turns;
        time_turn(
            &documents,
            |json| Ok(encoder.encode(json).map(|it| _ = black_box(it))?),
            &mut encoding[0],
        )?;
        encoding[1].push(Duration::from_secs_f64(peer.ask(json!("encode"))?));
        time_turn(
            &messages,
            |message| Ok(decoder.decode(message).map(|it| _ = black_box(it))?),
            &mut decoding[0],
        )?;
        decoding[1].push(Duration::from_secs_f64(peer.ask(json!("decode"))?));
    }
    let json_bytes = documents.iter().map(String::len).sum::<usize>() as f64;
    Ok(Column {
        documents: documents.len(),
        share: messages.iter().map(Vec::len).sum::<usize>() as f64 / json_bytes,
        speeds: turns
            .map(|sides| sides.map(|times| json_bytes / median(times).as_secs_f64() / 1e6)),
    })
}
