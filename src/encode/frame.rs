//! `assignable` clauses: which cells the target may write.

use std::collections::BTreeMap;

use super::sym::{Id, Sym};
use super::{Encoder, Flow};
use crate::ir::*;
use crate::sat::{FALSE, Lit, TRUE};

/// Models nest no deeper than a map that holds a list that holds an array.
const DEEPEST_STATE: u32 = 4;

pub(super) struct Frame {
    pub(super) applies: Lit,
    /// When each cell is in the frame, by object and slot.
    pub(super) cells: BTreeMap<(Id, usize), Lit>,
}

impl Encoder<'_> {
    pub(super) fn check_frames(&mut self, id: Id, slot: usize, written: Lit) -> Flow {
        if self.frames.is_empty() || self.now.in_spec || id as usize >= self.entry.objects {
            return Ok(());
        }
        let allows = |frame: &Frame| frame.cells.get(&(id, slot)).copied().unwrap_or(FALSE);
        let forbidden = self.circuit.any_pair(self.frames.iter().map(|f| (f.applies, !allows(f))));
        let broken = self.circuit.and(written, forbidden);
        self.fail(broken)
    }

    /// An undefined location is empty.
    pub(super) fn frame(&mut self, applies: Lit, locations: &[Location]) -> Frame {
        let mut frame = Frame { applies, cells: BTreeMap::new() };
        for location in locations {
            match location {
                Location::Static(id) => self.allow_field(&mut frame, (0, id.index()), TRUE, 0),
                Location::Field(owner, field) => {
                    let slot = self.program.field(*field).slot as usize;
                    for (id, lit) in self.owners(owner) {
                        self.allow_field(&mut frame, (id, slot), lit, 0);
                    }
                }
                Location::All(owner) => {
                    for (id, lit) in self.owners(owner) {
                        self.allow_state(&mut frame, id, lit, 0);
                    }
                }
                Location::Elements(array, from, to) => {
                    self.allow_range(&mut frame, array, from, to)
                }
            }
        }
        frame
    }

    fn on_entry(&mut self, expr: &Node) -> (Sym, Lit) {
        let (value, undefined) = self.spec(expr, true);
        (value, !undefined.any(&mut self.circuit))
    }

    fn owners(&mut self, expr: &Node) -> Vec<(Id, Lit)> {
        let (value, defined) = self.on_entry(expr);
        value.objects().iter().map(|&(id, lit)| (id, self.circuit.and(defined, lit))).collect()
    }

    fn allow(&mut self, frame: &mut Frame, cell: (Id, usize), when: Lit) {
        let allowed = frame.cells.entry(cell).or_insert(FALSE);
        *allowed = self.circuit.or(*allowed, when);
    }

    fn allow_range(&mut self, frame: &mut Frame, array: &Node, from: &Node, to: &Node) {
        let ((from, has_from), (to, has_to)) = (self.on_entry(from), self.on_entry(to));
        let (from, to) = (self.word(&from), self.word(&to));
        for (id, lit) in self.owners(array) {
            for slot in 0..self.cells(id).len() {
                let index = self.circuit.constant(slot as i128);
                let (below, above) = (self.circuit.less(index, from), self.circuit.less(to, index));
                let within = self.circuit.all([lit, has_from, has_to, !below, !above]);
                self.allow(frame, (id, slot), within);
            }
        }
    }

    /// A field, with the state of the library object in it.
    fn allow_field(&mut self, frame: &mut Frame, (id, slot): (Id, usize), when: Lit, depth: u32) {
        let Some(value) = self.cells(id).get(slot).cloned() else { return };
        self.allow(frame, (id, slot), when);
        let program = self.program;
        let owner = program.class(self.object(id).class);
        let holds_array = id != 0
            && owner.library
            && matches!(program.field(owner.fields[slot]).ty, Ty::Ref(c) if program.element(c).is_some());
        for &(inner, lit) in value.objects() {
            let class = self.object(inner).class;
            if holds_array || program.class(class).library && program.element(class).is_none() {
                let when = self.circuit.and(when, lit);
                self.allow_state(frame, inner, when, depth + 1);
            }
        }
    }

    fn allow_state(&mut self, frame: &mut Frame, id: Id, when: Lit, depth: u32) {
        for slot in (0..self.cells(id).len()).filter(|_| depth <= DEEPEST_STATE) {
            match self.object(id).length {
                Some(_) => self.allow(frame, (id, slot), when),
                None => self.allow_field(frame, (id, slot), when, depth),
            }
        }
    }
}
