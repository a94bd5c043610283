//! Writes vertices and edges as GraphML.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use ldpack_linked_data::{Json, Object};

use super::Edge;
use crate::Losses;

pub(super) fn write(
    vertices: &BTreeMap<&str, Object>,
    edges: &[Edge<'_>],
    output: impl Write,
    losses: &mut Losses,
) -> io::Result<()> {
    let mut xml = Xml { out: BufWriter::new(output), losses };
    writeln!(xml.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(xml.out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let of_vertices = xml.declare("node", vertices.values())?;
    let of_edges = xml.declare("edge", edges.iter().map(|edge| &edge.keys))?;
    writeln!(xml.out, r#"  <graph edgedefault="directed">"#)?;
    for (id, keys) in vertices {
        let id = xml.escaped(id);
        writeln!(xml.out, r#"    <node id="{id}">"#)?;
        xml.data(keys, &of_vertices)?;
        writeln!(xml.out, "    </node>")?;
    }
    for (number, Edge { source, target, keys }) in edges.iter().enumerate() {
        let [source, target] = [source, target].map(|id| xml.escaped(id));
        writeln!(xml.out, r#"    <edge id="e{number}" source="{source}" target="{target}">"#)?;
        xml.data(keys, &of_edges)?;
        writeln!(xml.out, "    </edge>")?;
    }
    writeln!(xml.out, "  </graph>\n</graphml>")?;
    xml.out.flush()
}

/// The id of each key.
type Declared<'a> = BTreeMap<&'a str, String>;

struct Xml<'a, W: Write> {
    out: BufWriter<W>,
    losses: &'a mut Losses,
}

impl<W: Write> Xml<'_, W> {
    fn declare<'a>(
        &mut self,
        domain: &str,
        owners: impl Iterator<Item = &'a Object>,
    ) -> io::Result<Declared<'a>> {
        let mut types = BTreeMap::new();
        for (name, value) in owners.flat_map(Object::iter) {
            let own = type_of(value);
            let common = types.entry(name.as_str()).or_insert(own);
            *common = match (*common, own) {
                (common, own) if common == own => own,
                ("long" | "double", "long" | "double") => "double",
                _ => "string",
            };
        }
        let declare = |(number, (name, common)): (usize, (&'a str, &str))| {
            let (id, escaped) = (format!("{domain}{number}"), self.escaped(name));
            writeln!(
                self.out,
                r#"  <key id="{id}" for="{domain}" attr.name="{escaped}" attr.type="{common}"/>"#
            )?;
            Ok((name, id))
        };
        types.into_iter().enumerate().map(declare).collect()
    }

    fn data(&mut self, keys: &Object, declared: &Declared<'_>) -> io::Result<()> {
        keys.iter().try_for_each(|(name, value)| {
            let text =
                self.escaped(&value.as_str().map_or_else(|| value.to_string(), String::from));
            writeln!(self.out, r#"      <data key="{}">{text}</data>"#, declared[name.as_str()])
        })
    }

    /// Safe as content, and between double quotes.
    fn escaped(&mut self, text: &str) -> String {
        let mut escaped = String::with_capacity(text.len());
        for character in text.chars() {
            match character {
                '&' => escaped += "&amp;",
                '<' => escaped += "&lt;",
                '>' => escaped += "&gt;",
                '"' => escaped += "&quot;",
                '\t' | '\n' | '\r' => escaped += &format!("&#{};", u32::from(character)),
                ..' ' | '\u{FFFE}' | '\u{FFFF}' => {
                    self.losses.add("characters that XML lacks, which are spelled as in JSON", 1);
                    escaped += &format!("\\u{:04x}", u32::from(character));
                }
                _ => escaped.push(character),
            }
        }
        escaped
    }
}

fn type_of(value: &Json) -> &'static str {
    match value {
        Json::Bool(_) => "boolean",
        Json::Number(digits) if digits.parse::<i64>().is_ok() => "long",
        Json::Number(_) => "double",
        _ => "string",
    }
}
