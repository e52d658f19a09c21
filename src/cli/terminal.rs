//! All that the command line prints: the report to standard output, and the rest, in cargo's
//! style, to standard error.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use anstream::AutoStream;
use anyhow::{Context, Result};
use clap::ColorChoice;
use clap::builder::styling::AnsiColor;
use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use crate::report::Finding;
use crate::report::human::{self, Style, counted, printable};
use crate::scan::Progress;
use crate::scan::result::{MethodName, Report, Verdict};

/// In a larger scan, passes get a line each only under `--verbose`.
const MAX_LISTED_PASSES: usize = 25;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Terminal")]
pub(super) struct TerminalFlags {
    /// Also print each pass, each failing run and the effort of each search
    #[arg(long, short, global = true, action = clap::ArgAction::Count, conflicts_with = "quiet")]
    verbose: u8,
    /// Print no status lines and no progress bar
    #[arg(long, short, global = true)]
    quiet: bool,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(env = "CARGO_TERM_COLOR", hide_env = true)]
    color: ColorChoice,
}

pub(super) struct Terminal {
    out: Style,
    err: Style,
    quiet: bool,
    started: Instant,
    bar: Option<ProgressBar>,
    /// Whether the report is the findings on standard output.
    shows_findings: bool,
    /// Whether they are printed as they arrive, and not in source order at the end.
    streams: bool,
    printed: FxHashSet<MethodName>,
    lists_passes: bool,
}

impl Terminal {
    pub(super) fn new(flags: &TerminalFlags) -> Self {
        let style = |detected: anstream::ColorChoice| Style {
            color: match flags.color {
                ColorChoice::Auto => detected != anstream::ColorChoice::Never,
                choice => choice == ColorChoice::Always,
            },
            verbose: flags.verbose > 0,
        };
        Terminal {
            out: style(AutoStream::choice(&io::stdout())),
            err: style(AutoStream::choice(&io::stderr())),
            quiet: flags.quiet,
            started: Instant::now(),
            bar: None,
            shows_findings: false,
            streams: false,
            printed: FxHashSet::default(),
            lists_passes: false,
        }
    }

    /// Under `--fix` a finding waits for the end, when it is known what became of its fix.
    pub(super) fn show_findings(&mut self, shown: bool, fixes: bool) {
        self.shows_findings = shown;
        self.streams = shown && !fixes && io::stdout().is_terminal();
    }

    /// Prints to standard output. A reader that has gone, such as `head`, is no error.
    pub(super) fn print(&self, text: &str) -> Result<()> {
        let written = self.above_bar(|| {
            let mut out = AutoStream::always(io::stdout().lock());
            out.write_all(text.as_bytes()).and_then(|()| out.flush())
        });
        match written {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written.context("cannot write to standard output"),
        }
    }

    pub(super) fn status(&self, verb: &str, text: &str) {
        if !self.quiet {
            self.tell(AnsiColor::Green, &format!("{verb:>12}"), text);
        }
    }

    pub(super) fn warn(&self, text: &str) {
        self.tell(AnsiColor::Yellow, "warning:", text);
    }

    pub(super) fn error(&mut self, error: &anyhow::Error) {
        self.clear_bar();
        self.tell(AnsiColor::Red, "error:", &format!("{error:#}"));
    }

    /// Prints the warnings, the findings that are still owed, and the summary.
    pub(super) fn conclude(&mut self, report: &Report) -> Result<()> {
        self.clear_bar();
        for warning in &report.warnings {
            self.eprint(&self.err.warning(warning));
        }
        for finding in human::shown(report).into_iter().filter(|_| self.shows_findings) {
            if !self.printed.contains(&finding.method.identity()) {
                self.print(&self.out.finding(report, &finding))?;
            }
        }
        let seconds = self.started.elapsed().as_secs_f64();
        self.status("Finished", &format!("{} in {seconds:.2}s", human::summary(report)));
        Ok(())
    }

    fn tell(&self, color: AnsiColor, label: &str, text: &str) {
        let style = if self.err.color { color.on_default().bold() } else { Default::default() };
        self.eprint(&format!("{style}{label}{style:#} {}\n", printable(text)));
    }

    fn eprint(&self, text: &str) {
        // There is nowhere left to report a failure to.
        let _ =
            self.above_bar(|| AutoStream::always(io::stderr().lock()).write_all(text.as_bytes()));
    }

    fn above_bar<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    fn clear_bar(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Progress for Terminal {
    fn planned(&mut self, methods: usize) {
        if methods == 0 || self.quiet {
            return;
        }
        self.lists_passes = self.err.verbose || self.shows_findings && methods <= MAX_LISTED_PASSES;
        self.status("Checking", &counted(methods as u64, "method"));
        let color = if self.err.color { ".cyan.bold" } else { "" };
        let template = format!("{{prefix:>12{color}}} [{{bar:25}}] {{pos}}/{{len}}, {{elapsed}}");
        if io::stderr().is_terminal()
            && let Ok(style) = ProgressStyle::with_template(&template)
        {
            let bar = ProgressBar::new(methods as u64).with_prefix("Solving");
            bar.set_style(style.progress_chars("=> "));
            bar.enable_steady_tick(Duration::from_millis(200));
            self.bar = Some(bar);
        }
    }

    fn analysed(&mut self, report: &Report, cached: bool) {
        let Some(method) = report.methods.last() else { return };
        self.bar.iter().for_each(|bar| bar.inc(1));
        if method.verdict == Verdict::Verified && !method.is_inconclusive() {
            if let Some(bounds) = method.bounds.filter(|_| self.lists_passes) {
                let beyond =
                    if bounds.inputs_beyond { "; some inputs need more rounds" } else { "" };
                let cached = if cached { " (cached)" } else { "" };
                let text = format!("{}: {}{beyond}{cached}", method.name(), bounds.describe());
                self.status("Verified", &text);
                method.notes.iter().filter(|_| self.err.verbose).for_each(|it| self.status("", it));
            }
        } else if let (true, Some(cause)) = (self.streams, &method.caused_by) {
            // Whether this is a finding of its own depends on results still to come.
            self.status("Violated", &format!("{}, through {}", method.name(), cause.method));
        } else if self.streams
            && self.print(&self.out.finding(report, &Finding::alone(method))).is_ok()
        {
            self.printed.insert(method.identity());
        }
    }

    fn rewrote(&mut self, path: &str) {
        self.status("Fixed", path);
    }
}
