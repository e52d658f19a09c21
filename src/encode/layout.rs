//! The entry heap: a pool of objects for each kind, numbered canonically so that no two inputs
//! differ only in the names of their objects.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::arithmetic::format;
use super::sym::{Id, Sym};
use super::{Encoder, Shape};
use crate::analysis::Holder;
use crate::interpret::Prelude;
use crate::ir::*;
use crate::sat::{FALSE, Lit, TRUE};

/// No model owns objects more deeply than this.
const DEEPEST_OWNER: u32 = 4;

#[derive(Clone, Copy)]
enum Cell {
    Argument(usize),
    Of(Id, usize),
}

/// One slot's references into one pool.
struct Pointer {
    /// Whether it points to each object.
    at: Vec<Lit>,
    /// Whether it points to that object or a later one.
    from: Vec<Lit>,
}

#[derive(Default)]
struct Pool {
    objects: Vec<Id>,
    /// From the roots and from the pools before this one.
    outer: Vec<Pointer>,
    /// From each of its own objects.
    inner: Vec<Vec<Pointer>>,
    /// From the pools after it, which closes a cycle of kinds.
    late: Vec<Pointer>,
    /// For each object, whether it exists for the sake of a late pointer.
    called_for: Vec<Lit>,
    is_open: bool,
    is_closed: bool,
}

pub(super) struct Layout<'e, 'p> {
    encoder: &'e mut Encoder<'p>,
    shape: Option<&'e Shape>,
    pools: Vec<Pool>,
    /// The primitive values, which are made once it is known how many there are.
    primitives: Vec<(Cell, Ty, Holder)>,
}

impl<'e, 'p> Layout<'e, 'p> {
    pub(super) fn build(encoder: &'e mut Encoder<'p>, shape: Option<&'e Shape>) {
        let program = encoder.program;
        let pools = program.entry.kinds.iter().map(|_| Pool::default()).collect();
        let mut layout = Layout { encoder, shape, pools, primitives: Vec::new() };
        let target = program.target();
        layout.encoder.entry.args = vec![Sym::Unset; target.arity as usize];
        let parameters = program.entry.parameters.iter().enumerate();
        for (index, domain) in parameters.skip(target.is_constructor.into()) {
            let holder = Holder::Local(Some(program.target), LocalId(index as u32));
            layout.fill(Cell::Argument(index), target.locals[index].ty, holder, domain, TRUE, 0);
        }
        for (index, field) in program.statics.iter().enumerate() {
            if !layout.encoder.subject.prelude.fixed[index] {
                let holder = Holder::Static(StaticId(index as u32));
                layout.fill(Cell::Of(0, index), field.ty, holder, &field.domain, TRUE, 0);
            }
        }
        while let Some(kind) = layout.next_pool() {
            layout.populate(kind);
        }
        (0..layout.pools.len()).for_each(|kind| layout.tie_late_pointers(kind));
        let (entry, most) = (&mut layout.encoder.entry, layout.encoder.scope.objects as usize);
        entry.fills_scope =
            !entry.lengths.is_empty() || layout.pools.iter().any(|pool| pool.objects.len() == most);
        layout.make_primitives();
    }

    /// A pool that something points to, after all that lead to it unless it leads back.
    fn next_pool(&self) -> Option<KindId> {
        let leads_to = &self.encoder.survey.leads_to;
        let waiting = || (0..self.pools.len()).filter(|&kind| self.pools[kind].is_waiting());
        let is_first = |&kind: &usize| waiting().all(|k| !leads_to[k][kind] || leads_to[kind][k]);
        waiting().find(is_first).map(|kind| KindId(kind as u32))
    }

    /// Numbers the objects as a depth-first search does. The search finds object `j` through the
    /// first pointer that goes beyond `j - 1`: looking at the pointers of `j - 1`, then those of
    /// `j - 2` and so on, and last at the outer ones.
    fn populate(&mut self, kind: KindId) {
        let is_cyclic = self.encoder.survey.leads_to[kind.index()][kind.index()];
        if is_cyclic {
            self.pooled(kind, self.encoder.scope.objects as usize - 1);
        }
        let has_detour = self.slots(kind).iter().flat_map(|slot| &slot.kinds).any(|&other| {
            other != kind && self.encoder.survey.leads_to[other.index()][kind.index()]
        });
        self.pools[kind.index()].is_open = true;
        let mut previous = TRUE;
        for index in 0..self.pools[kind.index()].objects.len() {
            let (pool, circuit) = (&mut self.pools[kind.index()], &mut self.encoder.circuit);
            let mut found = FALSE;
            for pointer in pool.inner.iter().rev().flatten().chain(&pool.outer) {
                circuit.clause(&[found, !pointer.from.get(index + 1).copied().unwrap_or(FALSE)]);
                found = circuit.or(found, pointer.at.get(index).copied().unwrap_or(FALSE));
            }
            if has_detour {
                let called_for = circuit.input();
                circuit.clause(&[!called_for, previous]);
                pool.called_for.push(called_for);
                found = circuit.or(found, called_for);
            }
            previous = found;
            pool.inner.push(Vec::new());
            let id = pool.objects[index];
            self.furnish(id, kind, found, 0);
        }
        let pool = &mut self.pools[kind.index()];
        pool.is_closed = true;
        let exists = pool.objects.iter().map(|&id| self.encoder.object(id).exists).collect();
        self.encoder.entry.pools.push(exists);
    }

    fn tie_late_pointers(&mut self, kind: usize) {
        let (pool, encoder) = (&self.pools[kind], &mut *self.encoder);
        for (index, &called_for) in pool.called_for.iter().enumerate() {
            let pointers = pool.late.iter().filter_map(|pointer| pointer.at.get(index).copied());
            let is_wanted = encoder.circuit.any(pointers);
            let differ = encoder.circuit.xor(is_wanted, called_for);
            encoder.circuit.assume(!differ);
        }
    }

    fn slots(&self, kind: KindId) -> &'p [Domain] {
        &self.encoder.program.entry.kinds[kind.index()].slots
    }

    fn class(&self, kind: KindId) -> ClassId {
        self.encoder.program.entry.kinds[kind.index()].class
    }

    /// Makes sure that the pool has an object of this index.
    fn pooled(&mut self, kind: KindId, index: usize) {
        while self.pools[kind.index()].objects.len() <= index {
            let id = self.encoder.add_object(self.class(kind), FALSE, None);
            self.pools[kind.index()].objects.push(id);
        }
    }

    /// Gives an object its contents.
    fn furnish(&mut self, id: Id, kind: KindId, exists: Lit, depth: u32) {
        let (program, class, slots) = (self.encoder.program, self.class(kind), self.slots(kind));
        self.encoder.objects[id as usize].exists = exists;
        let Some(element) = program.element(class) else {
            let fields = &program.class(class).fields;
            self.encoder.objects[id as usize].cells = Rc::new(vec![Sym::Unset; fields.len()]);
            for (slot, (&field, domain)) in fields.iter().zip(slots).enumerate() {
                let (cell, ty) = (Cell::Of(id, slot), program.field(field).ty);
                if ty.is_reference() && self.is_idle(field, domain) {
                    self.set(cell, Sym::reference([]));
                } else {
                    self.fill(cell, ty, Holder::Field(field), domain, exists, depth);
                }
            }
            return;
        };
        let capacity = self.encoder.scope.array_length as usize;
        let length = self.encoder.circuit.small_unknown((0, capacity as i128));
        self.encoder.entry.lengths.push((length, exists));
        let object = &mut self.encoder.objects[id as usize];
        (object.length, object.cells) = (Some(length), Rc::new(vec![Sym::Unset; capacity]));
        for slot in 0..capacity {
            let mut live = exists;
            if element.is_reference() {
                let index = self.encoder.circuit.constant(slot as i128);
                let is_within = self.encoder.circuit.less(index, length);
                live = self.encoder.circuit.and(exists, is_within);
            }
            self.fill(
                Cell::Of(id, slot),
                element,
                Holder::Elements(element),
                &slots[0],
                live,
                depth,
            );
        }
    }

    /// Whether null will do for a field, since nothing can tell what it holds.
    fn is_idle(&self, field: FieldId, domain: &Domain) -> bool {
        let (program, survey) = (self.encoder.program, self.encoder.survey);
        let is_unseen = |&kind: &KindId| {
            let onward = survey.leads_to[kind.index()].iter().enumerate();
            let mut kinds = onward.filter(|(k, leads)| **leads || *k == kind.index());
            !survey.is_structural(kind)
                && kinds.all(|(kind, _)| {
                    let class = self.class(KindId(kind as u32));
                    !survey.quantified.iter().any(|&other| program.is_subclass(class, other))
                })
        };
        domain.nullable && !survey.effects.reads(field) && domain.kinds.iter().all(is_unseen)
    }

    fn set(&mut self, cell: Cell, value: Sym) {
        match cell {
            Cell::Argument(index) => self.encoder.entry.args[index] = value,
            Cell::Of(id, slot) => {
                Rc::make_mut(&mut self.encoder.objects[id as usize].cells)[slot] = value;
            }
        }
    }

    fn fill(&mut self, cell: Cell, ty: Ty, holder: Holder, domain: &Domain, live: Lit, depth: u32) {
        if ty.is_reference() {
            let value = self.reference(domain, live, depth);
            self.set(cell, value);
        } else if live != FALSE {
            self.primitives.push((cell, ty, holder));
        }
    }

    /// How many objects of the pool a new pointer may choose from.
    fn reach_of(&self, kind: KindId) -> usize {
        let (pool, most) = (&self.pools[kind.index()], self.encoder.scope.objects as usize);
        let links = || self.slots(kind).iter().any(|slot| slot.kinds.contains(&kind));
        match pool.inner.last() {
            _ if pool.is_closed => pool.objects.len(),
            Some(own) if own.is_empty() => most.min(pool.inner.len() + 1),
            Some(_) => most,
            None if links() && !pool.outer.is_empty() => most,
            None => most.min(pool.outer.len() + 1),
        }
    }

    fn reference(&mut self, domain: &Domain, live: Lit, depth: u32) -> Sym {
        let program = self.encoder.program;
        let mut ids: Vec<Id> = Vec::from_iter(domain.nullable.then_some(0));
        let mut parts = Vec::new();
        for &kind in &domain.kinds {
            let (class, start) = (self.class(kind), ids.len());
            if program.class(class).kind == ClassKind::Enum {
            } else if !domain.owned {
                let count = self.reach_of(kind);
                self.pooled(kind, count - 1);
                ids.extend(&self.pools[kind.index()].objects[..count]);
            } else if depth < DEEPEST_OWNER {
                ids.push(self.encoder.add_object(class, FALSE, None));
            }
            parts.extend((ids.len() > start).then_some((kind, start..ids.len())));
        }
        ids.extend(self.constants(domain));
        if ids.is_empty() {
            // No object can be made for it, so its owner cannot exist.
            self.encoder.circuit.assume(!live);
        }
        let lits = self.choose(ids.len(), domain, live);
        for (kind, range) in parts {
            let circuit = &mut self.encoder.circuit;
            let at: Vec<Lit> = lits[range.clone()].iter().map(|&l| circuit.and(live, l)).collect();
            if domain.owned {
                self.furnish(ids[range.start], kind, at[0], depth + 1);
                continue;
            }
            let mut from = at.clone();
            (1..from.len()).rev().for_each(|i| from[i - 1] = circuit.or(from[i - 1], from[i]));
            let pool = &mut self.pools[kind.index()];
            match pool.inner.last_mut() {
                _ if pool.is_closed => pool.late.push(Pointer { at, from }),
                Some(own) => own.push(Pointer { at, from }),
                None => pool.outer.push(Pointer { at, from }),
            }
        }
        let mut options: Vec<(Id, Lit)> = ids.into_iter().zip(lits).collect();
        options.sort_unstable();
        Sym::reference(options)
    }

    /// The enum constants, sentinels and literals that a slot may hold.
    fn constants(&self, domain: &Domain) -> Vec<Id> {
        let (program, prelude) = (self.encoder.program, self.encoder.subject.prelude);
        let statics = program.statics.iter().zip(&prelude.heap.cells).zip(&prelude.fixed);
        let statics = statics.filter(|((field, _), fixed)| **fixed && field.ty.is_reference());
        let literals = self.encoder.survey.literals.iter().map(|&id| Prelude::string(id));
        let fits = |&id: &Id| {
            let class = self.encoder.object(id).class;
            let is_of = |&kind: &KindId| match program.class(self.class(kind)).kind {
                ClassKind::Enum => program.is_subclass(class, self.class(kind)),
                ClassKind::Array(_) | ClassKind::Boxed { .. } => false,
                _ => class == self.class(kind),
            };
            id != 0 && !domain.owned && domain.kinds.iter().any(is_of)
        };
        let all = statics.map(|((_, &value), _)| value).chain(literals);
        let mut ids: Vec<Id> = all.map(|value| value as Id).filter(fits).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    /// A literal for each option of a slot. One that is not part of the input takes the first.
    fn choose(&mut self, count: usize, domain: &Domain, live: Lit) -> Vec<Lit> {
        let encoder = &mut *self.encoder;
        let is_structural = domain.kinds.iter().any(|&kind| encoder.survey.is_structural(kind));
        let shape = self.shape.filter(|_| is_structural);
        let allowed = shape.map(|shape| &shape.0[encoder.entry.slots.len()]);
        let mut open: Vec<usize> = allowed.map_or_else(|| (0..count).collect(), |a| a.to_vec());
        if live == FALSE {
            open = Vec::from_iter((count > 0).then_some(0));
        }
        let mut lits = vec![FALSE; count];
        for (&option, lit) in open.iter().zip(encoder.circuit.one_hot(open.len())) {
            lits[option] = lit;
        }
        if let Some(&first) = lits.first() {
            encoder.circuit.clause(&[live, first]);
        }
        if is_structural {
            encoder.entry.slots.push(lits.clone());
        } else if open.len() > 1 {
            encoder.entry.references.push(lits.clone());
        }
        lits
    }

    fn make_primitives(&mut self) {
        let order = &self.encoder.survey.order;
        let mut members: FxHashMap<usize, i128> = FxHashMap::default();
        for (group, _) in self.primitives.iter().filter_map(|p| order.lookup(p.2)) {
            *members.entry(group).or_default() += 1;
        }
        let bits = self.encoder.scope.int_bits;
        for (cell, ty, holder) in std::mem::take(&mut self.primitives) {
            let (encoder, mut range) = (&mut *self.encoder, within_bits(ty, bits));
            let value = match ty {
                Ty::Bool => {
                    let flag = encoder.circuit.input();
                    encoder.entry.flags.push(flag);
                    Sym::Bool(flag)
                }
                Ty::Float | Ty::Double => Sym::Int(if bits < 32 {
                    let whole = encoder.circuit.unknown(within_bits(Ty::Int, bits));
                    encoder.entry.numbers.push(whole);
                    encoder.circuit.float_from_integer(format(ty), whole)
                } else {
                    let any = encoder.circuit.unknown((0, (1 << format(ty).size()) - 1));
                    encoder.circuit.float_from_bits(format(ty), any)
                }),
                _ => {
                    if let Some((group, (least, most))) = order.lookup(holder) {
                        let room = (most + members[&group]).max(members[&group] - least - 1);
                        let needed = within_bits(Ty::Big, room.ilog2() + 2);
                        range = (range.0.max(needed.0), range.1.min(needed.1));
                    }
                    let number = encoder.circuit.unknown(range);
                    encoder.entry.numbers.push(number);
                    Sym::Int(number)
                }
            };
            encoder.entry.has_wide |= matches!(ty, Ty::Long | Ty::Big | Ty::Double);
            self.set(cell, value);
        }
    }
}

impl Pool {
    fn is_waiting(&self) -> bool {
        !self.is_open && !self.objects.is_empty()
    }
}

/// The values of an integer type that fit in this many bits.
fn within_bits(ty: Ty, bits: u32) -> (i128, i128) {
    let (half, (least, most)) = (1i128 << (bits.clamp(1, 100) - 1), ty.range());
    if least == 0 { (0, most.min(2 * half - 1)) } else { (least.max(-half), most.min(half - 1)) }
}
