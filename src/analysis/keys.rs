//! What the hash codes of keys depend on.
//!
//! The models of hashed sets and maps compare keys and keep no hash codes, so they would still find
//! a key that a JVM has lost. A run that changes a stored key is therefore not modelled.

use rustc_hash::FxHashSet;

use super::walk;
use crate::ir::*;

/// The models' arrays of keys, by class and field.
const STORES: [(&str, &str); 2] =
    [("java.util.HashSet", "elements"), ("java.util.ModelHashMap", "keys")];

/// All is empty for a program that never looks a key up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Keys {
    pub(crate) stores: Vec<FieldId>,
    /// The fields that some `hashCode` reads.
    pub(crate) fields: FxHashSet<FieldId>,
    /// One of those is a user's array. Arrays of numbers are otherwise only the insides of strings.
    has_arrays: bool,
}

impl Keys {
    pub(crate) const CHANGE: &str = "a change to a key while it is in a hashed set or map";

    pub(crate) fn of(program: &Program) -> Keys {
        let is_lookup = |method: &Method| method.library && method.name == "sameKey";
        if !program.methods.iter().any(|method| is_lookup(method)) {
            return Keys::default();
        }
        let mut hashing = Vec::new();
        let relevant = walk::relevant_methods(program).into_iter().map(|id| program.method(id));
        for body in relevant.filter(|method| is_lookup(method)).filter_map(walk::body) {
            body.exprs(&mut |expr| hashing.extend(walk::callees(program, expr)));
        }
        hashing.retain(|&id| program.method(id).name == "hashCode");
        let fields = only_read(program, hashing);
        let is_store = |id: &FieldId| {
            let field = program.field(*id);
            STORES.contains(&(&program.class(field.owner).name, &field.name))
        };
        let is_users_array = |field: &Field| {
            !program.class(field.owner).library
                && matches!(field.ty, Ty::Ref(class) if program.element(class).is_some())
        };
        Keys {
            stores: (0..program.fields.len() as u32).map(FieldId).filter(is_store).collect(),
            has_arrays: fields.iter().any(|&id| is_users_array(program.field(id))),
            fields,
        }
    }

    /// Whether the elements of an array of this class may be part of a key.
    pub(crate) fn watches_elements(&self, program: &Program, array: ClassId) -> bool {
        self.has_arrays
            || !self.fields.is_empty() && program.element(array).is_some_and(Ty::is_reference)
    }

    /// The slots by which a key of this class leads to its further parts.
    pub(crate) fn links(&self, program: &Program, class: ClassId, cells: usize) -> Vec<usize> {
        if let Some(element) = program.element(class) {
            return (0..if element.is_reference() { cells } else { 0 }).collect();
        }
        let hashed = program.class(class).fields.iter().filter(|id| self.fields.contains(id));
        let links = hashed.map(|&id| program.field(id)).filter(|field| field.ty.is_reference());
        links.map(|field| field.slot as usize).collect()
    }
}

/// The fields that these methods read, less those in which a `hashCode` keeps its result.
fn only_read(program: &Program, mut pending: Vec<MethodId>) -> FxHashSet<FieldId> {
    let (mut read, mut cached) = (FxHashSet::default(), FxHashSet::default());
    let mut seen = FxHashSet::default();
    while let Some(id) = pending.pop() {
        let method = program.method(id);
        // A map's entry finds itself again by `equals` or by order, which is no part of its hash.
        let is_search = method.library && method.name == "find";
        let Some(body) = walk::body(method).filter(|_| !is_search && seen.insert(id)) else {
            continue;
        };
        body.exprs(&mut |expr| match &expr.kind {
            ExprKind::Field(_, field) => _ = read.insert(*field),
            ExprKind::Assign(target, _) if method.name == "hashCode" => {
                if let ExprKind::Field(_, field) = target.kind {
                    cached.insert(field);
                }
            }
            _ => pending.extend(walk::callees(program, expr)),
        });
    }
    &read - &cached
}
