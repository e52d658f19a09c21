//! Tests that run the same Java in the interpreter and on a JVM, and compare how it ends.

mod generate;
mod jvm;
mod models;

use std::sync::Arc;

use crate::encode::tests::compare;
use crate::interpret::{self, Detail, Exit, Input, Limits, Outcome, Prelude, Run, Subject};
use crate::ir::{Extent, Overflow, Program, Ty, Workspace};
use crate::scan::analyse::with_deep_stack;
use crate::source::MemoryTree;

/// The declarations that every probe may use.
const SUPPORT: &str = include_str!("support.txt");

/// Static methods of three `int`s, which give a `long` or a `char[]`, and inputs for them all.
struct Probes {
    result: &'static str,
    contract: &'static str,
    bodies: Vec<String>,
    inputs: Vec<[i32; 3]>,
}

impl Probes {
    fn new(result: &'static str, bodies: Vec<String>, seed: u64, inputs: usize) -> Probes {
        let mut random = fastrand::Rng::with_seed(seed);
        let inputs = (0..inputs).map(|_| [(); 3].map(|()| random.i32(0..1 << 20))).collect();
        // No run meets this, so an exact run fails and an inexact one is told from it.
        Probes { result, contract: "normal_behavior ensures false;", bodies, inputs }
    }

    fn source(&self) -> String {
        let method = |(index, body)| {
            let head = format!("static {} probe{index}(int a, int b, int c)", self.result);
            format!("//@ {}\n{head} throws Exception {{\n{body}\n}}\n", self.contract)
        };
        let methods: String = self.bodies.iter().enumerate().map(method).collect();
        SUPPORT.replace("//probes", &methods)
    }

    /// Each probe's program, or why it has none.
    fn programs(&self) -> impl Iterator<Item = (&str, Result<Program, String>)> {
        let workspace =
            Workspace::new(Arc::new(MemoryTree::new(&[("Probes.java", &self.source())])), None);
        let listing = workspace.list("Probes.java");
        assert_eq!(listing.methods.len(), self.bodies.len(), "{:?}", listing.errors);
        self.bodies.iter().zip(listing.methods).map(move |(body, key)| {
            let program = workspace.lower(&key, Extent::Verify);
            (body.as_str(), program.map_err(|refusal| format!("{refusal:?}")))
        })
    }

    fn assert_agree_with_jvm(&self) {
        let Some(expected) = jvm::endings(self) else { return };
        let mut faults = Vec::new();
        for ((body, program), expected) in self.programs().zip(expected.chunks(self.inputs.len())) {
            if let Err(fault) = program.and_then(|program| self.compare(&program, expected)) {
                faults.push(format!("{body}\n    {fault}"));
            }
        }
        assert!(faults.is_empty(), "{} probes differ:\n{}", faults.len(), faults.join("\n"));
    }

    fn compare(&self, program: &Program, expected: &[String]) -> Result<(), String> {
        let prelude = Prelude::new(program);
        let subject = Subject { program, prelude: &prelude, overflow: Overflow::Wrap };
        let mut compared = Err("no input".to_owned());
        for (args, expected) in self.inputs.iter().zip(expected) {
            let run = interpret::run(subject, &input(subject, args), Limits::AMPLE);
            match ending(program, &run) {
                Some(actual) if actual == *expected => compared = Ok(()),
                Some(actual) => return Err(format!("on {args:?}: JVM {expected}, here {actual}")),
                None => compared = compared.map_err(|_| format!("never exact: {:?}", run.outcome)),
            }
        }
        compared
    }
}

fn input(subject: Subject, args: &[i32; 3]) -> Input {
    Input { heap: subject.prelude.heap.clone(), args: args.map(Into::into).to_vec() }
}

/// How an exact run ended, as the JVM's driver prints it.
fn ending(program: &Program, run: &Run) -> Option<String> {
    let Outcome::Fail(failure) = run.outcome else { return None };
    Some(match (failure.detail, run.exit) {
        (Detail::Thrown(class), _) => format!("throws {}", program.class(class).binary_name),
        (_, Some(Exit::Return(value))) if program.target().result == Ty::Long => value.to_string(),
        (_, Some(Exit::Return(text))) => {
            let show = |&unit: &i128| match u8::try_from(unit) {
                Ok(byte @ b' '..=b'~') => char::from(byte).to_string(),
                _ => format!("<{unit}>"),
            };
            run.heap.contents(text).iter().map(show).collect()
        }
        _ => format!("{failure:?}"),
    })
}

/// Another seed, for a longer hunt: `DIFFERENTIAL_SEED=2 cargo test differential`.
fn seed() -> u64 {
    std::env::var("DIFFERENTIAL_SEED").map_or(1, |seed| seed.parse().unwrap())
}

fn generated(count: usize, inputs: usize) -> Probes {
    let mut random = fastrand::Rng::with_seed(seed());
    let bodies = (0..count).map(|_| generate::body(&mut random)).collect();
    Probes::new("long", bodies, seed(), inputs)
}

#[test]
fn generated_programs_end_as_on_a_jvm() {
    with_deep_stack(|| generated(150, 20).assert_agree_with_jvm());
}

#[test]
fn generated_programs_end_alike_in_the_encoder() {
    with_deep_stack(|| {
        // Every variable sways the sign of the digest, so a wrong value shows on every other draw.
        let contract = r"requires a >= 0 && b >= 0 && c >= 0; ensures \result > 0;";
        let mut totals = [0, 0];
        for (body, program) in (Probes { contract, ..generated(6, 0) }).programs() {
            let counts = program.and_then(|program| compare(&program, Overflow::Wrap, 8));
            let [passed, failed] = counts.unwrap_or_else(|fault| panic!("{body}\n    {fault}"));
            totals = [totals[0] + passed, totals[1] + failed];
        }
        assert!(!totals.contains(&0), "the draws show only {totals:?}");
    });
}
