use ldpack_linked_data::{Embed, Error, FrameOptions, Json, Options, Processor};

use crate::support::*;

const PLANT: &str = r#"{"@context":{"@vocab":"urn:","@base":"urn:/","in":{"@type":"@id"},"fedBy":{"@type":"@id"}},"@graph":[
    {"@id":"site","@type":"Unit"}, {"@id":"hall","@type":"Unit","in":"site"}, {"@id":"mains","@type":"Unit","in":"site"},
    {"@id":"pump","@type":"Unit","in":"hall","fedBy":"site"}, {"@id":"spare","@type":"Unit"}]}"#;

fn frame(data: &str, members: &str, options: FrameOptions) -> Result<Json, Error> {
    let context = r#"{"@vocab":"urn:","@base":"urn:/","holds":{"@reverse":"in"},"feeds":{"@reverse":"fedBy"}}"#;
    let frame =
        json(format!(r#"{{"@context":{context},"@type":"Unit","@explicit":true,{members}}}"#));
    Processor::new(Options::default()).frame(&json(data), &frame, &options)
}

/// Such as `site(holds hall)`, with a `*` after a reference.
fn sketch(nodes: &Json) -> String {
    let node = |node: &Json| {
        let below = ["holds", "feeds"]
            .into_iter()
            .filter_map(|key| Some(format!("({key} {})", sketch(node.get(key)?))));
        let mark = if node.get("@type").is_some() { "" } else { "*" };
        format!("{}{mark}{}", at(node, &["@id"]).as_str().unwrap(), below.collect::<String>())
    };
    Vec::from_iter(nodes.get("@graph").unwrap_or(nodes).items().iter().map(node)).join(" ")
}

fn plant(members: &str) -> String {
    sketch(&frame(PLANT, members, FrameOptions::default()).unwrap())
}

#[test]
fn priorities_decide_which_property_places_a_node() {
    let with = |holds: u8, feeds: u8| {
        plant(&format!(
            r#""@reverseRoots":true,"holds":{{"@priority":{holds}}},"feeds":{{"@priority":{feeds}}}"#
        ))
    };
    assert_eq!(with(2, 10), "site(holds hall(holds pump) mains) spare");
    assert_eq!(with(10, 2), "site(holds hall mains)(feeds pump) spare");
    assert_eq!(
        plant(r#""holds":{"@priority":1},"feeds":{"@priority":2}"#),
        "hall(holds pump) mains pump site(holds hall(holds pump) mains)(feeds pump*) spare"
    );
    assert!(
        plant(r#""@embed":"@last","holds":{"@priority":1},"feeds":{}"#)
            .contains("site(holds hall(holds pump*) mains)(feeds pump)")
    );
}

#[test]
fn reverse_properties_are_inherited_only_in_extended_framing() {
    let with = |extended, members| {
        let mut options = FrameOptions::default();
        options.extended = extended;
        sketch(&frame(PLANT, members, options).unwrap())
    };
    assert!(with(None, r#""holds":{}"#).contains("site(holds hall mains)"));
    assert!(with(Some(false), r#""holds":{"@priority":1}"#).contains("site(holds hall mains)"));
    assert!(with(Some(true), r#""holds":{}"#).contains("site(holds hall(holds pump) mains)"));
}

#[test]
fn pruning_drops_a_tree_that_a_later_one_holds() {
    let data = PLANT.replace(
        r#""@id":"site","@type":"Unit""#,
        r#""@id":"site","@type":"Unit","fedBy":"spare""#,
    );
    let (members, mut options) =
        (r#""@reverseRoots":true,"holds":{"@priority":1},"feeds":{}"#, FrameOptions::default());
    let inner = "site(holds hall(holds pump) mains)";
    assert_eq!(
        sketch(&frame(&data, members, options).unwrap()),
        format!("{inner} spare(feeds {inner})")
    );
    options.prune = true;
    assert_eq!(sketch(&frame(&data, members, options).unwrap()), format!("spare(feeds {inner})"));
}

#[test]
fn an_invalid_frame_names_the_construct_and_its_place() {
    for (members, expected) in [
        (
            r#""holds":{"@priority":"1"}"#,
            "at /holds/@priority: invalid frame: @priority must be a number",
        ),
        (r#""@reverseRoots":1"#, "at /@reverseRoots: invalid frame"),
        (r#""a":[{"@embed":"@sometimes"}]"#, "at /a/0/@embed: invalid @embed value"),
        (r#""@id":"_:a""#, "at /@id: invalid frame"),
    ] {
        let error = frame(PLANT, members, FrameOptions::default()).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

fn chain(len: usize, parents: impl Fn(usize) -> String) -> String {
    let node =
        |n: usize| format!(r#"{{"@id":"urn:/{n}","@type":"urn:Unit","urn:in":[{}]}}"#, parents(n));
    format!("[{}]", Vec::from_iter((0..len).map(node)).join(","))
}

#[test]
fn cycles_are_legal_and_depth_and_output_have_limits() {
    let (members, to) =
        (r#""@reverseRoots":true,"holds":{}"#, |n: usize| format!(r#"{{"@id":"urn:/{n}"}}"#));
    let framed = |data: &str, members: &str| frame(data, members, FrameOptions::default());
    assert_eq!(
        sketch(&framed(&chain(3, |n| to((n + 1) % 3)), members).unwrap()),
        "0(holds 2(holds 1(holds 0*)))"
    );
    let line = |len| chain(len, |n| if n == 0 { String::new() } else { to(n - 1) });
    assert!(sketch(&framed(&line(128), members).unwrap()).contains("126(holds 127)"));
    assert!(framed(&line(100_000), members).unwrap_err().to_string().contains("--max-depth"));

    let mut options = Options::default();
    options.max_nodes = 10_000;
    let diamonds = json(chain(80, |n| format!("{},{}", to(n + 1), to(n + 2))));
    let outcome = Processor::new(options).frame(
        &diamonds,
        &json(r#"{"@embed":"@always"}"#),
        &FrameOptions::default(),
    );
    assert!(outcome.unwrap_err().to_string().contains("--max-nodes"));
}

/// Expanded, with nodes that have only an id, and with all labels of blank nodes alike.
fn comparable(framed: &Json) -> Json {
    let mut nodes = framed.get("@graph").unwrap_or(framed).clone();
    if let Json::Object(node) = nodes {
        nodes = Json::Object(node.into_iter().filter(|(key, _)| key != "@context").collect());
    }
    let holder = [
        ("@context".into(), framed.get("@context").cloned().unwrap_or_default()),
        ("urn:holds".into(), nodes),
    ];
    let text = Processor::new(Options::default())
        .expand(&Json::Object(holder.into_iter().collect()))
        .unwrap()
        .to_string();
    let unlabelled =
        |part: &str| if part.starts_with("_:") { "_:".to_owned() } else { part.to_owned() };
    normal(&json(Vec::from_iter(text.split('"').map(unlabelled)).join("\"")), "")
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_cases_of_extended_framing_pass() {
    let file =
        |name: &Json| outside_json(&format!("data/cim/framing-tests/{}", name.as_str().unwrap()));
    let (manifest, mut options) = (file(&"manifest.json".into()), FrameOptions::default());
    (options.extended, options.embed) = (Some(true), Embed::Last);
    let cases = at(&manifest, &["tests"]).items();
    let fault = |case: &Json| {
        let [input, frame, expected] =
            ["input", "frame", "expect"].map(|key| file(at(case, &[key])));
        let framed = Processor::new(Options::default())
            .frame(&input, &frame, &options)
            .map(|framed| comparable(&framed));
        let is_right = framed.as_ref().is_ok_and(|framed| *framed == comparable(&expected));
        (!is_right).then(|| {
            format!(
                "{}: {}\n  for {}",
                at(case, &["id"]),
                framed.map_or_else(|error| error.to_string(), |json| json.to_string()),
                comparable(&expected)
            )
        })
    };
    let faults = Vec::from_iter(cases.iter().filter_map(fault));
    assert!(cases.len() == 40 && faults.is_empty(), "{}", faults.join("\n"));
}

fn longest(node: &Json) -> usize {
    let below = ["children", "properties"]
        .into_iter()
        .filter_map(|key| node.get(key))
        .flat_map(Json::items);
    below.map(|child| 1 + longest(child)).max().unwrap_or(0)
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_cim_profiles_give_the_trees_of_the_paper() {
    let file = |name: &str| outside_json(&format!("data/cim/{name}"));
    let (expected, mut processor) = (file("expected.json"), Processor::new(Options::default()));
    assert_eq!(at(&expected, &["profiles"]).items().len(), 12);
    for profile in at(&expected, &["profiles"]).items() {
        let [input, authors] =
            ["input", "framed"].map(|key| file(at(profile, &[key]).as_str().unwrap()));
        let framed =
            processor.frame(&input, &file("frame.jsonld"), &FrameOptions::default()).unwrap();
        let trees = at(&framed, &["@graph"]).items();
        let figures = [
            trees.len(),
            trees.iter().map(longest).max().unwrap(),
            processor.to_rdf(&framed).unwrap().len(),
        ];
        let paper = ["trees", "longest", "output_triples"]
            .map(|key| at(profile, &["paper", key]).to_string());
        assert_eq!(figures.map(|figure| figure.to_string()), paper);
        assert!(comparable(&framed) == comparable(&authors), "{}", at(profile, &["profile"]));
    }
}
