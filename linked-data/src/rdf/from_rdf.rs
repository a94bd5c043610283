//! Sections 8.4 and 8.5: *Serialize RDF as JSON-LD*, with its objects.

use std::collections::BTreeMap;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{GraphNameRef, LiteralRef, QuadRef, TermRef};
use smol_str::format_smolstr;

use super::{I18N, JSON, lists};
use crate::error::{Error, Result};
use crate::flattening::flatten;
use crate::keywords::TYPE;
use crate::node_map::{DEFAULT_GRAPH, Graph, drop_duplicates, node_in, reference};
use crate::{Json, Object, Options, RdfDirection, Str};

pub(crate) fn from_rdf<'a>(
    quads: impl Iterator<Item = QuadRef<'a>>,
    options: &Options,
) -> Result<Vec<Json>> {
    let mut graphs = BTreeMap::new();
    for QuadRef { subject, predicate, object, graph_name } in quads {
        let graph = match graph_name {
            GraphNameRef::NamedNode(name) => id_of(name.into()),
            GraphNameRef::BlankNode(name) => id_of(name.into()),
            GraphNameRef::DefaultGraph => DEFAULT_GRAPH.clone(),
        };
        let (property, value) = match object {
            TermRef::Literal(literal) => {
                (predicate.as_str().into(), value_object(literal, options)?.into())
            }
            _ if predicate == rdf::TYPE && !options.use_rdf_type => {
                (TYPE.clone(), id_of(object).into())
            }
            _ => (predicate.as_str().into(), reference(id_of(object))),
        };
        node_in(&mut graphs, &graph, &id_of(subject.into())).array(&property).push(value);
    }
    graphs
        .values_mut()
        .flat_map(Graph::values_mut)
        .flat_map(Object::values_mut)
        .for_each(drop_duplicates);
    lists::fold(&mut graphs, options)?;
    Ok(flatten(graphs))
}

fn id_of(resource: TermRef<'_>) -> Str {
    match resource {
        TermRef::NamedNode(iri) => iri.as_str().into(),
        other => format_smolstr!("{other}"),
    }
}

fn value_object(literal: LiteralRef<'_>, options: &Options) -> Result<Object> {
    let (text, datatype) = (literal.value(), literal.datatype().as_str());
    let has_i18n = options.rdf_direction == Some(RdfDirection::I18nDatatype);
    let i18n =
        datatype.strip_prefix(I18N).filter(|_| has_i18n).and_then(|tags| tags.split_once('_'));
    let mut result = Object::from_iter([("@value".into(), text.into())]);
    if let Some(native) = native(literal).filter(|_| options.use_native_types) {
        result.insert("@value", native);
    } else if datatype == JSON && !options.version_1_0 {
        let value = Json::parse(text).map_err(|error| Error::new("invalid JSON literal", error))?;
        result.insert("@value", value);
        result.insert("@type", "@json");
    } else if let Some((language, direction)) = i18n {
        if !language.is_empty() {
            result.insert("@language", language);
        }
        result.insert("@direction", direction);
    } else if let Some(language) = literal.language() {
        result.insert("@language", language);
    } else if literal.datatype() != xsd::STRING {
        result.insert("@type", datatype);
    }
    Ok(result)
}

fn native(literal: LiteralRef<'_>) -> Option<Json> {
    Some(match (literal.datatype(), literal.value()) {
        (xsd::BOOLEAN, "true" | "1") => Json::Bool(true),
        (xsd::BOOLEAN, "false" | "0") => Json::Bool(false),
        (xsd::INTEGER, text) => Json::Number(format_smolstr!("{}", text.parse::<i128>().ok()?)),
        (xsd::DOUBLE, text) => {
            let number = text.parse().ok().filter(|number: &f64| number.is_finite())?;
            Json::Number(ryu_js::Buffer::new().format_finite(number).into())
        }
        _ => return None,
    })
}
