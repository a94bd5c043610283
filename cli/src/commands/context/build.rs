//! `context build`

use std::collections::BTreeSet;
use std::io::Write;
use std::slice;

use ldpack::linked_data::Processor;
use ldpack::{Context, ContextBuilder, Error, Format};

use crate::args::Build;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::{Graph, GraphReader, Opener};
use crate::output::Output;
use crate::terminal::{self, Progress, counted, grouped};
use crate::trial::Trial;

/// One sample in so many is held out for the estimate.
const HELD_OUT: usize = 5;
/// The samples are held out in runs of neighbours, which tend to share a producer. Single ones
/// would promise too much.
const RUNS: usize = 25;

pub(super) fn run(args: &Build, setting: &Setting) -> Result {
    let mut output = Output::open(Some(&args.output))?;
    output.refuse_terminal("name a file with -o")?;

    let contexts = setting.find_all(&args.context)?;
    let opener = || Opener::for_documents(&args.parsing, &contexts, setting);
    let words = words(args, opener(), setting)?;
    let new_builder = || builder(args, &words, setting);
    let mut builder = new_builder();
    if !args.samples.is_empty() || args.vocabulary.is_empty() {
        opener().for_each_document(&args.samples, |json| builder.add_sample(json))?;
    }
    let context = build(&builder, "training")?;
    output.write_all(context.as_bytes())?;
    output.commit()?;

    let summary = format!(
        "{}: context {}, {}, from {}{}",
        args.output.display(),
        context.id().short(),
        counted(context.as_bytes().len(), "byte"),
        counted(builder.sample_count(), "sample"),
        if words.is_empty() {
            String::new()
        } else {
            format!(" and {}", counted(words.len(), "word"))
        },
    );
    terminal::tell("built", &summary);
    if let dropped @ 1.. = builder.dropped_words() {
        terminal::warn(&format!(
            "--budget leaves no room for {} of the vocabulary",
            counted(dropped, "word")
        ));
    }
    let samples = Vec::from_iter(builder.samples());
    if samples.len() < HELD_OUT {
        terminal::note(&format!("with {HELD_OUT} samples or more, you get the size to expect"));
    } else {
        terminal::tell("expect", &estimate(&samples, new_builder(), setting)?);
    }
    Ok(())
}

fn words(args: &Build, opener: Opener, setting: &Setting) -> Result<BTreeSet<String>> {
    let words_of = |graph: Graph, processor: &mut Processor| match graph {
        Graph::Document(document) => processor.words(&document),
        Graph::Rdf(dataset) => Ok(dataset.iris().map(String::from).collect()),
    };
    let (mut reader, mut all) = (GraphReader::new(opener, false, setting), BTreeSet::new());
    for path in &args.vocabulary {
        let mut words = Vec::new();
        reader.for_each(slice::from_ref(path), words_of, |more| {
            words.extend(more);
            Ok(())
        })?;
        if words.is_empty() {
            let remedy = "--vocabulary takes an ontology, or a document with only an @context";
            return Err(Failure::Data(format!("{}: it has no IRIs; {remedy}", path.display())));
        }
        all.extend(words);
    }
    Ok(all)
}

fn builder(args: &Build, words: &BTreeSet<String>, setting: &Setting) -> ContextBuilder {
    let builder = args.budget.into_iter().fold(ContextBuilder::new(), ContextBuilder::budget);
    let mut builder =
        builder.all_iris(args.all_iris).builtin_words(!args.no_builtin).limits(setting.limits);
    words.iter().for_each(|word| builder.add_word(word));
    builder
}

fn build(builder: &ContextBuilder, label: &str) -> std::result::Result<Context, Error> {
    let mut progress = Progress::new(label, true);
    builder.build_with_progress(|share| progress.update((100.0 * share) as u64, Some(100)))
}

/// Trains again without some samples, and measures on those.
fn estimate(samples: &[&[u8]], mut builder: ContextBuilder, setting: &Setting) -> Result<String> {
    let (mut training, mut held_out) = (Vec::new(), Vec::new());
    for (index, &sample) in samples.iter().enumerate() {
        let run = index * RUNS.min(samples.len()) / samples.len();
        if run % HELD_OUT == HELD_OUT / 2 { &mut held_out } else { &mut training }.push(sample);
    }
    training.iter().try_for_each(|sample| builder.add_sample(sample))?;
    let mut dense = Trial::ldpack(Format::Dense, Some(&build(&builder, "checking")?), setting)?;
    let (mut json, mut dictionaries) = (Trial::json(), Trial::zstd_trained(&training)?);
    for sample in &held_out {
        let mut trials = [&mut json, &mut dense].into_iter().chain(&mut dictionaries);
        trials.try_for_each(|trial| trial.add(&String::from_utf8_lossy(sample)))?;
    }
    let mean = |trial: Trial| grouped((trial.bytes as f64 / held_out.len() as f64).round() as u64);
    Ok(format!(
        "{} bytes a message in dense, for {} of JSON; zstd -19 with a dictionary takes {} (on {} held out)",
        mean(dense),
        mean(json),
        Trial::best_of(dictionaries).map(mean).unwrap_or_default(),
        counted(held_out.len(), "sample"),
    ))
}
