//! Cuts a data set, or a JSON array of entities, into pieces that each decode alone.

mod elements;
mod reach;

use ldpack_codecs::{Error, Sink, WriteOptions, Writer};

use crate::Dataset;
use crate::allowance::Allowance;
use crate::dataset::{Id, Outline, Statement};
use elements::Elements;
use reach::Reach;

/// What no root reaches has no natural bound, and a piece should decode under the default limits.
const MAX_LEFTOVER_TRIPLES: usize = 1000;

/// The nodes that each start a piece.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Roots {
    /// Those that have the type with this IRI.
    OfType(String),
    /// Those that no other node points to.
    Unreferenced,
    /// Every subject that has an IRI.
    Named,
}

/// One message of a split.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Piece<'a> {
    /// It, encoded.
    pub message: &'a [u8],
    /// How many triples it holds, unless it is an [element](Splitter::elements).
    pub triples: Option<usize>,
    /// The IRI of its first subject, if that has one.
    pub subject: Option<&'a str>,
    /// Whether it holds what no root reaches, or what stood beside the elements.
    pub is_leftover: bool,
    /// Whether it passes [`max_bytes`](Splitter::max_bytes), being one triple or one element.
    pub is_oversized: bool,
}

/// Makes pieces. No triple is lost: [joined](crate::DatasetBuilder::add_piece) in any order, they
/// give the same graph.
///
/// ```
/// use ldpack_codecs::{Format, WriteOptions};
/// use ldpack_linked_data::{DatasetBuilder, Options, Roots, Splitter, Syntax};
///
/// let turtle = "<urn:a> <urn:p> [<urn:q> 1] . <urn:b> <urn:p> <urn:a> .";
/// let mut builder = DatasetBuilder::new();
/// builder.read(turtle.as_bytes(), Syntax::Turtle, &Options::default())?;
///
/// let mut pieces = Vec::new();
/// Splitter::new(WriteOptions::new(Format::Json))?.split(&builder.build(), &Roots::Named, |piece| {
///     Ok(pieces.push(piece.message.to_vec()))
/// })?;
/// assert_eq!(pieces[0], br#"{"@id":"urn:a","urn:p":{"urn:q":1}}"#);
/// assert_eq!(pieces[1], br#"{"@id":"urn:b","urn:p":{"@id":"urn:a"}}"#);
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Debug)]
pub struct Splitter {
    writer: Writer,
    max_triples: Option<usize>,
    max_bytes: Option<usize>,
    max_growth: u64,
}

type Take<'a> = &'a mut dyn FnMut(Piece<'_>) -> Result<(), Error>;

/// Statements in the order of a walk, which one piece or several will hold.
#[derive(Clone, Copy)]
struct Run<'a> {
    reach: &'a Reach<'a>,
    statements: &'a [Statement],
    root: Option<Id>,
}

impl Splitter {
    /// Encodes pieces with `options`. Fails if those contradict each other.
    pub fn new(options: WriteOptions) -> Result<Self, Error> {
        let max_growth = Allowance::DEFAULT_GROWTH;
        Ok(Self { writer: Writer::new(options)?, max_triples: None, max_bytes: None, max_growth })
    }

    /// Divides a piece that has more triples.
    #[must_use]
    pub fn max_triples(mut self, triples: usize) -> Self {
        self.max_triples = Some(triples.max(1));
        self
    }

    /// Divides a piece whose message, with its envelope, has more bytes.
    #[must_use]
    pub fn max_bytes(mut self, bytes: usize) -> Self {
        self.max_bytes = Some(bytes);
        self
    }

    /// Refuses a split whose pieces, by the nodes that they share, hold over so many times the
    /// triples of the data set. The default is 256.
    #[must_use]
    pub fn max_growth(mut self, times: u64) -> Self {
        self.max_growth = times;
        self
    }

    /// Gives `take` a piece for each root: the node and what it reaches, stopping at other roots.
    /// Last come pieces with what no root reaches.
    pub fn split(
        &mut self,
        dataset: &Dataset,
        roots: &Roots,
        mut take: impl FnMut(Piece<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let reach = &Reach::survey(dataset, roots, self.max_growth)?;
        reach.for_each_run(|root, statements| {
            self.divide(Run { reach, statements, root }, &mut take)
        })
    }

    /// A sink for documents that are an array of entities, or have one as their `@graph`. It gives
    /// `take` each entity as it is written, with the document's `@context`, in flat memory. Entities
    /// that come before that wait in a temporary file.
    pub fn elements(
        &mut self,
        take: impl FnMut(Piece<'_>) -> Result<(), Error>,
    ) -> Result<impl Sink, Error> {
        Elements::new(self, take)
    }

    fn divide(&mut self, mut run: Run<'_>, take: Take<'_>) -> Result<(), Error> {
        let is_leftover = run.root.is_none();
        let max_triples = self.max_triples.or(is_leftover.then_some(MAX_LEFTOVER_TRIPLES));
        while let [first, ..] = run.statements {
            let most = run.statements.len().min(max_triples.unwrap_or(usize::MAX));
            let len = self.longest_fit(run, most)?;
            self.encode(run, len)?;
            let subject = run.reach.dataset.terms.iri(first.subject);
            take(Piece { triples: Some(len), subject, ..self.piece(is_leftover) })?;
            run.statements = &run.statements[len..];
        }
        Ok(())
    }

    /// How many statements fit, or else one. It doubles and then halves, so that the time for a
    /// piece does not grow with the run.
    fn longest_fit(&mut self, run: Run<'_>, most: usize) -> Result<usize, Error> {
        let Some(max_bytes) = self.max_bytes else { return Ok(most) };
        let (mut fits, mut fails, mut len) = (1, most + 1, most.min(32));
        while fits + 1 < fails {
            *(if self.encode(run, len)? <= max_bytes { &mut fits } else { &mut fails }) = len;
            len = if fails > most { most.min(2 * len) } else { fits.midpoint(fails) };
        }
        Ok(fits)
    }

    /// Encodes the first `len` statements, and counts the bytes.
    fn encode(
        &mut self,
        Run { reach, statements, root }: Run<'_>,
        len: usize,
    ) -> Result<usize, Error> {
        let mut statements = statements[..len].to_vec();
        statements.sort_by_key(Statement::node);
        self.writer.reset();
        Outline::new(reach.dataset, &statements, root, &|id| reach.is_repeated(id))
            .write(&mut self.writer)?;
        Ok(self.writer.output().len())
    }

    /// What the writer holds.
    fn piece(&self, is_leftover: bool) -> Piece<'_> {
        let message = self.writer.output();
        let is_oversized = self.max_bytes.is_some_and(|max_bytes| message.len() > max_bytes);
        Piece { message, triples: None, subject: None, is_leftover, is_oversized }
    }
}
