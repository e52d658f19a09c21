//! What `javac` checks beyond types: reachability, definite assignment, `final` and checked exceptions.

use std::collections::BTreeSet;

use super::*;

/// Whether a run may get past these statements. It errs towards yes.
pub(super) fn may_complete(statements: &[Stmt]) -> bool {
    !statements.iter().any(|stmt| match &stmt.kind {
        StmtKind::Return(_)
        | StmtKind::Throw { .. }
        | StmtKind::Break(_)
        | StmtKind::Continue(_) => true,
        StmtKind::Block(None, inner) => !may_complete(inner),
        StmtKind::If(_, then, Some(otherwise)) => {
            [then, otherwise].into_iter().all(|arm| !may_complete(std::slice::from_ref(arm)))
        }
        StmtKind::Try { body, catches, .. } => catches
            .iter()
            .map(|catch| &catch.body)
            .chain([&**body])
            .all(|arm| !may_complete(std::slice::from_ref(arm))),
        _ => false,
    })
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    Local(LocalId),
    /// A final field of the object under construction.
    Field(FieldId),
}

#[derive(Clone, Default)]
struct State {
    reachable: bool,
    /// The variables that are not definitely assigned.
    unassigned: BTreeSet<Variable>,
    /// The variables that were declared with no value, and may have one by now.
    touched: BTreeSet<Variable>,
}

impl State {
    fn join(&mut self, other: State) {
        self.reachable |= other.reachable;
        self.unassigned.extend(other.unassigned);
        self.touched.extend(other.touched);
    }

    /// The state on a branch that a constant rules out, which still counts as reachable.
    fn vacuous(&self) -> State {
        State { reachable: self.reachable, ..State::default() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Break(Label),
    Continue(Label),
    Return,
}

struct Flow<'a, 'w> {
    lowering: &'a mut Lowering<'w>,
    frame: &'a Frame<'w>,
    state: State,
    exits: Vec<(Exit, State)>,
    /// The variables that are declared with no value.
    blank: BTreeSet<Variable>,
    /// The classes that the code so far may throw.
    thrown: Vec<(ClassId, Span)>,
    /// Something was not lowered, so it may assign or throw anything.
    uncertain: bool,
}

impl<'w> Lowering<'w> {
    /// A lambda has no method.
    pub(super) fn check_flow(
        &mut self,
        frame: &Frame<'w>,
        body: &Body,
        method: Option<&MethodRef<'w>>,
    ) -> Outcome<()> {
        let Body::Code(body) = body else { return Ok(()) };
        let mut state = State { reachable: true, ..State::default() };
        if let Some(constructor) = method.filter(|method| method.is_constructor()) {
            let finals = self.symbols.declared_fields(constructor.owner);
            for field in finals
                .iter()
                .filter(|field| field.is_final && !field.is_static && !field.is_hidden())
            {
                state.unassigned.insert(Variable::Field(self.field_id(field, body.span)?));
            }
        }
        let declared = method
            .map(|method| self.method_id(method))
            .map(|id| self.methods.list[id.index()].throws.clone());
        let blank = state.unassigned.clone();
        let mut flow = Flow {
            lowering: self,
            frame,
            state,
            exits: Vec::new(),
            blank,
            thrown: Vec::new(),
            uncertain: false,
        };
        flow.statement(body)?;
        let end = Span { start: body.span.end.saturating_sub(1), ..body.span };
        if flow.state.reachable && frame.returns != Type::VOID && !flow.uncertain {
            return Err(Fault::error(end, "a `return` statement is missing; add one"));
        }
        flow.arrive(Exit::Return);
        if let Some(Variable::Field(field)) = flow.state.unassigned.last() {
            let name = &flow.lowering.classes.fields[field.index()].name;
            return Err(Fault::error(
                end,
                format!("the final field `{name}` may have no value; assign one"),
            ));
        }
        let thrown = flow.thrown;
        let is_declared = |this: &mut Self, class| {
            declared
                .as_ref()
                .is_none_or(|declared| declared.iter().any(|&wide| this.may_extend(class, wide)))
        };
        match thrown
            .into_iter()
            .find(|&(class, _)| self.is_checked(class) && !is_declared(self, class))
        {
            Some((class, span)) => Err(Fault::error(
                span,
                format!(
                    "`{}` may be thrown here; catch or declare it",
                    self.classes.list[class.index()].name
                ),
            )),
            None => Ok(()),
        }
    }
}

impl Flow<'_, '_> {
    fn leave(&mut self, exit: Exit) {
        self.exits.push((exit, std::mem::take(&mut self.state)));
    }

    fn arrive(&mut self, exit: Exit) {
        self.exits
            .extract_if(.., |pending| pending.0 == exit)
            .for_each(|(_, state)| self.state.join(state));
    }

    fn give_up(&mut self) {
        self.uncertain = true;
        self.state.unassigned.clear();
    }

    fn statement(&mut self, stmt: &Stmt) -> Outcome<()> {
        let is_java = stmt.form == Form::Written
            || matches!(&stmt.kind, StmtKind::Declare(local, _) if self.frame.locals[local.index()].scope.is_some());
        if !self.state.reachable && is_java {
            return Err(Fault::error(stmt.span, "this statement is unreachable; remove it"));
        }
        match &stmt.kind {
            StmtKind::Expr(expr) => self.expression(expr)?,
            StmtKind::Declare(local, value) => {
                let variable = Variable::Local(*local);
                // Flow scoping keeps a pattern's variable from being read where it has no value.
                if value.is_none() || self.frame.locals[local.index()].scope.is_some() {
                    self.state.unassigned.insert(variable);
                }
                self.state.touched.remove(&variable);
                match value {
                    Some(value) => {
                        self.expression(value)?;
                        self.state.unassigned.remove(&variable);
                    }
                    None => _ = self.blank.insert(variable),
                }
            }
            StmtKind::Block(label, statements) => {
                statements.iter().try_for_each(|stmt| self.statement(stmt))?;
                label.iter().for_each(|&label| self.arrive(Exit::Break(label)));
            }
            StmtKind::If(condition, then, otherwise) => {
                let when_false = self.condition(condition)?;
                self.statement(then)?;
                let after_then = std::mem::replace(&mut self.state, when_false);
                otherwise.iter().try_for_each(|otherwise| self.statement(otherwise))?;
                self.state.join(after_then);
            }
            StmtKind::Loop(repeat) => self.repeat(repeat)?,
            StmtKind::Break(label) => self.leave(Exit::Break(*label)),
            StmtKind::Continue(label) => self.leave(Exit::Continue(*label)),
            StmtKind::Return(value) => {
                value.iter().try_for_each(|value| self.expression(value))?;
                self.leave(Exit::Return);
            }
            StmtKind::Throw { exception, .. } => {
                self.expression(exception)?;
                // Rethrowing a caught exception throws only what the `try` could.
                if let (Ty::Ref(class), ExprKind::New(..)) = (exception.ty, &exception.kind) {
                    self.thrown.push((class, stmt.span));
                }
                self.state = State::default();
            }
            StmtKind::Try { body, catches, finally } => {
                self.attempt(body, catches, finally.as_deref())?
            }
            StmtKind::Unsupported(_) => self.give_up(),
            StmtKind::Assert(_) | StmtKind::Assume(_) | StmtKind::Set(..) => {}
        }
        Ok(())
    }

    fn repeat(&mut self, repeat: &Loop) -> Outcome<()> {
        let (entry, blank) = (self.state.clone(), self.blank.clone());
        let mut done = self.round(repeat)?;
        // An assignment that one round has made is in the way of the next.
        let carried: Vec<_> = self
            .state
            .touched
            .difference(&entry.touched)
            .filter(|variable| blank.contains(variable))
            .copied()
            .collect();
        if carried
            .iter()
            .any(|&variable| self.is_final(variable) || self.captured_at(variable).is_some())
        {
            self.state = entry;
            self.state.touched.extend(&carried);
            done = self.round(repeat)?;
        }
        self.state = done;
        self.state.touched.extend(carried);
        self.arrive(Exit::Break(repeat.label));
        Ok(())
    }

    /// Leaves the state before the next round, and gives that in which the condition fails.
    fn round(&mut self, repeat: &Loop) -> Outcome<State> {
        let constant = if repeat.condition.form == Form::Implicit
            && matches!(repeat.condition.kind, ExprKind::Const(1))
        {
            Some(true)
        } else {
            self.constant(&repeat.condition)
        };
        let mut done = State::default();
        if repeat.test_first {
            done = self.condition(&repeat.condition)?;
            self.state.reachable &= constant != Some(false);
        }
        self.statement(&repeat.body)?;
        self.arrive(Exit::Continue(repeat.label));
        let reachable = std::mem::replace(&mut self.state.reachable, true);
        repeat.update.iter().try_for_each(|stmt| self.statement(stmt))?;
        self.state.reachable = reachable;
        if !repeat.test_first {
            done = self.condition(&repeat.condition)?;
        }
        Ok(if constant == Some(true) { State::default() } else { done })
    }

    fn attempt(&mut self, body: &Stmt, catches: &[Catch], finally: Option<&Stmt>) -> Outcome<()> {
        let (mut before, exits, thrown) = (self.state.clone(), self.exits.len(), self.thrown.len());
        self.statement(body)?;
        let mut inner = self.thrown.split_off(thrown);
        let touched_so_far = |this: &Self| {
            this.exits[exits..]
                .iter()
                .map(|exit| &exit.1)
                .chain([&this.state])
                .flat_map(|state| state.touched.clone())
                .collect::<Vec<_>>()
        };
        before.touched.extend(touched_so_far(self));
        for catch in catches {
            inner.retain(|&(class, _)| {
                !catch.classes.iter().any(|&wide| self.lowering.may_extend(class, wide))
            });
            let after = std::mem::replace(&mut self.state, before.clone());
            self.statement(&catch.body)?;
            self.state.join(after);
        }
        self.thrown.extend(inner);
        let Some(finally) = finally else { return Ok(()) };
        before.touched.extend(touched_so_far(self));
        let (mut pending, mut after) =
            (self.exits.split_off(exits), std::mem::replace(&mut self.state, before));
        self.statement(finally)?;
        if self.state.reachable {
            for state in pending.iter_mut().map(|exit| &mut exit.1).chain([&mut after]) {
                state.unassigned.retain(|variable| self.state.unassigned.contains(variable));
                state.touched.extend(&self.state.touched);
            }
            self.exits.extend(pending);
            self.state = after;
        }
        Ok(())
    }

    fn constant(&self, condition: &Node) -> Option<bool> {
        self.lowering.settled.get(&condition.span).copied()
    }

    /// Leaves the state in which it is true, and gives that in which it is false.
    fn condition(&mut self, condition: &Node) -> Outcome<State> {
        let vacuous = self.state.vacuous();
        Ok(match (&condition.kind, self.constant(condition)) {
            (ExprKind::Unary(UnaryOp::Not, operand), _) => {
                let when_false = self.condition(operand)?;
                std::mem::replace(&mut self.state, when_false)
            }
            (_, Some(true)) => vacuous,
            (_, Some(false)) => std::mem::replace(&mut self.state, vacuous),
            (ExprKind::Binary(BinaryOp::And, left, right), _) => {
                let mut when_false = self.condition(left)?;
                when_false.join(self.condition(right)?);
                when_false
            }
            (ExprKind::Binary(BinaryOp::Or, left, right), _) => {
                let left_false = self.condition(left)?;
                let left_true = std::mem::replace(&mut self.state, left_false);
                let when_false = self.condition(right)?;
                self.state.join(left_true);
                when_false
            }
            (ExprKind::Conditional(test, then, otherwise), _) => {
                let test_false = self.condition(test)?;
                let mut when_false = self.condition(then)?;
                let then_true = std::mem::replace(&mut self.state, test_false);
                when_false.join(self.condition(otherwise)?);
                self.state.join(then_true);
                when_false
            }
            _ => {
                self.expression(condition)?;
                self.state.clone()
            }
        })
    }

    fn variable(&self, expr: &Node) -> Option<Variable> {
        match &expr.kind {
            ExprKind::Local(local) => Some(Variable::Local(*local)),
            ExprKind::Field(object, field)
                if matches!(object.kind, ExprKind::Local(LocalId(0))) && self.frame.has_this =>
            {
                Some(Variable::Field(*field))
            }
            _ => None,
        }
    }

    fn expression(&mut self, expr: &Node) -> Outcome<()> {
        use ExprKind::*;
        if let Some(variable) =
            self.variable(expr).filter(|variable| self.state.unassigned.contains(variable))
        {
            return Err(Fault::error(
                expr.span,
                format!("`{}` may have no value here; assign one first", self.name(variable)),
            ));
        }
        match &expr.kind {
            Binary(BinaryOp::And | BinaryOp::Or, ..) | Conditional(..) => {
                let when_false = self.condition_parts(expr)?;
                self.state.join(when_false);
            }
            Field(a, _)
            | Length(a)
            | Unary(_, a)
            | Convert(a)
            | Cast(a)
            | InstanceOf(a, _)
            | NewArray(a) => self.expression(a)?,
            Index(a, b) | Binary(_, a, b) => {
                [a, b].into_iter().try_for_each(|part| self.expression(part))?
            }
            Assign(target, value) => {
                if self.variable(target).is_none() {
                    self.expression(target)?;
                }
                self.expression(value)?;
                self.assign(target)?;
            }
            Compound(_, _, target, value) => {
                [target, value].into_iter().try_for_each(|part| self.expression(part))?;
                self.assign(target)?;
            }
            Step { target, .. } => {
                self.expression(target)?;
                self.assign(target)?;
            }
            Call { method, args, .. } | New(method, args) => {
                args.iter().try_for_each(|arg| self.expression(arg))?;
                let callee = &self.lowering.methods.list[method.index()];
                self.thrown.extend(callee.throws.iter().map(|&class| (class, expr.span)));
                let own = self.frame.locals.first().map(|this| this.ty);
                let is_delegation = expr.ty == Ty::Void
                    && own == Some(Ty::Ref(callee.owner))
                    && self
                        .frame
                        .method
                        .as_ref()
                        .is_some_and(|own| own.is_constructor() && own.name() == callee.name);
                if is_delegation {
                    self.state.touched.extend(
                        self.state
                            .unassigned
                            .extract_if(.., |variable| matches!(variable, Variable::Field(_))),
                    );
                }
            }
            ArrayLiteral(args) | Intrinsic(_, args) => {
                args.iter().try_for_each(|arg| self.expression(arg))?
            }
            Sequence(statements, value) => {
                statements.iter().try_for_each(|stmt| self.statement(stmt))?;
                self.expression(value)?;
            }
            Unsupported(_) if expr.ty != Ty::Null => self.state.unassigned.clear(),
            _ => {}
        }
        Ok(())
    }

    /// As [`Flow::condition`], for an operator that may well not be boolean.
    fn condition_parts(&mut self, expr: &Node) -> Outcome<State> {
        if self.constant(expr).is_some() { Ok(State::default()) } else { self.condition(expr) }
    }

    fn name(&self, variable: Variable) -> &str {
        match variable {
            Variable::Local(local) => &self.frame.locals[local.index()].name,
            Variable::Field(field) => {
                self.lowering.classes.fields[field.index()].name.trim_start_matches("val$")
            }
        }
    }

    fn is_final(&self, variable: Variable) -> bool {
        match variable {
            Variable::Local(local) => self.frame.locals[local.index()].is_final,
            Variable::Field(field) => self.lowering.classes.fields[field.index()].is_final,
        }
    }

    fn captured_at(&self, variable: Variable) -> Option<Span> {
        self.frame
            .captured
            .iter()
            .find(|captured| Variable::Local(captured.0) == variable)
            .map(|captured| captured.1)
    }

    fn assign(&mut self, target: &Node) -> Outcome<()> {
        let refuse = |name: &str| {
            Err(Fault::error(target.span, format!("`{name}` is final; assign to another variable")))
        };
        let variable = match (&target.kind, self.variable(target)) {
            (_, Some(variable)) => variable,
            (ExprKind::Field(_, field), _) if self.is_final(Variable::Field(*field)) => {
                return refuse(self.name(Variable::Field(*field)));
            }
            (ExprKind::Static(id), _) if self.lowering.statics.list[id.index()].is_final => {
                return refuse(&self.lowering.statics.list[id.index()].name);
            }
            _ => return Ok(()),
        };
        let in_constructor =
            self.frame.method.as_ref().is_some_and(|method| method.is_constructor());
        let is_hidden = matches!(variable, Variable::Field(field) if self.lowering.classes.fields[field.index()].access == Access::Hidden);
        let is_first = self.blank.contains(&variable) && !self.state.touched.contains(&variable)
            || is_hidden && in_constructor;
        if !is_first && self.is_final(variable) {
            return refuse(self.name(variable));
        } else if let Some(span) = self.captured_at(variable).filter(|_| !is_first) {
            return Err(Fault::error(
                span,
                format!(
                    "`{}` is used here but assigned elsewhere; copy it first",
                    self.name(variable)
                ),
            ));
        }
        self.state.unassigned.remove(&variable);
        self.state.touched.insert(variable);
        Ok(())
    }
}
