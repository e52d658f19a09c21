//! What a mutant of the target could name beyond what the target does.

use super::*;

/// The parameterless methods of models that a fix is likely to need.
const QUERIES: [&str; 3] = ["size", "length", "isEmpty"];

impl<'w> Lowering<'w> {
    pub(super) fn reach_for_repair(&mut self, target: &MethodRef<'w>) {
        self.offer_opposites();
        let mut types: Vec<_> =
            self.methods.list[TARGET.index()].locals.iter().map(|local| local.ty).collect();
        let mut owners = self.symbols.ancestors(target.owner).to_vec();
        owners.extend(&self.symbols.enclosing(target.owner)[1..]);
        owners.retain(|&owner| self.symbols.is_users(owner));
        for &owner in &owners {
            for field in
                self.symbols.declared_fields(owner).iter().filter(|field| !field.is_hidden())
            {
                // A static that the original never reads would only make the input larger.
                if field.is_static
                    && (self.symbols.unboxed(&field.ty).is_some() || self.never_changes(field))
                {
                    self.static_id(field);
                }
                types.extend((!field.is_static).then(|| self.erased(&field.ty)));
            }
            self.offer_methods(owner, |_| true);
        }
        types.sort_unstable();
        types.dedup();
        for ty in types {
            let ty = self.type_of(ty);
            let Some(class) = ty.element().unwrap_or(&ty).class() else { continue };
            if self.symbols.sort(class) == ClassSort::Enum {
                self.enum_constants(class);
            }
            for &owner in
                self.symbols.ancestors(class).iter().filter(|owner| !owners.contains(owner))
            {
                let is_users = self.symbols.is_users(owner);
                let has_value = owner != self.symbols.object && (is_users || owner == class);
                self.offer_methods(owner, |decl| match (&*decl.name.text, decl.parameters.len()) {
                    ("equals", 1) => has_value,
                    (name, 0) if is_users => name != "toString" && name != "hashCode",
                    (name, 0) => QUERIES.contains(&name),
                    _ => false,
                });
            }
        }
    }

    /// `Math.max` where `Math.min` is called, with the same parameters.
    fn offer_opposites(&mut self) {
        for called in std::mem::take(&mut self.methods.of_library) {
            let parameters = self.symbols.erased_parameters(&called);
            for name in crate::library::opposites(called.name()) {
                for other in self.symbols.declared_methods(called.owner, name).iter() {
                    if self.symbols.erased_parameters(other) == parameters {
                        self.method_id(other);
                        self.call_virtually(other);
                    }
                }
            }
        }
    }

    fn offer_methods(&mut self, class: Sym, is_wanted: impl Fn(&java::MethodDecl) -> bool) {
        let declared = self.symbols.decl(class).into_iter().flat_map(|decl| &decl.methods);
        for decl in declared
            .filter(|decl| decl.result.is_some() && decl.name.text != "main" && is_wanted(decl))
        {
            let Some(method) = self.symbols.method_of(class, decl) else { continue };
            let is_own = self.symbols.is_subclass(self.viewer, class);
            if self.access(class, method.visibility, method.has("model")) == Access::Allowed
                && (is_own || method.result != Type::VOID)
            {
                self.method_id(&method);
                self.call_virtually(&method);
            }
        }
    }
}
