//! What a scan and its workers say to each other: one JSON value a line.
//!
//! A worker gets one [`Setup`] and then [`Order`]s. It answers each with any number of
//! [`Message::Partial`] and one other message.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::analyse::{Analysis, Settings};
use super::result::Edit;
use crate::changes::Diff;
use crate::ir::{Diagnostic, MethodKey};
use crate::source::Folders;

/// Starts each line from a worker, which sets it apart from anything that a solver prints.
pub(super) const MARK: &str = "\u{1e}";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Setup {
    pub(super) view: View,
    pub(super) source_path: Vec<PathBuf>,
    /// Only methods of these names are listed, unless it is empty.
    pub(super) names: Vec<String>,
    pub(super) cache: Option<PathBuf>,
    pub(super) memory_mib: u64,
    /// All the fixes together, for [`Request::Recheck`].
    pub(super) edits: Vec<Edit>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum View {
    Folders(Folders),
    Diff(Diff),
}

impl View {
    /// The folder that the paths in a report start from.
    pub(super) fn root(&self) -> &Path {
        match self {
            View::Folders(folders) => &folders.root,
            View::Diff(diff) => &diff.root,
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Order {
    pub(super) request: Request,
    pub(super) threads: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Request {
    /// The files that the diff may affect.
    Candidates,
    /// A file's methods; with a diff, the changed ones.
    List(String),
    Analyse {
        method: MethodKey,
        settings: Settings,
    },
    /// Verifies a method under all the fixes, unless only those in `own` concern it.
    Recheck {
        method: MethodKey,
        settings: Settings,
        own: Vec<Edit>,
    },
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Reply {
    Files(Vec<String>),
    Listed { methods: Vec<MethodKey>, warnings: Vec<Diagnostic>, errors: Vec<Diagnostic> },
    Analysed { analysis: Box<Analysis>, sources: Vec<(String, String)>, cached: bool },
    Unaffected,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Message {
    /// The best reply so far.
    Partial(Reply),
    /// `worn` asks for a fresh worker, so that the next method has the memory to itself.
    Done {
        reply: Reply,
        worn: bool,
    },
    OutOfMemory,
    Failed(String),
}
