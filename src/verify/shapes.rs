//! The shapes that the invariants and the precondition allow a linked input to have.
//!
//! With the shape fixed, references and `\reach` fold to constants and only the data is left to
//! the solver. The shapes are found once, and serve the method and all its mutants.

use std::sync::Arc;

use super::check::{Coverage, Rung};
use super::{Verifier, log};
use crate::encode::{Encoder, Scope, Shape, Survey};
use crate::interpret::Subject;
use crate::ir::KindId;
use crate::sat::{Answer, Lit};

/// Lists and heaps have few shapes. With more, as trees have, one formula serves a whole family.
const SHAPES_PER_OBJECT: usize = 2;
/// An input with more open links than this is a web of classes, whose shapes are countless.
const MOST_SLOTS_PER_OBJECT: usize = 16;
/// The choices that one family may leave open.
const MOST_OPEN: usize = 100;
/// Tight bounds pay only on a proof that may take longer than this.
const TIGHTENING: u64 = 150_000;

pub(super) struct Shapes {
    /// Single shapes, smallest first, or else families of them. Together they cover every valid input.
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
    /// There is no linked structure, or none with a shape to speak of.
    Unsuited,
    /// The effort or the time ran out.
    Unfinished,
}

#[derive(Default)]
pub(super) struct Cache(Vec<(Key, Enumeration)>);

impl Verifier {
    /// Whether every scope so far has had few enough shapes to list them.
    pub(crate) fn has_few_shapes(&self) -> bool {
        let is_listed = |(_, found): &(Key, Enumeration)| matches!(found, Enumeration::Found(shapes) if shapes.list.iter().all(Shape::is_single));
        !self.shapes.0.is_empty() && self.shapes.0.iter().all(is_listed)
    }

    /// Whether some scope has had too many.
    pub(crate) fn has_many_shapes(&self) -> bool {
        !self.shapes.0.is_empty() && !self.has_few_shapes()
    }

    /// Finds the shapes of this scope ahead of their use.
    pub(crate) fn find_shapes(&mut self, subject: Subject, scope: Scope, effort: u64) {
        let (survey, deadline) = (&Survey::of(subject), self.deadline);
        self.shapes_of(&Rung { subject, survey, scope, effort, remarks: false, deadline });
    }

    pub(super) fn shapes_of(&mut self, rung: &Rung) -> Enumeration {
        if !rung.survey.has_structure() {
            return Enumeration::Unsuited;
        }
        let options: Vec<usize> = rung.encoder().outline().slots.iter().map(Vec::len).collect();
        let open = options.iter().filter(|&&count| count > 1).count();
        if open == 0 || open > MOST_SLOTS_PER_OBJECT * (rung.scope.objects as usize + 1) {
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
        let mut encoder = rung.encoder();
        encoder.enter(None);
        // Shapes multiply with the scope, so a smaller one may have shown that they are many.
        let is_many = |(other, found): &(Key, Enumeration)| {
            (&other.target, other.scope[3]) == (&key.target, key.scope[3])
                && other.scope[0] <= key.scope[0]
                && matches!(found, Enumeration::Found(shapes) if !shapes.list.iter().all(Shape::is_single))
        };
        let most = SHAPES_PER_OBJECT * (scope.objects as usize + 1);
        let most = if self.shapes.0.iter().any(is_many) { 0 } else { most };
        let found = match (Explorer { encoder: &mut encoder, effort: rung.effort }).cover(most) {
            Some(list) => Enumeration::Found(Arc::new(Shapes {
                list,
                entry: Coverage::of_entry(&encoder.entry),
            })),
            None => Enumeration::Unfinished,
        };
        self.book(&encoder);
        log!("  shapes sought in {} gates with {}", encoder.circuit.size(), encoder.effort());
        self.shape_effort = self.shape_effort.max(encoder.effort());
        if !matches!(found, Enumeration::Unfinished) {
            self.shapes.0.push((key, found.clone()));
        }
        found
    }
}

/// Questions about the inputs, within one allowance of effort.
struct Explorer<'e, 'p> {
    encoder: &'e mut Encoder<'p>,
    effort: u64,
}

impl Explorer<'_, '_> {
    /// The shape of some input that meets the assumptions. The outer `None` is for giving up.
    fn find(&mut self, assumptions: &[Lit]) -> Option<Option<Shape>> {
        let left = self
            .effort
            .checked_sub(self.encoder.effort())
            .filter(|_| !self.encoder.is_exhausted())?;
        match self.encoder.solve(assumptions, left) {
            Answer::Sat => Some(Some(self.encoder.shape())),
            Answer::Unsat => Some(None),
            Answer::Unknown => None,
        }
    }

    fn cover(&mut self, most: usize) -> Option<Vec<Shape>> {
        let (mut found, is_new) = (Vec::new(), self.encoder.circuit.input());
        while found.len() <= most {
            let Some(shape) = self.find(&[is_new])? else {
                found.sort_by(|a: &(usize, Shape), b| (a.0, &a.1.0).cmp(&(b.0, &b.1.0)));
                return Some(found.into_iter().map(|(_, shape)| shape).collect());
            };
            let Encoder { entry, solver, circuit, .. } = &mut *self.encoder;
            let mut model = solver.model(circuit);
            let size = entry.pools.iter().flatten().filter(|&&exists| model.holds(exists)).count();
            let other = entry
                .slots
                .iter()
                .zip(&shape.0)
                .flat_map(|(lits, own)| own.iter().map(|&at| !lits[at]));
            solver.add_clause(circuit, &Vec::from_iter(other.chain([!is_new])));
            found.push((size, shape));
        }
        self.encoder.solver.add_clause(&self.encoder.circuit, &[!is_new]);
        let mut known = Vec::from_iter(found.into_iter().map(|(_, shape)| shape));
        let everything =
            Shape(self.encoder.entry.slots.iter().map(|lits| (0..lits.len()).collect()).collect());
        // Arrays of references multiply the slots, and dividing them up would never end.
        if self.effort < TIGHTENING || !self.encoder.entry.lengths.is_empty() {
            return Some(vec![everything]);
        }
        let mut families = Vec::new();
        self.divide(&everything, &mut Vec::new(), &mut known, &mut families)?;
        Some(families)
    }

    /// Parts a family by its first open slots, until each part is of a size that a solver does well on.
    fn divide(
        &mut self,
        family: &Shape,
        fixed: &mut Vec<Lit>,
        known: &mut Vec<Shape>,
        parts: &mut Vec<Shape>,
    ) -> Option<()> {
        let tight = self.tighten(family, fixed, known)?;
        let open: usize = tight.0.iter().map(|options| options.len().saturating_sub(1)).sum();
        let Some(slot) =
            tight.0.iter().position(|options| options.len() > 1).filter(|_| open > MOST_OPEN)
        else {
            parts.push(tight);
            return Some(());
        };
        for &option in &tight.0[slot] {
            let mut part = tight.clone();
            part.0[slot] = [option][..].into();
            fixed.push(self.encoder.entry.slots[slot][option]);
            self.divide(&part, fixed, known, parts)?;
            fixed.pop();
        }
        Some(())
    }

    /// TACO's tight bounds: the family without the options that no valid input of it takes.
    fn tighten(&mut self, family: &Shape, fixed: &[Lit], known: &mut Vec<Shape>) -> Option<Shape> {
        let mut unseen = family.clone();
        let strike = |unseen: &mut Shape, shape: &Shape| {
            unseen
                .0
                .iter_mut()
                .zip(&shape.0)
                .for_each(|(options, own)| options.retain(|at| !own.contains(at)));
        };
        let is_member = |shape: &&Shape| {
            shape.0.iter().zip(&family.0).all(|(own, all)| own.iter().all(|at| all.contains(at)))
        };
        known.iter().filter(is_member).for_each(|shape| strike(&mut unseen, shape));
        loop {
            let slots = self.encoder.entry.slots.iter().zip(&unseen.0);
            let some_unseen = self
                .encoder
                .circuit
                .any(slots.flat_map(|(lits, options)| options.iter().map(|&at| lits[at])));
            let Some(shape) = self.find(&[fixed, &[some_unseen]].concat())? else { break };
            strike(&mut unseen, &shape);
            known.push(shape);
        }
        let mut tight = family.clone();
        strike(&mut tight, &unseen);
        Some(tight)
    }
}
