//! Makes plain JSON Schema of a class.

use ldpack_linked_data::{Json, Object};

use super::Ontology;

/// Stands beside a `type` that named classes, and holds `[their ids, the other types]`.
pub(crate) const CLASS_KEYWORD: &str = "ldpack:classes";

/// The keywords that hold a schema or an array of them, and those that hold a map of them.
const WITH_SCHEMAS: [&str; 15] = [
    "items",
    "prefixItems",
    "contains",
    "unevaluatedItems",
    "additionalProperties",
    "unevaluatedProperties",
    "propertyNames",
    "allOf",
    "anyOf",
    "oneOf",
    "not",
    "if",
    "then",
    "else",
    "contentSchema",
];
const WITH_MAPS: [&str; 5] =
    ["properties", "patternProperties", "dependentSchemas", "$defs", "definitions"];

/// JSON Schema's own name for a type, if it is no class.
pub(crate) fn json_type(name: &str) -> Option<&str> {
    match name {
        "null" | "boolean" | "object" | "array" | "number" | "integer" | "string" => Some(name),
        "float" | "double" => Some("number"),
        _ => None,
    }
}

pub(super) fn make_plain(schema: &mut Json, ontology: &Ontology) -> Result<(), String> {
    let Json::Object(keywords) = schema else { return Ok(()) };
    // All are read as 2020-12, and a meta-schema would have to be fetched.
    let is_kept = |keyword: &str| {
        !keyword.starts_with('@') && keyword != "$schema" && keyword != CLASS_KEYWORD
    };
    *keywords =
        std::mem::take(keywords).into_iter().filter(|(keyword, _)| is_kept(keyword)).collect();
    replace_classes(keywords, ontology)?;
    for (keyword, value) in keywords.iter_mut() {
        match value {
            Json::String(target) if keyword == "$ref" => {
                let (name, fragment) = target.split_at(target.find('#').unwrap_or(target.len()));
                let class = match ontology.find(target)? {
                    Some(class) => Some(class.uri.clone()),
                    None => ontology.find(name)?.map(|class| class.uri.clone() + fragment),
                };
                class.into_iter().for_each(|uri| *target = uri.into());
            }
            Json::Object(map) if WITH_MAPS.contains(&keyword.as_str()) => {
                map.iter_mut().try_for_each(|(_, schema)| make_plain(schema, ontology))?;
            }
            _ if WITH_SCHEMAS.contains(&keyword.as_str()) => {
                value.items_mut().iter_mut().try_for_each(|schema| make_plain(schema, ontology))?;
            }
            _ => {}
        }
    }
    Ok(())
}

fn replace_classes(keywords: &mut Object, ontology: &Ontology) -> Result<(), String> {
    let Some(names) = keywords.get("type") else { return Ok(()) };
    let (mut classes, mut types) = (Vec::new(), Vec::new());
    for name in names.items() {
        let name = name.as_str().ok_or("a type is a name, or an array of names")?;
        match json_type(name) {
            Some(plain) => types.push(Json::from(plain)),
            None => classes.push(Json::from(ontology.require(name)?.clone())),
        }
    }
    if !classes.is_empty() {
        keywords.insert(CLASS_KEYWORD, vec![classes.into(), types.clone().into()]);
        types.extend(["string", "object"].map(Json::from));
    }
    types.sort_by(|a, b| a.as_str().cmp(&b.as_str()));
    types.dedup();
    keywords.insert("type", if types.len() == 1 { types.remove(0) } else { types.into() });
    Ok(())
}
