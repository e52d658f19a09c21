//! Turns a failing input into what the reader is told.

use super::picture::simple_name;
use super::{Picture, Witness};
use crate::interpret::{self, Detail, Exit, Failure, Run, Subject};
use crate::ir::*;
use crate::scan::result::{Counterexample, FailureKind, Place, TraceStep};
use crate::source::Span;

/// A longer trace keeps its two ends.
const MOST_STEPS: usize = 40;

pub(crate) fn place(program: &Program, span: Span) -> Place {
    let file = program.file(span);
    let (line, end_line) = (file.line(span.start), file.line(span.end.max(span.start + 1) - 1));
    Place {
        file: file.path.clone(),
        line,
        column: file.column(span.start),
        end_line,
        end_column: file.column(span.end),
        text: one_line(program.text(span)),
        lines: (line..=end_line).map(|line| file.line_text(line).to_owned()).collect(),
    }
}

fn one_line(text: &str) -> String {
    let parts = text.split(['\r', '\n']).map(|line| {
        let line = line.trim();
        line.strip_prefix("//@").unwrap_or(line).trim_start_matches('@').trim()
    });
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

/// All but the JUnit test.
pub(crate) fn counterexample(subject: Subject, witness: &Witness) -> Counterexample {
    let (program, failure) = (subject.program, witness.failure);
    let run = interpret::trace(subject, &witness.input);
    let mut picture = Picture::new(subject, &witness.input);
    let (call, state) = (picture.call(), picture.facts());
    let (roots, objects) = (picture.roots(), picture.objects());
    let mut steps = run.trace.steps.clone();
    if steps.len() > MOST_STEPS {
        steps.drain(MOST_STEPS / 2..steps.len() - MOST_STEPS / 2);
    }
    let step = |(span, ty, value): (Span, Ty, _)| TraceStep {
        file: program.file(span).path.clone(),
        line: program.line(span),
        code: one_line(program.text(span)),
        value: picture.show_later(&run.heap, ty, value),
    };
    let trace = steps.into_iter().map(step).collect();
    Counterexample {
        kind: failure.kind,
        line: program.line(failure.clause.unwrap_or(failure.at)),
        message: message(program, failure, &run, &mut picture),
        clause: failure.clause.map(|clause| place(program, clause)),
        at: Some(place(program, failure.at)),
        call,
        state,
        roots,
        objects,
        trace,
        only_overflow: witness.only_overflow,
        test: None,
    }
}

fn message(program: &Program, failure: Failure, run: &Run, picture: &mut Picture) -> String {
    let line = |span: Span| match span.file == program.target().name_span.file {
        true => format!("line {}", program.line(span)),
        false => {
            let file = program.file(span).path.rsplit('/').next().unwrap_or_default();
            format!("line {} of `{file}`", program.line(span))
        }
    };
    let (at, clause) = (line(failure.at), line(failure.clause.unwrap_or(failure.at)));
    let ends = match run.exit {
        Some(Exit::Return(value)) if program.target().result != Ty::Void => {
            format!("returns `{}`", picture.show_later(&run.heap, program.target().result, value))
        }
        Some(Exit::Throw { exception, .. }) => {
            format!("throws `{}`", simple_name(program, run.heap.object(exception).class))
        }
        _ => "ends".into(),
    };
    match (failure.kind, failure.detail) {
        (_, Detail::Thrown(class)) => {
            let forbidden =
                failure.clause.map(|_| format!(", which the contract at {clause} forbids"));
            format!(
                "It throws `{}` at {at}{}.",
                simple_name(program, class),
                forbidden.unwrap_or_default()
            )
        }
        (_, Detail::DidNotThrow) => {
            format!("It {ends} at {at}, where the case at {clause} demands an exception.")
        }
        (_, Detail::Callee(callee)) => {
            format!(
                "It calls `{}` at {at} without meeting its precondition.",
                program.method(callee).name
            )
        }
        (_, Detail::NullArgument(callee, position)) => {
            let callee = program.method(callee);
            let parameter = &callee.locals[position as usize].name;
            format!(
                "It passes `null` at {at} as `{parameter}` of `{}`, which is not `nullable`.",
                callee.name
            )
        }
        (_, Detail::NullResult) => {
            format!("It returns `null` at {at}, and its result is not `nullable`.")
        }
        (_, Detail::NullField(field)) => {
            let fields = program.fields.iter().map(|field| (field.span, &field.name));
            let mut fields =
                fields.chain(program.statics.iter().map(|field| (field.span, &field.name)));
            let name = fields.find(|&(span, _)| span == field).map_or("", |(_, name)| name);
            format!("At {at} the field `{name}` is `null`, and it is not `nullable`.")
        }
        (_, Detail::RepeatedState) => {
            format!("It never ends: at {at} it comes back to the same state.")
        }
        (_, Detail::NegativeVariant) => {
            format!("The loop at {at} goes on with its `decreases` value below zero.")
        }
        (FailureKind::Termination, _) => {
            format!("A round of the loop at {at} does not lower its `decreases` value.")
        }
        (FailureKind::Postcondition, _) => {
            format!("It {ends}, and the postcondition at {clause} does not hold.")
        }
        (FailureKind::Invariant, _) => {
            format!("It {ends}, and the invariant at {clause} does not hold.")
        }
        (FailureKind::LoopInvariant, _) => format!("The loop invariant at {clause} is false."),
        (FailureKind::Frame, _) => {
            format!("At {at} it makes a change that the contract at {clause} does not allow.")
        }
        (FailureKind::Overflow, _) => format!("Its arithmetic overflows at {at}."),
        (FailureKind::Undefined, _) => format!("It leaves the clause at {clause} undefined."),
        _ => format!("The assertion at {clause} is false."),
    }
}
