//! Boolean gates, folded and shared as they are built.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::word::Words;

/// A gate's output, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(u32);

pub(crate) const FALSE: Lit = Lit(0);
pub(crate) const TRUE: Lit = Lit(1);

impl Lit {
    pub(super) fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn is_constant(self) -> bool {
        self.0 < 2
    }

    pub(crate) fn negated_if(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }
}

impl From<bool> for Lit {
    fn from(value: bool) -> Lit {
        Lit(value.into())
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    Input,
    And(Lit, Lit),
    /// A conjunction of these `operands`.
    Wide(u32, u32),
    Xor(Lit, Lit),
    Mux(Lit, Lit, Lit),
}

pub(crate) struct Circuit {
    pub(super) gates: Vec<Gate>,
    pub(super) operands: Vec<Lit>,
    /// What each gate stands for in new gates: itself, or the constant that the facts make it.
    settled: Vec<Lit>,
    shared: FxHashMap<Gate, Lit>,
    shared_wide: FxHashMap<SmallVec<[Lit; 6]>, Lit>,
    /// Clauses that hold in every query, each ended by `TRUE`.
    pub(super) facts: Vec<Lit>,
    /// Clauses that always hold. They only spare the solver work.
    pub(super) lemmas: Vec<[Lit; 3]>,
    pub(super) words: Words,
}

impl Default for Circuit {
    fn default() -> Self {
        Circuit {
            gates: vec![Gate::Input],
            operands: Vec::new(),
            settled: vec![FALSE],
            shared: FxHashMap::default(),
            shared_wide: FxHashMap::default(),
            facts: Vec::new(),
            lemmas: Vec::new(),
            words: Words::default(),
        }
    }
}

impl Circuit {
    /// A measure of the memory and the work that the circuit takes.
    pub(crate) fn size(&self) -> usize {
        self.gates.len() + self.operands.len() / 3 + self.words.len()
    }

    fn push(&mut self, gate: Gate) -> Lit {
        let lit = Lit(2 * self.gates.len() as u32);
        self.gates.push(gate);
        self.settled.push(lit);
        lit
    }

    fn share(&mut self, gate: Gate) -> Lit {
        let next = Lit(2 * self.gates.len() as u32);
        match *self.shared.entry(gate).or_insert(next) {
            lit if lit == next => self.push(gate),
            lit => self.simplify(lit),
        }
    }

    pub(crate) fn input(&mut self) -> Lit {
        self.push(Gate::Input)
    }

    /// The literal, or the constant that the facts are known to make it.
    #[inline]
    pub(crate) fn simplify(&self, lit: Lit) -> Lit {
        Lit(self.settled[lit.gate()].0 ^ lit.0 & 1)
    }

    /// Makes the literal a fact, for all gates built from now on and for all queries.
    pub(crate) fn assume(&mut self, lit: Lit) {
        if self.simplify(lit) == TRUE {
            return;
        }
        self.clause(&[lit]);
        let mut pending = vec![lit];
        while let Some(lit) = pending.pop() {
            if self.simplify(lit).is_constant() {
                continue;
            }
            self.settled[lit.gate()] = TRUE.negated_if(lit.is_negated());
            let pair;
            let operands = match self.gates[lit.gate()] {
                Gate::And(a, b) => {
                    pair = [a, b];
                    &pair
                }
                Gate::Wide(start, end) => &self.operands[start as usize..end as usize],
                _ => continue,
            };
            let mut open = operands.iter().filter(|&&operand| self.simplify(operand) != TRUE);
            if !lit.is_negated() {
                pending.extend(open);
            } else if let (Some(&only), None) = (open.next(), open.next()) {
                pending.push(!only);
            }
        }
    }

    /// Adds a fact that is of no use to folding.
    pub(crate) fn clause(&mut self, lits: &[Lit]) {
        if !lits.contains(&TRUE) {
            self.facts.extend(lits.iter().filter(|&&lit| lit != FALSE));
            self.facts.push(TRUE);
        }
    }

    pub(crate) fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (a, b) = (self.simplify(a), self.simplify(b));
        let (a, b) = (a.min(b), a.max(b));
        if a == FALSE || a == !b {
            return FALSE;
        }
        if a == TRUE || a == b {
            return b;
        }
        // Only the later gate can have the earlier one as an operand.
        if let Gate::And(x, y) = self.gates[b.gate()] {
            match (b.is_negated(), x == a || y == a, x == !a || y == !a) {
                (false, true, _) => return b,
                (false, _, true) => return FALSE,
                (true, _, true) => return a,
                (true, true, _) => return self.and(a, if x == a { !y } else { !x }),
                _ => {}
            }
            if let Gate::And(v, w) = self.gates[a.gate()] {
                let clash = x == !v || x == !w || y == !v || y == !w;
                match (a.is_negated(), b.is_negated()) {
                    (false, false) if clash => return FALSE,
                    (false, true) if clash => return a,
                    (true, false) if clash => return b,
                    // The two ways out of one branch join again.
                    (true, true) if (x, y) == (v, !w) || (x, y) == (!w, v) => return !v,
                    (true, true) if (x, y) == (w, !v) || (x, y) == (!v, w) => return !w,
                    _ => {}
                }
            }
        }
        if let Gate::And(v, w) = self.gates[a.gate()]
            && !a.is_negated()
            && (v == !b || w == !b)
        {
            return FALSE;
        }
        self.share(Gate::And(a, b))
    }

    pub(crate) fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub(crate) fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut open: SmallVec<[Lit; 6]> = SmallVec::new();
        for lit in lits {
            match self.simplify(lit) {
                FALSE => return FALSE,
                TRUE => {}
                lit => open.push(lit),
            }
        }
        open.sort_unstable();
        open.dedup();
        match open[..] {
            [] => TRUE,
            [only] => only,
            [a, b] => self.and(a, b),
            _ if open.windows(2).any(|pair| pair[0] == !pair[1]) => FALSE,
            _ => match self.shared_wide.get(&open) {
                Some(&lit) => self.simplify(lit),
                None => {
                    let start = self.operands.len() as u32;
                    self.operands.extend_from_slice(&open);
                    let lit = self.push(Gate::Wide(start, self.operands.len() as u32));
                    self.shared_wide.insert(open, lit);
                    lit
                }
            },
        }
    }

    pub(crate) fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(lits.into_iter().map(|lit| !lit))
    }

    /// Whether both literals of some pair hold.
    pub(crate) fn any_pair(&mut self, pairs: impl IntoIterator<Item = (Lit, Lit)>) -> Lit {
        let terms: SmallVec<[Lit; 16]> = pairs.into_iter().map(|(a, b)| self.and(a, b)).collect();
        self.any(terms)
    }

    pub(crate) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (a, b) = (self.simplify(a), self.simplify(b));
        let negate = a.is_negated() != b.is_negated();
        let (a, b) = (Lit(a.0 & !1), Lit(b.0 & !1));
        let (a, b) = (a.min(b), a.max(b));
        let plain = match a {
            FALSE => b,
            _ if a == b => FALSE,
            _ => self.share(Gate::Xor(a, b)),
        };
        plain.negated_if(negate)
    }

    pub(crate) fn mux(&mut self, test: Lit, then: Lit, otherwise: Lit) -> Lit {
        let (s, a, b) = (self.simplify(test), self.simplify(then), self.simplify(otherwise));
        let (s, a, b) = if s.is_negated() { (!s, b, a) } else { (s, a, b) };
        match () {
            _ if s == FALSE || a == b => b,
            _ if a == TRUE || a == s => self.or(s, b),
            _ if a == FALSE || a == !s => self.and(!s, b),
            _ if b == TRUE || b == !s => self.or(!s, a),
            _ if b == FALSE || b == s => self.and(s, a),
            _ if a == !b => self.xor(s, b),
            _ if a.is_negated() => !self.share(Gate::Mux(s, !a, !b)),
            _ => self.share(Gate::Mux(s, a, b)),
        }
    }

    /// Element `k` holds if more than `k` of the literals do, up to `limit` elements.
    pub(crate) fn tally(&mut self, lits: &[Lit], limit: usize) -> Vec<Lit> {
        let mut more_than: Vec<Lit> = Vec::new();
        for &lit in lits {
            if more_than.len() < limit {
                more_than.push(FALSE);
            }
            for k in (0..more_than.len()).rev() {
                let tipped = if k == 0 { lit } else { self.and(more_than[k - 1], lit) };
                more_than[k] = self.or(more_than[k], tipped);
            }
        }
        more_than
    }

    /// New literals of which exactly one holds.
    pub(crate) fn one_hot(&mut self, count: usize) -> Vec<Lit> {
        match count {
            0 => return Vec::new(),
            1 => return vec![TRUE],
            2 => {
                let lit = self.input();
                return vec![!lit, lit];
            }
            _ => {}
        }
        let lits: Vec<Lit> = (0..count).map(|_| self.input()).collect();
        self.clause(&lits);
        let mut earlier = FALSE;
        for (index, &lit) in lits.iter().enumerate() {
            if count <= 20 {
                lits[..index].iter().for_each(|&other| self.clause(&[!lit, !other]));
            } else {
                self.clause(&[!lit, !earlier]);
                earlier = self.or(earlier, lit);
            }
        }
        lits
    }
}
