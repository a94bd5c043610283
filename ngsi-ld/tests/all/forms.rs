use ldpack_codecs::{Error, Event, Format, Sink, WriteOptions, Writer};
use ldpack_ngsi_ld::{Entities, Guesses, Json, Kind, Simplifier, Visitor, make_concise, normalize};
use proptest::prelude::*;

use crate::support::*;

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn concise_and_back_gives_the_input(entity in entity(TRICKY_KEYS)) {
        let concise = changed(&entity, make_concise);
        prop_assert_eq!(changed(&concise, normalize).to_string(), entity.to_string());
        prop_assert_eq!(changed(&concise, make_concise), concise);
    }
}

#[test]
fn the_three_forms_keep_digits_and_order() {
    let mut simplifier = Simplifier::new();
    let simplified = changed(&json(PUMP), |pump| simplifier.simplify(pump));
    assert_eq!(
        changed(&json(PUMP), make_concise).to_string(),
        r#"{"id":"urn:x:pump1","type":"Pump","label":"P-1","feeds":{"object":"urn:x:tank4","observedAt":"2025-03-01T12:00:00Z"},"flow":[{"value":12.50,"unitCode":"MQH","accuracy":2},{"value":12,"datasetId":"urn:x:model"}]}"#
    );
    assert_eq!(
        simplified.to_string(),
        r#"{"id":"urn:x:pump1","type":"Pump","label":"P-1","feeds":"urn:x:tank4","flow":{"dataset":{"@none":12.50,"urn:x:model":12}}}"#
    );
    let lost = Vec::from_iter(simplifier.losses().iter().map(|(what, _)| what));
    assert_eq!(
        lost,
        ["observedAt", "sub-attributes", "the kind of relationships and lists", "unitCode"]
    );
}

#[test]
fn the_simplified_form_is_guessed_at_only_as_far_as_asked() {
    let simplified = json(
        r#"{"a":"urn:ngsi-ld:A:1","b":["urn:x:1"],"c":{"vocab":"V"},"d":{"dataset":{"@none":1,"urn:x:d":{"value":2}}}}"#,
    );
    let guesses = Guesses::new().kind("b", Kind::ListRelationship);
    let expected = json(
        r#"{"a":{"type":"Property","value":"urn:ngsi-ld:A:1"},"b":{"type":"ListRelationship","objectList":[{"object":"urn:x:1"}]},"c":{"type":"VocabProperty","vocab":"V"},
            "d":[{"type":"Property","value":1},{"type":"Property","value":{"value":2},"datasetId":"urn:x:d"}]}"#,
    );
    assert_eq!(changed(&simplified, |entity| guesses.normalize(entity)), expected);
    assert_eq!(changed(&expected, |entity| Simplifier::new().simplify(entity)), simplified);
    let eager = changed(&simplified, |entity| guesses.urn_relationships(true).normalize(entity));
    assert_eq!(eager.get("a").unwrap().get("type"), Some(&"Relationship".into()));
}

#[test]
fn entities_are_found_in_arrays_and_notifications_and_the_rest_stays() {
    struct Marking(Writer);
    impl Visitor for Marking {
        fn entity(&mut self, _: Json) -> Result<(), Error> {
            self.0.event(Event::String("E".into()))
        }
        fn surrounding(&mut self, event: Event<'_>) -> Result<(), Error> {
            self.0.event(event)
        }
    }
    let mut entities =
        Entities::new(Marking(Writer::new(WriteOptions::new(Format::Json)).unwrap()));
    for (document, expected) in [
        (r#"{"type":"Pump","data":[{}]}"#, r#""E""#),
        ("[{},[],7]", r#"["E","E","E"]"#),
        (
            r#"{"type":"Notification","a":{"b":1},"data":[{},{}],"c":[{"data":[]}]}"#,
            r#"{"type":"Notification","a":{"b":1},"data":["E","E"],"c":[{"data":[]}]}"#,
        ),
        (r#"{"data":[{}],"type":"Notification"}"#, r#"{"data":["E"],"type":"Notification"}"#),
        (r#"{"type":"Notification","data":7}"#, r#""E""#),
        (r#"[{"type":"Notification","data":[{}]}]"#, r#"[{"type":"Notification","data":["E"]}]"#),
    ] {
        json(document).write(&mut entities).unwrap();
        assert_eq!(String::from_utf8_lossy(entities.get_mut().0.output()), expected);
        entities.get_mut().0.reset();
    }
}
