//! Framing beside npm's jsonld, matching beside spareval, and how framing scales.

use std::fs;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use ldpack::linked_data::{DatasetBuilder, FrameOptions, Json, Options, Processor, Syntax, oxrdf};
use spareval::{QueryEvaluator, QueryResults};

use crate::{Result, race};

pub(crate) fn print(folder: &Path) -> Result<()> {
    println!("\n| Milliseconds | ldpack | Peer | Times as fast |\n|---|--:|--:|--:|");
    framing(&folder.join("data/cim"))?;
    matching(&folder.join("data/lubm"))?;
    println!(
        "\n| Milliseconds | Ten times 10,000 nodes | 100,000 nodes | Ratio |\n|---|--:|--:|--:|"
    );
    scaling()
}

fn frame(text: &str, frame: &str) -> Result<()> {
    black_box(Processor::new(Options::default()).frame(
        &Json::parse(text)?,
        &Json::parse(frame)?,
        &FrameOptions::default(),
    )?);
    Ok(())
}

/// Both start from text. The peer runs in one process, warmed up, and drops the keywords that it
/// lacks; it has `@once` for `@first`.
fn framing(folder: &Path) -> Result<()> {
    let (path, frame_text) =
        (folder.join("Dynamics.jsonld"), fs::read_to_string(folder.join("frame.jsonld"))?);
    let mut command = Command::new("node");
    command
        .args(["-e", include_str!("frame.cjs")])
        .arg(&path)
        .arg(frame_text.replace("@first", "@once"));
    let mut node = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut requests, answers) =
        node.stdin.take().zip(node.stdout.take()).ok_or("node has no pipes")?;
    let (mut answers, text) = (BufReader::new(answers).lines(), fs::read_to_string(path)?);
    let mut peer = move || -> Result<()> {
        writeln!(requests)?;
        answers.next().ok_or("node has ended; is jsonld in NODE_PATH?")??.parse::<usize>()?;
        Ok(())
    };
    (0..3).try_for_each(|_| peer())?;
    race("Framing `Dynamics.jsonld`, beside npm's jsonld", || frame(&text, &frame_text), peer)?;
    node.wait()?;
    Ok(())
}

/// Each loads the N-Triples, compiles the 27 queries, and collects their rows.
fn matching(folder: &Path) -> Result<()> {
    let (triples, mut options) = (fs::read(folder.join("large.nt"))?, Options::default());
    options.expand_context = Some(Json::parse(fs::read(folder.join("context.jsonld"))?)?);
    let frames = fs::read_dir(folder.join("frames"))?
        .map(|entry| fs::read(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    let compile = || -> Result<Vec<_>> {
        let mut processor = Processor::new(options.clone());
        frames.iter().map(|frame| Ok(processor.query(&Json::parse(frame)?)?)).collect()
    };
    let queries = Vec::from_iter(compile()?.iter().map(|query| query.to_sparql()));
    let mut counts = [0; 2];
    let [our_rows, peer_rows] = &mut counts;
    let ours = || {
        let mut builder = DatasetBuilder::new();
        builder.read(&triples[..], Syntax::NTriples, &options)?;
        let dataset = builder.build();
        compile()?.iter().try_for_each(|query| {
            *our_rows += query.solutions(&dataset)?.len();
            Ok(())
        })
    };
    let peer = || {
        let dataset = oxttl::NQuadsParser::new()
            .for_slice(&triples)
            .collect::<std::result::Result<oxrdf::Dataset, _>>()?;
        queries.iter().try_for_each(|text| {
            let query = spargebra::SparqlParser::new().parse_query(text)?;
            if let QueryResults::Solutions(rows) =
                QueryEvaluator::new().prepare(&query).execute(&dataset)?
            {
                *peer_rows += rows.count();
            }
            Ok(())
        })
    };
    race("Matching LUBM's `large.nt`, beside spareval", ours, peer)?;
    if counts[0] == counts[1] { Ok(()) } else { Err("the two differ in their rows".into()) }
}

/// A hierarchy in which each node has four below it.
fn scaling() -> Result<()> {
    const FRAME: &str =
        r#"{"@type":"urn:Unit","@explicit":true,"@reverseRoots":true,"@reverse":{"urn:in":{}}}"#;
    let [small, large] = [10_000, 100_000].map(|count| {
        let node = |n: usize| {
            format!(
                r#"{{"@id":"urn:{n}","@type":"urn:Unit","urn:in":{{"@id":"urn:{}"}}}}"#,
                (n - 1) / 4
            )
        };
        format!(
            r#"[{{"@id":"urn:0","@type":"urn:Unit"}},{}]"#,
            Vec::from_iter((1..count).map(node)).join(",")
        )
    });
    race(
        "Framing a hierarchy",
        || (0..10).try_for_each(|_| frame(&small, FRAME)),
        || frame(&large, FRAME),
    )
}
