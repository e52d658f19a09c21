//! Orders the candidates that pass the pool, and finds an input on which two of them differ.

use super::Search;
use super::cube::Cube;
use super::pool::Fixed;
use super::sites::Role;
use super::space::{Candidate, Space};
use crate::interpret::{self, Digest, Exit, Heap, Machine, NULL, Prelude, Subject, Value};
use crate::ir::{Program, Ty};

/// Only the candidates that look best by their text are also compared by what they do.
const MOST_COMPARED: usize = 64;

/// Less is better, field by field.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    mutations: usize,
    outside_the_diff: usize,
    in_helpers: usize,
    unlike_the_base: usize,
    /// Unlikeness to the original where that passed, dead branches, and the mutants' penalties.
    oddness: u32,
}

/// What no, one, two and more changed passing runs add to the penalties.
const DEVIATIONS: [u32; 4] = [0, 6, 7, 9];
/// The same for a guard or a predicate that always gives one answer.
const DEAD_BRANCH: u32 = 15;

impl Space<'_> {
    pub(super) fn penalty(&self, candidate: &[(usize, u32)]) -> u32 {
        candidate.iter().map(|&choice| u32::from(self.mutant(choice).penalty)).sum()
    }
}

impl Search<'_> {
    fn rank_by_text(&self, candidate: &Candidate) -> Rank {
        let (space, target) = (&self.space, self.pool.subject.program.target);
        let is_restored =
            |choice| space.mutant(choice).operators.contains(&super::Operator::Restore);
        let is_outside =
            |choice: &&(usize, u32)| !space.sites[choice.0].is_changed && !is_restored(**choice);
        Rank {
            mutations: candidate.iter().map(|&choice| space.mutant(choice).operators.len()).sum(),
            outside_the_diff: candidate.iter().filter(is_outside).count(),
            in_helpers: candidate
                .iter()
                .filter(|choice| space.sites[choice.0].method != target)
                .count(),
            unlike_the_base: 0,
            oddness: space.penalty(candidate),
        }
    }

    /// Sorts the cubes by their first candidates, the best last.
    pub(super) fn rank(&mut self, cubes: &mut [Cube]) {
        cubes.sort_by_cached_key(|cube| std::cmp::Reverse(self.rank_by_text(&cube.first())));
        if cubes.len() > 1 {
            let (start, base) = (cubes.len().saturating_sub(MOST_COMPARED), self.base_behaviours());
            cubes[start..].sort_by_cached_key(|cube| {
                std::cmp::Reverse(self.rank_by_running(&cube.first(), &base))
            });
        }
    }

    fn rank_by_running(&mut self, candidate: &Candidate, base: &[Option<u64>]) -> Rank {
        let (mut rank, program) = (self.rank_by_text(candidate), self.pool.subject.program);
        let mut machine = Machine::new(self.pool.subject, Fixed::new(&self.space, candidate));
        let (mut deviations, mut answers) = (0, [false; 2]);
        for index in 0..self.pool.probes.len() {
            let (ended, probe) =
                (self.pool.behaviour(&mut machine, index), &self.pool.probes[index]);
            let deviates = ended.map(|ended| ended.1) != probe.original_behaviour;
            deviations += usize::from(probe.original_passes && deviates);
            if let Some((Exit::Return(value), _)) = ended {
                answers[usize::from(value != 0)] = true;
            }
            if let (Some(Some(base)), Some((exit, _))) = (base.get(index), ended) {
                rank.unlike_the_base +=
                    usize::from(*base != outline(program, &machine.heap, &probe.input.args, exit));
            }
        }
        let sites = self.space.sites.iter().zip(&machine.hook.seen);
        let dead =
            sites.filter(|&(site, &seen)| site.role == Role::Guard && seen != 3).count() as u32;
        let is_constant = program.target().result == Ty::Bool && answers != [true; 2];
        rank.oddness += DEVIATIONS[deviations.min(DEVIATIONS.len() - 1)]
            + DEAD_BRANCH * (dead + u32::from(is_constant));
        rank
    }

    /// How many of the candidate's edits a reviewer would doubt: those in a helper that the diff
    /// leaves alone, and those after which a guard always gives one answer.
    pub(super) fn oddness(&mut self, candidate: &Candidate) -> u32 {
        let (space, target) = (&self.space, self.pool.subject.program.target);
        let mut machine = Machine::new(self.pool.subject, Fixed::new(space, candidate));
        if candidate.iter().any(|choice| space.sites[choice.0].role == Role::Guard) {
            (0..self.pool.probes.len())
                .for_each(|index| _ = self.pool.behaviour(&mut machine, index));
        }
        let doubts = |&(index, _): &(usize, u32)| {
            let site = &space.sites[index];
            u32::from(site.method != target && !site.is_changed)
                + u32::from(site.role == Role::Guard && machine.hook.seen[index] != 3)
        };
        candidate.iter().map(doubts).sum()
    }

    pub(super) fn acts_like_the_base(&mut self, candidate: &Candidate) -> bool {
        let base = self.base_behaviours();
        base.iter().any(Option::is_some)
            && self.rank_by_running(candidate, &base).unlike_the_base == 0
    }

    fn base_behaviours(&self) -> Vec<Option<u64>> {
        let Some(program) = self.judge.base else { return Vec::new() };
        let base = Subject { program, prelude: &Prelude::new(program), ..self.pool.subject };
        let behaviour = |probe: &super::pool::Probe| {
            let input = probe.input.transfer(self.pool.subject, base)?;
            let run = interpret::run(base, &input, probe.limits);
            Some(outline(program, &run.heap, &input.args, run.exit?))
        };
        self.pool.probes.iter().map(behaviour).collect()
    }

    /// The smallest input of the pool on which two candidates do different things.
    pub(super) fn distinguish(&mut self, a: &Candidate, b: &Candidate) -> Option<usize> {
        let mut machines = [a, b]
            .map(|candidate| Machine::new(self.pool.subject, Fixed::new(&self.space, candidate)));
        self.pool.by_size().into_iter().find(|&index| {
            let [ours, theirs] =
                machines.each_mut().map(|machine| self.pool.behaviour(machine, index));
            ours.zip(theirs).is_some_and(|(ours, theirs)| ours.1 != theirs.1)
        })
    }
}

/// A digest of what the arguments and the result lead to, which two lowerings agree on.
pub(super) fn outline(program: &Program, heap: &Heap, args: &[Value], exit: Exit) -> u64 {
    let types = program.target().locals.iter().map(|local| local.ty);
    let mut pending: Vec<(Ty, Value)> = types.zip(args.iter().copied()).collect();
    pending.push(match exit {
        Exit::Return(value) => (program.target().result, value),
        Exit::Throw { .. } => (Ty::Void, Value::MAX),
    });
    let (mut digest, mut seen) = (Digest::default(), Vec::new());
    while let Some((ty, value)) = pending.pop() {
        match seen.iter().position(|&other| other == value) {
            _ if !ty.is_reference() || value == NULL => digest.add(value),
            Some(position) => digest.add(position as Value + 1),
            None => {
                seen.push(value);
                digest.add(-1);
                let contents = heap.contents(value).iter().enumerate();
                pending.extend(
                    contents.map(|(at, &inner)| (heap.cell_type(program, value, at), inner)),
                );
            }
        }
    }
    digest.finish()
}
