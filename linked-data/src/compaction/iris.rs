//! Section 6.2, *IRI Compaction*.

use super::Compactor;
use super::inverse::{Aspect, Inverse, language_key};
use crate::context::{Active, Container, Relative};
use crate::error::{Result, ensure};
use crate::json::joined;
use crate::keywords::is_blank;
use crate::{Json, Str, iri};

/// What a value asks of its property's term.
struct Wishes {
    /// The best first.
    containers: Vec<Container>,
    aspect: Aspect,
    value: Str,
}

fn inverse(active: &Active) -> &Inverse {
    active.inverse.get_or_init(|| Inverse::of(active))
}

impl Compactor<'_> {
    /// For a keyword, which cannot fail.
    pub(super) fn alias(&self, active: &Active, keyword: &str) -> Str {
        self.term_for(active, keyword, &Json::Null, false).unwrap_or(keyword.into())
    }

    /// For a type, or the like.
    pub(super) fn name(&self, active: &Active, iri: &Str) -> Result<Str> {
        self.property(active, iri, &Json::Null, false)
    }

    pub(super) fn property(
        &self,
        active: &Active,
        iri: &Str,
        value: &Json,
        is_reverse: bool,
    ) -> Result<Str> {
        let in_vocabulary = || {
            let suffix = iri.strip_prefix(active.vocabulary.as_deref()?)?;
            (!suffix.is_empty() && !active.terms.contains_key(suffix)).then(|| suffix.into())
        };
        match self.term_for(active, iri, value, is_reverse).or_else(in_vocabulary) {
            Some(short) => Ok(short),
            None => Ok(with_prefix(active, iri, value.is_null())?.unwrap_or_else(|| iri.clone())),
        }
    }

    /// For the identifier of a node.
    pub(super) fn id(&self, active: &Active, id: &Str) -> Result<Str> {
        let is_relative = self.contexts.options.compact_to_relative && !is_blank(id);
        let relative = || {
            let reference =
                iri::relative_to(active.base.as_ref().filter(|_| is_relative)?, id)?.into();
            (active.expand_iri(&reference, Relative::Document).as_ref() == Some(id))
                .then_some(reference)
        };
        Ok(with_prefix(active, id, true)?.or_else(relative).unwrap_or_else(|| id.clone()))
    }

    fn term_for(&self, active: &Active, iri: &str, value: &Json, is_reverse: bool) -> Option<Str> {
        if !inverse(active).has(iri) {
            return None;
        }
        let Wishes { containers, mut aspect, value: wished } =
            self.wishes(active, value, is_reverse);
        let mut preferred = Vec::from_iter((wished == "@reverse").then_some("@reverse"));
        match value.text("@id").filter(|_| matches!(wished.as_str(), "@id" | "@reverse")) {
            Some(id)
                if self
                    .name(active, id)
                    .is_ok_and(|name| active.term(&name).iri.as_ref() == Some(id)) =>
            {
                preferred.extend(["@vocab", "@id"]);
            }
            Some(_) => preferred.extend(["@id", "@vocab"]),
            None => preferred.push(&wished),
        }
        preferred.extend(["@none", "@any"]);
        preferred.extend(
            wished.find('_').filter(|_| aspect == Aspect::Language).map(|start| &wished[start..]),
        );
        if value.get("@list").is_some_and(|list| list.items().is_empty()) {
            aspect = Aspect::Any;
        }
        inverse(active).select(iri, &containers, aspect, &preferred).cloned()
    }

    fn wishes(&self, active: &Active, value: &Json, is_reverse: bool) -> Wishes {
        use Container as C;
        let or_set = |container: C| [container, container | C::SET];
        let (has_index, is_graph) = (value.has("@index"), value.is_graph_object());
        let mut containers = Vec::with_capacity(16);
        if has_index && !is_graph {
            containers.extend(or_set(C::INDEX));
        }
        let (aspect, wished) = if is_reverse {
            containers.push(C::SET);
            (Aspect::Type, "@reverse".into())
        } else if let Some(list) = value.get("@list") {
            containers.extend((!has_index).then_some(C::LIST));
            common_to(active, list.items())
        } else if is_graph {
            let (by_index, by_id) = (or_set(C::GRAPH | C::INDEX), or_set(C::GRAPH | C::ID));
            containers.extend(by_index.into_iter().filter(|_| has_index));
            containers.extend(by_id.into_iter().filter(|_| value.has("@id")));
            containers.extend([C::GRAPH, C::GRAPH | C::SET, C::SET]);
            containers.extend([by_index, by_id, or_set(C::INDEX)].as_flattened());
            (Aspect::Type, "@id".into())
        } else if value.is_value_object() {
            let language = language_of(value).filter(|_| !has_index);
            containers.extend(or_set(C::LANGUAGE).into_iter().filter(|_| language.is_some()));
            containers.push(C::SET);
            match (language, value.text("@type")) {
                (None, Some(datatype)) => (Aspect::Type, datatype.clone()),
                (language, _) => (Aspect::Language, language.unwrap_or("@null".into())),
            }
        } else {
            containers.extend([or_set(C::ID), or_set(C::TYPE)].as_flattened());
            containers.push(C::SET);
            (Aspect::Type, "@id".into())
        };
        containers.push(C::empty());
        if !self.contexts.options.version_1_0 {
            let is_plain =
                value.is_value_object() && value.as_object().is_some_and(|value| value.len() == 1);
            containers.extend(or_set(C::INDEX).into_iter().filter(|_| !has_index));
            containers.extend(or_set(C::LANGUAGE).into_iter().filter(|_| is_plain));
        }
        Wishes { containers, aspect, value: wished }
    }
}

fn language_of(value: &Json) -> Option<Str> {
    language_key(value.text("@language"), value.text("@direction"))
}

/// The type, or else the language, that all items of a list share.
fn common_to(active: &Active, items: &[Json]) -> (Aspect, Str) {
    fn common(mut values: impl Iterator<Item = Option<Str>>) -> Option<Str> {
        let first = values.next()??;
        values.all(|value| value.as_ref() == Some(&first)).then_some(first)
    }
    let type_of = |item: &Json| {
        if item.is_value_object() { item.text("@type").cloned() } else { Some("@id".into()) }
    };
    let language = |item: &Json| {
        language_of(item)
            .or_else(|| (item.is_value_object() && !item.has("@type")).then(|| "@null".into()))
    };
    let speaking =
        items.iter().enumerate().filter(|(index, item)| *index == 0 || item.is_value_object());
    let language = match items {
        [] => language_key(active.language.as_ref(), active.direction.as_ref()),
        _ => common(speaking.map(|(_, item)| language(item))),
    };
    match common(items.iter().map(type_of)) {
        Some(datatype) => (Aspect::Type, datatype),
        None => (Aspect::Language, language.unwrap_or("@none".into())),
    }
}

/// The shortest compact IRI. One that is a term serves only where no value depends on that.
fn with_prefix(active: &Active, iri: &Str, may_be_term: bool) -> Result<Option<Str>> {
    let compact = |(name, prefix): &(Str, Str)| {
        // Prefixes tend to start alike, so the last byte tells most of them apart at once.
        let last = prefix
            .len()
            .checked_sub(1)
            .filter(|&last| iri.as_bytes().get(last) == prefix.as_bytes().last())?;
        let suffix = iri
            .get(last + 1..)
            .filter(|suffix| !suffix.is_empty() && iri.starts_with(prefix.as_str()))?;
        let candidate = joined(&[name, ":", suffix]);
        active
            .terms
            .get(&candidate)
            .is_none_or(|term| may_be_term && term.iri.as_ref() == Some(iri))
            .then_some(candidate)
    };
    let best = inverse(active)
        .prefixes
        .iter()
        .filter_map(compact)
        .min_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    if let (None, Some((scheme, rest))) = (&best, iri.split_once(':')) {
        let is_confusing = active.term(scheme).is_prefix && !rest.starts_with("//");
        ensure(
            !is_confusing,
            "IRI confused with prefix",
            format_args!("{iri} starts with the prefix {scheme:?}"),
        )?;
    }
    Ok(best)
}
