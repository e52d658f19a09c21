//! The encoder and the interpreter are two readings of the IR, so each tests the other.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Encoder, Scope, Survey};
use crate::interpret::{self, Limits, Outcome, Prelude, Subject};
use crate::ir::{Extent, Overflow, Program, Workspace};
use crate::sat::{Answer, Lit};
use crate::source::MemoryTree;

const SCOPE: Scope = Scope { objects: 3, array_length: 3, unroll: 5, rounds: 70, int_bits: 64 };

fn programs(source: &str) -> Vec<Program> {
    let workspace = Workspace::new(Arc::new(MemoryTree::new(&[("A.java", source)])), None);
    let methods = workspace.list("A.java").methods;
    assert!(!methods.is_empty());
    methods.iter().map(|method| workspace.lower(method, Extent::Verify).unwrap()).collect()
}

fn encoder<'a>(subject: Subject<'a>, survey: &'a Survey, scope: Scope) -> Encoder<'a> {
    let mut encoder =
        Encoder::new(subject, survey, scope, Instant::now() + Duration::from_secs(3600));
    encoder.enter(None);
    encoder
}

/// Draws inputs from the circuit, and gives how many of them pass and fail in both readings.
pub(crate) fn compare(
    program: &Program,
    overflow: Overflow,
    draws: usize,
) -> Result<[usize; 2], String> {
    let subject = Subject { program, prelude: &Prelude::new(program), overflow };
    let survey = Survey::of(subject);
    let mut encoder = encoder(subject, &survey, SCOPE);
    encoder.run();
    let (events, mut counts) = (encoder.events.clone(), [0, 0]);
    let mut random = fastrand::Rng::with_seed(3);
    for draw in 0..draws {
        let (entry, circuit) = (&encoder.entry, &mut encoder.circuit);
        let options = entry
            .slots
            .iter()
            .chain(&entry.pools)
            .chain(&entry.references)
            .flatten()
            .chain(&entry.flags);
        let mut wishes: Vec<Lit> =
            options.map(|&lit| lit.negated_if(random.u8(..3) == 0)).collect();
        for &word in entry.numbers.iter().chain(entry.lengths.iter().map(|length| &length.0)) {
            let (low, high) = circuit.range(word);
            let value = if draw % 4 == 3 { random.i128(low..=high) } else { random.i128(-2..=5) };
            wishes.push(circuit.equals_constant(word, value.clamp(low, high)));
        }
        random.shuffle(&mut wishes);
        while encoder.solve(&wishes, u64::MAX) == Answer::Unsat {
            let blamed =
                wishes.iter().position(|&wish| encoder.solver.is_in_core(&encoder.circuit, wish));
            wishes.remove(blamed.ok_or("there is no input")?);
        }
        let (input, mut model) = (encoder.input(), encoder.solver.model(&encoder.circuit));
        let (failed, finished) = (model.holds(events.failed), model.holds(events.finished));
        let outcome = interpret::run(subject, &input, Limits::AMPLE).outcome;
        match &outcome {
            Outcome::Fail(_) if failed => counts[1] += 1,
            Outcome::Pass if finished && !failed => counts[0] += 1,
            Outcome::Outside(..) | Outcome::Unsupported(..) if !finished && !failed => {}
            Outcome::Abstract(..) if !failed => {}
            // Only the encoder has bounds, and it does not model all that the interpreter does.
            Outcome::Pass | Outcome::Fail(_) if !failed && model.holds(events.unfinished) => {}
            Outcome::Pass | Outcome::Fail(_) if !failed && model.holds(events.too_large) => {}
            Outcome::Pass | Outcome::Fail(_)
                if events.unsupported.iter().any(|e| model.holds(e.2)) => {}
            _ => {
                return Err(format!(
                    "failed {failed} and finished {finished}, but {outcome:?} on {input:?}"
                ));
            }
        }
    }
    Ok(counts)
}

#[test]
fn the_encoder_agrees_with_the_interpreter() {
    crate::scan::analyse::with_deep_stack(|| {
        for program in programs(include_str!("agreement.txt")) {
            let name = &program.target().name;
            for overflow in [Overflow::Wrap, Overflow::Check, Overflow::Ignore] {
                let counts = compare(&program, overflow, 60)
                    .unwrap_or_else(|fault| panic!("{name}: {fault}"));
                assert!(
                    overflow != Overflow::Wrap || !counts.contains(&0),
                    "{name} shows only {counts:?}"
                );
            }
        }
    });
}

/// The structures of up to this many nodes that differ in more than the names of their nodes.
fn count_shapes(source: &str, objects: u32) -> usize {
    let program = &programs(source)[0];
    let subject = Subject { program, prelude: &Prelude::new(program), overflow: Overflow::Wrap };
    let survey = Survey::of(subject);
    let mut encoder = encoder(subject, &survey, Scope { objects, ..SCOPE });
    let next = || {
        let shape = (encoder.solve(&[], u64::MAX) == Answer::Sat).then(|| encoder.shape())?;
        let other: Vec<Lit> =
            encoder.entry.slots.iter().zip(&shape.0).map(|(lits, own)| !lits[own[0]]).collect();
        encoder.solver.add_clause(&encoder.circuit, &other);
        Some(())
    };
    std::iter::from_fn(next).count()
}

#[test]
fn each_structure_has_exactly_one_numbering() {
    let graph =
        "class A { /*@ nullable @*/ A left, right; //@ ensures left != right;\n void f() {} }";
    // Rooted graphs with two labelled edges out of each node, either of which may be absent.
    assert_eq!(count_shapes(graph, 1), 4);
    assert_eq!(count_shapes(graph, 2), 4 + 45);
    assert_eq!(count_shapes(graph, 3), 4 + 45 + 816);
    let tree = r"class A { /*@ nullable @*/ A left, right;
        //@ invariant !\reach(left, A, left + right).has(this) && !\reach(right, A, left + right).has(this);
        //@ invariant (\forall A n; \reach(left, A, left + right).has(n); !\reach(right, A, left + right).has(n));
        void f() {} }";
    // The Catalan numbers.
    assert_eq!(count_shapes(tree, 5), 1 + 2 + 5 + 14 + 42);
}
