//! Java's types. Type arguments decide what members mean and what the entry heap holds, but a
//! value's fitness for a type is judged by erasure, so a gap in inference is never an error.

use std::rc::Rc;

use super::{Scope, Sym, Symbols};
use crate::ir::Ty;
use crate::java::{ClassSort, TypeParameter};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::ir) struct VarId(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::ir) enum Type {
    /// Anything but `Ty::Ref`.
    Primitive(Ty),
    /// With no arguments, or one for each of [`Symbols::class_variables`].
    Class(Sym, Rc<[Type]>),
    Array(Rc<Type>),
    Variable(VarId),
    Wildcard {
        bound: Option<Rc<Type>>,
        upper: bool,
    },
    /// A reference type that could not be inferred. It fits everywhere.
    Unknown,
}

pub(super) struct Variable<'w> {
    parameter: &'w TypeParameter,
    scope: Scope<'w>,
    bounds: Option<Rc<[Type]>>,
}

const BOXES: [(Ty, &str); 8] = [
    (Ty::Bool, "java.lang.Boolean"),
    (Ty::Byte, "java.lang.Byte"),
    (Ty::Short, "java.lang.Short"),
    (Ty::Char, "java.lang.Character"),
    (Ty::Int, "java.lang.Integer"),
    (Ty::Long, "java.lang.Long"),
    (Ty::Float, "java.lang.Float"),
    (Ty::Double, "java.lang.Double"),
];

pub(in crate::ir) fn box_name(primitive: Ty) -> Option<&'static str> {
    BOXES.iter().find(|entry| entry.0 == primitive).map(|entry| entry.1)
}

/// Whether one primitive type is the other or converts to it with no cast.
pub(in crate::ir) fn widens(from: Ty, to: Ty) -> bool {
    let small = from == Ty::Byte && to == Ty::Short;
    from == to || small || from.is_numeric() && to.is_numeric() && to >= Ty::Int && from < to
}

impl Type {
    pub(in crate::ir) const BOOL: Type = Type::Primitive(Ty::Bool);
    pub(in crate::ir) const INT: Type = Type::Primitive(Ty::Int);
    pub(in crate::ir) const VOID: Type = Type::Primitive(Ty::Void);
    pub(in crate::ir) const NULL: Type = Type::Primitive(Ty::Null);

    pub(in crate::ir) fn raw(class: Sym) -> Type {
        Type::Class(class, Rc::default())
    }

    pub(in crate::ir) fn class(&self) -> Option<Sym> {
        match self {
            Type::Class(class, _) => Some(*class),
            _ => None,
        }
    }

    pub(in crate::ir) fn element(&self) -> Option<&Type> {
        match self {
            Type::Array(element) => Some(element),
            _ => None,
        }
    }

    pub(in crate::ir) fn primitive(&self) -> Option<Ty> {
        match self {
            Type::Primitive(ty) if *ty != Ty::Null => Some(*ty),
            _ => None,
        }
    }

    pub(in crate::ir) fn is_reference(&self) -> bool {
        self.primitive().is_none()
    }

    /// The bound of a wildcard, whichever way it goes: what can be passed for it.
    pub(in crate::ir) fn unwild(&self) -> Type {
        match self {
            Type::Wildcard { bound: Some(bound), .. } => bound.unwild(),
            Type::Wildcard { bound: None, .. } => Type::Unknown,
            _ => self.clone(),
        }
    }

    pub(in crate::ir) fn substitute(&self, variables: &[VarId], arguments: &[Type]) -> Type {
        let inner = |ty: &Type| ty.substitute(variables, arguments);
        match self {
            _ if variables.is_empty() => self.clone(),
            Type::Variable(variable) => {
                let index = variables.iter().position(|other| other == variable);
                index.and_then(|index| arguments.get(index)).unwrap_or(self).clone()
            }
            Type::Class(class, own) if !own.is_empty() => {
                Type::Class(*class, own.iter().map(inner).collect()).capped()
            }
            Type::Array(element) => Type::Array(Rc::new(inner(element).unwild())),
            Type::Wildcard { bound: Some(bound), upper } => {
                Type::Wildcard { bound: Some(Rc::new(inner(bound))), upper: *upper }
            }
            _ => self.clone(),
        }
    }

    /// Substitution can double a type at each call of a chain, so large ones lose their arguments.
    fn capped(self) -> Type {
        match &self {
            Type::Class(class, own) if self.size() > 64 => {
                Type::Class(*class, own.iter().map(|_| Type::Unknown).collect())
            }
            _ => self,
        }
    }

    /// Whether the type, or one within it, passes a test.
    pub(in crate::ir) fn holds(&self, test: &dyn Fn(&Type) -> bool) -> bool {
        test(self)
            || match self {
                Type::Class(_, arguments) => arguments.iter().any(|argument| argument.holds(test)),
                Type::Array(inner) | Type::Wildcard { bound: Some(inner), .. } => inner.holds(test),
                _ => false,
            }
    }

    pub(in crate::ir) fn size(&self) -> usize {
        1 + match self {
            Type::Class(_, arguments) => arguments.iter().map(Type::size).sum(),
            Type::Array(inner) | Type::Wildcard { bound: Some(inner), .. } => inner.size(),
            _ => 0,
        }
    }
}

impl<'w> Symbols<'w> {
    pub(in crate::ir) fn object_type(&self) -> Type {
        Type::raw(self.object)
    }

    pub(in crate::ir) fn string_type(&self) -> Type {
        Type::raw(self.string)
    }

    pub(super) fn variable(&mut self, parameter: &'w TypeParameter, scope: &Scope<'w>) -> VarId {
        *self.variable_ids.entry(parameter).or_insert_with(|| {
            self.variables.push(Variable { parameter, scope: scope.clone(), bounds: None });
            VarId(self.variables.len() as u32 - 1)
        })
    }

    /// Never empty.
    pub(in crate::ir) fn bounds(&mut self, variable: VarId) -> Rc<[Type]> {
        let index = variable.0 as usize;
        if let Some(bounds) = &self.variables[index].bounds {
            return bounds.clone();
        }
        let mut bounds: Rc<[Type]> = Rc::new([self.object_type()]);
        self.variables[index].bounds = Some(bounds.clone());
        let (parameter, scope) =
            (self.variables[index].parameter, self.variables[index].scope.clone());
        let written: Vec<_> =
            parameter.bounds.iter().map(|bound| self.resolve(&scope, bound)).collect();
        if !written.is_empty() && !written.iter().any(|bound| self.is_bounded_by(bound, variable)) {
            bounds = written.into();
        }
        self.variables[index].bounds = Some(bounds.clone());
        bounds
    }

    fn is_bounded_by(&mut self, ty: &Type, variable: VarId) -> bool {
        match ty {
            Type::Variable(own) => {
                *own == variable
                    || self.bounds(*own).iter().any(|bound| self.is_bounded_by(bound, variable))
            }
            other => other.class().is_none(),
        }
    }

    /// Its own type variables, and then those of the classes whose objects it belongs to.
    pub(in crate::ir) fn class_variables(&mut self, class: Sym) -> Rc<[VarId]> {
        if let Some(variables) = &self[class].variables {
            return variables.clone();
        }
        let mut variables = Vec::new();
        if let Some(part) = self.parts(class).first() {
            let scope = self.scope(class, part.unit);
            variables.extend(
                part.decl.type_parameters.iter().map(|parameter| self.variable(parameter, &scope)),
            );
        }
        if let Some(outer) = self[class].outer.filter(|_| self[class].is_inner) {
            variables.extend(self.class_variables(outer).iter());
        }
        self.entry(class).variables.insert(variables.into()).clone()
    }

    /// The type of `this`.
    pub(in crate::ir) fn own_type(&mut self, class: Sym) -> Type {
        Type::Class(class, self.class_variables(class).iter().map(|&v| Type::Variable(v)).collect())
    }

    /// The class or array type that a value of this type is known to have.
    pub(in crate::ir) fn upper(&mut self, ty: &Type) -> Type {
        match ty {
            Type::Variable(variable) => {
                let bounds = self.bounds(*variable);
                self.upper(&bounds[0])
            }
            Type::Wildcard { bound: Some(bound), upper: true } => self.upper(bound),
            Type::Wildcard { .. } | Type::Unknown => self.object_type(),
            _ => ty.clone(),
        }
    }

    /// Like `upper`, with every bound of a type variable.
    pub(in crate::ir) fn uppers(&mut self, ty: &Type) -> Vec<Type> {
        match ty {
            Type::Variable(variable) => {
                self.bounds(*variable).iter().flat_map(|bound| self.uppers(bound)).collect()
            }
            _ => vec![self.upper(ty)],
        }
    }

    pub(in crate::ir) fn erase(&mut self, ty: &Type) -> Type {
        match self.upper(ty) {
            Type::Class(class, _) => Type::raw(class),
            Type::Array(element) => Type::Array(Rc::new(self.erase(&element))),
            primitive => primitive,
        }
    }

    /// The type arguments that a type gives to one of its ancestors; none if it is raw.
    pub(in crate::ir) fn arguments_as(&mut self, ty: &Type, ancestor: Sym) -> Option<Rc<[Type]>> {
        for upper in self.uppers(ty) {
            let Type::Class(class, arguments) = upper else { continue };
            if class == ancestor {
                return Some(arguments);
            }
            let parents = self.supertypes(class);
            let leads_there = |parent: &&Type| {
                parent.class().is_some_and(|class| self.is_subclass(class, ancestor))
            };
            if let Some(parent) = parents.iter().find(leads_there) {
                let parent = self.instantiate(parent, class, &arguments);
                return self.arguments_as(&parent, ancestor);
            }
        }
        None
    }

    /// A type written in a class, given the class's type arguments.
    pub(in crate::ir) fn instantiate(&mut self, ty: &Type, class: Sym, arguments: &[Type]) -> Type {
        let variables = self.class_variables(class);
        if arguments.len() == variables.len() {
            ty.substitute(&variables, arguments)
        } else {
            self.erase(ty)
        }
    }

    /// A type written in `owner`, as a member of the receiver's type.
    pub(in crate::ir) fn as_member(&mut self, receiver: &Type, owner: Sym, ty: &Type) -> Type {
        if ty.primitive().is_some() || self.class_variables(owner).is_empty() {
            return ty.clone();
        }
        let arguments = self.arguments_as(receiver, owner).unwrap_or_default();
        self.instantiate(ty, owner, &arguments)
    }

    /// The type of a value that is read from a member, given its substituted and declared types.
    pub(in crate::ir) fn read_type(&mut self, substituted: Type, declared: &Type) -> Type {
        match substituted {
            Type::Wildcard { bound: Some(bound), upper: true } => {
                let (ty, erased) =
                    (self.read_type((*bound).clone(), declared), self.erase(declared));
                if self.is_subtype(&ty, &erased) { ty } else { erased }
            }
            Type::Wildcard { .. } => self.erase(declared),
            ty => ty,
        }
    }

    pub(in crate::ir) fn unboxed(&mut self, ty: &Type) -> Option<Ty> {
        ty.primitive().or_else(|| {
            let class = self.upper(ty).class().filter(|&class| self.is_library(class))?;
            BOXES.iter().find(|entry| entry.1 == self[class].name).map(|entry| entry.0)
        })
    }

    pub(in crate::ir) fn boxed(&mut self, ty: &Type) -> Type {
        ty.primitive().and_then(box_name).map_or(ty.clone(), |name| Type::raw(self.library(name)))
    }

    /// By erasure. Primitive types are subtypes of those that they widen to.
    pub(in crate::ir) fn is_subtype(&mut self, from: &Type, to: &Type) -> bool {
        match (from.primitive(), to.primitive()) {
            (Some(from), Some(to)) => return widens(from, to),
            (None, None) if *from == Type::NULL || *from == Type::Unknown => return true,
            (None, None) => {}
            _ => return false,
        }
        let to = self.upper(to);
        self.uppers(from).iter().any(|from| match (from, &to) {
            (Type::Class(from, _), Type::Class(to, _)) => self.is_subclass(*from, *to),
            (Type::Array(from), Type::Array(to)) if from.is_reference() => {
                self.is_subtype(from, to)
            }
            (Type::Array(from), Type::Array(to)) => from == to,
            (Type::Array(_), Type::Class(to, _)) => self.is_array_supertype(*to),
            _ => false,
        })
    }

    pub(in crate::ir) fn is_array_supertype(&self, class: Sym) -> bool {
        class == self.object
            || ["java.lang.Cloneable", "java.io.Serializable"].contains(&&*self[class].name)
    }

    /// Whether one reference type could be a subtype of another through classes that have no model.
    pub(in crate::ir) fn may_be_subtype(&mut self, from: &Type, to: &Type) -> bool {
        match (self.upper(from), self.upper(to)) {
            (Type::Array(from), Type::Array(to)) => self.may_be_subtype(&from, &to),
            (Type::Class(from, _), Type::Class(to, _)) => {
                let extends_library =
                    self.ancestors(from).iter().any(|&a| a != self.object && self.is_library(a));
                let is_unclear = self.opaque_ancestor(from).is_some() || self.fault(from).is_some();
                is_unclear && !self.is_final(to) || extends_library && self.is_opaque(to)
            }
            _ => false,
        }
    }

    /// Whether some object could have both reference types.
    pub(in crate::ir) fn is_castable(&mut self, from: &Type, to: &Type) -> bool {
        if self.is_subtype(from, to)
            || self.is_subtype(to, from)
            || self.may_be_subtype(from, to)
            || self.may_be_subtype(to, from)
        {
            return true;
        }
        match (self.upper(from), self.upper(to)) {
            (Type::Array(from), Type::Array(to)) => {
                from.is_reference() && to.is_reference() && self.is_castable(&from, &to)
            }
            (Type::Class(a, _), Type::Class(b, _)) => {
                [(a, b), (b, a)].into_iter().any(|(interface, other)| {
                    (self.is_interface(interface) || self.is_opaque(interface))
                        && !self.is_final(other)
                        && self.sort(other) != ClassSort::Enum
                })
            }
            _ => false,
        }
    }

    /// With qualified names, as in a signature.
    pub(in crate::ir) fn spell(&self, ty: &Type) -> String {
        self.spell_with(ty, &|class| self[class].name.clone())
    }

    /// With simple names, as in a message.
    pub(in crate::ir) fn show(&self, ty: &Type) -> String {
        self.spell_with(ty, &|class| {
            self[class].name.rsplit('.').next().unwrap_or_default().to_owned()
        })
    }

    fn spell_with(&self, ty: &Type, name: &dyn Fn(Sym) -> String) -> String {
        match ty {
            Type::Primitive(Ty::Bool) => "boolean".to_owned(),
            Type::Primitive(Ty::Big) => "\\bigint".to_owned(),
            Type::Primitive(ty) => format!("{ty:?}").to_lowercase(),
            Type::Class(class, arguments) if arguments.is_empty() => name(*class),
            Type::Class(class, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|ty| self.spell_with(ty, name)).collect();
                format!("{}<{}>", name(*class), arguments.join(","))
            }
            Type::Array(element) => self.spell_with(element, name) + "[]",
            Type::Variable(variable) => {
                self.variables[variable.0 as usize].parameter.name.text.clone()
            }
            Type::Wildcard { .. } | Type::Unknown => "?".to_owned(),
        }
    }
}
