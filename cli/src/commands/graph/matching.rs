//! `graph match`

use std::io::Write;

use ldpack::linked_data::oxrdf::Term;
use ldpack::linked_data::oxrdf::vocab::xsd;
use serde_json::{Map, Value, json};

use super::{Printer, filter, local_context};
use crate::args::Match;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::{GraphReader, Labels, one_document, parse_tree};
use crate::terminal::{self, counted, escape};

type Row = Vec<Option<Term>>;

pub(super) fn run(args: &Match, setting: &Setting) -> Result {
    let mut opener = args.input.opener(setting)?;
    opener.linked_data.expand_context = args
        .with
        .as_ref()
        .map(|with| local_context(with, &args.input.parsing, setting))
        .transpose()?;
    let frame = parse_tree(&one_document(&args.frame, setting)?)?;
    let query = setting
        .processor(&opener.linked_data)
        .query(&frame)
        .map_err(|error| Failure::in_input(args.frame.display(), error))?;
    if args.filter {
        return filter::run(args, &opener, &query, setting);
    }
    let mut printer = Printer::open(&args.output, setting)?;
    if args.sparql {
        printer.bytes.write_all(query.to_sparql().as_bytes())?;
        return printer.commit();
    }
    let dataset = GraphReader::new(opener, args.input.strict, setting)
        .dataset(&args.input.files, Labels::OfAllPieces)?;
    let (variables, rows) = (Vec::from_iter(query.variables()), query.solutions(&dataset)?);
    if args.json {
        let results = parse_tree(&as_results(&variables, &rows).to_string())?;
        printer.json(|writer| results.write(writer))?;
    } else if variables.is_empty() {
        writeln!(printer.bytes, "{}", !rows.is_empty())?;
    } else {
        printer.table(&as_cells(&variables, &rows))?;
    }
    printer.commit()?;
    if !args.json && !variables.is_empty() {
        terminal::tell("found", &counted(rows.len(), "solution"));
    }
    Ok(())
}

/// SPARQL 1.1 Query Results JSON.
fn as_results(variables: &[&str], rows: &[Row]) -> Value {
    if variables.is_empty() {
        return json!({"head": {}, "boolean": !rows.is_empty()});
    }
    let described = |term: &Term| match term {
        Term::NamedNode(iri) => json!({"type": "uri", "value": iri.as_str()}),
        Term::BlankNode(node) => json!({"type": "bnode", "value": node.as_str()}),
        Term::Literal(literal) => match (literal.value(), literal.language(), literal.datatype()) {
            (value, Some(language), _) => {
                json!({"type": "literal", "value": value, "xml:lang": language})
            }
            (value, _, xsd::STRING) => json!({"type": "literal", "value": value}),
            (value, _, datatype) => {
                json!({"type": "literal", "value": value, "datatype": datatype.as_str()})
            }
        },
    };
    let binding = |row: &Row| {
        Map::from_iter(
            variables
                .iter()
                .zip(row)
                .filter_map(|(&name, term)| Some((name.into(), described(term.as_ref()?)))),
        )
    };
    json!({"head": {"vars": variables}, "results": {"bindings": Vec::from_iter(rows.iter().map(binding))}})
}

/// Terms are spelled as in N-Triples, and an unbound variable as `-`.
fn as_cells(variables: &[&str], rows: &[Row]) -> Vec<Vec<String>> {
    let cell =
        |term: &Option<Term>| term.as_ref().map_or("-".into(), |term| escape(&term.to_string()));
    let mut lines = vec![Vec::from_iter(variables.iter().map(|name| escape(name)))];
    lines.extend(rows.iter().map(|row| row.iter().map(cell).collect()));
    lines
}
