//! What all runs of a program start from: its string literals and constant statics.

use super::machine::Abrupt;
use super::{Heap, Limits, Machine, Value};
use crate::analysis::{Keys, walk};
use crate::ir::*;

#[derive(Clone, Debug, Default)]
pub(crate) struct Prelude {
    pub(crate) heap: Heap,
    /// For each static, whether `heap` holds its value. The others are part of the input.
    pub(crate) fixed: Vec<bool>,
    /// For each method, whether its body looks back at its entry state.
    pub(crate) looks_back: Vec<bool>,
    pub(crate) keys: Keys,
}

/// A program, ready to run. A mutant shares the prelude of its original.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) program: &'a Program,
    pub(crate) prelude: &'a Prelude,
    pub(crate) overflow: Overflow,
}

impl Prelude {
    pub(crate) fn new(program: &Program) -> Prelude {
        let looks_back = |method: &std::sync::Arc<Method>| {
            let is_backward = |e: &ExprKind| matches!(e, ExprKind::Old(_) | ExprKind::Fresh(_));
            !method.library && walk::body(method).is_some_and(|body| body.any(is_backward))
        };
        let mut prelude = Prelude {
            looks_back: program.methods.iter().map(looks_back).collect(),
            keys: Keys::of(program),
            ..Prelude::default()
        };
        let mut heap = Heap { objects: Vec::new(), cells: vec![0; program.statics.len()] };
        let string_fields = program.class(program.known.string).fields.len();
        for text in &program.strings {
            let chars = heap.allocate(program.known.char_array, text.len());
            heap.contents_mut(chars).iter_mut().zip(text).for_each(|(cell, &c)| *cell = c.into());
            let string = heap.allocate(program.known.string, string_fields.max(1));
            heap.contents_mut(string)[0] = chars;
        }
        let subject = Subject { program, prelude: &prelude, overflow: Overflow::Wrap };
        let mut machine = Machine::new(subject, ());
        machine.heap = heap;
        machine.initialising = vec![Initialisation::Pending; program.statics.len()];
        for id in 0..program.statics.len() {
            machine.reset(Limits::AMPLE);
            // A static that cannot be initialised is left to the input.
            machine.initialise(StaticId(id as u32)).ok();
        }
        let fixed = machine.initialising.iter().map(|&s| s == Initialisation::Done).collect();
        (prelude.heap, prelude.fixed) = (machine.heap, fixed);
        prelude
    }

    pub(crate) fn string(id: StringId) -> Value {
        2 * Value::from(id.0) + 2
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Initialisation {
    Pending,
    Unavailable,
    Done,
}

impl<H: super::Hook> Machine<'_, H> {
    pub(super) fn initialise(&mut self, id: StaticId) -> Result<(), Abrupt> {
        let field = &self.program.statics[id.index()];
        if self.initialising[id.index()] == Initialisation::Pending {
            self.initialising[id.index()] = Initialisation::Unavailable;
            if let Some(method) = field.initialiser {
                let inexact = self.inexact.take();
                let value = self.invoke(method, self.stack.len(), field.span);
                if let (Ok(value), None) = (value, std::mem::replace(&mut self.inexact, inexact)) {
                    self.heap.cells[id.index()] = value;
                    self.initialising[id.index()] = Initialisation::Done;
                }
            }
        }
        match self.initialising[id.index()] {
            Initialisation::Done => Ok(()),
            _ => Err(self.stop(super::Outcome::Invalid)),
        }
    }
}
