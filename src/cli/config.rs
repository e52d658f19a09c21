//! `stryker.yml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use serde::Deserialize;

use super::flags::{IntBits, Jobs, Memory, Mutations, Scope, Unroll};
use super::values::{Many, One, Seconds, nearest};
use crate::ir::Overflow;
use crate::repair::{Operator, Strategy};
use crate::report::{FailOn, Format};
use crate::scan::{Limits, Shard};
use crate::source::read_text;

const FILE_NAMES: [&str; 2] = ["stryker.yml", "stryker.yaml"];

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case", expecting = "`key: value` lines")]
pub(super) struct Config {
    /// The file itself, whose folder the paths in it start from.
    #[serde(skip)]
    pub(super) path: PathBuf,
    pub(super) method: Many<String>,
    pub(super) include: Many<String>,
    pub(super) exclude: Many<String>,
    pub(super) source_path: Many<String>,
    pub(super) shard: Option<One<Shard>>,
    pub(super) format: Option<One<Format>>,
    pub(super) output: Option<One<String>>,
    pub(super) emit_tests: Option<One<String>>,
    pub(super) fail_on: Option<One<FailOn>>,
    pub(super) fix: Option<One<bool>>,
    pub(super) no_repair: Option<One<bool>>,
    pub(super) strategy: Option<One<Strategy>>,
    pub(super) disable_operators: Many<Operator>,
    pub(super) jobs: Option<One<Jobs>>,
    pub(super) memory: Option<One<Memory>>,
    pub(super) no_cache: Option<One<bool>>,
    // The keys of `Override` again: serde cannot both flatten a struct and deny unknown keys.
    scope: Option<One<Scope>>,
    unroll: Option<One<Unroll>>,
    int_bits: Option<One<IntBits>>,
    overflow: Option<One<Overflow>>,
    max_mutations: Option<One<Mutations>>,
    timeout: Option<One<Seconds>>,
    overrides: Option<BTreeMap<String, Override>>,
}

/// What one class or method does differently.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case", expecting = "`key: value` lines")]
struct Override {
    scope: Option<One<Scope>>,
    unroll: Option<One<Unroll>>,
    int_bits: Option<One<IntBits>>,
    overflow: Option<One<Overflow>>,
    max_mutations: Option<One<Mutations>>,
    timeout: Option<One<Seconds>>,
}

impl Override {
    fn limits(self) -> Limits {
        Limits {
            scope: self.scope.map(|One(number)| number.0),
            unroll: self.unroll.map(|One(number)| number.0),
            int_bits: self.int_bits.map(|One(number)| number.0),
            overflow: self.overflow.map(|One(overflow)| overflow),
            max_mutations: self.max_mutations.map(|One(number)| number.0),
            timeout: self.timeout.map(|One(seconds)| seconds.0),
        }
    }
}

impl Config {
    /// Reads the given file, or else the nearest one up to the top of the repository.
    pub(super) fn load(given: Option<&Path>, current: &Path) -> Result<Self> {
        let Some(path) = given.map(Path::to_owned).or_else(|| find(current)) else {
            return Ok(Config::default());
        };
        let name = path.strip_prefix(current).unwrap_or(&path).display();
        let (text, _) = read_text(&path).map_err(|cause| anyhow!("{name}: {cause}"))?;
        let config = parse(&text).map_err(|cause| anyhow!("{name}:{cause}"))?;
        let folder = current.join(&path).with_file_name(".").canonicalize()?;
        Ok(Config { path: folder.join(path.file_name().unwrap_or_default()), ..config })
    }

    pub(super) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    pub(super) fn limits(&self) -> Limits {
        let &Config { scope, unroll, int_bits, overflow, max_mutations, timeout, .. } = self;
        Override { scope, unroll, int_bits, overflow, max_mutations, timeout }.limits()
    }

    /// The more qualified names last.
    pub(super) fn overrides(&self) -> Vec<(String, Limits)> {
        let entries = self.overrides.iter().flatten();
        let mut all: Vec<_> = entries.map(|(name, entry)| (name.clone(), entry.limits())).collect();
        all.sort_by_key(|(name, _)| name.matches('.').count());
        all
    }
}

fn find(current: &Path) -> Option<PathBuf> {
    for folder in current.ancestors() {
        let found = FILE_NAMES.iter().map(|name| folder.join(name)).find(|path| path.exists());
        if found.is_some() || folder.join(".git").exists() {
            return found;
        }
    }
    None
}

/// The error starts with the line.
fn parse(text: &str) -> Result<Config, String> {
    // YAML takes neither tabs nor no-break spaces as layout, but editors and web pages bring them,
    // and their meaning is plain.
    let text: String = text
        .replace(":\u{a0}", ": ")
        .replace("-\u{a0}", "- ")
        .split_inclusive(['\n', '\r'])
        .flat_map(|line| {
            let rest = line.trim_start_matches([' ', '\t', '\u{a0}']);
            let indent = &line[..line.len() - rest.len()];
            [indent.replace('\t', "    ").replace('\u{a0}', " "), rest.to_owned()]
        })
        .collect();
    let config: Result<Option<Config>, _> = serde_yaml::from_str(&text);
    config.map(Option::unwrap_or_default).map_err(|error| {
        let line = error.location().map_or(1, |location| location.line());
        let message = error.to_string();
        let message = message.split(" at line ").next().unwrap_or_default();
        let unknown = message.split_once("unknown field `");
        let Some((key, known)) = unknown.and_then(|(_, rest)| rest.split_once("`, expected"))
        else {
            return format!("{line}: {message}");
        };
        let meant = nearest(key, known.split('`').skip(1).step_by(2)).unwrap_or_default();
        format!("{line}: unknown key `{key}`; did you mean `{meant}`?")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(text: &str) -> String {
        parse(text).err().unwrap()
    }

    #[test]
    fn an_unknown_key_names_the_nearest_right_one() {
        assert_eq!(
            error("scope: 3\nint_bits: 8\n"),
            "2: unknown key `int_bits`; did you mean `int-bits`?"
        );
        assert_eq!(
            error("overrides:\n  List:\n    unrol: 2\n"),
            "3: unknown key `unrol`; did you mean `unroll`?"
        );
    }

    #[test]
    fn a_wrong_value_names_its_key_and_what_is_allowed() {
        assert_eq!(
            error("\nint-bits: 99"),
            "2: int-bits: expected a whole number from 1 to 64, not `99`"
        );
        assert!(error("overflow: warp").contains("wrap, check, ignore"));
        assert!(error("disable-operators: [ROR, XYZ]").contains("AORB"));
    }

    #[test]
    fn loose_spellings_are_read() {
        let text = "scope: '3'\r\nfix: Yes\r\nexclude: old\r\ninclude:\r\noverrides:\r\n\tA:\r\n\t\tunroll: 9";
        let config = parse(text).unwrap();
        assert_eq!(config.limits().scope, Some(3));
        assert!(matches!(config.fix, Some(One(true))));
        assert_eq!(config.exclude.0, ["old"]);
        assert_eq!(config.overrides()[0].1.unroll, Some(9));
        assert!(parse("# Nothing yet.\n").is_ok_and(|config| config.limits().scope.is_none()));
    }
}
