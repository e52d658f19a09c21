//! Loops and their specifications.

use super::*;
use crate::jml::Statement;

pub(super) fn increment(counter: Node) -> Stmt {
    let span = counter.span;
    effect(made(ExprKind::Step { target: counter, up: true, prefix: true }, Ty::Int, span))
}

impl<'w> Lowering<'w> {
    pub(super) fn repeat(&mut self, repeat: &'w java::Loop, written: &java::Stmt) -> Outcome<Stmt> {
        let (specs, mut before) = (std::mem::take(&mut self.frame.loop_specs), Vec::new());
        self.statements(&repeat.init, &mut before)?;
        let condition = match &repeat.condition {
            Some(condition) => self.condition(condition)?,
            None => implicit(ExprKind::Const(1), Ty::Bool, written.span),
        };
        let mut lowered = self.open_loop(&specs, condition, None)?;
        lowered.test_first = repeat.test_first;
        if let Some(condition) = repeat.condition.as_ref().filter(|_| repeat.test_first) {
            self.introduce(condition, true);
        }
        self.statements(&repeat.update, &mut lowered.update)?;
        lowered.body = self.substatement(&repeat.body)?;
        Ok(self.close_loop(lowered, before, self.frame.mode.form, written))
    }

    pub(super) fn for_each(
        &mut self,
        variable: &'w java::Variable,
        items: &'w java::Expr,
        body: &'w java::Stmt,
        written: &java::Stmt,
    ) -> Outcome<Stmt> {
        let (specs, mut before, span) =
            (std::mem::take(&mut self.frame.loop_specs), Vec::new(), items.span);
        let items = self.expression(items)?;
        let (condition, item, counter) = match items.ty.element() {
            Some(element) => {
                let array = self.hold(items.node, &mut before);
                let counter = self.temporary("$count", Ty::Int);
                let condition = test(
                    BinaryOp::Lt,
                    self.read(counter, span),
                    made(ExprKind::Length(array.clone()), Ty::Int, span),
                    span,
                );
                let item = made(
                    ExprKind::Index(array, self.read(counter, span)),
                    self.erased(element),
                    span,
                );
                (
                    condition,
                    Typed { inferred: items.inferred, ..Typed::new(item, element.clone()) },
                    Some(counter),
                )
            }
            None => {
                let inferred = items.inferred || !self.is_compiling();
                let iterator = self.hidden_call(items, "iterator")?;
                let iterator = Typed::new(self.hold(iterator.node, &mut before), iterator.ty);
                let condition = self.hidden_call(iterator.clone(), "hasNext")?;
                let item = self.hidden_call(iterator, "next")?;
                (self.coerce(condition, &Type::BOOL)?.node, Typed { inferred, ..item }, None)
            }
        };
        let mut lowered = self.open_loop(&specs, condition, counter)?;
        let ty = if variable.ty.is_var() { item.ty.clone() } else { self.resolve(&variable.ty) };
        let item = self.coerce(item, &ty)?.node;
        let local = self.declare_variable(variable, ty, body.span.start)?;
        lowered.body = block(
            vec![
                stmt(StmtKind::Declare(local, Some(item)), variable.name.span),
                self.substatement(body)?,
            ],
            body.span,
        );
        Ok(self.close_loop(lowered, before, Form::Desugared, written))
    }

    /// A loop with its specifications and no body yet.
    fn open_loop(
        &mut self,
        specs: &[&'w java::Stmt],
        condition: Node,
        counter: Option<LocalId>,
    ) -> Outcome<Loop> {
        let label = self.frame.label();
        self.frame.jumps.push(Jump { label, kind: JumpKind::Loop(counter) });
        let (mut invariants, mut decreases) = (Vec::new(), Vec::new());
        for spec in specs {
            match &spec.kind {
                java::StmtKind::Jml(Statement::LoopInvariant(expr)) => {
                    invariants.push(self.predicate(expr, spec.span)?)
                }
                java::StmtKind::Jml(Statement::Decreases(expr)) => {
                    let measure = self.in_spec(|this| match this.numeric(expr)? {
                        value if value.node.ty.is_integer() => Ok(value.node),
                        _ => Err(Fault::unsupported(
                            expr.span,
                            "a `decreases` clause that is no integer",
                        )),
                    });
                    decreases.push(Clause {
                        expr: self.or_unsupported(measure, &Type::INT)?,
                        span: spec.span,
                    });
                }
                _ => {}
            }
        }
        let body = block(Vec::new(), condition.span);
        Ok(Loop {
            label,
            test_first: true,
            condition,
            body,
            update: Vec::new(),
            invariants,
            decreases,
        })
    }

    fn close_loop(
        &mut self,
        mut lowered: Loop,
        mut before: Vec<Stmt>,
        form: Form,
        written: &java::Stmt,
    ) -> Stmt {
        let span = lowered.condition.span;
        if let Some(Jump { kind: JumpKind::Loop(Some(counter)), .. }) = self.frame.jumps.pop() {
            before.push(stmt(StmtKind::Declare(counter, Some(zero(Ty::Int, span))), span));
            lowered.update.push(increment(self.read(counter, span)));
        }
        let statement = Stmt { form, ..self.own(StmtKind::Loop(Box::new(lowered)), written) };
        if before.is_empty() {
            return statement;
        }
        before.push(statement);
        block(before, written.span)
    }

    /// `\count`.
    pub(super) fn rounds_finished(&mut self, span: Span) -> Outcome<Typed> {
        let index =
            self.frame.jumps.iter().rposition(|jump| matches!(jump.kind, JumpKind::Loop(_)));
        let index = index.ok_or_else(|| {
            Fault::error(span, "this counts the rounds of a loop; move it into one")
        })?;
        let counter = match self.frame.jumps[index].kind {
            JumpKind::Loop(Some(counter)) => counter,
            _ => self.temporary("$count", Ty::Int),
        };
        self.frame.jumps[index].kind = JumpKind::Loop(Some(counter));
        Ok(Typed::primitive(self.read(counter, span)))
    }
}
