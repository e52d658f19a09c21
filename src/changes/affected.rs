//! Which methods of the head differ from what they were in the base.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Revisions;
use crate::ir::{MethodKey, Workspace};
use crate::source::Shelf;

/// With more deleted files than this, a renamed one is recognised by its file name only.
const MAX_RENAME_CANDIDATES: usize = 200;

/// The base side of a diff.
pub(crate) struct Before {
    revisions: Arc<Revisions>,
    pub(crate) workspace: Workspace,
}

impl Before {
    pub(crate) fn new(revisions: Arc<Revisions>, shelf: Option<Arc<dyn Shelf>>) -> Self {
        Before { workspace: Workspace::new(revisions.base(), shelf), revisions }
    }

    /// The files of the head that may hold a changed method, sorted.
    pub(crate) fn candidates(&self, head: &Workspace) -> Vec<String> {
        let mut files: Vec<String> = self.revisions.written().cloned().collect();
        if self.revisions.diff.base.is_some() && !files.is_empty() {
            files.extend(head.dependents(&files));
        }
        let deleted: Vec<String> = self.revisions.deleted().cloned().collect();
        if !deleted.is_empty() {
            files.extend(self.workspace.dependents(&deleted));
        }
        files.retain(|path| path.ends_with(".java") && self.revisions.is_in_head(path));
        files.sort();
        files.dedup();
        files
    }

    /// Keeps those of one file's methods that are new, or depend on other tokens than they did.
    pub(crate) fn retain_changed(&self, head: &Workspace, methods: &mut Vec<MethodKey>) {
        let Some(first) = methods.first() else { return };
        let earlier = self.methods(head, &first.file);
        methods.retain(|method| {
            let Some(old) = counterpart(&earlier, method) else { return true };
            let (old, new) = (self.workspace.fingerprint(old), head.fingerprint(method));
            (old.code, old.contract) != (new.code, new.contract)
        });
    }

    /// The same method in the base, if it was there and annotated.
    pub(crate) fn find(&self, head: &Workspace, method: &MethodKey) -> Option<MethodKey> {
        counterpart(&self.methods(head, &method.file), method).cloned()
    }

    fn methods(&self, head: &Workspace, path: &str) -> Vec<MethodKey> {
        self.former_path(head, path).map_or_else(Vec::new, |path| self.workspace.list(path).methods)
    }

    /// A new file stems from the deleted one that shares the most lines with it, if that one has
    /// its name or half of its lines.
    fn former_path<'a>(&'a self, head: &Workspace, path: &'a str) -> Option<&'a str> {
        if self.revisions.base_blob(path).is_some() {
            return Some(path);
        }
        let deleted: Vec<&String> = self.revisions.deleted().collect();
        let is_namesake = |old: &str| old.rsplit('/').next() == path.rsplit('/').next();
        let file = head.tree().read(path).ok()?;
        let lines: FxHashSet<&str> = file.text.lines().map(str::trim).collect();
        let score = |old: &&'a String| {
            if !is_namesake(old) && deleted.len() > MAX_RENAME_CANDIDATES {
                return None;
            }
            let file = self.workspace.tree().read(old).ok()?;
            let old_lines: FxHashSet<&str> = file.text.lines().map(str::trim).collect();
            let shared = lines.intersection(&old_lines).count();
            let is_similar = 2 * shared >= lines.len().max(old_lines.len());
            (is_similar || is_namesake(old)).then_some((is_namesake(old), shared, old.as_str()))
        };
        deleted.iter().filter_map(score).max().map(|(_, _, old)| old)
    }
}

/// The same method after an edit to its file.
pub(crate) fn find_again(workspace: &Workspace, method: &MethodKey) -> Option<MethodKey> {
    counterpart(&workspace.list(&method.file).methods, method).cloned()
}

/// Looks for the same class first. In a renamed file, the package or the class has another name.
fn counterpart<'a>(methods: &'a [MethodKey], method: &MethodKey) -> Option<&'a MethodKey> {
    let same_signature =
        |other: &&MethodKey| other.name == method.name && other.parameters == method.parameters;
    let alike: Vec<&MethodKey> = methods.iter().filter(same_signature).collect();
    let same_class = alike.iter().filter(|other| other.class == method.class);
    let nearest = same_class.min_by_key(|other| other.line.abs_diff(method.line)).copied();
    nearest.or(match alike[..] {
        [only] if only.file != method.file => Some(only),
        _ => None,
    })
}
