//! The mutation operators on expressions. A new operator is a name and a few lines here.

use super::Operator::{self, *};
use super::typing::{bare, digest, is_mutable, is_place};
use super::vocabulary::Vocabulary;
use crate::analysis::walk;
use crate::ir::BinaryOp::*;
use crate::ir::*;

/// An expression after one mutation. The penalty says how unlike a person's fix it is.
pub(super) struct Mutation {
    pub(super) expr: Node,
    pub(super) operator: Operator,
    pub(super) penalty: u16,
}

/// Penalties for a test that always gives one answer, and for a side effect that was not there.
const CONSTANT_GUARD: u16 = 40;
const SIDE_EFFECT: u16 = 30;

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// It is a statement, so its value goes unused.
    Statement,
    Guard,
    /// It is assigned to.
    Target,
    /// It is the right side of an assignment, or a part of that.
    Source,
    Other,
}

const FAMILIES: [&[BinaryOp]; 3] =
    [&[Add, Sub, Mul, Div, Rem], &[BitAnd, BitOr, BitXor], &[Shl, Shr, Ushr]];
const COMPARISONS: [BinaryOp; 6] = [Lt, Le, Gt, Ge, Eq, Ne];
const CONNECTIVES: [BinaryOp; 5] = [And, Or, BitAnd, BitOr, BitXor];

fn swap_penalty(from: BinaryOp, to: BinaryOp) -> u16 {
    let is = |a, b| (from, to) == (a, b) || (from, to) == (b, a);
    match to {
        _ if is(Lt, Le) || is(Gt, Ge) || is(Eq, Ne) || is(Add, Sub) || is(And, Or) => 0,
        _ if is(Lt, Ge) || is(Gt, Le) || is(Mul, Div) || is(Shl, Shr) => 0,
        _ if is(Lt, Gt) || is(Le, Ge) || is(Mul, Rem) || is(BitAnd, BitOr) => 1,
        BitAnd | BitOr | BitXor if matches!(from, And | Or) => 9,
        _ if matches!(from, Eq | Ne) || matches!(to, Eq | Ne) => 3,
        _ => 2,
    }
}

struct Rules<'a, 'v> {
    words: &'a Vocabulary<'v>,
    expr: &'a Node,
    position: Position,
    found: &'a mut Vec<Mutation>,
}

impl Vocabulary<'_> {
    /// Every mutation of the expression or of a part of it. The caller checks the resulting type.
    pub(super) fn mutations(&self, expr: &Node, position: Position) -> Vec<Mutation> {
        let mut found = Vec::new();
        let mut rules = Rules { words: self, expr, position, found: &mut found };
        let is_boxing = expr.form == Form::Implicit && matches!(expr.kind, ExprKind::Call { .. });
        if is_mutable(expr) {
            rules.apply();
        } else if is_boxing && expr.ty.is_reference() && position != Position::Statement {
            rules.replace();
        }
        self.descend(expr, position, &mut found);
        found
    }

    fn descend(&self, expr: &Node, position: Position, found: &mut Vec<Mutation>) {
        let is_chain = self.unlink(expr).is_some() && position != Position::Statement;
        for (index, operand) in walk::operands(expr).into_iter().enumerate() {
            let inner = match (&expr.kind, index, position) {
                (ExprKind::Assign(..) | ExprKind::Compound(..) | ExprKind::Step { .. }, 0, _) => {
                    Position::Target
                }
                (ExprKind::Assign(..) | ExprKind::Compound(..), ..) => Position::Source,
                (ExprKind::Conditional(..), 0, _) => Position::Guard,
                (ExprKind::Binary(And | Or, ..) | ExprKind::Unary(UnaryOp::Not, _), ..) => {
                    Position::Guard
                }
                (_, _, Position::Source) => Position::Source,
                _ => Position::Other,
            };
            let mut own = Vec::new();
            // The edits of a chain already cover its prefixes.
            if is_chain || self.is_this(operand) && matches!(expr.kind, ExprKind::Field(..)) {
                self.descend(operand, inner, &mut own);
            } else {
                own = self.mutations(operand, inner);
            }
            for mutation in own {
                let Some(rebuilt) = self.typer.rebuild(expr, index, &mutation.expr) else {
                    continue;
                };
                let penalty = mutation.penalty + pointless(&rebuilt);
                found.push(Mutation { expr: rebuilt, penalty, ..mutation });
            }
        }
    }
}

/// The penalty for `x = x`, `x < x`, `1 < 2`, `x + 0` and their like.
fn pointless(expr: &Node) -> u16 {
    let (ExprKind::Binary(_, a, b) | ExprKind::Assign(a, b) | ExprKind::Compound(_, _, a, b)) =
        &expr.kind
    else {
        return 0;
    };
    let value =
        |e: &Node| if let ExprKind::Const(value) = bare(e).kind { Some(value) } else { None };
    match (&expr.kind, value(a), value(b)) {
        (_, Some(_), Some(_)) => CONSTANT_GUARD,
        (ExprKind::Binary(Add | Mul, ..) | ExprKind::Compound(Add | Mul, ..), None, None) => 0,
        _ if digest(a) == digest(b) => CONSTANT_GUARD,
        (ExprKind::Binary(op, ..) | ExprKind::Compound(op, ..), _, Some(value)) => {
            match (op, value) {
                (Add | Sub | Mul, 0) | (Mul | Div | Rem, 1) | (Mul | Div, -1) => 12,
                (Add | Sub, ..0) => 8,
                _ => 0,
            }
        }
        _ => 0,
    }
}

impl Rules<'_, '_> {
    fn emit(&mut self, operator: Operator, penalty: u16, expr: impl Into<Option<Node>>) {
        self.found.extend(expr.into().map(|expr| Mutation { expr, operator, penalty }));
    }

    fn apply(&mut self) {
        self.operators();
        if self.position == Position::Statement {
            return;
        }
        self.chains();
        if self.position != Position::Target {
            self.replace();
            self.constants();
            self.insertions();
            self.operands();
        }
    }

    /// Swaps or drops the operator at the top.
    fn operators(&mut self) {
        let (typer, is_used) = (self.words.typer, self.position != Position::Statement);
        match &self.expr.kind {
            &ExprKind::Binary(op, ref a, ref b) => self.binary(op, a, b),
            &ExprKind::Compound(op, _, ref target, ref value) => {
                for &other in FAMILIES.into_iter().filter(|family| family.contains(&op)).flatten() {
                    self.emit(Asrs, swap_penalty(op, other), typer.compound(other, target, value));
                }
            }
            ExprKind::Assign(target, value) => {
                self.emit(SwapArguments, 5, typer.assign(bare(value), target));
            }
            ExprKind::Unary(UnaryOp::Not, operand) => self.emit(Cod, 0, operand.clone()),
            ExprKind::Unary(UnaryOp::Complement, operand) => self.emit(Lod, 0, operand.clone()),
            &ExprKind::Unary(op, ref operand) => {
                self.emit(Aodu, 0, operand.clone());
                let other = if op == UnaryOp::Plus { UnaryOp::Negate } else { UnaryOp::Plus };
                self.emit(Aoru, 8, typer.unary(other, operand));
            }
            &ExprKind::Step { ref target, up, prefix } => {
                self.emit(Aors, 0, typer.step(target, !up, prefix));
                if is_used {
                    self.emit(Aods, 0, target.clone());
                    self.emit(Aors, 2, typer.step(target, up, !prefix));
                    self.emit(Aors, 4, typer.step(target, !up, !prefix));
                }
            }
            ExprKind::Call { args, .. } | ExprKind::New(_, args) => self.call(args),
            ExprKind::Index(row, column) => {
                if let ExprKind::Index(_, first) = &row.kind {
                    let row = typer.rebuild(row, 1, column);
                    let swapped = row.and_then(|row| typer.rebuild(self.expr, 0, &row));
                    self.emit(SwapArguments, 4, swapped.and_then(|e| typer.rebuild(&e, 1, first)));
                }
            }
            _ => {}
        }
    }

    fn binary(&mut self, op: BinaryOp, a: &Node, b: &Node) {
        let typer = self.words.typer;
        let (operator, others): (_, &[BinaryOp]) = match op {
            _ if COMPARISONS.contains(&op) => (Ror, &COMPARISONS),
            _ if a.ty == Ty::Bool => (Cor, &CONNECTIVES),
            BitAnd | BitOr | BitXor => (Lor, FAMILIES[1]),
            Shl | Shr | Ushr => (Sor, FAMILIES[2]),
            _ => (Aorb, FAMILIES[0]),
        };
        for &other in others {
            let swapped = typer.binary(other, a, b);
            let penalty = swap_penalty(op, other) + swapped.as_ref().map_or(0, pointless);
            self.emit(operator, penalty, swapped);
        }
        if operator == Ror {
            (0..2)
                .for_each(|value| self.emit(Ror, CONSTANT_GUARD, typer.constant(Ty::Bool, value)));
        }
        if let (Eq | Ne, Ty::Ref(_), Ty::Ref(_)) = (op, a.ty, b.ty) {
            let equals = self.words.equals(a, b);
            self.emit(
                Equals,
                1,
                if op == Eq { equals } else { equals.and_then(|e| typer.unary(UnaryOp::Not, &e)) },
            );
        }
        if matches!(op, Add | Sub | Mul | Shl) && self.expr.ty == Ty::Int {
            let wide = typer.node(ExprKind::Convert(bare(a).clone()), Ty::Long);
            self.emit(Widen, 5, typer.binary(op, &wide, b));
        }
        if op == Div && self.expr.ty.is_integer() {
            let wide = typer.node(ExprKind::Convert(bare(a).clone()), Ty::Double);
            self.emit(Widen, 5, typer.binary(op, &wide, b));
        }
        if matches!(op, Sub | Div | Rem | Shl | Shr | Ushr) {
            self.emit(SwapArguments, 6, typer.binary(op, b, a));
        }
        // A test may have to come before the one that it protects.
        if matches!(op, And | Or) {
            self.emit(SwapArguments, 2, typer.binary(op, b, a));
        }
    }

    fn call(&mut self, args: &[Node]) {
        let typer = self.words.typer;
        if let (ExprKind::Call { method, .. }, [a, b]) = (&self.expr.kind, args)
            && typer.program.method(*method).name == "equals"
            && self.position != Position::Statement
        {
            self.emit(Equals, 10, typer.binary(Eq, a, b));
        }
        if let ExprKind::Call { method, is_virtual, .. } = self.expr.kind {
            for method in self.words.lexicon.siblings(method) {
                let is_virtual = is_virtual || !typer.program.method(method).overriders.is_empty();
                let call = ExprKind::Call { method, args: args.to_vec(), is_virtual };
                self.emit(Sibling, 5, typer.node(call, self.expr.ty));
            }
        }
        let is_written = |index: &usize| bare(&args[*index]).form != Form::Implicit;
        for first in (0..args.len()).filter(is_written) {
            for second in (first + 1..args.len()).filter(is_written) {
                let swapped = typer.rebuild(self.expr, first, &args[second]);
                self.emit(
                    SwapArguments,
                    4,
                    swapped.and_then(|e| typer.rebuild(&e, second, &args[first])),
                );
            }
        }
    }

    fn is_chain(&self) -> bool {
        is_place(self.expr) || matches!(self.expr.kind, ExprKind::Length(_) | ExprKind::Call { .. })
    }

    fn family(&self) -> Operator {
        match self.position {
            Position::Target => Prvol,
            Position::Source => Prvor,
            _ => Prvou,
        }
    }

    /// Whether the candidate could stand where the expression does. Its parent has the last word.
    fn suits(&self, candidate: &Expr) -> bool {
        let (ours, theirs) = (self.expr.ty, candidate.ty);
        let is_alike = ours == theirs || ours.is_reference() && theirs.is_reference();
        // Another type is a stretch, except for a small number in a wider place.
        is_alike
            || ours.is_numeric()
                && theirs.is_numeric()
                && (ours.is_floating() || !theirs.is_floating())
    }

    fn chains(&mut self) {
        if self.is_chain() {
            let (operator, words, expr) = (self.family(), self.words, self.expr);
            words.chain_edits(expr, &mut |edited, penalty| {
                if self.suits(&edited) {
                    let penalty = penalty + novelty(&edited);
                    self.emit(operator, penalty, edited);
                }
            });
        }
    }

    /// A chain, a call, a `new` or a literal becomes any name, short chain or literal.
    fn replace(&mut self) {
        let words = self.words;
        let is_literal =
            matches!(self.expr.kind, ExprKind::Const(_) | ExprKind::Str(_) | ExprKind::New(..));
        if !is_literal && !self.is_chain() {
            return;
        }
        let is_name = self.is_chain() && words.unlink(self.expr).is_none();
        let for_literal = if is_name {
            self.family()
        } else if is_literal {
            Constant
        } else {
            Replace
        };
        let for_name = if is_literal { self.family() } else { Replace };
        let in_guard = if self.position == Position::Guard { CONSTANT_GUARD } else { 0 };
        let kinds = [
            (&words.literals, for_literal, in_guard + if is_literal { 3 } else { 8 }),
            (&words.names, for_name, if is_literal { 4 } else { 8 }),
            (&words.pairs, Replace, 11),
        ];
        for (candidates, operator, penalty) in kinds {
            for candidate in candidates {
                if self.suits(candidate) {
                    let penalty = penalty + novelty(candidate) + remoteness(self.expr, candidate);
                    self.emit(operator, penalty, candidate.clone());
                }
            }
        }
        if self.expr.ty == Ty::Int && is_literal {
            let one = words.typer.constant(Ty::Int, 1);
            for size in words.pairs.iter().filter(|pair| words.is_size(pair)) {
                self.emit(Replace, 13, words.typer.binary(Sub, size, &one));
            }
        }
        if let (Ty::Null, Position::Source | Position::Other) = (self.expr.ty, self.position) {
            words.creations().into_iter().for_each(|new| self.emit(self.family(), 14, new));
        }
    }

    fn constants(&mut self) {
        let (typer, ty) = (self.words.typer, self.expr.ty);
        let ExprKind::Const(value) = self.expr.kind else { return };
        if ty.is_integer() {
            for other in
                [value - 1, value + 1, -value].into_iter().filter(|&other| ty.wrap(other) == other)
            {
                self.emit(Constant, 2, typer.constant(ty, other));
            }
        } else if ty == Ty::Bool {
            self.emit(Constant, 0, typer.constant(ty, 1 - value));
            self.comparisons();
        }
    }

    /// Undoes the turning of a comparison into `true` or `false`.
    fn comparisons(&mut self) {
        let words = self.words;
        let pairs = if self.position == Position::Guard { &words.pairs[..] } else { &[] };
        let chains: Vec<&Node> = words
            .names
            .iter()
            .chain(pairs)
            .filter(|e| e.ty != Ty::Bool && novelty(e) == 0)
            .collect();
        for (index, &a) in chains.iter().enumerate() {
            for b in chains[index + 1..].iter().copied().chain(&words.literals) {
                COMPARISONS
                    .into_iter()
                    .for_each(|op| self.emit(Ror, 15, words.typer.binary(op, a, b)));
            }
        }
    }

    /// Puts a new operator around the expression.
    fn insertions(&mut self) {
        let (typer, expr) = (self.words.typer, self.expr);
        let is_comparison = matches!(&expr.kind, ExprKind::Binary(op, a, _) if COMPARISONS.contains(op) && !a.ty.is_floating());
        if matches!(expr.kind, ExprKind::Const(_) | ExprKind::Unary(..)) || is_comparison {
            return;
        }
        self.emit(Coi, 3, typer.unary(UnaryOp::Not, expr));
        self.emit(Aoiu, 5, typer.unary(UnaryOp::Negate, expr));
        self.emit(Loi, 20, typer.unary(UnaryOp::Complement, expr));
        if expr.ty.is_integer() {
            let one = typer.constant(Ty::Int, 1);
            let has_offset = matches!(&expr.kind, ExprKind::Binary(Add | Sub, _, b) if matches!(bare(b).kind, ExprKind::Const(_)));
            for op in [Add, Sub].into_iter().filter(|_| !has_offset) {
                self.emit(OffByOne, 7, typer.binary(op, expr, &one));
            }
        }
        for (up, prefix) in [(true, false), (false, false), (true, true), (false, true)] {
            self.emit(Aois, SIDE_EFFECT, typer.step(expr, up, prefix));
        }
    }

    /// An operation becomes one of its operands, or an operand of one.
    fn operands(&mut self) {
        let is_operation = |expr: &Node| {
            matches!(
                expr.kind,
                ExprKind::Binary(..)
                    | ExprKind::Conditional(..)
                    | ExprKind::Convert(_)
                    | ExprKind::Call { .. }
            )
        };
        let parts = |expr: &Node| -> Vec<Node> {
            let operands = walk::operands(expr).into_iter().filter(|_| is_operation(expr));
            operands.map(bare).filter(|part| part.form != Form::Implicit).cloned().collect()
        };
        for part in parts(self.expr) {
            let inner = parts(&part).into_iter().map(|inner| (inner, 6));
            for (candidate, penalty) in [(part, 1)].into_iter().chain(inner) {
                // Dropping a test is the cheap way to silence it.
                let penalty = penalty + if self.position == Position::Guard { 9 } else { 0 };
                let is_constant = matches!(candidate.kind, ExprKind::Const(_));
                if self.suits(&candidate) {
                    self.emit(Operand, penalty + if is_constant { 7 } else { 0 }, candidate);
                }
            }
        }
    }
}

/// `10` is more likely a slip for `100` than for `10000`.
fn remoteness(written: &Node, other: &Node) -> u16 {
    let digits = |expr: &Node| match expr.kind {
        ExprKind::Const(value) if expr.ty.is_integer() => value.unsigned_abs().checked_ilog10(),
        _ => None,
    };
    digits(written).zip(digits(other)).is_some_and(|(a, b)| a.abs_diff(b) > 1).into()
}

/// A call is a less likely fix than a field.
fn novelty(chain: &Node) -> u16 {
    if walk::Item::Expr(chain).any(|kind| matches!(kind, ExprKind::Call { .. })) { 6 } else { 0 }
}

impl Vocabulary<'_> {
    fn equals(&self, a: &Node, b: &Node) -> Option<Node> {
        let (program, Ty::Ref(class)) = (self.typer.program, a.ty) else { return None };
        let is_equals = |m: &Method| {
            m.name == "equals"
                && (m.arity, m.is_static) == (2, false)
                && program.is_subclass(class, m.owner)
        };
        let methods = program.methods.iter().zip(0..).filter(|(method, _)| is_equals(method));
        let (_, id) =
            methods.max_by_key(|(method, _)| program.class(method.owner).supertypes.len())?;
        let call = ExprKind::Call {
            method: MethodId(id),
            args: vec![a.clone(), b.clone()],
            is_virtual: true,
        };
        Some(self.typer.node(call, Ty::Bool))
    }

    /// What a running minimum or maximum should start from, where it starts from this constant.
    pub(super) fn seeds(&self, start: &Node) -> Vec<Mutation> {
        let (typer, ty) = (self.typer, start.ty);
        if !matches!((&bare(start).kind, ty), (ExprKind::Const(_), Ty::Int | Ty::Long)) {
            return Vec::new();
        }
        let is_of_numbers = |name: &&Node| matches!(name.ty, Ty::Ref(class) if typer.program.element(class) == Some(ty));
        let firsts = self.names.iter().filter(is_of_numbers).map(|array| {
            (typer.node(ExprKind::Index(array.clone(), typer.constant(Ty::Int, 0)), ty), 9)
        });
        let largest = if ty == Ty::Int { i32::MAX.into() } else { i128::from(i64::MAX) };
        let extremes = [!largest, largest].map(|value| (typer.constant(ty, value), 12));
        let mutation = |(expr, penalty)| Mutation { expr, operator: Constant, penalty };
        firsts.chain(extremes).map(mutation).collect()
    }

    /// `new T()` for each of the user's constructors with no parameters.
    fn creations(&self) -> Vec<Node> {
        let is_plain = |m: &Method| {
            m.is_constructor && m.arity == 1 && !m.library && m.access == Access::Allowed
        };
        let methods =
            self.typer.program.methods.iter().zip(0..).filter(|(method, _)| is_plain(method));
        let new = |(method, id): (&std::sync::Arc<Method>, u32)| {
            self.typer.node(ExprKind::New(MethodId(id), Vec::new()), Ty::Ref(method.owner))
        };
        methods.filter(|&(_, id)| MethodId(id) != self.typer.program.target).map(new).collect()
    }
}
