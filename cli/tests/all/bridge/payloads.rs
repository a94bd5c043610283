use serde_json::{Value, json};

use super::rig::{Rig, eventually};
use super::{DECODE, ENCODE, readings};
use crate::support::LAMP;

#[test]
fn mqtt_5_keeps_qos_retain_and_properties() {
    let Some(rig) = Rig::new() else { return };
    ["link/#", "out/#"].into_iter().for_each(|filter| rig.subscribe(filter));
    let _bridges = [rig.bridge(&format!("{ENCODE} -f cbor")), rig.bridge(DECODE)];
    let properties = "-D publish content-type application/td+json -D publish payload-format-indicator 1 \
                      -D publish response-topic r -D publish correlation-data c -D publish user-property k v";
    let format = "%t|%q|%r|%C|%F|%R|%D|%P|%l";
    let [mut link, mut out] = ["link/#", "out/#"].map(|filter| rig.receive(filter, format));
    for (flags, payload, on_link, restored) in [
        (
            format!("-t in/a -q 2 -r {properties}"),
            "[ 1 ]",
            "link/a|2|1|application/cbor||r|c|k:v ldpack:1;application/td+json|2",
            "out/a|2|1|application/td+json|1|r|c|k:v|3",
        ),
        ("-t in -q 0".into(), "{}", "link|0|0|application/cbor||||ldpack:-|1", "out|0|0||||||2"),
        ("-t in/b".into(), "21.50", "link/b|1|0||||||5", "out/b|1|0||||||5"),
        ("-t in/a -r".into(), "", "link/a|1|1||||||0", "out/a|1|1||||||0"),
    ] {
        rig.publish(&flags, payload);
        for (received, expected) in [(&mut link, on_link), (&mut out, restored)] {
            // A subscriber that connects late gets the retained message once more.
            let is_repeat = |line: &String| line.contains("|r|c|") && !flags.contains("-D");
            assert_eq!(received.find(|line| !is_repeat(line)).unwrap(), expected);
        }
    }
}

#[test]
fn bad_payloads_pass_unchanged_among_good_ones_and_are_counted() {
    let Some(rig) = Rig::new() else { return };
    rig.subscribe("out/#");
    let [encoder, decoder] =
        [ENCODE, DECODE].map(|bridge| rig.bridge(&format!("{bridge} --max-size 1MiB")));
    let oversized = format!("\"{}\"", "a".repeat(2 << 20));
    let payloads: [(&str, &[u8]); 8] = [
        ("in", b"a1"),
        ("in", b"\x81\x01"),
        ("in", &[b'['; 100_000]),
        ("in", oversized.as_bytes()),
        ("link", b"\x9C\x01\x02\x03\x04"),
        ("link", b"\x9B\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF"),
        ("link", b"{ }"),
        ("in", LAMP.as_bytes()),
    ];
    let mut received = rig.receive("out/#", "%x");
    for (topic, payload) in payloads {
        rig.publish(&format!("-t {topic}/a"), payload);
        assert!(received.next().unwrap() == hex::encode(payload), "{:?}", &payload[..2]);
    }
    let errors = |cause: &str| format!("errors_total{{cause=\"{cause}\"}}");
    assert_eq!([encoder.count(&errors("malformed")), encoder.count(&errors("limit"))], [2, 2]);
    assert_eq!(decoder.count(&errors("missing_context")), 1);
    assert!(decoder.log().contains("010203") && decoder.get("/other").unwrap().contains("404"));
}

#[test]
fn a_bad_payload_becomes_a_dead_letter_or_is_dropped_on_request() {
    let Some(rig) = Rig::with(|_| "max_packet_size 2000".into()) else { return };
    ["out/#", "dead/#"].into_iter().for_each(|filter| rig.subscribe(filter));
    let encoder = rig.bridge(&format!("{ENCODE} --on-error drop"));
    let _decoder =
        rig.bridge(&format!("{DECODE} --mqtt 5 --on-error dead-letter --dead-letter dead"));
    rig.publish("-t in/a", "off");
    rig.publish("-t link/a -r", "off");
    rig.publish("-t link/b", rig.machine.feed("encode", json!(vec![LAMP; 50]).to_string()).ok());
    rig.publish("-t in/a", LAMP);
    assert_eq!(rig.receive("out/#", "%p").next().unwrap(), LAMP);
    assert_eq!(encoder.count("messages_total{fate=\"dropped\"}"), 1);
    let mut letters = rig.receive("dead/#", "%t %r %p");
    let letter: Value =
        serde_json::from_str(letters.next().unwrap().strip_prefix("dead/link/a 0 ").unwrap())
            .unwrap();
    assert_eq!(
        [&letter["topic"], &letter["cause"], &letter["payload"]],
        ["link/a", "malformed", "b2Zm"]
    );
    assert!(letters.next().unwrap().contains("too_large"));
}

#[test]
fn a_context_is_sampled_built_and_changed_with_no_restart() {
    let Some(rig) = Rig::new() else { return };
    rig.subscribe("out/#");
    rig.machine.run("context export builtin -o current.ldctx").ok();
    let encoder = rig.bridge(&format!(
        "{ENCODE} -c current.ldctx --sample sample.ndjson --sample-size 20 --log-format json"
    ));
    let _decoder = rig.bridge(DECODE);
    rig.start_publishing("in/a", &readings(0..100)).succeeds();
    let sample = || std::fs::read_to_string(rig.machine.path("sample.ndjson")).ok();
    let sample = eventually(|| sample().filter(|sample| sample.lines().count() == 20));
    assert!(sample.lines().all(|line| readings(0..100).iter().any(|sent| sent == line)));

    let reload = |expected: &str| {
        encoder.process.signal("HUP");
        let line = eventually(|| {
            encoder.log().lines().find(|line| line.contains(expected)).map(String::from)
        });
        serde_json::from_str::<Value>(&line).unwrap()
    };
    rig.machine.write("current.ldctx", "damaged");
    assert_eq!(reload("cannot reload")["level"], "ERROR");
    rig.machine.run("context build sample.ndjson --no-builtin -o current.ldctx").ok();
    rig.machine.run("context add current.ldctx").ok();
    let id = reload("reloaded")["context"].as_str().unwrap().to_owned();
    rig.subscribe("link/#");
    rig.start_publishing("in/a", &readings(100..110)).succeeds();
    assert!(rig.receive("out/#", "%p").take(110).eq(readings(0..110)));
    assert!(rig.receive("link/#", "%x").next().unwrap().starts_with(&format!("9c{id}")));
}

#[test]
fn only_what_matches_the_frame_goes_on() {
    let Some(rig) = Rig::new() else { return };
    rig.subscribe("out/#");
    rig.machine.write("frame.json", r#"{"@type":"Alarm"}"#);
    rig.machine.write("terms.json", r#"{"@context":{"@vocab":"urn:x:"}}"#);
    let [_encoder, decoder] =
        [ENCODE.into(), format!("{DECODE} --match frame.json --with terms.json")]
            .map(|bridge| rig.bridge(&bridge));
    let documents =
        ["Reading", "Alarm", "Reading", "Alarm"].map(|kind| json!({"@type": kind}).to_string());
    rig.start_publishing("in/a", &documents).succeeds();
    assert!(rig.receive("out/#", "%p").take(2).all(|payload| payload == documents[1]));
    assert_eq!(decoder.count("messages_total{fate=\"filtered\"}"), 2);
}
