//! Stops a run that changes a key while a hashed set or map holds it.

use rustc_hash::FxHashSet;

use super::machine::Abrupt;
use super::{Hook, Machine, NULL, Outcome, Value};
use crate::analysis::Keys;
use crate::ir::FieldId;
use crate::source::Span;

impl<H: Hook> Machine<'_, H> {
    /// Comes before a write to this field of the object, or else to one of its elements.
    #[inline]
    pub(super) fn protect_keys(
        &mut self,
        object: Value,
        field: Option<FieldId>,
        at: Span,
    ) -> Result<(), Abrupt> {
        let keys = &self.subject.prelude.keys;
        let is_watched = match field {
            _ if keys.fields.is_empty() || object == NULL => false,
            Some(field) => keys.fields.contains(&field),
            None => keys.watches_elements(self.program, self.heap.object(object).class),
        };
        if is_watched && self.is_in_key(object) {
            return Err(self.stop(Outcome::Unsupported(Keys::CHANGE.into(), self.user_span(at))));
        }
        Ok(())
    }

    fn is_in_key(&self, object: Value) -> bool {
        let (program, keys, heap) = (self.program, &self.subject.prelude.keys, &self.heap);
        let mut pending = Vec::new();
        for &store in &keys.stores {
            let owner = program.field(store).owner;
            let holders =
                (1..=heap.objects.len() as Value).filter(|&it| self.is_instance(it, owner));
            let arrays = holders.map(|holder| heap.field(program, holder, store));
            pending.extend(arrays.filter(|&it| it != NULL).flat_map(|it| heap.contents(it)));
        }
        let mut seen = FxHashSet::default();
        while let Some(part) = pending.pop() {
            if part == object {
                return true;
            } else if part != NULL && seen.insert(part) {
                let cells = heap.contents(part);
                let links = keys.links(program, heap.object(part).class, cells.len());
                pending.extend(links.into_iter().map(|slot| cells[slot]));
            }
        }
        false
    }
}
