//! Evaluates the expressions of JML.

use smallvec::SmallVec;

use super::arithmetic::from_f64;
use super::machine::{Abrupt, UNASSIGNED};
use super::*;
use crate::analysis::walk::Item;
use crate::ir::*;
use crate::scan::result::FailureKind;
use crate::source::Span;

/// A set of references up to this one is its own bit mask. Any other is a negative index.
const INLINE: Value = 126;
const REMEMBERED: usize = 64;

#[derive(Clone, Copy, Default)]
struct Reached {
    epoch: u64,
    /// The start, the class, the fields and the state, packed.
    key: u128,
    set: Value,
}

/// The values of `\reach`, which quantifiers ask for again and again.
pub(super) struct Sets {
    epoch: u64,
    recent: Box<[Reached; REMEMBERED]>,
    large: Vec<Vec<Value>>,
}

impl Default for Sets {
    fn default() -> Self {
        Sets { epoch: 1, recent: Box::new([Reached::default(); REMEMBERED]), large: Vec::new() }
    }
}

impl Sets {
    /// To be called whenever the heap changes.
    #[inline]
    pub(super) fn forget(&mut self) {
        self.epoch += 1;
    }

    fn intern(&mut self, members: &mut [Value]) -> Value {
        if members.iter().all(|&member| member <= INLINE) {
            return members.iter().fold(0, |set, member| set | 1 << member);
        }
        members.sort_unstable();
        let index = self.large.iter().position(|set| set == members).unwrap_or_else(|| {
            self.large.push(members.to_vec());
            self.large.len() - 1
        });
        !(index as Value)
    }

    fn has(&self, set: Value, member: Value) -> bool {
        match set {
            0.. => member <= INLINE && set >> member & 1 == 1,
            _ => self.large[!set as usize].binary_search(&member).is_ok(),
        }
    }

    fn size(&self, set: Value) -> Value {
        if set < 0 { self.large[!set as usize].len() as Value } else { set.count_ones().into() }
    }
}

impl<H: Hook> Machine<'_, H> {
    /// Evaluates a spec. It never throws: it is undefined instead.
    pub(super) fn spec(&mut self, expr: &Node, about_entry: bool) -> Eval {
        let (outer, left_at) = (self.now, self.left_at);
        self.now.in_spec = true;
        self.now.about_entry |= about_entry;
        (self.now.handlers, self.now.overflow) = (0, None);
        let result = match self.eval(expr) {
            Err(Abrupt::Throw) => Err(self.undefine()),
            other => other,
        };
        (self.now, self.left_at) = (outer, left_at);
        result
    }

    /// The value of a clause, or `None` if the entry state alone leaves it undefined.
    pub(super) fn defined(&mut self, clause: &Clause, at: Span) -> Result<Option<Value>, Abrupt> {
        match self.spec(&clause.expr, false) {
            Err(Abrupt::Undefined { entry: true }) => Ok(None),
            Err(Abrupt::Undefined { .. }) => {
                Err(self.fail(FailureKind::Undefined, Some(clause.span), at, Detail::None))
            }
            other => other.map(Some),
        }
    }

    pub(super) fn demand(
        &mut self,
        clause: &Clause,
        kind: FailureKind,
        at: Span,
    ) -> Result<(), Abrupt> {
        match self.defined(clause, at)? {
            Some(0) => Err(self.fail(kind, Some(clause.span), at, Detail::None)),
            _ => Ok(()),
        }
    }

    /// Where one operand is undefined by the outcome and the other by the entry state, the
    /// contract is at fault, whichever comes first.
    #[cold]
    pub(super) fn worse_undefined(&mut self, first: Abrupt, other: &Node) -> Abrupt {
        if first != (Abrupt::Undefined { entry: false }) {
            return first;
        }
        match self.spec(other, false) {
            Err(second @ (Abrupt::Undefined { entry: true } | Abrupt::Nested)) => second,
            _ => first,
        }
    }

    pub(super) fn spec_expr(&mut self, expr: &Node) -> Eval {
        let at = expr.span;
        match &expr.kind {
            ExprKind::Result => Ok(self.result),
            ExprKind::Old(operand) => {
                let past = self.now.past;
                self.now.past = past.or(Some((self.now.entry, self.heap.objects.len())));
                let value = self.spec(operand, true);
                self.now.past = past;
                match value {
                    Err(Abrupt::Undefined { .. }) => {
                        let uses_result =
                            Item::Expr(operand).any(|e| matches!(e, ExprKind::Result));
                        Err(Abrupt::Undefined { entry: !uses_result })
                    }
                    other => other,
                }
            }
            ExprKind::Fresh(operand) => match self.eval(operand)? {
                NULL => Err(self.undefine()),
                object => Ok((object as usize > self.now.entry.objects).into()),
            },
            ExprKind::Quantifier(quantifier) => self.quantify(quantifier, expr),
            ExprKind::Reach(start, class, fields) => {
                let start = self.eval(start)?;
                if start != NULL {
                    self.deref(start, at)?;
                }
                Ok(self.reach(start, *class, fields))
            }
            ExprKind::Has(set, member) => {
                let (set, member) = (self.eval(set)?, self.eval(member)?);
                Ok(self.sets.has(set, member).into())
            }
            ExprKind::Size(set) => self.eval(set).map(|set| self.sets.size(set)),
            ExprKind::InvariantFor(operand) => {
                let object = self.eval(operand)?;
                let class = self.deref(object, at)?.class;
                self.burn(at)?;
                for invariant in &self.program.class(class).invariants {
                    if self.with_receiver(invariant, object, |m, c| m.eval(&c.expr))? == 0 {
                        return Ok(0);
                    }
                }
                Ok(1)
            }
            _ => Err(self.stop(Outcome::Unsupported("this expression".into(), at))),
        }
    }

    /// Gives an invariant its own locals.
    pub(super) fn with_receiver<T>(
        &mut self,
        invariant: &Invariant,
        receiver: Value,
        check: impl FnOnce(&mut Self, &Clause) -> Result<T, Abrupt>,
    ) -> Result<T, Abrupt> {
        if self.too_deep() {
            return Err(self.outside(Outside::TooLarge, invariant.clause.span));
        }
        let (outer, base) = (self.now, self.stack.len());
        self.stack.resize(base + invariant.locals.max(1) as usize, UNASSIGNED);
        self.stack[base] = receiver;
        (self.now.base, self.now.depth) = (base, outer.depth + 1);
        let result = check(self, &invariant.clause);
        self.stack.truncate(base);
        self.now = outer;
        result
    }

    fn reach(&mut self, start: Value, class: ClassId, fields: &[FieldId]) -> Value {
        if start == NULL {
            return 0;
        }
        let mut digest = Digest::default();
        digest.extend(fields.iter().map(|field| field.0.into()));
        digest.extend([class.0.into(), self.now.past.map_or(-1, |(past, _)| past.start as Value)]);
        let key = u128::from(digest.finish()) << 64 | start as u128;
        let slot = (digest.finish() as usize).wrapping_add(start as usize) % REMEMBERED;
        let recent = self.sets.recent[slot];
        if (recent.epoch, recent.key) == (self.sets.epoch, key) {
            return recent.set;
        }
        let mut found: SmallVec<[Value; 16]> = SmallVec::from_slice(&[start]);
        let mut next = 0;
        while let Some(&reference) = found.get(next) {
            next += 1;
            let object = self.heap.object(reference);
            for field in fields.iter().map(|&field| self.program.field(field)) {
                if self.program.is_subclass(object.class, field.owner) {
                    let value = self.cell((object.start + field.slot) as usize);
                    if value != NULL && !found.contains(&value) {
                        found.push(value);
                    }
                }
            }
        }
        found.retain(|object| self.is_instance(*object, class));
        let set = self.sets.intern(&mut found);
        self.sets.recent[slot] = Reached { epoch: self.sets.epoch, key, set };
        set
    }

    /// The least and greatest value to try.
    fn extent(&mut self, values: &Values) -> Result<(Value, Value), Abrupt> {
        match values {
            Values::Booleans => Ok((0, 1)),
            Values::Objects(_) => {
                let past = self.now.past.map(|(past, _)| past.objects);
                Ok((1, past.unwrap_or(self.heap.objects.len()) as Value))
            }
            Values::Between(ty, low, high) => {
                // The range may guard an end, so one value is tried to let the range decide.
                let mut end = |end| match self.spec(end, false) {
                    Err(Abrupt::Undefined { .. }) => Ok(None),
                    other => other.map(Some),
                };
                let low = end(low)?.unwrap_or(0);
                let high = end(high)?.unwrap_or(low);
                Ok((low.max(ty.range().0), high.min(ty.range().1)))
            }
        }
    }

    /// A value that settles `\forall` or `\exists` does so even if another is undefined.
    fn quantify(&mut self, quantifier: &Quantifier, expr: &Expr) -> Eval {
        use QuantifierKind::*;
        let (kind, ty, at) = (quantifier.kind, expr.ty, expr.span);
        let (low, high) = self.extent(&quantifier.values)?;
        let number = |n: u8| if ty.is_floating() { from_f64(ty, n.into()) } else { n.into() };
        let mut total = match kind {
            Forall | Product => Some(number(1)),
            Exists | Sum => Some(number(0)),
            Max | Min => None,
        };
        let mut undefined = None;
        for value in low..=high {
            if let Values::Objects(class) = quantifier.values
                && !self.is_instance(value, class)
            {
                continue;
            }
            self.burn(at)?;
            self.set_local(quantifier.variable, value);
            let in_range = quantifier.range.as_ref().map_or(Ok(true), |range| self.test(range));
            let term = match in_range {
                Ok(false) => continue,
                Ok(true) => self.eval(&quantifier.body),
                Err(abrupt) => Err(abrupt),
            };
            let term = match term {
                Err(Abrupt::Throw) => Err(self.undefine()),
                other => other,
            };
            match (term, kind, total) {
                (Err(Abrupt::Undefined { entry: true }), ..) => {}
                (Err(abrupt @ Abrupt::Undefined { .. }), ..) => undefined = Some(abrupt),
                (Err(abrupt), ..) => return Err(abrupt),
                (Ok(0), Forall, _) => return Ok(0),
                (Ok(1), Exists, _) => return Ok(1),
                (Ok(_), Forall | Exists, _) => {}
                (Ok(term), _, None) => total = Some(term),
                (Ok(term), Sum | Product, Some(before)) => {
                    let op = if kind == Sum { BinaryOp::Add } else { BinaryOp::Mul };
                    total = Some(self.binary(op, ty, before, term, at)?);
                }
                (Ok(term), Max | Min, Some(best)) => {
                    let op = if kind == Max { BinaryOp::Gt } else { BinaryOp::Lt };
                    total =
                        Some(if self.binary(op, ty, term, best, at)? != 0 { term } else { best });
                }
            }
        }
        match undefined {
            Some(abrupt) => Err(abrupt),
            None => total.ok_or_else(|| self.undefine()),
        }
    }
}
