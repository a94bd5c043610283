//! The normalized, concise and simplified forms.

mod concise;
mod simplified;

pub(crate) use concise::shorten;
pub use concise::{make_concise, normalize};
pub(crate) use simplified::bare_payload;
pub use simplified::{Guesses, Simplifier};

use ldpack_linked_data::Json;

use crate::vocabulary::is_plain_in_entity;

/// What is no object has none.
fn attributes_of(entity: &mut Json) -> impl Iterator<Item = (&str, &mut Json)> {
    let members = if let Json::Object(members) = entity { Some(members.iter_mut()) } else { None };
    members
        .into_iter()
        .flatten()
        .map(|(name, attribute)| (name.as_str(), attribute))
        .filter(|(name, _)| !is_plain_in_entity(name))
}
