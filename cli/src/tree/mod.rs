//! A tree of text, drawn for a terminal or as a page.

use std::io::{self, Write};

use crate::args::Drawing;
use crate::terminal::escape;

const PAGE: &str = include_str!("page.html");

#[derive(Debug)]
pub(crate) struct Tree {
    title: String,
    /// Depth first.
    rows: Vec<Row>,
}

#[derive(Debug)]
struct Row {
    depth: usize,
    /// What it is to its parent.
    role: String,
    name: String,
    detail: String,
}

impl Tree {
    pub(crate) fn new(title: String) -> Self {
        Self { title, rows: Vec::new() }
    }

    /// `depth` is at most one more than that of the row before.
    pub(crate) fn add(&mut self, depth: usize, role: &str, name: String, detail: String) {
        self.rows.push(Row { depth, role: role.into(), name, detail });
    }

    pub(crate) fn write(&self, drawing: &Drawing, output: &mut impl Write) -> io::Result<()> {
        if drawing.html { self.write_page(output) } else { self.write_lines(output) }
    }

    fn write_lines(&self, output: &mut impl Write) -> io::Result<()> {
        let mut branches = Vec::new();
        for (Row { depth, role, name, detail }, is_last) in
            self.rows.iter().zip(self.last_children())
        {
            let (twig, branch) = match (depth, is_last) {
                (0, _) => ("", ""),
                (_, true) => ("└─ ", "   "),
                (_, false) => ("├─ ", "│  "),
            };
            branches.truncate(*depth);
            let colon = if role.is_empty() { "" } else { ": " };
            let text = escape(&format!("{role}{colon}{name}  {detail}"));
            writeln!(output, "{}{twig}{}", branches.concat(), text.trim_end())?;
            branches.push(branch);
        }
        Ok(())
    }

    /// For each row, whether no sibling follows it.
    fn last_children(&self) -> impl Iterator<Item = bool> {
        let mut has_later = Vec::new();
        let is_last = |row: &Row| {
            has_later.resize(row.depth + 1, false);
            !std::mem::replace(&mut has_later[row.depth], true)
        };
        Vec::from_iter(self.rows.iter().rev().map(is_last)).into_iter().rev()
    }

    fn write_page(&self, output: &mut impl Write) -> io::Result<()> {
        let (before, after) = PAGE.split_once("{{rows}}").unwrap_or_default();
        output.write_all(before.replace("{{title}}", &as_html(&self.title)).as_bytes())?;
        let depths_after = self.rows.iter().skip(1).map(|row| row.depth).chain([0]);
        for (Row { depth, role, name, detail }, next) in self.rows.iter().zip(depths_after) {
            let [role, name, detail] = [role, name, detail].map(|text| as_html(text));
            let text = format!("<i>{role}</i> <b>{name}</b> <small>{detail}</small>");
            match depth.checked_sub(next) {
                Some(closed) => writeln!(output, "<p>{text}</p>{}", "</details>".repeat(closed))?,
                None => writeln!(output, "<details open><summary>{text}</summary>")?,
            }
        }
        output.write_all(after.as_bytes())
    }
}

fn as_html(text: &str) -> String {
    escape(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
