//! `context add URL` and `context import`: the JSON-LD contexts of the registry.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Component, Path};
use std::time::Duration;

use ldpack::JsonLdContext;
use ldpack::linked_data::{Json, included_contexts};
use serde_json::json;

use super::fetch::{Fetcher, resolve};
use crate::args::Add;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::{one_document, parse_tree};
use crate::output;
use crate::terminal::{self, counted, escape, grouped, shell_word};

const MAX_FETCHED: usize = 100;

pub(super) fn add(url: &str, args: &Add, setting: &Setting) -> Result {
    if args.name.is_some() {
        return Err(Failure::Usage(
            "a JSON-LD context goes by its URL, and takes no --name".into(),
        ));
    }
    let contexts = match &args.file {
        Some(file) => vec![from_file(url, file, setting)?],
        None => fetch_all(url, Duration::from_secs(args.timeout.unsigned_abs()), setting)?,
    };
    store(&contexts, args.replace, setting)?;
    let added = |context: &JsonLdContext| {
        format!("added {:.16} as {}\n", context.hash(), escape(context.url()))
    };
    output::print(&contexts.iter().map(added).collect::<String>())
}

pub(super) fn import(folder: &Path, replaces: bool, setting: &Setting) -> Result {
    let index_path = folder.join("index.json");
    let fault = |cause: &str| Failure::Data(format!("{}: {cause}", index_path.display()));
    let index = parse_tree(&one_document(&index_path, setting)?)?;
    let index =
        index.as_object().ok_or_else(|| fault("expected an object that maps URLs to files"))?;
    let stays_inside = |file: &&Path| {
        file.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
    };
    let read = |(url, file): (&str, &Json)| match file.as_str().map(Path::new).filter(stays_inside)
    {
        _ if !url.contains(':') => Err(fault(&format!("{url:?} is no absolute URL"))),
        Some(file) => from_file(url, &folder.join(file), setting),
        None => Err(fault(&format!("{url} must map to a path inside the folder"))),
    };
    let contexts = index.iter().map(|(url, file)| read((url, file))).collect::<Result<Vec<_>>>()?;
    store(&contexts, replaces, setting)?;
    output::print(&format!("added {}\n", counted(contexts.len(), "JSON-LD context")))
}

pub(super) fn find(url: &str, setting: &Setting) -> Result<JsonLdContext> {
    setting.registry()?.json_ld(url)?.ok_or_else(|| super::not_there(url))
}

/// One line, which also fits the table of `context list`.
pub(super) fn describe(context: &JsonLdContext, as_json: bool) -> String {
    let (url, hash, bytes) = (context.url(), context.hash(), context.json().len());
    match as_json {
        true => format!("{}\n", json!({"url": url, "hash": hash, "bytes": bytes})),
        false => format!("{hash:.16}{:>12}  {}\n", grouped(bytes), escape(url)),
    }
}

fn from_file(url: &str, file: &Path, setting: &Setting) -> Result<JsonLdContext> {
    let json = one_document(file, setting)?;
    if parse_tree(&json)?.get("@context").is_none() {
        return Err(Failure::Data(format!(
            "{}: this is no JSON-LD context, as it has no @context",
            file.display()
        )));
    }
    Ok(JsonLdContext::new(url, json)?)
}

/// The context, and those that it includes and the registry lacks.
fn fetch_all(url: &str, timeout: Duration, setting: &Setting) -> Result<Vec<JsonLdContext>> {
    let mut fetcher = Fetcher::new(timeout, setting.limits.max_context);
    // After a redirect, what documents call a context is not where it lies.
    let mut pending = VecDeque::from([(url.to_owned(), url.to_owned())]);
    let (mut seen, mut contexts) = (BTreeSet::from([url.to_owned()]), Vec::new());
    while let Some((name, location)) = pending.pop_front() {
        if contexts.len() == MAX_FETCHED {
            return Err(Failure::Data(format!(
                "{url} includes more than {MAX_FETCHED} contexts; add some of them first"
            )));
        }
        let (location, document) = fetcher.context(&location)?;
        for reference in included_contexts(&document) {
            let included = resolve(&name, reference)?;
            if seen.insert(included.clone()) && !is_in_registry(&included, setting)? {
                pending.push_back((included, resolve(&location, reference)?));
            }
        }
        contexts.push(JsonLdContext::new(&name, document.to_string())?);
    }
    Ok(contexts)
}

/// Stores them, and then tells what they include that is still missing.
fn store(contexts: &[JsonLdContext], replaces: bool, setting: &Setting) -> Result {
    let mut included = BTreeSet::new();
    for context in contexts {
        let may_replace = replaces || is_broken(context.url(), setting);
        setting.registry()?.add_json_ld(context, may_replace)?;
        let document = parse_tree(context.json())?;
        included.extend(
            included_contexts(&document)
                .into_iter()
                .filter_map(|reference| resolve(context.url(), reference).ok()),
        );
    }
    for url in included {
        if !is_in_registry(&url, setting)? {
            terminal::note(&format!(
                "an included context is missing: `ldpack context add {}`",
                shell_word(&url)
            ));
        }
    }
    Ok(())
}

fn is_in_registry(url: &str, setting: &Setting) -> Result<bool> {
    Ok(setting.registry()?.json_ld(url).is_ok_and(|found| found.is_some()))
}

/// No document can depend on a context that has a fault of its own, so that one needs no pin.
fn is_broken(url: &str, setting: &Setting) -> bool {
    let outcome = setting.processor(&setting.linked_data).compact(&Json::Null, &url.into());
    let may_lie_elsewhere = [
        "loading remote context failed",
        "invalid scoped context",
        ldpack::linked_data::Error::LIMIT,
    ];
    outcome.is_err_and(|error| !may_lie_elsewhere.contains(&error.code()))
}
