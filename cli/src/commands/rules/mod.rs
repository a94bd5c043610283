//! `rules`: classes in JSON Schema, and rules over their objects.

mod query;
mod reading;

use std::io::{BufWriter, Write};

use ldpack_rules::{Json, Validator, Violation};
use serde_json::json;

use crate::args::{RulesCommand, RulesValidate};
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::output::Output;
use crate::terminal::{self, counted, escape};

pub(super) fn run(command: &RulesCommand, setting: &Setting) -> Result {
    match command {
        RulesCommand::Validate(args) => validate(args, setting),
        RulesCommand::Query(args) => query::run(args, setting),
    }
}

fn validate(args: &RulesValidate, setting: &Setting) -> Result {
    let classes = reading::classes(&args.input, setting)?;
    let validator =
        Validator::new(&classes).map_err(|error| reading::blame_classes(&args.input, error))?;
    let mut objects = Vec::new();
    reading::for_each_object(&args.input, setting, |object| {
        objects.push(object);
        Ok(())
    })?;
    if !objects.is_empty() && !objects.iter().any(has_type) {
        return Err(Failure::Data(
            "no object has an @type, so there is nothing to check; for NGSI-LD entities, add --ngsi".into(),
        ));
    }
    let is_excused =
        |violation: &Violation| args.allow_dangling && violation.code == Violation::DANGLING;
    let (warnings, errors): (Vec<_>, Vec<_>) =
        validator.check(&objects)?.into_iter().partition(is_excused);
    warnings.iter().for_each(|violation| terminal::warn(&violation.to_string()));

    print(&errors, args).map_err(Failure::after_fault)?;
    terminal::tell(
        "found",
        &format!("{} in {}", counted(errors.len(), "error"), counted(objects.len(), "document")),
    );
    if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}

/// At any depth.
fn has_type(value: &Json) -> bool {
    match value {
        Json::Array(items) => items.iter().any(has_type),
        Json::Object(members) => members
            .iter()
            .any(|(key, member)| key == "@type" || key != "@context" && has_type(member)),
        _ => false,
    }
}

fn print(errors: &[Violation], args: &RulesValidate) -> Result {
    let mut output = BufWriter::new(Output::open(None)?);
    for error @ Violation { object, pointer, code, message, .. } in errors {
        match args.json {
            true => writeln!(
                output,
                "{}",
                json!({"object": object, "pointer": pointer, "code": code, "message": message})
            )?,
            false => writeln!(output, "{}", escape(&error.to_string()))?,
        }
    }
    Ok(output.flush()?)
}
