//! Varied valid inputs, drawn with the solver from a fixed seed.

use super::Verifier;
use super::check::Rung;
use crate::encode::{Encoder, Scope, Survey};
use crate::interpret::{Input, Subject};
use crate::sat::{Answer, Lit};

/// What one attempt at one input may cost.
const ATTEMPT: u64 = 10_000;

impl Verifier {
    /// Up to `count` different inputs within the scope, as many as the effort allows.
    pub(crate) fn sample(
        &mut self,
        subject: Subject,
        scope: Scope,
        count: usize,
        effort: u64,
    ) -> Vec<Input> {
        let survey = Survey::of(subject.program).for_mutants();
        let scope = Scope { int_bits: scope.int_bits.min(32), ..scope };
        let rung = Rung {
            subject,
            survey: &survey,
            scope,
            effort: u64::MAX,
            remarks: false,
            deadline: self.deadline,
        };
        let mut encoder = rung.encoder();
        encoder.most_gates = effort as usize * 2;
        encoder.enter_quietly();
        let mut random = fastrand::Rng::with_seed(scope.objects.into());
        let mut inputs = Vec::new();
        for round in 0..count + count / 2 {
            if inputs.len() == count || encoder.effort() > effort || encoder.is_exhausted() {
                break;
            }
            let wishes = wishes(&mut encoder, &survey.magnitudes.constants, round, &mut random);
            let input = draw(&mut encoder, wishes, &mut random);
            inputs.extend(input.filter(|input| !inputs.contains(input)));
        }
        self.book(&encoder);
        inputs
    }
}

/// A random value for each part of the input. Most of them will have to go.
fn wishes(
    encoder: &mut Encoder,
    constants: &[i128],
    round: usize,
    random: &mut fastrand::Rng,
) -> Vec<Lit> {
    let (entry, circuit) = (&encoder.entry, &mut encoder.circuit);
    let mut wishes = Vec::new();
    let fullness = [90, 50, 100, 70][round % 4];
    wishes.extend(entry.exists.iter().filter(|_| random.u8(..100) < fullness));
    // A wish for each slot would contradict the invariant nearly everywhere.
    let slots = entry.slots.iter().filter(|lits| lits.len() > 1);
    wishes.extend(
        slots.filter_map(|lits| (random.u8(..3) == 0).then(|| lits[0].negated_if(random.bool()))),
    );
    wishes.extend(entry.flags.iter().map(|&flag| flag.negated_if(random.bool())));
    for &(length, _) in &entry.lengths {
        let (low, high) = circuit.range(length);
        let value = random.i128(low..=high).max(random.i128(low..=high));
        wishes.push(circuit.equals_constant(length, value));
    }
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

fn draw(encoder: &mut Encoder, mut wishes: Vec<Lit>, random: &mut fastrand::Rng) -> Option<Input> {
    for attempt in 0.. {
        match encoder.solve(&wishes, ATTEMPT) {
            Answer::Sat => return Some(encoder.input()),
            _ if wishes.is_empty() => break,
            Answer::Unknown => wishes.truncate(wishes.len() / 2),
            Answer::Unsat => {
                let is_blamed = |&wish: &Lit| encoder.solver.is_in_core(&encoder.circuit, wish);
                let last = wishes.iter().copied().rfind(is_blamed)?;
                // Late wishes go first, and more of them the longer it takes.
                wishes.retain(|wish| {
                    *wish != last && !(is_blamed(wish) && random.usize(..12) < attempt)
                });
            }
        }
    }
    None
}
