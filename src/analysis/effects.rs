//! What a piece of code may read and write, callees included.

use rustc_hash::FxHashSet;

use super::walk::{self, Item};
use crate::ir::*;

#[derive(Clone, Debug, Default)]
pub(crate) struct Effects {
    pub(crate) fields_read: FxHashSet<FieldId>,
    pub(crate) reads_elements: bool,
    pub(crate) reads_statics: bool,
    /// It may read any field, as a clone or a callee with only a contract does.
    pub(crate) reads_anything: bool,
    pub(crate) quantifies_objects: bool,
    /// It may write to something that existed before.
    pub(crate) writes_heap: bool,
    pub(crate) allocates: bool,
    pub(crate) throws: bool,
}

/// The models behind `String`. They write only to arrays that they have just made.
const TEXT_MODELS: [&str; 5] = [
    "java.lang.Chars",
    "java.lang.Digits",
    "java.lang.Formats",
    "java.lang.Strings",
    "stryker.Regex",
];

fn builds_text(program: &Program, method: &Method) -> bool {
    method.library && TEXT_MODELS.contains(&program.class(method.owner).name.as_str())
}

impl Effects {
    pub(crate) fn of<'a>(program: &'a Program, items: &[Item<'a>]) -> Effects {
        let mut effects = Effects::default();
        items.iter().for_each(|&item| effects.add(item, false));
        for id in walk::called(program, items.iter().copied()) {
            let method = program.method(id);
            walk::preconditions(&method.contract).for_each(|e| effects.add(Item::Expr(e), false));
            match walk::body(method) {
                Some(body) => {
                    let wrote = effects.writes_heap;
                    effects.add(body, method.is_constructor);
                    effects.writes_heap &= wrote || !builds_text(program, method);
                }
                None => {
                    effects.reads_anything = true;
                    effects.writes_heap |= method.contract.pure.is_none();
                }
            }
        }
        effects
    }

    pub(crate) fn of_method(program: &Program, method: MethodId) -> Effects {
        match walk::body(program.method(method)) {
            Some(body) => Effects::of(program, &[body]),
            None => Effects { reads_anything: true, writes_heap: true, ..Effects::default() },
        }
    }

    /// Whether any run may depend on the entry value of this field.
    pub(crate) fn reads(&self, field: FieldId) -> bool {
        self.reads_anything || self.fields_read.contains(&field)
    }

    fn add(&mut self, item: Item, in_constructor: bool) {
        let is_shared = |target: &Node| match &target.kind {
            ExprKind::Local(_) => false,
            ExprKind::Field(object, _) => {
                !(in_constructor && matches!(object.kind, ExprKind::Local(LocalId(0))))
            }
            _ => true,
        };
        item.walk(&mut |item| match item {
            Item::Stmt(stmt) => match &stmt.kind {
                StmtKind::Set(target, _) => self.writes_heap |= is_shared(target),
                StmtKind::Throw { .. } => self.throws = true,
                _ => {}
            },
            Item::Expr(expr) => match &expr.kind {
                ExprKind::Field(_, field) => {
                    self.fields_read.insert(*field);
                }
                ExprKind::Reach(_, _, fields) => self.fields_read.extend(fields),
                ExprKind::Index(..) => self.reads_elements = true,
                ExprKind::Static(_) => self.reads_statics = true,
                ExprKind::Assign(target, _)
                | ExprKind::Compound(_, _, target, _)
                | ExprKind::Step { target, .. } => self.writes_heap |= is_shared(target),
                ExprKind::New(..) | ExprKind::NewArray(_) | ExprKind::ArrayLiteral(_) => {
                    self.allocates = true;
                }
                ExprKind::Intrinsic(Intrinsic::Copy, _) => {
                    self.reads_elements = true;
                    self.writes_heap = true;
                }
                ExprKind::Intrinsic(Intrinsic::NewArrayLike, _) => self.allocates = true,
                ExprKind::Intrinsic(Intrinsic::ShallowClone, _) => {
                    self.allocates = true;
                    self.reads_anything = true;
                }
                ExprKind::InvariantFor(_) => self.reads_anything = true,
                ExprKind::Quantifier(quantifier) => {
                    self.quantifies_objects |= matches!(quantifier.values, Values::Objects(_));
                }
                _ => {}
            },
        });
    }
}
