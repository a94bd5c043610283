//! Keywords, and the kinds of object that the expanded form has.

use crate::{Json, Str};

pub(crate) const GRAPH: &Str = &Str::new_inline("@graph");
pub(crate) const INCLUDED: &Str = &Str::new_inline("@included");
pub(crate) const REVERSE: &Str = &Str::new_inline("@reverse");
pub(crate) const TYPE: &Str = &Str::new_inline("@type");

pub(crate) const INVALID_FRAME: &str = "invalid frame";

pub(crate) fn is_keyword(text: &str) -> bool {
    matches!(
        text.strip_prefix('@'),
        Some(
            "base"
                | "container"
                | "context"
                | "direction"
                | "graph"
                | "id"
                | "import"
                | "included"
                | "index"
                | "json"
                | "language"
                | "list"
                | "nest"
                | "none"
                | "prefix"
                | "propagate"
                | "protected"
                | "reverse"
                | "set"
                | "type"
                | "value"
                | "version"
                | "vocab"
        )
    )
}

/// Whether it is, or is kept for, a keyword.
pub(crate) fn has_keyword_form(text: &str) -> bool {
    text.strip_prefix('@')
        .is_some_and(|name| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphabetic()))
}

pub(crate) fn is_blank(id: &str) -> bool {
    id.starts_with("_:")
}

pub(crate) fn is_direction(value: &Json) -> bool {
    matches!(value.as_str(), Some("ltr" | "rtl"))
}

impl Json {
    pub(crate) fn is_value_object(&self) -> bool {
        self.has("@value")
    }

    pub(crate) fn is_list_object(&self) -> bool {
        self.has("@list")
    }

    pub(crate) fn is_node_object(&self) -> bool {
        self.as_object().is_some() && !self.is_value_object() && !self.is_list_object()
    }

    pub(crate) fn is_graph_object(&self) -> bool {
        self.has("@graph")
            && self.as_object().is_some_and(|object| object.has_only(&["@graph", "@id", "@index"]))
    }

    /// The string that a member has.
    pub(crate) fn text(&self, key: &str) -> Option<&Str> {
        self.get(key)?.as_string()
    }
}
