//! Varied valid inputs, drawn with the solver from a fixed seed.

use super::Verifier;
use super::check::Rung;
use super::shapes::Enumeration;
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
        let (plain, survey) = (Survey::of(subject), Survey::of(subject).for_mutants());
        let rung = Rung {
            subject,
            survey: &plain,
            scope,
            effort,
            remarks: false,
            deadline: self.deadline,
        };
        let shapes = match self.has_few_shapes().then(|| self.shapes_of(&rung)) {
            Some(Enumeration::Found(shapes)) if self.has_few_shapes() => shapes.list.clone(),
            _ => Vec::new(),
        };
        // Narrow numbers make small circuits, and no wish goes far beyond the constants.
        let constants = &survey.magnitudes.constants;
        let widest =
            constants.iter().map(|constant| (constant.unsigned_abs() + 1).ilog2() + 3).max();
        let int_bits = scope.int_bits.min(widest.unwrap_or(0).clamp(6, 32));
        let for_data = Rung { survey: &survey, scope: Scope { int_bits, ..scope }, ..rung };
        let mut whole = if survey.has_structure() { rung.encoder() } else { for_data.encoder() };
        if shapes.is_empty() {
            whole.enter_quietly();
        }
        let mut random = fastrand::Rng::with_seed(scope.objects.into());
        let (mut inputs, end) = (Vec::new(), self.effort + effort);
        for round in 0..count + count / 2 {
            if inputs.len() == count || self.effort + whole.effort() > end || whole.is_exhausted() {
                break;
            }
            let mut wishes = structure(&whole, round, &mut random);
            if !survey.has_structure() {
                wishes.extend(data(&mut whole, constants, round, &mut random));
                let input =
                    draw(&mut whole, wishes, effort / 4, &mut random).then(|| whole.input());
                inputs.extend(input.filter(|input| !inputs.contains(input)));
                continue;
            }
            let shape = match shapes.iter().rev().cycle().nth(round) {
                Some(shape) => shape.clone(),
                None if draw(&mut whole, wishes, effort / 4, &mut random) => whole.shape(),
                None => continue,
            };
            // With the shape fixed, each of the many attempts at the data is cheap.
            let mut part = for_data.encoder();
            part.enter(Some(&shape));
            for round in (2 * round..).take(if shapes.is_empty() { 2 } else { 1 }) {
                let wishes = data(&mut part, constants, round, &mut random);
                let is_drawn =
                    !part.is_exhausted() && draw(&mut part, wishes, effort / 4, &mut random);
                let input = is_drawn.then(|| part.input());
                inputs
                    .extend(input.filter(|input| inputs.len() < count && !inputs.contains(input)));
            }
            self.book(&part);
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
