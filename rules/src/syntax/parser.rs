//! Statements and literals, by recursive descent.

use std::mem;
use std::sync::Arc;

use foldhash::HashMap;
use ldpack_codecs::Error;

use super::lexer::{Kind, Token, tokens};
use super::tree::Variable;
use super::{
    Aggregate, Atom, Clause, Comparison, Condition, Expr, Literal, Nested, Predicate, Slot, Term,
    error_at,
};
use crate::builtins::{Function, NOW};
use crate::{Classes, Value};

/// Parsing, planning and joining recurse, so a statement is bounded by its atoms, operators and
/// levels, and a predicate by the bits of a mask.
const MAX_PARTS: usize = 256;
const MAX_DEPTH: usize = 32;
const MAX_ARITY: usize = 32;

pub(super) type Parsed<T> = Result<T, Error>;

pub(crate) fn parse_program(source: &str, classes: &Classes) -> Parsed<Vec<Clause>> {
    let (mut parser, mut clauses) = (Parser::new(source, classes)?, Vec::new());
    while parser.peek(0).kind != Kind::End {
        clauses.push(parser.statement()?);
    }
    Ok(clauses)
}

/// Its `?-` and its dot may be left out.
pub(crate) fn parse_query(source: &str, classes: &Classes) -> Parsed<Clause> {
    let mut parser = Parser::new(source, classes)?;
    let start = parser.peek(0).start;
    parser.eat("?-");
    parser.body()?;
    parser.eat(".");
    if parser.peek(0).kind == Kind::End {
        Ok(parser.clause(Vec::new(), start))
    } else {
        Err(parser.expected("`,` or the end of the query"))
    }
}

pub(super) struct Parser<'a> {
    source: Arc<str>,
    tokens: Vec<Token<'a>>,
    next: usize,
    pub(super) classes: &'a Classes,
    /// A place in the source, and its line.
    counted: (usize, u64),
    /// The rest is of the statement at hand.
    variables: Vec<Variable>,
    slots: HashMap<&'a str, Slot>,
    /// Those of the innermost body.
    literals: Vec<Literal>,
    parts: usize,
    depth: usize,
    pub(super) is_in_head: bool,
}

impl<'a> Parser<'a> {
    fn new(source: &'a str, classes: &'a Classes) -> Parsed<Self> {
        let (variables, slots, literals) = Default::default();
        Ok(Self {
            source: source.into(),
            tokens: tokens(source)?,
            next: 0,
            classes,
            counted: (0, 1),
            variables,
            slots,
            literals,
            parts: 0,
            depth: 0,
            is_in_head: false,
        })
    }

    fn statement(&mut self) -> Parsed<Clause> {
        let start = self.peek(0).start;
        let head = if self.eat("?-") { Vec::new() } else { self.head()? };
        let has_body = head.is_empty() || self.eat(":-");
        if has_body {
            self.body()?;
        }
        if !self.eat(".") {
            return Err(self.expected(if has_body { "`,` or `.`" } else { "`,`, `:-` or `.`" }));
        }
        Ok(self.clause(head, start))
    }

    fn clause(&mut self, head: Vec<Atom>, start: usize) -> Clause {
        let (offset, line) = self.counted;
        self.counted = (start, line + self.source[offset..start].matches('\n').count() as u64);
        (self.slots, self.parts) = Default::default();
        let (body, variables) = (mem::take(&mut self.literals), mem::take(&mut self.variables));
        Clause {
            head,
            body,
            variables,
            source: self.source.clone(),
            span: start..self.end(),
            line: self.counted.1,
        }
    }

    fn head(&mut self) -> Parsed<Vec<Atom>> {
        let opens_rule = self.peek(2).kind == Kind::Variable
            || self.peek(2).kind == Kind::Name && self.peek(3).text == "(";
        if self.peek(0).kind == Kind::Name && self.peek(1).text == ":" && opens_rule {
            self.next += 2;
        }
        self.is_in_head = true;
        self.list(Self::atom)?;
        self.is_in_head = false;
        let (literals, is_fact) = (mem::take(&mut self.literals), self.peek(0).text != ":-");
        let as_head = |Literal { condition, span }: Literal| {
            let flaw = match condition {
                Condition::Atom(atom) => match (&atom.predicate, atom.terms.first()) {
                    (Predicate::Member, Some(Term::Variable(_))) => {
                        "a class in a head must be a constant"
                    }
                    (Predicate::Value, Some(Term::Variable(_))) => {
                        "a property in a head must be a constant"
                    }
                    (Predicate::Subclass, _) if !is_fact => "`::` may only be stated as a fact",
                    _ => return Ok(atom),
                },
                _ => "a built-in cannot be derived",
            };
            Err(self.error(span.start, flaw))
        };
        literals.into_iter().map(as_head).collect()
    }

    fn body(&mut self) -> Parsed<()> {
        self.list(Self::literal).map(drop)
    }

    fn literal(&mut self) -> Parsed<()> {
        let (first, second) = (self.peek(0), self.peek(1));
        let is_name = matches!(second.text, ":" | "::" | "[")
            || second.kind == Kind::PathDot
            || comparison(second.text).is_some();
        if first.text == "not" && !is_name {
            self.next += 1;
            let ((), nested) = self.nested(|this| match this.eat("(") {
                true => this.body().and_then(|()| this.expect(")", "`,` or `)`")),
                false => this.atom(),
            })?;
            return self.push(Condition::Not(nested), first.start);
        }
        if first.kind == Kind::Variable && second.text == ":=" {
            let target = self.variable();
            self.next += 1;
            let condition = self.assignment(target)?;
            return self.push(condition, first.start);
        }
        if self.is_predicate_next() {
            return self.atom();
        }
        let left = self.expression()?;
        match (comparison(self.peek(0).text), left) {
            (Some(comparison), left) => {
                self.next += 1;
                let right = self.expression()?;
                self.push(Condition::Compare(comparison, left, right), first.start)
            }
            (None, Expr::Term(subject)) if matches!(self.peek(0).text, ":" | "::" | "[") => {
                self.description(subject, first.start)
            }
            (None, Expr::Term(_)) => Err(self.expected("`:`, `::`, `[` or a comparison")),
            (None, _) => Err(self.expected("a comparison")),
        }
    }

    /// Whether `NAME(...)` comes, with no operator after it.
    fn is_predicate_next(&self) -> bool {
        if self.peek(0).kind != Kind::Name || self.peek(1).text != "(" {
            return false;
        }
        let mut depth = 0;
        let len = self.tokens[self.next + 1..].iter().position(|token| {
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            depth == 0
        });
        let after = len.map_or("", |len| self.peek(len + 2).text);
        comparison(after).is_none() && !matches!(after, "+" | "-" | "*" | "/" | "%")
    }

    fn assignment(&mut self, target: Slot) -> Parsed<Condition> {
        let kind = match (self.peek(0).text, self.peek(1).text) {
            ("count", "{") => Aggregate::Count,
            ("sum", "{") => Aggregate::Sum,
            ("avg", "{") => Aggregate::Average,
            ("min", "{") => Aggregate::Min,
            ("max", "{") => Aggregate::Max,
            (_, "{") => return Err(self.expected("count, sum, avg, min or max")),
            _ => {
                return Ok(Condition::Compare(
                    Comparison::Equal,
                    Expr::Term(Term::Variable(target)),
                    self.expression()?,
                ));
            }
        };
        self.next += 2;
        let (of, over) = self.nested(|this| {
            let of = this.expression()?;
            this.expect("|", "an operator or `|`")?;
            this.body()?;
            this.expect("}", "`,` or `}`").map(|()| of)
        })?;
        Ok(Condition::Aggregate { target, kind, of, over })
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<(T, Nested)> {
        let outer = mem::take(&mut self.literals);
        let result = self.deeper(parse)?;
        Ok((result, Nested { body: mem::replace(&mut self.literals, outer), needs: Vec::new() }))
    }

    fn atom(&mut self) -> Parsed<()> {
        let Token { kind, text: name, start } = self.peek(0);
        if kind != Kind::Name || self.peek(1).text != "(" {
            let subject = self.term()?;
            return self.description(subject, start);
        }
        let condition =
            if name.starts_with('_') { self.test()? } else { Condition::Atom(self.predicate()?) };
        self.push(condition, start)
    }

    fn predicate(&mut self) -> Parsed<Atom> {
        let Token { text: name, start, .. } = self.take();
        let terms = self.arguments(Self::term)?;
        if terms.len() > MAX_ARITY {
            return Err(
                self.error(start, format!("a predicate takes at most {MAX_ARITY} arguments"))
            );
        }
        Ok(Atom { predicate: Predicate::Named(name.into()), terms })
    }

    fn test(&mut self) -> Parsed<Condition> {
        let Token { text: name, start, .. } = self.peek(0);
        if name == NOW.name {
            self.next += 1;
            let [time] = <[Term; 1]>::try_from(self.arguments(Self::term)?)
                .map_err(|_| self.error(start, "_now takes 1 argument"))?;
            return Ok(Condition::Compare(
                Comparison::Equal,
                Expr::Term(time),
                Expr::Call(&NOW, Vec::new()),
            ));
        }
        if Function::named(name).is_some_and(|function| !function.is_test()) {
            return Err(self.error(
                start,
                format!("{name} gives a value; compare it, or assign it with `:=`"),
            ));
        }
        Ok(Condition::Compare(
            Comparison::Equal,
            self.call()?,
            Expr::Term(Term::Constant(Value::Bool(true))),
        ))
    }

    /// What is said of a subject: its class or superclass, and its slots.
    fn description(&mut self, subject: Term, start: usize) -> Parsed<()> {
        if self.eat("::") {
            let superclass = self.term()?;
            return self.push_atom(Predicate::Subclass, vec![subject, superclass], start);
        }
        let has_class = self.eat(":");
        if has_class {
            let class = self.term()?;
            self.push_atom(Predicate::Member, vec![class, subject.clone()], start)?;
        }
        if !self.eat("[") {
            return if has_class { Ok(()) } else { Err(self.expected("`:`, `::`, `[` or `(`")) };
        }
        self.list(|this| {
            let property = this.term()?;
            this.expect(":", "`:` after the property (and a space before any minus)")?;
            for value in this.values()? {
                this.push_atom(
                    Predicate::Value,
                    vec![property.clone(), subject.clone(), value],
                    start,
                )?;
            }
            Ok(())
        })?;
        self.expect("]", "`,` or `]`")
    }

    fn values(&mut self) -> Parsed<Vec<Term>> {
        let (closing, expected) = match () {
            () if self.eat("{") => ("}", "`,` or `}`"),
            () if self.eat("/") => ("/", "`,` or `/`"),
            () => return Ok(vec![self.term()?]),
        };
        let values = self.list(Self::term)?;
        self.expect(closing, expected).map(|()| values)
    }

    pub(super) fn arguments<T>(
        &mut self,
        parse: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        self.expect("(", "`(`")?;
        let arguments = if self.peek(0).text == ")" { Vec::new() } else { self.list(parse)? };
        self.expect(")", "`,` or `)`").map(|()| arguments)
    }

    fn list<T>(&mut self, mut parse: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![parse(self)?];
        while self.eat(",") {
            items.push(parse(self)?);
        }
        Ok(items)
    }

    pub(super) fn push_atom(
        &mut self,
        predicate: Predicate,
        terms: Vec<Term>,
        start: usize,
    ) -> Parsed<()> {
        self.push(Condition::Atom(Atom { predicate, terms }), start)
    }

    fn push(&mut self, condition: Condition, start: usize) -> Parsed<()> {
        self.literals.push(Literal { condition, span: start..self.end() });
        self.count_part()
    }

    pub(super) fn count_part(&mut self) -> Parsed<()> {
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return Err(self.error(
                self.end(),
                format!("a statement has at most {MAX_PARTS} atoms and operators; split this one"),
            ));
        }
        Ok(())
    }

    pub(super) fn deeper<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_DEPTH {
            return Err(self
                .error(self.end(), format!("a statement nests at most {MAX_DEPTH} levels deep")));
        }
        self.depth += 1;
        parse(self).inspect(|_| self.depth -= 1)
    }

    /// Takes the next token, which is one.
    pub(super) fn variable(&mut self) -> Slot {
        let Token { text, start, .. } = self.take();
        if let Some(&slot) = self.slots.get(text) {
            return slot;
        }
        let slot = self.fresh_variable(start);
        if text != "?" {
            self.slots.insert(text, slot);
            self.variables[slot].name = Some(text.into());
        }
        slot
    }

    pub(super) fn fresh_variable(&mut self, offset: usize) -> Slot {
        self.variables.push(Variable { name: None, offset });
        self.variables.len() - 1
    }

    pub(super) fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    pub(super) fn take(&mut self) -> Token<'a> {
        let token = self.peek(0);
        self.next += 1;
        token
    }

    pub(super) fn eat(&mut self, symbol: &str) -> bool {
        let is_next = self.peek(0).kind == Kind::Symbol && self.peek(0).text == symbol;
        self.next += usize::from(is_next);
        is_next
    }

    pub(super) fn expect(&mut self, symbol: &str, expected: &str) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(expected)) }
    }

    /// Where the latest token ends.
    fn end(&self) -> usize {
        self.tokens[..self.next].last().map_or(0, |token| token.start + token.text.len())
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let Token { kind, text, start } = self.peek(0);
        let found = match kind {
            Kind::End => "the end".into(),
            Kind::PathDot => "a path, since no space follows the dot".into(),
            _ => format!("`{text:.40}`"),
        };
        self.error(start, format!("expected {what}, found {found}"))
    }

    pub(super) fn error(&self, offset: usize, cause: impl Into<String>) -> Error {
        error_at(&self.source, offset, cause)
    }
}

fn comparison(symbol: &str) -> Option<Comparison> {
    Some(match symbol {
        "=" => Comparison::Equal,
        "!=" => Comparison::Unequal,
        "<" => Comparison::Less,
        "<=" => Comparison::AtMost,
        ">" => Comparison::Greater,
        ">=" => Comparison::AtLeast,
        _ => return None,
    })
}
