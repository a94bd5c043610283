//! Times the command beside the library, on large files and on one small one.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use ldpack::{ContextBuilder, Format};

use crate::codec::{Codec, Ldpack};
use crate::corpus::Corpus;
use crate::timing::median;
use crate::{Result, report};

const LARGE_FILE: usize = 192 << 20;
const TURNS: usize = 5;
const STARTS: usize = 301;

pub(crate) fn print(corpora: &[Corpus]) -> Result<()> {
    let columns = corpora.iter().map(ratios).collect::<Result<Vec<_>>>()?;
    report::named_rows("The command", corpora, &columns, 2);
    Ok(())
}

fn ratios(corpus: &Corpus) -> Result<Vec<(String, f64)>> {
    eprintln!("measuring {}", corpus.name);
    let work = tempfile::tempdir()?;
    let run = |arguments: &str| time_command(work.path(), arguments);
    let context = corpus.build_context(ContextBuilder::new(), usize::MAX)?;
    let copies = LARGE_FILE.div_ceil(corpus.json_bytes());
    let ndjson = [corpus.test.join(&b'\n'), vec![b'\n']].concat();
    fs::write(work.path().join("context"), context.as_bytes())?;
    fs::write(work.path().join("large.json"), ndjson.repeat(copies))?;
    fs::write(work.path().join("small.json"), &corpus.test[0])?;

    let mut ratios = Vec::new();
    for format in [Format::Dense, Format::Cbor] {
        let mut codec = Ldpack::new(format, Some(&context))?;
        let messages = corpus.test.iter().map(|json| Ok(codec.encode(json)?.to_vec()));
        let messages = messages.collect::<Result<Vec<_>>>()?;
        let encode = format!("encode large.json -c context -f {format}");
        run(&format!("{encode} -o large.ldp"))?;
        for (direction, arguments) in
            [("encoding", &*encode), ("decoding", "decode large.ldp -c context")]
        {
            let mut pass = || match direction {
                "encoding" => corpus.test.iter().try_for_each(|json| codec.encode(json).map(drop)),
                _ => messages.iter().try_for_each(|message| codec.decode(message)),
            };
            let [library, one, two, apart] = medians(TURNS, || {
                let library = time(|| (0..copies).try_for_each(|_| pass()))?;
                let on = |threads: usize| run(&format!("{arguments} --threads {threads}"));
                let twice = || {
                    thread::scope(|scope| {
                        scope.spawn(|| on(1).is_ok());
                        on(1).map(drop)
                    })
                };
                Ok([library, on(1)?, on(2)?, time(twice)?])
            })?;
            ratios
                .push((format!("{format}, {direction}: one thread / the library"), library / one));
            ratios.push((format!("{format}, {direction}: two threads / one"), one / two));
            ratios.push((format!("{format}, {direction}: two processes / one"), 2.0 * one / apart));
        }
    }
    let [version, builtin, own] = medians(STARTS, || {
        Ok([run("--version")?, run("encode small.json")?, run("encode small.json -c context")?])
    })?;
    ratios.push(("time of one small file / `--version`".into(), builtin / version));
    ratios.push(("the same with `-c`".into(), own / version));
    Ok(ratios)
}

/// In seconds, for each of the things that one turn times.
fn medians<const N: usize>(
    turns: usize,
    mut turn: impl FnMut() -> Result<[Duration; N]>,
) -> Result<[f64; N]> {
    let turns = (0..turns).map(|_| turn()).collect::<Result<Vec<_>>>()?;
    Ok(std::array::from_fn(|index| {
        median(turns.iter().map(|turn| turn[index]).collect()).as_secs_f64()
    }))
}

fn time(work: impl FnOnce() -> Result<()>) -> Result<Duration> {
    let start = Instant::now();
    work().map(|()| start.elapsed())
}

/// Runs the command that was built beside this program, and drops its output.
fn time_command(folder: &Path, arguments: &str) -> Result<Duration> {
    let program = env::current_exe()?.with_file_name("ldpack");
    let mut command = Command::new(program);
    command
        .args(arguments.split(' '))
        .current_dir(folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    time(|| match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("`ldpack {arguments}` ended with {status}").into()),
        Err(error) => {
            Err(format!("cannot run ldpack: {error}; try `cargo build --release`").into())
        }
    })
}
