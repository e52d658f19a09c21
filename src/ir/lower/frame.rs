//! The state of the method being lowered, and the builders of nodes.

use super::*;

/// A lowered expression.
#[derive(Clone)]
pub(super) struct Typed {
    pub(super) node: Node,
    /// Its type in Java. In a spec, the node of an `int` may well be `Big`.
    pub(super) ty: Type,
    pub(super) constant: Option<Constant>,
    /// Its type comes from our inference, which may be less exact than Java's.
    pub(super) inferred: bool,
}

impl Typed {
    pub(super) fn new(node: Node, ty: Type) -> Self {
        Typed { node, ty, constant: None, inferred: false }
    }

    pub(super) fn primitive(node: Node) -> Self {
        let ty = Type::Primitive(node.ty);
        Typed::new(node, ty)
    }

    pub(super) fn span(&self) -> Span {
        self.node.span
    }
}

#[derive(Clone)]
pub(super) struct Binding<'w> {
    pub(super) name: &'w str,
    pub(super) local: LocalId,
    pub(super) ty: Type,
    pub(super) constant: Option<Constant>,
    /// Only JML can name it.
    pub(super) ghost: bool,
    /// Its own initialiser is being lowered.
    pub(super) pending: bool,
}

/// A statement that `break`, `continue` or `yield` can leave.
pub(super) struct Jump<'w> {
    pub(super) label: Label,
    pub(super) kind: JumpKind<'w>,
}

pub(super) enum JumpKind<'w> {
    Named(&'w str),
    /// With the variable that `\count` reads, if there is one yet.
    Loop(Option<LocalId>),
    Switch,
    /// With the variable for the result once its type is known, and until then the values yielded.
    Yield(Option<Typed>, Vec<Typed>),
}

/// How to read the expression at hand.
#[derive(Clone, Copy)]
pub(super) struct Mode {
    /// That of nodes which stand for their own text.
    pub(super) form: Form,
    /// A spec or a model method: ghost and model names are visible, and access is not checked.
    pub(super) in_jml: bool,
    pub(super) in_spec: bool,
    pub(super) big_math: bool,
    pub(super) in_old: bool,
    /// The end of the innermost block.
    pub(super) block_end: u32,
}

pub(super) struct Frame<'w> {
    pub(super) scope: Scope<'w>,
    pub(super) mode: Mode,
    /// The declared method that this is, or lies in.
    pub(super) method: Option<MethodRef<'w>>,
    pub(super) has_this: bool,
    pub(super) arity: u32,
    pub(super) locals: Vec<Local>,
    pub(super) bindings: Vec<Binding<'w>>,
    /// The variables of patterns by the spans of their names; flow decides where they are bound.
    pub(super) patterns: FxHashMap<Span, Binding<'w>>,
    pub(super) jumps: Vec<Jump<'w>>,
    pub(super) labels: u32,
    /// What `return` must give, and what it has been given.
    pub(super) returns: Type,
    pub(super) returned: Option<Type>,
    /// The type of `\result` where it may stand.
    pub(super) result: Option<Type>,
    /// While the body is lowered: the parameters that `\old` reads, each with its copy.
    pub(super) entry_copies: Option<Vec<(LocalId, LocalId)>>,
    /// The `loop_invariant` and `decreases` clauses that await their loop.
    pub(super) loop_specs: Vec<&'w java::Stmt>,
    /// The variables that a lambda or a local class uses, and where.
    pub(super) captured: Vec<(LocalId, Span)>,
    /// The types of `switch` expressions, which take a pass of their own to find.
    pub(super) switch_types: FxHashMap<Span, Type>,
}

impl<'w> Frame<'w> {
    pub(super) fn new(scope: Scope<'w>) -> Self {
        let mode = Mode {
            form: Form::Written,
            in_jml: false,
            in_spec: false,
            big_math: false,
            in_old: false,
            block_end: 0,
        };
        Frame {
            scope,
            mode,
            method: None,
            has_this: false,
            arity: 0,
            locals: Vec::new(),
            bindings: Vec::new(),
            patterns: FxHashMap::default(),
            jumps: Vec::new(),
            labels: 0,
            returns: Type::VOID,
            returned: None,
            result: None,
            entry_copies: None,
            loop_specs: Vec::new(),
            captured: Vec::new(),
            switch_types: FxHashMap::default(),
        }
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }
}

pub(super) fn node(kind: ExprKind, ty: Ty, span: Span, form: Form) -> Node {
    Arc::new(Expr { kind, ty, span, form })
}

pub(super) fn made(kind: ExprKind, ty: Ty, span: Span) -> Node {
    node(kind, ty, span, Form::Desugared)
}

pub(super) fn implicit(kind: ExprKind, ty: Ty, span: Span) -> Node {
    node(kind, ty, span, Form::Implicit)
}

pub(super) fn reformed(original: &Node, form: Form) -> Node {
    node(original.kind.clone(), original.ty, original.span, form)
}

pub(super) fn number(value: i128, ty: Ty, span: Span) -> Node {
    made(ExprKind::Const(value), ty, span)
}

/// Zero, false or null.
pub(super) fn zero(ty: Ty, span: Span) -> Node {
    number(0, if ty.is_reference() { Ty::Null } else { ty }, span)
}

pub(super) fn test(op: BinaryOp, left: Node, right: Node, span: Span) -> Node {
    made(ExprKind::Binary(op, left, right), Ty::Bool, span)
}

pub(super) fn not(operand: Node) -> Node {
    let span = operand.span;
    made(ExprKind::Unary(UnaryOp::Not, operand), Ty::Bool, span)
}

pub(super) fn stmt(kind: StmtKind, span: Span) -> Stmt {
    Stmt { kind, span, form: Form::Desugared, mark: None }
}

pub(super) fn block(statements: Vec<Stmt>, span: Span) -> Stmt {
    stmt(StmtKind::Block(None, statements), span)
}

pub(super) fn when(condition: Node, then: Stmt) -> Stmt {
    let span = condition.span;
    stmt(StmtKind::If(condition, Box::new(then), None), span)
}

pub(super) fn effect(expr: Node) -> Stmt {
    let span = expr.span;
    stmt(StmtKind::Expr(expr), span)
}

pub(super) fn assign(target: Node, value: Node, span: Span) -> Stmt {
    let ty = target.ty;
    effect(made(ExprKind::Assign(target, value), ty, span))
}

pub(super) fn give(value: Node) -> Stmt {
    let span = value.span;
    if value.ty == Ty::Void { effect(value) } else { stmt(StmtKind::Return(Some(value)), span) }
}

pub(super) fn sequence(statements: Vec<Stmt>, value: Node, span: Span) -> Node {
    let ty = value.ty;
    if statements.is_empty() {
        value
    } else {
        made(ExprKind::Sequence(statements, value), ty, span)
    }
}

impl<'w> Lowering<'w> {
    pub(super) fn written(&self, kind: ExprKind, ty: Ty, span: Span) -> Node {
        node(kind, ty, span, self.frame.mode.form)
    }

    /// Works in a frame of its own, and gives that back too.
    pub(super) fn within<T>(
        &mut self,
        frame: Frame<'w>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, Frame<'w>) {
        let outer = std::mem::replace(&mut self.frame, frame);
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        (result, std::mem::replace(&mut self.frame, outer))
    }

    /// Forgets afterwards the names and jumps that the work adds, and the mode that it sets.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let frame = &self.frame;
        let (mode, bindings, jumps) = (frame.mode, frame.bindings.len(), frame.jumps.len());
        let classes = frame.scope.local_classes.len();
        let result = work(self);
        self.frame.mode = mode;
        self.frame.bindings.truncate(bindings);
        self.frame.jumps.truncate(jumps);
        self.frame.scope.local_classes.truncate(classes);
        result
    }

    /// Reads text from another declaration, which sees none of the present variables.
    pub(super) fn elsewhere<T>(
        &mut self,
        scope: Scope<'w>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let scope = std::mem::replace(&mut self.frame.scope, scope);
        let bindings = std::mem::take(&mut self.frame.bindings);
        let result = self.scoped(work);
        (self.frame.scope, self.frame.bindings) = (scope, bindings);
        result
    }

    pub(super) fn resolve(&mut self, name: &java::TypeName) -> Type {
        self.symbols.resolve(&self.frame.scope, name)
    }

    /// A variable that has no name in the source.
    pub(super) fn temporary(&mut self, name: &str, ty: Ty) -> LocalId {
        let local =
            Local { name: name.to_owned(), ty, non_null: false, is_final: false, scope: None };
        self.frame.locals.push(local);
        LocalId(self.frame.locals.len() as u32 - 1)
    }

    pub(super) fn read(&self, local: LocalId, span: Span) -> Node {
        made(ExprKind::Local(local), self.frame.locals[local.index()].ty, span)
    }

    /// Evaluates a node once, and gives the variable that holds its value.
    pub(super) fn hold(&mut self, value: Node, out: &mut Vec<Stmt>) -> Node {
        let (local, span) = (self.temporary("$value", value.ty), value.span);
        out.push(stmt(StmtKind::Declare(local, Some(value)), span));
        self.read(local, span)
    }

    /// All parameters come before any other variable.
    pub(super) fn hidden_parameter(&mut self, name: &str, ty: Ty, span: Span) -> Node {
        self.frame.arity += 1;
        let local = self.temporary(name, ty);
        self.read(local, span)
    }

    pub(super) fn declare_this(&mut self, class: Sym, span: Span) -> Node {
        self.frame.has_this = true;
        let ty = self.erased(&Type::raw(class));
        self.hidden_parameter("this", ty, span)
    }

    pub(super) fn bind(&mut self, name: &'w str, local: LocalId, ty: Type) {
        let ghost = self.frame.mode.in_jml;
        self.frame.bindings.push(Binding {
            name,
            local,
            ty,
            constant: None,
            ghost,
            pending: false,
        });
    }

    /// Declares a variable that can be named from an offset to the end of the block.
    pub(super) fn declare(
        &mut self,
        name: &'w java::Name,
        ty: Type,
        from: u32,
    ) -> Outcome<LocalId> {
        let clashes = |other: &Binding| other.name == name.text && !other.ghost;
        if self.is_compiling()
            && name.text != "_"
            && (name.text == "this" || self.frame.bindings.iter().any(clashes))
        {
            return Err(Fault::error(
                name.span,
                format!("`{}` is already defined; rename it", name.text),
            ));
        }
        let erased = self.erased(&ty);
        let local = self.temporary(&name.text, erased);
        let scope = Span { start: from, end: self.frame.mode.block_end.max(from), ..name.span };
        self.frame.locals[local.index()].scope = (!self.frame.mode.in_jml).then_some(scope);
        self.bind(&name.text, local, ty);
        Ok(local)
    }

    pub(super) fn declare_variable(
        &mut self,
        variable: &'w java::Variable,
        ty: Type,
        from: u32,
    ) -> Outcome<LocalId> {
        let local = self.declare(&variable.name, ty, from)?;
        self.frame.locals[local.index()].is_final = variable.modifiers.has("final");
        Ok(local)
    }

    /// Puts a node of the given type in place of what is not modelled.
    pub(super) fn or_unsupported(&mut self, result: Outcome<Node>, ty: &Type) -> Outcome<Node> {
        result.or_else(|fault| {
            let span = fault.span;
            let what = self.tolerate(fault)?;
            Ok(made(ExprKind::Unsupported(what), self.erased(ty), span))
        })
    }

    pub(super) fn or_unsupported_value(
        &mut self,
        result: Outcome<Typed>,
        ty: &Type,
    ) -> Outcome<Typed> {
        result.or_else(|fault| Ok(Typed::new(self.or_unsupported(Err(fault), ty)?, ty.clone())))
    }

    pub(super) fn unsupported_statement(&self, fault: Fault) -> Outcome<Stmt> {
        let span = fault.span;
        Ok(stmt(StmtKind::Unsupported(self.tolerate(fault)?), span))
    }

    pub(super) fn string(&mut self, text: Rc<[u16]>, span: Span, form: Form) -> Typed {
        let id = *self.string_ids.entry(text.clone()).or_insert_with(|| {
            self.strings.push(text.to_vec());
            StringId(self.strings.len() as u32 - 1)
        });
        let ty = self.symbols.string_type();
        let node = node(ExprKind::Str(id), self.erased(&ty), span, form);
        Typed { constant: Some(Constant::Text(text)), ..Typed::new(node, ty) }
    }

    pub(super) fn string_of(&mut self, text: &str, span: Span) -> Node {
        self.string(text.encode_utf16().collect(), span, Form::Desugared).node
    }
}
