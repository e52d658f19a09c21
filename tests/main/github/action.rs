//! The steps of action.yml, run as the runner would run them.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use super::findings::*;
use super::mock::TOKEN;
use super::server::Reply;
use super::world::{Step, World, report, write};
use super::{assert_has, assert_lacks};
use crate::support::{BOT as BINARY, has_program};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A pull request, its report, and a copy of the action. Building the real crate takes minutes,
/// so the copy's source is a program that hands over to the binary under test.
fn prepare() -> Option<World> {
    if !has_program("bash") || !has_program("curl") {
        return None;
    }
    let mut world = changing(&[10]);
    write(&world.path("my reports/a.json"), &report(&[fixed_at("f", &[10])]).to_string());
    for script in fs::read_dir(Path::new(ROOT).join("action")).unwrap().flatten() {
        let copy = world.path("action/action").join(script.file_name());
        write(&copy, &fs::read_to_string(script.path()).unwrap());
    }
    let package = format!("name = \"stryker-bot\"\nversion = \"{VERSION}\"\n");
    write(&world.path("action/LICENSE"), "");
    write(&world.path("action/Cargo.toml"), &format!("[package]\n{package}edition = \"2024\"\n"));
    write(&world.path("action/Cargo.lock"), &format!("version = 4\n\n[[package]]\n{package}"));
    let main = format!(
        "use std::os::unix::process::CommandExt;\n\
         const _: () = assert!(option_env!(\"GITHUB_TOKEN\").is_none());\n\
         fn main() {{ panic!(\"{{}}\", std::process::Command::new({BINARY:?}).args(std::env::args().skip(1)).exec()) }}"
    );
    write(&world.path("action/src/main.rs"), &main);

    // The toolchain that built this test, with no need of rustup's home.
    let toolchain = Path::new(env!("CARGO")).parent().unwrap().display();
    world.variables.extend([
        ("PATH", format!("{toolchain}:{}", std::env::var("PATH").unwrap())),
        ("CARGO_NET_OFFLINE", "true".to_owned()),
        ("GITHUB_ACTION_PATH", world.path("action").display().to_string()),
        ("RUNNER_OS", "Linux".to_owned()),
        ("RUNNER_ARCH", "X64".to_owned()),
    ]);
    Some(world)
}

/// Packs a release and serves it, after `damage` has had its way with the archive.
fn publish(world: &World, damage: fn(&mut Vec<u8>)) {
    for name in ["stryker-bot", "cargo-stryker-bot"] {
        write(&world.path("built").join(name), &format!("#!/bin/sh\nexec '{BINARY}' \"$@\"\n"));
    }
    let pack = "chmod +x ../built/* && bash ../action/action/package.sh ../built ../dist";
    world.step(world.command("bash").args(["-c", pack])).expect(0, "");
    for suffix in ["", ".sha256"] {
        let name = format!("stryker-bot-{VERSION}-linux-x64.tar.gz{suffix}");
        let mut content = fs::read(world.path("dist").join(&name)).unwrap();
        if suffix.is_empty() {
            damage(&mut content);
        }
        let path = format!("/owner/stryker-bot/releases/download/v{VERSION}/{name}");
        world.fault("GET", &path, |_, _| Reply::bytes(200, content));
    }
}

/// Runs a job, and gives the last step with the whole log and the action's outputs.
fn run_action(world: &World, inputs: &[(&str, &str)]) -> Step {
    fs::remove_dir_all(world.path("temp")).unwrap();
    fs::create_dir(world.path("temp")).unwrap();
    let action = fs::read_to_string(Path::new(ROOT).join("action.yml")).unwrap();
    let action: Value = serde_yaml::from_str(&action).unwrap();
    let entries = |map: &Value| map.as_object().cloned().unwrap_or_default();
    let mut context = BTreeMap::from([
        ("github.token".to_owned(), TOKEN.to_owned()),
        ("github.action_repository".to_owned(), "owner/stryker-bot".to_owned()),
    ]);
    for (name, input) in entries(&action["inputs"]) {
        let given = inputs.iter().find(|it| it.0 == name).map(|it| it.1.to_owned());
        let value = given.unwrap_or_else(|| evaluate(&input["default"], &context));
        context.insert(format!("inputs.{name}"), value);
    }

    let (mut log, mut last) = (String::new(), None);
    for step in action["runs"]["steps"].as_array().unwrap() {
        if let Some((name, value)) = step["if"].as_str().and_then(|it| it.split_once(" == "))
            && context.get(name).is_none_or(|actual| actual != value.trim_matches('\''))
        {
            continue;
        }
        if let Some(uses) = step["uses"].as_str() {
            let folder = evaluate(&step["with"]["path"], &context).into();
            let cached = world.path(&evaluate(&step["with"]["key"], &context));
            let (from, to) =
                if uses.contains("/save@") { (folder, cached) } else { (cached, folder) };
            if from.exists() {
                fs::create_dir_all(&to).unwrap();
                let copied = Command::new("cp").arg("-R").args([from.join("."), to]).status();
                assert!(copied.unwrap().success());
            }
            continue;
        }
        let script = step["run"].as_str().unwrap();
        assert_lacks(script, "${{");
        let mut bash = world.command("bash");
        bash.args(["-eo", "pipefail", "-c", script]);
        bash.envs(entries(&step["env"]).iter().map(|(name, it)| (name, evaluate(it, &context))));
        let done = world.step(&mut bash);
        for (name, value) in &done.outputs {
            context.insert(
                format!("steps.{}.outputs.{name}", step["id"].as_str().unwrap()),
                value.clone(),
            );
        }
        log += &done.log;
        if last.insert(done).status != 0 {
            break;
        }
    }
    let outputs = entries(&action["outputs"]).into_iter();
    let outputs = outputs.map(|(name, it)| (name, evaluate(&it["value"], &context))).collect();
    Step { log, outputs, ..last.unwrap() }
}

fn evaluate(text: &Value, context: &BTreeMap<String, String>) -> String {
    let text = text.as_str().unwrap();
    match text.strip_prefix("${{ ").and_then(|rest| rest.strip_suffix(" }}")) {
        Some(name) => context.get(name).cloned().unwrap_or_default(),
        None => text.to_owned(),
    }
}

const REPORTS: (&str, &str) = ("reports", "../my reports\n");

#[test]
fn the_action_runs_the_release_binary_and_sets_every_output() {
    let Some(world) = prepare() else { return };
    publish(&world, |_| {});
    let step = run_action(&world, &[REPORTS, ("fail-on", "never")]).expect(0, "posted");
    assert_lacks(&step.log, "Compiling");
    assert!(step.outputs.values().all(|value| !value.is_empty()), "{:?}", step.outputs);
    assert_eq!(world.times_reported("A.f"), 1);
}

#[test]
fn after_a_wrong_checksum_the_action_builds_its_source_and_keeps_the_build() {
    let Some(world) = prepare() else { return };
    publish(&world, |archive| archive.push(0));
    let step = run_action(&world, &[REPORTS]).expect(1, "posted");
    assert_has(&step.log, "does not match its checksum");
    assert_has(&step.log, "Compiling");

    // From here on there is no release at all.
    assert_lacks(&run_action(&world, &[REPORTS]).expect(1, "unchanged").log, "Compiling");
    write(&world.path("action/src/more.rs"), "");
    assert_has(&run_action(&world, &[REPORTS]).expect(1, "unchanged").log, "Compiling");
}

#[test]
fn inputs_are_checked_by_the_binary_and_never_run_by_the_shell() {
    let Some(world) = prepare() else { return };
    write(&world.path("workspace/--scope=1"), "");
    for (input, value) in [("args", "--scope=$(date)"), ("args", "--scope=*"), ("comment", "a; b")]
    {
        publish(&world, |_| {});
        let step = run_action(&world, &[REPORTS, (input, value)]).expect(2, "");
        assert_has(&step.log, &format!("invalid value '{}'", value.trim_start_matches("--scope=")));
    }
}
