//! The job's log, in which the runner obeys any line that looks like a workflow command.

use std::hash::{BuildHasher, RandomState};
use std::io::Write;

use crate::report::{findings, focus};
use crate::scan;
use crate::scan::result::{Place, Report, Verdict};

/// The runner keeps this many annotations of each level, and cuts each at 4,096 characters.
const ANNOTATIONS_PER_LEVEL: usize = 10;
const ANNOTATION_CHARACTERS: usize = 4000;

/// A line for each method as it is finished, which is all that remains of a cancelled job.
pub(super) struct Progress;

impl scan::Progress for Progress {
    fn analysed(&mut self, report: &Report, _cached: bool) {
        if let Some(method) = report.methods.last() {
            note(&format!("{}: {}", method.name(), method.verdict.name()));
        }
    }
}

pub(super) fn note(text: &str) {
    print(&format!("stryker-bot: {}\n", inert(text)));
}

/// About the run rather than the code.
pub(super) fn warning(text: &str) {
    print(&format!("::warning title=stryker-bot::{}\n", data(text)));
}

pub(super) fn error(text: &str) {
    print(&format!("::error title=stryker-bot::{}\n", data(text)));
}

/// Text that is no command, provided that something else starts its line.
pub(super) fn inert(text: &str) -> String {
    text.replace(char::is_control, " ").replace("##[", "## [")
}

/// Runs `action`, which may print source text, with workflow commands switched off.
pub(super) fn without_commands<T>(action: impl FnOnce() -> T) -> T {
    let token = random_token();
    print(&format!("::stop-commands::{token}\n"));
    let result = action();
    print(&format!("::{token}::\n"));
    result
}

pub(super) fn verbatim(text: &str) {
    without_commands(|| print(&format!("{}\n", text.trim_end())));
}

/// `RandomState` is keyed by the operating system's generator, so no source text can predict this.
pub(super) fn random_token() -> String {
    let state = RandomState::new();
    format!("{:016x}{:016x}", state.hash_one(0), state.hash_one(1))
}

/// Annotates the code, worst first.
pub(super) fn annotate(report: &Report) {
    let unreadable = report.methods.iter().filter(|method| method.verdict == Verdict::Error);
    let violated = findings(report).into_iter().map(|finding| finding.method);
    for method in violated.chain(unreadable).take(ANNOTATIONS_PER_LEVEL) {
        let title = format!("{}: {}", method.verdict.name(), method.name());
        annotation("error", &focus::place(method), &title, &focus::message(method));
    }
    let undecided = report.methods.iter().filter(|method| {
        method.is_inconclusive() && !matches!(method.verdict, Verdict::Violated | Verdict::Error)
    });
    for method in undecided.take(ANNOTATIONS_PER_LEVEL) {
        let title = format!("inconclusive: {}", method.name());
        annotation("warning", &focus::place(method), &title, &focus::message(method));
    }
    for warning in report.warnings.iter().take(ANNOTATIONS_PER_LEVEL) {
        let place = focus::line(&warning.file, warning.line);
        annotation("notice", &place, "stryker-bot", &warning.message);
    }
}

fn annotation(level: &str, place: &Place, title: &str, message: &str) {
    let Place { file, line, end_line, column, end_column, .. } = place;
    let mut properties = format!("file={},line={line},endLine={end_line}", property(file));
    if line == end_line && *column > 0 {
        properties += &format!(",col={column},endColumn={end_column}");
    }
    let title: String = title.chars().take(255).collect();
    print(&format!("::{level} {properties},title={}::{}\n", property(&title), data(message)));
}

/// A long text loses whole lines and says so, as half of a fix would mislead.
fn data(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some((limit, _)) = text.char_indices().nth(ANNOTATION_CHARACTERS) {
        text.truncate(text[..limit].rfind('\n').unwrap_or(limit));
        text += "\n(cut short; see the job summary)";
    }
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A").replace("##[", "## [")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

/// A closed log is no reason to lose the review.
fn print(text: &str) {
    let mut stdout = std::io::stdout().lock();
    let _ = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush());
}
