//! Section 4.2, *Create Term Definition*.

use std::sync::Arc;

use foldhash::HashMap;
use smol_str::format_smolstr;

use super::processing::{Processing, parse_direction, parse_flag};
use super::{Container, Context, Relative, Scoped, Term};
use crate::error::{Error, Result, ensure};
use crate::keywords::{has_keyword_form, is_blank, is_keyword};
use crate::{Json, Object, Str, iri};

const INVALID: &str = "invalid term definition";
const INVALID_IRI: &str = "invalid IRI mapping";
const ENTRIES: [&str; 11] = [
    "@id",
    "@reverse",
    "@container",
    "@context",
    "@direction",
    "@index",
    "@language",
    "@nest",
    "@prefix",
    "@protected",
    "@type",
];
const NEW_IN_1_1: [&str; 5] = ["@context", "@index", "@nest", "@prefix", "@protected"];

/// Defines the terms of one local context, each after those that it depends on.
pub(super) struct Definer<'a, 'c> {
    processing: &'a mut Processing<'c>,
    active: &'a mut Context,
    local: &'a Object,
    base_url: Option<&'a Str>,
    protects: bool,
    /// `false` while a definition is under way.
    defined: HashMap<Str, bool>,
}

impl<'a, 'c> Definer<'a, 'c> {
    pub(super) fn new(
        processing: &'a mut Processing<'c>,
        active: &'a mut Context,
        local: &'a Object,
        base_url: Option<&'a Str>,
        protects: bool,
    ) -> Self {
        Self { processing, active, local, base_url, protects, defined: HashMap::default() }
    }

    /// Does nothing unless the local context has the term.
    pub(super) fn define(&mut self, name: &str) -> Result<()> {
        let Some(value) = self.local.get(name) else { return Ok(()) };
        if let Some(&is_done) = self.defined.get(name) {
            return ensure(
                is_done,
                "cyclic IRI mapping",
                format_args!("{name:?} depends on itself"),
            );
        }
        let name = Str::from(name);
        self.defined.insert(name.clone(), false);
        self.processing.descend()?;
        let previous = self.active.terms.remove(&name);
        let term = self.term(&name, value)?;
        let iris = term.iter().flat_map(|term| [&term.iri, &term.coercion]).flatten();
        self.processing.contexts.allowance.spend(iris.map(Str::len).sum())?;
        let term = match previous
            .filter(|previous| previous.is_protected && !self.processing.overrides_protected)
        {
            Some(previous) => {
                let is_same =
                    term.is_some_and(|term| Term { is_protected: true, ..term } == *previous);
                ensure(
                    is_same,
                    "protected term redefinition",
                    format_args!("{name:?} is protected"),
                )?;
                Some(previous)
            }
            None => term.map(Arc::new),
        };
        self.active.terms.extend(term.map(|term| (name.clone(), term)));
        self.defined.insert(name, true);
        self.processing.ascend();
        Ok(())
    }

    /// `None` for a definition that is to be ignored.
    fn term(&mut self, name: &Str, value: &Json) -> Result<Option<Term>> {
        ensure(!name.is_empty(), INVALID, "a term is empty")?;
        if has_keyword_form(name) && !(name == "@type" && self.may_define_type(value)) {
            return ensure(!is_keyword(name), "keyword redefinition", name).map(|()| None);
        }
        let simple;
        let entries = match value {
            Json::Null | Json::String(_) => {
                simple = Json::member("@id", value.clone());
                &simple
            }
            _ => value,
        };
        let entries = entries.as_object().filter(|entries| entries.has_only(&ENTRIES));
        let entries = entries.ok_or_else(|| {
            Error::new(INVALID, format_args!("{name:?} is no IRI, null or object of known entries"))
        })?;
        if let Some(entry) = NEW_IN_1_1.into_iter().find(|entry| entries.has(entry)) {
            self.processing.needs_1_1(INVALID, entry)?;
        }
        let mut term = Term {
            coercion: self.coercion(name, entries)?,
            is_reverse: entries.has("@reverse"),
            ..Term::default()
        };
        if term.is_reverse {
            let is_alone = !entries.has("@id") && !entries.has("@nest");
            ensure(
                is_alone,
                "invalid reverse property",
                format_args!("{name:?} has @id or @nest too"),
            )?;
        }
        match entries
            .get("@reverse")
            .or(entries.get("@id").filter(|id| id.as_string() != Some(name)))
        {
            Some(Json::Null) if !term.is_reverse => {}
            Some(Json::String(id))
                if has_keyword_form(id) && (term.is_reverse || !is_keyword(id)) =>
            {
                return Ok(None);
            }
            Some(Json::String(id)) => {
                self.stated_iri(name, id, value.as_str().is_some(), &mut term)?
            }
            Some(_) => {
                return Err(Error::new(
                    INVALID_IRI,
                    format_args!("the IRI of {name:?} is no string"),
                ));
            }
            None => term.iri = Some(self.implied_iri(name)?),
        }
        self.container(name, entries, &mut term)?;
        self.other_entries(name, entries, &mut term)?;
        Ok(Some(term))
    }

    fn may_define_type(&self, value: &Json) -> bool {
        let is_set =
            value.get("@container").is_none_or(|container| container.as_str() == Some("@set"));
        let has_only_these = |entries: &Object| {
            !entries.is_empty() && entries.has_only(&["@container", "@protected"])
        };
        !self.processing.contexts.options.version_1_0
            && is_set
            && value.as_object().is_some_and(has_only_these)
    }

    /// IRI expansion, after defining what it depends on.
    fn expand(&mut self, value: &Str) -> Result<Option<Str>> {
        if !has_keyword_form(value) {
            self.define(value)?;
            let compact = value
                .split_once(':')
                .filter(|(prefix, suffix)| *prefix != "_" && !suffix.starts_with("//"));
            if let Some((prefix, _)) = compact.filter(|_| !self.active.terms.contains_key(value)) {
                self.define(prefix)?;
            }
        }
        Ok(self.active.expand_iri(value, Relative::Vocabulary))
    }

    fn coercion(&mut self, name: &str, entries: &Object) -> Result<Option<Str>> {
        let Some(stated) = entries.get("@type") else { return Ok(None) };
        let coercion = stated.as_string().map_or(Ok(None), |stated| self.expand(stated))?;
        let is_allowed = match coercion.as_deref() {
            Some("@id" | "@vocab") => true,
            Some("@json" | "@none") => !self.processing.contexts.options.version_1_0,
            other => other.is_some_and(iri::is_absolute),
        };
        ensure(
            is_allowed,
            "invalid type mapping",
            format_args!("the @type of {name:?} is no IRI"),
        )?;
        Ok(coercion)
    }

    fn stated_iri(&mut self, name: &Str, id: &Str, is_simple: bool, term: &mut Term) -> Result<()> {
        let is_usable = |iri: &Str| {
            iri::is_absolute(iri) || is_blank(iri) || is_keyword(iri) && !term.is_reverse
        };
        let iri = self.expand(id)?.filter(is_usable);
        let iri = iri.ok_or_else(|| {
            Error::new(INVALID_IRI, format_args!("{name:?} stands for {id:?}, which is no IRI"))
        })?;
        ensure(iri != "@context", "invalid keyword alias", "@context can have no alias")?;
        let has_inner_colon = name.match_indices(':').any(|(at, _)| at > 0 && at + 1 < name.len());
        if (has_inner_colon || name.contains('/')) && !term.is_reverse {
            self.defined.insert(name.clone(), true);
            let agrees = self.expand(name)?.as_ref() == Some(&iri)
                || self.processing.contexts.options.version_1_0;
            ensure(
                agrees,
                INVALID_IRI,
                format_args!("{name:?} looks like an IRI, but stands for another"),
            )?;
        }
        let ends_as_prefix = iri.ends_with([':', '/', '?', '#', '[', ']', '@']) || is_blank(&iri);
        term.is_prefix = is_simple && ends_as_prefix && !name.contains([':', '/']);
        term.iri = Some(iri);
        Ok(())
    }

    fn implied_iri(&mut self, name: &Str) -> Result<Str> {
        let iri = match name.split_once(':').filter(|(prefix, _)| !prefix.is_empty()) {
            Some((prefix, suffix)) if prefix != "_" && !suffix.starts_with("//") => {
                self.define(prefix)?;
                Some(
                    self.active
                        .term(prefix)
                        .iri
                        .as_ref()
                        .map_or(name.clone(), |iri| format_smolstr!("{iri}{suffix}")),
                )
            }
            Some(_) => Some(name.clone()),
            None if name == "@type" => Some(name.clone()),
            None => self
                .active
                .vocabulary
                .as_ref()
                .map(|vocabulary| format_smolstr!("{vocabulary}{name}")),
        };
        iri.ok_or_else(|| {
            Error::new(INVALID_IRI, format_args!("{name:?} has no @id, and there is no @vocab"))
        })
    }

    fn container(&mut self, name: &str, entries: &Object, term: &mut Term) -> Result<()> {
        if let Some(stated) =
            entries.get("@container").filter(|stated| !(stated.is_null() && term.is_reverse))
        {
            let container = Container::parse(stated, self.processing.contexts.options.version_1_0);
            let fits = !term.is_reverse
                || container.is_some_and(|container| {
                    (Container::SET | Container::INDEX).contains(container)
                });
            ensure(
                fits,
                "invalid reverse property",
                format_args!("the container of {name:?} must be @set or @index"),
            )?;
            term.container = container.ok_or_else(|| {
                Error::new("invalid container mapping", format_args!("{stated} of {name:?}"))
            })?;
        }
        if term.container.contains(Container::TYPE) {
            let coercion = term.coercion.get_or_insert("@id".into());
            let fits = matches!(coercion.as_str(), "@id" | "@vocab");
            ensure(
                fits,
                "invalid type mapping",
                format_args!("the @type of the type map {name:?} must be @id or @vocab"),
            )?;
        }
        if let Some(index) = entries.get("@index") {
            term.index = index.as_string().cloned();
            let property = term.index.as_ref().map_or(Ok(None), |index| self.expand(index))?;
            let fits = term.container.contains(Container::INDEX)
                && property.as_deref().is_some_and(iri::is_absolute);
            ensure(
                fits,
                INVALID,
                format_args!("the @index of {name:?} must be a property, in an index map"),
            )?;
        }
        Ok(())
    }

    fn other_entries(&mut self, name: &str, entries: &Object, term: &mut Term) -> Result<()> {
        term.is_protected = entries
            .get("@protected")
            .map_or(Ok(self.protects), |value| parse_flag(value, "invalid @protected value"))?;
        if let Some(local) = entries.get("@context") {
            self.processing.try_out(self.active, local, self.base_url).map_err(
                |error| match error.code() {
                    Error::LIMIT => error,
                    _ => Error::new("invalid scoped context", format_args!("of {name:?}: {error}")),
                },
            )?;
            let number = self.processing.contexts.next_number();
            term.scoped = Some(Arc::new(Scoped {
                number,
                local: local.clone(),
                base_url: self.base_url.cloned(),
            }));
        }
        if let Some(language) = entries.get("@language").filter(|_| !entries.has("@type")) {
            let fits = language.is_null() || language.as_str().is_some();
            ensure(
                fits,
                "invalid language mapping",
                format_args!("the @language of {name:?} must be a string or null"),
            )?;
            term.language = Some(language.as_string().cloned());
        }
        term.direction = entries
            .get("@direction")
            .filter(|_| !entries.has("@type"))
            .map(parse_direction)
            .transpose()?;
        if let Some(nest) = entries.get("@nest") {
            term.nest =
                nest.as_string().filter(|nest| *nest == "@nest" || !is_keyword(nest)).cloned();
            ensure(
                term.nest.is_some(),
                "invalid @nest value",
                format_args!("the @nest of {name:?} must be a term"),
            )?;
        }
        if let Some(prefix) = entries.get("@prefix") {
            ensure(
                !name.contains([':', '/']),
                INVALID,
                format_args!("{name:?} cannot be a prefix"),
            )?;
            term.is_prefix = parse_flag(prefix, "invalid @prefix value")?;
            let is_alias = term.iri.as_deref().is_some_and(is_keyword);
            ensure(
                !(term.is_prefix && is_alias),
                INVALID,
                format_args!("the alias {name:?} cannot be a prefix"),
            )?;
        }
        Ok(())
    }
}
