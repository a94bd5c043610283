//! Knotty data sets from bytes, and what must hold when they are split. A fuzzer uses this too.

use ldpack_codecs::{Format, ReadOptions, Reader, WriteOptions};
use ldpack_linked_data::oxrdf::dataset::CanonicalizationAlgorithm;
use ldpack_linked_data::oxrdf::vocab::{rdf, xsd};
use ldpack_linked_data::oxrdf::{
    self, BlankNode, GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term,
};
use ldpack_linked_data::{Dataset, DatasetBuilder, Json, Options, Processor, Roots, Splitter};

const TEXTS: [&str; 12] = [
    "",
    "true",
    "1",
    "-0",
    "01",
    "1.5E0",
    "1.0E0",
    "1.0E21",
    "9007199254740993",
    "_:b0",
    "@id",
    " é\n",
];

fn iri(name: u8) -> NamedNode {
    NamedNode::new_unchecked(format!("urn:{name}"))
}

fn resource(byte: u8) -> NamedOrBlankNode {
    match byte % 12 {
        0 => rdf::NIL.into(),
        name @ 1..5 => iri(name).into(),
        label => BlankNode::new_unchecked(format!("n{label}")).into(),
    }
}

fn object(byte: u8) -> Term {
    let (text, own) = (TEXTS[usize::from(byte) / 8 % TEXTS.len()], iri(1));
    let datatypes = [xsd::STRING, xsd::BOOLEAN, xsd::INTEGER, xsd::DOUBLE, own.as_ref()];
    match datatypes.get(usize::from(byte % 8)) {
        _ if byte < 160 => resource(byte).into(),
        Some(&datatype) => Literal::new_typed_literal(text, datatype).into(),
        None => Literal::new_language_tagged_literal_unchecked(text, "en").into(),
    }
}

/// Three bytes make a statement, the cell of a list, or many values of one property.
pub(crate) fn dataset_from(bytes: &[u8]) -> Dataset {
    let mut builder = DatasetBuilder::new();
    for &[first, kind, last] in bytes.as_chunks().0.iter().take(60) {
        let graph = if kind < 200 { GraphName::DefaultGraph } else { resource(kind / 8).into() };
        let mut add = |predicate: NamedNode, object: Term| {
            builder
                .add_quad(&Quad::new(resource(first), predicate, object, graph.clone()))
                .unwrap();
        };
        match kind % 8 {
            0 => add(rdf::TYPE.into(), object(last)),
            1 => add(rdf::REST.into(), object(last)),
            2 | 3 => {
                add(rdf::FIRST.into(), object(last));
                add(
                    rdf::REST.into(),
                    resource(if kind % 8 == 2 { 0 } else { first % 12 + 1 }).into(),
                );
            }
            4 if last % 2 == 0 => (10..30).for_each(|name| add(iri(1), iri(name).into())),
            4 => (10..30).for_each(|text| {
                add(iri(1), Literal::new_typed_literal(text.to_string(), iri(last % 3)).into())
            }),
            name => add(iri(name % 2 + 1), object(last)),
        }
    }
    builder.build()
}

/// Equal for two data sets if they are isomorphic.
pub(crate) fn canonical(quads: impl IntoIterator<Item = Quad>) -> Vec<String> {
    let mut dataset = oxrdf::Dataset::from_iter(quads);
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    let mut lines = Vec::from_iter(dataset.iter().map(|quad| quad.to_string()));
    lines.sort_unstable();
    lines
}

/// Splits, checks the bounds of each piece, and joins the pieces last first.
pub(crate) fn split_and_merge(
    dataset: &Dataset,
    roots: &Roots,
    format: Format,
    max_triples: usize,
    max_bytes: Option<usize>,
) -> Dataset {
    let splitter = Splitter::new(WriteOptions::new(format)).unwrap().max_triples(max_triples);
    let mut pieces = Vec::new();
    let outcome =
        max_bytes.into_iter().fold(splitter, Splitter::max_bytes).split(dataset, roots, |piece| {
            let triples = piece.triples.unwrap();
            assert!((1..=max_triples).contains(&triples));
            assert_eq!(piece.is_oversized, max_bytes.is_some_and(|max| piece.message.len() > max));
            assert!(triples == 1 || !piece.is_oversized);
            pieces.push((piece.message.to_vec(), triples));
            Ok(())
        });
    outcome.unwrap();
    let (mut builder, mut processor) = (DatasetBuilder::new(), Processor::new(Options::default()));
    let mut reader = Reader::new(ReadOptions::new().format(format)).unwrap();
    for (message, triples) in pieces.iter().rev() {
        let piece = Json::read(&mut reader, message).unwrap();
        assert_eq!(processor.to_rdf(&piece).unwrap().len(), *triples, "{piece}");
        builder.add_piece(&piece, &mut processor).unwrap();
    }
    builder.build()
}

/// The first three bytes say how to split.
pub(crate) fn check_split([way, triples, bytes]: [u8; 3], data: &[u8]) {
    let dataset = dataset_from(data);
    let roots = [Roots::OfType("urn:1".into()), Roots::Unreferenced, Roots::Named];
    let (roots, format) =
        (&roots[usize::from(way % 3)], Format::ALL[usize::from(way / 3) % Format::ALL.len()]);
    let max_triples = if triples < 128 { 1 + usize::from(triples % 16) } else { usize::MAX };
    let merged = split_and_merge(
        &dataset,
        roots,
        format,
        max_triples,
        (bytes >= 128).then(|| usize::from(bytes - 128) * 2),
    );
    let expected = canonical(dataset.quads());
    assert_eq!(canonical(merged.quads()), expected);

    let mut writer = ldpack_codecs::Writer::new(WriteOptions::new(Format::Json)).unwrap();
    dataset.write_json_ld(&mut writer).unwrap();
    let whole = Processor::new(Options::default()).to_rdf(&Json::parse(writer.output()).unwrap());
    assert_eq!(canonical(whole.unwrap()), expected);
}
