//! Writes a mutant as Java. What the mutation left alone keeps its own text.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::base::Texts;
use super::sites::Site;
use super::typing::head;
use crate::analysis::walk::{self, Item};
use crate::interpret::arithmetic::to_f64;
use crate::ir::*;
use crate::source::Span;

const ASSIGNMENT: u8 = 1;
const CONDITIONAL: u8 = 2;
const RELATIONAL: u8 = 9;
const PREFIX: u8 = 13;
const POSTFIX: u8 = 14;
const PRIMARY: u8 = 15;

fn operator(op: BinaryOp) -> (&'static str, u8) {
    use BinaryOp::*;
    match op {
        Or => ("||", 3),
        And => ("&&", 4),
        BitOr => ("|", 5),
        BitXor => ("^", 6),
        BitAnd => ("&", 7),
        Eq => ("==", 8),
        Ne => ("!=", 8),
        Lt => ("<", RELATIONAL),
        Le => ("<=", RELATIONAL),
        Gt => (">", RELATIONAL),
        Ge => (">=", RELATIONAL),
        Shl => ("<<", 10),
        Shr => (">>", 10),
        Ushr => (">>>", 10),
        Add => ("+", 11),
        Sub => ("-", 11),
        Mul => ("*", 12),
        Div => ("/", 12),
        Rem => ("%", 12),
    }
}

/// The node that has the text, without what Java adds around it.
fn written(expr: &Node) -> &Node {
    match (expr.form, &walk::operands(expr)[..]) {
        (Form::Implicit, [only]) if !matches!(expr.kind, ExprKind::Field(..)) => written(only),
        _ => expr,
    }
}

fn precedence(expr: &Node) -> u8 {
    let expr = written(expr);
    match &expr.kind {
        ExprKind::Const(value) if *value < 0 && expr.form == Form::Written => PREFIX,
        ExprKind::Const(_) | ExprKind::Str(_) => PRIMARY,
        // Concatenation and lambdas look like calls and `new` here.
        _ if expr.form == Form::Desugared => CONDITIONAL,
        ExprKind::Assign(..) | ExprKind::Compound(..) => ASSIGNMENT,
        ExprKind::Conditional(..) => CONDITIONAL,
        ExprKind::Binary(op, ..) => operator(*op).1,
        ExprKind::InstanceOf(..) => RELATIONAL,
        ExprKind::Step { prefix: false, .. } => POSTFIX,
        ExprKind::Unary(..) | ExprKind::Convert(_) | ExprKind::Cast(_) | ExprKind::Step { .. } => {
            PREFIX
        }
        _ => PRIMARY,
    }
}

pub(super) struct Printer<'a> {
    program: &'a Program,
    method: &'a Method,
    texts: &'a Texts,
    /// The addresses of the site's own nodes.
    own: FxHashSet<usize>,
    /// The method mostly writes `this.` before its fields.
    says_this: bool,
    at: Span,
}

impl<'a> Printer<'a> {
    pub(super) fn new(program: &'a Program, site: &Site, texts: &'a Texts) -> Self {
        let (method, mut own) = (program.method(site.method), FxHashSet::default());
        Item::Expr(&site.original).exprs(&mut |expr| own.extend([Arc::as_ptr(expr) as usize]));
        let mut balance = 0;
        walk::body(method).filter(|_| !method.is_static).inspect(|body| {
            body.exprs(&mut |expr| match &expr.kind {
                ExprKind::Field(object, _)
                    if matches!(object.kind, ExprKind::Local(LocalId(0)))
                        && body_has(method, expr) =>
                {
                    balance += if object.form == Form::Written { 1 } else { -1 };
                }
                _ => {}
            });
        });
        Printer { program, method, texts, own, says_this: balance > 0, at: site.span }
    }

    /// The smallest stretch of the original that differs, and its new text.
    pub(super) fn edit(&self, original: &Node, mutant: &Node) -> Option<(Span, String)> {
        let mut parts = Vec::new();
        let is_returned = self.program.text(self.at).starts_with("return");
        self.differences(original, mutant, 0, is_returned, &mut parts);
        if let [(span, text)] = &parts[..] {
            return Some((*span, text.clone()));
        }
        let span = parts.iter().map(|part| part.0).reduce(|a, b| Span {
            start: a.start.min(b.start),
            end: a.end.max(b.end),
            ..a
        })?;
        Some((span, self.splice(span, parts)))
    }

    fn splice(&self, span: Span, mut parts: Vec<(Span, String)>) -> String {
        parts.sort();
        let (mut text, mut done) = (String::new(), span.start);
        for (part, new) in parts {
            text += self.program.text(Span { start: done, end: part.start, ..span });
            text += &new;
            done = part.end;
        }
        text + self.program.text(Span { start: done, ..span })
    }

    /// The least precedence that an operand needs to go without parentheses.
    fn needs(&self, parent: &Node, position: usize, old: &Node) -> u8 {
        match (&parent.kind, position) {
            _ if parent.form != Form::Written => precedence(old),
            (ExprKind::Binary(op, ..), _) => operator(*op).1 + position as u8,
            (ExprKind::Conditional(..), 0) => CONDITIONAL + 1,
            (ExprKind::Conditional(..), _) => CONDITIONAL,
            (ExprKind::InstanceOf(..), _) => RELATIONAL,
            (ExprKind::Unary(UnaryOp::Not, _) | ExprKind::Convert(_), _) => PREFIX,
            (ExprKind::Unary(..) | ExprKind::Cast(_), _) => POSTFIX,
            (ExprKind::Field(..) | ExprKind::Length(_) | ExprKind::Index(..), 0) => PRIMARY,
            (ExprKind::Call { method, .. }, 0) if !self.program.method(*method).is_static => {
                PRIMARY
            }
            _ => 0,
        }
    }

    /// The span with the parentheses directly around it, if it has any.
    fn parenthesised(&self, span: Span) -> Option<Span> {
        let text = &self.program.file(span).text;
        let before = text[..span.start as usize].trim_end().strip_suffix('(')?;
        let after = text[span.end as usize..].trim_start().strip_prefix(')')?;
        Some(Span { start: before.len() as u32, end: (text.len() - after.len()) as u32, ..span })
    }

    /// `is_operand` says that parentheses around the original only group it.
    fn differences(
        &self,
        old: &Node,
        new: &Node,
        needs: u8,
        is_operand: bool,
        parts: &mut Vec<(Span, String)>,
    ) {
        let (old, new) = (written(old), written(new));
        let (ours, theirs) = (walk::operands(old), walk::operands(new));
        let has_text = |operand: &Node| {
            written(operand).form != Form::Implicit || !walk::operands(written(operand)).is_empty()
        };
        let is_spliceable = ours.len() == theirs.len()
            && !self.own.contains(&(Arc::as_ptr(new) as usize))
            && !self.texts.contains_key(&(Arc::as_ptr(new) as usize))
            && ours.iter().zip(&theirs).all(|(a, b)| {
                has_text(a) && has_text(b) || super::typing::digest(a) == super::typing::digest(b)
            });
        let descend = |parts: &mut Vec<(Span, String)>| {
            for (position, (a, b)) in
                ours.iter().zip(&theirs).enumerate().filter(|(_, (a, _))| has_text(a))
            {
                let needs = self.needs(new, position, a);
                let is_operand = needs > 0 || matches!(old.kind, ExprKind::Assign(..));
                self.differences(a, b, needs, is_operand && old.form == Form::Written, parts);
            }
        };
        if is_spliceable && head(old) == head(new) {
            return descend(parts);
        }
        let is_kept = Arc::ptr_eq(old, new);
        let text = match self.swapped_operator(old, new).filter(|_| is_spliceable) {
            Some(swap) => {
                let mut inner = vec![swap];
                descend(&mut inner);
                self.splice(old.span, inner)
            }
            None => self.print(new),
        };
        // `a-b` must not become `a--b`.
        let before = &self.program.file(old.span).text[..old.span.start as usize];
        let runs_together =
            ['+', '-'].into_iter().any(|sign| before.ends_with(sign) && text.starts_with(sign));
        match self.parenthesised(old.span) {
            None if precedence(new) < needs || runs_together && !is_kept => {
                parts.push((old.span, format!("({text})")))
            }
            _ if is_kept => {}
            Some(outer)
                if is_operand && precedence(new) >= POSTFIX && precedence(old) < POSTFIX =>
            {
                let is_tight =
                    before.trim_end().trim_end_matches('(').ends_with(char::is_alphanumeric);
                parts.push((if is_tight { old.span } else { outer }, text));
            }
            _ => parts.push((old.span, text)),
        }
    }

    /// Where the operator of the original stands, if only that differs at the top.
    fn swapped_operator(&self, old: &Node, new: &Node) -> Option<(Span, String)> {
        let ((ExprKind::Binary(from, a, b), ExprKind::Binary(to, ..))
        | (ExprKind::Compound(from, _, a, b), ExprKind::Compound(to, ..))) = (&old.kind, &new.kind)
        else {
            return None;
        };
        let between = Span { start: a.span.end, end: b.span.start, ..old.span };
        let text = Some(self.program.text(between))
            .filter(|text| !text.contains("/*") && !text.contains("//"))?;
        let start = between.start + text.find(operator(*from).0)? as u32;
        Some((
            Span { start, end: start + operator(*from).0.len() as u32, ..between },
            operator(*to).0.into(),
        ))
    }

    pub(super) fn print(&self, expr: &Node) -> String {
        let (program, expr) = (self.program, written(expr));
        let address = Arc::as_ptr(expr) as usize;
        if let Some((_, text)) = self.texts.get(&address) {
            return text.clone();
        }
        if self.own.contains(&address) && expr.form != Form::Implicit {
            return program.text(expr.span).into();
        }
        let operands = walk::operands(expr);
        let part = |position: usize| {
            let (operand, text) = (operands[position], self.print(operands[position]));
            if precedence(operand) < self.needs(expr, position, operand) {
                format!("({text})")
            } else {
                text
            }
        };
        let list = |from: usize| Vec::from_iter((from..operands.len()).map(part)).join(", ");
        let class_name = |class| program.class(class).name.rsplit('.').next().unwrap_or_default();
        let member = |name: &str, needs_this: bool| match written(operands[0]) {
            object if object.form == Form::Implicit && !needs_this => name.to_owned(),
            _ => format!("{}.{name}", part(0)),
        };
        match &expr.kind {
            ExprKind::Const(value) => literal(expr.ty, *value),
            ExprKind::Str(id) => {
                let units = program.strings[id.index()].iter();
                format!("\"{}\"", units.map(|&unit| escaped(unit, '"')).collect::<String>())
            }
            ExprKind::Local(LocalId(0)) if !self.method.is_static => "this".into(),
            ExprKind::Local(local) => self.method.locals[local.index()].name.clone(),
            ExprKind::Static(id) => match &program.statics[id.index()] {
                field
                    if program.is_subclass(self.method.owner, field.owner)
                        && !self.is_hidden(&field.name) =>
                {
                    field.name.clone()
                }
                field => format!("{}.{}", class_name(field.owner), field.name),
            },
            ExprKind::Field(_, field) => {
                let name = &program.field(*field).name;
                member(name, self.says_this || self.is_hidden(name))
            }
            ExprKind::Length(_) => member("length", false),
            ExprKind::Index(..) => format!("{}[{}]", part(0), part(1)),
            ExprKind::Unary(op, _) => {
                let sign = ["+", "-", "~", "!"][*op as usize];
                format!("{sign}{}", part(0))
            }
            ExprKind::Binary(op, ..) => format!("{} {} {}", part(0), operator(*op).0, part(1)),
            ExprKind::Conditional(..) => format!("{} ? {} : {}", part(0), part(1), part(2)),
            ExprKind::Convert(_) => {
                format!("({}) {}", format!("{:?}", expr.ty).to_lowercase(), part(0))
            }
            ExprKind::Assign(..) => format!("{} = {}", part(0), part(1)),
            ExprKind::Compound(op, ..) => format!("{} {}= {}", part(0), operator(*op).0, part(1)),
            ExprKind::Step { up, prefix, .. } => match (if *up { "++" } else { "--" }, prefix) {
                (sign, true) => format!("{sign}{}", part(0)),
                (sign, false) => format!("{}{sign}", part(0)),
            },
            ExprKind::Call { method, .. } => match program.method(*method) {
                callee if !callee.is_static => {
                    format!("{}({})", member(&callee.name, false), list(1))
                }
                callee if program.is_subclass(self.method.owner, callee.owner) => {
                    format!("{}({})", callee.name, list(0))
                }
                callee => format!("{}.{}({})", class_name(callee.owner), callee.name, list(0)),
            },
            ExprKind::New(method, _) => {
                format!("new {}({})", program.method(*method).name, list(0))
            }
            // The text is checked afresh, so a poor guess costs only this candidate.
            _ => program.text(expr.span).into(),
        }
    }

    /// Whether a local of this name is in scope.
    fn is_hidden(&self, name: &str) -> bool {
        let is_near = |scope: Span| scope.start <= self.at.end && self.at.start < scope.end;
        self.method
            .locals
            .iter()
            .any(|local| local.name == name && local.scope.is_some_and(is_near))
    }
}

fn body_has(method: &Method, expr: &Expr) -> bool {
    matches!(&method.body, Body::Code(body) if body.span.contains(expr.span))
        && expr.form == Form::Written
}

fn escaped(unit: u16, quote: char) -> String {
    match char::from_u32(unit.into()) {
        Some(c) if c == quote || c == '\\' => format!("\\{c}"),
        Some(c @ ' '..='~') => c.into(),
        Some('\n') => "\\n".into(),
        Some('\r') => "\\r".into(),
        _ => format!("\\u{unit:04x}"),
    }
}

fn literal(ty: Ty, value: i128) -> String {
    match ty {
        Ty::Bool => (value != 0).to_string(),
        Ty::Null | Ty::Ref(_) => "null".into(),
        Ty::Char => format!("'{}'", escaped(value as u16, '\'')),
        Ty::Int if value == i32::MIN.into() => "Integer.MIN_VALUE".into(),
        Ty::Int if value == i32::MAX.into() => "Integer.MAX_VALUE".into(),
        Ty::Long if value == i64::MIN.into() => "Long.MIN_VALUE".into(),
        Ty::Long if value == i64::MAX.into() => "Long.MAX_VALUE".into(),
        Ty::Long if Ty::Int.wrap(value) != value || value.abs() > 1 => format!("{value}L"),
        Ty::Float => format!("{:?}f", to_f64(ty, value) as f32),
        Ty::Double => format!("{:?}", to_f64(ty, value)),
        _ => value.to_string(),
    }
}
