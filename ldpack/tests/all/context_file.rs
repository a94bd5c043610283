use ldpack::{Context, ContextBuilder, Limits};

use crate::support::*;

fn small() -> Vec<u8> {
    context_of(&[r#"{"@context":["urn:a"],"title":"https://example.org/a"}"#]).as_bytes().to_vec()
}

#[test]
fn building_is_deterministic_and_the_id_follows_the_content() {
    assert_eq!(context_of(&THINGS[..20]).as_bytes(), context_of(&THINGS[..20]).as_bytes());
    assert_ne!(context_of(&THINGS[..20]).id(), context_of(&THINGS[..21]).id());
    let in_place = Context::from_static(CONTEXT.as_bytes().to_vec().leak()).unwrap();
    assert_eq!(in_place.id(), CONTEXT.id());
    assert_eq!(CONTEXT.id().to_string().parse::<ldpack::ContextId>().unwrap(), CONTEXT.id());
}

#[test]
fn the_file_keeps_within_its_budget() {
    for budget in [1024, 4096, 16384] {
        let mut builder = ContextBuilder::new().budget(budget);
        THINGS.iter().for_each(|json| builder.add_sample(json).unwrap());
        let context = builder.build().unwrap();
        assert!((budget * 3 / 4..=budget).contains(&context.as_bytes().len()));
        assert!(context.keys().any(|key| key == "href"));
    }
}

#[test]
fn building_needs_sound_samples_and_room() {
    let mut builder = ContextBuilder::new();
    assert_fails(builder.add_sample("{"), "line 1, column 2");
    assert_fails(builder.build(), "no samples");
    builder.add_sample("{}").unwrap();
    assert_fails(builder.budget(10).build(), "--budget");
}

#[test]
fn any_damage_is_refused() {
    let file = small();
    for len in 0..file.len() {
        assert!(Context::from_vec(file[..len].to_vec()).is_err());
        let mut flipped = file.clone();
        flipped[len] ^= 1 << (len % 8);
        assert!(Context::from_vec(flipped).is_err());
    }
    assert_fails(Context::from_vec(b"{}".to_vec()), "not an ldpack context");
    let mut limits = Limits::default();
    limits.max_context = file.len() - 1;
    assert_fails(Context::from_vec_within(file, &limits), "--max-context");
}

#[test]
fn a_later_version_asks_for_an_upgrade() {
    let mut file = small();
    file[7] += 1;
    assert_fails(Context::from_vec(file), "upgrade ldpack");
}

#[test]
fn a_forged_file_is_refused_or_safe_to_use() {
    let (file, mut refused) = (small(), 0);
    let end = file.len() - 4;
    for (index, byte) in
        (8..end).flat_map(|index| [0x00, 0x01, 0x80, 0xFF].map(|byte| (index, byte)))
    {
        let mut forged = file[..end].to_vec();
        forged[index] = byte;
        forged.extend(crc32fast::hash(&forged).to_le_bytes());
        let Ok(context) = Context::from_vec(forged) else {
            refused += 1;
            continue;
        };
        let json = r#"{"@context":["urn:a"],"title":["https://example.org/a","A","A:b",5]}"#;
        for (writing, reading) in setups(&context).into_iter().skip(1).step_by(2) {
            assert_eq!(decode(reading, encode(writing, json).unwrap()).unwrap(), json);
        }
        Dense::new(&context).decode(&Vec::from_iter(noise(index as u64).take(6)));
    }
    assert!(refused > 100);
}
