//! Java's constant expressions. They stay unfolded in the IR, but typing depends on their values.

use super::*;

/// Longer text is joined when the program runs, so that doubling constants cannot fill the memory.
const LONGEST_TEXT: usize = 1 << 16;

#[derive(Clone, PartialEq)]
pub(super) enum Constant {
    /// As in [`ExprKind::Const`].
    Number(i128),
    Text(Rc<[u16]>),
}

impl Typed {
    pub(super) fn number(&self) -> Option<i128> {
        match self.constant {
            Some(Constant::Number(value)) => Some(value),
            _ => None,
        }
    }

    pub(super) fn with_number(self, value: Option<i128>) -> Typed {
        Typed { constant: value.map(Constant::Number), ..self }
    }

    /// What `+` makes of a constant. Floating-point numbers are left to the library.
    fn text(&self) -> Option<Vec<u16>> {
        match (self.constant.as_ref()?, self.node.ty) {
            (Constant::Text(text), _) => Some(text.to_vec()),
            (Constant::Number(value), Ty::Char) => Some(vec![*value as u16]),
            (Constant::Number(value), Ty::Bool) => {
                Some((*value != 0).to_string().encode_utf16().collect())
            }
            (Constant::Number(value), ty) => {
                ty.is_integer().then(|| value.to_string().encode_utf16().collect())
            }
        }
    }
}

pub(super) fn joined(left: &Typed, right: &Typed) -> Option<Rc<[u16]>> {
    Some([left.text()?, right.text()?].concat())
        .filter(|text| text.len() <= LONGEST_TEXT)
        .map(Rc::from)
}

pub(super) fn fold_unary(op: UnaryOp, ty: Ty, value: i128) -> Option<i128> {
    Some(match op {
        UnaryOp::Plus => value,
        UnaryOp::Not => value ^ 1,
        UnaryOp::Complement => !value,
        UnaryOp::Negate if ty.is_floating() => {
            arithmetic::from_f64(ty, -arithmetic::to_f64(ty, value))
        }
        UnaryOp::Negate => ty.wrap(value.checked_neg()?),
    })
}

/// The type is that of the operands.
pub(super) fn fold_binary(op: BinaryOp, ty: Ty, a: i128, b: i128) -> Option<i128> {
    use BinaryOp::*;
    let exact = match op {
        _ if ty.is_floating() => return Some(arithmetic::floating(op, ty, a, b)),
        Eq | Ne | Lt | Le | Gt | Ge => return Some(arithmetic::compare(op, a, b).into()),
        Add => a.checked_add(b)?,
        Sub => a.checked_sub(b)?,
        Mul => a.checked_mul(b)?,
        Div => a.checked_div(b)?,
        Rem => a.checked_rem(b)?,
        BitAnd | And => a & b,
        BitOr | Or => a | b,
        BitXor => a ^ b,
        Shl | Shr | Ushr => arithmetic::shift(op, ty, a, b),
    };
    Some(ty.wrap(exact))
}

fn may_be_constant(expr: &java::Expr) -> bool {
    match &expr.kind {
        Syntax::Literal(_) | Syntax::Name(_) => true,
        Syntax::Parenthesised(a)
        | Syntax::Select(a, _)
        | Syntax::Unary(_, a)
        | Syntax::Cast(_, a) => may_be_constant(a),
        Syntax::Binary(_, a, b) => may_be_constant(a) && may_be_constant(b),
        Syntax::Conditional(a, b, c) => {
            [a, b, c].into_iter().all(|operand| may_be_constant(operand))
        }
        _ => false,
    }
}

impl<'w> Lowering<'w> {
    pub(super) fn literal(
        &mut self,
        literal: &java::Literal,
        negated: bool,
        span: Span,
    ) -> Outcome<Typed> {
        let sign = if negated { -1.0 } else { 1.0 };
        let (value, ty) = match *literal {
            java::Literal::Integer { value, long } => {
                let value = if negated { -value } else { value };
                let own = if long { Ty::Long } else { Ty::Int };
                let fits = |ty: &Ty| {
                    *ty >= own && ty.wrap(value) == value && (*ty == own || self.frame.mode.in_spec)
                };
                let ty = [Ty::Int, Ty::Long, Ty::Big].into_iter().find(fits);
                (
                    value,
                    ty.ok_or_else(|| {
                        Fault::error(
                            span,
                            "this number is too large for its type; add `L` or correct it",
                        )
                    })?,
                )
            }
            java::Literal::Float(value) => {
                (arithmetic::from_f64(Ty::Float, sign * f64::from(value)), Ty::Float)
            }
            java::Literal::Double(value) => {
                (arithmetic::from_f64(Ty::Double, sign * value), Ty::Double)
            }
            java::Literal::Char(value) => (value.into(), Ty::Char),
            java::Literal::Boolean(value) => (value.into(), Ty::Bool),
            java::Literal::Null => {
                return Ok(Typed::primitive(self.written(ExprKind::Const(0), Ty::Null, span)));
            }
            java::Literal::Text(ref text) => {
                return Ok(self.string(text[..].into(), span, self.frame.mode.form));
            }
        };
        Ok(Typed::primitive(self.written(ExprKind::Const(value), ty, span))
            .with_number(Some(value)))
    }

    /// The value of a final field that is initialised with a constant expression.
    pub(super) fn field_constant(&mut self, field: &FieldRef<'w>) -> Option<Constant> {
        let has_literals = field.ty.primitive().is_some() || field.ty == self.symbols.string_type();
        let Some(Ok(value)) =
            field.decl.initialiser.as_ref().filter(|_| field.is_final && has_literals)
        else {
            return None;
        };
        let key = std::ptr::from_ref(field.decl);
        if let Some(known) = self.statics.constants.get(&key) {
            return known.clone();
        }
        // The definition may lead back here.
        self.statics.constants.insert(key, None);
        let constant = self.constant_in(field, value, &field.ty);
        self.statics.constants.insert(key, constant.clone());
        constant
    }

    /// The value of an expression in a field's initialiser, if it is constant.
    pub(super) fn constant_in(
        &mut self,
        field: &FieldRef<'w>,
        expr: &'w java::Expr,
        ty: &Type,
    ) -> Option<Constant> {
        if !may_be_constant(expr) {
            return None;
        }
        let mut frame = Frame::new(self.symbols.scope(field.owner, field.unit));
        frame.mode.in_jml = field.is_hidden();
        let (value, _) = self.within(frame, |this| {
            if !field.is_static {
                this.declare_this(field.owner, expr.span);
            }
            let value = this.expression(expr)?;
            this.coerce(value, ty)
        });
        value.ok()?.constant
    }

    /// A name that stands for a constant.
    pub(super) fn named_constant(&mut self, constant: Constant, ty: &Type, span: Span) -> Typed {
        match constant {
            Constant::Text(text) => self.string(text, span, Form::Desugared),
            Constant::Number(value) => Typed::new(number(value, self.erased(ty), span), ty.clone())
                .with_number(Some(value)),
        }
    }
}
