//! Making objects. As in the JVM, a constructor takes an inner class's outer object, or an enum
//! constant's name and ordinal, before its written parameters, and captured variables after them.

use super::overloads::Invocation;
use super::*;

impl<'w> Lowering<'w> {
    pub(super) fn leading_parameters(&mut self, class: Sym, span: Span) {
        if let Some(outer) = self.layout(class).outer {
            self.hidden_parameter("this$0", self.classes.fields[outer.index()].ty, span);
        }
        if self.symbols.sort(class) == ClassSort::Enum {
            let string = self.erased(&self.symbols.string_type());
            self.hidden_parameter("$name", string, span);
            self.hidden_parameter("$ordinal", Ty::Int, span);
        }
    }

    pub(super) fn capture_parameters(&mut self, class: Sym, span: Span) {
        for field in self.layout(class).captures {
            let Field { name, ty, .. } = self.classes.fields[field.index()].clone();
            self.hidden_parameter(&name, ty, span);
        }
    }

    /// These come before `super(...)`, which may call a method that reads them.
    fn store_hidden_parameters(&mut self, class: Sym, span: Span, out: &mut Vec<Stmt>) {
        let layout = self.layout(class);
        let first = self.frame.arity - layout.captures.len() as u32;
        for (local, field) in
            layout.outer.map(|outer| (1, outer)).into_iter().chain((first..).zip(layout.captures))
        {
            let target = self.field_of(self.read(LocalId(0), span), field, span);
            out.push(assign(target, self.read(LocalId(local), span), span));
        }
    }

    pub(super) fn constructor_body(
        &mut self,
        method: &MethodRef<'w>,
        written: &'w [java::Stmt],
        out: &mut Vec<Stmt>,
    ) -> Outcome<()> {
        let (class, span) = (method.owner, method.decl.name.span);
        if !self.frame.has_this {
            return Err(Fault::error(span, "a constructor cannot be static; remove the word"));
        }
        self.store_hidden_parameters(class, span, out);
        let position =
            written.iter().position(|stmt| matches!(stmt.kind, java::StmtKind::Construct { .. }));
        let (before, after) = written.split_at(position.map_or(0, |position| position + 1));
        let (is_super, call) = match before.split_last() {
            Some((
                java::Stmt {
                    kind: java::StmtKind::Construct { is_super, outer, args },
                    span,
                    mark,
                },
                specs,
            )) => {
                self.statements(specs, out)?;
                let call = self.delegation(class, *is_super, outer.as_ref(), args, *span);
                (*is_super, call.map(|call| call.map(|call| Stmt { mark: *mark, ..effect(call) })))
            }
            _ => (true, self.delegation(class, true, None, &[], span).map(|call| call.map(effect))),
        };
        out.extend(call.or_else(|fault| self.unsupported_statement(fault).map(Some))?);
        if is_super {
            self.initialise_fields(class, out)?;
        }
        self.statements(after, out)?;
        if self.symbols.sort(class) == ClassSort::Record
            && method.decl.origin != java::Origin::Written
        {
            for (local, field) in
                (1..).zip(self.symbols.declared_fields(class).iter().take(method.parameters.len()))
            {
                let field = self.field_id(field, span)?;
                out.push(assign(
                    self.field_of(self.read(LocalId(0), span), field, span),
                    self.read(LocalId(local), span),
                    span,
                ));
            }
        }
        Ok(())
    }

    /// The call of `super(...)` or `this(...)`, unless it would do nothing.
    fn delegation(
        &mut self,
        class: Sym,
        is_super: bool,
        outer: Option<&'w java::Expr>,
        args: &'w [java::Expr],
        span: Span,
    ) -> Outcome<Option<Node>> {
        let ty = if is_super {
            self.symbols.supertypes(class).first().cloned()
        } else {
            Some(self.symbols.own_type(class))
        };
        let Some((callee, ty)) = ty.and_then(|ty| Some((ty.class()?, ty))) else { return Ok(None) };
        let sort = self.symbols.sort(class);
        if args.is_empty()
            && is_super
            && (callee == self.symbols.object || sort == ClassSort::Record)
        {
            return Ok(None);
        }
        let mut all = vec![self.read(LocalId(0), span)];
        if sort == ClassSort::Enum {
            all.extend([1, 2].map(|local| self.read(LocalId(local), span)));
        } else if self.symbols.sort(callee) == ClassSort::Enum {
            return Err(Fault::error(span, "an enum cannot be extended; correct the class"));
        } else if !is_super && self.symbols[class].is_inner {
            all.push(self.read(LocalId(1), span));
        } else {
            all.extend(self.outer_argument(callee, outer, 1, span)?);
        }
        let method = if sort == ClassSort::Enum && is_super {
            self.library_method("java.lang.Enum", CONSTRUCTOR, &[], span)?
        } else {
            let Invocation { method, args, .. } =
                self.choose_constructor(&ty, false, args, None, span)?;
            all.extend(args);
            all.extend(self.capture_arguments(callee, span)?);
            method
        };
        let method = self.method_id(&method);
        Ok(Some(made(ExprKind::Call { method, args: all, is_virtual: false }, Ty::Void, span)))
    }

    fn initialise_fields(&mut self, class: Sym, out: &mut Vec<Stmt>) -> Outcome<()> {
        let Some(&part) = self.symbols.parts(class).first() else { return Ok(()) };
        // A member that could not be read may be a field with an initialiser.
        let is_field = |span: &Span| {
            let tokens = part.unit.tokens.java_in(span.start, span.end);
            tokens
                .iter()
                .find(|token| token.is(b'=') || token.is(b'('))
                .is_some_and(|token| token.is(b'='))
        };
        if let Some((_, fault)) = part.decl.broken.iter().find(|broken| is_field(&broken.0)) {
            return Err(fault.clone());
        }
        let mut pieces: Vec<(u32, Stmt)> = Vec::new();
        for field in self
            .symbols
            .declared_fields(class)
            .iter()
            .filter(|field| !field.is_static && !field.has("model"))
        {
            let Some(value) = &field.decl.initialiser else { continue };
            let (span, id) = (field.decl.span, self.field_id(field, field.decl.span)?);
            let target = self.field_of(self.read(LocalId(0), span), id, span);
            let value = self.elsewhere(self.symbols.scope(class, field.unit), |this| {
                this.field_initialiser(field, value)
            })?;
            let statement = if field.has("ghost") {
                stmt(StmtKind::Set(target, value), span)
            } else {
                assign(target, value, span)
            };
            pieces.push((
                if field.unit.id == part.unit.id { span.start } else { u32::MAX },
                statement,
            ));
        }
        for initialiser in
            part.decl.initialisers.iter().filter(|initialiser| !initialiser.is_static)
        {
            self.used.insert(initialiser.body.span);
            let body = part.unit.body(&initialiser.body)?;
            let statement = self
                .elsewhere(self.symbols.scope(class, part.unit), |this| this.substatement(body))?;
            pieces.push((body.span.start, statement));
        }
        pieces.sort_by_key(|piece| piece.0);
        out.extend(pieces.into_iter().map(|piece| piece.1));
        Ok(())
    }

    pub(super) fn field_initialiser(
        &mut self,
        field: &FieldRef<'w>,
        value: &'w Outcome<java::Expr>,
    ) -> Outcome<Node> {
        match value {
            Ok(value) if field.is_hidden() => self.in_spec(|this| this.coerced(value, &field.ty)),
            Ok(value) => self.coerced(value, &field.ty),
            Err(fault) => self.or_unsupported(Err(fault.clone()), &field.ty),
        }
    }

    /// The outer object for a new object of a class. `skip` passes over the innermost classes.
    pub(super) fn outer_argument(
        &mut self,
        class: Sym,
        written: Option<&'w java::Expr>,
        skip: usize,
        span: Span,
    ) -> Outcome<Option<Node>> {
        let Some(outer) = self.symbols[class].outer.filter(|_| self.symbols[class].is_inner) else {
            return Ok(None);
        };
        if let Some(written) = written {
            let object = self.coerced(written, &Type::raw(outer))?;
            return self.non_null(object).map(Some);
        }
        let around = self.symbols.enclosing(self.frame.scope.class);
        let holder =
            around.into_iter().skip(skip).find(|&around| self.symbols.is_subclass(around, outer));
        Ok(Some(self.enclosing_object(holder.unwrap_or(outer), span)?.node))
    }

    pub(super) fn capture_arguments(&mut self, class: Sym, span: Span) -> Outcome<Vec<Node>> {
        let captures = self.classes.captures.get(&class).cloned().unwrap_or_default();
        captures
            .iter()
            .map(|capture| Ok(reformed(&self.captured_variable(capture.0, span)?, Form::Desugared)))
            .collect()
    }

    /// `constant` is the name and ordinal of an enum constant.
    pub(super) fn creation(
        &mut self,
        new: &'w java::New,
        constant: Option<(&str, usize)>,
        expected: Option<&Type>,
        span: Span,
    ) -> Outcome<Typed> {
        let ty = self.created_type(new)?;
        let Some(class) = ty.class() else {
            return Err(Fault::error(
                new.ty.span,
                format!("`{}` is not a class; name one after `new`", self.symbols.show(&ty)),
            ));
        };
        let mut args = Vec::from_iter(self.outer_argument(class, new.outer.as_ref(), 0, span)?);
        if let Some((name, ordinal)) = constant {
            args.extend([self.string_of(name, span), number(ordinal as i128, Ty::Int, span)]);
        } else if new.body.is_none() && self.symbols.is_abstract(class)
            || self.symbols.sort(class) == ClassSort::Enum
        {
            let message = format!(
                "`{}` cannot be instantiated; name a concrete class",
                self.symbols.show(&ty)
            );
            return Err(Fault::error(new.ty.span, message));
        }
        let is_diamond = matches!(&new.ty.kind, java::TypeKind::Named(_, Some(arguments)) if arguments.is_empty());
        let mut inferred = is_diamond;
        let (constructor, ty) = if self.symbols.is_interface(class) {
            (
                None,
                expected
                    .filter(|expected| is_diamond && expected.class() == Some(class))
                    .cloned()
                    .unwrap_or(ty),
            )
        } else {
            let invocation = self.choose_constructor(&ty, is_diamond, &new.args, expected, span)?;
            args.extend(invocation.args);
            args.extend(self.capture_arguments(class, span)?);
            inferred = invocation.inferred;
            (Some(self.method_id(&invocation.method)), invocation.result)
        };
        let value = match (&new.body, constructor) {
            (None, Some(constructor)) => {
                let erased = Ty::Ref(self.instantiate(&ty));
                Typed::new(self.written(ExprKind::New(constructor, args), erased, span), ty)
            }
            (body, _) => {
                let name = constant.map_or_else(
                    || self.site_name("anonymous", span),
                    |constant| constant.0.to_owned(),
                );
                let class = self.local_class(
                    body.as_ref(),
                    name,
                    Some(ty),
                    body.as_ref().map_or(span, |body| body.span),
                );
                self.create_anonymous(class, constructor, args, None, span)?
            }
        };
        Ok(Typed { inferred, ..value })
    }

    fn created_type(&mut self, new: &'w java::New) -> Outcome<Type> {
        let (Some(outer), java::TypeKind::Named(path, _)) = (&new.outer, &new.ty.kind) else {
            return Ok(self.resolve(&new.ty));
        };
        let outer = self.expression(outer)?.ty;
        let member = self
            .symbols
            .upper(&outer)
            .class()
            .and_then(|class| self.symbols.member_class(class, &path[0].text));
        member.map(Type::raw).ok_or_else(|| self.missing_member(&outer, &path[0], false))
    }

    pub(super) fn site_name(&self, role: &str, span: Span) -> String {
        format!("{role}${}", self.frame.scope.unit.file.line(span.start))
    }

    /// A class that is declared in code. It captures the variables that its text names.
    pub(super) fn local_class(
        &mut self,
        decl: Option<&'w java::ClassDecl>,
        name: String,
        supertype: Option<Type>,
        text: Span,
    ) -> Sym {
        let is_static = decl.is_some_and(|decl| decl.sort != ClassSort::Class);
        let class = self.symbols.local(
            &self.frame.scope,
            decl,
            name,
            self.frame.has_this && !is_static,
            supertype,
        );
        if is_static || self.classes.captures.contains_key(&class) {
            return class;
        }
        let mut names: FxHashSet<&str> = self.frame.scope.unit.simple_names(text).collect();
        for (name, other) in &self.frame.scope.local_classes {
            if let Some(captures) = self
                .classes
                .captures
                .get(other)
                .filter(|_| self.frame.scope.unit.words(text).any(|word| word == *name))
            {
                names.extend(captures.iter().map(|capture| capture.0));
            }
        }
        let in_jml = self.frame.mode.in_jml;
        let visible = self
            .frame
            .bindings
            .iter()
            .rev()
            .filter(|binding| !binding.pending && (in_jml || !binding.ghost));
        let captured: Vec<_> = visible.filter(|binding| names.remove(binding.name)).collect();
        self.frame.captured.extend(captured.iter().map(|binding| (binding.local, text)));
        self.classes.captures.insert(
            class,
            captured.iter().map(|binding| (binding.name, binding.ty.clone())).collect(),
        );
        class
    }

    /// An object of a class whose one constructor hands its arguments on to that of its superclass.
    pub(super) fn create_anonymous(
        &mut self,
        class: Sym,
        parent: Option<MethodId>,
        handed: Vec<Node>,
        captures: Option<Vec<Node>>,
        span: Span,
    ) -> Outcome<Typed> {
        let constructor = self.reserve(class, "new", span);
        self.methods.list[constructor.index()].is_constructor = true;
        self.methods.list[constructor.index()].overflow = self.overflow();
        let mut frame = Frame::new(self.symbols.scope(class, self.frame.scope.unit));
        frame.mode.in_jml = self.frame.mode.in_jml;
        self.define(constructor, frame, &Type::VOID, |this| {
            let mut args = vec![this.declare_this(class, span)];
            this.leading_parameters(class, span);
            args.extend(handed.iter().map(|arg| this.hidden_parameter("$argument", arg.ty, span)));
            this.capture_parameters(class, span);
            let mut statements = Vec::new();
            this.store_hidden_parameters(class, span, &mut statements);
            statements.extend(parent.map(|method| {
                effect(made(ExprKind::Call { method, args, is_virtual: false }, Ty::Void, span))
            }));
            this.initialise_fields(class, &mut statements)?;
            Ok(statements)
        })?;
        let mut args = Vec::new();
        if let Some(outer) = self.symbols[class].outer.filter(|_| self.symbols[class].is_inner) {
            args.push(self.enclosing_object(outer, span)?.node);
        }
        args.extend(handed);
        args.extend(captures.map_or_else(|| self.capture_arguments(class, span), Ok)?);
        let ty = self.symbols.own_type(class);
        Ok(Typed::new(
            made(ExprKind::New(constructor, args), Ty::Ref(self.instantiate(&ty)), span),
            ty,
        ))
    }

    pub(super) fn new_array(
        &mut self,
        ty: &java::TypeName,
        lengths: &'w [java::Expr],
        span: Span,
    ) -> Outcome<Typed> {
        let ty = self.resolve(ty);
        let mut lengths = lengths
            .iter()
            .map(|length| self.coerced(length, &Type::INT))
            .collect::<Outcome<Vec<_>>>()?;
        if lengths.is_empty() {
            return Err(Fault::error(span, "this array needs a length; add one"));
        } else if lengths.len() == 1 {
            let erased = Ty::Ref(self.instantiate(&ty));
            return Ok(Typed::new(
                self.written(ExprKind::NewArray(lengths.remove(0)), erased, span),
                ty,
            ));
        }
        let method = self.grid_maker(&ty, lengths.len(), span)?;
        let call = ExprKind::Call { method, args: lengths, is_virtual: false };
        Ok(Typed::new(made(call, self.erased(&ty), span), ty))
    }

    /// The JVM makes the rows, so the loop over them is a library's and not the user's.
    fn grid_maker(&mut self, ty: &Type, dimensions: usize, span: Span) -> Outcome<MethodId> {
        let id = self.reserve(
            self.symbols.object,
            &format!("new${}${dimensions}", self.symbols.spell(ty)),
            span,
        );
        let (array, row) =
            (Ty::Ref(self.instantiate(ty)), ty.element().cloned().unwrap_or(Type::Unknown));
        let rows =
            if dimensions > 2 { Some(self.grid_maker(&row, dimensions - 1, span)?) } else { None };
        let row = Ty::Ref(self.instantiate(&row));
        self.define(id, Frame::new(self.frame.scope.clone()), ty, |this| {
            let lengths: Vec<_> =
                (0..dimensions).map(|_| this.hidden_parameter("$length", Ty::Int, span)).collect();
            let allocate = |length: &Node, ty| made(ExprKind::NewArray(length.clone()), ty, span);
            // A negative length fails even where there are no rows.
            let check = |length: &Node| {
                when(
                    test(BinaryOp::Lt, length.clone(), zero(Ty::Int, span), span),
                    effect(allocate(length, array)),
                )
            };
            let mut statements: Vec<_> = lengths[1..].iter().map(check).collect();
            let grid = this.hold(allocate(&lengths[0], array), &mut statements);
            let index = this.hold(zero(Ty::Int, span), &mut statements);
            let call = |method| {
                made(
                    ExprKind::Call { method, args: lengths[1..].to_vec(), is_virtual: false },
                    row,
                    span,
                )
            };
            let value = rows.map_or_else(|| allocate(&lengths[1], row), call);
            let repeat = Loop {
                label: this.frame.label(),
                test_first: true,
                condition: test(BinaryOp::Lt, index.clone(), lengths[0].clone(), span),
                body: assign(
                    made(ExprKind::Index(grid.clone(), index.clone()), row, span),
                    value,
                    span,
                ),
                update: vec![loops::increment(index)],
                invariants: Vec::new(),
                decreases: Vec::new(),
            };
            statements.extend([stmt(StmtKind::Loop(Box::new(repeat)), span), give(grid)]);
            Ok(statements)
        })?;
        Ok(id)
    }
}
