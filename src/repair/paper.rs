//! The paper's two strategies: `exhaustive`, and `pruned` with iterateWhilePruning and getFeedback.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::judge::Ruling;
use super::localise::{Variabilised, freedom};
use super::pool::Fixed;
use super::space::Candidate;
use super::{Late, Search, Searched};
use crate::encode::{Freedom, Survey};
use crate::interpret::Machine;
use crate::sat::Answer;

/// The statements to mutate, last first, each with the mutants of the weight that it is given.
/// It stands for one method of the paper's queue.
type Plan = Vec<(usize, Range<u32>)>;

/// The paper's array of mutation indices, with position 0 the least significant.
struct ArrayIterator<'a> {
    plan: &'a Plan,
    indices: Vec<u32>,
}

impl ArrayIterator<'_> {
    fn candidate(&self) -> Candidate {
        self.plan
            .iter()
            .zip(&self.indices)
            .map(|((site, _), &index)| (*site, index))
            .rev()
            .collect()
    }

    /// Sets the first `count` positions to zero, and says how many later arrays that skips.
    fn reset(&mut self, count: usize) -> u64 {
        let (mut skipped, mut place) = (0u64, 1u64);
        for ((_, range), index) in self.plan.iter().zip(&mut self.indices).take(count) {
            skipped = skipped.saturating_add(place.saturating_mul((range.end - 1 - *index).into()));
            (place, *index) = (place.saturating_mul(range.len() as u64), range.start);
        }
        skipped
    }

    /// Advances by one at this position. `false` if there is no further array.
    fn advance(&mut self, position: usize) -> bool {
        self.plan.iter().zip(&mut self.indices).skip(position).any(|((_, range), index)| {
            *index = if *index + 1 == range.end { range.start } else { *index + 1 };
            *index != range.start
        })
    }
}

/// What getFeedback keeps for one plan.
struct Feedback<'a> {
    survey: &'a Survey,
    freedoms: Vec<Freedom>,
    /// Whether an input can pass, given the mutants of the statements that are not variabilised.
    answers: FxHashMap<(usize, Vec<u32>), bool>,
}

impl Search<'_> {
    pub(super) fn by_the_paper(&mut self, prunes: bool) -> Searched {
        let survey = prunes.then(|| Survey::of(self.pool.subject));
        let all: Vec<usize> = (0..self.space.sites.len()).rev().collect();
        let mut blamed = all.clone();
        if prunes && !self.space.is_marked() {
            let cores = self.localise().cores.concat();
            blamed.retain(|site| cores.contains(site));
        }
        for weight in 1.. {
            if weight > self.most {
                break;
            }
            self.space.grow(weight);
            // The blamed lines come first, and then the search widens to all.
            for (sites, done) in [(&blamed, &[][..]), (&all, &blamed[..])] {
                let mut visit = |search: &mut Self, plan: &Plan| match plan
                    .iter()
                    .all(|(site, _)| done.contains(site))
                {
                    true => Ok(None),
                    false => search.iterate_while_pruning(plan, survey.as_ref()),
                };
                if let Some(fix) = self.each_plan(sites, weight, &mut Vec::new(), &mut visit)? {
                    return Ok(Some(fix));
                }
            }
            if self.judge.fallback.is_some() {
                break;
            }
            self.rule_out(weight);
        }
        Ok(None)
    }

    /// Every way to share out the weight among these sites.
    fn each_plan(
        &mut self,
        sites: &[usize],
        weight: u32,
        plan: &mut Plan,
        visit: &mut dyn FnMut(&mut Self, &Plan) -> Searched,
    ) -> Searched {
        if weight == 0 {
            return self.check_clock().and_then(|()| visit(self, plan));
        }
        for (position, &site) in sites.iter().enumerate() {
            for own in 1..=weight.min(self.space.limit(site)) {
                let below = |weight| {
                    self.space.mutants[site].partition_point(|mutant| mutant.weight < weight) as u32
                };
                let mutants = below(own)..below(own + 1);
                if !mutants.is_empty() {
                    plan.push((site, mutants));
                    if let Some(fix) =
                        self.each_plan(&sites[position + 1..], weight - own, plan, visit)?
                    {
                        return Ok(Some(fix));
                    }
                    plan.pop();
                }
            }
        }
        Ok(None)
    }

    /// With no survey, nothing is pruned. "Not fixable" ends this plan, and not the search.
    fn iterate_while_pruning(&mut self, plan: &Plan, survey: Option<&Survey>) -> Searched {
        let mut it =
            ArrayIterator { plan, indices: plan.iter().map(|(_, range)| range.start).collect() };
        let mut feedback = survey.map(|survey| {
            let of_site = |(site, range): &(usize, Range<u32>)| {
                freedom(
                    self.pool.subject.program,
                    &self.space.sites[*site],
                    range.clone().map(|index| &self.space.mutant((*site, index)).expr),
                )
            };
            Feedback {
                survey,
                freedoms: plan.iter().map(of_site).collect(),
                answers: FxHashMap::default(),
            }
        });
        let mut inputs = self.pool.by_size();
        loop {
            // With no feedback to stop for, the interpreter keeps going by itself.
            let mut machine = Machine::new(self.pool.subject, Fixed::new(&self.space, &[]));
            let failing = loop {
                self.visited += 1;
                if self.visited.is_multiple_of(64) && self.verifier.is_late() {
                    return Err(Late);
                }
                machine.hook.set(&it.candidate());
                let failing =
                    inputs.iter().copied().find(|&input| !self.pool.passes(&mut machine, input));
                let is_plain = |input| {
                    feedback.as_ref().is_none_or(|f| {
                        f.answers.get(&(input, it.indices[1..].to_vec())) == Some(&true)
                    })
                };
                if !failing.is_some_and(is_plain) {
                    break failing;
                }
                if !it.advance(0) {
                    return Ok(None);
                }
            };
            let failing = match failing {
                Some(input) => Some(input),
                None => match self.consider(&it.candidate(), true)? {
                    Ruling::Fix(fix) => return Ok(Some(fix)),
                    Ruling::Refuted => {
                        inputs = self.pool.by_size();
                        Some(self.pool.probes.len() - 1)
                    }
                    Ruling::Rejected => None,
                },
            };
            let k = feedback
                .as_mut()
                .zip(failing)
                .map_or(0, |(feedback, input)| self.get_feedback(feedback, &it, input));
            self.pruned = self.pruned.saturating_add(it.reset(k));
            self.check_clock()?;
            if !it.advance(k) {
                return Ok(None);
            }
        }
    }

    /// How many statements, counted from the last, can be variabilised with the input still
    /// failing. No mutation of just those can be a fix.
    fn get_feedback(&mut self, feedback: &mut Feedback, it: &ArrayIterator, input: usize) -> usize {
        let can_pass = |&k: &usize| {
            *feedback.answers.entry((input, it.indices[k..].to_vec())).or_insert_with(|| {
                let mut freedoms = vec![None; self.space.sites.len()];
                for ((site, _), freedom) in it.plan.iter().zip(&feedback.freedoms).take(k) {
                    freedoms[*site] = Some(freedom.clone());
                }
                let mutants = self.space.substitutes(&it.candidate());
                let mut run = Variabilised::new(
                    &self.pool,
                    feedback.survey,
                    self.verifier,
                    input,
                    mutants,
                    freedoms,
                );
                let answer = run.ask(|_| true);
                self.verifier.book(&run.encoder);
                answer != Answer::Unsat
            })
        };
        (1..=it.plan.len()).find(can_pass).map_or(it.plan.len(), |k| k - 1)
    }
}
