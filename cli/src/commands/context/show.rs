//! `context show`

use std::fmt::Write;

use ldpack::{Context, ContextValue};
use serde_json::json;

use crate::terminal::{escape, grouped};

/// One table of a context: its name, and its entries as JSON with the bytes of their text.
type Table = (&'static str, Vec<(serde_json::Value, usize)>);

pub(crate) fn describe(context: &Context, with_terms: bool, as_json: bool) -> String {
    let text = |text: &str| (json!(text), text.len());
    let value = |value: ContextValue<'_>| match value {
        ContextValue::String(string) => text(string),
        ContextValue::Json(json) => {
            (serde_json::from_str(json).unwrap_or_else(|_| json!(json)), json.len())
        }
        _ => (json!(null), 0),
    };
    let tables = [
        ("keys", context.keys().map(text).collect()),
        ("values", context.values().map(value).collect()),
        ("prefixes", context.prefixes().map(text).collect()),
    ];
    if as_json {
        json_line(context, &tables, with_terms)
    } else {
        listing(context, &tables, with_terms)
    }
}

fn json_line(context: &Context, tables: &[Table], with_terms: bool) -> String {
    let mut report = json!({
        "kind": "context",
        "id": context.id().to_string(),
        "version": context.version(),
        "bytes": context.as_bytes().len(),
    "model_bytes": context.model_len(),
    });
    for (name, entries) in tables {
        report[name] = json!({"entries": entries.len(), "text_bytes": text_bytes(entries)});
        if with_terms {
            let terms = entries.iter().enumerate();
            report[name]["terms"] =
                terms.map(|(index, (entry, _))| (Context::term(index), entry.clone())).collect();
        }
    }
    format!("{report}\n")
}

fn listing(context: &Context, tables: &[Table], with_terms: bool) -> String {
    let (id, bytes) = (context.id(), grouped(context.as_bytes().len()));
    let mut text = format!(
        "context   {id}\nshort id  {}\nversion   {}\nbytes     {bytes}\nmodel     {} bytes, for dense\n",
        id.short(),
        context.version(),
        grouped(context.model_len())
    );
    for (name, entries) in tables {
        _ = writeln!(
            text,
            "{name:<10}{} ({} bytes of text)",
            grouped(entries.len()),
            grouped(text_bytes(entries))
        );
    }
    for (name, entries) in tables.iter().filter(|_| with_terms) {
        _ = writeln!(text, "\n{name}");
        for (index, (entry, _)) in entries.iter().enumerate() {
            _ = writeln!(text, "  {:<5}{}", Context::term(index), escape(&entry.to_string()));
        }
    }
    text
}

fn text_bytes(entries: &[(serde_json::Value, usize)]) -> usize {
    entries.iter().map(|(_, bytes)| bytes).sum()
}
