//! The files of a workspace: parsed on demand, and indexed by their tokens alone.

use std::cmp::Reverse;
use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Diagnostic;
use super::shelved::Shelved;
use crate::java::{Fault, Summary, Unit};
use crate::library;
use crate::source::{FileId, Shelf, SourceFile, SourceTree, Span};

/// A file's id is its place among the tree's paths; library models come from here on.
const FIRST_MODEL: u32 = 1 << 30;

/// From this many files on, the index is worth building on several threads, and keeping.
const MANY_FILES: usize = 256;

type LazyUnit = OnceLock<Box<Unit>>;

static MODELS: LazyLock<Vec<(&str, LazyUnit)>> =
    LazyLock::new(|| library::names().map(|name| (name, OnceLock::new())).collect());

pub(super) struct Sources {
    shared: Arc<Shared>,
    replaced: Vec<(FileId, Arc<SourceFile>, Arc<Slot>)>,
}

struct Shared {
    tree: Arc<dyn SourceTree>,
    shelf: Option<Arc<dyn Shelf>>,
    slots: OnceLock<Vec<Slot>>,
    by_stem: OnceLock<Files>,
    index: OnceLock<Index>,
}

#[derive(Default)]
struct Slot {
    unit: LazyUnit,
    summary: OnceLock<Box<Summary>>,
}

type Files = FxHashMap<String, Vec<FileId>>;

/// By the simple name of a class.
#[derive(Default)]
struct Index {
    declaring: Files,
    extending: Files,
}

pub(super) fn is_model(file: FileId) -> bool {
    file.0 >= FIRST_MODEL
}

pub(super) fn model(qualified_name: &str) -> Option<FileId> {
    let index = MODELS.binary_search_by_key(&qualified_name, |model| model.0).ok()?;
    Some(FileId(FIRST_MODEL + index as u32))
}

fn stem(path: &str) -> &str {
    let name = path.rsplit('/').next().unwrap_or(path);
    name.rsplit_once('.').map_or(name, |parts| parts.0)
}

fn folder(path: &str) -> &str {
    &path[..path.rfind('/').map_or(0, |slash| slash + 1)]
}

impl SourceTree for Sources {
    fn paths(&self) -> &[String] {
        self.shared.tree.paths()
    }

    fn read(&self, path: &str) -> Result<Arc<SourceFile>, String> {
        match self.replaced.iter().find(|(_, file, _)| file.path == path) {
            Some((_, file, _)) => Ok(file.clone()),
            None => self.shared.tree.read(path),
        }
    }
}

impl Sources {
    pub(super) fn new(tree: Arc<dyn SourceTree>, shelf: Option<Arc<dyn Shelf>>) -> Self {
        let (slots, by_stem, index) = Default::default();
        Sources {
            shared: Arc::new(Shared { tree, shelf, slots, by_stem, index }),
            replaced: Vec::new(),
        }
    }

    pub(super) fn with_files(&self, files: Vec<Arc<SourceFile>>) -> Self {
        let mut sources = Sources { shared: self.shared.clone(), replaced: self.replaced.clone() };
        for file in files {
            let unused = FileId((self.paths().len() + sources.replaced.len()) as u32);
            let id = sources.id(&file.path).unwrap_or(unused);
            sources.replaced.retain(|other| other.0 != id);
            sources.replaced.push((id, file, Arc::default()));
        }
        sources
    }

    /// Works on a file, even one that the tree can read but does not list.
    pub(super) fn holding<T>(
        &self,
        path: &str,
        work: impl FnOnce(&Sources, FileId) -> T,
    ) -> Result<T, String> {
        match self.id(path) {
            Some(id) => Ok(work(self, id)),
            None => {
                let file = SourceFile::new(path, self.read(path)?.text.as_str());
                self.with_files(vec![Arc::new(file)]).holding(path, work)
            }
        }
    }

    fn id(&self, path: &str) -> Option<FileId> {
        let replaced = self.replaced.iter().find(|(_, file, _)| file.path == path);
        let listed = || self.paths().binary_search_by(|other| other.as_str().cmp(path)).ok();
        replaced.map(|entry| entry.0).or_else(|| listed().map(|index| FileId(index as u32)))
    }

    pub(super) fn path(&self, id: FileId) -> &str {
        match self.replaced.iter().find(|entry| entry.0 == id) {
            Some((_, file, _)) => &file.path,
            None => &self.paths()[id.0 as usize],
        }
    }

    fn slot(&self, id: FileId) -> &Slot {
        let all = || {
            self.shared.slots.get_or_init(|| self.paths().iter().map(|_| Slot::default()).collect())
        };
        self.replaced
            .iter()
            .find(|entry| entry.0 == id)
            .map_or_else(|| &all()[id.0 as usize], |entry| &entry.2)
    }

    pub(super) fn unit(&self, id: FileId) -> &Unit {
        if is_model(id) {
            let (name, unit) = &MODELS[(id.0 - FIRST_MODEL) as usize];
            return unit.get_or_init(|| {
                let path = format!("{}.java", name.replace('.', "/"));
                let file = SourceFile::new(path, library::source(name).unwrap_or_default());
                Box::new(Unit::parse(id, Arc::new(file)))
            });
        }
        self.slot(id).unit.get_or_init(|| {
            Box::new(match self.read(self.path(id)) {
                Ok(file) => Unit::parse(id, file),
                Err(message) => Unit {
                    fault: Some(Fault::error(Span { file: id, start: 0, end: 0 }, message)),
                    ..Unit::parse(id, Arc::new(SourceFile::new(self.path(id), "")))
                },
            })
        })
    }

    pub(super) fn summary(&self, id: FileId) -> &Summary {
        self.slot(id).summary.get_or_init(|| {
            Box::new(match self.read(self.path(id)) {
                Ok(file) => Summary::new(&file.text),
                // It may hold anything, and whoever parses it learns why it cannot be read.
                Err(_) => Summary { has_jml: true, ..Summary::default() },
            })
        })
    }

    pub(super) fn diagnostic(&self, span: Span, message: String) -> Diagnostic {
        let file = &self.unit(span.file).file;
        Diagnostic { file: file.path.clone(), line: file.line(span.start), message }
    }

    fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.paths().len() as u32).map(FileId)
    }

    fn named(&self, name: &str) -> &[FileId] {
        let by_stem = self.shared.by_stem.get_or_init(|| {
            let mut files = Files::default();
            for (id, path) in self.ids().zip(self.paths()) {
                files.entry(stem(path).to_owned()).or_default().push(id);
            }
            files
        });
        by_stem.get(name).map_or(&[], Vec::as_slice)
    }

    fn summarise_all(&self) {
        let shelved = self.shared.shelf.as_deref().map(|shelf| {
            Shelved::recall(shelf, &*self.shared.tree, |index, summary| {
                _ = self.slot(FileId(index as u32)).summary.set(Box::new(summary));
            })
        });
        let threads = std::thread::available_parallelism().map_or(1, usize::from).min(8);
        let missing =
            Vec::from_iter(self.ids().filter(|&id| self.slot(id).summary.get().is_none()));
        std::thread::scope(|scope| {
            for share in missing.chunks(missing.len().div_ceil(threads).max(1)) {
                scope.spawn(move || share.iter().for_each(|&id| _ = self.summary(id)));
            }
        });
        if let Some(shelved) = shelved {
            shelved.update(|index| self.summary(FileId(index as u32)));
        }
    }

    /// Describes the tree without its replaced files, since every copy shares it.
    fn index(&self) -> &Index {
        self.shared.index.get_or_init(|| {
            let original = &Sources { shared: self.shared.clone(), replaced: Vec::new() };
            if self.paths().len() >= MANY_FILES {
                original.summarise_all();
            }
            let mut index = Index::default();
            for id in self.ids() {
                let summary = original.summary(id);
                for (files, names) in [
                    (&mut index.declaring, &summary.classes),
                    (&mut index.extending, &summary.supertypes),
                ] {
                    names.iter().for_each(|name| files.entry(name.clone()).or_default().push(id));
                }
            }
            index
        })
    }

    /// The files in which a class may directly extend or implement one of this simple name.
    pub(super) fn extending(&self, name: &str) -> Vec<FileId> {
        let mut files = self.index().extending.get(name).cloned().unwrap_or_default();
        files.extend(self.replaced.iter().map(|entry| entry.0));
        files.sort_unstable();
        files.dedup();
        files
    }

    pub(super) fn mentioning(&self, word: &str) -> Vec<FileId> {
        self.index();
        self.ids().filter(|&id| self.summary(id).mentions(word)).collect()
    }

    /// The file that is named after a top-level class and lies nearest to another; Java before JML.
    pub(super) fn nearest(
        &self,
        package: &str,
        name: &str,
        from: FileId,
        extension: &str,
    ) -> Option<FileId> {
        let origin = self.path(from);
        let mut files = self.named(name).to_vec();
        files.retain(|&id| self.path(id).ends_with(extension));
        files.sort_by_cached_key(|&id| {
            let path = self.path(id);
            let shared =
                folder(path).split('/').zip(folder(origin).split('/')).take_while(|(a, b)| a == b);
            (path.ends_with(".jml"), Reverse(shared.count()), path.matches('/').count())
        });
        files.into_iter().find(|&id| {
            let summary = self.summary(id);
            let is_unreadable = summary.words.is_empty()
                && summary.has_jml
                && folder(self.path(id)) == folder(origin);
            is_unreadable
                || summary.package == package && summary.classes.iter().any(|class| class == name)
        })
    }

    pub(super) fn are_neighbours(&self, a: FileId, b: FileId) -> bool {
        folder(self.path(a)) == folder(self.path(b))
    }

    /// The file in the same folder that declares a top-level class under another's name.
    pub(super) fn neighbour_declaring(&self, name: &str, from: FileId) -> Option<FileId> {
        let (paths, folder) = (self.paths(), folder(self.path(from)));
        let first = paths.partition_point(|path| path.as_str() < folder);
        let inside =
            self.ids().skip(first).take_while(|id| paths[id.0 as usize].starts_with(folder));
        inside.filter(|&id| id != from && self.are_neighbours(id, from)).find(|&id| {
            let summary = self.summary(id);
            summary.classes.iter().any(|class| class == name)
                && summary.package == self.unit(from).package
                && self.unit(id).classes.iter().any(|class| class.name.text == name)
        })
    }

    /// Whether a file has JML, or may get some from a supertype or a `.jml` file.
    pub(super) fn may_be_annotated(&self, id: FileId) -> bool {
        let (mut pending, mut seen) = (vec![id], FxHashSet::from_iter([id]));
        while let Some(id) = pending.pop() {
            let summary = self.summary(id);
            let twins = self.named(stem(self.path(id)));
            if summary.has_jml || twins.iter().any(|&twin| self.path(twin).ends_with(".jml")) {
                return true;
            }
            let declaring =
                summary.supertypes.iter().filter_map(|name| self.index().declaring.get(name));
            pending.extend(declaring.flatten().filter(|&&file| seen.insert(file)));
        }
        false
    }

    pub(super) fn dependents(&self, paths: &[String]) -> Vec<String> {
        if paths.is_empty() {
            return Vec::new();
        }
        let index = self.index();
        let class_names =
            index.declaring.keys().map(String::as_str).chain(paths.iter().map(|path| stem(path)));
        let mut mentioning: FxHashMap<u32, Vec<FileId>> =
            class_names.map(|name| (Summary::key(name), Vec::new())).collect();
        for id in self.ids() {
            for word in &self.summary(id).words {
                mentioning.get_mut(word).into_iter().for_each(|files| files.push(id));
            }
        }
        let mut files: Vec<_> = paths.iter().filter_map(|path| self.id(path)).collect();
        let mut names: Vec<_> = paths.iter().map(|path| stem(path)).collect();
        let mut reached = FxHashSet::default();
        while !(files.is_empty() && names.is_empty()) {
            for name in names.drain(..) {
                files.extend(mentioning.remove(&Summary::key(name)).unwrap_or_default());
            }
            for id in files.drain(..).filter(|&id| reached.insert(id)) {
                // Whoever uses a supertype may be given an object of the subclass.
                let summary = self.summary(id);
                names.extend(summary.classes.iter().chain(&summary.supertypes).map(String::as_str));
            }
        }
        let annotated = reached.into_iter().filter(|&id| self.may_be_annotated(id));
        let mut found: Vec<_> = annotated.map(|id| self.path(id).to_owned()).collect();
        found.sort_unstable();
        found
    }
}
