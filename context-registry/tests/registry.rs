//! The registry on a real directory.

#![allow(clippy::unwrap_used, reason = "helpers of tests fail by panicking")]

use std::collections::HashMap;
use std::{fs, thread};

use ldpack_codecs::authoring::Draft;
use ldpack_codecs::{Context, ErrorKind, Resolver};
use ldpack_context_registry::Registry;
use tempfile::TempDir;

fn context(number: usize) -> Context {
    let key = number.to_string();
    let mut draft = Draft::default();
    draft.keys = vec![&key];
    draft.build().unwrap()
}

fn empty() -> (TempDir, Registry) {
    let directory = TempDir::new().unwrap();
    let registry = Registry::new(directory.path().join("registry"));
    (directory, registry)
}

#[test]
fn a_context_is_found_by_name_and_by_id_until_it_is_removed() {
    let (_directory, registry) = empty();
    let id = context(1).id().to_string();
    assert!(registry.list().unwrap().is_empty() && !registry.directory().exists());
    registry.add(&context(1), Some("Things")).unwrap();
    for name in ["things", "THINGS", &id, &id[..6], &id[..9].to_uppercase()] {
        assert_eq!(registry.find(name).unwrap(), Some(context(1)), "{name}");
    }
    for name in ["", "other", "../names/things", &id[..5], &format!("{}x", &id[..6])] {
        assert_eq!(registry.find(name).unwrap(), None, "{name}");
        assert_eq!(registry.remove(name).unwrap(), None, "{name}");
    }
    assert_eq!(registry.remove("things").unwrap(), Some(context(1).id().short()));
    assert_eq!(registry.find("things").unwrap(), None);
    assert_eq!(registry.add(&context(1), Some("../up")).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_name_moves_on_and_the_old_context_stays() {
    let (_directory, registry) = empty();
    assert_eq!(registry.add(&context(1), Some("things")).unwrap(), None);
    assert_eq!(registry.add(&context(2), Some("things")).unwrap(), Some(context(1).id()));
    assert_eq!(registry.find("things").unwrap(), Some(context(2)));
    assert_eq!(registry.resolve(context(1).id().short()).unwrap(), Some(context(1)));
}

#[test]
fn two_contexts_with_one_short_id_are_refused() {
    let mut seen = HashMap::new();
    let collides = |number| Some((seen.insert(context(number).id().short(), number)?, number));
    let (first, second) = (0..).find_map(collides).unwrap();
    let (_directory, registry) = empty();
    registry.add(&context(first), None).unwrap();
    assert!(registry.add(&context(second), None).unwrap_err().to_string().contains("short id"));
    assert_eq!(registry.find(&context(second).id().to_string()).unwrap(), None);
    assert_eq!(registry.resolve(context(first).id().short()).unwrap(), Some(context(first)));
}

#[test]
fn a_damaged_context_fails_the_same_way_twice_and_loads_once_corrected() {
    let (_directory, registry) = empty();
    registry.add(&context(1), Some("things")).unwrap();
    let file = registry.directory().join(format!("contexts/{}.ldctx", context(1).id().short()));
    for damage in [&context(1).as_bytes()[..20], context(2).as_bytes()] {
        fs::write(&file, damage).unwrap();
        let fault = || registry.find("things").unwrap_err().to_string();
        assert!(fault() == fault() && fault().contains(".ldctx"));
        assert!(registry.list().unwrap()[0].context.is_err());
        registry.add(&context(1), None).unwrap();
        assert_eq!(registry.find("things").unwrap(), Some(context(1)));
    }
}

#[test]
fn a_later_version_asks_for_an_upgrade() {
    let (_directory, registry) = empty();
    registry.add(&context(1), None).unwrap();
    fs::write(registry.directory().join("version"), "ldpack registry 2\n").unwrap();
    assert!(registry.list().unwrap_err().to_string().contains("upgrade ldpack"));
    assert!(registry.add(&context(2), None).is_err());
}

#[test]
fn writers_at_once_lose_nothing_and_readers_see_whole_files() {
    let (_directory, registry) = empty();
    thread::scope(|scope| {
        for writer in 0..4 {
            let registry = Registry::new(registry.directory());
            scope.spawn(move || {
                for number in 10 * writer..10 * writer + 10 {
                    registry.add(&context(number), Some("latest")).unwrap();
                    assert!(registry.find("latest").unwrap().is_some());
                }
            });
        }
    });
    assert_eq!(
        registry.list().unwrap().iter().filter(|listing| listing.context.is_ok()).count(),
        40
    );
}
