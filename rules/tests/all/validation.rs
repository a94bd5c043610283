use ldpack_rules::{Classes, Validator};

use crate::support::*;

fn found(classes: &str, objects: &str) -> Result<String, ldpack_codecs::Error> {
    let violations =
        Validator::new(&Classes::new(documents(classes))?)?.check(&documents(objects))?;
    Ok(Vec::from_iter(
        violations.iter().map(|it| format!("{} {} {}", it.object, it.pointer, it.code)),
    )
    .join(", "))
}

#[test]
fn objects_are_held_to_all_their_classes_and_references_to_their_targets() {
    let classes = "
        {'@id':'urn:Part','title':'Part','additionalProperties':false,'required':['mass'],'$defs':{'kg':{'type':'double','minimum':0}},
         'properties':{'mass':{'$ref':'#/$defs/kg'},'in':{'type':'array','items':{'type':['Part','null']}},'size':{'$ref':'size.json'},'copy':{'$ref':'Part'}}},
        {'@id':'Valve','@subClassOf':'Part','patternProperties':{'^x-':{'type':'string'}}},
        {'@id':'Sold','properties':{'price':{'type':'integer'}}},
        {'$id':'size.json','enum':['S','L']}";
    for (objects, expected) in [
        (
            "{'@id':'a','@type':['Valve','Sold'],'mass':1,'x-1':'','price':2,'size':'S','in':['a',{'@id':'a'},null,{'mass':1}]}",
            "",
        ),
        (
            "{'@id':'a','@type':'Part','mass':-1,'price':2,'size':'M'}",
            "a  additionalProperties, a /mass minimum, a /size enum",
        ),
        (
            "{'@id':'a','@type':'Part','mass':1,'in':['b','c',7]}, {'@id':'b','@type':'Sold'}",
            "a /in/0 wrong-class, a /in/1 dangling-reference, a /in/2 type",
        ),
        (
            "{'@type':'Valve','mass':1,'in':[{'mass':1,'in':[{}]},{'@type':'Sold'}]}",
            "_:doc0 /in/1 wrong-class, _:doc0#/in/0/in/0  required",
        ),
        (
            "{'@id':'a','@type':'Part','mass':1,'copy':{'mass':1,'other':1}}",
            "a /copy additionalProperties",
        ),
        (
            "{'deep':[{'@id':'a','@type':['Pump',7]}]}",
            "a /@type unknown-class, a /@type unknown-class",
        ),
    ] {
        assert_eq!(found(classes, objects).unwrap(), expected);
    }
}

#[test]
fn bad_classes_are_refused_and_no_reference_leaves_them() {
    for (classes, expected) in [
        ("{'@id':'A'},{'@id':'A'}", "two classes"),
        ("{'@id':'A','@subClassOf':'B'},{'@id':'B','@subClassOf':'A'}", "A :: B :: A"),
        ("{'@id':'A','items':{'type':'strng'}}", "no class has the name \"strng\""),
        (
            "{'@id':'A','title':'T'},{'@id':'B','title':'T'},{'@id':'C','@subClassOf':'T'}",
            "several classes",
        ),
        ("{'@id':'A','minimum':'x'}", "at /minimum"),
        ("{'@id':'A','$ref':'http://127.0.0.1:9/a.json'}", "not among the schemas"),
        ("{'@id':'A','$ref':'file:///no/such/schema.json'}", "not among the schemas"),
        ("{'@id':'A','$ref':'#/nothing'}", "nothing"),
    ] {
        let error = found(classes, "").unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
