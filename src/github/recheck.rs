//! Follows up findings whose methods the scan did not reach. The commonest fix puts a method back
//! as the base has it, and then it is no longer a changed method.

use std::path::Path;

use anyhow::Result;

use super::api::Api;
use super::event::PullRequest;
use super::log;
use super::marker::Marker;
use super::thread::{self, Post};
use crate::scan::result::{Report, Verdict};
use crate::scan::{self, Filter, Options, Shard, Target};

/// Adds to `report` those that now verify, which cannot change its exit status, and gives those
/// that are gone.
pub(super) fn earlier_findings(
    api: &Api,
    pull: &PullRequest,
    root: &Path,
    options: &Options,
    report: &mut Report,
) -> Result<Vec<Marker>> {
    let posts = thread::own(api, thread::on_pull_request(api, pull.number)?)?;
    let mut markers: Vec<_> = posts.iter().flat_map(Post::open_markers).cloned().collect();
    markers.retain(|marker| !report.methods.iter().any(|method| marker.is_about(method)));
    if markers.is_empty() {
        return Ok(markers);
    }

    let files: Vec<_> =
        markers.iter().map(|it| format!("/{}", globset::escape(&it.file))).collect();
    let mut options = options.clone();
    options.filter = Filter::new(root, &files, &[])?;
    options.methods = markers.iter().map(|it| format!("{}.{}", it.class, it.method)).collect();
    options.settings.repair = false;
    let target = Target::Range { dir: root.into(), base: None, head: pull.head.sha.clone() };
    let again = log::without_commands(|| scan::scan(&target, &options, &mut ()))?;

    let verified = again.methods.iter().filter(|method| {
        method.verdict == Verdict::Verified
            && !method.is_inconclusive()
            && markers.iter().any(|marker| marker.is_about(method))
    });
    report.methods.extend(verified.cloned());
    report.sort();

    // A method may also be absent as another shard's, or because its file cannot be read.
    markers.retain(|marker| {
        let mut in_file = again.methods.iter().filter(|method| method.file == marker.file);
        options.shard == Shard::default()
            && !in_file.any(|method| method.method.is_empty() || marker.is_about(method))
    });
    Ok(markers)
}
