//! Choosing among overloads, and inferring type arguments.

use super::*;
use crate::ir::resolve::{VarId, widens};

pub(super) struct Candidates<'w> {
    pub(super) methods: Vec<MethodRef<'w>>,
    /// The type that they are members of.
    pub(super) receiver: Type,
    pub(super) name: java::Name,
    pub(super) type_arguments: Vec<Type>,
    /// They are constructors, and the class's type arguments are to be inferred.
    pub(super) is_diamond: bool,
}

pub(super) enum Argument<'w> {
    Value(Typed),
    /// A lambda or a method reference.
    Function(&'w java::Expr),
    /// Another expression whose meaning may depend on the parameter's type.
    Later(&'w java::Expr),
}

pub(super) struct Invocation<'w> {
    pub(super) method: MethodRef<'w>,
    pub(super) args: Vec<Node>,
    /// For a constructor, the type of the new object.
    pub(super) result: Type,
    pub(super) inferred: bool,
}

/// Java tries the first two in turn. The last makes up for what we do not know of types.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Strict,
    Boxing,
    Guess,
}

/// A candidate with the type that each argument must have.
struct Fit<'w> {
    method: MethodRef<'w>,
    formals: Vec<Type>,
    /// The last arguments go into a new array.
    spread: bool,
}

fn is_function(expr: &java::Expr) -> bool {
    matches!(expr.bare().kind, Syntax::Lambda(_) | Syntax::MethodReference(..))
}

fn holds_function(expr: &java::Expr) -> bool {
    match &expr.bare().kind {
        Syntax::Call(call) => call.args.iter().any(holds_function),
        Syntax::New(new) => new.args.iter().any(holds_function),
        Syntax::Conditional(_, then, otherwise) => {
            holds_function(then) || holds_function(otherwise)
        }
        _ => is_function(expr),
    }
}

fn declared_parameter(method: &MethodSymbol, index: usize, spread: bool) -> Type {
    let last = method.parameters.len() - 1;
    let ty = &method.parameters[index.min(last)];
    ty.element().filter(|_| spread && index >= last).unwrap_or(ty).clone()
}

impl<'w> Lowering<'w> {
    pub(super) fn arguments(
        &mut self,
        candidates: &Candidates<'w>,
        args: &'w [java::Expr],
    ) -> Outcome<Vec<Argument<'w>>> {
        let takes =
            |method: &&MethodRef| method.parameters.len() == args.len() || method.decl.varargs;
        let is_settled = matches!(candidates.methods.iter().filter(takes).collect::<Vec<_>>()[..], [only] if !only.decl.varargs);
        let read = |arg: &'w java::Expr| match arg {
            _ if is_function(arg) => Ok(Argument::Function(arg.bare())),
            _ if is_settled && holds_function(arg) => Ok(Argument::Later(arg)),
            _ => self.expression(arg).map(Argument::Value),
        };
        args.iter().map(read).collect()
    }

    pub(super) fn constructors(
        &mut self,
        ty: &Type,
        is_diamond: bool,
        span: Span,
    ) -> Outcome<Candidates<'w>> {
        let class = ty.class().unwrap_or(self.symbols.object);
        let name = java::Name { text: self.symbols[class].simple_name.clone(), span };
        if let Some(fault) = self.symbols.broken_member(class, &name.text, true) {
            return Err(fault);
        } else if self.symbols.is_opaque(class) {
            return Err(Fault::unsupported(
                span,
                format!("`new {}`, which has no source and no model", name.text),
            ));
        }
        let mut methods = self.symbols.declared_methods(class, CONSTRUCTOR).to_vec();
        methods.retain(|method| self.can_see(class, method.visibility, false));
        let receiver = if is_diamond { self.symbols.own_type(class) } else { ty.clone() };
        Ok(Candidates { methods, receiver, name, type_arguments: Vec::new(), is_diamond })
    }

    pub(super) fn choose_constructor(
        &mut self,
        ty: &Type,
        is_diamond: bool,
        args: &'w [java::Expr],
        expected: Option<&Type>,
        span: Span,
    ) -> Outcome<Invocation<'w>> {
        let candidates = self.constructors(ty, is_diamond, span)?;
        let args = self.arguments(&candidates, args)?;
        self.apply(&candidates, args, expected, span)
    }

    /// Chooses a method, and converts the arguments for it.
    pub(super) fn apply(
        &mut self,
        candidates: &Candidates<'w>,
        args: Vec<Argument<'w>>,
        expected: Option<&Type>,
        span: Span,
    ) -> Outcome<Invocation<'w>> {
        let Fit { method, formals, spread } = self.choose(candidates, &args)?;
        let mut variables = method.variables.clone();
        if let Some(class) = candidates.receiver.class().filter(|_| candidates.is_diamond) {
            let own = self.symbols.decl(class).map_or(0, |decl| decl.type_parameters.len());
            variables.extend(&self.symbols.class_variables(class)[..own]);
        }
        let declared = if method.is_constructor() {
            candidates.receiver.clone()
        } else {
            self.member_type(candidates, &method, &method.result)
        };
        let mut inference = Inference::new(variables, &candidates.type_arguments);
        if let Some(expected) = expected.filter(|_| !inference.variables.is_empty()) {
            self.hint(&declared, expected, &mut inference);
        }
        let is_exact = |arg: &Argument| matches!(arg, Argument::Value(value) if !value.inferred);
        let is_exact = self.is_compiling() && args.iter().all(is_exact);
        let values = self.infer_from_arguments(args, &formals, &mut inference)?;
        let solution = inference.solution(declared.class().is_some(), &mut self.symbols);
        let mut args = Vec::new();
        for (index, (value, formal)) in values.into_iter().zip(&formals).enumerate() {
            if value.ty != Type::NULL
                && !value.inferred
                && (is_exact || self.is_compiling() && inference.variables.is_empty())
            {
                let own = self.symbols.boxed(&value.ty);

                let formal = formal.substitute(&inference.variables, &solution);
                // A variable that stands for a wildcard has captured it.
                let captures = !inference.variables.is_empty()
                    && own.holds(&|ty| matches!(ty, Type::Wildcard { .. }));
                if formal.is_reference() && !captures && self.symbols.surely_misfits(&own, &formal)
                {
                    return Err(self.mismatch(&value.ty, &formal, value.span()));
                }
            }
            // An argument that fits the declaration is right, whatever we have inferred.
            let wanted = self.symbols.erase(&declared_parameter(&method, index, spread));
            args.push(self.coerce(value, &wanted)?.node);
        }
        if let Some(array) = method.parameters.last().filter(|_| spread) {
            let is_users = self.symbols.is_users(method.owner);
            let array = if is_users {
                self.member_type(candidates, &method, array)
                    .substitute(&inference.variables, &solution)
            } else {
                array.clone()
            };
            let elements = args.split_off(method.parameters.len() - 1);
            args.push(made(
                ExprKind::ArrayLiteral(elements),
                Ty::Ref(self.instantiate(&array)),
                span,
            ));
        }
        let result = declared.substitute(&inference.variables, &solution);
        // The type arguments of a result may widen to suit a context that we were not told.
        let is_exact = is_exact
            && (declared.class().is_none() || expected.is_some())
            && !result.holds(&|ty| *ty == Type::Unknown);
        let inferred = result != declared && !is_exact || result == Type::Unknown;
        let result = if method.is_constructor() {
            result
        } else {
            self.symbols.read_type(result, &method.result)
        };
        Ok(Invocation { method, args, result, inferred })
    }

    fn infer_from_arguments(
        &mut self,
        args: Vec<Argument<'w>>,
        formals: &[Type],
        inference: &mut Inference,
    ) -> Outcome<Vec<Typed>> {
        let mut in_order: Vec<_> = args.iter().zip(formals).collect();
        in_order.sort_by_key(|(_, formal)| {
            formal.holds(&|ty| matches!(ty, Type::Wildcard { upper: false, .. }))
        });
        for (arg, formal) in in_order {
            if let Argument::Value(value) = arg {
                self.symbols.infer(formal, &value.ty, &inference.variables, &mut inference.found);
            }
        }
        let lower = |(arg, formal): (Argument<'w>, &Type)| {
            let known = inference.solution(false, &mut self.symbols);
            let wanted = formal.substitute(&inference.variables, &known).unwild();
            match arg {
                Argument::Value(value) => Ok(value),
                Argument::Later(expr) => {
                    let value = self.expression_for(expr, Some(&wanted))?;
                    self.symbols.infer(
                        formal,
                        &value.ty,
                        &inference.variables,
                        &mut inference.found,
                    );
                    Ok(value)
                }
                Argument::Function(expr) => {
                    let function = self.function(expr, &wanted)?;
                    if let Some(signature) = self.signature(&formal.unwild()) {
                        let mut from_parameters = vec![None; known.len()];
                        for (wanted, given) in signature.parameters.iter().zip(&function.parameters)
                        {
                            self.symbols.infer(
                                wanted,
                                given,
                                &inference.variables,
                                &mut from_parameters,
                            );
                        }
                        inference
                            .hinted
                            .iter_mut()
                            .zip(from_parameters)
                            .for_each(|(hint, ty)| *hint = hint.take().or(ty));
                        self.symbols.infer(
                            &signature.result,
                            &function.result,
                            &inference.variables,
                            &mut inference.found,
                        );
                    }
                    Ok(function.value)
                }
            }
        };
        args.into_iter().zip(formals).map(lower).collect()
    }

    /// Learns what the variables stand for from the type that the result should have.
    fn hint(&mut self, result: &Type, expected: &Type, inference: &mut Inference) {
        let seen_as = expected
            .class()
            .and_then(|class| Some(Type::Class(class, self.symbols.arguments_as(result, class)?)));
        let result = if result.class().is_some() { seen_as } else { Some(result.clone()) };
        if let Some(result) = result
            .filter(|_| expected.is_reference() && expected.class() != Some(self.symbols.object))
        {
            self.symbols.infer(&result, expected, &inference.variables, &mut inference.hinted);
        }
    }

    fn member_type(
        &mut self,
        candidates: &Candidates<'w>,
        method: &MethodSymbol,
        ty: &Type,
    ) -> Type {
        if method.is_static() {
            ty.clone()
        } else {
            self.symbols.as_member(&candidates.receiver, method.owner, ty)
        }
    }

    fn choose(&mut self, candidates: &Candidates<'w>, args: &[Argument<'w>]) -> Outcome<Fit<'w>> {
        use Phase::*;
        let (reachable, others): (Vec<_>, Vec<_>) = candidates
            .methods
            .iter()
            .partition(|method| self.can_access(method.owner, method.visibility));
        for methods in [reachable, if self.is_compiling() { Vec::new() } else { others }] {
            for (phase, spread) in
                [(Strict, false), (Boxing, false), (Boxing, true), (Guess, false), (Guess, true)]
            {
                let fits = methods
                    .iter()
                    .filter_map(|method| self.fit(candidates, method, args, phase, spread))
                    .collect::<Vec<_>>();
                if !fits.is_empty() {
                    return self.most_specific(fits, args, phase, &candidates.name);
                }
            }
        }
        let types: Vec<_> = args
            .iter()
            .filter_map(|arg| if let Argument::Value(value) = arg { Some(&value.ty) } else { None })
            .collect();
        let shown = types.iter().map(|ty| self.symbols.show(ty)).collect::<Vec<_>>().join(", ");
        let call = java::Name {
            text: format!("{}({shown})", candidates.name.text),
            span: candidates.name.span,
        };
        let fault = self.missing_member(&candidates.receiver, &call, true);
        let message = format!(
            "no method that is accessible here fits `{}`; correct the arguments",
            call.text
        );
        // A model may lack the overload, but not if one fits that only a compiler would refuse.
        let is_refused = self.is_compiling()
            && self
                .with_strictness(Strictness::Lenient, |this| this.choose(candidates, args).is_ok());
        Err(if fault.unsupported && !is_refused {
            fault
        } else {
            self.type_fault(&types, call.span, message)
        })
    }

    fn fit(
        &mut self,
        candidates: &Candidates<'w>,
        method: &MethodRef<'w>,
        args: &[Argument<'w>],
        phase: Phase,
        spread: bool,
    ) -> Option<Fit<'w>> {
        let count = method.parameters.len();
        let has_room = if spread {
            method.decl.varargs && args.len() + 1 >= count
        } else {
            args.len() == count
        };
        if !has_room {
            return None;
        }
        let mut formals = Vec::new();
        for (index, arg) in args.iter().enumerate() {
            let declared = declared_parameter(method, index, spread);
            let formal = self.member_type(candidates, method, &declared);
            let accepts = match arg {
                Argument::Value(value) => {
                    let is_unsure = phase == Phase::Guess && !self.is_compiling();
                    self.accepts(&formal.unwild(), value, phase)
                        || is_unsure
                            && value.ty.is_reference()
                            && self.accepts(&declared, value, phase)
                }
                Argument::Function(expr) => {
                    self.may_implement(expr, &formal.unwild(), candidates.methods.len() > 1)
                }
                Argument::Later(_) => true,
            };
            formals.push(accepts.then_some(formal)?);
        }
        Some(Fit { method: method.clone(), formals, spread })
    }

    fn accepts(&mut self, formal: &Type, value: &Typed, phase: Phase) -> bool {
        match (value.ty.primitive(), formal.primitive()) {
            (Some(Ty::Void | Ty::Set), _) => false,
            (Some(own), Some(wanted)) => {
                widens(own, wanted)
                    || phase == Phase::Guess
                        && value.node.ty == Ty::Big
                        && matches!(wanted, Ty::Int | Ty::Long)
            }
            (None, None) if phase == Phase::Guess => {
                let is_unsure =
                    value.inferred || matches!(value.ty, Type::Variable(_)) && !self.is_compiling();
                self.symbols.is_subtype(&value.ty, formal)
                    || self.symbols.may_be_subtype(&value.ty, formal)
                    || is_unsure && self.symbols.is_subtype(formal, &value.ty)
            }
            (None, None) => self.symbols.is_subtype(&value.ty, formal),
            _ if phase == Phase::Strict => false,
            (None, Some(wanted)) => {
                self.symbols.unboxed(&value.ty).is_some_and(|own| widens(own, wanted))
            }
            (Some(_), None) => {
                let boxed = self.symbols.boxed(&value.ty);
                self.symbols.is_subtype(&boxed, formal)
            }
        }
    }

    fn most_specific(
        &mut self,
        mut fits: Vec<Fit<'w>>,
        args: &[Argument<'w>],
        phase: Phase,
        name: &java::Name,
    ) -> Outcome<Fit<'w>> {
        let mut beats = |a: &Fit, b: &Fit| {
            let count = args.len().max(a.method.parameters.len()).max(b.method.parameters.len());
            (0..count).all(|index| {
                let [own, other] =
                    [a, b].map(|fit| declared_parameter(&fit.method, index, fit.spread));
                self.symbols.is_subtype(&own, &other)
            })
        };
        let best =
            (0..fits.len()).find(|&a| (0..fits.len()).all(|b| a == b || beats(&fits[a], &fits[b])));
        let has_unknown = args
            .iter()
            .any(|arg| matches!(arg, Argument::Value(value) if value.ty == Type::Unknown));
        match best {
            Some(best) if fits.len() == 1 || !has_unknown => Ok(fits.swap_remove(best)),
            _ if phase == Phase::Guess
                || has_unknown
                || args.iter().any(|arg| !matches!(arg, Argument::Value(_))) =>
            {
                Err(Fault::unsupported(
                    name.span,
                    format!("a call of `{}` whose overload could not be told", name.text),
                ))
            }
            _ => Err(Fault::error(
                name.span,
                format!("this call of `{}` is ambiguous; cast an argument", name.text),
            )),
        }
    }
}

/// What is known of the type variables of one call.
struct Inference {
    variables: Vec<VarId>,
    written: Vec<Type>,
    /// From the arguments.
    found: Vec<Option<Type>>,
    /// From the context.
    hinted: Vec<Option<Type>>,
}

impl Inference {
    fn new(variables: Vec<VarId>, written: &[Type]) -> Self {
        let unknown = vec![None; variables.len()];
        Inference { variables, written: written.to_vec(), found: unknown.clone(), hinted: unknown }
    }

    /// For a result of a generic class the context's wider type wins, since arguments do not widen.
    fn solution(&self, prefers_context: bool, symbols: &mut Symbols) -> Vec<Type> {
        let solve =
            |index: usize| match (self.written.get(index), &self.found[index], &self.hinted[index])
            {
                (Some(written), ..) => written.clone(),
                (_, Some(found), Some(hint))
                    if prefers_context && !symbols.surely_misfits(found, hint) =>
                {
                    hint.clone()
                }
                (_, Some(ty), _) | (_, _, Some(ty)) => ty.clone(),
                _ => Type::Unknown,
            };
        (0..self.variables.len()).map(solve).collect()
    }
}
