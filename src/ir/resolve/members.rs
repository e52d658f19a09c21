//! Fields and methods: lookup, access and overriding.

use std::rc::Rc;

use super::{Scope, Sym, Symbols, Type, VarId};
use crate::java::{ClassSort, Fault, FieldDecl, MethodDecl, Modifiers, TokenKind, Unit};
use crate::jml::{ClassClause, ClassClauseKind};

/// The name under which constructors are looked up.
pub(in crate::ir) const CONSTRUCTOR: &str = "<init>";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ir) enum Visibility {
    Private,
    Package,
    Protected,
    Public,
}

pub(in crate::ir) struct FieldSymbol<'w> {
    pub(in crate::ir) owner: Sym,
    pub(in crate::ir) unit: &'w Unit,
    pub(in crate::ir) decl: &'w FieldDecl,
    pub(in crate::ir) ty: Type,
    pub(in crate::ir) is_static: bool,
    pub(in crate::ir) is_final: bool,
    pub(in crate::ir) visibility: Visibility,
    /// The same field in the class's `.jml` file.
    pub(in crate::ir) twin: Option<&'w FieldDecl>,
}

pub(in crate::ir) struct MethodSymbol<'w> {
    pub(in crate::ir) owner: Sym,
    pub(in crate::ir) decl: &'w MethodDecl,
    pub(in crate::ir) scope: Scope<'w>,
    pub(in crate::ir) variables: Vec<VarId>,
    pub(in crate::ir) parameters: Vec<Type>,
    pub(in crate::ir) result: Type,
    pub(in crate::ir) visibility: Visibility,
    /// The same method in the class's `.jml` file.
    pub(in crate::ir) twin: Option<Rc<MethodSymbol<'w>>>,
}

impl<'w> FieldSymbol<'w> {
    pub(in crate::ir) fn name(&self) -> &'w str {
        &self.decl.variable.name.text
    }

    pub(in crate::ir) fn has(&self, modifier: &str) -> bool {
        self.decl.variable.modifiers.has(modifier)
    }

    /// Only specs can name it.
    pub(in crate::ir) fn is_hidden(&self) -> bool {
        self.has("ghost") || self.has("model")
    }
}

impl<'w> MethodSymbol<'w> {
    pub(in crate::ir) fn name(&self) -> &'w str {
        &self.decl.name.text
    }

    pub(in crate::ir) fn has(&self, modifier: &str) -> bool {
        self.decl.modifiers.has(modifier)
            || self.twin.as_ref().is_some_and(|twin| twin.has(modifier))
    }

    pub(in crate::ir) fn is_static(&self) -> bool {
        self.decl.modifiers.has("static") && self.decl.result.is_some()
    }

    pub(in crate::ir) fn is_constructor(&self) -> bool {
        self.decl.result.is_none()
    }

    pub(in crate::ir) fn is(&self, other: &MethodSymbol) -> bool {
        std::ptr::eq(self.decl, other.decl)
    }

    pub(in crate::ir) fn can_be_overridden(&self) -> bool {
        !self.is_static() && !self.is_constructor() && self.visibility != Visibility::Private
    }
}

fn visibility(modifiers: &Modifiers, in_interface: bool) -> Visibility {
    match modifiers.find(&["private", "protected", "public"]).map(|word| word.text.as_str()) {
        Some("private") => Visibility::Private,
        Some("protected") => Visibility::Protected,
        None if !in_interface => Visibility::Package,
        _ => Visibility::Public,
    }
}

impl<'w> Symbols<'w> {
    pub(in crate::ir) fn declared_fields(&mut self, class: Sym) -> Rc<[Rc<FieldSymbol<'w>>]> {
        if let Some(fields) = self.fields.get(&class) {
            return fields.clone();
        }
        let mut fields: Vec<FieldSymbol> = Vec::new();
        for (index, part) in self.parts(class).iter().enumerate() {
            let (scope, in_interface) =
                (self.scope(class, part.unit), part.decl.sort == ClassSort::Interface);
            for decl in &part.decl.fields {
                let (name, modifiers) = (&decl.variable.name.text, &decl.variable.modifiers);
                if index > 0
                    && let Some(own) = fields.iter_mut().find(|field| field.name() == name)
                {
                    own.twin = Some(decl);
                    continue;
                }
                let is_constant =
                    in_interface && modifiers.find(&["instance", "model", "ghost"]).is_none();
                fields.push(FieldSymbol {
                    owner: class,
                    unit: part.unit,
                    decl,
                    ty: self.resolve(&scope, &decl.variable.ty),
                    is_static: modifiers.has("static") || is_constant,
                    is_final: modifiers.has("final") || is_constant,
                    visibility: visibility(modifiers, in_interface),
                    twin: None,
                });
            }
        }
        self.fields.entry(class).or_insert(fields.into_iter().map(Rc::new).collect()).clone()
    }

    /// The fields of this name in a class and its ancestors, the nearest first.
    pub(in crate::ir) fn fields_named(
        &mut self,
        class: Sym,
        name: &str,
    ) -> Vec<Rc<FieldSymbol<'w>>> {
        let mut found = Vec::new();
        for &owner in self.ancestors(class).iter() {
            let declares =
                |part: &super::Part| part.decl.fields.iter().any(|f| f.variable.name.text == name);
            if self.parts(owner).iter().any(declares) {
                found.extend(
                    self.declared_fields(owner).iter().find(|field| field.name() == name).cloned(),
                );
            }
        }
        found
    }

    pub(in crate::ir) fn declared_methods(
        &mut self,
        class: Sym,
        name: &str,
    ) -> Rc<[Rc<MethodSymbol<'w>>]> {
        let key = (class, name.to_owned());
        if let Some(methods) = self.methods.get(&key) {
            return methods.clone();
        }
        let is_named = |decl: &&MethodDecl| {
            if decl.result.is_none() { name == CONSTRUCTOR } else { decl.name.text == name }
        };
        let mut methods: Vec<MethodSymbol> = Vec::new();
        for (index, part) in self.parts(class).iter().enumerate() {
            for decl in part.decl.methods.iter().filter(is_named) {
                let scope = Scope {
                    type_parameters: &decl.type_parameters,
                    ..self.scope(class, part.unit)
                };
                let method = MethodSymbol {
                    owner: class,
                    decl,
                    variables: decl
                        .type_parameters
                        .iter()
                        .map(|p| self.variable(p, &scope))
                        .collect(),
                    parameters: decl
                        .parameters
                        .iter()
                        .map(|p| self.resolve(&scope, &p.ty))
                        .collect(),
                    result: decl.result.as_ref().map_or(Type::VOID, |ty| self.resolve(&scope, ty)),
                    visibility: visibility(&decl.modifiers, part.decl.sort == ClassSort::Interface),
                    twin: None,
                    scope,
                };
                if index == 0 || decl.modifiers.has("model") {
                    methods.push(method);
                    continue;
                }
                let erased = self.erased_parameters(&method);
                if let Some(own) =
                    methods.iter_mut().find(|own| self.erased_parameters(own) == erased)
                {
                    own.twin = Some(Rc::new(method));
                }
            }
        }
        self.methods.entry(key).or_insert(methods.into_iter().map(Rc::new).collect()).clone()
    }

    pub(in crate::ir) fn method_of(
        &mut self,
        class: Sym,
        decl: &MethodDecl,
    ) -> Option<Rc<MethodSymbol<'w>>> {
        let name = if decl.result.is_none() { CONSTRUCTOR } else { &decl.name.text };
        self.declared_methods(class, name)
            .iter()
            .find(|method| std::ptr::eq(method.decl, decl))
            .cloned()
    }

    /// The methods of this name in a class and its ancestors, without those that are overridden.
    pub(in crate::ir) fn methods_named(
        &mut self,
        class: Sym,
        name: &str,
    ) -> Vec<Rc<MethodSymbol<'w>>> {
        let mut found: Vec<Rc<MethodSymbol>> = Vec::new();
        for &owner in self.ancestors(class).iter() {
            let nearer = found.len();
            for method in self.declared_methods(owner, name).iter() {
                let is_inherited =
                    owner == class || !(method.is_static() && self.is_interface(owner));
                if is_inherited
                    && !found[..nearer].iter().any(|own| self.same_parameters(own, method, class))
                {
                    found.push(method.clone());
                }
            }
        }
        found
    }

    pub(in crate::ir) fn erased_parameters(&mut self, method: &MethodSymbol) -> Vec<Type> {
        method.parameters.iter().map(|ty| self.erase(ty)).collect()
    }

    /// Whether two methods have the same parameter types as members of a class.
    fn same_parameters(&mut self, a: &MethodSymbol, b: &MethodSymbol, class: Sym) -> bool {
        if a.parameters.len() != b.parameters.len() {
            return false;
        }
        let own = self.own_type(class);
        let mut as_members = |method: &MethodSymbol| -> Vec<Type> {
            let types: Vec<_> =
                method.parameters.iter().map(|ty| self.as_member(&own, method.owner, ty)).collect();
            types.iter().map(|ty| self.erase(ty)).collect()
        };
        as_members(a) == as_members(b) || self.erased_parameters(a) == self.erased_parameters(b)
    }

    pub(in crate::ir) fn overrides(
        &mut self,
        own: &MethodSymbol,
        other: &MethodSymbol,
        class: Sym,
    ) -> bool {
        own.name() == other.name()
            && own.can_be_overridden()
            && other.can_be_overridden()
            && (other.visibility != Visibility::Package
                || own.scope.unit.package == other.scope.unit.package)
            && self.same_parameters(own, other, class)
    }

    /// The declarations whose contracts a method must meet: its own, and those that it overrides.
    pub(in crate::ir) fn contract_sources(
        &mut self,
        method: &Rc<MethodSymbol<'w>>,
    ) -> Vec<Rc<MethodSymbol<'w>>> {
        let mut sources = vec![method.clone()];
        if method.can_be_overridden() && self.is_users(method.owner) {
            for &owner in &self.ancestors(method.owner)[1..] {
                if self.is_users(owner) {
                    let declared = self.declared_methods(owner, method.name());
                    sources.extend(
                        declared
                            .iter()
                            .filter(|other| self.overrides(method, other, method.owner))
                            .cloned(),
                    );
                }
            }
        }
        sources
            .into_iter()
            .flat_map(|source| [Some(source.clone()), source.twin.clone()])
            .flatten()
            .collect()
    }

    /// What a virtual call runs on an object of a class. The error is an ancestor that may have it.
    pub(in crate::ir) fn implementation(
        &mut self,
        class: Sym,
        method: &Rc<MethodSymbol<'w>>,
    ) -> Result<Rc<MethodSymbol<'w>>, Sym> {
        let (lineage, mut fallback) = (self.lineage(class), None);
        let interfaces: Vec<_> =
            self.ancestors(class).iter().copied().filter(|a| !lineage.contains(a)).collect();
        for &owner in &lineage {
            let is_unclear =
                self.is_opaque(owner) || self.broken_member(owner, method.name(), true).is_some();
            let declared = self.declared_methods(owner, method.name());
            if let Some(own) =
                declared.iter().find(|own| own.is(method) || self.overrides(own, method, class))
            {
                return Ok(own.clone());
            } else if is_unclear || self.generates(owner, method.name()) {
                return Err(owner);
            }
        }
        for owner in interfaces {
            let declared = self.declared_methods(owner, method.name());
            match declared.iter().find(|own| own.is(method) || self.overrides(own, method, class)) {
                Some(own) if own.decl.body.is_some() => return Ok(own.clone()),
                own => fallback = fallback.or(own.cloned()),
            }
        }
        Ok(fallback.unwrap_or_else(|| method.clone()))
    }

    /// Whether Lombok gives a class its own version of one of `Object`'s methods.
    fn generates(&mut self, class: Sym, name: &str) -> bool {
        let annotation = match name {
            "equals" | "hashCode" => "@EqualsAndHashCode",
            "toString" => "@ToString",
            _ => return false,
        };
        [annotation, "@Data", "@Value"].iter().any(|word| self.has_modifier(class, word))
    }

    /// The one abstract method of a functional interface.
    pub(in crate::ir) fn functional_method(&mut self, class: Sym) -> Option<Rc<MethodSymbol<'w>>> {
        if !self.is_interface(class) {
            return None;
        }
        for &owner in self.ancestors(class).iter() {
            for decl in self.decl(owner).iter().flat_map(|decl| &decl.methods) {
                let is_objects = matches!(
                    (&*decl.name.text, decl.parameters.len()),
                    ("equals", 1) | ("hashCode" | "toString", 0)
                );
                if decl.body.is_none()
                    && !is_objects
                    && !decl.modifiers.has("model")
                    && owner != self.object
                {
                    let method = self.method_of(owner, decl)?;
                    if self.methods_named(class, method.name()).iter().any(|own| own.is(&method)) {
                        return Some(method);
                    }
                }
            }
        }
        None
    }

    /// The fault of a member that could not be read and that may declare this name.
    pub(in crate::ir) fn broken_member(
        &mut self,
        class: Sym,
        name: &str,
        is_method: bool,
    ) -> Option<Fault> {
        for part in self.parts(class).iter() {
            let tokens = &part.unit.tokens;
            for (span, fault) in &part.decl.broken {
                let java = tokens.java_in(span.start, span.end);
                let all = if java.is_empty() { tokens.jml_in(span.start, span.end) } else { java };
                let header =
                    &all[..all.iter().position(|token| token.is(b'{')).unwrap_or(all.len())];
                let declares = |(index, token): (usize, &crate::java::Token)| {
                    token.kind == TokenKind::Word
                        && tokens.text(*token) == name
                        && header.get(index + 1).is_some_and(|next| next.is(b'(')) == is_method
                };
                if header.iter().enumerate().any(declares) {
                    return Some(fault.clone());
                }
            }
        }
        self.fault(class)
    }

    /// The JML clauses that bind a class, inherited ones first.
    pub(in crate::ir) fn clauses(&mut self, class: Sym) -> Vec<(Scope<'w>, &'w ClassClause)> {
        let mut clauses = Vec::new();
        for &owner in self.ancestors(class).iter().rev() {
            for part in self.parts(owner).iter() {
                let binds = |clause: &&ClassClause| {
                    owner == class || clause.kind != ClassClauseKind::Initially
                };
                clauses.extend(
                    part.decl
                        .clauses
                        .iter()
                        .filter(binds)
                        .map(|clause| (self.scope(owner, part.unit), clause)),
                );
            }
        }
        clauses
    }

    pub(in crate::ir) fn can_access(
        &mut self,
        from: Sym,
        owner: Sym,
        visibility: Visibility,
    ) -> bool {
        if visibility == Visibility::Public || from == owner || self.is_library(from) {
            return true;
        }
        let around = self.enclosing(from);
        let package = |class: Sym| self[class].file.map(|file| &self.sources.unit(file).package);
        let same_package = package(from) == package(owner);
        match visibility {
            Visibility::Private => around.last() == self.enclosing(owner).last(),
            Visibility::Package => same_package,
            _ => same_package || around.into_iter().any(|class| self.is_subclass(class, owner)),
        }
    }

    /// Whether a declared reference may be null, by its own modifiers or by default.
    pub(in crate::ir) fn is_nullable(
        &mut self,
        own: &Modifiers,
        member: &'w Modifiers,
        class: Sym,
    ) -> bool {
        const NULLABLE: [&str; 3] = ["nullable", "@Nullable", "@CheckForNull"];
        const NON_NULL: [&str; 4] = ["non_null", "@NonNull", "@Nonnull", "@NotNull"];
        const DEFAULTS: [&str; 4] = [
            "nullable_by_default",
            "@NullableByDefault",
            "non_null_by_default",
            "@NonNullByDefault",
        ];
        own.find(&NULLABLE).is_some()
            || own.find(&NON_NULL).is_none()
                && (self.is_library(class)
                    || self
                        .setting(member, class, &DEFAULTS)
                        .is_some_and(|word| DEFAULTS[..2].contains(&word)))
    }

    pub(in crate::ir) fn is_nullable_field(&mut self, field: &FieldSymbol<'w>) -> bool {
        let mut declarations = std::iter::once(field.decl).chain(field.twin);
        declarations.any(|decl| {
            self.is_nullable(&decl.variable.modifiers, &decl.variable.modifiers, field.owner)
        })
    }
}
