//! Runs the target, and checks what it owes on exit.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::state::{Goal, Jump, State};
use super::sym::{Id, Sym};
use super::{Encoder, Eval, Flow};
use crate::interpret::provides_for;
use crate::ir::*;
use crate::sat::{FALSE, Lit, TRUE};

/// The paths on which the target returns, and those on which it throws.
pub(super) struct Ending {
    pub(super) returned: Option<Jump>,
    pub(super) thrown: Option<Jump>,
    /// A constructor's new object.
    pub(super) made: Option<Sym>,
}

/// What a run may have changed in the objects that existed on entry.
#[derive(Default)]
struct Changes {
    fields: FxHashSet<FieldId>,
    elements: bool,
    statics: bool,
    /// It made an object that a quantifier may range over.
    objects: bool,
}

impl Encoder<'_> {
    /// Encodes the body and the contract, after `enter`. The outcome is in `events`.
    pub(crate) fn run(&mut self) {
        let ending = self.execute();
        self.check(&ending);
    }

    pub(super) fn execute(&mut self) -> Ending {
        let target = self.program.target();
        let (locals, heap) = (self.entry.locals.clone(), self.state.heap.clone());
        self.state = State { guard: TRUE, locals, heap };
        let made = target.is_constructor.then(|| self.allocate(target.owner));
        if let Some(object) = &made {
            self.set_local(LocalId(0), object.clone());
        }
        let (mark, passed) = (self.mark(), self.state.locals.clone());
        self.start_calls();
        let result = self.run_body(self.program.target, target.name_span);
        let mut returned = result.ok().map(|value| self.capture(Goal::Return, value));
        let thrown = self.arrivals(mark, Goal::Throw);
        let mut thrown = self.join(thrown);
        // Postconditions see the parameters as they were passed.
        returned.iter_mut().chain(&mut thrown).for_each(|jump| jump.state.locals = passed.clone());
        Ending { returned, thrown, made }
    }

    pub(super) fn check(&mut self, ending: &Ending) {
        if let Some(jump) = &ending.returned {
            self.state = jump.state.clone();
            self.owe_return(&jump.value).ok();
        }
        if let Some(jump) = &ending.thrown {
            self.state = jump.state.clone();
            self.owe_throw(&jump.value, jump.by_jvm).ok();
        }
    }

    /// Checks something on the paths where the condition holds.
    pub(super) fn when(&mut self, condition: Lit, check: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let nothing = |_: &mut Self| -> Eval { Ok(Sym::Unset) };
        self.branch(condition, |e| check(e).map(|()| Sym::Unset), nothing).map(drop)
    }

    /// A clause that the entry state leaves undefined takes the rest of its case with it.
    fn demand_all(&mut self, clauses: &[Clause]) -> Flow {
        let Some((first, rest)) = clauses.split_first() else { return Ok(()) };
        let applies = self.demand(first)?;
        self.when(applies, |e| e.demand_all(rest))
    }

    fn owe_return(&mut self, result: &Sym) -> Flow {
        let target = self.program.target();
        self.result = result.clone();
        if target.result_non_null {
            self.fail(result.is(0))?;
        }
        for (case, applies) in target.contract.cases.iter().zip(self.cases.clone()) {
            self.when(applies, |e| {
                e.fail((case.behavior == Behavior::Exceptional).into())?;
                e.demand_all(&case.ensures)
            })?;
        }
        target.contract.constraints.iter().try_for_each(|clause| self.demand(clause).map(drop))?;
        self.owe_invariants(result)
    }

    /// Whether a case that applies meets the test.
    pub(super) fn some_case(&mut self, test: impl Fn(&Case) -> bool) -> Lit {
        let cases = self.program.target().contract.cases.iter().zip(&self.cases);
        self.circuit.any(cases.filter(|(case, _)| test(case)).map(|(_, &applies)| applies))
    }

    fn owe_throw(&mut self, exception: &Sym, by_jvm: Lit) -> Flow {
        let (program, target) = (self.program, self.program.target());
        self.split(exception, &|e, id| e.object(id).class, &|e, class, exception| {
            let is_provided_for = e.some_case(|case| provides_for(program, case, class));
            let is_stray = e.circuit.and(by_jvm, !is_provided_for);
            e.fail(is_stray)?;
            for (case, applies) in target.contract.cases.iter().zip(e.cases.clone()) {
                e.when(applies, |e| {
                    e.fail(case.forbids(program, class).is_some().into())?;
                    let signals =
                        case.signals.iter().filter(|s| program.is_subclass(class, s.class));
                    signals.clone().for_each(|s| e.set_local(s.variable, exception.clone()));
                    e.demand_all(&Vec::from_iter(signals.map(|signals| signals.clause.clone())))
                })?;
            }
            Ok(Sym::Unset)
        })?;
        if target.is_constructor { Ok(()) } else { self.owe_invariants(&Sym::Unset) }
    }

    fn owe_invariants(&mut self, result: &Sym) -> Flow {
        let (program, target) = (self.program, self.program.target());
        if target.helper {
            return Ok(());
        }
        let mut owing: BTreeMap<Id, Lit> = BTreeMap::new();
        let passed = self.state.locals.clone();
        for reference in passed[..target.arity as usize].iter().chain([result]) {
            for &(id, lit) in reference.objects() {
                let owes = owing.entry(id).or_insert(FALSE);
                *owes = self.circuit.or(*owes, lit);
            }
        }
        let changes = self.changes();
        let assumed = self.subject.prelude.heap.objects.len() + 1..self.entry.objects;
        for (id, owes) in owing {
            let class = program.class(self.object(id).class);
            let changes = assumed.contains(&(id as usize)).then_some(&changes);
            self.when(owes, |e| {
                for (slot, &field) in class.fields.iter().enumerate() {
                    if program.field(field).non_null {
                        e.fail(e.cells(id)[slot].is(0))?;
                    }
                }
                let mut invariants = class.invariants.iter().filter(|_| !class.library);
                invariants.try_for_each(|invariant| e.owe_invariant(invariant, id, changes))
            })?;
        }
        program.static_invariants.iter().try_for_each(|i| self.owe_invariant(i, 0, Some(&changes)))
    }

    /// An invariant that was assumed still holds if nothing that it reads has changed.
    fn owe_invariant(&mut self, invariant: &Invariant, id: Id, changes: Option<&Changes>) -> Flow {
        if let (Some(changes), Some(reads)) =
            (changes, self.survey.invariants.get(&invariant.clause.span))
            && !changes.fields.iter().any(|&field| reads.reads(field))
            && !(changes.elements && (reads.reads_elements || reads.reads_anything))
            && !(changes.statics && (reads.reads_statics || reads.reads_anything))
            && !(changes.objects && reads.quantifies_objects)
        {
            return Ok(());
        }
        let object = self.constant(Ty::Null, id.into());
        self.with_receiver(invariant, &object, |e| e.demand(&invariant.clause).map(drop))
    }

    fn changes(&self) -> Changes {
        let mut changes = Changes::default();
        for (id, (cells, object)) in self.state.heap.iter().zip(&self.objects).enumerate() {
            let Some(cells) = cells else { continue };
            if id >= self.entry.objects {
                changes.objects |= self.survey.quantified.iter().any(|&c| self.is_a(id as Id, c));
                continue;
            }
            for slot in (0..cells.len()).filter(|&slot| cells[slot] != object.cells[slot]) {
                match self.program.class(object.class).fields.get(slot) {
                    _ if id == 0 => changes.statics = true,
                    Some(&field) => drop(changes.fields.insert(field)),
                    None => changes.elements = true,
                }
            }
        }
        changes
    }
}
