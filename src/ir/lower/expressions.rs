//! Expressions, and the variables that they assign to.

use super::conversions::{convert, converted};
use super::names::Meaning;
use super::*;
use crate::ir::arithmetic::promoted;

/// How many expressions one program may have. Some are lowered twice, which nesting multiplies.
const MOST_EXPRESSIONS: u32 = 1_000_000;

impl<'w> Lowering<'w> {
    pub(super) fn expression(&mut self, expr: &'w java::Expr) -> Outcome<Typed> {
        self.expression_for(expr, None)
    }

    /// The expected type only guides inference; the caller converts the result.
    pub(super) fn expression_for(
        &mut self,
        expr: &'w java::Expr,
        expected: Option<&Type>,
    ) -> Outcome<Typed> {
        self.steps += 1;
        if self.steps > MOST_EXPRESSIONS {
            return Err(Fault::unsupported(
                expr.span,
                format!("a program of more than {MOST_EXPRESSIONS} expressions"),
            ));
        } else if self.depth > java::MAX_NESTING {
            return Err(Fault::too_deep(expr.span));
        }
        let value = self.expression_kind(expr, expected)?;
        if let Some(truth) =
            value.number().filter(|_| value.ty == Type::BOOL && self.is_compiling())
        {
            self.settled.insert(value.span(), truth != 0);
        }
        Ok(value)
    }

    fn expression_kind(&mut self, expr: &'w java::Expr, expected: Option<&Type>) -> Outcome<Typed> {
        let span = expr.span;
        match &expr.kind {
            Syntax::Literal(literal) => self.literal(literal, false, span),
            Syntax::Name(_) | Syntax::Select(..) | Syntax::Type(_) => {
                let meaning = self.meaning(expr)?;
                self.value_of(meaning, span)
            }
            Syntax::This(qualifier) => self.this(qualifier.as_ref(), span),
            Syntax::Super(qualifier) => self.super_object(qualifier.as_ref(), span),
            Syntax::Parenthesised(inner) => self.expression_for(inner, expected),
            Syntax::Index(array, index) => self.element(array, index, span),
            Syntax::Call(call) => self.call(call, expected, span),
            Syntax::New(new) => self.creation(new, None, expected, span),
            Syntax::NewArray(ty, lengths) => self.new_array(ty, lengths, span),
            Syntax::ArrayLiteral(name, elements) => {
                let ty = name.as_ref().map(|name| self.resolve(name)).or(expected.cloned());
                self.array_literal(ty.unwrap_or(Type::VOID), elements, span)
            }
            Syntax::Unary(op, operand) => self.unary(*op, operand, span),
            Syntax::Binary(op, left, right) => self.binary(*op, left, right, span),
            Syntax::Assign(..) | Syntax::Step { .. } if self.frame.mode.in_spec => {
                Err(Fault::error(span, "a specification cannot assign; write `==` to compare"))
            }
            Syntax::Assign(None, target, value) => {
                let target = self.place(target)?;
                let (value, erased) = (self.coerced(value, &target.ty)?, target.node.ty);
                let node = self.written(ExprKind::Assign(target.node, value), erased, span);
                let ty = self.symbols.read_type(target.ty, &self.type_of(erased));
                Ok(Typed::new(self.narrowed(node, &ty), ty))
            }
            Syntax::Assign(Some(op), target, value) => {
                let (target, value) = (self.place(target)?, self.expression(value)?);
                self.compound(*op, target, value, span)
            }
            Syntax::Step { target, up, prefix } => self.step(target, *up, *prefix, span),
            Syntax::Conditional(test, then, otherwise) => {
                self.conditional(test, [then, otherwise], expected, span)
            }
            Syntax::Cast(ty, operand) => self.cast(ty, operand, span),
            Syntax::InstanceOf(operand, pattern) => self.instance_of(operand, pattern, span),
            Syntax::Lambda(_) | Syntax::MethodReference(..) => {
                Ok(self.function(expr, expected.unwrap_or(&Type::Unknown))?.value)
            }
            Syntax::ClassLiteral(name) => {
                let ty = self.resolve(name);
                if self
                    .frame
                    .scope
                    .unit
                    .words(Span { start: 0, end: u32::MAX, ..span })
                    .any(|word| word == "isInstance")
                {
                    self.note_test(&self.symbols.object_type(), &ty);
                }
                self.class_object(&ty, span)
            }
            Syntax::Switch(switch) => self.switch_expression(switch, expected, span),
            Syntax::Unsupported(what) => Err(Fault::unsupported(span, what.clone())),
            Syntax::Keyword(name, args) => self.scoped(|this| this.keyword(name, args, span)),
            Syntax::Quantified(quantified) => self.scoped(|this| this.quantified(quantified, span)),
            Syntax::Slice(..) => {
                Err(Fault::unsupported(span, "a range of locations outside an `assignable` clause"))
            }
        }
    }

    fn element(
        &mut self,
        array: &'w java::Expr,
        index: &'w java::Expr,
        span: Span,
    ) -> Outcome<Typed> {
        let array = self.expression(array)?;
        let Some(element) = array.ty.element().cloned() else {
            let message =
                format!("`{}` is not an array; remove the index", self.symbols.show(&array.ty));
            return Err(self.type_fault(&[&array.ty], span, message));
        };
        let (index, erased) = (self.index(index)?, self.erased(&element));
        Ok(Typed {
            inferred: array.inferred,
            ..Typed::new(self.written(ExprKind::Index(array.node, index), erased, span), element)
        })
    }

    pub(super) fn index(&mut self, index: &'w java::Expr) -> Outcome<Node> {
        let index = self.expression(index)?;
        if index.node.ty == Ty::Big || self.frame.mode.in_spec && index.node.ty == Ty::Long {
            return Ok(convert(index.node, Ty::Big));
        }
        Ok(self.coerce(index, &Type::INT)?.node)
    }

    fn array_literal(
        &mut self,
        ty: Type,
        elements: &'w [java::Expr],
        span: Span,
    ) -> Outcome<Typed> {
        let element = ty.element().ok_or_else(|| {
            Fault::error(span, "these braces need an array type; correct the declaration")
        })?;
        let elements =
            elements.iter().map(|value| self.coerced(value, element)).collect::<Outcome<_>>()?;
        let erased = Ty::Ref(self.instantiate(&ty));
        Ok(Typed::new(self.written(ExprKind::ArrayLiteral(elements), erased, span), ty))
    }

    /// The target of an assignment.
    pub(super) fn place(&mut self, expr: &'w java::Expr) -> Outcome<Typed> {
        let expr = expr.bare();
        let place = match self.meaning(expr)? {
            Meaning::Field(object, field) => self.field_variable(object, &field, expr.span)?,
            meaning => self.value_of(meaning, expr.span)?,
        };
        let is_named =
            matches!(expr.kind, Syntax::Name(_) | Syntax::Select(..) | Syntax::Index(..));
        match place.node.kind {
            ExprKind::Local(_)
            | ExprKind::Static(_)
            | ExprKind::Field(..)
            | ExprKind::Index(..)
                if is_named =>
            {
                Ok(Typed { constant: None, ..place })
            }
            ExprKind::Sequence(..) if is_named => Err(Fault::unsupported(
                expr.span,
                "assigning to a static field through an expression",
            )),
            _ => Err(Fault::error(expr.span, "this is not a variable; assign to one")),
        }
    }

    fn step(
        &mut self,
        target: &'w java::Expr,
        up: bool,
        prefix: bool,
        span: Span,
    ) -> Outcome<Typed> {
        let target = self.place(target)?;
        if target.node.ty.is_numeric() {
            let ty = target.node.ty;
            return Ok(Typed::primitive(self.written(
                ExprKind::Step { target: target.node, up, prefix },
                ty,
                span,
            )));
        } else if !self.symbols.unboxed(&target.ty).is_some_and(Ty::is_numeric) {
            return Err(self.mismatch(&target.ty, &Type::INT, span));
        }
        let op = if up { java::Operator::Add } else { java::Operator::Sub };
        self.update(op, target, Typed::primitive(number(1, Ty::Int, span)), prefix, span)
    }

    fn compound(
        &mut self,
        op: java::Operator,
        target: Typed,
        value: Typed,
        span: Span,
    ) -> Outcome<Typed> {
        let own = target.node.ty;
        if own.is_reference() {
            return self.update(op, target, value, true, span);
        }
        let result = self.operate(op, target.clone(), value, span)?;
        match &result.node.kind {
            ExprKind::Binary(op, left, right)
                if result.node.ty.is_numeric() == own.is_numeric() =>
            {
                let kind = ExprKind::Compound(*op, left.ty, target.node, right.clone());
                Ok(Typed::primitive(self.written(kind, own, span)))
            }
            _ => Err(self.mismatch(&result.ty, &target.ty, span)),
        }
    }

    /// `target op= value` on a box or a string. It gives the new value, or else the old.
    fn update(
        &mut self,
        op: java::Operator,
        target: Typed,
        value: Typed,
        gives_new: bool,
        span: Span,
    ) -> Outcome<Typed> {
        let mut statements = Vec::new();
        let kind = match &target.node.kind {
            ExprKind::Field(object, field) => {
                ExprKind::Field(self.hold(object.clone(), &mut statements), *field)
            }
            ExprKind::Index(array, index) => ExprKind::Index(
                self.hold(array.clone(), &mut statements),
                self.hold(index.clone(), &mut statements),
            ),
            kind => kind.clone(),
        };
        let place = made(kind, target.node.ty, target.span());
        let ty = self.symbols.upper(&target.ty);
        let old = self.narrowed(place.clone(), &ty);
        let old = if gives_new { old } else { self.hold(old, &mut statements) };
        let new = self.scoped(|this| {
            this.frame.mode.form = Form::Desugared;
            this.operate(op, Typed::new(old.clone(), ty.clone()), value, span)
        })?;
        let new = match self.symbols.unboxed(&ty) {
            Some(primitive) if new.node.ty == promoted(primitive) => converted(new, primitive),
            _ => new,
        };
        let new = self.coerce(new, &ty)?.node;
        let assignment = made(ExprKind::Assign(place, new), target.node.ty, span);
        let result = if gives_new {
            self.narrowed(assignment, &ty)
        } else {
            statements.push(effect(assignment));
            old
        };
        Ok(Typed::new(sequence(statements, result, span), ty))
    }

    fn conditional(
        &mut self,
        test: &'w java::Expr,
        branches: [&'w java::Expr; 2],
        expected: Option<&Type>,
        span: Span,
    ) -> Outcome<Typed> {
        let condition = self.coerced_value(test, &Type::BOOL)?;
        let [then, otherwise] = [true, false].map(|truth| {
            self.scoped(|this| {
                this.introduce(test, truth);
                this.expression_for(branches[usize::from(!truth)], expected)
            })
        });
        let known: Vec<_> = [&then, &otherwise].into_iter().flatten().cloned().collect();
        let ty = match (&then, &otherwise, expected) {
            (Ok(_), Ok(_), _) => self.common_type(&known, expected),
            (_, _, Some(expected)) => expected.clone(),
            (Err(fault), ..) | (_, Err(fault), _) => return Err(fault.clone()),
        };
        let is_big = ty.primitive().is_some_and(Ty::is_integer)
            && known.iter().any(|value| value.node.ty == Ty::Big);
        let held = if is_big { Type::Primitive(Ty::Big) } else { ty.clone() };
        let [then, otherwise] = [then, otherwise].map(|branch| {
            let value = branch.and_then(|value| self.coerce(value, &held));
            self.or_unsupported_value(value, &held)
        });
        let (then, otherwise) = (then?, otherwise?);
        let constant = match (condition.number(), then.constant, otherwise.constant) {
            (Some(truth), Some(then), Some(otherwise)) => {
                Some(if truth != 0 { then } else { otherwise })
            }
            _ => None,
        };
        let erased = self.erased(&held);
        let node = self.written(
            ExprKind::Conditional(condition.node, then.node, otherwise.node),
            erased,
            span,
        );
        let inferred = ty.is_reference()
            && known.iter().any(|value| value.inferred || value.ty != ty && value.ty != Type::NULL);
        Ok(Typed { node, ty, constant, inferred })
    }

    /// The type of a `?:` or a `switch` that has these results.
    pub(super) fn common_type(&mut self, values: &[Typed], expected: Option<&Type>) -> Type {
        let Some(first) = values.first() else { return Type::Unknown };
        if values.iter().all(|value| value.ty == first.ty) {
            return first.ty.clone();
        }
        let primitives: Vec<_> =
            values.iter().filter_map(|value| self.symbols.unboxed(&value.ty)).collect();
        let widest = primitives.iter().copied().max().filter(|_| primitives.len() == values.len());
        if let Some(widest) = widest.filter(|&widest| primitives.iter().all(|&own| own == widest)) {
            return Type::Primitive(widest);
        } else if let Some(widest) =
            widest.filter(|_| primitives.iter().all(|own| own.is_numeric()))
        {
            let holds = |small: Ty| {
                let fits = |(value, &own): (&Typed, &Ty)| {
                    resolve::widens(own, small)
                        || own == Ty::Int
                            && value.number().is_some_and(|number| small.wrap(number) == number)
                };
                primitives.contains(&small) && values.iter().zip(&primitives).all(fits)
            };
            return Type::Primitive(
                [Ty::Byte, Ty::Short, Ty::Char]
                    .into_iter()
                    .find(|&small| holds(small))
                    .unwrap_or(widest.max(Ty::Int)),
            );
        }
        if let Some(expected) = expected.filter(|ty| ty.is_reference() && !self.is_object(ty)) {
            return expected.unwild();
        }
        values.iter().fold(Type::NULL, |joined, value| {
            let own = self.symbols.boxed(&value.ty);
            self.symbols.join(&joined, &own)
        })
    }
}
