//! Makes one JSON Schema of an object's classes.

use std::sync::Arc;

use jsonschema::{Draft, Registry};
use ldpack_codecs::Error;
use ldpack_linked_data::Json;
use serde_json::{Map, Value, json};

use super::ClassSet;
use super::reference::{Reference, Targets};
use crate::Classes;
use crate::classes::{CLASS_KEYWORD, Document, invalid};

#[derive(Debug)]
pub(super) struct Schemas {
    pub(super) classes: Classes,
    /// Each document under its URI, and each class once more as a part of others.
    registry: Registry<'static>,
}

impl Schemas {
    pub(super) fn new(classes: &Classes) -> Result<Self, Error> {
        let mut registry = Registry::new().draft(Draft::Draft202012);
        for document in classes.documents() {
            let blame =
                |cause: String| invalid(format!("{} is no valid schema: {cause}", document.name()));
            let mut whole = as_value(&document.schema);
            whole["$id"] = document.uri.clone().into();
            jsonschema::draft202012::meta::validate(&whole).map_err(|error| {
                blame(format!("at {}: {}", error.instance_path(), error.masked()))
            })?;
            let part = document
                .id
                .as_ref()
                .map(|_| (part_uri(document), as_part(whole.clone(), document)));
            for (uri, schema) in [(document.uri.clone(), whole)].into_iter().chain(part) {
                registry = registry.add(uri, schema).map_err(|error| blame(error.to_string()))?;
            }
        }
        let registry = registry.prepare().map_err(|error| {
            let cause = match error {
                jsonschema::ReferencingError::Unretrievable { uri, .. } => {
                    format!("a $ref names {uri}, which is not among the schemas")
                }
                other => format!("a $ref cannot be followed: {other}"),
            };
            invalid(cause).with_remedy("give that schema with --classes too; nothing is fetched")
        })?;
        let schemas = Self { classes: classes.clone(), registry };
        let nothing = Arc::new(Targets::new(classes.clone(), Default::default()));
        for id in classes.documents().iter().filter_map(|document| document.id.clone()) {
            schemas.compile(&[id].into(), &nothing)?;
        }
        Ok(schemas)
    }

    pub(super) fn compile(
        &self,
        classes: &ClassSet,
        targets: &Arc<Targets>,
    ) -> Result<jsonschema::Validator, Error> {
        let ancestors = classes.iter().flat_map(|class| self.classes.hierarchy().ancestors(class));
        let all = ClassSet::from_iter(ancestors.chain(classes).cloned());
        let parts = Vec::from_iter(all.iter().filter_map(|class| self.classes.get(class)));
        let mut schema = json!({"allOf": Vec::from_iter(parts.iter().map(|part| json!({"$ref": part_uri(part)})))});
        if parts.iter().any(|part| is_closed(part)) {
            for keyword in ["properties", "patternProperties"] {
                let maps = parts.iter().filter_map(|part| part.schema.get(keyword)?.as_object());
                schema[keyword] =
                    Map::from_iter(maps.flat_map(|map| {
                        map.iter().map(|(name, _)| (name.to_string(), true.into()))
                    }))
                    .into();
            }
            schema["additionalProperties"] = false.into();
        }
        let targets = targets.clone();
        let options = jsonschema::draft202012::options().offline().with_registry(&self.registry);
        let options = options.with_keyword(CLASS_KEYWORD, move |_, declared, _| {
            Ok(Box::new(Reference::new(declared, targets.clone())))
        });
        options.build(&schema).map_err(|error| {
            invalid(format!("the classes {classes:?} make no valid schema: {}", error.masked()))
        })
    }
}

/// What the validator does not see of an object.
pub(super) fn is_hidden(key: &str) -> bool {
    matches!(key, "@id" | "@type" | "@context")
}

fn is_closed(class: &Document) -> bool {
    class.schema.get("additionalProperties") == Some(&Json::Bool(false))
}

/// Relative references resolve against it as against the class's own.
fn part_uri(class: &Document) -> String {
    format!("{}?part", class.uri)
}

/// It leaves other properties to the other parts, and asks for nothing that is hidden.
fn as_part(mut schema: Value, class: &Document) -> Value {
    schema["$id"] = part_uri(class).into();
    if is_closed(class) {
        schema["additionalProperties"] = true.into();
    }
    if let Some(Value::Array(required)) = schema.get_mut("required") {
        required.retain(|name| !name.as_str().is_some_and(is_hidden));
    }
    schema
}

/// A number beyond all floats becomes the largest.
pub(super) fn as_value(json: &Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(value) => (*value).into(),
        Json::Number(digits) => match (digits.parse::<i64>(), digits.parse::<u64>()) {
            (Ok(integer), _) => integer.into(),
            (_, Ok(integer)) => integer.into(),
            _ => digits
                .parse()
                .map_or(Value::Null, |float: f64| float.clamp(f64::MIN, f64::MAX).into()),
        },
        Json::String(text) => text.as_str().into(),
        Json::Array(items) => items.iter().map(as_value).collect(),
        Json::Object(members) => {
            members.iter().map(|(key, member)| (key.to_string(), as_value(member))).collect()
        }
    }
}
