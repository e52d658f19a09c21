//! The program's methods: headers and bodies.

use super::*;
use crate::library::opposites;

/// Past this many methods, those that only a mutant could call get no body.
const MOST_FOR_REPAIR: usize = 600;

#[derive(Default)]
pub(super) struct Methods<'w> {
    pub(super) list: Vec<Method>,
    ids: FxHashMap<*const java::MethodDecl, MethodId>,
    signatures: FxHashSet<String>,
    /// Those whose contract stands in for their body.
    pub(super) bodiless: Vec<(MethodId, MethodRef<'w>)>,
    /// The models' methods that have an opposite, which a repair may call instead.
    pub(super) of_library: Vec<MethodRef<'w>>,
}

impl<'w> Lowering<'w> {
    pub(super) fn method_id(&mut self, method: &MethodRef<'w>) -> MethodId {
        if let Some(&id) = self.methods.ids.get(&std::ptr::from_ref(method.decl)) {
            return id;
        }
        let parameters = self.symbols.erased_parameters(method);
        let parameters: Vec<_> = parameters.iter().map(|ty| self.symbols.spell(ty)).collect();
        let id = self.add_method(
            method.owner,
            method.name(),
            &parameters.join(","),
            method.decl.name.span,
        );
        self.methods.ids.insert(method.decl, id);
        if self.symbols.is_library(method.owner) && opposites(method.name()).next().is_some() {
            self.methods.of_library.push(method.clone());
        }
        let throws: Vec<_> = method
            .decl
            .throws
            .iter()
            .map(|name| self.symbols.resolve(&method.scope, name))
            .collect();
        self.methods.list[id.index()].throws =
            throws.iter().filter(|ty| ty.class().is_some()).map(|ty| self.class_id(ty)).collect();
        self.jobs.push_back(Job::Method(id, method.clone()));
        id
    }

    /// A method of the lowering's own, for [`Lowering::define`] to fill in.
    pub(super) fn reserve(&mut self, owner: Sym, name: &str, span: Span) -> MethodId {
        self.add_method(owner, name, "$", span)
    }

    fn add_method(&mut self, owner: Sym, name: &str, parameters: &str, span: Span) -> MethodId {
        let class = &self.symbols[owner].name;
        let mut signature = format!("{class}.{name}({parameters})");
        if !self.methods.signatures.insert(signature.clone()) {
            signature = format!("{class}.{name}${}({parameters})", self.methods.list.len());
        }
        let method = Method {
            name: name.to_owned(),
            signature,
            owner: self.class_id(&Type::raw(owner)),
            name_span: span,
            is_static: true,
            is_constructor: false,
            library: self.symbols.is_library(owner),
            helper: true,
            access: Access::Hidden,
            arity: 0,
            locals: Vec::new(),
            result: Ty::Void,
            result_non_null: false,
            throws: Vec::new(),
            overriders: Vec::new(),
            overflow: Some(Overflow::Wrap),
            contract: Contract::default(),
            body: Body::Code(block(Vec::new(), span)),
        };
        self.methods.list.push(method);
        MethodId(self.methods.list.len() as u32 - 1)
    }

    /// `build` declares the parameters, and gives the statements.
    pub(super) fn define(
        &mut self,
        id: MethodId,
        frame: Frame<'w>,
        result: &Type,
        build: impl FnOnce(&mut Self) -> Outcome<Vec<Stmt>>,
    ) -> Outcome<()> {
        let span = self.methods.list[id.index()].name_span;
        let (body, frame) = self.within(frame, build);
        let body = body
            .map(|statements| block(statements, span))
            .or_else(|fault| self.unsupported_statement(fault))?;
        self.install(id, frame, result, Body::Code(body));
        Ok(())
    }

    pub(super) fn install(&mut self, id: MethodId, frame: Frame<'w>, result: &Type, body: Body) {
        let result = self.erased(result);
        let method = &mut self.methods.list[id.index()];
        (method.is_static, method.arity, method.locals) =
            (!frame.has_this, frame.arity, frame.locals);
        (method.result, method.body) = (result, body);
    }

    pub(super) fn define_declared(&mut self, id: MethodId, method: &MethodRef<'w>) -> Outcome<()> {
        let sources = self.symbols.contract_sources(method);
        // Of a method that is overridden, only the contract counts.
        let header = |source: &MethodRef| Span {
            end: source.decl.body.as_ref().map_or(source.decl.span.end, |body| body.span.start),
            ..source.decl.span
        };
        self.used.extend(sources[1..].iter().map(header).chain([method.decl.span]));
        let mut frame = Frame::new(method.scope.clone());
        (frame.method, frame.returns) = (Some(method.clone()), method.result.clone());
        frame.mode.in_jml = method.has("model");
        if method.has("model") || method.decl.origin == java::Origin::Generated {
            frame.mode.form = Form::Desugared;
        }
        let (body, frame) = self.within(frame, |this| {
            let parameters = this.parameters(method, &sources)?;
            this.header(id, method, &sources);
            let body = this.contract(id, &sources, &parameters).and_then(|contract| {
                this.methods.list[id.index()].contract = contract;
                this.body(id, method)
            });
            body.or_else(|fault| {
                if id == TARGET {
                    Err(fault)
                } else {
                    this.unsupported_statement(fault).map(Body::Code)
                }
            })
        });
        let body = body?;
        if self.strictness == Strictness::Compiler {
            self.check_flow(&frame, &body, Some(method))?;
        }
        self.install(id, frame, &method.result, body);
        Ok(())
    }

    /// Declares all parameters, and gives those that are written.
    fn parameters(
        &mut self,
        method: &MethodRef<'w>,
        sources: &[MethodRef<'w>],
    ) -> Outcome<Vec<LocalId>> {
        let (decl, class) = (method.decl, method.owner);
        let body = decl.body.as_ref().map_or(decl.name.span, |body| body.span);
        self.frame.mode.block_end = body.end;
        if !method.is_static() {
            self.declare_this(class, body);
            (self.frame.locals[0].scope, self.frame.locals[0].is_final) = (Some(body), true);
        }
        if method.is_constructor() {
            self.leading_parameters(class, body);
        }
        let mut locals = Vec::new();
        for (index, (variable, ty)) in decl.parameters.iter().zip(&method.parameters).enumerate() {
            let local = self.declare_variable(variable, ty.clone(), body.start)?;
            self.frame.arity += 1;
            self.frame.locals[local.index()].non_null =
                ty.is_reference() && !self.is_nullable_parameter(sources, index);
            locals.push(local);
        }
        if method.is_constructor() {
            self.capture_parameters(class, body);
        }
        Ok(locals)
    }

    pub(super) fn is_nullable_parameter(
        &mut self,
        sources: &[MethodRef<'w>],
        index: usize,
    ) -> bool {
        sources.iter().any(|source| {
            let modifiers = &source.decl.parameters[index].modifiers;
            let is_equals =
                source.name() == "equals" && source.parameters == [self.symbols.object_type()];
            is_equals && !modifiers.has("non_null")
                || self.symbols.is_nullable(modifiers, &source.decl.modifiers, source.owner)
        })
    }

    fn header(&mut self, id: MethodId, method: &MethodRef<'w>, sources: &[MethodRef<'w>]) {
        let is_nullable = sources.iter().any(|source| {
            self.symbols.is_nullable(&source.decl.modifiers, &source.decl.modifiers, source.owner)
        });
        let access = self.access(method.owner, method.visibility, method.has("model"));
        let overflow = self.overflow();
        let own = &mut self.methods.list[id.index()];
        (own.is_constructor, own.helper) =
            (method.is_constructor(), method.has("helper") || method.has("@Helper"));
        own.result_non_null = method.result.is_reference() && !is_nullable;
        (own.access, own.overflow) = (access, overflow);
    }

    /// What the code at hand says that an overflow means.
    pub(super) fn overflow(&mut self) -> Option<Overflow> {
        let is_generated = self.frame.method.as_ref().is_some_and(|method| {
            method.decl.origin == java::Origin::Generated && !method.is_constructor()
        });
        match self.setting(&["code_java_math", "code_safe_math", "code_bigint_math"]) {
            _ if is_generated || self.symbols.is_library(self.frame.scope.class) => {
                Some(Overflow::Wrap)
            }
            Some("code_java_math") => Some(Overflow::Wrap),
            Some("code_safe_math") => Some(Overflow::Check),
            Some(_) => Some(Overflow::Ignore),
            None => None,
        }
    }

    /// The first of these modifiers on the method at hand, or else on a class around it.
    pub(super) fn setting(&mut self, words: &[&str]) -> Option<&'w str> {
        static NONE: java::Modifiers = java::Modifiers(Vec::new());
        let modifiers = self.frame.method.as_ref().map_or(&NONE, |method| &method.decl.modifiers);
        self.symbols.setting(modifiers, self.frame.scope.class, words)
    }

    fn body(&mut self, id: MethodId, method: &MethodRef<'w>) -> Outcome<Body> {
        let name = &method.decl.name;
        if self.strictness == Strictness::Lenient && id.index() > MOST_FOR_REPAIR {
            return Err(Fault::unsupported(
                name.span,
                "a call this far from the method under repair",
            ));
        }
        let most = self.slice.room.methods;
        if id.index() > most && self.symbols.is_users(method.owner) {
            let what = format!("a call beyond the {most} nearest methods");
            return Err(Fault::unsupported(name.span, what));
        }
        let Some(body) = &method.decl.body else {
            if self.methods.list[id.index()].contract.cases.is_empty() {
                let class = &self.symbols[method.owner].simple_name;
                return Err(Fault::unsupported(
                    name.span,
                    format!("`{class}.{}`, which has no body and no contract", name.text),
                ));
            }
            self.methods.bodiless.push((id, method.clone()));
            return Ok(Body::Contract(Domain::default()));
        };
        let body = method.scope.unit.body(body)?;
        let java::StmtKind::Block(written) = &body.kind else {
            return Err(Fault::error(body.span, "a body needs braces; add them"));
        };
        let mut statements = Vec::new();
        self.frame.entry_copies = Some(Vec::new());
        if method.is_constructor() {
            self.constructor_body(method, written, &mut statements)?;
        } else {
            self.statements(written, &mut statements)?;
        }
        let copies = self.frame.entry_copies.take().unwrap_or_default();
        let copy = |(parameter, copy)| {
            stmt(StmtKind::Declare(copy, Some(self.read(parameter, name.span))), name.span)
        };
        statements.splice(0..0, copies.into_iter().map(copy));
        self.guard_end(body.span, &mut statements);
        Ok(Body::Code(Stmt { form: self.frame.mode.form, ..block(statements, body.span) }))
    }

    /// `javac` rejects a body that can end with no result, so no verdict may rest on such a run.
    pub(super) fn guard_end(&self, body: Span, statements: &mut Vec<Stmt>) {
        if self.strictness != Strictness::Compiler
            && self.frame.returns != Type::VOID
            && flow::may_complete(statements)
        {
            let end = Span { start: body.end.saturating_sub(1), ..body };
            statements.push(stmt(
                StmtKind::Unsupported("a method that ends with no `return`".into()),
                end,
            ));
        }
    }
}
