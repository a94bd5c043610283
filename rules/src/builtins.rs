//! Operators and built-in functions. Each gives nothing for operands of a wrong kind, a division by
//! zero, or an overflow.

use chrono::{DateTime, Utc};
use foldhash::HashMap;
use ldpack_linked_data::Str;
use regex::{Regex, RegexBuilder};

use crate::options::instant;
use crate::{Decimal, Value};

const MAX_REGEX_BYTES: usize = 1 << 20;
const MAX_REGEXES: usize = 64;
/// What making a regex costs, in bytes of other work.
const REGEX_WORK: usize = 100_000;

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) name: &'static str,
    body: Body,
}

#[derive(Clone, Copy, Debug)]
enum Body {
    Exact(fn(&Decimal) -> Option<Decimal>),
    ExactOfTwo(fn(&Decimal, &Decimal) -> Option<Decimal>),
    Float(fn(f64) -> f64),
    FloatOfTwo(fn(f64, f64) -> f64),
    OfText(fn(&str) -> Option<Value>),
    OfTexts(fn(&str, &str) -> Option<Value>),
    Test(fn(&str, &str) -> bool),
    /// With its number of arguments.
    Other(usize, fn(&[Value]) -> Option<Value>),
    Replace,
    Levenshtein,
    Matches,
    Skolem,
    Now,
}

pub(crate) static NOW: Function = Function { name: "_now", body: Body::Now };
pub(crate) static NEGATE: Function = Function { name: "-", body: Body::Exact(Decimal::negate) };

const fn function(name: &'static str, body: Body) -> Function {
    Function { name, body }
}

static FUNCTIONS: [Function; 39] = [
    function("+", Body::Other(2, add)),
    function("-", Body::ExactOfTwo(Decimal::subtract)),
    function("*", Body::ExactOfTwo(Decimal::multiply)),
    function("/", Body::ExactOfTwo(Decimal::divide)),
    function("%", Body::ExactOfTwo(Decimal::remainder)),
    function("_abs", Body::Exact(Decimal::abs)),
    function("_floor", Body::Exact(Decimal::floor)),
    function("_ceil", Body::Exact(Decimal::ceil)),
    function("_round", Body::Exact(Decimal::round)),
    function("_signum", Body::Exact(Decimal::signum)),
    function("_min", Body::ExactOfTwo(|a, b| Some(a.min(b).clone()))),
    function("_max", Body::ExactOfTwo(|a, b| Some(a.max(b).clone()))),
    function("_sqrt", Body::Float(f64::sqrt)),
    function("_pow", Body::FloatOfTwo(f64::powf)),
    function("_exp", Body::Float(f64::exp)),
    function("_log", Body::Float(f64::ln)),
    function("_log10", Body::Float(f64::log10)),
    function("_sin", Body::Float(f64::sin)),
    function("_cos", Body::Float(f64::cos)),
    function("_tan", Body::Float(f64::tan)),
    function("_atan2", Body::FloatOfTwo(f64::atan2)),
    function("_length", Body::OfText(|text| Some(length(text)))),
    function("_toLowerCase", Body::OfText(|text| Some(Value::text(text.to_lowercase())))),
    function("_toUpperCase", Body::OfText(|text| Some(Value::text(text.to_uppercase())))),
    function("_trim", Body::OfText(|text| Some(Value::text(text.trim())))),
    function("_concat", Body::OfTexts(|a, b| Some(Value::text([a, b].concat())))),
    function("_substring", Body::Other(3, substring)),
    function(
        "_indexOf",
        Body::OfTexts(|text, part| {
            Some(text.find(part).map_or(Value::integer(-1), |at| length(&text[..at])))
        }),
    ),
    function("_replace", Body::Replace),
    function("_toNumber", Body::Other(1, to_number)),
    function("_toString", Body::Other(1, |values| Some(Value::Text(values[0].to_text())))),
    function("_seconds", Body::OfText(|time| instant(time).map(seconds))),
    function(
        "_yearsBetween",
        Body::OfTexts(|from, to| years_between(instant(from)?, instant(to)?)),
    ),
    function("_skolem", Body::Skolem),
    function("_contains", Body::Test(|text, part| text.contains(part))),
    function("_startsWith", Body::Test(|text, part| text.starts_with(part))),
    function("_endsWith", Body::Test(|text, part| text.ends_with(part))),
    function("_matches", Body::Matches),
    function("_levenshtein", Body::Levenshtein),
];

/// What functions share within a run.
#[derive(Debug)]
pub(crate) struct Environment {
    now: Value,
    /// `None` for a pattern that is not valid.
    regexes: HashMap<Str, Option<Regex>>,
}

impl Environment {
    pub(crate) fn new(now: DateTime<Utc>) -> Self {
        Self {
            now: Value::text(now.to_rfc3339_opts(chrono::SecondsFormat::AutoSi, true)),
            regexes: HashMap::default(),
        }
    }

    fn regex(&mut self, pattern: &str) -> Option<&Regex> {
        if !self.regexes.contains_key(pattern) {
            if self.regexes.len() == MAX_REGEXES {
                self.regexes.clear();
            }
            let build =
                |pattern: &str| RegexBuilder::new(pattern).size_limit(MAX_REGEX_BYTES).build().ok();
            // Alone first, so that a stray parenthesis cannot undo the anchors.
            self.regexes.insert(
                pattern.into(),
                build(pattern).and_then(|_| build(&format!(r"\A(?:{pattern})\z"))),
            );
        }
        self.regexes.get(pattern)?.as_ref()
    }
}

impl Function {
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        FUNCTIONS.iter().find(|function| function.name == name)
    }

    pub(crate) fn unknown(name: &str) -> String {
        let distance =
            |function: &&Self| strsim::levenshtein(function.name, &format!("{name:.40}"));
        let nearest =
            FUNCTIONS.iter().filter(|function| function.name.starts_with('_')).min_by_key(distance);
        let hint = nearest
            .filter(|function| distance(function) <= 2)
            .map(|function| format!("; did you mean {}?", function.name));
        format!("there is no built-in function {name:.40}{}", hint.unwrap_or_default())
    }

    pub(crate) fn is_test(&self) -> bool {
        matches!(self.body, Body::Test(_) | Body::Matches | Body::Levenshtein)
    }

    pub(crate) fn check_arity(&self, given: usize) -> Result<(), String> {
        let arity = match self.body {
            Body::Now => 0,
            Body::Exact(_) | Body::Float(_) | Body::OfText(_) => 1,
            Body::ExactOfTwo(_)
            | Body::FloatOfTwo(_)
            | Body::OfTexts(_)
            | Body::Test(_)
            | Body::Matches => 2,
            Body::Replace | Body::Levenshtein => 3,
            Body::Other(arity, _) => arity,
            Body::Skolem => given.max(1),
        };
        if given == arity {
            Ok(())
        } else {
            Err(format!(
                "{} takes {arity} argument{}",
                self.name,
                if arity == 1 { "" } else { "s" }
            ))
        }
    }

    /// Refuses a constant second argument that should be a regex, and is none.
    pub(crate) fn check_pattern(&self, pattern: &str) -> Result<(), String> {
        if matches!(self.body, Body::Matches)
            && let Err(error) = regex_syntax::ast::parse::Parser::new().parse(pattern)
        {
            return Err(format!("the regex of {} is not valid: {}", self.name, error.kind()));
        }
        Ok(())
    }

    /// About the bytes that a call touches or makes, known before it runs.
    pub(crate) fn work(&self, arguments: &[Value], environment: &Environment) -> usize {
        let weight = |index: usize| arguments[index].weight();
        let linear = arguments.iter().map(Value::weight).sum();
        match self.body {
            Body::Levenshtein | Body::ExactOfTwo(_) => {
                weight(0).saturating_mul(weight(1)).max(linear)
            }
            Body::Replace => {
                (weight(0) / weight(1).max(1) + 1).saturating_mul(weight(2)).saturating_add(linear)
            }
            Body::Matches
                if arguments[1]
                    .as_str()
                    .is_some_and(|pattern| !environment.regexes.contains_key(pattern)) =>
            {
                linear + REGEX_WORK
            }
            _ => linear,
        }
    }

    /// It must get as many arguments as it takes.
    pub(crate) fn call(&self, arguments: &[Value], environment: &mut Environment) -> Option<Value> {
        let (number, text) =
            (|index: usize| arguments[index].as_number(), |index: usize| arguments[index].as_str());
        match self.body {
            Body::Exact(function) => function(number(0)?).map(Value::Number),
            Body::ExactOfTwo(function) => function(number(0)?, number(1)?).map(Value::Number),
            Body::Float(function) => {
                Decimal::from_f64(function(number(0)?.to_f64())).map(Value::Number)
            }
            Body::FloatOfTwo(function) => {
                Decimal::from_f64(function(number(0)?.to_f64(), number(1)?.to_f64()))
                    .map(Value::Number)
            }
            Body::OfText(function) => function(text(0)?),
            Body::OfTexts(function) => function(text(0)?, text(1)?),
            Body::Test(holds) => Some(Value::Bool(holds(text(0)?, text(1)?))),
            Body::Other(_, function) => function(arguments),
            Body::Replace => Some(Value::text(text(0)?.replace(text(1)?, text(2)?))),
            Body::Levenshtein => is_similar(text(0)?, text(1)?, number(2)?).map(Value::Bool),
            Body::Matches => Some(Value::Bool(environment.regex(text(1)?)?.is_match(text(0)?))),
            Body::Skolem => {
                let texts = Vec::from_iter(arguments.iter().map(Value::to_text));
                Some(Value::text(format!("{}({})", texts[0], texts[1..].join(","))))
            }
            Body::Now => Some(environment.now.clone()),
        }
    }
}

fn add(values: &[Value]) -> Option<Value> {
    match values {
        [Value::Number(a), Value::Number(b)] => a.add(b).map(Value::Number),
        [Value::Text(a), Value::Text(b)] => Some(Value::text([a.as_str(), b].concat())),
        _ => None,
    }
}

fn length(text: &str) -> Value {
    Value::integer(text.chars().count() as i128)
}

fn substring(values: &[Value]) -> Option<Value> {
    let text = values[0].as_str()?;
    let offset = |index: &Value| {
        text.char_indices()
            .map(|(offset, _)| offset)
            .chain([text.len()])
            .nth(index.as_number()?.to_index()?)
    };
    text.get(offset(&values[1])?..offset(&values[2])?).map(Value::text)
}

fn to_number(values: &[Value]) -> Option<Value> {
    values[0]
        .as_number()
        .cloned()
        .or_else(|| Decimal::parse(values[0].as_str()?.trim()))
        .map(Value::Number)
}

fn seconds(time: DateTime<Utc>) -> Value {
    match i128::from(time.timestamp_subsec_nanos()) {
        0 => Value::integer(time.timestamp().into()),
        nanos => {
            Value::Number(Decimal::scaled(i128::from(time.timestamp()) * 1_000_000_000 + nanos, 9))
        }
    }
}

fn years_between(from: DateTime<Utc>, to: DateTime<Utc>) -> Option<Value> {
    let years = to
        .years_since(from)
        .map(i128::from)
        .or_else(|| Some(-i128::from(from.years_since(to)?)))?;
    Some(Value::integer(years))
}

/// With no division, so that a score on the threshold counts.
fn is_similar(a: &str, b: &str, least: &Decimal) -> Option<bool> {
    let longer = a.chars().count().max(b.chars().count()).max(1);
    let [kept, longer] =
        [longer - strsim::levenshtein(a, b), longer].map(|count| Decimal::scaled(count as i128, 0));
    Some(kept >= least.multiply(&longer)?)
}
