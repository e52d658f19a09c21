//! The front end's door: the methods of a source tree, and their programs.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Program;
use crate::source::{SourceFile, SourceTree};

/// A source tree whose files are parsed when first needed, and then kept.
pub(crate) struct Workspace {
    tree: Arc<dyn SourceTree>,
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

impl Workspace {
    pub(crate) fn new(tree: Arc<dyn SourceTree>) -> Self {
        Workspace { tree }
    }

    pub(crate) fn tree(&self) -> &dyn SourceTree {
        &*self.tree
    }

    /// The same tree with these files replaced. Other files are not parsed again.
    pub(crate) fn with_files(&self, _files: Vec<Arc<SourceFile>>) -> Workspace {
        todo!()
    }

    pub(crate) fn list(&self, _path: &str) -> Listing {
        todo!()
    }

    pub(crate) fn lower(&self, _method: &MethodKey, _extent: Extent) -> Result<Program, Refusal> {
        todo!()
    }

    pub(crate) fn fingerprint(&self, _method: &MethodKey) -> Fingerprint {
        todo!()
    }

    /// The files that may hold an annotated method which depends on one of these files (they
    /// themselves included), found without parsing the tree.
    pub(crate) fn dependents(&self, _paths: &[String]) -> Vec<String> {
        todo!()
    }

    /// What `javac` would reject in the member at this line: types, definite assignment,
    /// reachability, `final`, access.
    pub(crate) fn compile_errors(&self, _path: &str, _line: u32) -> Vec<Diagnostic> {
        todo!()
    }
}
