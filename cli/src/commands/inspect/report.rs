//! Prints the costs of one message.

use std::fmt::Write;
use std::ops::Range;

use ldpack::{CborLdEnvelope, CborLdHeader, MessageInfo};
use serde_json::{Value, json};

use super::costs::{Costs, Kind, Recorded};
use super::exi;
use crate::input::Input;
use crate::terminal::{bar, counted, escape, grouped};

const MAX_SHOWN_CHARS: usize = 72;
const MAX_INDENT: usize = 24;

pub(super) struct Report<'a> {
    input: &'a Input,
    number: u64,
    info: &'a MessageInfo,
    bytes: u64,
    json_bytes: usize,
    is_whole: bool,
    /// Each with its cost in bits.
    events: Vec<(Recorded, f64)>,
}

impl<'a> Report<'a> {
    pub(super) fn new(
        input: &'a Input,
        number: u64,
        info: &'a MessageInfo,
        span: Range<u64>,
        costs: Costs,
        is_whole: bool,
    ) -> Self {
        let mut start = 8.0 * (span.start + info.envelope_len() as u64) as f64;
        let with_cost = |event: Recorded| {
            let bits = (event.end - start).max(0.0);
            start += bits;
            (event, bits)
        };
        let events: Vec<_> = costs.events.into_iter().map(with_cost).collect();
        // A reader that failed has not counted its last bytes.
        let bytes = span.end.max((start / 8.0).ceil() as u64) - span.start;
        Self { input, number, info, bytes, json_bytes: costs.json.output().len(), is_whole, events }
    }

    /// The bits of each kind of event, and then of all that is no event.
    fn totals(&self) -> Vec<(String, f64)> {
        let bits_of = |kind: Kind| {
            let costs = self.events.iter().filter(|(event, _)| event.kind == kind);
            (format!("{}s", kind.name()), costs.fold(0.0, |sum, (_, bits)| sum + bits))
        };
        let mut totals = Vec::from(Kind::ALL.map(bits_of));
        let in_events: f64 = totals.iter().map(|(_, bits)| bits).sum();
        totals.push(("framing".into(), (8.0 * self.bytes as f64 - in_events).max(0.0)));
        totals
    }

    pub(super) fn as_json(&self) -> String {
        let event = |(event, bits): &(Recorded, f64)| json!({"kind": event.kind.name(), "text": event.text, "depth": event.depth, "bits": bits});
        let header = |header: CborLdHeader| json!({"envelope": header.envelope.name(), "registry_entry": header.registry_entry});
        let report = json!({
            "kind": "message",
            "file": self.input.to_string(),
            "message": self.number,
            "whole": self.is_whole,
            "format": self.info.format().name(),
            "context": self.info.context().map(|context| context.id().to_string()),
            "checksum": self.info.has_checksum(),
            "exi_options": self.info.exi_options().map(exi::as_json),
            "cbor_ld": self.info.cbor_ld_header().map(header),
            "bytes": self.bytes,
            "json_bytes": self.json_bytes,
            "bits": Value::from_iter(self.totals()),
            "events": Value::from_iter(self.events.iter().map(event)),
        });
        format!("{report}\n")
    }

    pub(super) fn as_table(&self) -> String {
        let mut table = self.heading();
        let flags = self.info.exi_options().map(exi::as_flags).unwrap_or_default();
        if !flags.is_empty() {
            _ = write!(table, "\noptions: {}", flags.join(" "));
        }
        _ = writeln!(table, "\n\n{:>9}{:>10}  event", "bytes", "bits");
        for (event, bits) in &self.events {
            let indent = 2 * event.depth.min(MAX_INDENT);
            _ = writeln!(table, "{:>9.2}{bits:>10.1}  {:indent$}{}", bits / 8.0, "", shown(event));
        }
        table.push('\n');
        for (part, bits) in self.totals().into_iter().filter(|(_, bits)| *bits > 0.0) {
            let share = bits / 8.0 / self.bytes as f64;
            _ = writeln!(
                table,
                "{:>9.2}{:>9.0}%  {part:<9}{}",
                bits / 8.0,
                100.0 * share,
                bar(share, 40)
            );
        }
        table + "\n"
    }

    fn heading(&self) -> String {
        let mut heading =
            format!("{}, message {}: {}", self.input, self.number, self.info.format());
        match self.info.context() {
            Some(context) if context.is_builtin() => heading += ", built-in context",
            Some(context) => _ = write!(heading, ", context {}", context.id().short()),
            None => {}
        }
        if let Some(CborLdHeader { envelope, registry_entry, .. }) = self.info.cbor_ld_header() {
            _ = write!(heading, ", registry entry {registry_entry}");
            if envelope != CborLdEnvelope::Standard {
                _ = write!(heading, ", {envelope} envelope");
            }
        }
        if self.info.has_checksum() {
            heading += ", with checksum";
        }
        let (bytes, json_bytes) = (counted(self.bytes, "byte"), grouped(self.json_bytes));
        _ = match self.is_whole {
            true => write!(heading, ", {bytes} for {json_bytes} of JSON"),
            false => write!(heading, ", as far as it can be read"),
        };
        escape(&heading)
    }
}

fn shown(event: &Recorded) -> String {
    let start: String = event.text.chars().take(MAX_SHOWN_CHARS).collect();
    let ellipsis = if start.len() < event.text.len() { "…" } else { "" };
    escape(&match event.kind {
        Kind::Key => format!("{}{ellipsis}:", Value::from(start)),
        Kind::String => format!("{}{ellipsis}", Value::from(start)),
        _ => start + ellipsis,
    })
}
