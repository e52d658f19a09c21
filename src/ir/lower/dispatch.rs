//! Rapid type analysis: a virtual call can run what any class with objects has for it.

use super::*;
use crate::jml::ClassClauseKind;

#[derive(Default)]
pub(super) struct Dispatch<'w> {
    instances: FxHashSet<ClassId>,
    calls: Vec<(MethodId, Virtual<'w>)>,
    called: FxHashSet<MethodId>,
    /// For each class: its subclasses that have objects, and the calls of its members.
    by_owner: FxHashMap<Sym, (Vec<ClassId>, Vec<usize>)>,
    model_fields: FxHashMap<*const java::FieldDecl, MethodId>,
    /// By the method called and the method run.
    bridges: FxHashMap<(MethodId, MethodId), MethodId>,
    /// The method of each lambda's class.
    pub(super) lambdas: FxHashMap<Sym, MethodId>,
}

#[derive(Clone)]
enum Virtual<'w> {
    Method(MethodRef<'w>),
    ModelField(FieldRef<'w>),
}

impl<'w> Lowering<'w> {
    /// Notes that a class or array type has objects.
    pub(super) fn instantiate(&mut self, ty: &Type) -> ClassId {
        let id = self.class_id(ty);
        if self.dispatch.instances.insert(id) {
            self.jobs.push_back(Job::Instance(id));
            self.jobs.extend(
                ty.class().filter(|&class| self.symbols.is_users(class)).map(Job::Invariants),
            );
        }
        id
    }

    pub(super) fn add_instance(&mut self, id: ClassId) {
        let class = self.classes.types[id.index()].class().unwrap_or(self.symbols.object);
        for &owner in self.symbols.ancestors(class).iter() {
            let (instances, calls) = self.dispatch.by_owner.entry(owner).or_default();
            instances.push(id);
            self.jobs.extend(calls.iter().map(|&call| Job::Dispatch(id, call)));
        }
    }

    /// Notes a call that dispatches, and says whether this one has to.
    pub(super) fn call_virtually(&mut self, method: &MethodRef<'w>) -> bool {
        let is_fixed = method.has("final") && !self.is_get_class(method)
            || self.symbols.is_final(method.owner);
        if !method.can_be_overridden() || is_fixed {
            return false;
        }
        let id = self.method_id(method);
        self.add_call(id, Virtual::Method(method.clone()));
        true
    }

    fn add_call(&mut self, id: MethodId, call: Virtual<'w>) {
        let Dispatch { calls, called, by_owner, .. } = &mut self.dispatch;
        if called.insert(id) {
            let owner = match &call {
                Virtual::Method(method) => method.owner,
                Virtual::ModelField(field) => field.owner,
            };
            let (instances, own_calls) = by_owner.entry(owner).or_default();
            own_calls.push(calls.len());
            self.jobs.extend(instances.iter().map(|&class| Job::Dispatch(class, calls.len())));
            calls.push((id, call));
        }
    }

    pub(super) fn is_get_class(&self, method: &MethodSymbol) -> bool {
        method.owner == self.symbols.object && method.name() == "getClass"
    }

    pub(super) fn resolve_dispatch(&mut self, id: ClassId, call: usize) -> Outcome<()> {
        let (called, call) = self.dispatch.calls[call].clone();
        let ty = self.classes.types[id.index()].clone();
        let is_lambda = ty.class().is_some_and(|class| self.is_lambda(class));
        let run = match (call, ty.class()) {
            // Each `Class` object holds a lambda, so those of lambdas would have no end.
            (Virtual::Method(method), _) if self.is_get_class(&method) && is_lambda => called,
            (Virtual::Method(method), _) if self.is_get_class(&method) => {
                self.class_getter(&ty, &method)?
            }
            (Virtual::Method(method), Some(class))
                if self.symbols.is_subclass(class, method.owner) =>
            {
                self.implementation(class, &method, called)?
            }
            (Virtual::ModelField(field), Some(class))
                if class != field.owner && self.symbols.is_subclass(class, field.owner) =>
            {
                let run = self.reserve(class, field.name(), field.decl.span);
                self.define_model_field(run, class, &field)?;
                run
            }
            _ => called,
        };
        if run != called {
            self.classes.list[id.index()].dispatch.insert(called, run);
        }
        Ok(())
    }

    pub(super) fn note_overriders(&mut self) {
        let mut seen = FxHashSet::default();
        for (&called, &run) in self.classes.list.iter().flat_map(|class| &class.dispatch) {
            if seen.insert((called, run)) {
                self.methods.list[called.index()].overriders.push(run);
            }
        }
    }

    fn implementation(
        &mut self,
        class: Sym,
        method: &MethodRef<'w>,
        called: MethodId,
    ) -> Outcome<MethodId> {
        match self.symbols.implementation(class, method) {
            Ok(own)
                if own.decl.body.is_none()
                    && !own.has("model")
                    && self.dispatch.lambdas.contains_key(&class) =>
            {
                Ok(self.dispatch.lambdas[&class])
            }
            Ok(own)
                if self.symbols.erased_parameters(&own)
                    == self.symbols.erased_parameters(method) =>
            {
                Ok(self.method_id(&own))
            }
            Ok(own) => self.bridge(method, called, &own),
            // `Object`'s own gives text that nothing can read, which is as much as we know.
            Err(_) if method.name() == "toString" && method.owner == self.symbols.object => {
                Ok(called)
            }
            Err(owner) => {
                let what = format!(
                    "`{}.{}`, which has no source and no model",
                    self.symbols[owner].simple_name,
                    method.name()
                );
                let fault = self.symbols.broken_member(owner, method.name(), true);
                let fault =
                    fault.unwrap_or_else(|| Fault::unsupported(method.decl.name.span, what));
                let id = self.stand_in(class, "unknown", method, |_, _| Err(fault))?;
                self.methods.list[id.index()].library = true;
                Ok(id)
            }
        }
    }

    /// A method of a class with the erased signature of another.
    fn stand_in(
        &mut self,
        class: Sym,
        role: &str,
        like: &MethodRef<'w>,
        build: impl FnOnce(&mut Self, Vec<Node>) -> Outcome<Node>,
    ) -> Outcome<MethodId> {
        let span = like.decl.name.span;
        let id = self.reserve(class, &format!("{role}${}", like.name()), span);
        self.methods.list[id.index()].library = self.symbols.is_library(like.owner);
        self.define(id, Frame::new(like.scope.clone()), &like.result, |this| {
            let mut parameters = vec![this.declare_this(class, span)];
            for (variable, ty) in like.decl.parameters.iter().zip(&like.parameters) {
                let ty = this.erased(ty);
                parameters.push(this.hidden_parameter(&variable.name.text, ty, span));
            }
            Ok(vec![give(build(this, parameters)?)])
        })?;
        Ok(id)
    }

    /// As in the JVM, an override with narrower erased parameters is entered through casts.
    fn bridge(
        &mut self,
        method: &MethodRef<'w>,
        called: MethodId,
        own: &MethodRef<'w>,
    ) -> Outcome<MethodId> {
        let run = self.method_id(own);
        if let Some(&bridge) = self.dispatch.bridges.get(&(called, run)) {
            return Ok(bridge);
        }
        let bridge = self.stand_in(own.owner, "bridge", method, |this, mut args| {
            for (arg, ty) in args[1..].iter_mut().zip(&own.parameters) {
                *arg = this.narrowed(arg.clone(), ty);
            }
            let call = ExprKind::Call { method: run, args, is_virtual: false };
            Ok(made(call, this.erased(&own.result), method.decl.name.span))
        })?;
        self.dispatch.bridges.insert((called, run), bridge);
        Ok(bridge)
    }

    fn class_getter(&mut self, ty: &Type, method: &MethodRef<'w>) -> Outcome<MethodId> {
        let role = self.symbols.spell(ty);
        self.stand_in(self.symbols.object, &role, method, |this, _| {
            Ok(this.class_object(ty, method.decl.name.span)?.node)
        })
    }

    /// A model field is read by calling the `represents` clause of the object's class.
    pub(super) fn read_model_field(
        &mut self,
        object: Option<Node>,
        field: &FieldRef<'w>,
        span: Span,
    ) -> Outcome<Node> {
        let key = std::ptr::from_ref(field.decl);
        let method = match self.dispatch.model_fields.get(&key) {
            Some(&method) => method,
            None => {
                let method = self.reserve(field.owner, field.name(), field.decl.span);
                self.dispatch.model_fields.insert(key, method);
                self.define_model_field(method, field.owner, field)?;
                if !field.is_static {
                    self.add_call(method, Virtual::ModelField(field.clone()));
                }
                method
            }
        };
        let call =
            ExprKind::Call { method, is_virtual: object.is_some(), args: Vec::from_iter(object) };
        Ok(made(call, self.erased(&field.ty), span))
    }

    fn define_model_field(
        &mut self,
        id: MethodId,
        class: Sym,
        field: &FieldRef<'w>,
    ) -> Outcome<()> {
        self.use_field(field);
        let wanted = ClassClauseKind::Represents(field.name().to_owned());
        let found =
            self.symbols.clauses(class).into_iter().rfind(|(_, clause)| clause.kind == wanted);
        let scope = found
            .as_ref()
            .map_or_else(|| self.symbols.scope(field.owner, field.unit), |found| found.0.clone());
        self.define(id, Frame::new(scope), &field.ty, |this| {
            if !field.is_static {
                this.declare_this(class, field.decl.span);
            }
            this.used.extend(found.as_ref().map(|found| found.1.span));
            let Some(definition) =
                found.map(|found| &found.1.expr).or(field.decl.initialiser.as_ref())
            else {
                let what =
                    format!("the model field `{}`, which has no `represents` clause", field.name());
                return Err(Fault::unsupported(field.decl.span, what));
            };
            let definition = definition.as_ref().map_err(Fault::clone)?;
            Ok(vec![give(this.in_spec(|this| this.coerced(definition, &field.ty))?)])
        })
    }
}
