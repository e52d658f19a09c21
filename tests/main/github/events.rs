//! Which commits each event compares, with real scans of real checkouts.

use serde_json::json;

use super::mock::{BRANCH, error};
use super::world::{World, write};
use super::{assert_has, assert_lacks};

const ZERO: &str = "0000000000000000000000000000000000000000";

/// A correct method called `name`, in a class of its own, whose text depends on `version`.
fn class(name: &str, version: u32) -> (String, String) {
    let text = format!(
        "class C{name} {{\n    //@ ensures \\result > 0;\n    static int {name}() {{\n        \
         return {version};\n    }}\n}}\n"
    );
    (format!("C{name}.java"), text)
}

fn change(world: &World, name: &str) -> String {
    let (file, text) = class(name, 2);
    world.commit(&[(&file, &text)])
}

/// The branch changes `first` and then `second`, while `main` has gone on to change `theirs`.
fn diverged() -> World {
    let classes = ["first", "second", "theirs", "unchanged"].map(|name| class(name, 1));
    let world = World::new(&classes.each_ref().map(|(file, text)| (&**file, &**text)));
    change(&world, "first");
    change(&world, "second");
    let (file, text) = class("theirs", 2);
    world.commit_on_main(&[(&file, &text)]);
    world
}

#[track_caller]
fn assert_scans(world: &World, methods: &[&str]) {
    assert_eq!(world.run(&["--no-repair"]).methods(), methods);
}

#[test]
fn a_pull_request_is_its_head_against_the_merge_base_in_any_checkout() {
    let world = diverged();
    world.check_out_test_merge();
    assert_scans(&world, &["first", "second"]);
    assert_eq!(world.git_in("workspace", &["rev-parse", "--is-shallow-repository"]), "true");

    world.check_out_test_merge();
    world.fault("GET", &world.head(), |_, _| error(403, "Forbidden"));
    assert_scans(&world, &["first", "second"]);
    assert!(world.github().faults.is_empty());

    world.check_out_whole("main");
    assert_scans(&world, &["first", "second"]);
}

#[test]
fn a_stale_base_in_the_event_does_not_bring_in_the_base_branchs_changes() {
    let mut world = diverged();
    world.git(&["merge", "--quiet", "--no-edit", "main"]);
    let mut pull = world.github().pull_request();
    pull["base"]["sha"] = json!(world.git(&["rev-parse", "main~1"]));
    world.on("pull_request", json!({ "pull_request": pull }));
    world.check_out_test_merge();
    assert_scans(&world, &["first", "second"]);
}

#[test]
fn a_private_enterprise_repository_is_fetched_with_the_token() {
    let world = diverged();
    world.github().prefix = "/api/v3";
    world.check_out_test_merge();
    world.git_in(
        "workspace",
        &["remote", "set-url", "origin", &(world.url() + "/owner/project.git")],
    );
    assert_scans(&world, &["first", "second"]);
    assert_lacks(&world.git_in("workspace", &["config", "--list"]), "extraheader");
}

/// Only root can give files away. It is also the user of a container job.
#[cfg(unix)]
#[test]
fn a_workspace_that_belongs_to_another_user_is_fetched_into_and_scanned() {
    let world = diverged();
    world.check_out_test_merge();
    let chown = world.command("chown").args(["-R", "1001", "."]).output().unwrap();
    if !chown.status.success() {
        return eprintln!("skipped: this user cannot change the owner of a file");
    }
    assert_scans(&world, &["first", "second"]);
}

#[test]
fn a_base_that_cannot_be_fetched_is_an_error_and_not_a_pass() {
    let world = diverged();
    assert_has(&world.run(&[]).expect(2, "").log, "actions/checkout");
    world.check_out(BRANCH);
    world.git_in("workspace", &["remote", "set-url", "origin", "../nowhere"]);
    assert_has(&world.run(&[]).expect(2, "").log, "fetch-depth: 0");
}

#[test]
fn a_push_is_checked_as_its_pull_request_if_it_has_one() {
    let mut world = diverged();
    world.on_push(BRANCH, &world.git(&["rev-parse", "HEAD~1"]), false);
    world.check_out(BRANCH);
    assert_scans(&world, &["first", "second"]);
    world.github().closed = true;
    assert_scans(&world, &["second"]);
}

#[test]
fn new_and_force_pushed_branches_are_compared_with_the_default_branch() {
    let mut world = diverged();
    world.github().has_pull_request = false;
    let (lost, previous) = ("1".repeat(40), world.git(&["rev-parse", "HEAD~1"]));
    for (before, forced) in [(ZERO, false), (&previous, true), (&lost, false)] {
        world.on_push(BRANCH, before, forced);
        world.check_out(BRANCH);
        assert_scans(&world, &["first", "second"]);
    }
}

#[test]
fn with_nothing_to_compare_with_every_method_is_checked() {
    let mut world = diverged();
    world.github().has_pull_request = false;
    world.check_out("main");
    world.on_push("main", ZERO, false);
    assert_scans(&world, &["first", "second", "theirs", "unchanged"]);
    world.on("schedule", json!({}));
    assert_scans(&world, &["first", "second", "theirs", "unchanged"]);
}

#[test]
fn all_widens_a_pull_requests_scan() {
    let world = diverged();
    world.check_out_test_merge();
    let methods = world.run(&["--all", "--no-repair"]).methods();
    assert_eq!(methods, ["first", "second", "theirs", "unchanged"]);
}

#[test]
fn tags_and_deleted_branches_need_neither_git_nor_the_api() {
    let mut world = diverged();
    for (reference, after) in [("refs/tags/v1", &*world.head()), ("refs/heads/old", ZERO)] {
        world.on("push", json!({ "ref": reference, "before": ZERO, "after": after }));
        assert_has(&world.run(&[]).expect(0, "skipped").log, "nothing to check");
    }
    assert!(world.github().requests.is_empty());
}

#[test]
fn under_pull_request_target_the_pull_request_supplies_no_settings() {
    let mut world = diverged();
    world.commit(&[("stryker.yml", "exclude: ['Cfirst.java']\n")]);
    world.check_out(BRANCH);
    assert_scans(&world, &["second"]);

    let pull = world.github().pull_request();
    world.on("pull_request_target", json!({ "pull_request": pull }));
    world.variables.insert("GITHUB_SHA", world.git(&["rev-parse", "main"]));
    assert_scans(&world, &["first", "second"]);
    world.check_out("main");
    write(&world.path("workspace/stryker.yml"), "exclude: ['Csecond.java']\n");
    assert_scans(&world, &["first"]);
}
