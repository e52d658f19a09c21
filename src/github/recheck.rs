//! Follows up findings whose methods the scan did not reach. The commonest fix puts a method back
//! as the base has it, and then it is no longer a changed method.

use std::path::Path;

use anyhow::Result;

use super::api::Api;
use super::event::PullRequest;
use super::log;
use super::marker::{Marker, Subject};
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
) -> Result<Vec<Subject>> {
    let posts = thread::own(api, thread::on_pull_request(api, pull.number)?)?;
    let mut subjects = Vec::new();
    for Marker { subject, .. } in posts.iter().flat_map(Post::open_markers) {
        let is_ours = options.shard.holds(&[&subject.class, &subject.method, &subject.parameters]);
        let is_scanned = report.methods.iter().any(|method| subject.is(method));
        if is_ours && !is_scanned && !subjects.contains(subject) {
            subjects.push(subject.clone());
        }
    }
    if subjects.is_empty() {
        return Ok(subjects);
    }

    let files: Vec<_> =
        subjects.iter().map(|it| format!("/{}", globset::escape(&it.file))).collect();
    let mut options = options.clone();
    options.filter = Filter::new(root, &files, &[])?;
    options.methods = subjects.iter().map(|it| format!("{}.{}", it.class, it.method)).collect();
    options.settings.repair = false;
    // A file that cannot be read may be another shard's to report, and has to be seen here too.
    options.shard = Shard::default();
    let target = Target::Range { dir: root.into(), base: None, head: pull.head.sha.clone() };
    let again = log::without_commands(|| scan::scan(&target, &options, &mut ()))?;

    let verified = again.methods.iter().filter(|method| {
        method.verdict == Verdict::Verified
            && !method.is_inconclusive()
            && subjects.iter().any(|subject| subject.is(method))
    });
    report.methods.extend(verified.cloned());
    report.sort();

    // A method is also absent when its file cannot be read.
    subjects.retain(|subject| {
        let mut in_file = again.methods.iter().filter(|method| method.file == subject.file);
        !in_file.any(|method| method.method.is_empty() || subject.is(method))
    });
    Ok(subjects)
}
