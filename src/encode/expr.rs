//! Encodes the expressions of Java.

use std::rc::Rc;

use super::sym::Sym;
use super::{Dead, Encoder, Eval};
use crate::interpret::arithmetic::{from_f64, promoted};
use crate::ir::*;
use crate::sat::{Lit, TRUE, Word};
use crate::source::Span;

/// An assignment's target, with its operands evaluated and nothing checked yet.
pub(super) enum Place {
    Local(LocalId),
    Static(StaticId),
    Field(Sym, FieldId),
    Element(Sym, Word),
}

impl Encoder<'_> {
    pub(super) fn test(&mut self, expr: &Node) -> Result<Lit, Dead> {
        let lit = self.eval(expr)?.lit();
        Ok(self.circuit.simplify(lit))
    }

    pub(super) fn number(&mut self, expr: &Node) -> Result<Word, Dead> {
        let value = self.eval(expr)?;
        Ok(self.word(&value))
    }

    pub(super) fn eval(&mut self, expr: &Node) -> Eval {
        match &expr.kind {
            ExprKind::Const(value) => Ok(self.constant(expr.ty, *value)),
            ExprKind::Str(id) => Ok(self.constant(expr.ty, crate::interpret::Prelude::string(*id))),
            ExprKind::Local(local) => Ok(self.state.locals[local.index()].clone()),
            ExprKind::Static(_) | ExprKind::Field(..) | ExprKind::Index(..) => {
                let place = self.place(expr)?;
                self.load(&place)
            }
            ExprKind::Length(array) => {
                let array = self.eval(array)?;
                self.deref(&array)?;
                self.length(&array).map(Sym::Int)
            }
            ExprKind::Unary(op, operand) => {
                let value = self.eval(operand)?;
                self.unary(*op, expr.ty, &value)
            }
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), a, b) => {
                let is_or = *op == BinaryOp::Or;
                let goes_on = self.test(a)?.negated_if(is_or);
                self.branch(goes_on, |e| e.eval(b), |_| Ok(Sym::Bool(is_or.into())))
            }
            ExprKind::Binary(op, a, b) => {
                let (left, right) = self.operands(a, b)?;
                self.binary(*op, a.ty, &left, &right)
            }
            ExprKind::Conditional(test, a, b) => {
                let test = self.test(test)?;
                self.branch(test, |e| e.eval(a), |e| e.eval(b))
            }
            ExprKind::Convert(operand) => {
                let value = self.eval(operand)?;
                self.convert(operand.ty, expr.ty, value)
            }
            ExprKind::Cast(operand) => {
                let value = self.eval(operand)?;
                self.cast(value, expr.ty)
            }
            ExprKind::InstanceOf(operand, class) => {
                let value = self.eval(operand)?;
                Ok(Sym::Bool(self.instance_of(&value, *class)))
            }
            ExprKind::Assign(target, value) => {
                let place = self.place(target)?;
                let value = self.eval(value)?;
                self.store(&place, value, expr.span)
            }
            ExprKind::Compound(op, ty, target, operand) => {
                let place = self.place(target)?;
                let old = self.load(&place)?;
                let operand = self.eval(operand)?;
                self.update(&place, target, (*op, *ty), old, &operand)
            }
            ExprKind::Step { target, up, prefix } => {
                let place = self.place(target)?;
                let old = self.load(&place)?;
                let ty = promoted(target.ty);
                let one = self.constant(ty, if ty.is_floating() { from_f64(ty, 1.0) } else { 1 });
                let op = if *up { BinaryOp::Add } else { BinaryOp::Sub };
                let new = self.update(&place, target, (op, ty), old.clone(), &one)?;
                Ok(if *prefix { new } else { old })
            }
            ExprKind::Site(site, original) => self.site(*site, original),
            _ => self.rare(expr),
        }
    }

    fn rare(&mut self, expr: &Node) -> Eval {
        let class = match expr.ty {
            Ty::Ref(class) => class,
            _ => self.program.known.object,
        };
        match &expr.kind {
            ExprKind::Call { method, args, is_virtual } => {
                let args = self.arguments(args)?;
                self.call(*method, *is_virtual, args, expr.span)
            }
            ExprKind::New(constructor, args) => {
                let mut args = self.arguments(args)?;
                let object = self.allocate(class);
                args.insert(0, object.clone());
                self.invoke(*constructor, args, expr.span).map(|_| object)
            }
            ExprKind::NewArray(length) => {
                let length = self.number(length)?;
                self.allocate_array(class, length)
            }
            ExprKind::ArrayLiteral(elements) => {
                let elements = self.arguments(elements)?;
                let length = self.circuit.constant(elements.len() as i128);
                Ok(self.create(class, Some(length), elements))
            }
            ExprKind::Intrinsic(intrinsic, args) => {
                let args = self.arguments(args)?;
                self.intrinsic(intrinsic, expr, &args)
            }
            ExprKind::Sequence(stmts, value) => {
                stmts.iter().try_for_each(|stmt| self.exec(stmt))?;
                self.eval(value)
            }
            ExprKind::Unsupported(what) => Err(self.unsupported(what.clone(), expr.span)),
            _ => self.spec_expr(expr),
        }
    }

    fn arguments(&mut self, args: &[Node]) -> Result<Vec<Sym>, Dead> {
        args.iter().map(|arg| self.eval(arg)).collect()
    }

    fn cast(&mut self, value: Sym, to: Ty) -> Eval {
        let Ty::Ref(class) = to else { return Ok(value) };
        let fits = self.instance_of(&value, class);
        let misfit = self.circuit.and(!fits, !value.is(0));
        self.raise(misfit, self.program.known.class_cast)?;
        let options = value.options().iter().copied();
        Ok(Sym::reference(options.filter(|&(id, _)| id == 0 || self.is_a(id, class))))
    }

    pub(super) fn place(&mut self, target: &Node) -> Result<Place, Dead> {
        Ok(match &target.kind {
            ExprKind::Local(local) => Place::Local(*local),
            ExprKind::Static(id) => Place::Static(*id),
            ExprKind::Field(object, field) => Place::Field(self.eval(object)?, *field),
            ExprKind::Index(array, index) => Place::Element(self.eval(array)?, self.number(index)?),
            _ => {
                let what = "an assignment to this expression".into();
                return Err(self.unsupported(what, target.span));
            }
        })
    }

    fn load(&mut self, place: &Place) -> Eval {
        match place {
            Place::Local(local) => Ok(self.state.locals[local.index()].clone()),
            Place::Static(id) => Ok(self.cells(0)[id.index()].clone()),
            Place::Field(object, field) => {
                self.deref(object)?;
                self.read_field(object, *field)
            }
            Place::Element(array, index) => {
                self.check_index(array, *index)?;
                self.read_element(array, *index)
            }
        }
    }

    pub(super) fn set_local(&mut self, local: LocalId, value: Sym) {
        Rc::make_mut(&mut self.state.locals)[local.index()] = value;
    }

    pub(super) fn store(&mut self, place: &Place, value: Sym, at: Span) -> Eval {
        match place {
            Place::Local(local) => self.set_local(*local, value.clone()),
            Place::Static(id) => {
                if self.program.statics[id.index()].non_null {
                    self.fail(value.is(0))?;
                }
                self.write(0, id.index(), TRUE, &value)?;
            }
            Place::Field(object, field) => {
                self.deref(object)?;
                self.protect_keys(object, Some(*field), at)?;
                if self.program.field(*field).non_null {
                    self.fail(value.is(0))?;
                }
                self.write_field(object, *field, &value)?;
            }
            Place::Element(array, index) => {
                self.check_index(array, *index)?;
                self.check_store(array, &value)?;
                self.protect_keys(array, None, at)?;
                self.write_element(array, *index, TRUE, &value)?;
            }
        }
        Ok(value)
    }

    fn update(
        &mut self,
        place: &Place,
        target: &Node,
        (op, ty): (BinaryOp, Ty),
        old: Sym,
        operand: &Sym,
    ) -> Eval {
        let old = self.convert(target.ty, ty, old)?;
        let new = self.binary(op, ty, &old, operand)?;
        let new = self.convert(ty, target.ty, new)?;
        self.store(place, new, target.span)
    }

    fn intrinsic(&mut self, which: &Intrinsic, expr: &Expr, args: &[Sym]) -> Eval {
        let class_of = |e: &Self, id| e.object(id).class;
        match (which, args) {
            (Intrinsic::Copy, [source, from, target, to, count]) => {
                let numbers = [from, to, count].map(|number| self.word(number));
                self.protect_keys(target, None, expr.span)?;
                self.copy(source, target, numbers).map(|()| Sym::Unset)
            }
            (Intrinsic::NewArrayLike, [array, length]) => {
                let length = self.word(length);
                self.deref(array)?;
                self.split(array, &class_of, &|e, class, _| e.allocate_array(class, length))
            }
            (Intrinsic::Length, [object]) => {
                self.deref(object)?;
                let none = self.circuit.constant(-1);
                self.by_object(object, |e, id| Some(Sym::Int(e.object(id).length.unwrap_or(none))))
            }
            (Intrinsic::ShallowClone, [object]) => {
                self.deref(object)?;
                self.split(object, &class_of, &|e, class, object| e.clone_object(class, &object))
            }
            (Intrinsic::SameClass, [a, b]) => {
                self.deref(a)?;
                self.deref(b)?;
                let mut number = |reference| {
                    let class =
                        |e: &mut Self, id| Some(e.constant(Ty::Int, class_of(e, id).0.into()));
                    self.by_object(reference, class).map(|class| self.word(&class))
                };
                let (a, b) = (number(a)?, number(b)?);
                Ok(Sym::Bool(self.circuit.equal(a, b)))
            }
            (Intrinsic::Bits | Intrinsic::FromBits | Intrinsic::Sqrt, [value]) => {
                let value = self.word(value);
                Ok(Sym::Int(self.float_intrinsic(which, expr.ty, value)))
            }
            (Intrinsic::Inexact(_), _) => {
                self.become_inexact();
                Ok(Sym::Unset)
            }
            (Intrinsic::AnyInt, [low, high]) => {
                self.become_inexact();
                let (low, high) = (self.word(low), self.word(high));
                let range = (self.circuit.range(low).0, self.circuit.range(high).1);
                let any = self.circuit.small_unknown((range.0, range.1.max(range.0)));
                let (below, above) = (self.circuit.less(any, low), self.circuit.less(high, any));
                let outside = self.circuit.or(below, above);
                Ok(Sym::Int(self.circuit.choose(outside, low, any)))
            }
            (Intrinsic::IdentityHash, [object]) => {
                self.become_inexact();
                self.by_object(object, |e, id| {
                    let hash = &mut e.objects[id as usize].hash;
                    Some(Sym::Int(*hash.get_or_insert_with(|| e.circuit.unknown(Ty::Int.range()))))
                })
            }
            _ => Err(self.unsupported("this library call".into(), expr.span)),
        }
    }

    fn clone_object(&mut self, class: ClassId, object: &Sym) -> Eval {
        let size = object.objects().iter().map(|option| self.cells(option.0).len()).max();
        let cells = (0..size.unwrap_or(0))
            .map(|slot| self.by_object(object, |e, id| e.cells(id).get(slot).cloned()));
        let cells = cells.collect::<Result<_, _>>()?;
        let length = self.program.element(class).map(|_| self.length(object)).transpose()?;
        Ok(self.create(class, length, cells))
    }
}
