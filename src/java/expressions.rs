//! Reads expressions from tree-sitter's nodes.

use super::literal;
use super::syntax::*;
use super::tree::{Node, Reader, child_of_kind, children, fields};
use crate::source::Span;

impl Reader<'_> {
    pub(super) fn expressions(&self, list: Node) -> Outcome<Vec<Expr>> {
        children(list).into_iter().map(|node| self.expression(node)).collect()
    }

    pub(super) fn expression(&self, node: Node) -> Outcome<Expr> {
        let kind = self.nested(node, || self.expression_kind(node))?;
        Ok(reassociate(Expr { kind, span: self.span(node) }))
    }

    fn expression_kind(&self, node: Node) -> Outcome<ExprKind> {
        let part = |field| self.expression(self.field(node, field)?).map(Box::new);
        let first = || self.expression(self.child(node, 0)?).map(Box::new);
        let symbol = || self.field(node, "operator").map(|operator| operator.kind());
        Ok(match node.kind() {
            "identifier" | "type_identifier" => ExprKind::Name(self.text(node).to_owned()),
            "this" => ExprKind::This(None),
            "super" => ExprKind::Super(None),
            "parenthesized_expression" => ExprKind::Parenthesised(first()?),
            "field_access" => {
                let (object, field) =
                    (self.receiver(node, self.field(node, "object")?)?, self.field(node, "field")?);
                match field.kind() {
                    "this" => {
                        ExprKind::This(Some(object.as_type().ok_or_else(|| self.unexpected(node))?))
                    }
                    _ => ExprKind::Select(Box::new(object), self.name(field)),
                }
            }
            "array_access" => ExprKind::Index(part("array")?, part("index")?),
            "method_invocation" => self.call(node)?,
            "binary_expression" => {
                let operator = Operator::named(symbol()?).ok_or_else(|| self.unexpected(node))?;
                ExprKind::Binary(operator, part("left")?, part("right")?)
            }
            "assignment_expression" => {
                let operator = Operator::named(symbol()?.trim_end_matches('='));
                ExprKind::Assign(operator, part("left")?, part("right")?)
            }
            "unary_expression" => {
                let operator = Prefix::named(symbol()?).ok_or_else(|| self.unexpected(node))?;
                ExprKind::Unary(operator, part("operand")?)
            }
            "update_expression" => ExprKind::Step {
                target: first()?,
                up: child_of_kind(node, "++").is_some(),
                prefix: self.child(node, 0)?.start_byte() > node.start_byte(),
            },
            "ternary_expression" => ExprKind::Conditional(
                part("condition")?,
                part("consequence")?,
                part("alternative")?,
            ),
            "cast_expression" => {
                ExprKind::Cast(self.type_name(self.field(node, "type")?)?, part("value")?)
            }
            "instanceof_expression" => {
                let pattern = match node.child_by_field_name("pattern") {
                    Some(pattern) => self.pattern(pattern)?,
                    None => Pattern::Type(
                        self.type_name(self.field(node, "right")?)?,
                        node.child_by_field_name("name").map(|name| self.name(name)),
                    ),
                };
                ExprKind::InstanceOf(part("left")?, Box::new(pattern))
            }
            "object_creation_expression" => self.creation(node)?,
            "array_creation_expression" => self.array_creation(node)?,
            "array_initializer" => ExprKind::ArrayLiteral(None, self.expressions(node)?),
            "lambda_expression" => self.lambda(node)?,
            "method_reference" => {
                let name = node.children(&mut node.walk()).last().unwrap_or(node);
                ExprKind::MethodReference(first()?, self.name(name))
            }
            "scoped_type_identifier" => ExprKind::dotted(self.type_name(node)?),
            "generic_type" | "array_type" => ExprKind::Type(self.type_name(node)?),
            "class_literal" => ExprKind::ClassLiteral(self.type_name(self.child(node, 0)?)?),
            "switch_expression" => ExprKind::Switch(Box::new(self.switch(node)?)),
            "template_expression" => ExprKind::Unsupported("a string template".to_owned()),
            kind if kind.ends_with("literal") || kind == "true" || kind == "false" => {
                ExprKind::Literal(literal(self.text(node), self.span(node))?)
            }
            _ => return Err(self.unexpected(node)),
        })
    }

    /// The object of an access or call, with the `.super` that may follow it.
    fn receiver(&self, node: Node, object: Node) -> Outcome<Expr> {
        let receiver = self.expression(object)?;
        match object.next_named_sibling().filter(|next| next.kind() == "super") {
            Some(keyword) => Ok(Expr {
                kind: ExprKind::Super(Some(
                    receiver.as_type().ok_or_else(|| self.unexpected(node))?,
                )),
                span: Span { end: self.span(keyword).end, ..receiver.span },
            }),
            None => Ok(receiver),
        }
    }

    fn call(&self, node: Node) -> Outcome<ExprKind> {
        let receiver = node.child_by_field_name("object").map(|object| self.receiver(node, object));
        let type_arguments =
            node.child_by_field_name("type_arguments").map(|list| self.type_names(list));
        Ok(ExprKind::Call(Box::new(Call {
            receiver: receiver.transpose()?,
            type_arguments: type_arguments.transpose()?.unwrap_or_default(),
            name: self.name(self.field(node, "name")?),
            args: self.expressions(self.field(node, "arguments")?)?,
        })))
    }

    fn creation(&self, node: Node) -> Outcome<ExprKind> {
        let outer =
            Some(self.child(node, 0)?).filter(|first| first.start_byte() == node.start_byte());
        Ok(ExprKind::New(Box::new(New {
            outer: outer.map(|outer| self.expression(outer)).transpose()?,
            ty: self.type_name(self.field(node, "type")?)?,
            args: self.expressions(self.field(node, "arguments")?)?,
            body: child_of_kind(node, "class_body")
                .map(|body| self.anonymous_class(body))
                .transpose()?,
        })))
    }

    fn array_creation(&self, node: Node) -> Outcome<ExprKind> {
        let mut lengths = Vec::new();
        for dimension in
            fields(node, "dimensions").into_iter().filter(|d| d.kind() == "dimensions_expr")
        {
            lengths.push(self.expression(children(dimension).pop().unwrap_or(dimension))?);
        }
        if lengths.len() > 255 {
            return Err(Fault::too_deep(self.span(node)));
        }
        let ty = self
            .type_name(self.field(node, "type")?)?
            .array(lengths.len() + self.dimensions(node)?);
        Ok(match node.child_by_field_name("value") {
            Some(elements) => ExprKind::ArrayLiteral(Some(ty), self.expressions(elements)?),
            None => ExprKind::NewArray(ty, lengths),
        })
    }

    fn lambda(&self, node: Node) -> Outcome<ExprKind> {
        let list = self.field(node, "parameters")?;
        let parameters = match list.kind() {
            "formal_parameters" => {
                let typed = self.parameters(list)?.0.into_iter();
                typed
                    .map(|variable| (Some(variable.ty).filter(|ty| !ty.is_var()), variable.name))
                    .collect()
            }
            "inferred_parameters" => {
                children(list).into_iter().map(|name| (None, self.name(name))).collect()
            }
            _ => vec![(None, self.name(list))],
        };
        let body = self.field(node, "body")?;
        let body = match body.kind() {
            "block" => self.statement(body)?,
            _ => Stmt {
                kind: StmtKind::Expr(self.expression(body)?),
                span: self.span(body),
                mark: None,
            },
        };
        Ok(ExprKind::Lambda(Box::new(Lambda { parameters, body })))
    }
}

impl ExprKind {
    /// The grammar reads `a.b` before `::` as a type, but it may as well be a field.
    fn dotted(ty: TypeName) -> ExprKind {
        let TypeKind::Named(path, None) = ty.kind else { return ExprKind::Type(ty) };
        let mut parts = path.into_iter();
        let Some(first) = parts.next() else { return ExprKind::Name(String::new()) };
        let start = Expr { kind: ExprKind::Name(first.text), span: first.span };
        let select = |qualifier: Expr, name: Name| Expr {
            span: Span { end: name.span.end, ..qualifier.span },
            kind: ExprKind::Select(Box::new(qualifier), name),
        };
        parts.fold(start, select).kind
    }
}

/// The grammar departs from Java in taking `-x++` for `(-x)++`.
fn reassociate(expr: Expr) -> Expr {
    let span = expr.span;
    let kind = match expr.kind {
        ExprKind::Step { target, up, prefix: false } => match target.kind {
            ExprKind::Unary(operator, operand) => {
                let inner = Span { start: operand.span.start, ..span };
                let kind = ExprKind::Step { target: operand, up, prefix: false };
                ExprKind::Unary(operator, Box::new(reassociate(Expr { kind, span: inner })))
            }
            _ => ExprKind::Step { target, up, prefix: false },
        },
        kind => kind,
    };
    Expr { kind, span }
}
