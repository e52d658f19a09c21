//! Brings the bot's earlier comments up to date.

use super::api::Api;
use super::compose::Draft;
use super::event::short;
use super::http::{Answer, Failure};
use super::marker::{self, Marker, Section, Subject};
use super::thread::Post;
use crate::scan::result::Verdict;

const REPEATED: &str = "Another run of stryker-bot posted the same findings first.";

pub(super) struct Tidy<'a> {
    pub(super) api: &'a Api,
    pub(super) number: u64,
    pub(super) draft: &'a Draft<'a>,
    /// Methods that are known to have no contract any more.
    pub(super) gone: &'a [Subject],
}

impl Tidy<'_> {
    /// Gives the posts that this call has left with no open finding.
    pub(super) fn run(&self, mut posts: Vec<Post>) -> Answer<Vec<Post>> {
        self.remove_repeats(&mut posts)?;
        let mut settled = Vec::new();
        for mut post in posts {
            let mut changed = false;
            for section in post.sections.iter_mut().filter(|section| section.marker.open) {
                if let Some(news) = self.news(&section.marker) {
                    close(section, &news);
                    changed = true;
                }
            }
            if changed {
                self.save(&post)?;
                if post.open_markers().next().is_none() {
                    settled.push(post);
                }
            }
        }
        Ok(settled)
    }

    /// Folds settled posts away.
    pub(super) fn resolve(&self, settled: &[Post]) -> Answer<()> {
        let (reviews, comments): (Vec<_>, Vec<_>) = settled.iter().partition(|it| it.is_review);
        let comments: Vec<_> = comments.iter().map(|post| post.comment.node_id.as_str()).collect();
        if !comments.is_empty() {
            self.api.resolve_threads(self.number, &comments)?;
        }
        reviews.iter().try_for_each(|review| self.api.hide_as_resolved(&review.comment.node_id))
    }

    /// Why a posted finding no longer stands. A method that was not decided this time leaves it.
    fn news(&self, marker: &Marker) -> Option<String> {
        let Draft { report, commit, .. } = self.draft;
        let at = short(commit);
        let Some(method) = report.methods.iter().find(|method| marker.subject.is(method)) else {
            return self.gone.contains(&marker.subject).then(|| {
                format!("**No longer applies.** In {at} the method or its contract has moved or is gone.")
            });
        };
        if method.verdict == Verdict::Verified {
            let bounds = method.bounds.map(|it| format!(" for every input of {}", it.describe()));
            let bounds = bounds.unwrap_or_default();
            return Some(format!("**Fixed** in {at}. The contract now holds{bounds}."));
        }
        (method.verdict == Verdict::Violated
            && !marker.is_same_finding(&Marker::new(method, commit)))
        .then(|| format!("**Superseded.** Another comment has the finding for {at}."))
    }

    /// Two runs that start together can both find nothing posted. The later review gives way, and
    /// as both runs agree on which that is, either may remove it.
    fn remove_repeats(&self, posts: &mut Vec<Post>) -> Answer<()> {
        let said = posts.iter().flat_map(|it| it.open_markers().map(|m| (it.review(), m.clone())));
        let said: Vec<_> = said.collect();
        let repeats = |review: u64, marker: &Marker| {
            let mut earlier = said.iter().filter(|(other, _)| *other < review);
            marker.open && earlier.any(|(_, it)| it.part == 1 && it.is_same_finding(marker))
        };
        let mut shortened = Vec::new();
        for post in posts.iter_mut().filter(|post| !post.has_replies) {
            let (review, count) = (post.review(), post.sections.len());
            post.sections.retain(|section| !repeats(review, &section.marker));
            if post.sections.len() == count {
                continue;
            }
            shortened.push(review);
            if post.is_review {
                self.save(post)?;
            } else {
                match self.api.delete_review_comment(post.comment.id) {
                    // The other run was quicker.
                    Ok(()) | Err(Failure::Refused(_)) => {}
                    Err(failure) => return Err(failure),
                }
            }
        }
        posts.retain(|post| !post.sections.is_empty());
        shortened.sort_unstable();
        shortened.dedup();
        shortened.retain(|&review| posts.iter().all(|post| post.review() != review));
        shortened.iter().try_for_each(|&id| self.api.edit_review(self.number, id, REPEATED))
    }

    fn save(&self, post: &Post) -> Answer<()> {
        let body = marker::join(&post.preface, &post.sections);
        if post.is_review {
            self.api.edit_review(self.number, post.comment.id, &body)
        } else {
            self.api.edit_review_comment(post.comment.id, &body)
        }
    }
}

/// Keeps the headline, for the sake of any replies. The suggestion goes: it is not verified
/// against the code as it is now.
fn close(section: &mut Section, news: &str) {
    let rule = if section.text.starts_with("---") { "---\n\n" } else { "" };
    let headline = section.text.lines().find(|line| line.starts_with("**"));
    let quote = headline.map(|line| format!("\n\n> {line}")).unwrap_or_default();
    section.text = format!("{rule}{news}{quote}");
    section.marker.open = false;
}
