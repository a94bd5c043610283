//! Tells whether two JSON texts hold the same values in the same order.

use ldpack::{
    Error, Event, Format, Limits, Number, ReadOptions, Reader, Sink, WriteOptions, Writer,
};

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
    let mut reader = Reader::new(ReadOptions::new().format(Format::Json).limits(Limits::NONE))?;
    reader.read_message(json.as_bytes(), &mut parts)?;
    Ok((parts.0.output().to_vec(), parts.1))
}

#[cfg(test)]
mod tests {
    use super::same_values;

    #[test]
    fn only_the_spelling_of_numbers_may_differ() {
        assert!(same_values(r#"{"a":[1.0,1e2]}"#, r#"{"a":[1,100]}"#).unwrap());
        for other in [r#"{"a":[1,101]}"#, r#"{"b":[1,100]}"#, r#"{"a":[1,"100"]}"#, r#"{"a":[1]}"#]
        {
            assert!(!same_values(r#"{"a":[1.0,1e2]}"#, other).unwrap(), "{other}");
        }
    }
}
