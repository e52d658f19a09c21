//! Comparisons of words, and what the facts say about their intervals.

use smallvec::SmallVec;

use super::word::{Choices, Origin, bit};
use super::{Circuit, FALSE, Lit, TRUE, Word};

impl Circuit {
    pub(super) fn less_bits(&mut self, a: &[Lit], b: &[Lit]) -> Lit {
        let width = a.len().max(b.len());
        (0..width).fold(FALSE, |less, index| {
            let (a, b) = (bit(a, index), bit(b, index));
            let differ = self.xor(a, b);
            let (a, b) = if index + 1 == width { (b, a) } else { (a, b) };
            match (a, b) {
                (FALSE, _) => self.or(b, less),
                (TRUE, _) => self.and(b, less),
                (_, TRUE) => self.or(!a, less),
                (_, FALSE) => self.and(!a, less),
                _ => self.mux(differ, b, less),
            }
        })
    }

    /// The word as another plus a constant.
    pub(super) fn split_offset(&self, word: Word) -> (Word, i128) {
        match self.words[word].origin {
            Origin::Offset(base, offset) => (base, offset),
            _ => (word, 0),
        }
    }

    pub(crate) fn less(&mut self, a: Word, b: Word) -> Lit {
        let ((a_low, a_high), (b_low, b_high)) = (self.range(a), self.range(b));
        if a_high < b_low || b_high <= a_low {
            return (a_high < b_low).into();
        }
        self.compare(true, a, b)
    }

    pub(crate) fn equal(&mut self, a: Word, b: Word) -> Lit {
        let ((a_low, a_high), (b_low, b_high)) = (self.range(a), self.range(b));
        if a_high < b_low || b_high < a_low {
            return FALSE;
        }
        if (a_low, b_low) == (a_high, b_high) { TRUE } else { self.compare(false, a, b) }
    }

    pub(crate) fn equals_constant(&mut self, word: Word, value: i128) -> Lit {
        let value = self.constant(value);
        self.equal(word, value)
    }

    /// Whether the word lies in the range, both ends included.
    pub(crate) fn is_within(&mut self, word: Word, (low, high): (i128, i128)) -> Lit {
        let (low, high) = (self.constant(low), self.constant(high));
        let (below, above) = (self.less(word, low), self.less(high, word));
        self.and(!below, !above)
    }

    fn compare(&mut self, less: bool, a: Word, b: Word) -> Lit {
        let (a, b) = (self.canonical(a), self.canonical(b));
        let (a, b) = if less { (a, b) } else { (a.min(b), a.max(b)) };
        let ((a_base, a_offset), (b_base, b_offset)) = (self.split_offset(a), self.split_offset(b));
        if a_base == b_base {
            return (if less { a_offset < b_offset } else { a_offset == b_offset }).into();
        }
        // One literal serves `x < 5` and `4 < x`.
        if let (true, Some(limit)) = (less, self.value(a)) {
            let limit = self.constant(limit + 1);
            return !self.less(b, limit);
        }
        let known =
            |less, a, b| self.words.comparisons.get(&(less, a, b)).map(|&l| self.simplify(l));
        if known(true, b, a) == Some(TRUE) || !less && known(true, a, b) == Some(TRUE) {
            return FALSE;
        }
        if let Some(lit) = known(less, a, b) {
            return lit;
        }
        let shifted =
            |limit: Option<i128>, offset: i128| limit?.checked_sub(offset).filter(|_| offset != 0);
        let lit = if let Some(limit) = shifted(self.value(b), a_offset) {
            let limit = self.constant(limit);
            self.related(less, a_base, limit)
        } else if let Some(limit) = shifted(self.value(a), b_offset) {
            let limit = self.constant(limit);
            self.related(less, limit, b_base)
        } else if let Some((a, b)) = self.cancel(a, b) {
            self.related(less, a, b)
        } else if let Some(lit) = self.compare_choices(less, a, b) {
            lit
        } else if less && self.is_input(a) && self.is_input(b) {
            self.order(a, b)
        } else if !less && self.is_key(a) && self.is_key(b) {
            let (below, above) = (self.less(a, b), self.less(b, a));
            self.and(!below, !above)
        } else {
            let (a, b) = (self.bits(a), self.bits(b));
            if less { self.less_bits(&a, &b) } else { self.equal_bits(&a, &b) }
        };
        self.words.comparisons.insert((less, a, b), lit);
        lit
    }

    /// A small input is as a rule a key, whose order the solver reasons about. Equality then had
    /// better be a matter of that order too.
    fn is_key(&self, word: Word) -> bool {
        let (low, high) = self.range(word);
        self.is_input(word) && high - low < 256
    }

    fn related(&mut self, less: bool, a: Word, b: Word) -> Lit {
        if less { self.less(a, b) } else { self.equal(a, b) }
    }

    fn equal_bits(&mut self, a: &[Lit], b: &[Lit]) -> Lit {
        let same = (0..a.len().max(b.len())).map(|i| !self.xor(bit(a, i), bit(b, i)));
        let same: Vec<Lit> = same.collect();
        self.all(same)
    }

    /// Compares choices leaf by leaf. All comparisons of two inputs then share one literal, which
    /// the solver can learn about, and the choice needs no bits.
    fn compare_choices(&mut self, less: bool, a: Word, b: Word) -> Option<Lit> {
        let (ours, theirs) = match (self.leaves(a), self.leaves(b)) {
            (Some(ours), Some(theirs)) if self.is_cheap(&ours, &theirs) => (ours, theirs),
            _ => return self.compare_with_own_choice(less, a, b),
        };
        if (ours[0].0, theirs[0].0) == (a, b) {
            return None;
        }
        let mut rows: SmallVec<[(Lit, Lit); 8]> = SmallVec::new();
        for &(x, chosen) in ours.iter() {
            let row = theirs.iter().map(|&(y, lit)| (lit, self.related(less, x, y)));
            let row: SmallVec<[(Lit, Lit); 8]> = row.collect();
            rows.push((chosen, self.select_lit(&row)));
        }
        Some(self.select_lit(&rows))
    }

    fn is_cheap(&self, ours: &Choices, theirs: &Choices) -> bool {
        let is_plain = |&(leaf, _): &(Word, Lit)| {
            matches!(self.words[leaf].origin, Origin::Input | Origin::Constant(_))
        };
        let pairs = ours.len() * theirs.len();
        if pairs <= 4 || pairs <= 1600 && ours.iter().chain(theirs.iter()).all(is_plain) {
            return true;
        }
        // Where sums cancel, little is left to compare.
        let cancels = |a: Word, b: Word| {
            let (a, b) = (self.linear(a), self.linear(b));
            a.terms.iter().any(|term| b.terms.contains(term))
        };
        let has_match = |these: &Choices, those: &Choices| {
            let unmatched = these.iter().filter(|x| !those.iter().any(|y| cancels(x.0, y.0)));
            unmatched.count() <= 1
        };
        pairs <= 100 && has_match(ours, theirs) && has_match(theirs, ours)
    }

    /// `c ? x : y` against `y`, as in `a[i] == \old(a[i])` after a write to some element.
    fn compare_with_own_choice(&mut self, less: bool, a: Word, b: Word) -> Option<Lit> {
        let own = |choice: Word, other: Word| match &self.words[choice].origin {
            Origin::Choice(choices) if choices.len() == 2 => {
                choices.iter().any(|&(word, _)| word == other).then(|| choices.clone())
            }
            _ => None,
        };
        let rows: Vec<(Lit, Lit)> = match (own(a, b), own(b, a)) {
            (Some(of_a), _) => {
                of_a.iter().map(|&(x, lit)| (lit, self.related(less, x, b))).collect()
            }
            (_, Some(of_b)) => {
                of_b.iter().map(|&(y, lit)| (lit, self.related(less, a, y))).collect()
            }
            _ => return None,
        };
        Some(self.select_lit(&rows))
    }

    /// The second literal of the pair whose first holds. Exactly one must.
    pub(crate) fn select_lit(&mut self, pairs: &[(Lit, Lit)]) -> Lit {
        let holding = pairs.iter().filter(|pair| pair.1 == TRUE).count();
        let failing = pairs.iter().filter(|pair| pair.1 == FALSE).count();
        match pairs {
            [(test, a), (_, b)] => self.mux(*test, *a, *b),
            [(_, first), ..] if pairs.iter().all(|pair| pair.1 == *first) => *first,
            _ if holding > failing => {
                !self.any_pair(pairs.iter().map(|&(lit, value)| (lit, !value)))
            }
            _ => self.any_pair(pairs.iter().copied()),
        }
    }

    /// Narrows intervals by the comparisons that the facts settle.
    pub(crate) fn narrow(&mut self) {
        let comparisons = self.words.comparisons.iter();
        let settled = comparisons.map(|(&key, &lit)| (key, self.simplify(lit)));
        let mut settled: Vec<_> = settled.filter(|(_, lit)| lit.is_constant()).collect();
        settled.sort_unstable();
        for _ in 0..4 {
            for &((less, a, b), holds) in &settled {
                let (ours, theirs) = (self.range(a), self.range(b));
                match (less, holds == TRUE) {
                    (true, true) => {
                        self.confine(a, (i128::MIN, theirs.1.saturating_sub(1)));
                        self.confine(b, (ours.0.saturating_add(1), i128::MAX));
                    }
                    (true, false) => {
                        self.confine(a, (theirs.0, i128::MAX));
                        self.confine(b, (i128::MIN, ours.1));
                    }
                    (false, true) => {
                        self.confine(a, theirs);
                        self.confine(b, ours);
                    }
                    (false, false) => {}
                }
            }
        }
        for &((_, a, b), _) in settled.iter().filter(|(key, holds)| !key.0 && *holds == TRUE) {
            self.adopt_cases(a, b);
            self.adopt_cases(b, a);
        }
    }

    fn confine(&mut self, word: Word, (low, high): (i128, i128)) {
        let entry = &mut self.words[word];
        let (low, high) = (entry.low.max(low), entry.high.min(high));
        // An input that has no bits yet gets them within its interval, as the facts demand anyway.
        if low <= high {
            (entry.low, entry.high) = (low, high);
            if let Origin::Offset(base, offset) = entry.origin {
                self.confine(base, (low.saturating_sub(offset), high.saturating_sub(offset)));
            }
        }
    }

    /// A `size` field that equals a count of nodes is from now on that count.
    fn adopt_cases(&mut self, word: Word, source: Word) {
        let (base, offset) = self.split_offset(word);
        if self.words[base].origin == Origin::Input
            && self.value(base).is_none()
            && let Some(cases) = self.cases(source)
        {
            let leaves = cases.iter().map(|&(value, lit)| (self.constant(value - offset), lit));
            let leaves = leaves.collect();
            self.words[base].leaves = Some(Some(leaves));
        }
    }
}
