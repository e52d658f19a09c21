//! Encodes the expressions of JML, which are undefined where Java would throw.

use std::rc::Rc;

use super::sym::Sym;
use super::{Dead, Encoder, Eval, Flow};
use crate::analysis::walk::Item;
use crate::interpret::Outside;
use crate::ir::*;
use crate::sat::{Circuit, FALSE, Lit, TRUE};

/// When a spec has no value, and whose fault that is. The two never hold together.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Undefined {
    pub(super) by_entry: Lit,
    pub(super) by_outcome: Lit,
}

impl Undefined {
    pub(super) const NEVER: Undefined = Undefined { by_entry: FALSE, by_outcome: FALSE };

    pub(super) fn any(self, circuit: &mut Circuit) -> Lit {
        circuit.or(self.by_entry, self.by_outcome)
    }

    /// The first cause counts.
    pub(super) fn add(&mut self, circuit: &mut Circuit, condition: Lit, by_entry: bool) {
        let (own, other) = match by_entry {
            true => (&mut self.by_entry, self.by_outcome),
            false => (&mut self.by_outcome, self.by_entry),
        };
        let first = circuit.and(condition, !other);
        *own = circuit.or(*own, first);
    }
}

impl Encoder<'_> {
    /// Evaluates a part of a spec on its own terms. The value is arbitrary where it is undefined.
    pub(super) fn apart(&mut self, part: impl FnOnce(&mut Self) -> Eval) -> (Sym, Undefined) {
        let here = self.here();
        let context = std::mem::replace(&mut self.now.context, here);
        let undefined = std::mem::replace(&mut self.undefined, Undefined::NEVER);
        let (before, jumps) = (self.state.clone(), self.jumps.len());
        self.state.guard = TRUE;
        let value = part(self);
        for thrown in self.jumps.split_off(jumps) {
            self.undefined.add(&mut self.circuit, thrown.state.guard, self.now.about_entry);
        }
        let after = std::mem::replace(&mut self.state, before);
        if value.is_ok() {
            self.state.locals = after.locals;
        }
        // What a spec allocates matters only if its value leads there.
        if matches!(value, Ok(Sym::Ref(_))) {
            self.state.heap = after.heap;
        }
        self.now.context = context;
        (value.unwrap_or_default(), std::mem::replace(&mut self.undefined, undefined))
    }

    /// Makes the enclosing spec undefined where a part of it is.
    pub(super) fn pass_on(&mut self, part: Undefined) -> Flow {
        let first = self.undefine(part.by_entry, true);
        first.and(self.undefine(part.by_outcome, false))
    }

    pub(super) fn spec(&mut self, expr: &Node, about_entry: bool) -> (Sym, Undefined) {
        let now = &mut self.now;
        let outer = (now.in_spec, now.about_entry, now.handlers, now.overflow);
        (now.in_spec, now.handlers, now.overflow) = (true, 0, None);
        now.about_entry |= about_entry;
        let value = self.apart(|e| e.eval(expr));
        let now = &mut self.now;
        (now.in_spec, now.about_entry, now.handlers, now.overflow) = outer;
        value
    }

    /// The value of a clause, and whether it applies: not where the entry state alone leaves it
    /// undefined.
    pub(super) fn defined(&mut self, clause: &Clause) -> Result<(Sym, Lit), Dead> {
        let (value, undefined) = self.spec(&clause.expr, false);
        self.note_undefined(clause.span, undefined.by_entry);
        self.fail(undefined.by_outcome)?;
        Ok((value, !undefined.by_entry))
    }

    /// Checks a clause, and says whether it applied.
    pub(super) fn demand(&mut self, clause: &Clause) -> Result<Lit, Dead> {
        let (value, applies) = self.defined(clause)?;
        let is_false = self.circuit.and(applies, !value.lit());
        self.fail(is_false).map(|()| applies)
    }

    pub(super) fn note_undefined(&mut self, at: crate::source::Span, condition: Lit) {
        if condition != FALSE && self.now.call_site.is_none() {
            let happens = self.happens(condition);
            self.events.undefined.push((at, happens));
        }
    }

    /// Both operands of a strict operator. Where one is undefined by the outcome and the other by
    /// the entry state, the contract is at fault, whichever comes first.
    pub(super) fn operands(&mut self, a: &Node, b: &Node) -> Result<(Sym, Sym), Dead> {
        let is_plain = matches!(a.kind, ExprKind::Const(_) | ExprKind::Local(_));
        if !self.now.in_spec || self.now.about_entry || is_plain || !looks_back(b) {
            return Ok((self.eval(a)?, self.eval(b)?));
        }
        let ((a, ours), (b, theirs)) = (self.apart(|e| e.eval(a)), self.apart(|e| e.eval(b)));
        let by_entry = self.circuit.or(ours.by_entry, theirs.by_entry);
        let by_outcome = self.circuit.or(ours.by_outcome, theirs.by_outcome);
        self.pass_on(Undefined { by_entry, by_outcome })?;
        Ok((a, b))
    }

    pub(super) fn spec_expr(&mut self, expr: &Node) -> Eval {
        match &expr.kind {
            ExprKind::Result => Ok(self.result.clone()),
            ExprKind::Old(operand) => self.old(operand),
            ExprKind::Fresh(operand) => {
                let value = self.eval(operand)?;
                self.undefine(value.is(0), self.now.about_entry)?;
                let fresh = value.objects().iter().filter(|o| o.0 as usize >= self.now.entry.1);
                Ok(Sym::Bool(self.circuit.any(fresh.map(|option| option.1))))
            }
            ExprKind::Quantifier(quantifier) => self.quantify(quantifier, expr),
            ExprKind::Reach(start, class, fields) => {
                let start = self.eval(start)?;
                self.check_born(&start)?;
                Ok(self.reach(&start, *class, fields))
            }
            ExprKind::Has(set, member) => {
                let (set, member) = (self.eval(set)?, self.eval(member)?);
                let pairs = member.objects().iter().map(|&(id, lit)| (lit, set.is(id)));
                Ok(Sym::Bool(self.circuit.any_pair(pairs)))
            }
            ExprKind::Size(set) => {
                let set = self.eval(set)?;
                Ok(Sym::Int(self.circuit.count(set.objects().iter().map(|option| option.1))))
            }
            ExprKind::InvariantFor(operand) => {
                let object = self.eval(operand)?;
                self.deref(&object)?;
                self.split(&object, &|e, id| e.object(id).class, &|e, class, object| {
                    e.invariants_hold(&e.program.class(class).invariants, &object)
                })
            }
            _ => Err(self.unsupported("this expression".into(), expr.span)),
        }
    }

    fn old(&mut self, operand: &Node) -> Eval {
        if self.now.unborn.is_some() {
            return self.eval(operand);
        }
        let born = self.objects.len();
        let present = std::mem::replace(&mut self.state.heap, self.now.entry.0.clone());
        self.now.unborn = Some(self.now.entry.1..born);
        let (value, undefined) = self.spec(operand, true);
        self.now.unborn = None;
        let past = std::mem::replace(&mut self.state.heap, present);
        for (id, cells) in past.iter().enumerate().skip(born) {
            if let Some(cells) = cells {
                *self.cells_mut(id as _) = cells.clone();
            }
        }
        let undefined = undefined.any(&mut self.circuit);
        if undefined != FALSE {
            let uses_result = Item::Expr(operand).any(|e| matches!(e, ExprKind::Result));
            self.undefine(undefined, !uses_result)?;
        }
        Ok(value)
    }

    fn invariants_hold(&mut self, invariants: &[std::sync::Arc<Invariant>], object: &Sym) -> Eval {
        let Some((first, rest)) = invariants.split_first() else { return Ok(Sym::Bool(TRUE)) };
        self.nested_invariants += 1;
        let too_deep = self.nested_invariants > self.scope.unroll;
        let holds = self
            .leave(too_deep.into(), Outside::TooLarge)
            .and_then(|()| self.with_receiver(first, object, |e| e.test(&first.clause.expr)));
        self.nested_invariants -= 1;
        self.branch(holds?, |e| e.invariants_hold(rest, object), |_| Ok(Sym::Bool(FALSE)))
    }

    /// Gives an invariant its own locals.
    pub(super) fn with_receiver<T>(
        &mut self,
        invariant: &Invariant,
        receiver: &Sym,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut locals = vec![Sym::Unset; invariant.locals.max(1) as usize];
        locals[0] = receiver.clone();
        let outer = std::mem::replace(&mut self.state.locals, Rc::new(locals));
        let result = check(self);
        self.state.locals = outer;
        result
    }
}

fn looks_back(expr: &Node) -> bool {
    Item::Expr(expr).any(|kind| matches!(kind, ExprKind::Old(_)))
}
