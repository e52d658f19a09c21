//! What can be told about a program without running it.

mod constants;
mod effects;
mod keys;
mod order;
pub(crate) mod walk;

pub(crate) use constants::{Magnitudes, constant_value};
pub(crate) use effects::Effects;
pub(crate) use keys::Keys;
pub(crate) use order::{Holder, OrderOnly};
