//! The result of a scan. This is the JSON report: fields may be added, never renamed or removed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::ir::Diagnostic;

pub(crate) const SCHEMA: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Report {
    pub(crate) schema: u32,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) methods: Vec<MethodResult>,
    /// The head commit, if a commit range was scanned.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) commit: Option<String>,
    /// `2/4`, if this is one part of a scan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) shard: Option<String>,
    /// The violated methods that no longer are, now that `--fix` has changed the files.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) mended: Vec<MethodName>,
    /// The text, as it was analysed, of the files that the findings point into.
    #[serde(skip)]
    pub(crate) sources: BTreeMap<String, String>,
}

impl Report {
    pub(crate) fn new(warnings: Vec<Diagnostic>, methods: Vec<MethodResult>) -> Self {
        Report {
            schema: SCHEMA,
            warnings,
            methods,
            commit: None,
            shard: None,
            mended: Vec::new(),
            sources: BTreeMap::new(),
        }
    }

    /// Puts the entries in source order, so that the order of their arrival does not show.
    pub(crate) fn sort(&mut self) {
        self.warnings.sort();
        self.warnings.dedup();
        self.methods.sort_by(|a, b| a.order().cmp(&b.order()));
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MethodResult {
    pub(crate) file: String,
    pub(crate) class: String,
    pub(crate) method: String,
    /// The parameter types as written, which tell overloads apart.
    #[serde(default)]
    pub(crate) parameters: String,
    /// The line of the method's name.
    pub(crate) line: u32,
    pub(crate) verdict: Verdict,
    /// Why the verdict is neither `verified` nor `violated`.
    pub(crate) reason: Option<String>,
    /// What the reason is about, such as the unsupported construct.
    #[serde(default)]
    pub(crate) reason_at: Option<Place>,
    pub(crate) bounds: Option<Bounds>,
    pub(crate) counterexample: Option<Counterexample>,
    pub(crate) repair: Option<Repair>,
    /// The method whose fault breaks this one. Where that has a finding too, this is no second one.
    #[serde(default)]
    pub(crate) caused_by: Option<MethodName>,
    /// Whole sentences for the reader, with code between backticks.
    #[serde(default)]
    pub(crate) notes: Vec<String>,
}

impl MethodResult {
    /// `Class.method` without the package. A fault of a whole file has the file's name.
    pub(crate) fn name(&self) -> String {
        if self.method.is_empty() {
            return self.file.clone();
        }
        format!("{}.{}", self.class.rsplit('.').next().unwrap_or_default(), self.method)
    }

    pub(crate) fn identity(&self) -> MethodName {
        MethodName {
            file: self.file.clone(),
            class: self.class.clone(),
            method: self.method.clone(),
            line: self.line,
        }
    }

    pub(crate) fn is(&self, name: &MethodName) -> bool {
        (self.line, &self.method, &self.class, &self.file)
            == (name.line, &name.method, &name.class, &name.file)
    }

    /// The repair, if it found a fix.
    pub(crate) fn fix(&self) -> Option<&Repair> {
        self.repair.as_ref().filter(|repair| repair.status == RepairStatus::Fixed)
    }

    /// Whether it counts under `--fail-on inconclusive`.
    pub(crate) fn is_inconclusive(&self) -> bool {
        match self.verdict {
            Verdict::Vacuous | Verdict::Unknown | Verdict::Unsupported => true,
            Verdict::Verified => self.bounds.is_some_and(|bounds| bounds.narrowed),
            Verdict::Violated | Verdict::Error => false,
        }
    }

    fn order(&self) -> (&str, u32, &str, &str, &str) {
        (&self.file, self.line, &self.class, &self.method, &self.parameters)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct MethodName {
    pub(crate) file: String,
    pub(crate) class: String,
    pub(crate) method: String,
    pub(crate) line: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Verdict {
    Verified,
    Violated,
    Vacuous,
    Unknown,
    Unsupported,
    Error,
}

impl Verdict {
    pub(crate) const ALL: [Verdict; 6] = [
        Verdict::Verified,
        Verdict::Violated,
        Verdict::Vacuous,
        Verdict::Unknown,
        Verdict::Unsupported,
        Verdict::Error,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Verdict::Verified => "verified",
            Verdict::Violated => "violated",
            Verdict::Vacuous => "vacuous",
            Verdict::Unknown => "unknown",
            Verdict::Unsupported => "unsupported",
            Verdict::Error => "error",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Bounds {
    pub(crate) scope: u32,
    pub(crate) unroll: u32,
    /// Input integers fit in this many bits, or in their own type if that is narrower.
    pub(crate) int_bits: u32,
    /// The longest array on entry: `scope`, unless a constant asked for more.
    #[serde(default)]
    pub(crate) array_length: u32,
    /// Full-width arithmetic was too hard, so `int_bits` is less than was asked for.
    #[serde(default)]
    pub(crate) narrowed: bool,
    /// Some inputs of this size need more than `unroll`, and were not covered.
    #[serde(default)]
    pub(crate) inputs_beyond: bool,
}

impl Bounds {
    /// Completes "for every input of ...".
    pub(crate) fn describe(&self) -> String {
        let plural = |count: u32| if count == 1 { "" } else { "s" };
        let mut text = format!("up to {} object{} per class", self.scope, plural(self.scope));
        if self.array_length > self.scope {
            text += &format!(", arrays of {}", self.array_length);
        }
        text += &format!(", {} loop round{}", self.unroll, plural(self.unroll));
        let only = if self.narrowed { "only " } else { "" };
        text + &format!(" and {only}{}-bit integers", self.int_bits)
    }
}

/// A stretch of source. Lines and columns count from 1; the end column is exclusive.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Place {
    pub(crate) file: String,
    pub(crate) line: u32,
    pub(crate) column: u32,
    pub(crate) end_line: u32,
    pub(crate) end_column: u32,
    /// The stretch itself, on one line and without JML's comment markers.
    pub(crate) text: String,
    /// The whole lines from `line` to `end_line`, without line ends.
    pub(crate) lines: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FailureKind {
    Postcondition,
    Invariant,
    Exception,
    Precondition,
    Assertion,
    LoopInvariant,
    Termination,
    Frame,
    Nullness,
    Overflow,
    Undefined,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Counterexample {
    pub(crate) kind: FailureKind,
    /// The line of the broken clause, or else that of the failing code.
    pub(crate) line: u32,
    /// One sentence, with code between backticks: "It throws `NullPointerException` at line 31."
    #[serde(default)]
    pub(crate) message: String,
    #[serde(default)]
    pub(crate) clause: Option<Place>,
    /// The code at which the run failed or returned.
    #[serde(default)]
    pub(crate) at: Option<Place>,
    /// `getNode(1)`.
    #[serde(default)]
    pub(crate) call: String,
    /// The entry state in a few facts: `this.header → n0 → n1 → null`, `a = {1, 0}`.
    #[serde(default)]
    pub(crate) state: Vec<String>,
    /// `this`, the arguments and the statics.
    #[serde(default)]
    pub(crate) roots: Vec<Binding>,
    #[serde(default)]
    pub(crate) objects: Vec<Object>,
    #[serde(default)]
    pub(crate) trace: Vec<TraceStep>,
    /// No input breaks the contract without an integer overflow.
    #[serde(default)]
    pub(crate) only_overflow: bool,
    #[serde(default)]
    pub(crate) test: Option<TestFile>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Binding {
    pub(crate) name: String,
    /// A Java literal, or the name of an object.
    pub(crate) value: String,
    /// Whether `value` names one of `objects`.
    pub(crate) is_object: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Object {
    pub(crate) name: String,
    pub(crate) class: String,
    /// Array elements are named `[0]`, `[1]` and so on.
    pub(crate) fields: Vec<Binding>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TraceStep {
    pub(crate) file: String,
    pub(crate) line: u32,
    pub(crate) code: String,
    /// What the code gave: `n1`, `true`.
    pub(crate) value: String,
}

/// A JUnit 5 test that fails on the faulty code.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TestFile {
    /// Below a test source root: `p/ListGetNodeTest.java`.
    pub(crate) path: String,
    pub(crate) source: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RepairStatus {
    Fixed,
    Exhausted,
    Timeout,
    Skipped,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Repair {
    pub(crate) status: RepairStatus,
    pub(crate) mutations: u32,
    /// Candidates visited.
    pub(crate) candidates: u64,
    /// Candidates ruled out with no run of their own.
    #[serde(default)]
    pub(crate) pruned: u64,
    pub(crate) sat_calls: u64,
    /// Sorted, and never overlapping.
    pub(crate) edits: Vec<Edit>,
    /// The same edits as replacements of whole lines; sorted, and never overlapping.
    #[serde(default)]
    pub(crate) patches: Vec<Patch>,
    /// The operator of each mutation.
    #[serde(default)]
    pub(crate) operators: Vec<String>,
    /// The bounds within which the fixed text was verified.
    #[serde(default)]
    pub(crate) bounds: Option<Bounds>,
    /// No change of up to this many mutations works.
    #[serde(default)]
    pub(crate) ruled_out: u32,
    /// The code that is most likely at fault, likeliest first.
    #[serde(default)]
    pub(crate) suspects: Vec<Place>,
    /// The fix mends the ordinary fault, and inputs that overflow still break the contract.
    #[serde(default)]
    pub(crate) overflow_remains: bool,
    /// Another fix of the same size that behaves differently.
    #[serde(default)]
    pub(crate) alternative: Option<Alternative>,
}

impl Repair {
    /// With no fix, and nothing tried.
    pub(crate) fn with_status(status: RepairStatus) -> Self {
        Repair {
            status,
            mutations: 0,
            candidates: 0,
            pruned: 0,
            sat_calls: 0,
            edits: Vec::new(),
            patches: Vec::new(),
            operators: Vec::new(),
            bounds: None,
            ruled_out: 0,
            suspects: Vec::new(),
            overflow_remains: false,
            alternative: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Edit {
    pub(crate) file: String,
    pub(crate) line: u32,
    pub(crate) before: String,
    /// Any line end in it is that of the surrounding lines.
    pub(crate) after: String,
    /// Where `before` starts in the decoded text, in UTF-8 bytes.
    #[serde(default)]
    pub(crate) offset: u32,
}

/// Replaces at least one line, so an insertion repeats a neighbour. Lines have no line ends.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Patch {
    pub(crate) file: String,
    pub(crate) line: u32,
    pub(crate) before: Vec<String>,
    pub(crate) after: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Alternative {
    pub(crate) edits: Vec<Edit>,
    /// An input on which the two fixes differ, as in [`Counterexample`].
    pub(crate) call: String,
    pub(crate) state: Vec<String>,
}
