//! What the bot has already said on a pull request or a commit.

use super::api::{Api, Comment};
use super::http::Answer;
use super::marker::{self, Marker, Section};

/// A review's body or a comment, with the findings in it.
pub(super) struct Post {
    pub(super) comment: Comment,
    pub(super) is_review: bool,
    pub(super) has_replies: bool,
    pub(super) preface: String,
    pub(super) sections: Vec<Section>,
}

impl Post {
    /// The review that it is, or is part of. Later reviews have higher ids.
    pub(super) fn review(&self) -> u64 {
        self.comment.pull_request_review_id.unwrap_or(self.comment.id)
    }

    pub(super) fn open_markers(&self) -> impl Iterator<Item = &Marker> {
        self.sections.iter().map(|section| &section.marker).filter(|marker| marker.open)
    }
}

pub(super) fn on_pull_request(api: &Api, number: u64) -> Answer<Vec<Post>> {
    let mut reviews = api.reviews(number)?;
    reviews.retain(|review| review.state.as_deref() != Some("PENDING"));
    let mut posts = with_markers(&reviews, true);
    posts.extend(with_markers(&api.review_comments(number)?, false));
    Ok(posts)
}

pub(super) fn on_commit(api: &Api, sha: &str) -> Answer<Vec<Post>> {
    Ok(with_markers(&api.commit_comments(sha)?, false))
}

/// Anyone can write a marker, so only those of the bot's own account may silence a finding.
pub(super) fn own(api: &Api, posts: Vec<Post>) -> Answer<Vec<Post>> {
    let mut own = Vec::new();
    for post in posts {
        if api.wrote(&post.comment)? {
            own.push(post);
        }
    }
    Ok(own)
}

fn with_markers(comments: &[Comment], is_review: bool) -> Vec<Post> {
    let post = |comment: &Comment| {
        let (preface, sections) = marker::split(comment.body.as_deref()?);
        (!sections.is_empty() && comment.in_reply_to_id.is_none()).then(|| Post {
            comment: comment.clone(),
            is_review,
            has_replies: comments.iter().any(|reply| reply.in_reply_to_id == Some(comment.id)),
            preface,
            sections,
        })
    };
    comments.iter().filter_map(post).collect()
}
