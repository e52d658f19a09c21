//! Java's operators on symbolic values.

use smallvec::SmallVec;

use super::sym::{Sym, zip_options};
use super::{Dead, Encoder, Eval, Flow};
use crate::interpret::Outside;
use crate::interpret::arithmetic::{self as concrete, shift_width};
use crate::ir::*;
use crate::sat::{Circuit, FALSE, Format, Lit, Word};

/// The bits that a mathematical integer may have. Larger ones are outside the bounds.
const BIG_BITS: u32 = 126;

/// The bits by which the interval of a value may exceed its type, on runs that are over.
const SLACK: u32 = 4;
/// After this many operations that may overflow, the solver is not asked about further ones.
const MOST_DOUBTS: u32 = 4;

pub(super) fn format(ty: Ty) -> Format {
    if ty == Ty::Float { Format::FLOAT } else { Format::DOUBLE }
}

impl Encoder<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, ty: Ty, value: &Sym) -> Eval {
        if op == UnaryOp::Not {
            return Ok(Sym::Bool(!value.lit()));
        }
        let word = self.word(value);
        match op {
            UnaryOp::Negate if ty.is_floating() => {
                Ok(Sym::Int(self.circuit.float_negate(format(ty), word)))
            }
            UnaryOp::Negate => {
                let exact = self.circuit.negate(word);
                self.fit(ty, exact)
            }
            UnaryOp::Complement => {
                let ones = self.circuit.constant(-1);
                Ok(Sym::Int(self.circuit.bitwise(word, ones, Circuit::xor)))
            }
            _ => Ok(Sym::Int(word)),
        }
    }

    pub(super) fn binary(&mut self, op: BinaryOp, ty: Ty, a: &Sym, b: &Sym) -> Eval {
        use BinaryOp::*;
        if !ty.is_numeric() {
            return Ok(Sym::Bool(match op {
                Eq | Ne | BitXor => self.is_same(ty, a, b)?.negated_if(op != Eq),
                BitAnd | And => self.circuit.and(a.lit(), b.lit()),
                _ => self.circuit.or(a.lit(), b.lit()),
            }));
        }
        let (a, b) = (self.word(a), self.word(b));
        if ty.is_floating() {
            return self.floating(op, ty, a, b);
        }
        let exact = match op {
            Eq | Ne | Lt | Le | Gt | Ge => return Ok(Sym::Bool(self.order(op, a, b))),
            Add => self.circuit.add(a, b),
            Sub => self.circuit.subtract(a, b),
            Mul => self.multiply(ty, a, b)?,
            Div | Rem => {
                let is_zero = self.circuit.equals_constant(b, 0);
                self.raise(is_zero, self.program.known.arithmetic)?;
                if op == Div { self.circuit.quotient(a, b) } else { self.circuit.remainder(a, b) }
            }
            BitAnd | And => self.circuit.bitwise(a, b, Circuit::and),
            BitOr | Or => self.circuit.bitwise(a, b, Circuit::or),
            BitXor => self.circuit.bitwise(a, b, Circuit::xor),
            Shl | Shr | Ushr => {
                let size = shift_width(ty);
                self.reject_if_checked(b, (0, i128::from(size) - 1))?;
                self.circuit.shift(a, b, size as usize, op == Shl, op != Ushr)
            }
        };
        self.fit(ty, exact)
    }

    fn order(&mut self, op: BinaryOp, a: Word, b: Word) -> Lit {
        match op {
            BinaryOp::Eq => self.circuit.equal(a, b),
            BinaryOp::Ne => !self.circuit.equal(a, b),
            BinaryOp::Lt => self.circuit.less(a, b),
            BinaryOp::Le => !self.circuit.less(b, a),
            BinaryOp::Gt => self.circuit.less(b, a),
            _ => !self.circuit.less(a, b),
        }
    }

    fn magnitude_bits(&self, word: Word) -> u32 {
        let (low, high) = self.circuit.range(word);
        128 - (low ^ low >> 127).max(high ^ high >> 127).leading_zeros()
    }

    /// Leaves out the runs on which the word needs more bits than these.
    fn confine(&mut self, word: Word, bits: u32) -> Result<Word, Dead> {
        if self.magnitude_bits(word) <= bits {
            return Ok(word);
        }
        let range = (-1 << bits, (1 << bits) - 1);
        let fits = self.circuit.is_within(word, range);
        self.leave(!fits, Outside::TooLarge)?;
        Ok(self.circuit.wrap(word, range))
    }

    fn multiply(&mut self, ty: Ty, a: Word, b: Word) -> Result<Word, Dead> {
        let (mut a, mut b) =
            if self.magnitude_bits(a) < self.magnitude_bits(b) { (a, b) } else { (b, a) };
        if ty != Ty::Big {
            // A value that `fit` left too wide belongs to a run that is over.
            (a, b) = (self.circuit.wrap(a, ty.range()), self.circuit.wrap(b, ty.range()));
        } else if self.magnitude_bits(a) + self.magnitude_bits(b) > BIG_BITS {
            a = self.confine(a, 63)?;
            b = self.confine(b, BIG_BITS - self.magnitude_bits(a))?;
        }
        Ok(self.circuit.multiply(a, b))
    }

    /// The exact result of an operation as a value of its type.
    fn fit(&mut self, ty: Ty, exact: Word) -> Eval {
        if ty == Ty::Big {
            return self.confine(exact, BIG_BITS).map(Sym::Int);
        }
        let (range, (low, high)) = (ty.range(), self.circuit.range(exact));
        if range.0 <= low && high <= range.1 {
            return Ok(Sym::Int(exact));
        }
        let is_near = (range.0 << SLACK) <= low && high <= (range.1 << SLACK);
        if let Some(mode) = self.now.overflow.filter(|&mode| is_near || mode != Overflow::Wrap) {
            let overflows = !self.circuit.is_within(exact, range);
            match mode {
                Overflow::Check => self.fail(overflows)?,
                Overflow::Ignore => self.leave(overflows, Outside::Overflow)?,
                Overflow::Wrap => {}
            }
            // Where no run goes on with a value that does not fit, a spec's `x + 1` can be this
            // very word.
            if is_near && (mode != Overflow::Wrap || self.never_overflows(overflows)) {
                return Ok(Sym::Int(exact));
            }
        }
        Ok(Sym::Int(self.circuit.wrap(exact, range)))
    }

    fn never_overflows(&mut self, overflows: Lit) -> bool {
        if self.overflow_doubts == MOST_DOUBTS || self.relaxation.is_some() {
            return false;
        }
        let is_impossible = self.is_impossible(overflows);
        self.overflow_doubts += u32::from(!is_impossible);
        is_impossible
    }

    /// Narrowing and long shifts are usually meant, so only `check` minds them.
    fn reject_if_checked(&mut self, word: Word, range: (i128, i128)) -> Flow {
        if self.now.overflow != Some(Overflow::Check) {
            return Ok(());
        }
        let fits = self.circuit.is_within(word, range);
        self.fail(!fits)
    }

    pub(super) fn convert(&mut self, from: Ty, to: Ty, value: Sym) -> Eval {
        if from == to || !from.is_numeric() || !to.is_numeric() {
            return Ok(value);
        }
        let word = self.word(&value);
        let known = self.circuit.value(word).filter(|_| from.is_floating() || to.is_floating());
        Ok(Sym::Int(match (known, from.is_floating(), to) {
            (Some(value), ..) => self.circuit.constant(concrete::convert(from, to, value)),
            (_, true, Ty::Float | Ty::Double) => {
                self.circuit.float_convert(format(from), format(to), word)
            }
            (_, true, Ty::Long | Ty::Big) => {
                self.circuit.float_to_integer(format(from), word, Ty::Long.range())
            }
            (_, true, _) => {
                let int = self.circuit.float_to_integer(format(from), word, Ty::Int.range());
                self.circuit.wrap(int, to.range())
            }
            (_, false, Ty::Float | Ty::Double) => self.circuit.float_from_integer(format(to), word),
            _ if to.range().0 <= from.range().0 && from.range().1 <= to.range().1 => word,
            _ => {
                self.reject_if_checked(word, to.range())?;
                self.circuit.wrap(word, to.range())
            }
        }))
    }

    fn floating(&mut self, op: BinaryOp, ty: Ty, a: Word, b: Word) -> Eval {
        use BinaryOp::*;
        let is_test = matches!(op, Eq | Ne | Lt | Le | Gt | Ge);
        if let (Some(a), Some(b)) = (self.circuit.value(a), self.circuit.value(b)) {
            let value = concrete::floating(op, ty, a, b);
            return Ok(self.constant(if is_test { Ty::Bool } else { ty }, value));
        }
        let format = format(ty);
        Ok(Sym::Int(match op {
            Add => self.circuit.float_add(format, a.min(b), a.max(b)),
            Sub => {
                let negated = self.circuit.float_negate(format, b);
                self.circuit.float_add(format, a, negated)
            }
            Mul => self.circuit.float_multiply(format, a.min(b), a.max(b)),
            Div => self.circuit.float_divide(format, a, b),
            _ if is_test => {
                let (a, b, ordered) = self.circuit.float_order(format, a, b);
                let holds = self.order(if op == Ne { Eq } else { op }, a, b);
                return Ok(Sym::Bool(self.circuit.and(ordered, holds).negated_if(op == Ne)));
            }
            _ => {
                let (rest, is_too_far) = self.circuit.float_remainder(format, a, b);
                self.leave(is_too_far, Outside::TooLarge)?;
                rest
            }
        }))
    }

    pub(super) fn float_intrinsic(&mut self, which: &Intrinsic, result: Ty, value: Word) -> Word {
        match which {
            Intrinsic::Bits => self.circuit.wrap(value, result.range()),
            Intrinsic::FromBits => {
                let bits = self.circuit.wrap(value, (0, (1 << format(result).size()) - 1));
                self.circuit.float_from_bits(format(result), bits)
            }
            _ => self.circuit.float_sqrt(format(result), value),
        }
    }

    /// `==` on anything but numbers.
    pub(super) fn is_same(&mut self, ty: Ty, a: &Sym, b: &Sym) -> Result<Lit, Dead> {
        if ty == Ty::Bool {
            return Ok(!self.circuit.xor(a.lit(), b.lit()));
        }
        let pairs = zip_options(a.options(), b.options()).map(|(_, a, b)| (a, b));
        if ty == Ty::Set {
            let agreeing: SmallVec<[Lit; 16]> =
                pairs.map(|p| !self.circuit.xor(p.0, p.1)).collect();
            return Ok(self.circuit.all(agreeing));
        }
        if a == b {
            return Ok(!FALSE);
        }
        let identical = self.circuit.any_pair(pairs);
        let cached = self.is_same_box(a, b)?;
        Ok(self.circuit.or(identical, cached))
    }

    /// The JVM keeps one box for each small value.
    fn is_same_box(&mut self, a: &Sym, b: &Sym) -> Result<Lit, Dead> {
        let program = self.program;
        let mut boxes: SmallVec<[(ClassId, (i32, i32)); 2]> = SmallVec::new();
        for class in a.objects().iter().map(|option| self.object(option.0).class) {
            if let ClassKind::Boxed { cached: Some(range) } = program.class(class).kind
                && !boxes.contains(&(class, range))
                && b.objects().iter().any(|option| self.object(option.0).class == class)
            {
                boxes.push((class, range));
            }
        }
        let mut same = FALSE;
        for (class, (low, high)) in boxes {
            let field = program.class(class).fields[0];
            let alike = match (self.read_field(a, field)?, self.read_field(b, field)?) {
                (Sym::Int(a), Sym::Int(b)) => {
                    let is_cached = self.circuit.is_within(a, (low.into(), high.into()));
                    let is_equal = self.circuit.equal(a, b);
                    self.circuit.and(is_cached, is_equal)
                }
                (a, b) => !self.circuit.xor(a.lit(), b.lit()),
            };
            let all = [self.instance_of(a, class), self.instance_of(b, class), alike];
            let all = self.circuit.all(all);
            same = self.circuit.or(same, all);
        }
        Ok(same)
    }
}
