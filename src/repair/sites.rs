//! Finds the places that a repair may change, and marks them in a copy of the program.

use std::sync::Arc;

use crate::analysis::walk::{self, Item};
use crate::ir::*;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// An initialiser or a returned value, of this declared type.
    Value(Ty),
    /// The test of an `if` or a loop.
    Guard,
    /// An expression statement.
    Effect,
    /// Stands for a whole statement, which runs while it is `true`.
    Presence,
    /// The end of an arm of a `switch`, which gets a `break` if it is `true`.
    FallThrough,
    /// Where a statement can be put in.
    Gap(Side),
}

/// Of the statement at a gap's span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Before,
    After,
    /// It is an empty block.
    Inside,
}

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub(super) method: MethodId,
    pub(super) role: Role,
    pub(super) original: Node,
    /// Its statement, or the statement beside it.
    pub(super) span: Span,
    /// The local that its statement declares.
    pub(super) declares: Option<LocalId>,
    /// Its `//mutGenLimit`, where the method has marks.
    pub(super) mark: Option<u32>,
    /// Its statement stands between braces, so that it can go.
    pub(super) is_removable: bool,
    /// The diff touched it.
    pub(super) is_changed: bool,
}

impl Site {
    /// Whether its mutants are statements that come or go.
    pub(super) fn is_structural(&self) -> bool {
        matches!(self.role, Role::Presence | Role::FallThrough | Role::Gap(_))
    }

    /// The code to point at.
    pub(super) fn shown(&self) -> Span {
        if self.role == Role::Guard { self.original.span } else { self.span }
    }
}

/// The target, then the callees that may change: the user's, with no contract, that no spec calls.
pub(super) fn mutable_methods(program: &Program) -> Vec<MethodId> {
    let in_specs = called_by_specs(program);
    let mut methods = vec![program.target];
    let mut next = 0;
    while let Some(body) = methods.get(next).map(|&id| walk::body(program.method(id))) {
        next += 1;
        let mut callees = Vec::new();
        body.inspect(|body| body.exprs(&mut |expr| callees.extend(walk::callees(program, expr))));
        for id in callees {
            let callee = program.method(id);
            let is_plain = callee.contract.cases.is_empty() && !callee.library;
            if is_plain && !in_specs.contains(&id) && !methods.contains(&id) {
                methods.push(id);
            }
        }
    }
    methods
}

pub(super) fn called_by_specs(program: &Program) -> Vec<MethodId> {
    let mut specs: Vec<&Node> = walk::invariants(program).map(|i| &i.clause.expr).collect();
    for method in program.methods.iter().filter(|method| !method.library) {
        specs.extend(walk::contract(&method.contract));
        let Some(body) = walk::body(method) else { continue };
        body.walk(&mut |item| match item {
            Item::Stmt(Stmt { kind: StmtKind::Loop(l), .. }) => {
                specs.extend(l.invariants.iter().chain(&l.decreases).map(|clause| &clause.expr));
            }
            Item::Stmt(Stmt { kind: StmtKind::Assert(c) | StmtKind::Assume(c), .. }) => {
                specs.push(&c.expr)
            }
            Item::Stmt(Stmt { kind: StmtKind::Set(_, value), .. }) => specs.push(value),
            _ => {}
        });
    }
    walk::called(program, specs.into_iter().map(Item::Expr))
}

pub(super) fn instrument(program: &Program) -> (Program, Vec<Site>) {
    let methods = mutable_methods(program);
    let mut is_marked = false;
    for body in methods.iter().filter_map(|&id| walk::body(program.method(id))) {
        body.walk(&mut |item| is_marked |= matches!(item, Item::Stmt(Stmt { mark: Some(_), .. })));
    }
    let (mut copy, mut sites) = (program.clone(), Vec::new());
    for method in methods {
        if let Body::Code(body) = &mut Arc::make_mut(&mut copy.methods[method.index()]).body {
            let within = body.span;
            let (sites, switch) = (&mut sites, None);
            Finder { program, method, within, is_marked, sites, switch }.stmt(body, false);
        }
    }
    (copy, sites)
}

struct Finder<'a> {
    program: &'a Program,
    method: MethodId,
    /// A constructor's body also holds the field initialisers, which are not its own.
    within: Span,
    is_marked: bool,
    sites: &'a mut Vec<Site>,
    /// The innermost `switch` around, and the label of its end.
    switch: Option<(Span, Label)>,
}

fn leaf(ty: Ty, value: i128, span: Span) -> Node {
    Arc::new(Expr { kind: ExprKind::Const(value), ty, span, form: Form::Implicit })
}

pub(super) fn nothing(span: Span) -> Node {
    leaf(Ty::Void, 0, span)
}

fn is_assertion(stmt: &Stmt) -> bool {
    match &stmt.kind {
        StmtKind::If(_, then, otherwise) => [then].into_iter().chain(otherwise).any(|branch| {
            matches!(&branch.kind, StmtKind::Assert(c) if matches!(c.expr.kind, ExprKind::Const(0)))
                && stmt.span.contains(branch.span)
                && branch.span.start == stmt.span.start
        }),
        _ => false,
    }
}

fn is_exit(stmt: &Stmt) -> bool {
    use StmtKind::*;
    matches!(stmt.kind, Return(_) | Break(_) | Continue(_) | Throw { .. })
}

fn holds_spec(stmt: &Stmt) -> bool {
    let mut found = false;
    Item::Stmt(stmt).walk(&mut |item| {
        let Item::Stmt(stmt) = item else { return };
        found |= match &stmt.kind {
            StmtKind::Assert(_) | StmtKind::Assume(_) | StmtKind::Set(..) => true,
            StmtKind::Loop(l) => !l.invariants.is_empty() || !l.decreases.is_empty(),
            _ => false,
        };
    });
    found
}

impl Finder<'_> {
    fn add(&mut self, role: Role, original: Node, span: Span) -> (Node, &mut Site) {
        let (id, method) = (SiteId(self.sites.len() as u32), self.method);
        let marker =
            Expr { kind: ExprKind::Site(id, original.clone()), form: Form::Implicit, ..*original };
        let (declares, mark, is_removable, is_changed) = (None, None, false, false);
        self.sites.push(Site {
            method,
            role,
            original,
            span,
            declares,
            mark,
            is_removable,
            is_changed,
        });
        (Arc::new(marker), &mut self.sites[id.index()])
    }

    fn expr(
        &mut self,
        expr: &mut Node,
        role: Role,
        (span, mark): (Span, Option<u32>),
    ) -> Option<&mut Site> {
        if let ExprKind::Sequence(stmts, _) = &expr.kind
            && stmts.iter().any(|stmt| matches!(stmt.kind, StmtKind::Block(..)))
            && let ExprKind::Sequence(stmts, _) = &mut Arc::make_mut(expr).kind
        {
            stmts.iter_mut().for_each(|stmt| self.stmt(stmt, false));
            return None;
        }
        let mut is_written = false;
        Item::Expr(expr).exprs(&mut |part| is_written |= super::typing::is_mutable(part));
        if !is_written
            || !self.within.contains(expr.span)
            || self.is_marked && mark.unwrap_or(0) == 0
        {
            return None;
        }
        let (marker, site) = self.add(role, expr.clone(), span);
        (*expr, site.mark) = (marker, mark);
        Some(site)
    }

    fn stmt(&mut self, stmt: &mut Stmt, in_block: bool) {
        if is_assertion(stmt) {
            return;
        }
        let (method, at) = (self.program.method(self.method), (stmt.span, stmt.mark));
        let is_written = stmt.form == Form::Written;
        let value =
            |declared: Ty, expr: &Node| Role::Value(if is_written { declared } else { expr.ty });
        match &mut stmt.kind {
            StmtKind::Expr(expr) => {
                if let Some(site) = self.expr(expr, Role::Effect, at) {
                    site.is_removable = in_block && is_written;
                }
            }
            StmtKind::Declare(local, Some(expr)) => {
                if let Some(site) =
                    self.expr(expr, value(method.locals[local.index()].ty, expr), at)
                {
                    site.declares = Some(*local);
                }
            }
            StmtKind::Return(Some(expr)) => drop(self.expr(expr, value(method.result, expr), at)),
            StmtKind::Block(Some(label), stmts)
                if self.program.text(stmt.span).starts_with("switch") =>
            {
                self.arm(stmts, stmt.span, *label)
            }
            StmtKind::Block(_, stmts) => self.block(stmts, stmt.span, is_written),
            StmtKind::If(test, then, otherwise) => {
                self.expr(test, Role::Guard, at);
                [then].into_iter().chain(otherwise).for_each(|branch| self.stmt(branch, false));
            }
            StmtKind::Loop(l) => {
                self.expr(&mut l.condition, Role::Guard, at);
                [&mut l.body].into_iter().chain(&mut l.update).for_each(|s| self.stmt(s, false));
            }
            StmtKind::Try { body, catches, finally } => {
                self.stmt(body, false);
                catches.iter_mut().for_each(|catch| self.stmt(&mut catch.body, false));
                finally.iter_mut().for_each(|stmt| self.stmt(stmt, false));
            }
            _ => {}
        }
    }

    /// A `switch` is nested blocks with one span. Each inner one ends where its arm falls through.
    fn arm(&mut self, stmts: &mut Vec<Stmt>, span: Span, label: Label) {
        let outer = self.switch;
        let end = outer.filter(|outer| outer.0 == span).map(|outer| outer.1);
        let last = stmts.last().filter(|last| last.span != span && !is_exit(last));
        let last = last.map(|last| last.span).filter(|_| !self.is_marked);
        self.switch = Some((span, end.unwrap_or(label)));
        self.block(stmts, span, false);
        self.switch = outer;
        if let (Some(end), Some(span)) = (end, last) {
            let stmt = |kind| Stmt { kind, span, form: Form::Implicit, mark: None };
            let test = self.add(Role::FallThrough, leaf(Ty::Bool, 0, span), span).0;
            stmts.push(stmt(StmtKind::If(test, Box::new(stmt(StmtKind::Break(end))), None)));
        }
    }

    fn gap(&mut self, side: Side, span: Span) -> Stmt {
        let kind = StmtKind::Expr(self.add(Role::Gap(side), nothing(span), span).0);
        Stmt { kind, span, form: Form::Implicit, mark: None }
    }

    fn block(&mut self, stmts: &mut Vec<Stmt>, span: Span, is_written: bool) {
        let is_open = !self.is_marked && self.within.contains(span);
        let text = |stmt: &Stmt| self.program.text(stmt.span);
        let is_own = |stmt: &Stmt| {
            span.contains(stmt.span) && stmt.span != span && text(stmt).ends_with([';', '}'])
        };
        // JML statements and a `for` are both desugared, but only the second is Java.
        let is_java = |stmt: &Stmt| {
            stmt.form == Form::Written
                || ["for", "switch"].iter().any(|word| text(stmt).starts_with(word))
        };
        let own: Vec<bool> =
            stmts.iter().map(|stmt| is_open && is_own(stmt) && is_java(stmt)).collect();
        let is_empty = is_open && is_written && !own.contains(&true);
        let last = own.iter().rposition(|&is_own| is_own);
        for (index, mut stmt) in std::mem::take(stmts).into_iter().enumerate() {
            let (span, has_spec) = (stmt.span, holds_spec(&stmt));
            let is_exit = is_exit(&stmt);
            // A statement put before an annotated loop would part it from its annotations.
            let is_loop = has_spec && !matches!(stmt.kind, StmtKind::If(..));
            let is_first = !own[..index].contains(&true);
            stmts
                .extend((own[index] && is_first && !is_loop).then(|| self.gap(Side::Before, span)));
            self.stmt(&mut stmt, own[index]);
            let can_go = is_exit || matches!(stmt.kind, StmtKind::If(..));
            if own[index] && can_go && !has_spec && !matches!(stmt.kind, StmtKind::Return(Some(_)))
            {
                let test = self.add(Role::Presence, leaf(Ty::Bool, 1, span), span).0;
                let kind = StmtKind::If(test, Box::new(stmt), None);
                stmt = Stmt { kind, span, form: Form::Implicit, mark: None };
            }
            stmts.push(stmt);
            stmts.extend(
                (own[index] && !(is_exit && Some(index) == last))
                    .then(|| self.gap(Side::After, span)),
            );
        }
        stmts.extend(is_empty.then(|| self.gap(Side::Inside, span)));
    }
}
