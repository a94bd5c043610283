//! What facts are made of.

use std::fmt;

use ldpack_linked_data::{Json, Str};

use crate::Decimal;

/// Ids, names and strings are all text. Values sort by their kind first, in this order. `Display`
/// writes one as JSON.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Value {
    /// `true` or `false`
    Bool(bool),
    /// `1` equals `1.0`.
    Number(Decimal),
    /// Text sorts by code point.
    Text(Str),
}

impl Value {
    /// Its text, if it is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Its number, if it is one.
    pub fn as_number(&self) -> Option<&Decimal> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    pub(crate) fn text(text: impl Into<Str>) -> Self {
        Self::Text(text.into())
    }

    pub(crate) fn integer(number: i128) -> Self {
        Self::Number(Decimal::scaled(number, 0))
    }

    /// Text has no quotes here.
    pub(crate) fn to_text(&self) -> Str {
        if let Self::Text(text) = self { text.clone() } else { self.to_string().into() }
    }

    /// About its bytes.
    pub(crate) fn weight(&self) -> usize {
        match self {
            Self::Bool(_) => 0,
            Self::Number(number) => number.weight(),
            Self::Text(text) => text.len(),
        }
    }
}

impl From<&Value> for Json {
    fn from(value: &Value) -> Self {
        match value {
            Value::Bool(value) => Self::Bool(*value),
            Value::Number(number) => Self::Number(number.to_string().into()),
            Value::Text(text) => Self::String(text.clone()),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            other => Json::from(other).fmt(f),
        }
    }
}
