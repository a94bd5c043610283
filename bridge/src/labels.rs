//! The content type and payload format indicator of MQTT 5, across an encoding and back.
//!
//! An encoder notes the original ones in a user property: the indicator's digit or `-`, and then
//! `;` and the content type if there was one. The note `pass` asks a decoder to leave the payload
//! alone. A decoder removes the note.

use rumqttc_v5::PublishProperties;

const NOTE: &str = "ldpack";
const PASS: &str = "pass";
const UTF_8: u8 = 1;
const OPAQUE: &str = "application/octet-stream";

/// `media_type` is that of a standard format. Ours tell themselves apart, so they spend no bytes
/// on labels unless the original had some.
pub(crate) fn label_encoded(properties: &mut PublishProperties, media_type: Option<&str>) {
    let (indicator, content_type) =
        (properties.payload_format_indicator.take(), properties.content_type.take());
    if indicator.is_none()
        && content_type.is_none()
        && media_type.is_none()
        && note(properties).is_none()
    {
        return;
    }
    let indicator = indicator.map_or("-".into(), |indicator| indicator.to_string());
    let content_type =
        content_type.map(|content_type| format!(";{content_type}")).unwrap_or_default();
    properties.user_properties.push((NOTE.into(), indicator + &content_type));
    properties.content_type = Some(media_type.unwrap_or(OPAQUE).into());
}

pub(crate) fn label_decoded(properties: &mut PublishProperties) {
    let Some(note) = take_note(properties) else {
        // A device has encoded it, so its labels are those of the binary form.
        let was_labelled =
            properties.content_type.is_some() || properties.payload_format_indicator.is_some();
        properties.content_type = was_labelled.then(|| "application/json".into());
        properties.payload_format_indicator = was_labelled.then_some(UTF_8);
        return;
    };
    let mut parts = note.splitn(2, ';');
    properties.payload_format_indicator =
        parts.next().and_then(|digit| digit.parse().ok()).filter(|&it| it <= UTF_8);
    properties.content_type = parts.next().map(String::from);
}

/// Keeps a decoder from mistaking a payload, or a note, for the encoder's own.
pub(crate) fn label_passed(properties: &mut PublishProperties, looks_encoded: bool) {
    if looks_encoded || note(properties).is_some() {
        properties.user_properties.push((NOTE.into(), PASS.into()));
    }
}

/// Whether the encoder has passed the message on as it came; if so, its note is removed.
pub(crate) fn take_passed(properties: &mut PublishProperties) -> bool {
    note(properties) == Some(PASS) && take_note(properties).is_some()
}

fn note(properties: &PublishProperties) -> Option<&str> {
    Some(&properties.user_properties[note_index(properties)?].1)
}

fn take_note(properties: &mut PublishProperties) -> Option<String> {
    Some(properties.user_properties.remove(note_index(properties)?).1)
}

/// The last one, so that bridges can be nested.
fn note_index(properties: &PublishProperties) -> Option<usize> {
    properties.user_properties.iter().rposition(|(name, _)| name == NOTE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_labels_come_back() {
        for (indicator, content_type, user, media_type) in [
            (None, None, None, None),
            (None, None, None, Some("application/cbor")),
            (Some(1), Some("application/ld+json; profile=a"), Some("site"), None),
            (Some(0), Some(""), None, None),
            (None, None, Some(NOTE), None),
        ] {
            let original = PublishProperties {
                payload_format_indicator: indicator,
                content_type: content_type.map(String::from),
                user_properties: Vec::from_iter(user.map(|name| (name.into(), PASS.into()))),
                ..Default::default()
            };
            let mut properties = original.clone();
            label_encoded(&mut properties, media_type);
            assert!(properties.payload_format_indicator.is_none() && !take_passed(&mut properties));
            label_decoded(&mut properties);
            assert_eq!(properties, original);
        }
    }
}
