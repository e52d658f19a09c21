//! Variabilisation: a relaxed site may do whatever any of its mutants could.

use super::sym::{Id, Sym};
use super::{Dead, Encoder, Eval, Flow};
use crate::analysis::Holder;
use crate::interpret::{Input, Outside};
use crate::ir::*;
use crate::sat::{FALSE, Lit, TRUE};

/// What the mutants of one site can do, besides giving any value.
#[derive(Clone, Debug, Default)]
pub(crate) struct Freedom {
    /// The declared type of the value, where there is one. The original's may be narrower: `null`.
    pub(crate) declared: Option<Ty>,
    /// What they assign to, and the most assignments in one of them.
    pub(crate) assigned: Vec<Holder>,
    pub(crate) assignments: usize,
    /// What they apply `++` or `--` to, and how often at most.
    pub(crate) stepped: Vec<Holder>,
    pub(crate) steps: usize,
    /// The classes of which they make an object.
    pub(crate) made: Vec<ClassId>,
    /// One of them does more than all that, so a run that gets there may well pass.
    pub(crate) is_unbounded: bool,
}

pub(super) struct Relaxation {
    /// For each site, the mutant that stands in for it while it is not relaxed.
    mutants: Vec<Option<Node>>,
    relaxed: Vec<Option<(Lit, Freedom)>>,
    /// A run got to an unbounded site with no failure so far.
    escaped: Lit,
}

impl Relaxation {
    pub(super) fn fixed(mutants: Vec<Option<Node>>) -> Self {
        Relaxation { relaxed: vec![None; mutants.len()], mutants, escaped: FALSE }
    }
}

impl Encoder<'_> {
    /// Runs the target on one input. Gives the literal that relaxes each site (false for one with
    /// no freedom), and one that is false only if no choice of values lets the run pass.
    pub(crate) fn run_relaxed(
        &mut self,
        input: &Input,
        mutants: Vec<Option<Node>>,
        freedoms: Vec<Option<Freedom>>,
    ) -> (Vec<Lit>, Lit) {
        let relaxed =
            freedoms.into_iter().map(|f| f.map(|freedom| (self.circuit.input(), freedom)));
        let relaxed: Vec<_> = relaxed.collect();
        let lits = relaxed.iter().map(|site| site.as_ref().map_or(FALSE, |site| site.0)).collect();
        self.enter_with(input);
        self.relaxation = Some(Relaxation { mutants, relaxed, escaped: FALSE });
        self.run();
        let escaped = self.relaxation.take().map_or(FALSE, |relaxation| relaxation.escaped);
        let undecided = self.events.unsupported.iter().map(|(.., reached)| *reached);
        let ends = self.circuit.any(undecided.chain([self.events.finished, self.events.too_large]));
        let passes = self.circuit.and(ends, !self.events.failed);
        (lits, self.circuit.or(passes, escaped))
    }

    pub(super) fn site(&mut self, site: SiteId, original: &Node) -> Eval {
        let Some(relaxation) = &self.relaxation else { return self.eval(original) };
        let expr = relaxation.mutants[site.index()].as_ref().unwrap_or(original).clone();
        match relaxation.relaxed[site.index()].clone() {
            Some((lit, freedom)) => {
                self.branch(lit, |e| e.free(&freedom, original), |e| e.eval(&expr))
            }
            None => self.eval(&expr),
        }
    }

    fn free(&mut self, freedom: &Freedom, original: &Node) -> Eval {
        // A mutant may also throw, which is of use where an exception can be caught or is allowed.
        let cases = &self.program.target().contract.cases;
        let may_throw = self.now.handlers > 0 || cases.iter().any(Case::describes_exceptions);
        if freedom.is_unbounded || may_throw {
            let reached = self.give_up(TRUE);
            let escapes = self.circuit.and(reached, !self.events.failed);
            if let Some(relaxation) = &mut self.relaxation {
                relaxation.escaped = self.circuit.or(relaxation.escaped, escapes);
            }
            return Err(Dead);
        }
        for &class in &freedom.made {
            // It need not be made, and a quantifier can tell.
            let is_made = self.circuit.input();
            self.when(is_made, |e| e.make_any(class))?;
        }
        for _ in 0..freedom.assignments {
            self.write_any(&freedom.assigned, &|e, ty, _| e.any_value(ty, true, &[]))?;
        }
        for _ in 0..freedom.steps {
            self.write_any(&freedom.stepped, &Self::step_any)?;
        }
        Ok(self.any_value(freedom.declared.unwrap_or(original.ty), true, &[]))
    }

    fn make_any(&mut self, class: ClassId) -> Flow {
        let (program, object) = (self.program, self.allocate(class));
        program.class(class).fields.iter().try_for_each(|&field| {
            let value = self.any_value(program.field(field).ty, true, &[]);
            self.write_field(&object, field, &value)
        })
    }

    fn step_any(&mut self, ty: Ty, old: &Sym) -> Sym {
        if !ty.is_integer() {
            return self.any_value(ty, true, &[]);
        }
        let (old, is_up) = (self.word(old), self.circuit.input());
        let (up, down) = (self.circuit.offset(old, 1), self.circuit.offset(old, -1));
        let new = self.circuit.choose(is_up, up, down);
        Sym::Int(self.circuit.wrap(new, ty.range()))
    }

    /// Changes at most one of the variables and cells that the holders stand for.
    fn write_any(&mut self, holders: &[Holder], new: &dyn Fn(&mut Self, Ty, &Sym) -> Sym) -> Flow {
        let program = self.program;
        let mut places: Vec<(Ty, Option<Id>, usize)> = Vec::new();
        let objects =
            || (1..self.objects.len() as Id).filter(|&id| self.object(id).exists != FALSE);
        for &holder in holders {
            match holder {
                Holder::Local(_, local) => {
                    let ty = program.method(self.now.method).locals[local.index()].ty;
                    places.push((ty, None, local.index()));
                }
                Holder::Static(id) => {
                    places.push((program.statics[id.index()].ty, Some(0), id.index()))
                }
                Holder::Field(field) => {
                    let field = program.field(field);
                    let owners = objects().filter(|&id| self.is_a(id, field.owner));
                    places.extend(owners.map(|id| (field.ty, Some(id), field.slot as usize)));
                }
                Holder::Elements(ty) => {
                    for id in objects() {
                        let element = program.element(self.object(id).class);
                        let element =
                            element.filter(|e| *e == ty || e.is_reference() && ty.is_reference());
                        let slots = 0..self.cells(id).len();
                        places.extend(slots.filter_map(|slot| Some((element?, Some(id), slot))));
                    }
                }
                Holder::Result(_) => {}
            }
        }
        if places.len() > 256 {
            return self.leave(TRUE, Outside::TooLarge);
        }
        let lits = self.circuit.one_hot(places.len() + 1);
        let mut types: Vec<Ty> = places.iter().map(|place| place.0).collect();
        types.sort_unstable();
        types.dedup();
        for ty in types {
            let alike = || places.iter().zip(&lits[1..]).filter(|(place, _)| place.0 == ty);
            let old = |e: &Self, &(_, owner, slot): &(Ty, Option<Id>, usize)| match owner {
                Some(id) => e.cells(id)[slot].clone(),
                None => e.state.locals[slot].clone(),
            };
            let olds = alike().map(|(place, &lit)| (lit, old(self, place)));
            let olds: Vec<_> = olds.filter(|(_, value)| *value != Sym::Unset).collect();
            let chosen = self.select(&olds);
            let value = new(self, ty, &chosen);
            for (place, &lit) in alike() {
                match place.1 {
                    Some(id) => self.write(id, place.2, lit, &value)?,
                    None => {
                        let value = self.choose(lit, &value, &old(self, place));
                        self.set_local(LocalId(place.2 as u32), value);
                    }
                }
            }
        }
        Ok(())
    }
}
