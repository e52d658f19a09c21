//! Traversals of the IR.

use std::sync::Arc;

use crate::ir::*;

/// A node that a traversal meets.
#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Expr(&'a Node),
    Stmt(&'a Stmt),
}

impl<'a> Item<'a> {
    /// Visits the direct children, specs included.
    pub(crate) fn children(self, visit: &mut dyn FnMut(Item<'a>)) {
        match self {
            Item::Expr(expr) => expr_children(expr, visit),
            Item::Stmt(stmt) => stmt_children(stmt, visit),
        }
    }

    /// Visits this node and all below it, parents first.
    pub(crate) fn walk(self, visit: &mut dyn FnMut(Item<'a>)) {
        visit(self);
        self.children(&mut |child| child.walk(visit));
    }

    pub(crate) fn exprs(self, visit: &mut dyn FnMut(&'a Node)) {
        self.walk(&mut |item| {
            if let Item::Expr(expr) = item {
                visit(expr);
            }
        });
    }

    pub(crate) fn any(self, test: impl Fn(&ExprKind) -> bool) -> bool {
        let mut found = false;
        self.exprs(&mut |expr| found |= test(&expr.kind));
        found
    }
}

fn expr_children<'a>(expr: &'a Expr, visit: &mut dyn FnMut(Item<'a>)) {
    use ExprKind::*;
    if let Sequence(stmts, _) = &expr.kind {
        stmts.iter().for_each(|stmt| visit(Item::Stmt(stmt)));
    }
    let mut visit = |node| visit(Item::Expr(node));
    match &expr.kind {
        Const(_) | Str(_) | Local(_) | Static(_) | Unsupported(_) | Result => {}
        Field(a, _) | Length(a) | Unary(_, a) | Convert(a) | Cast(a) | InstanceOf(a, _) => visit(a),
        NewArray(a) | Old(a) | Fresh(a) | Reach(a, ..) | Size(a) | InvariantFor(a) => visit(a),
        Site(_, a) | Step { target: a, .. } | Sequence(_, a) => visit(a),
        Index(a, b) | Binary(_, a, b) | Assign(a, b) | Compound(_, _, a, b) | Has(a, b) => {
            [a, b].into_iter().for_each(visit);
        }
        Conditional(a, b, c) => [a, b, c].into_iter().for_each(visit),
        Call { args, .. } | New(_, args) | ArrayLiteral(args) | Intrinsic(_, args) => {
            args.iter().for_each(visit);
        }
        Quantifier(quantifier) => {
            if let Values::Between(_, low, high) = &quantifier.values {
                visit(low);
                visit(high);
            }
            quantifier.range.iter().chain([&quantifier.body]).for_each(visit);
        }
    }
}

fn stmt_children<'a>(stmt: &'a Stmt, visit: &mut dyn FnMut(Item<'a>)) {
    use StmtKind::*;
    match &stmt.kind {
        Expr(e) | Declare(_, Some(e)) | Return(Some(e)) | Throw { exception: e, .. } => {
            visit(Item::Expr(e));
        }
        Declare(_, None) | Return(None) | Break(_) | Continue(_) | Unsupported(_) => {}
        Block(_, stmts) => stmts.iter().for_each(|stmt| visit(Item::Stmt(stmt))),
        If(condition, then, otherwise) => {
            visit(Item::Expr(condition));
            [then].into_iter().chain(otherwise).for_each(|stmt| visit(Item::Stmt(stmt)));
        }
        Loop(l) => {
            l.invariants.iter().chain(&l.decreases).for_each(|c| visit(Item::Expr(&c.expr)));
            visit(Item::Expr(&l.condition));
            [&l.body].into_iter().chain(&l.update).for_each(|stmt| visit(Item::Stmt(stmt)));
        }
        Try { body, catches, finally } => {
            visit(Item::Stmt(body));
            catches.iter().for_each(|catch| visit(Item::Stmt(&catch.body)));
            finally.iter().for_each(|stmt| visit(Item::Stmt(stmt)));
        }
        Assert(clause) | Assume(clause) => visit(Item::Expr(&clause.expr)),
        Set(target, value) => [target, value].into_iter().for_each(|e| visit(Item::Expr(e))),
    }
}

/// The operands of an expression of code, in source order. A repair can replace these.
pub(crate) fn operands(expr: &Expr) -> Vec<&Node> {
    let mut found = Vec::new();
    expr_children(expr, &mut |child| {
        if let Item::Expr(node) = child {
            found.push(node);
        }
    });
    found
}

/// A copy of an expression of code with other [`operands`].
pub(crate) fn with_operands(expr: &Expr, operands: Vec<Node>) -> Node {
    use ExprKind::*;
    let mut copy = expr.clone();
    let slots: Vec<&mut Node> = match &mut copy.kind {
        Field(a, _) | Length(a) | Unary(_, a) | Convert(a) | Cast(a) | InstanceOf(a, _) => vec![a],
        NewArray(a) | Site(_, a) | Step { target: a, .. } | Sequence(_, a) => vec![a],
        Index(a, b) | Binary(_, a, b) | Assign(a, b) | Compound(_, _, a, b) => vec![a, b],
        Conditional(a, b, c) => vec![a, b, c],
        Call { args, .. } | New(_, args) | ArrayLiteral(args) | Intrinsic(_, args) => {
            args.iter_mut().collect()
        }
        _ => Vec::new(),
    };
    slots.into_iter().zip(operands).for_each(|(slot, operand)| *slot = operand);
    Arc::new(copy)
}

pub(crate) fn body(method: &Method) -> Option<Item<'_>> {
    match &method.body {
        Body::Code(stmt) => Some(Item::Stmt(stmt)),
        Body::Contract(_) => None,
    }
}

/// The expressions of a contract's `requires` and `old` clauses.
pub(crate) fn preconditions(contract: &Contract) -> impl Iterator<Item = &Node> {
    contract.cases.iter().flat_map(|case| &case.preconditions).map(|precondition| {
        let (Precondition::Requires(clause) | Precondition::Old(_, clause)) = precondition;
        &clause.expr
    })
}

/// Every expression of a contract.
pub(crate) fn contract(contract: &Contract) -> Vec<&Node> {
    let mut found: Vec<&Node> = preconditions(contract).collect();
    found.extend(contract.constraints.iter().map(|clause| &clause.expr));
    for case in &contract.cases {
        found.extend(case.ensures.iter().map(|clause| &clause.expr));
        found.extend(case.signals.iter().map(|signals| &signals.clause.expr));
        for location in case.assignable.iter().flat_map(|clause| &clause.locations) {
            match location {
                Location::Static(_) => {}
                Location::Field(object, _) | Location::All(object) => found.push(object),
                Location::Elements(array, from, to) => found.extend([array, from, to]),
            }
        }
    }
    found
}

/// Every invariant of the program, static or not; an inherited one may come more than once.
pub(crate) fn invariants(program: &Program) -> impl Iterator<Item = &Arc<Invariant>> {
    program.classes.iter().flat_map(|class| &class.invariants).chain(&program.static_invariants)
}

/// The methods that an expression may call directly.
pub(crate) fn callees(program: &Program, expr: &Expr) -> Vec<MethodId> {
    match expr.kind {
        ExprKind::Call { method, is_virtual: true, .. } => {
            [&[method], &program.method(method).overriders[..]].concat()
        }
        ExprKind::Call { method, .. } | ExprKind::New(method, _) => vec![method],
        _ => Vec::new(),
    }
}

/// The methods that these nodes may call, directly or not, in the order in which they are met.
pub(crate) fn called<'a>(
    program: &'a Program,
    roots: impl IntoIterator<Item = Item<'a>>,
) -> Vec<MethodId> {
    let mut seen = vec![false; program.methods.len()];
    let mut found = Vec::new();
    let mut pending: std::collections::VecDeque<Item> = roots.into_iter().collect();
    while let Some(item) = pending.pop_front() {
        item.exprs(&mut |expr| {
            for id in callees(program, expr) {
                if !std::mem::replace(&mut seen[id.index()], true) {
                    found.push(id);
                    let method = program.method(id);
                    pending.extend(body(method));
                    match method.body {
                        Body::Code(_) => {
                            pending.extend(preconditions(&method.contract).map(Item::Expr));
                        }
                        Body::Contract(_) => {
                            pending.extend(contract(&method.contract).into_iter().map(Item::Expr));
                        }
                    }
                }
            }
        });
    }
    found
}

/// The target, then every method that a check of it may run.
pub(crate) fn relevant_methods(program: &Program) -> Vec<MethodId> {
    let target = program.target();
    let specs = contract(&target.contract).into_iter();
    let specs = specs.chain(invariants(program).map(|invariant| &invariant.clause.expr));
    let mut found = called(program, body(target).into_iter().chain(specs.map(Item::Expr)));
    found.retain(|&id| id != program.target);
    found.insert(0, program.target);
    found
}

/// The code and specs that a check of the target may evaluate, with the method that owns each.
pub(crate) fn relevant_items(program: &Program) -> Vec<(Option<MethodId>, Item<'_>)> {
    let mut found = Vec::new();
    for id in relevant_methods(program) {
        let method = program.method(id);
        found.extend(body(method).map(|item| (Some(id), item)));
        let specs = match id == program.target || body(method).is_none() {
            true => contract(&method.contract),
            false => preconditions(&method.contract).collect(),
        };
        found.extend(specs.into_iter().map(|expr| (Some(id), Item::Expr(expr))));
    }
    found.extend(invariants(program).map(|invariant| (None, Item::Expr(&invariant.clause.expr))));
    found
}
