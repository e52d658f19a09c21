//! What can happen on a run, each as a literal: failures, and ways of leaving the bounds.

use std::sync::Arc;

use super::state::{Goal, Jump};
use super::{Dead, Encoder, Flow};
use crate::interpret::{Outside, provides_for};
use crate::ir::ClassId;
use crate::sat::{Answer, FALSE, Lit, TRUE};
use crate::source::Span;

/// What a look at the next round of a loop may cost.
const PROBE_EFFORT: u64 = 5_000;

/// Past its first failure a run is arbitrary, so the others mean something only without one.
#[derive(Clone, Debug)]
pub(crate) struct Events {
    pub(crate) failed: Lit,
    /// It failed after an inexact model or a callee's contract.
    pub(crate) doubtful: Lit,
    /// It stayed within the bounds to its end.
    pub(crate) finished: Lit,
    /// A loop or a recursion needed more than `unroll`.
    pub(crate) unfinished: Lit,
    pub(crate) too_large: Lit,
    /// It met a false `assume` or an ignored overflow.
    pub(super) excused: Lit,
    pub(crate) unsupported: Vec<(Arc<str>, Span, Lit)>,
    /// For each `assume`, whether a run gets to it and whether one gets past it.
    pub(crate) assumptions: Vec<(Span, Lit, Lit)>,
    /// Clauses that the entry state alone leaves undefined.
    pub(crate) undefined: Vec<(Span, Lit)>,
    pub(super) inexact: Lit,
}

impl Default for Events {
    fn default() -> Self {
        Events {
            failed: FALSE,
            doubtful: FALSE,
            finished: TRUE,
            unfinished: FALSE,
            too_large: FALSE,
            excused: FALSE,
            unsupported: Vec::new(),
            assumptions: Vec::new(),
            undefined: Vec::new(),
            inexact: FALSE,
        }
    }
}

fn unless(condition: Lit) -> Flow {
    if condition == TRUE { Err(Dead) } else { Ok(()) }
}

impl Encoder<'_> {
    /// Whether a run evaluates what comes next.
    pub(super) fn here(&mut self) -> Lit {
        let undefined = self.undefined.any(&mut self.circuit);
        let reached = self.circuit.and(self.now.context, self.state.guard);
        self.circuit.and(reached, !undefined)
    }

    /// Whether the condition holds here, on a run that is still within the bounds.
    pub(super) fn happens(&mut self, condition: Lit) -> Lit {
        let here = self.here();
        let here = self.circuit.and(here, self.events.finished);
        self.circuit.and(here, condition)
    }

    pub(super) fn fail(&mut self, condition: Lit) -> Flow {
        let condition = self.circuit.simplify(condition);
        if self.now.in_spec {
            return self.undefine(condition, self.now.about_entry);
        }
        if condition != FALSE {
            let (fails, events) = (self.happens(condition), &mut self.events);
            let exact = self.circuit.and(fails, !events.inexact);
            let inexact = self.circuit.and(fails, events.inexact);
            events.failed = self.circuit.or(events.failed, exact);
            events.doubtful = self.circuit.or(events.doubtful, inexact);
        }
        unless(condition)
    }

    pub(super) fn undefine(&mut self, condition: Lit, by_entry: bool) -> Flow {
        if condition != FALSE {
            let here = self.circuit.and(self.state.guard, condition);
            self.undefined.add(&mut self.circuit, here, by_entry);
        }
        unless(condition)
    }

    /// Gives up the runs on which the condition holds here, and says which they are.
    pub(super) fn give_up(&mut self, condition: Lit) -> Lit {
        let given_up = self.happens(condition);
        self.events.finished = self.circuit.and(self.events.finished, !given_up);
        given_up
    }

    pub(super) fn leave(&mut self, condition: Lit, why: Outside) -> Flow {
        let condition = self.circuit.simplify(condition);
        if condition != FALSE {
            let (left, events) = (self.give_up(condition), &mut self.events);
            match why {
                Outside::Unfinished => events.unfinished = self.circuit.or(events.unfinished, left),
                Outside::TooLarge => events.too_large = self.circuit.or(events.too_large, left),
                Outside::Assume | Outside::Overflow => {
                    events.excused = self.circuit.or(events.excused, left)
                }
            }
        }
        unless(condition)
    }

    pub(super) fn unsupported(&mut self, what: Arc<str>, at: Span) -> Dead {
        self.unsupported_if(TRUE, what, at).ok();
        Dead
    }

    pub(super) fn unsupported_if(&mut self, condition: Lit, what: Arc<str>, at: Span) -> Flow {
        if condition != FALSE {
            let reached = self.give_up(condition);
            self.events.unsupported.push((what, self.user_span(at), reached));
        }
        unless(condition)
    }

    pub(super) fn become_inexact(&mut self) {
        let here = self.here();
        self.events.inexact = self.circuit.or(self.events.inexact, here);
    }

    /// Whether an exception of this class that the JVM raises here is a failure for certain.
    pub(super) fn is_fatal(&self, class: ClassId) -> bool {
        let provides = |case| provides_for(self.program, case, class);
        self.now.handlers == 0
            && (self.now.in_spec || !self.program.target().contract.cases.iter().any(provides))
    }

    /// A check of the JVM, which fails where the condition holds.
    pub(super) fn raise(&mut self, condition: Lit, class: ClassId) -> Flow {
        if condition == FALSE || self.is_fatal(class) {
            return self.fail(condition);
        }
        if let Some(state) = self.fork(condition) {
            let value = self.exception(class);
            self.jumps.push(Jump { goal: Goal::Throw, state, value, by_jvm: TRUE });
        }
        self.alive()
    }

    /// Ends the paths here if the solver quickly shows that no run takes them.
    pub(super) fn probe(&mut self) -> Flow {
        unless(self.is_impossible(TRUE).into())
    }

    /// Whether the solver quickly shows that the condition holds here on no run.
    pub(super) fn is_impossible(&mut self, condition: Lit) -> bool {
        let here = self.happens(condition);
        let assumptions = [here, !self.events.failed, !self.events.doubtful];
        self.solve(&assumptions, PROBE_EFFORT) == Answer::Unsat
    }
}
