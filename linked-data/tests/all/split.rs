use ldpack_codecs::{Format, WriteOptions};
use ldpack_linked_data::{Dataset, Roots, Splitter, Syntax};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::graphs::{canonical, check_split, split_and_merge};
use crate::support::*;

const PLATFORM: &str = "http://purl.oclc.org/NET/ssnx/ssn#Platform";

fn splitter() -> Splitter {
    Splitter::new(WriteOptions::new(Format::Json)).unwrap()
}

/// With `'` for `"`, no `urn:`, and a `+` before a leftover.
fn pieces(dataset: &Dataset, roots: &Roots) -> Vec<String> {
    let mut all = Vec::new();
    let outcome = splitter().split(dataset, roots, |piece| {
        let text = String::from_utf8_lossy(piece.message).replace('"', "'").replace("urn:", "");
        all.push(if piece.is_leftover { format!("+{text}") } else { text });
        Ok(())
    });
    outcome.map(|()| all).unwrap()
}

#[test]
fn a_piece_is_a_root_and_what_it_reaches_before_another() {
    let dataset = trig(":a a :T; :p :b, :c . :b a :T; :p :a . :c :p [:q (1 'x')] . :d :p :d .");
    assert_eq!(
        pieces(&dataset, &Roots::OfType("urn:T".into())),
        [
            "{'@id':'a','@type':'T','p':[{'@id':'b'},{'@id':'c','p':{'q':{'@list':[1,'x']}}}]}",
            "{'@id':'b','@type':'T','p':{'@id':'a'}}",
            "+{'@id':'d','p':{'@id':'d'}}"
        ]
    );
    assert_eq!(pieces(&dataset, &Roots::Named).len(), 4);
    assert_eq!(pieces(&dataset, &Roots::Unreferenced)[0], "{'@id':'d','p':{'@id':'d'}}");
}

#[test]
fn a_blank_node_in_two_pieces_has_its_label_in_both() {
    assert_eq!(
        pieces(&trig(":a :p :c . :b :p :c . :c :p [] . :g { :b :q true }"), &Roots::Unreferenced),
        [
            "{'@id':'a','p':{'@id':'c','p':{'@id':'_:b0'}}}",
            "[{'@id':'b','p':{'@id':'c','p':{'@id':'_:b0'}}},{'@id':'g','@graph':[{'@id':'b','q':true}]}]"
        ]
    );
}

#[test]
fn a_property_with_many_references_gets_a_definition() {
    let objects = Vec::from_iter((0..20).map(|number| format!(":{number}"))).join(",");
    let piece = &pieces(&trig(&format!(":a :p 'text', {objects} .")), &Roots::Named)[0];
    assert!(
        piece.starts_with(
            "{'@context':{'p':{'@type':'@id'}},'@id':'a','p':[{'@value':'text'},'0','1',"
        ),
        "{piece}"
    );
}

#[test]
fn long_chains_and_lists_need_no_stack() {
    let chain: String =
        (0..20_000).map(|number| format!(":{number} :p :{} .", number + 1)).collect();
    let dataset = trig(&format!("{chain} :0 :q ({}) .", "1 ".repeat(20_000)));
    assert_eq!(
        split_and_merge(&dataset, &Roots::Unreferenced, Format::Cbor, usize::MAX, None).len(),
        60_001
    );
}

#[test]
fn roots_that_all_reach_one_large_part_stop_at_a_limit() {
    let text: String =
        (0..2000).map(|n| format!(":root{n} :p :0 . :{n} :p :{} .", n + 1)).collect();
    let error = splitter()
        .split(&trig(&text), &Roots::Unreferenced, |_| panic!("no piece comes first"))
        .unwrap_err();
    assert!(error.to_string().contains("--max-growth"), "{error}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_split_merges_to_the_same_graph(how: [u8; 3], data in prop::collection::vec(any::<u8>(), 0..48)) {
        check_split(how, &data);
    }
}

fn spitfire(name: &str) -> Dataset {
    read(outside(&format!("data/spitfire/{name}.rdf")).unwrap(), Syntax::RdfXml).unwrap()
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_platforms_of_ssp_are_the_pieces_of_the_paper() {
    let (mut sizes, mut besides) = (Vec::new(), 0);
    let outcome = splitter().split(&spitfire("ssp"), &Roots::OfType(PLATFORM.into()), |piece| {
        if piece.is_leftover {
            besides += piece.triples.unwrap()
        } else {
            sizes.extend(piece.triples)
        }
        Ok(())
    });
    outcome.unwrap();
    sizes.sort_unstable();
    assert_eq!((sizes.len(), sizes[0], sizes[313], besides), (314, 13, 19, 180));
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_graphs_of_the_paper_merge_again_after_every_split() {
    for (name, triples) in [("btcsample0", 174), ("incontextsensing", 73), ("ssp", 4859)] {
        let dataset = spitfire(name);
        let expected = canonical(dataset.quads());
        assert_eq!(expected.len(), triples);
        for roots in [Roots::OfType(PLATFORM.into()), Roots::Unreferenced, Roots::Named] {
            for &format in Format::ALL {
                for (max_triples, max_bytes) in
                    [(usize::MAX, None), (3, None), (usize::MAX, Some(400))]
                {
                    let merged = split_and_merge(&dataset, &roots, format, max_triples, max_bytes);
                    assert!(canonical(merged.quads()) == expected, "{name} {roots:?} {format}");
                }
            }
        }
    }
}
