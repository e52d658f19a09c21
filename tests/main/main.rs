//! The product as its users meet it: the real binary, on real files and git repositories.

mod support;

mod builds;
mod cache;
mod changes;
mod config;
mod emitted;
mod files;
mod fixes;
mod github;
mod hook;
mod language;
mod manual;
mod repairs;
mod reports;
mod semantics;
mod usage;
#[cfg(unix)]
mod workers;
