//! The parser of rules, and the engine on whatever that accepts.

use ldpack::{Format, Limits, ReadOptions, Reader};
use ldpack_rules::{Classes, Facts, Json, Options, Program, Query, mark_place, parse_time};

use crate::{Settings, Target};

/// This fuzzer.
pub const TARGET: Target = Target { name: "rules", property, seeds };

const CLASSES: &str =
    r#"[{"@id":"a:A","title":"A","properties":{"p":{"type":"A"}}},{"@id":"B","@subClassOf":"A"}]"#;
const OBJECT: &str =
    r#"{"@id":"o","@type":"B","n":[1,2.5],"t":"2020-02-29","p":{"p":"o","n":-3,"b":true}}"#;
const SEEDS: [&str; 6] = [
    "L: r(?X, ?Y) :- ?X[p: ?Y]. r(?X, ?Z) :- r(?X, ?Y), r(?Y, ?Z). B::C. ?- r(?X, ?X), not (?X:?C, ?C::A). // c",
    "?X:D[s: ?S] :- ?X:A, ?S := sum{ ?X.n * 2 | ?X[?P: {1, 2.5}] }. ?- ?M := avg{ ?N | ?[n: ?N] }, ?L := min{ ?P | o[?P: /o, o/] }.",
    r#"?- _now(?T), ?Y := _yearsBetween(o.t, ?T) % 7 - _seconds(o."t") / -3, ?Y <= _round(_pow(_sqrt(2), _abs(o.n)))."#,
    r#"?- ?S := _replace(_substring("abc", 0, 2), "", _toString(1)) + _skolem(a, 1), _matches(?S, ".*"), _levenshtein(?S, a, 0.1)."#,
    "n(0). n(?Y) :- n(?X), ?Y := ?X + 1, ?Y != 9. ?- ?C := count{ ?X | n(?X), not m(?X) }, ?C = _max(_toNumber(\"1e1\"), _length(a)).",
    "?X:C :- ?X:A, not ?X:C.",
];

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    SEEDS.map(|seed| (Settings::default(), seed.into())).into()
}

fn property(_: Settings, input: &[u8]) {
    let source = String::from_utf8_lossy(input);
    let classes = Classes::new(Json::parse(CLASSES).unwrap().items().to_vec()).unwrap();
    let program = match Program::parse(&source, &classes) {
        Ok(program) => program,
        Err(error) => {
            return assert_eq!(mark_place(&source, &error).is_some(), error.byte().is_some());
        }
    };
    let mut options = Options::default();
    (options.now, options.explain) = (parse_time("2025-03-01"), true);
    (options.max_facts, options.max_solutions, options.max_steps, options.max_text) =
        (300, 100, 50_000, 1 << 20);
    let (mut facts, object) =
        (Facts::new(&classes, options).unwrap(), Json::parse(OBJECT).unwrap());
    facts.add(&object).unwrap();
    let Ok(mut model) = facts.derive(&program) else { return };
    // An exact number may be longer than a reader takes by default.
    let mut reader =
        Reader::new(ReadOptions::new().format(Format::Json).limits(Limits::NONE)).unwrap();
    for object in model.enrich(vec![object]) {
        assert_eq!(Json::read(&mut reader, object.to_string().as_bytes()).unwrap(), object);
    }
    for query in program.queries() {
        let printed = Query::parse(&query.to_string(), &classes).unwrap();
        if let (Ok(answer), Ok(again)) = (model.answer(query), model.answer(&printed)) {
            assert_eq!(answer.rows, again.rows);
            assert!(
                answer.rows.is_sorted()
                    && answer.explanations.iter().all(|lines| !lines.is_empty())
            );
        }
    }
}
