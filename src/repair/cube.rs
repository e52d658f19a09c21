//! Runs many candidates at once. Mutants that do the same in a state share the run until they part.

use std::rc::Rc;

use smallvec::SmallVec;

use super::sites::Role;
use super::space::{Candidate, Space};
use crate::interpret::{Effect, Eval, Hook, Machine};
use crate::ir::{Node, SiteId};

/// Indices of mutants of one site, in ascending order.
pub(super) type Mutants = Rc<[u32]>;

/// All candidates that take one mutant of each chosen set, and leave the other sites alone.
#[derive(Clone)]
pub(super) struct Cube {
    /// The mutants of a set have one weight.
    pub(super) chosen: SmallVec<[(usize, Mutants); 4]>,
    pub(super) weight: u32,
    /// For each site, the mutants that may still be added. The others belong to other cubes.
    pub(super) open: Rc<Vec<Mutants>>,
    /// The inputs that all its candidates are known to pass, as far as there are bits for them.
    pub(super) passed: u128,
    /// An input to try first, and for how many visits of sites its candidates agree on that.
    pub(super) resume: Option<(usize, u32)>,
    /// An input, and for how many visits all open mutants are known to be silent on it.
    pub(super) silent: Option<(usize, u32)>,
}

impl Cube {
    /// The original, with every mutant open.
    pub(super) fn root(space: &Space) -> Cube {
        let open = space.mutants.iter().map(|mutants| (0..mutants.len() as u32).collect());
        Cube {
            chosen: SmallVec::new(),
            weight: 0,
            open: Rc::new(open.collect()),
            passed: 0,
            resume: None,
            silent: None,
        }
    }

    /// Its candidate with the least penalty.
    pub(super) fn first(&self) -> Candidate {
        let mut candidate: Candidate =
            self.chosen.iter().map(|(site, set)| (*site, set[0])).collect();
        candidate.sort_unstable();
        candidate
    }

    pub(super) fn size(&self) -> u64 {
        self.chosen.iter().fold(1, |size: u64, (_, set)| size.saturating_mul(set.len() as u64))
    }

    /// Cubes for all its candidates but the first.
    pub(super) fn rest(mut self) -> Vec<Cube> {
        let mut cubes = Vec::new();
        for position in 0..self.chosen.len() {
            let set = self.chosen[position].1.clone();
            if set.len() > 1 {
                self.chosen[position].1 = set[1..].into();
                cubes.push(self.clone());
                self.chosen[position].1 = set[..1].into();
            }
        }
        cubes
    }

    pub(super) fn has_passed(&self, input: usize) -> bool {
        input < 128 && self.passed >> input & 1 == 1
    }

    pub(super) fn note_passed(&mut self, input: usize) {
        self.passed |= 1u128.checked_shl(input as u32).unwrap_or(0);
    }
}

/// What a run is to find out besides its outcome.
pub(super) struct Extension {
    /// The weight that may still be added.
    pub(super) budget: u32,
    /// For each site, whether a last ordinary mutation is of any use there.
    pub(super) useful: Option<Vec<bool>>,
}

/// The hook that runs a cube. Where its candidates part, it goes on with one part.
pub(super) struct Runner<'a> {
    space: &'a Space<'a>,
    pub(super) cube: Cube,
    /// The other parts, or in an extending run the cubes with one more site.
    pub(super) offspring: Vec<Cube>,
    pub(super) extension: Option<Extension>,
    input: usize,
    visits: u32,
    agreed: u32,
    pub(super) work: u64,
    /// Candidates that were ruled out by a trial alone.
    pub(super) ruled_out: u64,
}

impl<'a> Runner<'a> {
    pub(super) fn new(space: &'a Space<'a>) -> Self {
        let cube = Cube::root(space);
        Runner {
            space,
            cube,
            offspring: Vec::new(),
            extension: None,
            input: 0,
            visits: 0,
            agreed: 0,
            work: 0,
            ruled_out: 0,
        }
    }

    pub(super) fn start(&mut self, input: usize) {
        (self.input, self.visits) = (input, 0);
        let known = if self.extension.is_some() { self.cube.silent } else { self.cube.resume };
        self.agreed = known.filter(|known| known.0 == input).map_or(0, |known| known.1);
    }
}

type Effects = Vec<(Effect, u32, u32)>;

/// Each mutant's effect here, its weight and its index; sorted.
fn try_each(machine: &mut Machine<Runner>, site: usize, mutants: &[u32]) -> Effects {
    let space = machine.hook.space;
    let value_matters = !matches!(space.sites[site].role, Role::Effect | Role::Gap(_));
    let effect = |&index: &u32| {
        let mutant = space.mutant((site, index));
        (machine.trial(&mutant.expr, value_matters), mutant.weight, index)
    };
    let mut effects: Effects = mutants.iter().map(effect).collect();
    machine.hook.work += mutants.len() as u64;
    effects.sort_unstable();
    effects
}

/// The sets of mutants that can share the rest of the run.
fn classes(
    effects: &[(Effect, u32, u32)],
) -> impl DoubleEndedIterator<Item = (Effect, u32, Mutants)> {
    let classes = effects.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1) && a.0 != Effect::Opaque);
    classes.map(|class| (class[0].0, class[0].1, class.iter().map(|member| member.2).collect()))
}

fn part(machine: &mut Machine<Runner>, site: usize, position: usize) {
    let set = machine.hook.cube.chosen[position].1.clone();
    let effects = try_each(machine, site, &set);
    if effects[0].0 == effects[effects.len() - 1].0 && effects[0].0 != Effect::Opaque {
        return;
    }
    let runner = &mut machine.hook;
    let mut parts: Vec<Mutants> = classes(&effects).map(|class| class.2).collect();
    parts.sort_unstable_by_key(|set| set[0]);
    while let Some(set) = parts.pop() {
        runner.cube.chosen[position].1 = set;
        if !parts.is_empty() {
            runner
                .offspring
                .push(Cube { resume: Some((runner.input, runner.visits)), ..runner.cube.clone() });
        }
    }
}

/// A fix must make this failing run go differently. Each mutant joins the cubes of the first visit
/// at which it does so; the mutants that have been silent until then stay open there.
fn extend(machine: &mut Machine<Runner>, site: usize, original: &Node, budget: u32) {
    let (space, runner) = (machine.hook.space, &machine.hook);
    let open = runner.cube.open[site].clone();
    let open = &open[..open.partition_point(|&index| space.mutant((site, index)).weight <= budget)];
    let useful = runner.extension.as_ref().and_then(|extension| extension.useful.as_ref());
    let is_useless = useful.is_some_and(|useful| !useful[site]);
    if open.is_empty() || is_useless && budget == 1 {
        machine.hook.ruled_out += open.len() as u64;
        return;
    }
    let value_matters = !matches!(space.sites[site].role, Role::Effect | Role::Gap(_));
    let own = machine.trial(original, value_matters);
    let mut effects = try_each(machine, site, open);
    let runner = &mut machine.hook;
    let is_silent = |effect: Effect| effect == own && own != Effect::Opaque;
    let silent = effects.iter().filter(|effect| is_silent(effect.0)).map(|effect| effect.2);
    let silent: Mutants = silent.collect();
    if silent.len() == open.len() {
        return;
    }
    Rc::make_mut(&mut runner.cube.open)[site] = silent;
    let count = effects.len();
    effects.retain(|effect| effect.0 != Effect::Fatal);
    runner.ruled_out += (count - effects.len()) as u64;
    for (_, weight, set) in classes(&effects).filter(|class| !is_silent(class.0)) {
        if is_useless
            && weight == budget
            && set.iter().all(|&index| !space.mutant((site, index)).is_dear())
        {
            runner.ruled_out += set.len() as u64;
            continue;
        }
        let cube = &runner.cube;
        runner.offspring.push(Cube {
            chosen: cube.chosen.iter().cloned().chain([(site, set)]).collect(),
            weight: cube.weight + weight,
            // A cube that can take no more needs none, which spares a copy at each visit.
            open: if weight < budget { cube.open.clone() } else { Rc::default() },
            passed: 0,
            resume: Some((runner.input, runner.visits)),
            silent: Some((runner.input, runner.visits)),
        });
    }
}

impl Hook for Runner<'_> {
    fn site(machine: &mut Machine<Self>, site: SiteId, original: &Node) -> Eval {
        let (site, runner) = (site.index(), &mut machine.hook);
        runner.visits += 1;
        runner.work += 1;
        let (space, is_new) = (runner.space, runner.visits > runner.agreed);
        let budget = runner.extension.as_ref().map(|extension| extension.budget);
        let Some(position) = runner.cube.chosen.iter().position(|choice| choice.0 == site) else {
            if let (true, Some(budget)) = (is_new, budget) {
                extend(machine, site, original, budget);
            }
            return machine.eval(original);
        };
        if is_new && budget.is_none() && runner.cube.chosen[position].1.len() > 1 {
            part(machine, site, position);
        }
        machine.eval(&space.mutant((site, machine.hook.cube.chosen[position].1[0])).expr)
    }
}
