//! The default strategy: deepens on the number of mutations, and lets failing runs say which to try.

use super::cube::{Cube, Extension, Runner};
use super::greedy::Greedy;
use super::judge::{Fix, Ruling};
use super::space::DEAR;
use super::{Late, Search, Searched, localise, text};
use crate::interpret::Machine;
use crate::scan::result::Alternative;
use crate::verify::{Picture, log};

/// The two searches take turns of this effort, once the complete one has had its head start.
const TURN: u64 = 40_000;
const HEAD_START: u64 = 120_000;
/// How long a weight is searched on for better candidates after its first one.
const SECOND_LOOK: u64 = 30_000;
/// How long the complete search goes on after the greedy one has a fix.
const UNDERCUTTING: u64 = 600_000;
const MOST_ALTERNATIVES: usize = 2;

/// A depth-first search for all cubes of one weight that pass some inputs.
pub(super) struct Descent {
    pub(super) stack: Vec<Cube>,
    pub(super) weight: u32,
    /// Smallest first, since a short run has few ways to go otherwise.
    pub(super) inputs: Vec<usize>,
    /// The same, with those first that have lately stopped a cube.
    killers: Vec<usize>,
    pub(super) found: Vec<Cube>,
}

impl Descent {
    pub(super) fn new(start: Cube, weight: u32, inputs: Vec<usize>) -> Self {
        Descent { stack: vec![start], weight, killers: inputs.clone(), inputs, found: Vec::new() }
    }
}

impl Search<'_> {
    pub(super) fn guided(&mut self) -> Searched {
        let (mut greedy, mut best, mut stop) = (None, None::<Fix>, u64::MAX);
        let mut oddness = 0;
        for weight in 1.. {
            if weight > self.most {
                break;
            }
            self.space.grow(weight);
            let mut descent = Descent::new(Cube::root(&self.space), weight, self.pool.by_size());
            while !descent.stack.is_empty() {
                if self.pool.effort() > stop
                    || best.as_ref().is_some_and(|fix| self.space.weight(&fix.candidate) <= weight)
                {
                    return Ok(best);
                }
                // Localising costs more than a small search does.
                let is_long = weight > DEAR && self.pool.effort() > TURN;
                if is_long
                    && best.is_none()
                    && self.localisation.is_none()
                    && self.is_beyond_repair()
                {
                    return Ok(None);
                }
                match self.advance(&mut descent) {
                    Ok(None) => {}
                    Err(Late) if best.is_some() => return Ok(best),
                    other => return other,
                }
                if weight > 1
                    && (best.is_none() || oddness > 0)
                    && !descent.stack.is_empty()
                    && self.pool.effort() > HEAD_START
                {
                    let greedy = greedy.get_or_insert_with(|| Greedy::new(self));
                    let found = match self.climb(greedy, self.pool.effort() + TURN) {
                        Err(Late) if best.is_some() => return Ok(best),
                        found => found?,
                    };
                    if let Some(fix) = found {
                        oddness = self.oddness(&fix.candidate);
                        greedy.must_beat(self.space.weight(&fix.candidate), oddness);
                        stop = stop.min(self.pool.effort() + UNDERCUTTING);
                        best = Some(fix);
                    }
                }
                if self.judge.fallback.is_some() {
                    stop = stop.min(self.pool.effort() + UNDERCUTTING);
                }
            }
            if self.judge.fallback.is_some() {
                break;
            }
            self.rule_out(weight);
        }
        Ok(best)
    }

    fn is_beyond_repair(&mut self) -> bool {
        self.localise();
        let is_whole = self.space.cut_at.is_none();
        let is_hopeless =
            is_whole && localise::is_hopeless(&self.space, &mut self.pool, self.verifier);
        if is_hopeless {
            self.ruled_out = self.most;
        }
        is_hopeless
    }

    /// One turn of the complete search.
    fn advance(&mut self, descent: &mut Descent) -> Searched {
        if descent.inputs.len() < self.pool.probes.len() {
            descent.killers.splice(0..0, descent.inputs.len()..self.pool.probes.len());
            descent.inputs = self.pool.by_size();
        }
        self.descend(descent, self.pool.effort() + TURN)?;
        if descent.found.is_empty() {
            return Ok(None);
        }
        let second_look = if descent.weight == 1 {
            20 * SECOND_LOOK
        } else {
            SECOND_LOOK + self.pool.effort() / 4
        };
        self.descend(descent, self.pool.effort() + second_look)?;
        let mut found = std::mem::take(&mut descent.found);
        let fix = self.settle(&mut found)?;
        descent.stack.extend(found);
        Ok(fix)
    }

    /// Judges the best of these cubes until one is a fix or the pool has grown. Those that are left
    /// then need to be run again.
    pub(super) fn settle(&mut self, cubes: &mut Vec<Cube>) -> Searched {
        log!(
            "{} cubes pass after {} candidates and {}",
            cubes.len(),
            self.visited,
            self.pool.effort()
        );
        self.rank(cubes);
        while let Some(cube) = cubes.pop() {
            match self.consider(&cube.first(), true)? {
                Ruling::Fix(fix) => {
                    let progress = self.report_fix(&fix);
                    (self.publish)(progress);
                    self.alternative = self.find_alternative(&fix, cubes);
                    return Ok(Some(fix));
                }
                Ruling::Refuted => {
                    cubes.push(cube);
                    break;
                }
                Ruling::Rejected => {
                    cubes.extend(cube.rest());
                    self.rank(cubes);
                }
            }
        }
        Ok(None)
    }

    /// Another fix of the same size that behaves differently.
    fn find_alternative(&mut self, fix: &Fix, others: &[Cube]) -> Option<Alternative> {
        let mutations = |search: &Self, candidate: &[(usize, u32)]| -> usize {
            candidate.iter().map(|&choice| search.space.mutant(choice).operators.len()).sum()
        };
        let mut tried = 0;
        for other in others.iter().rev().take(16).map(Cube::first) {
            if mutations(self, &other) != mutations(self, &fix.candidate)
                || tried == MOST_ALTERNATIVES
            {
                continue;
            }
            let Some(index) = self.distinguish(&fix.candidate, &other) else { continue };
            tried += 1;
            if let Ruling::Fix(_) = self.consider(&other, false).ok()? {
                let picture = Picture::new(self.pool.subject, &self.pool.probes[index].input);
                let edits = text::edits(self.pool.subject.program, &self.space, &other)?;
                return Some(Alternative { edits, call: picture.call(), state: picture.facts() });
            }
        }
        None
    }

    /// Works on the descent until it is over or the pool's effort has got this far.
    pub(super) fn descend(&mut self, descent: &mut Descent, until: u64) -> Result<(), Late> {
        let (space, pool) = (&self.space, &mut self.pool);
        let mut machine = Machine::new(pool.subject, Runner::new(space));
        while let Some(cube) = (pool.effort() < until).then(|| descent.stack.pop()).flatten() {
            self.visited += 1;
            if self.visited.is_multiple_of(64) && self.verifier.is_late() {
                return Err(Late);
            }
            let (budget, first) =
                (descent.weight - cube.weight, cube.resume.map(|resume| resume.0));
            machine.hook.cube = cube;
            let inputs = if budget == 0 { &descent.killers } else { &descent.inputs };
            let failing = first.iter().chain(inputs).copied().find(|&input| {
                if machine.hook.cube.has_passed(input) {
                    return false;
                }
                machine.hook.start(input);
                let passes = pool.passes(&mut machine, input);
                descent.stack.append(&mut machine.hook.offspring);
                passes.then(|| machine.hook.cube.note_passed(input)).is_none()
            });
            let cube = &machine.hook.cube;
            match failing {
                // A lighter one was judged in its own round.
                None => descent.found.extend((budget == 0).then(|| cube.clone())),
                Some(input) if budget == 0 => {
                    self.pruned = self.pruned.saturating_add(cube.size() - 1);
                    let position = descent.killers.iter().position(|&killer| killer == input);
                    descent.killers[..=position.filter(|_| Some(input) != first).unwrap_or(0)]
                        .rotate_right(1);
                }
                Some(input) => {
                    let is_plain = cube.chosen.iter().all(|(site, set)| {
                        set.iter().all(|&index| !space.mutant((*site, index)).is_dear())
                    });
                    let sites: Vec<usize> = cube.chosen.iter().map(|choice| choice.0).collect();
                    let cores = self.localisation.as_ref().filter(|_| is_plain);
                    let useful =
                        cores.and_then(|cores| cores.completions(&sites, space.sites.len()));
                    machine.hook.extension = Some(Extension { budget, useful });
                    machine.hook.start(input);
                    pool.passes(&mut machine, input);
                    machine.hook.extension = None;
                    // The stack gives the likeliest back first.
                    let likelihood = |cube: &Cube| {
                        let (site, set) = &cube.chosen[cube.chosen.len() - 1];
                        let mutant = space.mutant((*site, set[0]));
                        std::cmp::Reverse((
                            !space.sites[*site].is_changed,
                            mutant.weight,
                            mutant.penalty,
                        ))
                    };
                    machine.hook.offspring.sort_by_cached_key(likelihood);
                    descent.stack.append(&mut machine.hook.offspring);
                }
            }
            pool.work += std::mem::take(&mut machine.hook.work);
            self.pruned = self.pruned.saturating_add(std::mem::take(&mut machine.hook.ruled_out));
        }
        Ok(())
    }
}
