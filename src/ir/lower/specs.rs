//! JML's expressions and statements.

use super::conversions::{convert, converted};
use super::*;
use crate::ir::arithmetic::promoted;
use crate::jml::Statement;

impl<'w> Lowering<'w> {
    pub(super) fn in_spec<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let big_math = self.setting(&["spec_java_math", "spec_safe_math", "spec_bigint_math"])
            != Some("spec_java_math");
        self.scoped(|this| {
            this.frame.mode = Mode { in_jml: true, in_spec: true, big_math, ..this.frame.mode };
            work(this)
        })
    }

    pub(super) fn predicate(&mut self, expr: &'w java::Expr, span: Span) -> Outcome<Clause> {
        Ok(Clause { expr: self.in_spec(|this| this.condition(expr))?, span })
    }

    /// The caller restores the mode.
    pub(super) fn keyword(
        &mut self,
        name: &java::Name,
        args: &'w [java::Expr],
        span: Span,
    ) -> Outcome<Typed> {
        match (&*name.text, args) {
            ("\\result", _) => {
                let Some(ty) = self.frame.result.clone() else {
                    let message = "`\\result` belongs in an `ensures` clause of a method that has a result; remove it";
                    let in_lambda = self.is_lambda(self.frame.scope.class);
                    return Err(if in_lambda {
                        Fault::unsupported(span, "`\\result` in a lambda")
                    } else {
                        Fault::error(span, message)
                    });
                };
                let erased = self.erased(&ty);
                Ok(Typed::new(self.written(ExprKind::Result, erased, span), ty))
            }
            ("\\old" | "\\pre", [operand]) => self.old(operand, span),
            ("\\count" | "\\index", _) => self.rounds_finished(span),
            ("\\java_math" | "\\safe_math" | "\\bigint_math", [operand]) => {
                self.frame.mode.big_math = name.text != "\\java_math";
                self.expression(operand)
            }
            ("\\reach", [start, class, fields @ ..]) if !fields.is_empty() => {
                self.reach(start, class, fields, span)
            }
            ("\\typeof", [operand]) => {
                let object = self.coerced_value(operand, &Type::Unknown)?;
                self.hidden_call(object, "getClass")
            }
            ("\\type", [operand]) => {
                let ty = self.named_type(operand)?;
                self.class_object(&ty, span)
            }
            ("\\fresh" | "\\invariant_for" | "\\nonnullelements" | "\\not_modified", [_, ..]) => {
                let mut all: Option<Node> = None;
                for operand in args {
                    let own = self.property(&name.text, operand, span)?;
                    all = Some(
                        all.map_or(own.clone(), |before| test(BinaryOp::And, before, own, span)),
                    );
                }
                Ok(Typed::primitive(all.unwrap_or_else(|| number(1, Ty::Bool, span))))
            }
            (word, []) => Err(Fault::unsupported(span, format!("JML's `{word}`"))),
            (word, _) => {
                Err(Fault::unsupported(span, format!("JML's `{word}` with these arguments")))
            }
        }
    }

    fn old(&mut self, operand: &'w java::Expr, span: Span) -> Outcome<Typed> {
        if self.is_lambda(self.frame.scope.class) {
            return Err(Fault::unsupported(span, "`\\old` in a lambda"));
        }
        let value = self.scoped(|this| {
            this.frame.mode.in_old = true;
            this.expression(operand)
        })?;
        let ty = value.node.ty;
        Ok(Typed { node: self.written(ExprKind::Old(value.node), ty, span), ..value })
    }

    fn property(&mut self, keyword: &str, operand: &'w java::Expr, span: Span) -> Outcome<Node> {
        let value = self.expression(operand)?;
        if keyword == "\\not_modified" {
            let before = self.old(operand, span)?;
            return Ok(self.operate(java::Operator::Eq, value, before, span)?.node);
        } else if !value.ty.is_reference() {
            return Err(self.mismatch(&value.ty, &self.symbols.object_type(), operand.span));
        }
        Ok(match keyword {
            "\\fresh" => self.written(ExprKind::Fresh(value.node), Ty::Bool, span),
            "\\invariant_for" => {
                self.slice.note_unnamed_use();
                self.written(ExprKind::InvariantFor(value.node), Ty::Bool, span)
            }
            _ if value.ty.element().is_none() => {
                return Err(Fault::unsupported(span, "`\\nonnullelements` of what is no array"));
            }
            _ => self.non_null_elements(value.node, span),
        })
    }

    fn non_null_elements(&mut self, array: Node, span: Span) -> Node {
        let is_there = test(BinaryOp::Ne, array.clone(), zero(Ty::Null, span), span);
        match self.type_of(array.ty).element().filter(|element| element.is_reference()) {
            Some(element) => {
                let element = self.erased(element);
                let all = self.for_all_elements(array, element, |this, element| {
                    this.non_null_elements(element, span)
                });
                test(BinaryOp::And, is_there, all, span)
            }
            None => is_there,
        }
    }

    pub(super) fn for_all_elements(
        &mut self,
        array: Node,
        element: Ty,
        body: impl FnOnce(&mut Self, Node) -> Node,
    ) -> Node {
        let (variable, span) = (self.temporary("$index", Ty::Int), array.span);
        let length = made(ExprKind::Length(array.clone()), Ty::Int, span);
        let values =
            Values::Between(Ty::Int, zero(Ty::Int, span), bounds::offset(length.clone(), -1));
        let range = Some(test(BinaryOp::Lt, self.read(variable, span), length, span));
        let body =
            body(self, made(ExprKind::Index(array, self.read(variable, span)), element, span));
        let quantifier = Quantifier { kind: QuantifierKind::Forall, variable, values, range, body };
        made(ExprKind::Quantifier(Arc::new(quantifier)), Ty::Bool, span)
    }

    fn named_type(&mut self, expr: &java::Expr) -> Outcome<Type> {
        let name = expr
            .as_type()
            .ok_or_else(|| Fault::error(expr.span, "a type is needed here; name one"))?;
        Ok(self.resolve(&name))
    }

    /// `\typeof(object) <: \type(T)`.
    pub(super) fn subtype_test(
        &mut self,
        object: Option<&'w java::Expr>,
        right: &'w java::Expr,
        span: Span,
    ) -> Outcome<Typed> {
        let ty = match &right.bare().kind {
            Syntax::Keyword(name, args) if name.text == "\\type" && args.len() == 1 => {
                Some(self.named_type(&args[0])?)
            }
            Syntax::ClassLiteral(name) => Some(self.resolve(name)),
            _ => None,
        };
        let Some((object, ty)) = object.zip(ty) else {
            return Err(Fault::unsupported(span, "JML's `<:` on these operands"));
        };
        let object = self.expression(object)?;
        let class = self.tested_class(&object, &ty, span)?;
        Ok(Typed::primitive(made(
            ExprKind::InstanceOf(self.non_null(object.node)?, class),
            Ty::Bool,
            span,
        )))
    }

    fn reach(
        &mut self,
        start: &'w java::Expr,
        class: &java::Expr,
        fields: &'w [java::Expr],
        span: Span,
    ) -> Outcome<Typed> {
        let (start, ty) = (self.expression(start)?, self.named_type(class)?);
        if !start.ty.is_reference() || !ty.is_reference() {
            return Err(Fault::error(
                span,
                "`\\reach` takes an object, a class and fields; correct the arguments",
            ));
        }
        let owners = [ty.clone(), start.ty].map(|ty| self.symbols.upper(&ty).class());
        let (mut pending, mut ids): (Vec<_>, _) = (fields.iter().rev().collect(), Vec::new());
        while let Some(expr) = pending.pop() {
            let name = match &expr.bare().kind {
                Syntax::Binary(java::Operator::Add, left, right) => {
                    pending.extend([&**right, &**left]);
                    continue;
                }
                Syntax::Name(text) | Syntax::Select(_, java::Name { text, .. }) => {
                    java::Name { text: text.clone(), span: expr.span }
                }
                _ => return Err(Fault::error(expr.span, "`\\reach` follows fields; name one")),
            };
            let field = owners
                .into_iter()
                .flatten()
                .find_map(|owner| self.field_in(owner, &name.text, false));
            match field.ok_or_else(|| self.missing_member(&ty, &name, false))? {
                field if field.ty.is_reference() => ids.push(self.field_id(&field, expr.span)?),
                _ => {
                    return Err(Fault::error(
                        expr.span,
                        "`\\reach` follows references; name a field that holds one",
                    ));
                }
            }
        }
        // `left + right` and `right + left` are one relation, which the back ends can then share.
        ids.sort_unstable();
        ids.dedup();
        let class = self.class_id(&ty);
        Ok(Typed::primitive(self.written(ExprKind::Reach(start.node, class, ids), Ty::Set, span)))
    }

    pub(super) fn set_method(
        &mut self,
        set: Node,
        call: &'w java::Call,
        span: Span,
    ) -> Outcome<Typed> {
        Ok(Typed::primitive(match (&*call.name.text, &call.args[..]) {
            ("has" | "contains", [member]) => {
                let member = self.coerced(member, &Type::Unknown)?;
                self.written(ExprKind::Has(set, member), Ty::Bool, span)
            }
            ("int_size" | "size", []) => self.written(ExprKind::Size(set), Ty::Int, span),
            ("isEmpty", []) => test(
                BinaryOp::Eq,
                made(ExprKind::Size(set), Ty::Int, span),
                zero(Ty::Int, span),
                span,
            ),
            (name, _) => {
                return Err(Fault::unsupported(
                    call.name.span,
                    format!("`{name}` on the result of `\\reach`"),
                ));
            }
        }))
    }

    /// The caller forgets the variables.
    pub(super) fn quantified(
        &mut self,
        quantified: &'w java::Quantified,
        span: Span,
    ) -> Outcome<Typed> {
        use QuantifierKind::*;
        let mut variables = Vec::new();
        for variable in &quantified.variables {
            let ty = self.resolve(&variable.ty);
            variables.push((self.declare(&variable.name, ty.clone(), span.start)?, ty));
        }
        let range = quantified.range.as_ref().map(|range| self.condition(range)).transpose()?;
        quantified.range.iter().for_each(|range| self.introduce(range, true));
        let (kind, body) = match &*quantified.keyword.text {
            "\\forall" => (Forall, self.coerced_value(&quantified.body, &Type::BOOL)?),
            "\\exists" => (Exists, self.coerced_value(&quantified.body, &Type::BOOL)?),
            "\\num_of" => {
                let [one, none] = [1, 0].map(|value| number(value, Ty::Big, span));
                let count = made(
                    ExprKind::Conditional(self.condition(&quantified.body)?, one, none),
                    Ty::Big,
                    quantified.body.span,
                );
                (Sum, Typed::new(count, Type::Primitive(Ty::Long)))
            }
            "\\sum" => (Sum, self.numeric(&quantified.body)?),
            "\\product" => (Product, self.numeric(&quantified.body)?),
            "\\max" => (Max, self.numeric(&quantified.body)?),
            _ => (Min, self.numeric(&quantified.body)?),
        };
        let (ty, held) =
            (promoted(body.ty.primitive().unwrap_or(Ty::Bool)), promoted(body.node.ty));
        let held = if matches!(kind, Sum | Product) { held.max(Ty::Big) } else { held };
        let mut body = converted(body, held).node;
        // An inner `\max` over nothing would be undefined, where the whole has a value.
        if matches!(kind, Max | Min) && variables.len() > 1 {
            return Err(Fault::unsupported(
                span,
                format!("`{}` over several variables", quantified.keyword.text),
            ));
        }
        let mut range = range;
        for (variable, ty) in variables.into_iter().rev() {
            let mut quantifier =
                Quantifier { kind, variable, values: Values::Booleans, range: range.take(), body };
            quantifier.values = self.values(&quantifier, &ty, span)?;
            body = self.written(ExprKind::Quantifier(Arc::new(quantifier)), held, span);
        }
        Ok(Typed::new(body, Type::Primitive(ty)))
    }

    fn values(&mut self, quantifier: &Quantifier, ty: &Type, span: Span) -> Outcome<Values> {
        let name = self.frame.locals[quantifier.variable.index()].name.clone();
        match ty.primitive() {
            Some(Ty::Bool) => Ok(Values::Booleans),
            Some(own) if own.is_integer() => {
                let (low, high) = bounds::of(quantifier, &self.frame.locals);
                let (least, greatest) = own.range();
                // The natural numbers up to a bound are few, even if the type has many.
                let low = low.or_else(|| {
                    matches!(own, Ty::Byte | Ty::Char).then(|| number(least, own, span))
                });
                let high = high.or_else(|| (own == Ty::Byte).then(|| number(greatest, own, span)));
                let what =
                    format!("a quantifier whose range does not bound `{name}` on both sides");
                low.zip(high)
                    .map(|(low, high)| Values::Between(own, low, high))
                    .ok_or_else(|| Fault::unsupported(span, what))
            }
            None if *ty != Type::Unknown => {
                if let Some(class) =
                    ty.class().filter(|&class| self.symbols.sort(class) == ClassSort::Enum)
                {
                    self.enum_constants(class);
                } else {
                    self.slice.note_unnamed_use();
                }
                Ok(Values::Objects(self.class_id(ty)))
            }
            _ => Err(Fault::unsupported(span, format!("a quantifier over the type of `{name}`"))),
        }
    }

    pub(super) fn jml_statement(
        &mut self,
        statement: &'w Statement,
        written: &'w java::Stmt,
        out: &mut Vec<Stmt>,
    ) -> Outcome<()> {
        let span = written.span;
        match statement {
            Statement::Assert(expr) => {
                out.push(stmt(StmtKind::Assert(self.predicate(expr, span)?), span))
            }
            Statement::Assume(expr) => {
                out.push(stmt(StmtKind::Assume(self.predicate(expr, span)?), span))
            }
            Statement::Set(expr) => out.push(self.in_spec(|this| this.set_statement(expr, span))?),
            Statement::LoopInvariant(_) | Statement::Decreases(_) => {
                self.frame.loop_specs.push(written)
            }
            Statement::Unchecked(keyword) => {
                self.warn_unchecked(span, &format!("JML's `{keyword}`"))
            }
        }
        Ok(())
    }

    fn set_statement(&mut self, expr: &'w java::Expr, span: Span) -> Outcome<Stmt> {
        let (Syntax::Assign(_, target, _) | Syntax::Step { target, .. }) = &expr.kind else {
            return Err(Fault::unsupported(span, "a `set` statement that is no assignment"));
        };
        let target = self.place(target)?;
        let (op, operand) = match &expr.kind {
            Syntax::Assign(Some(op), _, value) => (*op, self.expression(value)?),
            Syntax::Assign(None, _, value) => {
                return Ok(stmt(
                    StmtKind::Set(target.node, self.coerced(value, &target.ty)?),
                    span,
                ));
            }
            Syntax::Step { up: false, .. } => {
                (java::Operator::Sub, Typed::primitive(number(1, Ty::Int, span)))
            }
            _ => (java::Operator::Add, Typed::primitive(number(1, Ty::Int, span))),
        };
        let value = self.operate(op, target.clone(), operand, span)?;
        let is_numeric = target.node.ty.is_numeric() && value.node.ty.is_numeric();
        let value = if is_numeric {
            convert(value.node, target.node.ty)
        } else {
            self.coerce(value, &target.ty)?.node
        };
        Ok(stmt(StmtKind::Set(target.node, value), span))
    }

    pub(super) fn ghost_variable(
        &mut self,
        variable: &'w java::Variable,
        value: Option<&'w java::Expr>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Outcome<()> {
        let ty = self.resolve(&variable.ty);
        let value = value.map(|value| self.in_spec(|this| this.coerced(value, &ty))).transpose()?;
        let erased = self.erased(&ty);
        let local = self.temporary(&variable.name.text, erased);
        self.frame.bindings.push(Binding {
            name: &variable.name.text,
            local,
            ty,
            constant: None,
            ghost: true,
            pending: false,
        });
        out.push(stmt(StmtKind::Declare(local, Some(zero(erased, span))), span));
        out.extend(value.map(|value| stmt(StmtKind::Set(self.read(local, span), value), span)));
        Ok(())
    }
}
