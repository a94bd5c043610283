use std::collections::HashSet;

use super::rig::{Rig, eventually};
use super::{DECODE, ENCODE, readings};

const END: &str = "[]";

/// Checks that the first copies of all readings come in order, and counts the other copies.
fn duplicates(rig: &Rig, filter: &str, count: usize) -> usize {
    rig.publish("-t in/a", END);
    let received = Vec::from_iter(rig.receive(filter, "%p").take_while(|payload| payload != END));
    let mut seen = HashSet::new();
    let first_copies =
        Vec::from_iter(received.iter().filter(|&payload| seen.insert(payload)).cloned());
    assert_eq!(first_copies.len(), count);
    assert!(first_copies == readings(0..count));
    received.len() - count
}

fn survive_kills_and_restarts(version: &str, count: usize) {
    let Some(mut rig) = Rig::new() else { return };
    rig.subscribe("out/#");
    let commands = [ENCODE, DECODE].map(|bridge| format!("{bridge} --mqtt {version}"));
    let mut bridges = commands.each_ref().map(|command| rig.bridge(command));
    for (round, batch) in readings(0..count).chunks(count.div_ceil(12)).enumerate() {
        let victim = round % 2;
        // Its backlog makes sure that the blow comes in the midst of its work.
        let before = bridges[victim].count("received_total");
        bridges[victim].process.signal("STOP");
        rig.start_publishing("in/a", batch).succeeds();
        bridges[victim].process.signal("CONT");
        bridges[victim].reach("received_total", before + batch.len() / 4);
        if matches!(round, 4 | 9) {
            rig.stop();
            rig.start();
            bridges.iter().for_each(|bridge| bridge.reach("reconnects_total", 2));
        } else {
            bridges[victim].process.signal("KILL");
            bridges[victim] = rig.bridge(&commands[victim]);
        }
    }
    println!("MQTT {version}: {} duplicates of {count}", duplicates(&rig, "out/#", count));
}

#[test]
fn nothing_is_lost_to_kills_and_restarts() {
    survive_kills_and_restarts("3.1.1", 6000);
}

#[test]
#[ignore = "takes half a minute"]
fn none_of_100_000_is_lost_to_kills_and_restarts() {
    survive_kills_and_restarts("5", 100_000);
}

#[test]
fn draining_repeats_nothing_and_the_broker_keeps_what_comes_meanwhile() {
    for version in ["5", "3.1.1"] {
        let Some(rig) = Rig::new() else { return };
        let command = format!("{ENCODE} -f json --mqtt {version}");
        rig.subscribe("link/#");
        rig.bridge(&command).stop();
        rig.start_publishing("in/a", &readings(0..3000)).succeeds();
        let bridge = rig.bridge(&command);
        bridge.reach("received_total", 100);
        bridge.stop();
        let _bridge = rig.bridge(&command);
        assert_eq!(duplicates(&rig, "link/#", 3000), 0, "{version}");
    }
}

#[test]
fn a_far_side_that_is_away_holds_the_bridge_to_its_window() {
    let (Some(near), Some(mut far)) = (Rig::new(), Rig::new()) else { return };
    far.subscribe("in/#");
    let bridge = near.bridge(&format!(
        "encode -f json --from in/# --to in --max-in-flight 10 --to-broker 127.0.0.1:{}",
        far.port
    ));
    far.stop();
    eventually(|| (!bridge.is_healthy()).then_some(()));
    near.start_publishing("in/a", &readings(0..500)).succeeds();
    bridge.reach("in_flight", 10);
    assert_eq!(bridge.count("received_total"), 10);
    far.start();
    assert!(far.receive("in/#", "%p").take(500).eq(readings(0..500)));
}

#[test]
fn a_group_shares_the_load_and_a_killed_member_gets_its_part_later() {
    let Some(rig) = Rig::new() else { return };
    rig.subscribe("link/#");
    let member = |id: usize| rig.bridge(&format!("{ENCODE} -f json --group g --client-id m{id}"));
    let members = [0, 1, 2].map(member);
    let publisher = rig.start_publishing("in/a", &readings(0..3000));
    members[0].reach("received_total", 100);
    members[0].process.signal("KILL");
    publisher.succeeds();
    members[1..].iter().for_each(|member| member.reach("received_total", 900));
    let _returned = member(0);
    let mut missing = HashSet::<_>::from_iter(readings(0..3000));
    assert!(
        rig.receive("link/#", "%p").any(|payload| missing.remove(&payload) && missing.is_empty())
    );
}

#[test]
fn what_the_destination_refuses_waits_or_becomes_a_dead_letter() {
    let acl = |topics: &str| format!("topic in/#\ntopic ldpack/#\ntopic read link/#\n{topics}");
    let Some(rig) = Rig::with(|machine| {
        machine.write("acl", acl(""));
        "acl_file acl".into()
    }) else {
        return;
    };
    ["link/#", "ldpack/#"].into_iter().for_each(|filter| rig.subscribe(filter));
    let patient = rig.bridge(&format!("{ENCODE} -f json"));
    let _other = rig.bridge("encode --from in/# --to elsewhere --on-error dead-letter");
    rig.start_publishing("in/a", &readings(0..3)).succeeds();
    assert!(rig.receive("ldpack/#", "%p").take(3).all(|letter| letter.contains("NotAuthorized")));
    patient.reach("errors_total{cause=\"refused\"}", 2);
    assert!(!patient.is_healthy());
    rig.machine.write("acl", acl("topic write link/#"));
    rig.broker.as_ref().unwrap().signal("HUP");
    assert!(rig.receive("link/#", "%p").take(3).eq(readings(0..3)));
}
