//! Sums in a normal form. A solver is slow to see that `x + y - y` is `x`; here it is just that.

use smallvec::SmallVec;

use super::word::Origin;
use super::{Circuit, FALSE, Lit, TRUE, Word};

/// A longer sum, or one with a larger factor, counts as a term of its own.
const MOST_TERMS: usize = 24;
const LARGEST_FACTOR: i128 = 1 << 40;

/// Words in ascending order, each with a factor other than 0.
pub(super) type Terms = SmallVec<[(Word, i128); 4]>;

#[derive(Default)]
pub(super) struct Linear {
    pub(super) terms: Terms,
    pub(super) offset: i128,
}

impl Linear {
    /// `self + factor * other`, unless a number gets too large.
    pub(super) fn plus(mut self, factor: i128, other: &Linear) -> Option<Linear> {
        self.offset = self.offset.checked_add(other.offset.checked_mul(factor)?)?;
        for &(word, own) in &other.terms {
            let own = own.checked_mul(factor)?;
            match self.terms.binary_search_by_key(&word, |term| term.0) {
                Ok(at) => self.terms[at].1 = self.terms[at].1.checked_add(own)?,
                Err(at) => self.terms.insert(at, (word, own)),
            }
        }
        self.terms.retain(|term| term.1 != 0);
        Some(self)
    }
}

impl Circuit {
    pub(super) fn linear(&self, word: Word) -> Linear {
        let (base, offset) = self.split_offset(word);
        let is_small = |terms: &[(Word, i128)]| {
            terms.len() <= MOST_TERMS && terms.iter().all(|term| term.1.abs() <= LARGEST_FACTOR)
        };
        match (self.value(word), &self.words[base].origin) {
            (Some(offset), _) => Linear { terms: Terms::new(), offset },
            (_, Origin::Sum(terms)) if is_small(terms) => {
                Linear { terms: terms[..].into(), offset }
            }
            _ => Linear { terms: [(base, 1)][..].into(), offset },
        }
    }

    /// The word for a sum that is known to lie in the range. `None` if it may need over 127 bits.
    pub(super) fn sum(&mut self, sum: &Linear, within: (i128, i128)) -> Option<Word> {
        let (mut low, mut high) = (0i128, 0i128);
        for &(word, factor) in &sum.terms {
            let range = self.range(word);
            let (a, b) = (range.0.checked_mul(factor)?, range.1.checked_mul(factor)?);
            (low, high) = (low.checked_add(a.min(b))?, high.checked_add(a.max(b))?);
        }
        low = low.max(within.0.saturating_sub(sum.offset)).min(high);
        high = high.min(within.1.saturating_sub(sum.offset)).max(low);
        let base = match sum.terms[..] {
            [] => return Some(self.constant(sum.offset)),
            [(only, 1)] => only,
            _ => self.shared_word((low, high), Origin::Sum(sum.terms[..].into())),
        };
        let (low, high) = self.range(base);
        let range = (low.checked_add(sum.offset)?, high.checked_add(sum.offset)?);
        Some(if sum.offset == 0 {
            base
        } else {
            self.shared_word(range, Origin::Offset(base, sum.offset))
        })
    }

    /// Adds the last term to the sum of the others, so that sums with one start share their adders.
    pub(super) fn sum_bits(&mut self, terms: &[(Word, i128)], width: usize) -> Vec<Lit> {
        let Some((&(last, factor), others)) = terms.split_last() else { return vec![FALSE] };
        let mut total = self.sum_bits(others, width);
        let last = self.bits(last);
        // With digits of 1, 0 and -1, a run of ones costs two adders.
        let (mut rest, mut shift) = (factor, 0);
        while rest != 0 && shift < width {
            let digit = if rest & 1 == 0 {
                0
            } else if rest & 3 == 3 && rest != 3 {
                -1
            } else {
                1
            };
            if digit != 0 {
                let row = std::iter::repeat_n(FALSE, shift).chain(last.iter().copied());
                let row: Vec<Lit> = row.map(|lit| lit.negated_if(digit < 0)).collect();
                total = self.adder(&total, &row, if digit < 0 { TRUE } else { FALSE }, width);
            }
            (rest, shift) = ((rest >> 1) + i128::from(digit < 0), shift + 1);
        }
        total
    }

    /// Two words that compare as these do, with what they have in common taken out.
    pub(super) fn cancel(&mut self, a: Word, b: Word) -> Option<(Word, Word)> {
        let (ours, theirs) = (self.linear(a), self.linear(b));
        let count = ours.terms.len() + theirs.terms.len();
        let difference = ours.plus(-1, &theirs).filter(|sum| sum.terms.len() < count)?;
        let side = |sign: i128, offset| {
            let terms = difference.terms.iter().filter(|term| term.1.signum() == sign);
            Linear { terms: terms.map(|&(word, factor)| (word, sign * factor)).collect(), offset }
        };
        let anything = (i128::MIN, i128::MAX);
        Some((self.sum(&side(1, difference.offset), anything)?, self.sum(&side(-1, 0), anything)?))
    }
}
