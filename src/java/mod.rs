//! Java text to syntax. A file is split into members by its tokens, and tree-sitter sees a body
//! only when it is needed, so a syntax error costs only the member that holds it.

mod bodies;
mod declarations;
mod expressions;
mod generated;
mod literal;
mod outline;
mod summary;
mod syntax;
mod tokens;
mod tree;
mod unit;

pub(crate) use literal::literal;
pub(crate) use summary::Summary;
pub(crate) use syntax::*;
pub(crate) use tokens::{Token, TokenKind, Tokens};
pub(crate) use unit::Unit;

/// How deep brackets, statements, expressions and types may nest.
pub(crate) const MAX_NESTING: usize = 1000;
