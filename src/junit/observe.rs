//! What a JVM shows of a failure. It has no JML, so only the state after the call can be checked.

use std::sync::Arc;

use crate::interpret::{self, Exit, Failure, Input, Limits, Machine, Outcome, Subject};
use crate::ir::{Body, Clause, ExprKind, Overflow, Program, Stmt, StmtKind};
use crate::scan::result::FailureKind;

#[derive(Clone, Copy, Debug)]
pub(super) enum Symptom {
    Failure {
        failure: Failure,
        threw: bool,
    },
    /// A cell of the entry heap that the frame protects has another value after the call.
    Changed(usize),
    NoEnd,
}

/// For each of the many inputs that are tried on a broken frame.
const GUESS: Limits = Limits { fuel: 50_000, ..Limits::AMPLE };

/// How the input, or one that differs from it in one number, fails on a JVM.
pub(super) fn symptom(subject: Subject, input: &Input) -> Option<(Input, Symptom)> {
    let program = as_compiled(subject.program);
    let compiled = Subject { program: &program, overflow: Overflow::Wrap, ..subject };
    let first = interpret::run(subject, input, Limits::AMPLE).outcome;
    if matches!(first, Outcome::Fail(Failure { kind: FailureKind::Frame, .. }))
        && let Some(found) = broken_frame(subject, compiled, input)
    {
        return Some(found);
    }
    let run = interpret::run(compiled, input, Limits::AMPLE);
    let symptom = match run.outcome {
        Outcome::Fail(Failure { kind: FailureKind::Termination, .. }) => Symptom::NoEnd,
        Outcome::Fail(failure) => {
            Symptom::Failure { failure, threw: !matches!(run.exit, Some(Exit::Return(_))) }
        }
        // A run that is only long, as after a broken `decreases`, may well end on a JVM.
        _ => return None,
    };
    Some((input.clone(), symptom))
}

/// A write of the value that a cell already has breaks a frame, but no test can see it. The
/// smallest input is often such a one, so its neighbours are tried too.
fn broken_frame(subject: Subject, compiled: Subject, input: &Input) -> Option<(Input, Symptom)> {
    let neighbours = input.numbers(subject).into_iter().map(|(slot, _)| {
        let mut neighbour = input.clone();
        neighbour.set_number(slot, input.number(slot) ^ 1);
        neighbour
    });
    std::iter::once(input.clone()).chain(neighbours).take(64).find_map(|input| {
        let entered = Machine::new(subject, ()).enter(&input).ok()?;
        let run = interpret::run(compiled, &input, GUESS);
        run.exit?;
        let is_changed = |&cell: &usize| input.heap.cells[cell] != run.heap.cells[cell];
        let mut changed = (0..input.heap.cells.len()).filter(is_changed);
        let cell = changed.find(|&cell| !entered.may_write(cell))?;
        Some((input, Symptom::Changed(cell)))
    })
}

/// The program with only the checks that a test can make from outside.
fn as_compiled(original: &Program) -> Program {
    let mut program = original.clone();
    for (index, method) in program.methods.iter_mut().enumerate() {
        if method.library {
            continue;
        }
        let method = Arc::make_mut(method);
        let Body::Code(body) = &mut method.body else { continue };
        drop_annotations(original, body);
        method.overflow = None;
        if index == original.target.index() {
            method.contract.pure = None;
            method.contract.cases.iter_mut().for_each(|case| case.assignable.clear());
        } else {
            method.contract = Default::default();
            method.result_non_null = false;
            method.locals.iter_mut().for_each(|local| local.non_null = false);
        }
    }
    program
}

fn drop_annotations(program: &Program, stmt: &mut Stmt) {
    let visit = |inner: &mut Stmt| drop_annotations(program, inner);
    match &mut stmt.kind {
        StmtKind::Assert(clause) if is_java_assert(program, clause) => {}
        StmtKind::Assert(_) | StmtKind::Assume(_) => stmt.kind = StmtKind::Block(None, Vec::new()),
        StmtKind::Block(_, steps) => steps.iter_mut().for_each(visit),
        StmtKind::If(_, yes, no) => [yes].into_iter().chain(no).for_each(|branch| visit(branch)),
        StmtKind::Loop(repeated) => {
            repeated.invariants.clear();
            repeated.decreases.clear();
            visit(&mut repeated.body);
        }
        StmtKind::Try { body, catches, finally } => {
            [body].into_iter().chain(finally).for_each(|part| visit(part));
            catches.iter_mut().for_each(|catch| visit(&mut catch.body));
        }
        _ => {}
    }
}

fn is_java_assert(program: &Program, clause: &Clause) -> bool {
    let file = program.file(clause.span);
    let line_start = file.line_start(file.line(clause.span.start)) as usize;
    let before = file.text.get(line_start..clause.span.start as usize).unwrap_or_default();
    matches!(clause.expr.kind, ExprKind::Const(0)) && !before.contains('@')
}
