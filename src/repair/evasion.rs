//! Candidates that a loose contract lets through although they spoil what worked: `b - b` is never
//! negative, but whoever wrote `a - b` wanted the difference.

use rustc_hash::FxHashSet;

use super::Operator::{self, Aorb, Asrs, Cod, Coi, Cor, Equals, Operand, Ror};
use super::Search;
use super::pool::Fixed;
use super::rank::outline;
use super::sites::Role;
use super::space::Candidate;
use super::typing::head;
use crate::analysis::walk::Item;
use crate::interpret::{Exit, Machine, Value};
use crate::ir::*;
use crate::verify::{Picture, log};

/// A guard that has given both answers.
const BOTH_WAYS: u8 = 3;
/// With fewer changed runs than this, their share of the passing ones says little.
const FEW: usize = 3;
/// The operators that bring in no new formula.
const LOGICAL: [Operator; 6] = [Ror, Cor, Coi, Cod, Equals, Operand];
const MOST_FACTS: usize = 4;

/// What a candidate does on the pool.
struct Trace {
    /// Of each run that the original passes, smallest input first.
    outcomes: Vec<Option<Outcome>>,
    /// Which ways each guard goes.
    seen: Vec<u8>,
}

/// Digests of what a caller sees.
#[derive(Clone, Copy)]
struct Outcome {
    probe: usize,
    everything: u64,
    /// The result alone, where there is one: mending a stray side effect changes every run too.
    answer: u64,
}

impl Search<'_> {
    /// Whether it changes many of the runs that met the contract, or changes some in a crude way.
    /// Marks say that the code is wrong, and the base revision shows what was meant.
    pub(super) fn evades(&mut self, candidate: &Candidate) -> bool {
        if self.space.is_marked() {
            return false;
        }
        let (before, after) = (self.trace(&Candidate::new()), self.trace(candidate));
        let pairs = || before.outcomes.iter().zip(&after.outcomes).filter_map(|(a, b)| a.zip(*b));
        if pairs().all(|(a, b)| a.everything == b.everything) {
            return false;
        }
        let is_crude = |&choice: &(usize, u32)| {
            let (site, mutant) = (&self.space.sites[choice.0], self.space.mutant(choice));
            let method = self.pool.subject.program.method(site.method);
            let (old, new) = (reads(method, &site.original), reads(method, &mutant.expr));
            let ignores_a_variable = new.len() < old.len() && new.is_subset(&old);
            let switches_off = site.role == Role::Guard
                && before.seen[choice.0] == BOTH_WAYS
                && after.seen[choice.0] != BOTH_WAYS;
            mutant.is_dear() || ignores_a_variable || switches_off
        };
        let changed = pairs().filter(|(a, b)| a.answer != b.answer).count();
        // Where the original only ever fails by not returning, nothing says that its answers are wrong.
        let mut probes = self.pool.probes.iter();
        let answers_well = probes.all(|probe| probe.original_passes || !probe.original_returns);
        // A mended test sends many runs another way. But where two formulas both meet the contract on
        // many runs, it does not say which is meant.
        let in_values = candidate.iter().filter(|it| self.space.sites[it.0].role != Role::Guard);
        let mut operators = in_values.flat_map(|&choice| &self.space.mutant(choice).operators);
        let recomputes = operators.clone().any(|operator| !LOGICAL.contains(operator));
        let signs = [answers_well, recomputes, 2 * changed > before.outcomes.len()];
        let is_sweeping = changed >= FEW
            && (operators.any(|operator| matches!(operator, Aorb | Asrs))
                || signs.into_iter().filter(|&sign| sign).count() >= 2);
        log!("it changes the answer of {changed} of {} passing runs", before.outcomes.len());
        (is_sweeping || candidate.iter().any(is_crude)) && !self.acts_like_the_base(candidate)
    }

    /// Warns that a fix gives another answer where the contract is met already.
    pub(super) fn caveat(&mut self, candidate: &Candidate) -> Option<String> {
        let (before, after) = (self.trace(&Candidate::new()), self.trace(candidate));
        let mut pairs = before.outcomes.iter().zip(&after.outcomes).filter_map(|(a, b)| a.zip(*b));
        let (changed, _) = pairs.find(|(a, b)| a.answer != b.answer)?;
        if self.acts_like_the_base(candidate) {
            return None;
        }
        let picture = Picture::new(self.pool.subject, &self.pool.probes[changed.probe].input);
        let (call, facts) = (picture.call(), picture.facts());
        let state = match facts.len() {
            1..=MOST_FACTS => format!(" with `{}`", facts.join("`, `")),
            0 => String::new(),
            _ => " in some states".to_owned(),
        };
        Some(format!(
            "The fix also changes the outcome of `{call}`{state}, which meets the contract today. \
             Check that this is meant."
        ))
    }

    fn trace(&mut self, candidate: &Candidate) -> Trace {
        let program = self.pool.subject.program;
        let mut machine = Machine::new(self.pool.subject, Fixed::new(&self.space, candidate));
        let mut outcomes = Vec::new();
        for index in self.pool.by_size() {
            let (ended, probe) =
                (self.pool.behaviour(&mut machine, index), &self.pool.probes[index]);
            let outcome = |(exit, _)| {
                let everything = outline(program, &machine.heap, &probe.input.args, exit);
                let is_old = |object| object <= probe.input.heap.objects.len() as Value;
                let answer = match (exit, program.target().result) {
                    (Exit::Throw { .. }, _) | (_, Ty::Void) => everything,
                    (Exit::Return(object), Ty::Ref(_)) if is_old(object) => object as u64,
                    _ => outline(program, &machine.heap, &[], exit),
                };
                Outcome { probe: index, everything, answer }
            };
            outcomes.extend(probe.original_passes.then(|| ended.map(outcome)));
        }
        Trace { outcomes, seen: machine.hook.seen }
    }
}

/// The locals, statics and fields of `this` that an expression names, but for what it assigns to.
fn reads(method: &Method, expr: &Node) -> FxHashSet<u64> {
    let is_this =
        |expr: &Node| !method.is_static && matches!(expr.kind, ExprKind::Local(LocalId(0)));
    let is_variable = |expr: &Node| match &expr.kind {
        ExprKind::Local(_) | ExprKind::Static(_) => !is_this(expr),
        ExprKind::Field(object, _) => is_this(object),
        _ => false,
    };
    let read = match &expr.kind {
        ExprKind::Assign(target, value) if is_variable(target) => value,
        _ => expr,
    };
    let mut found = FxHashSet::default();
    Item::Expr(read).exprs(&mut |part| found.extend(is_variable(part).then(|| head(part))));
    found
}
