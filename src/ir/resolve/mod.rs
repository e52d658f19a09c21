//! Name resolution and the type system. A class is parsed when its declaration is first needed.

mod generics;
mod members;
mod names;
mod types;

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use members::{CONSTRUCTOR, FieldSymbol, MethodSymbol, Visibility};
pub(super) use types::{Type, VarId, box_name, widens};

use super::sources::{self, Sources};
use crate::java::{ClassDecl, ClassSort, Fault, Modifiers, TypeParameter, Unit};
use crate::source::FileId;

/// A class or interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sym(u32);

/// A declaration of a class: in Java, or in a `.jml` file.
#[derive(Clone, Copy)]
pub(super) struct Part<'w> {
    pub(super) unit: &'w Unit,
    pub(super) decl: &'w ClassDecl,
}

/// Where a type name is looked up.
#[derive(Clone)]
pub(super) struct Scope<'w> {
    pub(super) unit: &'w Unit,
    pub(super) class: Sym,
    pub(super) type_parameters: &'w [TypeParameter],
    pub(super) local_classes: Vec<(&'w str, Sym)>,
}

#[derive(Default)]
pub(super) struct ClassSymbol<'w> {
    pub(super) name: String,
    pub(super) binary_name: String,
    pub(super) simple_name: String,
    /// None for an opaque class.
    pub(super) file: Option<FileId>,
    /// The class that its declaration stands in.
    pub(super) outer: Option<Sym>,
    /// Its objects belong to an object of `outer`.
    pub(super) is_inner: bool,
    /// Where a local or anonymous class, or that of a lambda, is declared.
    pub(super) site: Option<Scope<'w>>,
    parts: Option<Rc<[Part<'w>]>>,
    supertypes: Option<Rc<[Type]>>,
    ancestors: Option<Rc<[Sym]>>,
    variables: Option<Rc<[VarId]>>,
}

pub(super) struct Symbols<'w> {
    pub(super) sources: &'w Sources,
    pub(super) object: Sym,
    pub(super) string: Sym,
    /// The files whose declarations have been looked at.
    pub(super) read: BTreeSet<FileId>,
    classes: Vec<ClassSymbol<'w>>,
    names_taken: FxHashSet<String>,
    top_level: FxHashMap<(Option<FileId>, String), Sym>,
    nested: FxHashMap<*const ClassDecl, Sym>,
    visible: FxHashMap<(FileId, String), Option<Sym>>,
    subclasses: FxHashMap<Sym, Rc<[Sym]>>,
    variables: Vec<types::Variable<'w>>,
    variable_ids: FxHashMap<*const TypeParameter, VarId>,
    methods: FxHashMap<(Sym, String), Rc<[Rc<MethodSymbol<'w>>]>>,
    fields: FxHashMap<Sym, Rc<[Rc<FieldSymbol<'w>>]>>,
}

impl<'w> std::ops::Index<Sym> for Symbols<'w> {
    type Output = ClassSymbol<'w>;

    fn index(&self, class: Sym) -> &Self::Output {
        &self.classes[class.0 as usize]
    }
}

impl<'w> Symbols<'w> {
    pub(super) fn new(sources: &'w Sources) -> Self {
        let (read, classes, names_taken, top_level, nested, visible) = Default::default();
        let (subclasses, variables, variable_ids, methods, fields) = Default::default();
        let mut symbols = Symbols {
            sources,
            object: Sym(0),
            string: Sym(0),
            read,
            classes,
            names_taken,
            top_level,
            nested,
            visible,
            subclasses,
            variables,
            variable_ids,
            methods,
            fields,
        };
        symbols.object = symbols.library("java.lang.Object");
        symbols.string = symbols.library("java.lang.String");
        symbols
    }

    fn entry(&mut self, class: Sym) -> &mut ClassSymbol<'w> {
        &mut self.classes[class.0 as usize]
    }

    /// Classes of one name from different files get a number, since names are unique.
    fn add(&mut self, mut class: ClassSymbol<'w>) -> Sym {
        let plain = class.name.clone();
        for copy in 2.. {
            if self.names_taken.insert(class.name.clone()) {
                break;
            }
            class.name = format!("{plain}${copy}");
        }
        self.classes.push(class);
        Sym(self.classes.len() as u32 - 1)
    }

    /// A top-level class of the JDK; opaque if it has no model.
    pub(super) fn library(&mut self, qualified_name: &str) -> Sym {
        self.top_level(sources::model(qualified_name), qualified_name)
    }

    fn top_level(&mut self, file: Option<FileId>, qualified_name: &str) -> Sym {
        let key = (file, qualified_name.to_owned());
        if let Some(&class) = self.top_level.get(&key) {
            return class;
        }
        let simple_name = qualified_name.rsplit('.').next().unwrap_or_default().to_owned();
        let (name, binary_name) = (key.1.clone(), key.1.clone());
        let class =
            self.add(ClassSymbol { name, binary_name, simple_name, file, ..Default::default() });
        self.top_level.insert(key, class);
        class
    }

    fn member(&mut self, outer: Sym, part: Part<'w>) -> Sym {
        if let Some(&class) = self.nested.get(&std::ptr::from_ref(part.decl)) {
            return class;
        }
        let simple_name = part.decl.name.text.clone();
        let is_inner = part.decl.sort == ClassSort::Class
            && !part.decl.modifiers.has("static")
            && !self.is_interface(outer);
        let twins = self
            .parts(outer)
            .iter()
            .flat_map(|outer| {
                let same = outer.decl.classes.iter().filter(|decl| decl.name.text == simple_name);
                same.take(1).map(|decl| Part { unit: outer.unit, decl })
            })
            .collect();
        let class = self.add(ClassSymbol {
            name: format!("{}.{simple_name}", self[outer].name),
            binary_name: format!("{}${simple_name}", self[outer].binary_name),
            simple_name,
            file: Some(part.unit.id),
            outer: Some(outer),
            is_inner,
            parts: Some(twins),
            ..Default::default()
        });
        self.nested.insert(part.decl, class);
        class
    }

    /// A local or anonymous class; with no declaration, the class of a lambda.
    pub(super) fn local(
        &mut self,
        site: &Scope<'w>,
        decl: Option<&'w ClassDecl>,
        name: String,
        is_inner: bool,
        supertype: Option<Type>,
    ) -> Sym {
        if let Some(&class) = decl.and_then(|decl| self.nested.get(&std::ptr::from_ref(decl))) {
            return class;
        }
        let supertypes = supertype.map(|ty| match ty.class() {
            Some(class) if self.is_interface(class) => Rc::from([self.object_type(), ty]),
            _ => Rc::from([ty]),
        });
        let class = self.add(ClassSymbol {
            name: format!("{}${name}", self[site.class].name),
            binary_name: format!("{}${name}", self[site.class].binary_name),
            simple_name: decl.map_or(String::new(), |decl| decl.name.text.clone()),
            file: Some(site.unit.id),
            outer: Some(site.class),
            is_inner,
            site: Some(site.clone()),
            parts: Some(decl.map(|decl| Part { unit: site.unit, decl }).into_iter().collect()),
            supertypes,
            ..Default::default()
        });
        self.nested.extend(decl.map(|decl| (std::ptr::from_ref(decl), class)));
        class
    }

    /// Every class of a file that has a qualified name, outer ones first.
    pub(super) fn declared_in(&mut self, file: FileId) -> Vec<(Sym, Part<'w>)> {
        let unit = self.sources.unit(file);
        let top_level = |decl: &'w ClassDecl| {
            (
                self.top_level(Some(file), &names::qualify(&unit.package, &decl.name.text)),
                Part { unit, decl },
            )
        };
        let mut classes: Vec<_> = unit.classes.iter().map(top_level).collect();
        let mut next = 0;
        while let Some(&(outer, part)) = classes.get(next) {
            let nested = part.decl.classes.iter().map(|decl| Part { unit, decl });
            classes.extend(nested.map(|part| (self.member(outer, part), part)));
            next += 1;
        }
        classes
    }

    /// The declarations of a class, the one with its code first.
    pub(super) fn parts(&mut self, class: Sym) -> Rc<[Part<'w>]> {
        if let Some(parts) = &self[class].parts {
            return parts.clone();
        }
        let (sources, name) = (self.sources, self[class].simple_name.clone());
        let mut files = Vec::from_iter(self[class].file);
        if let Some(&file) = files.first().filter(|&&file| !sources::is_model(file)) {
            files.extend(
                sources
                    .nearest(&sources.unit(file).package, &name, file, ".jml")
                    .filter(|&twin| twin != file),
            );
        }
        self.read.extend(&files);
        let declared = |file| {
            let unit = sources.unit(file);
            unit.classes.iter().find(|decl| decl.name.text == name).map(|decl| Part { unit, decl })
        };
        let parts: Rc<[_]> = files.into_iter().filter_map(declared).collect();
        self.entry(class).parts = Some(parts.clone());
        parts
    }

    pub(super) fn decl(&mut self, class: Sym) -> Option<&'w ClassDecl> {
        self.parts(class).first().map(|part| part.decl)
    }

    /// Why a class that has a file has no declaration.
    pub(super) fn fault(&mut self, class: Sym) -> Option<Fault> {
        if !self.parts(class).is_empty() || self[class].site.is_some() {
            return None;
        }
        let unit = self.sources.unit(self[class].file?);
        unit.fault.clone().or_else(|| unit.broken.first().map(|broken| broken.1.clone()))
    }

    pub(super) fn scope(&self, class: Sym, unit: &'w Unit) -> Scope<'w> {
        Scope { unit, class, type_parameters: &[], local_classes: Vec::new() }
    }

    pub(super) fn is_opaque(&self, class: Sym) -> bool {
        self[class].file.is_none()
    }

    pub(super) fn is_library(&self, class: Sym) -> bool {
        self[class].file.is_some_and(sources::is_model)
    }

    pub(super) fn is_users(&self, class: Sym) -> bool {
        !self.is_opaque(class) && !self.is_library(class)
    }

    pub(super) fn sort(&mut self, class: Sym) -> ClassSort {
        self.decl(class).map_or(ClassSort::Class, |decl| decl.sort)
    }

    pub(super) fn is_interface(&mut self, class: Sym) -> bool {
        self.sort(class) == ClassSort::Interface
    }

    pub(super) fn has_modifier(&mut self, class: Sym, word: &str) -> bool {
        self.parts(class).iter().any(|part| part.decl.modifiers.has(word))
    }

    pub(super) fn is_abstract(&mut self, class: Sym) -> bool {
        self.is_interface(class) || self.has_modifier(class, "abstract")
    }

    pub(super) fn is_final(&mut self, class: Sym) -> bool {
        self.has_modifier(class, "final") || self.sort(class) == ClassSort::Record
    }

    /// The class, and then each that its declaration stands in.
    pub(super) fn enclosing(&self, class: Sym) -> Vec<Sym> {
        std::iter::successors(Some(class), |&inner| self[inner].outer).collect()
    }

    /// The first of these words on a member, or else on the nearest class around it.
    pub(super) fn setting(
        &mut self,
        member: &'w Modifiers,
        class: Sym,
        words: &[&str],
    ) -> Option<&'w str> {
        let parts = self.parts(class);
        let found = member
            .find(words)
            .or_else(|| parts.iter().find_map(|part| part.decl.modifiers.find(words)));
        found
            .map(|name| name.text.as_str())
            .or_else(|| self.setting(member, self[class].outer?, words))
    }

    /// The direct supertypes: first the superclass, which for an interface is `Object`.
    pub(super) fn supertypes(&mut self, class: Sym) -> Rc<[Type]> {
        if let Some(supertypes) = &self[class].supertypes {
            return supertypes.clone();
        }
        let mut supertypes = Vec::from_iter((class != self.object).then(|| self.object_type()));
        // Looking up the names below may ask for this class's supertypes again.
        self.entry(class).supertypes = Some(supertypes.clone().into());
        if let Some(&Part { unit, decl }) = self.parts(class).first() {
            let scope = self.scope(class, unit);
            match (decl.sort, &decl.superclass) {
                (ClassSort::Enum, _) => {
                    supertypes[0] =
                        Type::Class(self.library("java.lang.Enum"), Rc::new([Type::raw(class)]));
                }
                (ClassSort::Record, _) => {
                    supertypes[0] = Type::raw(self.library("java.lang.Record"))
                }
                (_, Some(name)) => supertypes = vec![self.resolve(&scope, name)],
                _ => {}
            }
            supertypes.extend(decl.interfaces.iter().map(|name| self.resolve(&scope, name)));
        }
        for ty in &mut supertypes {
            if ty.class().is_none_or(|parent| self.is_known_to_reach(parent, class)) {
                *ty = self.object_type();
            }
        }
        let supertypes: Rc<[Type]> = supertypes.into();
        self.entry(class).supertypes = Some(supertypes.clone());
        supertypes
    }

    /// Finds a cycle of inheritance when its last link is resolved.
    fn is_known_to_reach(&self, from: Sym, to: Sym) -> bool {
        let (mut pending, mut seen) = (vec![from], FxHashSet::default());
        while let Some(class) = pending.pop() {
            let parents = self[class]
                .supertypes
                .iter()
                .flat_map(|types| types.iter())
                .filter_map(Type::class);
            pending.extend(parents.filter(|&parent| seen.insert(parent)));
        }
        from == to || seen.contains(&to)
    }

    pub(super) fn superclass(&mut self, class: Sym) -> Option<Sym> {
        self.supertypes(class).first().and_then(Type::class)
    }

    /// The class and its superclasses, the nearest first.
    pub(super) fn lineage(&mut self, class: Sym) -> Vec<Sym> {
        std::iter::successors(Some(class), |&class| self.superclass(class)).collect()
    }

    /// The class, its superclasses, its interfaces with subtypes first, and last `Object`.
    pub(super) fn ancestors(&mut self, class: Sym) -> Rc<[Sym]> {
        if let Some(ancestors) = &self[class].ancestors {
            return ancestors.clone();
        }
        let mut ancestors = self.lineage(class);
        ancestors.pop();
        let mut interfaces = Vec::new();
        for parent in self.supertypes(class).iter().filter_map(Type::class) {
            for &ancestor in self.ancestors(parent).iter() {
                if ancestor != self.object
                    && !ancestors.contains(&ancestor)
                    && !interfaces.contains(&ancestor)
                {
                    interfaces.push(ancestor);
                }
            }
        }
        interfaces
            .sort_by_cached_key(|&interface| std::cmp::Reverse(self.ancestors(interface).len()));
        let ancestors: Rc<[_]> = [ancestors, interfaces, vec![self.object]].concat().into();
        self.entry(class).ancestors = Some(ancestors.clone());
        ancestors
    }

    pub(super) fn is_subclass(&mut self, class: Sym, of: Sym) -> bool {
        class == of || of == self.object || self.ancestors(class).contains(&of)
    }

    /// An ancestor about whose members and supertypes nothing is known.
    pub(super) fn opaque_ancestor(&mut self, class: Sym) -> Option<Sym> {
        self.ancestors(class).iter().copied().find(|&ancestor| self.is_opaque(ancestor))
    }

    /// The user's named classes and interfaces below a class, in the order of their names.
    pub(super) fn subclasses(&mut self, class: Sym) -> Rc<[Sym]> {
        if let Some(found) = self.subclasses.get(&class) {
            return found.clone();
        }
        let mut found = vec![class];
        let mut next = 0;
        while let Some(&parent) = found.get(next) {
            next += 1;
            let file = self[parent].file;
            let files = match file {
                _ if self.is_final(parent) || self.sort(parent) == ClassSort::Enum => Vec::new(),
                Some(file) if self.has_modifier(parent, "private") && !sources::is_model(file) => {
                    vec![file]
                }
                _ => self.sources.extending(&self[parent].simple_name),
            };
            for (child, _) in
                files.into_iter().flat_map(|file| self.declared_in(file)).collect::<Vec<_>>()
            {
                let extends = self.supertypes(child).iter().any(|ty| ty.class() == Some(parent));
                if extends && !found.contains(&child) && !self.is_twin(child) {
                    found.push(child);
                }
            }
        }
        found.remove(0);
        found.sort_by(|&a, &b| self[a].name.cmp(&self[b].name));
        self.subclasses.entry(class).or_insert(found.into()).clone()
    }

    /// Whether a class comes from a `.jml` file that only adds contracts to a Java file.
    fn is_twin(&mut self, class: Sym) -> bool {
        let top = &self[self.enclosing(class).pop().unwrap_or(class)];
        top.file.is_some_and(|file| {
            self.sources.path(file).ends_with(".jml")
                && self
                    .sources
                    .nearest(&self.sources.unit(file).package, &top.simple_name, file, ".java")
                    .is_some()
        })
    }
}
