//! A small typed language for code and contracts, and the lowering of Java and JML to it.

pub(crate) mod arithmetic;
mod code;
mod contract;
mod listing;
mod lower;
mod program;
mod resolve;
mod shelved;
mod sources;
mod workspace;

pub(crate) use code::*;
pub(crate) use contract::*;
pub(crate) use program::*;
pub(crate) use workspace::*;
