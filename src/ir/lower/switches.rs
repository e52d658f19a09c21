//! `switch` and patterns.
//!
//! The arms become nested blocks. The innermost holds the tests, each of which breaks out of the
//! block that its arm's statements follow, so falling through needs nothing more.

use super::*;
use crate::ir::arithmetic::promoted;
use crate::java::Pattern;

impl<'w> Lowering<'w> {
    pub(super) fn switch_statement(
        &mut self,
        switch: &'w java::Switch,
        written: &java::Stmt,
    ) -> Outcome<Stmt> {
        let label = self.frame.label();
        self.frame.jumps.push(Jump { label, kind: JumpKind::Switch });
        Ok(Stmt { mark: written.mark, ..self.switch(switch, label, false, written.span)? })
    }

    pub(super) fn switch_expression(
        &mut self,
        switch: &'w java::Switch,
        expected: Option<&Type>,
        span: Span,
    ) -> Outcome<Typed> {
        let known = expected
            .filter(|ty| !self.is_object(ty))
            .or(self.frame.switch_types.get(&span))
            .cloned();
        let ty = match known {
            Some(ty) => ty,
            None => {
                let first = self.frame.locals.len();
                let (_, values) = self.yielding(switch, None, span)?;
                self.frame.locals[first..].iter_mut().for_each(|local| local.scope = None);
                self.common_type(&values, None)
            }
        };
        self.frame.switch_types.insert(span, ty.clone());
        let erased = self.erased(&ty);
        let local = self.temporary("$result", erased);
        let result = Typed::new(self.read(local, span), ty);
        let (body, _) = self.yielding(switch, Some(result.clone()), span)?;
        let statements = vec![stmt(StmtKind::Declare(local, None), span), body];
        Ok(Typed::new(sequence(statements, result.node, span), result.ty))
    }

    fn yielding(
        &mut self,
        switch: &'w java::Switch,
        result: Option<Typed>,
        span: Span,
    ) -> Outcome<(Stmt, Vec<Typed>)> {
        self.scoped(|this| {
            let label = this.frame.label();
            this.frame.mode.block_end = span.end;
            this.frame.jumps.push(Jump { label, kind: JumpKind::Yield(result, Vec::new()) });
            let body = this.switch(switch, label, true, span)?;
            match this.frame.jumps.pop() {
                Some(Jump { kind: JumpKind::Yield(_, values), .. }) => Ok((body, values)),
                _ => Ok((body, Vec::new())),
            }
        })
    }

    pub(super) fn yield_statement(
        &mut self,
        value: &'w java::Expr,
        written: &java::Stmt,
    ) -> Outcome<Stmt> {
        let span = written.span;
        let found =
            self.frame.jumps.iter().enumerate().rev().find_map(|(index, jump)| match &jump.kind {
                JumpKind::Yield(result, _) => Some((index, jump.label, result.clone())),
                _ => None,
            });
        let (index, label, result) = found
            .ok_or_else(|| Fault::error(span, "`yield` needs a `switch` expression; remove it"))?;
        let mut statements = Vec::new();
        if let Some(result) = result {
            statements.push(Stmt {
                mark: written.mark,
                ..assign(result.node, self.coerced(value, &result.ty)?, span)
            });
        } else if let (value, JumpKind::Yield(_, values)) =
            (self.expression(value)?, &mut self.frame.jumps[index].kind)
        {
            values.push(value);
        }
        statements.push(stmt(StmtKind::Break(label), span));
        Ok(block(statements, span))
    }

    fn switch(
        &mut self,
        switch: &'w java::Switch,
        end: Label,
        has_value: bool,
        span: Span,
    ) -> Outcome<Stmt> {
        if switch.arms.len() > 4 * java::MAX_NESTING {
            return Err(Fault::unsupported(
                span,
                format!("a `switch` of more than {} arms", 4 * java::MAX_NESTING),
            ));
        }
        let is_null = |expr: &java::Expr| matches!(expr.kind, Syntax::Literal(java::Literal::Null));
        let takes_null = switch.arms.iter().any(|arm| arm.constants.iter().any(is_null));
        let has_patterns = switch.arms.iter().any(|arm| arm.pattern.is_some());
        let (mut tests, mut selector) = (Vec::new(), self.expression(&switch.selector)?);
        if selector.ty.is_reference() && !takes_null {
            let is_box = self.symbols.unboxed(&selector.ty).is_some() && !has_patterns;
            selector = if is_box {
                self.unboxing(selector)?
            } else {
                Typed::new(self.non_null(selector.node)?, selector.ty)
            };
        }
        if selector.ty.primitive().is_some_and(|ty| !resolve::widens(ty, Ty::Int)) {
            return Err(self.mismatch(&selector.ty, &Type::INT, switch.selector.span));
        }
        let selector = Typed::new(self.hold(selector.node, &mut tests), selector.ty);
        let (mut arms, mut default, mut seen) = (Vec::new(), None, Vec::new());
        for arm in &switch.arms {
            let (label, bindings) = (self.frame.label(), self.frame.bindings.len());
            let mut conditions = arm
                .constants
                .iter()
                .map(|constant| self.case_test(&selector, constant, &mut seen))
                .collect::<Outcome<Vec<_>>>()?;
            if let Some(pattern) = &arm.pattern {
                conditions.push(self.guarded(&selector, pattern, arm.guard.as_ref())?);
            }
            tests.extend(
                conditions
                    .into_iter()
                    .map(|condition| when(condition, stmt(StmtKind::Break(label), span))),
            );
            default = default.or(arm.is_default.then_some(label));
            let (bound, mut body) = (self.frame.bindings.len(), Vec::new());
            match &arm.body[..] {
                [written @ java::Stmt { kind: java::StmtKind::Expr(value), .. }]
                    if arm.arrow && has_value =>
                {
                    body.push(self.yield_statement(value, written)?)
                }
                written => self.statements(written, &mut body)?,
            }
            body.extend(arm.arrow.then(|| stmt(StmtKind::Break(end), span)));
            self.frame.bindings.drain(bindings..bound);
            arms.push((label, body));
        }
        tests.push(match default {
            None if has_value || has_patterns || takes_null => self.no_match(span)?,
            _ => stmt(StmtKind::Break(default.unwrap_or(end)), span),
        });
        let enclose = |inner, (label, body): (Label, Vec<Stmt>)| {
            std::iter::once(stmt(StmtKind::Block(Some(label), inner), span)).chain(body).collect()
        };
        Ok(stmt(StmtKind::Block(Some(end), arms.into_iter().fold(tests, enclose)), span))
    }

    /// `javac` has checked that the arms cover all values, so only one that we made up gets here.
    fn no_match(&mut self, span: Span) -> Outcome<Stmt> {
        let fault = Fault::unsupported(span, "a value that no arm of this `switch` takes");
        let exception = self.or_unsupported(Err(fault), &Type::NULL)?;
        Ok(stmt(StmtKind::Throw { exception, by_jvm: true }, span))
    }

    fn case_test(
        &mut self,
        selector: &Typed,
        constant: &'w java::Expr,
        seen: &mut Vec<Constant>,
    ) -> Outcome<Node> {
        let (span, class) = (constant.span, self.symbols.upper(&selector.ty).class());
        let value = self.scoped(|this| {
            this.frame.mode.form = Form::Desugared;
            let is_named = |class: &Sym| {
                this.symbols.sort(*class) == ClassSort::Enum
                    || this.symbols.is_opaque(*class)
                    || selector.ty == Type::Unknown
            };
            match (&constant.kind, class.filter(is_named)) {
                (Syntax::Name(text), Some(class)) => match this.field_in(class, text, false) {
                    Some(field) => this.field_variable(None, &field, span),
                    None => Err(this.missing_member(
                        &selector.ty,
                        &java::Name { text: text.clone(), span },
                        false,
                    )),
                },
                _ => this.expression(constant),
            }
        })?;
        if let Some(constant) = value.constant.clone().filter(|_| self.is_compiling()) {
            if seen.contains(&constant) {
                return Err(Fault::error(span, "this `case` is there twice; remove one"));
            }
            seen.push(constant);
        }
        if value.ty.is_reference() {
            let is_text = value.ty == self.symbols.string_type();
            let operands = (self.coerce(value, &selector.ty)?.node, selector.node.clone());
            return match is_text {
                true => self.library_call(
                    "java.lang.String",
                    "equals",
                    vec![operands.0, operands.1],
                    span,
                ),
                false => Ok(test(BinaryOp::Eq, operands.1, operands.0, span)),
            };
        }
        let own = self.unboxing(selector.clone())?;
        let (ty, value) = (promoted(own.node.ty), self.coerce(value, &own.ty)?.node);
        let equal = test(
            BinaryOp::Eq,
            conversions::convert(own.node, ty),
            conversions::convert(value, ty),
            span,
        );
        let is_there = test(BinaryOp::Ne, selector.node.clone(), zero(Ty::Null, span), span);
        Ok(if selector.ty.is_reference() {
            test(BinaryOp::And, is_there, equal, span)
        } else {
            equal
        })
    }

    fn guarded(
        &mut self,
        selector: &Typed,
        pattern: &'w Pattern,
        guard: Option<&'w java::Expr>,
    ) -> Outcome<Node> {
        let matches = self.matches(selector.clone(), pattern, false)?;
        self.introduce_pattern(pattern);
        let Some(guard) = guard else { return Ok(matches) };
        let condition = self.condition(guard)?;
        self.introduce(guard, true);
        Ok(test(BinaryOp::And, matches, condition, guard.span))
    }

    pub(super) fn instance_of(
        &mut self,
        operand: &'w java::Expr,
        pattern: &'w Pattern,
        span: Span,
    ) -> Outcome<Typed> {
        // The pattern's variables are declared even if the operand is not modelled.
        let value = self.expression(operand);
        let value = self.or_unsupported_value(value, &Type::Unknown)?;
        if let Pattern::Type(name, None) = pattern {
            let ty = self.resolve(name);
            let class = self.tested_class(&value, &ty, span)?;
            return Ok(Typed::primitive(self.written(
                ExprKind::InstanceOf(value.node, class),
                Ty::Bool,
                span,
            )));
        }
        let mut statements = Vec::new();
        let value = Typed::new(self.hold(value.node, &mut statements), value.ty);
        let matches = self.matches(value, pattern, false)?;
        Ok(Typed::primitive(sequence(statements, matches, span)))
    }

    /// Tests a variable, and assigns those of the pattern. Inside a record's pattern, a type that
    /// covers the component's own matches null too.
    fn matches(&mut self, value: Typed, pattern: &'w Pattern, is_nested: bool) -> Outcome<Node> {
        let span = value.span();
        let (Pattern::Type(name, _) | Pattern::Record(name, _)) = pattern else {
            return Ok(number(1, Ty::Bool, span));
        };
        let ty = if name.is_var() { value.ty.clone() } else { self.resolve(name) };
        let covers = value.ty == ty || ty.is_reference() && self.symbols.is_subtype(&value.ty, &ty);
        let is_instance = if is_nested && matches!(pattern, Pattern::Type(..)) && covers {
            number(1, Ty::Bool, span)
        } else {
            let class = self.tested_class(&value, &ty, name.span);
            self.or_unsupported(
                class.map(|class| {
                    made(ExprKind::InstanceOf(value.node.clone(), class), Ty::Bool, span)
                }),
                &Type::BOOL,
            )?
        };
        let ty = if value.ty.class().is_some_and(|class| ty == Type::raw(class)) {
            value.ty
        } else {
            ty
        };
        let value = Typed { inferred: true, ..Typed::new(self.narrowed(value.node, &ty), ty) };
        match pattern {
            Pattern::Type(_, Some(name)) => {
                let erased = self.erased(&value.ty);
                let local = self.temporary(&name.text, erased);
                let binding = Binding {
                    name: &name.text,
                    local,
                    ty: value.ty,
                    constant: None,
                    ghost: self.frame.mode.in_jml,
                    pending: false,
                };
                self.frame.patterns.insert(name.span, binding);
                let bound = sequence(
                    vec![stmt(StmtKind::Declare(local, Some(value.node)), span)],
                    number(1, Ty::Bool, span),
                    span,
                );
                Ok(test(BinaryOp::And, is_instance, bound, span))
            }
            Pattern::Record(_, parts) => {
                let fields = value
                    .ty
                    .class()
                    .map(|class| self.symbols.declared_fields(class))
                    .unwrap_or_default();
                if fields.iter().filter(|field| !field.is_static && !field.is_hidden()).count()
                    != parts.len()
                {
                    return Err(self.type_fault(
                        &[&value.ty],
                        name.span,
                        "this pattern needs one part for each component; correct it".to_owned(),
                    ));
                }
                fields.iter().zip(parts).try_fold(is_instance, |so_far, (field, part)| {
                    let (component, mut statements) =
                        (self.hidden_call(value.clone(), field.name())?, Vec::new());
                    let component = Typed {
                        inferred: true,
                        ..Typed::new(self.hold(component.node, &mut statements), component.ty)
                    };
                    let matches = self.matches(component, part, true)?;
                    Ok(test(BinaryOp::And, so_far, sequence(statements, matches, span), span))
                })
            }
            _ => Ok(is_instance),
        }
    }

    /// Brings into scope the variables that a condition has matched when it has this value.
    pub(super) fn introduce(&mut self, condition: &'w java::Expr, truth: bool) {
        match (&condition.bare().kind, truth) {
            _ if self.frame.patterns.is_empty() => {}
            (Syntax::InstanceOf(_, pattern), true) => self.introduce_pattern(pattern),
            (Syntax::Unary(java::Prefix::Not, operand), _) => self.introduce(operand, !truth),
            (Syntax::Binary(java::Operator::And, left, right), true)
            | (Syntax::Binary(java::Operator::Or, left, right), false) => {
                self.introduce(left, truth);
                self.introduce(right, truth);
            }
            _ => {}
        }
    }

    fn introduce_pattern(&mut self, pattern: &'w Pattern) {
        match pattern {
            Pattern::Type(_, Some(name)) => {
                self.frame.bindings.extend(self.frame.patterns.get(&name.span).cloned())
            }
            Pattern::Record(_, parts) => parts.iter().for_each(|part| self.introduce_pattern(part)),
            _ => {}
        }
    }
}
