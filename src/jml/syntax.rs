//! The syntax of contracts, class clauses and JML statements.

use std::sync::Arc;

use crate::java::{Expr, Name, Outcome, TypeName, Variable};
use crate::source::Span;

/// A method's contract, with nested cases flattened.
#[derive(Debug, Default)]
pub(crate) struct Spec {
    pub(crate) cases: Vec<Case>,
}

impl Spec {
    pub(crate) fn also(mut self, other: Spec) -> Spec {
        self.cases.extend(other.cases);
        self
    }
}

#[derive(Debug)]
pub(crate) struct Case {
    /// Its behaviour keyword, or else its first clause.
    pub(crate) span: Span,
    pub(crate) behavior: Behavior,
    /// False for `private` and `code` cases.
    pub(crate) inherited: bool,
    pub(crate) clauses: Vec<Arc<Clause>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Behavior {
    Any,
    Normal,
    Exceptional,
}

#[derive(Debug)]
pub(crate) struct Clause {
    pub(crate) kind: ClauseKind,
    /// From the keyword to the end of the expression.
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum ClauseKind {
    Requires(Expr),
    Ensures(Expr),
    Old(Vec<(Variable, Option<Expr>)>),
    Signals(TypeName, Option<Name>, Option<Expr>),
    SignalsOnly(Vec<TypeName>),
    Assignable(Vec<Expr>),
    Diverges(Expr),
    /// Read but not checked; this is its keyword.
    Unchecked(String),
}

#[derive(Debug)]
pub(crate) struct ClassClause {
    pub(crate) kind: ClassClauseKind,
    pub(crate) is_static: bool,
    pub(crate) is_private: bool,
    pub(crate) expr: Outcome<Expr>,
    pub(crate) span: Span,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum ClassClauseKind {
    Invariant,
    /// With the methods that it is `for`, unless it binds all.
    Constraint(Option<Vec<String>>),
    Initially,
    Represents(String),
    /// Read but not checked; this is its keyword.
    Unchecked(String),
}

/// A ghost variable is declared by Java's statement, with the modifier `ghost`.
#[derive(Debug)]
pub(crate) enum Statement {
    Assert(Expr),
    Assume(Expr),
    Set(Expr),
    LoopInvariant(Expr),
    Decreases(Expr),
    /// Read but not checked; this is its keyword.
    Unchecked(String),
}
