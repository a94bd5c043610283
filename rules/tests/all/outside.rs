//! Cases in the folder that `LDPACK_TEST_DATA` names.

use ldpack_rules::{Classes, Json, Program};

use crate::support::*;

fn text(path: &str) -> String {
    let folder =
        std::env::var("LDPACK_TEST_DATA").expect("LDPACK_TEST_DATA must name the test data");
    std::fs::read_to_string(format!("{folder}/{path}")).unwrap()
}

fn part<'a>(case: &'a Json, key: &str) -> &'a [Json] {
    case.get(key).unwrap().items()
}

/// The data and the rules of each worked example, and the text around them.
fn examples() -> Vec<(Json, String, String)> {
    let note = text("notes/schema-ontology.md");
    let example = |section: &str| {
        let blocks = Vec::from_iter(section.split("```"));
        (Json::parse(blocks[0]).unwrap(), blocks[2].to_owned(), blocks[3].to_owned())
    };
    let examples = Vec::from_iter(note.split("```json").skip(1).map(example));
    assert_eq!(examples.len(), 2);
    examples
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_worked_examples_give_their_answers_and_errors() {
    let mut causes =
        ["a head has no paths", "cycle through negation", "?Y is never bound"].into_iter();
    for (case, rules, _) in examples() {
        let (bad, good): (Vec<_>, Vec<_>) = rules.lines().partition(|line| line.contains("//!"));
        assert_answers(part(&case, "classes"), part(&case, "objects"), &good.join("\n"));
        for line in bad {
            let error =
                Program::parse(line, &Classes::new(part(&case, "classes").to_vec()).unwrap())
                    .unwrap_err();
            assert!(error.to_string().contains(causes.next().unwrap()), "{error}");
        }
    }
    assert_eq!(causes.next(), None);
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
#[cfg(feature = "validation")]
fn the_worked_examples_are_valid_until_a_bad_object_is_added() {
    let mut checked = 0;
    for (case, _, after) in examples() {
        let validator =
            ldpack_rules::Validator::new(&Classes::new(part(&case, "classes").to_vec()).unwrap())
                .unwrap();
        assert_eq!(validator.check(part(&case, "objects")).unwrap(), []);
        for row in after.lines().filter(|line| line.starts_with("| `{")) {
            let cells = Vec::from_iter(row.split('`'));
            let violations =
                validator.check(&[part(&case, "objects"), &documents(cells[1])].concat()).unwrap();
            assert_eq!(
                Vec::from_iter(violations.iter().map(|it| (&*it.object, &*it.code))),
                [("x", cells[3])]
            );
            checked += 1;
        }
    }
    assert_eq!(checked, 5);
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn lubm_gives_its_rows() {
    let case = Json::parse(text("data/lubm/rules-case.json")).unwrap();
    let query = |query: &Json| {
        format!(
            "{} //= {}\n",
            query.get("query").unwrap().as_str().unwrap(),
            query.get("rows").unwrap()
        )
    };
    let rules = String::from_iter(part(&case, "queries").iter().map(query))
        + case.get("rules").unwrap().as_str().unwrap();
    assert_answers(part(&case, "classes"), part(&case, "objects"), &rules);
}
