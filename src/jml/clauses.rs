//! The grammar of method contracts.

use std::sync::Arc;

use super::keywords::UNCHECKED_IN_METHODS;
use super::{Behavior, Case, Clause, ClauseKind, Parser, Spec};
use crate::java::{Fault, Modifiers, Outcome};

/// How many cases the nested cases of one contract may flatten to.
const MAX_CASES: usize = 1000;

type Clauses = Vec<Arc<Clause>>;

impl Parser<'_> {
    pub(super) fn starts_spec(&self) -> bool {
        self.starts_clause()
            || self.behavior().is_some()
            || matches!(self.keyword(), "also" | "implies_that")
    }

    fn starts_clause(&self) -> bool {
        const CHECKED: [&str; 7] =
            ["requires", "ensures", "signals", "signals_only", "assignable", "diverges", "old"];
        CHECKED.contains(&self.keyword())
            || UNCHECKED_IN_METHODS.contains(&self.keyword())
            || self.sees("{|")
    }

    fn behavior(&self) -> Option<Behavior> {
        match self.keyword() {
            "behavior" => Some(Behavior::Any),
            "normal_behavior" => Some(Behavior::Normal),
            "exceptional_behavior" => Some(Behavior::Exceptional),
            _ => None,
        }
    }

    /// Reads cases for as long as they last. The modifiers are those of the first.
    pub(super) fn spec(&mut self, mut modifiers: Modifiers) -> Outcome<Spec> {
        let mut spec = Spec::default();
        loop {
            let mut joined = false;
            while matches!(self.keyword(), "also" | "implies_that") {
                self.at += 1;
                joined = true;
            }
            let heavyweight =
                |this: &mut Self| Some(this.modifiers()).filter(|_| this.behavior().is_some());
            modifiers.0.extend(self.attempt(heavyweight).unwrap_or_default().0);
            let (keyword, behavior) = (self.here(), self.behavior());
            self.at += usize::from(behavior.is_some());
            if behavior.is_none() && !(self.starts_clause() && (joined || spec.cases.is_empty())) {
                return Ok(spec);
            }
            let inherited = modifiers.find(&["private", "code"]).is_none();
            for clauses in self.case_body()? {
                let first = clauses.first().filter(|_| behavior.is_none());
                let span = first.map_or(keyword, |clause| clause.span);
                spec.cases.push(Case {
                    span,
                    behavior: behavior.unwrap_or(Behavior::Any),
                    inherited,
                    clauses,
                });
            }
            modifiers = Modifiers::default();
        }
    }

    /// The clauses of each case that a sequence of clauses and nested cases flattens to.
    fn case_body(&mut self) -> Outcome<Vec<Clauses>> {
        let mut cases = vec![Clauses::new()];
        while self.starts_clause() {
            let start = self.here();
            if !self.eat("{|") {
                let clause = Arc::new(Clause { kind: self.clause()?, span: self.since(start) });
                self.end_clause()?;
                cases.iter_mut().for_each(|case| case.push(clause.clone()));
                continue;
            }
            let mut inner = self.nested(Self::case_body)?;
            while self.eat_word("also") {
                inner.extend(self.nested(Self::case_body)?);
            }
            if !self.eat("|}") {
                return Err(if self.sees_name() {
                    self.not_understood()
                } else {
                    self.expected("`|}`")
                });
            }
            if cases.len() * inner.len() > MAX_CASES {
                return Err(Fault::unsupported(
                    start,
                    format!("a contract of more than {MAX_CASES} cases"),
                ));
            }
            let with_each = |outer: &Clauses| {
                inner.iter().map(|own| [&outer[..], own].concat()).collect::<Vec<_>>()
            };
            cases = cases.iter().flat_map(with_each).collect();
        }
        Ok(cases)
    }

    fn clause(&mut self) -> Outcome<ClauseKind> {
        let keyword = self.keyword();
        self.at += 1;
        Ok(match keyword {
            "requires" => ClauseKind::Requires(self.expression()?),
            "ensures" => ClauseKind::Ensures(self.expression()?),
            "diverges" => ClauseKind::Diverges(self.expression()?),
            "assignable" => ClauseKind::Assignable(self.list(Self::expression)?),
            "signals_only" if self.eat_word("\\nothing") => ClauseKind::SignalsOnly(Vec::new()),
            "signals_only" => ClauseKind::SignalsOnly(self.list(Self::type_name)?),
            "signals" => {
                self.expect("(")?;
                let (ty, name) = (self.type_name()?, self.sees_name().then(|| self.take()));
                self.expect(")")?;
                let is_bare = self.sees(";") || self.is_done();
                ClauseKind::Signals(ty, name, if is_bare { None } else { Some(self.expression()?) })
            }
            "old" => {
                let modifiers = self.modifiers();
                ClauseKind::Old(self.declarators(&modifiers)?)
            }
            _ => {
                self.skip_operands();
                ClauseKind::Unchecked(keyword.to_owned())
            }
        })
    }

    /// Goes to the semicolon that ends a clause.
    pub(super) fn skip_operands(&mut self) {
        self.skip_clause();
        self.at -= 1;
        self.at += usize::from(!self.sees(";"));
    }
}
