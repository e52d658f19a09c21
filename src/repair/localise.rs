//! Fault localisation by variabilisation. Each failing input is encoded once, with a literal that
//! relaxes each site; an unsat core then says "one of these sites must change".

use super::pool::Pool;
use super::sites::{Role, Site};
use super::space::{Mutant, Space};
use crate::analysis::walk::{self, Item};
use crate::analysis::{Effects, Holder};
use crate::encode::{Encoder, Freedom, Scope, Survey};
use crate::ir::*;
use crate::sat::{Answer, FALSE, Lit};
use crate::verify::{Verifier, log};

/// The failing inputs that are encoded, and what each may cost.
const INPUTS: usize = 3;
const ENCODING: u64 = 300_000;
const QUERY: u64 = 8_000;

/// One input, run with some sites relaxable.
pub(super) struct Variabilised<'a> {
    pub(super) encoder: Encoder<'a>,
    lits: Vec<Lit>,
    passes: Lit,
}

impl<'a> Variabilised<'a> {
    pub(super) fn new(
        pool: &Pool<'a>,
        survey: &'a Survey,
        verifier: &Verifier,
        input: usize,
        mutants: Vec<Option<Node>>,
        freedoms: Vec<Option<Freedom>>,
    ) -> Self {
        let probe = &pool.probes[input];
        let (rounds, size) = (probe.limits.rounds, probe.input.size(pool.subject));
        let scope = Scope {
            objects: 1,
            array_length: size.1 as u32 + 1,
            unroll: rounds,
            rounds,
            int_bits: 64,
        };
        let mut encoder = Encoder::new(pool.subject, survey, scope, verifier.deadline());
        encoder.most_effort = ENCODING;
        let (lits, passes) = encoder.run_relaxed(&probe.input, mutants, freedoms);
        Variabilised { encoder, lits, passes }
    }

    /// Whether the run can pass with just the sites relaxed that meet the test.
    pub(super) fn ask(&mut self, is_relaxed: impl Fn(usize) -> bool) -> Answer {
        if self.encoder.is_exhausted() {
            return Answer::Unknown;
        }
        let lits =
            self.lits.iter().enumerate().filter(|&(site, &lit)| lit != FALSE && !is_relaxed(site));
        let assumptions: Vec<Lit> = lits.map(|(_, &lit)| !lit).chain([self.passes]).collect();
        self.encoder.solve(&assumptions, QUERY)
    }

    /// Straight after `Unsat`.
    fn core(&self, is_relaxed: impl Fn(usize) -> bool) -> Vec<usize> {
        let (solver, circuit) = (&self.encoder.solver, &self.encoder.circuit);
        let held =
            (0..self.lits.len()).filter(|&site| self.lits[site] != FALSE && !is_relaxed(site));
        held.filter(|&site| solver.is_in_core(circuit, !self.lits[site])).collect()
    }
}

/// All that the site's original and these mutants can do, besides giving a value.
pub(super) fn freedom<'n>(
    program: &Program,
    site: &Site,
    exprs: impl Iterator<Item = &'n Node>,
) -> Freedom {
    let declared = if let Role::Value(ty) = site.role { Some(ty) } else { None };
    let mut freedom = Freedom { declared, ..Freedom::default() };
    let mut effects = rustc_hash::FxHashMap::default();
    for expr in exprs {
        let (mut assignments, mut steps) = (0, 0);
        Item::Expr(expr).exprs(&mut |part| {
            let note = |holders: &mut Vec<Holder>, target: &Node| {
                let holder = match target.kind {
                    ExprKind::Local(local) => Holder::Local(None, local),
                    ExprKind::Static(id) => Holder::Static(id),
                    ExprKind::Field(_, field) => Holder::Field(field),
                    _ => Holder::Elements(target.ty),
                };
                holders.extend((!holders.contains(&holder)).then_some(holder));
                1
            };
            match &part.kind {
                ExprKind::Assign(target, _) | ExprKind::Compound(_, _, target, _) => {
                    assignments += note(&mut freedom.assigned, target)
                }
                ExprKind::Step { target, .. } => steps += note(&mut freedom.stepped, target),
                ExprKind::NewArray(_) | ExprKind::ArrayLiteral(_) | ExprKind::Sequence(..) => {
                    freedom.is_unbounded = true
                }
                _ => {}
            }
            for callee in walk::callees(program, part) {
                let effects =
                    effects.entry(callee).or_insert_with(|| Effects::of_method(program, callee));
                let escapes = effects.allocates && part.ty.is_reference();
                freedom.is_unbounded |= effects.writes_heap
                    && !program.method(callee).is_constructor
                    || escapes
                    || effects.throws && !program.method(callee).library;
                if let (ExprKind::New(..), Ty::Ref(class)) = (&part.kind, part.ty) {
                    freedom.is_unbounded |= Effects::of(program, &[Item::Expr(part)]).writes_heap;
                    freedom.made.extend((!freedom.made.contains(&class)).then_some(class));
                }
            }
        });
        (freedom.assignments, freedom.steps) =
            (freedom.assignments.max(assignments), freedom.steps.max(steps));
    }
    freedom
}

impl Space<'_> {
    /// For each site, the freedom of the mutants made so far; of the dear ones only if asked.
    pub(super) fn freedoms(&self, program: &Program, with_dear: bool) -> Vec<Option<Freedom>> {
        let of_site = |(site, mutants): (&Site, &Vec<Mutant>)| {
            let mutants = mutants.iter().filter(|mutant| with_dear || !mutant.is_dear());
            let exprs = mutants.map(|mutant| &mutant.expr).chain([&site.original]);
            (with_dear || !site.is_structural()).then(|| freedom(program, site, exprs))
        };
        self.sites.iter().zip(&self.mutants).map(of_site).collect()
    }
}

#[derive(Default)]
pub(super) struct Localisation {
    /// A fix with no dear mutation changes a site of each.
    pub(super) cores: Vec<Vec<usize>>,
    /// For each site, how many of the inputs relaxing it alone can mend.
    pub(super) mends: Vec<u32>,
}

impl Localisation {
    pub(super) fn new(
        space: &Space,
        pool: &mut Pool,
        verifier: &mut Verifier,
        effort: u64,
    ) -> Self {
        let (count, program) = (space.sites.len(), pool.subject.program);
        let mut found = Localisation { cores: Vec::new(), mends: vec![0; count] };
        let (survey, freedoms) = (Survey::of(pool.subject), space.freedoms(program, false));
        for input in pool.failing().into_iter().take(INPUTS) {
            let mut run = Variabilised::new(
                pool,
                &survey,
                verifier,
                input,
                vec![None; count],
                freedoms.clone(),
            );
            if run.ask(|_| false) == Answer::Unsat {
                let mut suspects = run.core(|_| false);
                found.cores.push(suspects.clone());
                while let Some(site) =
                    suspects.pop().filter(|_| run.encoder.effort() < effort / INPUTS as u64)
                {
                    match run.ask(|other| other == site) {
                        Answer::Sat => found.mends[site] += 1,
                        Answer::Unsat => {
                            let core = run.core(|other| other == site);
                            suspects.retain(|other| core.contains(other));
                            found.cores.push(core);
                        }
                        Answer::Unknown => {}
                    }
                }
            }
            log!(
                "localised input {input} in {} gates: {} cores",
                run.encoder.circuit.size(),
                found.cores.len()
            );
            verifier.book(&run.encoder);
            if run.encoder.is_exhausted() {
                break;
            }
        }
        found
    }

    /// For each site, whether adding it to these hits every core.
    pub(super) fn completions(&self, sites: &[usize], count: usize) -> Option<Vec<bool>> {
        let missed = self.cores.iter().filter(|core| !sites.iter().any(|site| core.contains(site)));
        let mut hits = vec![0; count];
        let missed = missed.inspect(|core| core.iter().for_each(|&site| hits[site] += 1)).count();
        (missed > 0).then(|| hits.into_iter().map(|hits| hits == missed).collect())
    }

    /// The sites of all cores, likeliest first. Only the union keeps faults on different paths.
    pub(super) fn suspects(&self, space: &Space) -> Vec<usize> {
        let blame = |site: usize| self.cores.iter().filter(|core| core.contains(&site)).count();
        let mut sites: Vec<usize> = (0..self.mends.len()).filter(|&site| blame(site) > 0).collect();
        sites.sort_by_key(|&site| {
            std::cmp::Reverse((space.sites[site].is_changed, self.mends[site], blame(site)))
        });
        sites
    }
}

/// Whether some failing input fails whatever all sites do, so that there can be no fix.
pub(super) fn is_hopeless(space: &Space, pool: &mut Pool, verifier: &mut Verifier) -> bool {
    let program = pool.subject.program;
    let (survey, freedoms) = (Survey::of(pool.subject), space.freedoms(program, true));
    pool.failing().into_iter().take(INPUTS).any(|input| {
        let mut run = Variabilised::new(
            pool,
            &survey,
            verifier,
            input,
            vec![None; freedoms.len()],
            freedoms.clone(),
        );
        let answer = run.ask(|_| true);
        verifier.book(&run.encoder);
        answer == Answer::Unsat
    })
}
