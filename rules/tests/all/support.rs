use ldpack_codecs::Error;
use ldpack_rules::{Answer, Classes, Facts, Json, Model, Options, Program, parse_time};

/// JSON with single quotes, as the items of an array.
pub(crate) fn documents(text: &str) -> Vec<Json> {
    Json::parse(format!("[{}]", text.replace('\'', "\""))).unwrap().items().to_vec()
}

pub(crate) fn options() -> Options {
    let mut options = Options::default();
    options.now = parse_time("2025-03-01T12:00:00Z");
    options
}

pub(crate) fn run(
    classes: &[Json],
    objects: &[Json],
    rules: &str,
    options: Options,
) -> Result<(Program, Model), Error> {
    let classes = Classes::new(classes.to_vec())?;
    let (program, mut facts) = (Program::parse(rules, &classes)?, Facts::new(&classes, options)?);
    objects.iter().try_for_each(|object| facts.add(object))?;
    facts.derive(&program).map(|model| (program, model))
}

pub(crate) fn as_json(answer: &Answer) -> String {
    Json::Array(
        answer.rows.iter().map(|row| Json::Array(row.iter().map(Json::from).collect())).collect(),
    )
    .to_string()
}

/// Each query must give what follows it after `//=`.
#[track_caller]
pub(crate) fn assert_answers(classes: &[Json], objects: &[Json], rules: &str) -> Model {
    let (program, mut model) = run(classes, objects, rules, options()).unwrap();
    let expected =
        Vec::from_iter(rules.lines().filter_map(|line| Some(line.split_once("//=")?.1.trim())));
    assert_eq!(expected.len(), program.queries().len());
    for (query, expected) in program.queries().iter().zip(expected) {
        assert_eq!(as_json(&model.answer(query).unwrap()), expected, "{query}");
    }
    model
}
