//! Decides whether a candidate that passes the pool is a real fix. It is judged by its text.

use rustc_hash::FxHashSet;

use super::pool::{Origin, Pool};
use super::sites::Site;
use super::space::{Candidate, Space};
use super::{Late, Search, text};
use crate::analysis::Effects;
use crate::analysis::walk::{self, Item};
use crate::changes::find_again;
use crate::encode::{Encoder, Scope, Survey};
use crate::interpret::{Input, Prelude, Subject};
use crate::ir::*;
use crate::sat::{Answer, FALSE};
use crate::scan::analyse::Task;
use crate::scan::result::{Bounds, Edit};
use crate::verify::{Finding, Verifier, log};

/// How far beyond its bounds a fix is tried, and what that may cost.
const FURTHER: u32 = 2;
const STRETCHING: u64 = 25_000;
const LONG_STRETCHING: u64 = 300_000;
const COMPARING: u64 = 2_000_000;
const SMALL_SCOPE: u32 = 3;
const SMALL_BITS: u32 = 4;

#[derive(Clone)]
pub(super) struct Fix {
    pub(super) candidate: Candidate,
    pub(super) edits: Vec<Edit>,
    pub(super) bounds: Bounds,
    pub(super) overflow_remains: bool,
}

pub(super) enum Ruling {
    Fix(Fix),
    /// The pool has gained an input that it fails on.
    Refuted,
    /// It is no fix, for a reason that no input shows.
    Rejected,
}

pub(super) struct Judge<'a> {
    task: &'a Task<'a>,
    survey: &'a Survey,
    scope: Scope,
    pub(super) base: Option<&'a Program>,
    rejected: FxHashSet<Candidate>,
    allows_overflow: bool,
    /// The first candidate that fails only where the code overflows.
    pub(super) fallback: Option<Fix>,
    /// Some candidate was dropped because the verifier could not finish it.
    pub(super) has_doubts: bool,
    /// Some candidate met the contract, but only by spoiling runs that had met it.
    pub(super) is_loose: bool,
}

/// The method as a fix leaves it.
struct Edited {
    workspace: Workspace,
    program: Program,
    prelude: Prelude,
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        task: &'a Task,
        survey: &'a Survey,
        scope: Scope,
        base: Option<&'a Program>,
        allows_overflow: bool,
    ) -> Self {
        Judge {
            task,
            survey,
            scope,
            base,
            rejected: FxHashSet::default(),
            allows_overflow,
            fallback: None,
            has_doubts: false,
            is_loose: false,
        }
    }

    /// Parses and lowers the edited text afresh. `None` if `javac` would reject it.
    fn edit(
        &self,
        program: &Program,
        space: &Space,
        candidate: &Candidate,
        edits: &[Edit],
    ) -> Option<Edited> {
        let (before, workspace) = (
            self.task.workspace,
            self.task.workspace.with_files(text::edited_files(program, edits)),
        );
        let mut methods: Vec<MethodId> =
            candidate.iter().map(|choice| space.sites[choice.0].method).collect();
        methods.dedup();
        for name in methods.into_iter().map(|method| program.method(method).name_span) {
            let (file, line) = (program.file(name), program.line(name));
            let earlier =
                edits.iter().filter(|edit| edit.file == file.path && edit.offset < name.start);
            let count = |text: &str| crate::source::SourceFile::new("", text).line(u32::MAX);
            let moved =
                earlier.fold(line, |line, edit| line + count(&edit.after) - count(&edit.before));
            let errors = workspace.compile_errors(&file.path, moved);
            if !errors.is_empty() && errors.len() > before.compile_errors(&file.path, line).len() {
                log!("does not compile: {}", errors[0].message);
                return None;
            }
        }
        let program =
            workspace.lower(&find_again(&workspace, self.task.method)?, Extent::Verify).ok()?;
        Some(Edited { prelude: Prelude::new(&program), workspace, program })
    }

    /// An input on which the candidate meets the contract in a way that does not count: by a new
    /// exception, or by other behaviour under a contract that says nothing. `Err` if that is unknown.
    fn loophole(
        &self,
        pool: &Pool,
        space: &Space,
        candidate: &Candidate,
        verifier: &mut Verifier,
    ) -> Result<Option<Input>, ()> {
        let program = pool.subject.program;
        let mutants = candidate.iter().map(|&choice| Item::Expr(&space.mutant(choice).expr));
        let items: Vec<Item> = walk::body(program.target()).into_iter().chain(mutants).collect();
        if !pool.keeps_behaviour && !Effects::of(program, &items).throws {
            return Ok(None);
        }
        for int_bits in [self.scope.int_bits, 8, 4] {
            let mut encoder = Encoder::new(
                pool.subject,
                self.survey,
                Scope { int_bits, ..self.scope },
                verifier.deadline(),
            );
            encoder.enter_quietly();
            let comparison = encoder.compare_with(space.substitutes(candidate));
            let deviates = if pool.keeps_behaviour { comparison.deviates } else { FALSE };
            let event = encoder.circuit.or(comparison.throws_anew, deviates);
            let answer = if encoder.is_exhausted() {
                Answer::Unknown
            } else {
                encoder.solve(&[event], COMPARING / 4)
            };
            let input =
                (answer == Answer::Sat).then(|| crate::verify::smallest(&mut encoder, event));
            verifier.book(&encoder);
            if answer != Answer::Unknown {
                return Ok(input);
            }
        }
        Err(())
    }

    /// A small input that the candidate does not pass, but only takes out of the verifier's sight.
    /// On large numbers a true fix may well overflow.
    fn escape(
        &self,
        subject: Subject,
        space: &Space,
        candidate: &Candidate,
        verifier: &mut Verifier,
    ) -> Option<Input> {
        let mut assumes = false;
        for (_, item) in walk::relevant_items(subject.program) {
            item.walk(&mut |item| {
                assumes |= matches!(item, Item::Stmt(Stmt { kind: StmtKind::Assume(_), .. }))
            });
        }
        if subject.overflow != Overflow::Ignore && !assumes {
            return None;
        }
        let objects = self.scope.objects.min(SMALL_SCOPE);
        let unroll = self.scope.unroll.min(SMALL_SCOPE + 1);
        let scope = Scope { objects, unroll, int_bits: SMALL_BITS, ..self.scope };
        let mut encoder = Encoder::new(subject, self.survey, scope, verifier.deadline());
        encoder.enter_quietly();
        let event = encoder.compare_with(space.substitutes(candidate)).escapes;
        let escapes = event != FALSE
            && !encoder.is_exhausted()
            && encoder.solve(&[event], COMPARING / 4) == Answer::Sat;
        let input = escapes.then(|| crate::verify::smallest(&mut encoder, event));
        verifier.book(&encoder);
        input
    }

    /// Whether a changed helper breaks an annotated caller that was not broken before.
    fn harms_others(&self, edited: &Edited, edits: &[Edit], verifier: &mut Verifier) -> bool {
        let (before, overflow) = (self.task.workspace, self.task.settings.overflow);
        let mut verdict = |workspace: &Workspace, method: &MethodKey| {
            let program = workspace.lower(method, Extent::Verify).ok()?;
            Some(verifier.judge(Subject {
                program: &program,
                prelude: &Prelude::new(&program),
                overflow,
            }))
        };
        let paths: Vec<String> = edits.iter().map(|edit| edit.file.clone()).collect();
        let mut callers =
            before.dependents(&paths).into_iter().flat_map(|path| before.list(&path).methods);
        callers.any(|old| {
            let Some(new) =
                find_again(&edited.workspace, &old).filter(|_| old != *self.task.method)
            else {
                return false;
            };
            if before.fingerprint(&old).code == edited.workspace.fingerprint(&new).code {
                return false;
            }
            match verdict(&edited.workspace, &new) {
                Some(Finding::Verified(_)) => false,
                Some(Finding::Violated(_)) => {
                    !matches!(verdict(before, &old), Some(Finding::Violated(_)))
                }
                _ => matches!(verdict(before, &old), Some(Finding::Verified(_))),
            }
        })
    }
}

impl Search<'_> {
    /// With `stretch`, the candidate is also tried beyond the bounds, as the fix that is offered is.
    pub(super) fn consider(
        &mut self,
        candidate: &Candidate,
        stretch: bool,
    ) -> Result<Ruling, Late> {
        if self.judge.rejected.contains(candidate) {
            return Ok(Ruling::Rejected);
        }
        let ruling = self.examine(candidate, stretch).unwrap_or(Ruling::Rejected);
        if !matches!(ruling, Ruling::Fix(_)) {
            self.check_clock()?;
            // Should the pool fail to stop it, it is not tried twice.
            self.judge.rejected.insert(candidate.clone());
        }
        Ok(ruling)
    }

    fn refute(&mut self, input: Option<Input>) -> Option<Ruling> {
        self.pool.add(input?, Origin::Counterexample).then_some(Ruling::Refuted)
    }

    fn examine(&mut self, candidate: &Candidate, stretch: bool) -> Option<Ruling> {
        let evades = self.evades(candidate);
        if evades && self.judge.is_loose {
            return None;
        }
        let (original, space) = (self.pool.subject, &self.space);
        let edits = text::edits(original.program, space, candidate)?;
        log!(
            "judging {:?}",
            Vec::from_iter(edits.iter().map(|edit| (edit.line, &edit.before, &edit.after)))
        );
        let edited = self.judge.edit(original.program, space, candidate, &edits)?;
        let mut subject =
            Subject { program: &edited.program, prelude: &edited.prelude, ..original };
        let mut finding = self.verifier.judge(subject);
        let mut overflowing = None;
        if let Finding::Violated(witness) = &finding
            && witness.overflows
            && self.judge.allows_overflow
            && self.judge.fallback.is_none()
        {
            overflowing = Some(witness.input.transfer(subject, original));
            subject.overflow = Overflow::Ignore;
            finding = self.verifier.judge(subject);
        }
        if evades && matches!(finding, Finding::Verified(_)) {
            // Under such a contract, the longer a change is, the likelier it passes by chance.
            self.most = self.most.min(space.weight(candidate));
            self.judge.is_loose = true;
            return None;
        }
        if let (Finding::Verified(pass), true) = (&finding, stretch) {
            // A suspect line that the fix leaves alone may hold a fault that needs more objects to
            // show, and several changes have more ways to fit the small inputs alone. With no mark
            // and no diff, every line is suspect.
            let is_suspect = |site: &Site| site.mark.is_some() || site.is_changed;
            let leaves_suspects = !space.sites.iter().any(is_suspect)
                || space.sites.iter().enumerate().any(|(index, site)| {
                    is_suspect(site) && candidate.iter().all(|choice| choice.0 != index)
                });
            // With few shapes, those of the largest samples are known and quick to go through.
            let (by, effort) = match self.verifier.has_few_shapes() {
                true => (2 * FURTHER, LONG_STRETCHING),
                false if leaves_suspects || candidate.len() > 1 => (FURTHER, LONG_STRETCHING),
                false => (FURTHER, STRETCHING),
            };
            let pass = *pass;
            finding = self.verifier.stretch(subject, pass, by, effort);
            if by > FURTHER
                && matches!(&finding, Finding::Verified(wider) if wider.scope == pass.scope)
            {
                finding = self.verifier.stretch(subject, pass, FURTHER, effort);
            }
        }
        let bounds = match finding {
            Finding::Verified(pass) => pass.bounds,
            Finding::Violated(witness) => {
                return self.refute(witness.input.transfer(subject, original));
            }
            Finding::Endless(input, _) => return self.refute(input.transfer(subject, original)),
            other => {
                self.judge.has_doubts |= matches!(other, Finding::Unknown(..));
                return None;
            }
        };
        if let Some(input) =
            self.judge.loophole(&self.pool, space, candidate, self.verifier).ok()?
        {
            return self.refute(Some(input));
        }
        let judged = Subject { overflow: subject.overflow, ..original };
        if let Some(input) = self.judge.escape(judged, space, candidate, self.verifier) {
            log!("it escapes by an overflow or an `assume`");
            return self.refute(Some(input));
        }
        let in_helper =
            candidate.iter().any(|choice| space.sites[choice.0].method != original.program.target);
        if in_helper && self.judge.harms_others(&edited, &edits, self.verifier) {
            return None;
        }
        let fix = Fix {
            candidate: candidate.clone(),
            edits,
            bounds,
            overflow_remains: overflowing.is_some(),
        };
        match overflowing {
            None => Some(Ruling::Fix(fix)),
            Some(input) => {
                self.judge.fallback = Some(fix).filter(|_| stretch);
                self.refute(input)
            }
        }
    }
}
