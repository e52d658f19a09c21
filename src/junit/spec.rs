//! A JML expression as Java. Each function gives `None` for what a JVM cannot see, such as a ghost.

use rustc_hash::FxHashMap;

use super::arithmetic::{self, big, convert};
use super::syntax::{
    Code, Level, Names, UNBOUNDED, class_name, field_name, is_jdk_class, is_nameable, literal,
    parameter_types, quote, quote_units, signature, type_name,
};
use crate::ir::{
    Access, BinaryOp, ClassKind, Expr, ExprKind, Local, LocalId, MethodId, Node, Program,
    Quantifier, QuantifierKind, Ty, Values,
};

pub(super) struct Translator<'a> {
    pub(super) program: &'a Program,
    pub(super) names: Names,
    pub(super) variables: FxHashMap<LocalId, Code>,
    /// The locals of the method at hand, for their names.
    pub(super) locals: &'a [Local],
    pub(super) result: Option<Code>,
    /// The model methods that the test needs, with their names in it.
    pub(super) model_methods: Vec<(MethodId, String)>,
    /// Whether something asked for the entry state or for all objects.
    pub(super) needs_entry: bool,
}

impl Translator<'_> {
    pub(super) fn type_name(&self, ty: Ty) -> String {
        type_name(self.program, ty)
    }

    /// The expression with exactly the Java type that a variable of this type has.
    pub(super) fn typed(&mut self, expr: &Expr, ty: Ty) -> Option<Code> {
        let code = self.expr(expr)?;
        let name = self.type_name(ty);
        Some(if ty.is_numeric() { convert(code, &name) } else { recast(code, &name) })
    }

    pub(super) fn expr(&mut self, expr: &Expr) -> Option<Code> {
        let program = self.program;
        let ty = self.type_name(expr.ty);
        Some(match &expr.kind {
            ExprKind::Const(value) => literal(expr.ty, *value),
            ExprKind::Str(id) => {
                Code::primary(quote_units(program.strings[id.index()].iter().copied()), "String")
            }
            ExprKind::Local(id) => self.variables.get(id)?.clone(),
            ExprKind::Result => self.result.clone()?,
            ExprKind::Static(id) => {
                let field = &program.statics[id.index()];
                if field.ghost || field.access == Access::Hidden {
                    return None;
                }
                let (owner, name) = (class_name(program, field.owner), quote(&field.name));
                Code::primary(format!("get(type({owner}), {name})"), "Object").cast(&ty)
            }
            ExprKind::Field(owner, id) => {
                let field = program.field(*id);
                let class = program.class(field.owner);
                if matches!(class.kind, ClassKind::Boxed { .. }) {
                    let boxed = self.typed(owner, Ty::Ref(field.owner))?.at(Level::Primary);
                    return Some(Code::primary(format!("{boxed}.{ty}Value()"), &ty));
                }
                if field.ghost || class.library {
                    return None;
                }
                let (owner, name) = (self.expr(owner)?.text, field_name(program, *id));
                Code::primary(format!("get({owner}, {name})"), "Object").cast(&ty)
            }
            ExprKind::Index(array, index) => {
                let array = self.typed(array, array.ty)?;
                let element = array.ty.strip_suffix("[]")?;
                let index = arithmetic::index(self.expr(index)?);
                let code = Code::primary(format!("{}[{index}]", array.at(Level::Primary)), element);
                recast(code, &ty)
            }
            ExprKind::Length(array) => {
                let array = self.typed(array, array.ty)?.at(Level::Primary);
                Code::primary(format!("{array}.length"), "int")
            }
            ExprKind::Unary(op, operand) if expr.ty == Ty::Big => {
                arithmetic::exact_prefix(*op, self.expr(operand)?)
            }
            ExprKind::Unary(op, operand) => arithmetic::prefix(*op, self.expr(operand)?, &ty),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right, expr.ty)?,
            ExprKind::Conditional(test, yes, no) => self.conditional(test, yes, no, expr.ty)?,
            ExprKind::Convert(operand) if expr.ty == Ty::Big && operand.ty.is_integer() => {
                self.expr(operand)?
            }
            ExprKind::Convert(operand) if expr.ty != Ty::Big => self.typed(operand, expr.ty)?,
            ExprKind::Cast(operand) => match expr.ty {
                Ty::Ref(class) if !is_nameable(program, expr.ty) => {
                    let (class, object) = (class_name(program, class), self.expr(operand)?.text);
                    Code::primary(format!("checkCast({class}, {object})"), "Object").cast(&ty)
                }
                _ => self.typed(operand, expr.ty)?,
            },
            ExprKind::InstanceOf(operand, class) => {
                let (class, object) = (class_name(program, *class), self.expr(operand)?.text);
                Code::primary(format!("type({class}).isInstance({object})"), "boolean")
            }
            ExprKind::Call { method, args, .. } => recast(self.call(*method, args)?, &ty),
            ExprKind::New(constructor, args) => recast(self.call(*constructor, args)?, &ty),
            ExprKind::ArrayLiteral(elements) if is_nameable(program, expr.ty) => {
                let Ty::Ref(class) = expr.ty else { return None };
                let types = std::iter::repeat(program.element(class)?);
                Code::primary(format!("new {ty} {{{}}}", self.arguments(elements, types)?), &ty)
            }
            ExprKind::Sequence(steps, value) if steps.is_empty() => self.expr(value)?,
            ExprKind::Site(_, value) => self.expr(value)?,
            ExprKind::Old(value) => {
                self.needs_entry = true;
                let value = self.expr(value)?;
                let ty = if value.ty == "null" { "Object" } else { &value.ty };
                let code = Code::primary(format!("old(() -> {})", value.text), "Object");
                code.cast(ty).within(value.bits)
            }
            ExprKind::Fresh(object) => {
                self.needs_entry = true;
                Code::primary(format!("isFresh({})", self.expr(object)?.text), "boolean")
            }
            ExprKind::Quantifier(quantifier) => self.quantifier(quantifier, expr.ty)?,
            ExprKind::Reach(start, class, links) => {
                let mut parts = vec![self.expr(start)?.text, class_name(program, *class)];
                parts.extend(links.iter().map(|&link| field_name(program, link)));
                Code::primary(format!("reach({})", parts.join(", ")), &ty)
            }
            ExprKind::Has(set, object) => {
                let (set, object) = (self.expr(set)?.at(Level::Primary), self.expr(object)?.text);
                Code::primary(format!("{set}.contains({object})"), "boolean")
            }
            ExprKind::Size(set) => {
                Code::primary(format!("{}.size()", self.expr(set)?.at(Level::Primary)), "int")
            }
            ExprKind::InvariantFor(object) => self.invariants_of(object)?,
            _ => return None,
        })
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr, ty: Ty) -> Option<Code> {
        let (a, b) = (self.expr(left)?, self.expr(right)?);
        Some(if left.ty == Ty::Set {
            let equal =
                Code::primary(format!("{}.equals({})", a.at(Level::Primary), b.text), "boolean");
            arithmetic::infix(op, &equal, &Code::primary("true", "boolean"), "boolean")
        } else if left.ty.is_reference() {
            let comparable =
                a.ty == b.ty || [&a, &b].iter().any(|c| c.ty == "null" || c.ty == "Object");
            arithmetic::infix(op, &if comparable { a } else { a.cast("Object") }, &b, "boolean")
        } else if ty == Ty::Bool {
            arithmetic::compare(op, a, b)
        } else if ty == Ty::Big {
            arithmetic::exact(op, a, b)
        } else {
            arithmetic::infix(op, &a, &b, &self.type_name(ty))
        })
    }

    fn conditional(&mut self, test: &Expr, yes: &Expr, no: &Expr, ty: Ty) -> Option<Code> {
        let test = self.expr(test)?.at(Level::Or);
        let name = self.type_name(ty);
        let (yes, no, name) = match ty {
            Ty::Big => arithmetic::alike(self.expr(yes)?, self.expr(no)?),
            _ => (self.typed(yes, ty)?, self.typed(no, ty)?, name.as_str()),
        };
        let text = format!("{test} ? {} : {}", yes.at(Level::Or), no.text);
        Some(Code::new(text, Level::Conditional, name).within(yes.bits.max(no.bits)))
    }

    fn arguments(&mut self, args: &[Node], types: impl Iterator<Item = Ty>) -> Option<String> {
        let texts = args.iter().zip(types).map(|(arg, ty)| Some(self.typed(arg, ty)?.text));
        Some(texts.collect::<Option<Vec<_>>>()?.join(", "))
    }

    fn call(&mut self, id: MethodId, args: &[Node]) -> Option<Code> {
        let program = self.program;
        let method = program.method(id);
        let result = self.type_name(method.result);
        if method.library {
            return self.library_call(id, args);
        }
        if method.access == Access::Hidden {
            let types = method.locals.iter().map(|local| local.ty);
            let args = self.arguments(args, types)?;
            return Some(Code::primary(format!("{}({args})", self.model_method(id)), &result));
        }
        let has_receiver = !method.is_static && !method.is_constructor;
        let (receiver, args) = args.split_at(usize::from(has_receiver));
        let receiver = match receiver.first() {
            Some(receiver) => Some(self.expr(receiver)?),
            None => None,
        };
        let typed = args.iter().zip(parameter_types(method)).map(|(arg, ty)| self.typed(arg, ty));
        Some(reflective_call(program, id, receiver, typed.collect::<Option<_>>()?))
    }

    fn library_call(&mut self, id: MethodId, args: &[Node]) -> Option<Code> {
        let program = self.program;
        let method = program.method(id);
        let (name, owner) = (&method.name, self.type_name(Ty::Ref(method.owner)));
        let result = self.type_name(method.result);
        if let ("plus", "String", [left, right]) = (name.as_str(), owner.as_str(), args) {
            let (left, right) = (self.typed(left, left.ty)?, self.expr(right)?);
            return Some(arithmetic::infix(BinaryOp::Add, &left, &right, "String"));
        }
        if method.is_constructor || method.is_static {
            is_jdk_class(program, method.owner).then_some(())?;
            let args = self.arguments(args, parameter_types(method))?;
            return Some(match method.is_constructor {
                true => Code::primary(format!("new {owner}({args})"), &owner),
                false => Code::primary(format!("{owner}.{name}({args})"), &result),
            });
        }
        let (receiver, args) = args.split_first()?;
        let declared = is_jdk_class(program, method.owner);
        let ty = if declared && !is_nameable(program, receiver.ty) {
            Ty::Ref(method.owner)
        } else {
            receiver.ty
        };
        is_nameable(program, ty).then_some(())?;
        let receiver = self.typed(receiver, ty)?.at(Level::Primary);
        let args = self.arguments(args, parameter_types(method))?;
        Some(Code::primary(format!("{receiver}.{name}({args})"), &result))
    }

    fn model_method(&mut self, id: MethodId) -> String {
        if let Some((_, name)) = self.model_methods.iter().find(|(known, _)| *known == id) {
            return name.clone();
        }
        let name = super::syntax::with_initial(&self.program.method(id).name, true);
        let name = self.names.fresh(&format!("model{name}"));
        self.model_methods.push((id, name.clone()));
        name
    }

    fn invariants_of(&mut self, object: &Expr) -> Option<Code> {
        let Ty::Ref(class) = object.ty else { return None };
        let object = self.expr(object)?;
        let mut all = Code::primary(format!("Objects.nonNull({})", object.text), "boolean");
        for invariant in &self.program.class(class).invariants {
            let holds = self.invariant(&invariant.clause.expr, Some(object.clone()))?;
            all = arithmetic::infix(BinaryOp::And, &all, &holds, "boolean");
        }
        Some(all)
    }

    /// An invariant has locals of its own.
    pub(super) fn invariant(&mut self, expr: &Expr, object: Option<Code>) -> Option<Code> {
        let this = object.map(|object| (LocalId(0), object));
        let variables = std::mem::replace(&mut self.variables, this.into_iter().collect());
        let locals = std::mem::take(&mut self.locals);
        let code = self.expr(expr);
        (self.variables, self.locals) = (variables, locals);
        code
    }

    fn quantifier(&mut self, quantifier: &Quantifier, ty: Ty) -> Option<Code> {
        let (values, variable_type) = self.values(&quantifier.values)?;
        let written = self.locals.get(quantifier.variable.index()).map(|local| local.name.as_str());
        let name =
            self.names.fresh(written.unwrap_or(if variable_type == "Object" { "o" } else { "i" }));
        let mut variable = Code::primary(&name, &variable_type);
        if let Values::Between(narrow @ (Ty::Byte | Ty::Short | Ty::Char), ..) = quantifier.values {
            variable = convert(variable, &self.type_name(narrow));
        }
        self.variables.insert(quantifier.variable, variable);
        let range = match &quantifier.range {
            Some(range) => self.expr(range)?.text,
            None => "true".to_owned(),
        };
        let body = self.expr(&quantifier.body)?;
        self.names.release(&name);

        let over = |helper: &str, body: &str| {
            format!("{helper}({values}, {name} -> {range}, {name} -> {body})")
        };
        let result = self.type_name(ty);
        let (identity, step) = match quantifier.kind {
            QuantifierKind::Forall => {
                return Some(Code::primary(over("forAll", &body.text), "boolean"));
            }
            QuantifierKind::Exists => {
                return Some(Code::primary(over("exists", &body.text), "boolean"));
            }
            QuantifierKind::Sum => (Some(0), ("+", "add")),
            QuantifierKind::Product => (Some(1), ("*", "multiply")),
            QuantifierKind::Max => (None, ("max", "max")),
            QuantifierKind::Min => (None, ("min", "min")),
        };
        let terms = if ty.is_floating() { convert(body, &result) } else { big(body) };
        let reduction = match (identity, ty.is_floating()) {
            (Some(n), true) => format!("reduce(({result}) {n}, (x$, y$) -> x$ {} y$)", step.0),
            (Some(n), false) => format!("reduce(big({n}), BigInteger::{})", step.1),
            (None, true) => format!("reduce(Math::{}).get()", step.0),
            (None, false) => format!("reduce(BigInteger::{}).get()", step.1),
        };
        let text = format!("{}.stream().{reduction}", over("each", &terms.text));
        Some(match ty {
            Ty::Big => Code::primary(text, "BigInteger").within(UNBOUNDED),
            Ty::Float | Ty::Double => Code::primary(text, "Object").cast(&result),
            _ => convert(Code::primary(text, "BigInteger"), &result),
        })
    }

    /// The list that a variable ranges over, and the type of its elements.
    fn values(&mut self, values: &Values) -> Option<(String, String)> {
        Some(match values {
            Values::Booleans => ("Arrays.asList(false, true)".to_owned(), "Boolean".to_owned()),
            Values::Objects(class) => {
                self.needs_entry = true;
                (format!("existing({})", class_name(self.program, *class)), "Object".to_owned())
            }
            Values::Between(ty, first, last) => {
                let mut first = arithmetic::bound(self.expr(first)?);
                let mut last = arithmetic::bound(self.expr(last)?);
                if matches!(ty, Ty::Byte | Ty::Short | Ty::Char) {
                    first = format!("Math.max({first}, {})", ty.range().0);
                    last = format!("Math.min({last}, {})", ty.range().1);
                }
                let wide = matches!(ty, Ty::Long | Ty::Big);
                let (helper, element) = if wide { ("longs", "Long") } else { ("ints", "Integer") };
                (format!("{helper}({first}, {last})"), element.to_owned())
            }
        })
    }
}

/// A cast that `javac` accepts between any two reference types, and that leaves out the needless.
fn recast(code: Code, ty: &str) -> Code {
    let is_reference = |name: &str| name.contains(char::is_uppercase) || name.ends_with(']');
    match (code.ty.as_str(), ty) {
        (from, to) if from == to => code,
        // A box keeps its type, since as an `Object` it would still be unboxed by `?:` and `remove`.
        ("Integer" | "Long" | "Double" | "Float" | "Short" | "Byte" | "Character", _) => {
            code.cast(ty)
        }
        (from, "Object") if is_reference(from) => code,
        _ => code.cast(ty),
    }
}

/// A call of one of the program's own methods or constructors.
pub(super) fn reflective_call(
    program: &Program,
    id: MethodId,
    receiver: Option<Code>,
    args: Vec<Code>,
) -> Code {
    let method = program.method(id);
    let owner = class_name(program, method.owner);
    let signature = signature(program, parameter_types(method));
    let mut parts = match receiver {
        _ if method.is_constructor => vec![owner, quote(&signature)],
        Some(receiver) => vec![receiver.text, quote(&format!("{}{signature}", method.name))],
        None => vec![format!("type({owner})"), quote(&format!("{}{signature}", method.name))],
    };
    let alone = args.len() == 1;
    parts.extend(args.into_iter().map(|arg| if alone { arg.argument() } else { arg.text }));
    let helper = if method.is_constructor { "construct" } else { "call" };
    Code::primary(format!("{helper}({})", parts.join(", ")), "Object")
}
