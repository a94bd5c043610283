//! The bridge's own parsers: the URL of a broker, and topic filters.

#[path = "../../../bridge/src/address.rs"]
#[expect(dead_code, reason = "the bridge uses more of it")]
mod address;
#[path = "../../../bridge/src/route.rs"]
#[expect(unreachable_pub, reason = "the bridge exports it")]
mod route;

use address::Address;
use route::Route;

use crate::{Settings, Target};

/// This fuzzer.
pub const TARGET: Target = Target { name: "bridge", property, seeds };

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let seeds = ["mqtts://[::1]:8883/", "in/a/b link in/#", "a/7/c  a/+/c +/7", "$a/b $ #"];
    seeds.map(|seed| (Settings::default(), seed.into())).into()
}

/// The input is a URL, and also a topic, a prefix and filters with spaces between them.
fn property(_: Settings, input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    if let Ok(address) = Address::parse(&text) {
        assert_eq!(Address::parse(&address.to_string()).unwrap(), address);
    }
    let mut words = text.split(' ');
    let (Some(topic), Some(prefix)) = (words.next(), words.next()) else { return };
    let Ok(route) = Route::new(words, prefix) else { return };
    let Some(destination) = route.destination(topic).filter(|_| !topic.contains(['+', '#'])) else {
        return;
    };
    assert!(!destination.contains(['+', '#']));
    if route.check_for_loops(None).is_ok() {
        assert_eq!(route.destination(&destination), None, "it loops");
    }
}
