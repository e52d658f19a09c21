//! The Action's entry: from the runner's event to a scan, and from its report to a review.

mod api;
mod compose;
mod event;
mod history;
mod http;
mod hunks;
mod log;
mod marker;
mod post;
mod recheck;
mod reports;
mod runner;
mod thread;
mod tidy;

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use self::http::{Answer, Failure};
use crate::changes::{self, Repository};
use crate::report::{self, FailOn, Format, markdown};
use crate::scan::result::{MethodResult, Report, Verdict};
use crate::scan::{self, Shard, Target};
use api::Api;
use compose::Draft;
use event::{Event, PullRequest};
use history::History;
use marker::Subject;
use post::Outcome;
use reports::Results;
use runner::Token;
use tidy::Tidy;

pub(crate) struct Options {
    pub(crate) scan: scan::Options,
    pub(crate) fail_on: FailOn,
    /// Finished reports, or folders of them, to post in place of a scan.
    pub(crate) reports: Vec<PathBuf>,
    /// Every annotated method, whatever the event changes.
    pub(crate) all: bool,
    pub(crate) comment: bool,
    pub(crate) commit_comment: bool,
    pub(crate) resolve: bool,
}

/// Gives the report and the exit status, which never depends on whether posting worked.
pub(crate) fn run(options: &Options) -> Result<(Report, u8)> {
    trust_workspace_owner();
    Job::start(options)?.run()
}

/// Shows a failure of the tool in the run's page, and makes its text safe for the log.
pub(crate) fn announce(error: anyhow::Error) -> anyhow::Error {
    let text = format!("{error:#}");
    if runner::variable("GITHUB_ACTIONS").is_some() {
        log::error(&text);
    }
    anyhow!(log::inert(&text))
}

/// Whether the working folder may hold a stranger's files while the token can write.
pub(crate) fn checkout_is_untrusted() -> bool {
    let event = runner::variable("GITHUB_EVENT_NAME");
    if !matches!(event.as_deref(), Some("pull_request_target" | "workflow_run")) {
        return false;
    }
    trust_workspace_owner();
    // Under these events `GITHUB_SHA` is a commit of the repository's own.
    let head = Repository::open(Path::new(".")).ok().and_then(|it| it.resolve("HEAD"));
    head.is_none() || head != runner::variable("GITHUB_SHA")
}

/// In a container job the workspace belongs to the runner's user.
fn trust_workspace_owner() {
    let workspace = runner::variable("GITHUB_WORKSPACE").map(std::fs::canonicalize);
    if let (Some(Ok(workspace)), Ok(here)) = (workspace, std::fs::canonicalize("."))
        && here.starts_with(workspace)
    {
        changes::trust_any_owner();
    }
}

struct Job<'a> {
    options: &'a Options,
    event: Event,
    token: Option<Token>,
    api: Option<Api>,
    /// What the user should know about this run, for the log and the job summary.
    remarks: Vec<String>,
}

impl<'a> Job<'a> {
    fn start(options: &'a Options) -> Result<Self> {
        let token = Token::take()?;
        let event = Event::read()?;
        let api = token.clone().map(Api::new).transpose()?;
        Ok(Job { options, event, token, api, remarks: Vec::new() })
    }

    fn run(mut self) -> Result<(Report, u8)> {
        let head = match &self.event {
            Event::Nothing(reason) => {
                log::note(&format!("{reason}, so there is nothing to check"));
                let report = Report::new(Vec::new(), Vec::new());
                let results = Results { report, gone: Vec::new() };
                set_outputs(&results, "skipped")?;
                return Ok((results.report, 0));
            }
            Event::PullRequest(pull) => pull.head.sha.clone(),
            Event::Push(push) => push.after.clone(),
            Event::MergeGroup { head, .. } | Event::WorkflowRun { head, .. } => head.clone(),
            Event::Commit(head) => head.clone(),
        };
        let scans = self.options.reports.is_empty();
        let pull = if scans || self.options.comment { self.pull_request() } else { None };
        let mut complete = true;
        let results = if scans {
            self.scan(&head, pull.as_ref())?
        } else {
            let (results, missing) = reports::load(&self.options.reports, &head)?;
            complete = missing.is_none();
            self.remarks.extend(missing);
            results
        };
        let Results { report, gone } = &results;

        // These need no token, and come first so that nothing that follows can lose them.
        log::verbatim(&report::render(report, Format::Human));
        if !self.is_shard() {
            log::annotate(report);
        }
        let caveat = matches!(self.event, Event::WorkflowRun { .. } if !scans).then_some(
            "These results come from the pull request's own workflow run, and were not checked again.",
        );
        let draft = Draft { report, commit: &head, caveat };
        let review = self.publish(&draft, pull.as_ref(), gone);

        let summary = runner::append_summary(report, &self.remarks);
        let failures = [summary, set_outputs(&results, review)].into_iter().filter_map(Result::err);
        self.remarks.extend(failures.map(|error| format!("{error:#}")));
        self.remarks.iter().for_each(|remark| log::warning(remark));
        log::note(&format!("{} Review: {review}.", markdown::tally(report)));
        let status = match report::exit_status(report, self.options.fail_on) {
            0 if !complete => 2,
            status => status,
        };
        Ok((results.report, status))
    }

    /// A shard leaves the pull request to the job that gathers the reports.
    fn is_shard(&self) -> bool {
        self.options.reports.is_empty() && self.options.scan.shard != Shard::default()
    }

    fn pull_request(&mut self) -> Option<PullRequest> {
        let api = self.api.as_ref();
        let found = match &self.event {
            Event::PullRequest(pull) => return Some(pull.clone()),
            Event::Push(push) => api?.pull_request_with_head(&push.after, None, Some(&push.branch)),
            Event::WorkflowRun { head, owner, branch } => {
                api?.pull_request_with_head(head, owner.as_deref(), branch.as_deref())
            }
            Event::Nothing(_) | Event::MergeGroup { .. } | Event::Commit(_) => return None,
        };
        found.unwrap_or_else(|failure| {
            self.remarks.push(format!("No pull request could be looked up: `{failure}`."));
            None
        })
    }

    fn scan(&self, head: &str, pull: Option<&PullRequest>) -> Result<Results> {
        let folder = Path::new(".");
        let history = History { folder, api: self.api.as_ref(), token: self.token.as_ref() };
        history.fetch_commit(head)?;
        let base = match (&self.event, pull) {
            _ if self.options.all => None,
            // A push is checked as its pull request, so that both events find the same.
            (_, Some(pull)) => history.base_of_pull_request(pull)?,
            (Event::Push(push), None) => history.base_of_push(push)?,
            (Event::MergeGroup { base, .. }, None) => {
                history.fetch_commit(base)?;
                Some(base.clone())
            }
            _ => None,
        };
        log::note(&match &base {
            Some(base) => format!("checking {}..{}", event::short(base), event::short(head)),
            None => format!("checking every annotated method of {}", event::short(head)),
        });
        let target = Target::Range { dir: folder.into(), base, head: head.to_owned() };
        let mut report =
            log::without_commands(|| scan::scan(&target, &self.options.scan, &mut log::Progress))?;

        let mut gone = Vec::new();
        if let Some((api, pull)) = self.api.as_ref().zip(pull) {
            let root = history.open()?.root().to_owned();
            match recheck::earlier_findings(api, pull, &root, &self.options.scan, &mut report) {
                Ok(subjects) => gone = subjects,
                Err(error) => log::note(&format!("earlier findings were not checked: {error:#}")),
            }
        }
        Ok(Results { report, gone })
    }

    /// Gives the value of the `review` output.
    fn publish(
        &mut self,
        draft: &Draft,
        pull: Option<&PullRequest>,
        gone: &[Subject],
    ) -> &'static str {
        let is_clean = report::findings(draft.report).is_empty();
        let (output, remark) = match self.post(draft, pull, gone) {
            Ok(Outcome::Posted) => return "posted",
            Ok(Outcome::Unchanged) => return "unchanged",
            Ok(Outcome::Skipped(reason)) => {
                log::note(&format!("nothing is posted: {reason}"));
                return "skipped";
            }
            Err(Failure::Refused(why)) => (
                "refused",
                format!(
                    "GitHub refused the token (`{why}`), so the findings show only as annotations \
                     and in the job summary. Give the job `pull-requests: write`; for pull requests \
                     from forks, use the two workflows in stryker-bot's `docs/github.md`."
                ),
            ),
            Err(failure) => (
                "failed",
                format!(
                    "Posting failed (`{failure}`), so the findings may show only as annotations and \
                     in the job summary. Run the job again; nothing is posted twice."
                ),
            ),
        };
        if !is_clean {
            self.remarks.push(remark);
        }
        output
    }

    fn post(
        &mut self,
        draft: &Draft,
        pull: Option<&PullRequest>,
        gone: &[Subject],
    ) -> Answer<Outcome> {
        let skip = |reason: &str| Ok(Outcome::Skipped(reason.to_owned()));
        let Options { comment, commit_comment, resolve, .. } = *self.options;
        if !comment {
            return skip("comments are switched off");
        }
        if self.is_shard() {
            return skip("a shard leaves that to the job that gathers the reports");
        }
        let Some(api) = &self.api else { return skip("GITHUB_TOKEN is not set") };
        let Some(pull) = pull else {
            return match self.event {
                Event::Push(_) if commit_comment => post::commit_comment(api, draft),
                _ => skip("the commit is the head of no open pull request"),
            };
        };
        let (outcome, posts) = post::review(api, pull, draft, &mut self.remarks)?;
        let tidy = Tidy { api, number: pull.number, draft, gone };
        match tidy.run(posts) {
            Ok(settled) if resolve => {
                self.remarks.extend(tidy.resolve(&settled).err().map(|why| {
                    format!("Threads were not resolved (`{why}`), which needs `contents: write`.")
                }))
            }
            Ok(_) => {}
            Err(why) => self.remarks.push(format!("Earlier comments were not updated: `{why}`.")),
        }
        Ok(outcome)
    }
}

fn set_outputs(results: &Results, review: &str) -> Result<()> {
    let report = &results.report;
    let count = |test: &dyn Fn(&MethodResult) -> bool| {
        report.methods.iter().filter(|method| test(method)).count().to_string()
    };
    let fixes = report::findings(report).iter().filter(|it| it.method.fix().is_some()).count();
    let mut outputs = vec![
        ("violations", count(&|method| method.verdict == Verdict::Violated)),
        ("fixes", fixes.to_string()),
        ("verified", count(&|method| method.verdict == Verdict::Verified)),
        ("inconclusive", count(&MethodResult::is_inconclusive)),
        ("errors", count(&|method| method.verdict == Verdict::Error)),
        ("review", review.to_owned()),
    ];
    let sarif = report::render(report, Format::Sarif);
    for (name, extension, text) in [("report", "json", results.json()), ("sarif", "sarif", sarif)] {
        let path = runner::keep(extension, &text)?;
        outputs.extend(path.map(|path| (name, path.display().to_string())));
    }
    runner::set_outputs(&outputs)
}
