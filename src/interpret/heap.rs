//! Concrete values, heaps and inputs.

use crate::ir::{ClassId, FieldId, Program};

/// A value of any type, laid out as in `ExprKind::Const`. A reference is 0 for null, and else the
/// object's index plus one.
pub(crate) type Value = i128;

pub(crate) const NULL: Value = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Object {
    pub(crate) class: ClassId,
    /// Where its fields or elements start among the heap's cells.
    pub(crate) start: u32,
    pub(crate) len: u32,
}

/// All cells lie in one vector, statics first, so that a copy is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Heap {
    pub(crate) objects: Vec<Object>,
    pub(crate) cells: Vec<Value>,
}

impl Heap {
    /// Makes an object whose cells are all zero.
    pub(crate) fn allocate(&mut self, class: ClassId, len: usize) -> Value {
        let start = self.cells.len();
        self.cells.resize(start + len, 0);
        self.objects.push(Object { class, start: start as u32, len: len as u32 });
        self.objects.len() as Value
    }

    pub(crate) fn object(&self, reference: Value) -> Object {
        self.objects[reference as usize - 1]
    }

    /// The fields of an object by slot, or the elements of an array.
    pub(crate) fn contents(&self, reference: Value) -> &[Value] {
        let object = self.object(reference);
        &self.cells[object.start as usize..][..object.len as usize]
    }

    pub(crate) fn contents_mut(&mut self, reference: Value) -> &mut [Value] {
        let object = self.object(reference);
        &mut self.cells[object.start as usize..][..object.len as usize]
    }

    pub(crate) fn field(&self, program: &Program, reference: Value, field: FieldId) -> Value {
        self.contents(reference)[program.field(field).slot as usize]
    }
}

/// An entry state. Its heap starts with the program's constants: string literal `i` is the
/// reference `2 * i + 2`, and then come the objects that static initialisers made.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Input {
    pub(crate) heap: Heap,
    /// `this`, unless the method is static, and then the arguments. A constructor's `this` is null.
    pub(crate) args: Vec<Value>,
}
