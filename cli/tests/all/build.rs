use crate::support::*;

#[test]
fn the_built_in_context_is_built_from_our_own_samples() {
    let machine = Machine::new();
    let samples = "CORPUS/things CORPUS/ngsi-ld CORPUS/sosa CORPUS/web";
    machine.run(&format!("context build {samples} --no-builtin -o new.ldctx")).ok();
    assert!(machine.read("new.ldctx") == machine.run("context export builtin").ok());
}

#[test]
fn building_says_what_size_to_expect_if_it_has_samples_to_spare() {
    let machine = Machine::new();
    let readings: String = (0..40).map(|level| format!("{{\"level\":{level}}}\n")).collect();
    let run = machine.feed("context build --budget 4k -o a.ldctx", readings);
    run.fails(0, "zstd -19 with a dictionary takes");
    assert!(machine.read("a.ldctx").len() <= 4096);
    machine.run("context build lamp.json --no-builtin -o b.ldctx").fails(0, "5 samples or more");
}
