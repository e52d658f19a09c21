//! Conversions between types, implicit and written.

use super::*;
use crate::ir::resolve::{box_name, widens};

/// Converts a number to another numeric type.
pub(super) fn convert(value: Node, to: Ty) -> Node {
    let span = value.span;
    if value.ty == to { value } else { implicit(ExprKind::Convert(value), to, span) }
}

pub(super) fn converted(value: Typed, to: Ty) -> Typed {
    let constant = value.number().map(|number| arithmetic::convert(value.node.ty, to, number));
    Typed::primitive(convert(value.node, to)).with_number(constant)
}

impl<'w> Lowering<'w> {
    /// An expression in a place that wants this type.
    pub(super) fn coerced(&mut self, expr: &'w java::Expr, to: &Type) -> Outcome<Node> {
        self.coerced_value(expr, to).map(|value| value.node)
    }

    pub(super) fn coerced_value(&mut self, expr: &'w java::Expr, to: &Type) -> Outcome<Typed> {
        let value = self.expression_for(expr, Some(to)).and_then(|value| self.coerce(value, to));
        self.or_unsupported_value(value, to)
    }

    pub(super) fn condition(&mut self, expr: &'w java::Expr) -> Outcome<Node> {
        self.coerced(expr, &Type::BOOL)
    }

    /// The assignment conversion.
    pub(super) fn coerce(&mut self, value: Typed, to: &Type) -> Outcome<Typed> {
        let (from, span) = (value.ty.clone(), value.span());
        if from == Type::VOID {
            return Err(Fault::error(span, "this expression has no value; use one that has"));
        }
        match (from.primitive(), to.primitive()) {
            (None, None) => self.coerce_reference(value, to),
            (Some(_), None) => {
                let wanted =
                    self.symbols.unboxed(to).filter(|&wanted| self.narrows(&value, wanted));
                let boxed = self.boxing(if let Some(wanted) = wanted {
                    converted(value, wanted)
                } else {
                    value
                })?;
                self.coerce_reference(boxed, to).map_err(|_| self.mismatch(&from, to, span))
            }
            (_, Some(wanted)) => {
                let value = self.unboxing(value).map_err(|fault| {
                    if fault.unsupported { fault } else { self.mismatch(&from, to, span) }
                })?;
                match value.ty.primitive() {
                    Some(own) if own == wanted && !own.is_numeric() => Ok(value),
                    Some(own) if widens(own, wanted) || self.narrows(&value, wanted) => {
                        Ok(converted(value, wanted))
                    }
                    _ => Err(self.mismatch(&from, to, span)),
                }
            }
        }
    }

    /// Whether an integer goes into a smaller type with no cast.
    fn narrows(&self, value: &Typed, to: Ty) -> bool {
        let is_small = |ty: Ty| ty.is_integer() && ty <= Ty::Int;
        let fits = value.number().is_some_and(|number| to.wrap(number) == number);
        value.ty.primitive().is_some_and(|own| {
            is_small(own) && is_small(to) && to != Ty::Int && fits
                || self.frame.mode.in_jml && value.node.ty == Ty::Big && to.is_integer()
        })
    }

    fn coerce_reference(&mut self, value: Typed, to: &Type) -> Outcome<Typed> {
        let to = &to.unwild();
        let is_unsure = value.inferred || value.ty == Type::Unknown;
        if self.symbols.is_subtype(&value.ty, to) {
            if self.is_compiling() && !is_unsure && self.symbols.arguments_clash(&value.ty, to) {
                return Err(self.mismatch(&value.ty, to, value.span()));
            }
        } else if self.symbols.may_be_subtype(&value.ty, to) {
            return Ok(Typed { ty: to.clone(), ..value });
        } else {
            let is_foreign = matches!(value.ty, Type::Variable(_)) && !self.is_compiling();
            if !((is_unsure || is_foreign) && self.symbols.is_castable(&value.ty, to)) {
                return Err(self.mismatch(&value.ty, to, value.span()));
            }
        }
        Ok(Typed { node: self.narrowed(value.node, to), ty: to.clone(), ..value })
    }

    /// Adds the cast that erasure makes necessary, if any.
    pub(super) fn narrowed(&mut self, value: Node, to: &Type) -> Node {
        let (own, span) = (self.type_of(value.ty), value.span);
        if !own.is_reference()
            || !to.is_reference()
            || self.symbols.is_subtype(&own, to)
            || self.symbols.may_be_subtype(&own, to)
        {
            return value;
        }
        implicit(ExprKind::Cast(value), self.erased(to), span)
    }

    pub(super) fn is_object(&mut self, ty: &Type) -> bool {
        self.symbols.upper(ty).class() == Some(self.symbols.object)
    }

    /// Where a type is not known well enough, the source may be right.
    pub(super) fn type_fault(&mut self, types: &[&Type], span: Span, message: String) -> Fault {
        let unknown = types.iter().find(|ty| {
            ***ty == Type::Unknown || ty.class().is_some_and(|class| self.symbols.is_opaque(class))
        });
        match unknown {
            Some(Type::Unknown) => Fault::unsupported(
                span,
                "a value whose type is not modelled or could not be inferred",
            ),
            Some(ty) => Fault::unsupported(
                span,
                format!(
                    "this use of `{}`, which has no source and no model",
                    self.symbols.show(ty)
                ),
            ),
            None => Fault::error(span, message),
        }
    }

    pub(super) fn mismatch(&mut self, from: &Type, to: &Type, span: Span) -> Fault {
        let (found, wanted) = (self.symbols.show(from), self.symbols.show(to));
        let message = format!("expected `{wanted}` but found `{found}`; correct the expression");
        // A model need not have all the supertypes that the JDK's class has.
        let is_model = |ty: &Type| ty.class().is_some_and(|class| self.symbols.is_library(class));
        if is_model(from)
            && is_model(to)
            && !self.is_compiling()
            && to.class().is_some_and(|class| self.symbols.is_interface(class))
        {
            return Fault::unsupported(span, format!("a `{found}` used as a `{wanted}`"));
        }
        self.type_fault(&[from, to], span, message)
    }

    /// Leaves a reference as it is.
    pub(super) fn boxing(&mut self, value: Typed) -> Outcome<Typed> {
        let (Some(own), span) = (value.ty.primitive(), value.span()) else { return Ok(value) };
        let Some(class) = box_name(own) else {
            return Err(Fault::unsupported(
                span,
                format!("a `{}` used as an object", self.symbols.show(&value.ty)),
            ));
        };
        let method =
            self.library_method(class, "valueOf", std::slice::from_ref(&value.ty), span)?;
        let call = ExprKind::Call {
            method: self.method_id(&method),
            args: vec![convert(value.node, own)],
            is_virtual: false,
        };
        Ok(Typed::new(implicit(call, self.erased(&method.result), span), method.result.clone()))
    }

    /// Leaves a primitive as it is.
    pub(super) fn unboxing(&mut self, value: Typed) -> Outcome<Typed> {
        let span = value.span();
        if value.ty.primitive().is_some() {
            return Ok(value);
        }
        let Some(primitive) = self.symbols.unboxed(&value.ty) else {
            let message = format!(
                "expected a primitive value but found `{}`; correct the expression",
                self.symbols.show(&value.ty)
            );
            let ty =
                if value.inferred && self.is_object(&value.ty) { Type::Unknown } else { value.ty };
            return Err(self.type_fault(&[&ty], span, message));
        };
        let boxed = self.symbols.boxed(&Type::Primitive(primitive));
        let class = self.class_id(&boxed);
        self.complete_class(class);
        let field = self.classes.list[class.index()].fields[0];
        Ok(Typed::primitive(implicit(
            ExprKind::Field(self.narrowed(value.node, &boxed), field),
            primitive,
            span,
        )))
    }

    pub(super) fn cast(
        &mut self,
        name: &java::TypeName,
        operand: &'w java::Expr,
        span: Span,
    ) -> Outcome<Typed> {
        let to = self.resolve(name);
        if to == Type::Unknown {
            return Err(Fault::unsupported(name.span, "a cast to this JML type"));
        }
        let is_function =
            matches!(operand.bare().kind, Syntax::Lambda(_) | Syntax::MethodReference(..));
        let mut value = self.expression_for(operand, Some(&to).filter(|_| is_function))?;
        let from = value.ty.clone();
        let Some(wanted) = to.primitive() else {
            return if from.is_reference() {
                self.checked_cast(value, &to, span)
            } else {
                self.coerce(value, &to)
            };
        };
        if self.symbols.unboxed(&from).is_none() {
            let boxed = self.symbols.boxed(&to);
            value = self.checked_cast(value, &boxed, span)?;
        }
        let value = self.unboxing(value)?;
        let own = value.node.ty;
        if own == Ty::Bool && wanted == Ty::Bool {
            return Ok(value);
        } else if !own.is_numeric()
            || !wanted.is_numeric()
            || from.is_reference() && !widens(own, wanted)
        {
            return Err(self.mismatch(&from, &to, span));
        }
        let constant = value.number().map(|number| arithmetic::convert(own, wanted, number));
        Ok(Typed::primitive(self.written(ExprKind::Convert(value.node), wanted, span))
            .with_number(constant))
    }

    fn checked_cast(&mut self, value: Typed, to: &Type, span: Span) -> Outcome<Typed> {
        let own = self.type_of(value.node.ty);
        if self.symbols.is_subtype(&own, to) {
            return Ok(Typed { ty: to.clone(), inferred: false, ..value });
        }
        let class = self.tested_class(&value, to, span)?;
        Ok(Typed::new(self.written(ExprKind::Cast(value.node), Ty::Ref(class), span), to.clone()))
    }

    /// The class for a cast or an `instanceof`, if we know enough to decide one.
    pub(super) fn tested_class(
        &mut self,
        value: &Typed,
        to: &Type,
        span: Span,
    ) -> Outcome<ClassId> {
        let from = &value.ty;
        if !from.is_reference() || !to.is_reference() || !self.symbols.is_castable(from, to) {
            return Err(self.mismatch(from, to, span));
        }
        let is_users = to.class().is_some_and(|class| self.symbols.is_users(class));
        if !is_users && !self.symbols.is_subtype(from, to) && self.symbols.may_be_subtype(from, to)
        {
            let (from, to) = (self.symbols.show(from), self.symbols.show(to));
            return Err(Fault::unsupported(
                span,
                format!("testing whether a `{from}` is a `{to}`"),
            ));
        }
        self.note_test(from, to);
        Ok(self.class_id(to))
    }

    /// The same reference, after the JVM's check that it is not null.
    pub(super) fn non_null(&mut self, value: Node) -> Outcome<Node> {
        let (mut statements, span) = (Vec::new(), value.span);
        let held = self.hold(value, &mut statements);
        statements.push(effect(self.library_call(
            "stryker.Check",
            "notNull",
            vec![held.clone()],
            span,
        )?));
        Ok(sequence(statements, held, span))
    }
}
