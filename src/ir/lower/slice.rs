//! In a large code base nearly every class leads to every other, and no formula holds them all. The
//! input then follows only the fields that the program names, since nothing can tell what the
//! others hold. If that is not enough, the farthest methods get no body.

use super::*;

/// What one lowering may take in. With more kinds of object it starts again, with the next room.
#[derive(Clone, Copy)]
pub(super) struct Room {
    is_sliced: bool,
    /// Methods are met breadth first, so these are the nearest.
    pub(super) methods: usize,
    pub(super) kinds: usize,
}

pub(super) const ROOMS: [Room; 4] = [
    Room { is_sliced: false, methods: 2_000, kinds: 64 },
    Room { is_sliced: true, methods: 2_000, kinds: 150 },
    Room { is_sliced: true, methods: 400, kinds: 150 },
    Room { is_sliced: true, methods: 100, kinds: 300 },
];

pub(super) struct Slice {
    pub(super) room: Room,
    pub(super) is_overgrown: bool,
    named: FxHashSet<FieldId>,
    /// A quantifier over objects, or `\invariant_for`, sees fields without naming them.
    sees_all: bool,
    /// What only a mutant could name adds no field, so that the method's inputs suit its mutants.
    is_frozen: bool,
    /// The fields that are null on entry.
    idle: FxHashSet<FieldId>,
}

impl Slice {
    pub(super) fn new(room: Room) -> Self {
        let (named, idle) = Default::default();
        Slice { room, is_overgrown: false, named, sees_all: false, is_frozen: false, idle }
    }

    pub(super) fn note_named(&mut self, field: FieldId) {
        self.named.extend((!self.is_frozen).then_some(field));
    }

    pub(super) fn note_unnamed_use(&mut self) {
        self.sees_all |= !self.is_frozen;
    }

    pub(super) fn freeze(&mut self) {
        self.is_frozen = true;
        self.room.kinds *= 2;
    }

    pub(super) fn has_room_for(&mut self, kinds: usize) -> bool {
        self.is_overgrown = kinds > self.room.kinds && !self.is_frozen;
        kinds <= self.room.kinds
    }
}

impl<'w> Lowering<'w> {
    /// Whether the input leaves this field out.
    pub(super) fn leaves_out(&mut self, id: FieldId, target: &MethodRef<'w>) -> bool {
        let (field, owner) =
            (&self.classes.fields[id.index()], self.classes.slots[id.index()].owner);
        let is_declared = field.access != Access::Hidden && self.symbols.is_users(owner);
        let is_unseen =
            self.slice.room.is_sliced && !self.slice.sees_all && !self.slice.named.contains(&id);
        let is_idle = is_unseen
            && is_declared
            && field.ty.is_reference()
            && !(field.non_null && self.may_hand_out_new(owner, target));
        if is_idle {
            self.slice.idle.insert(id);
        } else {
            self.slice.idle.remove(&id);
        }
        is_idle
    }

    /// Whether a new object of the class may owe its non-null fields on exit.
    fn may_hand_out_new(&mut self, class: Sym, target: &MethodRef<'w>) -> bool {
        let owed = match target.is_constructor() {
            true => Some(target.owner),
            false => self.symbols.erase(&target.result).class(),
        };
        let Some(owed) = owed else { return false };
        let made = self.methods.list.iter().filter(|method| method.is_constructor);
        let made: Vec<Sym> =
            made.filter_map(|method| self.classes.types[method.owner.index()].class()).collect();
        made.into_iter().any(|made| {
            self.symbols.is_subclass(made, class) && self.symbols.is_subclass(made, owed)
        })
    }

    /// A field that was left out is owed nothing, and no mutant reads it.
    pub(super) fn retire_idle_fields(&mut self) {
        for id in &self.slice.idle {
            let field = &mut self.classes.fields[id.index()];
            (field.non_null, field.access) = (false, Access::Denied);
        }
    }
}
