//! Objects, and reading and writing their cells.

use std::rc::Rc;

use smallvec::SmallVec;

use super::state::Cells;
use super::sym::{Id, Sym};
use super::{Dead, Encoder, Eval, Flow};
use crate::interpret::{self, Outside};
use crate::ir::*;
use crate::sat::{FALSE, Lit, TRUE, Word};

/// The longest new array whose length is a constant, and whose length is only known to be small.
const LONGEST_CONSTANT: i128 = 1 << 16;
const LONGEST_BOUNDED: i128 = 256;

pub(super) struct Object {
    pub(super) class: ClassId,
    pub(super) exists: Lit,
    /// `None` unless it is an array. There is a cell for each index that it may have.
    pub(super) length: Option<Word>,
    /// What it holds until it is written.
    pub(super) cells: Cells,
    pub(super) reference: Sym,
    /// Its identity hash code, once that has been asked for.
    pub(super) hash: Option<Word>,
}

type Choices = SmallVec<[(Lit, Sym); 8]>;

impl Encoder<'_> {
    pub(super) fn add_object(&mut self, class: ClassId, exists: Lit, length: Option<Word>) -> Id {
        let id = self.objects.len() as Id;
        let reference = Sym::reference([(id, TRUE)]);
        self.objects.push(Object {
            class,
            exists,
            length,
            cells: Cells::default(),
            reference,
            hash: None,
        });
        id
    }

    /// Starts from a concrete heap.
    pub(super) fn load_heap(&mut self, heap: &interpret::Heap) {
        let program = self.program;
        self.objects.clear();
        self.add_object(program.known.object, FALSE, None);
        for object in &heap.objects {
            let length = program.element(object.class);
            let length = length.map(|_| self.circuit.constant(object.len.into()));
            self.add_object(object.class, TRUE, length);
        }
        let statics = program.statics.iter().zip(&heap.cells);
        let statics = statics.map(|(field, &value)| self.constant(field.ty, value)).collect();
        self.objects[0].cells = Rc::new(statics);
        for id in 1..self.objects.len() {
            let cells = heap.contents(id as _).iter().enumerate();
            let cells =
                cells.map(|(at, &v)| self.constant(heap.cell_type(program, id as _, at), v));
            self.objects[id].cells = Rc::new(cells.collect());
        }
        self.entry.objects = self.objects.len();
    }

    pub(super) fn object(&self, id: Id) -> &Object {
        &self.objects[id as usize]
    }

    pub(super) fn cells(&self, id: Id) -> &Cells {
        self.state.heap.get(id as usize).and_then(Option::as_ref).unwrap_or(&self.object(id).cells)
    }

    pub(super) fn cells_mut(&mut self, id: Id) -> &mut Cells {
        let (heap, id) = (Rc::make_mut(&mut self.state.heap), id as usize);
        if heap.len() <= id {
            heap.resize(id + 1, None);
        }
        heap[id].get_or_insert_with(|| self.objects[id].cells.clone())
    }

    pub(super) fn is_a(&self, id: Id, class: ClassId) -> bool {
        id != 0 && self.program.is_subclass(self.object(id).class, class)
    }

    pub(super) fn instance_of(&mut self, value: &Sym, class: ClassId) -> Lit {
        let objects = value.objects();
        let fitting = objects.iter().filter(|option| self.is_a(option.0, class));
        let fitting: SmallVec<[Lit; 8]> = fitting.map(|option| option.1).collect();
        if fitting.len() == objects.len() { !value.is(0) } else { self.circuit.any(fitting) }
    }

    pub(super) fn create(&mut self, class: ClassId, length: Option<Word>, cells: Vec<Sym>) -> Sym {
        let exists = self.here();
        let id = self.add_object(class, exists, length);
        self.steps += cells.len() as u64 / 32;
        self.objects[id as usize].cells = Rc::new(cells);
        self.cells_mut(id);
        self.object(id).reference.clone()
    }

    pub(super) fn allocate(&mut self, class: ClassId) -> Sym {
        let program = self.program;
        let fields = program.class(class).fields.iter();
        let cells = fields.map(|&field| self.constant(program.field(field).ty, 0)).collect();
        self.create(class, None, cells)
    }

    pub(super) fn exception(&mut self, class: ClassId) -> Sym {
        if let Some(&id) = self.raised.get(&class) {
            return self.object(id).reference.clone();
        }
        let exception = self.allocate(class);
        let id = exception.options()[0].0;
        self.objects[id as usize].exists = FALSE;
        self.raised.insert(class, id);
        exception
    }

    pub(super) fn allocate_array(&mut self, class: ClassId, length: Word) -> Eval {
        let is_negative = self.circuit.is_negative(length);
        self.raise(is_negative, self.program.known.negative_size)?;
        let (low, high) = self.circuit.range(length);
        let usual = i128::from(self.scope.array_length.max(self.scope.unroll));
        let capacity = match high {
            _ if low == high => high.min(LONGEST_CONSTANT),
            _ if high <= LONGEST_BOUNDED.max(4 * usual) => high,
            _ => (low.max(0) + 2 * usual).min(LONGEST_CONSTANT),
        };
        let most = self.circuit.constant(capacity);
        let too_long = self.circuit.less(most, length);
        self.leave(too_long, Outside::TooLarge)?;
        let length = self.circuit.clamp(length, (0, capacity));
        let zero = self.constant(self.program.element(class).unwrap_or(Ty::Void), 0);
        Ok(self.create(class, Some(length), vec![zero; capacity as usize]))
    }

    /// Checks a reference that is about to be followed.
    pub(super) fn deref(&mut self, reference: &Sym) -> Flow {
        self.raise(reference.is(0), self.program.known.null_pointer)?;
        self.check_born(reference)
    }

    pub(super) fn check_born(&mut self, reference: &Sym) -> Flow {
        let Some(unborn) = self.now.unborn.clone() else { return Ok(()) };
        let unborn = reference.objects().iter().filter(|o| unborn.contains(&(o.0 as usize)));
        let unborn = self.circuit.any(unborn.map(|option| option.1));
        self.undefine(unborn, true)
    }

    /// One value for each object that the reference may be, where that has one.
    pub(super) fn by_object(
        &mut self,
        reference: &Sym,
        mut value: impl FnMut(&mut Self, Id) -> Option<Sym>,
    ) -> Eval {
        let mut choices = Choices::new();
        for &(id, lit) in reference.objects() {
            match self.circuit.simplify(lit) {
                FALSE => {}
                lit => choices.extend(value(self, id).map(|value| (lit, value))),
            }
        }
        Ok(self.select(&choices))
    }

    pub(super) fn read_field(&mut self, reference: &Sym, field: FieldId) -> Eval {
        let field = self.program.field(field);
        self.by_object(reference, |e, id| {
            e.is_a(id, field.owner).then(|| e.cells(id).get(field.slot as usize).cloned())?
        })
    }

    pub(super) fn write_field(&mut self, reference: &Sym, field: FieldId, value: &Sym) -> Flow {
        let field = self.program.field(field);
        let objects = reference.objects();
        for &(id, lit) in objects {
            if self.is_a(id, field.owner) {
                let lit = if objects.len() == 1 { TRUE } else { lit };
                self.write(id, field.slot as usize, lit, value)?;
            }
        }
        Ok(())
    }

    /// Writes one cell where the condition holds.
    pub(super) fn write(&mut self, id: Id, slot: usize, condition: Lit, value: &Sym) -> Flow {
        if self.circuit.simplify(condition) == FALSE {
            return Ok(());
        }
        self.check_frames(id, slot, condition)?;
        let old = self.cells(id)[slot].clone();
        let new = self.choose(condition, value, &old);
        if new != old {
            Rc::make_mut(self.cells_mut(id))[slot] = new;
        }
        Ok(())
    }

    pub(super) fn length(&mut self, array: &Sym) -> Result<Word, Dead> {
        let length = self.by_object(array, |e, id| e.object(id).length.map(Sym::Int))?;
        Ok(self.word(&length))
    }

    pub(super) fn check_index(&mut self, array: &Sym, index: Word) -> Flow {
        self.deref(array)?;
        let length = self.length(array)?;
        let (negative, below) = (self.circuit.is_negative(index), self.circuit.less(index, length));
        let outside = self.circuit.or(negative, !below);
        self.raise(outside, self.program.known.array_index)
    }

    /// The cells of an array that an index may name.
    fn positions(&mut self, id: Id, index: Word) -> SmallVec<[(usize, Lit); 8]> {
        let Some(length) = self.object(id).length else { return SmallVec::new() };
        let capacity = self.circuit.range(length).1.min(self.cells(id).len() as i128);
        let (low, high) = self.circuit.range(index);
        let positions = low.max(0)..=high.min(capacity - 1);
        let positions = positions.map(|at| (at as usize, self.circuit.equals_constant(index, at)));
        positions.filter(|position| position.1 != FALSE).collect()
    }

    pub(super) fn read_element(&mut self, array: &Sym, index: Word) -> Eval {
        self.by_object(array, |e, id| {
            let positions = e.positions(id, index).into_iter();
            let choices: Choices = positions.map(|(at, l)| (l, e.cells(id)[at].clone())).collect();
            (!choices.is_empty()).then(|| e.select(&choices))
        })
    }

    pub(super) fn write_element(&mut self, array: &Sym, index: Word, when: Lit, v: &Sym) -> Flow {
        let objects = array.objects();
        for &(id, lit) in objects {
            let lit = if objects.len() == 1 { when } else { self.circuit.and(lit, when) };
            for (at, is_at) in self.positions(id, index) {
                let condition = self.circuit.and(lit, is_at);
                self.write(id, at, condition, v)?;
            }
        }
        Ok(())
    }

    pub(super) fn check_store(&mut self, array: &Sym, value: &Sym) -> Flow {
        let mut misfits: SmallVec<[(Lit, Lit); 4]> = SmallVec::new();
        for &(id, lit) in array.objects() {
            if let Some(Ty::Ref(class)) = self.program.element(self.object(id).class) {
                let fits = self.instance_of(value, class);
                misfits.push((lit, self.circuit.and(!fits, !value.is(0))));
            }
        }
        let misfit = self.circuit.any_pair(misfits);
        self.raise(misfit, self.program.known.array_store)
    }

    /// `System.arraycopy` with its checks done.
    pub(super) fn copy(
        &mut self,
        source: &Sym,
        target: &Sym,
        [from, to, count]: [Word; 3],
    ) -> Flow {
        let (ours, theirs) = (self.length(source)?, self.length(target)?);
        let most = [ours, theirs, count].map(|word| self.circuit.range(word).1).into_iter().min();
        let mut values = Vec::new();
        for offset in 0..most.unwrap_or(0) {
            self.tick()?;
            let index = self.circuit.offset(from, offset);
            values.push(self.read_element(source, index)?);
        }
        for (offset, value) in (0..).zip(values).filter(|(_, value)| *value != Sym::Unset) {
            let (index, offset) = (self.circuit.offset(to, offset), self.circuit.constant(offset));
            let is_copied = self.circuit.less(offset, count);
            self.write_element(target, index, is_copied, &value)?;
        }
        Ok(())
    }

    /// Runs the action once for each key that the reference's objects may have, on the reference
    /// narrowed to them.
    pub(super) fn split<K: Copy + PartialEq>(
        &mut self,
        reference: &Sym,
        key: &dyn Fn(&Self, Id) -> K,
        action: &dyn Fn(&mut Self, K, Sym) -> Eval,
    ) -> Eval {
        let objects = reference.objects().iter().copied();
        let objects: SmallVec<[(Id, Lit); 8]> =
            objects.filter(|option| self.circuit.simplify(option.1) != FALSE).collect();
        let first = key(self, objects.first().ok_or(Dead)?.0);
        let (ours, others): (Vec<_>, Vec<_>) =
            objects.iter().partition(|o| key(self, o.0) == first);
        if others.is_empty() {
            return action(self, first, Sym::reference(ours));
        }
        let test = self.circuit.any(ours.iter().map(|option| option.1));
        self.branch(
            test,
            |e| action(e, first, Sym::reference(ours)),
            |e| e.split(&Sym::reference(others), key, action),
        )
    }
}
