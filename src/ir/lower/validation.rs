//! What a record's compact constructor refuses. Not even reflection makes a record without it, so
//! a counterexample that it would refuse could never occur.

use super::*;
use crate::java::{StmtKind as Statement, TypeKind};

impl<'w> Lowering<'w> {
    /// One invariant for each `if (...) throw` whose test can never give another answer later.
    pub(super) fn validation_invariants(&mut self, class: Sym) -> Vec<Arc<Invariant>> {
        if self.symbols.sort(class) != ClassSort::Record || !self.symbols.is_users(class) {
            return Vec::new();
        }
        let mut invariants = Vec::new();
        for part in self.symbols.parts(class).iter() {
            let mut methods = part.decl.methods.iter();
            let Some(compact) = methods.find(|method| method.origin == java::Origin::Compact)
            else {
                continue;
            };
            // With a contract of its own, its tests are what is being judged.
            if part.unit.has_jml(compact.span) {
                continue;
            }
            self.used.insert(compact.span);
            for test in lasting_tests(part.unit, compact) {
                invariants.extend(self.refusal(self.symbols.scope(class, part.unit), test));
            }
        }
        invariants
    }

    fn refusal(&mut self, scope: Scope<'w>, test: &'w java::Expr) -> Option<Arc<Invariant>> {
        let (class, span) = (scope.class, test.span);
        let (lowered, frame) = self.within(Frame::new(scope), |this| {
            this.declare_this(class, span);
            this.in_spec(|this| {
                this.frame.mode.big_math = false;
                this.condition(test)
            })
        });
        let refuses = lowered.ok().filter(reads_only_components)?;
        let expr = made(ExprKind::Unary(UnaryOp::Not, refuses), Ty::Bool, span);
        Some(Arc::new(Invariant {
            clause: Clause { expr, span },
            locals: frame.locals.len() as u32,
        }))
    }
}

/// The tests that guard a `throw`, and that see the very values which the fields then get.
fn lasting_tests<'w>(unit: &'w java::Unit, compact: &'w java::MethodDecl) -> Vec<&'w java::Expr> {
    let Some(Ok(java::Stmt { kind: Statement::Block(body), .. })) =
        compact.body.as_ref().map(|body| unit.body(body))
    else {
        return Vec::new();
    };
    let words = |span: Span| {
        unit.tokens.java_in(span.start, span.end).iter().map(|&token| unit.tokens.text(token))
    };
    let mut tests: Vec<&java::Expr> = Vec::new();
    for statement in body {
        if assigns(words(statement.span)) {
            let is_component = |word| compact.parameters.iter().any(|it| it.name.text == word);
            let touched: Vec<&str> = words(statement.span).filter(|&it| is_component(it)).collect();
            tests.retain(|test| !words(test.span).any(|word| touched.contains(&word)));
        } else if let Statement::If(test, then, None) = &statement.kind
            && only_throws(then)
            && is_plain(test, &compact.parameters)
        {
            // A local may have the name of a constant.
            let mut earlier = body.iter().take_while(|other| other.span != statement.span);
            let hides = |other: &java::Stmt| match &other.kind {
                Statement::Locals(locals) => {
                    locals.iter().any(|local| words(test.span).any(|it| it == local.0.name.text))
                }
                _ => false,
            };
            tests.extend((!earlier.any(hides)).then_some(test));
        }
    }
    tests
}

/// Whether tokens spell an assignment, `++` or `--`. Each is one symbol, or a word or a literal.
fn assigns<'a>(tokens: impl Iterator<Item = &'a str>) -> bool {
    let symbols: String = tokens.map(|token| if token.len() == 1 { token } else { " " }).collect();
    let without_tests =
        ["==", "!=", "<=", ">="].iter().fold(symbols.clone(), |rest, it| rest.replace(it, " "));
    without_tests.contains('=') || ["++", "--", "<<=", ">>="].iter().any(|it| symbols.contains(it))
}

fn only_throws(statement: &java::Stmt) -> bool {
    match &statement.kind {
        Statement::Block(inner) => matches!(&inner[..], [only] if only_throws(only)),
        other => matches!(other, Statement::Throw(_)),
    }
}

/// Made of names, literals, operators and the cheap questions that a `String` answers.
fn is_plain(expr: &java::Expr, components: &[java::Variable]) -> bool {
    let plain = |part| is_plain(part, components);
    match &expr.kind {
        Syntax::Literal(_) | Syntax::Name(_) => true,
        Syntax::Parenthesised(part) | Syntax::Unary(_, part) | Syntax::Select(part, _) => {
            plain(part)
        }
        Syntax::Binary(_, a, b) => plain(a) && plain(b),
        Syntax::Call(call) => {
            let is_text = |component: &java::Variable| {
                matches!(call.receiver.as_ref().map(|it| &it.kind), Some(Syntax::Name(name)) if *name == component.name.text)
                    && matches!(&component.ty.kind, TypeKind::Named(path, None) if path.len() == 1 && path[0].text == "String")
            };
            matches!(&*call.name.text, "isEmpty" | "isBlank" | "length")
                && call.args.is_empty()
                && components.iter().any(is_text)
        }
        _ => false,
    }
}

/// A static field, or a field of a component, may have changed since.
fn reads_only_components(expr: &Node) -> bool {
    match &expr.kind {
        ExprKind::Const(_) | ExprKind::Local(_) => true,
        ExprKind::Field(object, _) => matches!(object.kind, ExprKind::Local(_)),
        ExprKind::Unary(_, part) | ExprKind::Convert(part) | ExprKind::Length(part) => {
            reads_only_components(part)
        }
        ExprKind::Binary(_, a, b) => reads_only_components(a) && reads_only_components(b),
        ExprKind::Call { args, .. } => {
            !expr.ty.is_reference() && args.iter().all(reads_only_components)
        }
        _ => false,
    }
}
