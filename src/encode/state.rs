//! The state of a bundle of paths, and how bundles fork and join.

use std::rc::Rc;

use super::sym::Sym;
use super::{Dead, Encoder, Eval};
use crate::ir::Label;
use crate::sat::{FALSE, Lit, TRUE};

pub(super) type Cells = Rc<Vec<Sym>>;

/// The cells of each object, or `None` if they are still its initial ones. Null's are the statics.
pub(super) type Heap = Rc<Vec<Option<Cells>>>;

#[derive(Clone)]
pub(super) struct State {
    /// Which paths are in the bundle. A path that has failed may stay in it with arbitrary values,
    /// which keeps guards small.
    pub(super) guard: Lit,
    pub(super) locals: Cells,
    pub(super) heap: Heap,
}

impl Default for State {
    fn default() -> Self {
        State { guard: TRUE, locals: Cells::default(), heap: Heap::default() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// The end of the construct at hand.
    Next,
    Break(Label),
    Continue(Label),
    Return,
    Throw,
}

#[derive(Clone)]
pub(super) struct Jump {
    pub(super) goal: Goal,
    pub(super) state: State,
    /// The result or the exception.
    pub(super) value: Sym,
    pub(super) by_jvm: Lit,
}

/// Where a construct began.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) guard: Lit,
    pub(super) jumps: usize,
}

impl Encoder<'_> {
    pub(super) fn mark(&self) -> Mark {
        Mark { guard: self.state.guard, jumps: self.jumps.len() }
    }

    /// The current paths as a jump.
    pub(super) fn capture(&self, goal: Goal, value: Sym) -> Jump {
        Jump { goal, state: self.state.clone(), value, by_jvm: FALSE }
    }

    pub(super) fn jump(&mut self, goal: Goal, value: Sym) -> Dead {
        self.jumps.push(self.capture(goal, value));
        Dead
    }

    /// Splits off the paths on which the test holds.
    pub(super) fn fork(&mut self, test: Lit) -> Option<State> {
        let guard = self.circuit.and(self.state.guard, test);
        self.state.guard = self.circuit.and(self.state.guard, !test);
        (guard != FALSE).then(|| State { guard, ..self.state.clone() })
    }

    pub(super) fn alive(&self) -> Result<(), Dead> {
        if self.state.guard == FALSE { Err(Dead) } else { Ok(()) }
    }

    pub(super) fn branch(
        &mut self,
        test: Lit,
        then: impl FnOnce(&mut Self) -> Eval,
        otherwise: impl FnOnce(&mut Self) -> Eval,
    ) -> Eval {
        let mark = self.mark();
        let taken = self.fork(test);
        let Some(taken) = taken.filter(|_| self.state.guard != FALSE) else {
            let is_taken = self.state.guard == FALSE;
            self.state.guard = mark.guard;
            return if is_taken { then(self) } else { otherwise(self) };
        };
        let skipped = std::mem::replace(&mut self.state, taken);
        let first = then(self);
        let taken = std::mem::replace(&mut self.state, skipped);
        let value = match (first, otherwise(self)) {
            (Ok(a), Ok(b)) => {
                self.state = self.merge(test, &taken, &self.state.clone());
                self.choose(test, &a, &b)
            }
            (Ok(a), Err(Dead)) => {
                self.state = taken;
                a
            }
            (Err(Dead), other) => other?,
        };
        self.restore_guard(mark);
        Ok(value)
    }

    fn restore_guard(&mut self, mark: Mark) {
        if self.jumps.len() == mark.jumps {
            self.state.guard = mark.guard;
        }
    }

    /// Takes the jumps to this goal that were made since the mark.
    pub(super) fn arrivals(&mut self, mark: Mark, goal: Goal) -> Vec<Jump> {
        self.jumps.extract_if(mark.jumps.., |jump| jump.goal == goal).collect()
    }

    pub(super) fn join(&mut self, mut jumps: Vec<Jump>) -> Option<Jump> {
        let mut all = jumps.pop()?;
        while let Some(jump) = jumps.pop() {
            let test = jump.state.guard;
            all.state = self.merge(test, &jump.state, &all.state);
            all.value = self.choose(test, &jump.value, &all.value);
            all.by_jvm = self.circuit.mux(test, jump.by_jvm, all.by_jvm);
        }
        Some(all)
    }

    /// Goes on after a construct with the paths that have come through it.
    pub(super) fn resume(&mut self, mark: Mark, jumps: Vec<Jump>) -> Eval {
        let all = self.join(jumps).ok_or(Dead)?;
        self.state = all.state;
        self.restore_guard(mark);
        Ok(all.value)
    }

    /// Ends a construct whose paths either got to its end, with `last`, or jumped to the goal.
    pub(super) fn land(&mut self, mark: Mark, goal: Goal, last: Eval) -> Eval {
        let mut jumps = self.arrivals(mark, goal);
        if jumps.is_empty() {
            return last;
        }
        jumps.extend(last.ok().map(|value| self.capture(Goal::Next, value)));
        self.resume(mark, jumps)
    }

    fn merge(&mut self, test: Lit, then: &State, otherwise: &State) -> State {
        let mut heap = otherwise.heap.clone();
        if !Rc::ptr_eq(&then.heap, &otherwise.heap) {
            let count = then.heap.len().max(otherwise.heap.len());
            let merged = (0..count).map(|id| self.merge_object(test, id, then, otherwise));
            heap = Rc::new(merged.collect());
        }
        State {
            guard: self.circuit.or(then.guard, otherwise.guard),
            locals: self.merge_cells(test, &then.locals, &otherwise.locals),
            heap,
        }
    }

    fn merge_object(&mut self, test: Lit, id: usize, a: &State, b: &State) -> Option<Cells> {
        let written = |state: &State| state.heap.get(id).cloned().flatten();
        match (written(a), written(b)) {
            (None, None) => None,
            // Only one side made it.
            (only, None) | (None, only) if id >= self.entry.objects => only,
            (a, b) => {
                let initial = self.objects[id].cells.clone();
                let (a, b) = (a.as_ref().unwrap_or(&initial), b.as_ref().unwrap_or(&initial));
                Some(self.merge_cells(test, a, b))
            }
        }
    }

    fn merge_cells(&mut self, test: Lit, a: &Cells, b: &Cells) -> Cells {
        if Rc::ptr_eq(a, b) {
            return a.clone();
        }
        self.steps += a.len() as u64 / 32;
        Rc::new(a.iter().zip(b.iter()).map(|(a, b)| self.choose(test, a, b)).collect())
    }
}
