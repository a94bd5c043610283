//! JSON as a tree whose numbers keep their digits, and whose long strings are shared.

mod events;
mod object;

use std::slice;

pub use events::JsonBuilder;
pub use object::Object;

/// A string that is cheap to clone: a short one is inline, and a long one shared.
pub type Str = smol_str::SmolStr;

/// Most results fit on the stack, and are then allocated once or not at all.
pub(crate) fn joined(parts: &[&str]) -> Str {
    let (mut buffer, mut len) = ([0; 128], 0);
    for part in parts {
        let Some(room) = buffer.get_mut(len..len + part.len()) else {
            return parts.concat().into();
        };
        room.copy_from_slice(part.as_bytes());
        len += part.len();
    }
    str::from_utf8(&buffer[..len]).unwrap_or_default().into()
}

/// A key or an index as a step of a JSON pointer (RFC 6901), with its slash.
pub fn pointer_step(step: impl std::fmt::Display) -> String {
    format!("/{}", step.to_string().replace('~', "~0").replace('/', "~1"))
}

/// A JSON value. Objects are equal whatever the order of their members, and numbers if they are
/// spelled alike.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Json {
    /// `null`
    #[default]
    Null,
    /// `true` or `false`
    Bool(bool),
    /// A number, as JSON spells it.
    Number(Str),
    /// A string.
    String(Str),
    /// An array.
    Array(Vec<Json>),
    /// An object.
    Object(Object),
}

impl Json {
    /// The text of a string.
    pub fn as_str(&self) -> Option<&str> {
        self.as_string().map(Str::as_str)
    }

    /// The members of an object.
    pub fn as_object(&self) -> Option<&Object> {
        if let Self::Object(object) = self { Some(object) } else { None }
    }

    /// The items of an array.
    pub fn as_array(&self) -> Option<&[Self]> {
        if let Self::Array(items) = self { Some(items) } else { None }
    }

    /// The value of a member, if this is an object that has it.
    #[inline]
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.as_object()?.get(key)
    }

    /// The items of an array, or else this value as the only one.
    pub fn items(&self) -> &[Self] {
        if let Self::Array(items) = self { items } else { slice::from_ref(self) }
    }

    /// As [`items`](Self::items), to be changed.
    pub fn items_mut(&mut self) -> &mut [Self] {
        if let Self::Array(items) = self { items } else { slice::from_mut(self) }
    }

    pub(crate) fn as_string(&self) -> Option<&Str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    #[inline]
    pub(crate) fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub(crate) fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub(crate) fn is_array(&self) -> bool {
        matches!(self, Self::Array(_))
    }

    /// As [`items`](Self::items), with none for `null`.
    pub(crate) fn into_items(self) -> Vec<Self> {
        match self {
            Self::Null => Vec::new(),
            Self::Array(items) => items,
            single => vec![single],
        }
    }

    /// An object of one member.
    pub fn member(key: impl Into<Str>, value: impl Into<Self>) -> Self {
        Self::Object(Object::from_iter([(key.into(), value.into())]))
    }

    /// About the bytes that it holds, unless it nests more than `levels`.
    pub(crate) fn size_within(&self, levels: usize) -> Option<usize> {
        const OF_ANY_VALUE: usize = 16;
        let content = match self {
            Self::Null | Self::Bool(_) => 0,
            Self::Number(text) | Self::String(text) => text.len(),
            _ if levels == 0 => return None,
            Self::Array(items) => {
                items.iter().map(|item| item.size_within(levels - 1)).sum::<Option<_>>()?
            }
            Self::Object(object) => {
                let size =
                    |(key, value): (&Str, &Self)| Some(key.len() + value.size_within(levels - 1)?);
                object.iter().map(size).sum::<Option<_>>()?
            }
        };
        Some(OF_ANY_VALUE + content)
    }
}

impl From<Str> for Json {
    fn from(text: Str) -> Self {
        Self::String(text)
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

impl From<String> for Json {
    fn from(text: String) -> Self {
        Self::String(text.into())
    }
}

impl From<bool> for Json {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<Vec<Self>> for Json {
    fn from(items: Vec<Self>) -> Self {
        Self::Array(items)
    }
}

impl From<Object> for Json {
    fn from(object: Object) -> Self {
        Self::Object(object)
    }
}
