//! Counts instructions with callgrind. Unlike times, they hold still on a busy machine.

use std::hint::black_box;
use std::process::Command;
use std::{env, fs, io};

use ldpack::{Context, ContextBuilder, Format};

use crate::codec::{Codec, DenseToValue, Ldpack};
use crate::corpus::Corpus;
use crate::{Result, peers, report};

/// The argument with which the benchmark runs itself, with the context on standard input.
pub(crate) const UNDER_VALGRIND: &str = "under-valgrind";

fn codecs(context: &Context) -> Result<Vec<Box<dyn Codec>>> {
    let ours = |format: Format| Ldpack::new(format, Some(context));
    Ok(vec![
        Box::new(ours(Format::Cbor)?),
        Box::new(ours(Format::Exi)?),
        Box::new(ours(Format::Dense)?),
        Box::new(DenseToValue(ours(Format::Dense)?)),
        Box::new(peers::Transcode::default()),
    ])
}

pub(crate) fn print(corpora: &[Corpus], folder: &str) -> Result<()> {
    let columns = corpora.iter().map(|corpus| count(corpus, folder)).collect::<Result<Vec<_>>>()?;
    report::named_rows("Instructions for a byte of JSON", corpora, &columns, 1);
    Ok(())
}

/// In the order of [`run_passes`].
fn pass_names(context: &Context) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for codec in codecs(context)? {
        names.extend((!codec.only_decodes()).then(|| format!("{}: encoding", codec.name())));
        names.push(format!("{}: decoding", codec.name()));
    }
    Ok(names)
}

fn count(corpus: &Corpus, folder: &str) -> Result<Vec<(String, f64)>> {
    let work = tempfile::tempdir()?;
    let context_file = work.path().join("context");
    let context = corpus.build_context(ContextBuilder::new(), usize::MAX)?;
    fs::write(&context_file, context.as_bytes())?;
    let function = format!("{}::counted", module_path!());
    let status = Command::new("valgrind")
        .args(["--tool=callgrind", "--quiet"])
        .args(["toggle-collect", "dump-after"].map(|flag| format!("--{flag}={function}")))
        .arg(format!("--callgrind-out-file={}/pass", work.path().display()))
        .arg(env::current_exe()?)
        .args([folder, &corpus.name, UNDER_VALGRIND])
        .stdin(fs::File::open(context_file)?)
        .status()
        .map_err(|error| format!("cannot run valgrind: {error}"))?;
    if !status.success() {
        return Err(format!("valgrind ended with {status}").into());
    }
    let of_pass = |(name, number): (String, usize)| {
        let dump = fs::read_to_string(work.path().join(format!("pass.{number}")))?;
        let total = dump.lines().find_map(|line| line.strip_prefix("totals: "));
        let total: f64 = total.ok_or("callgrind gave no total")?.parse()?;
        Ok((name, total / corpus.json_bytes() as f64))
    };
    pass_names(&context)?.into_iter().zip(1..).map(of_pass).collect()
}

pub(crate) fn run_passes(corpora: &[Corpus]) -> Result<()> {
    let mut file = Vec::new();
    io::Read::read_to_end(&mut io::stdin(), &mut file)?;
    let documents = || corpora.iter().flat_map(|corpus| &corpus.test);
    for mut codec in codecs(&Context::from_vec(file)?)? {
        let messages = documents().map(|json| Ok(codec.encode(json)?.to_vec()));
        let messages = messages.collect::<Result<Vec<_>>>()?;
        if !codec.only_decodes() {
            counted(&mut || documents().try_for_each(|json| codec.encode(json).map(drop)))?;
        }
        counted(&mut || messages.iter().try_for_each(|message| codec.decode(message)))?;
    }
    Ok(())
}

#[inline(never)]
fn counted(pass: &mut dyn FnMut() -> Result<()>) -> Result<()> {
    black_box(pass())
}
