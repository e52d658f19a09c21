//! Symbolic integers. Each has an interval that it lies in whatever the input, and just the bits
//! that the interval needs. Bits are made only when something asks for them.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arithmetic::Product;
use super::{Circuit, FALSE, Lit, TRUE};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Word(u32);

/// Words of which exactly one is selected.
pub(super) type Choices = Rc<[(Word, Lit)]>;

/// A word that can be more things than this is handled by its bits alone.
const MOST_LEAVES: usize = 130;
/// An unknown with more values than this is made of bits.
const MOST_CASES: i128 = 40;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    Constant(i128),
    Input,
    Choice(Choices),
    Offset(Word, i128),
    /// Of words that are no sums, each times a factor.
    Sum(Rc<[(Word, i128)]>),
    /// Computed, and so its bits exist.
    Bits(Rc<[Lit]>),
}

pub(super) struct Entry {
    pub(super) low: i128,
    pub(super) high: i128,
    pub(super) origin: Origin,
    /// Two's complement, lowest first.
    pub(super) bits: Option<Rc<[Lit]>>,
    pub(super) leaves: Option<Option<Choices>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
}

#[derive(Default)]
pub(super) struct Words {
    entries: Vec<Entry>,
    shared: FxHashMap<Origin, Word>,
    pub(super) results: FxHashMap<(Operation, Word, Word), Word>,
    /// `true` for "less than", `false` for "equal".
    pub(super) comparisons: FxHashMap<(bool, Word, Word), Lit>,
    /// For each input, the inputs that it has been compared with.
    pub(super) neighbours: FxHashMap<Word, Vec<Word>>,
    pub(super) products: Vec<Product>,
}

impl Words {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }
}

impl std::ops::Index<Word> for Words {
    type Output = Entry;

    fn index(&self, word: Word) -> &Entry {
        &self.entries[word.0 as usize]
    }
}

impl std::ops::IndexMut<Word> for Words {
    fn index_mut(&mut self, word: Word) -> &mut Entry {
        &mut self.entries[word.0 as usize]
    }
}

/// The bits of two's complement that hold an interval.
pub(super) fn width((low, high): (i128, i128)) -> usize {
    let needed = |value: i128| 129 - (value ^ value >> 127).leading_zeros() as usize;
    needed(low).max(needed(high))
}

/// A bit of a sign-extended number.
pub(super) fn bit(bits: &[Lit], index: usize) -> Lit {
    bits[index.min(bits.len() - 1)]
}

impl Circuit {
    fn new_word(&mut self, (low, high): (i128, i128), origin: Origin) -> Word {
        self.words.entries.push(Entry { low, high, origin, bits: None, leaves: None });
        Word(self.words.entries.len() as u32 - 1)
    }

    pub(super) fn shared_word(&mut self, range: (i128, i128), origin: Origin) -> Word {
        let origin = if range.0 == range.1 { Origin::Constant(range.0) } else { origin };
        if let Some(&word) = self.words.shared.get(&origin) {
            return word;
        }
        let word = self.new_word(range, origin.clone());
        self.words.shared.insert(origin, word);
        word
    }

    pub(crate) fn constant(&mut self, value: i128) -> Word {
        self.shared_word((value, value), Origin::Constant(value))
    }

    /// An unknown within the range, both ends included.
    pub(crate) fn unknown(&mut self, range: (i128, i128)) -> Word {
        if range.0 == range.1 {
            self.constant(range.0)
        } else {
            self.new_word(range, Origin::Input)
        }
    }

    /// An unknown with a literal for each value, which suits lengths and small counts.
    pub(crate) fn small_unknown(&mut self, (low, high): (i128, i128)) -> Word {
        if high - low >= MOST_CASES {
            return self.unknown((low, high));
        }
        let lits = self.one_hot((high - low + 1) as usize);
        let choices: Vec<_> = (low..).zip(lits).map(|(v, lit)| (self.constant(v), lit)).collect();
        self.select(choices)
    }

    pub(crate) fn range(&self, word: Word) -> (i128, i128) {
        (self.words[word].low, self.words[word].high)
    }

    pub(crate) fn value(&self, word: Word) -> Option<i128> {
        let (low, high) = self.range(word);
        (low == high).then_some(low)
    }

    /// One word for all that are known to be this constant.
    pub(super) fn canonical(&mut self, word: Word) -> Word {
        match &self.words[word] {
            Entry { origin: Origin::Constant(_), .. } => word,
            entry if entry.low == entry.high => self.constant(entry.low),
            _ => word,
        }
    }

    /// The number with these bits, which must lie in the range.
    pub(super) fn word_within(&mut self, bits: &[Lit], range: (i128, i128)) -> Word {
        let mut bits: Vec<Lit> = (0..width(range)).map(|i| self.simplify(bit(bits, i))).collect();
        if range.0 >= 0 || range.1 < 0 {
            bits.pop();
            bits.push((range.1 < 0).into());
        }
        while bits.len() > 1 && bits[bits.len() - 1] == bits[bits.len() - 2] {
            bits.pop();
        }
        let (mut low, mut high) = (0i128, 0i128);
        for (index, &lit) in bits.iter().enumerate() {
            let is_sign = index + 1 == bits.len();
            let weight = if is_sign { -1i128 << index } else { 1 << index };
            low += if lit == TRUE || lit != FALSE && is_sign { weight } else { 0 };
            high += if lit == TRUE || lit != FALSE && !is_sign { weight } else { 0 };
        }
        let low = low.max(range.0).min(high);
        self.shared_word((low, high.min(range.1).max(low)), Origin::Bits(bits.into()))
    }

    pub(super) fn signed(&mut self, bits: &[Lit]) -> Word {
        let least = -1i128 << (bits.len() - 1);
        self.word_within(bits, (least, !least))
    }

    pub(super) fn unsigned(&mut self, bits: &[Lit]) -> Word {
        self.signed(&[bits, &[FALSE]].concat())
    }

    pub(super) fn bits(&mut self, word: Word) -> Rc<[Lit]> {
        let range = self.range(word);
        let width = width(range);
        let is_signed = range.0 < 0 && range.1 >= 0;
        let bits: Vec<Lit> = match (self.words[word].bits.clone(), self.words[word].origin.clone())
        {
            _ if range.0 == range.1 => {
                return (0..width).map(|i| (range.0 >> i & 1 == 1).into()).collect();
            }
            (Some(bits), _)
                if bits.len() <= width && (is_signed || bit(&bits, width).is_constant()) =>
            {
                return bits;
            }
            (Some(bits), _) | (None, Origin::Bits(bits)) => bits.to_vec(),
            (None, Origin::Choice(choices)) => self.choice_bits(&choices, width),
            (None, Origin::Offset(base, offset)) => {
                let offset = self.constant(offset);
                let (base, offset) = (self.bits(base), self.bits(offset));
                self.adder(&base, &offset, FALSE, width)
            }
            (None, Origin::Sum(terms)) => self.sum_bits(&terms, width),
            (None, _) => self.input_bits(range),
        };
        // The facts may have narrowed the interval since the bits were made.
        let mut bits: Vec<Lit> = (0..width).map(|index| bit(&bits, index)).collect();
        if !is_signed {
            bits[width - 1] = (range.1 < 0).into();
        }
        self.words[word].bits.insert(bits.into()).clone()
    }

    fn input_bits(&mut self, (low, high): (i128, i128)) -> Vec<Lit> {
        let width = width((low, high));
        let mut bits: Vec<Lit> = (1..width).map(|_| self.input()).collect();
        bits.push(if low >= 0 { FALSE } else { self.input() });
        let (low, high) = (self.constant(low), self.constant(high));
        let (low, high) = (self.bits(low), self.bits(high));
        for outside in [self.less_bits(&bits, &low), self.less_bits(&high, &bits)] {
            self.clause(&[!outside]);
        }
        bits
    }

    fn choice_bits(&mut self, choices: &[(Word, Lit)], width: usize) -> Vec<Lit> {
        let all: Vec<(Rc<[Lit]>, Lit)> =
            choices.iter().map(|&(w, lit)| (self.bits(w), lit)).collect();
        let bit_at = |index| match &all[..] {
            [(a, test), (b, _)] => self.mux(*test, bit(a, index), bit(b, index)),
            _ if all.iter().all(|(bits, _)| bit(bits, index) == bit(&all[0].0, index)) => {
                bit(&all[0].0, index)
            }
            _ => self.any_pair(all.iter().map(|(bits, lit)| (*lit, bit(bits, index)))),
        };
        (0..width).map(bit_at).collect()
    }

    /// The word whose literal holds. Exactly one must.
    pub(crate) fn select(&mut self, choices: impl IntoIterator<Item = (Word, Lit)>) -> Word {
        let mut open: SmallVec<[(Word, Lit); 8]> = SmallVec::new();
        for (word, lit) in choices {
            match self.simplify(lit) {
                TRUE => return word,
                FALSE => {}
                lit => open.push((self.canonical(word), lit)),
            }
        }
        let choices = self.merge_choices(&mut open);
        let ranges = choices.iter().map(|&(word, _)| self.range(word));
        match (ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))), &choices[..]) {
            (_, [(only, _)]) => *only,
            (Some(range), _) => self.shared_word(range, Origin::Choice(choices)),
            (None, _) => self.constant(0),
        }
    }

    fn merge_choices(&mut self, choices: &mut [(Word, Lit)]) -> Choices {
        choices.sort_unstable();
        let same = choices.chunk_by(|a, b| a.0 == b.0);
        same.map(|same| (same[0].0, self.any(same.iter().map(|&(_, lit)| lit)))).collect()
    }

    pub(crate) fn choose(&mut self, test: Lit, then: Word, otherwise: Word) -> Word {
        if then == otherwise { then } else { self.select([(then, test), (otherwise, !test)]) }
    }

    /// The word as a choice among words that are no choices, if they are few.
    pub(super) fn leaves(&mut self, word: Word) -> Option<Choices> {
        let word = self.canonical(word);
        if let Some(leaves) = &self.words[word].leaves {
            return leaves.clone();
        }
        let Origin::Choice(choices) = self.words[word].origin.clone() else {
            return Some(Rc::new([(word, TRUE)]));
        };
        let mut flat = Vec::new();
        for &(choice, lit) in choices.iter() {
            match self.leaves(choice).filter(|_| choices.len() <= MOST_LEAVES) {
                Some(leaves) => flat.extend(leaves.iter().map(|&(leaf, inner)| (leaf, lit, inner))),
                None => return self.words[word].leaves.insert(None).clone(),
            }
        }
        flat.sort_unstable();
        let leaves = (flat.chunk_by(|a, b| a.0 == b.0).count() <= MOST_LEAVES).then(|| {
            let same = flat.chunk_by(|a, b| a.0 == b.0);
            same.map(|same| (same[0].0, self.any_pair(same.iter().map(|&(_, a, b)| (a, b)))))
                .collect()
        });
        self.words[word].leaves.insert(leaves).clone()
    }

    /// The word as a choice among constants, if it is one.
    pub(super) fn cases(&mut self, word: Word) -> Option<SmallVec<[(i128, Lit); 8]>> {
        let (low, high) = self.range(word);
        if high.saturating_sub(low) > 1 << 20 {
            return None;
        }
        self.leaves(word)?.iter().map(|&(leaf, lit)| Some((self.value(leaf)?, lit))).collect()
    }

    /// How many of the literals hold.
    pub(crate) fn count(&mut self, lits: impl IntoIterator<Item = Lit>) -> Word {
        let lits: Vec<Lit> = lits.into_iter().map(|lit| self.simplify(lit)).collect();
        let least = lits.iter().filter(|&&lit| lit == TRUE).count();
        let open: Vec<Lit> = lits.into_iter().filter(|lit| !lit.is_constant()).collect();
        let more_than = [&[TRUE], &self.tally(&open, open.len())[..], &[FALSE]].concat();
        let exactly = (least as i128..).zip(more_than.windows(2));
        let exactly = exactly.map(|(n, pair)| (self.constant(n), self.and(pair[0], !pair[1])));
        let exactly: Vec<_> = exactly.collect();
        self.select(exactly)
    }
}
