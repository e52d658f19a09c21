//! Concrete runs with contract checking: the runtime assertion checker of the paper.

mod contract;
mod expr;
mod heap;
mod input;
mod keys;
mod machine;
mod outcome;
mod prelude;
mod spec;
mod stmt;

pub(crate) use crate::ir::arithmetic;
pub(crate) use contract::{Entered, provides_for};
pub(crate) use heap::*;
pub(crate) use input::Digest;
pub(crate) use machine::{Effect, Eval, Hook, Limits, Machine};
pub(crate) use outcome::*;
pub(crate) use prelude::{Prelude, Subject};

/// Runs the target on an input and checks its contract.
pub(crate) fn run(subject: Subject, input: &Input, limits: Limits) -> Run {
    Machine::new(subject, ()).run(input, limits)
}

/// As [`run`], and records the steps and the calls of annotated methods.
pub(crate) fn trace(subject: Subject, input: &Input) -> Run {
    let mut machine = Machine::new(subject, ());
    machine.trace = Some(Trace::default());
    machine.run(input, Limits::AMPLE)
}
