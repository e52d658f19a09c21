//! The main job: from a committed fault to a posted suggestion, with real verdicts.

use serde_json::json;

use super::assert_has;
use super::mock::BRANCH;
use super::world::{Step, World, blocks};

const FILE: &str = "src/Search.java";
const SEARCH: &str = "\
public class Search {
    //@ ensures \\result >= a && \\result >= b;
    //@ ensures \\result == a || \\result == b;
    public static int max(int a, int b) {
        int best = a;
        if (b > best) {
            best = b;
        }
        return best;
    }
}
";

fn with_a_fault() -> World {
    let world = World::new(&[(FILE, SEARCH)]);
    world.commit(&[(FILE, &SEARCH.replace("b > best", "b < best"))]);
    world
}

/// A matrix of two jobs that may not write, and then the job that posts their reports.
fn run_in_shards(world: &World) -> Step {
    let reports = ["1/2", "2/2"].map(|shard| {
        let writes = world.writes();
        world.check_out_test_merge();
        let step = world.run(&["--shard", shard, "--fail-on=never"]).expect(0, "skipped");
        assert_eq!((world.writes(), step.commands()), (writes, vec![]));
        step.outputs["report"].clone()
    });
    world.run(&["--report", &reports[0], &reports[1]])
}

#[test]
fn a_committed_fault_gets_a_suggestion_with_which_the_method_verifies() {
    let world = with_a_fault();
    // The test merge now has other line numbers than the head.
    world.commit_on_main(&[(FILE, &format!("// One.\n// Two.\n{SEARCH}"))]);
    world.check_out_test_merge();
    world.run(&[]).expect(1, "posted");
    world.run(&[]).expect(1, "unchanged");
    assert_eq!((world.writes(), world.times_reported("Search.max")), (1, 1));
    assert_has(&world.comment_bodies()[0], "Counterexample: `");

    world.apply_suggestions();
    world.check_out_test_merge();
    let step = world.run(&[]).expect(0, "unchanged");
    assert_eq!(step.report()["methods"][0]["verdict"], "verified");
    assert_has(&world.comment_bodies()[0], "**Fixed**");
}

#[test]
fn a_push_and_its_pull_request_event_make_one_review_between_them() {
    let mut world = with_a_fault();
    world.on_push(BRANCH, &"0".repeat(40), false);
    world.check_out(BRANCH);
    world.run(&[]).expect(1, "posted");
    let pull = world.github().pull_request();
    world.on("pull_request", json!({ "pull_request": pull }));
    world.check_out_test_merge();
    world.run(&[]).expect(1, "unchanged");
    assert_eq!(world.writes(), 1);

    let faulty = world.head();
    world.apply_suggestions();
    world.on_push(BRANCH, &faulty, false);
    world.check_out(BRANCH);
    assert_eq!(world.run(&[]).expect(0, "unchanged").outputs["verified"], "1");
    assert_has(&world.comment_bodies()[0], "**Fixed**");
}

#[test]
fn the_linked_lists_two_faults_get_one_suggestion_with_a_picture_a_trace_and_a_test() {
    let list = include_str!("../../../examples/linked-list/src/main/java/SinglyLinkedList.java");
    let world = World::new(&[]);
    world.commit(&[("src/main/java/SinglyLinkedList.java", list)]);
    world.check_out_test_merge();
    world.run(&["--method=getNode"]).expect(1, "posted");
    let [comment] = &world.comment_bodies()[..] else { panic!("{:#?}", world.review_bodies()) };
    for language in ["suggestion", "mermaid", "text", "java"] {
        assert_eq!(blocks(comment, language).len(), 1, "no {language} in:\n{comment}");
    }

    world.apply_suggestions();
    world.check_out_test_merge();
    let step = world.run(&["--method=getNode"]).expect(0, "unchanged");
    assert_eq!(step.outputs["verified"], "1");
}

#[test]
fn a_finding_is_closed_when_its_change_is_reverted_or_its_method_removed() {
    let run_whole = |world: &World| {
        world.check_out_test_merge();
        world.run(&["--no-repair"])
    };
    for run in [run_whole, run_in_shards] {
        for (text, news) in [(SEARCH, "**Fixed**"), ("class Search {}", "**No longer applies.**")] {
            let world = with_a_fault();
            run(&world).expect(1, "posted");
            world.commit(&[(FILE, text)]);
            run(&world).expect(0, "unchanged");
            assert_has(&world.comment_bodies()[0], news);
        }
    }
}

#[test]
fn shard_jobs_post_nothing_and_their_reports_make_one_review() {
    let world = World::new(&[]);
    for name in ["A", "B", "C", "D"] {
        let text = SEARCH.replace("Search", name).replace("b > best", "b < best");
        world.commit(&[(&format!("src/{name}.java"), &text)]);
    }
    assert_eq!(run_in_shards(&world).expect(1, "posted").outputs["fixes"], "4");
    assert_eq!((world.writes(), world.comment_bodies().len()), (1, 4));
}

#[test]
fn a_forks_fault_is_found_with_a_read_only_token_and_posted_by_the_second_workflow() {
    let mut world = with_a_fault();
    world.github().read_only = true;
    world.check_out_test_merge();
    let first = world.run(&[]).expect(1, "refused");
    assert_has(&first.log, "::error file=src/Search.java,line=6");

    world.github().read_only = false;
    world.on_run_of_fork();
    world.run(&["--report", &first.outputs["report"]]).expect(1, "posted");
    assert_eq!(blocks(&world.comment_bodies()[0], "suggestion").len(), 1);
}

#[test]
fn a_merge_group_gets_annotations_and_an_exit_status_only() {
    let mut world = with_a_fault();
    let group = json!({ "base_sha": world.git(&["rev-parse", "main"]), "head_sha": world.head() });
    world.on("merge_group", json!({ "merge_group": group }));
    world.check_out(BRANCH);
    let step = world.run(&["--commit-comment"]).expect(1, "skipped");
    assert_has(&step.log, "::error file=src/Search.java,line=");
    assert!(world.github().requests.is_empty());
}
