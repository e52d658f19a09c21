//! The flags of a scan, and how they combine with `stryker.yml`: a flag wins.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::config::Config;
use super::values::{Number, One, Seconds};
use crate::ir::Overflow;
use crate::repair::{Operator, Strategy};
use crate::report::{FailOn, Format};
use crate::scan::analyse::Settings;
use crate::scan::{Filter, Limits, Options, Shard};

pub(super) type Scope = Number<0, 1000>;
pub(super) type Unroll = Number<0, 100_000>;
pub(super) type IntBits = Number<1, 64>;
pub(super) type Mutations = Number<0, 100>;
pub(super) type Jobs = Number<1, 1024>;
pub(super) type Memory = Number<16, 1_048_576>;

const DEFAULT_MEMORY_MIB: u32 = 2048;

#[derive(Debug, clap::Args)]
pub(super) struct ScanFlags {
    /// Only NAME or Class.NAME, with all overloads; repeatable
    #[arg(long, value_name = "NAME", help_heading = "Selection")]
    method: Vec<String>,
    /// Only part I of N, counted from 1
    #[arg(long, value_name = "I/N", help_heading = "Selection")]
    shard: Option<Shard>,
    /// A further folder of .java and .jml files to use but not scan; repeatable
    #[arg(long, value_name = "DIR", help_heading = "Selection")]
    source_path: Vec<PathBuf>,

    /// Objects per class, and array length, on entry [default: adapts]
    #[arg(long, value_name = "N", help_heading = "Bounds")]
    scope: Option<Scope>,
    /// Loop rounds and recursion depth [default: adapts]
    #[arg(long, value_name = "N", help_heading = "Bounds")]
    unroll: Option<Unroll>,
    /// The range of input integers [default: their full width]
    #[arg(long, value_name = "N", help_heading = "Bounds")]
    int_bits: Option<IntBits>,
    /// Whether overflow wraps, is a violation, or leaves its input out [default: wrap]
    #[arg(long, value_name = "MODE", help_heading = "Bounds")]
    overflow: Option<Overflow>,

    /// Apply the fixes to the files
    #[arg(long, conflicts_with = "no_repair", help_heading = "Repair")]
    fix: bool,
    /// Only verify
    #[arg(long, help_heading = "Repair")]
    no_repair: bool,
    /// How to search for a fix [default: guided]
    #[arg(long, help_heading = "Repair")]
    strategy: Option<Strategy>,
    /// The most mutations in one fix [default: 6]
    #[arg(long, value_name = "N", help_heading = "Repair")]
    max_mutations: Option<Mutations>,
    /// Mutation operators to leave out, separated by commas
    #[arg(long, value_name = "NAMES", help_heading = "Repair")]
    #[arg(value_delimiter = ',', ignore_case = true, hide_possible_values = true)]
    disable_operators: Vec<Operator>,

    /// The form of the report [default: human]
    #[arg(long, visible_alias = "message-format", help_heading = "Output")]
    format: Option<Format>,
    /// Write the report here and not to standard output
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Write each counterexample as a JUnit test below this source root
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    emit_tests: Option<PathBuf>,
    /// What makes the exit status 1 [default: violation]
    #[arg(long, value_name = "LEVEL", help_heading = "Output")]
    fail_on: Option<FailOn>,

    /// For one method, verification and repair together [default: 60]
    #[arg(long, value_name = "SECONDS", help_heading = "Resources")]
    timeout: Option<Seconds>,
    /// For one worker process [default: 2048]
    #[arg(long, value_name = "MIB", help_heading = "Resources")]
    memory: Option<Memory>,
    /// How many cores to use [default: all]
    #[arg(long, short, value_name = "N", help_heading = "Resources")]
    jobs: Option<Jobs>,
    /// Neither read nor write cached results
    #[arg(long, help_heading = "Resources")]
    no_cache: bool,
    /// Read this file and not the nearest stryker.yml
    #[arg(long, value_name = "FILE", help_heading = "Resources")]
    config: Option<PathBuf>,
    /// Read no stryker.yml
    #[arg(long, conflicts_with = "config", help_heading = "Resources")]
    pub(super) no_config: bool,
}

/// Flags and config as one.
pub(super) struct Plan {
    pub(super) options: Options,
    pub(super) fail_on: FailOn,
    pub(super) format: Format,
    pub(super) output: Option<PathBuf>,
    pub(super) emit_tests: Option<PathBuf>,
    pub(super) fix: bool,
}

impl ScanFlags {
    pub(super) fn resolve(self) -> Result<Plan> {
        let current = Path::new(".").canonicalize().context("cannot find the current folder")?;
        let config = match self.no_config {
            true => Config::default(),
            false => Config::load(self.config.as_deref(), &current)?,
        };
        let in_config = |One(path): &One<String>| config.folder().join(path);
        let is_set = |key: Option<One<bool>>| key.is_some_and(|One(set)| set);

        let limits = Limits {
            scope: self.scope.map(|number| number.0),
            unroll: self.unroll.map(|number| number.0),
            int_bits: self.int_bits.map(|number| number.0),
            overflow: self.overflow,
            max_mutations: self.max_mutations.map(|number| number.0),
            timeout: self.timeout.map(|seconds| seconds.0),
        };
        let mut settings = Settings::default();
        limits.or(config.limits()).apply(&mut settings);
        settings.repair = self.fix || !(self.no_repair || is_set(config.no_repair));
        settings.strategy = either(self.strategy, config.strategy).unwrap_or(settings.strategy);
        settings.disabled_operators = listed(self.disable_operators, &config.disable_operators.0);
        let mut overrides = config.overrides();
        overrides.iter_mut().for_each(|(_, entry)| *entry = limits.or(*entry));

        let configured = config.source_path.0.iter().map(|path| config.folder().join(path));
        let source_path = listed(self.source_path, &configured.collect::<Vec<_>>());
        let filter = Filter::new(config.folder(), &config.include.0, &config.exclude.0);
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let memory = either(self.memory, config.memory).map_or(DEFAULT_MEMORY_MIB, |it| it.0);
        let options = Options {
            overrides,
            methods: listed(self.method, &config.method.0),
            filter: filter.with_context(|| config.path.display().to_string())?,
            shard: either(self.shard, config.shard).unwrap_or_default(),
            source_path: source_path.iter().map(|path| folder(path)).collect::<Result<_>>()?,
            cache: if self.no_cache || is_set(config.no_cache) { None } else { cache_folder() },
            jobs: either(self.jobs, config.jobs).map_or_else(cores, |jobs| jobs.0 as usize),
            memory_mib: memory.into(),
            settings,
        };
        Ok(Plan {
            fail_on: either(self.fail_on, config.fail_on).unwrap_or_default(),
            format: either(self.format, config.format).unwrap_or_default(),
            output: self.output.or(config.output.as_ref().map(in_config)),
            emit_tests: self.emit_tests.or(config.emit_tests.as_ref().map(in_config)),
            fix: options.settings.repair && (self.fix || is_set(config.fix)),
            options,
        })
    }
}

fn either<T>(flag: Option<T>, key: Option<One<T>>) -> Option<T> {
    flag.or(key.map(|One(value)| value))
}

fn listed<T: Clone>(flags: Vec<T>, key: &[T]) -> Vec<T> {
    if flags.is_empty() { key.to_vec() } else { flags }
}

fn folder(path: &Path) -> Result<PathBuf> {
    ensure!(path.is_dir(), "the source path {} is not a folder", path.display());
    Ok(path.canonicalize()?)
}

/// The cache lies outside the repository, where a pull request cannot plant a verdict.
fn cache_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let below_home = if cfg!(target_vendor = "apple") { "Library/Caches" } else { ".cache" };
    variable("STRYKER_CACHE_DIR").or_else(|| {
        let caches = variable("XDG_CACHE_HOME").or_else(|| variable("LOCALAPPDATA"));
        Some(caches.or_else(|| Some(variable("HOME")?.join(below_home)))?.join("stryker-bot"))
    })
}
