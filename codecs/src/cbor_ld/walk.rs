//! Visits a document in the order that gives its terms their ids.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::contexts::{Contexts, Name, Reach, Scope, Source};
use super::fault;
use super::tables::{Table, TypeTables};
use super::tree::{Item, NodeId, Order, Span, Tree, compare_utf16};
use crate::{Error, Limits};

/// All that the codecs of keys and values work with.
pub(super) struct Work<'a> {
    pub(super) tree: &'a mut Tree,
    pub(super) contexts: &'a mut Contexts,
    pub(super) tables: &'a TypeTables,
    /// The table `url` shares the integers with the term ids.
    pub(super) is_singleton: bool,
    pub(super) limits: &'a Limits,
}

impl<'a> Work<'a> {
    #[inline]
    pub(super) fn table(&self, kind: Name) -> Option<&'a Table> {
        self.tables.table(self.contexts.text(kind))
    }
}

/// What a key says about its values.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub(super) kind: Name,
    /// For the types of an object, which a receiver reads early: the ids below this exist then.
    pub(super) ids_for_types: Option<u32>,
}

/// What compressing and expanding do differently.
pub(super) trait Direction {
    /// The member `@context` of an object.
    fn find_context(tree: &Tree, first: Option<NodeId>) -> Result<Option<NodeId>, Error>;

    /// Converts one context, and says which it is.
    fn context(work: &mut Work<'_>, node: NodeId) -> Result<Source, Error>;

    /// Completes the key of a member, if it is a term with an id by now.
    fn key(work: &mut Work<'_>, member: NodeId) -> Result<(), Error>;

    /// Makes one of an object's types text, unless it is an id that has no term yet.
    fn spell_type(work: &mut Work<'_>, node: NodeId) -> Result<(), Error>;

    /// Converts a value other than an object. An array that stays is visited in turn.
    fn value(work: &mut Work<'_>, node: NodeId, slot: Slot) -> Result<(), Error>;
}

#[derive(Clone, Copy, Debug)]
enum Within {
    /// With what held before its types were applied.
    Object {
        untyped: Scope,
        known_ids: u32,
    },
    Array(Slot),
}

#[derive(Clone, Copy, Debug)]
struct Frame {
    within: Within,
    scope: Scope,
    /// The child that is being visited.
    current: Option<NodeId>,
    next: Option<NodeId>,
    visited: u32,
}

#[derive(Debug, Default)]
pub(super) struct Walk {
    frames: Vec<Frame>,
    values: Vec<NodeId>,
    /// The types still to apply, the first of them last.
    types: Vec<Span>,
    /// Types that only an earlier type's context, or a later value's, gives an id; lowest last.
    unknown_types: Vec<(u64, NodeId)>,
}

impl Walk {
    pub(super) fn run<D: Direction>(
        &mut self,
        work: &mut Work<'_>,
        root: NodeId,
    ) -> Result<(), Error> {
        self.frames.clear();
        work.contexts.start_message();
        if !work.tree.values(root).all(|node| matches!(work.tree[node].item, Item::Map(_))) {
            let cause = "compressed CBOR-LD holds an object, or an array of objects";
            return Err(Error::unsupported(cause, "use --registry-entry 0, or another format"));
        }
        self.visit_all::<D>(work, root).map_err(|error| match self.pointer(work.tree) {
            pointer if pointer.is_empty() => error,
            pointer => error.within(&format!("at {}", fault::excerpt(pointer.as_bytes()))),
        })
    }

    /// After an error, the node that it arose in, unless that is the root.
    pub(super) fn current(&self) -> Option<NodeId> {
        self.frames.last()?.current
    }

    fn pointer(&self, tree: &Tree) -> String {
        let steps = self.frames.iter().filter_map(|frame| match frame.within {
            Within::Array(_) => Some(format!("/{}", frame.visited.checked_sub(1)?)),
            Within::Object { .. } => {
                let key = fault::excerpt(&tree[tree[frame.current?].key.text]);
                Some(format!("/{}", key.replace('~', "~0").replace('/', "~1")))
            }
        });
        steps.collect()
    }

    fn visit_all<D: Direction>(&mut self, work: &mut Work<'_>, root: NodeId) -> Result<(), Error> {
        let plain = Slot { kind: Name::NONE, ids_for_types: None };
        self.value::<D>(work, root, Scope::default(), plain)?;
        while let Some(frame) = self.frames.last_mut() {
            frame.current = frame.next;
            let Some(node) = frame.current else {
                self.frames.pop();
                continue;
            };
            frame.next = work.tree[node].next;
            frame.visited += 1;
            let (key, mut scope) = (work.tree[node].key, frame.scope);
            let slot = match (frame.within, key.term) {
                (Within::Array(slot), _) => slot,
                _ if key.is_context() => continue,
                (_, None) => {
                    scope = scope.revert();
                    plain
                }
                (Within::Object { untyped, known_ids }, Some(term)) => {
                    let definition = work.contexts.definition(scope, term);
                    let kind = match (term, definition) {
                        (Name::ID | Name::TYPE, _) => Name::URL,
                        (_, definition) => definition.map_or(Name::NONE, |it| it.kind()),
                    };
                    let has_contexts = definition.is_some_and(|it| it.has_contexts());
                    let may_be_type = kind == Name::URL || untyped != scope;
                    let is_type = may_be_type && is_type(work.contexts, untyped, term);
                    scope = match has_contexts {
                        true => work.contexts.apply_scoped(
                            scope.revert(),
                            (scope, term),
                            Reach::Property,
                        )?,
                        false => scope.revert(),
                    };
                    Slot { kind, ids_for_types: is_type.then_some(known_ids) }
                }
            };
            match work.tree[node].item {
                Item::Array(values) if key.is_plural() => {
                    self.open(Within::Array(slot), scope, values.first)
                }
                _ => self.value::<D>(work, node, scope, slot)?,
            }
        }
        Ok(())
    }

    #[inline]
    fn value<D: Direction>(
        &mut self,
        work: &mut Work<'_>,
        node: NodeId,
        scope: Scope,
        slot: Slot,
    ) -> Result<(), Error> {
        match work.tree[node].item {
            Item::Map(members) => self.object::<D>(work, node, members.first, scope),
            Item::Array(_) => {
                D::value(work, node, slot)?;
                if let Item::Array(elements) = work.tree[node].item {
                    self.open(Within::Array(slot), scope, elements.first);
                }
                Ok(())
            }
            _ => D::value(work, node, slot),
        }
    }

    #[inline]
    fn open(&mut self, within: Within, scope: Scope, next: Option<NodeId>) {
        self.frames.push(Frame { within, scope, current: None, next, visited: 0 });
    }

    fn object<D: Direction>(
        &mut self,
        work: &mut Work<'_>,
        object: NodeId,
        first: Option<NodeId>,
        outer: Scope,
    ) -> Result<(), Error> {
        let mut scope = outer.next_step();
        if let Some(member) = D::find_context(work.tree, first)? {
            self.values.clear();
            self.values.extend(work.tree.values(member));
            for &node in &self.values {
                let source = D::context(work, node)?;
                scope = work.contexts.apply(scope, source, Reach::Own)?;
            }
        }
        let (untyped, known_ids) = (scope.next_step(), work.contexts.ids().next());
        complete_keys::<D>(work, first)?;
        let scope = self.apply_types::<D>(work, first, untyped)?;
        if work.contexts.ids().next() != known_ids {
            complete_keys::<D>(work, first)?;
        }
        let mut keys = work.tree.siblings(first).map(|member| work.tree[member].key);
        if let Some(code) = keys.find_map(|key| key.code.filter(|_| key.term.is_none())) {
            return Err(fault::unknown_id(code));
        }
        drop(keys);
        let members = work.tree.sort(object, Order::Walk)?;
        self.open(Within::Object { untyped, known_ids }, scope, members.first);
        Ok(())
    }

    fn apply_types<D: Direction>(
        &mut self,
        work: &mut Work<'_>,
        first: Option<NodeId>,
        mut scope: Scope,
    ) -> Result<Scope, Error> {
        self.values.clear();
        for member in work.tree.siblings(first) {
            match work.tree[member].key {
                key if !key.term.is_some_and(|term| is_type(work.contexts, scope, term)) => {}
                key if key.is_plural() => self.values.extend(work.tree.values(member)),
                _ => self.values.push(member),
            }
        }
        self.types.clear();
        self.unknown_types.clear();
        for &node in &self.values {
            D::spell_type(work, node)?;
            match work.tree[node].item {
                Item::Text(text) => self.types.push(text),
                Item::Unsigned(id) => self.unknown_types.push((id, node)),
                _ => {}
            }
        }
        self.unknown_types.sort_unstable_by(|a, b| b.cmp(a));
        self.sort_types(work.tree);
        while let Some(text) = self.types.pop() {
            if let Some((term, _)) = work.contexts.find_term(&work.tree[text]) {
                scope = work.contexts.apply_scoped(scope, (scope, term), Reach::Type)?;
                self.admit_types::<D>(work, text)?;
            }
        }
        Ok(scope)
    }

    /// Takes up the types that have got their ids, as far as their turn is still to come.
    fn admit_types<D: Direction>(
        &mut self,
        work: &mut Work<'_>,
        applied: Span,
    ) -> Result<(), Error> {
        let (next_id, before) = (u64::from(work.contexts.ids().next()), self.types.len());
        while let Some((_, node)) = self.unknown_types.pop_if(|(id, _)| *id < next_id) {
            D::spell_type(work, node)?;
            if let Item::Text(text) = work.tree[node].item
                && compare_utf16(&work.tree[text], &work.tree[applied]).is_gt()
            {
                self.types.push(text);
            }
        }
        if self.types.len() > before {
            work.contexts.charge(self.types.iter().map(|text| text.len() + 16).sum())?;
            self.sort_types(work.tree);
        }
        Ok(())
    }

    fn sort_types(&mut self, tree: &Tree) {
        self.types.sort_unstable_by(|&a, &b| compare_utf16(&tree[b], &tree[a]));
        self.types.dedup_by(|a, b| tree[*a] == tree[*b]);
    }
}

#[inline]
fn is_type(contexts: &Contexts, scope: Scope, term: Name) -> bool {
    term == Name::TYPE || contexts.definition(scope, term).is_some_and(|it| it.is_type_alias())
}

#[inline]
fn complete_keys<D: Direction>(work: &mut Work<'_>, mut next: Option<NodeId>) -> Result<(), Error> {
    while let Some(member) = next {
        if work.tree[member].key.term.is_none() {
            D::key(work, member)?;
        }
        next = work.tree[member].next;
    }
    Ok(())
}
