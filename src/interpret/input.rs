//! Inputs and final states as graphs: copying them between programs, and comparing them.

use rustc_hash::FxHashMap;

use super::{Exit, Heap, Input, NULL, Subject, Value};
use crate::ir::*;

/// A 64-bit hash that is strong enough to stand for the values.
#[derive(Clone, Copy)]
pub(crate) struct Digest(u64);

impl Default for Digest {
    fn default() -> Self {
        Digest(0x243f_6a88_85a3_08d3)
    }
}

impl Digest {
    #[inline]
    pub(crate) fn add(&mut self, value: Value) {
        let folded = value as u64 ^ ((value >> 64) as u64).wrapping_mul(0xa409_3822_299f_31d1);
        let product = u128::from(self.0 ^ folded) * 0x9e37_79b9_7f4a_7c15;
        self.0 = (product as u64 ^ (product >> 64) as u64).wrapping_add(0x1319_8a2e_0370_7344);
    }

    #[inline]
    pub(crate) fn extend(&mut self, values: impl IntoIterator<Item = Value>) {
        values.into_iter().for_each(|value| self.add(value));
    }

    pub(crate) fn finish(self) -> u64 {
        self.0
    }
}

impl Heap {
    /// The type of an object's field or element.
    pub(crate) fn cell_type(&self, program: &Program, reference: Value, offset: usize) -> Ty {
        let class = self.object(reference).class;
        let field = program.class(class).fields.get(offset).map(|&id| program.field(id).ty);
        program.element(class).or(field).unwrap_or(Ty::Void)
    }

    /// A digest of what a caller can see after a run: how it ended, the first `known` objects, and
    /// the new objects that these reach, however they are numbered.
    pub(crate) fn behaviour(&self, program: &Program, known: usize, exit: Exit) -> u64 {
        let mut digest = Digest::default();
        let mut order: Vec<Value> = (1..=known as Value).collect();
        let mut add = |order: &mut Vec<Value>, ty: Ty, value: Value| {
            if !ty.is_reference() || value <= known as Value {
                return digest.add(value);
            }
            let position = order[known..].iter().position(|&seen| seen == value);
            digest.add(-1 - position.unwrap_or(order.len() - known) as Value);
            digest.add(self.object(value).class.0.into());
            order.extend(position.is_none().then_some(value));
        };
        match exit {
            Exit::Return(value) => add(&mut order, program.target().result, value),
            Exit::Throw { exception, .. } => {
                add(&mut order, Ty::Int, Value::MAX - Value::from(self.object(exception).class.0));
            }
        }
        if program.target().is_constructor && self.objects.len() > known {
            add(&mut order, Ty::Null, known as Value + 1);
        }
        for (field, &value) in program.statics.iter().zip(&self.cells) {
            add(&mut order, field.ty, value);
        }
        let mut next = 0;
        while let Some(&reference) = order.get(next) {
            next += 1;
            for (offset, &value) in self.contents(reference).iter().enumerate() {
                add(&mut order, self.cell_type(program, reference, offset), value);
            }
        }
        digest.finish()
    }
}

impl Input {
    /// The same input for another lowering of the method, matched by names, and with only the
    /// objects that it reaches. `None` if a class or a constant has no counterpart.
    pub(crate) fn transfer(&self, from: Subject, to: Subject) -> Option<Input> {
        let mut copier = Copier {
            source: &self.heap,
            from,
            to,
            heap: to.prelude.heap.clone(),
            copies: FxHashMap::default(),
            pending: Vec::new(),
        };
        copier.match_constants();
        let parameters = to.program.target().locals.iter().zip(&self.args);
        let args = parameters.map(|(local, &value)| copier.value(local.ty, value));
        let args = args.collect::<Option<_>>()?;
        for (index, field) in to.program.statics.iter().enumerate() {
            if let (false, Some(source)) = (to.prelude.fixed[index], copier.counterpart(field)) {
                copier.heap.cells[index] = copier.value(field.ty, self.heap.cells[source])?;
            }
        }
        while let Some((source, copy)) = copier.pending.pop() {
            copier.fill(source, copy)?;
        }
        Some(Input { heap: copier.heap, args })
    }

    /// What grows the runs on this input: its objects, its longest array and its small integers.
    pub(crate) fn size(&self, subject: Subject) -> (usize, usize, u128) {
        let (program, first) = (subject.program, subject.prelude.heap.objects.len());
        let objects = &self.heap.objects[first..];
        let arrays = objects.iter().filter(|object| program.element(object.class).is_some());
        let longest = arrays.map(|array| array.len as usize).max().unwrap_or(0);
        let numbers = self.numbers(subject).into_iter().filter(|(_, ty)| ty.is_integer());
        let largest = numbers.map(|(slot, _)| self.number(slot).unsigned_abs()).max();
        (objects.len(), longest, largest.unwrap_or(0))
    }

    /// The primitive values of the input: arguments first, then cells.
    pub(crate) fn numbers(&self, subject: Subject) -> Vec<(usize, Ty)> {
        let program = subject.program;
        let locals = program.target().locals.iter().map(|local| local.ty);
        let mut slots: Vec<(usize, Ty)> = locals.take(self.args.len()).enumerate().collect();
        let statics = program.statics.iter().enumerate();
        let statics = statics.filter(|&(index, _)| !subject.prelude.fixed[index]);
        slots.extend(statics.map(|(index, field)| (self.args.len() + index, field.ty)));
        for index in subject.prelude.heap.objects.len()..self.heap.objects.len() {
            let object = self.heap.objects[index];
            let start = self.args.len() + object.start as usize;
            let ty = |offset| self.heap.cell_type(program, index as Value + 1, offset);
            slots.extend((0..object.len as usize).map(|offset| (start + offset, ty(offset))));
        }
        slots.retain(|(_, ty)| ty.is_numeric() || *ty == Ty::Bool);
        slots
    }

    pub(crate) fn number(&self, slot: usize) -> Value {
        *self.args.get(slot).unwrap_or_else(|| &self.heap.cells[slot - self.args.len()])
    }

    pub(crate) fn set_number(&mut self, slot: usize, value: Value) {
        match slot.checked_sub(self.args.len()) {
            Some(address) => self.heap.cells[address] = value,
            None => self.args[slot] = value,
        }
    }
}

struct Copier<'a> {
    source: &'a Heap,
    from: Subject<'a>,
    to: Subject<'a>,
    heap: Heap,
    copies: FxHashMap<Value, Value>,
    pending: Vec<(Value, Value)>,
}

impl Copier<'_> {
    fn counterpart(&self, field: &Static) -> Option<usize> {
        let owner = &self.to.program.class(field.owner).name;
        let is_same = |other: &Static| {
            other.name == field.name && self.from.program.class(other.owner).name == *owner
        };
        self.from.program.statics.iter().position(is_same)
    }

    fn match_constants(&mut self) {
        for (index, text) in self.to.program.strings.iter().enumerate() {
            if let Some(source) = self.from.program.strings.iter().position(|other| other == text) {
                self.copies.insert(2 * source as Value + 2, 2 * index as Value + 2);
            }
        }
        for (index, field) in self.to.program.statics.iter().enumerate() {
            if let (true, Some(source)) = (field.ty.is_reference(), self.counterpart(field))
                && self.to.prelude.fixed[index]
                && self.from.prelude.fixed[source]
            {
                self.copies.insert(self.source.cells[source], self.heap.cells[index]);
            }
        }
    }

    fn value(&mut self, ty: Ty, value: Value) -> Option<Value> {
        if !ty.is_reference() || value == NULL {
            return Some(value);
        }
        if let Some(&copy) = self.copies.get(&value) {
            return Some(copy);
        }
        let object = *self.source.objects.get(usize::try_from(value).ok()? - 1)?;
        let name = &self.from.program.class(object.class).name;
        let index = self.to.program.classes.iter().position(|class| class.name == *name)?;
        let class = &self.to.program.classes[index];
        let length = match class.kind {
            ClassKind::Enum => return None,
            ClassKind::Array(_) => object.len as usize,
            _ => class.fields.len(),
        };
        let copy = self.heap.allocate(ClassId(index as u32), length);
        self.copies.insert(value, copy);
        self.pending.push((value, copy));
        Some(copy)
    }

    fn fill(&mut self, source: Value, copy: Value) -> Option<()> {
        let (from, to) = (self.from.program, self.to.program);
        let (theirs, ours) = (self.source.object(source), self.heap.object(copy));
        for offset in 0..ours.len as usize {
            let ty = self.heap.cell_type(to, copy, offset);
            let position = match to.class(ours.class).fields.get(offset) {
                None => offset,
                Some(&field) => {
                    // Among fields of one name, a subclass's own comes last.
                    let fields = &from.class(theirs.class).fields;
                    let is_same = |id: &FieldId| from.field(*id).name == to.field(field).name;
                    let in_place = fields.get(offset).is_some_and(is_same).then_some(offset);
                    in_place.or_else(|| fields.iter().rposition(is_same))?
                }
            };
            let their_type = self.source.cell_type(from, source, position);
            if their_type != ty && !(their_type.is_reference() && ty.is_reference()) {
                return None;
            }
            self.heap.contents_mut(copy)[offset] =
                self.value(ty, self.source.contents(source)[position])?;
        }
        Some(())
    }
}
