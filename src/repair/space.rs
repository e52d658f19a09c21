//! The search space that all strategies share: for each site, its mutants by weight.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::Operator;
use super::base::{Base, Texts};
use super::rules::{Mutation, Position};
use super::sites::{self, Role, Site};
use super::typing::{digest, is_mutable};
use super::vocabulary::{Lexicon, Vocabulary};
use crate::analysis::walk;
use crate::ir::*;

/// What deleting, restoring or inserting a statement weighs.
pub(super) const DEAR: u32 = 2;
/// How many mutations one statement may get where no mark says.
const UNMARKED_LIMIT: u32 = 2;
/// Without a mark, the mutations that share a statement must each have at most this penalty.
const SMALL: u16 = 6;
/// For one weight at one site. Past it the space is cut short, which the result then says.
const MOST_MUTANTS: usize = 150_000;

pub(super) struct Mutant {
    pub(super) expr: Node,
    /// Its number of mutations, or [`DEAR`].
    pub(super) weight: u32,
    pub(super) penalty: u16,
    pub(super) operators: SmallVec<[Operator; 4]>,
}

impl Mutant {
    pub(super) fn is_dear(&self) -> bool {
        self.weight as usize > self.operators.len()
    }
}

/// A site, and the index of the mutant that stands in for it; sorted by site.
pub(super) type Candidate = SmallVec<[(usize, u32); 4]>;

/// The statements that can be put in, by the method and the names in scope. Gaps share them.
type Insertions = FxHashMap<(MethodId, Vec<u64>), Vec<(Node, u16)>>;

pub(super) struct Space<'a> {
    pub(super) sites: Vec<Site>,
    /// By weight, and within a weight by penalty.
    pub(super) mutants: Vec<Vec<Mutant>>,
    pub(super) texts: Texts,
    /// The least weight of which some mutants were left out.
    pub(super) cut_at: Option<u32>,
    lexicon: &'a Lexicon<'a>,
    base: Option<Base<'a>>,
    disabled: &'a [Operator],
    seen: Vec<FxHashSet<u64>>,
    grown: u32,
}

impl<'a> Space<'a> {
    pub(super) fn new(
        lexicon: &'a Lexicon<'a>,
        mut sites: Vec<Site>,
        base: Option<&'a Program>,
        disabled: &'a [Operator],
    ) -> Self {
        Space {
            base: base.map(|base| Base::new(base, lexicon.program, &mut sites)),
            mutants: sites.iter().map(|_| Vec::new()).collect(),
            seen: sites.iter().map(|site| FxHashSet::from_iter([digest(&site.original)])).collect(),
            sites,
            texts: Texts::default(),
            cut_at: None,
            lexicon,
            disabled,
            grown: 0,
        }
    }

    pub(super) fn is_marked(&self) -> bool {
        self.sites.iter().all(|site| site.mark.is_some())
    }

    pub(super) fn limit(&self, site: usize) -> u32 {
        self.sites[site].mark.unwrap_or(UNMARKED_LIMIT)
    }

    /// The weight of the heaviest candidate.
    pub(super) fn heaviest(&self) -> u32 {
        (0..self.sites.len()).fold(0, |sum: u32, site| sum.saturating_add(self.limit(site)))
    }

    pub(super) fn mutant(&self, (site, index): (usize, u32)) -> &Mutant {
        &self.mutants[site][index as usize]
    }

    pub(super) fn weight(&self, candidate: &[(usize, u32)]) -> u32 {
        candidate.iter().map(|&choice| self.mutant(choice).weight).sum()
    }

    /// What stands in for each site in the candidate.
    pub(super) fn substitutes(&self, candidate: &[(usize, u32)]) -> Vec<Option<Node>> {
        let mut substitutes = vec![None; self.sites.len()];
        candidate
            .iter()
            .for_each(|&choice| substitutes[choice.0] = Some(self.mutant(choice).expr.clone()));
        substitutes
    }

    /// Makes the mutants of up to this weight. The heavier ones are many, and seldom needed.
    pub(super) fn grow(&mut self, weight: u32) {
        while self.grown < weight {
            self.grown += 1;
            let mut insertions = FxHashMap::default();
            for site in 0..self.sites.len() {
                if self.limit(site) < self.grown {
                    continue;
                }
                let mut new = Vec::new();
                let is_structural = self.sites[site].is_structural();
                if is_structural && self.grown != DEAR {
                    continue;
                }
                let words = Vocabulary::at(self.lexicon, &self.sites[site]);
                if !is_structural {
                    self.mutate(site, &words, &mut new);
                }
                if self.grown == DEAR && self.sites[site].mark.is_none() {
                    self.restructure(site, &words, &mut insertions, &mut new);
                }
                new.retain(|mutant| !mutant.operators.iter().any(|op| self.disabled.contains(op)));
                if let (Some(observer), None) = (&self.lexicon.observer, self.sites[site].mark) {
                    let within = self.sites[site].method;
                    new.retain(|mutant| {
                        matches!(mutant.operators[..], [Operator::Restore | Operator::Revert])
                            || !observer.may_change_input(within, walk::Item::Expr(&mutant.expr))
                    });
                }
                new.sort_by_key(|mutant| (mutant.operators.len(), mutant.penalty));
                new.retain(|mutant| self.seen[site].insert(digest(&mutant.expr)));
                self.mutants[site].extend(new);
            }
        }
    }

    /// Each mutant of the next weight is one of the last weight with a further mutation.
    fn mutate(&mut self, index: usize, words: &Vocabulary, new: &mut Vec<Mutant>) {
        let (site, weight) = (&self.sites[index], self.grown);
        let position = match site.role {
            Role::Guard => Position::Guard,
            Role::Effect => Position::Statement,
            _ => Position::Other,
        };
        let fit = |expr: &Node| match site.role {
            Role::Value(ty) => words.typer.coerce(expr, ty),
            Role::Guard => words.typer.coerce(expr, Ty::Bool),
            _ => is_statement(expr, &site.original).then(|| expr.clone()),
        };
        let original =
            Mutant { expr: site.original.clone(), weight: 0, penalty: 0, operators: smallvec![] };
        let is_small =
            |penalty: u16, weight: u32| site.mark.is_some() || penalty <= SMALL * weight as u16;
        let parents = self.mutants[index].iter().chain([&original]);
        for parent in parents
            .filter(|m| m.weight + 1 == weight && !m.is_dear() && is_small(m.penalty, m.weight))
        {
            if new.len() > MOST_MUTANTS {
                self.cut_at = self.cut_at.or(Some(weight));
                break;
            }
            let mut mutations = words.mutations(&parent.expr, position);
            if site.declares.is_some() && weight == 1 {
                mutations.extend(words.seeds(&parent.expr));
            }
            if let (Some(base), true) = (&self.base, site.is_changed && weight == 1) {
                let lost = base.expressions(words, &mut self.texts);
                reversions(words, &parent.expr, &lost, true, &mut mutations);
            }
            for Mutation { expr, operator, penalty } in mutations {
                let Some(expr) = fit(&expr).filter(|_| weight == 1 || is_small(penalty, 1)) else {
                    continue;
                };
                let operators = parent.operators.iter().copied().chain([operator]).collect();
                new.push(Mutant { expr, weight, penalty: parent.penalty + penalty, operators });
            }
        }
    }

    fn restructure(
        &mut self,
        index: usize,
        words: &Vocabulary,
        insertions: &mut Insertions,
        new: &mut Vec<Mutant>,
    ) {
        let site = &self.sites[index];
        let mut add = |expr, operator, penalty| {
            new.push(Mutant { expr, weight: DEAR, penalty, operators: smallvec![operator] })
        };
        match site.role {
            Role::Effect if site.is_removable => {
                add(sites::nothing(site.span), Operator::Delete, 1)
            }
            Role::Presence => add(words.typer.constant(Ty::Bool, 0), Operator::Delete, 10),
            Role::FallThrough => add(words.typer.constant(Ty::Bool, 1), Operator::Insert, 0),
            Role::Gap(_) => {
                let restored =
                    self.base.iter().flat_map(|base| base.statements(words, &mut self.texts));
                restored.for_each(|stmt| add(stmt, Operator::Restore, 0));
                // A helper has no contract to say what a new statement in it should do.
                if site.method != self.lexicon.program.target {
                    return;
                }
                let scope = (site.method, words.names.iter().map(digest).collect());
                for (stmt, penalty) in insertions.entry(scope).or_insert_with(|| words.statements())
                {
                    add(stmt.clone(), Operator::Insert, *penalty);
                }
            }
            _ => {}
        }
    }
}

fn is_statement(expr: &Node, original: &Node) -> bool {
    use ExprKind::*;
    matches!(expr.kind, Assign(..) | Compound(..) | Step { .. } | Call { .. } | New(..))
        || super::typing::head(expr) == super::typing::head(original)
}

/// Puts each lost expression in the place of each part of this one.
fn reversions(
    words: &Vocabulary,
    expr: &Node,
    lost: &[(Node, bool)],
    is_top: bool,
    found: &mut Vec<Mutation>,
) {
    if is_mutable(expr) || is_top && expr.form == Form::Desugared {
        for (old, is_whole) in lost {
            let penalty = if is_top && *is_whole { 0 } else { 12 };
            found.push(Mutation { expr: old.clone(), operator: Operator::Revert, penalty });
        }
    }
    for (index, operand) in walk::operands(expr).into_iter().enumerate() {
        let mut own = Vec::new();
        reversions(words, operand, lost, is_top && expr.form == Form::Implicit, &mut own);
        found.extend(own.into_iter().filter_map(|mutation| {
            Some(Mutation { expr: words.typer.rebuild(expr, index, &mutation.expr)?, ..mutation })
        }));
    }
}
