//! Finds the roots of a data set, and the statements that each one reaches.

use ldpack_codecs::Error;

use super::Roots;
use crate::Dataset;
use crate::dataset::{Id, Statement};

/// Pieces may always hold this many triples in all, however few the data set has.
const FREE_TRIPLES: u64 = 1 << 20;

pub(super) struct Reach<'a> {
    pub(super) dataset: &'a Dataset,
    is_root: Vec<bool>,
    /// For each term, how many roots reach it.
    visits: Vec<u8>,
}

impl<'a> Reach<'a> {
    /// Walks from each root once, since a piece must know which of its blank nodes others have.
    pub(super) fn survey(
        dataset: &'a Dataset,
        roots: &Roots,
        max_growth: u64,
    ) -> Result<Self, Error> {
        let mut reach = Self { dataset, is_root: select(dataset, roots), visits: Vec::new() };
        let (mut visits, mut walker) = (vec![0_u8; dataset.terms.len()], Walker::new(dataset));
        let most = (dataset.len() as u64).saturating_mul(max_growth).max(FREE_TRIPLES);
        let mut triples = 0;
        for root in reach.roots() {
            walker.walk(
                root,
                root,
                |id| reach.is_root[id.index()],
                |id| {
                    visits[id.index()] = visits[id.index()].saturating_add(1);
                    triples += dataset.about(id).len() as u64;
                },
            );
            if triples > most {
                let cause = format_args!(
                    "the pieces share so much that they hold over {max_growth} times the triples; use --by-subject"
                );
                return Err(crate::Error::limit(cause, "growth").into());
            }
        }
        reach.visits = visits;
        Ok(reach)
    }

    pub(super) fn is_repeated(&self, id: Id) -> bool {
        self.visits[id.index()] > 1
    }

    /// Gives `take` each root with its statements, and then the statements that are left.
    pub(super) fn for_each_run(
        &self,
        mut take: impl FnMut(Option<Id>, &[Statement]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut walker, mut run) = (Walker::new(self.dataset), Vec::new());
        for root in self.roots() {
            walker.walk(
                root,
                root,
                |id| self.is_root[id.index()],
                |id| run.extend(self.dataset.about(id)),
            );
            take(Some(root), &run)?;
            run.clear();
        }
        let is_reached = |id: Id| self.visits[id.index()] > 0;
        for start in self.dataset.subjects().filter(|&id| !is_reached(id)) {
            walker
                .walk(start, Walker::LEFTOVER, is_reached, |id| run.extend(self.dataset.about(id)));
        }
        take(None, &run)
    }

    fn roots(&self) -> impl Iterator<Item = Id> {
        self.dataset.ids().filter(|id| self.is_root[id.index()])
    }
}

/// For each term, whether it is a root.
fn select(dataset: &Dataset, roots: &Roots) -> Vec<bool> {
    let mut is_root = vec![false; dataset.terms.len()];
    match roots {
        Roots::OfType(iri) => {
            let wanted = (Id::TYPE, dataset.terms.find_iri(iri));
            let typing =
                dataset.statements.iter().filter(|it| (it.predicate, Some(it.object)) == wanted);
            typing.for_each(|statement| is_root[statement.subject.index()] = true);
        }
        Roots::Unreferenced => {
            dataset.subjects().for_each(|id| is_root[id.index()] = true);
            let pointing = dataset.statements.iter().filter(|it| it.object != it.subject);
            pointing.for_each(|statement| is_root[statement.object.index()] = false);
        }
        Roots::Named => {
            dataset.subjects().for_each(|id| is_root[id.index()] = dataset.terms.iri(id).is_some())
        }
    }
    is_root
}

struct Walker<'a> {
    dataset: &'a Dataset,
    /// For each term, the latest walk that has met it.
    marks: Vec<Option<Id>>,
    pending: Vec<Id>,
}

impl<'a> Walker<'a> {
    /// The mark of all walks among what no root reaches. It is no root's.
    const LEFTOVER: Id = Id::DEFAULT_GRAPH;

    fn new(dataset: &'a Dataset) -> Self {
        Self { dataset, marks: vec![None; dataset.terms.len()], pending: Vec::new() }
    }

    /// Depth first, so that a part of the walk tends to be connected.
    fn walk(
        &mut self,
        start: Id,
        mark: Id,
        stops_at: impl Fn(Id) -> bool,
        mut visit: impl FnMut(Id),
    ) {
        self.pending.push(start);
        while let Some(id) = self.pending.pop() {
            if self.marks[id.index()].replace(mark) != Some(mark) {
                visit(id);
                let objects = self.dataset.about(id).iter().rev().map(|statement| statement.object);
                self.pending.extend(objects.filter(|&object| !stops_at(object)));
            }
        }
    }
}
