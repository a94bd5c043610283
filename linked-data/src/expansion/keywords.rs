//! Step 13.4 of expansion: the members whose key is a keyword.

use super::{Expander, Node, add, add_reverse, is_free_floating};
use crate::context::Relative;
use crate::error::{Error, Result, ensure};
use crate::keywords::{INCLUDED, TYPE, is_direction};
use crate::{Json, Object, Str};

impl Expander<'_> {
    pub(super) fn keyword(
        &mut self,
        node: Node<'_>,
        keyword: &Str,
        value: &Json,
        result: &mut Object,
    ) -> Result<()> {
        let (active, version_1_0) = (node.active, self.contexts.options.version_1_0);
        ensure(
            node.property != Some("@reverse"),
            "invalid reverse property map",
            format_args!("it cannot hold {keyword}"),
        )?;
        let may_repeat =
            matches!(keyword.as_str(), "@included" | "@type" | "@reverse") && !version_1_0;
        ensure(
            may_repeat || !result.has(keyword),
            "colliding keywords",
            format_args!("two keys stand for {keyword}"),
        )?;
        let string = |code: &'static str| {
            value.as_string().ok_or_else(|| Error::new(code, "it must be a string"))
        };
        let expanded = match keyword.as_str() {
            "@id" => {
                let id = active.expand_iri(string("invalid @id value")?, Relative::Document);
                self.paid(id.map_or(Json::Null, Json::String))?
            }
            "@type" => return self.types(node, value, result),
            "@graph" => self.element(active, Some("@graph"), value, false)?.into_items().into(),
            "@included" if !version_1_0 => {
                let nodes = self.element(active, Some("@included"), value, false)?.into_items();
                ensure(
                    nodes.iter().all(Json::is_node_object),
                    "invalid @included value",
                    "it must hold nodes",
                )?;
                add(result, INCLUDED, nodes);
                return Ok(());
            }
            "@value" => {
                let is_scalar = !matches!(value, Json::Array(_) | Json::Object(_));
                let fits = if node.is_json_literal { !version_1_0 } else { is_scalar };
                ensure(
                    fits,
                    "invalid value object value",
                    "it must be a string, a number, a boolean or null",
                )?;
                value.clone()
            }
            "@language" => string("invalid language-tagged string")?.clone().into(),
            "@direction" if !version_1_0 => {
                ensure(
                    is_direction(value),
                    "invalid base direction",
                    r#"it must be "ltr" or "rtl""#,
                )?;
                value.clone()
            }
            "@index" => string("invalid @index value")?.clone().into(),
            "@list" if !is_free_floating(node.property) => {
                self.element(active, node.property, value, false)?.into_items().into()
            }
            "@set" => self.element(active, node.property, value, false)?,
            "@reverse" => return self.reverse(node, value, result),
            _ => return Ok(()),
        };
        result.insert(keyword.clone(), expanded);
        Ok(())
    }

    fn types(&mut self, node: Node<'_>, value: &Json, result: &mut Object) -> Result<()> {
        result.add(TYPE, Json::Array(Vec::new()), value.is_array());
        for item in value.items() {
            let name = item.as_string().ok_or_else(|| {
                Error::new("invalid type value", "it must be a string, or strings")
            })?;
            if let Some(iri) = self.vocabulary_iri(node.for_types, name, Relative::Either)? {
                result.add(TYPE, iri.into(), false);
            }
        }
        Ok(())
    }

    fn reverse(&mut self, node: Node<'_>, value: &Json, result: &mut Object) -> Result<()> {
        ensure(value.as_object().is_some(), "invalid @reverse value", "it must be an object")?;
        let Json::Object(expanded) = self.element(node.active, Some("@reverse"), value, false)?
        else {
            return Ok(());
        };
        for (property, items) in expanded {
            match items {
                Json::Object(reversed_twice) => {
                    reversed_twice
                        .into_iter()
                        .for_each(|(property, items)| add(result, &property, items.into_items()));
                }
                items => add_reverse(result, &property, items.into_items())?,
            }
        }
        Ok(())
    }
}
