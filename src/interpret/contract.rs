//! What the target may assume on entry, and what it owes on exit.

use std::ops::Range;
use std::sync::Arc;

use super::machine::{Abrupt, UNASSIGNED};
use super::*;
use crate::ir::*;
use crate::scan::result::FailureKind;
use crate::source::Span;

type Check = Result<(), Abrupt>;

/// The cells that one `assignable` clause lets the target write.
#[derive(Debug)]
pub(super) struct Frame {
    pub(super) span: Span,
    cells: Vec<Range<usize>>,
}

impl Frame {
    pub(super) fn allows(&self, address: usize) -> bool {
        self.cells.iter().any(|range| range.contains(&address))
    }
}

/// A valid input with its preconditions evaluated, ready for any number of runs.
#[derive(Debug)]
pub(crate) struct Entered {
    heap: Heap,
    locals: Vec<Value>,
    /// The cases that apply.
    cases: Vec<usize>,
    frames: Arc<[Frame]>,
    inexact: Option<(Arc<str>, Span)>,
}

impl Entered {
    /// The objects of the entry state.
    pub(crate) fn objects(&self) -> usize {
        self.heap.objects.len()
    }

    pub(crate) fn may_write(&self, address: usize) -> bool {
        self.frames.iter().all(|frame| frame.allows(address))
    }
}

/// Whether a written clause of the case provides for exceptions of this class.
pub(crate) fn provides_for(program: &Program, case: &Case, class: ClassId) -> bool {
    let is_false = |clause: &Clause| matches!(clause.expr.kind, ExprKind::Const(0));
    let listed = case.signals_only.iter().flat_map(|(classes, _)| classes.iter().copied());
    let described = case.signals.iter().filter(|s| !is_false(&s.clause)).map(|s| s.class);
    listed.chain(described).any(|named| program.is_subclass(class, named))
}

impl<'p, H: Hook> Machine<'p, H> {
    pub(super) fn run(mut self, input: &Input, limits: Limits) -> Run {
        let mut exit = None;
        let outcome = self.enter(input).and_then(|entered| {
            let ended = *exit.insert(self.execute(&entered, limits)?);
            self.check_exit(&entered, ended)
        });
        Run {
            outcome: outcome.err().unwrap_or(Outcome::Pass),
            exit,
            heap: self.heap,
            overflow: self.overflowed,
            rounds: self.rounds,
            fuel_left: self.limits.fuel,
            trace: self.trace.unwrap_or_default(),
        }
    }

    fn settle<T>(&mut self, result: Result<T, Abrupt>) -> Result<T, Outcome> {
        result.map_err(|abrupt| match abrupt {
            Abrupt::Stop => std::mem::replace(&mut self.outcome, Outcome::Pass),
            _ => Outcome::Invalid,
        })
    }

    pub(crate) fn enter(&mut self, input: &Input) -> Result<Entered, Outcome> {
        self.reset(Limits::AMPLE);
        self.heap.clone_from(&input.heap);
        self.stack.extend(&input.args);
        self.stack.resize(self.program.target().locals.len().max(input.args.len()), UNASSIGNED);
        let entered = self.assume_entry();
        self.settle(entered)
    }

    fn assume_entry(&mut self) -> Result<Entered, Abrupt> {
        let (program, target) = (self.program, self.program.target());
        let receiver = if target.is_static { NULL } else { self.stack[0] };
        let first = self.subject.prelude.heap.objects.len() as Value + 1;
        for object in first..=self.heap.objects.len() as Value {
            let class = program.class(self.heap.object(object).class);
            if !(target.helper && object == receiver) {
                class.invariants.iter().try_for_each(|i| self.assume_invariant(i, object))?;
            }
            if self.null_field(object).is_some() {
                return Err(self.stop(Outcome::Invalid));
            }
        }
        if !target.helper {
            program.static_invariants.iter().try_for_each(|i| self.assume_invariant(i, NULL))?;
        }
        self.now.entry = self.snapshot();
        let mut cases = Vec::new();
        let mut frames = Vec::new();
        frames.extend(target.contract.pure.map(|span| Frame { span, cells: Vec::new() }));
        for (index, case) in target.contract.cases.iter().enumerate() {
            if self.applies(&case.preconditions)?.is_ok_and(|unmet| unmet.is_none()) {
                cases.push(index);
                for clause in &case.assignable {
                    frames.push(self.frame(clause)?);
                }
            }
        }
        if cases.is_empty() && !target.contract.cases.is_empty() {
            return Err(self.stop(Outcome::Invalid));
        }
        Ok(Entered {
            heap: self.heap.clone(),
            locals: self.stack.clone(),
            cases,
            frames: frames.into(),
            inexact: self.inexact.clone(),
        })
    }

    fn assume_invariant(&mut self, invariant: &Invariant, receiver: Value) -> Check {
        match self.with_receiver(invariant, receiver, |m, clause| m.spec(&clause.expr, false))? {
            0 => Err(self.stop(Outcome::Invalid)),
            _ => Ok(()),
        }
    }

    /// The first clause that is false, if any; or `Err` if one before it is undefined.
    fn applies(
        &mut self,
        preconditions: &[Precondition],
    ) -> Result<Result<Option<Span>, ()>, Abrupt> {
        for precondition in preconditions {
            let (Precondition::Requires(clause) | Precondition::Old(_, clause)) = precondition;
            match (self.spec(&clause.expr, true), precondition) {
                (Ok(0), Precondition::Requires(_)) => return Ok(Ok(Some(clause.span))),
                (Ok(_), Precondition::Requires(_)) => continue,
                (Ok(value), Precondition::Old(local, _)) => {
                    if self.method().locals[local.index()].ty.wrap(value) == value {
                        self.set_local(*local, value);
                        continue;
                    }
                }
                (Err(Abrupt::Undefined { .. }), _) => {}
                (Err(other), _) => return Err(other),
            }
            return Ok(Err(()));
        }
        Ok(Ok(None))
    }

    fn method(&self) -> &'p Method {
        self.program.method(self.now.callee.unwrap_or(self.program.target))
    }

    /// A precondition that is undefined is the contract's fault, so the caller is not blamed.
    pub(super) fn check_precondition(&mut self, id: MethodId, at: Span) -> Check {
        let mut unmet = None;
        self.now.callee = Some(id);
        for case in &self.program.method(id).contract.cases {
            let is_test = |clause: &Precondition| matches!(clause, Precondition::Requires(_));
            let tested = case.preconditions.iter().rposition(is_test).map_or(0, |last| last + 1);
            match self.applies(&case.preconditions[..tested])? {
                Ok(Some(clause)) => unmet = unmet.or(Some(clause)),
                _ => return Ok(()),
            }
        }
        match unmet {
            Some(_) => Err(self.fail(FailureKind::Precondition, unmet, at, Detail::Callee(id))),
            None => Ok(()),
        }
    }

    fn frame(&mut self, clause: &Assignable) -> Result<Frame, Abrupt> {
        let mut cells = Vec::new();
        for location in &clause.locations {
            match self.locate(location, &mut cells) {
                Ok(()) | Err(Abrupt::Undefined { .. }) => {}
                Err(other) => return Err(other),
            }
        }
        Ok(Frame { span: clause.span, cells })
    }

    fn locate(&mut self, location: &Location, cells: &mut Vec<Range<usize>>) -> Check {
        let mut object = |expr: &Node| match self.spec(expr, true)? {
            NULL => Err(Abrupt::Undefined { entry: true }),
            reference => Ok(reference),
        };
        let (address, ty) = match location {
            Location::Static(id) => (id.index(), self.program.statics[id.index()].ty),
            Location::Field(owner, field) => {
                let (owner, field) = (object(owner)?, self.program.field(*field));
                ((self.heap.object(owner).start + field.slot) as usize, field.ty)
            }
            Location::All(owner) => {
                let owner = object(owner)?;
                self.state_of(owner, cells);
                return Ok(());
            }
            Location::Elements(array, from, to) => {
                let array = object(array)?;
                let array = self.heap.object(array);
                let within = |index: Value| index.clamp(0, array.len.into()) as usize;
                let from = within(self.spec(from, true)?);
                let to = within(self.spec(to, true)?.saturating_add(1));
                cells.push(array.start as usize + from..array.start as usize + to);
                return Ok(());
            }
        };
        cells.push(address..address + 1);
        self.library_state(ty, self.heap.cells[address], cells);
        Ok(())
    }

    /// All cells of an object, with the state of the library objects in its fields.
    fn state_of(&self, reference: Value, cells: &mut Vec<Range<usize>>) {
        let object = self.heap.object(reference);
        let own = object.start as usize..(object.start + object.len) as usize;
        if cells.contains(&own) {
            return;
        }
        cells.push(own);
        let class = self.program.class(object.class);
        for (&field, &value) in class.fields.iter().zip(self.heap.contents(reference)) {
            let ty = self.program.field(field).ty;
            match ty {
                Ty::Ref(of)
                    if class.library && value != NULL && self.program.element(of).is_some() =>
                {
                    self.state_of(value, cells);
                }
                _ => self.library_state(ty, value, cells),
            }
        }
    }

    fn library_state(&self, ty: Ty, value: Value, cells: &mut Vec<Range<usize>>) {
        if ty.is_reference() && value != NULL {
            let class = self.heap.object(value).class;
            if self.program.class(class).library && self.program.element(class).is_none() {
                self.state_of(value, cells);
            }
        }
    }

    /// Runs the body. The error is never `Outcome::Pass`.
    pub(crate) fn execute(&mut self, entered: &Entered, limits: Limits) -> Result<Exit, Outcome> {
        let target = self.program.target();
        self.reset(limits);
        self.heap.cells.clone_from(&entered.heap.cells);
        self.heap.objects.clone_from(&entered.heap.objects);
        self.stack.extend_from_slice(&entered.locals);
        self.inexact.clone_from(&entered.inexact);
        self.now.entry = self.snapshot();
        if !entered.frames.is_empty() {
            (self.frames, self.entry_cells) = (Some(entered.frames.clone()), self.heap.cells.len());
        }
        let cases = || entered.cases.iter().map(|&index| &target.contract.cases[index]);
        self.may_raise = cases().any(Case::describes_exceptions);
        self.may_diverge = !entered.cases.is_empty() && cases().all(|case| case.may_diverge);
        if target.is_constructor {
            let fields = self.program.class(target.owner).fields.len();
            self.stack[0] = self.heap.allocate(target.owner, fields);
        }
        let exit = match self.run_body(self.program.target, target.name_span) {
            Err(Abrupt::Throw) => {
                Ok(Exit::Throw { exception: self.thrown.0, by_jvm: self.thrown.1 })
            }
            other => other.map(Exit::Return),
        };
        // Postconditions see the parameters as they were passed.
        let parameters = usize::from(target.is_constructor)..target.arity as usize;
        self.stack[parameters.clone()].copy_from_slice(&entered.locals[parameters]);
        self.settle(exit)
    }

    /// Whether a written clause of a case that applies provides for this exception.
    pub(crate) fn is_provided_for(&self, entered: &Entered, exception: Value) -> bool {
        let class = self.heap.object(exception).class;
        entered.cases.iter().map(|&index| &self.program.target().contract.cases[index]).any(
            |case| {
                case.behavior == Behavior::Exceptional || provides_for(self.program, case, class)
            },
        )
    }

    pub(crate) fn check_exit(&mut self, entered: &Entered, exit: Exit) -> Result<(), Outcome> {
        let checked = self.owe(entered, exit);
        self.settle(checked)
    }

    fn owe(&mut self, entered: &Entered, exit: Exit) -> Check {
        let (program, target, at) = (self.program, self.program.target(), self.left_at);
        let mut cases = entered.cases.iter().map(|&index| &target.contract.cases[index]);
        let mut owing: smallvec::SmallVec<[Value; 4]> = smallvec::SmallVec::new();
        let parameters = target.locals.iter().zip(&self.stack).take(target.arity as usize);
        owing.extend(parameters.filter(|(local, _)| local.ty.is_reference()).map(|(_, &v)| v));
        match exit {
            Exit::Return(value) => {
                self.result = value;
                if target.result_non_null && value == NULL {
                    return Err(self.fail(FailureKind::Nullness, None, at, Detail::NullResult));
                }
                cases.try_for_each(|case| self.owe_return(case, at))?;
                for clause in &target.contract.constraints {
                    self.demand(clause, FailureKind::Postcondition, at)?;
                }
                owing.extend(target.result.is_reference().then_some(value));
            }
            Exit::Throw { exception, by_jvm } => {
                let class = self.heap.object(exception).class;
                if by_jvm && !cases.clone().any(|case| provides_for(program, case, class)) {
                    return Err(self.fail(FailureKind::Exception, None, at, Detail::Thrown(class)));
                }
                cases.try_for_each(|case| self.owe_throw(case, exception, at))?;
                if target.is_constructor {
                    return Ok(());
                }
            }
        }
        if target.helper {
            return Ok(());
        }
        for (position, &object) in owing.iter().enumerate() {
            if object == NULL || owing[..position].contains(&object) {
                continue;
            }
            if let Some(field) = self.null_field(object) {
                return Err(self.fail(FailureKind::Nullness, None, at, Detail::NullField(field)));
            }
            let class = program.class(self.heap.object(object).class);
            if !class.library {
                class.invariants.iter().try_for_each(|i| self.owe_invariant(i, object, at))?;
            }
        }
        program.static_invariants.iter().try_for_each(|i| self.owe_invariant(i, NULL, at))
    }

    fn owe_invariant(&mut self, invariant: &Invariant, object: Value, at: Span) -> Check {
        self.with_receiver(invariant, object, |m, c| m.demand(c, FailureKind::Invariant, at))
    }

    /// The declaration of a field of this object that is null and must not be.
    fn null_field(&self, object: Value) -> Option<Span> {
        let fields = &self.program.class(self.heap.object(object).class).fields;
        let mut fields =
            fields.iter().map(|&id| self.program.field(id)).zip(self.heap.contents(object));
        fields.find(|&(field, &value)| field.non_null && value == NULL).map(|(field, _)| field.span)
    }

    fn owe_return(&mut self, case: &Case, at: Span) -> Check {
        let kind = FailureKind::Postcondition;
        if case.behavior == Behavior::Exceptional {
            return Err(self.fail(kind, Some(case.span), at, Detail::DidNotThrow));
        }
        for clause in &case.ensures {
            match self.defined(clause, at)? {
                None => break,
                Some(0) => return Err(self.fail(kind, Some(clause.span), at, Detail::None)),
                Some(_) => {}
            }
        }
        Ok(())
    }

    fn owe_throw(&mut self, case: &Case, exception: Value, at: Span) -> Check {
        let class = self.heap.object(exception).class;
        let refuse = |machine: &mut Self, clause| {
            Err(machine.fail(FailureKind::Exception, Some(clause), at, Detail::Thrown(class)))
        };
        if let Some(clause) = case.forbids(self.program, class) {
            return refuse(self, clause);
        }
        for signals in &case.signals {
            if self.program.is_subclass(class, signals.class) {
                self.set_local(signals.variable, exception);
                match self.defined(&signals.clause, at)? {
                    None => break,
                    Some(0) => return refuse(self, signals.clause.span),
                    Some(_) => {}
                }
            }
        }
        Ok(())
    }
}

impl Case {
    /// Whether any written clause provides for an exception.
    pub(crate) fn describes_exceptions(&self) -> bool {
        self.signals_only.iter().any(|(classes, _)| !classes.is_empty())
            || self.signals.iter().any(|s| !matches!(s.clause.expr.kind, ExprKind::Const(0)))
    }

    /// The clause that rules out exceptions of this class, whatever the state.
    pub(crate) fn forbids(&self, program: &Program, class: ClassId) -> Option<Span> {
        if self.behavior == Behavior::Normal {
            return Some(self.span);
        }
        let lists = |classes: &[ClassId]| classes.iter().any(|&c| program.is_subclass(class, c));
        self.signals_only.iter().find(|(classes, _)| !lists(classes)).map(|&(_, span)| span)
    }
}
