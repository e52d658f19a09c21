//! The pipeline: scheduling, budgets and the cache.

pub(crate) mod analyse;
pub(crate) mod result;
