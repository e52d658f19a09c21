//! What can be told about a program without running it.

mod constants;
mod effects;
mod order;
pub(crate) mod walk;

pub(crate) use constants::{Magnitudes, constant_value};
pub(crate) use effects::Effects;
pub(crate) use order::{Holder, OrderOnly};
