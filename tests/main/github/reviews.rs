//! What a review says, and where.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};
use serde_json::{Value, json};

use super::findings::*;
use super::world::{World, blocks};
use super::{assert_has, assert_lacks};

fn anchors(world: &World) -> Vec<(Option<u64>, u64)> {
    let anchor = |it: &Value| (it["start_line"].as_u64(), it["line"].as_u64().unwrap());
    world.github().comments.iter().map(anchor).collect()
}

#[test]
fn a_finding_is_one_comment_with_clause_counterexample_suggestion_and_bounds() {
    let world = changing(&[10]);
    world.post(&[fixed_at("f", &[10])]).expect(1, "posted");
    assert_eq!((world.writes(), anchors(&world)), (1, vec![(None, 10)]));
    let comment = &world.comment_bodies()[0];
    for part in [
        "**`A.f` breaks its contract.** It returns `null`.",
        "`ensures \\result != null`",
        "Counterexample: `f(1)` with `this.header → n0 → n1 → null`",
        "With this change the contract holds for every input of up to 5 objects per class",
        "<details><summary>Heap picture, trace and a JUnit test that fails today</summary>",
    ] {
        assert_has(comment, part);
    }
    assert_has(&blocks(comment, "mermaid")[0], "o1 -->|\"next\"| o2");
    assert_eq!(blocks(comment, "text"), ["   3  current = header  → n0\n"]);
    assert_eq!(blocks(comment, "java"), ["class ATest {}\n"]);
    world.apply_suggestions();
    assert_eq!(world.read(FILE), text(&[]));
}

#[test]
fn nothing_is_posted_when_all_is_well() {
    let world = changing(&[10]);
    world.post(&[result("f", "verified"), result("g", "unknown")]).expect(0, "unchanged");
    assert_eq!(world.writes(), 0);
}

#[test]
fn parts_within_one_hunk_are_one_suggestion() {
    let world = changing(&[10, 11]);
    let patches =
        vec![patch(10, "bad", "good"), patch(11, "bad", "good"), patch(13, "good", "bad")];
    world.post(&[violation("f", patches)]).expect(1, "posted");
    assert_eq!(anchors(&world), [(Some(10), 13)]);
    world.apply_suggestions();
    assert_eq!(world.read(FILE), text(&[13]));
}

#[test]
fn parts_across_hunks_or_deleted_lines_say_that_they_go_together() {
    let world = changing(&[10, 12, 50]);
    world.post(&[fixed_at("f", &[10, 12, 50])]).expect(1, "posted");
    assert_eq!(anchors(&world), [(None, 10), (None, 12), (None, 50)]);
    for comment in world.comment_bodies() {
        assert_has(&comment, "The 3 parts go together");
    }
    world.apply_suggestions();
    assert_eq!(world.read(FILE), text(&[]));
}

#[test]
fn a_fix_that_the_diff_does_not_hold_whole_is_a_patch_in_the_body() {
    let world = changing(&[10]);
    let outside = violation("outside", vec![patch(14, "good", "new")]);
    let partly = violation("partly", vec![patch(10, "bad", "new"), patch(90, "good", "new")]);
    let other_text = violation("otherText", vec![patch(10, "stale", "new")]);
    let context = violation("context", vec![patch(13, "good", "new")]);
    world.post(&[outside, partly, other_text, context]).expect(1, "posted");
    assert_eq!((world.writes(), anchors(&world)), (1, vec![(None, 13)]));
    let body = &world.review_bodies()[0];
    assert_lacks(body, "```suggestion");
    assert_eq!(blocks(body, "diff").len(), 3);
    assert_has(body, "-    int v90 = good;\n+    int v90 = new;");
}

#[test]
fn a_finding_with_no_fix_sits_on_a_suspect_in_the_diff() {
    let world = changing(&[10]);
    let mut finding = violation("f", vec![]);
    finding["repair"]["suspects"] = json!([place(90, "far"), place(10, "near")]);
    world.post(&[finding, violation("g", vec![])]).expect(1, "posted");
    assert_eq!(anchors(&world), [(None, 10)]);
    assert_has(&world.comment_bodies()[0], "No fix was found. Most likely at fault: `far`");
    assert_has(&world.review_bodies()[0], "`A.g` breaks");
}

#[test]
fn deletions_insertions_and_the_last_line_of_a_crlf_file_apply() {
    let world = World::new(&[(FILE, "a\r\nb\r\nz")]);
    world.commit(&[(FILE, "a\r\nextra\r\nb\r\ny")]);
    let edit = |line, before, after: &[&str]| {
        vec![json!({ "file": FILE, "line": line, "before": [before], "after": after })]
    };
    let deletion = violation("f", edit(2, "extra", &[]));
    world.post(&[deletion, violation("g", edit(4, "y", &["y", "z"]))]).expect(1, "posted");
    assert_lacks(&world.comment_bodies().concat(), "\r");
    world.apply_suggestions();
    assert_eq!(world.read(FILE), "a\r\nb\r\ny\nz\n");
}

#[test]
fn methods_that_one_fault_breaks_are_one_finding() {
    let world = changing(&[10]);
    let mut caller = violation("caller", vec![]);
    caller["line"] = json!(40);
    caller["caused_by"] = json!({ "file": FILE, "class": "p.A", "method": "f", "line": 2 });
    world.post(&[fixed_at("f", &[10]), caller]).expect(1, "posted");
    assert_eq!((world.times_reported("A.f"), world.times_reported("A.caller")), (1, 0));
    assert_has(&world.comment_bodies()[0], "The same fault breaks `A.caller`.");
}

#[test]
fn findings_beyond_25_comments_go_into_the_body() {
    let lines: Vec<u32> = (1..=120).map(|index| index * 2).collect();
    let world = changing(&lines);
    let all: Vec<_> = lines.iter().map(|&line| fixed_at(&format!("f{line}"), &[line])).collect();
    world.post(&all).expect(1, "posted");
    world.post(&all).expect(1, "unchanged");
    assert_eq!(world.comment_bodies().len(), 25);
    assert!(world.review_bodies()[0].len() <= 60_000);
    assert!(lines.iter().all(|line| world.times_reported(&format!("A.f{line}")) == 1));
}

#[test]
fn a_long_comment_loses_its_details_and_never_part_of_its_fix() {
    let world = changing(&[10, 50]);
    let long = "x".repeat(50_000);
    let mut fits = violation("fits", vec![patch(10, "bad", &long)]);
    fits["counterexample"]["test"]["source"] = json!(long);
    let too_long = violation("tooLong", vec![patch(50, "bad", &long.repeat(2))]);
    world.post(&[fits, too_long]).expect(1, "posted");
    let comment = &world.comment_bodies()[0];
    assert_eq!(blocks(comment, "suggestion"), [line(10, &long) + "\n"]);
    assert_lacks(comment, "<details>");
    assert_has(&world.review_bodies()[0], "`A.tooLong` breaks its contract.** It is at");
}

#[test]
fn files_are_read_from_every_page_and_gaps_are_named() {
    let world = changing(&[10]);
    world.commit(&[("a.txt", "a"), ("b.txt", "b"), ("c.txt", "c"), ("src/Huge.java", "x\n")]);
    world.github().page_size = 2;
    world.github().oversized.push("src/Huge.java");
    world.github().unlisted_files = 7;
    let in_huge = json!({ "file": "src/Huge.java", "line": 1, "before": ["x"], "after": ["y"] });
    let step = world.post(&[fixed_at("f", &[10]), violation("g", vec![in_huge])]);
    assert_has(&step.expect(1, "posted").summary, "GitHub lists 5 of the 12 changed files");
    assert_eq!((world.writes(), anchors(&world)), (1, vec![(None, 10)]));
    assert_eq!(world.times_reported("A.g"), 1);
}

/// Puts `text` into every string that a report takes from the source.
fn fill(value: &mut Value, text: &str) {
    match value {
        Value::String(string) => *string = text.to_owned(),
        Value::Array(items) => items.iter_mut().for_each(|item| fill(item, text)),
        Value::Object(fields) => {
            let free = |name: &str| !["verdict", "kind", "status"].contains(&name);
            fields.iter_mut().filter(|it| free(it.0)).for_each(|it| fill(it.1, text));
        }
        _ => {}
    }
}

#[test]
fn source_text_stays_text_everywhere() {
    let world = changing(&[10]);
    let text = "a```\n```\n@team #1 </details><b>[x](y) -->|\r::add-mask::z\n ##[group] 100%0A";
    let mut everywhere = fixed_at("f", &[10]);
    everywhere["notes"] = json!(["note"]);
    let mut undecided = result("g", "unsupported");
    undecided["reason"] = json!("reason");
    fill(&mut everywhere, text);
    fill(&mut undecided, text);
    undecided["parameters"] = json!("");
    let backticks = violation("h", vec![patch(10, "bad", "\"````\" /* @team */")]);
    let methods = [everywhere, undecided, backticks];
    let step = world.post(&methods).expect(1, "posted");
    world.post(&methods).expect(1, "unchanged");

    let commands = step.commands();
    assert_eq!(commands.len(), 3, "{commands:#?}");
    for command in commands {
        assert!(command.starts_with("::error file=") || command.starts_with("::warning file="));
        assert_lacks(command, "##[");
    }
    assert_has(&step.log, "%0D%3A%3Aadd-mask%3A%3Az%0A ## [group] 100%250A,line=10");
    let comment = world.comment_bodies().remove(0);
    assert_eq!(blocks(&comment, "suggestion"), [line(10, "\"````\" /* @team */") + "\n"]);
    for markdown in [world.review_bodies().remove(0), comment, step.summary] {
        let mut in_code = false;
        for event in Parser::new_ext(&markdown, pulldown_cmark::Options::ENABLE_TABLES) {
            match event {
                Event::Start(Tag::CodeBlock(_)) => in_code = true,
                Event::End(TagEnd::CodeBlock) => in_code = false,
                Event::Start(Tag::Link { .. }) => panic!("a link in {markdown}"),
                Event::Text(text) => assert!(in_code || !text.contains(['@', '#']), "{markdown}"),
                Event::Html(html) | Event::InlineHtml(html) => {
                    assert!(!html.contains('@') && !html.contains("<b>"), "{html}");
                    assert!(html.matches("-->").count() <= 1, "{html}");
                }
                _ => {}
            }
        }
    }
}
