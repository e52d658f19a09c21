//! Statements.

use super::*;
use crate::java::StmtKind as Written;

/// Whether Java lets an expression stand as a statement.
pub(super) fn is_statement(expr: &java::Expr) -> bool {
    matches!(expr.kind, Syntax::Assign(..) | Syntax::Step { .. } | Syntax::Call(_) | Syntax::New(_))
}

impl<'w> Lowering<'w> {
    /// Their variables stay in scope afterwards.
    pub(super) fn statements(
        &mut self,
        written: &'w [java::Stmt],
        out: &mut Vec<Stmt>,
    ) -> Outcome<()> {
        written.iter().try_for_each(|statement| self.statement(statement, out))?;
        self.no_loop_follows()
    }

    fn no_loop_follows(&mut self) -> Outcome<()> {
        match std::mem::take(&mut self.frame.loop_specs).first() {
            Some(clause) => Err(Fault::error(
                clause.span,
                "this clause is not followed by a loop; move it before one",
            )),
            None => Ok(()),
        }
    }

    /// A statement in a scope of its own.
    pub(super) fn substatement(&mut self, written: &'w java::Stmt) -> Outcome<Stmt> {
        let mut out = Vec::new();
        self.scoped(|this| {
            this.frame.mode.block_end = written.span.end;
            this.statements(std::slice::from_ref(written), &mut out)
        })?;
        Ok(if out.len() == 1 { out.remove(0) } else { block(out, written.span) })
    }

    pub(super) fn own(&self, kind: StmtKind, written: &java::Stmt) -> Stmt {
        Stmt { kind, span: written.span, form: self.frame.mode.form, mark: written.mark }
    }

    fn statement(&mut self, written: &'w java::Stmt, out: &mut Vec<Stmt>) -> Outcome<()> {
        let is_ghost = matches!(&written.kind, Written::Locals(locals) if locals.iter().any(|local| local.0.modifiers.has("ghost")));
        if !is_ghost
            && !matches!(
                written.kind,
                Written::Jml(_)
                    | Written::Group(_)
                    | Written::Labelled(..)
                    | Written::Loop(_)
                    | Written::ForEach(..)
            )
        {
            self.no_loop_follows()?;
        }
        if let Err(fault) = self.statement_kind(written, out) {
            self.frame.loop_specs.clear();
            out.push(self.unsupported_statement(fault)?);
        }
        Ok(())
    }

    fn statement_kind(&mut self, written: &'w java::Stmt, out: &mut Vec<Stmt>) -> Outcome<()> {
        let span = written.span;
        let kind = match &written.kind {
            Written::Empty => {
                out.push(block(Vec::new(), span));
                return Ok(());
            }
            Written::Expr(expr) => {
                out.push(self.expression_statement(expr, written)?);
                return Ok(());
            }
            Written::Locals(locals) => {
                return locals.iter().try_for_each(|(variable, value)| {
                    self.local_variable(variable, value.as_ref(), written, locals.len() == 1, out)
                });
            }
            Written::Class(decl) => {
                let class = self.local_class(Some(decl), decl.name.text.clone(), None, decl.span);
                self.frame.scope.local_classes.push((&decl.name.text, class));
                return Ok(());
            }
            Written::Group(statements) => {
                return statements.iter().try_for_each(|statement| self.statement(statement, out));
            }
            Written::Jml(statement) => return self.jml_statement(statement, written, out),
            Written::Block(statements) => self.scoped(|this| {
                let mut inner = Vec::new();
                this.frame.mode.block_end = span.end;
                this.statements(statements, &mut inner).map(|()| StmtKind::Block(None, inner))
            })?,
            Written::If(condition, then, otherwise) => {
                self.branch(condition, then, otherwise.as_deref())?
            }
            Written::Return(value) => self.return_statement(value.as_ref(), span)?,
            Written::Throw(exception) => {
                let throwable = Type::raw(self.symbols.library("java.lang.Throwable"));
                let is_deliberate =
                    self.frame.method.as_ref().is_some_and(|method| method.has("@Deliberate"));
                let by_jvm = self.symbols.is_library(self.frame.scope.class) && !is_deliberate;
                StmtKind::Throw { exception: self.coerced(exception, &throwable)?, by_jvm }
            }
            Written::Break(name) => {
                StmtKind::Break(self.jump_target(name.as_ref(), false, span)?)
            }
            Written::Continue(name) => {
                StmtKind::Continue(self.jump_target(name.as_ref(), true, span)?)
            }
            Written::Try(attempt) => self.scoped(|this| this.attempt(attempt, span))?,
            _ => {
                out.push(self.scoped(|this| this.desugared_statement(written))?);
                if let Written::Loop(repeat) = &written.kind
                    && let Some(condition) = &repeat.condition
                {
                    self.introduce(condition, false);
                }
                return Ok(());
            }
        };
        out.push(self.own(kind, written));
        Ok(())
    }

    /// The statements whose shape in the IR is not that of their text.
    fn desugared_statement(&mut self, written: &'w java::Stmt) -> Outcome<Stmt> {
        let span = written.span;
        self.frame.mode.block_end = span.end;
        match &written.kind {
            Written::Loop(repeat) => self.repeat(repeat, written),
            Written::ForEach(variable, items, body) => {
                self.for_each(variable, items, body, written)
            }
            Written::Switch(switch) => self.switch_statement(switch, written),
            Written::Yield(value) => self.yield_statement(value, written),
            Written::Labelled(name, body) => {
                let label = self.frame.label();
                self.frame.jumps.push(Jump { label, kind: JumpKind::Named(&name.text) });
                Ok(stmt(StmtKind::Block(Some(label), vec![self.substatement(body)?]), span))
            }
            Written::Synchronized(lock, body) => {
                let lock = self.coerced(lock, &Type::Unknown)?;
                Ok(block(vec![effect(self.non_null(lock)?), self.substatement(body)?], span))
            }
            Written::Assert(condition) => {
                // It is a part of the specification, which a repair leaves alone.
                self.frame.mode.form = Form::Desugared;
                let failure = stmt(
                    StmtKind::Assert(Clause { expr: zero(Ty::Bool, condition.span), span }),
                    span,
                );
                Ok(Stmt { span, ..when(not(self.condition(condition)?), failure) })
            }
            _ => Err(Fault::error(span, "this call must come first in a constructor; move it")),
        }
    }

    fn expression_statement(
        &mut self,
        expr: &'w java::Expr,
        written: &java::Stmt,
    ) -> Outcome<Stmt> {
        if !is_statement(expr) {
            return Err(Fault::error(
                expr.span,
                "this expression is not a statement; use its value or remove it",
            ));
        }
        if let Some(effects) = self.printing(expr)? {
            return Ok(Stmt { mark: written.mark, ..block(effects, written.span) });
        }
        let mut value = self.expression(expr)?.node;
        // Java does not cast a result that it drops.
        if let (ExprKind::Cast(operand), Form::Implicit) = (&value.kind, value.form) {
            value = operand.clone();
        }
        Ok(self.own(StmtKind::Expr(value), written))
    }

    fn local_variable(
        &mut self,
        variable: &'w java::Variable,
        value: Option<&'w java::Expr>,
        written: &java::Stmt,
        is_alone: bool,
        out: &mut Vec<Stmt>,
    ) -> Outcome<()> {
        if variable.modifiers.has("ghost") {
            return self.ghost_variable(variable, value, written.span, out);
        }
        let (local, value) = self.declarator(variable, value)?;
        let statement = self.own(StmtKind::Declare(local, value), written);
        out.push(if is_alone { statement } else { Stmt { form: Form::Desugared, ..statement } });
        Ok(())
    }

    fn declarator(
        &mut self,
        variable: &'w java::Variable,
        value: Option<&'w java::Expr>,
    ) -> Outcome<(LocalId, Option<Node>)> {
        let from = value.map_or(variable.name.span.end, |value| value.span.end);
        let (local, value) = match value {
            Some(value) if variable.ty.is_var() => {
                let value = self.expression(value);
                let value = self.or_unsupported_value(value, &Type::Unknown)?;
                if value.ty == Type::NULL || value.ty == Type::VOID {
                    return Err(Fault::error(
                        value.span(),
                        "`var` cannot take its type from this; write the type",
                    ));
                }
                let ty = value.ty.clone();
                (
                    self.declare_variable(variable, ty.clone(), from)?,
                    Some(self.coerce(Typed { inferred: true, ..value }, &ty)?),
                )
            }
            _ => {
                let ty = self.resolve(&variable.ty);
                let local = self.declare_variable(variable, ty.clone(), from)?;
                let index = self.frame.bindings.len() - 1;
                self.frame.bindings[index].pending = true;
                let value = value.map(|value| self.coerced_value(value, &ty)).transpose();
                self.frame.bindings[index].pending = false;
                (local, value?)
            }
        };
        if let (Some(binding), Some(value)) = (self.frame.bindings.last_mut(), &value)
            && variable.modifiers.has("final")
        {
            binding.constant = value.constant.clone().filter(|_| {
                binding.ty.primitive().is_some() || binding.ty == self.symbols.string_type()
            });
        }
        Ok((local, value.map(|value| value.node)))
    }

    fn branch(
        &mut self,
        test: &'w java::Expr,
        then: &'w java::Stmt,
        otherwise: Option<&'w java::Stmt>,
    ) -> Outcome<StmtKind> {
        let condition = self.condition(test)?;
        let mut arm = |truth, written| {
            self.scoped(|this| {
                this.introduce(test, truth);
                this.substatement(written).map(Box::new)
            })
        };
        let (then, otherwise) =
            (arm(true, then)?, otherwise.map(|otherwise| arm(false, otherwise)).transpose()?);
        if !self.frame.patterns.is_empty() {
            let completes = |arm: &Stmt| flow::may_complete(std::slice::from_ref(arm));
            let (after_then, after_otherwise) =
                (completes(&then), otherwise.as_deref().is_none_or(completes));
            if after_then != after_otherwise {
                self.introduce(test, after_then);
            }
        }
        Ok(StmtKind::If(condition, then, otherwise))
    }

    fn return_statement(&mut self, value: Option<&'w java::Expr>, span: Span) -> Outcome<StmtKind> {
        match (value, self.frame.returns == Type::VOID) {
            (None, true) => Ok(StmtKind::Return(None)),
            (Some(value), false) => Ok(StmtKind::Return(Some(self.returned(value)?))),
            (None, false) => Err(Fault::error(span, "this `return` needs a value; add one")),
            (Some(_), true) => {
                Err(Fault::error(span, "this method has no result; remove the value"))
            }
        }
    }

    pub(super) fn returned(&mut self, value: &'w java::Expr) -> Outcome<Node> {
        let ty = self.frame.returns.clone();
        let value =
            self.expression_for(value, Some(&ty)).and_then(|value| self.returned_value(value));
        self.or_unsupported(value, &ty)
    }

    pub(super) fn returned_value(&mut self, value: Typed) -> Outcome<Node> {
        if self.is_lambda(self.frame.scope.class) && value.ty != Type::VOID {
            let own = self.symbols.boxed(&value.ty);
            let earlier = self.frame.returned.take().unwrap_or(Type::NULL);
            self.frame.returned = Some(self.symbols.join(&earlier, &own));
        }
        Ok(self.coerce(value, &self.frame.returns.clone())?.node)
    }

    fn jump_target(
        &self,
        name: Option<&java::Name>,
        continues: bool,
        span: Span,
    ) -> Outcome<Label> {
        let jumps = &self.frame.jumps;
        let is_loop = |jump: &&Jump| matches!(jump.kind, JumpKind::Loop(_));
        let found = match name {
            Some(name) => jumps
                .iter()
                .rposition(|jump| matches!(jump.kind, JumpKind::Named(own) if own == name.text))
                .and_then(|index| jumps[index..].iter().find(|jump| !continues || is_loop(jump))),
            None => jumps
                .iter()
                .rfind(|jump| is_loop(jump) || !continues && matches!(jump.kind, JumpKind::Switch)),
        };
        found
            .map(|jump| jump.label)
            .ok_or_else(|| Fault::error(span, "there is no statement for this to leave; remove it"))
    }

    fn attempt(&mut self, attempt: &'w java::Try, span: Span) -> Outcome<StmtKind> {
        let body = self.scoped(|this| {
            this.frame.mode.block_end = attempt.body.span.end;
            this.with_resources(&attempt.resources, &attempt.body)
        })?;
        let mut catches = Vec::new();
        for catch in &attempt.catches {
            let types: Vec<_> = catch.types.iter().map(|name| self.resolve(name)).collect();
            if types.iter().any(|ty| ty.class().is_none()) {
                return Err(Fault::error(span, "`catch` needs an exception class; name one"));
            }
            let ty = types.iter().fold(Type::NULL, |joined, ty| self.symbols.join(&joined, ty));
            let classes = types.iter().map(|ty| self.class_id(ty)).collect();
            catches.push(self.scoped(|this| -> Outcome<Catch> {
                this.frame.mode.block_end = catch.body.span.end;
                let variable = this.declare(&catch.name, ty, catch.body.span.start)?;
                this.frame.locals[variable.index()].is_final = types.len() > 1;
                Ok(Catch { classes, variable, body: this.substatement(&catch.body)? })
            })?);
        }
        let finally = attempt
            .finally
            .as_ref()
            .map(|finally| self.substatement(finally).map(Box::new))
            .transpose()?;
        Ok(StmtKind::Try { body: Box::new(body), catches, finally })
    }

    /// No exception is caught and thrown again, which would hide that the JVM raised it.
    fn with_resources(
        &mut self,
        resources: &'w [(Option<java::Variable>, java::Expr)],
        body: &'w java::Stmt,
    ) -> Outcome<Stmt> {
        let Some(((variable, value), rest)) = resources.split_first() else {
            return self.substatement(body);
        };
        let (span, mut statements) = (value.span, Vec::new());
        if rest.len() > java::MAX_NESTING {
            return Err(Fault::too_deep(span));
        }
        let resource = match variable {
            Some(variable) => {
                let (local, value) = self.declarator(variable, Some(value))?;
                self.frame.locals[local.index()].is_final = true;
                statements.push(stmt(StmtKind::Declare(local, value), span));
                Typed::new(
                    self.read(local, span),
                    self.frame.bindings.last().map_or(Type::Unknown, |binding| binding.ty.clone()),
                )
            }
            None => {
                let value = self.expression(value)?;
                Typed::new(self.hold(value.node, &mut statements), value.ty)
            }
        };
        if !resource.ty.is_reference() {
            return Err(self.mismatch(&resource.ty, &self.symbols.object_type(), span));
        }
        let completed = self.hold(zero(Ty::Bool, span), &mut statements);
        let inner = vec![
            self.with_resources(rest, body)?,
            assign(completed.clone(), number(1, Ty::Bool, span), span),
        ];
        let close = self.hidden_call(resource.clone(), "close").map(|call| call.node);
        let close = effect(self.or_unsupported(close, &Type::VOID)?);
        // After an exception, one from `close` is suppressed; after a jump it is not.
        let jumps = self
            .frame
            .scope
            .unit
            .words(body.span)
            .any(|word| matches!(word, "return" | "break" | "continue" | "yield"));
        let unclear = jumps.then(|| {
            stmt(
                StmtKind::Unsupported(
                    "an exception from `close` after a `try` is left early".into(),
                ),
                span,
            )
        });
        let throwable = Type::raw(self.symbols.library("java.lang.Throwable"));
        let throwable = self.class_id(&throwable);
        let catch = Catch {
            classes: vec![throwable],
            variable: self.temporary("$suppressed", Ty::Ref(throwable)),
            body: block(Vec::from_iter(unclear), span),
        };
        let quietly = stmt(
            StmtKind::Try { body: Box::new(close.clone()), catches: vec![catch], finally: None },
            span,
        );
        let closing = stmt(StmtKind::If(completed, Box::new(close), Some(Box::new(quietly))), span);
        let finally = when(test(BinaryOp::Ne, resource.node, zero(Ty::Null, span), span), closing);
        statements.push(stmt(
            StmtKind::Try {
                body: Box::new(block(inner, body.span)),
                catches: Vec::new(),
                finally: Some(Box::new(finally)),
            },
            span,
        ));
        Ok(block(statements, body.span))
    }
}
