//! Expands quantifiers, one value at a time.

use super::spec::Undefined;
use super::sym::Sym;
use super::{Dead, Encoder, Eval};
use crate::analysis::constant_value;
use crate::interpret::Outside;
use crate::interpret::arithmetic::from_f64;
use crate::ir::*;
use crate::sat::{FALSE, Lit, TRUE, Word};

/// A range whose ends are constants, or only known to be this close, is expanded whole.
const WIDEST_CONSTANT: i128 = 1 << 17;
const WIDEST_BOUNDED: i128 = 130;

impl Encoder<'_> {
    /// A value that settles `\forall` or `\exists` does so even if another is undefined.
    pub(super) fn quantify(&mut self, quantifier: &Quantifier, expr: &Expr) -> Eval {
        use QuantifierKind::*;
        let (kind, ty) = (quantifier.kind, expr.ty);
        let (mut terms, mut undefined) = (Vec::new(), Vec::new());
        for (value, exists) in self.values(&quantifier.values)? {
            self.tick()?;
            self.set_local(quantifier.variable, value);
            let (applies, term, failure) = self.instance(quantifier, exists);
            self.note_undefined(expr.span, failure.by_entry);
            undefined.push(failure.by_outcome);
            let failed = failure.any(&mut self.circuit);
            match self.circuit.and(applies, !failed) {
                FALSE => {}
                counts => terms.push((exists, counts, term)),
            }
        }
        let mut undefined = self.circuit.any(undefined);
        let value = match kind {
            Forall | Exists => {
                let settling =
                    terms.iter().map(|(_, c, t)| (*c, t.lit().negated_if(kind == Forall)));
                let settled = self.circuit.any_pair(settling);
                undefined = self.circuit.and(undefined, !settled);
                Sym::Bool(settled.negated_if(kind == Forall))
            }
            Sum | Product => self.accumulate(quantifier, expr, &terms)?,
            Max | Min => {
                let op = if kind == Max { BinaryOp::Gt } else { BinaryOp::Lt };
                let (mut found, mut best) = (FALSE, Sym::Unset);
                for (_, counts, term) in &terms {
                    let is_better = self.binary(op, ty, term, &best)?.lit();
                    let is_better = self.circuit.or(is_better, !found);
                    let wins = self.circuit.and(*counts, is_better);
                    (found, best) =
                        (self.circuit.or(found, *counts), self.choose(wins, term, &best));
                }
                self.undefine(undefined, false)?;
                self.undefine(!found, self.now.about_entry)?;
                best
            }
        };
        self.undefine(undefined, false).map(|()| value)
    }

    /// Whether the current value is in the range, its term, and whether either is undefined.
    fn instance(&mut self, quantifier: &Quantifier, exists: Lit) -> (Lit, Sym, Undefined) {
        let guard = self.state.guard;
        let (mut applies, mut term, mut undefined) = (exists, Sym::Bool(TRUE), Undefined::NEVER);
        for part in quantifier.range.iter().chain([&quantifier.body]) {
            applies = self.circuit.and(applies, term.lit());
            if applies == FALSE {
                break;
            }
            let failed = undefined.any(&mut self.circuit);
            self.state.guard = self.circuit.all([guard, applies, !failed]);
            let (value, own) = self.apart(|e| e.eval(part));
            for (condition, by_entry) in [(own.by_entry, true), (own.by_outcome, false)] {
                let condition = self.circuit.and(applies, condition);
                undefined.add(&mut self.circuit, condition, by_entry);
            }
            term = value;
        }
        self.state.guard = guard;
        (applies, term, undefined)
    }

    /// Each term comes with whether its value lies between the ends, and whether it counts.
    fn accumulate(
        &mut self,
        quantifier: &Quantifier,
        expr: &Expr,
        terms: &[(Lit, Lit, Sym)],
    ) -> Eval {
        let (ty, is_sum) = (expr.ty, quantifier.kind == QuantifierKind::Sum);
        let one = if ty.is_floating() { from_f64(ty, 1.0) } else { 1 };
        let op = if is_sum { BinaryOp::Add } else { BinaryOp::Mul };
        // From a fixed start the total is one of the running totals, as a loop's is.
        let starts_fixed = matches!(&quantifier.values, Values::Between(_, low, _) if constant_value(low).is_some());
        let mut running = self.constant(ty, if is_sum { 0 } else { one });
        let mut total = running.clone();
        for &(exists, counts, ref term) in terms {
            let exists = if starts_fixed { exists } else { TRUE };
            let add =
                |e: &mut Self| {
                    let next = |e: &mut Self| e.binary(op, ty, &running, term);
                    e.branch(if counts == exists { TRUE } else { counts }, next, |_| {
                        Ok(running.clone())
                    })
                };
            running = self.branch(exists, add, |_| Ok(Sym::Unset))?;
            total = self.choose(exists, &running, &total);
        }
        Ok(total)
    }

    /// Each value to try, and whether it is one on this run.
    fn values(&mut self, values: &Values) -> Result<Vec<(Sym, Lit)>, Dead> {
        match values {
            Values::Booleans => Ok(vec![(Sym::Bool(FALSE), TRUE), (Sym::Bool(TRUE), TRUE)]),
            Values::Objects(class) => {
                let born = self.now.unborn.as_ref().map_or(self.objects.len(), |range| range.start);
                let objects = (1..born).filter(|&id| self.is_a(id as _, *class));
                let objects = objects.map(|id| &self.objects[id]);
                let objects =
                    objects.map(|o| (o.reference.clone(), self.circuit.simplify(o.exists)));
                Ok(objects.filter(|object| object.1 != FALSE).collect())
            }
            Values::Between(ty, low, high) => {
                // The range may guard an end, so one value is tried to let the range decide.
                let zero = self.circuit.constant(0);
                let low = self.end(low, zero);
                let high = self.end(high, low);
                self.integers(*ty, low, high)
            }
        }
    }

    fn end(&mut self, end: &Node, fallback: Word) -> Word {
        let (value, undefined) = self.spec(end, false);
        let (value, undefined) = (self.word(&value), undefined.any(&mut self.circuit));
        self.circuit.choose(undefined, fallback, value)
    }

    fn integers(&mut self, ty: Ty, low: Word, high: Word) -> Result<Vec<(Sym, Lit)>, Dead> {
        let (least, most) = ty.range();
        let first = self.circuit.range(low).0.max(least);
        let last = self.circuit.range(high).1.min(most);
        let usual = i128::from(self.scope.array_length.max(self.scope.unroll)) + 2;
        let is_constant = self.circuit.value(low).and(self.circuit.value(high)).is_some();
        let widest = if is_constant { WIDEST_CONSTANT } else { WIDEST_BOUNDED.max(2 * usual) };
        let candidates: Vec<Word> = if last.saturating_sub(first) < widest {
            (first..=last).map(|value| self.circuit.constant(value)).collect()
        } else {
            let start = self.circuit.clamp(low, (least.max(-1 << 126), most.min(1 << 126)));
            let beyond = self.circuit.offset(start, usual);
            let fits = self.circuit.less(high, beyond);
            let is_empty = self.circuit.less(high, low);
            let too_wide = self.circuit.and(!fits, !is_empty);
            self.leave(too_wide, Outside::TooLarge)?;
            (0..usual).map(|offset| self.circuit.offset(start, offset)).collect()
        };
        let mut values = Vec::new();
        for value in candidates {
            let (below, above) = (self.circuit.less(value, low), self.circuit.less(high, value));
            let fits = self.circuit.is_within(value, (least, most));
            match self.circuit.all([!below, !above, fits]) {
                FALSE => {}
                exists => values.push((Sym::Int(value), exists)),
            }
        }
        Ok(values)
    }
}
