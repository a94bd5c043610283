//! Writes a query as SPARQL.

use std::fmt::Write;

use super::{Goal, Query, Slot};

pub(super) fn write(query: &Query) -> String {
    let names: String = query.variables().map(|name| format!(" ?{name}")).collect();
    let text = if names.is_empty() {
        "ASK {\n".into()
    } else {
        format!("SELECT DISTINCT{names} WHERE {{\n")
    };
    let underscores =
        query.variables().map(|name| name.len() - name.trim_start_matches('_').len()).max();
    let mut writer = Writer {
        slots: &query.slots,
        prefix: "_".repeat(underscores.unwrap_or(0) + 1),
        fresh: query.slots.len(),
        text,
    };
    writer.goals(&query.goals, 1);
    writer.text + "}\n"
}

struct Writer<'a> {
    slots: &'a [Slot],
    /// Of the variables that the frame does not name. None that it names starts so.
    prefix: String,
    fresh: usize,
    text: String,
}

impl Writer<'_> {
    fn goals(&mut self, goals: &[Goal], depth: usize) {
        let indent = "  ".repeat(depth);
        for goal in goals {
            let line = match *goal {
                Goal::Triple(slots) => slots.map(|slot| self.slot(slot)).join(" ") + " .",
                Goal::Absent([subject, predicate]) => format!(
                    "FILTER NOT EXISTS {{ {} {} {} }}",
                    self.slot(subject),
                    self.slot(predicate),
                    self.fresh()
                ),
                Goal::Described(subject) => {
                    format!("{} {} {} .", self.slot(subject), self.fresh(), self.fresh())
                }
                Goal::Either(ref lists) => {
                    for (number, list) in lists.iter().enumerate() {
                        _ = writeln!(
                            self.text,
                            "{indent}{}{{",
                            if number == 0 { "" } else { "} UNION " }
                        );
                        self.goals(list, depth + 1);
                    }
                    "}".into()
                }
            };
            _ = writeln!(self.text, "{indent}{line}");
        }
    }

    fn slot(&self, slot: usize) -> String {
        match &self.slots[slot] {
            Slot::Variable(name) => format!("?{name}"),
            Slot::Hidden | Slot::Wildcard => format!("?{}{slot}", self.prefix),
            Slot::Constant(term) => term.to_string(),
        }
    }

    fn fresh(&mut self) -> String {
        self.fresh += 1;
        format!("?{}{}", self.prefix, self.fresh)
    }
}
