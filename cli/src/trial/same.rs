//! Tells whether two JSON texts hold the same values.

use ldpack::{
    Error, Event, Format, Limits, Number, ReadOptions, Reader, Sink, WriteOptions, Writer,
};

/// Only the spelling of numbers may differ.
pub(super) fn same_values(left: &str, right: &str) -> Result<bool, Error> {
    if left == right {
        return Ok(true);
    }
    let ((left_rest, left), (right_rest, right)) = (take_apart(left)?, take_apart(right)?);
    let same_value = |(left, right): (&String, &String)| {
        Number::new(left)
            .zip(Number::new(right))
            .is_some_and(|(left, right)| left.same_value(right))
    };
    Ok(left_rest == right_rest && left.iter().zip(&right).all(same_value))
}

/// The text with every number as `0`, and the numbers.
fn take_apart(json: &str) -> Result<(Vec<u8>, Vec<String>), Error> {
    struct Parts(Writer, Vec<String>);
    impl Sink for Parts {
        fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
            let Event::Number(number) = event else { return self.0.event(event) };
            self.1.push(number.to_string());
            self.0.event(Number::new("0").map_or(Event::Null, Event::Number))
        }
    }
    let mut parts =
        Parts(Writer::new(WriteOptions::new(Format::Json).limits(Limits::NONE))?, Vec::new());
    read(json, &mut parts)?;
    Ok((parts.0.output().to_vec(), parts.1))
}

/// A text of the same values, in which the order of members does not depend on that in `json`.
pub(super) fn sorted(json: &str) -> Result<String, Error> {
    /// The items of each open container. The first level holds the root.
    struct Levels(Vec<Vec<String>>);
    impl Sink for Levels {
        fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
            let item = match event {
                Event::StartObject | Event::StartArray => {
                    self.0.push(Vec::new());
                    return Ok(());
                }
                Event::EndArray => format!("[{}]", self.0.pop().unwrap_or_default().join(",")),
                Event::EndObject => {
                    let items = self.0.pop().unwrap_or_default();
                    let mut members =
                        Vec::from_iter(items.chunks(2).map(|member| member.join(":")));
                    members.sort_unstable();
                    format!("{{{}}}", members.join(","))
                }
                Event::Key(text) | Event::String(text) => {
                    serde_json::Value::from(text.as_str()).to_string()
                }
                Event::Number(number) => number.to_string(),
                Event::Bool(value) => value.to_string(),
                Event::Null => "null".into(),
            };
            self.0.last_mut().into_iter().zip([item]).for_each(|(items, item)| items.push(item));
            Ok(())
        }
    }
    let mut levels = Levels(vec![Vec::new()]);
    read(json, &mut levels)?;
    Ok(levels.0.concat().concat())
}

fn read(json: &str, sink: &mut impl Sink) -> Result<(), Error> {
    Reader::new(ReadOptions::new().format(Format::Json).limits(Limits::NONE))?
        .read_message(json.as_bytes(), sink)
}

#[cfg(test)]
mod tests {
    use super::{same_values, sorted};

    #[test]
    fn sorting_moves_members_and_no_elements() {
        let json = r#"{"b":[2,1,{"z":null,"y":true}],"a":"\n"}"#;
        assert_eq!(sorted(json).unwrap(), r#"{"a":"\n","b":[2,1,{"y":true,"z":null}]}"#);
    }

    #[test]
    fn only_the_spelling_of_numbers_may_differ() {
        assert!(same_values(r#"{"a":[1.0,1e2]}"#, r#"{"a":[1,100]}"#).unwrap());
        for other in [r#"{"a":[1,101]}"#, r#"{"b":[1,100]}"#, r#"{"a":[1,"100"]}"#, r#"{"a":[1]}"#]
        {
            assert!(!same_values(r#"{"a":[1.0,1e2]}"#, other).unwrap(), "{other}");
        }
    }
}
