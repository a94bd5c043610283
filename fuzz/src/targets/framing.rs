//! Framing, on an array of a frame and the data.

use ldpack_linked_data::oxrdf::{Quad, Term};
use ldpack_linked_data::{Embed, FrameOptions, Json};

use super::expansion::{parse, processor};
use crate::{Settings, Target};

/// This fuzzer.
pub const TARGET: Target = Target { name: "framing", property, seeds };

pub(super) const DATA: &str = r#"[{"@id":"urn:a","@type":"urn:a","urn:a":{"@id":"_:a","urn:b":[1,{"@list":[{"@id":"urn:a"}]}],"urn:a":{"@id":"urn:b"}}},{"@id":"urn:b","@graph":{"@id":"urn:a","urn:b":"x"}}]"#;

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let frames = [
        r#"{"@reverseRoots":true,"@embed":"@first","@reverse":{"urn:a":{"@priority":1},"urn:b":{"@embed":"@last"}}}"#,
        r#"{"@type":{},"@requireAll":true,"urn:a":{"urn:b":{"@value":{}}},"urn:c":{"@default":1}}"#,
        r#"{"@id":["urn:b"],"@graph":{"@explicit":true},"@included":{"urn:b":{"@list":[{}]}}}"#,
    ];
    frames.map(|frame| (Settings::default(), format!("[{frame},{DATA}]").into())).into()
}

fn property(settings: Settings, input: &[u8]) {
    let Some(Json::Array(parts)) = parse(settings, input) else { return };
    let [frame, data] = &parts[..] else { return };
    let (mut processor, mut options) = (processor(settings), FrameOptions::default());
    options.embed = settings.choose(&[Embed::Once, Embed::Last, Embed::Always, Embed::Never]);
    options.extended = settings.has(Settings::CONTEXT).then_some(settings.has(Settings::CHECKSUM));
    options.prune = settings.has(Settings::SMALL_CONTEXT);
    let Ok(framed) = processor.frame(data, frame, &options) else { return };
    assert_eq!(processor.frame(data, frame, &options).unwrap().to_string(), framed.to_string());

    // With no context to spell it and no default, framing makes up no link between named nodes.
    // RDF lacks a graph with a relative name, whose nodes framing still has.
    let text = frame.to_string();
    let before = processor.to_rdf(data).ok().filter(|_| processor.dropped_statements() == 0);
    let is_plain = !text.contains("@context") && !text.contains("@default");
    if let (true, Some(before), Ok(after)) = (is_plain, before, processor.to_rdf(&framed)) {
        let link =
            |quad: &Quad| (quad.subject.clone(), quad.predicate.clone(), quad.object.clone());
        let is_named = |quad: &&Quad| {
            quad.subject.is_named_node() && matches!(quad.object, Term::NamedNode(_))
        };
        assert!(
            after
                .iter()
                .filter(is_named)
                .all(|quad| before.iter().any(|known| link(known) == link(quad))),
            "{framed}"
        );
    }
}
