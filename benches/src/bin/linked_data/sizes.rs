//! The graphs of Charpenay, Käbisch and Kosch (2018), beside that paper's sizes and HDT's.

use std::fs::{self, File};
use std::path::Path;

use ldpack::linked_data::oxrdf::{Quad, Term};
use ldpack::linked_data::{
    Dataset, DatasetBuilder, Json, Options, Processor, Roots, Splitter, Syntax,
};
use ldpack::{Context, ContextBuilder, Encoder, Format, WriteOptions, Writer};

use crate::{Result, median};

const PLATFORM: &str = "http://purl.oclc.org/NET/ssnx/ssn#Platform";

/// The paper's bytes in EXI4JSON and CBOR, under its minimal and its ontology context.
const PAPER: [(&str, [usize; 2], [usize; 2]); 3] = [
    ("btcsample0", [5409, 5949], [8639, 9711]),
    ("incontextsensing", [925, 1044], [1235, 1561]),
    ("ssp", [69_477, 86_618], [121_991, 249_702]),
];

pub(crate) fn print(folder: &Path) -> Result<()> {
    let folder = folder.join("data/spitfire");
    println!(
        "| Bytes (share of the paper's) | Context | EXI4JSON | CBOR | dense |\n|---|---|--:|--:|--:|"
    );
    for (name, minimal, ontology) in PAPER {
        let mut writer = Writer::new(WriteOptions::new(Format::Json))?;
        graph(&folder, name)?.write_json_ld(&mut writer)?;
        let (json, mut all_iris) = (writer.output(), ContextBuilder::new().all_iris(true));
        all_iris.add_sample(json)?;
        for (flag, context, paper) in [
            ("--all-iris", all_iris.build()?, minimal),
            ("--vocabulary", vocabulary(&folder, name)?, ontology),
        ] {
            let cell = |format: Format, paper: usize| -> Result<String> {
                let bytes = size(json, format, &context)?;
                Ok(format!("{bytes} ({:.2})", bytes as f64 / paper as f64))
            };
            let (exi, cbor) = (cell(Format::Exi, paper[0])?, cell(Format::Cbor, paper[1])?);
            println!(
                "| {name} | `{flag}` | {exi} | {cbor} | {} |",
                size(json, Format::Dense, &context)?
            );
        }
    }
    print_pieces(&folder)
}

/// The first half of the pieces trains `dense`, which is measured on the other half.
fn print_pieces(folder: &Path) -> Result<()> {
    let mut pieces = Vec::new();
    Splitter::new(WriteOptions::new(Format::Json))?.split(
        &graph(folder, "ssp")?,
        &Roots::OfType(PLATFORM.into()),
        |piece| {
            pieces.extend((!piece.is_leftover).then(|| piece.message.to_vec()));
            Ok(())
        },
    )?;
    let (training, held_out) = pieces.split_at(pieces.len() / 2);
    let mut builder = ContextBuilder::new();
    training.iter().try_for_each(|piece| builder.add_sample(piece))?;
    let (ontology, trained) = (vocabulary(folder, "ssp")?, builder.build()?);

    println!(
        "\n| SSP's pieces, median | Bytes | HDT's bytes | Share of HDT | The paper's |\n|---|--:|--:|--:|--:|"
    );
    for (name, format, context, pieces, paper) in [
        ("EXI4JSON, `--vocabulary`", Format::Exi, &ontology, &pieces[..], "62%"),
        ("CBOR, `--vocabulary`", Format::Cbor, &ontology, &pieces, "59%"),
        ("dense, `--vocabulary`", Format::Dense, &ontology, &pieces, ""),
        ("dense, trained on other pieces", Format::Dense, &trained, held_out, ""),
    ] {
        let sizes =
            pieces.iter().map(|piece| Ok((size(piece, format, context)?, hdt_size(piece)?)));
        let (ours, hdt): (Vec<usize>, Vec<usize>) = sizes.collect::<Result<_>>()?;
        let share = median(
            ours.iter().zip(&hdt).map(|(&ours, &hdt)| 100.0 * ours as f64 / hdt as f64).collect(),
        );
        println!("| {name} | {} | {} | {share:.1}% | {paper} |", median(ours), median(hdt));
    }
    Ok(())
}

fn graph(folder: &Path, name: &str) -> Result<Dataset> {
    let mut builder = DatasetBuilder::new();
    builder.read(
        File::open(folder.join(format!("{name}.rdf")))?,
        Syntax::RdfXml,
        &Options::default(),
    )?;
    Ok(builder.build())
}

fn vocabulary(folder: &Path, name: &str) -> Result<Context> {
    let document = Json::parse(fs::read(folder.join(format!("{name}.context.json")))?)?;
    let mut builder = ContextBuilder::new();
    Processor::new(Options::default())
        .words(&document)?
        .iter()
        .for_each(|word| builder.add_word(word));
    Ok(builder.build()?)
}

/// With its envelope.
fn size(json: &[u8], format: Format, context: &Context) -> Result<usize> {
    Ok(Encoder::new(WriteOptions::new(format).context(context.clone()))?.encode(json)?.len())
}

fn hdt_size(piece: &[u8]) -> Result<usize> {
    let spelled = |term: Term| {
        if let Term::NamedNode(iri) = term { iri.into_string() } else { term.to_string() }
    };
    let triple =
        |quad: Quad| [quad.subject.into(), quad.predicate.into(), quad.object].map(spelled);
    let triples =
        Processor::new(Options::default()).to_rdf(&Json::parse(piece)?)?.into_iter().map(triple);
    let mut bytes = Vec::new();
    hdt::Hdt::from_triples(triples, "urn:x")?.write(&mut bytes)?;
    Ok(bytes.len())
}
