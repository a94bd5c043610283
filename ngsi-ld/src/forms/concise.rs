//! Between the concise form and the normalized one, which loses nothing.

use std::mem;

use ldpack_linked_data::{Json, Object};

use super::attributes_of;
use crate::Kind;
use crate::vocabulary::{
    NO_DATASET, is_attribute_like, is_geometry, is_multi_attribute, is_plain_in_attribute,
};

/// Brings a concise, normalized or mixed entity into the normalized form.
pub fn normalize(entity: &mut Json) {
    attributes_of(entity).for_each(|(_, attribute)| spell_out(attribute));
}

/// Brings a concise, normalized or mixed entity into the concise form.
///
/// ```
/// let mut pump = ldpack_ngsi_ld::Json::parse(r#"{"label": {"type": "Property", "value": "P-1"}}"#)?;
/// ldpack_ngsi_ld::make_concise(&mut pump);
/// assert_eq!(pump.to_string(), r#"{"label":"P-1"}"#);
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
pub fn make_concise(entity: &mut Json) {
    for (_, attribute) in attributes_of(entity) {
        spell_out(attribute);
        shorten(attribute);
    }
}

pub(super) fn spell_out(attribute: &mut Json) {
    if is_multi_attribute(attribute) || is_attribute_like(attribute) && !is_geometry(attribute) {
        for instance in attribute.items_mut() {
            if let Json::Object(instance) = instance {
                spell_out_instance(instance);
            }
        }
    } else {
        *attribute = Kind::of_value(attribute).holding(mem::take(attribute)).into();
    }
}

fn spell_out_instance(instance: &mut Object) {
    if instance.get("datasetId").and_then(Json::as_str) == Some(NO_DATASET) {
        instance.remove("datasetId");
    }
    if instance.get("type").is_none()
        && let Some(kind) = Kind::implied(instance)
    {
        *instance =
            [("type".into(), kind.name().into())].into_iter().chain(mem::take(instance)).collect();
    }
    for (key, member) in instance.iter_mut() {
        match member {
            Json::Array(targets) if key == "objectList" => wrap_targets(targets),
            _ if is_plain_in_attribute(key) => {}
            _ => spell_out(member),
        }
    }
}

pub(super) fn wrap_targets(targets: &mut [Json]) {
    for target in targets.iter_mut().filter(|target| target.as_str().is_some()) {
        *target = Json::member("object", mem::take(target));
    }
}

/// Takes a normalized attribute.
pub(crate) fn shorten(attribute: &mut Json) {
    for instance in attribute.items_mut() {
        let Json::Object(instance) = instance else { continue };
        let sub_attributes = instance.iter_mut().filter(|(key, _)| !is_plain_in_attribute(key));
        sub_attributes.for_each(|(_, sub_attribute)| shorten(sub_attribute));
        if Kind::stated(instance).is_some_and(|kind| Some(kind) == Kind::implied(instance)) {
            instance.remove("type");
        }
    }
    if let Json::Object(instance) = attribute
        && instance.len() == 1
        && let Some(value) = instance.get_mut("value").filter(|value| can_stand_bare(value))
    {
        *attribute = mem::take(value);
    }
}

/// Other readers take any object with a `type` for a normalized attribute.
fn can_stand_bare(value: &Json) -> bool {
    is_geometry(value)
        || !(is_multi_attribute(value) || is_attribute_like(value) || value.get("type").is_some())
}
