//! Queries on a circuit. Only the gates that a query depends on become clauses.

use std::time::Instant;

use super::circuit::Gate;
use super::ffi::{self, Cadical};
use super::word::Origin;
use super::{Circuit, FALSE, Lit, TRUE, Word};

const KISSAT_EFFORT: u64 = 4_000_000;

const CADICAL_OPTIONS: [(&std::ffi::CStr, i32); 6] = [
    // False first gives small inputs: null, absent and zero.
    (c"phase", 0),
    (c"lucky", 0),
    (c"profile", 0),
    // A restart propagates the whole heap again, and proofs are too short for these to pay.
    (c"stabilizeonly", 1),
    (c"shrink", 0),
    (c"bumpreason", 0),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Sat,
    Unsat,
    /// Out of conflicts or time.
    Unknown,
}

/// An incremental solver for one circuit, which may grow between queries.
pub(crate) struct Solver {
    cadical: Option<Cadical>,
    deadline: Instant,
    /// The variable of each gate, or 0.
    variables: Vec<i32>,
    count: i32,
    /// All clauses, each ended by 0; CaDiCaL has those before `sent`.
    clauses: Vec<i32>,
    sent: usize,
    facts: usize,
    lemmas: usize,
    /// The inputs that have a variable, and their values in the latest model.
    inputs: Vec<usize>,
    model: Vec<bool>,
    /// Whether CaDiCaL itself gave the latest answer.
    has_core: bool,
    pub(crate) calls: u64,
    /// The work done so far, in units that take about a microsecond and never depend on the clock.
    pub(crate) effort: u64,
}

impl Solver {
    pub(crate) fn new(deadline: Instant) -> Self {
        Solver {
            cadical: None,
            deadline,
            variables: vec![1],
            count: 1,
            clauses: vec![-1, 0],
            sent: 0,
            facts: 0,
            lemmas: 0,
            inputs: Vec::new(),
            model: Vec::new(),
            has_core: false,
            calls: 0,
            effort: 0,
        }
    }

    fn known(&self, lit: Lit) -> i32 {
        let variable = self.variables[lit.gate()];
        if lit.is_negated() { -variable } else { variable }
    }

    /// Gives the literal a variable, after all that it depends on.
    fn encode(&mut self, circuit: &Circuit, lit: Lit) -> i32 {
        self.variables.resize(circuit.gates.len(), 0);
        let mut pending = vec![lit.gate()];
        while let Some(&index) = pending.last() {
            let gate = circuit.gates[index];
            let fixed;
            let operands: &[Lit] = match gate {
                _ if self.variables[index] != 0 => {
                    pending.pop();
                    continue;
                }
                Gate::Input => &[],
                Gate::Wide(start, end) => &circuit.operands[start as usize..end as usize],
                Gate::And(a, b) | Gate::Xor(a, b) => {
                    fixed = [a, b, FALSE];
                    &fixed[..2]
                }
                Gate::Mux(s, a, b) => {
                    fixed = [s, a, b];
                    &fixed
                }
            };
            let waiting = pending.len();
            pending
                .extend(operands.iter().map(|lit| lit.gate()).filter(|&g| self.variables[g] == 0));
            if pending.len() == waiting {
                self.define(index, gate, operands);
            }
        }
        self.known(lit)
    }

    fn define(&mut self, index: usize, gate: Gate, operands: &[Lit]) {
        self.count += 1;
        self.variables[index] = self.count;
        let x = self.count;
        match gate {
            Gate::Input => self.inputs.push(index),
            Gate::And(..) | Gate::Wide(..) => {
                for &operand in operands {
                    self.clauses.extend([-x, self.known(operand), 0]);
                }
                for &operand in operands {
                    self.clauses.push(-self.known(operand));
                }
                self.clauses.extend([x, 0]);
            }
            Gate::Xor(a, b) => {
                let (a, b) = (self.known(a), self.known(b));
                self.clauses.extend([-x, a, b, 0, -x, -a, -b, 0, x, -a, b, 0, x, a, -b, 0]);
            }
            Gate::Mux(s, a, b) => {
                let (s, a, b) = (self.known(s), self.known(a), self.known(b));
                self.clauses.extend([-s, -a, x, 0, -s, a, -x, 0, s, -b, x, 0, s, b, -x, 0]);
            }
        }
    }

    /// A clause for this solver alone.
    pub(crate) fn add_clause(&mut self, circuit: &Circuit, lits: &[Lit]) {
        let lits: smallvec::SmallVec<[i32; 8]> =
            lits.iter().map(|&l| self.encode(circuit, l)).collect();
        self.clauses.extend(lits.into_iter().chain([0]));
    }

    /// The assumptions as variables, or `None` if they are plainly false.
    fn prepare(&mut self, circuit: &Circuit, assumptions: &[Lit]) -> Option<Vec<i32>> {
        self.has_core = false;
        if assumptions.iter().any(|&lit| circuit.simplify(lit) == FALSE) {
            return None;
        }
        for clause in circuit.facts[self.facts..].split_inclusive(|&lit| lit == TRUE) {
            self.add_clause(circuit, &clause[..clause.len() - 1]);
        }
        for lemma in
            circuit.lemmas[self.lemmas..].iter().map(|l| l.map(|lit| circuit.simplify(lit)))
        {
            if !lemma.contains(&TRUE) {
                self.add_clause(circuit, &lemma);
            }
        }
        (self.facts, self.lemmas) = (circuit.facts.len(), circuit.lemmas.len());
        self.calls += 1;
        Some(assumptions.iter().map(|&lit| self.encode(circuit, lit)).collect())
    }

    /// A conflict costs more in a larger formula.
    fn conflict_cost(&self) -> u64 {
        10 + (self.clauses.len() as u64).isqrt() / 8
    }

    /// Whether the facts and the assumptions can hold together. It gives up after `effort`.
    pub(crate) fn solve(&mut self, circuit: &Circuit, assumptions: &[Lit], effort: u64) -> Answer {
        let Some(assumptions) = self.prepare(circuit, assumptions) else { return Answer::Unsat };
        let cost = self.conflict_cost();
        let cadical = self.cadical.get_or_insert_with(|| Cadical::new(&CADICAL_OPTIONS));
        cadical.add(&self.clauses[self.sent..]);
        let (answer, conflicts) =
            cadical.solve(&assumptions, (effort / cost).max(10), self.deadline);
        self.effort += 20 + (self.clauses.len() - self.sent) as u64 / 10 + self.count as u64 / 6;
        self.effort += conflicts * cost;
        self.sent = self.clauses.len();
        match answer {
            Some(true) => {
                self.model.resize(self.count as usize + 1, false);
                for variable in self.inputs.iter().map(|&gate| self.variables[gate]) {
                    self.model[variable as usize] = cadical.value(variable);
                }
                Answer::Sat
            }
            Some(false) => {
                self.has_core = true;
                Answer::Unsat
            }
            None => Answer::Unknown,
        }
    }

    /// As `solve`, by Kissat and from scratch, which pays on a hard proof.
    pub(crate) fn solve_once(
        &mut self,
        circuit: &Circuit,
        assumptions: &[Lit],
        effort: u64,
    ) -> Answer {
        let Some(assumptions) = self.prepare(circuit, assumptions) else { return Answer::Unsat };
        let mut clauses = self.clauses.clone();
        clauses.extend(assumptions.into_iter().flat_map(|lit| [lit, 0]));
        // Kissat does not say what it spent, so it is taken to be all that it may, within reason.
        self.effort += effort.min(KISSAT_EFFORT);
        match ffi::kissat(&clauses, self.count, effort / self.conflict_cost(), self.deadline) {
            Some(Some(values)) => {
                self.model = [false].into_iter().chain(values).collect();
                Answer::Sat
            }
            Some(None) => Answer::Unsat,
            None => Answer::Unknown,
        }
    }

    /// Straight after `Unsat`: whether the proof may have needed this assumption.
    pub(crate) fn is_in_core(&self, circuit: &Circuit, assumption: Lit) -> bool {
        match (&self.cadical, self.has_core) {
            (Some(cadical), true) => cadical.failed(self.known(assumption)),
            _ => circuit.simplify(assumption) == FALSE,
        }
    }

    /// The values in the latest model. Inputs that no query has met are false.
    pub(crate) fn model<'a>(&'a self, circuit: &'a Circuit) -> Model<'a> {
        Model { solver: self, circuit, values: vec![None; circuit.gates.len()] }
    }
}

pub(crate) struct Model<'a> {
    solver: &'a Solver,
    circuit: &'a Circuit,
    values: Vec<Option<bool>>,
}

impl Model<'_> {
    pub(crate) fn holds(&mut self, lit: Lit) -> bool {
        let index = lit.gate();
        let value = self.values[index].unwrap_or_else(|| match self.circuit.gates[index] {
            Gate::Input => {
                let variable = self.solver.variables.get(index).copied().unwrap_or(0);
                self.solver.model.get(variable as usize).is_some_and(|&value| value && index > 0)
            }
            Gate::And(a, b) => self.holds(a) && self.holds(b),
            Gate::Wide(start, end) => {
                self.circuit.operands[start as usize..end as usize].iter().all(|&l| self.holds(l))
            }
            Gate::Xor(a, b) => self.holds(a) != self.holds(b),
            Gate::Mux(s, a, b) => {
                let chosen = if self.holds(s) { a } else { b };
                self.holds(chosen)
            }
        });
        self.values[index] = Some(value);
        value != lit.is_negated()
    }

    pub(crate) fn number(&mut self, word: Word) -> i128 {
        let entry = &self.circuit.words[word];
        let value = match (&entry.bits, &entry.origin) {
            (Some(bits), _) | (None, Origin::Bits(bits)) => {
                let sign = -i128::from(self.holds(bits[bits.len() - 1]));
                bits.iter().rev().fold(sign, |value, &lit| value << 1 | i128::from(self.holds(lit)))
            }
            (None, Origin::Choice(choices)) => {
                let chosen = choices.iter().find(|&&(_, lit)| self.holds(lit));
                chosen.map_or(0, |&(word, _)| self.number(word))
            }
            (None, Origin::Offset(base, offset)) => self.number(*base) + offset,
            (None, Origin::Sum(terms)) => terms.iter().fold(0i128, |sum, &(word, factor)| {
                sum.wrapping_add(self.number(word).wrapping_mul(factor))
            }),
            (None, Origin::Constant(_) | Origin::Input) => 0,
        };
        value.clamp(entry.low, entry.high)
    }
}
