//! Later runs on the same pull request.

use serde_json::json;

use super::findings::*;
use super::mock::BRANCH;
use super::{assert_has, assert_lacks};

#[test]
fn a_rerun_a_push_event_and_a_later_push_repeat_nothing() {
    for login in ["github-actions[bot]", "some-app[bot]", "a-user"] {
        let mut world = changing(&[10, 50]);
        world.github().login = login;
        world.github().page_size = 1;
        let outside = violation("h", vec![patch(90, "good", "new")]);
        let findings = [fixed_at("f", &[10]), fixed_at("g", &[50]), outside];
        world.post(&findings).expect(1, "posted");
        world.post(&findings).expect(1, "unchanged");
        world.post(&[violation("f", vec![])]).expect(1, "unchanged");

        let before = world.head();
        world.commit(&[(FILE, &format!("// One line more.\n{}", text(&[10, 50])))]);
        world.on_push(BRANCH, &before, false);
        let mut moved = findings.clone();
        moved[0]["repair"]["patches"][0]["line"] = json!(11);
        moved[0]["line"] = json!(3);
        world.post(&moved).expect(1, "unchanged");
        assert_eq!(world.writes(), 1);
    }
}

#[test]
fn of_two_runs_that_post_at_once_only_the_first_keeps_its_findings() {
    let world = changing(&[10, 50]);
    world.fault("POST", "/reviews", |github, request| {
        github.answer(request);
        github.answer(request)
    });
    world.post(&[fixed_at("f", &[10, 50]), violation("g", vec![])]).expect(1, "posted");
    assert_eq!((world.times_reported("A.f"), world.times_reported("A.g")), (1, 1));
    assert_eq!(world.comment_bodies().len(), 2);
    assert_has(&world.review_bodies()[1], "posted the same findings first");
}

#[test]
fn a_marker_from_another_account_silences_nothing_and_is_not_edited() {
    let world = changing(&[10]);
    world.github().login = "a-user";
    world.post(&[fixed_at("f", &[10])]).expect(1, "posted");
    world.github().login = "github-actions[bot]";
    world.post(&[fixed_at("f", &[10])]).expect(1, "posted");
    world.post(&[result("f", "verified")]).expect(0, "unchanged");
    let comments = world.comment_bodies();
    assert_has(&comments[0], "```suggestion");
    assert_has(&comments[1], "**Fixed**");
}

#[test]
fn findings_are_marked_fixed_once_their_methods_verify_and_can_return() {
    let world = changing(&[10, 50]);
    let all = [fixed_at("f", &[10, 50]), violation("g", vec![]), violation("h", vec![])];
    world.post(&all).expect(1, "posted");
    let reply =
        world.github().authored("a-user", json!({ "body": "Thanks.", "in_reply_to_id": 2 }));
    world.github().comments.push(reply);

    let head = world.commit(&[("other.txt", "")]);
    let later = [result("f", "verified"), result("g", "verified"), result("h", "unknown")];
    world.post(&later).expect(0, "unchanged");
    let comments = world.comment_bodies();
    for comment in &comments[..2] {
        assert_has(comment, &format!("**Fixed** in {}. The contract now holds", &head[..7]));
        assert_lacks(comment, "```suggestion");
    }
    assert_eq!(comments[2], "Thanks.");
    assert_eq!(["A.f", "A.g", "A.h"].map(|name| world.times_reported(name)), [0, 0, 1]);

    let writes = world.writes();
    world.post(&later).expect(0, "unchanged");
    assert_eq!(world.writes(), writes);
    assert!(world.github().folded.is_empty());

    world.commit(&[]);
    world.post(&all).expect(1, "posted");
    assert_eq!(["A.f", "A.g", "A.h"].map(|name| world.times_reported(name)), [1, 1, 1]);
}

#[test]
fn a_new_fix_takes_the_old_suggestion_away() {
    let world = changing(&[10]);
    world.post(&[fixed_at("f", &[10])]).expect(1, "posted");
    world.commit(&[(FILE, &text(&[10, 50]))]);
    world.post(&[fixed_at("f", &[50])]).expect(1, "posted");
    assert_has(&world.comment_bodies()[0], "**Superseded.**");
    world.apply_suggestions();
    assert_eq!(world.read(FILE), text(&[10]));
}

#[test]
fn threads_are_resolved_on_request_also_on_enterprise_server() {
    for may_resolve in [true, false] {
        let world = changing(&[10, 50]);
        world.github().prefix = "/api/v3";
        world.github().page_size = 1;
        world.github().may_resolve = may_resolve;
        let open = fixed_at("f", &[10]);
        world.post(&[open.clone(), fixed_at("g", &[50]), violation("h", vec![])]);
        let later = [open, result("g", "verified"), result("h", "verified")];
        let step = world.post_with(&later, &["--resolve"]).expect(1, "unchanged");
        assert_has(&world.comment_bodies()[1], "**Fixed**");
        if may_resolve {
            assert_eq!(world.github().folded, ["node3", "node1"]);
        } else {
            assert_has(&step.log, "`contents: write`");
        }
    }
}
