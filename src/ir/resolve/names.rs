//! What a type's name means where it stands.

use std::rc::Rc;

use super::{Part, Scope, Sym, Symbols, Type};
use crate::ir::Ty;
use crate::ir::sources::{self, is_model};
use crate::java::{Import, Primitive, TypeKind, TypeName, TypeParameter, Unit};

pub(super) fn qualify(package: &str, name: &str) -> String {
    if package.is_empty() { name.to_owned() } else { format!("{package}.{name}") }
}

impl<'w> Symbols<'w> {
    /// A name that is not found stands for an opaque class.
    pub(in crate::ir) fn resolve(&mut self, scope: &Scope<'w>, name: &TypeName) -> Type {
        match &name.kind {
            TypeKind::Primitive(primitive) => Type::Primitive(match primitive {
                Primitive::Void => Ty::Void,
                Primitive::Boolean => Ty::Bool,
                Primitive::Byte => Ty::Byte,
                Primitive::Short => Ty::Short,
                Primitive::Char => Ty::Char,
                Primitive::Int => Ty::Int,
                Primitive::Long => Ty::Long,
                Primitive::Float => Ty::Float,
                Primitive::Double => Ty::Double,
                Primitive::Bigint => Ty::Big,
            }),
            TypeKind::Array(element) => Type::Array(Rc::new(self.resolve(scope, element))),
            TypeKind::Wildcard { bound, upper } => Type::Wildcard {
                bound: bound.as_ref().map(|bound| Rc::new(self.argument(scope, bound))),
                upper: *upper,
            },
            TypeKind::Named(path, arguments) => {
                let path: Vec<_> = path.iter().map(|part| part.text.as_str()).collect();
                match self.resolve_path(scope, &path) {
                    Type::Class(class, _) => {
                        let arguments =
                            arguments.iter().flatten().map(|ty| self.argument(scope, ty)).collect();
                        self.applied(class, arguments)
                    }
                    other => other,
                }
            }
        }
    }

    /// JML's parser lets a primitive through, which its own generic types can take.
    fn argument(&mut self, scope: &Scope<'w>, name: &TypeName) -> Type {
        match self.resolve(scope, name) {
            Type::Primitive(_) => Type::Unknown,
            ty => ty,
        }
    }

    /// An inner class also carries the type arguments of the classes around it.
    pub(in crate::ir) fn applied(&mut self, class: Sym, mut arguments: Vec<Type>) -> Type {
        if arguments.is_empty() && !self[class].is_inner {
            return Type::raw(class);
        }
        if self.decl(class).map(|decl| decl.type_parameters.len()) != Some(arguments.len()) {
            return Type::raw(class);
        }
        arguments.extend(
            self.class_variables(class)[arguments.len()..].iter().map(|&v| Type::Variable(v)),
        );
        Type::Class(class, arguments.into())
    }

    fn resolve_path(&mut self, scope: &Scope<'w>, path: &[&str]) -> Type {
        let class = match self.find_type(scope, path[0]) {
            Some(ty) if path.len() == 1 => return ty,
            Some(Type::Class(class, _)) => self.members_of(class, &path[1..]),
            _ if path[0].starts_with('\\') => return Type::Unknown,
            _ => self.qualified(scope.unit, path),
        };
        Type::raw(class)
    }

    fn members_of(&mut self, class: Sym, path: &[&str]) -> Sym {
        path.iter().fold(class, |outer, name| {
            self.member_class(outer, name)
                .unwrap_or_else(|| self.top_level(None, &qualify(&self[outer].name, name)))
        })
    }

    /// The class of a name that starts with its package.
    pub(in crate::ir) fn qualified(&mut self, from: &'w Unit, path: &[&str]) -> Sym {
        self.find_qualified(from, path).unwrap_or_else(|| self.top_level(None, &path.join(".")))
    }

    fn find_qualified(&mut self, from: &'w Unit, path: &[&str]) -> Option<Sym> {
        (1..path.len()).find_map(|split| {
            let class = self.in_package(from, &path[..split].join("."), path[split])?;
            Some(self.members_of(class, &path[split + 1..]))
        })
    }

    pub(in crate::ir) fn in_package(
        &mut self,
        from: &'w Unit,
        package: &str,
        name: &str,
    ) -> Option<Sym> {
        let qualified_name = qualify(package, name);
        let file = if package == from.package
            && from.classes.iter().any(|class| class.name.text == name)
        {
            // A `.jml` file speaks of the class that has the code.
            let is_twin = from.file.path.ends_with(".jml");
            is_twin
                .then(|| self.sources.nearest(package, name, from.id, ".java"))
                .flatten()
                .or(Some(from.id))
        } else if is_model(from.id) {
            sources::model(&qualified_name)
        } else {
            let model = sources::model(&qualified_name).filter(|_| package != "stryker");
            let own = || self.sources.nearest(package, name, from.id, "");
            if package.starts_with("java.") { model.or_else(own) } else { own().or(model) }
        };
        Some(self.top_level(Some(file?), &qualified_name))
    }

    pub(in crate::ir) fn member_class(&mut self, class: Sym, name: &str) -> Option<Sym> {
        // Not `ancestors`, which would remember supertypes that are still being resolved.
        let (mut owners, mut next) = (vec![class], 0);
        while let Some(&owner) = owners.get(next) {
            next += 1;
            for part in self.parts(owner).iter() {
                let found = part.decl.classes.iter().find(|decl| decl.name.text == name);
                if let Some(decl) =
                    found.filter(|decl| owner == class || !decl.modifiers.has("private"))
                {
                    return Some(self.member(owner, Part { unit: part.unit, decl }));
                }
            }
            for parent in self.supertypes(owner).iter().filter_map(Type::class) {
                if !owners.contains(&parent) && parent != self.object {
                    owners.push(parent);
                }
            }
        }
        None
    }

    /// The class or type variable of a simple name, if any is declared or imported by that name.
    pub(in crate::ir) fn find_type(&mut self, scope: &Scope<'w>, name: &str) -> Option<Type> {
        let named =
            |parameters: &'w [TypeParameter]| parameters.iter().find(|p| p.name.text == name);
        if let Some(&(_, class)) = scope.local_classes.iter().rfind(|local| local.0 == name) {
            return Some(Type::raw(class));
        }
        if let Some(parameter) = named(scope.type_parameters) {
            return Some(Type::Variable(self.variable(parameter, scope)));
        }
        let class = scope.class;
        if let Some(&Part { unit, decl }) = self.parts(class).first()
            && let Some(parameter) = named(&decl.type_parameters)
        {
            return Some(Type::Variable(self.variable(parameter, &self.scope(class, unit))));
        }
        if self[class].simple_name == name {
            return Some(Type::raw(class));
        }
        if let Some(member) = self.member_class(class, name) {
            return Some(Type::raw(member));
        }
        match (self[class].site.clone(), self[class].outer) {
            (Some(site), _) => self.find_type(&site, name),
            (None, Some(outer)) => self.find_type(&self.scope(outer, scope.unit), name),
            (None, None) => self.visible_in(scope.unit, name).map(Type::raw),
        }
    }

    fn visible_in(&mut self, unit: &'w Unit, name: &str) -> Option<Sym> {
        let key = (unit.id, name.to_owned());
        if let Some(&class) = self.visible.get(&key) {
            return class;
        }
        // An import of a nested class may lead back here through that class's supertypes.
        self.visible.insert(key.clone(), None);
        let class = self
            .imported(unit, name)
            .or_else(|| self.in_own_package(unit, name))
            .or_else(|| self.on_demand(unit, name));
        self.visible.insert(key, class);
        class
    }

    fn imported(&mut self, unit: &'w Unit, name: &str) -> Option<Sym> {
        let is_named = |import: &&Import| {
            !import.on_demand && import.path.last().is_some_and(|last| last == name)
        };
        unit.imports.iter().filter(is_named).find_map(|import| {
            let path: Vec<_> = import.path.iter().map(String::as_str).collect();
            if import.is_static {
                let owner = self.find_qualified(unit, &path[..path.len() - 1])?;
                self.member_class(owner, name)
            } else {
                Some(self.qualified(unit, &path))
            }
        })
    }

    fn in_own_package(&mut self, unit: &'w Unit, name: &str) -> Option<Sym> {
        let class = self.in_package(unit, &unit.package, name);
        let is_near = |file| is_model(file) || self.sources.are_neighbours(file, unit.id);
        // Looking through the folder reads all of it, which the commonest names should not cost.
        let is_settled = is_model(unit.id)
            || class.and_then(|class| self[class].file).is_some_and(is_near)
            || class.is_none() && sources::model(&qualify("java.lang", name)).is_some();
        let file = if is_settled { None } else { self.sources.neighbour_declaring(name, unit.id) };
        file.map(|file| self.top_level(Some(file), &qualify(&unit.package, name))).or(class)
    }

    fn on_demand(&mut self, unit: &'w Unit, name: &str) -> Option<Sym> {
        let java_lang = ["java".to_owned(), "lang".to_owned()];
        let paths =
            unit.imports.iter().filter(|import| import.on_demand).map(|import| &import.path[..]);
        paths.chain([&java_lang[..]]).find_map(|path| {
            let parts: Vec<_> = path.iter().map(String::as_str).collect();
            let class = self.in_package(unit, &parts.join("."), name).or_else(|| {
                let owner = self.find_qualified(unit, &parts)?;
                self.member_class(owner, name)
            })?;
            // The models' own helpers must not hide a class of the user's.
            (is_model(unit.id)
                || !self.is_library(class)
                || self.has_modifier(class, "public")
                || self[class].outer.is_some())
            .then_some(class)
        })
    }

    /// The classes whose static members of this name a file imports.
    pub(in crate::ir) fn static_imports(&mut self, unit: &'w Unit, name: &str) -> Vec<Sym> {
        let mut imports: Vec<_> = unit.imports.iter().filter(|import| import.is_static).collect();
        imports.sort_by_key(|import| import.on_demand);
        let owner = |import: &Import| {
            let mut path: Vec<_> = import.path.iter().map(String::as_str).collect();
            (import.on_demand || path.pop() == Some(name)).then(|| self.qualified(unit, &path))
        };
        imports.into_iter().filter_map(owner).collect()
    }
}
