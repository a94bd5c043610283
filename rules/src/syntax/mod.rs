//! The text of rules, and what it is parsed into.

mod expressions;
mod lexer;
mod parser;
mod tree;

use ldpack_codecs::{Error, ErrorKind};

pub(crate) use parser::{parse_program, parse_query};
pub(crate) use tree::{
    Aggregate, Atom, Clause, Comparison, Condition, Expr, Literal, Nested, Predicate, Slot, Term,
};

/// How much of a long line is shown on each side of the place.
const MARGIN: usize = 80;

#[cold]
pub(crate) fn error_at(source: &str, offset: usize, cause: impl Into<String>) -> Error {
    let (line, column) = line_and_column(source, offset);
    Error::new(ErrorKind::Malformed, cause.into()).with_remedy("").at_line(
        offset as u64,
        line,
        column,
    )
}

fn line_and_column(source: &str, offset: usize) -> (u64, u64) {
    let before = &source[..offset];
    (
        before.split('\n').count() as u64,
        before.chars().rev().take_while(|&character| character != '\n').count() as u64 + 1,
    )
}

/// The line of `source` at which a [`Program`](crate::Program) or a [`Query`](crate::Query) has
/// failed to parse, and a line with a mark under the place.
///
/// ```
/// use ldpack_rules::{Classes, Program, mark_place};
///
/// let source = "p(?X) :- q(?X) r.";
/// let error = Program::parse(source, &Classes::default()).unwrap_err();
/// assert_eq!(mark_place(source, &error).unwrap(), [source, "               ^"]);
/// ```
pub fn mark_place(source: &str, error: &Error) -> Option<[String; 2]> {
    let (before, after) = source.split_at_checked(error.byte()?.try_into().ok()?)?;
    let shown = |character: char| if character.is_control() { ' ' } else { character };
    let mut start = Vec::from_iter(
        before.chars().rev().take_while(|&character| character != '\n').take(MARGIN),
    );
    start.reverse();
    let mark = " ".repeat(start.len()) + "^";
    let end = after.lines().next().unwrap_or_default().chars().take(MARGIN);
    Some([start.into_iter().chain(end).map(shown).collect(), mark])
}
