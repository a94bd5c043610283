use std::collections::BTreeSet;

use ldpack_linked_data::{
    ClassMode, ClassView, DatasetBuilder, FrameOptions, Json, Options, Processor,
};

use crate::support::*;

const PREFIXES: &str = "@prefix o: <http://www.w3.org/2002/07/owl#> . @prefix s: <http://www.w3.org/2000/01/rdf-schema#> .
    @prefix r: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .";
const DEVICES: &str = ":Device a o:Class . :Sensor a o:Class; s:subClassOf :Device . :Motor a o:Class; s:subClassOf :Device .
    :Servo a o:Class; s:subClassOf :Sensor, :Motor, :Device . :Room a o:Class .
    :serial a r:Property; s:domain :Device . :short a r:Property; s:subPropertyOf :serial .
    :goal a r:Property; s:domain [o:intersectionOf (:Sensor :Motor)] .
    :floor a r:Property; s:domain [o:unionOf (:Device :Room)] .
    :has a r:Property; s:range :Device; <https://schema.org/domainIncludes> :Room . :in a r:Property; o:inverseOf :has .";

fn view(text: &str, mode: ClassMode) -> ClassView {
    ClassView::new(&trig(&format!("{PREFIXES} {text}")), mode, &Options::default()).unwrap()
}

fn declaring(view: &ClassView, property: &str, direct: bool) -> String {
    Vec::from_iter(view.declaring(&format!("urn:{property}"), direct).map(|class| &class.iri[4..]))
        .join(" ")
}

#[test]
fn each_mode_declares_a_property_on_its_classes() {
    let (devices, all) = ("Device Motor Sensor Servo", "Device Motor Room Sensor Servo");
    let views = [ClassMode::Asserted, ClassMode::Inferred, ClassMode::Hinted]
        .map(|mode| view(DEVICES, mode));
    for (property, expected) in [
        ("serial", [devices; 3]),
        ("short", [all, devices, devices]),
        ("goal", ["", "Servo", "Servo"]),
        ("floor", ["", all, all]),
        ("in", [all, devices, devices]),
        ("has", [all, all, "Room"]),
    ] {
        assert_eq!(
            views.each_ref().map(|view| declaring(view, property, false)),
            expected,
            "{property}"
        );
    }
    assert_eq!(
        [declaring(&views[1], "short", true), declaring(&views[1], "goal", true)],
        ["Device", ""]
    );
    let servo = views[1].class("urn:Servo").unwrap();
    assert_eq!(
        (&servo.introduced[..], &servo.parents[..]),
        (&["urn:goal".into()][..], &["urn:Motor".into(), "urn:Sensor".into()][..])
    );
    assert_eq!(views[1].property("urn:has").unwrap().ranges, [["urn:Device"]]);
}

#[test]
fn the_frame_of_a_class_selects_its_instances_with_its_properties() {
    let view = view(DEVICES, ClassMode::Inferred);
    let data = json(
        r#"[{"@type":"urn:Servo","urn:serial":1,"urn:goal":2},{"@type":"urn:Room","urn:floor":3}]"#,
    );
    let framed = Processor::new(Options::default()).frame(
        &data,
        &view.frame(view.class("urn:Sensor").unwrap()),
        &FrameOptions::default(),
    );
    assert_eq!(framed.unwrap(), json(r#"{"@type":"urn:Servo","urn:serial":1}"#));
}

#[test]
fn cycles_are_legal_a_broken_list_is_a_warning_and_depth_has_a_limit() {
    let knot = view(
        ":A a o:Class; s:subClassOf :B; o:unionOf _:l . _:l r:first :A; r:rest _:l . :B a o:Class; s:subClassOf :A . :p a r:Property; s:domain :A .",
        ClassMode::Inferred,
    );
    assert_eq!((declaring(&knot, "p", true), knot.warnings().len()), ("A B".into(), 1));

    let (chain, mut options): (String, _) = (
        (0..1000).map(|n| format!(":{n} a o:Class; s:subClassOf :{} .", n + 1)).collect(),
        Options::default(),
    );
    options.max_nodes = 10_000;
    let outcome =
        ClassView::new(&trig(&format!("{PREFIXES} {chain}")), ClassMode::Asserted, &options);
    assert!(outcome.unwrap_err().to_string().contains("--max-nodes"));
}

fn texts(list: &Json) -> impl Iterator<Item = &str> {
    list.items().iter().filter_map(Json::as_str)
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_lists_of_eight_ontologies_are_as_expected() {
    let mut compared = 0;
    for name in
        ["edge-cases", "foaf", "jena-test-ldp", "owl-time", "saref", "ssn", "wine", "wot-td"]
    {
        let mut builder = DatasetBuilder::new();
        builder
            .add_document(
                &outside_json(&format!("data/ontologies/{name}.jsonld")),
                &mut Processor::new(Options::default()),
            )
            .unwrap();
        let (dataset, expected) =
            (builder.build(), outside_json(&format!("data/ontologies/expected/{name}.json")));
        for (key, mode) in [
            ("asserted", ClassMode::Asserted),
            ("inferred", ClassMode::Inferred),
            ("inferred_with_hints", ClassMode::Hinted),
        ] {
            let (view, Some(lists)) =
                (ClassView::new(&dataset, mode, &Options::default()).unwrap(), expected.get(key))
            else {
                continue;
            };
            assert!(
                view.classes()
                    .iter()
                    .map(|class| &*class.iri)
                    .eq(texts(at(&expected, &["classes"]))),
                "{name}"
            );
            assert!(
                view.properties()
                    .iter()
                    .map(|property| &*property.iri)
                    .eq(texts(at(&expected, &["properties"]))),
                "{name}"
            );
            for class in view.classes() {
                for (list, ours) in [("all", &class.all), ("direct", &class.direct)] {
                    let Some(jena) = at(lists, &["declared", &class.iri]).get(list) else {
                        continue;
                    };
                    let is_ours = |it: &&Json| {
                        at(it, &["class"]).as_str() == Some(&class.iri)
                            && at(it, &["list"]).as_str() == Some(list)
                    };
                    let differences = || {
                        lists.get("differences").into_iter().flat_map(Json::items).filter(is_ours)
                    };
                    let mut wanted = BTreeSet::from_iter(
                        texts(jena)
                            .chain(differences().flat_map(|it| texts(at(it, &["only_specified"])))),
                    );
                    differences()
                        .flat_map(|it| texts(at(it, &["only_jena"])))
                        .for_each(|iri| _ = wanted.remove(iri));
                    assert_eq!(
                        *ours,
                        Vec::from_iter(wanted),
                        "{name}, {key}: {list} of {}",
                        class.iri
                    );
                    compared += 1;
                }
            }
        }
    }
    assert!(compared >= 2 * 470, "{compared}");
}
