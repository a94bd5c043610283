//! The coordinates of GeoJSON.

use ldpack_codecs::Number;
use ldpack_linked_data::Json;

use super::{Check, Code, Path};

#[derive(Clone, Copy)]
enum Shape {
    Position,
    Line,
    Ring,
}

impl Check {
    pub(super) fn geometry(&mut self, path: &Path<'_>, geometry: &Json) {
        let (Some(name), Some(coordinates)) =
            (geometry.get("type").and_then(Json::as_str), geometry.get("coordinates"))
        else {
            return;
        };
        let single = name.strip_prefix("Multi");
        let (shape, levels) = match single.unwrap_or(name) {
            "Point" => (Shape::Position, 0),
            "LineString" => (Shape::Line, 0),
            _ => (Shape::Ring, 1),
        };
        self.shapes(
            &Path::Key(path, "coordinates"),
            coordinates,
            shape,
            levels + usize::from(single.is_some()),
        );
    }

    /// The shapes stand in so many `levels` of arrays.
    fn shapes(&mut self, path: &Path<'_>, json: &Json, shape: Shape, levels: usize) {
        let Some(items) = json.as_array() else {
            return self.fail(path, Code::Geometry, "this geometry has an array here");
        };
        if let Some(levels) = levels.checked_sub(1) {
            return path
                .items(json)
                .for_each(|(path, item)| self.shapes(&path, item, shape, levels));
        }
        let (is_sound, message) = match shape {
            Shape::Position => (
                matches!(items.len(), 2 | 3) && items.iter().all(|item| number(item).is_some()),
                "a position has two or three numbers",
            ),
            Shape::Line => (items.len() >= 2, "a line has two positions or more"),
            Shape::Ring => (
                matches!(items, [first, _, _, .., last] if is_same(first, last)),
                "a ring has four positions or more, and ends where it starts",
            ),
        };
        self.require(is_sound, path, Code::Geometry, message);
        if !matches!(shape, Shape::Position) {
            self.shapes(path, json, Shape::Position, 1);
        }
    }
}

fn number(json: &Json) -> Option<Number<'_>> {
    if let Json::Number(digits) = json { Number::new(digits) } else { None }
}

fn is_same(left: &Json, right: &Json) -> bool {
    let same_number = |(left, right): (&Json, &Json)| {
        number(left).zip(number(right)).is_some_and(|(left, right)| left.same_value(right))
    };
    left.items().len() == right.items().len()
        && left.items().iter().zip(right.items()).all(same_number)
}
