//! Finds between which values an integer quantifier's variable matters. The ends may be too wide,
//! since the range is still tested, but never too narrow.

use super::conversions::convert;
use super::*;

/// How many comparisons one search may look at.
const PATIENCE: u32 = 2000;

/// What must be true for a value of the variable to count.
enum Guard {
    All(Vec<Guard>),
    Any(Vec<Guard>),
    /// The first is at most the second minus the gap.
    Below(Node, Node, i128),
}

/// The least and the greatest value, where the range or the body gives them.
pub(super) fn of(quantifier: &Quantifier, locals: &[Local]) -> (Option<Node>, Option<Node>) {
    let guard = guard_of(quantifier);
    let end = |upper| {
        let mut search = Search {
            guard: &guard,
            first: quantifier.variable,
            locals,
            open: Vec::new(),
            patience: PATIENCE,
        };
        search.variable(quantifier.variable, upper)
    };
    (end(false), end(true))
}

fn guard_of(quantifier: &Quantifier) -> Guard {
    let mut guards = Vec::from_iter(quantifier.range.as_ref().map(|range| guard(range, true)));
    guards.extend(match (quantifier.kind, &quantifier.body.kind) {
        (QuantifierKind::Forall, _) => Some(guard(&quantifier.body, false)),
        (QuantifierKind::Exists, _) => Some(guard(&quantifier.body, true)),
        (QuantifierKind::Sum | QuantifierKind::Product, ExprKind::Quantifier(inner))
            if inner.kind == quantifier.kind =>
        {
            Some(guard_of(inner))
        }
        (QuantifierKind::Sum, ExprKind::Conditional(test, _, otherwise))
            if matches!(otherwise.kind, ExprKind::Const(0)) =>
        {
            Some(guard(test, true))
        }
        _ => None,
    });
    Guard::All(guards)
}

/// What follows from a condition's having this value.
fn guard(condition: &Node, truth: bool) -> Guard {
    use BinaryOp::*;
    let below = |a: &Node, b: &Node, gap| Guard::Below(a.clone(), b.clone(), gap);
    match &condition.kind {
        ExprKind::Unary(UnaryOp::Not, operand) => guard(operand, !truth),
        ExprKind::Binary(op @ (And | BitAnd | Or | BitOr), a, b) => {
            let both = vec![guard(a, truth), guard(b, truth)];
            if matches!(op, And | BitAnd) == truth { Guard::All(both) } else { Guard::Any(both) }
        }
        ExprKind::Binary(op, a, b) if a.ty.is_integer() => match (op, truth) {
            (Lt, true) | (Ge, false) => below(a, b, 1),
            (Le, true) | (Gt, false) => below(a, b, 0),
            (Gt, true) | (Le, false) => below(b, a, 1),
            (Ge, true) | (Lt, false) => below(b, a, 0),
            (Eq, true) | (Ne, false) => Guard::All(vec![below(a, b, 0), below(b, a, 0)]),
            _ => Guard::All(Vec::new()),
        },
        ExprKind::Quantifier(inner)
            if (inner.kind == QuantifierKind::Exists) == truth
                && !matches!(inner.kind, QuantifierKind::Max | QuantifierKind::Min) =>
        {
            guard_of(inner)
        }
        _ => Guard::All(Vec::new()),
    }
}

/// Looks through conversions that keep the value.
fn plain(node: &Node) -> &Node {
    match &node.kind {
        ExprKind::Convert(operand)
            if operand.ty.is_integer() && resolve::widens(operand.ty, node.ty) =>
        {
            plain(operand)
        }
        _ => node,
    }
}

fn constant(node: &Node) -> Option<i128> {
    match plain(node).kind {
        ExprKind::Const(value) => Some(value),
        _ => None,
    }
}

fn arithmetic(op: BinaryOp, a: Node, b: Node) -> Node {
    let span = a.span;
    match constant(&a)
        .zip(constant(&b))
        .and_then(|(a, b)| constants::fold_binary(op, Ty::Big, a, b))
    {
        Some(value) => number(value, Ty::Big, span),
        None => made(ExprKind::Binary(op, convert(a, Ty::Big), convert(b, Ty::Big)), Ty::Big, span),
    }
}

pub(super) fn offset(node: Node, amount: i128) -> Node {
    let size = number(amount.abs(), Ty::Big, node.span);
    if amount == 0 {
        node
    } else {
        arithmetic(if amount < 0 { BinaryOp::Sub } else { BinaryOp::Add }, node, size)
    }
}

fn extreme(a: Node, b: Node, greatest: bool) -> Node {
    if let Some((first, second)) = constant(&a).zip(constant(&b)) {
        return if (first > second) == greatest { a } else { b };
    }
    let (span, a, b) = (a.span, convert(a, Ty::Big), convert(b, Ty::Big));
    let op = if greatest { BinaryOp::Gt } else { BinaryOp::Lt };
    made(ExprKind::Conditional(test(op, a.clone(), b.clone(), span), a, b), Ty::Big, span)
}

struct Search<'a> {
    guard: &'a Guard,
    /// This variable and all later ones are bound inside the quantifier, so no end can name them.
    first: LocalId,
    locals: &'a [Local],
    /// The variables whose ends are being sought.
    open: Vec<LocalId>,
    patience: u32,
}

impl Search<'_> {
    fn variable(&mut self, variable: LocalId, upper: bool) -> Option<Node> {
        if self.open.contains(&variable) {
            return None;
        }
        self.open.push(variable);
        let end = self.end(self.guard, variable, upper);
        self.open.pop();
        end
    }

    fn end(&mut self, guard: &Guard, variable: LocalId, upper: bool) -> Option<Node> {
        self.patience = self.patience.checked_sub(1)?;
        match guard {
            // The first that is given protects the later ones, so those count only if they are safe.
            Guard::All(guards) => guards.iter().fold(None, |best: Option<Node>, guard| {
                match (best, self.end(guard, variable, upper)) {
                    (Some(best), Some(other))
                        if self.is_simple(&best, 8) && self.is_simple(&other, 8) =>
                    {
                        Some(extreme(best, other, !upper))
                    }
                    (Some(best), Some(other))
                        if constant(&best).is_some_and(|value| value.abs() > 1000) =>
                    {
                        Some(other)
                    }
                    (best, other) => best.or(other),
                }
            }),
            Guard::Any(guards) => {
                let ends = guards.iter().map(|guard| {
                    self.end(guard, variable, upper).filter(|end| self.is_simple(end, 8))
                });
                ends.collect::<Option<Vec<_>>>()?.into_iter().reduce(|a, b| extreme(a, b, upper))
            }
            Guard::Below(small, large, gap) => {
                let (own, other, gap) =
                    if upper { (small, large, -gap) } else { (large, small, *gap) };
                if !mentions(own, &|local| local == variable) {
                    return None;
                }
                let limit = offset(self.estimate(other, upper)?, gap);
                self.solve(own, limit, variable, upper)
            }
        }
    }

    /// An end for the variable, given that end for an expression that holds it.
    fn solve(&mut self, own: &Node, limit: Node, variable: LocalId, upper: bool) -> Option<Node> {
        use BinaryOp::*;
        let is_it =
            |node: &Node| matches!(plain(node).kind, ExprKind::Local(local) if local == variable);
        let (ExprKind::Binary(op, a, b), Ty::Big) = (&plain(own).kind, plain(own).ty) else {
            return is_it(own).then_some(limit);
        };
        let is_left = mentions(a, &|local| local == variable);
        let (holder, rest) = if is_left { (a, b) } else { (b, a) };
        let limit = match op {
            Add => arithmetic(Sub, limit, self.estimate(rest, !upper)?),
            Sub if is_left => arithmetic(Add, limit, self.estimate(rest, upper)?),
            Mul if constant(rest).is_some_and(|factor| factor > 0) => {
                arithmetic(Div, limit, rest.clone())
            }
            // No integer is more than its square.
            Mul if upper && is_it(a) && is_it(b) => limit,
            _ => return None,
        };
        self.solve(holder, limit, variable, upper)
    }

    /// An end for an expression, in terms of what is known outside the quantifier.
    fn estimate(&mut self, node: &Node, upper: bool) -> Option<Node> {
        use BinaryOp::*;
        let first = self.first;
        if !mentions(node, &|local| local >= first) {
            return Some(plain(node).clone());
        }
        match (&plain(node).kind, plain(node).ty) {
            (ExprKind::Local(local), _) => self.variable(*local, upper),
            (ExprKind::Binary(Add, a, b), Ty::Big) => {
                Some(arithmetic(Add, self.estimate(a, upper)?, self.estimate(b, upper)?))
            }
            (ExprKind::Binary(Sub, a, b), Ty::Big) => {
                Some(arithmetic(Sub, self.estimate(a, upper)?, self.estimate(b, !upper)?))
            }
            (ExprKind::Binary(op @ (Mul | Div), a, b), Ty::Big) if constant(b)? > 0 => {
                Some(arithmetic(*op, self.estimate(a, upper)?, b.clone()))
            }
            _ => None,
        }
    }

    /// Whether an expression is small, and defined in every state.
    fn is_simple(&self, node: &Node, depth: u32) -> bool {
        let simple = |node: &Node| depth > 0 && self.is_simple(node, depth - 1);
        let is_there = |object: &Node| matches!(object.kind, ExprKind::Local(local) if self.locals[local.index()].non_null || self.locals[local.index()].name == "this");
        match &node.kind {
            ExprKind::Const(_) | ExprKind::Local(_) | ExprKind::Static(_) | ExprKind::Result => {
                true
            }
            ExprKind::Field(object, _) | ExprKind::Length(object) => is_there(object),
            ExprKind::Convert(a) | ExprKind::Old(a) | ExprKind::Unary(_, a) => simple(a),
            ExprKind::Binary(op, a, b) => {
                !matches!(op, BinaryOp::Div | BinaryOp::Rem) && simple(a) && simple(b)
            }
            ExprKind::Conditional(a, b, c) => {
                depth > 4 && [a, b, c].into_iter().all(|part| self.is_simple(part, depth - 3))
            }
            _ => false,
        }
    }
}

/// May say yes wrongly, but never no.
fn mentions(node: &Node, is_wanted: &dyn Fn(LocalId) -> bool) -> bool {
    use ExprKind::*;
    let any = |nodes: &[&Node]| nodes.iter().any(|node| mentions(node, is_wanted));
    match &node.kind {
        Local(local) => is_wanted(*local),
        Const(_) | Str(_) | Static(_) | Result | Unsupported(_) => false,
        Field(a, _)
        | Length(a)
        | Unary(_, a)
        | Convert(a)
        | Cast(a)
        | InstanceOf(a, _)
        | Old(a)
        | Size(a)
        | Reach(a, ..) => any(&[a]),
        Index(a, b) | Binary(_, a, b) | Has(a, b) => any(&[a, b]),
        Conditional(a, b, c) => any(&[a, b, c]),
        Call { args, .. } | New(_, args) | ArrayLiteral(args) | Intrinsic(_, args) => {
            args.iter().any(|arg| mentions(arg, is_wanted))
        }
        Quantifier(inner) => inner
            .range
            .iter()
            .chain([&inner.body])
            .any(|part| mentions(part, &|local| local != inner.variable && is_wanted(local))),
        _ => true,
    }
}
