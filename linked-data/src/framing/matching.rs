//! Sections 4.2 and 4.3 of *Framing*: whether a node or a value matches a frame.

use super::frame::{Frame, Pattern};
use super::walk::Walk;
use crate::error::Result;
use crate::{Json, Object};

impl Walk<'_> {
    pub(super) fn matches(
        &mut self,
        node: &Object,
        frame: &Frame,
        requires_all: bool,
    ) -> Result<bool> {
        self.steps.spend(1 + frame.properties.len())?;
        let values = |key: &str| node.get(key).map_or(&[][..], Json::items);
        let (mut is_wildcard, mut has_match) = (frame.properties.is_empty(), false);
        for (pattern, keyword) in [(&frame.id, "@id"), (&frame.types, "@type")] {
            let (is_met, decides) = match pattern {
                Pattern::Unstated => continue,
                Pattern::Any => {
                    (frame.default_type.is_some() || !values(keyword).is_empty(), keyword == "@id")
                }
                Pattern::OneOf(none) if none.is_empty() => {
                    (keyword == "@id" || values(keyword).is_empty(), false)
                }
                Pattern::OneOf(wanted) => {
                    (values(keyword).iter().any(|value| wanted.contains(value)), true)
                }
            };
            if !is_met || decides && !requires_all {
                return Ok(is_met);
            }
            (is_wildcard, has_match) = (false, true);
        }
        for (property, inner) in &frame.properties {
            let is_met = match (inner, values(property)) {
                (None, []) => true,
                (None, _) => return Ok(false),
                (Some(Frame { default: Some(_), .. }), []) => continue,
                (Some(inner), values) => self.any_matches(values, inner)?,
            };
            if requires_all && !is_met {
                return Ok(false);
            }
            has_match |= is_met;
        }
        Ok(is_wildcard || has_match)
    }

    fn any_matches(&mut self, values: &[Json], frame: &Frame) -> Result<bool> {
        let asks_nothing = frame.properties.is_empty()
            && frame.id == Pattern::Unstated
            && !frame.constrains_values();
        for value in values {
            self.steps.spend(1)?;
            let is_met =
                match (&frame.list, value.text("@id").and_then(|id| self.graph.nodes.get(id))) {
                    (Some(items), _) => match value.get("@list") {
                        Some(list) => {
                            list.items().is_empty() && !items.constrains_values()
                                || self.any_matches(list.items(), items)?
                        }
                        None => false,
                    },
                    _ if asks_nothing => true,
                    _ if frame.value != Pattern::Unstated => frame.takes_value(value),
                    (_, Some(node)) => self.matches(
                        node,
                        frame,
                        frame.require_all.unwrap_or(self.options.require_all),
                    )?,
                    _ => false,
                };
            if is_met {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Frame {
    fn constrains_values(&self) -> bool {
        [&self.value, &self.types, &self.language]
            .into_iter()
            .any(|pattern| *pattern != Pattern::Unstated)
    }

    pub(super) fn takes_value(&self, value: &Json) -> bool {
        let same_language = |a: &Json, b: &Json| {
            a.as_str().zip(b.as_str()).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
        };
        !self.constrains_values()
            || value.is_value_object()
                && self.value.takes(value.get("@value"), same_value)
                && self.types.takes(value.get("@type"), Json::eq)
                && self.language.takes(value.get("@language"), same_language)
    }
}

fn same_value(a: &Json, b: &Json) -> bool {
    match (a, b) {
        (Json::Number(a), Json::Number(b)) => ldpack_codecs::Number::new(a)
            .zip(ldpack_codecs::Number::new(b))
            .is_some_and(|(a, b)| a.same_value(b)),
        _ => a == b,
    }
}

impl Pattern {
    fn takes(&self, part: Option<&Json>, is_same: impl Fn(&Json, &Json) -> bool) -> bool {
        match (self, part) {
            (Self::Unstated, part) => part.is_none(),
            (Self::Any, part) => part.is_some(),
            (Self::OneOf(wanted), None) => wanted.is_empty(),
            (Self::OneOf(wanted), Some(part)) => wanted.iter().any(|wanted| is_same(wanted, part)),
        }
    }
}
