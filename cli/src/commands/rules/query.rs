//! `rules query`

use std::io::{self, Read, Write};
use std::path::Path;

use ldpack::Error;
use ldpack_rules::{Answer, Facts, Json, Options, Program, Query, mark_place};

use super::reading::{self, KEYWORDS, renamed};
use crate::args::{Parsing, RulesQuery};
use crate::commands::ngsi::note_simplified;
use crate::commands::printer::Printer;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::{Input, Opener};
use crate::terminal::{self, counted, escape};

/// The text of rules or a query, and where it is from.
#[derive(Default)]
struct Source {
    name: String,
    text: String,
}

pub(super) fn run(args: &RulesQuery, setting: &Setting) -> Result {
    let classes = reading::classes(&args.input, setting)?;
    let file = args
        .rules
        .as_deref()
        .map(|path| Source::read(path, setting))
        .transpose()?
        .unwrap_or_default();
    let program = Program::parse(&file.text, &classes).map_err(|error| file.blame(error))?;
    let typed = Vec::from_iter(
        args.query.iter().map(|text| Source { name: "--query".into(), text: text.clone() }),
    );
    let queries = match &typed[..] {
        [] => program.queries().iter().map(|query| (query.clone(), &file)).collect(),
        typed => typed
            .iter()
            .map(|source| {
                Ok((
                    Query::parse(&source.text, &classes).map_err(|error| source.blame(error))?,
                    source,
                ))
            })
            .collect::<Result<Vec<_>>>()?,
    };
    if queries.is_empty() && !args.derive {
        return Err(Failure::Usage(format!(
            "{} has no query; give one with --query, or use --derive",
            file.name
        )));
    }

    for (name, arity) in program.undefined_predicates(queries.iter().map(|(query, _)| query)) {
        let arguments = counted(arity, "argument");
        terminal::warn(&format!(
            "no fact or rule defines {name} with {arguments}, so it never holds"
        ));
    }

    let mut printer = Printer::open(&args.output, setting)?;
    let (mut facts, mut objects) = (Facts::new(&classes, options(args, setting))?, Vec::new());
    let losses = reading::for_each_object(&args.input, setting, |object| {
        facts.add(&object).map(|()| objects.extend(args.derive.then_some(object)))
    })?;
    let mut model = facts.derive(&program).map_err(|error| file.blame(error))?;
    if args.derive {
        note_simplified(&losses);
        for object in model.enrich(objects) {
            let object = if args.input.ngsi {
                renamed(object, KEYWORDS.map(|(own, keyword)| (keyword, own)))
            } else {
                object
            };
            printer.json(|writer| object.write(writer))?;
        }
    }
    for (number, (query, source)) in queries.iter().enumerate().filter(|_| !args.derive) {
        let answer = model.answer(query).map_err(|error| source.blame(error))?;
        if args.json {
            let rows = Json::Array(
                answer
                    .rows
                    .iter()
                    .map(|row| Json::Array(row.iter().map(Json::from).collect()))
                    .collect(),
            );
            writeln!(printer.bytes, "{rows}")?;
        } else {
            writeln!(
                printer.bytes,
                "{}{}",
                if number > 0 { "\n" } else { "" },
                escape(&query.to_string())
            )?;
            print_table(query, &answer, &mut printer)?;
        }
    }
    printer.commit()?;
    if model.failures() > 0 {
        let count = counted(model.failures(), "literal");
        terminal::warn(&format!(
            "{count} failed for an operand of a wrong kind or out of range, a division by zero or an overflow"
        ));
    }
    Ok(())
}

fn options(args: &RulesQuery, setting: &Setting) -> Options {
    let mut options = Options::default();
    (options.now, options.explain) = (args.now, args.explain);
    (options.max_steps, options.max_solutions) =
        (setting.linked_data.max_steps, setting.linked_data.max_solutions);
    options.max_facts = args.max_facts.unwrap_or(options.max_facts);
    options.max_text = args.max_text.unwrap_or(options.max_text);
    options
}

fn print_table(query: &Query, answer: &Answer, printer: &mut Printer) -> io::Result<()> {
    let mut rows = vec![Vec::from_iter(query.variables().map(String::from))];
    rows.extend(
        answer.rows.iter().map(|row| row.iter().map(|value| escape(&value.to_string())).collect()),
    );
    if rows[0].is_empty() {
        writeln!(printer.bytes, "{}", if answer.rows.is_empty() { "no" } else { "yes" })?;
    } else {
        printer.table(&rows)?;
        writeln!(printer.bytes, "({})", counted(answer.rows.len(), "row"))?;
    }
    for (row, lines) in rows[1..].iter().zip(&answer.explanations) {
        writeln!(
            printer.bytes,
            "\nwhy {}:",
            if row.is_empty() { "yes".into() } else { row.join(", ") }
        )?;
        lines.iter().try_for_each(|line| writeln!(printer.bytes, "  {}", escape(line)))?;
    }
    Ok(())
}

impl Source {
    fn read(path: &Path, setting: &Setting) -> Result<Self> {
        let input = if path.as_os_str() == "-" { Input::Stdin } else { Input::File(path.into()) };
        let (opener, mut bytes) =
            (Opener::for_documents(&Parsing::default(), [], setting), Vec::new());
        let most = setting.limits.max_context as u64;
        opener
            .bytes(&input)
            .and_then(|file| file.take(most.saturating_add(1)).read_to_end(&mut bytes))
            .map_err(|error| input.blame(error))?;
        if bytes.len() as u64 > most {
            return Err(Failure::Data(format!(
                "{input}: the rules pass {most} bytes; raise --max-context to allow it"
            )));
        }
        let text = String::from_utf8(bytes).map_err(|error| {
            let line = error.as_bytes()[..error.utf8_error().valid_up_to()]
                .split(|&byte| byte == b'\n')
                .count();
            Failure::Data(format!("{input}: line {line}: the text is not UTF-8; save it as that"))
        })?;
        Ok(Self { name: input.to_string(), text })
    }

    /// Reports an error, with its line and a mark under the place.
    fn blame(&self, error: Error) -> Failure {
        let marked = mark_place(&self.text, &error);
        Failure::in_input(&self.name, error).report();
        marked.iter().flatten().for_each(|line| terminal::quote(line));
        Failure::Reported
    }
}
