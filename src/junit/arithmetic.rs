//! Operators in Java. JML's unbounded integers are `int` or `long` wherever no value can overflow
//! them, which is nearly everywhere, and else `BigInteger`.

use super::syntax::{Code, Level, UNBOUNDED};
use crate::ir::{BinaryOp, UnaryOp};

const BIG: &str = "BigInteger";

fn spelling(op: BinaryOp) -> (&'static str, Level, &'static str) {
    match op {
        BinaryOp::Add => ("+", Level::Sum, "add"),
        BinaryOp::Sub => ("-", Level::Sum, "subtract"),
        BinaryOp::Mul => ("*", Level::Product, "multiply"),
        BinaryOp::Div => ("/", Level::Product, "divide"),
        BinaryOp::Rem => ("%", Level::Product, "remainder"),
        BinaryOp::Shl => ("<<", Level::Shift, "shiftLeft"),
        BinaryOp::Shr => (">>", Level::Shift, "shiftRight"),
        BinaryOp::Ushr => (">>>", Level::Shift, "shiftRight"),
        BinaryOp::BitAnd => ("&", Level::BitAnd, "and"),
        BinaryOp::BitOr => ("|", Level::BitOr, "or"),
        BinaryOp::BitXor => ("^", Level::BitXor, "xor"),
        BinaryOp::And => ("&&", Level::And, ""),
        BinaryOp::Or => ("||", Level::Or, ""),
        BinaryOp::Eq => ("==", Level::Equality, ""),
        BinaryOp::Ne => ("!=", Level::Equality, ""),
        BinaryOp::Lt => ("<", Level::Relation, ""),
        BinaryOp::Le => ("<=", Level::Relation, ""),
        BinaryOp::Gt => (">", Level::Relation, ""),
        BinaryOp::Ge => (">=", Level::Relation, ""),
    }
}

/// The operator as Java has it, with a result of the given type.
pub(super) fn infix(op: BinaryOp, left: &Code, right: &Code, ty: &str) -> Code {
    let (symbol, level, _) = spelling(op);
    let bracket = |code: &Code| format!("({})", code.text);
    let associative = matches!(op, BinaryOp::And | BinaryOp::Or);
    let right = if right.level == level && !associative { bracket(right) } else { right.at(level) };
    let left = if level == Level::Equality { left.at(Level::Relation) } else { left.at(level) };
    Code::new(format!("{left} {symbol} {right}"), level, ty)
}

pub(super) fn compare(op: BinaryOp, left: Code, right: Code) -> Code {
    if left.ty == BIG || right.ty == BIG {
        let order = format!("{}.compareTo({})", big(left).at(Level::Primary), big(right).text);
        return infix(op, &Code::primary(order, "int"), &Code::primary("0", "int"), "boolean");
    }
    // Two boxes, as quantified variables are, would be compared by identity.
    let left = if is_box(&right) { unboxed(left) } else { left };
    infix(op, &left, &right, "boolean")
}

fn is_box(code: &Code) -> bool {
    matches!(code.ty.as_str(), "Integer" | "Long" | "Boolean")
}

fn unboxed(code: Code) -> Code {
    match code.ty.as_str() {
        "Integer" => code.cast("int"),
        "Long" => code.cast("long"),
        "Boolean" => code.cast("boolean"),
        _ => code,
    }
}

/// An operator on unbounded integers.
pub(super) fn exact(op: BinaryOp, left: Code, right: Code) -> Code {
    let bits = match op {
        BinaryOp::Add | BinaryOp::Sub => left.bits.max(right.bits) + 1,
        BinaryOp::Mul => left.bits + right.bits,
        BinaryOp::Div if right.text.parse::<u64>().is_ok() => left.bits,
        BinaryOp::Div => left.bits + 1,
        _ => left.bits.max(right.bits),
    };
    if bits > 64 || left.ty == BIG || right.ty == BIG {
        let (receiver, method) = (big(left).at(Level::Primary), spelling(op).2);
        return Code::primary(format!("{receiver}.{method}({})", big(right).text), BIG)
            .within(bits);
    }
    let is_long = is_long(&left) || is_long(&right);
    let left = if bits > 32 && !is_long { left.cast("long") } else { left };
    infix(op, &left, &right, if bits > 32 || is_long { "long" } else { "int" }).within(bits)
}

fn is_long(code: &Code) -> bool {
    code.ty.eq_ignore_ascii_case("long")
}

pub(super) fn prefix(op: UnaryOp, operand: Code, ty: &str) -> Code {
    let symbol = match op {
        UnaryOp::Plus => return operand,
        UnaryOp::Negate => "-",
        UnaryOp::Complement => "~",
        UnaryOp::Not => "!",
    };
    Code::new(format!("{symbol}{}", operand.at(Level::Primary)), Level::Unary, ty)
}

pub(super) fn exact_prefix(op: UnaryOp, operand: Code) -> Code {
    match op {
        UnaryOp::Negate => exact(BinaryOp::Sub, Code::primary("0", "int").within(1), operand),
        UnaryOp::Complement => {
            exact(BinaryOp::BitXor, operand, Code::new("-1", Level::Unary, "int"))
        }
        UnaryOp::Plus | UnaryOp::Not => operand,
    }
}

pub(super) fn big(code: Code) -> Code {
    if code.ty == BIG {
        return code;
    }
    Code::primary(format!("big({})", code.text), BIG).within(code.bits)
}

/// Java's cast to a primitive type, from any form of number.
pub(super) fn convert(code: Code, ty: &str) -> Code {
    if ty == BIG {
        return big(code).within(UNBOUNDED);
    }
    if code.ty != BIG {
        return unboxed(code).cast(ty);
    }
    let wide = if matches!(ty, "float" | "double") { ty } else { "long" };
    Code::primary(format!("{}.{wide}Value()", code.at(Level::Primary)), wide).cast(ty)
}

/// An index, which fails as an index should where it is too large for an `int`.
pub(super) fn index(code: Code) -> String {
    match code.ty.as_str() {
        BIG => format!("{}.intValueExact()", code.at(Level::Primary)),
        _ if is_long(&code) => format!("Math.toIntExact({})", code.text),
        _ => code.text,
    }
}

/// An end of a quantifier's range, as a `long`.
pub(super) fn bound(code: Code) -> String {
    if code.ty == BIG { format!("clamp({})", code.text) } else { code.text }
}

/// The two branches of a conditional in one form.
pub(super) fn alike(left: Code, right: Code) -> (Code, Code, &'static str) {
    if left.ty == BIG || right.ty == BIG {
        return (big(left), big(right), BIG);
    }
    let ty = if is_long(&left) || is_long(&right) { "long" } else { "int" };
    // `b ? 'a' : 0` and its like have a narrow type.
    let left = if left.bits == 17 && left.ty != ty { left.cast(ty).within(17) } else { left };
    (left, right, ty)
}
