//! Whatever GitHub answers, no finding is lost and none is posted twice.

use std::time::SystemTime;

use serde_json::json;

use super::findings::*;
use super::mock::{BOT, BRANCH, TOKEN, error, unprocessable};
use super::server::Reply;
use super::world::{Step, World};
use super::{assert_has, git};

fn post(world: &World) -> Step {
    world.post(&[fixed_at("f", &[10])])
}

fn reviews_sent(world: &World) -> usize {
    let github = world.github();
    github.requests.iter().filter(|it| it.method == "POST" && it.path.ends_with("/reviews")).count()
}

#[track_caller]
fn assert_shown_without_a_review(world: &World, step: &Step) {
    assert_eq!(world.times_reported("A.f"), 0);
    assert_has(&step.log, "\n::error file=src/A.java,line=10,endLine=10,title=violated%3A A.f::");
    assert_has(&step.summary, "+    int v10 = good;");
}

#[test]
fn a_lost_answer_is_never_a_second_review() {
    for reply in [error(502, "Bad Gateway"), Reply::Drop, Reply::Hang] {
        for arrives in [true, false] {
            let mut world = changing(&[10]);
            if matches!(reply, Reply::Hang) {
                world.variables.insert("STRYKER_HTTP_TIMEOUT", "2".to_owned());
            }
            let reply = reply.clone();
            world.fault("POST", "/reviews", move |github, request| {
                if arrives {
                    github.answer(request);
                }
                reply
            });
            post(&world).expect(1, "posted");
            assert_eq!(reviews_sent(&world), if arrives { 1 } else { 2 });
            assert_eq!((world.review_bodies().len(), world.comment_bodies().len()), (1, 1));
        }
    }
}

#[test]
fn a_review_is_not_sent_again_while_it_cannot_be_looked_for() {
    let world = changing(&[10]);
    world.fault("POST", "/reviews", |github, _| {
        for _ in 0..4 {
            let answer = Box::new(|_: &mut _, _: &_| Reply::Drop);
            github.faults.push(super::mock::Fault {
                method: "GET",
                path_end: "/reviews".into(),
                answer,
            });
        }
        error(502, "Bad Gateway")
    });
    let step = post(&world).expect(1, "failed");
    assert_eq!(reviews_sent(&world), 1);
    assert_shown_without_a_review(&world, &step);
}

#[test]
fn an_outage_ends_after_four_tries_and_changes_no_exit_status() {
    let world = changing(&[10]);
    for _ in 0..4 {
        world.fault("POST", "/reviews", |_, _| error(502, &format!("Bad Gateway for {TOKEN}")));
    }
    let step = post(&world).expect(1, "failed");
    assert_eq!(reviews_sent(&world), 4);
    assert_shown_without_a_review(&world, &step);
}

#[test]
fn every_read_survives_a_server_error_and_a_dropped_connection() {
    let world = changing(&[10]);
    for path in ["/pulls/1", "/files", "/reviews", "/comments", "/user"] {
        world.fault("GET", path, |_, _| Reply::bytes(502, b"<html>".to_vec()));
        world.fault("GET", path, |_, _| Reply::Drop);
    }
    post(&world).expect(1, "posted");
    assert!(world.github().faults.is_empty());
    assert_eq!((reviews_sent(&world), world.comment_bodies().len()), (1, 1));
}

#[test]
fn rate_limits_are_waited_out_for_as_long_as_they_say() {
    let reset = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs() + 500;
    let used_up = error(403, "Forbidden").with("x-ratelimit-remaining", 0);
    for (reply, seconds) in [
        (used_up.with("x-ratelimit-reset", reset), 300..=501),
        (error(429, "Too Many Requests").with("retry-after", 17), 17..=17),
        (error(403, "Forbidden").with("retry-after", 23), 23..=23),
        (error(403, "You have exceeded a secondary rate limit"), 60..=60),
        (unprocessable("was submitted too quickly"), 60..=60),
    ] {
        let world = changing(&[10]);
        world.fault("POST", "/reviews", |_, _| reply);
        let log = post(&world).expect(1, "posted").log;
        let waited = log.split("waiting ").nth(1).unwrap().split(' ').next().unwrap();
        assert!(seconds.contains(&waited.parse().unwrap()), "{log}");
        assert_eq!((world.review_bodies().len(), world.comment_bodies().len()), (1, 1));
    }
}

#[test]
fn a_rate_limit_of_an_hour_is_not_waited_for() {
    let world = changing(&[10]);
    world.fault("POST", "/reviews", |_, _| error(429, "Slow down").with("retry-after", 3600));
    assert_shown_without_a_review(&world, &post(&world).expect(1, "failed"));
}

#[test]
fn a_rejected_anchor_moves_the_findings_into_the_body_once() {
    let as_objects = json!({ "message": "Validation Failed", "errors": [{ "code": "invalid" }] });
    for reply in [unprocessable("Line could not be resolved"), Reply::json(422, as_objects)] {
        let world = changing(&[10]);
        let again = reply.clone();
        world.fault("POST", "/reviews", |_, _| reply);
        post(&world).expect(1, "posted");
        assert_has(&world.review_bodies()[0], "+    int v10 = good;");
        post(&world).expect(1, "unchanged");

        for reply in [again.clone(), again] {
            world.fault("POST", "/reviews", |_, _| reply);
        }
        world.post(&[fixed_at("g", &[10])]).expect(1, "failed");
        assert_eq!(reviews_sent(&world), 4);
    }
}

#[test]
fn a_body_that_a_rejected_review_leaves_behind_is_not_repeated() {
    let world = changing(&[10]);
    world.fault("POST", "/reviews", |github, request| {
        github.answer(request);
        github.comments.clear();
        unprocessable("Line could not be resolved")
    });
    world.post(&[fixed_at("f", &[10]), violation("g", vec![])]).expect(1, "posted");
    assert_eq!((world.times_reported("A.f"), world.times_reported("A.g")), (1, 1));
}

#[test]
fn with_a_read_only_token_or_none_the_findings_show_and_the_status_is_the_same() {
    let mut world = changing(&[10]);
    world.github().read_only = true;
    let step = post(&world).expect(1, "refused");
    assert_shown_without_a_review(&world, &step);
    assert_has(&step.summary, "`pull-requests: write`");
    assert_eq!(reviews_sent(&world), 1);
    world.post_with(&[fixed_at("f", &[10])], &["--fail-on=never"]).expect(0, "refused");

    world.variables.insert("GITHUB_TOKEN", "expired".to_owned());
    assert_shown_without_a_review(&world, &post(&world).expect(1, "refused"));
    world.variables.insert("GITHUB_TOKEN", String::new());
    assert_shown_without_a_review(&world, &post(&world).expect(1, "skipped"));
}

#[test]
fn a_pending_review_is_left_alone() {
    let world = changing(&[10]);
    let draft = world.github().authored(BOT, json!({ "body": "Draft.", "state": "PENDING" }));
    world.github().reviews.push(draft);
    assert_shown_without_a_review(&world, &post(&world).expect(1, "skipped"));
    assert_eq!((world.review_bodies(), world.writes()), (vec!["Draft.".to_owned()], 1));
}

#[test]
fn nothing_is_posted_once_the_head_has_moved_or_the_pull_request_is_closed() {
    let world = changing(&[10]);
    world.fault("GET", "/files", |github, request| {
        let push = ["commit", "--quiet", "--allow-empty", "--message", BRANCH];
        assert!(git(&github.origin).args(push).status().unwrap().success());
        github.answer(request)
    });
    assert_has(&post(&world).expect(1, "skipped").log, "has moved on");
    world.fault("GET", "/files", |github, request| {
        github.closed = true;
        github.answer(request)
    });
    assert_has(&post(&world).expect(1, "skipped").log, "is closed");
    assert_eq!(world.writes(), 0);
}

#[test]
fn a_commit_comment_is_opt_in_and_posted_once() {
    let mut world = changing(&[10]);
    world.github().has_pull_request = false;
    world.on_push(BRANCH, &world.git(&["rev-parse", "main"]), false);
    assert_shown_without_a_review(&world, &post(&world).expect(1, "skipped"));
    assert_eq!(world.writes(), 0);

    world.fault("POST", "/comments", |github, request| {
        github.answer(request);
        Reply::Drop
    });
    for outcome in ["posted", "unchanged"] {
        world.post_with(&[fixed_at("f", &[10])], &["--commit-comment"]).expect(1, outcome);
    }
    let comments = world.github().commit_comments.clone();
    assert_eq!(comments.len(), 1);
    assert_has(comments[0]["body"].as_str().unwrap(), "+    int v10 = good;");
}
