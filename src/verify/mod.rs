//! Bounds, verdicts, and the smallest counterexample.

mod check;
mod explain;
mod ladder;
mod picture;
mod sample;
mod shapes;
mod shrink;

use std::sync::Arc;
use std::time::Instant;

pub(crate) use explain::{counterexample, place};
pub(crate) use picture::Picture;
pub(crate) use shrink::by_solver as smallest;

use crate::encode::Scope;
use crate::interpret::{self, Failure, Input, Limits, Outcome, Subject};
use crate::scan::result::Bounds;
use crate::source::Span;

/// The bounds that the user gave. They are exact; the others adapt.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Given {
    pub(crate) scope: Option<u32>,
    pub(crate) unroll: Option<u32>,
    pub(crate) int_bits: Option<u32>,
}

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Verified(Pass),
    Violated(Box<Witness>),
    Vacuous(String),
    Unknown(String, Option<Span>),
    /// The smallest input beyond `unroll` ran out of fuel at this loop, with no state repeated.
    Endless(Input, Span),
    Unsupported(Arc<str>, Span),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pass {
    pub(crate) scope: Scope,
    pub(crate) bounds: Bounds,
}

/// An input on which the interpreter has seen the contract break.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub(crate) input: Input,
    pub(crate) failure: Failure,
    /// Where it was found.
    pub(crate) scope: Scope,
    pub(crate) overflows: bool,
    /// No input within the bounds fails without an overflow.
    pub(crate) only_overflow: bool,
}

impl Witness {
    pub(crate) fn bounds(&self) -> Bounds {
        let Scope { objects: scope, array_length, unroll, int_bits, .. } = self.scope;
        let int_bits = int_bits.min(32);
        Bounds { scope, unroll, int_bits, array_length, narrowed: false, inputs_beyond: false }
    }

    fn replay(subject: Subject, input: Input, scope: Scope) -> Result<Box<Witness>, Outcome> {
        let run = interpret::run(subject, &input, Limits::AMPLE);
        let Outcome::Fail(failure) = run.outcome else { return Err(run.outcome) };
        let overflows =
            run.overflow.is_some() || failure.kind == crate::scan::result::FailureKind::Overflow;
        Ok(Box::new(Witness { input, failure, scope, overflows, only_overflow: false }))
    }
}

/// Verifies one method and its mutants, which share the shapes of their inputs.
pub(crate) struct Verifier {
    given: Given,
    deadline: Instant,
    threads: usize,
    shapes: shapes::Cache,
    pub(crate) sat_calls: u64,
    /// The work done so far, in units that take about a microsecond and never depend on the clock.
    pub(crate) effort: u64,
    /// The most that finding the shapes of one scope has cost. Larger inputs cost in proportion.
    pub(crate) shape_effort: u64,
    pub(crate) warnings: Vec<(Span, String)>,
}

impl Verifier {
    pub(crate) fn new(given: Given, deadline: Instant, threads: usize) -> Self {
        let (shapes, warnings) = Default::default();
        Verifier {
            given,
            deadline,
            threads,
            shapes,
            sat_calls: 0,
            effort: 0,
            shape_effort: 0,
            warnings,
        }
    }

    pub(crate) fn is_late(&self) -> bool {
        Instant::now() >= self.deadline
    }

    pub(crate) fn deadline(&self) -> Instant {
        self.deadline
    }

    /// Books the work of an encoder that is done with.
    pub(crate) fn book(&mut self, encoder: &crate::encode::Encoder) {
        self.sat_calls += encoder.solver.calls;
        self.effort += encoder.effort();
    }
}

/// Prints what a step cost when `STRYKER_LOG` is set.
macro_rules! log {
    ($($argument:tt)*) => {
        if let Some(start) = *$crate::verify::LOG {
            eprintln!("{:8.1} ms  {}", start.elapsed().as_secs_f64() * 1e3, format_args!($($argument)*));
        }
    };
}
pub(crate) use log;

pub(crate) static LOG: std::sync::LazyLock<Option<Instant>> =
    std::sync::LazyLock::new(|| std::env::var_os("STRYKER_LOG").map(|_| Instant::now()));
