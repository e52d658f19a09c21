//! Static fields, their initialisers and static invariants.

use super::*;
use crate::jml::ClassClauseKind;

#[derive(Default)]
pub(super) struct Statics<'w> {
    pub(super) list: Vec<Static>,
    /// Those that the source declares.
    pub(super) declared: Vec<(StaticId, FieldRef<'w>)>,
    ids: FxHashMap<*const java::FieldDecl, StaticId>,
    class_objects: FxHashMap<Type, StaticId>,
    pub(super) constants: FxHashMap<*const java::FieldDecl, Option<Constant>>,
    pub(super) invariants: Vec<Arc<Invariant>>,
    /// The classes whose static invariants are among those.
    assumed: FxHashSet<Sym>,
    pub(super) usages: FxHashMap<*const java::FieldDecl, mutability::Usage>,
}

impl<'w> Lowering<'w> {
    pub(super) fn static_id(&mut self, field: &FieldRef<'w>) -> StaticId {
        if let Some(&id) = self.statics.ids.get(&std::ptr::from_ref(field.decl)) {
            return id;
        }
        self.use_field(field);
        let initialiser = self.never_changes(field).then(|| {
            self.reserve(field.owner, &format!("initial${}", field.name()), field.decl.span)
        });
        match initialiser {
            Some(method) => self.jobs.push_back(Job::Initialiser(method, field.clone())),
            None => self.assume_static_invariants(field.owner),
        }
        let own = Static {
            name: field.name().to_owned(),
            owner: self.class_id(&Type::raw(field.owner)),
            ty: self.erased(&field.ty),
            non_null: field.ty.is_reference()
                && !self.symbols.is_library(field.owner)
                && !self.is_nullable_static(field),
            is_final: field.is_final,
            ghost: field.has("ghost"),
            access: self.access(field.owner, field.visibility, field.is_hidden()),
            span: field.decl.span,
            initialiser,
            domain: Domain::default(),
        };
        let id = StaticId(self.statics.list.len() as u32);
        self.statics.list.push(own);
        self.statics.ids.insert(field.decl, id);
        self.statics.declared.push((id, field.clone()));
        id
    }

    fn is_nullable_static(&mut self, field: &FieldRef<'w>) -> bool {
        !field.decl.is_enum_constant && self.symbols.is_nullable_field(field)
    }

    /// Adds the constants of an enum, and gives the classes of their objects.
    pub(super) fn enum_constants(&mut self, class: Sym) -> Vec<ClassId> {
        for field in
            self.symbols.declared_fields(class).iter().filter(|field| field.decl.is_enum_constant)
        {
            self.static_id(field);
        }
        let own = self.instantiate(&Type::raw(class));
        let bodies = (0..)
            .zip(&self.classes.list)
            .filter(|(_, other)| other.kind == ClassKind::Enum && other.supertypes.contains(&own));
        std::iter::once(own)
            .chain(bodies.map(|(id, _)| ClassId(id)).filter(|&id| id != own))
            .collect()
    }

    pub(super) fn assume_static_invariants(&mut self, class: Sym) {
        // What only a mutant could reach must not change what the original is judged by.
        if self.strictness == Strictness::Normal
            && self.symbols.is_users(class)
            && self.statics.assumed.insert(class)
        {
            self.jobs.push_back(Job::StaticInvariants(class));
        }
    }

    pub(super) fn define_static_invariants(&mut self, class: Sym) -> Outcome<()> {
        let mut invariants = self.length_invariants(class, true)?;
        for (scope, clause) in self.symbols.clauses(class) {
            if clause.kind == ClassClauseKind::Invariant && clause.is_static && scope.class == class
            {
                invariants.push(self.invariant(scope, clause)?);
            }
        }
        self.statics.invariants.extend(invariants);
        Ok(())
    }

    /// The `static` blocks of a field's class that name it.
    pub(super) fn static_blocks(&mut self, field: &FieldRef<'w>) -> Vec<&'w java::LazyBody> {
        let blocks = self
            .symbols
            .decl(field.owner)
            .into_iter()
            .flat_map(|decl| &decl.initialisers)
            .filter(|block| block.is_static);
        let names_it = |body: &&java::LazyBody| {
            body.span.file == field.unit.id
                && field.unit.words(body.span).any(|word| word == field.name())
        };
        blocks.map(|block| &block.body).filter(names_it).collect()
    }

    pub(super) fn define_initialiser(&mut self, id: MethodId, field: &FieldRef<'w>) -> Outcome<()> {
        let mut frame = Frame::new(self.symbols.scope(field.owner, field.unit));
        frame.mode.form = Form::Desugared;
        self.define(id, frame, &field.ty, |this| {
            if field.decl.is_enum_constant
                || this.static_blocks(field).is_empty()
                || this.field_constant(field).is_some()
            {
                return Ok(vec![give(this.initial_value(field)?)]);
            }
            this.run_static_blocks(field)
        })
    }

    fn initial_value(&mut self, field: &FieldRef<'w>) -> Outcome<Node> {
        match &field.decl.initialiser {
            Some(Ok(java::Expr { kind: Syntax::New(new), span }))
                if field.decl.is_enum_constant =>
            {
                let fields = self.symbols.declared_fields(field.owner);
                let ordinal = fields.iter().position(|other| Rc::ptr_eq(other, field)).unwrap_or(0);
                // Its place among the constants is a part of its value.
                self.used.extend(fields[..ordinal].iter().map(|earlier| earlier.decl.span));
                Ok(self.creation(new, Some((field.name(), ordinal)), None, *span)?.node)
            }
            Some(value) => self.field_initialiser(field, value),
            None => Ok(zero(self.erased(&field.ty), field.decl.span)),
        }
    }

    /// Runs the class's initialisation, with local variables for the fields that its blocks set up.
    fn run_static_blocks(&mut self, wanted: &FieldRef<'w>) -> Outcome<Vec<Stmt>> {
        let (mut statements, mut pieces, mut result) = (Vec::new(), Vec::new(), None);
        let blocks = self.static_blocks(wanted);
        let mut fields = self.symbols.declared_fields(wanted.owner).to_vec();
        fields.retain(|field| {
            let is_named = self
                .static_blocks(field)
                .iter()
                .any(|own| blocks.iter().any(|block| block.span == own.span));
            is_named
                && field.is_static
                && !field.decl.is_enum_constant
                && self.field_constant(field).is_none()
        });
        let mut bodies = blocks;
        for field in &fields {
            let (erased, span) = (self.erased(&field.ty), field.decl.span);
            let local = self.temporary(field.name(), erased);
            self.bind(field.name(), local, field.ty.clone());
            self.use_field(field);
            statements.push(stmt(StmtKind::Declare(local, Some(zero(erased, span))), span));
            if field.decl.initialiser.is_some() {
                pieces.push(assign(self.read(local, span), self.initial_value(field)?, span));
            }
            result = result.or(Rc::ptr_eq(field, wanted).then(|| self.read(local, span)));
            bodies.extend(self.static_blocks(field));
        }
        bodies.sort_by_key(|body| body.span);
        bodies.dedup_by_key(|body| body.span);
        for body in bodies {
            self.used.insert(body.span);
            pieces.push(self.substatement(wanted.unit.body(body)?)?);
        }
        pieces.sort_by_key(|piece| piece.span);
        statements.extend(pieces.into_iter().chain(result.map(give)));
        Ok(statements)
    }

    /// An object of the library's interface for `Class.isInstance`.
    fn instance_test(&mut self, ty: &Type, interface: Type, span: Span) -> Outcome<Node> {
        let no_text = Span { start: 0, end: 0, ..span };
        let class = self.local_class(None, self.symbols.spell(ty), Some(interface), no_text);
        let method = self.reserve(class, "holdsFor", span);
        self.dispatch.lambdas.insert(class, method);
        self.define(method, Frame::new(self.frame.scope.clone()), &Type::BOOL, |this| {
            this.declare_this(class, span);
            let object = this.erased(&this.symbols.object_type());
            let object = this.hidden_parameter("object", object, span);
            // An object may have supertypes that we do not know of, but none of the user's.
            if ty
                .class()
                .is_some_and(|class| !this.symbols.is_users(class) && !this.symbols.is_final(class))
            {
                return Err(Fault::unsupported(
                    span,
                    format!("`isInstance` on the class `{}`", this.symbols.show(ty)),
                ));
            }
            Ok(vec![give(match this.erased(ty) {
                Ty::Ref(class) => made(ExprKind::InstanceOf(object, class), Ty::Bool, span),
                _ => zero(Ty::Bool, span),
            })])
        })?;
        Ok(self.create_anonymous(class, None, Vec::new(), None, span)?.node)
    }

    /// The one `Class` object of a type.
    pub(super) fn class_object(&mut self, ty: &Type, span: Span) -> Outcome<Typed> {
        let (ty, class) = (self.symbols.erase(ty), self.symbols.library("java.lang.Class"));
        let own = Type::Class(class, Rc::new([self.symbols.boxed(&ty)]));
        let erased = Ty::Ref(self.instantiate(&own));
        let id = match self.statics.class_objects.get(&ty) {
            Some(&id) => id,
            None => {
                let name = format!("{}.class", self.symbols.spell(&ty));
                let simple_name = ty.class().map_or_else(
                    || self.symbols.show(&ty),
                    |class| self.symbols[class].simple_name.clone(),
                );
                let binary_name = match self.erased(&ty) {
                    Ty::Ref(id) => self.classes.list[id.index()].binary_name.clone(),
                    _ => simple_name.clone(),
                };
                let constructor = self.library_method("java.lang.Class", CONSTRUCTOR, &[], span)?;
                let (scope, test) = (constructor.scope.clone(), constructor.parameters[2].clone());
                let (constructor, method) =
                    (self.method_id(&constructor), self.reserve(class, &name, span));
                self.define(method, Frame::new(scope), &own, |this| {
                    let args = vec![
                        this.string_of(&binary_name, span),
                        this.string_of(&simple_name, span),
                        this.instance_test(&ty, test, span)?,
                    ];
                    Ok(vec![give(made(ExprKind::New(constructor, args), erased, span))])
                })?;
                let (id, owner) = (StaticId(self.statics.list.len() as u32), self.class_id(&own));
                let (non_null, is_final, ghost, access, domain) =
                    (false, true, false, Access::Hidden, Domain::default());
                self.statics.list.push(Static {
                    name,
                    owner,
                    ty: erased,
                    non_null,
                    is_final,
                    ghost,
                    access,
                    span,
                    initialiser: Some(method),
                    domain,
                });
                self.statics.class_objects.insert(ty, id);
                id
            }
        };
        Ok(Typed::new(made(ExprKind::Static(id), erased, span), own))
    }
}
