//! The front end's door: the methods of a source tree, and their programs.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::sources::Sources;
use super::{Program, listing, lower};
use crate::source::{Shelf, SourceFile, SourceTree};

/// A source tree whose files are parsed when first needed, and then kept.
pub(crate) struct Workspace {
    sources: Sources,
}

/// An annotated method or constructor that has a body.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct MethodKey {
    pub(crate) file: String,
    /// `p.Outer.Inner`.
    pub(crate) class: String,
    pub(crate) name: String,
    /// The parameter types as written, without layout: `int,List<String>`. With `class` and `name`
    /// it finds the method again after an edit, or in another revision.
    pub(crate) parameters: String,
    /// The line of its name.
    pub(crate) line: u32,
    /// From the start of its contract to its closing brace.
    pub(crate) lines: (u32, u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Diagnostic {
    pub(crate) file: String,
    pub(crate) line: u32,
    pub(crate) message: String,
}

/// What a file holds for a scan.
#[derive(Clone, Debug, Default)]
pub(crate) struct Listing {
    /// In source order, without those that `skipesc` silences.
    pub(crate) methods: Vec<MethodKey>,
    /// For example JML that a formatter has switched off.
    pub(crate) warnings: Vec<Diagnostic>,
    /// Faults that no listed method answers for: an unreadable file, or JML on a broken member.
    pub(crate) errors: Vec<Diagnostic>,
}

/// Why a method has no program.
#[derive(Clone, Debug)]
pub(crate) enum Refusal {
    /// Bad Java or JML in what it needs.
    Error(Diagnostic),
    /// A clause that is not understood, or input past a stated limit.
    Unsupported(Diagnostic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// Only what a run of the method can reach.
    Verify,
    /// Also what a mutant could name: the other methods and the statics of the target's class, and
    /// the parameterless methods of the user's classes that its variables and fields have as types.
    Repair,
}

/// Digests of tokens, so that layout and plain comments do not count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fingerprint {
    /// The Java of the method and of all that it inlines, and the fields of the classes involved.
    pub(crate) code: [u8; 32],
    /// All JML that its verdict depends on.
    pub(crate) contract: [u8; 32],
    /// The user's files that were read for it, sorted.
    pub(crate) files: Vec<String>,
}

impl Diagnostic {
    fn of_file(path: &str, message: String) -> Self {
        Diagnostic { file: path.to_owned(), line: 1, message }
    }
}

impl Workspace {
    pub(crate) fn new(tree: Arc<dyn SourceTree>, shelf: Option<Arc<dyn Shelf>>) -> Self {
        Workspace { sources: Sources::new(tree, shelf) }
    }

    pub(crate) fn tree(&self) -> &dyn SourceTree {
        &self.sources
    }

    /// The same tree with these files replaced. Other files are not parsed again.
    pub(crate) fn with_files(&self, files: Vec<Arc<SourceFile>>) -> Workspace {
        Workspace { sources: self.sources.with_files(files) }
    }

    pub(crate) fn list(&self, path: &str) -> Listing {
        self.sources.holding(path, listing::list).unwrap_or_else(|message| Listing {
            errors: vec![Diagnostic::of_file(path, message)],
            ..Listing::default()
        })
    }

    pub(crate) fn lower(&self, method: &MethodKey, extent: Extent) -> Result<Program, Refusal> {
        let lowered = self
            .sources
            .holding(&method.file, |sources, file| lower::program(sources, file, method, extent));
        lowered.map_err(|message| Refusal::Error(Diagnostic::of_file(&method.file, message)))?
    }

    pub(crate) fn fingerprint(&self, method: &MethodKey) -> Fingerprint {
        let found = self
            .sources
            .holding(&method.file, |sources, file| lower::fingerprint(sources, file, method));
        found.unwrap_or(Fingerprint { code: [0; 32], contract: [0; 32], files: Vec::new() })
    }

    /// The files that may hold an annotated method which depends on one of these files (they
    /// themselves included), found without parsing the tree.
    pub(crate) fn dependents(&self, paths: &[String]) -> Vec<String> {
        self.sources.dependents(paths)
    }

    /// What `javac` would reject in the member at this line: types, definite assignment,
    /// reachability, `final`, access.
    pub(crate) fn compile_errors(&self, path: &str, line: u32) -> Vec<Diagnostic> {
        let found =
            self.sources.holding(path, |sources, file| lower::compile_errors(sources, file, line));
        found.unwrap_or_else(|message| vec![Diagnostic::of_file(path, message)])
    }
}
