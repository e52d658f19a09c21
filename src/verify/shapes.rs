//! The shapes that the invariants and the precondition allow a linked input to have.
//!
//! With the shape fixed, references and `\reach` fold to constants and only the data is left to
//! the solver. The shapes are found once, and serve the method and all its mutants.

use std::sync::Arc;

use super::check::{Coverage, Rung};
use super::{Verifier, log};
use crate::encode::{Encoder, Shape};
use crate::sat::{Answer, Lit};

/// With more shapes than this, one formula for all of them is cheaper.
const MOST_SHAPES: usize = 700;

pub(super) struct Shapes {
    /// Smallest first. Together they cover every valid input.
    pub(super) list: Vec<Shape>,
    pub(super) entry: Coverage,
}

/// Two encodings have the same shapes if they agree in this.
#[derive(PartialEq)]
struct Key {
    scope: [u32; 5],
    kinds: Vec<String>,
    options: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Cache(Vec<(Key, Option<Arc<Shapes>>)>);

impl Verifier {
    /// `None` if there is no linked structure, or its shapes were not found with the effort given.
    pub(super) fn shapes_of(&mut self, rung: &Rung) -> Option<Arc<Shapes>> {
        let kinds = &rung.subject.program.entry.kinds;
        if !rung.survey.has_structure() {
            return None;
        }
        let options: Vec<usize> = rung.encoder().outline().slots.iter().map(Vec::len).collect();
        if options.iter().all(|&count| count <= 1) {
            return None;
        }
        let scope = rung.scope;
        let key = Key {
            scope: [scope.objects, scope.array_length, scope.unroll, scope.rounds, scope.int_bits],
            kinds: kinds.iter().map(|kind| kind.name.clone()).collect(),
            options,
        };
        if let Some((_, shapes)) = self.shapes.0.iter().find(|(other, _)| *other == key) {
            return shapes.clone();
        }
        let mut encoder = rung.encoder();
        encoder.enter(None);
        let list = enumerate(&mut encoder, rung.effort);
        self.book(&encoder);
        log!(
            "  {:?} shapes in {} gates after {}",
            list.as_ref().map(Vec::len),
            encoder.circuit.size(),
            encoder.effort()
        );
        let entry = Coverage::of_entry(&encoder.entry);
        let shapes = list.map(|list| Arc::new(Shapes { list, entry }));
        if encoder.effort() < rung.effort && !encoder.is_exhausted() {
            self.shapes.0.push((key, shapes.clone()));
        }
        shapes
    }
}

fn enumerate(encoder: &mut Encoder, effort: u64) -> Option<Vec<Shape>> {
    let mut found: Vec<(usize, Shape)> = Vec::new();
    while found.len() <= MOST_SHAPES && !encoder.is_exhausted() {
        match encoder.solve(&[], effort.checked_sub(encoder.effort())?) {
            Answer::Unknown => return None,
            Answer::Unsat => {
                found.sort_by(|a, b| (a.0, &a.1.0).cmp(&(b.0, &b.1.0)));
                return Some(found.into_iter().map(|(_, shape)| shape).collect());
            }
            Answer::Sat => {}
        }
        let (shape, mut model) = (encoder.shape(), encoder.solver.model(&encoder.circuit));
        let size = encoder.entry.exists.iter().filter(|&&exists| model.holds(exists)).count();
        let slots = encoder.entry.slots.iter().zip(&shape.0);
        let other: Vec<Lit> =
            slots.flat_map(|(lits, chosen)| chosen.iter().map(|&c| !lits[c])).collect();
        encoder.solver.add_clause(&encoder.circuit, &other);
        found.push((size, shape));
    }
    None
}
