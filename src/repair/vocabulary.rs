//! The names, links and literals that a mutation at one site can use.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::observer::Observer;
use super::sites::{Role, Side, Site};
use super::typing::{Typer, digest};
use crate::analysis::Effects;
use crate::analysis::walk::{self, Item};
use crate::ir::*;

/// One step of an access chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    Field(FieldId),
    Length,
    /// A method with no parameters.
    Call(MethodId),
}

/// What all sites of a program share.
pub(super) struct Lexicon<'a> {
    pub(super) program: &'a Program,
    /// The methods that a new call may name, and whether each leaves the heap alone.
    pub(super) callable: Vec<(MethodId, bool)>,
    pub(super) observer: Option<Observer<'a>>,
    links: RefCell<FxHashMap<ClassId, Rc<[Link]>>>,
}

impl<'a> Lexicon<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let mut named = Vec::new();
        for body in program.methods.iter().filter(|m| !m.library).filter_map(|m| walk::body(m)) {
            body.exprs(&mut |expr| match expr.kind {
                ExprKind::Call { method, .. } if expr.form == Form::Written => named.push(method),
                _ => {}
            });
        }
        let ids = (0..program.methods.len() as u32).map(MethodId);
        let is_callable = |&id: &MethodId| {
            let method = program.method(id);
            let is_measure = matches!(&*method.name, "size" | "length" | "isEmpty");
            method.access == Access::Allowed
                && !method.is_constructor
                && (!method.library || is_measure || named.contains(&id))
                && id != program.target
                && !walk::called(program, walk::body(method)).contains(&program.target)
        };
        let callable =
            ids.filter(is_callable).map(|id| (id, !Effects::of_method(program, id).writes_heap));
        let (callable, observer) = (callable.collect(), Observer::of(program));
        Lexicon { program, callable, observer, links: RefCell::default() }
    }

    /// The methods that may have been meant: those of the class that take and give the same.
    pub(super) fn siblings(&self, id: MethodId) -> Vec<MethodId> {
        let (program, called) = (self.program, self.program.method(id));
        let shape = |method: &'a Method| {
            let parameters = method.locals[..method.arity as usize].iter().map(|local| local.ty);
            (method.owner, method.is_static, method.result, Vec::from_iter(parameters))
        };
        let is_pure = |id| self.callable.iter().find(|other| other.0 == id).map(|other| other.1);
        let is_sibling = |&other: &MethodId| {
            let method = program.method(other);
            let is_likely = match called.library {
                true => crate::library::opposites(&called.name).any(|name| name == method.name),
                false => is_pure(other).is_some_and(|pure| Some(pure) == is_pure(id)),
            };
            other != id && is_likely && shape(method) == shape(called)
        };
        (0..program.methods.len() as u32).map(MethodId).filter(is_sibling).collect()
    }

    pub(super) fn links(&self, ty: Ty) -> Rc<[Link]> {
        let (program, Ty::Ref(class)) = (self.program, ty) else { return Rc::new([]) };
        let find = || {
            let is_named = |id: &&FieldId| program.field(**id).access == Access::Allowed;
            let fields =
                program.class(class).fields.iter().filter(is_named).map(|&id| Link::Field(id));
            let is_getter = |&&(id, is_pure): &&(MethodId, bool)| {
                let method = program.method(id);
                is_pure
                    && (method.arity, method.is_static) == (1, false)
                    && method.result != Ty::Void
                    && program.is_subclass(class, method.owner)
            };
            let getters = self.callable.iter().filter(is_getter).map(|&(id, _)| Link::Call(id));
            fields.chain(program.element(class).map(|_| Link::Length)).chain(getters).collect()
        };
        self.links.borrow_mut().entry(class).or_insert_with(find).clone()
    }
}

pub(super) struct Vocabulary<'a> {
    pub(super) lexicon: &'a Lexicon<'a>,
    pub(super) typer: Typer<'a>,
    /// Variables, and the fields and getters of `this`.
    pub(super) names: Vec<Node>,
    /// A name and one link.
    pub(super) pairs: Vec<Node>,
    pub(super) literals: Vec<Node>,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn at(lexicon: &'a Lexicon<'a>, site: &Site) -> Self {
        let (program, method) = (lexicon.program, lexicon.program.method(site.method));
        let typer = Typer { program, method, span: site.shown() };
        let mut words = Vocabulary {
            lexicon,
            typer,
            names: Vec::new(),
            pairs: Vec::new(),
            literals: Vec::new(),
        };
        let at = match site.role {
            Role::Gap(Side::After) => site.span.end,
            Role::Gap(Side::Inside) => site.span.end - 1,
            _ => site.original.span.start,
        };
        for (local, id) in method.locals.iter().zip(0..).skip((!method.is_static).into()) {
            if local.scope.is_some_and(|scope| scope.start <= at && at < scope.end)
                && site.declares != Some(LocalId(id))
            {
                words.names.push(typer.node(ExprKind::Local(LocalId(id)), local.ty));
            }
        }
        if !method.is_static {
            let this = words.this(Form::Implicit);
            let own: Vec<Node> =
                lexicon.links(this.ty).iter().map(|&link| words.follow(&this, link)).collect();
            words.names.extend(own);
        }
        for (field, id) in program.statics.iter().zip(0..) {
            let is_own = program.is_subclass(method.owner, field.owner);
            let is_constant =
                program.class(field.owner).kind == ClassKind::Enum && field.ty.is_reference();
            if field.access == Access::Allowed && (is_own || is_constant) {
                words.names.push(typer.node(ExprKind::Static(StaticId(id)), field.ty));
            }
        }
        words.pairs = words.names.iter().flat_map(|name| words.extensions(name)).collect();
        words.names.extend((!method.is_static).then(|| words.this(Form::Written)));
        words.find_literals();
        words
    }

    pub(super) fn this(&self, form: Form) -> Node {
        let (ty, span) = (Ty::Ref(self.typer.method.owner), self.typer.span);
        Arc::new(Expr { kind: ExprKind::Local(LocalId(0)), ty, span, form })
    }

    pub(super) fn is_this(&self, expr: &Expr) -> bool {
        !self.typer.method.is_static && matches!(expr.kind, ExprKind::Local(LocalId(0)))
    }

    /// `a.length`, `list.size()` or `text.length()`.
    pub(super) fn is_size(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Call { method, .. } => {
                matches!(&*self.typer.program.method(method).name, "size" | "length")
            }
            _ => matches!(expr.kind, ExprKind::Length(_)),
        }
    }

    pub(super) fn follow(&self, from: &Node, link: Link) -> Node {
        let (program, from) = (self.typer.program, from.clone());
        match link {
            Link::Field(field) => {
                self.typer.node(ExprKind::Field(from, field), program.field(field).ty)
            }
            Link::Length => self.typer.node(ExprKind::Length(from), Ty::Int),
            Link::Call(method) => {
                let call = ExprKind::Call { method, args: vec![from], is_virtual: true };
                self.typer.node(call, program.method(method).result)
            }
        }
    }

    pub(super) fn extensions(&self, from: &Node) -> Vec<Node> {
        self.lexicon.links(from.ty).iter().map(|&link| self.follow(from, link)).collect()
    }

    /// The usual few, and those of the method and its contract.
    fn find_literals(&mut self) {
        let (typer, method) = (self.typer, self.typer.method);
        let usual = [
            (Ty::Null, 0),
            (Ty::Bool, 1),
            (Ty::Bool, 0),
            (Ty::Int, 0),
            (Ty::Int, 1),
            (Ty::Int, -1),
        ];
        let mut literals: Vec<Node> = usual.map(|(ty, value)| typer.constant(ty, value)).into();
        let contract = walk::contract(&method.contract).into_iter().map(Item::Expr);
        for item in walk::body(method).into_iter().chain(contract) {
            item.exprs(&mut |expr| match expr.kind {
                ExprKind::Const(value) if expr.ty.is_numeric() && expr.form == Form::Written => {
                    let narrowest =
                        [Ty::Int, Ty::Long].into_iter().find(|ty| ty.wrap(value) == value);
                    let ty = if expr.ty == Ty::Big { narrowest } else { Some(expr.ty) };
                    literals.extend(ty.map(|ty| typer.constant(ty, value)));
                }
                ExprKind::Str(id) if expr.form == Form::Written => {
                    literals.push(typer.node(ExprKind::Str(id), expr.ty))
                }
                _ => {}
            });
        }
        let mut seen = rustc_hash::FxHashSet::default();
        literals.retain(|literal| seen.insert(digest(literal)));
        self.literals = literals;
    }
}
