//! Evaluates the expressions of Java.

use super::arithmetic::{self, from_f64, to_f64};
use super::machine::{Abrupt, UNASSIGNED};
use super::*;
use crate::ir::*;
use crate::scan::result::FailureKind;
use crate::source::Span;

/// An assignment's target, with its operands evaluated and nothing checked yet.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Local(LocalId),
    Static(StaticId),
    Field(Value, FieldId),
    Element(Value, Value),
}

impl<H: Hook> Machine<'_, H> {
    /// Leaves and fields are most of all expressions, so they are spared the large `match`.
    #[inline]
    pub(crate) fn eval(&mut self, expr: &Node) -> Eval {
        match &expr.kind {
            ExprKind::Const(value) => Ok(*value),
            ExprKind::Local(local) => self.local(*local, expr.span),
            ExprKind::Field(object, field) => self.field(object, *field, expr.span),
            _ => self.compound(expr),
        }
    }

    #[inline]
    pub(super) fn test(&mut self, expr: &Node) -> Result<bool, Abrupt> {
        Ok(self.eval(expr)? != 0)
    }

    #[inline]
    fn local(&mut self, local: LocalId, at: Span) -> Eval {
        match self.stack[self.now.base + local.index()] {
            UNASSIGNED => Err(self.fail(FailureKind::Undefined, None, at, Detail::Unassigned)),
            value => Ok(value),
        }
    }

    fn field(&mut self, object: &Node, field: FieldId, at: Span) -> Eval {
        let reference = self.eval(object)?;
        let address = self.field_address(reference, field, at)?;
        Ok(self.cell(address))
    }

    #[inline]
    fn field_address(&mut self, object: Value, field: FieldId, at: Span) -> Result<usize, Abrupt> {
        let object = self.deref(object, at)?;
        let slot = self.program.field(field).slot;
        if slot >= object.len {
            // Erasure lets a mutant that `javac` would reject get this far.
            return Err(self.raise(self.program.known.class_cast, at));
        }
        Ok((object.start + slot) as usize)
    }

    fn element_address(&mut self, array: Value, index: Value, at: Span) -> Result<usize, Abrupt> {
        let array = self.deref(array, at)?;
        if index < 0 || index >= array.len.into() {
            return Err(self.raise(self.program.known.array_index, at));
        }
        Ok(array.start as usize + index as usize)
    }

    fn compound(&mut self, expr: &Node) -> Eval {
        let at = expr.span;
        match &expr.kind {
            ExprKind::Const(_) | ExprKind::Local(_) | ExprKind::Field(..) => self.eval(expr),
            ExprKind::Str(id) => Ok(Prelude::string(*id)),
            ExprKind::Static(_) | ExprKind::Index(..) => {
                let place = self.place(expr)?;
                self.load(place, at)
            }
            ExprKind::Length(array) => {
                let array = self.eval(array)?;
                Ok(self.deref(array, at)?.len.into())
            }
            ExprKind::Unary(op, operand) => {
                let value = self.eval(operand)?;
                self.unary(*op, expr.ty, value, at)
            }
            ExprKind::Binary(BinaryOp::And, a, b) => Ok((self.test(a)? && self.test(b)?).into()),
            ExprKind::Binary(BinaryOp::Or, a, b) => Ok((self.test(a)? || self.test(b)?).into()),
            ExprKind::Binary(op, a, b) => {
                let left = match self.eval(a) {
                    Ok(value) => value,
                    Err(abrupt) => return Err(self.worse_undefined(abrupt, b)),
                };
                let right = self.eval(b)?;
                self.binary(*op, a.ty, left, right, at)
            }
            ExprKind::Conditional(test, a, b) => {
                let chosen = if self.test(test)? { a } else { b };
                self.eval(chosen)
            }
            ExprKind::Convert(operand) => {
                let value = self.eval(operand)?;
                self.convert(operand.ty, expr.ty, value, at)
            }
            ExprKind::Cast(operand) => match (self.eval(operand)?, expr.ty) {
                (value, Ty::Ref(class)) if value != NULL && !self.is_instance(value, class) => {
                    Err(self.raise(self.program.known.class_cast, at))
                }
                (value, _) => Ok(value),
            },
            ExprKind::InstanceOf(operand, class) => {
                let value = self.eval(operand)?;
                Ok((value != NULL && self.is_instance(value, *class)).into())
            }
            ExprKind::Assign(target, value) => {
                let place = self.place(target)?;
                let value = self.eval(value)?;
                self.store(place, value, at)
            }
            ExprKind::Compound(op, ty, target, operand) => {
                let place = self.place(target)?;
                let old = self.load(place, at)?;
                let operand = self.eval(operand)?;
                self.update(place, target.ty, (*op, *ty), (old, operand), at)
            }
            ExprKind::Step { target, up, prefix } => {
                let place = self.place(target)?;
                let old = self.load(place, at)?;
                let ty = arithmetic::promoted(target.ty);
                let one = if ty.is_floating() { from_f64(ty, 1.0) } else { 1 };
                let op = if *up { BinaryOp::Add } else { BinaryOp::Sub };
                let new = self.update(place, target.ty, (op, ty), (old, one), at)?;
                Ok(if *prefix { new } else { old })
            }
            ExprKind::Site(..) if self.in_trial => Err(Abrupt::Nested),
            ExprKind::Site(site, original) => H::site(self, *site, original),
            _ => self.rare(expr),
        }
    }

    fn rare(&mut self, expr: &Node) -> Eval {
        let at = expr.span;
        let class = match expr.ty {
            Ty::Ref(class) => class,
            _ => self.program.known.object,
        };
        match &expr.kind {
            ExprKind::Call { method, args, is_virtual } => {
                let base = self.push_arguments(None, args)?;
                let mut method = *method;
                if !self.program.method(method).is_static {
                    let receiver = self.stack[base];
                    let object =
                        self.deref(receiver, at).inspect_err(|_| self.stack.truncate(base))?;
                    if *is_virtual {
                        method = self.program.dispatch(object.class, method);
                    }
                }
                self.invoke(method, base, at)
            }
            ExprKind::New(constructor, args) => {
                let base = self.push_arguments(Some(NULL), args)?;
                let fields = self.program.class(class).fields.len();
                let object = self.allocate(class, fields as Value, at)?;
                self.stack[base] = object;
                self.invoke(*constructor, base, at).map(|_| object)
            }
            ExprKind::NewArray(length) => {
                let length = self.eval(length)?;
                self.allocate(class, length, at)
            }
            ExprKind::ArrayLiteral(elements) => {
                let base = self.push_arguments(None, elements)?;
                let array = self.heap.allocate(class, elements.len());
                self.heap.contents_mut(array).copy_from_slice(&self.stack[base..]);
                self.stack.truncate(base);
                Ok(array)
            }
            ExprKind::Intrinsic(intrinsic, args) => {
                let values = args.iter().map(|arg| self.eval(arg));
                let values: smallvec::SmallVec<[Value; 5]> = values.collect::<Result<_, _>>()?;
                self.intrinsic(intrinsic, expr, args.first().map_or(Ty::Void, |a| a.ty), &values)
            }
            ExprKind::Sequence(stmts, value) => {
                stmts.iter().try_for_each(|stmt| self.exec(stmt))?;
                self.eval(value)
            }
            ExprKind::Unsupported(what) => {
                Err(self.stop(Outcome::Unsupported(what.clone(), self.user_span(at))))
            }
            _ => self.spec_expr(expr),
        }
    }

    fn push_arguments(&mut self, first: Option<Value>, args: &[Node]) -> Result<usize, Abrupt> {
        let base = self.stack.len();
        self.stack.extend(first);
        for arg in args {
            let value = self.eval(arg).inspect_err(|_| self.stack.truncate(base))?;
            self.stack.push(value);
        }
        Ok(base)
    }

    pub(super) fn is_instance(&self, reference: Value, class: ClassId) -> bool {
        self.program.is_subclass(self.heap.object(reference).class, class)
    }

    pub(super) fn place(&mut self, target: &Node) -> Result<Place, Abrupt> {
        Ok(match &target.kind {
            ExprKind::Local(local) => Place::Local(*local),
            ExprKind::Static(id) => Place::Static(*id),
            ExprKind::Field(object, field) => Place::Field(self.eval(object)?, *field),
            ExprKind::Index(array, index) => Place::Element(self.eval(array)?, self.eval(index)?),
            _ => {
                let what = "an assignment to this expression".into();
                return Err(self.stop(Outcome::Unsupported(what, target.span)));
            }
        })
    }

    fn load(&mut self, place: Place, at: Span) -> Eval {
        let address = match place {
            Place::Local(local) => return self.local(local, at),
            Place::Static(id) => {
                if !self.initialising.is_empty() {
                    self.initialise(id)?;
                }
                id.index()
            }
            Place::Field(object, field) => self.field_address(object, field, at)?,
            Place::Element(array, index) => self.element_address(array, index, at)?,
        };
        Ok(self.cell(address))
    }

    pub(super) fn store(&mut self, place: Place, value: Value, at: Span) -> Eval {
        let (address, non_null) = match place {
            Place::Local(local) => {
                self.set_local(local, value);
                return Ok(value);
            }
            Place::Static(id) => {
                let field = &self.program.statics[id.index()];
                (id.index(), field.non_null.then_some(field.span))
            }
            Place::Field(object, id) => {
                let field = self.program.field(id);
                let address = self.field_address(object, id, at)?;
                self.protect_keys(object, Some(id), at)?;
                (address, field.non_null.then_some(field.span))
            }
            Place::Element(array, index) => {
                let address = self.element_address(array, index, at)?;
                if let Some(Ty::Ref(class)) = self.program.element(self.heap.object(array).class)
                    && value != NULL
                    && !self.is_instance(value, class)
                {
                    return Err(self.raise(self.program.known.array_store, at));
                }
                self.protect_keys(array, None, at)?;
                (address, None)
            }
        };
        if let (Some(field), NULL) = (non_null, value) {
            return Err(self.fail(FailureKind::Nullness, None, at, Detail::NullField(field)));
        }
        self.set_cell(address, value, at).map(|()| value)
    }

    fn update(
        &mut self,
        place: Place,
        own: Ty,
        (op, ty): (BinaryOp, Ty),
        (old, operand): (Value, Value),
        at: Span,
    ) -> Eval {
        let old = self.convert(own, ty, old, at)?;
        let new = self.binary(op, ty, old, operand, at)?;
        let new = self.convert(ty, own, new, at)?;
        self.store(place, new, at)
    }

    fn convert(&mut self, from: Ty, to: Ty, value: Value, at: Span) -> Eval {
        if from == to {
            return Ok(value);
        }
        let converted = arithmetic::convert(from, to, value);
        if from.is_integer() && to.is_integer() && converted != value {
            self.reject_if_checked(at)?;
        }
        Ok(converted)
    }

    /// Narrowing and long shifts are usually meant, so only `check` minds them.
    fn reject_if_checked(&mut self, at: Span) -> Result<(), Abrupt> {
        match self.now.overflow {
            Some(Overflow::Check) => Err(self.fail(FailureKind::Overflow, None, at, Detail::None)),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(super) fn fit(&mut self, ty: Ty, exact: Option<Value>, at: Span) -> Eval {
        let Some(exact) = exact.filter(|&value| value != UNASSIGNED) else {
            return Err(self.outside(Outside::TooLarge, at));
        };
        let wrapped = ty.wrap(exact);
        if wrapped != exact {
            self.reject_if_checked(at)?;
            match self.now.overflow {
                Some(Overflow::Ignore) => return Err(self.outside(Outside::Overflow, at)),
                Some(_) => self.overflowed = self.overflowed.or(Some(at)),
                None => {}
            }
        }
        Ok(wrapped)
    }

    fn unary(&mut self, op: UnaryOp, ty: Ty, value: Value, at: Span) -> Eval {
        match op {
            UnaryOp::Plus => Ok(value),
            UnaryOp::Not => Ok(value ^ 1),
            UnaryOp::Complement => Ok(!value),
            UnaryOp::Negate if ty.is_floating() => Ok(from_f64(ty, -to_f64(ty, value))),
            UnaryOp::Negate => self.fit(ty, value.checked_neg(), at),
        }
    }

    #[inline]
    pub(super) fn binary(&mut self, op: BinaryOp, ty: Ty, a: Value, b: Value, at: Span) -> Eval {
        use BinaryOp::*;
        if ty.is_floating() {
            return Ok(arithmetic::floating(op, ty, a, b));
        }
        match op {
            Eq | Ne if ty.is_reference() => Ok((self.is_same(a, b) == (op == Eq)).into()),
            Eq | Ne | Lt | Le | Gt | Ge => Ok(arithmetic::compare(op, a, b).into()),
            Add => self.fit(ty, a.checked_add(b), at),
            Sub => self.fit(ty, a.checked_sub(b), at),
            Mul => self.fit(ty, a.checked_mul(b), at),
            Div | Rem if b == 0 => Err(self.raise(self.program.known.arithmetic, at)),
            Div => self.fit(ty, a.checked_div(b), at),
            Rem => self.fit(ty, a.checked_rem(b), at),
            BitAnd | And => Ok(a & b),
            BitOr | Or => Ok(a | b),
            BitXor => Ok(a ^ b),
            Shl | Shr | Ushr => {
                if !(0..arithmetic::shift_width(ty).into()).contains(&b) {
                    self.reject_if_checked(at)?;
                }
                Ok(arithmetic::shift(op, ty, a, b))
            }
        }
    }

    fn is_same(&self, a: Value, b: Value) -> bool {
        if a == b || a == NULL || b == NULL {
            return a == b;
        }
        let (a, b) = (self.heap.object(a), self.heap.object(b));
        let ClassKind::Boxed { cached: Some((low, high)) } = self.program.class(a.class).kind
        else {
            return false;
        };
        let value = self.heap.cells[a.start as usize];
        a.class == b.class
            && value == self.heap.cells[b.start as usize]
            && (low.into()..=high.into()).contains(&value)
    }

    fn intrinsic(&mut self, which: &Intrinsic, expr: &Expr, first: Ty, args: &[Value]) -> Eval {
        let at = expr.span;
        match (which, args) {
            (Intrinsic::Copy, &[source, from, target, to, count]) => {
                self.protect_keys(target, None, at)?;
                let mut values = Vec::new();
                for offset in 0..count {
                    let address = self.element_address(source, from + offset, at)?;
                    values.push(self.cell(address));
                }
                for (index, value) in (to..).zip(values) {
                    let address = self.element_address(target, index, at)?;
                    self.set_cell(address, value, at)?;
                }
                Ok(0)
            }
            (Intrinsic::NewArrayLike, &[array, length]) => {
                let class = self.deref(array, at)?.class;
                self.allocate(class, length, at)
            }
            (Intrinsic::Length, &[object]) => {
                let object = self.deref(object, at)?;
                Ok(self.program.element(object.class).map_or(-1, |_| object.len.into()))
            }
            (Intrinsic::ShallowClone, &[object]) => {
                let object = self.deref(object, at)?;
                let copy = self.allocate(object.class, object.len.into(), at)?;
                for offset in 0..object.len as usize {
                    self.heap.contents_mut(copy)[offset] =
                        self.cell(object.start as usize + offset);
                }
                Ok(copy)
            }
            (Intrinsic::SameClass, &[a, b]) => {
                Ok((self.deref(a, at)?.class == self.deref(b, at)?.class).into())
            }
            (Intrinsic::Bits, &[value]) => Ok(expr.ty.wrap(value)),
            (Intrinsic::FromBits, &[bits]) => Ok(from_f64(expr.ty, to_f64(expr.ty, bits))),
            (Intrinsic::Sqrt, &[value]) => Ok(from_f64(first, to_f64(first, value).sqrt())),
            (Intrinsic::Inexact(why), _) => {
                self.inexact = self.inexact.take().or(Some((why.clone(), self.user_span(at))));
                Ok(0)
            }
            (Intrinsic::AnyInt | Intrinsic::IdentityHash, &[first, ..]) => {
                let why = "an order or a value that the JDK leaves open".into();
                self.inexact = self.inexact.take().or(Some((why, self.user_span(at))));
                Ok(if *which == Intrinsic::AnyInt { first } else { 0 })
            }
            _ => Err(self.stop(Outcome::Unsupported("this library call".into(), at))),
        }
    }
}
