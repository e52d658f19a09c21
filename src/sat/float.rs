//! IEEE 754 arithmetic, rounding to nearest even. A float is the word of its bits.

use super::word::bit;
use super::{Circuit, FALSE, Lit, Word};

/// A remainder is worked out where the exponents differ by a number of this many bits.
const GAP_BITS: usize = 6;

#[derive(Clone, Copy)]
pub(crate) struct Format {
    /// The bits of the significand, the hidden one included.
    precision: usize,
    exponent: usize,
}

impl Format {
    pub(crate) const FLOAT: Format = Format { precision: 24, exponent: 8 };
    pub(crate) const DOUBLE: Format = Format { precision: 53, exponent: 11 };

    pub(crate) fn size(self) -> usize {
        self.precision + self.exponent
    }

    fn bias(self) -> i128 {
        (1 << (self.exponent - 1)) - 1
    }

    fn infinity(self) -> i128 {
        ((1 << self.exponent) - 1) << (self.precision - 1)
    }
}

/// A finite number is `significand * 2^exponent`, with the sign apart.
#[derive(Clone, Copy)]
struct Parts {
    sign: Lit,
    significand: Word,
    exponent: Word,
    /// All bits but the sign, which are ordered as the numbers are.
    magnitude: Word,
    zero: Lit,
    infinite: Lit,
    nan: Lit,
}

impl Circuit {
    fn low_bits(&mut self, word: Word, count: usize) -> Vec<Lit> {
        let bits = self.bits(word);
        (0..count).map(|index| bit(&bits, index)).collect()
    }

    fn shifted_left(&mut self, word: Word, by: usize) -> Word {
        let bits = self.bits(word);
        self.signed(&[&vec![FALSE; by][..], &bits].concat())
    }

    fn unpack(&mut self, format: Format, word: Word) -> Parts {
        let bits = self.low_bits(word, format.size());
        let (fraction, rest) = bits.split_at(format.precision - 1);
        let mut field = rest[..format.exponent].to_vec();
        let (is_normal, is_top) =
            (self.any(field.iter().copied()), self.all(field.iter().copied()));
        let has_fraction = self.any(fraction.iter().copied());
        field[0] = self.or(field[0], !is_normal);
        let field = self.unsigned(&field);
        Parts {
            sign: rest[format.exponent],
            significand: self.unsigned(&[fraction, &[is_normal]].concat()),
            exponent: self.offset(field, 1 - format.bias() - format.precision as i128),
            magnitude: self.unsigned(&bits[..format.size() - 1]),
            zero: self.and(!is_normal, !has_fraction),
            infinite: self.and(is_top, !has_fraction),
            nan: self.and(is_top, has_fraction),
        }
    }

    /// Shifts the highest set bit to the top of `size` bits, keeping the value.
    fn normalise(&mut self, significand: Word, exponent: Word, size: usize) -> (Vec<Lit>, Word) {
        let mut bits = self.low_bits(significand, size);
        let mut shift = vec![FALSE; size.ilog2() as usize + 1];
        for stage in (0..shift.len()).rev() {
            let step = 1 << stage;
            shift[stage] = !self.any(bits[size - step..].iter().copied());
            let from = |index: usize| if index < step { FALSE } else { bits[index - step] };
            bits =
                (0..size).map(|index| self.mux(shift[stage], from(index), bits[index])).collect();
        }
        let shift = self.unsigned(&shift);
        (bits, self.subtract(exponent, shift))
    }

    /// Shifts right by a count that is not negative. The lowest bit tells if any was lost.
    fn shift_sticky(&mut self, mut bits: Vec<Lit>, count: Word) -> Vec<Lit> {
        let count = self.bits(count);
        for (stage, &test) in count[..count.len() - 1].iter().enumerate() {
            let step = (1usize << stage.min(8)).min(bits.len() - 1);
            let mut moved = bits[step..].to_vec();
            moved[0] = self.any(bits[..=step].iter().copied());
            moved.resize(bits.len(), FALSE);
            bits = moved.iter().zip(&bits).map(|(&new, &old)| self.mux(test, new, old)).collect();
        }
        bits
    }

    /// The bits, without the sign, of the float nearest to `significand * 2^exponent`.
    fn round(&mut self, format: Format, significand: Word, exponent: Word) -> Word {
        let precision = format.precision;
        let size = (self.bits(significand).len() - 1).max(precision + 2);
        let (bits, exponent) = self.normalise(significand, exponent, size);
        let is_zero = !bits[size - 1];
        // The exponent field less one: the hidden bit adds that one when the parts are summed.
        let field = self.offset(exponent, size as i128 - 2 + format.bias());
        let (is_subnormal, zero) = (self.is_negative(field), self.constant(0));
        let lack = self.negate(field);
        let lack = self.choose(is_subnormal, lack, zero);
        let lack = self.clamp(lack, (0, self.range(lack).1.max(0)));
        let bits = self.shift_sticky(bits, lack);
        let (lost, kept) = bits.split_at(size - precision);
        let tips = self.any(lost[..lost.len() - 1].iter().copied().chain([kept[0]]));
        let up = self.and(lost[lost.len() - 1], tips);
        let field = self.clamp(field, (0, self.range(field).1.max(0)));
        let parts =
            [self.shifted_left(field, precision - 1), self.unsigned(kept), self.unsigned(&[up])];
        let sum = parts.into_iter().fold(zero, |sum, part| self.add(sum, part));
        let infinity = self.constant(format.infinity());
        let is_finite = self.less(sum, infinity);
        let sum = self.choose(is_finite, sum, infinity);
        self.choose(is_zero, zero, sum)
    }

    fn pack(
        &mut self,
        format: Format,
        sign: Lit,
        magnitude: Word,
        infinite: Lit,
        nan: Lit,
    ) -> Word {
        let infinity = self.constant(format.infinity());
        let magnitude = self.choose(infinite, infinity, magnitude);
        let mut bits = self.low_bits(magnitude, format.size() - 1);
        bits.push(sign);
        let number = self.unsigned(&bits);
        let not_a_number = self.constant(format.infinity() | 1 << (format.precision - 2));
        self.choose(nan, not_a_number, number)
    }

    /// The float with these bits, but with the one NaN.
    pub(crate) fn float_from_bits(&mut self, format: Format, bits: Word) -> Word {
        let parts = self.unpack(format, bits);
        self.pack(format, parts.sign, parts.magnitude, FALSE, parts.nan)
    }

    pub(crate) fn float_negate(&mut self, format: Format, a: Word) -> Word {
        let a = self.unpack(format, a);
        self.pack(format, !a.sign, a.magnitude, FALSE, a.nan)
    }

    pub(crate) fn float_add(&mut self, format: Format, a: Word, b: Word) -> Word {
        let (a, b) = (a.min(b), a.max(b));
        let (x, y) = (self.unpack(format, a), self.unpack(format, b));
        let swap = self.less(x.magnitude, y.magnitude);
        let (large, small) = (self.choose(swap, b, a), self.choose(swap, a, b));
        let (large, small) = (self.unpack(format, large), self.unpack(format, small));
        let gap = self.subtract(large.exponent, small.exponent);
        let gap = self.clamp(gap, (0, 1 << format.exponent));
        // Three more bits are enough to round a sum correctly.
        let aligned = self.shifted_left(small.significand, 3);
        let aligned = self.low_bits(aligned, format.precision + 3);
        let aligned = self.shift_sticky(aligned, gap);
        let (aligned, differ) = (self.unsigned(&aligned), self.xor(x.sign, y.sign));
        let (base, term) =
            (self.shifted_left(large.significand, 3), self.negate_if(differ, aligned));
        let sum = self.add(base, term);
        let sum = self.low_bits(sum, format.precision + 4);
        let (sum, exponent) = (self.unsigned(&sum), self.offset(large.exponent, -3));
        let magnitude = self.round(format, sum, exponent);
        let (is_zero, both_negative) = (self.equals_constant(sum, 0), self.and(x.sign, y.sign));
        let sign = self.mux(is_zero, both_negative, large.sign);
        let cancels = self.all([x.infinite, y.infinite, differ]);
        let nan = self.any([x.nan, y.nan, cancels]);
        self.pack(format, sign, magnitude, large.infinite, nan)
    }

    pub(crate) fn float_multiply(&mut self, format: Format, a: Word, b: Word) -> Word {
        let (a, b) = (self.unpack(format, a.min(b)), self.unpack(format, a.max(b)));
        let product = self.multiply(a.significand, b.significand);
        let exponent = self.add(a.exponent, b.exponent);
        let magnitude = self.round(format, product, exponent);
        let undefined = self.any_pair([(a.zero, b.infinite), (a.infinite, b.zero)]);
        let (sign, infinite) = (self.xor(a.sign, b.sign), self.or(a.infinite, b.infinite));
        let nan = self.any([a.nan, b.nan, undefined]);
        self.pack(format, sign, magnitude, infinite, nan)
    }

    /// Doubles a result, and adds one if it is inexact.
    fn with_sticky(&mut self, result: Word, rest: Word) -> Word {
        let (exact, bits) = (self.equals_constant(rest, 0), self.bits(result));
        self.signed(&[&[!exact], &bits[..]].concat())
    }

    pub(crate) fn float_divide(&mut self, format: Format, a: Word, b: Word) -> Word {
        let (a, b, extra) = (self.unpack(format, a), self.unpack(format, b), format.precision + 2);
        let (dividend, ours) = self.normalise(a.significand, a.exponent, format.precision);
        let (mut divisor, theirs) = self.normalise(b.significand, b.exponent, format.precision);
        divisor[format.precision - 1] = !FALSE;
        let (dividend, divisor) = (self.unsigned(&dividend), self.unsigned(&divisor));
        let dividend = self.shifted_left(dividend, extra);
        let (quotient, rest) =
            (self.quotient(dividend, divisor), self.remainder(dividend, divisor));
        let (quotient, exponent) = (self.with_sticky(quotient, rest), self.subtract(ours, theirs));
        let exponent = self.offset(exponent, -1 - extra as i128);
        let (magnitude, zero) = (self.round(format, quotient, exponent), self.constant(0));
        let magnitude = self.choose(b.infinite, zero, magnitude);
        let undefined = self.any_pair([(a.zero, b.zero), (a.infinite, b.infinite)]);
        let (sign, infinite) = (self.xor(a.sign, b.sign), self.or(a.infinite, b.zero));
        let nan = self.any([a.nan, b.nan, undefined]);
        self.pack(format, sign, magnitude, infinite, nan)
    }

    /// Java's `%`, and whether the quotient is too long for the result to mean anything.
    pub(crate) fn float_remainder(&mut self, format: Format, a: Word, b: Word) -> (Word, Lit) {
        let (a, b) = (self.unpack(format, a), self.unpack(format, b));
        let (mut dividend, ours) = self.normalise(a.significand, a.exponent, format.precision);
        let (mut divisor, theirs) = self.normalise(b.significand, b.exponent, format.precision);
        divisor[format.precision - 1] = !FALSE;
        let gap = self.subtract(ours, theirs);
        for (stage, test) in self.low_bits(gap, GAP_BITS).into_iter().enumerate() {
            let moved = [&vec![FALSE; 1 << stage][..], &dividend].concat();
            dividend.resize(moved.len(), FALSE);
            dividend =
                moved.iter().zip(&dividend).map(|(&new, &old)| self.mux(test, new, old)).collect();
        }
        let (dividend, divisor) = (self.unsigned(&dividend), self.unsigned(&divisor));
        let rest = self.remainder(dividend, divisor);
        let (magnitude, is_less) =
            (self.round(format, rest, theirs), self.less(a.magnitude, b.magnitude));
        let magnitude = self.choose(is_less, a.magnitude, magnitude);
        let nan = self.any([a.nan, b.nan, a.infinite, b.zero]);
        let is_near = self.is_within(gap, (0, (1 << GAP_BITS) - 1));
        (self.pack(format, a.sign, magnitude, FALSE, nan), self.all([!nan, !is_less, !is_near]))
    }

    pub(crate) fn float_sqrt(&mut self, format: Format, a: Word) -> Word {
        let (a, extra) = (self.unpack(format, a), (format.precision + 4) & !1);
        let (bits, exponent) = self.normalise(a.significand, a.exponent, format.precision);
        let (plain, exponent) = (self.unsigned(&bits), self.bits(exponent));
        let doubled = self.shifted_left(plain, 1);
        let square = self.choose(exponent[0], doubled, plain);
        let square = self.shifted_left(square, extra);
        let digits = self.low_bits(square, (format.precision + extra + 2) & !1);
        let (mut root, mut rest) = (Vec::new(), Vec::new());
        for pair in digits.chunks(2).rev() {
            let grown = self.unsigned(&[pair, &rest].concat());
            let trial = self.unsigned(&[&[!FALSE, FALSE], &root[..]].concat());
            let (short, reduced) = (self.less(grown, trial), self.subtract(grown, trial));
            let left = self.choose(short, grown, reduced);
            root.insert(0, !short);
            rest = self.low_bits(left, root.len() + 1);
        }
        let (root, rest) = (self.unsigned(&root), self.unsigned(&rest));
        let half: Vec<Lit> = (1..=exponent.len()).map(|index| bit(&exponent, index)).collect();
        let (root, half) = (self.with_sticky(root, rest), self.signed(&half));
        let exponent = self.offset(half, -1 - extra as i128 / 2);
        let (magnitude, negative) = (self.round(format, root, exponent), self.and(a.sign, !a.zero));
        let nan = self.or(a.nan, negative);
        self.pack(format, a.sign, magnitude, a.infinite, nan)
    }

    /// Two integers that are ordered as the floats are, and whether neither is NaN.
    pub(crate) fn float_order(&mut self, format: Format, a: Word, b: Word) -> (Word, Word, Lit) {
        let (a, b) = (self.unpack(format, a), self.unpack(format, b));
        let ordered = self.and(!a.nan, !b.nan);
        (self.negate_if(a.sign, a.magnitude), self.negate_if(b.sign, b.magnitude), ordered)
    }

    pub(crate) fn float_from_integer(&mut self, format: Format, integer: Word) -> Word {
        let (sign, magnitude) = (self.is_negative(integer), self.magnitude(integer));
        let zero = self.constant(0);
        let magnitude = self.round(format, magnitude, zero);
        self.pack(format, sign, magnitude, FALSE, FALSE)
    }

    pub(crate) fn float_convert(&mut self, from: Format, to: Format, a: Word) -> Word {
        let a = self.unpack(from, a);
        let magnitude = self.round(to, a.significand, a.exponent);
        self.pack(to, a.sign, magnitude, a.infinite, a.nan)
    }

    /// Rounds towards zero, saturates at the ends of a range of up to 64 bits, and takes NaN to 0.
    pub(crate) fn float_to_integer(
        &mut self,
        format: Format,
        a: Word,
        (low, high): (i128, i128),
    ) -> Word {
        let a = self.unpack(format, a);
        // The significand starts above every integer and is shifted down to its place.
        let raised = self.shifted_left(a.significand, 66);
        let (raised, top) = (self.low_bits(raised, format.precision + 66), self.constant(65));
        let drop = self.subtract(top, a.exponent);
        let drop = self.clamp(drop, (0, 1 << 12));
        let bits = self.shift_sticky(raised, drop);
        let magnitude = self.unsigned(&bits[1..]);
        let value = self.negate_if(a.sign, magnitude);
        let (most, zero) = (self.constant(high), self.constant(0));
        let (above, clamped) = (self.less(most, value), self.clamp(value, (low, high)));
        let value = self.choose(above, most, clamped);
        self.choose(a.nan, zero, value)
    }
}
