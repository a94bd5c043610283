//! Holds the engine to an evaluator that tries every assignment, and shares no code with it.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

const DOMAIN: u8 = 4;
/// The first three belong to the rule, and the last to a negation or an aggregate.
const VARIABLES: [&str; 4] = ["?A", "?B", "?C", "?L"];
const LOCAL: usize = 3;
/// Predicate `n` has the level `n / 3`. Of each level one is a class, one a property and one named.
const PREDICATES: u8 = 9;

#[derive(Clone, Copy, Debug)]
enum Term {
    Variable(usize),
    Constant(u8),
}

#[derive(Clone, Copy, Debug)]
struct Atom(u8, [Term; 2]);

#[derive(Clone, Debug)]
enum Literal {
    Holds(Atom),
    Not(Vec<Atom>),
    Less(Term, Term),
    /// The variable is the next after the term, in a circle.
    Next(usize, Term),
    /// The term is the sum of `?L` over the atom, in that circle.
    Sum(Term, Atom),
}

#[derive(Clone, Debug)]
struct Rule(Vec<Atom>, Vec<Literal>);

type Fact = (u8, u8, u8);

impl Term {
    fn text(self) -> String {
        match self {
            Self::Variable(slot) => VARIABLES[slot].into(),
            Self::Constant(value) => value.to_string(),
        }
    }

    fn value(self, values: [u8; 4]) -> u8 {
        match self {
            Self::Variable(slot) => values[slot],
            Self::Constant(value) => value,
        }
    }
}

impl Atom {
    fn text(self) -> String {
        let (number, [a, b]) = (self.0, self.1.map(Term::text));
        match number % 3 {
            0 => format!("{a} : c{number}"),
            1 => format!("{a}[v{number}: {b}]"),
            _ => format!("p{number}({a}, {b})"),
        }
    }

    fn fact(self, values: [u8; 4]) -> Fact {
        let [a, b] = self.1.map(|term| term.value(values));
        (self.0, a, if self.0.is_multiple_of(3) { 0 } else { b })
    }
}

fn atoms(atoms: &[Atom]) -> String {
    Vec::from_iter(atoms.iter().map(|atom| atom.text())).join(", ")
}

impl Literal {
    fn text(&self, number: usize) -> String {
        match self {
            Self::Holds(atom) => atom.text(),
            Self::Not(all) => format!("not ({})", atoms(all)),
            Self::Less(a, b) => format!("{} < {}", a.text(), b.text()),
            Self::Next(slot, term) => {
                format!("{} := ({} + 1) % {DOMAIN}", VARIABLES[*slot], term.text())
            }
            Self::Sum(term, atom) => format!(
                "{} = ?S{number} % {DOMAIN}, ?S{number} := sum{{ ?L | d(?L), {} }}",
                term.text(),
                atom.text()
            ),
        }
    }

    fn holds(&self, values: [u8; 4], facts: &BTreeSet<Fact>) -> bool {
        let has = |atom: &Atom, local: u8| {
            facts.contains(&atom.fact([values[0], values[1], values[2], local]))
        };
        match self {
            Self::Holds(atom) => has(atom, 0),
            Self::Not(all) => !(0..DOMAIN).any(|local| all.iter().all(|atom| has(atom, local))),
            Self::Less(a, b) => a.value(values) < b.value(values),
            Self::Next(slot, term) => values[*slot] == (term.value(values) + 1) % DOMAIN,
            Self::Sum(term, atom) => {
                term.value(values)
                    == (0..DOMAIN).filter(|&local| has(atom, local)).sum::<u8>() % DOMAIN
            }
        }
    }
}

fn term(variables: usize) -> impl Strategy<Value = Term> + Clone {
    prop_oneof![5 => (0..variables).prop_map(Term::Variable), 1 => (0..DOMAIN).prop_map(Term::Constant)]
}

fn atom(predicates: std::ops::Range<u8>, variables: usize) -> impl Strategy<Value = Atom> + Clone {
    (predicates, [term(variables), term(variables)])
        .prop_map(|(predicate, terms)| Atom(predicate, terms))
}

fn rule(level: u8) -> impl Strategy<Value = Rule> {
    let (own, lower) = (3 * level..3 * level + 3, atom(0..3 * level.max(1), LOCAL + 1));
    let literal = prop_oneof![
        6 => atom(0..own.end, LOCAL).prop_map(Literal::Holds),
        1 => (term(LOCAL), term(LOCAL)).prop_map(|(a, b)| Literal::Less(a, b)),
        1 => (0..LOCAL, term(LOCAL)).prop_map(|(slot, term)| Literal::Next(slot, term)),
        2 => vec(lower.clone(), 1..3).prop_map(Literal::Not),
        1 => (term(LOCAL), lower).prop_map(|(term, atom)| Literal::Sum(term, atom)),
    ];
    (vec(atom(own, LOCAL), 1..3), vec(literal, 1..4)).prop_map(move |(head, mut body)| {
        body.retain(|literal| level > 0 || !matches!(literal, Literal::Not(_) | Literal::Sum(..)));
        Rule(head, body)
    })
}

fn evaluate(mut facts: BTreeSet<Fact>, levels: &[Vec<Rule>]) -> BTreeSet<Fact> {
    for rules in levels {
        let mut before = usize::MAX;
        while std::mem::replace(&mut before, facts.len()) != facts.len() {
            for (Rule(head, body), number) in
                rules.iter().flat_map(|rule| (0..DOMAIN.pow(3)).map(move |number| (rule, number)))
            {
                let values =
                    [number % DOMAIN, number / DOMAIN % DOMAIN, number / DOMAIN / DOMAIN, 0];
                if body.iter().all(|literal| literal.holds(values, &facts)) {
                    facts.extend(head.iter().map(|atom| atom.fact(values)));
                }
            }
        }
    }
    facts
}

fn program(given: &[Atom], levels: &[Vec<Rule>]) -> String {
    let mut text = String::from_iter(
        (0..DOMAIN)
            .map(|value| format!("d({value}).\n"))
            .chain(given.iter().map(|atom| atom.text() + " .\n")),
    );
    for Rule(head, body) in levels.iter().rev().flatten() {
        let body = String::from_iter(
            body.iter().enumerate().map(|(number, literal)| literal.text(number) + ", "),
        );
        text += &format!("{} :- {body}d(?A), d(?B), d(?C).\n", atoms(head));
    }
    text += "?- ?A:?N. ?- ?A[?N: ?B].";
    text + &String::from_iter(
        (2..PREDICATES).step_by(3).map(|number| format!(" ?- ?N = p{number}, p{number}(?A, ?B).")),
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_engine_equals_a_naive_evaluator(
        given in vec((0..PREDICATES, [0..DOMAIN, 0..DOMAIN]).prop_map(|(predicate, values)| Atom(predicate, values.map(Term::Constant))), 0..20),
        levels in [0, 1, 2].map(|level| vec(rule(level), 0..4)),
    ) {
        let text = program(&given, &levels);
        let (program, mut model) = run(&[], &[], &text, options()).unwrap();
        let mut found = BTreeSet::new();
        for row in program.queries().iter().flat_map(|query| model.answer(query).unwrap().rows) {
            let name = row.iter().find_map(|value| value.as_str()).unwrap();
            let mut numbers = row.iter().filter_map(|value| value.as_number()).map(|number| number.to_f64() as u8);
            found.insert((name[1..].parse().unwrap(), numbers.next().unwrap(), numbers.next().unwrap_or(0)));
        }
        prop_assert_eq!(found, evaluate(given.iter().map(|atom| atom.fact([0; 4])).collect(), &levels), "{}", text);
    }
}
