//! One rung of the ladder: the method against its contract within one scope.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use super::shapes::Enumeration;
use super::{Verifier, log, shrink};
use crate::encode::{Encoder, Scope, Shape, Survey};
use crate::interpret::{Input, Subject};
use crate::sat::{Answer, FALSE, Lit};
use crate::scan::analyse::STACK_BYTES;
use crate::source::Span;

/// CaDiCaL gets this much before Kissat takes over.
const HAND_OVER: u64 = 400_000;
/// However short an attempt is, it gets to build a circuit of middling size.
const LEAST_ENCODING: u64 = 60_000;
/// What a question may cost whose answer only adds a remark.
const SIDE_EFFORT: u64 = 150_000;
/// Below this scope, shapes are too quick to be worth a thread.
const PARALLEL_SCOPE: u32 = 6;

pub(super) enum Check {
    /// The smallest input that fails, by the encoder's account.
    Fails(Input),
    Holds(Box<Coverage>),
    /// It did not finish with the effort or the time given.
    Hard,
    TooLarge,
}

/// What a rung with no failure has to say for itself.
#[derive(Clone, Default)]
pub(super) struct Coverage {
    pub(super) has_input: bool,
    pub(super) finishes: bool,
    /// Some inputs are beyond the bounds, and the smallest that needs more rounds.
    pub(super) is_cut: bool,
    pub(super) unfinished: Option<Input>,
    /// It fails if a model or a callee's contract is taken at its loosest.
    pub(super) doubtful: Option<Input>,
    pub(super) unsupported: Option<(Arc<str>, Span)>,
    pub(super) undefined: Vec<Span>,
    /// For each `assume` that a run gets to, whether one gets past it.
    pub(super) assumptions: Vec<(Span, bool)>,
    pub(super) has_wide: bool,
    pub(super) has_numbers: bool,
    pub(super) fills_scope: bool,
}

impl Coverage {
    fn absorb(&mut self, other: Coverage) {
        self.has_input |= other.has_input;
        self.finishes |= other.finishes;
        self.is_cut |= other.is_cut;
        self.unfinished = self.unfinished.take().or(other.unfinished);
        self.doubtful = self.doubtful.take().or(other.doubtful);
        self.unsupported = self.unsupported.take().or(other.unsupported);
        self.undefined.extend(other.undefined);
        self.assumptions.extend(other.assumptions);
        self.has_wide |= other.has_wide;
        self.has_numbers |= other.has_numbers;
        self.fills_scope |= other.fills_scope;
    }

    pub(super) fn of_entry(entry: &crate::encode::Entry) -> Coverage {
        Coverage {
            is_cut: entry.is_cut,
            unsupported: entry.unsupported.clone(),
            undefined: entry.undefined.clone(),
            has_wide: entry.has_wide,
            has_numbers: !entry.numbers.is_empty(),
            fills_scope: entry.fills_scope,
            ..Coverage::default()
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rung<'a> {
    pub(super) subject: Subject<'a>,
    pub(super) survey: &'a Survey,
    pub(super) scope: Scope,
    pub(super) effort: u64,
    /// Look for what deserves a warning too.
    pub(super) remarks: bool,
    pub(super) deadline: Instant,
}

/// A check with the effort and the SAT calls that it took.
type Booked = (Check, u64, u64);

impl<'a> Rung<'a> {
    pub(super) fn encoder(&self) -> Encoder<'a> {
        let mut encoder = Encoder::new(self.subject, self.survey, self.scope, self.deadline);
        encoder.most_effort = self.effort.max(LEAST_ENCODING);
        encoder
    }

    fn check(&self, shape: Option<&Shape>) -> Booked {
        let mut encoder = self.encoder();
        encoder.probes = shape.is_some_and(Shape::is_single);
        encoder.enter(shape);
        encoder.run();
        let check = match encoder.is_exhausted() {
            true if encoder.is_too_large() => Check::TooLarge,
            true => Check::Hard,
            false => self.ask(&mut encoder, shape.is_some()).unwrap_or(Check::Hard),
        };
        (check, encoder.effort(), encoder.solver.calls)
    }

    /// Whether the event can happen, or `None` if that is too hard to tell.
    fn can(&self, encoder: &mut Encoder, event: Lit) -> Option<bool> {
        let left = |encoder: &Encoder| self.effort.saturating_sub(encoder.effort());
        let mut answer = encoder.solve(&[event], left(encoder).min(HAND_OVER));
        if answer == Answer::Unknown && left(encoder) > HAND_OVER {
            log!("  Kissat on {} gates", encoder.circuit.size());
            let effort = left(encoder);
            answer = encoder.solver.solve_once(&encoder.circuit, &[event], effort);
        }
        if answer == Answer::Unsat && event != FALSE {
            encoder.solver.add_clause(&encoder.circuit, &[!event]);
        }
        (answer != Answer::Unknown).then_some(answer == Answer::Sat)
    }

    fn ask(&self, encoder: &mut Encoder, has_input: bool) -> Option<Check> {
        let events = encoder.events.clone();
        if self.can(encoder, events.failed)? {
            return Some(Check::Fails(shrink::by_solver(encoder, events.failed)));
        }
        let mut coverage = Coverage::of_entry(&encoder.entry);
        if self.can(encoder, events.doubtful)? {
            coverage.doubtful = Some(shrink::by_solver(encoder, events.doubtful));
        }
        let unsupported = encoder.circuit.any(events.unsupported.iter().map(|event| event.2));
        if coverage.unsupported.is_none() && self.can(encoder, unsupported)? {
            let mut model = encoder.solver.model(&encoder.circuit);
            let reached = events.unsupported.iter().find(|event| model.holds(event.2));
            coverage.unsupported = reached.map(|(what, at, _)| (what.clone(), *at));
        }
        match encoder.solve(&[events.unfinished], SIDE_EFFORT) {
            Answer::Sat => {
                coverage.unfinished = Some(shrink::by_solver(encoder, events.unfinished));
                coverage.is_cut = true;
            }
            answer => coverage.is_cut |= answer == Answer::Unknown,
        }
        coverage.is_cut =
            coverage.is_cut || encoder.solve(&[events.too_large], SIDE_EFFORT) != Answer::Unsat;
        let always_finishes = encoder.circuit.simplify(!events.finished) == FALSE;
        coverage.finishes = has_input && always_finishes || self.can(encoder, events.finished)?;
        coverage.has_input = has_input || coverage.finishes || self.can(encoder, !FALSE)?;
        if self.remarks {
            remark(encoder, &mut coverage);
        }
        Some(Check::Holds(Box::new(coverage)))
    }
}

fn remark(encoder: &mut Encoder, coverage: &mut Coverage) {
    let mut events = encoder.events.clone();
    let mut ask = |lits: Vec<Lit>| {
        let event = encoder.circuit.any(lits);
        encoder.solve(&[event], SIDE_EFFORT / 8)
    };
    events.undefined.sort_unstable();
    for same in events.undefined.chunk_by(|a, b| a.0 == b.0) {
        if ask(same.iter().map(|event| event.1).collect()) == Answer::Sat {
            coverage.undefined.push(same[0].0);
        }
    }
    events.assumptions.sort_unstable();
    for same in events.assumptions.chunk_by(|a, b| a.0 == b.0) {
        let is_passed = ask(same.iter().map(|event| event.2).collect()) != Answer::Unsat;
        if is_passed || ask(same.iter().map(|event| event.1).collect()) == Answer::Sat {
            coverage.assumptions.push((same[0].0, is_passed));
        }
    }
}

impl Verifier {
    pub(super) fn check(&mut self, rung: Rung) -> Check {
        let before = self.effort;
        let (check, count) = match self.shapes_of(&rung) {
            Enumeration::Unfinished if rung.effort < u64::MAX => (Check::Hard, 0),
            Enumeration::Found(shapes) => {
                let effort = rung.effort.saturating_sub(self.effort - before);
                let check =
                    self.check_each(Rung { effort, ..rung }, &shapes.list, shapes.entry.clone());
                (check, shapes.list.len())
            }
            _ => {
                let (check, effort, calls) = rung.check(None);
                (self.effort, self.sat_calls) = (self.effort + effort, self.sat_calls + calls);
                (check, 0)
            }
        };
        let outcome = match &check {
            Check::Fails(_) => "fails",
            Check::Holds(_) => "holds",
            Check::Hard => "hard",
            Check::TooLarge => "too large",
        };
        log!("{:?}, {count} shapes: {outcome} after {}", rung.scope, self.effort - before);
        check
    }

    /// Shapes are taken in order, so the answer is the same however many threads take them.
    fn check_each(&mut self, rung: Rung, shapes: &[Shape], mut coverage: Coverage) -> Check {
        let (next, end) = (AtomicUsize::new(0), AtomicUsize::new(shapes.len()));
        let spent = AtomicU64::new(0);
        let work = || {
            let mut done: Vec<(usize, Booked)> = Vec::new();
            while spent.load(Relaxed) <= rung.effort {
                let index = next.fetch_add(1, Relaxed);
                if index >= end.load(Relaxed) {
                    break;
                }
                let booked = rung.check(Some(&shapes[index]));
                spent.fetch_add(booked.1, Relaxed);
                if !matches!(booked.0, Check::Holds(_)) {
                    end.fetch_min(index, Relaxed);
                }
                done.push((index, booked));
            }
            done
        };
        let threads =
            if rung.scope.objects < PARALLEL_SCOPE { 1 } else { self.threads.min(shapes.len()) };
        let mut done = std::thread::scope(|scope| {
            let spawn = |_| {
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()
            };
            let others: Vec<_> = (1..threads).filter_map(spawn).collect();
            let mut done = work();
            done.extend(others.into_iter().flat_map(|thread| thread.join().unwrap_or_default()));
            done
        });
        done.sort_by_key(|&(index, _)| index);
        let (start, mut count) = (self.effort, 0);
        for (index, (check, effort, calls)) in done {
            if index != count || self.effort - start > rung.effort {
                break;
            }
            (self.effort, self.sat_calls) = (self.effort + effort, self.sat_calls + calls);
            match check {
                Check::Holds(part) => coverage.absorb(*part),
                other => return other,
            }
            count += 1;
        }
        if count == shapes.len() { Check::Holds(Box::new(coverage)) } else { Check::Hard }
    }
}
