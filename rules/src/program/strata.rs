//! Orders rules so that whatever is negated or aggregated is complete before it is used.

use std::collections::VecDeque;
use std::fmt;

use foldhash::HashMap;
use ldpack_codecs::Error;
use ldpack_linked_data::Str;

use crate::Value;
use crate::syntax::{Atom, Clause, Condition, Literal, Predicate, Term, error_at};

/// A set of facts. With no class or property, it is all of that sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    Members(Option<Value>),
    Values(Option<Value>),
    Subclasses,
    Named(Str, usize),
}

impl Node {
    fn of(atom: &Atom) -> Self {
        let selector = if let Some(Term::Constant(value)) = atom.terms.first() {
            Some(value.clone())
        } else {
            None
        };
        match &atom.predicate {
            Predicate::Member => Self::Members(selector),
            Predicate::Value => Self::Values(selector),
            Predicate::Subclass => Self::Subclasses,
            Predicate::Named(name) => Self::Named(name.clone(), atom.terms.len()),
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Members(Some(class)) => write!(f, "the class {class}"),
            Self::Members(None) => f.write_str("any class"),
            Self::Values(Some(property)) => write!(f, "the property {property}"),
            Self::Values(None) => f.write_str("any property"),
            Self::Subclasses => f.write_str("the hierarchy"),
            Self::Named(name, _) => write!(f, "the predicate {name}"),
        }
    }
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    numbers: HashMap<Node, usize>,
    /// What each node depends on.
    edges: Vec<Vec<usize>>,
}

/// A dependency through a negation or an aggregate.
struct Barrier<'a> {
    from: usize,
    to: usize,
    rule: &'a Clause,
    literal: &'a Literal,
}

pub(super) fn order(rules: &[Clause]) -> Result<Vec<Vec<usize>>, Error> {
    let (mut graph, mut barriers) = (Graph::default(), Vec::new());
    for rule in rules {
        for head in rule.head.iter().map(Node::of) {
            let from = graph.add_head(head);
            for literal in &rule.body {
                literal.for_each_atom(&mut |atom| {
                    let to = graph.number(Node::of(atom));
                    graph.edges[from].push(to);
                    if !matches!(literal.condition, Condition::Atom(_)) {
                        barriers.push(Barrier { from, to, rule, literal });
                    }
                });
            }
        }
    }
    let components = graph.components();
    if let Some(barrier) =
        barriers.iter().find(|barrier| components[barrier.from] == components[barrier.to])
    {
        return Err(graph.cycle(barrier));
    }
    let mut strata = vec![Vec::new(); components.len()];
    for (number, rule) in rules.iter().enumerate() {
        // Each head follows the whole body, so the earliest will do for all.
        let earliest =
            rule.head.iter().map(|atom| components[graph.numbers[&Node::of(atom)]]).min();
        strata[earliest.unwrap_or_default()].push(number);
    }
    strata.retain(|stratum| !stratum.is_empty());
    Ok(strata)
}

impl Graph {
    fn number(&mut self, node: Node) -> usize {
        *self.numbers.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.edges.push(Vec::new());
            self.nodes.len() - 1
        })
    }

    fn add_head(&mut self, head: Node) -> usize {
        let sort = match head {
            Node::Members(_) => Some(self.number(Node::Members(None))),
            Node::Values(_) => Some(self.number(Node::Values(None))),
            _ => None,
        };
        let number = self.number(head);
        sort.into_iter().for_each(|sort| self.edges[sort].push(number));
        number
    }

    /// Numbers the strongly connected components, each after those that it depends on (Kosaraju).
    fn components(&self) -> Vec<usize> {
        let mut dependents = vec![Vec::new(); self.nodes.len()];
        for (from, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|&to| dependents[to].push(from));
        }
        let (mut is_seen, mut finished) = (vec![false; self.nodes.len()], Vec::new());
        (0..self.nodes.len())
            .for_each(|start| finished.extend(post_order(start, &dependents, &mut is_seen)));
        let (mut components, mut is_seen) =
            (vec![0; self.nodes.len()], vec![false; self.nodes.len()]);
        for (number, &start) in finished.iter().rev().enumerate() {
            post_order(start, &self.edges, &mut is_seen)
                .into_iter()
                .for_each(|node| components[node] = number);
        }
        components
    }

    fn cycle(&self, &Barrier { from, to, rule, literal }: &Barrier<'_>) -> Error {
        let (mut reached_by, mut pending) =
            (HashMap::from_iter([(to, None)]), VecDeque::from([to]));
        while let Some(node) = pending.pop_front() {
            for &next in &self.edges[node] {
                reached_by.entry(next).or_insert_with(|| {
                    pending.push_back(next);
                    Some(node)
                });
            }
        }
        let mut path = Vec::from_iter(
            std::iter::successors(Some(from), |node| *reached_by.get(node)?)
                .map(|node| self.nodes[node].to_string()),
        );
        path.reverse();
        let through = if matches!(literal.condition, Condition::Not(_)) {
            "negation"
        } else {
            "an aggregate"
        };
        let cause = format!(
            "there is a cycle through {through}: {} depends here on {}",
            self.nodes[from],
            path.join(", which depends on ")
        );
        error_at(&rule.source, literal.span.start, cause)
    }
}

/// The nodes that `start` reaches and that have not been seen, each after those that it reaches.
fn post_order(start: usize, edges: &[Vec<usize>], is_seen: &mut [bool]) -> Vec<usize> {
    let (mut finished, mut open) = (Vec::new(), Vec::new());
    let mut next = Some(start);
    loop {
        if let Some(node) = next.filter(|&node| !std::mem::replace(&mut is_seen[node], true)) {
            open.push((node, edges[node].iter()));
        }
        let Some((node, rest)) = open.last_mut() else { return finished };
        next = rest.next().copied();
        if next.is_none() {
            finished.push(*node);
            open.pop();
        }
    }
}
