//! The state of a run: heap, stack, limits, and the ways in which it can stop.

use std::sync::Arc;

use super::contract::Frame;
use super::prelude::Initialisation;
use super::spec::Sets;
use super::*;
use crate::ir::*;
use crate::scan::result::FailureKind;
use crate::source::Span;

/// A local before its assignment. Only a mutant can read one.
pub(super) const UNASSIGNED: Value = Value::MIN;
const LONGEST_ARRAY: Value = 1 << 16;
const MOST_CELLS: usize = 1 << 22;
const DEEPEST_CALL: u32 = 2000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// For one loop of the user's, and for the depth of recursion.
    pub(crate) rounds: u32,
    /// For all rounds, calls and quantified values together.
    pub(crate) fuel: u64,
}

impl Limits {
    pub(crate) const AMPLE: Limits = Limits { rounds: u32::MAX, fuel: 2_000_000 };
}

/// Why an evaluation gave no value. What goes with it is in the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Abrupt {
    Break(Label),
    Continue(Label),
    Return,
    Throw,
    /// A spec has no value; `entry` if the entry state alone is why.
    Undefined {
        entry: bool,
    },
    /// The run is over.
    Stop,
    /// A trial met a site, so its effect depends on other mutants.
    Nested,
}

pub(crate) type Eval = Result<Value, Abrupt>;

/// Decides what runs at a site.
pub(crate) trait Hook: Sized {
    fn site(machine: &mut Machine<Self>, site: SiteId, original: &Node) -> Eval;
}

impl Hook for () {
    fn site(machine: &mut Machine<()>, _: SiteId, original: &Node) -> Eval {
        machine.eval(original)
    }
}

/// What evaluating an expression in the current state would do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Effect {
    /// A digest of its value and of the state after it.
    Known(u64),
    /// It fails.
    Fatal,
    /// It ends the run as neither pass nor failure.
    GivesUp,
    /// It runs other sites.
    Opaque,
}

/// A copy of the cells, for `\old`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Snapshot {
    pub(super) start: usize,
    pub(super) cells: usize,
    pub(super) objects: usize,
}

/// What changes with each call.
#[derive(Clone, Copy, Default)]
pub(super) struct Activation {
    pub(super) base: usize,
    pub(super) depth: u32,
    /// `None` in the target.
    pub(super) callee: Option<MethodId>,
    /// `None` where arithmetic wraps unremarked: in specs and in library models.
    pub(super) overflow: Option<Overflow>,
    pub(super) entry: Snapshot,
    /// Inside a library model, the user's call of it.
    pub(super) call_site: Option<Span>,
    /// How many enclosing `try` statements may see an exception.
    pub(super) handlers: u32,
    pub(super) in_spec: bool,
    /// An undefined value now is the fault of the entry state.
    pub(super) about_entry: bool,
    /// Inside `\old`: the state to read, and the first object made since the `\old` began.
    pub(super) past: Option<(Snapshot, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Written {
    Local(usize),
    Cell(usize),
}

pub(crate) struct Machine<'p, H> {
    pub(crate) hook: H,
    pub(crate) heap: Heap,
    pub(super) subject: Subject<'p>,
    pub(super) program: &'p Program,
    pub(super) stack: Vec<Value>,
    pub(super) snapshots: Vec<Value>,
    pub(super) now: Activation,
    pub(super) limits: Limits,
    pub(super) rounds: u32,
    pub(super) returned: Value,
    /// `\result`.
    pub(super) result: Value,
    /// The exception in flight, and whether the JVM raised it.
    pub(super) thrown: (Value, bool),
    /// The latest `return` or `throw`.
    pub(super) left_at: Span,
    pub(super) outcome: Outcome,
    pub(super) overflowed: Option<Span>,
    pub(super) inexact: Option<(Arc<str>, Span)>,
    /// The contract may allow an exception that the JVM raises.
    pub(super) may_raise: bool,
    pub(super) may_diverge: bool,
    pub(super) frames: Option<Arc<[Frame]>>,
    /// The cells that existed on entry, which frames protect.
    pub(super) entry_cells: usize,
    pub(super) sets: Sets,
    pub(super) trace: Option<Trace>,
    /// Empty except while the prelude is made.
    pub(super) initialising: Vec<Initialisation>,
    /// The call that deeper ones are compared with, to find a recursion that repeats.
    pub(super) landmark: Option<(u32, MethodId, Vec<Value>, Vec<Value>)>,
    pub(super) in_trial: bool,
    journal: Vec<(Written, Value)>,
}

impl<'p, H: Hook> Machine<'p, H> {
    pub(crate) fn new(subject: Subject<'p>, hook: H) -> Self {
        Machine {
            hook,
            heap: Heap::default(),
            subject,
            program: subject.program,
            stack: Vec::new(),
            snapshots: Vec::new(),
            now: Activation::default(),
            limits: Limits::AMPLE,
            rounds: 0,
            returned: 0,
            result: 0,
            thrown: (NULL, false),
            left_at: Span::default(),
            outcome: Outcome::Pass,
            overflowed: None,
            inexact: None,
            may_raise: false,
            may_diverge: false,
            frames: None,
            entry_cells: 0,
            sets: Sets::default(),
            trace: None,
            initialising: Vec::new(),
            landmark: None,
            in_trial: false,
            journal: Vec::new(),
        }
    }

    pub(super) fn reset(&mut self, limits: Limits) {
        self.stack.clear();
        self.snapshots.clear();
        self.sets.forget();
        self.now = Activation::default();
        self.limits = limits;
        (self.rounds, self.entry_cells) = (0, 0);
        (self.overflowed, self.inexact) = (None, None);
        (self.frames, self.landmark) = (None, None);
    }

    pub(crate) fn fuel(&self) -> u64 {
        self.limits.fuel
    }

    pub(crate) fn has_overflowed(&self) -> bool {
        self.overflowed.is_some()
    }

    /// A contract's quantifiers and recursion are not held to the limits of the code.
    pub(crate) fn refuel(&mut self, fuel: u64) {
        self.limits = Limits { fuel, ..Limits::AMPLE };
    }

    pub(super) fn stop(&mut self, outcome: Outcome) -> Abrupt {
        self.outcome = outcome;
        Abrupt::Stop
    }

    pub(super) fn outside(&mut self, why: Outside, at: Span) -> Abrupt {
        self.stop(Outcome::Outside(why, self.user_span(at)))
    }

    pub(super) fn user_span(&self, at: Span) -> Span {
        self.now.call_site.unwrap_or(at)
    }

    pub(super) fn fail(
        &mut self,
        kind: FailureKind,
        clause: Option<Span>,
        at: Span,
        detail: Detail,
    ) -> Abrupt {
        if self.now.in_spec {
            return self.undefine();
        }
        let outcome = match self.inexact.clone() {
            Some((why, span)) => Outcome::Abstract(why, span),
            None => Outcome::Fail(Failure { kind, clause, at: self.user_span(at), detail }),
        };
        self.stop(outcome)
    }

    pub(super) fn undefine(&self) -> Abrupt {
        Abrupt::Undefined { entry: self.now.about_entry }
    }

    /// A failed check of the JVM.
    #[cold]
    pub(super) fn raise(&mut self, class: ClassId, at: Span) -> Abrupt {
        if self.now.handlers == 0 && (self.now.in_spec || !self.may_raise) {
            return self.fail(FailureKind::Exception, None, at, Detail::Thrown(class));
        }
        self.thrown = (self.heap.allocate(class, self.program.class(class).fields.len()), true);
        self.left_at = self.user_span(at);
        Abrupt::Throw
    }

    #[inline]
    pub(super) fn burn(&mut self, at: Span) -> Result<(), Abrupt> {
        if self.limits.fuel == 0 {
            let why = if self.now.in_spec { Outside::TooLarge } else { Outside::Unfinished };
            return Err(self.outside(why, at));
        }
        self.limits.fuel -= 1;
        Ok(())
    }

    pub(super) fn too_deep(&self) -> bool {
        // Calls that are no recursion need some depth too.
        self.now.depth > self.limits.rounds.saturating_add(16).min(DEEPEST_CALL)
    }

    pub(super) fn diverge(&mut self, at: Span) -> Abrupt {
        match self.may_diverge && !self.now.in_spec {
            true => self.outside(Outside::Assume, at),
            false => self.fail(FailureKind::Termination, None, at, Detail::RepeatedState),
        }
    }

    #[inline]
    pub(super) fn deref(&mut self, reference: Value, at: Span) -> Result<Object, Abrupt> {
        if reference == NULL {
            return Err(self.raise(self.program.known.null_pointer, at));
        }
        if self.is_after_past(reference) {
            return Err(Abrupt::Undefined { entry: true });
        }
        Ok(self.heap.object(reference))
    }

    /// Whether `\old` is being evaluated, and the object did not exist then.
    #[inline]
    pub(super) fn is_after_past(&self, reference: Value) -> bool {
        let index = reference as usize - 1;
        matches!(self.now.past, Some((past, own)) if (past.objects..own).contains(&index))
    }

    #[inline]
    pub(super) fn cell(&self, address: usize) -> Value {
        match self.now.past {
            Some((past, _)) if address < past.cells => self.snapshots[past.start + address],
            _ => self.heap.cells[address],
        }
    }

    pub(super) fn set_cell(
        &mut self,
        address: usize,
        value: Value,
        at: Span,
    ) -> Result<(), Abrupt> {
        if address < self.entry_cells
            && !self.now.in_spec
            && let Some(frame) = self.frames.iter().flat_map(|f| &**f).find(|f| !f.allows(address))
        {
            return Err(self.fail(FailureKind::Frame, Some(frame.span), at, Detail::None));
        }
        self.sets.forget();
        match self.now.past {
            Some((past, _)) if address < past.cells => self.snapshots[past.start + address] = value,
            _ => {
                let old = std::mem::replace(&mut self.heap.cells[address], value);
                if self.in_trial {
                    self.journal.push((Written::Cell(address), old));
                }
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn set_local(&mut self, local: LocalId, value: Value) {
        let index = self.now.base + local.index();
        let old = std::mem::replace(&mut self.stack[index], value);
        if self.in_trial {
            self.journal.push((Written::Local(index), old));
        }
    }

    pub(super) fn allocate(&mut self, class: ClassId, length: Value, at: Span) -> Eval {
        if length < 0 {
            return Err(self.raise(self.program.known.negative_size, at));
        }
        if length > LONGEST_ARRAY || self.heap.cells.len() > MOST_CELLS {
            return Err(self.outside(Outside::TooLarge, at));
        }
        Ok(self.heap.allocate(class, length as usize))
    }

    pub(super) fn snapshot(&mut self) -> Snapshot {
        let start = self.snapshots.len();
        self.snapshots.extend_from_slice(&self.heap.cells);
        Snapshot { start, cells: self.heap.cells.len(), objects: self.heap.objects.len() }
    }

    /// Evaluates an expression and undoes it. Expressions with one effect need only one run.
    pub(crate) fn trial(&mut self, expr: &Node, value_matters: bool) -> Effect {
        let (cells, objects) = (self.heap.cells.len(), self.heap.objects.len());
        let (locals, fuel, overflowed) = (self.stack.len(), self.limits.fuel, self.overflowed);
        let was_inexact = self.inexact.is_some();
        self.in_trial = true;
        let result = self.eval(expr);
        self.in_trial = false;
        let mut digest = Digest::default();
        let effect = match result {
            Ok(value) => {
                digest.add(if value_matters { value } else { 0 });
                None
            }
            Err(Abrupt::Throw) => {
                digest.extend([-1, self.thrown.0, self.thrown.1.into()]);
                None
            }
            Err(Abrupt::Stop) => Some(match self.outcome {
                Outcome::Fail(_) => Effect::Fatal,
                _ => Effect::GivesUp,
            }),
            Err(_) => Some(Effect::Opaque),
        };
        // A stable sort leaves each place's oldest value first.
        self.journal.sort_by_key(|&(place, _)| place);
        self.journal.dedup_by_key(|&mut (place, _)| place);
        for &(place, old) in &self.journal {
            let (slot, name) = match place {
                Written::Local(index) if index < locals => (&mut self.stack[index], 2 * index),
                Written::Cell(index) if index < cells => {
                    self.sets.forget();
                    (&mut self.heap.cells[index], 2 * index + 1)
                }
                _ => continue,
            };
            if *slot != old {
                digest.extend([name as Value, std::mem::replace(slot, old)]);
            }
        }
        self.journal.clear();
        if self.heap.objects.len() > objects {
            let made = self.heap.objects.drain(objects..);
            digest.extend(made.flat_map(|object| [object.class.0.into(), object.len.into()]));
            digest.extend(self.heap.cells.drain(cells..));
            self.sets.forget();
        }
        (self.limits.fuel, self.overflowed) = (fuel, overflowed);
        if !was_inexact {
            self.inexact = None;
        }
        effect.unwrap_or(Effect::Known(digest.finish()))
    }
}
