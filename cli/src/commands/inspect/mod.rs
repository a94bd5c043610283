//! `inspect`: what a message, stream or context is, and where its bytes go.

mod costs;
mod exi;
mod report;

use std::io::{BufWriter, Write};

use ldpack::{Context, Error};
use serde_json::json;

use crate::args::Inspect;
use crate::contexts::Setting;
use crate::failure::Result;
use crate::input::Input;
use crate::output::Output;
use crate::terminal::{counted, escape, grouped};
use costs::Costs;
use report::Report;

pub(super) fn run(args: &Inspect, setting: &Setting) -> Result {
    let (mut opener, _) = args.reading.opener(args.container, setting)?;
    opener.shows_progress = false;
    let mut output = BufWriter::new(Output::open(None)?);
    for input in opener.inputs(args.file.as_slice())? {
        let mut bytes = opener.bytes(&input).map_err(|error| input.blame(error))?;
        if bytes.first(16).is_ok_and(Context::is_file_start) {
            let context = setting.read(bytes).map_err(|error| input.blame(error))?;
            output.write_all(super::context::describe(&context, false, args.json).as_bytes())?;
            continue;
        }
        let messages = opener.messages_in(bytes).map_err(|error| input.blame(error))?;
        inspect_messages(messages, &input, args.json, &mut output)
            .map_err(|error| input.blame(error))?;
    }
    Ok(output.flush()?)
}

/// A bad message is shown as far as it could be read.
fn inspect_messages(
    mut messages: ldpack::io::MessageReader<crate::input::Peek>,
    input: &Input,
    as_json: bool,
    output: &mut impl Write,
) -> std::result::Result<(), Error> {
    let (mut count, mut message_bytes) = (0, 0);
    loop {
        let mut costs = Costs::new()?;
        let outcome = messages.read_events(&mut costs);
        let span = messages.span();
        if let Some(info) = messages.message_info().filter(|_| !costs.events.is_empty()) {
            let report = Report::new(input, count + 1, info, span.clone(), costs, outcome.is_ok());
            output
                .write_all(if as_json { report.as_json() } else { report.as_table() }.as_bytes())?;
        }
        if !outcome? {
            break;
        }
        (count, message_bytes) = (count + 1, message_bytes + span.end - span.start);
    }
    if messages.is_stream() {
        let bytes = messages.get_ref().bytes_read();
        let summary = json!({"kind": "stream", "file": input.to_string(), "messages": count, "bytes": bytes, "message_bytes": message_bytes});
        let line = format!(
            "{input}: a whole stream of {}, in {}; alone, they take {}",
            counted(count, "message"),
            counted(bytes, "byte"),
            grouped(message_bytes),
        );
        writeln!(output, "{}", if as_json { summary.to_string() } else { escape(&line) })?;
    }
    Ok(())
}
