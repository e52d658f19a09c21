//! Unary and binary operators.

use super::constants::{fold_binary, fold_unary, joined};
use super::conversions::{convert, converted};
use super::*;
use crate::ir::arithmetic::promoted;
use crate::java::{Operator, Prefix};

fn operation(op: Operator) -> BinaryOp {
    match op {
        Operator::Add => BinaryOp::Add,
        Operator::Sub => BinaryOp::Sub,
        Operator::Mul => BinaryOp::Mul,
        Operator::Div => BinaryOp::Div,
        Operator::Rem => BinaryOp::Rem,
        Operator::Shl => BinaryOp::Shl,
        Operator::Shr => BinaryOp::Shr,
        Operator::Ushr => BinaryOp::Ushr,
        Operator::BitAnd => BinaryOp::BitAnd,
        Operator::BitOr => BinaryOp::BitOr,
        Operator::BitXor => BinaryOp::BitXor,
        Operator::And => BinaryOp::And,
        Operator::Or | Operator::Implies | Operator::ImpliedBy => BinaryOp::Or,
        Operator::Eq | Operator::Equivalent => BinaryOp::Eq,
        Operator::Ne | Operator::Inequivalent => BinaryOp::Ne,
        Operator::Lt => BinaryOp::Lt,
        Operator::Le | Operator::Subtype => BinaryOp::Le,
        Operator::Gt => BinaryOp::Gt,
        Operator::Ge => BinaryOp::Ge,
    }
}

fn is_order(op: Operator) -> bool {
    matches!(op, Operator::Lt | Operator::Le | Operator::Gt | Operator::Ge)
}

/// The object, if this is a call of `getClass` or JML's `\typeof`.
fn class_asked_of(expr: &java::Expr) -> Option<Option<&java::Expr>> {
    match &expr.bare().kind {
        Syntax::Call(call) if call.name.text == "getClass" && call.args.is_empty() => {
            Some(call.receiver.as_ref())
        }
        Syntax::Keyword(name, args) if name.text == "\\typeof" && args.len() == 1 => {
            Some(args.first())
        }
        _ => None,
    }
}

impl<'w> Lowering<'w> {
    pub(super) fn unary(
        &mut self,
        op: Prefix,
        operand: &'w java::Expr,
        span: Span,
    ) -> Outcome<Typed> {
        use java::Literal::{Double, Float, Integer};
        if let (
            Prefix::Minus,
            Syntax::Literal(literal @ (Integer { value: 0.., .. } | Float(_) | Double(_))),
        ) = (op, &operand.kind)
        {
            return self.literal(literal, true, span);
        }
        let (op, value) = match op {
            Prefix::Not => (UnaryOp::Not, self.coerced_value(operand, &Type::BOOL)?),
            Prefix::Plus => (UnaryOp::Plus, self.numeric(operand)?),
            Prefix::Minus => (UnaryOp::Negate, self.numeric(operand)?),
            Prefix::Complement => (UnaryOp::Complement, self.numeric(operand)?),
        };
        let ty = promoted(value.ty.primitive().unwrap_or(Ty::Int));
        if op == UnaryOp::Complement && !ty.is_integer() {
            return Err(self.mismatch(&value.ty, &Type::INT, span));
        }
        let is_big = op == UnaryOp::Negate && self.frame.mode.big_math && ty.is_integer();
        let held = if is_big { Ty::Big } else { promoted(value.node.ty) };
        let value = converted(value, held);
        let constant = value.number().and_then(|number| fold_unary(op, held, number));
        Ok(Typed::new(
            self.written(ExprKind::Unary(op, value.node), held, span),
            Type::Primitive(ty),
        )
        .with_number(constant))
    }

    pub(super) fn numeric(&mut self, expr: &'w java::Expr) -> Outcome<Typed> {
        let value = self.expression(expr)?;
        let value = self.unboxing(value)?;
        if value.node.ty.is_numeric() {
            Ok(value)
        } else {
            Err(self.mismatch(&value.ty, &Type::INT, expr.span))
        }
    }

    pub(super) fn binary(
        &mut self,
        op: Operator,
        left: &'w java::Expr,
        right: &'w java::Expr,
        span: Span,
    ) -> Outcome<Typed> {
        use Operator::*;
        match (op, &left.kind) {
            (And | Or | Implies | ImpliedBy | Equivalent | Inequivalent, _) => {
                return self.logical(op, left, right, span);
            }
            (Subtype, _) => return self.subtype_test(class_asked_of(left).flatten(), right, span),
            (_, Syntax::Binary(first, _, middle))
                if is_order(op) && is_order(*first) && self.frame.mode.in_jml =>
            {
                let before = self.condition(left)?;
                let after =
                    self.binary(op, middle, right, Span { start: middle.span.start, ..span })?;
                return Ok(Typed::primitive(test(BinaryOp::BitAnd, before, after.node, span)));
            }
            _ => {}
        }
        if let (Eq | Ne, Some(left), Some(right)) =
            (op, class_asked_of(left), class_asked_of(right))
        {
            return self.same_class(op == Eq, [left, right], span);
        }
        let (left, right) = (self.expression(left)?, self.expression(right)?);
        self.operate(op, left, right, span)
    }

    /// Most `equals` methods ask this, and it needs no `Class` objects.
    fn same_class(
        &mut self,
        wanted: bool,
        objects: [Option<&'w java::Expr>; 2],
        span: Span,
    ) -> Outcome<Typed> {
        let [left, right] = objects.map(|object| match object {
            Some(object) => self.expression(object),
            None => {
                let class = self.own_class();
                self.enclosing_object(class, span)
            }
        });
        let (left, right) = (left?, right?);
        self.note_test(&left.ty, &right.ty);
        self.note_test(&right.ty, &left.ty);
        let args =
            vec![self.coerce(left, &Type::Unknown)?.node, self.coerce(right, &Type::Unknown)?.node];
        let same = made(ExprKind::Intrinsic(Intrinsic::SameClass, args), Ty::Bool, span);
        Ok(Typed::primitive(if wanted { same } else { not(same) }))
    }

    fn logical(
        &mut self,
        op: Operator,
        left: &'w java::Expr,
        right: &'w java::Expr,
        span: Span,
    ) -> Outcome<Typed> {
        let first = self.coerced_value(left, &Type::BOOL)?;
        let second = self.scoped(|this| {
            if matches!(op, Operator::And | Operator::Or | Operator::Implies) {
                this.introduce(left, op != Operator::Or);
            }
            this.coerced_value(right, &Type::BOOL)
        })?;
        Ok(match op {
            Operator::Implies => {
                Typed::primitive(test(BinaryOp::Or, not(first.node), second.node, span))
            }
            Operator::ImpliedBy => {
                Typed::primitive(test(BinaryOp::Or, first.node, not(second.node), span))
            }
            _ => self.combine(operation(op), first, second, Ty::Bool, span),
        })
    }

    /// The operands have been converted; `ty` is the type in Java of a result that is no truth value.
    fn combine(&self, op: BinaryOp, left: Typed, right: Typed, ty: Ty, span: Span) -> Typed {
        use BinaryOp::*;
        let held = left.node.ty;
        let constant =
            left.number().zip(right.number()).and_then(|(a, b)| fold_binary(op, held, a, b));
        let (held, ty) = if matches!(op, Eq | Ne | Lt | Le | Gt | Ge) {
            (Ty::Bool, Ty::Bool)
        } else {
            (held, ty)
        };
        Typed::new(
            self.written(ExprKind::Binary(op, left.node, right.node), held, span),
            Type::Primitive(ty),
        )
        .with_number(constant)
    }

    /// An operator that evaluates both operands.
    pub(super) fn operate(
        &mut self,
        symbol: Operator,
        left: Typed,
        right: Typed,
        span: Span,
    ) -> Outcome<Typed> {
        use BinaryOp::*;
        let (op, string) = (operation(symbol), self.symbols.string_type());
        let types = [left.ty.clone(), right.ty.clone()];
        if op == Add && types.iter().any(|ty| self.symbols.upper(ty) == string) {
            return self.concatenation(left, right, span);
        }
        let is_equality = matches!(op, Eq | Ne);
        match types.each_ref().map(|ty| self.symbols.unboxed(ty)) {
            _ if is_equality && types.iter().all(Type::is_reference) => {
                let [a, b] = &types;
                if !self.is_compiling()
                    || self.symbols.is_castable(a, b) && !self.symbols.are_distinct(a, b)
                {
                    self.note_test(a, b);
                    self.note_test(b, a);
                    return Ok(self.combine(op, left, right, Ty::Bool, span));
                }
            }
            [Some(a), Some(b)]
                if a == b
                    && (a == Ty::Set && is_equality
                        || a == Ty::Bool && matches!(op, Eq | Ne | BitAnd | BitOr | BitXor)) =>
            {
                let (left, right) = (self.unboxing(left)?, self.unboxing(right)?);
                return Ok(self.combine(op, left, right, Ty::Bool, span));
            }
            [Some(a), Some(b)]
                if a.is_integer() && b.is_integer() && matches!(op, Shl | Shr | Ushr) =>
            {
                let [left, right] = [left, right].map(|value| {
                    let value = self.unboxing(value)?;
                    let held = promoted(value.node.ty).min(Ty::Long);
                    Ok(converted(value, held))
                });
                let (left, right): (Typed, Typed) = (left?, right?);
                let shifted = self.combine(op, left, right, promoted(a).min(Ty::Long), span);
                // What was wider than its Java type stays so.
                let is_wider = shifted.ty != Type::Primitive(shifted.node.ty);
                return Ok(if is_wider {
                    Typed { node: convert(shifted.node, Ty::Big), ..shifted }
                } else {
                    shifted
                });
            }
            [Some(a), Some(b)] if a.is_numeric() && b.is_numeric() => {
                let ty = promoted(a).max(promoted(b));
                let (left, right) = (self.unboxing(left)?, self.unboxing(right)?);
                let is_big = self.frame.mode.big_math && matches!(op, Add | Sub | Mul | Div | Rem);
                let held = ty.max(left.node.ty).max(right.node.ty).max(if is_big {
                    Ty::Big
                } else {
                    Ty::Int
                });
                if ty.is_integer() || !matches!(op, BitAnd | BitOr | BitXor | Shl | Shr | Ushr) {
                    return Ok(self.combine(
                        op,
                        converted(left, held),
                        converted(right, held),
                        ty,
                        span,
                    ));
                }
            }
            _ if is_equality
                && !self.is_compiling()
                && types.iter().any(|ty| self.is_object(ty)) =>
            {
                return Err(Fault::unsupported(
                    span,
                    "comparing an `Object` with a primitive value",
                ));
            }
            _ => {}
        }
        let [a, b] = types.each_ref().map(|ty| self.symbols.show(ty));
        let message = format!(
            "`{}` cannot be applied to `{a}` and `{b}`; correct the expression",
            symbol.symbol()
        );
        Err(self.type_fault(&types.each_ref(), span, message))
    }

    fn concatenation(&mut self, left: Typed, right: Typed, span: Span) -> Outcome<Typed> {
        if let Some(text) = joined(&left, &right) {
            return Ok(self.string(text, span, Form::Desugared));
        }
        let args = vec![self.text_of(left)?, self.text_of(right)?];
        Ok(Typed::new(
            self.library_call("java.lang.String", "plus", args, span)?,
            self.symbols.string_type(),
        ))
    }

    fn text_of(&mut self, value: Typed) -> Outcome<Node> {
        let span = value.span();
        let (ty, operand) = match value.ty.primitive() {
            None if value.ty == self.symbols.string_type() || value.ty == Type::NULL => {
                return Ok(value.node);
            }
            None => (self.symbols.object_type(), value.node),
            Some(Ty::Void | Ty::Set) => {
                return Err(self.mismatch(&value.ty, &self.symbols.string_type(), span));
            }
            Some(own) => {
                let ty = if own == Ty::Char {
                    own
                } else if own == Ty::Big {
                    Ty::Long
                } else {
                    promoted(own)
                };
                (Type::Primitive(ty), convert(value.node, ty))
            }
        };
        let method = self.library_method("java.lang.String", "valueOf", &[ty], span)?;
        let call = ExprKind::Call {
            method: self.method_id(&method),
            args: vec![operand],
            is_virtual: false,
        };
        Ok(implicit(call, self.erased(&method.result), span))
    }
}
