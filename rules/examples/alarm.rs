//! Checks NGSI-LD entities, and raises an alarm from the valid ones.
//!
//!     cargo run -p ldpack-rules --example alarm

use ldpack_ngsi_ld::{Simplifier, Validator};
use ldpack_rules::{Classes, Error, Facts, Json, Options, Program};

const ENTITIES: [&str; 3] = [
    r#"{"id": "urn:x:t1", "type": "Thermometer", "celsius": {"type": "Property", "value": 41.5}}"#,
    r#"{"id": "urn:x:t2", "type": "Thermometer", "celsius": {"type": "Property", "value": 18}}"#,
    r#"{"id": "no URI", "type": "Thermometer", "celsius": {"type": "Property", "value": 99}}"#,
];

const RULES: &str = "
    hot(?Id) :- ?T[type: Thermometer, id: ?Id], ?T.celsius > 35.
    ?- hot(?Id).";

fn main() -> Result<(), Error> {
    let classes = Classes::default();
    let (program, mut facts) =
        (Program::parse(RULES, &classes)?, Facts::new(&classes, Options::default())?);
    let (validator, mut simplifier) = (Validator::new(), Simplifier::new());
    for text in ENTITIES {
        let mut entity = Json::parse(text)?;
        let violations = validator.check(&entity);
        violations.iter().for_each(|violation| println!("refused: {violation}"));
        if violations.is_empty() {
            simplifier.simplify(&mut entity);
            facts.add(&entity)?;
        }
    }
    let answer = facts.derive(&program)?.answer(&program.queries()[0])?;
    let hot = Vec::from_iter(answer.rows.iter().filter_map(|row| row[0].as_str()));
    println!("too hot: {hot:?}");
    assert_eq!(hot, ["urn:x:t1"]);
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
