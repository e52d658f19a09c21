//! The program's classes: their fields, supertypes and invariants.

use super::*;
use crate::jml::{ClassClause, ClassClauseKind};

#[derive(Default)]
pub(super) struct Classes<'w> {
    pub(super) list: Vec<Class>,
    /// The erased type of each.
    pub(super) types: Vec<Type>,
    ids: FxHashMap<Type, ClassId>,
    pub(super) fields: Vec<Field>,
    pub(super) slots: Vec<Slot>,
    field_ids: FxHashMap<*const java::FieldDecl, FieldId>,
    layouts: FxHashMap<Sym, Layout>,
    /// The variables that a local class or a lambda takes from the code around it.
    pub(super) captures: FxHashMap<Sym, Rc<[(&'w str, Type)]>>,
    invariants: FxHashMap<Span, Arc<Invariant>>,
    /// The models whose invariants are needed, because the input has objects of them.
    pub(super) modelled: FxHashSet<Sym>,
}

/// What a field can hold on entry.
#[derive(Clone)]
pub(super) struct Slot {
    pub(super) owner: Sym,
    pub(super) ty: Type,
    pub(super) nullable: bool,
    pub(super) owned: bool,
    /// The one model that the field's objects are made of, if there is one.
    pub(super) made: Option<Sym>,
}

/// The fields that the lowering adds to a class.
#[derive(Clone, Default)]
pub(super) struct Layout {
    pub(super) outer: Option<FieldId>,
    pub(super) captures: Vec<FieldId>,
}

impl<'w> Lowering<'w> {
    pub(super) fn erased(&mut self, ty: &Type) -> Ty {
        match ty {
            Type::Primitive(ty) => *ty,
            _ => Ty::Ref(self.class_id(ty)),
        }
    }

    /// The erased type that a node is known to have.
    pub(super) fn type_of(&self, ty: Ty) -> Type {
        match ty {
            Ty::Ref(class) => self.classes.types[class.index()].clone(),
            _ => Type::Primitive(ty),
        }
    }

    pub(super) fn class_id(&mut self, ty: &Type) -> ClassId {
        let ty = self.symbols.erase(ty);
        if let Some(&id) = self.classes.ids.get(&ty) {
            return id;
        }
        let (binary_name, kind, library) = match &ty {
            Type::Class(class, _) => (
                self.symbols[*class].binary_name.clone(),
                self.class_kind(*class),
                self.symbols.is_library(*class),
            ),
            Type::Array(element) => {
                let element = self.erased(element);
                (format!("[{}", self.descriptor(element)), ClassKind::Array(element), false)
            }
            _ => return self.class_id(&self.symbols.object_type()),
        };
        let id = ClassId(self.classes.list.len() as u32);
        let (supertypes, fields, invariants, dispatch) = Default::default();
        let name = self.symbols.spell(&ty);
        self.classes.list.push(Class {
            name,
            binary_name,
            kind,
            library,
            supertypes,
            fields,
            invariants,
            dispatch,
        });
        self.classes.types.push(ty.clone());
        self.classes.ids.insert(ty, id);
        self.jobs.push_back(Job::Class(id));
        id
    }

    fn descriptor(&self, ty: Ty) -> String {
        match ty {
            Ty::Ref(class) => match &self.classes.list[class.index()].binary_name {
                array if array.starts_with('[') => array.clone(),
                name => format!("L{name};"),
            },
            Ty::Bool => "Z".to_owned(),
            Ty::Long => "J".to_owned(),
            _ => format!("{ty:?}")[..1].to_owned(),
        }
    }

    fn class_kind(&mut self, class: Sym) -> ClassKind {
        if let Some(primitive) = self.symbols.unboxed(&Type::raw(class)) {
            let cached = match primitive {
                Ty::Bool => Some((0, 1)),
                Ty::Char => Some((0, 127)),
                Ty::Float | Ty::Double => None,
                _ => Some((-128, 127)),
            };
            return ClassKind::Boxed { cached };
        }
        match self.symbols.sort(class) {
            _ if self.symbols.is_opaque(class) || self.symbols.fault(class).is_some() => {
                ClassKind::Opaque
            }
            _ if self.enum_of(class).is_some() => ClassKind::Enum,
            ClassSort::Interface => ClassKind::Interface,
            ClassSort::Record => ClassKind::Record,
            ClassSort::Class | ClassSort::Enum => ClassKind::Class,
        }
    }

    /// The enum that a class is, or is a constant's body in.
    pub(super) fn enum_of(&mut self, class: Sym) -> Option<Sym> {
        [Some(class), self.symbols.superclass(class)]
            .into_iter()
            .flatten()
            .find(|&own| self.symbols.sort(own) == ClassSort::Enum)
    }

    pub(super) fn complete_class(&mut self, id: ClassId) {
        let Some(class) = self.classes.types[id.index()].class() else { return };
        let ancestors = self.symbols.ancestors(class);
        let mut supertypes: Vec<_> =
            ancestors.iter().map(|&ancestor| self.class_id(&Type::raw(ancestor))).collect();
        supertypes.sort_unstable();
        self.classes.list[id.index()].supertypes = supertypes;
        self.layout(class);
    }

    /// An array has endless supertypes, so it gets those that the program has.
    pub(super) fn relate_arrays(&mut self) {
        let types = &self.classes.types;
        for (class, array) in
            self.classes.list.iter_mut().zip(types).filter(|(_, ty)| ty.element().is_some())
        {
            let above = (0..).zip(types).filter(|(_, other)| self.symbols.is_subtype(array, other));
            class.supertypes = above.map(|(id, _)| ClassId(id)).collect();
        }
    }

    pub(super) fn layout(&mut self, class: Sym) -> Layout {
        if let Some(layout) = self.classes.layouts.get(&class) {
            return layout.clone();
        }
        let id = self.class_id(&Type::raw(class));
        if let Some(parent) = self.symbols.superclass(class) {
            self.layout(parent);
            let parent = self.class_id(&Type::raw(parent));
            self.classes.list[id.index()].fields = self.classes.list[parent.index()].fields.clone();
        }
        // An interface has no layout for a subclass to extend.
        if !self.symbols.is_interface(class) {
            for field in self
                .symbols
                .declared_fields(class)
                .iter()
                .filter(|field| !field.is_static && !field.has("model"))
            {
                self.add_declared_field(field);
            }
        }
        let mut layout = Layout::default();
        if let Some(outer) = self.symbols[class].outer.filter(|_| self.symbols[class].is_inner) {
            let ty = self.symbols.own_type(outer);
            layout.outer = Some(self.add_field(class, "this$0".to_owned(), ty));
        }
        for (name, ty) in self.classes.captures.get(&class).cloned().unwrap_or_default().iter() {
            layout.captures.push(self.add_field(class, format!("val${name}"), ty.clone()));
        }
        self.classes.layouts.insert(class, layout.clone());
        layout
    }

    fn add_field(&mut self, class: Sym, name: String, ty: Type) -> FieldId {
        let (owner, erased) = (self.class_id(&Type::raw(class)), self.erased(&ty));
        let id = FieldId(self.classes.fields.len() as u32);
        let start = Span { file: self.symbols[class].file.unwrap_or_default(), start: 0, end: 0 };
        let span = self.symbols.decl(class).map_or(start, |decl| decl.name.span);
        let fields = &mut self.classes.list[owner.index()].fields;
        let slot = fields.len() as u32;
        fields.push(id);
        let (non_null, is_final, ghost, access) = (false, true, false, Access::Hidden);
        self.classes.fields.push(Field {
            name,
            owner,
            slot,
            ty: erased,
            non_null,
            is_final,
            leads_to_older: false,
            ghost,
            access,
            span,
        });
        self.classes.slots.push(Slot {
            owner: class,
            ty,
            nullable: false,
            owned: false,
            made: None,
        });
        id
    }

    fn add_declared_field(&mut self, field: &FieldRef<'w>) {
        let id = self.add_field(field.owner, field.name().to_owned(), field.ty.clone());
        let nullable = field.ty.is_reference() && self.symbols.is_nullable_field(field);
        let access = self.access(field.owner, field.visibility, field.is_hidden());
        let own = &mut self.classes.fields[id.index()];
        own.non_null =
            field.ty.is_reference() && !nullable && !self.symbols.is_library(field.owner);
        (own.is_final, own.ghost, own.access, own.span) =
            (field.is_final, field.has("ghost"), access, field.decl.span);
        let slot = &mut self.classes.slots[id.index()];
        (slot.nullable, slot.owned) =
            (nullable, field.has("@Owned") && self.symbols.is_library(field.owner));
        let is_model = field
            .ty
            .class()
            .is_some_and(|class| self.symbols[class].name.starts_with("java.util."));
        if self.symbols.is_users(field.owner)
            && (is_model || field.ty.element().is_some())
            && let Some((name, owned)) = self.sole_maker(field)
        {
            let made = self
                .symbols
                .find_type(&self.symbols.scope(field.owner, field.unit), name)
                .and_then(|ty| ty.class());
            let made = made.filter(|&class| is_model && self.symbols.is_library(class));
            let slot = &mut self.classes.slots[id.index()];
            (slot.made, slot.owned) = (made, owned && (made.is_some() || !is_model));
        }
        self.classes.fields[id.index()].leads_to_older = self.leads_to_older(field);
        self.classes.field_ids.insert(field.decl, id);
        self.use_field(field);
    }

    pub(super) fn use_field(&mut self, field: &FieldRef<'w>) {
        self.used.extend(std::iter::once(field.decl).chain(field.twin).map(|decl| decl.span));
    }

    pub(super) fn field_id(&mut self, field: &FieldRef<'w>, at: Span) -> Outcome<FieldId> {
        self.layout(field.owner);
        let id = self.classes.field_ids.get(&std::ptr::from_ref(field.decl));
        id.copied().inspect(|&id| self.slice.note_named(id)).ok_or_else(|| {
            Fault::unsupported(at, format!("this use of the JML field `{}`", field.name()))
        })
    }

    pub(super) fn field_of(&self, object: Node, field: FieldId, span: Span) -> Node {
        made(ExprKind::Field(object, field), self.classes.fields[field.index()].ty, span)
    }

    pub(super) fn define_invariants(&mut self, class: Sym) -> Outcome<()> {
        let mut invariants = self.length_invariants(class, false)?;
        invariants.extend(self.validation_invariants(class));
        for (scope, clause) in self.symbols.clauses(class) {
            if clause.kind == ClassClauseKind::Invariant && !clause.is_static {
                invariants.push(self.invariant(scope, clause)?);
            }
        }
        let id = self.class_id(&Type::raw(class));
        self.classes.list[id.index()].invariants = invariants;
        Ok(())
    }

    pub(super) fn invariant(
        &mut self,
        scope: Scope<'w>,
        clause: &'w ClassClause,
    ) -> Outcome<Arc<Invariant>> {
        if let Some(invariant) = self.classes.invariants.get(&clause.span) {
            return Ok(invariant.clone());
        }
        let class = scope.class;
        let (lowered, frame) = self.within(Frame::new(scope), |this| {
            if !clause.is_static {
                this.declare_this(class, clause.span);
            }
            this.class_clause(clause)
        });
        let invariant = Arc::new(Invariant { clause: lowered?, locals: frame.locals.len() as u32 });
        self.classes.invariants.insert(clause.span, invariant.clone());
        Ok(invariant)
    }

    pub(super) fn class_clause(&mut self, clause: &'w ClassClause) -> Outcome<Clause> {
        self.used.insert(clause.span);
        match &clause.expr {
            Ok(expr) => self.predicate(expr, clause.span),
            Err(fault) => Ok(Clause {
                expr: self.or_unsupported(Err(fault.clone()), &Type::BOOL)?,
                span: clause.span,
            }),
        }
    }
}
