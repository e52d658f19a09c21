//! Calls of methods, of the library's natives, and of what prints.

use super::names::{Meaning, is_trivial};
use super::overloads::{Argument, Candidates};
use super::*;

const PRINTERS: &[&str] = &[
    "print", "println", "printf", "format", "flush", "log", "trace", "debug", "info", "warn",
    "warning", "error", "fatal", "severe", "config", "fine", "finer", "finest", "entering",
    "exiting",
];

/// What a method is called on.
#[derive(Clone)]
pub(super) enum Receiver {
    Type(Type),
    Object(Typed),
    Super(Typed),
    /// Nothing is written, and this class around the code has the method.
    Enclosing(Sym),
}

impl<'w> Lowering<'w> {
    pub(super) fn call(
        &mut self,
        call: &'w java::Call,
        expected: Option<&Type>,
        span: Span,
    ) -> Outcome<Typed> {
        let receiver = match &call.receiver {
            Some(written) => self.receiver(written)?,
            None => self.implied_receiver(&call.name)?,
        };
        match &receiver {
            Receiver::Object(set) if set.node.ty == Ty::Set => {
                return self.set_method(set.node.clone(), call, span);
            }
            Receiver::Type(Type::Class(class, _))
                if self.symbols[*class].name == "stryker.Model" =>
            {
                // The reason is for the report, and needs no string in the heap.
                if let [java::Expr { kind: Syntax::Literal(java::Literal::Text(why)), .. }] =
                    &call.args[..]
                {
                    let why = String::from_utf16_lossy(why).into();
                    return Ok(match &*call.name.text {
                        "inexact" => Typed::primitive(made(
                            ExprKind::Intrinsic(Intrinsic::Inexact(why), Vec::new()),
                            Ty::Void,
                            span,
                        )),
                        _ => {
                            Typed::new(made(ExprKind::Unsupported(why), Ty::Null, span), Type::NULL)
                        }
                    });
                }
            }
            _ => {}
        }
        let mut candidates = self.candidates(&receiver, &call.name)?;
        if call.receiver.is_none() && matches!(receiver, Receiver::Type(_)) {
            let imports = self.symbols.static_imports(self.frame.scope.unit, &call.name.text);
            candidates.methods = imports
                .into_iter()
                .flat_map(|class| self.visible_methods(class, &call.name.text))
                .collect();
        }
        candidates.type_arguments =
            call.type_arguments.iter().map(|name| self.resolve(name)).collect();
        let args = self.arguments(&candidates, &call.args)?;
        self.invoke(receiver, &candidates, args, expected, span)
    }

    pub(super) fn receiver(&mut self, expr: &'w java::Expr) -> Outcome<Receiver> {
        Ok(match self.qualifier(expr)? {
            Ok(object) if matches!(expr.kind, Syntax::Super(_)) => Receiver::Super(object),
            Ok(object) => Receiver::Object(object),
            Err(ty) => Receiver::Type(ty),
        })
    }

    fn implied_receiver(&mut self, name: &java::Name) -> Outcome<Receiver> {
        for class in self.symbols.enclosing(self.frame.scope.class) {
            let is_inherited = |method: &MethodRef| {
                method.owner == class || method.visibility != Visibility::Private
            };
            let methods = if self.is_lambda(class) {
                Vec::new()
            } else {
                self.visible_methods(class, &name.text)
            };
            if methods.iter().any(|method| is_inherited(method) || self.frame.mode.in_jml) {
                return Ok(Receiver::Enclosing(class));
            }
            // What it inherits would hide the methods of the classes around it.
            if self.symbols.lineage(class).into_iter().any(|owner| self.symbols.is_opaque(owner)) {
                return Err(self.missing_member(&Type::raw(class), name, true));
            }
        }
        let imports = self.symbols.static_imports(self.frame.scope.unit, &name.text);
        let imported =
            imports.into_iter().find(|&class| !self.visible_methods(class, &name.text).is_empty());
        imported.map(|class| Receiver::Type(Type::raw(class))).ok_or_else(|| {
            let message =
                format!("cannot find the method `{}`; correct the name or declare it", name.text);
            self.hidden_source(name, true).unwrap_or_else(|| Fault::error(name.span, message))
        })
    }

    pub(super) fn visible_methods(&mut self, class: Sym, name: &str) -> Vec<MethodRef<'w>> {
        let mut methods = self.symbols.methods_named(class, name);
        methods.retain(|method| self.can_see(method.owner, method.visibility, method.has("model")));
        methods
    }

    pub(super) fn candidates(
        &mut self,
        receiver: &Receiver,
        name: &java::Name,
    ) -> Outcome<Candidates<'w>> {
        let ty = match receiver {
            Receiver::Type(ty)
            | Receiver::Object(Typed { ty, .. })
            | Receiver::Super(Typed { ty, .. }) => ty.clone(),
            Receiver::Enclosing(class) => self.symbols.own_type(*class),
        };
        let mut methods: Vec<MethodRef> = Vec::new();
        for upper in self.symbols.uppers(&ty) {
            let Some(class) = upper.class().or(upper.element().map(|_| self.symbols.object)) else {
                continue;
            };
            for &owner in self.symbols.ancestors(class).iter() {
                if let Some(fault) = self.symbols.broken_member(owner, &name.text, true) {
                    return Err(fault);
                }
            }
            methods.extend(self.visible_methods(class, &name.text));
        }
        if methods.is_empty() {
            return Err(self.missing_member(&ty, name, true));
        }
        Ok(Candidates {
            methods,
            receiver: ty,
            name: name.clone(),
            type_arguments: Vec::new(),
            is_diamond: false,
        })
    }

    pub(super) fn invoke(
        &mut self,
        receiver: Receiver,
        candidates: &Candidates<'w>,
        args: Vec<Argument<'w>>,
        expected: Option<&Type>,
        span: Span,
    ) -> Outcome<Typed> {
        let name = &candidates.name;
        if let Receiver::Object(array) = &receiver
            && array.ty.element().is_some()
            && name.text == "clone"
            && args.is_empty()
        {
            let copy = ExprKind::Intrinsic(Intrinsic::ShallowClone, vec![array.node.clone()]);
            return Ok(Typed::new(made(copy, array.node.ty, span), array.ty.clone()));
        }
        let invocation = self.apply(candidates, args, expected, span)?;
        let (method, mut args) = (invocation.method, invocation.args);
        if method.owner == self.symbols.object && name.text == "clone" {
            let class = self.symbols.upper(&candidates.receiver).class().unwrap_or(method.owner);
            let lineage = self.symbols.lineage(class);
            // The JDK's class may have a `clone` of its own that the model lacks.
            if lineage.iter().any(|&owner| owner != method.owner && !self.symbols.is_users(owner)) {
                return Err(self.missing_member(&candidates.receiver, name, true));
            }
        }
        let is_super = matches!(receiver, Receiver::Super(_));
        let (mut effects, erased) = (Vec::new(), self.erased(&method.result));
        match receiver {
            Receiver::Object(object) if method.is_static() && !is_trivial(&object.node, true) => {
                effects.push(effect(object.node))
            }
            _ if method.is_static() => {}
            Receiver::Object(object) | Receiver::Super(object) => args.insert(0, object.node),
            Receiver::Enclosing(class) => {
                args.insert(0, self.enclosing_object(class, name.span)?.node)
            }
            Receiver::Type(_) => {
                return Err(Fault::error(
                    name.span,
                    format!("`{}` is not static; call it on an object", name.text),
                ));
            }
        }
        let call = if self.symbols.is_library(method.owner)
            && self.symbols[method.owner].name == "stryker.Model"
        {
            made(native(&name.text, args), erased, span)
        } else {
            let is_virtual =
                (!is_super || self.is_get_class(&method)) && self.call_virtually(&method);
            if is_super
                && candidates
                    .receiver
                    .class()
                    .is_some_and(|class| self.symbols.implementation(class, &method).is_err())
            {
                return Err(self.missing_member(&candidates.receiver, name, true));
            }
            let kind = ExprKind::Call { method: self.method_id(&method), args, is_virtual };
            self.written(kind, erased, span)
        };
        let node = sequence(effects, self.narrowed(call, &invocation.result), span);
        Ok(Typed { inferred: invocation.inferred, ..Typed::new(node, invocation.result) })
    }

    /// The first method of a model whose parameters start with these types.
    pub(super) fn library_method(
        &mut self,
        class: &str,
        name: &str,
        parameters: &[Type],
        span: Span,
    ) -> Outcome<MethodRef<'w>> {
        let owner = self.symbols.library(class);
        let methods = self.symbols.declared_methods(owner, name);
        let found = methods.iter().find(|method| method.parameters.starts_with(parameters));
        found.cloned().ok_or_else(|| {
            Fault::unsupported(span, format!("`{class}.{name}`, which is not modelled"))
        })
    }

    /// Calls a method of a model that has no overloads.
    pub(super) fn library_call(
        &mut self,
        class: &str,
        name: &str,
        args: Vec<Node>,
        span: Span,
    ) -> Outcome<Node> {
        let method = self.library_method(class, name, &[], span)?;
        let kind = ExprKind::Call {
            is_virtual: self.call_virtually(&method),
            method: self.method_id(&method),
            args,
        };
        Ok(made(kind, self.erased(&method.result), span))
    }

    /// Calls a method with no arguments, as `for` and `try` do behind the scenes.
    pub(super) fn hidden_call(&mut self, object: Typed, name: &str) -> Outcome<Typed> {
        let (span, receiver) = (object.span(), Receiver::Object(object));
        let candidates = self.candidates(&receiver, &java::Name { text: name.to_owned(), span })?;
        self.scoped(|this| {
            this.frame.mode.form = Form::Desugared;
            this.invoke(receiver, &candidates, Vec::new(), None, span)
        })
    }

    /// If a statement only prints or logs: what is left of it, which is working out the operands.
    pub(super) fn printing(&mut self, expr: &'w java::Expr) -> Outcome<Option<Vec<Stmt>>> {
        let Syntax::Call(call) = &expr.kind else { return Ok(None) };
        let Some(receiver) = call.receiver.as_ref().filter(|receiver| {
            PRINTERS.contains(&&*call.name.text) && receiver.as_type().is_some()
        }) else {
            return Ok(None);
        };
        let prints = match self.meaning(receiver)? {
            Meaning::Field(_, field) => field.ty.class().is_some_and(|class| {
                let is_printer =
                    ["PrintStream", "Logger", "Log"].contains(&&*self.symbols[class].simple_name);
                is_printer
                    && (self.symbols.is_opaque(class)
                        || field.is_static && self.symbols.is_library(class))
            }),
            Meaning::Path(path) => {
                let around = self.symbols.enclosing(self.frame.scope.class);
                path.len() == 1
                    && path[0].text == "log"
                    && around.into_iter().any(|class| self.uses_lombok(class))
            }
            _ => false,
        };
        let mut effects = Vec::new();
        if prints {
            call.args.iter().try_for_each(|arg| self.printed(arg, &mut effects))?;
        }
        Ok(prints.then_some(effects))
    }

    fn printed(&mut self, expr: &'w java::Expr, out: &mut Vec<Stmt>) -> Outcome<()> {
        fn is_text(expr: &java::Expr) -> bool {
            match &expr.bare().kind {
                Syntax::Binary(java::Operator::Add, left, right) => is_text(right) || is_text(left),
                kind => matches!(kind, Syntax::Literal(java::Literal::Text(_))),
            }
        }
        let is_formatter =
            |call: &java::Call| match call.receiver.as_ref().map(|receiver| &receiver.kind) {
                Some(Syntax::Name(class)) => matches!(
                    (&**class, &*call.name.text),
                    ("String", "format" | "valueOf") | ("Arrays", "toString" | "deepToString")
                ),
                _ => false,
            };
        match &expr.bare().kind {
            Syntax::Literal(_) | Syntax::Lambda(_) | Syntax::MethodReference(..) => Ok(()),
            Syntax::Binary(_, left, right) if is_text(expr) => {
                [left, right].into_iter().try_for_each(|part| self.printed(part, out))
            }
            Syntax::Call(call) if is_formatter(call) => {
                call.args.iter().try_for_each(|arg| self.printed(arg, out))
            }
            _ => {
                let value = self.expression(expr)?;
                let value = self.coerce(value.clone(), &value.ty)?.node;
                let is_inert = matches!(
                    value.kind,
                    ExprKind::Const(_) | ExprKind::Str(_) | ExprKind::Static(_)
                );
                out.extend((!is_inert).then(|| effect(value)));
                Ok(())
            }
        }
    }
}

fn native(name: &str, args: Vec<Node>) -> ExprKind {
    let intrinsic = match name {
        "copy" => Intrinsic::Copy,
        "newArrayLike" => Intrinsic::NewArrayLike,
        "length" => Intrinsic::Length,
        "shallowClone" => Intrinsic::ShallowClone,
        "sameClass" => Intrinsic::SameClass,
        "bits" => Intrinsic::Bits,
        "fromBits" => Intrinsic::FromBits,
        "sqrt" => Intrinsic::Sqrt,
        "anyInt" => Intrinsic::AnyInt,
        "identityHash" => Intrinsic::IdentityHash,
        _ => return ExprKind::Unsupported("a part of the JDK that is not modelled".into()),
    };
    ExprKind::Intrinsic(intrinsic, args)
}
