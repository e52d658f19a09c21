//! Lays findings out as one review: on their lines where GitHub allows it, else in the body.

use super::api::LineComment;
use super::event::short;
use super::hunks::Hunks;
use super::marker::Marker;
use crate::report::markdown::{self, Detail, FixForm};
use crate::report::{Finding, focus};
use crate::scan::result::{MethodResult, Patch, Report};

/// GitHub refuses a body of over 65,536 characters; the rest is room for later edits.
const BODY_BYTES: usize = 60_000;
const COMMENTS: usize = 25;
/// For the sentences around the findings in a review's body.
const PREFACE_BYTES: usize = 1000;

pub(super) struct Review {
    pub(super) body: String,
    pub(super) comments: Vec<LineComment>,
}

pub(super) struct Draft<'a> {
    pub(super) report: &'a Report,
    pub(super) commit: &'a str,
    /// Said in the body, after the count of findings.
    pub(super) caveat: Option<&'static str>,
}

impl Draft<'_> {
    /// With no hunks, everything is in the body.
    pub(super) fn review(&self, findings: &[Finding], hunks: &Hunks) -> Review {
        let mut comments = Vec::new();
        let mut unplaced = Vec::new();
        for finding in findings {
            let placed = self.on_lines(finding, hunks);
            match placed.filter(|placed| comments.len() + placed.len() <= COMMENTS) {
                Some(placed) => comments.extend(placed),
                None => unplaced.push(finding),
            }
        }

        let mark = |method: &MethodResult, text: &str| {
            format!("\n\n{}", Marker::new(method, self.commit).mark(&format!("---\n\n{text}")))
        };
        let budget = BODY_BYTES - PREFACE_BYTES;
        let texts = markdown::fit(&unplaced, budget, |method| mark(method, "").len());
        let mut body = match findings.len() {
            1 => "stryker-bot found a method that breaks its contract".to_owned(),
            count => format!("stryker-bot found {count} methods that break their contracts"),
        };
        body += &format!(" in {}.", short(self.commit));
        if let left @ 1.. = unplaced.len() - texts.len() {
            body += &format!(" {left} of them do not fit here; the job summary lists them.");
        }
        body.extend(self.caveat.iter().flat_map(|caveat| [" ", caveat]));
        body.extend(unplaced.iter().zip(&texts).map(|(it, text)| mark(it.method, text)));
        Review { body, comments }
    }

    fn on_lines(&self, finding: &Finding, hunks: &Hunks) -> Option<Vec<LineComment>> {
        let method = finding.method;
        let marker = Marker::new(method, self.commit);
        let fits = |body: &String| body.len() <= BODY_BYTES;
        let main_body = |form| {
            let texts = [Detail::Full, Detail::Short].into_iter();
            texts.map(|it| marker.mark(&markdown::finding(finding, form, it))).find(fits)
        };
        let Some(fix) = method.fix() else {
            let mut places = focus::places(method).into_iter();
            let place = places.find(|place| hunks.shows(&place.file, place.line))?;
            let body = main_body(FixForm::Diff)?;
            let (path, first, last) = (place.file, place.line, place.line);
            return Some(vec![LineComment { path, first, last, body }]);
        };
        let suggestions = hunks.suggestions(&fix.patches)?;
        let parts = suggestions.len();
        let comments = suggestions.iter().zip(1..).map(|(patch, part)| {
            let lines = &patch.after;
            let body = match part {
                1 if parts == 1 => main_body(FixForm::Suggestion(lines)),
                1 => main_body(FixForm::FirstPart { lines, parts }),
                _ => {
                    let mut marker = marker.clone();
                    marker.part = part;
                    Some(marker.mark(&markdown::later_part(method, lines, part, parts)))
                        .filter(fits)
                }
            };
            Some(over(patch, body?))
        });
        comments.collect()
    }
}

fn over(patch: &Patch, body: String) -> LineComment {
    let last = patch.line + (patch.before.len() as u32 - 1);
    LineComment { path: patch.file.clone(), first: patch.line, last, body }
}
