//! The entry state: what the target may assume, and reading an input out of a model.

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use super::layout::Layout;
use super::sym::{Id, Sym};
use super::{Encoder, Events};
use crate::interpret::{Input, Value};
use crate::ir::*;
use crate::sat::{Answer, FALSE, Lit, Model, TRUE, Word};
use crate::source::Span;

/// What a side question about the entry state may cost.
const SIDE_EFFORT: u64 = 100_000;

/// For each slot that leads into a linked structure, the options that it may take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shape(pub(crate) Vec<SmallVec<[usize; 2]>>);

impl Shape {
    /// Otherwise it stands for a family of shapes.
    pub(crate) fn is_single(&self) -> bool {
        self.0.iter().all(|options| options.len() <= 1)
    }
}

#[derive(Default)]
pub(crate) struct Entry {
    /// The options of the slots that a [`Shape`] speaks of.
    pub(crate) slots: Vec<Vec<Lit>>,
    /// The options of the other slots.
    pub(crate) references: Vec<Vec<Lit>>,
    /// For each pool, whether each of its objects is part of the input.
    pub(crate) pools: Vec<Vec<Lit>>,
    /// Of each array, with whether it is part of the input.
    pub(crate) lengths: Vec<(Word, Lit)>,
    pub(crate) numbers: Vec<Word>,
    pub(crate) flags: Vec<Lit>,
    /// Some number has more than 32 bits.
    pub(crate) has_wide: bool,
    /// A larger scope would give more inputs.
    pub(crate) fills_scope: bool,
    /// Some inputs were left out because their own specs go beyond the bounds.
    pub(crate) is_cut: bool,
    pub(crate) unsupported: Option<(Arc<str>, Span)>,
    /// Preconditions that some input leaves undefined.
    pub(crate) undefined: Vec<Span>,
    /// Null, the prelude's objects and the input's.
    pub(super) objects: usize,
    pub(super) args: Vec<Sym>,
    pub(super) locals: super::state::Cells,
    /// Find out `is_cut`, `unsupported` and `undefined`. One shape need not: the whole has.
    examines: bool,
}

impl Encoder<'_> {
    /// Makes every valid input within the bounds, or those of one shape.
    pub(crate) fn enter(&mut self, shape: Option<&Shape>) {
        self.entry.examines = shape.is_none();
        self.assume_entry(shape);
    }

    /// As `enter`, but does not find out what it leaves out.
    pub(crate) fn enter_quietly(&mut self) {
        self.assume_entry(None);
    }

    fn assume_entry(&mut self, shape: Option<&Shape>) {
        let (program, target) = (self.program, self.program.target());
        let first = self.objects.len();
        Layout::build(self, shape);
        self.bind_arguments();
        self.forbid_final_cycles(first);
        let receiver = self.entry.args.first().filter(|_| target.helper && !target.is_static);
        let receiver = receiver.cloned().unwrap_or_default();
        for id in first as Id..self.entry.objects as Id {
            let (class, exists) = (program.class(self.object(id).class), self.object(id).exists);
            let (owes, object) =
                (self.circuit.and(exists, !receiver.is(id)), self.constant(Ty::Null, id.into()));
            for invariant in class.invariants.iter().filter(|_| owes != FALSE) {
                self.with_receiver(invariant, &object, |e| {
                    e.assume(owes, &invariant.clause.expr, None)
                });
            }
        }
        for invariant in program.static_invariants.iter().filter(|_| !target.helper) {
            self.with_receiver(invariant, &Sym::Unset, |e| {
                e.assume(TRUE, &invariant.clause.expr, None)
            });
        }
        self.assume_precondition();
    }

    /// Makes the entry heap and assumes nothing, which is enough to tell what its slots are.
    pub(crate) fn outline(mut self) -> Entry {
        Layout::build(&mut self, None);
        self.entry
    }

    /// Starts from one input, which must be valid.
    pub(crate) fn enter_with(&mut self, input: &Input) {
        self.load_heap(&input.heap);
        let args = self.program.target().locals.iter().zip(&input.args);
        self.entry.args = args.map(|(local, &value)| self.constant(local.ty, value)).collect();
        self.bind_arguments();
        self.assume_precondition();
    }

    fn bind_arguments(&mut self) {
        self.entry.objects = self.objects.len();
        let mut locals = self.entry.args.clone();
        locals.resize(self.program.target().locals.len().max(locals.len()), Sym::Unset);
        self.state.locals = Rc::new(locals);
        self.now.entry = (self.state.heap.clone(), self.objects.len());
    }

    /// A decorator or an immutable list gets its final link from a constructor's argument, which
    /// is older than the object. So no program can make these links go round.
    fn forbid_final_cycles(&mut self, first: usize) {
        let program = self.program;
        let is_link = |&id: &FieldId| program.field(id).leads_to_older;
        let links: Vec<FieldId> =
            (0..program.fields.len() as u32).map(FieldId).filter(is_link).collect();
        for (id, &link) in (first as Id..self.entry.objects as Id)
            .flat_map(|id| links.iter().map(move |link| (id, link)))
        {
            let (field, exists) = (program.field(link), self.object(id).exists);
            if self.is_a(id, field.owner) && exists != FALSE {
                let next = self.cells(id)[field.slot as usize].clone();
                let returns = self.reach(&next, field.owner, &links).is(id);
                let is_cycle = self.circuit.and(exists, returns);
                self.circuit.assume(!is_cycle);
            }
        }
    }

    /// Each conjunct becomes a fact before the next is encoded, so that it can narrow its ranges.
    fn assume(&mut self, owed: Lit, expr: &Node, clause: Option<Span>) {
        if let ExprKind::Binary(BinaryOp::And, a, b) = &expr.kind {
            self.assume(owed, a, clause);
            return self.assume(owed, b, clause);
        }
        self.state.guard = owed;
        // An invariant must hold on entry in the very sense in which it is owed on exit.
        let (value, undefined) = self.spec(expr, clause.is_some());
        self.state.guard = TRUE;
        let undefined = undefined.any(&mut self.circuit);
        if let Some(clause) = clause {
            self.note_undefined(clause, undefined);
        }
        let holds = self.circuit.and(value.lit(), !undefined);
        let holds = self.circuit.or(holds, !owed);
        self.settle(holds);
    }

    fn is_possible(&mut self, lit: Lit) -> bool {
        self.entry.examines && lit != FALSE && self.solve(&[lit], SIDE_EFFORT) != Answer::Unsat
    }

    /// Makes it a fact that the literal holds, and that the specs so far stayed within the bounds.
    fn settle(&mut self, holds: Lit) {
        let events = Events { inexact: self.events.inexact, ..Events::default() };
        let events = std::mem::replace(&mut self.events, events);
        for (what, at, reached) in events.unsupported {
            if self.entry.unsupported.is_none() && self.is_possible(reached) {
                self.entry.unsupported = Some((what, at));
            }
        }
        for (at, undefined) in events.undefined {
            if !self.entry.undefined.contains(&at) && self.is_possible(undefined) {
                self.entry.undefined.push(at);
            }
        }
        let is_cut = self.circuit.or(events.unfinished, events.too_large);
        self.entry.is_cut = self.entry.is_cut || self.is_possible(is_cut);
        if self.circuit.and(holds, events.finished) != TRUE {
            self.circuit.assume(events.finished);
            self.circuit.assume(holds);
            self.circuit.narrow();
        }
    }

    fn assume_precondition(&mut self) {
        let contract = &self.program.target().contract;
        let span = |p: &Precondition| match p {
            Precondition::Requires(clause) | Precondition::Old(_, clause) => clause.span,
        };
        // What all cases start with holds for certain.
        let first = contract.cases.first().map_or(&[][..], |case| &case.preconditions);
        let is_common = |(index, own): &(usize, &Precondition)| {
            let mut cases = contract.cases.iter();
            cases.all(|case| case.preconditions.get(*index).is_some_and(|p| span(p) == span(own)))
        };
        let common = first.iter().enumerate().take_while(is_common).count();
        for precondition in &first[..common] {
            if let Precondition::Requires(clause) = precondition {
                self.assume(TRUE, &clause.expr, Some(clause.span));
            } else {
                let (applies, _) = self.applies(std::slice::from_ref(precondition));
                self.settle(applies);
            }
        }
        let rest = |case: &Case| {
            // Each case has its own variables, even for an `old` clause that they share.
            let olds = case.preconditions[..common].iter();
            for old in olds.filter(|p| matches!(p, Precondition::Old(..))) {
                self.applies(std::slice::from_ref(old));
            }
            self.applies(&case.preconditions[common..]).0
        };
        self.cases = contract.cases.iter().map(rest).collect();
        if !self.cases.is_empty() {
            let applies = self.circuit.any(self.cases.iter().copied());
            self.settle(applies);
        }
        let mut frames = Vec::from_iter(contract.pure.map(|_| self.frame(TRUE, &[])));
        for (case, applies) in contract.cases.iter().zip(self.cases.clone()) {
            frames.extend(case.assignable.iter().map(|c| self.frame(applies, &c.locations)));
        }
        self.frames = frames;
        self.entry.locals = self.state.locals.clone();
    }

    /// Whether all the clauses hold, and whether one is undefined before any is false.
    pub(super) fn applies(&mut self, preconditions: &[Precondition]) -> (Lit, Lit) {
        let guard = self.state.guard;
        let (mut holds, mut is_undefined) = (TRUE, FALSE);
        for precondition in preconditions {
            let (Precondition::Requires(clause) | Precondition::Old(_, clause)) = precondition;
            self.state.guard = self.circuit.and(guard, holds);
            if self.state.guard == FALSE {
                break;
            }
            let (mut value, undefined) = self.spec(&clause.expr, true);
            let mut undefined = undefined.any(&mut self.circuit);
            if let Precondition::Old(local, _) = precondition {
                let ty = self.program.method(self.now.method).locals[local.index()].ty;
                if let (Sym::Int(word), true) = (&value, ty.is_integer() && ty != Ty::Big) {
                    let fits = self.circuit.is_within(*word, ty.range());
                    undefined = self.circuit.or(undefined, !fits);
                    // Where it does not fit, the case does not apply, so it may stay as it is.
                }
                self.set_local(*local, std::mem::replace(&mut value, Sym::Bool(TRUE)));
            }
            self.note_undefined(clause.span, undefined);
            let first = self.circuit.and(holds, undefined);
            is_undefined = self.circuit.or(is_undefined, first);
            holds = self.circuit.all([holds, value.lit(), !undefined]);
        }
        self.state.guard = guard;
        (holds, is_undefined)
    }

    /// The input in the solver's latest model.
    pub(crate) fn input(&self) -> Input {
        let mut model = self.solver.model(&self.circuit);
        let mut heap = self.subject.prelude.heap.clone();
        let first = heap.objects.len() + 1;
        let mut references: Vec<Value> = (0..first as Value).collect();
        for object in &self.objects[first..self.entry.objects] {
            let length = object.length.map_or(object.cells.len(), |l| model.number(l) as usize);
            let exists = model.holds(object.exists);
            references.push(if exists { heap.allocate(object.class, length) } else { 0 });
        }
        let mut value = |sym: &Sym| concrete(&mut model, sym, &references);
        for (object, &reference) in self.objects.iter().zip(&references).skip(first) {
            if reference != 0 {
                let cells = heap.contents_mut(reference).iter_mut().zip(object.cells.iter());
                cells.for_each(|(cell, sym)| *cell = value(sym));
            }
        }
        heap.cells.iter_mut().zip(self.objects[0].cells.iter()).for_each(|(c, s)| *c = value(s));
        Input { heap, args: self.entry.args.iter().map(value).collect() }
    }

    /// The shape of the input in the solver's latest model.
    pub(crate) fn shape(&self) -> Shape {
        let mut model = self.solver.model(&self.circuit);
        let chosen =
            |lits: &Vec<Lit>| lits.iter().position(|&l| model.holds(l)).into_iter().collect();
        Shape(self.entry.slots.iter().map(chosen).collect())
    }
}

fn concrete(model: &mut Model, sym: &Sym, references: &[Value]) -> Value {
    match sym {
        Sym::Bool(lit) => model.holds(*lit).into(),
        Sym::Int(word) => model.number(*word),
        _ => {
            let chosen = sym.options().iter().find(|option| model.holds(option.1));
            chosen.map_or(0, |option| references[option.0 as usize])
        }
    }
}
