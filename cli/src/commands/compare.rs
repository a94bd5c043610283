//! `compare`: the size of documents in every format, each round trip verified.

use std::fmt::Write;

use ldpack::{Context, ContextBuilder, Format};
use serde_json::json;

use crate::args::Compare;
use crate::contexts::Setting;
use crate::failure::Result;
use crate::input::Opener;
use crate::output;
use crate::terminal::{bar, counted, escape, grouped};
use crate::trial::Trial;

const BAR_WIDTH: usize = 40;

pub(super) fn run(args: &Compare, setting: &Setting) -> Result {
    let mut context = args.context.as_ref().map(|context| setting.find(context)).transpose()?;
    let opener = Opener::for_documents(&args.parsing, &context, setting);
    let mut dictionaries = Vec::new();
    if !args.train.is_empty() {
        let mut builder = ContextBuilder::new().limits(setting.limits);
        opener.for_each_document(&args.train, |json| builder.add_sample(json))?;
        dictionaries = Trial::zstd_trained(&Vec::from_iter(builder.samples()))?;
        if context.is_none() {
            context = Some(builder.build()?);
        }
    }
    let mut trials = vec![Trial::json(), Trial::deflate(), Trial::zstd(&[])?];
    let peers = trials.len();
    let builtin = Context::builtin();
    let mut ours = vec![
        (Format::Cbor, None),
        (Format::CborLd, None),
        (Format::Exi, None),
        (Format::Dense, Some(&builtin)),
    ];
    if let Some(context) = &context {
        ours.extend(
            [Format::Cbor, Format::Exi, Format::Dense].map(|format| (format, Some(context))),
        );
        ours.truncate(ours.len() - usize::from(context.is_builtin()));
    }
    for (format, context) in ours {
        trials.push(Trial::ldpack(format, context, setting)?);
        if format == Format::Exi && context.is_none() {
            trials.push(Trial::compressed_exi(setting)?);
        }
    }

    let (mut messages, mut json_bytes) = (0, 0);
    opener.for_each_document(&args.files, |json| {
        messages += 1;
        json_bytes += json.len() as u64;
        trials.iter_mut().chain(&mut dictionaries).try_for_each(|trial| trial.add(json))
    })?;
    trials.splice(peers..peers, Trial::best_of(dictionaries));

    let summary = Summary { messages, json_bytes, trials };
    output::print(&if args.json { summary.as_json() } else { summary.as_table() })
}

struct Summary {
    messages: u64,
    json_bytes: u64,
    trials: Vec<Trial>,
}

impl Summary {
    fn as_json(&self) -> String {
        let row = |trial: &Trial| {
            json!({
                "format": trial.format,
                "context": trial.shared,
                "messages": trial.messages,
                "bytes": trial.bytes,
                "share": trial.share(),
                "refusal": trial.refusal.as_ref().map(ToString::to_string),
            })
        };
        let formats: Vec<_> = self.trials.iter().map(row).collect();
        format!(
            "{}\n",
            json!({"messages": self.messages, "json_bytes": self.json_bytes, "formats": formats})
        )
    }

    fn as_table(&self) -> String {
        let mut table = format!(
            "{}, each encoded alone, with its envelope; every round trip verified\n\n\
             {:<22}{:>13}{:>11}{:>9}\n",
            counted(self.messages, "message"),
            "format",
            "bytes",
            "a message",
            "of JSON"
        );
        let largest = self.trials.iter().map(Trial::share).fold(f64::MIN_POSITIVE, f64::max);
        for trial in
            self.trials.iter().filter(|trial| trial.messages > 0 || trial.refusal.is_none())
        {
            _ = writeln!(
                table,
                "{:<22}{:>13}{:>11}{:>8.1}%  {}",
                trial.label() + if trial.refusal.is_some() { " (some)" } else { "" },
                grouped(trial.bytes),
                grouped((trial.bytes + trial.messages / 2) / trial.messages.max(1)),
                100.0 * trial.share(),
                bar(trial.share() / largest, BAR_WIDTH),
            );
        }
        for trial in &self.trials {
            let Some(refusal) = &trial.refusal else { continue };
            let (refused, all) = (grouped(self.messages - trial.messages), grouped(self.messages));
            let note =
                format!("{} refuses {refused} of {all}. The first is {refusal}", trial.label());
            _ = writeln!(table, "\n{}", escape(&note));
        }
        table
    }
}
