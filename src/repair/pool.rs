//! The inputs on which every candidate is run before the verifier sees it.

use rustc_hash::FxHashMap;

use super::sites::{Role, called_by_specs};
use super::space::Space;
use crate::analysis::Magnitudes;
use crate::interpret::*;
use crate::ir::*;

/// A number up to this may be a count of rounds, for which its input's limit makes room.
const LARGEST_COUNT: u128 = 300;
/// A sample that takes more fuel than this would slow every candidate down.
const DEAREST_SAMPLE: u64 = 20_000;
const MOST_REMEMBERED: usize = 1 << 20;
const ORDINARY_RUNS: usize = 8;
const ORDINARY_ATTEMPTS: usize = 64;

/// Where an input came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// The original or a candidate fails on it.
    Counterexample,
    /// It was drawn at random, so a true fix may overflow on it or take very long.
    Sample,
}

pub(super) struct Probe {
    pub(super) input: Input,
    entered: Entered,
    /// One limit, generous for the input's size, for candidates and relaxed runs alike.
    pub(super) limits: Limits,
    origin: Origin,
    is_huge: bool,
    pub(super) original_passes: bool,
    /// What the original does, if it gets to its end.
    pub(super) original_behaviour: Option<u64>,
    pub(super) original_returns: bool,
    /// Orders inputs by the work that they are likely to take.
    pub(super) size: usize,
}

pub(super) struct Pool<'a> {
    pub(super) subject: Subject<'a>,
    pub(super) probes: Vec<Probe>,
    /// The contract has no `ensures` beyond `true`.
    pub(super) is_weak: bool,
    /// A fix must leave what worked as it was: under a weak contract, and where only overflow fails.
    pub(super) keeps_behaviour: bool,
    constant_rounds: u32,
    /// Whether the contract holds in a final state. Most candidates end in the same few.
    checked: Option<FxHashMap<u64, bool>>,
    /// The work done so far, in about microseconds times 16.
    pub(super) work: u64,
}

impl<'a> Pool<'a> {
    pub(super) fn new(subject: Subject<'a>, only_overflow: bool) -> Self {
        let (program, contract) = (subject.program, &subject.program.target().contract);
        let mut promises = contract.cases.iter().flat_map(|case| &case.ensures);
        let is_weak = promises.all(|clause| matches!(clause.expr.kind, ExprKind::Const(1)));
        Pool {
            subject,
            probes: Vec::new(),
            is_weak,
            keeps_behaviour: is_weak || only_overflow,
            constant_rounds: Magnitudes::of(program).rounds,
            checked: (!called_by_specs(program).contains(&program.target)).then(FxHashMap::default),
            work: 0,
        }
    }

    /// Says whether the input was valid and new.
    pub(super) fn add(&mut self, input: Input, origin: Origin) -> bool {
        let subject = self.subject;
        let is_known = |probe: &Probe| {
            probe.input == input && (probe.origin == origin || origin == Origin::Sample)
        };
        let Some(entered) = Machine::new(subject, ())
            .enter(&input)
            .ok()
            .filter(|_| !self.probes.iter().any(is_known))
        else {
            return false;
        };
        let (objects, longest, largest) = input.size(subject);
        let numbers =
            input.numbers(subject).into_iter().filter(|(_, ty)| ty.is_integer() && *ty != Ty::Char);
        let counts = numbers
            .map(|(slot, _)| input.number(slot).unsigned_abs())
            .filter(|&n| n <= LARGEST_COUNT);
        let size = objects.max(longest).max(counts.max().unwrap_or(0) as usize);
        let rounds = 2 * (size as u32).max(self.constant_rounds) + 4;
        let fuel = |rounds: u32| (2_000 + 8 * u64::from(rounds).pow(2)).min(1 << 20);
        let patience = if origin == Origin::Sample { 2 * rounds } else { rounds.max(4_000) };
        let ample = Limits { rounds: patience, fuel: fuel(patience) };
        let run = run(subject, &input, ample);
        let spent = if run.exit.is_some() { ample.fuel - run.fuel_left } else { 0 };
        if origin == Origin::Sample && spent > DEAREST_SAMPLE {
            return false;
        }
        let rounds =
            if run.exit.is_some() { rounds.max(run.rounds + run.rounds / 2) } else { rounds };
        let original_passes = run.outcome == Outcome::Pass;
        self.probes.push(Probe {
            limits: Limits { rounds, fuel: fuel(rounds).max(2 * spent) },
            origin,
            is_huge: largest > LARGEST_COUNT,
            original_passes,
            original_behaviour: run
                .exit
                .map(|exit| run.heap.behaviour(subject.program, entered.objects(), exit)),
            original_returns: matches!(run.exit, Some(Exit::Return(_))),
            size: 4 * objects + 2 * longest + size,
            entered,
            input,
        });
        true
    }

    /// Adds runs that the original passes on ordinary numbers. The solver's samples lean to zero and
    /// to the bounds, where `a * b` and `a / b` agree.
    pub(super) fn add_ordinary_runs(&mut self) {
        let (mut random, known) = (fastrand::Rng::with_seed(0), self.probes.len());
        for attempt in 0..ORDINARY_ATTEMPTS {
            let mut input = self.probes[attempt % known].input.clone();
            for (slot, ty) in input.numbers(self.subject) {
                if matches!(ty, Ty::Int | Ty::Long) && random.u8(..4) > 0 {
                    input.set_number(slot, random.i128(2..=12));
                }
            }
            if self.add(input, Origin::Sample) {
                self.probes.pop_if(|probe| !probe.original_passes);
            }
            if self.probes.len() == known + ORDINARY_RUNS {
                break;
            }
        }
    }

    pub(super) fn effort(&self) -> u64 {
        self.work / 16
    }

    /// Runs whatever the machine's hook makes of the program.
    pub(super) fn passes<H: Hook>(&mut self, machine: &mut Machine<H>, index: usize) -> bool {
        let probe = &self.probes[index];
        let is_sample = probe.origin == Origin::Sample;
        let ended = machine.execute(&probe.entered, probe.limits);
        self.work +=
            8 + machine.heap.cells.len() as u64 / 8 + 2 * (probe.limits.fuel - machine.fuel());
        let exit = match ended {
            Ok(exit) => exit,
            Err(Outcome::Outside(Outside::Unfinished, _)) => return is_sample && probe.is_huge,
            Err(Outcome::Outside(Outside::TooLarge, _)) => return is_sample,
            Err(Outcome::Outside(..)) => {
                return is_sample && (!probe.original_passes || probe.is_huge);
            }
            // Only the verifier can follow a callee that has no body.
            Err(Outcome::Abstract(..)) => return is_sample,
            Err(_) => return is_sample && machine.has_overflowed(),
        };
        if let Exit::Throw { exception, .. } = exit
            && probe.original_returns
            && !machine.is_provided_for(&probe.entered, exception)
        {
            return false;
        }
        if self.keeps_behaviour && probe.original_passes {
            let behaviour =
                machine.heap.behaviour(self.subject.program, probe.entered.objects(), exit);
            if Some(behaviour) != probe.original_behaviour {
                return false;
            }
        }
        if is_sample && machine.has_overflowed() && (probe.is_huge || !probe.original_passes) {
            return true;
        }
        let mut state = Digest::default();
        state.extend(match exit {
            Exit::Return(value) => [index as Value, 0, value],
            Exit::Throw { exception, by_jvm } => {
                [index as Value, 1 + Value::from(by_jvm), exception]
            }
        });
        state.extend(
            machine.heap.objects[probe.entered.objects()..]
                .iter()
                .map(|o| Value::from(o.class.0) << 32 | Value::from(o.len)),
        );
        state.extend(machine.heap.cells.iter().copied());
        if let Some(&holds) = self.checked.as_ref().and_then(|checked| checked.get(&state.finish()))
        {
            return holds;
        }
        let fuel = if is_sample { 2 * DEAREST_SAMPLE } else { Limits::AMPLE.fuel };
        machine.refuel(fuel);
        let holds = match machine.check_exit(&probe.entered, exit) {
            Err(Outcome::Outside(..) | Outcome::Abstract(..)) => is_sample,
            checked => checked.is_ok(),
        };
        self.work += 8 + 2 * (fuel - machine.fuel());
        if let Some(checked) = &mut self.checked {
            if checked.len() == MOST_REMEMBERED {
                checked.clear();
            }
            checked.insert(state.finish(), holds);
        }
        holds
    }

    /// What the machine's program does on an input, if it gets to its end.
    pub(super) fn behaviour<H: Hook>(
        &mut self,
        machine: &mut Machine<H>,
        index: usize,
    ) -> Option<(Exit, u64)> {
        let probe = &self.probes[index];
        let exit = machine.execute(&probe.entered, probe.limits).ok()?;
        self.work += 32 + 2 * (probe.limits.fuel - machine.fuel());
        Some((exit, machine.heap.behaviour(self.subject.program, probe.entered.objects(), exit)))
    }

    /// The inputs, smallest first.
    pub(super) fn by_size(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.probes.len()).collect();
        order.sort_by_key(|&index| {
            (self.probes[index].size, self.probes[index].origin == Origin::Sample)
        });
        order
    }

    /// The inputs that the original fails on, smallest first.
    pub(super) fn failing(&mut self) -> Vec<usize> {
        let mut machine = Machine::new(self.subject, ());
        self.by_size().into_iter().filter(|&index| !self.passes(&mut machine, index)).collect()
    }
}

/// Runs one candidate, and notes where it goes.
pub(super) struct Fixed<'a> {
    space: &'a Space<'a>,
    substitutes: Vec<Option<&'a Node>>,
    /// For each site: bit 0 if it gave false or is no guard, and bit 1 if it gave true.
    pub(super) seen: Vec<u8>,
}

impl<'a> Fixed<'a> {
    pub(super) fn new(space: &'a Space<'a>, candidate: &[(usize, u32)]) -> Self {
        let count = space.sites.len();
        let mut fixed = Fixed { space, substitutes: vec![None; count], seen: vec![0; count] };
        fixed.set(candidate);
        fixed
    }

    pub(super) fn set(&mut self, candidate: &[(usize, u32)]) {
        self.substitutes.fill(None);
        candidate
            .iter()
            .for_each(|&choice| self.substitutes[choice.0] = Some(&self.space.mutant(choice).expr));
    }
}

impl Hook for Fixed<'_> {
    fn site(machine: &mut Machine<Self>, site: SiteId, original: &Node) -> Eval {
        let value = machine.eval(machine.hook.substitutes[site.index()].unwrap_or(original));
        let is_guard = machine.hook.space.sites[site.index()].role == Role::Guard;
        machine.hook.seen[site.index()] |= 1 << u8::from(is_guard && value == Ok(1));
        value
    }
}
