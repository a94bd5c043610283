//! `ngsi validate`

use std::io::{self, BufWriter, Write};

use ldpack::Error;
use ldpack::linked_data::Json;
use ldpack_ngsi_ld::{Entities, Guesses, Validator, Violation, Visitor, normalize};
use serde_json::{Value, json};

use super::read;
use crate::args::{Form, NgsiValidate, Parsing};
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::{Input, Opener};
use crate::output::Output;
use crate::terminal::{self, escape, grouped};

pub(super) fn run(args: &NgsiValidate, setting: &Setting) -> Result {
    let opener = args.messages.opener(&Parsing::default(), setting)?;
    let mut report = Report {
        args,
        output: BufWriter::new(Output::open(None)?),
        input: String::new(),
        number: 0,
        valid: 0,
        invalid: 0,
    };
    match report.check(&opener) {
        Err(failure) if report.invalid > 0 => return Err(failure.after_fault()),
        checked => checked?,
    }
    terminal::tell(
        "valid",
        &format!("{} of {}", grouped(report.valid), grouped(report.valid + report.invalid)),
    );
    if report.invalid == 0 { Ok(()) } else { Err(Failure::Reported) }
}

struct Report<'a> {
    args: &'a NgsiValidate,
    output: BufWriter<Output>,
    input: String,
    /// Of the entity in that input.
    number: u64,
    valid: u64,
    invalid: u64,
}

impl Visitor for &mut Report<'_> {
    fn entity(&mut self, mut entity: Json) -> std::result::Result<(), Error> {
        match self.args.from {
            Form::Normalized => {}
            Form::Concise => normalize(&mut entity),
            Form::Simplified => Guesses::new().normalize(&mut entity),
        }
        let violations = Validator::new().fragment(self.args.fragment).check(&entity);
        self.number += 1;
        *(if violations.is_empty() { &mut self.valid } else { &mut self.invalid }) += 1;
        Ok(self.print(entity.get("id").or(entity.get("@id")).and_then(Json::as_str), &violations)?)
    }
}

impl Report<'_> {
    fn check(&mut self, opener: &Opener) -> Result {
        for input in opener.inputs(&self.args.files)? {
            (self.input, self.number) = (input.to_string(), 0);
            let is_live = matches!(input, Input::Stdin);
            read(&input, opener, Entities::new(&mut *self), |report| {
                if is_live { report.output.flush() } else { Ok(()) }
            })?;
        }
        Ok(self.output.flush()?)
    }

    fn print(&mut self, id: Option<&str>, violations: &[Violation]) -> io::Result<()> {
        if self.args.json {
            let error = |it: &Violation| json!({"pointer": it.pointer, "code": it.code.name(), "message": it.message});
            let errors = Value::from_iter(violations.iter().map(error));
            return writeln!(
                self.output,
                "{}",
                json!({"id": id, "valid": violations.is_empty(), "errors": errors})
            );
        }
        violations.iter().try_for_each(|violation| {
            let line = format!(
                "{}: entity {}, {}, {violation}",
                self.input,
                self.number,
                id.unwrap_or("with no id")
            );
            writeln!(self.output, "{}", escape(&line))
        })
    }
}
