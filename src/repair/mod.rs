//! Localise, mutate, prune, search, rank, confirm.

mod base;
mod chains;
mod cube;
mod evasion;
mod greedy;
mod guided;
mod insert;
mod judge;
mod localise;
mod observer;
mod operator;
mod paper;
mod pool;
mod print;
mod rank;
mod rules;
mod sites;
mod space;
mod text;
mod typing;
mod vocabulary;

pub(crate) use operator::Operator;

use crate::encode::{Scope, Survey};
use crate::interpret::{Prelude, Subject};
use crate::ir::{Extent, MethodId, Program};
use crate::scan::analyse::Task;
use crate::scan::result::{Alternative, MethodName, Repair, RepairStatus};
use crate::verify::{self, Verifier, Witness, log};
use judge::{Fix, Judge};
use localise::Localisation;
use pool::{Origin, Pool};
use space::Space;

/// The random inputs that every candidate must pass: how many, how much larger than the scope, and
/// what drawing them may cost.
const SAMPLES: [(usize, u32, u64); 2] = [(28, 0, 20_000), (14, 4, 20_000)];
const DEAREST_SHAPES: u64 = 200_000;
const LOCALISING: u64 = 150_000;
const MOST_SUSPECTS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Strategy {
    Guided,
    Pruned,
    Exhaustive,
}

pub(crate) struct Attempt {
    pub(crate) repair: Repair,
    pub(crate) notes: Vec<String>,
    /// The helper that holds the whole fix.
    pub(crate) helper: Option<MethodName>,
}

/// The clock ran out.
struct Late;

/// A fix, or none in what was searched.
type Searched = Result<Option<Fix>, Late>;

/// What the strategies share.
struct Search<'a> {
    space: Space<'a>,
    pool: Pool<'a>,
    judge: Judge<'a>,
    verifier: &'a mut Verifier,
    localisation: Option<Localisation>,
    /// The weight of the heaviest candidate to try, and that up to which none is a fix.
    most: u32,
    ruled_out: u32,
    visited: u64,
    pruned: u64,
    alternative: Option<Alternative>,
    /// Gets the result so far, which stands if the process is stopped.
    publish: &'a mut dyn FnMut(Repair),
}

pub(crate) fn method_name(program: &Program, id: MethodId) -> MethodName {
    let method = program.method(id);
    MethodName {
        file: program.file(method.name_span).path.clone(),
        class: program.class(method.owner).name.clone(),
        method: method.name.clone(),
        line: program.line(method.name_span),
    }
}

/// Looks for the smallest change that makes the task's method meet its contract.
pub(crate) fn repair(
    task: &Task,
    verifier: &mut Verifier,
    (failed, witness): (Subject, &Witness),
    publish: &mut dyn FnMut(Repair),
) -> Attempt {
    let settings = task.settings;
    let wider = task.workspace.lower(task.method, Extent::Repair).ok();
    let (program, sites) = sites::instrument(wider.as_ref().unwrap_or(failed.program));
    let base =
        task.base.and_then(|(workspace, method)| workspace.lower(method, Extent::Verify).ok());
    let (prelude, lexicon) = (Prelude::new(&program), vocabulary::Lexicon::new(&program));
    let subject = Subject { program: &program, prelude: &prelude, ..failed };
    let space = Space::new(&lexicon, sites, base.as_ref(), &settings.disabled_operators);
    // Where only overflow breaks the contract, a long search would just find ways around it.
    let most = settings.max_mutations.min(if witness.only_overflow { 2 } else { u32::MAX });
    let survey = Survey::of(subject).for_mutants();
    let scope = verifier.usual_scope(&survey, witness.scope);
    let mut search = Search {
        most: most.min(space.heaviest()),
        space,
        pool: Pool::new(subject, witness.only_overflow),
        judge: Judge::new(task, &survey, scope, base.as_ref(), !witness.only_overflow),
        verifier,
        localisation: None,
        ruled_out: 0,
        visited: 0,
        pruned: 0,
        alternative: None,
        publish,
    };
    log!("{} sites", search.space.sites.len());
    let input = witness.input.transfer(failed, subject);
    if !input.is_some_and(|input| search.pool.add(input, Origin::Counterexample)) {
        return Attempt {
            repair: Repair::with_status(RepairStatus::Skipped),
            notes: Vec::new(),
            helper: None,
        };
    }
    search.draw_samples(scope);
    if !survey.has_structure() && !search.space.is_marked() {
        search.pool.add_ordinary_runs();
    }
    let outcome = match settings.strategy {
        Strategy::Guided => search.guided(),
        strategy => search.by_the_paper(strategy == Strategy::Pruned),
    };
    search.conclude(outcome)
}

impl Search<'_> {
    fn draw_samples(&mut self, scope: Scope) {
        self.verifier.find_shapes(self.pool.subject, scope, DEAREST_SHAPES);
        for (count, larger, effort) in SAMPLES {
            // A large tree is dear to draw, and several smaller ones tell more.
            let larger = if self.verifier.has_many_shapes() { larger / 2 } else { larger };
            let objects = scope.objects + larger;
            let array_length = scope.array_length.max(objects);
            let scope = Scope { objects, array_length, unroll: scope.unroll + larger, ..scope };
            // Where shapes are few but hard to find, larger ones are the only test that tells.
            let dearest = if self.verifier.has_few_shapes() {
                self.verifier.shape_effort.min(DEAREST_SHAPES)
            } else {
                0
            };
            let effort = effort.max(16 * dearest);
            for input in self.verifier.sample(self.pool.subject, scope, count, effort) {
                self.pool.add(input, Origin::Sample);
            }
            log!("{} inputs in the pool", self.pool.probes.len());
        }
    }

    fn check_clock(&self) -> Result<(), Late> {
        if self.verifier.is_late() { Err(Late) } else { Ok(()) }
    }

    fn localise(&mut self) -> &Localisation {
        let (space, pool, verifier) = (&mut self.space, &mut self.pool, &mut *self.verifier);
        self.localisation.get_or_insert_with(|| {
            // The cores must hold for every mutant that an unmarked site can have.
            space.grow(self.most.min(if space.is_marked() { u32::MAX } else { 2 }));
            Localisation::new(space, pool, verifier, LOCALISING)
        })
    }

    /// Notes that no candidate of this weight is a fix.
    fn rule_out(&mut self, weight: u32) {
        log!(
            "no fix of weight {weight} after {} candidates and {}",
            self.visited,
            self.pool.effort()
        );
        // A change that is refused for what it spoils does meet the contract.
        let was_met = self.judge.is_loose && weight >= self.most;
        if self.space.cut_at.is_none_or(|cut| weight < cut) && !self.judge.has_doubts && !was_met {
            self.ruled_out = weight;
        }
        let progress = self.report(RepairStatus::Timeout);
        (self.publish)(progress);
    }

    fn report(&self, status: RepairStatus) -> Repair {
        let suspects = self.localisation.iter().flat_map(|found| found.suspects(&self.space));
        let place =
            |site: usize| verify::place(self.pool.subject.program, self.space.sites[site].shown());
        Repair {
            candidates: self.visited,
            pruned: self.pruned,
            sat_calls: self.verifier.sat_calls,
            ruled_out: self.ruled_out,
            suspects: suspects.take(MOST_SUSPECTS).map(place).collect(),
            ..Repair::with_status(status)
        }
    }

    fn report_fix(&self, fix: &Fix) -> Repair {
        let operators =
            fix.candidate.iter().flat_map(|&choice| &self.space.mutant(choice).operators);
        let operators: Vec<String> = operators.map(|operator| operator.name().into()).collect();
        Repair {
            mutations: operators.len() as u32,
            operators,
            patches: text::patches(self.pool.subject.program, &fix.edits),
            edits: fix.edits.clone(),
            bounds: Some(fix.bounds),
            overflow_remains: fix.overflow_remains,
            alternative: self.alternative.clone(),
            suspects: Vec::new(),
            ..self.report(RepairStatus::Fixed)
        }
    }

    fn conclude(mut self, outcome: Searched) -> Attempt {
        let is_late = outcome.is_err();
        let program = self.pool.subject.program;
        if let Some(fix) = outcome.ok().flatten().or(self.judge.fallback.take()) {
            let mut methods = fix.candidate.iter().map(|choice| self.space.sites[choice.0].method);
            let first = methods
                .next()
                .filter(|&first| first != program.target && methods.all(|other| other == first));
            let helper = first.map(|helper| method_name(program, helper));
            let notes = Vec::from_iter(self.caveat(&fix.candidate));
            return Attempt { repair: self.report_fix(&fix), notes, helper };
        }
        let mut notes = Vec::new();
        if !is_late {
            self.localise();
        }
        if self.space.is_marked() && !is_late {
            notes.push(
                "Only the lines that `//mutGenLimit` marks were tried, and the fault may lie \
                 elsewhere. Remove the marks to have every line searched."
                    .into(),
            );
        }
        if self.pool.is_weak {
            notes.push(
                "The contract says nothing of the outcome, so a fix would have to keep every \
                 passing run as it is. If this input is not meant to occur, rule it out with a \
                 `requires` clause."
                    .into(),
            );
        }
        if self.judge.is_loose {
            notes.push(
                "A change that meets the contract was found, but it spoils runs that pass today, so it \
                 is not offered. Say more in `ensures`, or rule this input out with a `requires` \
                 clause."
                    .into(),
            );
        }
        let status = if is_late { RepairStatus::Timeout } else { RepairStatus::Exhausted };
        Attempt { repair: self.report(status), notes, helper: None }
    }
}
