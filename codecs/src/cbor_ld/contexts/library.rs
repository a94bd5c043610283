//! Where the documents behind the URLs of contexts come from.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;

use crate::cbor_ld::fault;
use crate::cbor_ld::from_json::parse_setting;
use crate::cbor_ld::tree::{Item, NodeId, Order, Tree};
use crate::context::SharedResolver;
use crate::{Error, Limits, Text};

#[derive(Clone, Debug)]
pub(super) struct Library {
    pub(super) given: BTreeMap<String, Arc<[u8]>>,
    pub(super) resolver: SharedResolver,
    pub(super) limits: Limits,
}

impl Library {
    /// The document of `url`, and its member `@context`.
    pub(super) fn open(&self, url: &[u8]) -> Result<(Tree, NodeId), Error> {
        let name = Text::trusted(url, false).as_str();
        let json = match (self.given.get(name), &self.resolver.0) {
            (Some(json), _) => Some(json.clone()),
            (None, Some(resolver)) => resolver.resolve_json_ld(name)?.map(Arc::from),
            (None, None) => None,
        };
        let json = json.ok_or_else(|| fault::missing_context(url))?;
        if json.len() > self.limits.max_context {
            return Err(self.limits.context_too_large());
        }
        let within = |error: Error| error.unplaced().within(&format!("in {}", fault::excerpt(url)));
        let mut tree = parse_setting(&json).map_err(within)?;
        let members = tree.sort(NodeId::ROOT, Order::Walk)?;
        let context = tree.siblings(members.first).find(|&member| {
            tree[tree[member].key.text] == *b"@context"
                && matches!(tree[member].item, Item::Map(_) | Item::Array(_))
        });
        let missing = || within(fault::unusable_context("there is no object under `@context`"));
        Ok((tree, context.ok_or_else(missing)?))
    }
}
