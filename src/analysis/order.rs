//! Finds integers that are only copied and compared, such as the keys of a search tree.
//!
//! A run depends only on how such values are ordered among themselves and against the constants
//! that they meet. A range with room for every order therefore covers all 32-bit values.

use rustc_hash::FxHashMap;

use super::walk::{self, Item};
use crate::ir::*;

/// Something that holds integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Holder {
    Field(FieldId),
    Static(StaticId),
    /// The elements of all arrays of this element type.
    Elements(Ty),
    /// Invariants have no method; their variables are all bound by quantifiers.
    Local(Option<MethodId>, LocalId),
    Result(MethodId),
}

/// The group of everything that arithmetic touches.
const COMPUTED: usize = 0;

/// A union-find of the holders between which values flow.
pub(crate) struct OrderOnly {
    groups: FxHashMap<Holder, usize>,
    parents: Vec<usize>,
    /// The least and greatest constant of each root. Zero is in all: it is every default value.
    constants: Vec<(i128, i128)>,
}

impl OrderOnly {
    /// Takes every integer as computed with.
    pub(crate) fn none() -> OrderOnly {
        OrderOnly { groups: FxHashMap::default(), parents: vec![COMPUTED], constants: vec![(0, 0)] }
    }

    pub(crate) fn of(program: &Program) -> OrderOnly {
        let mut order = OrderOnly::none();
        let items = walk::relevant_items(program);
        // A callee with only a contract makes values of its own, which need room too.
        if walk::relevant_methods(program).iter().any(|&m| walk::body(program.method(m)).is_none())
        {
            return order;
        }
        let mut flow = Flow { program, order: &mut order, method: None };
        for (method, item) in items {
            flow.method = method;
            flow.item(item);
            let cases = method.iter().flat_map(|&id| &program.method(id).contract.cases);
            for precondition in cases.flat_map(|case| &case.preconditions) {
                if let Precondition::Old(local, _) = precondition {
                    let group = flow.order.group(Holder::Local(method, *local));
                    flow.order.join(group, COMPUTED);
                }
            }
        }
        // Boxes are identical or not by their value.
        for class in &program.classes {
            if let (ClassKind::Boxed { .. }, Some(&value)) = (class.kind, class.fields.first()) {
                let group = order.group(Holder::Field(value));
                order.join(group, COMPUTED);
            }
        }
        order
    }

    /// Notes a value that a holder has before the run, such as a character of a literal.
    pub(crate) fn include(&mut self, holder: Holder, value: i128) {
        if let Some((root, (least, most))) = self.lookup(holder) {
            self.constants[root] = (least.min(value), most.max(value));
        }
    }

    /// The holder's group and its least and greatest constant, if only order matters in it.
    pub(crate) fn lookup(&self, holder: Holder) -> Option<(usize, (i128, i128))> {
        let root = self.root(*self.groups.get(&holder)?);
        (root != COMPUTED).then(|| (root, self.constants[root]))
    }

    fn root(&self, mut group: usize) -> usize {
        while self.parents[group] != group {
            group = self.parents[group];
        }
        group
    }

    fn fresh(&mut self, constant: i128) -> usize {
        self.parents.push(self.parents.len());
        self.constants.push((constant.min(0), constant.max(0)));
        self.parents.len() - 1
    }

    fn group(&mut self, holder: Holder) -> usize {
        match self.groups.get(&holder) {
            Some(&group) => group,
            None => {
                let group = self.fresh(0);
                self.groups.insert(holder, group);
                group
            }
        }
    }

    fn join(&mut self, a: usize, b: usize) -> usize {
        let (a, b) = (self.root(a), self.root(b));
        let (root, child) = (a.min(b), a.max(b));
        let (ours, theirs) = (self.constants[root], self.constants[child]);
        self.parents[child] = root;
        self.constants[root] = (ours.0.min(theirs.0), ours.1.max(theirs.1));
        root
    }
}

struct Flow<'a> {
    program: &'a Program,
    order: &'a mut OrderOnly,
    method: Option<MethodId>,
}

impl Flow<'_> {
    /// Whatever integer an unknown context takes counts as computed with.
    fn item(&mut self, item: Item) {
        match item {
            Item::Expr(expr) => {
                self.flow_into(COMPUTED, expr);
            }
            Item::Stmt(stmt) => match (&stmt.kind, self.method) {
                (StmtKind::Expr(expr), _) => {
                    self.expr(expr);
                }
                (StmtKind::Declare(local, Some(value)), method) => {
                    self.store(Holder::Local(method, *local), value);
                }
                (StmtKind::Return(Some(value)), Some(method)) => {
                    self.store(Holder::Result(method), value);
                }
                _ => item.children(&mut |child| self.item(child)),
            },
        }
    }

    fn store(&mut self, holder: Holder, value: &Node) {
        let group = self.order.group(holder);
        self.flow_into(group, value);
    }

    fn flow_into(&mut self, group: usize, value: &Node) -> usize {
        let other = self.expr(value);
        if value.ty.is_integer() { self.order.join(group, other) } else { group }
    }

    fn expr(&mut self, expr: &Node) -> usize {
        use BinaryOp::*;
        let holder = match &expr.kind {
            ExprKind::Const(value) if expr.ty.is_integer() => return self.order.fresh(*value),
            ExprKind::Local(local) => Some(Holder::Local(self.method, *local)),
            ExprKind::Static(id) => Some(Holder::Static(*id)),
            ExprKind::Field(_, field) => Some(Holder::Field(*field)),
            ExprKind::Index(..) => Some(Holder::Elements(expr.ty)),
            ExprKind::Result => self.method.map(Holder::Result),
            ExprKind::Old(operand) | ExprKind::Site(_, operand) => return self.expr(operand),
            ExprKind::Convert(operand) if is_widening(operand.ty, expr.ty) => {
                return self.expr(operand);
            }
            ExprKind::Binary(Eq | Ne | Lt | Le | Gt | Ge, a, b) | ExprKind::Assign(a, b) => {
                let group = self.expr(a);
                return self.flow_into(group, b);
            }
            ExprKind::Conditional(test, a, b) => {
                self.expr(test);
                let group = self.expr(a);
                return self.flow_into(group, b);
            }
            ExprKind::Call { args, .. } | ExprKind::New(_, args) => return self.call(expr, args),
            ExprKind::ArrayLiteral(values) => {
                values.iter().for_each(|value| self.store(Holder::Elements(value.ty), value));
                return COMPUTED;
            }
            ExprKind::Quantifier(quantifier) => {
                let variable = self.order.group(Holder::Local(self.method, quantifier.variable));
                if matches!(quantifier.values, Values::Between(..)) {
                    self.order.join(variable, COMPUTED);
                }
                None
            }
            _ => None,
        };
        Item::Expr(expr).children(&mut |child| self.item(child));
        holder.map_or(COMPUTED, |holder| self.order.group(holder))
    }

    fn call(&mut self, call: &Node, args: &[Node]) -> usize {
        let callees = walk::callees(self.program, call);
        let skipped = u32::from(matches!(call.kind, ExprKind::New(..)));
        for (position, arg) in (skipped..).zip(args) {
            let value = self.expr(arg);
            for &callee in callees.iter().filter(|_| arg.ty.is_integer()) {
                let parameter = self.order.group(Holder::Local(Some(callee), LocalId(position)));
                self.order.join(value, parameter);
            }
        }
        let result = self.order.fresh(0);
        for &callee in &callees {
            let group = self.order.group(Holder::Result(callee));
            self.order.join(result, group);
        }
        result
    }
}

fn is_widening(from: Ty, to: Ty) -> bool {
    from.is_integer()
        && to.is_integer()
        && to.range().0 <= from.range().0
        && from.range().1 <= to.range().1
}
