//! Java's operators on concrete numbers.

use super::{BinaryOp, Ty};

pub(crate) fn to_f64(ty: Ty, value: i128) -> f64 {
    match ty {
        Ty::Float => f32::from_bits(value as u32).into(),
        _ => f64::from_bits(value as u64),
    }
}

/// Rounds to the type. All NaNs become the one that `doubleToLongBits` gives.
pub(crate) fn from_f64(ty: Ty, value: f64) -> i128 {
    match ty {
        Ty::Float if value.is_nan() => 0x7fc0_0000,
        Ty::Float => (value as f32).to_bits().into(),
        _ if value.is_nan() => 0x7ff8_0000_0000_0000,
        _ => value.to_bits().into(),
    }
}

/// A double has over twice a float's digits, so rounding through it twice is exact.
pub(crate) fn floating(op: BinaryOp, ty: Ty, a: i128, b: i128) -> i128 {
    let (a, b) = (to_f64(ty, a), to_f64(ty, b));
    match op {
        BinaryOp::Add => from_f64(ty, a + b),
        BinaryOp::Sub => from_f64(ty, a - b),
        BinaryOp::Mul => from_f64(ty, a * b),
        BinaryOp::Div => from_f64(ty, a / b),
        BinaryOp::Rem => from_f64(ty, a % b),
        _ => compare(op, a, b).into(),
    }
}

pub(crate) fn compare<T: PartialOrd>(op: BinaryOp, a: T, b: T) -> bool {
    match op {
        BinaryOp::Eq => a == b,
        BinaryOp::Ne => a != b,
        BinaryOp::Lt => a < b,
        BinaryOp::Le => a <= b,
        BinaryOp::Gt => a > b,
        _ => a >= b,
    }
}

pub(crate) fn convert(from: Ty, to: Ty, value: i128) -> i128 {
    match (from.is_floating(), to) {
        (true, Ty::Float | Ty::Double) => from_f64(to, to_f64(from, value)),
        (true, Ty::Big) => to_f64(from, value) as i128,
        (true, Ty::Long) => (to_f64(from, value) as i64).into(),
        (true, _) => to.wrap((to_f64(from, value) as i32).into()),
        (false, Ty::Float) => (value as f32).to_bits().into(),
        (false, Ty::Double) => (value as f64).to_bits().into(),
        (false, _) => to.wrap(value),
    }
}

/// The bits of a shift's operand, which mask its count.
pub(crate) fn shift_width(ty: Ty) -> u32 {
    if ty == Ty::Int { 32 } else { 64 }
}

pub(crate) fn shift(op: BinaryOp, ty: Ty, value: i128, count: i128) -> i128 {
    let width = shift_width(ty);
    let count = count as u32 % width;
    ty.wrap(match op {
        BinaryOp::Shl => value << count,
        BinaryOp::Shr => value >> count,
        _ => (value & ((1 << width) - 1)) >> count,
    })
}

/// The type in which Java computes with a number of this type.
pub(crate) fn promoted(ty: Ty) -> Ty {
    if matches!(ty, Ty::Byte | Ty::Short | Ty::Char) { Ty::Int } else { ty }
}
