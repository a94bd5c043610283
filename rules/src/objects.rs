//! The objects within a document, and their ids.

use ldpack_codecs::{Error, ErrorKind};
use ldpack_linked_data::{Json, Object, Str, pointer_step};

/// An object's own id, or else that of its nearest ancestor with one, `#`, and the pointer from there.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) id: Str,
    has_pointer: bool,
}

impl Name {
    fn stated(members: &Object) -> Option<Self> {
        Some(Self { id: members.get("@id")?.as_str()?.into(), has_pointer: false })
    }

    /// That of the object at `pointer` below this one.
    pub(crate) fn below(&self, pointer: &str, members: &Object) -> Self {
        let made = || Self {
            id: [self.id.as_str(), if self.has_pointer { "" } else { "#" }, pointer]
                .concat()
                .into(),
            has_pointer: true,
        };
        Self::stated(members).unwrap_or_else(made)
    }
}

/// Names the roots of documents, in their order.
#[derive(Debug, Default)]
pub(crate) struct Roots {
    unnamed: usize,
}

impl Roots {
    pub(crate) fn name(&mut self, members: &Object) -> Name {
        Name::stated(members).unwrap_or_else(|| {
            self.unnamed += 1;
            Name { id: format!("_:doc{}", self.unnamed - 1).into(), has_pointer: false }
        })
    }
}

pub(crate) fn members_of(document: &Json) -> Result<&Object, Error> {
    let error = || {
        Error::new(ErrorKind::Mismatch, "a document is no object")
            .with_remedy("give objects, alone or in one array")
    };
    document.as_object().ok_or_else(error)
}

/// Whether it only points at an object that is described elsewhere.
pub(crate) fn is_reference(members: &Object) -> bool {
    members.len() == 1 && members.get("@id").is_some_and(|id| id.as_str().is_some())
}

pub(crate) fn types_of(members: &Object) -> impl Iterator<Item = &str> {
    members.get("@type").into_iter().flat_map(Json::items).filter_map(Json::as_str)
}

/// Gives `take` what a member holds, out of any arrays, with the indexes that lead to it.
pub(crate) fn for_each_item<'a, E>(
    json: &'a Json,
    indexes: &mut Vec<usize>,
    take: &mut impl FnMut(&'a Json, &[usize]) -> Result<(), E>,
) -> Result<(), E> {
    let Json::Array(items) = json else { return take(json, indexes) };
    for (index, item) in items.iter().enumerate() {
        indexes.push(index);
        for_each_item(item, indexes, take)?;
        indexes.pop();
    }
    Ok(())
}

pub(crate) fn pointer_to(key: &str, indexes: &[usize]) -> String {
    indexes.iter().fold(pointer_step(key), |pointer, index| pointer + &pointer_step(index))
}
