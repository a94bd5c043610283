use ldpack_ngsi_ld::{Entity, Json, Kind};
use proptest::prelude::*;

use crate::support::*;

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn an_entity_comes_back_from_serde_with_its_digits_and_order(json in entity(TRICKY_KEYS)) {
        let entity: Entity = serde_json::from_str(&json.to_string()).unwrap();
        prop_assert_eq!(serde_json::to_string(&entity).unwrap(), json.to_string());
    }
}

#[test]
fn instances_and_sub_attributes_are_typed() {
    let pump = Entity::try_from(json(PUMP)).unwrap();
    let [measured, modelled] = pump.attributes.get("flow") else { panic!() };
    assert_eq!(
        (measured.unit_code.as_deref(), modelled.dataset_id.as_deref()),
        (Some("MQH"), Some("urn:x:model"))
    );
    assert_eq!(measured.attributes.get("accuracy")[0].payload.kind(), Kind::Property);
    let error = Entity::try_from(json(&PUMP.replace(r#""MQH""#, "7"))).unwrap_err();
    assert!(error.to_string().contains("/flow/0/unitCode"), "{error}");
}

#[test]
fn a_format_with_no_text_gets_plain_numbers() {
    let mut cbor = Vec::new();
    ciborium::into_writer(&Entity::try_from(json(PUMP)).unwrap(), &mut cbor).unwrap();
    let back: Entity = ciborium::from_reader(&cbor[..]).unwrap();
    assert_eq!(Json::from(&back).to_string(), PUMP.replace("12.50", "12.5"));
}
