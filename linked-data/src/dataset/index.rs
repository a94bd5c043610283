//! The triples of the default graph, sorted so that any pattern with a predicate is one range.

use super::{Id, Statement};

#[derive(Debug)]
pub(crate) struct Index {
    /// Subject, predicate, object.
    by_subject: Vec<[Id; 3]>,
    /// Predicate, object, subject.
    by_predicate: Vec<[Id; 3]>,
    pub(crate) subjects: Vec<Id>,
}

impl Index {
    /// `statements` are in the order of their subjects.
    pub(super) fn of(statements: &[Statement]) -> Self {
        let triples = || statements.iter().filter(|statement| statement.graph == Id::DEFAULT_GRAPH);
        let mut by_subject =
            Vec::from_iter(triples().map(|it| [it.subject, it.predicate, it.object]));
        let mut by_predicate =
            Vec::from_iter(triples().map(|it| [it.predicate, it.object, it.subject]));
        by_subject.sort_unstable();
        by_predicate.sort_unstable();
        let mut subjects = Vec::from_iter(triples().map(|statement| statement.subject));
        subjects.dedup();
        Self { by_subject, by_predicate, subjects }
    }

    /// The subject and the object of each triple that fits.
    pub(crate) fn find(
        &self,
        subject: Option<Id>,
        predicate: Id,
        object: Option<Id>,
    ) -> impl ExactSizeIterator<Item = (Id, Id)> + use<'_> {
        let found = match (subject, object) {
            (Some(subject), Some(object)) => {
                starting_with(&self.by_subject, &[subject, predicate, object])
            }
            (Some(subject), None) => starting_with(&self.by_subject, &[subject, predicate]),
            (None, Some(object)) => starting_with(&self.by_predicate, &[predicate, object]),
            (None, None) => starting_with(&self.by_predicate, &[predicate]),
        };
        found.iter().map(
            move |&[first, second, third]| {
                if subject.is_some() { (first, third) } else { (third, second) }
            },
        )
    }
}

fn starting_with<'a>(sorted: &'a [[Id; 3]], start: &[Id]) -> &'a [[Id; 3]] {
    let rest = &sorted[sorted.partition_point(|triple| triple[..start.len()] < *start)..];
    &rest[..rest.partition_point(|triple| triple.starts_with(start))]
}
