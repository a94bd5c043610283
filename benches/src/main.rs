//! Prints ldpack's sizes and speeds beside its peers', on every corpus of a folder.
//!
//!     cargo run --release -p ldpack-benches -- FOLDER [FILTER...]
//!
//! A corpus is `NAME.train.ndjson` with `NAME.test.ndjson`. Filters choose corpora by name, and
//! codecs by a part of theirs; one that ends in `.svg` is a file for the chart. `training`, `streams`,
//! `serde`, `framed`, `cbor-ld`, `command` and `instructions` each measure that instead.

mod cbor_ld;
mod chart;
mod codec;
mod command;
mod corpus;
mod framed;
mod instructions;
mod peers;
mod report;
mod streams;
mod timing;
mod training;
mod typed;

use std::path::Path;

use ldpack::Format;

use codec::{Codec, DenseToValue, Ldpack};
use corpus::Corpus;
use report::Ratio;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const RATIOS: &[Ratio] = &[
    Ratio { ours: "cbor, context", peer: peers::TRANSCODE },
    Ratio { ours: "exi, context", peer: peers::TRANSCODE },
    Ratio { ours: "dense, context", peer: peers::ZSTD_FAST },
    Ratio { ours: "dense, context", peer: peers::ZSTD_BEST },
    Ratio { ours: codec::DENSE_TO_VALUE, peer: peers::ZSTD_TO_VALUE },
];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (folder, filters) =
        arguments.split_first().ok_or("usage: ldpack-benches FOLDER [FILTER...]")?;
    let (charts, filters): (Vec<&String>, Vec<&String>) =
        filters.iter().partition(|filter| filter.ends_with(".svg"));
    let mut corpora = Corpus::all_in(Path::new(folder))?;
    let (corpus_names, codec_names): (Vec<&String>, Vec<&String>) = filters
        .into_iter()
        .partition(|filter| corpora.iter().any(|corpus| corpus.name == **filter));
    corpora.retain(|corpus| corpus_names.is_empty() || corpus_names.contains(&&corpus.name));
    match codec_names.first().map(|name| name.as_str()) {
        Some("training") => return training::print(&corpora),
        Some("streams") => return streams::print(&corpora),
        Some("cbor-ld") => return cbor_ld::print(&corpora, &Path::new(folder).join("../contexts")),
        Some("serde") => return typed::print(weather(&corpora)?),
        Some("framed") => return framed::print(weather(&corpora)?),
        Some("command") => return command::print(&corpora),
        Some("instructions") => return instructions::print(&corpora, folder),
        Some(instructions::UNDER_VALGRIND) => return instructions::run_passes(&corpora),
        _ => {}
    }
    let is_wanted =
        |name: &str| codec_names.is_empty() || codec_names.iter().any(|part| name.contains(*part));

    let mut columns = Vec::new();
    for corpus in &corpora {
        eprintln!("measuring {}", corpus.name);
        let mut codecs = ours(corpus)?;
        codecs.extend(peers::all(corpus, is_wanted)?);
        codecs.retain(|codec| is_wanted(&codec.name()));
        columns.push(timing::measure(corpus, &mut codecs)?);
    }
    report::print(&corpora, &columns, RATIOS);
    for file in charts {
        std::fs::write(file, chart::draw(&corpora, &columns)?)?;
    }
    Ok(())
}

fn weather(corpora: &[Corpus]) -> Result<&Corpus> {
    Ok(corpora
        .iter()
        .find(|corpus| corpus.name == "weather")
        .ok_or("this needs the corpus `weather`")?)
}

fn ours(corpus: &Corpus) -> Result<Vec<Box<dyn Codec>>> {
    let context = corpus.build_context(ldpack::ContextBuilder::new(), usize::MAX)?;
    let mut codecs: Vec<Box<dyn Codec>> = Vec::new();
    for format in [Format::Cbor, Format::Exi] {
        codecs.push(Box::new(Ldpack::new(format, None)?));
        codecs.push(Box::new(Ldpack::new(format, Some(&context))?));
    }
    for context in [&ldpack::Context::builtin(), &context] {
        codecs.push(Box::new(Ldpack::new(Format::Dense, Some(context))?));
    }
    codecs.push(Box::new(DenseToValue(Ldpack::new(Format::Dense, Some(&context))?)));
    Ok(codecs)
}
