//! The contracts of methods, with those that they inherit.

use super::names::Meaning;
use super::*;
use crate::jml::{self, ClassClauseKind, ClauseKind};

const PURE: &[&str] =
    &["pure", "spec_pure", "strictly_pure", "no_state", "heap_free", "function", "@Pure"];

impl<'w> Lowering<'w> {
    /// The first of the sources is the method itself.
    pub(super) fn contract(
        &mut self,
        id: MethodId,
        sources: &[MethodRef<'w>],
        parameters: &[LocalId],
    ) -> Outcome<Contract> {
        let (method, mut contract) = (&sources[0], Contract::default());
        // Of a callee whose code runs, only the preconditions decide anything.
        let is_inlined = id != TARGET && method.decl.body.is_some();
        let for_effects = if is_inlined { Strictness::Lenient } else { self.strictness };
        for source in sources {
            let on_class = self
                .symbols
                .parts(source.owner)
                .iter()
                .find_map(|part| part.decl.modifiers.find(PURE));
            contract.pure = contract.pure.or(source
                .decl
                .modifiers
                .find(PURE)
                .or(on_class)
                .map(|word| word.span));
            let spec = source.decl.spec.as_ref().map_err(Fault::clone)?;
            for case in
                spec.cases.iter().filter(|case| case.inherited || source.owner == method.owner)
            {
                contract.cases.push(self.elsewhere(source.scope.clone(), |this| {
                    this.frame.mode.in_jml = true;
                    for ((variable, ty), &local) in
                        source.decl.parameters.iter().zip(&source.parameters).zip(parameters)
                    {
                        this.bind(&variable.name.text, local, ty.clone());
                    }
                    this.case(case, source, for_effects)
                })?);
            }
        }
        if !is_inlined && !method.has("helper") {
            contract.constraints = self.constraints(method)?;
        }
        Ok(contract)
    }

    fn constraints(&mut self, method: &MethodRef<'w>) -> Outcome<Vec<Clause>> {
        let mut constraints = Vec::new();
        for (scope, clause) in self.symbols.clauses(method.owner) {
            let binds = match &clause.kind {
                ClassClauseKind::Initially => method.is_constructor(),
                ClassClauseKind::Constraint(names) => {
                    let is_named = names
                        .as_ref()
                        .is_none_or(|names| names.iter().any(|name| name == method.name()));
                    is_named
                        && !method.is_constructor()
                        && (clause.is_static || !method.is_static())
                }
                ClassClauseKind::Unchecked(keyword) => {
                    self.warn_unchecked(clause.span, &format!("JML's `{keyword}`"));
                    false
                }
                _ => false,
            };
            if binds && !(clause.is_private && method.visibility == Visibility::Public) {
                constraints.push(self.elsewhere(scope, |this| this.class_clause(clause))?);
            }
        }
        Ok(constraints)
    }

    fn case(
        &mut self,
        written: &'w jml::Case,
        source: &MethodRef<'w>,
        for_effects: Strictness,
    ) -> Outcome<Case> {
        let behavior = match written.behavior {
            jml::Behavior::Any => Behavior::Any,
            jml::Behavior::Normal => Behavior::Normal,
            jml::Behavior::Exceptional => Behavior::Exceptional,
        };
        let (preconditions, ensures, signals, signals_only, assignable) = Default::default();
        let mut case = Case {
            span: written.span,
            behavior,
            preconditions,
            ensures,
            signals,
            signals_only,
            assignable,
            may_diverge: false,
        };
        for clause in &written.clauses {
            match &clause.kind {
                ClauseKind::Requires(expr) => case
                    .preconditions
                    .push(Precondition::Requires(self.predicate(expr, clause.span)?)),
                ClauseKind::Old(variables) => {
                    for (variable, value) in variables {
                        case.preconditions.push(self.old_variable(
                            variable,
                            value.as_ref(),
                            clause.span,
                        )?);
                    }
                }
                _ => self.with_strictness(for_effects, |this| {
                    this.scoped(|this| this.effect_clause(clause, source, &mut case))
                })?,
            }
        }
        Ok(case)
    }

    fn old_variable(
        &mut self,
        variable: &'w java::Variable,
        value: Option<&'w java::Expr>,
        span: Span,
    ) -> Outcome<Precondition> {
        let value = value
            .ok_or_else(|| Fault::error(span, "an `old` variable needs a value; add `= ...`"))?;
        let ty = self.resolve(&variable.ty);
        let expr = self.in_spec(|this| {
            let value = this.expression_for(value, Some(&ty))?;
            let is_wider = value.node.ty == Ty::Big && ty.primitive().is_some_and(Ty::is_integer);
            Ok(if is_wider { value.node } else { this.coerce(value, &ty)?.node })
        });
        let expr = self.or_unsupported(expr, &ty)?;
        Ok(Precondition::Old(self.declare(&variable.name, ty, span.end)?, Clause { expr, span }))
    }

    fn effect_clause(
        &mut self,
        clause: &'w jml::Clause,
        source: &MethodRef<'w>,
        case: &mut Case,
    ) -> Outcome<()> {
        let span = clause.span;
        match &clause.kind {
            ClauseKind::Ensures(expr) => {
                self.frame.result = Some(source.result.clone()).filter(|ty| *ty != Type::VOID);
                let clause = self.predicate(expr, span);
                self.frame.result = None;
                case.ensures.push(clause?);
            }
            ClauseKind::Signals(ty, name, expr) => {
                let ty = self.resolve(ty);
                let class = self.class_id(&ty);
                let variable = match name {
                    Some(name) => self.declare(name, ty, span.start)?,
                    None => self.temporary("$exception", Ty::Ref(class)),
                };
                let clause = expr
                    .as_ref()
                    .map_or(Ok(Clause { expr: number(1, Ty::Bool, span), span }), |expr| {
                        self.predicate(expr, span)
                    })?;
                case.signals.push(Signals { class, variable, clause });
            }
            ClauseKind::SignalsOnly(names) => {
                let types: Vec<_> = names.iter().map(|name| self.resolve(name)).collect();
                case.signals_only.push((types.iter().map(|ty| self.class_id(ty)).collect(), span));
            }
            ClauseKind::Assignable(written) => {
                let is_all = |expr: &java::Expr| matches!(&expr.kind, Syntax::Keyword(name, _) if matches!(&*name.text, "\\everything" | "\\not_specified"));
                if !written.iter().any(is_all) {
                    let mut locations = Vec::new();
                    match self.in_spec(|this| {
                        written.iter().try_for_each(|expr| this.location(expr, &mut locations))
                    }) {
                        Ok(()) => case.assignable.push(Assignable { locations, span }),
                        Err(fault) => {
                            let what = self.tolerate(fault)?;
                            self.warn_unchecked(
                                span,
                                &format!("this `assignable` clause, because of {what},"),
                            );
                        }
                    }
                }
            }
            ClauseKind::Diverges(expr) => {
                case.may_diverge |=
                    !matches!(expr.bare().kind, Syntax::Literal(java::Literal::Boolean(false)))
            }
            ClauseKind::Unchecked(keyword) => {
                self.warn_unchecked(span, &format!("JML's `{keyword}`"))
            }
            ClauseKind::Requires(_) | ClauseKind::Old(_) => {}
        }
        Ok(())
    }

    fn location(&mut self, expr: &'w java::Expr, out: &mut Vec<Location>) -> Outcome<()> {
        match &expr.bare().kind {
            Syntax::Keyword(name, _)
                if matches!(&*name.text, "\\nothing" | "\\strictly_nothing") => {}
            Syntax::Slice(owner, from, to) => {
                let owner = self.qualifier(owner)?.map_err(|_| {
                    Fault::unsupported(expr.span, "all the static fields of a class")
                })?;
                out.push(match from {
                    _ if !owner.ty.is_reference() => {
                        return Err(self.mismatch(
                            &owner.ty,
                            &self.symbols.object_type(),
                            expr.span,
                        ));
                    }
                    None => Location::All(owner.node),
                    Some(_) if owner.ty.element().is_none() => {
                        return Err(Fault::unsupported(expr.span, "a range of what is no array"));
                    }
                    Some(from) => {
                        let last = number(i32::MAX.into(), Ty::Int, expr.span);
                        Location::Elements(
                            owner.node,
                            self.index(from)?,
                            to.as_ref().map_or(Ok(last), |to| self.index(to))?,
                        )
                    }
                });
            }
            Syntax::Select(owner, _)
                if let Ok(Ok(owner)) = self.qualifier(owner)
                    && owner.ty.class().is_some_and(|class| self.symbols.is_library(class)) =>
            {
                // Specifications of the JDK name the state of its objects by model fields.
                out.push(Location::All(owner.node));
            }
            _ => match self.meaning(expr.bare())? {
                Meaning::Field(object, field) => {
                    self.field_location(object, &field, expr.span, &mut Vec::new(), out)?
                }
                meaning => {
                    let value = self.value_of(meaning, expr.span)?;
                    match &value.node.kind {
                        ExprKind::Index(array, index) => out.push(Location::Elements(
                            array.clone(),
                            index.clone(),
                            index.clone(),
                        )),
                        // A variable is no location, so what it refers to must be meant.
                        _ if value.ty.is_reference() => out.push(Location::All(value.node)),
                        _ => {}
                    }
                }
            },
        }
        Ok(())
    }

    /// A model field stands for the fields that are `in` it or that its `represents` clause names.
    fn field_location(
        &mut self,
        object: Option<Typed>,
        field: &FieldRef<'w>,
        span: Span,
        groups: &mut Vec<&'w str>,
        out: &mut Vec<Location>,
    ) -> Outcome<()> {
        if !field.has("model") {
            let value = self.field_variable(object.filter(|_| !field.is_static), field, span)?.node;
            if !groups.is_empty() && field.ty.element().is_some() {
                out.push(Location::All(value.clone()));
            }
            match &value.kind {
                ExprKind::Field(object, id) => out.push(Location::Field(object.clone(), *id)),
                ExprKind::Static(id) => out.push(Location::Static(*id)),
                _ => {}
            }
            return Ok(());
        }
        let is_this = object.as_ref().is_none_or(|object| {
            matches!(object.node.kind, ExprKind::Local(LocalId(0))) && self.frame.has_this
        });
        let Some(class) = self.frame.method.as_ref().map(|method| method.owner).filter(|_| is_this)
        else {
            out.extend(object.map(|object| Location::All(object.node)));
            return Ok(());
        };
        groups.push(field.name());
        let represents = ClassClauseKind::Represents(field.name().to_owned());
        let clauses = self.symbols.clauses(class);
        let named: Vec<_> = clauses
            .iter()
            .filter(|(_, clause)| clause.kind == represents)
            .flat_map(|(scope, clause)| scope.unit.words(clause.span))
            .collect();
        let object = object.map(|object| Typed::new(object.node, self.symbols.own_type(class)));
        for &owner in self.symbols.ancestors(class).iter() {
            for member in self.symbols.declared_fields(owner).iter() {
                let is_in = |decl: &java::FieldDecl| {
                    decl.groups.iter().any(|group| group.text == field.name())
                };
                let belongs = is_in(member.decl)
                    || member.twin.is_some_and(is_in)
                    || named.contains(&member.name());
                if belongs
                    && !groups.contains(&member.name())
                    && (member.is_static || object.is_some())
                {
                    self.field_location(object.clone(), member, span, groups, out)?;
                }
            }
        }
        Ok(())
    }
}
