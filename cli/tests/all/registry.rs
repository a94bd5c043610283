use crate::support::*;

#[test]
fn contexts_are_added_listed_shown_exported_and_removed() {
    let machine = Machine::with_context();
    let id =
        machine.run("context show things.ldctx --json").json()["id"].as_str().unwrap().to_owned();
    assert_eq!(machine.run("context add things.ldctx").text(), format!("added {id} as things\n"));
    assert_eq!(machine.run("context list --json").json()["names"][0], "things");
    assert!(machine.run("context list").text().contains(&id[..6]));
    assert!(machine.run("context show things --terms").text().contains("\"href\""));
    assert_eq!(
        machine.run(&format!("context export {}", &id[..6])).ok(),
        machine.read("things.ldctx")
    );
    assert_eq!(
        machine.run("encode lamp.json -c things").ok(),
        machine.run("encode lamp.json -c things.ldctx").ok()
    );
    machine.run("context show things --registry elsewhere").fails(1, "elsewhere");
    machine.run("context remove things").ok();
    machine.run("context remove things").fails(1, "no context things");
    machine
        .run("context add lamp.json")
        .fails(1, "lamp.json: byte 0: this is not an ldpack context");
}

#[test]
fn processes_may_add_at_once() {
    let machine = Machine::new();
    for number in 0..6 {
        machine
            .feed(&format!("context build -o c{number}.ldctx"), format!(r#"{{"key{number}":1}}"#))
            .ok();
    }
    let add = |number| machine.command(&format!("context add c{number}.ldctx")).spawn().unwrap();
    for child in (0..6).map(add).collect::<Vec<_>>() {
        assert!(child.wait_with_output().unwrap().status.success());
    }
    assert_eq!(machine.run("context list --json").text().lines().count(), 6);
}
