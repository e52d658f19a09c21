//! Builds expressions as `javac` would type them, or says that it would not.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::analysis::walk;
use crate::interpret::Digest;
use crate::interpret::arithmetic::promoted;
use crate::ir::*;
use crate::source::Span;

/// Whether the node has a text of its own that a mutation may replace.
pub(super) fn is_mutable(expr: &Expr) -> bool {
    match expr.form {
        Form::Written => !matches!(expr.kind, ExprKind::Unsupported(_)),
        // A named constant.
        Form::Desugared => {
            matches!(expr.kind, ExprKind::Const(_))
                && expr.ty != Ty::Void
                && expr.span.end > expr.span.start
        }
        Form::Implicit => false,
    }
}

/// The expression without the numeric conversions that Java adds around it.
pub(super) fn bare(expr: &Node) -> &Node {
    match &expr.kind {
        ExprKind::Convert(operand) if expr.form == Form::Implicit => bare(operand),
        _ => expr,
    }
}

pub(super) fn is_place(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Local(_) | ExprKind::Static(_) | ExprKind::Field(..) | ExprKind::Index(..)
    )
}

/// What tells a node from others with the same operands.
pub(super) fn head(expr: &Expr) -> u64 {
    use ExprKind::*;
    let mut hasher = rustc_hash::FxHasher::default();
    std::mem::discriminant(&expr.kind).hash(&mut hasher);
    match &expr.kind {
        Const(value) => (value, expr.ty).hash(&mut hasher),
        Str(id) => id.hash(&mut hasher),
        Local(id) => id.hash(&mut hasher),
        Static(id) => id.hash(&mut hasher),
        Field(_, id) => id.hash(&mut hasher),
        Unary(op, _) => op.hash(&mut hasher),
        Binary(op, ..) | Compound(op, ..) => op.hash(&mut hasher),
        InstanceOf(_, class) => class.hash(&mut hasher),
        Step { up, prefix, .. } => (up, prefix).hash(&mut hasher),
        Call { method, .. } | New(method, _) => method.hash(&mut hasher),
        Convert(_) | Cast(_) | NewArray(_) => expr.ty.hash(&mut hasher),
        Sequence(stmts, _) => stmts.iter().for_each(|stmt| stmt.span.hash(&mut hasher)),
        _ => {}
    }
    hasher.finish()
}

/// The same for two expressions that mean the same, wherever they are written.
pub(super) fn digest(expr: &Node) -> u64 {
    let mut digest = Digest::default();
    walk::Item::Expr(expr).exprs(&mut |part| digest.add(head(part).into()));
    digest.finish()
}

fn widens(from: Ty, to: Ty) -> bool {
    from.is_numeric() && to.is_numeric() && from < to && to != Ty::Char
}

#[derive(Clone, Copy)]
pub(super) struct Typer<'a> {
    pub(super) program: &'a Program,
    pub(super) method: &'a Method,
    /// Where the failures of new nodes are reported.
    pub(super) span: Span,
}

impl Typer<'_> {
    pub(super) fn node(self, kind: ExprKind, ty: Ty) -> Node {
        Arc::new(Expr { kind, ty, span: self.span, form: Form::Written })
    }

    pub(super) fn constant(self, ty: Ty, value: i128) -> Node {
        self.node(ExprKind::Const(value), ty)
    }

    fn convert(self, expr: &Node, ty: Ty) -> Node {
        if expr.ty == ty {
            return expr.clone();
        }
        Arc::new(Expr {
            kind: ExprKind::Convert(expr.clone()),
            ty,
            span: expr.span,
            form: Form::Implicit,
        })
    }

    pub(super) fn is_assignable(self, from: Ty, to: Ty) -> bool {
        match (from, to) {
            (Ty::Ref(from), Ty::Ref(to)) => self.program.is_subclass(from, to),
            (Ty::Null, Ty::Ref(_)) => true,
            _ => from == to || widens(from, to),
        }
    }

    /// The expression as the value of a variable of this type.
    pub(super) fn coerce(self, expr: &Node, ty: Ty) -> Option<Node> {
        let expr = bare(expr);
        let fits = matches!((&expr.kind, expr.ty), (&ExprKind::Const(v), Ty::Int) if ty.is_integer() && ty.wrap(v) == v);
        match self.is_assignable(expr.ty, ty) || fits {
            true if ty.is_numeric() => Some(self.convert(expr, ty)),
            true => Some(expr.clone()),
            false => None,
        }
    }

    pub(super) fn unary(self, op: UnaryOp, operand: &Node) -> Option<Node> {
        let operand = bare(operand);
        let fits = match op {
            UnaryOp::Not => operand.ty == Ty::Bool,
            UnaryOp::Complement => operand.ty.is_integer(),
            UnaryOp::Plus | UnaryOp::Negate => operand.ty.is_numeric(),
        };
        let ty = promoted(operand.ty);
        fits.then(|| self.node(ExprKind::Unary(op, self.convert(operand, ty)), ty))
    }

    /// The type in which an operator works on these operands.
    fn operation(self, op: BinaryOp, a: Ty, b: Ty) -> Option<Ty> {
        use BinaryOp::*;
        let (numbers, integers) =
            (a.is_numeric() && b.is_numeric(), a.is_integer() && b.is_integer());
        let booleans = a == Ty::Bool && b == Ty::Bool;
        let references = a.is_reference() && b.is_reference();
        match op {
            Shl | Shr | Ushr => integers.then(|| promoted(a)),
            And | Or | BitAnd | BitOr | BitXor | Eq | Ne if booleans => Some(Ty::Bool),
            Eq | Ne if references => {
                (self.is_assignable(a, b) || self.is_assignable(b, a)).then_some(a)
            }
            And | Or => None,
            BitAnd | BitOr | BitXor if !integers => None,
            _ => numbers.then(|| promoted(a).max(promoted(b))),
        }
    }

    fn operand(self, op: BinaryOp, expr: &Node, ty: Ty) -> Node {
        match op {
            BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr => self.convert(expr, promoted(expr.ty)),
            _ if ty.is_numeric() => self.convert(expr, ty),
            _ => expr.clone(),
        }
    }

    pub(super) fn binary(self, op: BinaryOp, a: &Node, b: &Node) -> Option<Node> {
        use BinaryOp::*;
        let (a, b) = (bare(a), bare(b));
        let ty = self.operation(op, a.ty, b.ty)?;
        let result = if matches!(op, Eq | Ne | Lt | Le | Gt | Ge) { Ty::Bool } else { ty };
        Some(
            self.node(
                ExprKind::Binary(op, self.operand(Add, a, ty), self.operand(op, b, ty)),
                result,
            ),
        )
    }

    pub(super) fn is_writable(self, target: &Expr) -> bool {
        match &target.kind {
            ExprKind::Local(local) => {
                (self.method.is_static || local.0 > 0)
                    && !self.method.locals[local.index()].is_final
            }
            ExprKind::Static(id) => !self.program.statics[id.index()].is_final,
            ExprKind::Field(_, id) => {
                !self.program.field(*id).is_final || self.method.is_constructor
            }
            kind => matches!(kind, ExprKind::Index(..)),
        }
    }

    pub(super) fn assign(self, target: &Node, value: &Node) -> Option<Node> {
        // `x = x` would be a roundabout way to delete a statement.
        let is_sensible = self.is_writable(target)
            && (head(target) != head(value) || digest(target) != digest(value));
        let value = self.coerce(value, target.ty).filter(|_| is_sensible)?;
        Some(self.node(ExprKind::Assign(target.clone(), value), target.ty))
    }

    pub(super) fn compound(self, op: BinaryOp, target: &Node, value: &Node) -> Option<Node> {
        let value = bare(value);
        let ty = self.operation(op, target.ty, value.ty).filter(|_| self.is_writable(target))?;
        Some(self.node(
            ExprKind::Compound(op, ty, target.clone(), self.operand(op, value, ty)),
            target.ty,
        ))
    }

    pub(super) fn step(self, target: &Node, up: bool, prefix: bool) -> Option<Node> {
        (target.ty.is_numeric() && self.is_writable(target))
            .then(|| self.node(ExprKind::Step { target: target.clone(), up, prefix }, target.ty))
    }

    /// The type that an operand of a node other than an operator must have.
    fn wanted(self, expr: &Expr, position: usize, old: Ty) -> Ty {
        let parameter =
            |id: &MethodId, index: usize| match self.program.method(*id).locals[index].ty {
                // It may well be a type variable, and the old argument is all that is known of that.
                Ty::Ref(class) if class == self.program.known.object && old != Ty::Null => old,
                ty => ty,
            };
        match &expr.kind {
            ExprKind::Call { method, .. } if expr.form == Form::Written => {
                parameter(method, position)
            }
            ExprKind::New(method, _) if expr.form == Form::Written => {
                parameter(method, position + 1)
            }
            ExprKind::Field(_, field) => Ty::Ref(self.program.field(*field).owner),
            ExprKind::Conditional(..) if position > 0 => expr.ty,
            _ => old,
        }
    }

    /// The expression with one operand replaced.
    pub(super) fn rebuild(self, expr: &Node, position: usize, new: &Node) -> Option<Node> {
        let mut operands = walk::operands(expr);
        let old = std::mem::replace(&mut operands[position], new);
        let is_receiver = position == 0
            && match &expr.kind {
                ExprKind::Call { method, .. } => !self.program.method(*method).is_static,
                kind => {
                    matches!(kind, ExprKind::Field(..) | ExprKind::Index(..) | ExprKind::Length(_))
                }
            };
        match (&expr.kind, expr.form, &operands[..]) {
            _ if is_receiver && new.ty == Ty::Null => None,
            (ExprKind::Convert(_), Form::Implicit, _) => Some(new.clone()),
            (ExprKind::Convert(_), ..) if new.ty.is_numeric() => {
                Some(walk::with_operands(expr, vec![bare(new).clone()]))
            }
            (ExprKind::Unary(op, _), Form::Written, _) => self.unary(*op, new),
            (ExprKind::Binary(op, ..), Form::Written, [a, b]) => self.binary(*op, a, b),
            (ExprKind::Assign(..), Form::Written, [a, b]) => self.assign(a, b),
            (ExprKind::Compound(op, ..), Form::Written, [a, b]) => self.compound(*op, a, b),
            (&ExprKind::Step { up, prefix, .. }, Form::Written, _) => self.step(new, up, prefix),
            (ExprKind::Assign(..) | ExprKind::Compound(..) | ExprKind::Step { .. }, ..)
                if position == 0 =>
            {
                None
            }
            _ => {
                let new = self.coerce(new, self.wanted(expr, position, old.ty))?;
                operands[position] = &new;
                Some(walk::with_operands(expr, operands.into_iter().cloned().collect()))
            }
        }
    }
}
