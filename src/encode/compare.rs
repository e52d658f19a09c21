//! Runs a method and its mutant on the same inputs, to compare what they do.

use super::Encoder;
use super::contract::Ending;
use super::relax::Relaxation;
use super::state::{Jump, State};
use super::sym::{Id, Sym};
use crate::interpret::provides_for;
use crate::ir::*;
use crate::sat::{FALSE, Lit};

/// New objects are compared by their contents, to this depth.
const DEPTH: u32 = 3;

/// The ways in which a mutant can do worse than the original while meeting the contract.
pub(crate) struct Comparison {
    /// The original returns, and the mutant throws with no written clause to provide for it.
    pub(crate) throws_anew: Lit,
    /// The original passes, and the mutant does something else.
    pub(crate) deviates: Lit,
    /// The original is judged, and the mutant is excused by a false `assume` or an ignored overflow.
    pub(crate) escapes: Lit,
}

impl Encoder<'_> {
    /// To be called after `enter`, with what stands in for each site in the mutant.
    pub(crate) fn compare_with(&mut self, mutants: Vec<Option<Node>>) -> Comparison {
        let (start, fresh) = (self.state.clone(), self.events.clone());
        let ours = self.execute();
        let ran =
            self.circuit.all([self.events.finished, !self.events.failed, !self.events.doubtful]);
        self.check(&ours);
        let before = std::mem::replace(&mut self.events, fresh);
        self.objects[self.entry.objects..].iter_mut().for_each(|object| object.exists = FALSE);
        (self.relaxation, self.state) = (Some(Relaxation::fixed(mutants)), start);
        let theirs = self.execute();
        let (finished, program) = (self.events.finished, self.program);

        let guard = |jump: &Option<Jump>| jump.as_ref().map_or(FALSE, |jump| jump.state.guard);
        let mut unprovided = Vec::new();
        for &(id, lit) in theirs.thrown.iter().flat_map(|jump| jump.value.objects()) {
            let class = self.object(id).class;
            let provides = |case: &Case| {
                case.behavior == Behavior::Exceptional || provides_for(program, case, class)
            };
            unprovided.push((lit, !self.some_case(provides)));
        }
        let unprovided = self.circuit.any_pair(unprovided);
        let passed = self.circuit.all([before.finished, !before.failed, !before.doubtful]);
        let alike = self.end_alike(&ours, &theirs);
        let newly = [ran, finished, guard(&ours.returned), guard(&theirs.thrown), unprovided];
        let judged = self.circuit.or(before.failed, before.finished);
        Comparison {
            escapes: self.circuit.all([judged, self.events.excused, !self.events.failed]),
            throws_anew: self.circuit.all(newly),
            deviates: self.circuit.all([passed, finished, !alike]),
        }
    }

    fn end_alike(&mut self, ours: &Ending, theirs: &Ending) -> Lit {
        let mut ways = Vec::new();
        for (a, b) in [(&ours.returned, &theirs.returned), (&ours.thrown, &theirs.thrown)] {
            let (Some(a), Some(b)) = (a, b) else { continue };
            let states = [&a.state, &b.state];
            let depth = if a.goal == super::state::Goal::Throw { 0 } else { DEPTH };
            let mut same =
                vec![a.state.guard, b.state.guard, self.alike(states, &a.value, &b.value, depth)];
            if let (Some(x), Some(y)) = (&ours.made, &theirs.made) {
                same.push(self.alike(states, x, y, depth));
            }
            same.extend(
                (0..self.entry.objects as Id).map(|id| self.hold_alike(states, id, id, DEPTH)),
            );
            ways.push(self.circuit.all(same));
        }
        self.circuit.any(ways)
    }

    fn hold_alike(&mut self, states: [&State; 2], a: Id, b: Id, depth: u32) -> Lit {
        let cells = |state: &State, id: Id| {
            let written = state.heap.get(id as usize).cloned().flatten();
            written.unwrap_or_else(|| self.object(id).cells.clone())
        };
        let (ours, theirs) = (cells(states[0], a), cells(states[1], b));
        let pairs = ours.iter().zip(theirs.iter());
        let mut same: Vec<Lit> = pairs.map(|(x, y)| self.alike(states, x, y, depth)).collect();
        if let (Some(x), Some(y)) = (self.object(a).length, self.object(b).length) {
            same.push(self.circuit.equal(x, y));
        }
        self.circuit.all(same)
    }

    fn alike(&mut self, states: [&State; 2], a: &Sym, b: &Sym, depth: u32) -> Lit {
        match (a, b) {
            _ if a == b => !FALSE,
            (Sym::Bool(a), Sym::Bool(b)) => !self.circuit.xor(*a, *b),
            (Sym::Int(a), Sym::Int(b)) => self.circuit.equal(*a, *b),
            _ => {
                let mut ways = Vec::new();
                for (&(x, ours), &(y, theirs)) in
                    a.options().iter().flat_map(|x| b.options().iter().map(move |y| (x, y)))
                {
                    let are_new = x.min(y) as usize >= self.entry.objects;
                    if x == y || are_new && self.object(x).class == self.object(y).class {
                        let inner =
                            (x != y && depth > 0).then(|| self.hold_alike(states, x, y, depth - 1));
                        ways.push(self.circuit.all([ours, theirs].into_iter().chain(inner)));
                    }
                }
                self.circuit.any(ways)
            }
        }
    }
}
