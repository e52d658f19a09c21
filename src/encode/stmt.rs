//! Encodes statements.

use super::state::{Goal, Jump, Mark};
use super::sym::Sym;
use super::{Dead, Encoder, Flow};
use crate::interpret::Outside;
use crate::ir::*;
use crate::sat::{FALSE, TRUE};

/// A model's loop runs over an array or the digits of a number, and is not held to `unroll`.
const LIBRARY_ROUNDS: u32 = 66;

impl Encoder<'_> {
    pub(super) fn exec(&mut self, stmt: &Stmt) -> Flow {
        self.tick()?;
        match &stmt.kind {
            StmtKind::Expr(expr) => self.eval(expr).map(drop),
            StmtKind::Declare(local, value) => {
                let value = value.as_ref().map_or(Ok(Sym::Unset), |value| self.eval(value))?;
                self.set_local(*local, value);
                Ok(())
            }
            StmtKind::Block(label, stmts) => {
                let mark = self.mark();
                let last = stmts.iter().try_for_each(|stmt| self.exec(stmt));
                match label {
                    Some(label) => self.arrive(mark, Goal::Break(*label), last),
                    None => last,
                }
            }
            StmtKind::If(test, then, otherwise) => {
                let test = self.test(test)?;
                let run = |e: &mut Self, stmt: Option<&Stmt>| {
                    stmt.map_or(Ok(()), |stmt| e.exec(stmt)).map(|()| Sym::Unset)
                };
                self.branch(test, |e| run(e, Some(then)), |e| run(e, otherwise.as_deref()))
                    .map(drop)
            }
            StmtKind::Loop(l) => {
                let (mark, mut exits) = (self.mark(), Vec::new());
                self.unroll(l, &mut exits).ok();
                exits.extend(self.arrivals(mark, Goal::Break(l.label)));
                self.resume(mark, exits).map(drop)
            }
            StmtKind::Break(label) => Err(self.jump(Goal::Break(*label), Sym::Unset)),
            StmtKind::Continue(label) => Err(self.jump(Goal::Continue(*label), Sym::Unset)),
            StmtKind::Return(value) => {
                let value = value.as_ref().map_or(Ok(Sym::Unset), |value| self.eval(value))?;
                Err(self.jump(Goal::Return, value))
            }
            StmtKind::Throw { exception, by_jvm } => self.throw(exception, *by_jvm),
            StmtKind::Try { body, catches, finally } => self.attempt(body, catches, finally),
            StmtKind::Assert(clause) => self.demand(clause).map(drop),
            StmtKind::Assume(clause) => {
                let (value, applies) = self.defined(clause)?;
                let is_false = self.circuit.and(applies, !value.lit());
                let (reached, passed) = (self.happens(TRUE), self.happens(!is_false));
                if self.now.call_site.is_none() && !self.now.in_spec {
                    self.events.assumptions.push((stmt.span, reached, passed));
                }
                self.leave(is_false, Outside::Assume)
            }
            StmtKind::Set(target, value) => {
                let place = self.place(target)?;
                let clause = Clause { expr: value.clone(), span: stmt.span };
                let (value, applies) = self.defined(&clause)?;
                let zero = self.constant(target.ty, 0);
                let value = match self.choose(applies, &value, &zero) {
                    Sym::Int(word) if target.ty.is_integer() => {
                        Sym::Int(self.circuit.wrap(word, target.ty.range()))
                    }
                    other => other,
                };
                self.store(&place, value, stmt.span).map(drop)
            }
            StmtKind::Unsupported(what) => Err(self.unsupported(what.clone(), stmt.span)),
        }
    }

    fn arrive(&mut self, mark: Mark, goal: Goal, last: Flow) -> Flow {
        self.land(mark, goal, last.map(|()| Sym::Unset)).map(drop)
    }

    fn throw(&mut self, exception: &Node, by_jvm: bool) -> Flow {
        // Where the run is over whatever the exception holds, making it would be wasted.
        if let (ExprKind::New(..), Ty::Ref(class), true) = (&exception.kind, exception.ty, by_jvm)
            && self.is_fatal(class)
        {
            return self.fail(TRUE);
        }
        let exception = self.eval(exception)?;
        self.deref(&exception)?;
        self.jumps.push(Jump { by_jvm: by_jvm.into(), ..self.capture(Goal::Throw, exception) });
        Err(Dead)
    }

    /// Always ends dead: the paths that get out are in `exits` or among the jumps.
    fn unroll(&mut self, l: &Loop, exits: &mut Vec<Jump>) -> Flow {
        let is_library = self.now.call_site.is_some();
        let is_endless = matches!(l.condition.kind, ExprKind::Const(_));
        let (mut charged, mut guard) = (0, self.state.guard);
        for round in 1.. {
            let mut is_open = is_endless && self.state.guard != guard;
            if l.test_first || round > 1 {
                l.invariants.iter().try_for_each(|clause| self.demand(clause).map(drop))?;
                let test = self.test(&l.condition)?;
                if let Some(state) = self.fork(!test) {
                    exits.push(Jump { goal: Goal::Next, state, value: Sym::Unset, by_jvm: FALSE });
                    is_open = true;
                }
                self.alive()?;
            }
            guard = self.state.guard;
            charged += u32::from(is_open || is_endless && round == 1);
            if is_library {
                let usual = self.scope.array_length + 2;
                if is_open && charged > 2 * usual && charged.is_multiple_of(4) {
                    self.probe()?;
                }
                let most = LIBRARY_ROUNDS.max(4 * usual);
                self.leave((charged > most || round > 64 * most).into(), Outside::TooLarge)?;
            } else {
                self.count_round(round, charged)?;
                if self.probes && is_open && charged > 1 {
                    self.probe()?;
                }
            }
            self.round(l)?;
        }
        Err(Dead)
    }

    pub(super) fn count_round(&mut self, round: u32, charged: u32) -> Flow {
        let is_over = charged > self.scope.unroll || round > self.scope.rounds;
        self.leave(is_over.into(), Outside::Unfinished)
    }

    fn round(&mut self, l: &Loop) -> Flow {
        let mut variants = Vec::new();
        for clause in &l.decreases {
            let (value, applies) = self.defined(clause)?;
            let value = self.word(&value);
            let is_negative = self.circuit.is_negative(value);
            let is_negative = self.circuit.and(applies, is_negative);
            self.fail(is_negative)?;
            variants.push((value, applies));
        }
        let mark = self.mark();
        let last = self.exec(&l.body);
        self.arrive(mark, Goal::Continue(l.label), last)?;
        l.update.iter().try_for_each(|stmt| self.exec(stmt))?;
        for (clause, (before, applied)) in l.decreases.iter().zip(variants) {
            let (value, applies) = self.defined(clause)?;
            let value = self.word(&value);
            let fell = self.circuit.less(value, before);
            let stalled = self.circuit.all([applied, applies, !fell]);
            self.fail(stalled)?;
        }
        Ok(())
    }

    fn attempt(&mut self, body: &Stmt, catches: &[Catch], finally: &Option<Box<Stmt>>) -> Flow {
        let mark = self.mark();
        self.now.handlers += 1;
        let mut ends = Vec::new();
        ends.extend(self.exec(body).ok().map(|()| self.capture(Goal::Next, Sym::Unset)));
        let thrown = self.arrivals(mark, Goal::Throw);
        if let Some(mut thrown) = self.join(thrown) {
            for catch in catches {
                self.state = thrown.state;
                let takes = catch.classes.iter().map(|&c| self.instance_of(&thrown.value, c));
                let takes: Vec<_> = takes.collect();
                let takes = self.circuit.any(takes);
                let caught = self.fork(takes);
                thrown.state = self.state.clone();
                if let Some(caught) = caught {
                    self.state = caught;
                    self.set_local(catch.variable, thrown.value.clone());
                    let end = self.exec(&catch.body);
                    ends.extend(end.ok().map(|()| self.capture(Goal::Next, Sym::Unset)));
                }
            }
            self.jumps.extend((thrown.state.guard != FALSE).then_some(thrown));
        }
        self.now.handlers -= 1;
        let Some(finally) = finally else { return self.resume(mark, ends).map(drop) };
        let mut passing = self.jumps.split_off(mark.jumps);
        while let Some(goal) = passing.first().map(|jump| jump.goal) {
            let alike = passing.extract_if(.., |jump| jump.goal == goal).collect();
            let Some(jump) = self.join(alike) else { break };
            self.state = jump.state;
            if self.exec(finally).is_ok() {
                self.jumps.push(Jump { state: self.state.clone(), ..jump });
            }
        }
        self.resume(mark, ends)?;
        self.exec(finally)
    }
}
