//! Makes an input small: fewest objects, then shortest arrays, then smallest magnitudes.

use crate::encode::Encoder;
use crate::interpret::arithmetic::{from_f64, to_f64};
use crate::interpret::{self, Input, Limits, Outcome, Subject, Value};
use crate::ir::Ty;
use crate::sat::{Answer, FALSE, Lit};

/// What one step towards a smaller input may cost.
const EFFORT: u64 = 30_000;
/// The runs that all steps in the interpreter may take together.
const MOST_RUNS: usize = 600;

/// To be called with a model in which the event happens.
pub(crate) fn by_solver(encoder: &mut Encoder, event: Lit) -> Input {
    let mut search = Search { best: encoder.input(), encoder, kept: vec![event] };
    let exists = search.encoder.entry.pools.concat();
    search.minimise(&exists);
    let mut cells = Vec::new();
    for (length, exists) in search.encoder.entry.lengths.clone() {
        let circuit = &mut search.encoder.circuit;
        let (low, high) = circuit.range(length);
        // Long arrays are counted coarsely, which keeps the tally small.
        for limit in (low..high).filter(|&limit| limit < low + 8 || limit % 16 == 0) {
            let is_longer = !circuit.is_within(length, (0, limit));
            cells.push(circuit.and(exists, is_longer));
        }
    }
    search.minimise(&cells);
    let mut numbers = search.encoder.entry.numbers.clone();
    let ranges = [(0, 1), (-1, 1), (0, 3), (-3, 3)].into_iter();
    for range in
        ranges.chain([3, 4, 6, 8, 12, 16, 24, 31].map(|bits| (-1 << bits, (1 << bits) - 1)))
    {
        let circuit = &mut search.encoder.circuit;
        // What the precondition forces to be large must not keep the rest from shrinking.
        let small = Vec::from_iter(numbers.iter().map(|&number| circuit.is_within(number, range)));
        let wish = circuit.all(small.iter().copied().filter(|&lit| lit != FALSE));
        if search.demand(wish) {
            let mut small = small.into_iter();
            numbers.retain(|_| small.next() == Some(FALSE));
        }
        if numbers.is_empty() {
            break;
        }
    }
    search.best
}

struct Search<'e, 'p> {
    encoder: &'e mut Encoder<'p>,
    kept: Vec<Lit>,
    best: Input,
}

impl Search<'_, '_> {
    fn holds(&self, lit: Lit) -> bool {
        self.encoder.solver.model(&self.encoder.circuit).holds(lit)
    }

    /// Keeps the wish if it can be met. The solver's model stays that of `best`.
    fn demand(&mut self, wish: Lit) -> bool {
        self.kept.push(wish);
        let is_met = self.holds(wish) || self.encoder.solve(&self.kept, EFFORT) == Answer::Sat;
        if is_met {
            self.best = self.encoder.input();
        } else {
            self.kept.pop();
        }
        is_met
    }

    fn minimise(&mut self, lits: &[Lit]) {
        let circuit = &self.encoder.circuit;
        let lits: Vec<Lit> =
            lits.iter().map(|&l| circuit.simplify(l)).filter(|l| !l.is_constant()).collect();
        let mut model = self.encoder.solver.model(circuit);
        let count = lits.iter().filter(|&&lit| model.holds(lit)).count();
        let more_than = self.encoder.circuit.tally(&lits, count + 1);
        let (mut low, mut high) = (0, count);
        while low < high {
            let middle = low + (high - low) / 3;
            if self.demand(!more_than[middle]) { high = middle } else { low = middle + 1 }
        }
        self.kept.extend(more_than.get(high).map(|&more| !more));
    }
}

/// Moves each number of a failing input towards zero, as long as it fails in the same way.
pub(super) fn by_running(subject: Subject, mut input: Input) -> Input {
    let first = interpret::run(subject, &input, Limits::AMPLE);
    let Outcome::Fail(failure) = first.outcome else { return input };
    let limits = Limits { rounds: first.rounds.max(200), fuel: 200_000 };
    let mut runs = 0;
    let mut try_value = |input: &mut Input, slot: usize, value: Value| {
        let old = input.number(slot);
        runs += 1;
        if value == old || runs > MOST_RUNS {
            return value == old;
        }
        input.set_number(slot, value);
        let run = interpret::run(subject, input, limits);
        let fails = matches!(run.outcome, Outcome::Fail(other) if other.kind == failure.kind)
            && (run.overflow.is_none() || first.overflow.is_some());
        if !fails {
            input.set_number(slot, old);
        }
        fails
    };
    let mut slots = input.numbers(subject);
    slots.retain(|&(slot, _)| input.number(slot) != 0);
    for (slot, ty) in slots {
        let value = input.number(slot);
        if ty.is_floating() {
            let number = to_f64(ty, value);
            let digits = |count: usize| format!("{number:.count$e}").parse().unwrap_or(number);
            let simpler = [0.0, 1.0, -1.0, 0.5, number.round(), digits(0), digits(1), digits(3)];
            simpler.into_iter().any(|number| try_value(&mut input, slot, from_f64(ty, number)));
        } else if ![0, 1].into_iter().any(|small| try_value(&mut input, slot, small)) {
            let is_mirrored = ty.wrap(-value) == -value && value < 0;
            let sign =
                if is_mirrored && try_value(&mut input, slot, -value) { 1 } else { value.signum() };
            let (mut passing, mut failing) = (0, value.abs());
            while failing - passing > 1 {
                let middle = passing + (failing - passing) / 2;
                if try_value(&mut input, slot, sign * middle) {
                    failing = middle
                } else {
                    passing = middle
                }
            }
        }
    }
    // Control characters make a poor example.
    for (slot, _) in input.numbers(subject).into_iter().filter(|&(_, ty)| ty == Ty::Char) {
        let value = input.number(slot);
        if value < 26 {
            try_value(&mut input, slot, value + Value::from(b'a'));
        }
    }
    input
}
