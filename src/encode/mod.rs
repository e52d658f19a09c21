//! IR to circuit: symbolic execution over a bounded heap, with loops unrolled and calls inlined.
//!
//! It is a second reading of the IR, independent of the interpreter, and must agree with it.

mod arithmetic;
mod call;
mod compare;
mod contract;
mod entry;
mod events;
mod expr;
mod frame;
mod heap;
mod keys;
mod layout;
mod quantifier;
mod reach;
mod relax;
mod spec;
mod state;
mod stmt;
mod summary;
mod survey;
mod sym;

use std::time::Instant;

use rustc_hash::FxHashMap;

pub(crate) use entry::{Entry, Shape};
pub(crate) use events::Events;
pub(crate) use relax::Freedom;
pub(crate) use survey::Survey;

use crate::interpret::Subject;
use crate::ir::*;
use crate::sat::{Answer, Circuit, Lit, Solver, TRUE};
use crate::source::Span;
use heap::Object;
use state::{Heap, Jump, State};
use sym::{Id, Sym};

/// The largest circuit, in gates. Its clauses take up to about 1 GB in a solver.
pub(crate) const MOST_GATES: u64 = 3_000_000;

/// The bounds of one encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scope {
    /// For each class, on entry.
    pub(crate) objects: u32,
    pub(crate) array_length: u32,
    /// Rounds of a loop, and levels of a recursion, that depend on the input.
    pub(crate) unroll: u32,
    /// Rounds and levels in all, those that constants decide included.
    pub(crate) rounds: u32,
    pub(crate) int_bits: u32,
}

/// No run gets to this point.
#[derive(Clone, Copy, Debug)]
struct Dead;

type Flow = Result<(), Dead>;
type Eval = Result<Sym, Dead>;

/// What changes with each call.
#[derive(Clone)]
struct Activation {
    method: MethodId,
    /// When this call or spec is reached. Guards are relative to it, so that two evaluations in
    /// different places share their gates.
    context: Lit,
    /// `None` where arithmetic wraps unremarked: in specs and in library models.
    overflow: Option<Overflow>,
    /// What `\old` reads, and how many objects there were then.
    entry: (Heap, usize),
    /// Inside a library model, the user's call of it.
    call_site: Option<Span>,
    handlers: u32,
    in_spec: bool,
    about_entry: bool,
    /// Inside `\old`: the objects that did not exist yet.
    unborn: Option<std::ops::Range<usize>>,
}

pub(crate) struct Encoder<'p> {
    pub(crate) circuit: Circuit,
    pub(crate) solver: Solver,
    pub(crate) events: Events,
    pub(crate) entry: Entry,
    /// Ask the solver whether a further round is possible before unrolling it.
    pub(crate) probes: bool,
    /// The encoding is given up at this effort, of which a gate counts for two here.
    pub(crate) most_effort: u64,
    subject: Subject<'p>,
    program: &'p Program,
    survey: &'p Survey,
    scope: Scope,
    deadline: Instant,
    objects: Vec<Object>,
    state: State,
    now: Activation,
    /// Paths that left their statement abruptly and have not arrived yet.
    jumps: Vec<Jump>,
    calls: Vec<call::Call>,
    undefined: spec::Undefined,
    result: Sym,
    /// For each case of the target's contract, whether it applies.
    cases: Vec<Lit>,
    frames: Vec<frame::Frame>,
    closures: Vec<reach::Closure>,
    summaries: Vec<summary::Summary>,
    /// One exception of each class stands for all that the JVM raises.
    raised: FxHashMap<ClassId, Id>,
    relaxation: Option<relax::Relaxation>,
    nested_invariants: u32,
    overflow_doubts: u32,
    steps: u64,
    is_exhausted: bool,
}

impl<'p> Encoder<'p> {
    pub(crate) fn new(
        subject: Subject<'p>,
        survey: &'p Survey,
        scope: Scope,
        deadline: Instant,
    ) -> Self {
        let mut encoder = Encoder {
            circuit: Circuit::default(),
            solver: Solver::new(deadline),
            events: Events::default(),
            entry: Entry::default(),
            probes: false,
            most_effort: u64::MAX,
            subject,
            program: subject.program,
            survey,
            scope,
            deadline,
            objects: Vec::new(),
            state: State::default(),
            now: Activation {
                method: subject.program.target,
                context: TRUE,
                overflow: None,
                entry: Default::default(),
                call_site: None,
                handlers: 0,
                in_spec: false,
                about_entry: false,
                unborn: None,
            },
            jumps: Vec::new(),
            calls: Vec::new(),
            undefined: spec::Undefined::NEVER,
            result: Sym::Unset,
            cases: Vec::new(),
            frames: Vec::new(),
            closures: Vec::new(),
            summaries: Vec::new(),
            raised: FxHashMap::default(),
            relaxation: None,
            nested_invariants: 0,
            overflow_doubts: 0,
            steps: 0,
            is_exhausted: false,
        };
        encoder.load_heap(&subject.prelude.heap);
        encoder
    }

    /// Whether the encoding was given up for its size or the clock. It then means nothing.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    fn size(&self) -> u64 {
        self.circuit.size() as u64 + self.steps / 2
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.size() > MOST_GATES
    }

    /// The work done so far, in the solver's units.
    pub(crate) fn effort(&self) -> u64 {
        self.solver.effort + self.circuit.size() as u64 / 4 + self.steps / 2
    }

    pub(crate) fn solve(&mut self, assumptions: &[Lit], effort: u64) -> Answer {
        self.solver.solve(&self.circuit, assumptions, effort)
    }

    /// Counts one statement or quantified value.
    fn tick(&mut self) -> Flow {
        self.steps += 1;
        self.is_exhausted |= self.is_too_large()
            || self.solver.effort + 2 * self.size() > self.most_effort
            || self.steps.is_multiple_of(256) && Instant::now() >= self.deadline;
        if self.is_exhausted { Err(Dead) } else { Ok(()) }
    }

    fn user_span(&self, at: Span) -> Span {
        self.now.call_site.unwrap_or(at)
    }
}

#[cfg(test)]
pub(crate) mod tests;
