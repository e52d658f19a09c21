//! Gives up the runs that change a key while a hashed set or map holds it.

use std::collections::BTreeMap;

use super::sym::{Id, Sym};
use super::{Encoder, Flow};
use crate::analysis::Keys;
use crate::ir::FieldId;
use crate::sat::{FALSE, Lit};
use crate::source::Span;

/// Objects, each with the condition under which it is meant.
type Objects = BTreeMap<Id, Lit>;

impl Encoder<'_> {
    /// Comes before a write to this field of the object, or else to one of its elements.
    pub(super) fn protect_keys(&mut self, object: &Sym, field: Option<FieldId>, at: Span) -> Flow {
        let keys = &self.subject.prelude.keys;
        let is_watched = |&(id, _): &(Id, Lit)| match field {
            Some(field) => keys.fields.contains(&field),
            None => keys.watches_elements(self.program, self.object(id).class),
        };
        if keys.fields.is_empty() || !object.objects().iter().any(is_watched) {
            return Ok(());
        }
        let parts = self.parts_of_keys();
        let held = object.objects().iter().filter_map(|(id, lit)| Some((*lit, *parts.get(id)?)));
        let is_held = self.circuit.any_pair(held);
        self.unsupported_if(is_held, Keys::CHANGE.into(), at)
    }

    /// The stored keys, and the objects that their hash codes depend on.
    fn parts_of_keys(&mut self) -> Objects {
        let mut arrays = Objects::new();
        for store in self.subject.prelude.keys.stores.iter().map(|&id| self.program.field(id)) {
            for id in 1..self.objects.len() as Id {
                if self.is_a(id, store.owner) {
                    self.follow(id, store.slot as usize, self.object(id).exists, &mut arrays);
                }
            }
        }
        let (mut parts, mut level, mut depth) = (Objects::new(), self.next_level(&arrays), 0);
        // A shortest path meets no object twice, which ends the search among cycles.
        while !level.is_empty() && depth <= parts.len() {
            level.iter().for_each(|(&id, &lit)| self.include(id, lit, &mut parts));
            (level, depth) = (self.next_level(&level), depth + 1);
        }
        parts
    }

    fn next_level(&mut self, level: &Objects) -> Objects {
        let (keys, mut next) = (&self.subject.prelude.keys, Objects::new());
        for (&id, &is_part) in level {
            for slot in keys.links(self.program, self.object(id).class, self.cells(id).len()) {
                let mut condition = is_part;
                if let Some(length) = self.object(id).length {
                    let index = self.circuit.constant(slot as i128);
                    let is_within = self.circuit.less(index, length);
                    condition = self.circuit.and(condition, is_within);
                }
                self.follow(id, slot, condition, &mut next);
            }
        }
        next
    }

    fn follow(&mut self, id: Id, slot: usize, condition: Lit, found: &mut Objects) {
        let reference = self.cells(id).get(slot).cloned().unwrap_or_default();
        for &(target, lit) in reference.objects() {
            let lit = self.circuit.and(condition, lit);
            self.include(target, lit, found);
        }
    }

    fn include(&mut self, id: Id, condition: Lit, found: &mut Objects) {
        if condition != FALSE {
            let known = found.entry(id).or_insert(FALSE);
            *known = self.circuit.or(*known, condition);
        }
    }
}
