//! A callee that has only a contract: it may do anything that the contract allows.

use std::rc::Rc;

use super::arithmetic::format;
use super::state::{Goal, Heap};
use super::sym::{Id, Sym};
use super::{Encoder, Eval, Flow};
use crate::interpret::Outside;
use crate::ir::*;
use crate::sat::{FALSE, Lit, TRUE};

/// How many levels of new objects a result may have.
const DEPTH: u32 = 3;

/// An earlier call of a pure method, whose result a call with the same arguments must repeat.
pub(super) struct Summary {
    method: MethodId,
    args: Vec<Sym>,
    heap: Heap,
    result: Sym,
}

impl Encoder<'_> {
    pub(super) fn summarise(&mut self, id: MethodId, domain: &Domain) -> Eval {
        let method = self.program.method(id);
        self.become_inexact();
        self.now.entry = (self.state.heap.clone(), self.objects.len());
        let cases = &method.contract.cases;
        let applying: Vec<Lit> = cases.iter().map(|c| self.applies(&c.preconditions).0).collect();
        if method.contract.pure.is_none() && !self.now.in_spec || method.is_constructor {
            self.havoc(method, &applying)?;
        }
        let mut result = self.any_result(method.result, domain, DEPTH);
        if method.contract.pure.is_some() || self.now.in_spec {
            result = self.repeat_result(id, result)?;
        }
        for class in self.may_throw(method) {
            let throws = self.circuit.input();
            self.when(throws, |e| e.throw_within(method, &applying, class))?;
        }
        let outer = std::mem::replace(&mut self.result, result.clone());
        let mut promised = Ok(());
        for (case, &applies) in cases.iter().zip(&applying) {
            promised = promised.and_then(|()| {
                self.when(applies, |e| {
                    e.leave((case.behavior == Behavior::Exceptional).into(), Outside::Assume)?;
                    case.ensures.iter().try_for_each(|clause| e.promise(&clause.expr))
                })
            });
        }
        self.result = outer;
        promised?;
        let passed = self.state.locals.clone();
        for object in passed[..method.arity as usize].iter().chain([&result]) {
            self.promise_invariants(object)?;
        }
        Ok(result)
    }

    /// Leaves out the runs on which the callee would break its word.
    fn promise(&mut self, expr: &Node) -> Flow {
        let (value, undefined) = self.spec(expr, false);
        let is_false = self.circuit.and(!value.lit(), !undefined.by_entry);
        let is_broken = self.circuit.or(is_false, undefined.by_outcome);
        self.leave(is_broken, Outside::Assume)
    }

    fn promise_invariants(&mut self, reference: &Sym) -> Flow {
        // An invariant may itself call the method.
        if self.nested_invariants > 0 {
            return Ok(());
        }
        self.nested_invariants += 1;
        let kept = reference.objects().iter().try_for_each(|&(id, lit)| {
            let (class, object) = (self.object(id).class, self.object(id).reference.clone());
            self.program.class(class).invariants.iter().try_for_each(|invariant| {
                let expr = &invariant.clause.expr;
                self.when(lit, |e| e.with_receiver(invariant, &object, |e| e.promise(expr)))
            })
        });
        self.nested_invariants -= 1;
        kept
    }

    /// The exceptions that the callee's contract or `throws` list names.
    fn may_throw(&self, method: &Method) -> Vec<ClassId> {
        let mut classes = method.throws.clone();
        for case in &method.contract.cases {
            classes.extend(case.signals_only.iter().flat_map(|(listed, _)| listed));
            classes.extend(case.signals.iter().map(|signals| signals.class));
            let is_exceptional = case.behavior == Behavior::Exceptional;
            classes.extend(is_exceptional.then_some(self.program.known.runtime_exception));
        }
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    fn throw_within(&mut self, method: &Method, applying: &[Lit], class: ClassId) -> Flow {
        let (program, exception) = (self.program, self.allocate(class));
        for (case, &applies) in method.contract.cases.iter().zip(applying) {
            self.when(applies, |e| {
                e.leave(case.forbids(program, class).is_some().into(), Outside::Assume)?;
                for signals in case.signals.iter().filter(|s| program.is_subclass(class, s.class)) {
                    e.set_local(signals.variable, exception.clone());
                    e.promise(&signals.clause.expr)?;
                }
                Ok(())
            })?;
        }
        Err(self.jump(Goal::Throw, exception))
    }

    fn repeat_result(&mut self, id: MethodId, mut result: Sym) -> Eval {
        let method = self.program.method(id);
        let args = self.state.locals[..method.arity as usize].to_vec();
        let is_stateless = args.iter().all(|arg| arg.objects().is_empty());
        let is_comparable = |earlier: &&Summary| {
            earlier.method == id && (is_stateless || self.holds_same(&earlier.heap))
        };
        let earlier = self.summaries.iter().filter(is_comparable);
        let earlier: Vec<_> = earlier.map(|s| (s.args.clone(), s.result.clone())).collect();
        for (theirs, value) in earlier {
            let mut same = TRUE;
            for ((a, b), local) in args.iter().zip(&theirs).zip(&method.locals) {
                let ty = if local.ty.is_floating() { Ty::Big } else { local.ty };
                let equal = self.binary(BinaryOp::Eq, ty, a, b)?.lit();
                same = self.circuit.and(same, equal);
            }
            result = self.choose(same, &value, &result);
        }
        let heap = self.state.heap.clone();
        self.summaries.push(Summary { method: id, args, heap, result: result.clone() });
        Ok(result)
    }

    /// Whether every object of an earlier heap is still as it was.
    fn holds_same(&self, earlier: &Heap) -> bool {
        (0..self.objects.len()).all(|id| {
            let then = earlier.get(id).and_then(Option::as_ref);
            then.is_none() && id >= self.entry.objects
                || then.unwrap_or(&self.objects[id].cells) == self.cells(id as Id)
        })
    }

    /// Gives any value to each cell that every case lets the callee write.
    fn havoc(&mut self, method: &Method, applying: &[Lit]) -> Flow {
        let program = self.program;
        let clauses = method.contract.cases.iter().zip(applying);
        let clauses =
            clauses.flat_map(|(case, &applies)| case.assignable.iter().map(move |c| (applies, c)));
        let mut frames: Vec<_> =
            clauses.map(|(applies, c)| self.frame(applies, &c.locations)).collect();
        frames.extend(method.contract.pure.map(|_| self.frame(TRUE, &[])));
        let made = if method.is_constructor { self.state.locals[0].clone() } else { Sym::Unset };
        let constants = 1..=self.subject.prelude.heap.objects.len() as Id;
        let is_text = |e: &Self, id| e.object(id).class == program.known.string;
        let texts: Vec<Sym> = (1..self.objects.len() as Id)
            .filter(|&id| is_text(self, id))
            .map(|id| self.cells(id)[0].clone())
            .collect();
        for id in (0..self.objects.len() as Id).filter(|id| !constants.contains(id)) {
            if id != 0
                && (self.object(id).exists == FALSE || texts.iter().any(|t| t.is(id) != FALSE))
            {
                continue;
            }
            for slot in 0..self.cells(id).len() {
                let is_new = id != 0 && made.is(id) == TRUE;
                let Some((ty, non_null)) = self.changeable(id, slot, is_new) else { continue };
                let bars = frames
                    .iter()
                    .map(|f| (f.applies, !f.cells.get(&(id, slot)).copied().unwrap_or(FALSE)));
                let allowed = if is_new { TRUE } else { !self.circuit.any_pair(bars) };
                if allowed != FALSE {
                    let value = self.any_content(ty, non_null, &self.cells(id)[slot].clone());
                    let writes = self
                        .circuit
                        .and(allowed, if id == 0 { TRUE } else { self.object(id).exists });
                    self.write(id, slot, writes, &value)?;
                }
            }
        }
        Ok(())
    }

    /// The type of a cell that can be written, and whether it stays non-null.
    fn changeable(&self, id: Id, slot: usize, is_new: bool) -> Option<(Ty, bool)> {
        let (program, class) = (self.program, self.object(id).class);
        if id == 0 {
            let field = &program.statics[slot];
            return (!field.is_final).then_some((field.ty, field.non_null));
        }
        match program.class(class).fields.get(slot).map(|&field| program.field(field)) {
            Some(field) => (is_new || !field.is_final)
                .then_some((field.ty, field.non_null || program.class(class).library)),
            None => program.element(class).map(|ty| (ty, false)),
        }
    }

    /// A value for a cell: what it held, any other that exists, or a new object.
    fn any_content(&mut self, ty: Ty, non_null: bool, old: &Sym) -> Sym {
        let Ty::Ref(class) = ty else { return self.any_value(ty, !non_null, &[]) };
        let kinds = self.program.entry.kinds.iter().zip(0..);
        let kinds = kinds.filter(|(kind, _)| self.program.is_subclass(kind.class, class));
        let kinds = kinds.map(|(_, index)| KindId(index)).collect();
        let new = self.any_result(ty, &Domain { nullable: !non_null, owned: false, kinds }, 1);
        let keeps = self.circuit.input();
        if *old == Sym::reference([]) && non_null { new } else { self.choose(keeps, old, &new) }
    }

    /// Any value of the domain, among them a new object of each kind.
    fn any_result(&mut self, ty: Ty, domain: &Domain, depth: u32) -> Sym {
        let program = self.program;
        let mut made = Vec::new();
        for kind in domain.kinds.iter().map(|kind| &program.entry.kinds[kind.index()]) {
            let class = program.class(kind.class);
            if class.kind == ClassKind::Enum || depth == 0 && !domain.owned {
                continue;
            }
            let inner = depth.saturating_sub(1);
            made.push(match program.element(kind.class) {
                Some(element) => {
                    let longest = self.scope.array_length;
                    let cells =
                        (0..longest).map(|_| self.any_result(element, &kind.slots[0], inner));
                    let (cells, length) =
                        (cells.collect(), self.circuit.small_unknown((0, longest.into())));
                    self.create(kind.class, Some(length), cells)
                }
                None => {
                    let fields = class.fields.iter().zip(&kind.slots);
                    let cells =
                        fields.map(|(&f, slot)| self.any_result(program.field(f).ty, slot, inner));
                    let cells = cells.collect();
                    self.create(kind.class, None, cells)
                }
            });
        }
        match (domain.owned, &made[..]) {
            (true, [only]) if !domain.nullable => only.clone(),
            _ if ty.is_reference() && domain.kinds.is_empty() => Sym::reference([]),
            _ => self.any_value(ty, domain.nullable, &made),
        }
    }

    /// Any primitive value, or any object that there is. Those `made` for it exist only if chosen.
    pub(super) fn any_value(&mut self, ty: Ty, nullable: bool, made: &[Sym]) -> Sym {
        match ty {
            Ty::Void | Ty::Set => Sym::Unset,
            Ty::Null => Sym::reference([]),
            Ty::Bool => Sym::Bool(self.circuit.input()),
            Ty::Float | Ty::Double => {
                let bits = self.circuit.unknown((0, (1 << format(ty).size()) - 1));
                Sym::Int(self.circuit.float_from_bits(format(ty), bits))
            }
            Ty::Big => Sym::Int(self.circuit.unknown((-1 << 100, (1 << 100) - 1))),
            Ty::Ref(class) => {
                let fits = |&id: &Id| match id {
                    0 => nullable,
                    _ => self.is_a(id, class) && self.object(id).exists != FALSE,
                };
                let ids: Vec<Id> = (0..self.objects.len() as Id).filter(fits).collect();
                let lits = self.circuit.one_hot(ids.len());
                let value = Sym::Ref(Rc::from_iter(ids.into_iter().zip(lits)));
                let absent =
                    value.objects().iter().map(|o| (o.1, !self.objects[o.0 as usize].exists));
                let absent = self.circuit.any_pair(absent);
                self.leave(absent, Outside::Assume).ok();
                for &(id, _) in made.iter().flat_map(Sym::objects) {
                    let exists = self.circuit.and(self.object(id).exists, value.is(id));
                    self.objects[id as usize].exists = exists;
                }
                Sym::reference(value.options().iter().copied())
            }
            _ => Sym::Int(self.circuit.unknown(ty.range())),
        }
    }
}
