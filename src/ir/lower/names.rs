//! What a name in an expression means.

use super::*;

/// With these, Lombok gives a class members that its source does not show.
const LOMBOK: &[&str] = &[
    "@Data",
    "@Value",
    "@Getter",
    "@Setter",
    "@Builder",
    "@SuperBuilder",
    "@With",
    "@AllArgsConstructor",
    "@NoArgsConstructor",
    "@RequiredArgsConstructor",
    "@Slf4j",
    "@Log",
    "@Log4j",
    "@Log4j2",
    "@CommonsLog",
    "@UtilityClass",
];

pub(super) enum Meaning<'w> {
    Value(Typed),
    /// With the object written or implied before it.
    Field(Option<Typed>, FieldRef<'w>),
    Type(Type),
    /// A package, or nothing that we know.
    Path(Vec<java::Name>),
}

impl<'w> Lowering<'w> {
    pub(super) fn meaning(&mut self, expr: &'w java::Expr) -> Outcome<Meaning<'w>> {
        match &expr.kind {
            Syntax::Name(text) => Ok(match self.variable(text, expr.span)? {
                Some(meaning) => meaning,
                None => match self.symbols.find_type(&self.frame.scope, text) {
                    Some(ty) => Meaning::Type(ty),
                    None => Meaning::Path(vec![java::Name { text: text.clone(), span: expr.span }]),
                },
            }),
            Syntax::Select(qualifier, name) => self.selection(qualifier, name, expr.span),
            Syntax::Type(name) => Ok(Meaning::Type(self.resolve(name))),
            _ => self.expression(expr).map(Meaning::Value),
        }
    }

    pub(super) fn value_of(&mut self, meaning: Meaning<'w>, span: Span) -> Outcome<Typed> {
        match meaning {
            Meaning::Value(value) => Ok(value),
            Meaning::Field(object, field) => self.read_field(object, &field, span),
            Meaning::Path(path) => Err(self.unknown_path(&path)),
            Meaning::Type(ty) => {
                let message = format!(
                    "`{}` is a type, but a value is needed here; correct it",
                    self.symbols.show(&ty)
                );
                Err(self.type_fault(&[&ty], span, message))
            }
        }
    }

    /// What stands before a dot and is no package: a value, or else a type.
    pub(super) fn qualifier(&mut self, expr: &'w java::Expr) -> Outcome<Result<Typed, Type>> {
        match self.meaning(expr)? {
            Meaning::Type(ty) => Ok(Err(ty)),
            Meaning::Path(mut path) => {
                path.push(java::Name { text: String::new(), span: expr.span });
                Err(self.unknown_path(&path))
            }
            meaning => self.value_of(meaning, expr.span).map(Ok),
        }
    }

    fn selection(
        &mut self,
        qualifier: &'w java::Expr,
        name: &'w java::Name,
        span: Span,
    ) -> Outcome<Meaning<'w>> {
        let (object, ty) = match self.meaning(qualifier)? {
            Meaning::Path(mut path) => {
                let package: Vec<_> = path.iter().map(|part| part.text.as_str()).collect();
                let class =
                    self.symbols.in_package(self.frame.scope.unit, &package.join("."), &name.text);
                path.push(name.clone());
                return Ok(
                    class.map_or(Meaning::Path(path), |class| Meaning::Type(Type::raw(class)))
                );
            }
            Meaning::Type(ty) => (None, ty),
            meaning => {
                let value = self.value_of(meaning, qualifier.span)?;
                let ty = value.ty.clone();
                (Some(value), ty)
            }
        };
        if let Some(array) =
            object.as_ref().filter(|_| name.text == "length" && ty.element().is_some())
        {
            return Ok(Meaning::Value(Typed::primitive(self.written(
                ExprKind::Length(array.node.clone()),
                Ty::Int,
                span,
            ))));
        }
        for class in self.symbols.uppers(&ty).iter().filter_map(Type::class) {
            if let Some(field) = self.field_in(class, &name.text, false) {
                if self.is_compiling() && !self.can_access(field.owner, field.visibility) {
                    return Err(Fault::error(
                        name.span,
                        format!("`{}` is not accessible here; use another", name.text),
                    ));
                }
                // A spec may name an instance field through its class, and means that of `this`.
                let is_implied = object.is_none() && !field.is_static && self.frame.mode.in_jml;
                let object = if is_implied {
                    Some(self.enclosing_object(class, qualifier.span)?)
                } else {
                    object
                };
                return Ok(Meaning::Field(object, field));
            }
            if let Some(member) =
                self.symbols.member_class(class, &name.text).filter(|_| object.is_none())
            {
                return Ok(Meaning::Type(Type::raw(member)));
            }
        }
        Err(self.missing_member(&ty, name, false))
    }

    pub(super) fn can_access(&mut self, owner: Sym, visibility: Visibility) -> bool {
        self.frame.mode.in_jml || self.symbols.can_access(self.frame.scope.class, owner, visibility)
    }

    /// Whether the code at hand can know of a member at all. A model's insides are its own.
    pub(super) fn can_see(&self, owner: Sym, visibility: Visibility, is_hidden: bool) -> bool {
        let is_internal = matches!(visibility, Visibility::Private | Visibility::Package)
            && self.symbols.is_library(owner);
        (!is_hidden || self.frame.mode.in_jml)
            && (!is_internal || self.symbols.is_library(self.frame.scope.class))
    }

    pub(super) fn field_in(
        &mut self,
        class: Sym,
        name: &str,
        only_inherited: bool,
    ) -> Option<FieldRef<'w>> {
        self.symbols.fields_named(class, name).into_iter().find(|field| {
            let is_public_in_jml = self.frame.mode.in_jml
                && (field.has("spec_public") || field.has("spec_protected") || field.is_hidden());
            let is_inherited =
                field.owner == class || field.visibility != Visibility::Private || is_public_in_jml;
            (is_inherited || !only_inherited)
                && self.can_see(field.owner, field.visibility, field.is_hidden())
        })
    }

    fn variable(&mut self, name: &str, span: Span) -> Outcome<Option<Meaning<'w>>> {
        if let Some(value) = self.local(name, span) {
            return Ok(Some(Meaning::Value(value)));
        }
        let around = self.symbols.enclosing(self.frame.scope.class);
        // Only when nothing else has the name does a spec mean a superclass's private field.
        for only_inherited in
            [true, false].into_iter().take(1 + usize::from(self.frame.mode.in_jml))
        {
            for &class in &around {
                if let Some(field) =
                    self.field_in(class, name, only_inherited).filter(|_| !self.is_lambda(class))
                {
                    let object = if field.is_static {
                        None
                    } else {
                        Some(self.enclosing_object(class, span)?)
                    };
                    return Ok(Some(Meaning::Field(object, field)));
                }
                if let Some(value) = self.capture(class, name, span)? {
                    return Ok(Some(Meaning::Value(value)));
                }
            }
        }
        let imports = self.symbols.static_imports(self.frame.scope.unit, name);
        let field = imports
            .into_iter()
            .find_map(|class| self.field_in(class, name, false).filter(|field| field.is_static));
        Ok(field.map(|field| Meaning::Field(None, field)))
    }

    fn local(&mut self, name: &str, span: Span) -> Option<Typed> {
        let is_it =
            |binding: &&Binding| binding.name == name && (self.frame.mode.in_jml || !binding.ghost);
        let Binding { mut local, ty, constant, .. } =
            self.frame.bindings.iter().rfind(is_it)?.clone();
        let erased = self.frame.locals[local.index()].ty;
        if self.frame.mode.in_old
            && local.0 < self.frame.arity
            && let Some(mut copies) = self.frame.entry_copies.take()
        {
            let known = copies.iter().find(|copy| copy.0 == local).map(|copy| copy.1);
            let copy = known.unwrap_or_else(|| self.temporary(name, erased));
            copies.extend(known.is_none().then_some((local, copy)));
            (local, self.frame.entry_copies) = (copy, Some(copies));
        }
        Some(Typed {
            constant,
            ..Typed::new(self.written(ExprKind::Local(local), erased, span), ty)
        })
    }

    fn capture(&mut self, class: Sym, name: &str, span: Span) -> Outcome<Option<Typed>> {
        let Some(captures) = self.classes.captures.get(&class).cloned() else { return Ok(None) };
        let Some(index) = captures.iter().position(|capture| capture.0 == name) else {
            return Ok(None);
        };
        let (object, field) =
            (self.enclosing_object(class, span)?.node, self.layout(class).captures[index]);
        Ok(Some(Typed::new(self.field_of(object, field, span), captures[index].1.clone())))
    }

    /// A variable that a local class captures, from where one of its objects is made.
    pub(super) fn captured_variable(&mut self, name: &str, span: Span) -> Outcome<Node> {
        if let Some(value) = self.local(name, span) {
            return Ok(value.node);
        }
        for class in self.symbols.enclosing(self.frame.scope.class) {
            if let Some(value) = self.capture(class, name, span)? {
                return Ok(value.node);
            }
        }
        Err(Fault::unsupported(span, format!("this capture of `{name}` by a local class")))
    }

    pub(super) fn is_lambda(&mut self, class: Sym) -> bool {
        self.symbols[class].site.is_some() && self.symbols.decl(class).is_none()
    }

    /// The class that `this` belongs to.
    pub(super) fn own_class(&mut self) -> Sym {
        let around = self.symbols.enclosing(self.frame.scope.class);
        around.into_iter().find(|&class| !self.is_lambda(class)).unwrap_or(self.frame.scope.class)
    }

    /// The object of a class that the code at hand lies in.
    pub(super) fn enclosing_object(&mut self, wanted: Sym, span: Span) -> Outcome<Typed> {
        let mut class = self.frame.scope.class;
        let mut object = self
            .frame
            .has_this
            .then(|| implicit(ExprKind::Local(LocalId(0)), self.frame.locals[0].ty, span));
        while class != wanted
            && let Some(inner) = object
        {
            let field = self.layout(class).outer;
            object = field.map(|field| {
                implicit(ExprKind::Field(inner, field), self.classes.fields[field.index()].ty, span)
            });
            class = self.symbols[class].outer.unwrap_or(wanted);
        }
        let Some(object) = object else {
            let name = &self.symbols[wanted].simple_name;
            return Err(Fault::error(
                span,
                format!("this needs an object of `{name}`, but the context is static; name one"),
            ));
        };
        Ok(Typed::new(object, self.symbols.own_type(wanted)))
    }

    pub(super) fn this(
        &mut self,
        qualifier: Option<&java::TypeName>,
        span: Span,
    ) -> Outcome<Typed> {
        let class = qualifier
            .and_then(|name| self.resolve(name).class())
            .unwrap_or_else(|| self.own_class());
        let object = self.enclosing_object(class, span)?;
        let form =
            if class == self.frame.scope.class { self.frame.mode.form } else { Form::Desugared };
        Ok(Typed { node: reformed(&object.node, form), ..object })
    }

    /// `this`, as an object of its superclass or of one of its interfaces.
    pub(super) fn super_object(
        &mut self,
        qualifier: Option<&java::TypeName>,
        span: Span,
    ) -> Outcome<Typed> {
        let named = qualifier.and_then(|name| self.resolve(name).class());
        let interface = named.filter(|&class| self.symbols.is_interface(class));
        let class = named.filter(|_| interface.is_none()).unwrap_or_else(|| self.own_class());
        let object = self.enclosing_object(class, span)?;
        let parents = self.symbols.supertypes(class);
        let parent =
            parents.iter().find(|ty| interface.is_none() || ty.class() == interface).cloned();
        Ok(Typed::new(
            reformed(&object.node, Form::Desugared),
            parent.unwrap_or_else(|| self.symbols.object_type()),
        ))
    }

    fn read_field(
        &mut self,
        object: Option<Typed>,
        field: &FieldRef<'w>,
        span: Span,
    ) -> Outcome<Typed> {
        let Some(constant) = self.field_constant(field) else {
            let value = self.field_variable(object, field, span)?;
            let ty = self.symbols.read_type(value.ty, &field.ty);
            return Ok(Typed::new(self.narrowed(value.node, &ty), ty));
        };
        self.use_field(field);
        if field.is_static && self.symbols.is_users(field.owner) {
            self.static_id(field);
        }
        let value = self.named_constant(constant, &field.ty, span);
        let Some(object) = object.filter(|object| !is_trivial(&object.node, field.is_static))
        else {
            return Ok(value);
        };
        let object = if field.is_static { object.node } else { self.non_null(object.node)? };
        Ok(Typed::new(sequence(vec![effect(object)], value.node, span), value.ty))
    }

    /// A field as something to assign to: not folded, and with its erased type.
    pub(super) fn field_variable(
        &mut self,
        object: Option<Typed>,
        field: &FieldRef<'w>,
        span: Span,
    ) -> Outcome<Typed> {
        if field.is_static {
            let value = if field.has("model") {
                self.read_model_field(None, field, span)?
            } else {
                let (id, ty) = (self.static_id(field), self.erased(&field.ty));
                self.written(ExprKind::Static(id), ty, span)
            };
            let effects = object
                .filter(|object| !is_trivial(&object.node, true))
                .map(|object| effect(object.node));
            return Ok(Typed::new(
                sequence(Vec::from_iter(effects), value, span),
                field.ty.clone(),
            ));
        }
        let Some(object) = object else {
            return Err(Fault::error(
                span,
                format!("`{}` is not static; name an object before it", field.name()),
            ));
        };
        let ty = self.symbols.as_member(&object.ty, field.owner, &field.ty);
        if field.has("model") {
            return Ok(Typed::new(self.read_model_field(Some(object.node), field, span)?, ty));
        }
        if self.enum_of(field.owner).is_some() && !self.is_fixed_field(field) {
            return Err(Fault::unsupported(
                span,
                format!("the changing field `{}` of an enum", field.name()),
            ));
        }
        let id = self.field_id(field, span)?;
        let object = self.narrowed(object.node, &Type::raw(field.owner));
        Ok(Typed::new(
            self.written(ExprKind::Field(object, id), self.classes.fields[id.index()].ty, span),
            ty,
        ))
    }

    fn unknown_path(&mut self, path: &[java::Name]) -> Fault {
        if let Some(fault) = self.hidden_source(&path[0], false) {
            return fault;
        }
        // By convention this is a class, from a package that is imported whole or from `java.lang`.
        let unit = self.frame.scope.unit;
        let is_foreign = |import: &java::Import| {
            import.on_demand && import.path.first().is_some_and(|root| !root.starts_with("java"))
        };
        let capital = path.iter().find(|part| part.text.starts_with(char::is_uppercase));
        let imported = path.first().filter(|_| unit.imports.iter().any(is_foreign));
        match capital.or(imported).filter(|_| path.len() > 1) {
            Some(class) => Fault::unsupported(
                class.span,
                format!("`{}`, which has no source and no model", class.text),
            ),
            None => Fault::error(
                path[0].span,
                format!("cannot find `{}`; correct the name or declare it", path[0].text),
            ),
        }
    }

    /// The fault of a simple name that something which we cannot read may declare.
    pub(super) fn hidden_source(&mut self, name: &java::Name, is_method: bool) -> Option<Fault> {
        let mut classes = self.symbols.enclosing(self.frame.scope.class);
        classes.extend(self.symbols.static_imports(self.frame.scope.unit, &name.text));
        classes.into_iter().find_map(|class| self.unclear_member(class, name, is_method))
    }

    fn unclear_member(&mut self, class: Sym, name: &java::Name, is_method: bool) -> Option<Fault> {
        self.symbols.ancestors(class).iter().find_map(|&owner| {
            let why = if self.symbols.is_opaque(owner) {
                "which has no source and no model"
            } else if self.symbols.is_library(owner) {
                let is_objects = matches!(
                    &*name.text,
                    "wait" | "notify" | "notifyAll" | "finalize" | "getDeclaringClass"
                );
                // Any other class of the JDK may have members that its model lacks.
                let is_complete =
                    ["Object", "Enum", "Record", "Comparable", "Serializable", "Cloneable"]
                        .contains(&&*self.symbols[owner].simple_name);
                (is_objects || !is_complete || owner == class).then_some("which is not modelled")?
            } else if let Some(fault) = self.symbols.broken_member(owner, &name.text, is_method) {
                return Some(fault);
            } else {
                self.uses_lombok(owner).then_some("which Lombok may generate")?
            };
            let shown = if self.symbols.is_opaque(owner) { owner } else { class };
            Some(Fault::unsupported(
                name.span,
                format!("`{}.{}`, {why}", self.symbols[shown].simple_name, name.text),
            ))
        })
    }

    pub(super) fn uses_lombok(&mut self, class: Sym) -> bool {
        self.symbols.parts(class).first().is_some_and(|part| {
            let on_fields = part.decl.fields.iter().map(|field| &field.variable.modifiers);
            part.unit
                .imports
                .iter()
                .any(|import| import.path.first().is_some_and(|root| root == "lombok"))
                && on_fields
                    .chain([&part.decl.modifiers])
                    .any(|modifiers| modifiers.find(LOMBOK).is_some())
        })
    }

    pub(super) fn missing_member(
        &mut self,
        ty: &Type,
        name: &java::Name,
        is_method: bool,
    ) -> Fault {
        let classes = if *ty == Type::Unknown { Vec::new() } else { self.symbols.uppers(ty) };
        let unclear = classes
            .iter()
            .filter_map(Type::class)
            .find_map(|class| self.unclear_member(class, name, is_method));
        unclear.unwrap_or_else(|| {
            let member = if is_method { "method" } else { "field" };
            let message = format!(
                "`{}` has no {member} `{}`; correct the name or declare it",
                self.symbols.show(ty),
                name.text
            );
            self.type_fault(&[ty], name.span, message)
        })
    }
}

/// Whether the object before a static member or a constant need not be evaluated.
pub(super) fn is_trivial(object: &Node, may_be_null: bool) -> bool {
    object.form == Form::Implicit && !matches!(object.kind, ExprKind::Cast(_))
        || matches!(object.kind, ExprKind::Local(_)) && may_be_null
}
