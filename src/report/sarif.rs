//! A report as SARIF 2.1.0, in the form that GitHub's code scanning reads.

use std::collections::BTreeMap;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::{findings, focus};
use crate::scan::result::{FailureKind, MethodResult, Patch, Place, Repair, Report, Verdict};

/// A rule's id is what ties an alert to its history, so it never changes.
struct Rule {
    id: &'static str,
    level: &'static str,
    description: &'static str,
    help: &'static str,
}

const fn violation(id: &'static str, description: &'static str) -> Rule {
    let help = "The counterexample shows an input that fails. Change the code, or rule that input \
                out with a requires clause.";
    Rule { id, level: "error", description, help }
}

const fn warning(id: &'static str, description: &'static str, help: &'static str) -> Rule {
    Rule { id, level: "warning", description, help }
}

#[rustfmt::skip]
const RULES: [Rule; 17] = [
    violation("postcondition", "A postcondition does not hold."),
    violation("invariant", "A class invariant does not hold on exit."),
    violation("exception", "An exception escapes that the contract does not allow."),
    violation("precondition", "A call breaks the precondition of its callee."),
    violation("assertion", "An assertion does not hold."),
    violation("loop_invariant", "A loop invariant does not hold."),
    violation("termination", "A loop or recursion does not end, or its variant does not decrease."),
    violation("frame", "A location changes that is not assignable."),
    violation("nullness", "A value is null that is declared non-null."),
    violation("overflow", "Integer arithmetic overflows."),
    violation("undefined", "A clause is undefined for what the code did."),
    warning("vacuous", "No input meets the precondition and finishes.",
        "Look for a contradiction in the precondition, or raise the bounds."),
    warning("unknown", "The check did not finish.", "Raise the time-out or lower the bounds."),
    warning("unsupported", "The method uses something that is not modelled.",
        "Move the construct behind a method with a contract, or silence the method."),
    warning("narrowed", "The contract was verified for narrower integers than asked for.",
        "Raise the time-out, or bound the integers in the precondition."),
    warning("warning", "Something may keep a contract from meaning what it says.",
        "The message names the cause."),
    Rule { id: "error", level: "error", description: "The Java or the JML cannot be read.",
        help: "Correct the source at the place given." },
];

pub(crate) fn render(report: &Report) -> String {
    let undecided = report.methods.iter().filter(|method| {
        method.verdict == Verdict::Error
            || method.verdict != Verdict::Violated && method.is_inconclusive()
    });
    let violated = findings(report).into_iter().map(|finding| finding.method);
    let mut results: Vec<Value> = violated.chain(undecided).map(of).collect();
    results.extend(report.warnings.iter().map(|warning| {
        let place = focus::line(&warning.file, warning.line);
        result("warning", &warning.message, &place, &[&warning.file, &warning.message])
    }));
    let rules = RULES.iter().map(|rule| {
        json!({
            "id": rule.id,
            "shortDescription": { "text": rule.description },
            "fullDescription": { "text": format!("{} {}", rule.description, rule.help) },
            "help": { "text": rule.help },
            "defaultConfiguration": { "level": rule.level },
        })
    });
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "stryker-bot",
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": rules.collect::<Vec<_>>(),
            } },
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    });
    format!("{log:#}\n")
}

fn of(method: &MethodResult) -> Value {
    let identity = [&method.file, &method.class, &method.method, &method.parameters];
    let mut result =
        result(rule(method), &focus::message(method), &focus::place(method), &identity);
    if let Some(fix) = method.fix().filter(|fix| !fix.patches.is_empty()) {
        result["fixes"] = json!([changes(fix)]);
    }
    result
}

fn rule(method: &MethodResult) -> &'static str {
    match method.verdict {
        Verdict::Verified => "narrowed",
        Verdict::Violated => match method.counterexample.as_ref().map(|it| it.kind) {
            Some(FailureKind::Postcondition) | None => "postcondition",
            Some(FailureKind::Invariant) => "invariant",
            Some(FailureKind::Exception) => "exception",
            Some(FailureKind::Precondition) => "precondition",
            Some(FailureKind::Assertion) => "assertion",
            Some(FailureKind::LoopInvariant) => "loop_invariant",
            Some(FailureKind::Termination) => "termination",
            Some(FailureKind::Frame) => "frame",
            Some(FailureKind::Nullness) => "nullness",
            Some(FailureKind::Overflow) => "overflow",
            Some(FailureKind::Undefined) => "undefined",
        },
        verdict => verdict.name(),
    }
}

fn result(id: &str, message: &str, place: &Place, identity: &[&String]) -> Value {
    let rule = RULES.iter().find(|rule| rule.id == id).expect("every verdict has a rule");
    let digest = Sha256::digest(json!([id, identity]).to_string());
    let fingerprint: String = digest.iter().take(16).map(|byte| format!("{byte:02x}")).collect();
    json!({
        "ruleId": rule.id,
        "level": rule.level,
        // In SARIF `{0}` is a placeholder, and literal braces are doubled.
        "message": { "text": message.replace('{', "{{").replace('}', "}}") },
        "locations": [{ "physicalLocation": {
            "artifactLocation": artifact(&place.file),
            "region": region(place),
        } }],
        "partialFingerprints": { "strykerBot/v1": fingerprint },
    })
}

fn artifact(file: &str) -> Value {
    const RESERVED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    json!({ "uri": utf8_percent_encode(file, RESERVED).to_string() })
}

fn region(place: &Place) -> Value {
    let (start, end) = match place.column {
        0 => (1, place.lines.last().map_or(1, |line| line.chars().count() as u32) + 1),
        column => (column, place.end_column.max(1)),
    };
    json!({ "startLine": place.line, "startColumn": start, "endLine": place.end_line, "endColumn": end })
}

fn changes(fix: &Repair) -> Value {
    let mut files: BTreeMap<&str, Vec<Value>> = BTreeMap::new();
    for patch in &fix.patches {
        files.entry(&patch.file).or_default().push(replacement(patch));
    }
    let changes = files.iter().map(|(file, replacements)| {
        json!({ "artifactLocation": artifact(file), "replacements": replacements })
    });
    json!({
        "description": { "text": "Meets the contract within the stated bounds." },
        "artifactChanges": changes.collect::<Vec<_>>(),
    })
}

/// The last line keeps its own line end, or its lack of one, unless all the lines go.
fn replacement(patch: &Patch) -> Value {
    let next_line = u64::from(patch.line) + patch.before.len() as u64;
    let (end_line, end_column) = match patch.before.last() {
        Some(last) if !patch.after.is_empty() => (next_line - 1, last.chars().count() + 1),
        _ => (next_line, 1),
    };
    json!({
        "deletedRegion": {
            "startLine": patch.line, "startColumn": 1, "endLine": end_line, "endColumn": end_column,
        },
        "insertedContent": { "text": patch.after.join("\n") },
    })
}
