//! `stryker-bot init`.

use std::fs;
use std::process::Command;

use super::assert_has;
use super::schemas::tool;
use super::world::{Step, World, write};

const WORKFLOW: &str = "workspace/.github/workflows/stryker-bot.yml";

fn bot(world: &World, folder: &str, arguments: &[&str]) -> Step {
    let mut command = world.command(env!("CARGO_BIN_EXE_stryker-bot"));
    world.step(command.current_dir(world.path(folder)).args(arguments))
}

#[test]
fn init_writes_a_workflow_and_a_config_that_work_at_the_repositorys_root() {
    let world = World::new(&[("src/A.java", "class A {}")]);
    world.check_out("main");
    bot(&world, "workspace/src", &["init", "--action", "owner/stryker-bot@v1"]).expect(0, "");
    assert_has(
        &fs::read_to_string(world.path(WORKFLOW)).unwrap(),
        "- uses: owner/stryker-bot@v1\n",
    );
    bot(&world, "workspace", &["scan", "--all"]).expect(0, "");

    let config = fs::read_to_string(world.path("workspace/stryker.yml")).unwrap();
    let switched_on = config.replace("\n# ", "\n");
    assert_has(&switched_on, "\nscope: ");
    write(&world.path("workspace/stryker.yml"), &switched_on);
    bot(&world, "workspace", &["scan", "--all"]).expect(0, "");

    if let Some(checker) = tool("venv/bin/check-jsonschema") {
        let mut check = Command::new(checker);
        check.arg("--builtin-schema=vendor.github-workflows").arg(world.path(WORKFLOW));
        assert!(check.output().unwrap().status.success());
    }
}

#[test]
fn init_overwrites_nothing() {
    let world = World::new(&[]);
    write(&world.path(WORKFLOW), "mine");
    assert_has(&bot(&world, "workspace", &["init"]).expect(0, "").log, "Kept");
    assert_eq!(fs::read_to_string(world.path(WORKFLOW)).unwrap(), "mine");
    write(&world.path("workspace/stryker.yml"), "mine");
    bot(&world, "workspace", &["init"]).expect(0, "");
    assert_eq!(fs::read_to_string(world.path("workspace/stryker.yml")).unwrap(), "mine");
}

#[test]
fn init_refuses_what_is_no_reference_to_an_action() {
    let world = World::new(&[]);
    let step = bot(&world, "workspace", &["init", "--action", "a/b@c\nrun: d"]).expect(2, "");
    assert_has(&step.log, "OWNER/REPOSITORY@REF");
    assert!(!world.path(WORKFLOW).exists());
}
