//! Exact arithmetic on words. Results are as wide as they need to be; only `wrap` loses bits.

use super::word::{Operation, bit, width};
use super::{Circuit, FALSE, Lit, TRUE, Word};

/// A multiplication or division of two unknowns.
pub(super) type Product = (Operation, Word, Word, Word);

/// Each product is tied to this many earlier ones.
const LEMMAS: usize = 12;

impl Circuit {
    pub(super) fn adder(&mut self, a: &[Lit], b: &[Lit], mut carry: Lit, width: usize) -> Vec<Lit> {
        let sum_at = |index| {
            let (a, b) = (bit(a, index), bit(b, index));
            let differ = self.xor(a, b);
            let sum = self.xor(differ, carry);
            carry = match (a.min(b), carry) {
                (FALSE, _) => self.and(a.max(b), carry),
                (TRUE, _) => self.or(a.max(b), carry),
                (_, FALSE) => self.and(a, b),
                (_, TRUE) => self.or(a, b),
                _ => self.mux(differ, carry, a),
            };
            sum
        };
        (0..width).map(sum_at).collect()
    }

    /// Shares the result, and works case by case where both words are choices among constants.
    fn operate(
        &mut self,
        (operation, a, b): (Operation, Word, Word),
        exact: fn(i128, i128) -> i128,
        build: fn(&mut Self, Word, Word) -> Word,
    ) -> Word {
        if let (Some(a), Some(b)) = (self.value(a), self.value(b)) {
            return self.constant(exact(a, b));
        }
        let (a, b) = (self.canonical(a), self.canonical(b));
        if let Some(&word) = self.words.results.get(&(operation, a, b)) {
            return word;
        }
        let word = match (self.cases(a), self.cases(b)) {
            (Some(ours), Some(theirs)) if ours.len() * theirs.len() <= 64 => {
                let pairs = ours.iter().flat_map(|x| theirs.iter().map(move |y| (x, y)));
                let cases =
                    pairs.map(|(x, y)| (self.constant(exact(x.0, y.0)), self.and(x.1, y.1)));
                let cases: Vec<_> = cases.collect();
                self.select(cases)
            }
            _ => build(self, a, b),
        };
        self.words.results.insert((operation, a, b), word);
        word
    }

    /// The range of the sum must fit in 128 bits; so too for the other operations.
    pub(crate) fn add(&mut self, a: Word, b: Word) -> Word {
        self.operate((Operation::Add, a.min(b), a.max(b)), i128::wrapping_add, |c, a, b| {
            let (ours, theirs) = (c.range(a), c.range(b));
            let range = (ours.0 + theirs.0, ours.1 + theirs.1);
            c.combine(a, 1, b, range)
        })
    }

    /// `a + factor * b`, which lies in the range.
    fn combine(&mut self, a: Word, factor: i128, b: Word, range: (i128, i128)) -> Word {
        let sum = self.linear(a).plus(factor, &self.linear(b));
        sum.and_then(|sum| self.sum(&sum, range)).unwrap_or_else(|| {
            let bits = self.sum_bits(&[(a, 1), (b, factor)], width(range));
            self.word_within(&bits, range)
        })
    }

    pub(crate) fn offset(&mut self, word: Word, by: i128) -> Word {
        let by = self.constant(by);
        self.add(word, by)
    }

    pub(crate) fn subtract(&mut self, a: Word, b: Word) -> Word {
        if self.split_offset(a).0 == self.split_offset(b).0 {
            return self.constant(self.split_offset(a).1 - self.split_offset(b).1);
        }
        self.operate((Operation::Subtract, a, b), i128::wrapping_sub, |c, a, b| {
            let (ours, theirs) = (c.range(a), c.range(b));
            c.combine(a, -1, b, (ours.0 - theirs.1, ours.1 - theirs.0))
        })
    }

    pub(crate) fn negate(&mut self, word: Word) -> Word {
        let zero = self.constant(0);
        self.subtract(zero, word)
    }

    pub(crate) fn product_range(&self, a: Word, b: Word) -> Option<(i128, i128)> {
        let ((a, b), (x, y)) = (self.range(a), self.range(b));
        let corners = [a.checked_mul(x)?, a.checked_mul(y)?, b.checked_mul(x)?, b.checked_mul(y)?];
        Some((corners.into_iter().min()?, corners.into_iter().max()?))
    }

    pub(crate) fn multiply(&mut self, a: Word, b: Word) -> Word {
        self.operate((Operation::Multiply, a.min(b), a.max(b)), i128::wrapping_mul, |c, a, b| {
            let range = c.product_range(a, b).unwrap_or((i128::MIN, i128::MAX));
            let zero = c.constant(0);
            match (c.value(a), c.value(b)) {
                (Some(factor), _) => return c.combine(zero, factor, b, range),
                (_, Some(factor)) => return c.combine(zero, factor, a, range),
                _ => {}
            }
            let rows =
                |c: &mut Self, word| c.bits(word).iter().filter(|&&lit| lit != FALSE).count();
            let (a, b) = if rows(c, a) < rows(c, b) { (b, a) } else { (a, b) };
            let (multiplicand, multiplier) = (c.bits(a), c.bits(b));
            // Each row settles the lowest bit of what is left.
            let (mut settled, mut rest) = (Vec::new(), vec![FALSE]);
            for (index, &lit) in multiplier.iter().enumerate() {
                let is_sign = index + 1 == multiplier.len();
                let row = multiplicand.iter().map(|&other| c.and(lit, other).negated_if(is_sign));
                let row: Vec<Lit> = row.collect();
                rest = c.adder(&rest, &row, is_sign.into(), row.len() + 1);
                settled.push(rest.remove(0));
            }
            let product = c.word_within(&[settled, rest].concat(), range);
            c.add_lemmas((Operation::Multiply, a, b, product));
            product
        })
    }

    /// Equal operands give equal results. A solver cannot find that out in any useful time.
    fn add_lemmas(&mut self, product: Product) {
        let (operation, a, b, result) = product;
        let earlier = self.words.products.iter().rev().filter(|other| other.0 == operation);
        let earlier: Vec<Product> = earlier.take(LEMMAS).copied().collect();
        for (_, x, y, other) in earlier {
            let swapped = (operation == Operation::Multiply).then_some((y, x));
            for (x, y) in [(x, y)].into_iter().chain(swapped) {
                let (first, second) = (self.equal(a, x), self.equal(b, y));
                if first != FALSE && second != FALSE {
                    let same = self.equal(result, other);
                    self.lemmas.push([!first, !second, same]);
                }
            }
        }
        self.words.products.push(product);
    }

    pub(crate) fn is_negative(&mut self, word: Word) -> Lit {
        let zero = self.constant(0);
        self.less(word, zero)
    }

    pub(crate) fn negate_if(&mut self, test: Lit, word: Word) -> Word {
        if self.simplify(test) == FALSE {
            return word;
        }
        let negated = self.negate(word);
        self.choose(test, negated, word)
    }

    pub(crate) fn magnitude(&mut self, word: Word) -> Word {
        let (low, high) = self.range(word);
        let is_negative = self.is_negative(word);
        let magnitude = self.negate_if(is_negative, word);
        let bits = self.bits(magnitude);
        self.word_within(&bits, (low.max(-high).max(0), high.max(-low)))
    }

    /// Long division of the magnitudes, with 1 in place of a divisor of 0.
    fn divide_magnitudes(&mut self, a: Word, b: Word) -> (Word, Word) {
        let (a, b) = (self.magnitude(a), self.magnitude(b));
        let (most, (least_divisor, most_divisor)) = (self.range(a).1, self.range(b));
        let is_zero = self.equals_constant(b, 0);
        let (dividend, mut divisor) = (self.bits(a), self.bits(b).to_vec());
        divisor.push(FALSE);
        divisor[0] = self.or(divisor[0], is_zero);
        let (mut quotient, mut rest) = (vec![FALSE; dividend.len()], Vec::new());
        for index in (0..dividend.len() - 1).rev() {
            rest.insert(0, dividend[index]);
            rest.truncate(divisor.len() - 1);
            let used = rest.len();
            let mut complement: Vec<Lit> = divisor[..used].iter().map(|&lit| !lit).collect();
            complement.push(TRUE);
            let difference =
                self.adder(&[&rest[..], &[FALSE]].concat(), &complement, TRUE, used + 1);
            let too_large = self.any(divisor[used..].iter().copied());
            let fits = self.and(!too_large, !difference[used]);
            quotient[index] = fits;
            rest = (0..used).map(|i| self.mux(fits, difference[i], rest[i])).collect();
        }
        rest.push(FALSE);
        let quotient = self.word_within(&quotient, (0, most / least_divisor.max(1)));
        (quotient, self.word_within(&rest, (0, most.min(most_divisor - 1).max(0))))
    }

    /// Rounds towards zero. A divisor of 0 counts as 1.
    pub(crate) fn quotient(&mut self, a: Word, b: Word) -> Word {
        if self.value(b) == Some(1) {
            return a;
        }
        self.operate(
            (Operation::Quotient, a, b),
            |a, b| a.checked_div(b).unwrap_or(a),
            |c, a, b| {
                let (ours, theirs) = (c.is_negative(a), c.is_negative(b));
                let (differ, magnitude) = (c.xor(ours, theirs), c.divide_magnitudes(a, b).0);
                let quotient = c.negate_if(differ, magnitude);
                c.add_lemmas((Operation::Quotient, a, b, quotient));
                quotient
            },
        )
    }

    /// Has the sign of the dividend.
    pub(crate) fn remainder(&mut self, a: Word, b: Word) -> Word {
        self.operate(
            (Operation::Remainder, a, b),
            |a, b| a.checked_rem(b).unwrap_or(0),
            |c, a, b| {
                let (is_negative, magnitude) = (c.is_negative(a), c.divide_magnitudes(a, b).1);
                let remainder = c.negate_if(is_negative, magnitude);
                c.add_lemmas((Operation::Remainder, a, b, remainder));
                remainder
            },
        )
    }

    /// Keeps the bits that a type with this range has.
    pub(crate) fn wrap(&mut self, word: Word, (least, most): (i128, i128)) -> Word {
        let (low, high) = self.range(word);
        if least <= low && high <= most {
            return word;
        }
        let bits = self.bits(word);
        let kept = width((least, most)) - usize::from(least == 0);
        let bits: Vec<Lit> = (0..kept).map(|index| bit(&bits, index)).collect();
        if least == 0 { self.unsigned(&bits) } else { self.signed(&bits) }
    }

    /// The word where it lies in the range, and else the range's lower end.
    pub(crate) fn clamp(&mut self, word: Word, (least, most): (i128, i128)) -> Word {
        let inside = self.is_within(word, (least, most));
        if inside == TRUE {
            return word;
        }
        let (low, high) = self.range(word);
        let fallback = self.constant(least);
        if let Some(cases) = self.cases(word) {
            let kept = |value| if (least..=most).contains(&value) { value } else { least };
            let cases: Vec<_> =
                cases.iter().map(|&(v, lit)| (self.constant(kept(v)), lit)).collect();
            return self.select(cases);
        }
        let chosen = self.choose(inside, word, fallback);
        let bits = self.bits(chosen);
        self.word_within(&bits, (least, most.min(high.max(low)).max(least)))
    }

    pub(crate) fn bitwise(
        &mut self,
        a: Word,
        b: Word,
        gate: fn(&mut Self, Lit, Lit) -> Lit,
    ) -> Word {
        let (a, b) = (self.bits(a), self.bits(b));
        let bits =
            (0..a.len().max(b.len())).map(|index| gate(self, bit(&a, index), bit(&b, index)));
        let bits: Vec<Lit> = bits.collect();
        self.signed(&bits)
    }

    /// Shifts a word of `size` bits by the count modulo `size`: left, or right and filling with the
    /// sign or with zeros.
    pub(crate) fn shift(
        &mut self,
        word: Word,
        count: Word,
        size: usize,
        left: bool,
        signed: bool,
    ) -> Word {
        let (source, count) = (self.bits(word), self.bits(count));
        let mut bits: Vec<Lit> = (0..size).map(|index| bit(&source, index)).collect();
        let fill = if signed && !left { bits[size - 1] } else { FALSE };
        for stage in 0..size.ilog2() as usize {
            let moved = |index: usize| {
                let from = if left { index.wrapping_sub(1 << stage) } else { index + (1 << stage) };
                self.mux(bit(&count, stage), bits.get(from).copied().unwrap_or(fill), bits[index])
            };
            bits = (0..size).map(moved).collect();
        }
        self.signed(&bits)
    }
}
