//! The grammar of JML between the members of a class.

use super::keywords::{self, CLASS_CLAUSES, UNCHECKED_IN_CLASSES};
use super::{ClassClause, ClassClauseKind, Parser, Spec};
use crate::java::{
    ClassDecl, Expr, ExprKind, Fault, FieldDecl, Import, LazyBody, MethodDecl, Modifiers, Origin,
    Outcome, TypeParameter, Variable,
};
use crate::source::Span;

/// The JML that belongs to the member after it.
#[derive(Default)]
pub(crate) struct Preamble {
    pub(crate) modifiers: Modifiers,
    pub(crate) spec: Option<Outcome<Spec>>,
    /// Where the first of it starts.
    pub(crate) start: Option<u32>,
}

impl Preamble {
    /// The modifiers, where no method follows. A contract has no place there, and what is not
    /// understood might have been an invariant.
    pub(crate) fn without_method(self, class: &mut ClassDecl) -> Modifiers {
        match self.spec {
            Some(Err(fault)) => class.clauses.push(broken_invariant(fault)),
            Some(Ok(spec)) => class.broken.extend(spec.cases.first().map(|case| {
                let message = "this contract is not followed by a method; move it before one";
                (case.span, Fault::error(case.span, message))
            })),
            None => {}
        }
        self.modifiers
    }

    fn add(&mut self, spec: Outcome<Spec>) {
        let earlier = self.spec.take().unwrap_or_else(|| Ok(Spec::default()));
        self.spec = Some(earlier.and_then(|earlier| Ok(earlier.also(spec?))));
    }
}

fn broken_invariant(fault: Fault) -> ClassClause {
    let (kind, span) = (ClassClauseKind::Invariant, fault.span);
    ClassClause { kind, is_static: false, is_private: false, expr: Err(fault), span }
}

impl Parser<'_> {
    /// The modifiers of a top-level class. Adds any `model import` to the imports.
    pub(crate) fn class_header(mut self, imports: &mut Vec<Import>) -> Modifiers {
        let mut modifiers = Modifiers::default();
        while !self.is_done() {
            let found = self.modifiers();
            if self.eat_word("import") {
                let mut import = Import {
                    path: Vec::new(),
                    is_static: self.eat_word("static"),
                    on_demand: false,
                };
                while self.sees_name() {
                    import.path.push(self.take().text);
                    import.on_demand = self.eat(".") && self.eat("*");
                }
                imports.push(import);
            } else {
                modifiers.0.extend(found.0);
            }
            self.skip_clause();
        }
        modifiers
    }

    /// Adds clauses and model members to the class, and returns what is left for the next member.
    pub(crate) fn preamble(mut self, class: &mut ClassDecl) -> Preamble {
        let mut preamble = Preamble::default();
        while !self.is_done() {
            let (start, before) = (self.here(), self.at);
            let modifiers = self.modifiers();
            let keyword = self.keyword();
            if CLASS_CLAUSES.contains(&keyword) || UNCHECKED_IN_CLASSES.contains(&keyword) {
                class.clauses.push(self.class_clause(&modifiers));
            } else if self.eat_word("in") {
                let groups = self.list(Self::data_group).unwrap_or_default();
                let declared = class.fields.last().map(|field| field.span);
                for field in class.fields.iter_mut().filter(|field| Some(field.span) == declared) {
                    field.groups.extend(groups.iter().cloned());
                }
                self.skip_clause();
            } else if self.starts_spec() {
                preamble.start.get_or_insert(start.start);
                let is_heavyweight = keyword.ends_with("behavior");
                let (of_case, of_method) = (modifiers.0.into_iter()).partition(|word| {
                    is_heavyweight
                        && matches!(word.text.as_str(), "public" | "protected" | "private" | "code")
                });
                preamble.modifiers.0.extend::<Vec<_>>(of_method);
                let spec = self.spec(Modifiers(of_case));
                self.recover(spec.is_err(), before);
                preamble.add(spec);
            } else if self.is_done() || self.eat(";") {
                preamble.start = preamble.start.or(modifiers.0.first().map(|_| start.start));
                preamble.modifiers.0.extend(modifiers.0);
            } else if modifiers.find(&["model", "ghost"]).is_some() {
                if let Err(fault) =
                    self.model_member(modifiers, std::mem::take(&mut preamble), start, class)
                {
                    self.at = before;
                    self.skip_member();
                    class.broken.push((self.since(start), fault));
                }
            } else {
                let fault = self.not_understood();
                if keywords::nearest(keyword).is_some_and(|meant| CLASS_CLAUSES.contains(&meant)) {
                    class.clauses.push(broken_invariant(fault));
                } else {
                    preamble.start.get_or_insert(start.start);
                    preamble.add(Err(fault));
                }
                self.skip_clause();
            }
        }
        preamble
    }

    fn data_group(&mut self) -> Outcome<crate::java::Name> {
        if self.eat_word("this") || self.eat_word("super") {
            self.expect(".")?;
        }
        self.name()
    }

    fn recover(&mut self, failed: bool, start: usize) {
        if failed {
            self.at = self.at.max(start + 1);
            self.skip_clause();
        }
    }

    fn skip_member(&mut self) {
        let mut braces = 0usize;
        while !self.is_done() {
            let text = self.take().text;
            braces = (braces + usize::from(text == "{")).saturating_sub(usize::from(text == "}"));
            if braces == 0 && (text == "}" || text == ";") {
                return;
            }
        }
    }

    fn class_clause(&mut self, modifiers: &Modifiers) -> ClassClause {
        let (start, before, keyword) = (self.here(), self.at, self.keyword());
        self.at += 1;
        let mut kind = match keyword {
            "invariant" => ClassClauseKind::Invariant,
            "constraint" => ClassClauseKind::Constraint(None),
            "initially" => ClassClauseKind::Initially,
            "represents" => ClassClauseKind::Represents(
                self.data_group().map_or(String::new(), |name| name.text),
            ),
            _ => ClassClauseKind::Unchecked(keyword.to_owned()),
        };
        let is_defined =
            !matches!(kind, ClassClauseKind::Represents(_)) || self.eat("=") || self.eat("<-");
        let expr = if is_defined && !matches!(kind, ClassClauseKind::Unchecked(_)) {
            self.expression()
        } else {
            let what = format!("JML's `{}`", self.peek());
            self.skip_operands();
            Ok(Expr { kind: ExprKind::Unsupported(what), span: self.since(start) })
        };
        let span = self.since(start);
        if keyword == "constraint" && self.eat_word("for") {
            kind = ClassClauseKind::Constraint(self.constrained_methods());
        }
        let expr = expr.and_then(|expr| self.end_clause().map(|()| expr));
        self.recover(expr.is_err(), before);
        ClassClause {
            kind,
            is_static: modifiers.has("static"),
            is_private: modifiers.has("private"),
            expr,
            span,
        }
    }

    fn constrained_methods(&mut self) -> Option<Vec<String>> {
        let (mut names, mut depth) = (Vec::new(), 0);
        while !self.is_done() && !self.sees(";") {
            let text = self.take().text;
            depth += i32::from(text == "(") - i32::from(text == ")");
            names.extend((depth == 0).then_some(text));
        }
        (names != ["\\everything"]).then_some(names)
    }

    fn model_member(
        &mut self,
        mut modifiers: Modifiers,
        preamble: Preamble,
        start: Span,
        class: &mut ClassDecl,
    ) -> Outcome<()> {
        if matches!(self.peek(), "class" | "interface" | "enum") {
            return Err(Fault::unsupported(self.here(), "a JML model class"));
        }
        modifiers.0.extend(preamble.modifiers.0);
        let type_parameters = if self.eat("<") { self.type_parameters()? } else { Vec::new() };
        let result = self.attempt(|this| {
            this.type_name().ok().filter(|_| this.sees_name() && this.text_at(1) == "(")
        });
        if result.is_none() {
            let declarators = self.declarators(&modifiers)?;
            // Older JML lets an `initially` clause run on from the declaration.
            if self.keyword() != "initially" {
                self.end_clause()?;
            }
            let span = self.since(start);
            let field = |(variable, value): (Variable, Option<Expr>)| {
                FieldDecl::new(variable, value.map(Ok), span)
            };
            class.fields.extend(declarators.into_iter().map(field));
            return Ok(());
        }
        let name = self.take();
        self.expect("(")?;
        let parameters = if self.sees(")") { Vec::new() } else { self.list(Self::parameter)? };
        self.expect(")")?;
        let throws = if self.eat_word("throws") { self.list(Self::type_name)? } else { Vec::new() };
        let body = if self.sees("{") {
            let block = self.code()?;
            Some(LazyBody::ready(block.span, Ok(block)))
        } else {
            self.end_clause().map(|()| None)?
        };
        let span = Span { start: preamble.start.unwrap_or(start.start), ..self.since(start) };
        let (spec, origin) =
            (preamble.spec.unwrap_or_else(|| Ok(Spec::default())), Origin::Written);
        class.methods.push(MethodDecl {
            name,
            modifiers,
            type_parameters,
            result,
            parameters,
            varargs: false,
            throws,
            spec,
            body,
            origin,
            span,
        });
        Ok(())
    }

    fn type_parameters(&mut self) -> Outcome<Vec<TypeParameter>> {
        let parameters = self.list(|this| {
            let name = this.name()?;
            let bounds =
                if this.eat_word("extends") { vec![this.type_name()?] } else { Vec::new() };
            Ok(TypeParameter { name, bounds })
        })?;
        self.expect(">").map(|()| parameters)
    }

    pub(super) fn parameter(&mut self) -> Outcome<Variable> {
        let (modifiers, ty, name) = (self.modifiers(), self.type_name()?, self.name()?);
        Ok(Variable { modifiers, ty: ty.array(self.dimensions()), name })
    }

    /// A type, and then names with their initialisers.
    pub(super) fn declarators(
        &mut self,
        modifiers: &Modifiers,
    ) -> Outcome<Vec<(Variable, Option<Expr>)>> {
        let ty = self.type_name()?;
        self.list(|this| {
            let name = this.name()?;
            let variable = Variable {
                modifiers: modifiers.clone(),
                ty: ty.clone().array(this.dimensions()),
                name,
            };
            Ok((variable, if this.eat("=") { Some(this.initialiser()?) } else { None }))
        })
    }
}
