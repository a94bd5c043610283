use ldpack_codecs::ErrorKind;
use ldpack_linked_data::{DatasetBuilder, Options, Syntax};

use crate::graphs::canonical;
use crate::support::*;

fn xml(doctype: &str, body: &str) -> String {
    format!(
        "<?xml version='1.0' encoding='UTF-16'?>{doctype}\n<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='urn:e#'>\n{body}</rdf:RDF>"
    )
}

#[test]
fn every_syntax_gives_back_the_graph_and_is_told_from_its_start() {
    let dataset =
        trig(r#":a a <http://e/T>; <http://e/p> (1 [<http://e/q> " <é>\r\n"@en]), "", 01 ."#);
    for &syntax in Syntax::ALL {
        let mut text = Vec::new();
        dataset.write(syntax, &mut text).unwrap();
        assert!(!text.contains(&b'\r'));
        for syntax in [syntax, Syntax::from_start(&text).unwrap()] {
            let marked = [b"\xEF\xBB\xBF", &text[..]].concat();
            assert_eq!(
                canonical(read(marked, syntax).unwrap().quads()),
                canonical(dataset.quads()),
                "{syntax}"
            );
        }
    }
}

#[test]
fn what_a_syntax_cannot_hold_is_refused_before_any_output() {
    for (text, syntax, expected) in [
        (":g { :a :p 1 }", Syntax::Turtle, "the named graph <urn:g>"),
        (":a <http://e/1> 1 .", Syntax::RdfXml, "<http://e/1>"),
        (r":a <http://e/p> '\u0001' .", Syntax::RdfXml, "u0001"),
    ] {
        let mut output = Vec::new();
        let error = trig(text).write(syntax, &mut output).unwrap_err();
        assert!(error.to_string().contains(expected) && output.is_empty(), "{error}");
    }
}

#[test]
fn a_syntax_error_has_line_and_column() {
    let place = |text: &str, syntax| read(text, syntax).unwrap_err().line_and_column();
    assert_eq!(place("<urn:a> <urn:b> 1 .\n<urn:é> ? 1 .", Syntax::Turtle), Some((2, 9)));
    assert_eq!(place(&xml("", "<e:T></e:U>"), Syntax::RdfXml), Some((3, 6)));
    assert_eq!(place(&xml("", "<e:T rdf:about='a b'/>"), Syntax::RdfXml), Some((3, 23)));
    assert!(read("<a> <urn:b> 1 .", Syntax::Turtle).unwrap_err().to_string().contains("--base"));
    let cut = xml("", "<e:T/>").replace("</rdf:RDF>", "");
    assert_eq!(read(cut, Syntax::RdfXml).unwrap_err().kind(), ErrorKind::Truncated);
}

#[test]
fn entities_serve_but_neither_grow_without_bound_nor_read_files() {
    let with = |entities: &str, text: &str| {
        read(
            xml(
                &format!("<!DOCTYPE rdf:RDF [{entities}]>"),
                &format!("<e:T><e:p>{text}</e:p></e:T>"),
            ),
            Syntax::RdfXml,
        )
    };
    let dataset = with(r#"<!ENTITY a "x"><!ENTITY b "&a;&a;">"#, "&b;").unwrap();
    assert!(dataset.quads().any(|quad| quad.object.to_string() == r#""xx""#));

    let doubling: String =
        (0..60).map(|n| format!(r#"<!ENTITY e{} "&e{n};&e{n};">"#, n + 1)).collect();
    let long = format!(r#"<!ENTITY a "{}">"#, "x".repeat(100_000));
    for outcome in
        [with(&format!(r#"<!ENTITY e0 "x">{doubling}"#), ""), with(&long, &"&a;".repeat(30_000))]
    {
        assert!(outcome.unwrap_err().to_string().contains("--max-growth"));
    }
    let error = with(r#"<!ENTITY a SYSTEM "secret.txt">"#, "&a;").unwrap_err();
    assert!(error.to_string().contains("is external"), "{error}");
}

#[test]
fn prefixes_nesting_and_size_have_limits() {
    let turtle =
        format!("@prefix : <urn:{}> . :a :b {}:c .", "x".repeat(100_000), ":c,".repeat(30_000));
    assert!(read(turtle, Syntax::Turtle).unwrap_err().to_string().contains("--max-growth"));
    let deep = xml("", &"<e:T><e:p>".repeat(100_000));
    assert!(read(deep, Syntax::RdfXml).unwrap_err().to_string().contains("--max-depth"));
    let mut options = Options::default();
    options.max_size = 100_000;
    let endless = DatasetBuilder::new().read(std::io::repeat(b' '), Syntax::RdfXml, &options);
    assert!(endless.unwrap_err().to_string().contains("--max-size"));
}
