//! Climbs from tiny bounds to deep ones, and turns the rungs into a verdict.
//!
//! Budgets are counted in effort, not in time, so the same method always gets the same bounds.

use super::check::{Check, Coverage, Rung};
use super::{Finding, Pass, Verifier, Witness, shrink};
use crate::encode::{MOST_GATES, Scope, Survey};
use crate::interpret::{self, Limits, Outcome, Outside, Subject};
use crate::ir::Overflow;
use crate::scan::result::Bounds;

/// The least scope of a pass with default bounds, and those to which it then deepens.
const BASE_SCOPE: u32 = 3;
const DEEPER_SCOPES: [u32; 4] = [4, 5, 6, 8];
/// Rounds that constants decide are allowed up to here even if no constant suggests it.
const LEAST_ROUNDS: u32 = 70;
const FULL_BITS: u32 = 64;
/// The widths of the first rung, and of the passes that stand in for one that is too hard.
const TINY_BITS: u32 = 4;
const NARROWER_BITS: [u32; 5] = [4, 6, 8, 12, 16];

/// Efforts, in about microseconds.
const TINY: u64 = 2_000_000;
const PATIENCE: u64 = 1_000_000;
const NARROWER: u64 = 600_000;
const LAST_TRY: u64 = 4_000_000;
const GROWTH: u64 = 500_000;
const DEEPENING: u64 = 120_000;

/// How a climb ends early.
type Climbed<T> = Result<T, Finding>;

struct Ladder<'a> {
    verifier: &'a mut Verifier,
    subject: Subject<'a>,
    survey: &'a Survey,
    publish: &'a mut dyn FnMut(&Finding),
    /// The bounds that a pass is given when its arithmetic is not too hard.
    wanted_bits: u32,
    remarks: bool,
}

/// The deepest rung that held.
struct Top {
    scope: Scope,
    coverage: Coverage,
}

impl Verifier {
    /// `publish` gets the best verdict so far before each long step.
    pub(crate) fn verify(
        &mut self,
        subject: Subject,
        publish: &mut dyn FnMut(&Finding),
    ) -> Finding {
        let survey = Survey::of(subject);
        let finding = self.ladder(subject, &survey, publish, true).climb();
        let Finding::Violated(mut witness) = finding else { return finding };
        if witness.overflows {
            publish(&Finding::Violated(witness.clone()));
            let exact = Subject { overflow: Overflow::Ignore, ..subject };
            match self.ladder(exact, &survey, &mut |_| {}, false).climb() {
                Finding::Violated(plain) if !plain.overflows => witness = plain,
                Finding::Verified(_) | Finding::Vacuous(_) => witness.only_overflow = true,
                _ => {}
            }
        }
        Finding::Violated(witness)
    }

    /// The verdict on a mutant: no warnings, and any counterexample will do.
    pub(crate) fn judge(&mut self, subject: Subject) -> Finding {
        self.ladder(subject, &Survey::of(subject), &mut |_| {}, false).climb()
    }

    /// A time-boxed attempt beyond a pass. Gives the pass that now stands, or a counterexample.
    pub(crate) fn stretch(
        &mut self,
        subject: Subject,
        pass: Pass,
        by: u32,
        effort: u64,
    ) -> Finding {
        let survey = Survey::of(subject);
        let (scope, publish) = (pass.scope, &mut |_: &Finding| {});
        let wider = Scope {
            objects: scope.objects + by,
            array_length: scope.array_length.max(scope.objects + by),
            unroll: scope.unroll + by,
            rounds: scope.rounds + by,
            ..scope
        };
        let mut ladder = self.ladder(subject, &survey, publish, false);
        match ladder.step(wider, effort) {
            Ok(Some(coverage)) => ladder.verdict(&Top { scope: wider, coverage }),
            Ok(None) => Finding::Verified(pass),
            Err(finding) => finding,
        }
    }

    fn ladder<'a>(
        &'a mut self,
        subject: Subject<'a>,
        survey: &'a Survey,
        publish: &'a mut dyn FnMut(&Finding),
        remarks: bool,
    ) -> Ladder<'a> {
        let wanted_bits = self.given.int_bits.unwrap_or(FULL_BITS);
        Ladder { verifier: self, subject, survey, publish, wanted_bits, remarks }
    }

    /// The bounds for this many objects, with what the user gave in place of the defaults.
    pub(super) fn scope(&self, objects: u32, survey: &Survey) -> Scope {
        let objects = objects.max(1);
        let unroll = self.given.unroll.unwrap_or(objects + 1);
        let constant = survey.magnitudes.rounds.max(survey.magnitudes.any.min(300));
        Scope {
            objects,
            array_length: objects,
            unroll,
            rounds: self.given.unroll.unwrap_or(LEAST_ROUNDS.max(constant + 2).max(unroll)),
            int_bits: self.given.int_bits.unwrap_or(FULL_BITS),
        }
    }

    /// The bounds for questions about mutants: the usual ones, or those that the counterexample
    /// needed.
    pub(crate) fn usual_scope(&self, survey: &Survey, needed: Scope) -> Scope {
        let usual =
            self.scope(self.given.scope.unwrap_or(DEEPER_SCOPES[0]).max(needed.objects), survey);
        Scope { array_length: usual.array_length.max(needed.array_length), ..usual }
    }

    fn base_scope(&self, survey: &Survey) -> Scope {
        self.scope(self.given.scope.unwrap_or(BASE_SCOPE), survey)
    }
}

fn too_large() -> Finding {
    let reason = format!("its formula has over {MOST_GATES} gates; lower `--scope` or `--unroll`");
    Finding::Unknown(reason, None)
}

impl Ladder<'_> {
    fn climb(mut self) -> Finding {
        let top = self.top();
        top.map_or_else(|finding| finding, |top| self.verdict(&top))
    }

    fn top(&mut self) -> Climbed<Top> {
        let base = self.verifier.base_scope(self.survey);
        let tiny = self.verifier.scope(base.objects.min(2), self.survey);
        let tiny = Scope { int_bits: base.int_bits.min(TINY_BITS), ..tiny };
        let remarks = std::mem::take(&mut self.remarks);
        let first = if tiny == base { None } else { self.step(tiny, TINY)? };
        self.remarks = remarks;
        // No pass can come of it any more, so a violation is all that is still looked for.
        if let Some(coverage) = first.filter(|coverage| coverage.unsupported.is_some()) {
            let mut top = Top { scope: tiny, coverage };
            if self.raise(&mut top, base, PATIENCE)? && top.coverage.finishes {
                self.deepen(&mut top)?;
            }
            return Ok(top);
        }
        let mut top = self.finish(base)?;
        if !top.coverage.finishes && top.coverage.unsupported.is_none() {
            top = self.make_room(top)?;
        }
        if top.coverage.finishes {
            self.remark(&top.coverage);
            self.deepen(&mut top)?;
        }
        Ok(top)
    }

    /// One rung. `None` if it was too hard or too large.
    fn step(&mut self, scope: Scope, effort: u64) -> Climbed<Option<Coverage>> {
        Ok(match self.attempt(scope, effort)? {
            Check::Holds(coverage) => Some(*coverage),
            _ => None,
        })
    }

    fn attempt(&mut self, scope: Scope, effort: u64) -> Climbed<Check> {
        let (subject, deadline) = (self.subject, self.verifier.deadline);
        let rung =
            Rung { subject, survey: self.survey, scope, effort, remarks: self.remarks, deadline };
        let violated = |witness: Box<Witness>| {
            let smaller = shrink::by_running(subject, witness.input.clone());
            Finding::Violated(Witness::replay(subject, smaller, scope).unwrap_or(witness))
        };
        match self.verifier.check(rung) {
            Check::Fails(input) => Err(Witness::replay(subject, input, scope).map_or_else(
                |outcome| match outcome {
                    Outcome::Outside(_, at) => Finding::Unknown(
                        "a likely counterexample is too large to replay".into(),
                        Some(at),
                    ),
                    _ => Finding::Unknown(
                        "a counterexample did not replay; this is a bug in stryker-bot".into(),
                        None,
                    ),
                },
                violated,
            )),
            Check::Holds(coverage) => {
                for input in coverage.unfinished.iter().chain(&coverage.doubtful) {
                    if let Ok(witness) = Witness::replay(subject, input.clone(), scope) {
                        return Err(violated(witness));
                    }
                }
                Ok(Check::Holds(coverage))
            }
            other => Ok(other),
        }
    }

    /// A rung that the verdict cannot do without. Where it is too hard, narrower integers stand in.
    fn finish(&mut self, scope: Scope) -> Climbed<Top> {
        let given = self.verifier.given;
        let is_exact = given.scope.is_some() || given.int_bits.is_some();
        let has_arithmetic = self.survey.magnitudes.is_nonlinear || !is_exact;
        let mut first = self.attempt(scope, if has_arithmetic { PATIENCE } else { u64::MAX })?;
        if let Check::Holds(coverage) = first {
            return Ok(Top { scope, coverage: *coverage });
        }
        let mut best = None;
        for int_bits in NARROWER_BITS.into_iter().filter(|&bits| bits < scope.int_bits) {
            let scope = Scope { int_bits, ..scope };
            let effort = if best.is_none() { 10 * LAST_TRY } else { NARROWER };
            let coverage = match self.attempt(scope, effort)? {
                Check::Holds(coverage) => *coverage,
                // Wider integers would only make it larger.
                Check::TooLarge => {
                    first = Check::TooLarge;
                    break;
                }
                _ => break,
            };
            if coverage.unsupported.is_some() {
                return Ok(Top { scope, coverage });
            }
            if coverage.finishes {
                let top = best.insert(Top { scope, coverage });
                let verdict = self.verdict(top);
                (self.publish)(&verdict);
            }
        }
        let effort = if is_exact || best.is_none() { u64::MAX } else { LAST_TRY };
        let is_hopeful = is_exact || best.as_ref().is_none_or(|top| top.scope.int_bits >= 12);
        let last = match first {
            Check::Hard if is_hopeful && has_arithmetic => self.attempt(scope, effort)?,
            other => other,
        };
        match (last, best) {
            (Check::Holds(coverage), _) => Ok(Top { scope, coverage: *coverage }),
            (_, Some(top)) => Ok(top),
            (Check::TooLarge, _) if given.scope.is_none() && scope.objects > 1 => {
                let smaller = self.verifier.scope(scope.objects - 1, self.survey);
                let is_usual = scope.array_length == scope.objects;
                let top = self.finish(if is_usual {
                    smaller
                } else {
                    Scope { objects: smaller.objects, ..scope }
                })?;
                // That no input fits such small bounds does not make the contract vacuous.
                let tells = top.coverage.finishes || top.coverage.unsupported.is_some();
                if tells { Ok(top) } else { Err(too_large()) }
            }
            (Check::TooLarge, _) => Err(too_large()),
            _ => Err(Finding::Unknown(
                "out of time; raise `--timeout` or lower `--scope`".into(),
                None,
            )),
        }
    }

    /// The bounds with the arrays that the constants ask for.
    fn longer(&self, scope: Scope) -> Option<Scope> {
        let array_length = self.survey.magnitudes.length + 1;
        (self.verifier.given.scope.is_none() && array_length > scope.array_length)
            .then_some(Scope { array_length, ..scope })
    }

    /// The bounds with the rounds that the constants ask for.
    fn further(&self, scope: Scope) -> Option<Scope> {
        let unroll = (self.survey.magnitudes.any + 2).min(scope.rounds);
        (self.verifier.given.unroll.is_none() && unroll > scope.unroll)
            .then_some(Scope { unroll, ..scope })
    }

    /// No input finishes so far, so the bounds grow until one does.
    fn make_room(&mut self, mut top: Top) -> Climbed<Top> {
        let given = self.verifier.given;
        if let Some(longer) = self.longer(top.scope).filter(|_| !top.coverage.has_input) {
            top = self.finish(longer)?;
        }
        let cramped = |top: &Top| !top.coverage.has_input && top.coverage.fills_scope;
        for objects in [5, 8, 12, 17].into_iter().filter(|_| given.scope.is_none()) {
            let scope = self.widened(top.scope, objects);
            if !cramped(&top) || !self.raise(&mut top, scope, PATIENCE)? {
                break;
            }
        }
        if top.coverage.is_cut && !top.coverage.finishes && given.unroll.is_none() {
            let scope = Scope { unroll: top.scope.rounds, ..top.scope };
            for scope in self.further(top.scope).into_iter().chain([scope]) {
                if let Some(coverage) = self.step(scope, LAST_TRY)?.filter(|c| c.finishes) {
                    return Ok(Top { scope, coverage });
                }
            }
        }
        Ok(top)
    }

    fn widened(&self, scope: Scope, objects: u32) -> Scope {
        let usual = self.verifier.scope(objects, self.survey);
        Scope {
            objects: objects.max(scope.objects),
            array_length: usual.array_length.max(scope.array_length),
            unroll: usual.unroll.max(scope.unroll),
            ..scope
        }
    }

    /// Each rung takes in all before it, so the last one states all that was covered.
    fn deepen(&mut self, top: &mut Top) -> Climbed<()> {
        self.remarks = false;
        let is_narrowed = top.scope.int_bits < self.wanted_bits;
        let verdict = self.verdict(top);
        (self.publish)(&verdict);
        if let Some(longer) = self.longer(top.scope).filter(|_| top.coverage.fills_scope) {
            self.raise(top, longer, GROWTH)?;
        }
        if let Some(further) =
            self.further(top.scope).filter(|_| top.coverage.is_cut && !is_narrowed)
        {
            self.raise(top, further, GROWTH)?;
        }
        let end = self.verifier.effort + DEEPENING;
        let (mut last, given) = (0, self.verifier.given);
        for objects in DEEPER_SCOPES.into_iter().filter(|_| given.scope.is_none()) {
            let (scope, before) = (self.widened(top.scope, objects), self.verifier.effort);
            if !top.coverage.fills_scope && !top.coverage.is_cut {
                // A larger scope has no further input.
                top.scope = scope;
            } else if before + 2 * last > end || !self.raise(top, scope, end - before)? {
                break;
            }
            last = self.verifier.effort - before;
        }
        Ok(())
    }

    fn raise(&mut self, top: &mut Top, scope: Scope, effort: u64) -> Climbed<bool> {
        let coverage = if scope == top.scope { None } else { self.step(scope, effort)? };
        Ok(coverage.map(|coverage| *top = Top { scope, coverage }).is_some() || scope == top.scope)
    }

    fn remark(&mut self, coverage: &Coverage) {
        let warnings = &mut self.verifier.warnings;
        for &at in &coverage.undefined {
            let message = "this is undefined for some inputs, to which it then does not apply; \
                           guard it, for example with a null check or a tighter range";
            warnings.push((at, message.into()));
        }
        for &(at, _) in &coverage.assumptions {
            if !coverage.assumptions.contains(&(at, true)) {
                let message = "this `assume` is false on every run that gets here, so nothing after it is checked";
                warnings.push((at, message.into()));
            }
        }
    }

    fn verdict(&mut self, top: &Top) -> Finding {
        let (coverage, scope) = (&top.coverage, top.scope);
        let outcome = |input| interpret::run(self.subject, input, Limits::AMPLE).outcome;
        if let Some((what, at)) = &coverage.unsupported {
            return Finding::Unsupported(what.clone(), *at);
        }
        if let Some(input) = &coverage.doubtful {
            let (what, at) = match outcome(input) {
                Outcome::Abstract(what, at) => (what, Some(at)),
                _ => ("an order or a value that the JDK leaves open".into(), None),
            };
            return Finding::Unknown(format!("it may break its contract, depending on {what}"), at);
        }
        match coverage.unfinished.as_ref().map(|input| (input, outcome(input))) {
            Some((input, Outcome::Outside(Outside::Unfinished, at))) => {
                return Finding::Endless(input.clone(), at);
            }
            Some((_, Outcome::Unsupported(what, at))) => return Finding::Unsupported(what, at),
            _ => {}
        }
        if !coverage.finishes {
            self.remark(coverage);
            let reason = match (coverage.has_input, coverage.is_cut) {
                (false, false) => {
                    "no input within the bounds meets the precondition and the invariants; mind that a reference is non-null unless it is `nullable`"
                }
                (_, true) => {
                    "no input finishes within the bounds; raise `--unroll`, or bound the ranges in the contract"
                }
                (true, false) => {
                    "no input gets to the end: each meets a false `assume` or an ignored overflow"
                }
            };
            return Finding::Vacuous(reason.into());
        }
        let natural = if coverage.has_wide { FULL_BITS } else { 32 };
        let bounds = Bounds {
            scope: scope.objects,
            unroll: scope.unroll,
            int_bits: scope.int_bits.min(natural),
            array_length: scope.array_length,
            narrowed: scope.int_bits < self.wanted_bits.min(natural) && coverage.has_numbers,
            inputs_beyond: coverage.is_cut,
        };
        Finding::Verified(Pass { scope, bounds })
    }
}
