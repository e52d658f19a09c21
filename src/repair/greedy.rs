//! Mends one failing input at a time, keeping those that pass. Faults that show on different inputs
//! are then found one after another, where the complete search must guess them all at once.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::cube::{Cube, Runner};
use super::guided::Descent;
use super::pool::Fixed;
use super::space::Candidate;
use super::{Search, Searched};
use crate::interpret::Machine;
use crate::verify::log;

/// How many partial fixes one step may hand on, and how many may wait in all.
const BREADTH: usize = 12;
const MOST_WAITING: usize = 4_000;
/// A step's first allowance of effort. One that needs more goes back in the queue.
const ALLOWANCE: u64 = 20_000;

/// The costs that order the queue. An input that still fails counts 1000 divided among all inputs.
const PER_MUTATION: u64 = 90;
const PER_PENALTY: u64 = 3;
const PER_DEPTH: u64 = 150;
const PER_RETRY: u64 = 60;
const PER_ODDITY: u64 = 120;

/// A partial fix, and the search for ways to make it pass one more input.
struct Step {
    cube: Cube,
    failing: Vec<usize>,
    /// How many inputs the pool had when `failing` was found.
    known: usize,
    oddness: u32,
    depth: u32,
    descent: Option<Descent>,
    rounds: u32,
}

pub(super) struct Greedy {
    /// By cost, then by age.
    queue: BTreeMap<(u64, u64), Step>,
    age: u64,
    seen: FxHashSet<Candidate>,
    root: Cube,
    /// The weight and the oddness that a fix must stay below, compared in that order.
    bar: (u32, u32),
}

impl Greedy {
    pub(super) fn new(search: &mut Search) -> Self {
        let root = Cube::root(&search.space);
        let mut greedy = Greedy {
            queue: BTreeMap::new(),
            age: 0,
            seen: FxHashSet::default(),
            root: root.clone(),
            bar: (search.most, u32::MAX),
        };
        let failing = search.pool.failing();
        greedy.start(search, root, failing);
        greedy
    }

    pub(super) fn must_beat(&mut self, weight: u32, oddness: u32) {
        self.bar = (weight, oddness);
        self.queue.retain(|_, step| (step.cube.weight + step.depth, step.oddness) < self.bar);
    }

    fn start(&mut self, search: &mut Search, cube: Cube, failing: Vec<usize>) {
        let cube = Cube { open: self.root.open.clone(), resume: None, silent: None, ..cube };
        let (known, oddness) = (search.pool.probes.len(), search.oddness(&cube.first()));
        self.push(
            search,
            Step { cube, failing, known, oddness, depth: 1, descent: None, rounds: 0 },
        );
    }

    fn push(&mut self, search: &Search, step: Step) {
        if step.failing.is_empty() || (step.cube.weight + step.depth, step.oddness) >= self.bar {
            return;
        }
        let cost = cost(search, &step.cube, step.failing.len())
            + PER_ODDITY * u64::from(step.oddness)
            + PER_DEPTH * u64::from(step.depth)
            + PER_RETRY * u64::from((step.rounds + 1).ilog2());
        self.age += 1;
        self.queue.insert((cost, self.age), step);
        if self.queue.len() > MOST_WAITING {
            self.queue.pop_last();
        }
    }
}

fn cost(search: &Search, cube: &Cube, failing: usize) -> u64 {
    (1000 * failing / search.pool.probes.len()) as u64
        + PER_MUTATION * u64::from(cube.weight)
        + PER_PENALTY * u64::from(search.space.penalty(&cube.first()))
}

impl Search<'_> {
    /// One turn of the greedy search.
    pub(super) fn climb(&mut self, greedy: &mut Greedy, until: u64) -> Searched {
        while let Some((_, mut step)) =
            (self.pool.effort() < until).then(|| greedy.queue.pop_first()).flatten()
        {
            let mut descent = step.descent.take().unwrap_or_else(|| {
                let passing = |input: &usize| *input < step.known && !step.failing.contains(input);
                let passing = self.pool.by_size().into_iter().filter(passing);
                let inputs = step.failing[..1].iter().copied().chain(passing).collect();
                Descent::new(step.cube.clone(), step.cube.weight + step.depth, inputs)
            });
            self.descend(&mut descent, self.pool.effort() + ALLOWANCE)?;
            let mut better = self.assess(std::mem::take(&mut descent.found));
            if descent.stack.is_empty() {
                (step.depth, step.rounds) = (step.depth + 1, 0);
            } else {
                (step.descent, step.rounds) = (Some(descent), step.rounds + 1);
            }
            greedy.push(self, step);
            loop {
                let whole = better.extract_if(.., |(_, failing)| failing.is_empty());
                let mut whole: Vec<Cube> = whole.map(|(cube, _)| cube).collect();
                if whole.is_empty() {
                    break;
                }
                whole.iter_mut().for_each(|cube| self.trim(cube));
                whole.retain(|cube| (cube.weight, self.oddness(&cube.first())) < greedy.bar);
                if let Some(fix) = self.settle(&mut whole)? {
                    return Ok(Some(fix));
                }
                better.extend(self.assess(whole));
            }
            better.sort_by_cached_key(|(cube, failing)| cost(self, cube, failing.len()));
            better.retain(|(cube, _)| !greedy.seen.contains(&cube.first()));
            for (cube, failing) in better.into_iter().take(BREADTH) {
                log!("  partial fix {:?} fails {}", cube.first(), failing.len());
                greedy.seen.insert(cube.first());
                greedy.start(self, cube, failing);
            }
        }
        Ok(None)
    }

    /// Parts the cubes by the whole pool, and gives each part with the inputs that it fails on.
    fn assess(&mut self, mut cubes: Vec<Cube>) -> Vec<(Cube, Vec<usize>)> {
        cubes.sort_by_cached_key(|cube| Reverse(self.space.penalty(&cube.first())));
        let (order, until) = (self.pool.by_size(), self.pool.effort() + 2 * ALLOWANCE);
        let mut pending: Vec<(Cube, Vec<usize>)> =
            cubes.into_iter().map(|cube| (cube, Vec::new())).collect();
        let mut machine = Machine::new(self.pool.subject, Runner::new(&self.space));
        let mut assessed = Vec::new();
        while let Some((cube, mut failing)) = pending.pop().filter(|_| self.pool.effort() < until) {
            self.visited += 1;
            machine.hook.cube = cube;
            for &input in &order {
                if machine.hook.cube.has_passed(input) || failing.contains(&input) {
                    continue;
                }
                machine.hook.start(input);
                let passes = self.pool.passes(&mut machine, input);
                pending
                    .extend(machine.hook.offspring.drain(..).map(|part| (part, failing.clone())));
                if passes { machine.hook.cube.note_passed(input) } else { failing.push(input) }
            }
            self.pool.work += std::mem::take(&mut machine.hook.work);
            assessed.push((machine.hook.cube.clone(), failing));
        }
        assessed
    }

    /// Drops the mutations that later ones have made needless.
    fn trim(&mut self, cube: &mut Cube) {
        for position in (0..cube.chosen.len()).rev() {
            let mut fewer = cube.clone();
            let (site, set) = fewer.chosen.remove(position);
            let mut machine =
                Machine::new(self.pool.subject, Fixed::new(&self.space, &fewer.first()));
            if (0..self.pool.probes.len()).all(|input| self.pool.passes(&mut machine, input)) {
                fewer.weight -= self.space.mutant((site, set[0])).weight;
                *cube = Cube { passed: 0, resume: None, silent: None, ..fewer };
            }
        }
    }
}
