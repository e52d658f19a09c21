//! JML text to syntax. Expressions, types and statements use the tree of [`crate::java`].

mod clauses;
mod declarations;
mod expressions;
mod keywords;
mod parser;
mod statements;
mod syntax;

pub(crate) use declarations::Preamble;
pub(crate) use keywords::{is_keyword, is_modifier};
pub(crate) use parser::Parser;
pub(crate) use syntax::*;
