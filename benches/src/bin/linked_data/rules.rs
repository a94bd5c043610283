//! The rule engine beside ascent's compiled rules, and how it scales.

use ldpack_rules::{Classes, Facts, Json, Options, Program, parse_time};

use crate::{Result, race};

const CLOSURE: &str = "path(?A, ?B) :- ?A[edge: ?B].  path(?A, ?C) :- ?A[edge: ?B], path(?B, ?C).";

const CLASSES: &str = r#"[{"@id":"Space"},{"@id":"Device"},{"@id":"Sensor","@subClassOf":"Device"},{"@id":"Thermometer","@subClassOf":"Sensor"}]"#;
/// Recursion, negation, an average, and arithmetic on times.
const ALARMS: &str = "
    includes(?S, ?S) :- ?S:Space.
    includes(?Top, ?S) :- ?S[within: ?Next], includes(?Top, ?Next).
    ?D:Silent :- ?D:Device, _now(?T), _seconds(?T) - _seconds(?D.seen) > 600.
    ?S[mean: ?M] :- ?S:Space, ?M := avg{ ?D.celsius | includes(?S, ?Room), ?D:Thermometer[in: ?Room], not ?D:Silent }.
    ?A:Alarm[space: ?S, excess: ?X] :- ?S[mean: ?M], ?M > 27, ?X := ?M - 27, ?A := _skolem(heat, ?S).
    ?- ?D:Silent.  ?- ?S[mean: ?M].  ?- ?A:Alarm[excess: ?X].  ?- ?S:Space, not ?S[mean: ?].  ?- ?N := count{ ?D | ?D:Device }.";

mod compiled {
    #![allow(
        unreachable_pub,
        clippy::all,
        clippy::unwrap_used,
        reason = "the macro writes this code"
    )]

    ascent::ascent! {
        pub struct Closure;
        relation edge(u32, u32);
        relation path(u32, u32);
        path(a, b) <-- edge(a, b);
        path(a, c) <-- edge(a, b), path(b, c);
    }
}

pub(crate) fn print() -> Result<()> {
    println!("\n| Milliseconds | ldpack | ascent | Times as fast |\n|---|--:|--:|--:|");
    closure("a chain of 1,415 nodes", (0..1414).map(|node| (node, node + 1)).collect())?;
    closure(
        "1,000 nodes that all reach each other",
        (0..1000)
            .flat_map(|node| [node + 1, node * 7 + 3, node * 31].map(|next| (node, next % 1000)))
            .collect(),
    )?;

    println!(
        "\n| Milliseconds | Ten times 10,000 sensors | 100,000 sensors | Ratio |\n|---|--:|--:|--:|"
    );
    let [small, large] = [10_000, 100_000].map(building);
    race(
        "Alarms in a building, from text",
        || (0..10).try_for_each(|_| run(ALARMS, &small).map(drop)),
        || run(ALARMS, &large).map(drop),
    )
}

fn closure(graph: &str, edges: Vec<(u32, u32)>) -> Result<()> {
    let objects = String::from_iter(
        edges.iter().map(|(from, to)| format!("{{\"@id\":\"{from}\",\"edge\":\"{to}\"}}\n")),
    );
    let compiled = || {
        let mut program = compiled::Closure::default();
        program.edge.clone_from(&edges);
        program.run();
        program.path.len()
    };
    let paths = compiled();
    if run(&format!("{CLOSURE} ?- {paths} = ?N, ?N := count{{ ?A | path(?A, ?) }}."), &objects)?
        != 1
    {
        return Err("the two differ in their paths".into());
    }
    race(
        &format!("The {paths} paths of {graph}"),
        || run(CLOSURE, &objects).map(drop),
        || {
            std::hint::black_box(compiled());
            Ok(())
        },
    )
}

/// Ten sensors to a room, and a hundred rooms to a floor.
fn building(sensors: usize) -> String {
    let space = |id: String, within: String| {
        format!("{{\"@id\":\"{id}\",\"@type\":\"Space\",\"within\":\"{within}\"}}\n")
    };
    let floors = (0..sensors / 1000).map(|floor| space(format!("floor{floor}"), "site".into()));
    let rooms =
        (0..sensors / 10).map(|room| space(format!("room{room}"), format!("floor{}", room / 100)));
    let sensor = |number: usize| {
        let (room, celsius, minute) =
            (number / 10, 15.0 + (number * 7 % 160) as f64 / 8.0, 45 + number % 15);
        format!(
            "{{\"@id\":\"t{number}\",\"@type\":\"Thermometer\",\"in\":\"room{room}\",\"celsius\":{celsius},\"seen\":\"2025-03-01T11:{minute}:00Z\"}}\n"
        )
    };
    floors.chain(rooms).chain((0..sensors).map(sensor)).collect::<String>()
        + r#"{"@id":"site","@type":"Space"}"#
}

/// Counts the rows of all answers.
fn run(rules: &str, objects: &str) -> Result<usize> {
    let (classes, mut options) =
        (Classes::new(Json::parse(CLASSES)?.items().to_vec())?, Options::default());
    (options.now, options.max_facts) = (parse_time("2025-03-01T12:00:00Z"), usize::MAX);
    let (program, mut facts) = (Program::parse(rules, &classes)?, Facts::new(&classes, options)?);
    let mut reader = ldpack::Reader::new(ldpack::ReadOptions::new().format(ldpack::Format::Json))?;
    objects.lines().try_for_each(|line| facts.add(&Json::read(&mut reader, line.as_bytes())?))?;
    let mut model = facts.derive(&program)?;
    program.queries().iter().map(|query| Ok(model.answer(query)?.rows.len())).sum()
}
