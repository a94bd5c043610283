//! `graph frame`

use ldpack::linked_data::{Json, Object, Processor};

use super::Printer;
use crate::args::Frame;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::{Graph, Losses, one_document, parse_tree};
use crate::tree::Tree;

/// The ends of the keys whose value is shown beside a node's id.
const LABEL_KEYS: [&str; 3] = ["label", "name", "title"];

pub(super) fn run(args: &Frame, setting: &Setting) -> Result {
    let (frame, options) = (parse_tree(&one_document(&args.frame, setting)?)?, args.options());
    let mut processor = setting.processor(&args.input.opener(setting)?.linked_data);
    // On no data, so that a fault in the frame is told as the frame's.
    let (blame, mut losses) =
        (|error: ldpack::Error| Failure::in_input(args.frame.display(), error), Losses::default());
    processor.frame(&Json::Null, &frame, &options).map_err(|error| blame(error.into()))?;
    losses.add(&processor, args.input.strict).map_err(blame)?;
    losses.warn(args.frame.display());

    let (mut printer, mut nodes) = (Printer::open(&args.output, setting)?, Vec::new());
    let expand = |graph: Graph, processor: &mut Processor| {
        Ok(processor.expand(&graph.into_document(processor)?)?)
    };
    args.input.reader(setting)?.for_each(&args.input.files, expand, |expanded| {
        nodes.push(expanded);
        Ok(())
    })?;
    let framed = processor.frame_expanded(nodes, &frame, &options)?;
    if args.drawing.tree || args.drawing.html {
        let mut tree = Tree::new(format!(
            "Framed by {}",
            args.frame.file_name().unwrap_or_default().display()
        ));
        tops(&framed).iter().for_each(|top| draw(&mut tree, 0, "", top));
        tree.write(&args.drawing, &mut printer.bytes)?;
    } else {
        printer.json(|writer| framed.write(writer))?;
    }
    printer.commit()
}

fn tops(framed: &Json) -> &[Json] {
    let members = Vec::from_iter(
        framed.as_object().into_iter().flat_map(Object::iter).filter(|(key, _)| *key != "@context"),
    );
    match members[..] {
        [] => &[],
        [(key, nodes)] if key.trim_start_matches('@') == "graph" => nodes.items(),
        _ => framed.items(),
    }
}

/// A row for a value under `key`, and rows below it for its members.
fn draw(tree: &mut Tree, depth: usize, key: &str, value: &Json) {
    let text = |value: &Json| value.as_str().map_or_else(|| value.to_string(), String::from);
    let node = match (value, value.get("@value")) {
        (Json::Null, _) => return,
        (Json::Array(items), _) => {
            return items.iter().for_each(|item| draw(tree, depth, key, item));
        }
        (Json::Object(node), None) => node,
        (_, scalar) => return tree.add(depth, key, text(scalar.unwrap_or(value)), String::new()),
    };
    let member =
        |keyword: &str| node.iter().find(|(key, _)| key.trim_start_matches('@') == keyword);
    let is_label =
        |key: &str| LABEL_KEYS.contains(&key.rsplit([':', '#', '/']).next().unwrap_or(key));
    let (id, types, label) = (
        member("id"),
        member("type"),
        node.iter().find(|(key, value)| is_label(key) && value.as_str().is_some()),
    );
    let types_text = types.map(|(_, types)| {
        format!("({})", Vec::from_iter(types.items().iter().map(text)).join(", "))
    });
    let mut parts = [label, id].into_iter().flatten().map(|(_, value)| text(value));
    let name = parts.next().unwrap_or("[]".into());
    tree.add(depth, key, name, Vec::from_iter(parts.chain(types_text)).join(" "));

    let is_shown = |key: &str| {
        key == "@context" || [id, types, label].into_iter().flatten().any(|(shown, _)| shown == key)
    };
    for (key, value) in node.iter().filter(|(key, _)| !is_shown(key)) {
        match value.as_object().filter(|_| key == "@reverse") {
            Some(reverse) => reverse
                .iter()
                .for_each(|(key, value)| draw(tree, depth + 1, &format!("^{key}"), value)),
            None => draw(tree, depth + 1, key, value),
        }
    }
}
