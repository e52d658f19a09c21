//! What the heap can hold on entry.
//!
//! Types are first made ground: a type variable becomes one class that satisfies its bounds, so
//! that values which must be comparable with each other are.

use std::sync::LazyLock;

use super::*;
use crate::ir::resolve::VarId;
use crate::library;

/// A larger type loses its arguments, so that `A<T>` with a field of type `A<A<T>>` has an end.
const LARGEST_TYPE: usize = 10;

/// The models that stand for the JDK's interfaces and abstract classes.
static ENTRY_MODELS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let is_marked = |name: &&str| {
        !name.ends_with("Exception")
            && library::source(name).is_some_and(|text| text.lines().any(|line| line == "@Entry"))
    };
    library::names().filter(is_marked).collect()
});

/// For a type that none of those fits, the first of these that does.
const RESERVE_MODELS: [&str; 3] = ["java.lang.String", "java.util.TreeSet", "java.util.TreeMap"];

#[derive(Default)]
pub(super) struct Inputs {
    pub(super) entry: Entry,
    /// By ground type, and for an array by whether its elements may be null.
    ids: FxHashMap<(Type, bool), KindId>,
    pending: Vec<(KindId, Type, bool)>,
    /// The types that the user's code tests an `Object` for; true unless only `equals` does.
    tested: Vec<(Type, bool)>,
    /// The JDK's types that it tests a wider one of the JDK's for, as in `number instanceof Double`.
    narrowed: Vec<(Sym, Sym)>,
    candidates: FxHashMap<Type, Rc<[Type]>>,
}

impl<'w> Lowering<'w> {
    /// Notes that the code tells values of one type apart by whether they have another.
    pub(super) fn note_test(&mut self, from: &Type, to: &Type) {
        let is_users =
            self.strictness == Strictness::Normal && self.symbols.is_users(self.frame.scope.class);
        if is_users
            && matches!(to, Type::Class(..) | Type::Array(_))
            && self.is_object(from)
            && !self.is_object(to)
        {
            let in_equals =
                self.frame.method.as_ref().is_some_and(|method| method.name() == "equals");
            let test = (self.ground(to), !in_equals);
            if !self.inputs.tested.contains(&test) {
                self.inputs.tested.push(test);
            }
        } else if let (true, Some(from), Some(to)) = (is_users, from.class(), to.class())
            && from != to
            && self.symbols.is_library(to)
            && self.symbols.is_subclass(to, from)
            && !self.inputs.narrowed.contains(&(from, to))
        {
            self.inputs.narrowed.push((from, to));
        }
    }

    /// Starts afresh each time, since the tested types may have grown.
    pub(super) fn describe_entry(&mut self, target: &MethodRef<'w>) -> Outcome<()> {
        (self.inputs.entry, self.inputs.ids) = Default::default();
        self.inputs.entry.parameters = self.parameter_domains(target);
        for (id, field) in self.statics.declared.clone() {
            let own = &self.statics.list[id.index()];
            // A model's initialisers can always be run.
            if own.initialiser.is_none() || !self.symbols.is_library(field.owner) {
                let (ty, nullable) =
                    (self.ground(&field.ty), !self.statics.list[id.index()].non_null);
                self.statics.list[id.index()].domain = self.domain(&ty, nullable);
            }
        }
        for (id, method) in self.methods.bodiless.clone() {
            let (ty, nullable) =
                (self.ground(&method.result), !self.methods.list[id.index()].result_non_null);
            self.methods.list[id.index()].body = Body::Contract(self.domain(&ty, nullable));
        }
        while let Some((id, ty, nullable)) = self.inputs.pending.pop() {
            if !self.slice.has_room_for(self.inputs.entry.kinds.len()) {
                return Err(Fault::unsupported(
                    target.decl.name.span,
                    format!("an input that reaches more than {} types", self.slice.room.kinds),
                ));
            }
            self.inputs.entry.kinds[id.index()].slots = match ty.element() {
                Some(element) => vec![self.domain(element, nullable)],
                None => self.slots(&ty, target),
            };
        }
        Ok(())
    }

    fn parameter_domains(&mut self, target: &MethodRef<'w>) -> Vec<Domain> {
        let (class, mut domains) = (target.owner, Vec::new());
        if target.is_constructor() {
            domains.push(Domain::default());
            if let Some(outer) = self.layout(class).outer {
                let ty = self.ground(&self.classes.slots[outer.index()].ty.clone());
                domains.push(self.domain(&ty, false));
            }
            if self.symbols.sort(class) == ClassSort::Enum {
                domains
                    .extend([self.domain(&self.symbols.string_type(), false), Domain::default()]);
            }
        } else if !target.is_static() {
            domains.push(self.receivers(target));
        }
        let sources = self.symbols.contract_sources(target);
        for (index, ty) in target.parameters.iter().enumerate() {
            let (ty, nullable) = (self.ground(ty), self.is_nullable_parameter(&sources, index));
            domains.push(self.domain(&ty, nullable));
        }
        domains
    }

    /// The objects on which a call runs this very method; if there are none, those that `super` is called on.
    fn receivers(&mut self, target: &MethodRef<'w>) -> Domain {
        let own = self.symbols.own_type(target.owner);
        let own = self.ground(&own);
        if self.symbols.sort(target.owner) == ClassSort::Enum {
            return self.domain(&own, false);
        }
        let all = self.object_types(&own);
        let runs_it = |ty: &&Type| {
            ty.class().is_some_and(|class| {
                self.symbols.implementation(class, target).is_ok_and(|run| run.is(target))
            })
        };
        let direct: Vec<_> = all.iter().filter(runs_it).collect();
        let types = if direct.is_empty() { all.iter().collect() } else { direct };
        Domain {
            kinds: types.into_iter().flat_map(|ty| self.kinds(ty, false)).collect(),
            ..Domain::default()
        }
    }

    fn slots(&mut self, ty: &Type, target: &MethodRef<'w>) -> Vec<Domain> {
        let id = self.class_id(ty);
        self.complete_class(id);
        let fields = self.classes.list[id.index()].fields.clone();
        let describe = |field: FieldId| {
            if self.leaves_out(field, target) {
                return Domain { nullable: true, ..Domain::default() };
            }
            let slot = self.classes.slots[field.index()].clone();
            let own = self.symbols.as_member(ty, slot.owner, &slot.ty);
            let own = self.ground(&own);
            if let Some(made) = slot.made.and_then(|class| self.specialised(class, &own)) {
                return Domain {
                    nullable: slot.nullable,
                    owned: slot.owned,
                    kinds: self.kinds(&made, false),
                };
            } else if !self.symbols.is_library(slot.owner)
                || matches!(slot.ty, Type::Variable(_) | Type::Primitive(_))
            {
                return Domain {
                    owned: slot.owned && own.element().is_some(),
                    ..self.domain(&own, slot.nullable)
                };
            }
            if own.class().is_some_and(|class| self.symbols[class].name == "java.util.UnknownOrder")
            {
                let is_natural = self.has_natural_order(ty, slot.owner);
                let kinds = if is_natural { Vec::new() } else { self.kinds(&own, false) };
                return Domain { nullable: is_natural, owned: false, kinds };
            }
            // A model's own fields hold only models, and its arrays have the erased class.
            let kinds = match own.class() {
                Some(class)
                    if self.symbols.is_abstract(class)
                        || self.symbols.has_modifier(class, "@NoEntry") =>
                {
                    Vec::new()
                }
                _ => vec![self.kind(&own, &slot.ty, slot.nullable)],
            };
            Domain { nullable: slot.nullable, owned: slot.owned, kinds }
        };
        fields.into_iter().map(describe).collect()
    }

    fn domain(&mut self, ty: &Type, nullable: bool) -> Domain {
        if !ty.is_reference() {
            return Domain::default();
        }
        let mut types =
            vec![if self.is_object(ty) { self.symbols.object_type() } else { ty.clone() }];
        if self.is_object(ty) {
            let tested =
                self.inputs.tested.iter().filter(|tested| tested.1 || ty.class().is_some());
            types.extend(tested.map(|tested| tested.0.clone()));
        } else if let Some(class) = ty.class() {
            for (from, to) in self.inputs.narrowed.clone() {
                if self.symbols.is_subclass(class, from) && self.symbols.is_subclass(to, class) {
                    types.extend(self.specialised(to, ty));
                }
            }
        }
        let mut kinds = Vec::new();
        for ty in types {
            kinds.extend(self.object_types(&ty).iter().flat_map(|ty| self.kinds(ty, nullable)));
        }
        kinds.sort_unstable();
        kinds.dedup();
        Domain { nullable, owned: false, kinds }
    }

    fn kinds(&mut self, ty: &Type, nullable: bool) -> Vec<KindId> {
        let Some(class) = ty.class().filter(|&class| self.symbols.sort(class) == ClassSort::Enum)
        else {
            return vec![self.kind(ty, ty, nullable)];
        };
        let types: Vec<_> = self
            .enum_constants(class)
            .into_iter()
            .map(|id| Type::clone(&self.classes.types[id.index()]))
            .collect();
        types.iter().map(|ty| self.kind(ty, ty, false)).collect()
    }

    /// The objects of a ground type. An array gets the class that it is declared with.
    fn kind(&mut self, ty: &Type, declared: &Type, nullable: bool) -> KindId {
        let ty = match ty {
            Type::Class(class, arguments) => {
                let variables = self.symbols.class_variables(*class);
                let complete = |(index, &variable): (usize, &VarId)| match arguments.get(index) {
                    None | Some(Type::Unknown) => self.representative(variable),
                    Some(argument) => argument.clone(),
                };
                Type::Class(*class, variables.iter().enumerate().map(complete).collect())
            }
            _ => ty.clone(),
        };
        let nullable = nullable && ty.element().is_some_and(Type::is_reference);
        let class = self.class_id(if ty.element().is_some() { declared } else { &ty });
        let is_erased = class != self.class_id(&ty);
        // An erased array is filed under a type that no variable has.
        let key = (
            if is_erased {
                Type::Wildcard { bound: Some(Rc::new(ty.clone())), upper: true }
            } else {
                ty.clone()
            },
            nullable,
        );
        if let Some(&id) = self.inputs.ids.get(&key) {
            return id;
        }
        self.instantiate(&self.type_of(Ty::Ref(class)));
        let id = KindId(self.inputs.entry.kinds.len() as u32);
        let name = format!(
            "{}{}{}",
            if is_erased { "erased " } else { "" },
            if nullable { "nullable " } else { "" },
            self.symbols.spell(&ty)
        );
        let is_enum = self.classes.list[class.index()].kind == ClassKind::Enum;
        let slots = vec![
            Domain::default();
            if is_enum { self.classes.list[class.index()].fields.len() } else { 0 }
        ];
        self.inputs.entry.kinds.push(Kind { name, class, slots });
        self.inputs.ids.insert(key, id);
        if let Some(class) = ty
            .class()
            .filter(|&class| self.symbols.is_library(class) && self.classes.modelled.insert(class))
        {
            self.jobs.push_back(Job::Invariants(class));
        }
        self.inputs.pending.extend((!is_enum).then_some((id, ty, nullable)));
        id
    }

    /// The types of the objects that a reference of a ground type can hold. With no class for
    /// them, the type stands for itself, and only its contracts say what its methods do.
    fn object_types(&mut self, ty: &Type) -> Rc<[Type]> {
        let Some(class) = ty.class().filter(|&class| class != self.symbols.object) else {
            return Rc::new([ty.clone()]);
        };
        if let Some(found) = self.inputs.candidates.get(ty) {
            return found.clone();
        }
        let mut found = Vec::new();
        if self.symbols.has_modifier(class, "@NoEntry") && self.symbols.is_library(class) {
            return found.into();
        } else if !self.symbols.is_abstract(class) {
            found.push(ty.clone());
        } else if self.symbols.is_library(class) {
            for name in ENTRY_MODELS.iter() {
                let model = self.symbols.library(name);
                found.extend(self.specialised(model, ty));
            }
            for name in RESERVE_MODELS {
                if found.is_empty() {
                    let model = self.symbols.library(name);
                    found.extend(self.specialised(model, ty));
                }
            }
        }
        for &subclass in self.symbols.subclasses(class).iter() {
            if !self.symbols.is_abstract(subclass) {
                found.extend(self.specialised(subclass, ty));
            }
        }
        if found.is_empty() {
            found.push(ty.clone());
        }
        self.inputs.candidates.entry(ty.clone()).or_insert(found.into()).clone()
    }

    /// A class with the type arguments that make it a subtype of a ground type, if any do.
    fn specialised(&mut self, class: Sym, wanted: &Type) -> Option<Type> {
        let Type::Class(ancestor, arguments) = wanted else { return None };
        let (own, variables) = (self.symbols.own_type(class), self.symbols.class_variables(class));
        let inherited = self.symbols.arguments_as(&own, *ancestor)?;
        let mut found = vec![None; variables.len()];
        for (inherited, argument) in inherited.iter().zip(arguments.iter()) {
            self.symbols.infer(inherited, argument, &variables, &mut found);
        }
        let found: Vec<_> = found.into_iter().map(|ty| ty.unwrap_or(Type::Unknown)).collect();
        let agrees = |(inherited, argument): (&Type, &Type)| {
            let own = inherited.substitute(&variables, &found);
            own == Type::Unknown
                || *argument == Type::Unknown
                || self.symbols.erase(&own) == self.symbols.erase(argument)
        };
        let is_consistent = inherited.iter().zip(arguments.iter()).all(agrees);
        let is_within = |(&variable, ty): (&VarId, &Type)| {
            self.symbols.bounds(variable).iter().all(|bound| self.symbols.is_subtype(ty, bound))
        };
        (is_consistent && variables.iter().zip(&found).all(is_within))
            .then(|| Type::Class(class, found.into()))
    }

    /// `Unknown` stays where any type argument will do.
    fn ground(&mut self, ty: &Type) -> Type {
        match ty {
            Type::Variable(variable) => self.representative(*variable),
            Type::Wildcard { bound: Some(bound), .. } => self.ground(bound),
            Type::Wildcard { .. } => Type::Unknown,
            Type::Array(element) => Type::Array(Rc::new(self.ground(element))),
            Type::Class(class, _) if ty.size() > LARGEST_TYPE => Type::raw(*class),
            Type::Class(class, arguments) => Type::Class(
                *class,
                arguments.iter().map(|argument| self.ground(argument)).collect(),
            ),
            _ => ty.clone(),
        }
    }

    /// The type that a type variable has on entry. All unbounded ones share one, which is itself a variable.
    fn representative(&mut self, variable: VarId) -> Type {
        let bounds = self.symbols.uppers(&Type::Variable(variable));
        let integer = self.symbols.boxed(&Type::INT);
        if bounds.iter().all(|bound| self.is_object(bound)) {
            let comparable = self.symbols.library("java.lang.Comparable");
            return Type::Variable(self.symbols.class_variables(comparable)[0]);
        }
        let mut candidates = vec![integer];
        if let Some(class) = bounds[0].class().filter(|_| bounds.len() > 1) {
            candidates
                .extend(self.symbols.subclasses(class).iter().map(|&subclass| Type::raw(subclass)));
        }
        let fitting = candidates
            .into_iter()
            .find(|ty| bounds.iter().all(|bound| self.symbols.is_subtype(ty, bound)));
        fitting.unwrap_or_else(|| self.symbols.erase(&bounds[0]))
    }
}
