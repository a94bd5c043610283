use ldpack_rules::{Classes, Json, Program, Query};

use crate::support::*;

#[test]
fn functions_are_exact_where_they_can_be() {
    for (expression, expected) in [
        ("0.1 + 0.2 * 3 - -1", "1.7"),
        ("1 / 3000", "0.0003333333333333333333333333333"),
        ("200 / 3", "66.66666666666666666666666667"),
        ("-7.5 % 2", "-1.5"),
        ("-(10 * 10)", "-100"),
        ("_round(-2.5) + _round(2.5) * 10", "28"),
        ("_floor(-0.5) + _ceil(0.1) * 10 + _abs(-100) * _signum(0.3)", "109"),
        ("_min(1, 2.5) + _max(1, 2.5)", "3.5"),
        (
            "_sqrt(2.25) + _pow(2, 10) + _log10(1000) + _exp(0) + _log(1) + _sin(0) + _cos(0) + _tan(0) + _atan2(0, 1)",
            "1030.5",
        ),
        (r#"_length("é😀") + _indexOf("é😀x", "x") * 10 + _indexOf("a", "b") * 100"#, "-78"),
        (
            r#"_substring("é😀xy", 1, 3) + _toUpperCase(_trim(" a ")) + _concat(b, _toLowerCase(C))"#,
            r#""😀xAbc""#,
        ),
        (r#"_replace("a-b-c", "-", _toString(1.50))"#, r#""a1.5b1.5c""#),
        (r#"_toNumber("1e2")"#, "100"),
        (r#"_seconds("1970-01-02") + _seconds("1970-01-01T01:00:00.25+01:00")"#, "86400.25"),
        (
            r#"_yearsBetween("2000-02-29", "2025-02-28") - _yearsBetween("2001-01-01", "2000-01-01")"#,
            "25",
        ),
        ("_skolem(a, 1.0, true)", r#""a(1,true)""#),
    ] {
        assert_eq!(
            assert_answers(&[], &[], &format!("?- ?X := {expression}. //= [[{expected}]]"))
                .failures(),
            0
        );
    }
    for failing in [
        "1 / 0",
        "1 % 0",
        "a * 2",
        "a + 1",
        "_sqrt(-1)",
        "_pow(10, 400)",
        "_substring(a, 0, 2)",
        "_seconds(a)",
        "_toNumber(a)",
    ] {
        assert_eq!(assert_answers(&[], &[], &format!("?- ?X := {failing}. //= []")).failures(), 1);
    }
}

#[test]
fn tests_and_comparisons_tell_kinds_apart() {
    let model = assert_answers(
        &[],
        &[],
        r#"
        ?- _contains(abc, b), _startsWith(abc, a), _endsWith(abc, c), not _matches(abc, b), _matches(abc, "a|a.c"). //= [[]]
        ?- _levenshtein(abcde, abcdx, 0.8), _levenshtein("", "", 1), not _levenshtein(a, A, 0.1).                  //= [[]]
        ?- 1 = 1.0, 1 != "1", pump = "pump", "Z" < a, 2 >= 2, 3 = ?X.                                               //= [[3]]
        ?- 1 < a.                                                                                                   //= []
        v(b). v(10). v(9). v(true). v(-1).
        ?- v(?X).                                                                                                   //= [[true],[-1],[9],[10],["b"]]
    "#,
    );
    assert_eq!(model.failures(), 1);
}

#[test]
fn objects_and_classes_become_facts() {
    let classes = documents("{'@id':'urn:A','title':'A','properties':{'parts':{'type':'array','items':{'type':'A'}}},'required':['parts']},
                             {'@id':'B','@subClassOf':['A']}");
    let objects = documents(
        "{'@id':'b','@type':'B','parts':[[{'n':1}],{'@id':'c'},null],'tags':['x','y']}, {'n':{'n':2}}",
    );
    assert_answers(
        &classes,
        &objects,
        r#"
        B::Top.
        ?- b:?C.                                  //= [["B"],["Top"],["urn:A"]]
        ?- ?X[n: ?].                              //= [["_:doc0"],["_:doc0#/n"],["b#/parts/0/0"]]
        ?- b[?P: c].                              //= [["parts"]]
        ?- ?X["@id": c].                          //= []
        ?- ?X[tags: {x, y}], ?X[tags: /y, x/].    //= [["b"]]
        ?- ?N = b.parts.n.                        //= [[1]]
        ?- B[required: ?P], ?P:Property[range: A], propertyType(B, ?P, ?T). //= [["parts","urn:A"]]
    "#,
    );
}

#[test]
fn aggregates_count_each_binding_and_keep_their_variables_to_themselves() {
    let objects = documents("{'@id':'a','rows':[{'n':2},{'n':2},{'n':5}]}, {'@id':'b','rows':[]}");
    assert_answers(
        &[],
        &objects,
        r#"
        ?- ?O["@id": ?], ?S := sum{ ?R.n | ?O[rows: ?R] }, ?C := count{ ?R | ?O[rows: ?R] }. //= [["a",9,3],["b",0,0]]
        ?- ?O["@id": ?], ?A := avg{ ?N | ?N = ?O.rows.n }, ?L := min{ ?N | ?N = ?O.rows.n }. //= [["a",3,2]]
        ?- ?M := max{ ?I | ?["@id": ?I] }.                                                   //= [["b"]]
        ?- ?O["@id": ?], not (?O[rows: ?R], not ?R[n: 2]).                                   //= [["b"]]
        ?- ?S := sum{ ?I | ?["@id": ?I] }.                                                   //= []
    "#,
    );
}

#[test]
fn a_bad_rule_is_refused_with_its_place_and_cause() {
    let deep = format!("p(?X) :- ?X := {}1.", "(".repeat(100_000));
    let long = format!("p(?X) :- ?X := 1{}.", "+1".repeat(100_000));
    for (rules, expected) in [
        ("p(a).\np(b) :- q(a) r.", "line 2, column 14: expected `,` or `.`, found `r`"),
        ("p(?X) :- q(?X)", "column 15: expected `,` or `.`, found the end"),
        ("a[t:-5].", "a space before any minus"),
        ("p(\"a).", "does not end"),
        ("p(?X) :- ?X := _lenght(a).", "did you mean _length?"),
        ("p(?X) :- ?X := _abs(1, 2).", "_abs takes 1 argument"),
        ("?X[?P: 1] :- q(?X, ?P).", "must be a constant"),
        ("a::b :- q(a).", "only be stated as a fact"),
        ("a::b. b::c. c::a.", "a :: b :: c :: a"),
        ("p(?X) :- ?X := ?Z + 1, ?Z := ?Y * 2.", "column 30: the variable ?Y is never bound"),
        ("p(?X) :- not q(?X).", "?X is never bound"),
        ("p(?N) :- ?N := count{ ?X | q(?Y) }.", "?X is never bound"),
        (
            "p(?X) :- r(?X), not q(?X). q(?X) :- ?X:C. ?X:D :- p(?X). D::C.",
            r#"the predicate p depends here on the predicate q, which depends on the class "C", which depends on the class "D", which depends on the predicate p"#,
        ),
        ("a[n: ?N] :- ?N := count{ ?P | a[?P: ?] }.", "cycle through an aggregate"),
        (&deep, "levels deep"),
        (&long, "atoms and operators"),
    ] {
        let error = Program::parse(rules, &Classes::default()).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn endless_and_huge_work_stops_at_a_limit() {
    let mut options = options();
    (options.max_facts, options.max_steps, options.max_solutions, options.max_text) =
        (500, 100_000, 1000, 1 << 19);
    let hundred = "n(1). n(?Y) :- n(?X), ?X < 100, ?Y := ?X + 1.";
    for (rules, flag) in [
        (
            "n(1).\nn(?Y) :- n(?X), ?Y := ?X + 1.".into(),
            "line 2, column 1: the rules derive more than 500 facts",
        ),
        ("s(a). s(?Y) :- s(?X), ?Y := ?X + ?X.".into(), "--max-text"),
        (format!("{hundred} p(1) :- n(?A), n(?B), n(?C)."), "--max-steps"),
        (format!("{hundred} ?- n(?A), n(?B)."), "--max-solutions"),
    ] {
        let outcome = run(&[], &[], &rules, options.clone())
            .and_then(|(program, mut model)| model.answer(&program.queries()[0]));
        assert!(outcome.as_ref().unwrap_err().to_string().contains(flag), "{outcome:?}");
    }
}

#[test]
fn an_answer_is_explained_and_objects_get_what_was_derived() {
    let classes = documents("{'@id':'Probe','@subClassOf':'Sensor'}, {'@id':'Sensor'}");
    let objects = documents("{'@id':'t','@type':'Probe','cell':{'c':31}}");
    let rules = "Heat: ?C:Hot, alarm[at: ?C] :- // note\n  ?:Sensor[cell: ?C], ?C.c > 30.";
    let mut options = options();
    options.explain = true;
    let (_, mut model) = run(&classes, &objects, rules, options).unwrap();
    assert_eq!(
        model.answer(&Query::parse("?X:Hot", &Classes::default()).unwrap()).unwrap().explanations,
        [[
            r#""t#/cell":"Hot" by line 1: Heat: ?C:Hot, alarm[at: ?C] :- ?:Sensor[cell: ?C], ?C.c > 30."#,
            r#"  "t":"Sensor" by the classes: ?X:"Sensor" :- ?X:"Probe"."#,
            r#"    "t":"Probe" is given"#,
            r#"  "t"["cell": "t#/cell"] is given"#,
            r#"  "t#/cell"["c": 31] is given"#,
            "  ?C.c > 30 holds",
        ]]
    );
    let expected = documents(
        "{'@id':'t','@type':['Probe','Sensor'],'cell':{'c':31,'@id':'t#/cell','@type':'Hot'}}, {'@id':'alarm','at':'t#/cell'}",
    );
    assert_eq!(Json::from(model.enrich(objects)), expected.into());
}
