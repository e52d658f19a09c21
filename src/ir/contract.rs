//! Contracts, with nested cases flattened and inherited ones copied in.

use super::{ClassId, FieldId, LocalId, Node, StaticId};
use crate::source::Span;

/// Its expressions use the locals of its method; parameters have their entry values.
#[derive(Clone, Debug, Default)]
pub(crate) struct Contract {
    /// Empty when the method has no contract, own or inherited.
    pub(crate) cases: Vec<Case>,
    /// `constraint` and `initially` clauses: owed on every normal return.
    pub(crate) constraints: Vec<Clause>,
    /// Where the method is declared `pure`: it writes nothing that existed on entry.
    pub(crate) pure: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub(crate) expr: Node,
    /// From the keyword to the end of the expression.
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    /// Its behaviour keyword, or else its first clause.
    pub(crate) span: Span,
    pub(crate) behavior: Behavior,
    /// In source order, since earlier ones guard later ones.
    pub(crate) preconditions: Vec<Precondition>,
    pub(crate) ensures: Vec<Clause>,
    pub(crate) signals: Vec<Signals>,
    /// Only what is written. Every clause must allow an exception.
    pub(crate) signals_only: Vec<(Vec<ClassId>, Span)>,
    /// Only what is written, and none for `\everything`. Every clause must allow a write.
    pub(crate) assignable: Vec<Assignable>,
    /// A `diverges` clause other than `false`.
    pub(crate) may_diverge: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Behavior {
    /// A lightweight case, or `behavior`.
    Any,
    Normal,
    Exceptional,
}

#[derive(Clone, Debug)]
pub(crate) enum Precondition {
    Requires(Clause),
    /// `old T x = e`. An integer expression may be wider than `x`; the back ends check that it fits.
    Old(LocalId, Clause),
}

#[derive(Clone, Debug)]
pub(crate) struct Signals {
    pub(crate) class: ClassId,
    pub(crate) variable: LocalId,
    pub(crate) clause: Clause,
}

#[derive(Clone, Debug)]
pub(crate) struct Assignable {
    pub(crate) locations: Vec<Location>,
    pub(crate) span: Span,
}

/// Evaluated on entry. A field that holds a library object also stands for that object's state.
#[derive(Clone, Debug)]
pub(crate) enum Location {
    Static(StaticId),
    Field(Node, FieldId),
    /// `o.*`, `a[*]`, and the state of a library object.
    All(Node),
    /// `a[i..j]` with both ends included, and `a[i]`.
    Elements(Node, Node, Node),
}

#[derive(Clone, Debug)]
pub(crate) struct Invariant {
    pub(crate) clause: Clause,
    /// How many locals the clause uses. In an instance invariant, local 0 is `this`.
    pub(crate) locals: u32,
}
