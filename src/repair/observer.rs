//! A method that only answers a question must not be "mended" by changing what it was asked about:
//! zeroing a matrix makes any result its transpose.

use crate::analysis::Effects;
use crate::analysis::walk::{self, Item};
use crate::ir::*;

use super::typing::bare;

/// The target, where its code and its contract both show that it leaves its input alone.
pub(super) struct Observer<'a> {
    program: &'a Program,
    /// The locals that only ever hold what the method has made.
    fresh: Vec<bool>,
}

impl<'a> Observer<'a> {
    pub(super) fn of(program: &'a Program) -> Option<Self> {
        let method = program.target();
        let body = walk::body(method)?;
        let observer = Observer { program, fresh: fresh_locals(method, body) };
        let mut frames = method.contract.cases.iter().flat_map(|case| &case.assignable);
        let looks_back =
            |clause: &Node| Item::Expr(clause).any(|kind| matches!(kind, ExprKind::Old(_)));
        let observes = method.result != Ty::Void
            && frames.all(|frame| frame.locations.is_empty())
            && !walk::contract(&method.contract).into_iter().any(looks_back)
            && !observer.may_change_input(program.target, body);
        observes.then_some(observer)
    }

    /// The code stands in the target or in one of its helpers.
    pub(super) fn may_change_input(&self, within: MethodId, code: Item) -> bool {
        let is_constructor = self.program.method(within).is_constructor;
        let is_own = |object: &Node| match object.kind {
            ExprKind::Local(LocalId(0)) if is_constructor => true,
            ExprKind::Local(local) => within == self.program.target && self.fresh[local.index()],
            _ => false,
        };
        let mut changes = false;
        code.exprs(&mut |expr| {
            changes |= match &expr.kind {
                ExprKind::Assign(target, _)
                | ExprKind::Compound(_, _, target, _)
                | ExprKind::Step { target, .. } => {
                    !matches!(target.kind, ExprKind::Local(_))
                        && !holder(target).is_some_and(is_own)
                }
                // A collection's `equals` writes, but only to an iterator of its own.
                ExprKind::Call { method, .. } if self.program.method(*method).name == "equals" => {
                    false
                }
                ExprKind::Call { .. } | ExprKind::New(..) | ExprKind::Intrinsic(..) => {
                    Effects::of(self.program, &[Item::Expr(expr)]).writes_heap
                }
                _ => false,
            }
        });
        changes
    }
}

/// The object of a field, or the outermost array of an element.
fn holder(place: &Node) -> Option<&Node> {
    match &place.kind {
        ExprKind::Index(array, _) if matches!(array.kind, ExprKind::Index(..)) => holder(array),
        ExprKind::Field(object, _) | ExprKind::Index(object, _) => Some(object),
        _ => None,
    }
}

fn fresh_locals(method: &Method, body: Item) -> Vec<bool> {
    let mut fresh = Vec::from_iter((0..method.locals.len()).map(|at| at >= method.arity as usize));
    let mut note = |local: LocalId, value: &Node| {
        let value = if let ExprKind::Site(_, original) = &value.kind { original } else { value };
        fresh[local.index()] &= matches!(
            bare(value).kind,
            ExprKind::New(..) | ExprKind::NewArray(_) | ExprKind::ArrayLiteral(_)
        );
    };
    body.walk(&mut |item| match item {
        Item::Stmt(Stmt { kind: StmtKind::Declare(local, Some(value)), .. }) => note(*local, value),
        Item::Expr(expr) => {
            if let ExprKind::Assign(target, value) = &expr.kind
                && let ExprKind::Local(local) = target.kind
            {
                note(local, value)
            }
        }
        Item::Stmt(_) => {}
    });
    fresh
}
