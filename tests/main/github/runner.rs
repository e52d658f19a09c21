//! Annotations, the job summary, outputs, and reports that come from other jobs.

use serde_json::{Value, json};

use super::findings::*;
use super::world::{World, report, write};
use super::{assert_has, assert_lacks};

fn save(world: &World, name: &str, methods: &[Value], fields: Value) {
    let mut report = report(methods);
    report.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    write(&world.path("reports").join(name), &report.to_string());
}

#[test]
fn the_summary_and_the_outputs_cover_every_method() {
    let world = changing(&[10]);
    let mut unsupported = result("h", "unsupported");
    unsupported["reason"] = json!("`a | b` on threads");
    unsupported["reason_at"] = place(7, "a | b");
    write(&world.path("summary"), "Earlier.\n");
    let methods =
        [result("g", "verified"), unsupported, fixed_at("f", &[10]), result("i", "error")];
    let step = world.post_with(&methods, &["--comment=false"]).expect(1, "skipped");
    assert!(world.github().requests.is_empty());
    assert!(step.summary.starts_with("Earlier.\n## stryker-bot\n"));
    for part in [
        "1 violated, 1 error, 1 unsupported, 1 verified.",
        "| `A.f(int)` | `src/A.java:2` | **violated**, fix found | fails on `f(1)`",
        "| unsupported | `a \\| b` on threads",
        "| verified | up to 4 objects per class",
    ] {
        assert_has(&step.summary, part);
    }
    assert_has(&step.log, "::warning file=src/A.java,line=7,endLine=7,col=5,endColumn=9,title=");
    for name in ["violations", "fixes", "verified", "inconclusive", "errors"] {
        assert_eq!(step.outputs[name], "1", "{name}");
    }
    assert_eq!(step.methods().len(), 4);
}

#[test]
fn annotations_and_the_summary_keep_to_the_runners_limits_worst_first() {
    let world = changing(&[10]);
    let name = |index| format!("f{index}{}", "x".repeat(300));
    let mut methods: Vec<_> = (0..3000).map(|index| result(&name(index), "verified")).collect();
    methods.push(result("broken", "error"));
    let long = || vec![patch(10, "bad", &"é".repeat(5000))];
    methods.extend((0..12).map(|index| violation(&format!("g{index}"), long())));
    let step = world.post_with(&methods, &["--comment=false"]).expect(1, "skipped");
    assert_eq!(step.commands().len(), 10);
    for command in step.commands() {
        assert_has(command, "title=violated");
        assert!(command.ends_with("(cut short; see the job summary)"));
    }
    assert!(step.summary.len() <= 1 << 20);
    assert_has(&step.summary, "more methods do not fit here");
    assert_eq!(step.summary.matches("breaks its contract").count(), 12);
}

#[test]
fn shards_become_one_review_and_a_missing_one_fails_the_job() {
    let world = changing(&[10, 50]);
    let shard = |number: u32| json!({ "commit": world.head(), "shard": format!("{number}/3") });
    save(&world, "one/a.json", &[result("h", "verified")], shard(1));
    let step = world.run(&["--report", "../reports"]).expect(2, "unchanged");
    assert_has(&step.summary, "2/3, 3/3");

    save(&world, "two/a.json", &[fixed_at("f", &[10]), result("h", "verified")], shard(2));
    save(&world, "c.json", &[fixed_at("g", &[50])], shard(3));
    let step = world.run(&["--report", "../reports", "../reports/c.json"]).expect(1, "posted");
    assert_eq!(step.methods().len(), 3);
    assert_eq!((world.review_bodies().len(), world.comment_bodies().len()), (1, 2));
}

#[test]
fn a_forks_report_goes_to_the_pull_request_of_the_run_that_made_it() {
    let mut world = changing(&[10]);
    world.on_run_of_fork();
    save(&world, "a.json", &[fixed_at("f", &[10])], json!({ "commit": "1".repeat(40) }));
    assert_has(&world.run(&["--report", "../reports"]).expect(2, "").log, "another commit");

    save(&world, "a.json", &[fixed_at("f", &[10])], json!({ "commit": world.head() }));
    world.run(&["--report", "../reports"]).expect(1, "posted");
    assert_has(&world.review_bodies()[0], "were not checked again");

    world.commit(&[]);
    world.post(&[fixed_at("g", &[10])]).expect(1, "skipped");
    assert_eq!(world.writes(), 1);
}

#[test]
fn a_report_can_say_that_the_method_of_an_earlier_finding_is_gone() {
    let world = changing(&[10, 50]);
    world.post(&[fixed_at("f", &[10]), fixed_at("g", &[50])]).expect(1, "posted");
    world.commit(&[]);
    let gone = json!([{ "file": FILE, "class": "p.A", "method": "f", "parameters": "int" }]);
    save(&world, "a.json", &[], json!({ "gone": gone }));
    let step = world.run(&["--report", "../reports"]).expect(0, "unchanged");
    assert_has(&world.comment_bodies()[0], "**No longer applies.**");
    assert_eq!((world.times_reported("A.g"), &step.report()["gone"]), (1, &gone));
}

#[test]
fn a_damaged_report_is_refused_by_name() {
    let world = changing(&[10]);
    let with = |field: &str, value: Value| {
        let mut method = fixed_at("f", &[10]);
        method[field] = value;
        report(&[method]).to_string()
    };
    for (content, cause) in [
        (String::new(), "EOF"),
        ("[".repeat(100_000), "a.json"),
        (json!({ "schema": 2, "methods": 0 }).to_string(), "schema 2"),
        (with("verdict", json!("x\n::add-mask::y")), "unknown variant"),
        (with("method", json!("x".repeat(100_000))), "too long"),
        (" ".repeat(65 << 20), "larger than"),
    ] {
        write(&world.path("reports/a.json"), &content);
        let step = world.run(&["--report", "../reports"]).expect(2, "");
        assert_has(&step.log, "a.json");
        assert_has(&step.log, cause);
        assert_eq!(step.commands().len(), 1);
    }
    assert_has(&world.run(&["--report", "../temp"]).expect(2, "").log, "no JSON report");
    assert_eq!(world.writes(), 0);
}

#[test]
fn impossible_line_numbers_are_never_anchors() {
    let world = changing(&[10]);
    let odd = |name, line: u32, before: &[&str]| {
        violation(
            name,
            vec![json!({ "file": FILE, "line": line, "before": before, "after": ["x"] })],
        )
    };
    let methods = [odd("f", 0, &["a"]), odd("g", u32::MAX, &["a", "b"]), odd("h", 10, &[])];
    let step = world.post(&methods).expect(1, "posted");
    assert_eq!((world.writes(), world.comment_bodies().len()), (1, 0));
    assert_lacks(&step.log, "line=0");
}

#[test]
fn outside_actions_the_command_says_what_to_use() {
    let mut world = changing(&[10]);
    world.variables.insert("GITHUB_EVENT_NAME", String::new());
    assert_has(&world.run(&[]).expect(2, "").log, "elsewhere use `scan`");
}
