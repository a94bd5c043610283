//! What expansion does differently for a frame. It checks each construct here, where its place
//! is known, and leaves flags in one spelling.

use std::fmt::Display;

use super::{Expander, Mode, Node};
use crate::context::{Container, Relative};
use crate::error::{Error, Result, ensure};
use crate::keywords::{INVALID_FRAME, is_blank};
use crate::{Json, Object, Str, iri};

const FRAME_KEYWORDS: [&str; 7] = [
    "@default",
    "@embed",
    "@explicit",
    "@omitDefault",
    "@priority",
    "@requireAll",
    "@reverseRoots",
];

/// Whether it is an object that asks nothing of a value.
pub(super) fn is_wildcard(value: &Json) -> bool {
    value.as_object().is_some_and(|object| object.has_only(&FRAME_KEYWORDS))
}

fn invalid(detail: impl Display) -> Error {
    Error::new(INVALID_FRAME, detail)
}

impl Expander<'_> {
    /// Returns `false` for a member that expands as in any document.
    pub(super) fn frame_member(
        &mut self,
        node: Node<'_>,
        key: &Str,
        value: &Json,
        result: &mut Object,
    ) -> Result<bool> {
        let meaning = match FRAME_KEYWORDS.contains(&key.as_str()) {
            true => key.clone(),
            false => node.active.expand_iri(key, Relative::Vocabulary).unwrap_or_default(),
        };
        if self.mode == Mode::Query {
            check_query(node, key, &meaning, value)?;
        }
        let may_extend = self.mode == Mode::Frame { may_extend: true };
        let expanded = match meaning.as_str() {
            _ if node.property == Some("@reverse") => return Ok(false),
            "@embed" => embedding(value, may_extend)?.into(),
            "@explicit" | "@omitDefault" | "@requireAll" => Json::Bool(flag(value)?),
            "@priority" | "@reverseRoots" if !may_extend => return Ok(true),
            "@priority" if matches!(value, Json::Number(_)) => value.clone(),
            "@priority" => return Err(invalid("@priority must be a number")),
            "@reverseRoots" if matches!(value, Json::Bool(_)) => value.clone(),
            "@reverseRoots" => return Err(invalid("@reverseRoots must be true or false")),
            "@default" => self.default(node, value)?,
            "@id" | "@type" => self.names(node, &meaning, value)?,
            "@value" | "@language" | "@direction" if self.mode != Mode::Query => value.clone(),
            _ => return Ok(false),
        };
        result.insert(meaning, expanded);
        Ok(true)
    }

    /// The values, and none for `null`.
    fn default(&mut self, node: Node<'_>, value: &Json) -> Result<Json> {
        let values = value.items().iter().filter(|item| item.as_str() != Some("@null")).cloned();
        let mode = std::mem::replace(&mut self.mode, Mode::Document);
        let expanded =
            self.element(node.active, node.property, &Json::Array(values.collect()), false);
        self.mode = mode;
        expanded
    }

    /// The pattern of `@id` or `@type`: IRIs, a wildcard, or a default type.
    fn names(&mut self, node: Node<'_>, keyword: &str, value: &Json) -> Result<Json> {
        let is_id = keyword == "@id";
        let (context, relative) = if is_id {
            (&***node.active, Relative::Document)
        } else {
            (node.for_types, Relative::Either)
        };
        let mut expand = |name: &Str| match context.expand_iri(name, relative) {
            Some(variable) if is_blank(&variable) && is_id && self.mode == Mode::Query => {
                Ok(variable)
            }
            Some(iri) if iri::is_absolute(&iri) || iri == "@json" => {
                self.contexts.allowance.spend(iri.len()).map(|()| iri)
            }
            _ => Err(invalid(format_args!("{keyword} must be an IRI, and {name:?} is none"))),
        };
        let mut name = |item: &Json| match (item, item.text("@default")) {
            (Json::String(name), _) => expand(name).map(Json::String),
            (_, Some(default)) if !is_id => Ok(Json::member("@default", expand(default)?)),
            (Json::Object(wildcard), _) if wildcard.is_empty() => Ok(item.clone()),
            _ => Err(invalid(format_args!("{keyword} must be IRIs, {{}} or []"))),
        };
        match value {
            Json::Array(items) => items.iter().map(name).collect::<Result<_>>().map(Json::Array),
            one => name(one),
        }
    }
}

fn flag(value: &Json) -> Result<bool> {
    match value {
        Json::Bool(flag) => Ok(*flag),
        _ => value
            .as_str()
            .and_then(|text| text.parse().ok())
            .ok_or_else(|| invalid("it must be true or false")),
    }
}

fn embedding(value: &Json, may_extend: bool) -> Result<&str> {
    match (value, value.as_str()) {
        (Json::Bool(embeds), _) => Ok(if *embeds { "@once" } else { "@never" }),
        (_, Some(rule @ ("@always" | "@last" | "@never" | "@once"))) => Ok(rule),
        (_, Some("@first")) if may_extend => Ok("@first"),
        _ => Err(Error::new(
            "invalid @embed value",
            "it must be @once, @always, @never, @last or, in extended framing, @first",
        )),
    }
}

/// To drop what a query cannot say would silently widen it.
fn check_query(node: Node<'_>, key: &str, meaning: &str, value: &Json) -> Result<()> {
    let refuse = |construct: &str| Err(invalid(format_args!("matching has no {construct}")));
    let term = node.active.term(key);
    match meaning {
        "@id" if value.items().len() != 1 => refuse("@id with no value or several"),
        "@type" if value.items().iter().any(|item| item.has("@default")) => refuse("@default"),
        "@graph" if node.property.is_some() => refuse("named graph (@graph)"),
        "@id" | "@type" | "@graph" | "@requireAll" | "@language" | "@nest" | "@set" => Ok(()),
        _ if value.is_null() => refuse("null; [] asks for no value"),
        "@value" => Ok(()),
        _ if key.starts_with('@') || meaning.starts_with('@') => {
            refuse(if meaning.is_empty() { key } else { meaning })
        }
        _ if is_blank(meaning) => refuse("variable as a property"),
        _ if term.is_reverse => refuse("@reverse"),
        _ if term.container.contains(Container::LIST) && !is_wildcard(value) => refuse("@list"),
        _ => ensure(
            iri::is_absolute(meaning),
            INVALID_FRAME,
            format_args!("the context does not define {key:?}"),
        ),
    }
}
