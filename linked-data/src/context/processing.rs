//! Section 4.1, *Context Processing*.

use std::sync::Arc;

use super::definition::Definer;
use super::{Active, Context, Contexts, Relative, Scope};
use crate::error::{Error, Result, ensure};
use crate::keywords::{is_blank, is_direction};
use crate::{Json, Object, Str, iri};

/// The entries of a context that define no term.
const SETTINGS: [&str; 8] = [
    "@base",
    "@direction",
    "@import",
    "@language",
    "@propagate",
    "@protected",
    "@version",
    "@vocab",
];

pub(super) struct Processing<'a> {
    pub(super) contexts: &'a mut Contexts,
    pub(super) overrides_protected: bool,
    propagates: bool,
    /// The remote contexts that lead here.
    remote: Vec<Str>,
    /// A term's local context is being tried out, and may include what includes it.
    is_trial: bool,
    depth: usize,
}

impl<'a> Processing<'a> {
    pub(super) fn new(contexts: &'a mut Contexts, scope: Option<Scope>) -> Self {
        let (overrides_protected, propagates) =
            (scope == Some(Scope::Property), scope != Some(Scope::Type));
        Self {
            contexts,
            overrides_protected,
            propagates,
            remote: Vec::new(),
            is_trial: false,
            depth: 0,
        }
    }

    pub(super) fn apply(
        mut self,
        active: &Arc<Active>,
        local: &Json,
        base_url: Option<&Str>,
    ) -> Result<Context> {
        self.contexts.definitions.spend(active.terms.len())?;
        let mut result = active.context.clone();
        self.process(&mut result, local, base_url)?;
        if !self.propagates {
            result.previous = Some(active.previous.as_ref().unwrap_or(active).clone());
        }
        Ok(result)
    }

    /// Finds any fault in a term's local context.
    pub(super) fn try_out(
        &mut self,
        active: &Context,
        local: &Json,
        base_url: Option<&Str>,
    ) -> Result<()> {
        self.contexts.definitions.spend(active.terms.len())?;
        let (remote, depth) = (self.remote.clone(), self.depth);
        let mut trial = Processing {
            remote,
            depth,
            is_trial: true,
            ..Processing::new(self.contexts, Some(Scope::Property))
        };
        trial.process(&mut active.clone(), local, base_url)
    }

    /// Runs a step that recurses.
    pub(super) fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        let max_depth = self.contexts.options.max_depth;
        if self.depth > max_depth {
            Err(Error::too_deep(max_depth))
        } else {
            self.contexts.definitions.spend(1)
        }
    }

    pub(super) fn ascend(&mut self) {
        self.depth -= 1;
    }

    pub(super) fn needs_1_1(&self, code: &'static str, what: &str) -> Result<()> {
        ensure(!self.contexts.options.version_1_0, code, format_args!("{what} needs JSON-LD 1.1"))
    }

    fn process(
        &mut self,
        result: &mut Context,
        local: &Json,
        base_url: Option<&Str>,
    ) -> Result<()> {
        self.descend()?;
        if let Some(&Json::Bool(propagates)) = local.get("@propagate") {
            self.propagates = propagates;
        }
        for context in local.items() {
            match context {
                Json::Null => {
                    let protected = result
                        .terms
                        .iter()
                        .filter(|(_, term)| term.is_protected)
                        .map(|(name, _)| name)
                        .min();
                    if let Some(name) = protected.filter(|_| !self.overrides_protected) {
                        return Err(Error::new(
                            "invalid context nullification",
                            format_args!("{name:?} is protected"),
                        ));
                    }
                    *result = self.contexts.initial.context.clone();
                }
                Json::String(reference) => self.include(result, resolve(base_url, reference))?,
                Json::Object(definition) => match self.with_import(definition, base_url)? {
                    Some(merged) => self.define(result, &merged, base_url)?,
                    None => self.define(result, definition, base_url)?,
                },
                _ => {
                    return Err(Error::new(
                        "invalid local context",
                        "a context is an object, a URL or null",
                    ));
                }
            }
        }
        self.ascend();
        Ok(())
    }

    fn include(&mut self, result: &mut Context, url: Str) -> Result<()> {
        match self.remote.iter().position(|including| *including == url) {
            Some(_) if self.is_trial => Ok(()),
            Some(start) => {
                let cycle = self.remote[start..].join(" includes ");
                Err(Error::new("context overflow", format_args!("{cycle} includes {url}")))
            }
            None => {
                let loaded = self.contexts.load(&url)?;
                self.remote.push(url.clone());
                self.process(result, &loaded, Some(&url))?;
                self.remote.pop();
                Ok(())
            }
        }
    }

    fn with_import(
        &mut self,
        definition: &Object,
        base_url: Option<&Str>,
    ) -> Result<Option<Object>> {
        if let Some(version) = definition.get("@version") {
            let is_1_1 = matches!(version, Json::Number(digits) if digits.parse() == Ok(1.1));
            ensure(is_1_1, "invalid @version value", "it must be the number 1.1")?;
            self.needs_1_1("processing mode conflict", "@version")?;
        }
        let Some(import) = definition.get("@import") else { return Ok(None) };
        self.needs_1_1("invalid context entry", "@import")?;
        let reference = import
            .as_string()
            .ok_or_else(|| Error::new("invalid @import value", "it must be a URL"))?;
        let url = resolve(base_url, reference);
        let loaded = self.contexts.load(&url)?;
        let imported = loaded.as_object().ok_or_else(|| {
            Error::new("invalid remote context", format_args!("{url} is not one object"))
        })?;
        ensure(
            !imported.has("@import"),
            "invalid context entry",
            format_args!("{url} has an @import too"),
        )?;
        Ok(Some(
            imported
                .iter()
                .chain(definition.iter())
                .map(|(key, value)| (key.clone(), value.clone()))
                .collect(),
        ))
    }

    fn define(
        &mut self,
        result: &mut Context,
        definition: &Object,
        base_url: Option<&Str>,
    ) -> Result<()> {
        if let Some(base) = definition.get("@base").filter(|_| self.remote.is_empty()) {
            result.base = match (base, &result.base) {
                (Json::Null, _) => None,
                (Json::String(base), _) if iri::has_scheme(base) => Some(base.clone()),
                (Json::String(base), Some(outer)) => Some(iri::resolve(outer, base).into()),
                _ => {
                    return Err(Error::new(
                        "invalid base IRI",
                        "@base must be null, or give an absolute IRI",
                    ));
                }
            };
        }
        if let Some(vocabulary) = definition.get("@vocab") {
            let is_allowed = |text: &&Str| {
                !self.contexts.options.version_1_0 || iri::is_absolute(text) || is_blank(text)
            };
            let expanded = vocabulary
                .as_string()
                .filter(is_allowed)
                .and_then(|text| result.expand_iri(text, Relative::Either));
            ensure(
                expanded.is_some() || vocabulary.is_null(),
                "invalid vocab mapping",
                "@vocab must be an IRI or null",
            )?;
            result.vocabulary = expanded;
        }
        if let Some(language) = definition.get("@language") {
            result.language = language.as_string().cloned();
            ensure(
                result.language.is_some() || language.is_null(),
                "invalid default language",
                "it must be a string or null",
            )?;
        }
        if let Some(direction) = definition.get("@direction") {
            self.needs_1_1("invalid context entry", "@direction")?;
            result.direction = parse_direction(direction)?;
        }
        if let Some(propagate) = definition.get("@propagate") {
            self.needs_1_1("invalid context entry", "@propagate")?;
            parse_flag(propagate, "invalid @propagate value")?;
        }
        let resolved = [&result.base, &result.vocabulary].into_iter().flatten();
        self.contexts.allowance.spend(resolved.map(Str::len).sum())?;
        let protects = definition
            .get("@protected")
            .map_or(Ok(false), |value| parse_flag(value, "invalid @protected value"))?;
        let mut definer = Definer::new(self, result, definition, base_url, protects);
        let mut names = definition
            .iter()
            .map(|(name, _)| name)
            .filter(|name| !SETTINGS.contains(&name.as_str()));
        names.try_for_each(|name| definer.define(name))
    }
}

pub(super) fn resolve(base_url: Option<&Str>, reference: &Str) -> Str {
    base_url.map_or_else(|| reference.clone(), |base| iri::resolve(base, reference).into())
}

pub(super) fn parse_flag(value: &Json, code: &'static str) -> Result<bool> {
    if let Json::Bool(flag) = value {
        Ok(*flag)
    } else {
        Err(Error::new(code, "it must be true or false"))
    }
}

pub(super) fn parse_direction(value: &Json) -> Result<Option<Str>> {
    ensure(
        value.is_null() || is_direction(value),
        "invalid base direction",
        r#"it must be "ltr", "rtl" or null"#,
    )?;
    Ok(value.as_string().cloned())
}
