//! Holds the seeds, and every input that ever broke a property, to the properties.

use std::fs;
use std::path::Path;

use ldpack_fuzz::targets::ALL;

#[test]
fn the_seeds_pass() {
    for target in ALL {
        target.start();
        let seeds = target.seeds();
        assert!(!seeds.is_empty(), "{}", target.name);
        seeds.iter().for_each(|seed| target.check(seed));
    }
}

#[test]
fn past_findings_pass() {
    let regressions = Path::new(env!("CARGO_MANIFEST_DIR")).join("../corpus/regressions");
    for folder in fs::read_dir(regressions).unwrap().map(|entry| entry.unwrap().path()) {
        let target =
            ALL.iter().find(|target| folder.ends_with(target.name)).expect("a target of that name");
        target.start();
        for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            println!("{}", file.display());
            target.check(&fs::read(file).unwrap());
        }
    }
}
