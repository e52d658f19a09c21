//! What the diff changed in the methods under repair, and the code that it took away.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::sites::{self, Role, Site};
use super::typing::{bare, is_mutable};
use super::vocabulary::Vocabulary;
use crate::analysis::walk::{self, Item};
use crate::ir::*;

/// The source text of nodes that come from the base revision, by their address.
pub(super) type Texts = FxHashMap<usize, (Node, String)>;

pub(super) struct Base<'a> {
    program: &'a Program,
    /// The expressions that are gone, each with the signature of its method.
    lost: Vec<(&'a str, Node)>,
    deleted: Vec<(&'a str, &'a Stmt)>,
}

fn tokens(program: &Program, span: crate::source::Span) -> String {
    program.text(span).split_whitespace().collect()
}

fn statements(program: &Program, method: MethodId) -> Vec<&Stmt> {
    let mut found = Vec::new();
    walk::body(program.method(method)).inspect(|body| {
        body.walk(&mut |item| match item {
            Item::Stmt(stmt)
                if stmt.form == Form::Written && !matches!(stmt.kind, StmtKind::Block(..)) =>
            {
                found.push(stmt)
            }
            _ => {}
        });
    });
    found
}

/// The positions in each list that the other has no counterpart for.
fn unmatched(old: &[String], new: &[String]) -> (Vec<usize>, Vec<usize>) {
    let changes = similar::capture_diff_slices(similar::Algorithm::Myers, old, new);
    let changes = changes.iter().filter(|change| change.tag() != similar::DiffTag::Equal);
    let gone = changes.clone().flat_map(|change| change.old_range()).collect();
    (gone, changes.flat_map(|change| change.new_range()).collect())
}

impl<'a> Base<'a> {
    /// Also marks the sites that the diff touched.
    pub(super) fn new(base: &'a Program, head: &Program, sites: &mut [Site]) -> Self {
        let mut found = Base { program: base, lost: Vec::new(), deleted: Vec::new() };
        let former = sites::instrument(base).1;
        for method in sites::mutable_methods(head) {
            let signature = &head.method(method).signature;
            let mut ours: Vec<&mut Site> =
                sites.iter_mut().filter(|site| site.method == method).collect();
            let Some(old) = base.methods.iter().position(|other| other.signature == *signature)
            else {
                ours.iter_mut().for_each(|site| site.is_changed = true);
                continue;
            };
            let (old, signature) = (MethodId(old as u32), &*base.methods[old].signature);
            ours.retain(|site| !site.is_structural());
            let theirs = Vec::from_iter(
                former.iter().filter(|site| site.method == old && !site.is_structural()),
            );
            let old_texts =
                Vec::from_iter(theirs.iter().map(|site| tokens(base, site.original.span)));
            let new_texts =
                Vec::from_iter(ours.iter().map(|site| tokens(head, site.original.span)));
            let (gone, new) = unmatched(&old_texts, &new_texts);
            found
                .lost
                .extend(gone.into_iter().map(|index| (signature, theirs[index].original.clone())));
            new.into_iter().for_each(|index| ours[index].is_changed = true);

            let (theirs, ours) = (statements(base, old), statements(head, method));
            let text = |program, stmts: &[&Stmt]| {
                Vec::from_iter(stmts.iter().map(|stmt| tokens(program, stmt.span)))
            };
            let (gone, new) = unmatched(&text(base, &theirs), &text(head, &ours));
            found.deleted.extend(gone.into_iter().map(|index| (signature, theirs[index])));
            for site in sites.iter_mut().filter(|site| site.role == Role::Presence) {
                site.is_changed |= new.iter().any(|&index| ours[index].span == site.span);
            }
        }
        found
    }

    /// The lost expressions and their parts that still mean something at this site, each with
    /// whether it is a whole one.
    pub(super) fn expressions(&self, words: &Vocabulary, texts: &mut Texts) -> Vec<(Node, bool)> {
        let mut found = Vec::new();
        for (signature, whole) in
            self.lost.iter().filter(|lost| lost.0 == words.typer.method.signature)
        {
            let Some(translator) = self.translator(signature, words) else { continue };
            Item::Expr(whole).exprs(&mut |part| {
                let has_text = is_mutable(part)
                    || part.form == Form::Desugared && Arc::ptr_eq(part, bare(whole));
                if let Some(node) = translator.expr(part).filter(|_| has_text) {
                    texts.insert(
                        Arc::as_ptr(&node) as usize,
                        (node.clone(), self.program.text(part.span).into()),
                    );
                    found.push((node, Arc::ptr_eq(part, bare(whole))));
                }
            });
        }
        found
    }

    /// The deleted statements that still mean something at this site, as expressions.
    pub(super) fn statements(&self, words: &Vocabulary, texts: &mut Texts) -> Vec<Node> {
        let deleted =
            self.deleted.iter().filter(|deleted| deleted.0 == words.typer.method.signature);
        let restore = |&(signature, stmt): &(&str, &Stmt)| {
            let (typer, text) = (words.typer, self.program.text(stmt.span));
            let translated = self.translator(signature, words)?.stmt(stmt)?;
            let node = match translated.kind {
                StmtKind::Expr(expr) => expr,
                _ => typer.node(
                    ExprKind::Sequence(vec![translated], sites::nothing(typer.span)),
                    Ty::Void,
                ),
            };
            texts.insert(Arc::as_ptr(&node) as usize, (node.clone(), text.into()));
            Some(node)
        };
        deleted.filter_map(restore).collect()
    }

    fn translator<'t>(&'t self, signature: &str, words: &'t Vocabulary) -> Option<Translator<'t>> {
        let method = self.program.methods.iter().find(|method| method.signature == signature)?;
        Some(Translator { from: self.program, method, words })
    }
}

/// Carries code from the base's program into the head's, by names.
struct Translator<'a> {
    from: &'a Program,
    method: &'a Method,
    words: &'a Vocabulary<'a>,
}

impl Translator<'_> {
    fn class(&self, id: ClassId) -> Option<ClassId> {
        let name = &self.from.class(id).name;
        self.words
            .typer
            .program
            .classes
            .iter()
            .position(|c| c.name == *name)
            .map(|at| ClassId(at as u32))
    }

    fn ty(&self, ty: Ty) -> Option<Ty> {
        if let Ty::Ref(class) = ty { self.class(class).map(Ty::Ref) } else { Some(ty) }
    }

    fn method(&self, id: MethodId) -> Option<MethodId> {
        let old = self.from.method(id);
        let is_same = |m: &Arc<Method>| {
            m.signature == old.signature
                && m.is_static == old.is_static
                && Some(m.result) == self.ty(old.result)
        };
        self.words.typer.program.methods.iter().position(is_same).map(|at| MethodId(at as u32))
    }

    fn local(&self, id: LocalId) -> Option<LocalId> {
        let (old, new) = (&self.method.locals[id.index()], &self.words.typer.method.locals);
        self.words.names.iter().find_map(|name| match name.kind {
            ExprKind::Local(id)
                if new[id.index()].name == old.name && Some(name.ty) == self.ty(old.ty) =>
            {
                Some(id)
            }
            _ => None,
        })
    }

    fn expr(&self, expr: &Node) -> Option<Node> {
        let (from, to) = (self.from, self.words.typer.program);
        let operands = walk::operands(expr).into_iter().map(|operand| self.expr(operand));
        let mut copy =
            Arc::unwrap_or_clone(walk::with_operands(expr, operands.collect::<Option<_>>()?));
        (copy.ty, copy.span) = (self.ty(expr.ty)?, self.words.typer.span);
        match &mut copy.kind {
            ExprKind::Local(id) => *id = self.local(*id)?,
            ExprKind::Str(id) => {
                id.0 = to.strings.iter().position(|s| *s == from.strings[id.index()])? as u32
            }
            ExprKind::Static(id) => {
                let old = &from.statics[id.index()];
                let key = (&old.name, self.class(old.owner)?, self.ty(old.ty)?);
                id.0 = to.statics.iter().position(|f| (&f.name, f.owner, f.ty) == key)? as u32;
            }
            ExprKind::Field(_, id) => {
                let old = from.field(*id);
                let key = (&old.name, self.class(old.owner)?, self.ty(old.ty)?);
                id.0 = to.fields.iter().position(|f| (&f.name, f.owner, f.ty) == key)? as u32;
            }
            ExprKind::InstanceOf(_, class) => *class = self.class(*class)?,
            ExprKind::Call { method, .. } | ExprKind::New(method, _) => {
                *method = self.method(*method)?
            }
            ExprKind::Sequence(stmts, _) => {
                *stmts = stmts.iter().map(|s| self.stmt(s)).collect::<Option<_>>()?
            }
            _ => {}
        }
        Some(Arc::new(copy))
    }

    fn stmt(&self, stmt: &Stmt) -> Option<Stmt> {
        let boxed = |stmt: &Stmt| self.stmt(stmt).map(Box::new);
        let kind = match &stmt.kind {
            StmtKind::Expr(expr) => StmtKind::Expr(self.expr(expr)?),
            StmtKind::Return(None) => StmtKind::Return(None),
            StmtKind::Return(Some(value)) => StmtKind::Return(Some(self.expr(value)?)),
            &StmtKind::Throw { ref exception, by_jvm } => {
                StmtKind::Throw { exception: self.expr(exception)?, by_jvm }
            }
            StmtKind::Block(None, stmts) => {
                StmtKind::Block(None, stmts.iter().map(|s| self.stmt(s)).collect::<Option<_>>()?)
            }
            StmtKind::If(test, then, None) => StmtKind::If(self.expr(test)?, boxed(then)?, None),
            StmtKind::If(test, then, Some(other)) => {
                StmtKind::If(self.expr(test)?, boxed(then)?, Some(boxed(other)?))
            }
            _ => return None,
        };
        Some(Stmt { kind, span: self.words.typer.span, form: Form::Implicit, mark: None })
    }
}
