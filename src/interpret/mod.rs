//! Concrete runs with contract checking: the runtime assertion checker of the paper.

mod heap;

pub(crate) use heap::*;
