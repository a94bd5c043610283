use std::fs;

use walkdir::WalkDir;

use crate::support::*;

#[test]
fn the_built_in_context_never_changes() {
    let id = "7a644347472ccebcbdeeea9eab5157c0c56d47c6a36a441324cd60a6cdff5245";
    let context = ldpack::Context::builtin();
    assert_eq!(ldpack::ContextId::of(context.as_bytes()).to_string(), id);
    assert_eq!(context.id().to_string(), id);
}

#[test]
fn what_each_release_stored_gives_the_same_results() {
    let mut checked = 0;
    for release in fs::read_dir(project().join("corpus/golden")).unwrap() {
        let (machine, release) = (Machine::new(), release.unwrap().path());
        for file in WalkDir::new(&release).into_iter().map(Result::unwrap) {
            if let Ok(content) = fs::read(file.path()) {
                machine
                    .write(file.path().strip_prefix(&release).unwrap().to_str().unwrap(), content);
            }
        }
        for case in fs::read_to_string(release.join("cases.txt")).unwrap().lines() {
            println!("{}: {case}", release.display());
            match (case.split_once(" => "), case.split_once(" !> ")) {
                (Some((command, output)), None) => {
                    assert!(machine.run(command).ok() == machine.read(output))
                }
                (None, Some((command, error))) => _ = machine.run(command).fails(1, error),
                _ => panic!("this is no case"),
            }
            checked += 1;
        }
    }
    assert!(checked > 50);
}
