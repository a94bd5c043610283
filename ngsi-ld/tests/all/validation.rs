use ldpack_ngsi_ld::Validator;
use proptest::prelude::*;

use crate::support::*;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_kind_is_valid(entity in entity(TRICKY_KEYS)) {
        prop_assert_eq!(Validator::new().check(&entity), []);
    }
}

fn found(validator: Validator, entity: &str) -> String {
    let violations = validator.check(&json(&entity.replace('\'', "\"")));
    Vec::from_iter(violations.iter().map(|it| format!("{} {}", it.code.name(), it.pointer)))
        .join(", ")
}

#[test]
fn each_rule_is_reported_at_its_place() {
    for (members, expected) in [
        (
            "'scope':['/a/b','a//b'],'createdAt':'2025-02-29T00:00:00Z'",
            "scope /scope/1, timestamp /createdAt",
        ),
        (
            "'a/b':{'type':'Property','value':1},'unitCode':[]",
            "name /a~1b, name /unitCode, kind /unitCode",
        ),
        (
            "'a':{'type':'Property','object':'urn:x:1','b':7}",
            "payload /a, payload /a/object, kind /a/b",
        ),
        (
            "'a':{'type':'Relationship','object':['urn:x:1','x y'],'unitCode':'M'}",
            "object /a/object/1, member /a/unitCode",
        ),
        (
            "'a':{'type':'ListRelationship','objectList':['urn:x:1'],'@context':{}}",
            "payload /a/objectList, member /a/@context",
        ),
        (
            "'a':{'type':'LanguageProperty','languageMap':{'@none':'urn:ngsi-ld:null'}}",
            "null /a/languageMap",
        ),
        ("'a':{'type':'JsonProperty','json':null,'observedAt':'2024-02-29T23:59:59,123456Z'}", ""),
        (
            "'a':{'type':'GeoProperty','value':{'type':'Polygon','coordinates':[[[0,0],[1,0],[1],[0.0,0]],[[0,0]]]}}",
            "geometry /a/value/coordinates/0/2, geometry /a/value/coordinates/1",
        ),
        (
            "'a':[{'type':'Property','value':1},{'type':'VocabProperty','vocab':'a','datasetId':'@none'}]",
            "mixed-kinds /a/1, dataset /a/1",
        ),
    ] {
        assert_eq!(
            found(Validator::new(), &format!("{{'id':'urn:x:1','type':'T',{members}}}")),
            expected
        );
    }
}

#[test]
fn a_fragment_may_delete_and_needs_no_id() {
    let fragment = "{'a':{'type':'Property','value':'urn:ngsi-ld:null'}}";
    assert_eq!(
        found(Validator::new(), fragment),
        "entity-id /id, entity-type /type, null /a/value"
    );
    assert_eq!(found(Validator::new().fragment(true), fragment), "");
}
