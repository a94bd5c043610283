//! Decides where in a JSON-LD document each node of some statements stands.

use std::collections::VecDeque;

use super::{Dataset, Id, Statement, Term};

/// Deeper nodes start again at the top. At three levels of JSON for each, a processor's default
/// limit lets the document through.
const MAX_NESTING: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Undecided,
    Top,
    /// It stands as the object of this statement.
    Inside(Statement),
    /// It is the first cell of a list that does.
    ListInside(Statement),
    LaterCell,
}

#[derive(Debug)]
pub(super) struct Node<'a> {
    pub(super) statements: &'a [Statement],
    pub(super) place: Place,
}

impl<'a> Node<'a> {
    pub(super) fn subject(&self) -> Id {
        self.statements[0].subject
    }

    pub(super) fn graph(&self) -> Id {
        self.statements[0].graph
    }

    /// The statements of each predicate.
    pub(super) fn properties(&self) -> impl Iterator<Item = &'a [Statement]> + use<'a> {
        self.statements.chunk_by(|a, b| a.predicate == b.predicate)
    }
}

pub(crate) struct Outline<'a> {
    pub(super) dataset: &'a Dataset,
    /// Whether another document has a node too.
    is_repeated: &'a dyn Fn(Id) -> bool,
    pub(super) nodes: Vec<Node<'a>>,
    /// By graph, with the default one first.
    pub(super) tops: Vec<usize>,
}

impl<'a> Outline<'a> {
    /// `statements` are some of the data set's, in its order. Any `root` comes first.
    pub(crate) fn new(
        dataset: &'a Dataset,
        statements: &'a [Statement],
        root: Option<Id>,
        is_repeated: &'a dyn Fn(Id) -> bool,
    ) -> Self {
        let nodes = statements.chunk_by(|a, b| a.node() == b.node());
        let nodes = nodes.map(|statements| Node { statements, place: Place::Undecided }).collect();
        let mut outline = Self { dataset, is_repeated, nodes, tops: Vec::new() };

        let mut is_object = vec![false; outline.nodes.len()];
        statements
            .iter()
            .filter_map(|statement| outline.object_of(statement))
            .for_each(|index| is_object[index] = true);
        let mut order = Vec::from_iter(0..outline.nodes.len());
        order
            .sort_by_key(|&index| (Some(outline.nodes[index].subject()) != root, is_object[index]));
        for index in order {
            if outline.nodes[index].place == Place::Undecided {
                outline.start_tree(index);
            }
        }
        outline.tops.sort_by_key(|&index| outline.nodes[index].graph());
        outline
    }

    /// The node that describes the object of a statement, in the same graph.
    pub(super) fn object_of(&self, statement: &Statement) -> Option<usize> {
        let wanted = (statement.object, statement.graph);
        self.nodes.binary_search_by_key(&wanted, |node| node.statements[0].node()).ok()
    }

    /// Whether `@type` can hold these statements of one predicate.
    pub(super) fn are_types(&self, property: &[Statement]) -> bool {
        property.iter().all(|statement| {
            statement.predicate == Id::TYPE && self.dataset.terms.iri(statement.object).is_some()
        })
    }

    /// Whether a term is a blank node that needs no label: one place in this document has all of
    /// its `statements` and `references`.
    pub(super) fn is_anonymous(&self, id: Id, statements: usize, references: u8) -> bool {
        self.dataset.terms.get(id) == Term::Blank
            && self.dataset.references[id.index()] == references
            && self.dataset.about(id).len() == statements
            && !(self.is_repeated)(id)
    }

    /// Breadth first, so that each node stands as high as it can.
    fn start_tree(&mut self, top: usize) {
        self.tops.push(top);
        self.nodes[top].place = Place::Top;
        let mut pending = VecDeque::from([(top, 0)]);
        while let Some((parent, depth)) =
            pending.pop_front().filter(|&(_, depth)| depth < MAX_NESTING)
        {
            for property in self.nodes[parent].properties() {
                if !self.are_types(property) {
                    let placed = property.iter().flat_map(|statement| self.place_inside(statement));
                    pending.extend(placed.map(|index| (index, depth + 1)));
                }
            }
        }
    }

    /// Returns the nodes that now stand as the object of `statement`.
    fn place_inside(&mut self, statement: &Statement) -> Vec<usize> {
        let Some(index) = self.undecided_object(statement) else { return Vec::new() };
        let Some(cells) = self.list_at(statement) else {
            self.nodes[index].place = Place::Inside(*statement);
            return vec![index];
        };
        cells.iter().for_each(|&cell| self.nodes[cell].place = Place::LaterCell);
        self.nodes[index].place = Place::ListInside(*statement);
        cells
    }

    /// A list hides its end, so nothing can stand there.
    fn undecided_object(&self, statement: &Statement) -> Option<usize> {
        let is_undecided = |&index: &usize| self.nodes[index].place == Place::Undecided;
        self.object_of(statement).filter(|index| statement.object != Id::NIL && is_undecided(index))
    }

    /// The cells of a well-formed list. Each has one reference, so they form no cycle.
    fn list_at(&self, statement: &Statement) -> Option<Vec<usize>> {
        // Looking from each cell of a broken list would take quadratic time.
        if statement.predicate == Id::REST {
            return None;
        }
        let (mut cells, mut link) = (Vec::new(), statement);
        while link.object != Id::NIL {
            let cell =
                self.undecided_object(link).filter(|_| self.is_anonymous(link.object, 2, 1))?;
            let [
                Statement { predicate: Id::FIRST, .. },
                rest @ Statement { predicate: Id::REST, .. },
            ] = self.nodes[cell].statements
            else {
                return None;
            };
            cells.push(cell);
            link = rest;
        }
        Some(cells)
    }
}
