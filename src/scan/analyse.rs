//! One method from source to result: verify it, and repair it if it fails.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::result::MethodResult;
use crate::ir::{Diagnostic, MethodKey, Overflow, Workspace};
use crate::repair::{Operator, Strategy};

/// All the options that a method's result depends on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    /// A bound that is given is exact; the others adapt.
    pub(crate) scope: Option<u32>,
    pub(crate) unroll: Option<u32>,
    pub(crate) int_bits: Option<u32>,
    pub(crate) overflow: Overflow,
    pub(crate) repair: bool,
    pub(crate) strategy: Strategy,
    pub(crate) max_mutations: u32,
    pub(crate) disabled_operators: Vec<Operator>,
    pub(crate) timeout: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            scope: None,
            unroll: None,
            int_bits: None,
            overflow: Overflow::Wrap,
            repair: true,
            strategy: Strategy::Guided,
            max_mutations: 6,
            disabled_operators: Vec::new(),
            timeout: Duration::from_secs(60),
        }
    }
}

pub(crate) struct Task<'a> {
    pub(crate) workspace: &'a Workspace,
    pub(crate) method: &'a MethodKey,
    /// The same method before the diff, if there is a diff and the method existed.
    pub(crate) base: Option<(&'a Workspace, &'a MethodKey)>,
    pub(crate) settings: &'a Settings,
    /// How many threads one hard method may use. The result does not depend on it.
    pub(crate) threads: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Analysis {
    pub(crate) result: MethodResult,
    pub(crate) warnings: Vec<Diagnostic>,
    /// False if the clock cut something short, so that another run might say more.
    pub(crate) reproducible: bool,
}

/// The stack that `analyse` and the front end need, since both recurse over programs.
pub(crate) const STACK_BYTES: usize = 256 << 20;

/// `publish` gets the best result so far, which stands if the process is stopped.
pub(crate) fn analyse(_task: &Task, _publish: &mut dyn FnMut(&Analysis)) -> Analysis {
    todo!()
}
