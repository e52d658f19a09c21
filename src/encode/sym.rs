//! Symbolic values, and choices among them.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Encoder;
use crate::interpret::Value;
use crate::ir::Ty;
use crate::sat::{FALSE, Lit, TRUE, Word};

/// An object. 0 is null, and the prelude's objects have their concrete references.
pub(super) type Id = u32;

/// Objects in ascending order, each with a literal that is not plainly false.
pub(super) type Options = Rc<[(Id, Lit)]>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Sym {
    /// No run that matters reads it.
    #[default]
    Unset,
    Bool(Lit),
    /// An integer, or the bits of a float.
    Int(Word),
    /// Never more than one literal holds, and on a run that has not failed, one does.
    Ref(Options),
    Set(Options),
}

impl Sym {
    pub(super) fn lit(&self) -> Lit {
        if let Sym::Bool(lit) = self { *lit } else { FALSE }
    }

    pub(super) fn options(&self) -> &[(Id, Lit)] {
        match self {
            Sym::Ref(options) | Sym::Set(options) => options,
            _ => &[(0, TRUE)],
        }
    }

    /// The options other than null.
    pub(super) fn objects(&self) -> &[(Id, Lit)] {
        match self.options() {
            [(0, _), objects @ ..] | objects => objects,
        }
    }

    pub(super) fn is(&self, id: Id) -> Lit {
        let options = self.options();
        options.binary_search_by_key(&id, |option| option.0).map_or(FALSE, |at| options[at].1)
    }

    pub(super) fn reference(options: impl IntoIterator<Item = (Id, Lit)>) -> Sym {
        let mut options: SmallVec<[_; 16]> = options.into_iter().filter(|o| o.1 != FALSE).collect();
        match &mut options[..] {
            [] => options.push((0, TRUE)),
            [only] => only.1 = TRUE,
            _ => {}
        }
        Sym::Ref(options[..].into())
    }
}

impl Encoder<'_> {
    pub(super) fn word(&mut self, value: &Sym) -> Word {
        if let Sym::Int(word) = value { *word } else { self.circuit.constant(0) }
    }

    pub(super) fn constant(&mut self, ty: Ty, value: Value) -> Sym {
        match ty {
            Ty::Void => Sym::Unset,
            Ty::Bool => Sym::Bool((value != 0).into()),
            Ty::Ref(_) | Ty::Null => match self.objects.get(value as usize) {
                Some(object) => object.reference.clone(),
                None => Sym::reference([(value as Id, TRUE)]),
            },
            Ty::Set => Sym::Set(Rc::new([])),
            _ => Sym::Int(self.circuit.constant(value)),
        }
    }

    pub(super) fn choose(&mut self, test: Lit, then: &Sym, otherwise: &Sym) -> Sym {
        match (self.circuit.simplify(test), then, otherwise) {
            (TRUE, only, _) | (FALSE, _, only) => only.clone(),
            (_, Sym::Unset, only) | (_, only, Sym::Unset) => only.clone(),
            _ if then == otherwise => then.clone(),
            (_, Sym::Bool(a), Sym::Bool(b)) => Sym::Bool(self.circuit.mux(test, *a, *b)),
            (_, Sym::Int(a), Sym::Int(b)) => Sym::Int(self.circuit.choose(test, *a, *b)),
            _ => {
                let both = zip_options(then.options(), otherwise.options());
                let both = both.map(|(id, a, b)| (id, self.circuit.mux(test, a, b)));
                match then {
                    Sym::Set(_) => Sym::Set(both.filter(|option| option.1 != FALSE).collect()),
                    _ => Sym::reference(both),
                }
            }
        }
    }

    /// The value whose literal holds. At most one may; where none does, the value is arbitrary.
    pub(super) fn select(&mut self, choices: &[(Lit, Sym)]) -> Sym {
        match choices {
            [] => Sym::Unset,
            [(_, first), rest @ ..] if rest.iter().all(|(_, value)| value == first) => {
                first.clone()
            }
            [(test, a), (_, b)] => self.choose(*test, a, b),
            [(_, Sym::Bool(_)), ..] => {
                Sym::Bool(self.circuit.any_pair(choices.iter().map(|(l, v)| (*l, v.lit()))))
            }
            [rest @ .., (_, Sym::Int(last))] => {
                // A word must be one of its choices on every run, since lemmas speak of it.
                let otherwise = !self.circuit.any(rest.iter().map(|choice| choice.0));
                let words: SmallVec<[_; 16]> =
                    rest.iter().map(|(lit, value)| (self.word(value), *lit)).collect();
                Sym::Int(self.circuit.select(words.into_iter().chain([(*last, otherwise)])))
            }
            _ => Sym::reference(self.gather(choices.iter().map(|(l, v)| (*l, v.options())))),
        }
    }

    /// The union of some sets, each under a condition.
    pub(super) fn gather<'a>(
        &mut self,
        sets: impl Iterator<Item = (Lit, &'a [(Id, Lit)])>,
    ) -> SmallVec<[(Id, Lit); 16]> {
        let mut all: SmallVec<[(Id, Lit, Lit); 32]> = SmallVec::new();
        for (outer, options) in sets {
            all.extend(options.iter().map(|&(id, inner)| (id, outer, inner)));
        }
        all.sort_unstable();
        all.chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, self.circuit.any_pair(same.iter().map(|&(_, a, b)| (a, b)))))
            .filter(|option| option.1 != FALSE)
            .collect()
    }
}

/// Each object of either list, with its literal in the first and in the second.
pub(super) fn zip_options<'a>(
    mut ours: &'a [(Id, Lit)],
    mut theirs: &'a [(Id, Lit)],
) -> impl Iterator<Item = (Id, Lit, Lit)> + 'a {
    std::iter::from_fn(move || {
        let id = ours.first().into_iter().chain(theirs.first()).map(|option| option.0).min()?;
        let take = |options: &mut &'a [(Id, Lit)]| match options.split_first() {
            Some((&(first, lit), rest)) if first == id => {
                *options = rest;
                lit
            }
            _ => FALSE,
        };
        Some((id, take(&mut ours), take(&mut theirs)))
    })
}
