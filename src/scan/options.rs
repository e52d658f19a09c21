//! What a scan covers, and what it may spend.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use sha2::{Digest, Sha256};

use super::analyse::Settings;
use crate::ir::{MethodKey, Overflow};
use crate::source::layout;

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) settings: Settings,
    /// Limits for the methods or classes of these names. A later entry wins.
    pub(crate) overrides: Vec<(String, Limits)>,
    /// Only methods of these names, unless it is empty.
    pub(crate) methods: Vec<String>,
    pub(crate) filter: Filter,
    pub(crate) shard: Shard,
    /// Absolute folders with further sources, which are used but not scanned.
    pub(crate) source_path: Vec<PathBuf>,
    /// The cache's folder, or `None` for no cache.
    pub(crate) cache: Option<PathBuf>,
    pub(crate) jobs: usize,
    /// The resident memory at which a worker is stopped.
    pub(crate) memory_mib: u64,
}

impl Options {
    pub(super) fn settings_for(&self, method: &MethodKey) -> Settings {
        let mut settings = self.settings.clone();
        let of_class = self.overrides.iter().filter(|(name, _)| ends_in(&method.class, name));
        let of_method = self.overrides.iter().filter(|(name, _)| {
            // `List` is the class, and `List.List` its constructor.
            names(name, method) && !ends_in(&method.class, name)
        });
        of_class.chain(of_method).for_each(|(_, limits)| limits.apply(&mut settings));
        settings
    }
}

/// Whether `NAME`, `Class.NAME` or `p.Class.NAME` names the method.
pub(super) fn names(name: &str, method: &MethodKey) -> bool {
    match name.rsplit_once('.') {
        Some((class, name)) => name == method.name && ends_in(&method.class, class),
        None => name == method.name,
    }
}

fn ends_in(qualified: &str, name: &str) -> bool {
    qualified.strip_suffix(name).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

/// The settings that can differ from method to method.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) scope: Option<u32>,
    pub(crate) unroll: Option<u32>,
    pub(crate) int_bits: Option<u32>,
    pub(crate) overflow: Option<Overflow>,
    pub(crate) max_mutations: Option<u32>,
    pub(crate) timeout: Option<Duration>,
}

impl Limits {
    pub(crate) fn apply(&self, settings: &mut Settings) {
        settings.scope = self.scope.or(settings.scope);
        settings.unroll = self.unroll.or(settings.unroll);
        settings.int_bits = self.int_bits.or(settings.int_bits);
        settings.overflow = self.overflow.unwrap_or(settings.overflow);
        settings.max_mutations = self.max_mutations.unwrap_or(settings.max_mutations);
        settings.timeout = self.timeout.unwrap_or(settings.timeout);
    }

    pub(crate) fn or(self, other: Limits) -> Limits {
        Limits {
            scope: self.scope.or(other.scope),
            unroll: self.unroll.or(other.unroll),
            int_bits: self.int_bits.or(other.int_bits),
            overflow: self.overflow.or(other.overflow),
            max_mutations: self.max_mutations.or(other.max_mutations),
            timeout: self.timeout.or(other.timeout),
        }
    }
}

/// Chooses files by patterns that read like those of `.gitignore`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Filter {
    /// The absolute folder that the patterns start from.
    folder: PathBuf,
    include: Option<GlobSet>,
    exclude: Option<GlobSet>,
}

impl Filter {
    pub(crate) fn new(folder: &Path, include: &[String], exclude: &[String]) -> Result<Self> {
        Ok(Filter { folder: folder.to_owned(), include: globs(include)?, exclude: globs(exclude)? })
    }

    pub(super) fn admits(&self, root: &Path, path: &str) -> bool {
        if self.include.is_none() && self.exclude.is_none() {
            return true;
        }
        let above = path.split('/').take_while(|&name| name == "..").count();
        let file = root.ancestors().nth(above).unwrap_or(root).join(&path[3 * above..]);
        let path = layout::relative(&self.folder, &file);
        self.include.as_ref().is_none_or(|globs| globs.is_match(&path))
            && !self.exclude.as_ref().is_some_and(|globs| globs.is_match(&path))
    }
}

fn globs(patterns: &[String]) -> Result<Option<GlobSet>> {
    if patterns.is_empty() {
        return Ok(None);
    }
    let mut set = GlobSetBuilder::new();
    for written in patterns {
        let pattern = written.replace('\\', "/");
        let pattern = pattern.trim_end_matches('/');
        let anywhere = if pattern.contains('/') { "" } else { "**/" };
        let pattern = pattern.trim_start_matches("./").trim_start_matches('/');
        for below in ["", "/**"] {
            let glob = format!("{anywhere}{pattern}{below}");
            let glob = GlobBuilder::new(&glob).literal_separator(true).build();
            let glob = glob.map_err(|error| anyhow::anyhow!("{}", error.kind()));
            set.add(glob.with_context(|| format!("`{written}` is not a valid pattern"))?);
        }
    }
    Ok(Some(set.build()?))
}

/// One of `count` parts of a scan, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    index: u64,
    count: u64,
}

impl Default for Shard {
    fn default() -> Self {
        Shard { index: 1, count: 1 }
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.trim().parse().ok();
        match text.split_once('/').and_then(|(index, count)| number(index).zip(number(count))) {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Shard { index, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/4"),
        }
    }
}

impl Shard {
    pub(super) fn label(self) -> Option<String> {
        (self.count > 1).then(|| format!("{}/{}", self.index, self.count))
    }

    /// Goes by name alone, so that shards agree without hearing from each other.
    pub(crate) fn holds(self, names: &[&String]) -> bool {
        self.count == 1 || {
            let hasher = names.iter().fold(Sha256::new(), |hasher, name| hasher.chain_update(name));
            let hash = hasher.finalize().iter().fold(0, |hash, &byte| hash << 8 | u64::from(byte));
            hash % self.count == self.index - 1
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_read_like_gitignore() {
        let strings = |texts: &[&str]| texts.iter().map(|&text| text.into()).collect::<Vec<_>>();
        let root = Path::new("/repo");
        let filter = Filter::new(root, &strings(&["/src"]), &strings(&["old/", "*Test.java"]));
        let filter = filter.unwrap();
        assert!(filter.admits(root, "src/p/A.java"));
        assert!(filter.admits(Path::new("/repo/docs"), "../src/A.java"));
        assert!(!filter.admits(root, "lib/src/A.java"));
        assert!(!filter.admits(root, "src/p/old/A.java"));
        assert!(!filter.admits(root, "src/p/ATest.java"));
    }

    #[test]
    fn a_shard_counts_from_one() {
        assert_eq!("2/4".parse(), Ok(Shard { index: 2, count: 4 }));
        for wrong in ["0/4", "5/4", "1/0", "1", "a/b"] {
            assert!(wrong.parse::<Shard>().is_err(), "{wrong}");
        }
    }
}
