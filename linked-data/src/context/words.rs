//! What a context mentions. This asks little of it, since many published ones are not valid.

use std::collections::BTreeSet;

use foldhash::HashMap;
use smol_str::format_smolstr;

use super::Contexts;
use super::processing::resolve;
use crate::error::Result;
use crate::{Json, Object, Str, iri};

/// How many definitions may lead from a term to its IRI.
const MAX_STEPS: usize = 8;

/// The references to other contexts in a document's `@context`, as they are written.
///
/// ```
/// use ldpack_linked_data::{Json, included_contexts};
///
/// let document = Json::parse(r#"{"@context": ["base.jsonld", {"@import": "urn:more"}]}"#)?;
/// assert_eq!(included_contexts(&document), ["base.jsonld", "urn:more"]);
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
pub fn included_contexts(document: &Json) -> Vec<&str> {
    let parts = document.get("@context").map(parts).unwrap_or_default();
    parts.into_iter().filter_map(Json::as_str).collect()
}

/// The references and definitions of a local context, and those of its terms.
fn parts(local: &Json) -> Vec<&Json> {
    let (mut parts, mut next) = (Vec::from_iter(local.items()), 0);
    while let Some(&part) = parts.get(next) {
        parts.extend(part.get("@import"));
        let scoped = members(part).filter_map(|(_, term)| term.get("@context"));
        parts.extend(scoped.flat_map(Json::items));
        next += 1;
    }
    parts
}

fn members(part: &Json) -> impl Iterator<Item = (&Str, &Json)> {
    part.as_object().into_iter().flat_map(Object::iter)
}

impl Contexts {
    /// The terms of a context, the URLs of those that it includes, and the IRIs of all their terms.
    pub(crate) fn words(&mut self, local: &Json) -> Result<BTreeSet<Str>> {
        let (mut words, mut definitions) = (BTreeSet::new(), Vec::new());
        let mut pending = vec![(self.initial.base.clone(), local.clone())];
        while let Some((base_url, local)) = pending.pop() {
            for part in parts(&local) {
                let url = part.as_string().map(|reference| resolve(base_url.as_ref(), reference));
                if let Some(url) = url.filter(|url| words.insert(url.clone())) {
                    self.definitions.spend(1)?;
                    pending.push((Some(url.clone()), Json::clone(&*self.load(&url)?)));
                }
                definitions
                    .extend(members(part).map(|(name, term)| (name.clone(), id_of(name, term))));
            }
        }
        // An outer definition comes first, and counts.
        let ids =
            HashMap::from_iter(definitions.iter().rev().map(|(name, id)| (name.as_str(), id)));
        for (name, id) in definitions.iter().filter(|(name, _)| !name.starts_with('@')) {
            let iri = spelled_out(id, &ids);
            self.allowance.spend(iri.len())?;
            words.extend([name.clone()].into_iter().chain(iri::has_scheme(&iri).then_some(iri)));
        }
        Ok(words)
    }
}

fn id_of(name: &Str, term: &Json) -> Str {
    term.as_string().or(term.text("@id")).or(term.text("@reverse")).unwrap_or(name).clone()
}

fn spelled_out(id: &Str, ids: &HashMap<&str, &Str>) -> Str {
    let step = |id: &Str| match id.split_once(':') {
        Some((_, suffix)) if suffix.starts_with("//") => None,
        Some((prefix, suffix)) => Some(format_smolstr!("{}{suffix}", ids.get(prefix)?)),
        None if id.starts_with('@') => None,
        None => match ids.get(id.as_str()).filter(|other| **other != id) {
            Some(&other) => Some(other.clone()),
            None => Some(format_smolstr!("{}{id}", ids.get("@vocab")?)),
        },
    };
    std::iter::successors(Some(id.clone()), step).take(MAX_STEPS).last().unwrap_or_default()
}
