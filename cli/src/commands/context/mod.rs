//! `context`: building contexts, and the registry.

mod build;
mod show;

use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;

use ldpack::{Listing, Registry};
use serde_json::json;

use crate::args::ContextCommand;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::output::{self, Output};
use crate::terminal::{self, grouped};
pub(super) use show::describe;

pub(super) fn run(command: ContextCommand, setting: &Setting) -> Result {
    match command {
        ContextCommand::Build(args) => build::run(&args, setting),
        ContextCommand::Add { file, name } => add(&file, name, setting),
        ContextCommand::List { json } => list(json, setting.registry()?),
        ContextCommand::Show { context, terms, json } => {
            output::print(&describe(&setting.find(&context)?, terms, json))
        }
        ContextCommand::Export { context, output } => {
            let context = setting.find(&context)?;
            let mut output = Output::open(output.as_deref())?;
            output.refuse_terminal("use -o FILE or a pipe")?;
            output.write_all(context.as_bytes())?;
            output.commit()
        }
        ContextCommand::Remove { context } => match setting.registry()?.remove(&context)? {
            Some(id) => output::print(&format!("removed {id}\n")),
            None => Err(Failure::Data(format!(
                "the registry has no context {context}; see `ldpack context list`"
            ))),
        },
    }
}

fn add(file: &Path, name: Option<String>, setting: &Setting) -> Result {
    let context = setting.load(file)?;
    let stem = file
        .file_stem()
        .and_then(|stem| stem.to_str())
        .filter(|stem| Registry::is_valid_name(stem));
    let name = name.as_deref().or(stem);
    let displaced = setting.registry()?.add(&context, name)?;
    if let (Some(old), Some(name)) = (displaced, name) {
        let old = old.short();
        terminal::note(&format!(
            "{name} stood for {old}, which stays in the registry under its id"
        ));
    }
    let named = name.map_or(String::new(), |name| format!(" as {name}"));
    output::print(&format!("added {}{named}\n", context.id()))
}

/// A damaged file is reported after the sound ones are listed.
fn list(as_json: bool, registry: &Registry) -> Result {
    let listings = registry.list()?;
    let mut table = String::new();
    if listings.is_empty() {
        terminal::note(&format!(
            "the registry at {} holds no contexts",
            registry.directory().display()
        ));
    } else if !as_json {
        _ = writeln!(table, "{:<16}{:>12}  names", "id", "bytes");
    }
    let mut faults = Vec::new();
    for Listing { names, context, .. } in listings {
        match context.map(|context| (context.id().to_string(), context.as_bytes().len())) {
            Ok((id, bytes)) if as_json => {
                _ = writeln!(table, "{}", json!({"id": id, "names": names, "bytes": bytes}));
            }
            Ok((id, bytes)) => {
                _ = writeln!(table, "{id:.16}{:>12}  {}", grouped(bytes), names.join(", "))
            }
            Err(error) => faults.push(Failure::from(error)),
        }
    }
    output::print(&table)?;
    faults.iter().for_each(Failure::report);
    if faults.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}
