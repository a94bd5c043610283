use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::Command;

use crate::support::*;

/// A bridge needs the reader's brokers, so its flags are only parsed. Cargo has run already.
const PRELUDE: &str = r#"
ldpack() { if [ "$1" = bridge ]; then set -- "$@" --help; fi; "$LDPACK" "$@"; }
cargo() { if [ "${*:1:3}" = "run --release --" ]; then shift 3; ldpack "$@"; fi; }
npm() { :; }
"#;

fn pages() -> Vec<(PathBuf, String)> {
    let folders =
        ["", "docs", "spec-notes"].map(|folder| fs::read_dir(project().join(folder)).unwrap());
    let files = folders.into_iter().flatten().map(|file| file.unwrap().path());
    let pages = files.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn shell(machine: &Machine, script: &str) -> String {
    let output = Command::new("bash")
        .args(["-euo", "pipefail", "-c", &format!("{PRELUDE}{script}")])
        .current_dir(machine.path(""))
        .env("LDPACK", env!("CARGO_BIN_EXE_ldpack"))
        .env("LDPACK_REGISTRY", machine.path("registry"))
        .env("HOME", machine.path(""))
        .output()
        .unwrap();
    assert!(output.status.success(), "{script}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}

#[test]
fn the_commands_of_each_page_run_in_their_order() {
    let mut blocks = 0;
    for (_, text) in pages() {
        let machine = Machine::new();
        for folder in ["corpus", "examples"] {
            symlink(project().join(folder), machine.path(folder)).unwrap();
        }
        for block in text.split("```").skip(1).step_by(2) {
            match block.split_once('\n').unwrap() {
                ("sh", script) => {
                    // The project's own scripts take minutes, and CI or the benchmarks run them.
                    let is_own = |line: &&str| {
                        line.split(' ').next().is_some_and(|word| project().join(word).is_file())
                    };
                    shell(
                        &machine,
                        &Vec::from_iter(script.lines().filter(|line| !is_own(line))).join("\n"),
                    );
                }
                ("console", transcript) => {
                    let (command, output) = transcript.split_once('\n').unwrap();
                    assert_eq!(shell(&machine, command.strip_prefix("$ ").unwrap()), output);
                }
                _ => continue,
            }
            blocks += 1;
        }
    }
    assert!(blocks > 20);
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|character: char| !character.is_alphanumeric() && character != '-', "")
    };
    for (page, text) in pages() {
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains(':')) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.clone() } else { page.with_file_name("").join(file) };
            let has_heading = |text: String| {
                text.lines().any(|line| line.starts_with('#') && anchor(line) == wanted)
            };
            let is_there = target.exists()
                && (wanted.is_empty() || fs::read_to_string(target).is_ok_and(has_heading));
            assert!(is_there, "{}: {link}", page.display());
        }
    }
}

#[test]
fn completions_and_man_pages_know_the_commands_and_flags() {
    let machine = Machine::new();
    let script = "source <(ldpack completions bash); COMP_WORDS=(ldpack encode --thr); COMP_CWORD=2
                  set +u; _ldpack ldpack --thr encode; echo $COMPREPLY";
    assert_eq!(shell(&machine, script), "--threads\n");
    assert!(machine.run("man").text().contains(".TH ldpack 1"));
    machine.run("man --out-dir man1").ok();
    assert!(
        String::from_utf8(machine.read("man1/ldpack-context-build.1")).unwrap().contains("budget")
    );
    machine.run("man --out-dir lamp.json").fails(1, "cannot write lamp.json");
}
