//! The check of a value whose `type` is a class. As a keyword of the schema, it applies wherever
//! `type` does.

use std::sync::{Arc, Mutex, PoisonError};
use std::{mem, ptr};

use foldhash::HashMap;
use jsonschema::{Keyword, ValidationError};
use ldpack_linked_data::Str;
use serde_json::Value;

use super::{ClassSet, Violation};
use crate::Classes;

/// What references may point at.
#[derive(Debug)]
pub(super) struct Targets {
    classes: Classes,
    types: HashMap<Str, ClassSet>,
    /// The addresses of nested values with no `@type`, with the classes that were declared for them.
    untyped: Mutex<HashMap<usize, ClassSet>>,
}

impl Targets {
    pub(super) fn new(classes: Classes, types: HashMap<Str, ClassSet>) -> Self {
        Self { classes, types, untyped: Mutex::default() }
    }

    pub(super) fn take_untyped(&self) -> HashMap<usize, ClassSet> {
        mem::take(&mut self.untyped.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

pub(super) struct Reference {
    declared: Vec<Str>,
    /// The plain types that are allowed beside the classes.
    plain: Vec<Str>,
    targets: Arc<Targets>,
}

impl Reference {
    pub(super) fn new(keyword: &Value, targets: Arc<Targets>) -> Self {
        let [declared, plain] = [0, 1].map(|index| names(&keyword[index]).map(Str::from).collect());
        Self { declared, plain, targets }
    }

    /// The error is a code, a space and the cause.
    fn check(&self, value: &Value) -> Result<(), String> {
        let is_plain = |name: &str| self.plain.iter().any(|plain| plain == name);
        let (id, nested) = match value {
            Value::String(id) if !is_plain("string") => (Some(id.as_str()), None),
            Value::Object(members) if !is_plain("object") => {
                let id = members.get("@id").and_then(Value::as_str);
                (id, Some(members).filter(|members| id.is_none() || members.len() > 1))
            }
            _ => return Ok(()),
        };
        let Targets { classes, types, untyped } = &*self.targets;
        let known = id.and_then(|id| types.get(id));
        if let (Some(id), None) = (id, known) {
            return Err(format!("{} no object has the id {id:?}", Violation::DANGLING));
        }
        if nested.is_some_and(|members| !members.contains_key("@type"))
            && known.is_none_or(ClassSet::is_empty)
        {
            let mut untyped = untyped.lock().unwrap_or_else(PoisonError::into_inner);
            untyped
                .entry(ptr::from_ref(value).addr())
                .or_default()
                .extend(self.declared.first().cloned());
            return Ok(());
        }
        let stated = names(&value["@type"]).filter_map(|name| classes.resolve(name).ok()?);
        let fits = |class: &Str| {
            [class]
                .into_iter()
                .chain(classes.hierarchy().ancestors(class))
                .any(|class| self.declared.contains(class))
        };
        if stated.chain(known.into_iter().flatten()).any(fits) {
            return Ok(());
        }
        let target = id.map_or("the object".into(), |id| format!("{id:?}"));
        Err(format!("wrong-class {target} is no {}", self.declared.join(" or ")))
    }
}

fn names(value: &Value) -> impl Iterator<Item = &str> {
    value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
        .iter()
        .filter_map(Value::as_str)
}

impl<'i> Keyword<'i> for Reference {
    fn validate(&self, instance: &'i Value) -> Result<(), ValidationError<'i>> {
        self.check(instance).map_err(ValidationError::custom)
    }

    fn is_valid(&self, instance: &'i Value) -> bool {
        self.check(instance).is_ok()
    }
}
