//! Varied valid inputs, drawn with the solver from a fixed seed.

use super::Verifier;
use super::check::Rung;
use crate::encode::{Encoder, Scope, Survey};
use crate::interpret::{Input, Subject};
use crate::sat::{Answer, Lit};

impl Verifier {
    /// Up to `count` different inputs within the scope, as many as the effort allows.
    pub(crate) fn sample(
        &mut self,
        subject: Subject,
        scope: Scope,
        count: usize,
        effort: u64,
    ) -> Vec<Input> {
        let survey = Survey::of(subject).for_mutants();
        let scope = Scope { int_bits: scope.int_bits.min(32), ..scope };
        let rung = Rung {
            subject,
            survey: &survey,
            scope,
            effort,
            remarks: false,
            deadline: self.deadline,
        };
        let mut whole = rung.encoder();
        whole.enter_quietly();
        let mut random = fastrand::Rng::with_seed(scope.objects.into());
        let (mut inputs, end) = (Vec::new(), self.effort + effort);
        for round in 0..count + count / 2 {
            if inputs.len() == count || self.effort + whole.effort() > end || whole.is_exhausted() {
                break;
            }
            let mut wishes = structure(&whole, round, &mut random);
            let constants = &survey.magnitudes.constants;
            let input = if whole.entry.slots.is_empty() {
                wishes.extend(data(&mut whole, constants, round, &mut random));
                draw(&mut whole, wishes, effort / 4, &mut random).then(|| whole.input())
            } else if draw(&mut whole, wishes, effort / 4, &mut random) {
                // With the shape fixed, each of the many attempts at the data is cheap.
                let mut part = rung.encoder();
                part.enter(Some(&whole.shape()));
                let wishes = data(&mut part, constants, round, &mut random);
                let input = draw(&mut part, wishes, effort / 4, &mut random).then(|| part.input());
                self.book(&part);
                input.filter(|_| !part.is_exhausted())
            } else {
                None
            };
            inputs.extend(input.filter(|input| !inputs.contains(input)));
        }
        self.book(&whole);
        inputs
    }
}

/// Random wishes for which objects there are and how they are linked. Many will have to go.
fn structure(encoder: &Encoder, round: usize, random: &mut fastrand::Rng) -> Vec<Lit> {
    let entry = &encoder.entry;
    let mut wishes = Vec::new();
    // The objects of a pool exist in order, so one wish of each kind sets its size.
    for pool in &entry.pools {
        let size = if round.is_multiple_of(3) {
            pool.len()
        } else {
            random.usize(..=pool.len()).max(random.usize(..=pool.len()))
        };
        wishes.extend(
            size.checked_sub(1)
                .map(|last| pool[last])
                .into_iter()
                .chain(pool.get(size).map(|&next| !next)),
        );
    }
    // A wish for each slot would contradict the invariant nearly everywhere.
    let mut slots: Vec<Lit> =
        entry.slots.iter().filter(|lits| lits.len() > 1).map(|lits| lits[0]).collect();
    random.shuffle(&mut slots);
    wishes.extend(slots.into_iter().take(5).map(|is_null| is_null.negated_if(random.bool())));
    wishes.retain(|&wish| !encoder.circuit.simplify(wish).is_constant());
    wishes
}

/// A random value for each number, flag, length and plain reference.
fn data(
    encoder: &mut Encoder,
    constants: &[i128],
    round: usize,
    random: &mut fastrand::Rng,
) -> Vec<Lit> {
    let (entry, circuit) = (&encoder.entry, &mut encoder.circuit);
    let mut wishes = Vec::from_iter(entry.flags.iter().map(|&flag| flag.negated_if(random.bool())));
    for &(length, _) in &entry.lengths {
        let (low, high) = circuit.range(length);
        let value = random.i128(low..=high).max(random.i128(low..=high));
        wishes.push(circuit.equals_constant(length, value));
    }
    wishes.extend(entry.references.iter().take(24).filter_map(|options| random.choice(options)));
    let spread = [2, 4, 8, 3, 12][round % 5];
    for &number in entry.numbers.iter().take(48) {
        let (low, high) = circuit.range(number);
        let value = match random.choice(constants) {
            Some(constant) if random.u8(..4) == 0 => constant + random.i128(-1..=1),
            _ if low > spread => low + random.i128(0..=spread),
            _ => random.i128(-spread / 3..=spread),
        };
        wishes.push(circuit.equals_constant(number, value.clamp(low, high)));
    }
    wishes.retain(|&wish| !circuit.simplify(wish).is_constant());
    wishes
}

fn draw(
    encoder: &mut Encoder,
    mut wishes: Vec<Lit>,
    effort: u64,
    random: &mut fastrand::Rng,
) -> bool {
    for attempt in 0.. {
        match encoder.solve(&wishes, effort) {
            Answer::Sat => return true,
            _ if wishes.is_empty() => break,
            Answer::Unknown => wishes.truncate(wishes.len() / 2),
            Answer::Unsat => {
                let is_blamed = |&wish: &Lit| encoder.solver.is_in_core(&encoder.circuit, wish);
                let Some(last) = wishes.iter().copied().rfind(is_blamed) else { break };
                // Late wishes go first, and more of them the longer it takes.
                wishes.retain(|wish| {
                    *wish != last && !(is_blamed(wish) && random.usize(..12) < attempt)
                });
            }
        }
    }
    false
}
