//! Shows why a solution holds, as an indented tree.

use foldhash::HashSet;

use crate::engine::{Engine, Id, Key};
use crate::program::Checked;
use crate::syntax::{Atom, Clause, Condition, Literal, Predicate, Term};

/// A derivation can be a million steps deep.
const MAX_LINES: usize = 200;

pub(super) fn explain(
    query: &Clause,
    frame: &[Id],
    engine: &Engine,
    program: &Checked,
) -> Vec<String> {
    let mut explainer = Explainer { engine, program, lines: Vec::new(), shown: HashSet::default() };
    explainer.body(query, frame, 0);
    if explainer.lines.len() > MAX_LINES {
        explainer.lines.truncate(MAX_LINES);
        explainer.lines.push("...".into());
    }
    explainer.lines
}

struct Explainer<'a> {
    engine: &'a Engine,
    program: &'a Checked,
    lines: Vec<String>,
    shown: HashSet<(usize, u32)>,
}

impl Explainer<'_> {
    fn body(&mut self, clause: &Clause, frame: &[Id], depth: usize) {
        for literal in &clause.body {
            match &literal.condition {
                _ if self.lines.len() > MAX_LINES => return,
                Condition::Atom(atom) => _ = self.fact(atom, frame, depth),
                _ => self.test(literal, clause, frame, depth),
            }
        }
    }

    fn fact(&mut self, atom: &Atom, frame: &[Id], depth: usize) -> Option<()> {
        let Self { engine, program, .. } = *self;
        let id = |term: &Term| match term {
            Term::Variable(slot) => Some(frame[*slot]),
            Term::Constant(value) => engine.store.find(value),
        };
        let ids: Vec<Id> = atom.terms.iter().map(id).collect::<Option<_>>()?;
        let texts = Vec::from_iter(ids.iter().map(|&id| engine.store.value(id).to_string()));
        let fact = match (&atom.predicate, &texts[..]) {
            (Predicate::Member, [class, object]) => format!("{object}:{class}"),
            (Predicate::Value, [property, object, value]) => {
                format!("{object}[{property}: {value}]")
            }
            (Predicate::Named(name), texts) => format!("{name}({})", texts.join(", ")),
            (_, texts) => texts.join("::"),
        };
        let (key, row) = Key::of(&atom.predicate, &ids);
        let relation = engine.store.find_relation(&key)?;
        let place = (relation, engine.store.relations[relation].find(row.iter().copied())?);
        match engine.derivations.get(&place) {
            None => self.line(depth, format!("{fact} is given")),
            Some(_) if !self.shown.insert(place) => {
                self.line(depth, format!("{fact} is shown above"))
            }
            Some(&(number, ref frame)) => {
                let rule = &program.rules[number];
                let origin = if number < program.own_rules {
                    format!("line {}", rule.line)
                } else {
                    "the classes".into()
                };
                self.line(depth, format!("{fact} by {origin}: {}", rule.text(&rule.span)));
                self.body(rule, frame, depth + 1);
            }
        }
        Some(())
    }

    fn test(&mut self, literal: &Literal, clause: &Clause, frame: &[Id], depth: usize) {
        let mut slots = literal.condition.slots();
        if let Condition::Not(nested) | Condition::Aggregate { over: nested, .. } =
            &literal.condition
        {
            slots.extend(&nested.needs);
        }
        slots.sort_unstable();
        slots.dedup();
        let binding = |slot: usize| {
            Some(format!(
                ", {} = {}",
                clause.variables[slot].name.as_ref()?,
                self.engine.store.value(frame[slot])
            ))
        };
        let bindings =
            String::from_iter(slots.into_iter().filter_map(binding)).replacen(',', " with", 1);
        self.line(depth, format!("{} holds{bindings}", clause.text(&literal.span)));
    }

    fn line(&mut self, depth: usize, text: String) {
        self.lines.push("  ".repeat(depth) + &text);
    }
}
