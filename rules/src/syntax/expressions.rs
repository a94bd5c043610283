//! Expressions and terms.

use ldpack_linked_data::Json;

use super::lexer::{Kind, Token};
use super::parser::{Parsed, Parser};
use super::{Expr, Predicate, Term};
use crate::builtins::{Function, NEGATE};
use crate::{Decimal, Value};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.chain(&["+", "-"], |this| this.chain(&["*", "/", "%"], Self::unary))
    }

    fn chain(
        &mut self,
        operators: &[&str],
        operand: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let mut left = operand(self)?;
        while let Some(operator) = operators
            .iter()
            .find(|operator| self.eat(operator))
            .and_then(|operator| Function::named(operator))
        {
            self.count_part()?;
            left = Expr::Call(operator, vec![left, operand(self)?]);
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Expr> {
        if self.peek(1).kind != Kind::Number && self.eat("-") {
            Ok(Expr::Call(&NEGATE, vec![self.deeper(Self::unary)?]))
        } else if self.eat("(") {
            let inner = self.deeper(Self::expression)?;
            self.expect(")", "an operator or `)`").map(|()| inner)
        } else if self.peek(0).kind == Kind::Name && self.peek(1).text == "(" {
            self.call()
        } else {
            self.term().map(Expr::Term)
        }
    }

    pub(super) fn call(&mut self) -> Parsed<Expr> {
        let Token { text: name, start, .. } = self.take();
        let function =
            Function::named(name).ok_or_else(|| self.error(start, Function::unknown(name)))?;
        let arguments = self.deeper(|this| {
            this.arguments(|this| this.count_part().and_then(|()| this.expression()))
        })?;
        function.check_arity(arguments.len()).map_err(|cause| self.error(start, cause))?;
        if let [_, Expr::Term(Term::Constant(Value::Text(second)))] = &arguments[..] {
            function.check_pattern(second).map_err(|cause| self.error(start, cause))?;
        }
        Ok(Expr::Call(function, arguments))
    }

    pub(super) fn term(&mut self) -> Parsed<Term> {
        let first = self.peek(0);
        let mut term = match (first.kind, first.text) {
            (Kind::Number, _) => return self.number(""),
            (Kind::Symbol, "-") if self.peek(1).kind == Kind::Number && self.eat("-") => {
                return self.number("-");
            }
            (Kind::Name, "true" | "false") => {
                return Ok(Term::Constant(Value::Bool(self.take().text == "true")));
            }
            (Kind::Variable, _) => Term::Variable(self.variable()),
            (Kind::Name | Kind::String, _) => self.text()?,
            _ => return Err(self.expected("a variable, a name, a string or a number")),
        };
        while self.peek(0).kind == Kind::PathDot {
            let dot = self.take().start;
            if self.is_in_head {
                return Err(self.error(dot, "a head has no paths; bind the value in the body, or put a space after the dot that ends a statement"));
            }
            let (property, value) = (self.text()?, Term::Variable(self.fresh_variable(dot)));
            self.push_atom(Predicate::Value, vec![property, term, value.clone()], first.start)?;
            term = value;
        }
        Ok(term)
    }

    fn number(&mut self, sign: &str) -> Parsed<Term> {
        let Token { text, start, .. } = self.take();
        let number = Decimal::parse(&format!("{sign}{text}"))
            .ok_or_else(|| self.error(start, "this number has too many digits"))?;
        Ok(Term::Constant(Value::Number(number)))
    }

    /// A string, or a name, which may be that of a class.
    fn text(&mut self) -> Parsed<Term> {
        let Token { kind, text, start } = self.take();
        let text = match kind {
            Kind::Name => self
                .classes
                .resolve(text)
                .map_err(|cause| self.error(start, cause))?
                .map_or(text.into(), Clone::clone),
            _ => match Json::parse(text) {
                Ok(Json::String(text)) => text,
                _ => return Err(self.error(start, "expected a string with the escapes of JSON")),
            },
        };
        Ok(Term::Constant(Value::Text(text)))
    }
}
