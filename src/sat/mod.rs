//! Hash-consed circuits, integers and floats on top of them, and the solvers.

mod arithmetic;
mod circuit;
mod compare;
mod ffi;
mod float;
mod linear;
mod order;
mod solver;
mod word;

pub(crate) use circuit::{Circuit, FALSE, Lit, TRUE};
pub(crate) use float::Format;
pub(crate) use solver::{Answer, Model, Solver};
pub(crate) use word::Word;

#[cfg(test)]
mod tests;
