//! The constants of a program that ask for larger bounds.

use super::walk::{self, Item};
use crate::ir::*;

/// No constant stretches an array on entry beyond this.
const LONGEST_ARRAY: i128 = 1024;
/// No constant stretches a loop beyond this.
const LONGEST_LOOP: i128 = 4096;

#[derive(Clone, Debug, Default)]
pub(crate) struct Magnitudes {
    /// The largest constant that the length of an array, string or collection is compared with.
    pub(crate) length: u32,
    /// The largest constant in the test of a loop.
    pub(crate) rounds: u32,
    /// The largest constant that could be a count of any kind.
    pub(crate) any: u32,
    /// The integer constants of the user's code and specs, each once.
    pub(crate) constants: Vec<i128>,
    /// It multiplies or divides unknowns, sums over a range or uses floats, all hard for a solver.
    pub(crate) is_nonlinear: bool,
}

impl Magnitudes {
    pub(crate) fn of(program: &Program) -> Magnitudes {
        let mut found = Magnitudes::default();
        let raise = |most: &mut u32, expr: &Node, limit: i128| {
            if let Some(value) = constant_value(expr).filter(|value| (0..=limit).contains(value)) {
                *most = (*most).max(value as u32);
            }
        };
        let is_length = |kind: &ExprKind| match kind {
            ExprKind::Length(_) => true,
            ExprKind::Call { method, .. } => {
                let method = program.method(*method);
                method.library && matches!(&*method.name, "length" | "size")
            }
            _ => false,
        };
        for (owner, item) in walk::relevant_items(program) {
            if owner.is_some_and(|id| program.method(id).library) {
                continue;
            }
            item.walk(&mut |item| match item {
                Item::Stmt(Stmt { kind: StmtKind::Loop(l), .. }) => {
                    let test = Item::Expr(&l.condition);
                    test.exprs(&mut |expr| raise(&mut found.rounds, expr, LONGEST_LOOP));
                }
                Item::Stmt(_) => {}
                Item::Expr(expr) => {
                    use BinaryOp::*;
                    raise(&mut found.any, expr, LONGEST_LOOP);
                    found.is_nonlinear |= is_nonlinear(expr);
                    let new = constant_value(expr).filter(|value| !found.constants.contains(value));
                    found.constants.extend(new);
                    if let ExprKind::Binary(Eq | Ne | Lt | Le | Gt | Ge, a, b) = &expr.kind {
                        for (length, limit) in [(a, b), (b, a)] {
                            if constant_value(limit).is_some() && Item::Expr(length).any(is_length)
                            {
                                raise(&mut found.length, limit, LONGEST_ARRAY);
                            }
                        }
                    }
                }
            });
        }
        found
    }
}

fn is_nonlinear(expr: &Expr) -> bool {
    use BinaryOp::*;
    match &expr.kind {
        ExprKind::Binary(Mul | Div | Rem, ..) | ExprKind::Compound(Mul | Div | Rem, ..) => true,
        ExprKind::Quantifier(quantifier) => {
            matches!(quantifier.kind, QuantifierKind::Sum | QuantifierKind::Product)
        }
        _ => expr.ty.is_floating(),
    }
}

/// The value of an integer expression that is made of constants.
pub(crate) fn constant_value(expr: &Expr) -> Option<i128> {
    if !expr.ty.is_integer() {
        return None;
    }
    let value = match &expr.kind {
        ExprKind::Const(value) => *value,
        ExprKind::Convert(operand) | ExprKind::Site(_, operand) => constant_value(operand)?,
        ExprKind::Unary(UnaryOp::Negate, operand) => constant_value(operand)?.checked_neg()?,
        ExprKind::Binary(op, a, b) => {
            let combine = match op {
                BinaryOp::Add => i128::checked_add,
                BinaryOp::Sub => i128::checked_sub,
                BinaryOp::Mul => i128::checked_mul,
                BinaryOp::Div => i128::checked_div,
                _ => return None,
            };
            let b = constant_value(b)?;
            combine(constant_value(a)?, b)?
        }
        _ => return None,
    };
    Some(expr.ty.wrap(value))
}
