//! `context`: building contexts, and the registry.

mod build;
mod fetch;
mod json_ld;
mod links;
mod show;

use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;

use ldpack::{Listing, Registry};
use serde_json::json;

use crate::args::ContextCommand;
use crate::contexts::{Setting, as_url};
use crate::failure::{Failure, Result};
use crate::output::{self, Output};
use crate::terminal::{self, grouped};
pub(super) use show::describe;

pub(super) fn run(command: ContextCommand, setting: &Setting) -> Result {
    match command {
        ContextCommand::Build(args) => build::run(&args, setting),
        ContextCommand::Add(args) => match (as_url(&args.context), &args.file) {
            (Some(url), _) => json_ld::add(url, &args, setting),
            (None, None) => add(&args.context, args.name, setting),
            (None, Some(_)) => Err(Failure::Usage(format!(
                "{} is no absolute URL; a second file needs one before it",
                args.context.display()
            ))),
        },
        ContextCommand::Import { folder, replace } => json_ld::import(&folder, replace, setting),
        ContextCommand::List { json } => list(json, setting.registry()?),
        ContextCommand::Show { context, terms, json } => output::print(&match as_url(&context) {
            Some(url) => json_ld::describe(&json_ld::find(url, setting)?, json),
            None => describe(&setting.find(&context)?, terms, json),
        }),
        ContextCommand::Export { context, output } => {
            export(&context, Output::open(output.as_deref())?, setting)
        }
        ContextCommand::Remove { context } => remove(&context, setting.registry()?),
    }
}

fn export(context: &Path, mut output: Output, setting: &Setting) -> Result {
    if let Some(url) = as_url(context) {
        writeln!(output, "{}", json_ld::find(url, setting)?.json())?;
    } else {
        let context = setting.find(context)?;
        output.refuse_terminal("use -o FILE or a pipe")?;
        output.write_all(context.as_bytes())?;
    }
    output.commit()
}

fn remove(context: &str, registry: &Registry) -> Result {
    let removed = match context.contains(':') {
        true => registry.remove_json_ld(context)?.then(|| context.to_owned()),
        false => registry.remove(context)?.map(|id| id.to_string()),
    };
    output::print(&format!("removed {}\n", removed.ok_or_else(|| not_there(context))?))
}

fn not_there(context: &str) -> Failure {
    Failure::Data(format!("the registry has no context {context}; see `ldpack context list`"))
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
    let (listings, documents) = (registry.list()?, registry.list_json_ld()?);
    let mut table = String::new();
    if listings.is_empty() && documents.is_empty() {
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
    for document in documents {
        match document {
            Ok(context) => table += &json_ld::describe(&context, as_json),
            Err(error) => faults.push(Failure::from(error)),
        }
    }
    output::print(&table)?;
    faults.iter().for_each(Failure::report);
    if faults.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}
