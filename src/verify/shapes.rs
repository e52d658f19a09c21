//! The shapes that the invariants and the precondition allow a linked input to have.
//!
//! With the shape fixed, references and `\reach` fold to constants and only the data is left to
//! the solver. The shapes are found once, and serve the method and all its mutants.

use std::sync::Arc;

use super::check::{Coverage, Rung};
use super::{Verifier, log};
use crate::encode::{Encoder, Shape};
use crate::ir::KindId;
use crate::sat::Answer;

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
    scope: [u32; 4],
    target: String,
    kinds: Vec<String>,
    options: Vec<usize>,
}

#[derive(Clone)]
pub(super) enum Enumeration {
    Found(Arc<Shapes>),
    /// There is no linked structure, or it has too many shapes.
    Unsuited,
    /// The effort or the time ran out.
    Unfinished,
}

#[derive(Default)]
pub(super) struct Cache(Vec<(Key, Enumeration)>);

impl Verifier {
    pub(super) fn shapes_of(&mut self, rung: &Rung) -> Enumeration {
        if !rung.survey.has_structure() {
            return Enumeration::Unsuited;
        }
        let options: Vec<usize> = rung.encoder().outline().slots.iter().map(Vec::len).collect();
        if options.iter().all(|&count| count <= 1) {
            return Enumeration::Unsuited;
        }
        let (scope, kinds) = (rung.scope, &rung.subject.program.entry.kinds);
        let structural =
            (0..).map(KindId).zip(kinds).filter(|&(id, _)| rung.survey.is_structural(id));
        let key = Key {
            scope: [scope.objects, scope.array_length, scope.unroll, scope.int_bits],
            kinds: structural.map(|(_, kind)| kind.name.clone()).collect(),
            target: rung.subject.program.target().signature.clone(),
            options,
        };
        if let Some((_, shapes)) = self.shapes.0.iter().find(|(other, _)| *other == key) {
            return shapes.clone();
        }
        // Shapes multiply with the scope, so a smaller one may already have shown the way.
        let is_smaller = |other: &Key| other.target == key.target && other.scope[0] <= key.scope[0];
        if self
            .shapes
            .0
            .iter()
            .any(|(other, found)| is_smaller(other) && matches!(found, Enumeration::Unsuited))
        {
            return Enumeration::Unsuited;
        }
        let mut encoder = rung.encoder();
        encoder.enter(None);
        let found = enumerate(&mut encoder, rung.effort);
        self.book(&encoder);
        log!("  shapes sought in {} gates with {}", encoder.circuit.size(), encoder.effort());
        self.shape_effort = self.shape_effort.max(encoder.effort());
        if !matches!(found, Enumeration::Unfinished) {
            self.shapes.0.push((key, found.clone()));
        }
        found
    }
}

fn enumerate(encoder: &mut Encoder, effort: u64) -> Enumeration {
    let mut found: Vec<(usize, Shape)> = Vec::new();
    let most = std::env::var("STRYKER_MS").map_or(MOST_SHAPES, |v| v.parse().unwrap()); //DBG
    while found.len() <= most {
        if encoder.is_exhausted() || encoder.effort() > effort {
            return Enumeration::Unfinished;
        }
        match encoder.solve(&[], effort - encoder.effort()) {
            Answer::Unknown => return Enumeration::Unfinished,
            Answer::Unsat => {
                found.sort_by(|a, b| (a.0, &a.1.0).cmp(&(b.0, &b.1.0)));
                let list = found.into_iter().map(|(_, shape)| shape).collect();
                return Enumeration::Found(Arc::new(Shapes {
                    list,
                    entry: Coverage::of_entry(&encoder.entry),
                }));
            }
            Answer::Sat => {}
        }
        let (shape, mut model) = (encoder.shape(), encoder.solver.model(&encoder.circuit));
        let size =
            encoder.entry.pools.iter().flatten().filter(|&&exists| model.holds(exists)).count();
        let slots = encoder.entry.slots.iter().zip(&shape.0);
        let other = slots.flat_map(|(lits, chosen)| chosen.iter().map(|&option| !lits[option]));
        encoder.solver.add_clause(&encoder.circuit, &Vec::from_iter(other));
        found.push((size, shape));
    }
    Enumeration::Unsuited
}
