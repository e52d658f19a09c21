//! The PRV family: edits to access chains such as `a.b.c`.

use super::vocabulary::{Link, Vocabulary};
use crate::ir::*;

/// Each edit as the parts that it takes out, those that it puts in, and its penalty. The list holds
/// the inverse of each of its members.
const EDITS: [(usize, usize, u16); 5] = [(1, 1, 4), (1, 0, 3), (0, 1, 6), (2, 1, 7), (1, 2, 9)];

impl Vocabulary<'_> {
    /// The chain without its last link, and that link. A member of `this` is one name.
    pub(super) fn unlink<'n>(&self, expr: &'n Node) -> Option<(&'n Node, Link)> {
        let (from, link) = match &expr.kind {
            ExprKind::Field(from, field) => (from, Link::Field(*field)),
            ExprKind::Length(from) => (from, Link::Length),
            ExprKind::Call { method, args, .. } if args.len() == 1 => (
                Some(&args[0]).filter(|_| !self.typer.program.method(*method).is_static)?,
                Link::Call(*method),
            ),
            _ => return None,
        };
        (expr.form == Form::Written && from.form == Form::Written && !self.is_this(from))
            .then_some((from, link))
    }

    fn applies(&self, link: Link, ty: Ty) -> bool {
        let (program, Ty::Ref(class)) = (self.typer.program, ty) else { return false };
        match link {
            Link::Field(field) => program.is_subclass(class, program.field(field).owner),
            Link::Length => program.element(class).is_some(),
            Link::Call(method) => program.is_subclass(class, program.method(method).owner),
        }
    }

    /// Every chain that is one edit away, whatever its type, with the edit's penalty.
    pub(super) fn chain_edits(&self, chain: &Node, emit: &mut dyn FnMut(Node, u16)) {
        // `prefixes[i]` is the chain's first `i + 1` parts, and `links[i]` leads on from it.
        let (mut prefixes, mut links) = (vec![chain], Vec::new());
        while let Some((from, link)) = self.unlink(prefixes[0]) {
            prefixes.insert(0, from);
            links.insert(0, link);
        }
        for start in 0..=prefixes.len() {
            for (out, new, penalty) in
                EDITS.into_iter().filter(|edit| start + edit.0 <= prefixes.len())
            {
                let mut fronts = match (start, out, new) {
                    (0, 0, _) | (0, _, 0) => continue,
                    (0, _, 1) => self.names.clone(),
                    (0, ..) => self.pairs.clone(),
                    _ => vec![prefixes[start - 1].clone()],
                };
                for _ in 0..if start == 0 { 0 } else { new } {
                    fronts = fronts.iter().flat_map(|front| self.extensions(front)).collect();
                }
                for front in fronts {
                    let follow = |front: Node, &link| {
                        self.applies(link, front.ty).then(|| self.follow(&front, link))
                    };
                    if let Some(edited) = links[start + out - 1..].iter().try_fold(front, follow) {
                        emit(edited, penalty);
                    }
                }
            }
        }
    }
}
