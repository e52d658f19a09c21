//! Lambdas and method references. Each is an object of a class of its own with one method.

use super::calls::Receiver;
use super::overloads::Argument;
use super::*;

/// The method of a functional interface, with the interface's type arguments put in.
pub(super) struct Signature<'w> {
    method: MethodRef<'w>,
    pub(super) parameters: Vec<Type>,
    pub(super) result: Type,
}

/// A lowered lambda, with the types that it turned out to take and give.
pub(super) struct Function {
    pub(super) value: Typed,
    pub(super) parameters: Vec<Type>,
    pub(super) result: Type,
}

impl<'w> Lowering<'w> {
    pub(super) fn signature(&mut self, interface: &Type) -> Option<Signature<'w>> {
        let method = self.symbols.functional_method(interface.class()?)?;
        let mut member = |ty: &Type| self.symbols.as_member(interface, method.owner, ty).unwild();
        let (parameters, result) =
            (method.parameters.iter().map(&mut member).collect(), member(&method.result));
        Some(Signature { parameters, result, method })
    }

    /// Judges by shape alone, and closely only where there is a choice to make.
    pub(super) fn may_implement(
        &mut self,
        expr: &'w java::Expr,
        interface: &Type,
        closely: bool,
    ) -> bool {
        let Some(signature) = self.signature(interface) else {
            return matches!(interface, Type::Variable(_) | Type::Unknown) && !closely
                || interface.class().is_some_and(|class| self.symbols.is_opaque(class));
        };
        let count = signature.parameters.len();
        match &expr.kind {
            Syntax::Lambda(lambda) => {
                let is_void = signature.result == Type::VOID;
                let gives = match &lambda.body.kind {
                    java::StmtKind::Expr(body) => !is_void || statements::is_statement(body),
                    _ if self.frame.scope.unit.returns_value(lambda.body.span) => {
                        !closely || !is_void
                    }
                    // A body that only throws fits whatever the result is.
                    java::StmtKind::Block(statements) => {
                        !closely
                            || is_void
                            || matches!(
                                statements.last().map(|last| &last.kind),
                                Some(java::StmtKind::Throw(_))
                            )
                    }
                    _ => true,
                };
                lambda.parameters.len() == count && gives
            }
            Syntax::MethodReference(qualifier, name) if closely && name.text != "new" => {
                let Ok(receiver) = self.receiver(qualifier) else { return true };
                let takes = |method: &MethodRef| {
                    let is_unbound = matches!(receiver, Receiver::Type(_)) && !method.is_static();
                    method.decl.varargs
                        || method.parameters.len() + usize::from(is_unbound) == count
                };
                self.candidates(&receiver, name)
                    .map_or(true, |candidates| candidates.methods.iter().any(takes))
            }
            _ => true,
        }
    }

    pub(super) fn function(&mut self, expr: &'w java::Expr, interface: &Type) -> Outcome<Function> {
        let span = expr.span;
        let Some(mut signature) = self.signature(interface) else {
            let message = format!(
                "`{}` is not a functional interface; correct the type",
                self.symbols.show(interface)
            );
            let is_known = interface.class().is_none_or(|class| self.symbols.is_users(class))
                && !matches!(interface, Type::Variable(_));
            return Err(self.type_fault(
                &[interface, if is_known { interface } else { &Type::Unknown }],
                span,
                message,
            ));
        };
        let receiver = match &expr.kind {
            Syntax::MethodReference(qualifier, _) => Some(self.receiver(qualifier)?),
            _ => None,
        };
        let text = if receiver.is_some() { Span { end: span.start, ..span } } else { span };
        let class =
            self.local_class(None, self.site_name("lambda", span), Some(interface.clone()), text);
        let mut captures = None;
        if let Some(Receiver::Object(object) | Receiver::Super(object)) = &receiver {
            self.classes.captures.insert(class, Rc::new([("$receiver", object.ty.clone())]));
            captures = Some(vec![self.non_null(object.node.clone())?]);
        }
        let id = self.reserve(class, signature.method.name(), span);
        self.methods.list[id.index()].overflow = self.overflow();
        self.dispatch.lambdas.insert(class, id);
        let mut frame = Frame::new(self.symbols.scope(class, self.frame.scope.unit));
        frame.mode = Mode { in_old: false, block_end: span.end, ..self.frame.mode };
        (frame.method, frame.returns) = (self.frame.method.clone(), self.loosened(&signature));
        let (statements, frame) = self.within(frame, |this| {
            this.declare_this(class, span);
            let mut erased = Vec::new();
            for ty in &signature.method.parameters {
                let ty = this.erased(ty);
                erased.push(this.hidden_parameter("$argument", ty, span));
            }
            match (&expr.kind, receiver) {
                (Syntax::Lambda(lambda), _) => {
                    this.lambda_body(lambda, erased, &mut signature.parameters)
                }
                (Syntax::MethodReference(_, name), Some(receiver)) => {
                    this.reference_body(receiver, name, erased, &mut signature.parameters, span)
                }
                _ => Ok(Vec::new()),
            }
        });
        let body = statements
            .map(|statements| block(statements, span))
            .or_else(|fault| self.unsupported_statement(fault))?;
        let (body, result) = (Body::Code(body), frame.returned.clone().unwrap_or(Type::Unknown));
        if self.is_compiling() {
            self.check_flow(&frame, &body, None)?;
        }
        self.install(id, frame, &signature.method.result, body);
        let object = self.create_anonymous(class, None, Vec::new(), captures, span)?;
        Ok(Function {
            value: Typed { ty: interface.clone(), inferred: true, ..object },
            parameters: signature.parameters,
            result,
        })
    }

    /// What a lambda must give. A type argument may come from our inference and be too narrow, so
    /// it counts only where it decides the meaning: for a small box, and for another lambda.
    fn loosened(&mut self, signature: &Signature<'w>) -> Type {
        let result = &signature.result;
        let is_telling = self.symbols.unboxed(result).is_some_and(|ty| ty < Ty::Int)
            || self.signature(result).is_some();
        if is_telling { result.clone() } else { self.symbols.erase(&signature.method.result) }
    }

    fn lambda_body(
        &mut self,
        lambda: &'w java::Lambda,
        erased: Vec<Node>,
        types: &mut [Type],
    ) -> Outcome<Vec<Stmt>> {
        let (body, mut statements) = (&lambda.body, Vec::new());
        if lambda.parameters.len() != types.len() {
            return Err(Fault::error(
                body.span,
                format!("this lambda must have {} parameters; correct it", types.len()),
            ));
        }
        for (((written, name), value), ty) in lambda.parameters.iter().zip(erased).zip(types) {
            if let Some(written) = written {
                *ty = self.resolve(written);
            }
            let value = self
                .coerce(
                    Typed { inferred: true, ..Typed::new(value.clone(), self.type_of(value.ty)) },
                    ty,
                )?
                .node;
            let local = self.declare(name, ty.clone(), body.span.start)?;
            statements.push(stmt(StmtKind::Declare(local, Some(value)), name.span));
        }
        match &body.kind {
            java::StmtKind::Expr(value) if self.frame.returns != Type::VOID => {
                statements.push(give(self.returned(value)?))
            }
            // With no semicolon, it is no statement that a repair could delete.
            java::StmtKind::Expr(_) => {
                statements.push(Stmt { form: Form::Desugared, ..self.substatement(body)? })
            }
            _ => statements.push(self.substatement(body)?),
        }
        self.guard_end(body.span, &mut statements);
        Ok(statements)
    }

    fn reference_body(
        &mut self,
        receiver: Receiver,
        name: &java::Name,
        erased: Vec<Node>,
        types: &mut [Type],
        span: Span,
    ) -> Outcome<Vec<Stmt>> {
        self.frame.mode.form = Form::Desugared;
        let mut values: Vec<_> = erased
            .into_iter()
            .zip(&*types)
            .map(|(value, ty)| Typed::new(self.narrowed(value, ty), ty.clone()))
            .collect();
        let arguments =
            |values: &[Typed]| values.iter().cloned().map(Argument::Value).collect::<Vec<_>>();
        let value = match receiver {
            Receiver::Type(ty) if name.text == "new" => {
                self.constructor_reference(ty, values, span)?
            }
            Receiver::Type(ty) => {
                let mut candidates = self.candidates(&Receiver::Type(ty.clone()), name)?;
                let (statics, others): (_, Vec<_>) =
                    candidates.methods.into_iter().partition(|method| method.is_static());
                candidates.methods = statics;
                match self.invoke(
                    Receiver::Type(ty.clone()),
                    &candidates,
                    arguments(&values),
                    None,
                    span,
                ) {
                    Err(_) if !values.is_empty() && !others.is_empty() => {
                        let mut object = values.remove(0);
                        if object.ty == Type::Unknown || !self.symbols.is_subtype(&object.ty, &ty) {
                            object = self.coerce(Typed { inferred: true, ..object }, &ty)?;
                            types[0] = ty;
                        }
                        (candidates.methods, candidates.receiver) = (others, object.ty.clone());
                        self.invoke(
                            Receiver::Object(object),
                            &candidates,
                            arguments(&values),
                            None,
                            span,
                        )?
                    }
                    result => result?,
                }
            }
            mut bound => {
                if let Receiver::Object(object) | Receiver::Super(object) = &mut bound {
                    object.node = self.captured_variable("$receiver", span)?;
                }
                let candidates = self.candidates(&bound, name)?;
                self.invoke(bound, &candidates, arguments(&values), None, span)?
            }
        };
        Ok(vec![if self.frame.returns == Type::VOID {
            effect(value.node)
        } else {
            give(self.returned_value(value)?)
        }])
    }

    fn constructor_reference(
        &mut self,
        ty: Type,
        mut values: Vec<Typed>,
        span: Span,
    ) -> Outcome<Typed> {
        let Type::Class(class, written) = &ty else {
            let length = values.pop().filter(|_| ty.element().is_some());
            let length = length.ok_or_else(|| {
                Fault::error(span, "this type has no such constructor; correct it")
            })?;
            let length = self.coerce(length, &Type::INT)?.node;
            return Ok(Typed::new(
                made(ExprKind::NewArray(length), Ty::Ref(self.instantiate(&ty)), span),
                ty,
            ));
        };
        let candidates = self.constructors(&ty, written.is_empty(), span)?;
        let invocation =
            self.apply(&candidates, values.into_iter().map(Argument::Value).collect(), None, span)?;
        let mut args = Vec::from_iter(self.outer_argument(*class, None, 0, span)?);
        args.extend(invocation.args);
        args.extend(self.capture_arguments(*class, span)?);
        let kind = ExprKind::New(self.method_id(&invocation.method), args);
        Ok(Typed {
            inferred: true,
            ..Typed::new(made(kind, Ty::Ref(self.instantiate(&ty)), span), invocation.result)
        })
    }
}
