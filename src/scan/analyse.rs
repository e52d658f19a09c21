//! One method from source to result: verify it, and repair it if it fails.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::result::{MethodResult, Place, Repair, RepairStatus, Verdict};
use crate::interpret::{self, Limits, Outcome, Prelude, Subject};
use crate::ir::*;
use crate::junit;
use crate::repair::{self, Operator, Strategy};
use crate::source::Span;
use crate::verify::{self, Finding, Given, Picture, Verifier, Witness, log};

/// A time-out is cut to this, since a far longer one is past what a clock can hold.
const LONGEST: Duration = Duration::from_secs(365 * 24 * 3600);

/// All the options that a method's result depends on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    /// A bound that is given is exact; the others adapt.
    pub(crate) scope: Option<u32>,
    pub(crate) unroll: Option<u32>,
    pub(crate) int_bits: Option<u32>,
    pub(crate) overflow: Overflow,
    pub(crate) repair: bool,
    pub(crate) strategy: Strategy,
    pub(crate) max_mutations: u32,
    pub(crate) disabled_operators: Vec<Operator>,
    pub(crate) timeout: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            scope: None,
            unroll: None,
            int_bits: None,
            overflow: Overflow::Wrap,
            repair: true,
            strategy: Strategy::Guided,
            max_mutations: 6,
            disabled_operators: Vec::new(),
            timeout: Duration::from_secs(60),
        }
    }
}

pub(crate) struct Task<'a> {
    pub(crate) workspace: &'a Workspace,
    pub(crate) method: &'a MethodKey,
    /// The same method before the diff, if there is a diff and the method existed.
    pub(crate) base: Option<(&'a Workspace, &'a MethodKey)>,
    pub(crate) settings: &'a Settings,
    /// How many threads one hard method may use. The result does not depend on it.
    pub(crate) threads: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Analysis {
    pub(crate) result: MethodResult,
    pub(crate) warnings: Vec<Diagnostic>,
    /// False if the clock cut something short, so that another run might say more.
    pub(crate) reproducible: bool,
}

/// The stack that `analyse` and the front end need, since both recurse over programs.
pub(crate) const STACK_BYTES: usize = 256 << 20;

/// `publish` gets the best result so far, which stands if the process is stopped.
pub(crate) fn analyse(task: &Task, publish: &mut dyn FnMut(&Analysis)) -> Analysis {
    log!("analysing {}.{}", task.method.class, task.method.name);
    let settings = task.settings;
    // What is left of the time is for winding up and sending the result.
    let deadline = Instant::now() + settings.timeout.min(LONGEST).mul_f64(0.97);
    let program = match task.workspace.lower(task.method, Extent::Verify) {
        Ok(program) => program,
        Err(refusal) => return refused(task, refusal),
    };
    log!("lowered to {} methods and {} kinds", program.methods.len(), program.entry.kinds.len());
    let subject = Subject {
        program: &program,
        prelude: &Prelude::new(&program),
        overflow: settings.overflow,
    };
    let given =
        Given { scope: settings.scope, unroll: settings.unroll, int_bits: settings.int_bits };
    let mut verifier = Verifier::new(given, deadline, task.threads);
    let finding = verifier.verify(subject, &mut |best| publish(&describe(task, subject, best)));
    let mut analysis = describe(task, subject, &finding);
    analysis.warnings.extend(verifier.warnings.iter().map(|warning| diagnostic(&program, warning)));
    if let Finding::Violated(witness) = &finding {
        let result = &mut analysis.result;
        result
            .counterexample
            .iter_mut()
            .for_each(|it| it.test = junit::test_file(subject, &witness.input));
        result.notes.extend(advice(task, witness));
        result.caused_by =
            faulty_callee(subject, witness).map(|id| repair::method_name(&program, id));
        result.repair = Some(Repair::with_status(RepairStatus::Skipped));
        if let Some(cause) = &result.caused_by {
            let note =
                format!("On the way it calls `{}`, which breaks its own contract.", cause.method);
            result.notes.push(note);
        } else if settings.repair {
            publish(&analysis);
            let mut progress = analysis.clone();
            let attempt = repair::repair(task, &mut verifier, (subject, witness), &mut |repair| {
                progress.result.repair = Some(repair);
                publish(&progress);
            });
            (analysis.result.repair, analysis.result.caused_by) =
                (Some(attempt.repair), attempt.helper);
            analysis.result.notes.extend(attempt.notes);
        }
    }
    log!("done");
    Analysis { reproducible: !verifier.is_late(), ..analysis }
}

fn unexplained(method: &MethodKey, verdict: Verdict) -> Analysis {
    let result = MethodResult {
        file: method.file.clone(),
        class: method.class.clone(),
        method: method.name.clone(),
        parameters: method.parameters.clone(),
        line: method.line,
        verdict,
        reason: None,
        reason_at: None,
        bounds: None,
        counterexample: None,
        repair: None,
        caused_by: None,
        notes: Vec::new(),
    };
    Analysis { result, warnings: Vec::new(), reproducible: true }
}

fn refused(task: &Task, refusal: Refusal) -> Analysis {
    let (verdict, fault) = match refusal {
        Refusal::Error(fault) => (Verdict::Error, fault),
        Refusal::Unsupported(fault) => (Verdict::Unsupported, fault),
    };
    let mut analysis = unexplained(task.method, verdict);
    analysis.result.reason = Some(format!("{} ({}:{})", fault.message, fault.file, fault.line));
    analysis.result.reason_at = task.workspace.tree().read(&fault.file).ok().map(|file| {
        let (line, text) = (fault.line, file.line_text(fault.line));
        let column = text.chars().take_while(|c| c.is_whitespace()).count() as u32 + 1;
        let end_column = column.max(text.trim_end().chars().count() as u32 + 1);
        let (text, lines) = (text.trim().into(), vec![text.into()]);
        Place { file: fault.file, line, column, end_line: line, end_column, text, lines }
    });
    analysis
}

fn diagnostic(program: &Program, (at, message): &(Span, String)) -> Diagnostic {
    Diagnostic {
        file: program.file(*at).path.clone(),
        line: program.line(*at),
        message: message.clone(),
    }
}

fn describe(task: &Task, subject: Subject, finding: &Finding) -> Analysis {
    let program = subject.program;
    let (verdict, reason, at) = match finding {
        Finding::Verified(_) => (Verdict::Verified, None, None),
        Finding::Violated(_) => (Verdict::Violated, None, None),
        Finding::Vacuous(reason) => (Verdict::Vacuous, Some(reason.clone()), None),
        Finding::Unknown(reason, at) => (Verdict::Unknown, Some(reason.clone()), *at),
        Finding::Endless(input, at) => {
            let call = Picture::new(subject, input).call();
            (
                Verdict::Unknown,
                Some(format!("it may never end: `{call}` was still running when it was stopped")),
                Some(*at),
            )
        }
        Finding::Unsupported(what, at) => (Verdict::Unsupported, Some(what.to_string()), Some(*at)),
    };
    let mut analysis = unexplained(task.method, verdict);
    analysis.warnings =
        program.warnings.iter().map(|warning| diagnostic(program, warning)).collect();
    let result = &mut analysis.result;
    result.reason_at = at.map(|at| verify::place(program, at));
    let located = result.reason_at.as_ref().map(|at| format!(" ({}:{})", at.file, at.line));
    result.reason = reason.map(|reason| reason + &located.unwrap_or_default());
    match finding {
        Finding::Verified(pass) => {
            result.bounds = Some(pass.bounds);
            let beyond =
                "Some inputs of this size need more rounds or larger ranges, and were not covered.";
            result.notes.extend(pass.bounds.inputs_beyond.then(|| beyond.into()));
        }
        Finding::Violated(witness) => {
            result.bounds = Some(witness.bounds());
            result.counterexample = Some(verify::counterexample(subject, witness));
        }
        _ => {}
    }
    analysis
}

fn advice(task: &Task, witness: &Witness) -> Vec<String> {
    let mut notes = Vec::new();
    if witness.only_overflow {
        notes.push(
            "Only an integer overflow breaks the contract. Bound the input with a `requires` clause, \
             compute in a wider type, or leave such inputs out with `--overflow ignore`."
                .into(),
        );
    }
    if let Some((workspace, method)) = task.base {
        let (before, now) =
            (workspace.fingerprint(method), task.workspace.fingerprint(task.method));
        if before.code == now.code && before.contract != now.contract {
            notes.push(
                "The diff changes only the contract, so the contract may be the one at fault."
                    .into(),
            );
        }
    }
    notes
}

/// The innermost callee that breaks a contract of its own on the way to the failure.
fn faulty_callee(subject: Subject, witness: &Witness) -> Option<MethodId> {
    let mut calls = interpret::trace(subject, &witness.input).trace.calls;
    calls.retain(|(id, _)| !subject.program.method(*id).contract.cases.is_empty());
    let mut program = (!calls.is_empty()).then(|| subject.program.clone())?;
    let mut calls = calls.into_iter().filter_map(|(id, mut input)| {
        program.target = id;
        if program.target().is_constructor {
            input.args[0] = interpret::NULL;
        }
        let callee = Subject { program: &program, ..subject };
        // Objects that the callee cannot reach may be halfway through a change.
        let run = interpret::run(callee, &input.transfer(callee, callee)?, Limits::AMPLE);
        matches!(run.outcome, Outcome::Fail(_)).then_some(id)
    });
    calls.next()
}

/// Runs a test on a stack like a worker's.
#[cfg(test)]
pub(crate) fn with_deep_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    if let Err(panic) = thread.spawn(test).unwrap().join() {
        std::panic::resume_unwind(panic);
    }
}
