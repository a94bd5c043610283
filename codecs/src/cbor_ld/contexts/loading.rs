//! Reads a context into its terms, as they are written.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::ToString;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::library::Library;
use super::names::Name;
use super::store::Store;
use crate::buffer::Buffer;
use crate::cbor::head::TEXT;
use crate::cbor_ld::fault::{invalid_definition, unusable_context};
use crate::cbor_ld::from_cbor::FromCbor;
use crate::cbor_ld::to_cbor::{ToCbor, write_string};
use crate::cbor_ld::tree::{Item, NodeId, Order, Tree};
use crate::parse::Window;
use crate::{Error, Limits};

const MAX_IMPORTS: usize = 16;

/// One context as it is written, URL or object: the name of its deterministic CBOR.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::cbor_ld) struct Source(Name);

/// Gives a context, for a step that has not been worked out before.
pub(super) type Load<'a> = &'a mut dyn FnMut(&mut Store) -> Result<Arc<Loaded>, Error>;

/// A definition whose prefixes are not resolved yet.
#[derive(Clone, Debug, Default)]
pub(super) struct Written {
    pub(super) id: Option<Name>,
    pub(super) value_type: Option<Name>,
    pub(super) contexts: Arc<[Source]>,
    /// The CBOR of its other members, which only the protection of terms looks at.
    pub(super) rest: Option<Name>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Loaded {
    /// `None` takes a term out of scope.
    pub(super) terms: BTreeMap<Name, Option<Written>>,
    /// The order in which terms take ids.
    pub(super) numbered: Vec<Name>,
    pub(super) protects: Option<bool>,
    pub(super) propagates: Option<bool>,
}

impl Loaded {
    fn import(&self) -> Option<Name> {
        self.terms.get(&Name::IMPORT)?.as_ref()?.id
    }

    fn after_import(self, mut imported: Self) -> Self {
        imported.terms.extend(self.terms);
        imported.numbered.extend(self.numbered);
        imported.protects = self.protects.or(imported.protects);
        imported.propagates = self.propagates.or(imported.propagates);
        imported
    }
}

#[derive(Debug, Default)]
pub(super) struct Loader {
    loaded: BTreeMap<Source, Arc<Loaded>>,
    writer: ToCbor,
    cbor: Buffer,
}

impl Loader {
    pub(super) fn source(
        &mut self,
        store: &mut Store,
        tree: &mut Tree,
        node: NodeId,
    ) -> Result<Source, Error> {
        self.cbor.truncate(0);
        self.writer.write(tree, node, &mut self.cbor)?;
        let name = store.names.add(self.cbor.as_slice());
        store.charge(0)?;
        Ok(Source(name))
    }

    pub(super) fn load(
        &mut self,
        store: &mut Store,
        library: &Library,
        source: Source,
    ) -> Result<Arc<Loaded>, Error> {
        // Each of these waits for the one after it, which it imports.
        let mut importers = Vec::new();
        let mut next = Some(source);
        while let Some(source) = next.filter(|source| !self.loaded.contains_key(source)) {
            if importers.len() > MAX_IMPORTS {
                let cause = format!("`@import` goes on for more than {MAX_IMPORTS} contexts");
                return Err(unusable_context(cause));
            }
            let own = self.read(store, library, source)?;
            next = own.import().map(|url| self.source_of_url(store, url));
            importers.push((source, own));
        }
        let mut loaded =
            next.and_then(|source| self.loaded.get(&source)).cloned().unwrap_or_default();
        while let Some((source, own)) = importers.pop() {
            loaded = Arc::new(own.after_import(Loaded::clone(&loaded)));
            store.keep::<(Name, Written)>(loaded.numbered.len().max(loaded.terms.len()) + 8)?;
            self.loaded.insert(source, loaded.clone());
        }
        Ok(loaded)
    }

    fn source_of_url(&mut self, store: &mut Store, url: Name) -> Source {
        self.cbor.truncate(0);
        write_string(&mut self.cbor, TEXT, &store.names[url]);
        Source(store.names.add(self.cbor.as_slice()))
    }

    /// Reads a context without what it imports.
    fn read(
        &mut self,
        store: &mut Store,
        library: &Library,
        source: Source,
    ) -> Result<Loaded, Error> {
        let mut cbor = FromCbor::new(Tree::for_settings(), Limits::NONE);
        let window = Window::whole(&store.names[source.0]);
        if let Err(stop) = cbor.read(window, &mut 0) {
            stop.conclude(window, 0, "a context is cut short").map_err(Error::unplaced)?;
        }
        let (mut tree, root) = match cbor.tree[NodeId::ROOT].item {
            Item::Map(_) => (cbor.tree, NodeId::ROOT),
            Item::Text(url) => library.open(&cbor.tree[url])?,
            Item::Null => return Err(unusable_context("CBOR-LD has no rule for a null context")),
            _ => return Err(unusable_context("a context is neither a URL nor an object")),
        };
        key_by_index(&mut tree, root)?;

        let mut loaded = Loaded::default();
        let mut next = tree.sort(root, Order::Walk)?.first;
        while let Some(member) = next {
            next = tree[member].next;
            let name = store.names.add(&tree[tree[member].key.text]);
            match (name, tree[member].item) {
                (Name::PROTECTED, item) => loaded.protects = Some(matches!(item, Item::Bool(true))),
                (Name::PROPAGATE, Item::Bool(value)) => loaded.propagates = Some(value),
                _ if name.is_keyword() => {}
                (_, Item::Null) => drop(loaded.terms.insert(name, None)),
                _ => {
                    let written = self.definition(store, &mut tree, member)?;
                    loaded.terms.insert(name, Some(written));
                    loaded.numbered.push(name);
                }
            }
            store.charge(0)?;
        }
        Ok(loaded)
    }

    fn definition(
        &mut self,
        store: &mut Store,
        tree: &mut Tree,
        node: NodeId,
    ) -> Result<Written, Error> {
        let invalid = |tree: &Tree, flaw| invalid_definition(&tree[tree[node].key.text], flaw);
        let mut written = Written::default();
        match tree[node].item {
            Item::Text(id) => written.id = Some(store.names.add(&tree[id])),
            Item::Map(_) => {}
            _ => return Err(invalid(tree, "it is neither a string nor an object")),
        }
        let mut rest = Buffer::default();
        let mut next = tree.sort(node, Order::Wire)?.first;
        while let Some(member) = next {
            next = tree[member].next;
            let key = tree[member].key.text;
            match (store.names.find(&tree[key]), tree[member].item) {
                (Some(Name::ID), Item::Text(id)) => written.id = Some(store.names.add(&tree[id])),
                (Some(Name::TYPE), Item::Text(iri)) => {
                    written.value_type = Some(store.names.add(&tree[iri]));
                }
                (Some(Name::ID), _) => return Err(invalid(tree, "its `@id` is no string")),
                (Some(Name::TYPE), _) => return Err(invalid(tree, "its `@type` is no string")),
                (Some(Name::CONTEXT), _) => {
                    let nodes: Vec<_> = tree.values(member).collect();
                    let sources = nodes.into_iter().map(|node| self.source(store, tree, node));
                    written.contexts = sources.collect::<Result<_, _>>()?;
                    store.keep::<Source>(written.contexts.len())?;
                }
                _ => {
                    write_string(&mut rest, TEXT, &tree[key]);
                    self.writer.write(tree, member, &mut rest)?;
                }
            }
        }
        written.rest = (rest.len() > 0).then(|| store.names.add(rest.as_slice()));
        Ok(written)
    }
}

/// The reference takes an array behind a URL for an object with the keys "0", "1" and so on.
fn key_by_index(tree: &mut Tree, node: NodeId) -> Result<(), Error> {
    if let Item::Array(elements) = tree[node].item {
        for (index, element) in
            Vec::from_iter(tree.siblings(elements.first)).into_iter().enumerate()
        {
            tree[element].key.text = tree.store(index.to_string().as_bytes())?;
        }
        tree[node].item = Item::Map(elements);
    }
    Ok(())
}
