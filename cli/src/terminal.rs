//! What people read: safe text, notes, tables and progress.

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that ends sooner than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

/// Spells out, as JSON would, the characters that could steer a terminal or reorder a line.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders {
            _ = write!(escaped, "\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Writes one line to standard error. If that fails, there is nobody left to tell.
pub(crate) fn tell(label: &str, message: &str) {
    _ = io::stderr().write_all(format!("{label}: {}\n", escape(message)).as_bytes());
}

/// Shows a line of a user's file below a message.
pub(crate) fn quote(line: &str) {
    _ = io::stderr().write_all(format!("  | {}\n", escape(line)).as_bytes());
}

pub(crate) fn note(message: &str) {
    tell("note", message);
}

pub(crate) fn warn(message: &str) {
    tell("warning", message);
}

/// Quotes text from a document, if need be, for a command that the user may paste.
pub(crate) fn shell_word(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "%+,-./:=@_".contains(c));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(number: impl TryInto<u64>) -> String {
    indicatif::HumanCount(number.try_into().unwrap_or(u64::MAX)).to_string()
}

/// `1 file`, `2 files`.
pub(crate) fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// A bar of `share` × `width` cells, in eighths of a cell.
pub(crate) fn bar(share: f64, width: usize) -> String {
    const PARTS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = (share * (8 * width) as f64).ceil() as usize;
    "█".repeat(eighths / 8) + PARTS[eighths % 8]
}

/// A progress bar that appears once work has taken a while, and only on a terminal.
#[derive(Debug)]
pub(crate) struct Progress {
    /// `None` if nothing is to be shown.
    started: Option<Instant>,
    bar: Option<ProgressBar>,
    label: String,
}

impl Progress {
    pub(crate) fn new(label: &str, wanted: bool) -> Self {
        let started = (wanted && io::stderr().is_terminal()).then(Instant::now);
        Self { started, bar: None, label: escape(label) }
    }

    /// With no `total`, `done` is shown as bytes.
    pub(crate) fn update(&mut self, done: u64, total: Option<u64>) {
        if self.started.is_none_or(|started| started.elapsed() < PATIENCE) {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let template =
                if total.is_some() { "{msg} {wide_bar} {percent}%" } else { "{msg} {bytes}" };
            let style =
                ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
            let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new);
            bar.with_style(style)
                .with_message(self.label.clone())
                .with_finish(ProgressFinish::AndClear)
        });
        bar.set_position(done);
    }
}
