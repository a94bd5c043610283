//! Opens the inputs of a command. What people's tools do to a file is undone here, once.

mod folder;
mod graphs;
mod peek;
mod rdf;
mod unicode;

use std::fmt;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use ldpack::io::MessageReader;
use ldpack::linked_data::{Options, Syntax};
use ldpack::{Container, Context, Error, Format, ReadOptions};
use same_file::Handle;

pub(crate) use graphs::{Graph, GraphReader, Labels, Losses, parse_tree};
pub(crate) use peek::Peek;
pub(crate) use unicode::as_utf8;

use crate::args::{Parsing, Source};
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::terminal::{self, Progress};

/// What a command expects, where the bytes could be either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expect {
    /// A file that starts as text is JSON, however broken, and never a CBOR scalar; or it is RDF.
    Documents,
    /// As `Documents`, and a folder's messages count too.
    Graphs,
    Messages,
}

#[derive(Debug)]
pub(crate) enum Input {
    Stdin,
    File(PathBuf),
}

/// How a command reads its inputs.
#[derive(Debug)]
pub(crate) struct Opener {
    pub(crate) options: ReadOptions,
    pub(crate) from: Option<Source>,
    pub(crate) linked_data: Options,
    pub(crate) container: Container,
    pub(crate) expect: Expect,
    pub(crate) shows_progress: bool,
}

enum Content {
    Messages(Box<MessageReader<Peek>>),
    Rdf(Syntax, Peek),
}

impl Opener {
    /// Encoded documents may be under any of `contexts`, or the registry's.
    pub(crate) fn for_documents<'a>(
        parsing: &Parsing,
        contexts: impl IntoIterator<Item = &'a Context>,
        setting: &Setting,
    ) -> Self {
        let mut linked_data = setting.linked_data.clone();
        linked_data.base.clone_from(&parsing.base);
        Self {
            options: setting.read_options(contexts),
            from: parsing.from,
            linked_data,
            container: Container::Auto,
            expect: Expect::Documents,
            shows_progress: true,
        }
    }

    fn format(&self) -> Option<Format> {
        if let Some(Source::Messages(format)) = self.from { Some(format) } else { None }
    }

    /// Whether the input may be a file of text, as opposed to a container's lengths or lines.
    fn takes_text(&self) -> bool {
        self.expect != Expect::Messages
            && matches!(self.container, Container::Auto | Container::None)
    }

    /// The inputs that `paths` stand for, with folders searched.
    pub(crate) fn inputs(&self, paths: &[PathBuf]) -> Result<Vec<Input>> {
        if paths.is_empty() && io::stdin().is_terminal() {
            terminal::note("reading standard input; name a file, or end with Ctrl-D");
        }
        let mut inputs = Vec::from_iter(paths.is_empty().then_some(Input::Stdin));
        for path in paths {
            if path.as_os_str() == "-" {
                inputs.push(Input::Stdin);
            } else if path.is_dir() {
                inputs.extend(folder::search(path, self)?);
            } else {
                inputs.push(Input::File(path.clone()));
            }
        }
        refuse_own_output(&inputs).map(|()| inputs)
    }

    /// The bytes of `input`, out of any gzip or zstd, and as UTF-8 if they are text.
    pub(crate) fn bytes(&self, input: &Input) -> io::Result<Peek> {
        let (source, total): (Box<dyn Read>, _) = match input {
            Input::Stdin => (Box::new(io::stdin()), None),
            Input::File(path) => {
                let file = File::open(path)?;
                let total = file.metadata()?.len();
                (Box::new(file), Some(total).filter(|&total| total > 0))
            }
        };
        let progress = Progress::new(&input.to_string(), self.shows_progress);
        let mut bytes = Peek::new(Watched { source, progress, done: 0, total });

        let is_lines = matches!(self.container, Container::Hex | Container::Base64);
        // A bare message in a stated format may start with any bytes.
        if !is_lines && self.format().is_some_and(|format| format != Format::Json) {
            return Ok(bytes);
        }
        if bytes.starts_with(b"\x1F\x8B")? {
            bytes = Peek::new(MultiGzDecoder::new(bytes));
        } else if bytes.starts_with(b"\x28\xB5\x2F\xFD")? {
            bytes = Peek::new(zstd::Decoder::new(bytes)?);
        }
        if self.container == Container::Length { Ok(bytes) } else { as_utf8(bytes) }
    }

    pub(crate) fn messages_in(
        &self,
        mut bytes: Peek,
    ) -> std::result::Result<MessageReader<Peek>, Error> {
        // From 0xE0 on, a byte starts either a UTF-8 character or a CBOR value that JSON lacks.
        let is_text = self.takes_text()
            && matches!(bytes.first(1)?, [] | [..0x80 | 0xE0..0xF4])
            && !bytes.starts_with(b"$EXI")?
            && !bytes.starts_with(b"\x1C")?;
        // A comment or a Markdown fence would otherwise read as a run of small CBOR values.
        let is_text = is_text
            || bytes.starts_with(b"//")?
            || bytes.starts_with(b"/*")?
            || bytes.starts_with(b"```")?;
        let options = match self.format().or(is_text.then_some(Format::Json)) {
            Some(format) => self.options.clone().format(format),
            None => self.options.clone(),
        };
        MessageReader::new(bytes, options, self.container)
    }

    fn content(&self, input: &Input) -> std::result::Result<Content, Error> {
        let mut bytes = self.bytes(input)?;
        let syntax = match self.from {
            Some(Source::Rdf(syntax)) => Some(syntax),
            None if self.takes_text()
                || self.container == Container::Auto && input.named_syntax().is_some() =>
            {
                rdf::syntax_of(input, &mut bytes)?
            }
            _ => None,
        };
        // It is valid, and yet more likely what a failed export has left.
        if syntax.is_some() && bytes.first(1)?.is_empty() {
            terminal::warn(&format!("{input} is empty"));
        }
        Ok(match syntax {
            Some(syntax) => Content::Rdf(syntax, bytes),
            None => Content::Messages(Box::new(self.messages_in(bytes)?)),
        })
    }

    /// An RDF file is one message of JSON-LD.
    pub(crate) fn messages(&self, input: &Input) -> Result<MessageReader<Peek>> {
        let open = || match self.content(input)? {
            Content::Messages(messages) => Ok(*messages),
            Content::Rdf(syntax, bytes) => {
                let json =
                    rdf::as_json_ld(bytes, syntax, &self.linked_data, self.options.get_limits())?;
                MessageReader::new(
                    Peek::new(io::Cursor::new(json)),
                    self.options.clone(),
                    Container::None,
                )
            }
        };
        open().map_err(|error| input.blame(error))
    }

    /// Gives `take` each document of `paths` as minified JSON.
    pub(crate) fn for_each_document(
        &self,
        paths: &[PathBuf],
        mut take: impl FnMut(&str) -> std::result::Result<(), Error>,
    ) -> Result {
        for input in self.inputs(paths)? {
            let mut messages = self.messages(&input)?;
            for number in 1.. {
                let Some(json) = messages.read().map_err(|error| input.blame(error))? else {
                    break;
                };
                take(json).map_err(|error| input.blame(error.unplaced().in_message(number)))?;
            }
        }
        Ok(())
    }
}

/// A command that read what it appends would fill the disk.
fn refuse_own_output(inputs: &[Input]) -> Result {
    let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
    let Some(output) = Handle::stdout().ok().filter(is_file) else { return Ok(()) };
    let is_output = |input: &&Input| input.handle().is_ok_and(|handle| handle == output);
    match inputs.iter().filter(|input| input.is_stored()).find(is_output) {
        Some(input) => Err(Failure::Usage(format!(
            "{input} is also the output; write to another file, or replace it with -o"
        ))),
        None => Ok(()),
    }
}

/// The minified text of a file that holds one document.
pub(crate) fn one_document(path: &Path, setting: &Setting) -> Result<String> {
    let mut documents = Vec::new();
    let opener = Opener::for_documents(&Parsing::default(), [], setting);
    opener.for_each_document(&[path.into()], |json| {
        documents.extend((documents.len() < 2).then(|| json.to_owned()));
        Ok(())
    })?;
    let only = documents.pop().filter(|_| documents.is_empty());
    only.ok_or_else(|| Failure::Data(format!("{}: expected exactly one document", path.display())))
}

impl Input {
    /// The RDF syntax that its name suggests.
    fn named_syntax(&self) -> Option<Syntax> {
        let Self::File(path) = self else { return None };
        let mut parts = path.file_name()?.to_str()?.split('.').skip(1).collect::<Vec<_>>();
        parts.pop_if(|last| ["gz", "zst"].iter().any(|packing| last.eq_ignore_ascii_case(packing)));
        Syntax::from_extension(parts.last()?)
    }

    /// Whether all of it is there already, unlike a pipe or a terminal.
    pub(crate) fn is_stored(&self) -> bool {
        match self {
            Self::Stdin => Path::new("/dev/stdin").is_file(),
            Self::File(path) => path.is_file(),
        }
    }

    fn handle(&self) -> io::Result<Handle> {
        match self {
            Self::Stdin => Handle::stdin(),
            Self::File(path) => Handle::from_path(path),
        }
    }

    pub(crate) fn blame(&self, error: impl Into<Error>) -> Failure {
        Failure::in_input(self, error)
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stdin => f.write_str("standard input"),
            Self::File(path) => path.display().fmt(f),
        }
    }
}

struct Watched {
    source: Box<dyn Read>,
    progress: Progress,
    done: u64,
    total: Option<u64>,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.source.read(buffer)?;
        self.done += len as u64;
        self.progress.update(self.done, self.total);
        Ok(len)
    }
}
