//! How a run ends.

use std::sync::Arc;

use super::{Heap, Input, Value};
use crate::ir::{ClassId, MethodId, Ty};
use crate::scan::result::FailureKind;
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Pass,
    Fail(Failure),
    /// The input breaks an invariant or meets no precondition.
    Invalid,
    /// The run was given up, which is neither a pass nor a failure.
    Outside(Outside, Span),
    Unsupported(Arc<str>, Span),
    /// It called a method that has only a contract, or failed after an inexact model.
    Abstract(Arc<str>, Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outside {
    /// A loop or a recursion went on past the limit.
    Unfinished,
    Assume,
    /// An overflow under `--overflow ignore`.
    Overflow,
    /// An array, a range or a number too large to handle.
    TooLarge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Failure {
    pub(crate) kind: FailureKind,
    /// The clause that broke, if one did.
    pub(crate) clause: Option<Span>,
    /// The user's code at which the run failed, returned or threw.
    pub(crate) at: Span,
    pub(crate) detail: Detail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    None,
    Thrown(ClassId),
    /// An `exceptional_behavior` case applies.
    DidNotThrow,
    Callee(MethodId),
    NullArgument(MethodId, u32),
    NullResult,
    /// The span is the declaration of the field.
    NullField(Span),
    RepeatedState,
    NegativeVariant,
    /// A mutant read a local before its assignment.
    Unassigned,
}

/// How the target's body ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Exit {
    Return(Value),
    Throw { exception: Value, by_jvm: bool },
}

#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) outcome: Outcome,
    /// `None` if the run stopped inside the body.
    pub(crate) exit: Option<Exit>,
    pub(crate) heap: Heap,
    /// Where the user's arithmetic first wrapped.
    pub(crate) overflow: Option<Span>,
    /// The most rounds of one loop, or the deepest nesting of calls.
    pub(crate) rounds: u32,
    pub(crate) fuel_left: u64,
    pub(crate) trace: Trace,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    /// The user's code that ran, with what it gave.
    pub(crate) steps: Vec<(Span, Ty, Value)>,
    /// Calls of the user's other methods, in the order in which they ended.
    pub(crate) calls: Vec<(MethodId, Input)>,
}
