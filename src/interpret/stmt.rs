//! Runs statements and calls.

use smallvec::SmallVec;

use super::machine::{Abrupt, UNASSIGNED};
use super::*;
use crate::ir::*;
use crate::scan::result::FailureKind;
use crate::source::Span;

type Exec = Result<(), Abrupt>;

/// Loops and recursions are watched for a repeated state from this round on.
const SUSPICIOUS: u32 = 64;
const MOST_STEPS: usize = 2000;
const MOST_CALLS: usize = 64;

impl<H: Hook> Machine<'_, H> {
    pub(super) fn exec(&mut self, stmt: &Stmt) -> Exec {
        match &stmt.kind {
            StmtKind::Expr(expr) => self.step(expr, expr.span).map(drop),
            StmtKind::Declare(local, value) => {
                let value = value.as_ref().map_or(Ok(UNASSIGNED), |e| self.step(e, stmt.span))?;
                self.set_local(*local, value);
                Ok(())
            }
            StmtKind::Block(label, stmts) => match stmts.iter().try_for_each(|s| self.exec(s)) {
                Err(Abrupt::Break(to)) if Some(to) == *label => Ok(()),
                other => other,
            },
            StmtKind::If(test, then, otherwise) => match (self.step(test, test.span)?, otherwise) {
                (0, None) => Ok(()),
                (0, Some(otherwise)) => self.exec(otherwise),
                _ => self.exec(then),
            },
            StmtKind::Loop(l) => match self.repeat(l) {
                Err(Abrupt::Break(to)) if to == l.label => Ok(()),
                other => other,
            },
            StmtKind::Break(label) => Err(Abrupt::Break(*label)),
            StmtKind::Continue(label) => Err(Abrupt::Continue(*label)),
            StmtKind::Return(value) => {
                self.returned = value.as_ref().map_or(Ok(0), |e| self.step(e, stmt.span))?;
                self.left_at = stmt.span;
                Err(Abrupt::Return)
            }
            StmtKind::Throw { exception, by_jvm } => {
                let exception = self.eval(exception)?;
                self.deref(exception, stmt.span)?;
                self.thrown = (exception, *by_jvm);
                self.left_at = self.user_span(stmt.span);
                Err(Abrupt::Throw)
            }
            StmtKind::Try { body, catches, finally } => self.attempt(body, catches, finally),
            StmtKind::Assert(clause) => self.demand(clause, FailureKind::Assertion, stmt.span),
            StmtKind::Assume(clause) => match self.defined(clause, stmt.span)? {
                Some(0) => Err(self.outside(Outside::Assume, stmt.span)),
                _ => Ok(()),
            },
            StmtKind::Set(target, value) => {
                let clause = Clause { expr: value.clone(), span: stmt.span };
                let place = self.place(target)?;
                let value = self.defined(&clause, stmt.span)?.unwrap_or(0);
                self.store(place, target.ty.wrap(value), stmt.span).map(drop)
            }
            StmtKind::Unsupported(what) => {
                Err(self.stop(Outcome::Unsupported(what.clone(), self.user_span(stmt.span))))
            }
        }
    }

    /// Evaluates the expression of a statement.
    #[inline]
    fn step(&mut self, expr: &Node, shown: Span) -> Eval {
        let value = self.eval(expr)?;
        if let Some(trace) = &mut self.trace
            && !self.now.in_spec
            && self.now.call_site.is_none()
            && trace.steps.len() < MOST_STEPS
            && expr.form != Form::Implicit
        {
            // `i++` as a statement is clearer with the value that it leaves.
            let value = match expr.kind {
                ExprKind::Step { up, prefix: false, .. } if expr.ty.is_integer() => {
                    expr.ty.wrap(value + if up { 1 } else { -1 })
                }
                _ => value,
            };
            trace.steps.push((shown, expr.ty, value));
        }
        Ok(value)
    }

    fn repeat(&mut self, l: &Loop) -> Exec {
        let at = l.condition.span;
        let mut landmark = None;
        let mut round = 0;
        loop {
            if l.test_first || round > 0 {
                for invariant in &l.invariants {
                    self.demand(invariant, FailureKind::LoopInvariant, at)?;
                }
                if self.step(&l.condition, at)? == 0 {
                    return Ok(());
                }
            }
            round += 1;
            self.burn(at)?;
            if self.now.call_site.is_none() {
                self.rounds = self.rounds.max(round);
                if round > self.limits.rounds {
                    return Err(self.outside(Outside::Unfinished, at));
                }
            }
            if round >= SUSPICIOUS {
                // Brent's method: compare with the state at the last power of two.
                let state = (&self.stack[self.now.base..], &self.heap.cells[..]);
                if landmark.as_ref().is_some_and(|(a, b): &(Vec<_>, Vec<_>)| state == (a, b)) {
                    return Err(self.diverge(at));
                }
                if round.is_power_of_two() {
                    landmark = Some((state.0.to_vec(), state.1.to_vec()));
                }
            }
            let mut variants: SmallVec<[Option<Value>; 1]> = SmallVec::new();
            for clause in &l.decreases {
                variants.push(self.defined(clause, at)?);
                if variants.last().is_some_and(|variant| variant.is_some_and(|v| v < 0)) {
                    let detail = Detail::NegativeVariant;
                    return Err(self.fail(FailureKind::Termination, Some(clause.span), at, detail));
                }
            }
            match self.exec(&l.body) {
                Err(Abrupt::Continue(label)) if label == l.label => {}
                other => other?,
            }
            l.update.iter().try_for_each(|stmt| self.exec(stmt))?;
            for (clause, before) in l.decreases.iter().zip(variants) {
                if before.zip(self.defined(clause, at)?).is_some_and(|(old, new)| new >= old) {
                    let kind = FailureKind::Termination;
                    return Err(self.fail(kind, Some(clause.span), at, Detail::None));
                }
            }
        }
    }

    fn attempt(&mut self, body: &Stmt, catches: &[Catch], finally: &Option<Box<Stmt>>) -> Exec {
        self.now.handlers += 1;
        let mut result = self.exec(body);
        if result == Err(Abrupt::Throw) {
            let exception = self.thrown.0;
            let takes =
                |catch: &&Catch| catch.classes.iter().any(|&c| self.is_instance(exception, c));
            if let Some(catch) = catches.iter().find(takes) {
                self.set_local(catch.variable, exception);
                result = self.exec(&catch.body);
            }
        }
        self.now.handlers -= 1;
        let is_over =
            matches!(result, Err(Abrupt::Stop | Abrupt::Nested | Abrupt::Undefined { .. }));
        if let (Some(finally), false) = (finally, is_over) {
            let pending = (self.returned, self.thrown, self.left_at);
            self.exec(finally)?;
            (self.returned, self.thrown, self.left_at) = pending;
        }
        result
    }

    /// Calls a method on the arguments that lie on the stack from `base` on, and pops them.
    pub(super) fn invoke(&mut self, id: MethodId, base: usize, at: Span) -> Eval {
        let method = self.program.method(id);
        let (caller, snapshots) = (self.now, self.snapshots.len());
        let call = self.trace.as_ref().filter(|trace| trace.calls.len() < MOST_CALLS);
        let call = call.filter(|_| !method.library && !caller.in_spec && id != self.program.target);
        let call =
            call.map(|_| Input { heap: self.heap.clone(), args: self.stack[base..].to_vec() });
        self.stack.resize(base + method.locals.len().max(method.arity as usize), UNASSIGNED);
        self.now.base = base;
        self.now.depth += 1;
        let result = self.admit(id, at).and_then(|()| self.run_body(id, at));
        if let (Some(trace), Some(input)) = (&mut self.trace, call) {
            trace.calls.push((id, input));
        }
        if self.landmark.as_ref().is_some_and(|landmark| landmark.0 == self.now.depth) {
            self.landmark = None;
        }
        self.now = caller;
        self.stack.truncate(base);
        self.snapshots.truncate(snapshots);
        result
    }

    /// The caller's side of a call: limits, null arguments and the precondition.
    fn admit(&mut self, id: MethodId, at: Span) -> Exec {
        let method = self.program.method(id);
        self.burn(at)?;
        if self.too_deep() {
            return Err(self.outside(Outside::Unfinished, at));
        }
        let depth = self.now.depth;
        self.rounds = self.rounds.max(depth.saturating_sub(8));
        let args = &self.stack[self.now.base..][..method.arity as usize];
        if depth >= SUSPICIOUS {
            let state = (id, args, &self.heap.cells[..]);
            if self.landmark.as_ref().is_some_and(|(_, m, a, h)| state == (*m, a, h)) {
                return Err(self.diverge(at));
            }
            if depth.is_power_of_two() {
                self.landmark = Some((depth, id, args.to_vec(), self.heap.cells.clone()));
            }
        }
        let is_null = |(local, &value): (&Local, _)| local.non_null && value == NULL;
        if let Some(position) = method.locals.iter().zip(args).position(is_null) {
            let detail = Detail::NullArgument(id, position as u32);
            return Err(self.fail(FailureKind::Nullness, None, at, detail));
        }
        self.check_precondition(id, at)
    }

    pub(super) fn run_body(&mut self, id: MethodId, called_at: Span) -> Eval {
        let method = self.program.method(id);
        let Body::Code(body) = &method.body else {
            let why = format!("the contract of `{}`, which has no body", method.name);
            return Err(self.stop(Outcome::Abstract(why.into(), self.user_span(called_at))));
        };
        self.now.call_site = method.library.then(|| self.user_span(called_at));
        self.now.overflow = (!method.library && !self.now.in_spec)
            .then(|| method.overflow.unwrap_or(self.subject.overflow));
        if self.subject.prelude.looks_back[id.index()] && self.now.depth > 0 {
            self.now.entry = self.now.past.map_or_else(|| self.snapshot(), |(past, _)| past);
        }
        match self.exec(body) {
            Ok(()) => {
                self.left_at = Span { start: body.span.end.saturating_sub(1), ..body.span };
                Ok(0)
            }
            Err(Abrupt::Return) => Ok(self.returned),
            Err(other) => Err(other),
        }
    }
}
