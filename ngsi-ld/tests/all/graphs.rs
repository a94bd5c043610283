use ldpack_linked_data::Options;
use ldpack_ngsi_ld::{Json, Links, PropertyGraph, Reification, from_rdf};
use proptest::prelude::*;
use quick_xml::events::Event;

use crate::support::*;

fn entities(turtle: &str) -> Result<Vec<Json>, ldpack_codecs::Error> {
    Ok(from_rdf(&trig(turtle), Options::default(), no_others)?.0)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn rdf_and_back_gives_an_isomorphic_graph(entity in entity(&["k", "title", "value"]), links in prop::sample::select(vec![Links::Reified, Links::Shortcut])) {
        let graph = exported(export(), &entity);
        // Shortcuts would start inside the lists that some core terms make of their instances.
        let has_lists = ["max", "coordinates\":[{", "coordinates\":{"].iter().any(|name| entity.to_string().contains(name));
        let sent = exported(export().links(if has_lists { Links::Reified } else { links }), &entity);
        let (back, losses) = from_rdf(&sent, Options::default(), no_others).unwrap();
        prop_assert!(back.len() == 1 && losses.is_empty());
        prop_assert_eq!(canonical(&exported(export(), &back[0])), canonical(&graph), "{}", back[0]);
    }
}

#[test]
fn each_reification_says_the_same_in_its_own_way() {
    let entity = json(r#"{"id":"urn:x:s","type":"T","p":{"object":["urn:x:o","urn:x:u"],"r":1}}"#);
    let blank =
        "x:s :p [a n:Relationship; n:hasObject x:o, x:u; :r [a n:Property; n:hasValue 1]] .";
    let classic = ["o", "u"].map(|o| {
        format!(
            "x:s :p x:{o} . _:{o} a rdf:Statement, n:Relationship; rdf:subject x:s; rdf:predicate :p; rdf:object x:{o}; :r 1 .
             [] a rdf:Statement, n:Property; rdf:subject _:{o}; rdf:predicate :r; rdf:object 1 ."
        )
    });
    for (reification, links, expected) in [
        (Reification::Blank, Links::Reified, blank.into()),
        (Reification::Blank, Links::Shortcut, blank.replace(":p", ":p x:o, x:u,").replace(":r", ":r 1,")),
        (Reification::Blank, Links::Direct, "x:s :p x:o, x:u .".into()),
        (Reification::Classic, Links::Reified, classic.concat()),
        (Reification::Singleton("urn:x:".into()), Links::Reified,
         "x:s x:1 x:o, x:u . x:1 a n:Relationship; rdf:singletonPropertyOf :p; x:2 1 . x:2 a n:Property; rdf:singletonPropertyOf :r .".into()),
        (Reification::Graph("urn:x:".into()), Links::Reified, "x:1 { x:s :p x:o, x:u } x:1 a n:Relationship . x:2 { x:1 :r 1 } x:2 a n:Property .".into()),
    ] {
        let expected = format!("x:s a :T . {expected}");
        assert_eq!(entities(&expected).is_ok(), reification == Reification::Blank);
        assert_eq!(canonical(&exported(export().reification(reification).links(links), &entity)), canonical(&trig(&expected)));
    }
}

#[test]
fn what_rdf_loses_is_counted_and_the_core_context_wins() {
    let mut export = export();
    let entity = r#"{"id":"urn:x:s","type":"T","a":[1,1],"b":{"c":null},"d":{"languageMap":{"en-GB":"x"}},
        "@context":["https://uri.etsi.org/ngsi-ld/v1/ngsi-ld-core-context.jsonld",{"value":"urn:x:other","a":"urn:x:a"}]}"#;
    export.add(json(entity)).unwrap();
    let (graph, losses) = export.finish();
    assert_eq!(losses.iter().count(), 3);
    assert!(
        graph.iris().any(|iri| iri == "urn:x:a") && graph.iris().all(|iri| iri != "urn:x:other")
    );
}

#[test]
fn plain_statements_become_attributes_and_hostile_graphs_errors() {
    let mut entity =
        entities("x:s a :T; :a 1, 2; :b x:o; :c [:k true]; :d [n:hasValue 5] .").unwrap().remove(0);
    ldpack_ngsi_ld::make_concise(&mut entity);
    assert!(
        entity.to_string().starts_with(
            r#"{"id":"urn:x:s","type":"T","a":[1,2],"b":{"object":"urn:x:o"},"c":{"k":true},"d":5,"#
        ),
        "{entity}"
    );
    let doubling = String::from_iter((0..40).map(|n| format!("_:{n} :a _:{0}; :b _:{0} .", n + 1)));
    for (turtle, expected) in [
        ("x:s :a 1 .", "no type"),
        ("x:s a :T; :a _:0 . _:0 :a _:0 .", "cycle"),
        (&format!("x:s a :T; :a _:0 . {doubling}"), "--max-growth"),
    ] {
        assert!(entities(turtle).unwrap_err().to_string().contains(expected));
    }
}

#[test]
fn graphml_has_an_edge_for_each_target_and_text_stays_text() {
    const HOSTILE: &str = "</data><node id=\"x\"/>&amp;\r";
    let (mut graph, mut xml) = (PropertyGraph::new(), Vec::new());
    graph.add(json(PUMP)).unwrap();
    graph
        .add(json(
            &serde_json::json!({"id": HOSTILE, "type": "T", HOSTILE: HOSTILE, "z": "\u{1}"})
                .to_string(),
        ))
        .unwrap();
    assert_eq!(graph.write_graphml(&mut xml).unwrap().iter().count(), 1);
    let (mut reader, mut elements, mut texts) =
        (quick_xml::Reader::from_reader(&xml[..]), Vec::new(), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(element) if element.name().0 != b"data" => {
                elements.push(String::from_utf8_lossy(element.name().0).into_owned())
            }
            Event::Text(text) => texts.push(text.unescape().unwrap().into_owned()),
            Event::Eof => break,
            _ => {}
        }
    }
    assert_eq!(elements, ["graphml", "graph", "node", "node", "node", "edge"]);
    for expected in [HOSTILE, ":Pump", "P-1", "12.50", "feeds", "2025-03-01T12:00:00Z"] {
        assert!(texts.iter().any(|text| text == expected), "{expected}");
    }
    assert!(texts.iter().any(|text| text.contains(r#""accuracy":2"#)));
}
