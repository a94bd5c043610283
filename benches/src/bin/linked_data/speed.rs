//! Expansion and compaction beside the json-ld crate. Both have all contexts parsed in memory.

use std::collections::HashMap;
use std::fs;
use std::hint::black_box;
use std::path::Path;

use futures_util::FutureExt;
use json_ld::syntax::{Parse, TryFromJson, Value};
use json_ld::{Compact, ExpandedDocument, IriBuf, JsonLdProcessor, Process, RemoteDocument};
use ldpack::linked_data::{Json, Options, Processor};

use crate::{Result, race};

const TD_CONTEXT: &str = r#""https://www.w3.org/2022/wot/td/v1.1""#;
const WAITS: &str = "the peer waits for I/O";

struct Rivals {
    ours: Processor,
    peer_loader: HashMap<IriBuf, RemoteDocument>,
}

pub(crate) fn print(folder: &Path) -> Result<()> {
    let mut rivals = Rivals::new(&folder.join("contexts"))?;
    println!("\n| Milliseconds | ldpack | json-ld | Times as fast |\n|---|--:|--:|--:|");
    let dynamics = fs::read_to_string(folder.join("data/cim/Dynamics.jsonld"))?;
    let context = Json::parse(&dynamics)?.get("@context").ok_or("no @context")?.to_string();
    rivals.run("`Dynamics.jsonld`", &[&dynamics], &context)?;

    let corpus = fs::read_to_string(folder.join("corpora/wot.test.ndjson"))?;
    let things = Vec::from_iter(corpus.lines().filter(|thing| rivals.both_take(thing)));
    rivals.run(&format!("{} Thing Descriptions", things.len()), &things, TD_CONTEXT)
}

impl Rivals {
    fn new(folder: &Path) -> Result<Self> {
        let index: HashMap<String, String> =
            serde_json::from_slice(&fs::read(folder.join("index.json"))?)?;
        let (mut documents, mut peer_loader) = (HashMap::new(), HashMap::new());
        for (url, file) in index {
            let (text, iri) = (fs::read_to_string(folder.join(file))?, IriBuf::new(url.clone())?);
            peer_loader.insert(
                iri.clone(),
                RemoteDocument::new(Some(iri), None, Value::parse_str(&text)?.0),
            );
            documents.insert(url, Json::parse(text)?);
        }
        let loader = move |url: &str| documents.get(url).cloned().ok_or("unknown".into());
        Ok(Self { ours: Processor::new(Options::default()).loader(loader), peer_loader })
    }

    fn both_take(&mut self, text: &str) -> bool {
        Json::parse(text).is_ok_and(|document| {
            self.ours.compact(&document, &TD_CONTEXT.trim_matches('"').into()).is_ok()
        }) && peer_expand(text, &self.peer_loader).is_ok()
    }

    /// Expansion starts from text. Compaction starts from the expanded form, and the peer has its
    /// context processed beforehand.
    fn run(&mut self, name: &str, texts: &[&str], context: &str) -> Result<()> {
        let Self { ours, peer_loader: loader } = self;
        let mut expand = |text: &&str| Ok(ours.expand(&Json::parse(text)?)?);
        let expanded: Vec<Json> = texts.iter().map(&mut expand).collect::<Result<_>>()?;
        race(
            &format!("{name}, expansion"),
            || texts.iter().try_for_each(|text| expand(text).map(|result| drop(black_box(result)))),
            || {
                texts.iter().try_for_each(|text| {
                    peer_expand(text, loader).map(|result| drop(black_box(result)))
                })
            },
        )?;

        let peer_expanded: Vec<_> =
            texts.iter().map(|text| peer_expand(text, loader)).collect::<Result<_>>()?;
        let peer_context = json_ld::syntax::Context::try_from_json(Value::parse_str(context)?.0)?;
        let processed =
            peer_context.process(&mut (), loader, None).now_or_never().ok_or(WAITS)??;
        let context = Json::parse(context)?;
        race(
            &format!("{name}, compaction"),
            || {
                expanded.iter().try_for_each(|document| {
                    black_box(ours.compact_expanded(document, &context)?);
                    Ok(())
                })
            },
            || {
                peer_expanded.iter().try_for_each(|document| {
                    black_box(
                        document
                            .compact(processed.as_ref(), loader)
                            .now_or_never()
                            .ok_or(WAITS)??,
                    );
                    Ok(())
                })
            },
        )
    }
}

fn peer_expand(text: &str, loader: &HashMap<IriBuf, RemoteDocument>) -> Result<ExpandedDocument> {
    let document: RemoteDocument = RemoteDocument::new(None, None, Value::parse_str(text)?.0);
    Ok(document.expand(loader).now_or_never().ok_or(WAITS)??)
}
