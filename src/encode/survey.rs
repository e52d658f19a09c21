//! What all encodings of one program need to know about it.

use rustc_hash::FxHashMap;

use crate::analysis::walk::{self, Item};
use crate::analysis::{Effects, Holder, Magnitudes, OrderOnly};
use crate::interpret::Subject;
use crate::ir::*;
use crate::source::Span;

/// An entry string may be one of this many literals, besides any short text.
const MOST_LITERALS: usize = 24;

pub(crate) struct Survey {
    pub(crate) magnitudes: Magnitudes,
    /// Of the target, its contract and the invariants together.
    pub(super) effects: Effects,
    pub(super) order: OrderOnly,
    pub(super) invariants: FxHashMap<Span, Effects>,
    /// The classes whose objects a quantifier ranges over.
    pub(super) quantified: Vec<ClassId>,
    /// The literals that an input may be compared with.
    pub(super) literals: Vec<StringId>,
    /// For each kind, the kinds that its objects lead to in one step or more.
    pub(super) leads_to: Vec<Vec<bool>>,
}

impl Survey {
    pub(crate) fn of(subject: Subject) -> Survey {
        let program = subject.program;
        let items = walk::relevant_items(program);
        let (mut quantified, mut literals) = (Vec::new(), Vec::new());
        for &(owner, item) in &items {
            item.exprs(&mut |expr| {
                if let ExprKind::Quantifier(quantifier) = &expr.kind
                    && let Values::Objects(class) = quantifier.values
                {
                    quantified.push(class);
                }
            });
            if !owner.is_some_and(|id| program.method(id).library) {
                find_literals(program, item, &mut literals);
            }
        }
        literals.truncate(MOST_LITERALS);
        let of_invariant = |invariant: &std::sync::Arc<Invariant>| {
            (invariant.clause.span, Effects::of(program, &[Item::Expr(&invariant.clause.expr)]))
        };
        let items: Vec<Item> = items.into_iter().map(|(_, item)| item).collect();
        Survey {
            magnitudes: Magnitudes::of(program),
            effects: Effects::of(program, &items),
            order: order(subject),
            invariants: walk::invariants(program).map(of_invariant).collect(),
            quantified,
            literals,
            leads_to: leads_to(&program.entry.kinds),
        }
    }

    /// For a program whose inputs must also suit its mutants, which may read and compute more.
    pub(crate) fn for_mutants(mut self) -> Survey {
        self.effects.reads_anything = true;
        self.order = OrderOnly::none();
        self
    }

    pub(crate) fn has_structure(&self) -> bool {
        self.leads_to.iter().enumerate().any(|(kind, onward)| onward[kind])
    }

    /// Whether objects of this kind are, or lead to, the nodes of a linked structure.
    pub(crate) fn is_structural(&self, kind: KindId) -> bool {
        let is_linked = |kind: usize| self.leads_to[kind][kind];
        let mut onward = self.leads_to[kind.index()].iter().enumerate();
        is_linked(kind.index()) || onward.any(|(other, &leads)| leads && is_linked(other))
    }
}

/// An input may also be compared with what the literals and the constant statics hold.
fn order(Subject { program, prelude, .. }: Subject) -> OrderOnly {
    let (mut order, heap) = (OrderOnly::of(program), &prelude.heap);
    for (id, &value) in (0..program.statics.len() as u32).zip(&heap.cells) {
        order.include(Holder::Static(StaticId(id)), value);
    }
    for (object, reference) in heap.objects.iter().zip(1..) {
        let fields = &program.class(object.class).fields;
        for (slot, &value) in heap.contents(reference).iter().enumerate() {
            let elements = Holder::Elements(heap.cell_type(program, reference, slot));
            order.include(fields.get(slot).map_or(elements, |&field| Holder::Field(field)), value);
        }
    }
    order
}

/// Leaves out the literals that only become part of a message.
fn find_literals(program: &Program, item: Item, found: &mut Vec<StringId>) {
    match item {
        Item::Stmt(Stmt { kind: StmtKind::Throw { .. }, .. }) => return,
        Item::Stmt(_) => {}
        Item::Expr(expr) => match &expr.kind {
            ExprKind::Str(id) if !found.contains(id) => found.push(*id),
            ExprKind::Call { method, .. } => {
                let method = program.method(*method);
                if method.library && matches!(&*method.name, "plus" | "append" | "format") {
                    return;
                }
            }
            _ => {}
        },
    }
    item.children(&mut |child| find_literals(program, child, found));
}

fn leads_to(kinds: &[Kind]) -> Vec<Vec<bool>> {
    let from = |start: usize| {
        let (mut reached, mut pending) = (vec![false; kinds.len()], vec![start]);
        while let Some(kind) = pending.pop() {
            for next in kinds[kind].slots.iter().flat_map(|slot| &slot.kinds) {
                if !std::mem::replace(&mut reached[next.index()], true) {
                    pending.push(next.index());
                }
            }
        }
        reached
    };
    (0..kinds.len()).map(from).collect()
}
