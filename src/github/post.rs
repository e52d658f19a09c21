//! Posts the findings that are not there yet.
//!
//! Every attempt starts by reading what is there, so neither a rerun nor a retry after a lost
//! answer can post a finding twice.

use super::api::Api;
use super::compose::Draft;
use super::event::{PullRequest, short};
use super::http::{Answer, Failure};
use super::hunks::Hunks;
use super::log;
use super::marker::Marker;
use super::thread::{self, Post};
use crate::report::{Finding, findings};

pub(super) enum Outcome {
    Posted,
    /// Every finding was there already, or there is none.
    Unchanged,
    /// With the reason.
    Skipped(String),
}

/// Also gives the bot's posts as they stand afterwards, for tidying.
pub(super) fn review(
    api: &Api,
    pull: &PullRequest,
    draft: &Draft,
    remarks: &mut Vec<String>,
) -> Answer<(Outcome, Vec<Post>)> {
    let read = || thread::own(api, thread::on_pull_request(api, pull.number)?);
    let mut hunks: Option<Hunks> = None;
    let mut listed_files = None;
    let mut tries = Tries::default();
    loop {
        let posts = read()?;
        let missing = missing(draft, &posts);
        if missing.is_empty() && posts.is_empty() {
            return Ok((Outcome::Unchanged, posts));
        }
        if hunks.is_none() && !missing.is_empty() {
            let files = api.changed_files(pull.number).inspect_err(|failure| {
                remarks.push(format!("The findings are not on their lines: `{failure}`."));
            });
            listed_files = files.as_ref().ok().map(Vec::len);
            hunks = Some(Hunks::new(files.unwrap_or_default()));
        }
        // Read last, so that the hunks are known to be those of the commit that was analysed.
        let now = api.pull_request(pull.number)?;
        if let Some(reason) = overtaken(&now, draft.commit) {
            return Ok((Outcome::Skipped(reason), Vec::new()));
        }
        let Some(shown) = hunks.as_ref().filter(|_| !missing.is_empty()) else {
            return Ok((tries.outcome(), posts));
        };
        if let Some((listed, all)) = listed_files.take().zip(now.changed_files)
            && listed < all
        {
            remarks.push(format!(
                "GitHub lists {listed} of the {all} changed files. All were checked, and findings \
                 in the others are in the review's body."
            ));
        }

        let review = draft.review(&missing, shown);
        tries.check()?;
        match api.create_review(pull, &review.body, &review.comments) {
            // Another run may have posted at the same moment, which only a fresh look shows.
            Ok(()) => return Ok((Outcome::Posted, read().unwrap_or(posts))),
            Err(Failure::Rejected(why)) if why.contains("pending review") => {
                let reason = "the token's account has a pending review, which is left as it is";
                return Ok((Outcome::Skipped(reason.to_owned()), Vec::new()));
            }
            // GitHub does not say which comment it dislikes.
            Err(Failure::Rejected(why)) if !review.comments.is_empty() => {
                log::note(&format!("{why}; moving the findings into the review's body"));
                hunks = Some(Hunks::default());
            }
            Err(failure) => tries.failed(api, failure)?,
        }
    }
}

pub(super) fn commit_comment(api: &Api, draft: &Draft) -> Answer<Outcome> {
    let mut tries = Tries::default();
    while !findings(draft.report).is_empty() {
        let missing = missing(draft, &thread::own(api, thread::on_commit(api, draft.commit)?)?);
        if missing.is_empty() {
            break;
        }
        tries.check()?;
        let body = draft.review(&missing, &Hunks::default()).body;
        match api.create_commit_comment(draft.commit, &body) {
            Ok(()) => return Ok(Outcome::Posted),
            Err(failure) => tries.failed(api, failure)?,
        }
    }
    Ok(tries.outcome())
}

/// The failed attempts to create one post.
#[derive(Default)]
struct Tries {
    count: u32,
    may_have_arrived: bool,
    /// Set once there will be no more attempts, and only a last look remains.
    last: Option<Failure>,
}

impl Tries {
    fn failed(&mut self, api: &Api, failure: Failure) -> Answer<()> {
        self.count += 1;
        let uncertain = matches!(failure, Failure::Uncertain(_));
        self.may_have_arrived |= uncertain;
        match api.client.wait_out(failure, self.count) {
            Err(failure) if uncertain => self.last = Some(failure),
            waited => waited?,
        }
        Ok(())
    }

    fn check(&mut self) -> Answer<()> {
        self.last.take().map_or(Ok(()), Err)
    }

    /// When nothing is missing any more.
    fn outcome(&self) -> Outcome {
        if self.may_have_arrived { Outcome::Posted } else { Outcome::Unchanged }
    }
}

fn missing<'a>(draft: &Draft<'a>, posts: &[Post]) -> Vec<Finding<'a>> {
    let mut findings = findings(draft.report);
    findings.retain(|finding| {
        let marker = Marker::new(finding.method, draft.commit);
        let mut posted = posts.iter().flat_map(Post::open_markers);
        !posted.any(|posted| posted.part == 1 && posted.is_same_finding(&marker))
    });
    findings
}

fn overtaken(now: &PullRequest, analysed: &str) -> Option<String> {
    if !now.is_open() {
        return Some("the pull request is closed".to_owned());
    }
    (now.head.sha != analysed).then(|| {
        format!(
            "the pull request has moved on from {} to {}",
            short(analysed),
            short(&now.head.sha)
        )
    })
}
