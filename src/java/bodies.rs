//! Reads statements from tree-sitter's nodes, with the JML and the marks between them.

use super::syntax::*;
use super::tree::{Node, Reader, child_of_kind, children, fields};
use crate::jml;
use crate::source::Span;

impl Reader<'_> {
    /// A method's body. JML that sits where it has no meaning is a fault, so none is lost.
    pub(super) fn whole_body(&self, node: Node) -> Outcome<Stmt> {
        let before = self.jml_read.borrow().len();
        let body = self.statement(node)?;
        let mut read = self.jml_read.borrow_mut().split_off(before);
        read.sort_unstable();
        read.push((body.span.end, body.span.end));
        let (tokens, mut at) = (self.excerpt.tokens, body.span.start);
        for (start, end) in read {
            let unread = if self.excerpt.fixed.is_none() { tokens.jml_in(at, start) } else { &[] };
            if let Some(stray) = unread.iter().find(|&&token| !jml::is_modifier(tokens.text(token)))
            {
                let message = "JML cannot stand here; move it before a statement";
                return Err(Fault::error(self.excerpt.span(stray.start, stray.end), message));
            }
            at = at.max(end);
        }
        self.jml_read.borrow_mut().push((body.span.start, body.span.end));
        Ok(body)
    }

    /// Adds the JML statements that stand directly before an offset.
    fn jml_before(&self, offset: u32, statements: &mut Vec<Stmt>) -> Outcome<()> {
        if let Some(parser) = self.jml(self.previous_end(offset), offset) {
            statements.extend(parser.statements()?);
        }
        Ok(())
    }

    fn sequence(&self, nodes: &[Node], statements: &mut Vec<Stmt>) -> Outcome<()> {
        for &node in nodes {
            self.jml_before(self.span(node).start, statements)?;
            statements.push(self.statement(node)?);
        }
        Ok(())
    }

    fn substatement(&self, node: Node) -> Outcome<Stmt> {
        let mut statements = Vec::new();
        self.jml_before(self.span(node).start, &mut statements)?;
        let statement = self.statement(node)?;
        let Some(first) = statements.first() else { return Ok(statement) };
        let span = Span { start: first.span.start, ..statement.span };
        statements.push(statement);
        Ok(Stmt { kind: StmtKind::Group(statements), span, mark: None })
    }

    pub(super) fn statement(&self, node: Node) -> Outcome<Stmt> {
        let mark = self.mark(node);
        let kind = self.nested(node, || self.statement_kind(node, mark))?;
        Ok(Stmt { kind, span: self.span(node), mark })
    }

    /// A mark follows a simple statement's semicolon, and a compound one's header or opening brace.
    fn mark(&self, node: Node) -> Option<u32> {
        let tokens = self.excerpt.tokens;
        if tokens.marks.is_empty() || self.excerpt.fixed.is_some() {
            return None;
        }
        let after_end = tokens.mark_after(self.span(node).end);
        let body = match node.kind() {
            "if_statement" => node.child_by_field_name("consequence")?,
            "while_statement"
            | "for_statement"
            | "enhanced_for_statement"
            | "switch_expression" => node.child_by_field_name("body")?,
            "block" | "constructor_body" | "labeled_statement" | "try_statement" => return None,
            _ => return after_end,
        };
        let start = self.span(body).start;
        let after_header = tokens.mark_after(self.previous_end(start));
        if !body.kind().ends_with("block") {
            return after_header;
        }
        let after_brace = tokens.mark_after(tokens.java_in(start, start + 1).first()?.end);
        after_brace.or(after_header).or(after_end.filter(|_| node.kind() != "if_statement"))
    }

    fn statement_kind(&self, node: Node, mark: Option<u32>) -> Outcome<StmtKind> {
        let operand = || self.expression(self.child(node, 0)?);
        let body = |field| self.substatement(self.field(node, field)?);
        let label = || child_of_kind(node, "identifier").map(|name| self.name(name));
        Ok(match node.kind() {
            ";" => StmtKind::Empty,
            "block" | "constructor_body" => {
                let parts: Vec<_> = node.children(&mut node.walk()).collect();
                let mut statements = Vec::new();
                if let [_, inner @ .., close] = &parts[..] {
                    self.sequence(inner, &mut statements)?;
                    self.jml_before(self.span(*close).start, &mut statements)?;
                }
                StmtKind::Block(statements)
            }
            "expression_statement" => StmtKind::Expr(operand()?),
            "local_variable_declaration" => self.locals(node)?,
            "if_statement" => {
                let (condition, then) = (self.condition(node)?, Box::new(body("consequence")?));
                let otherwise =
                    node.child_by_field_name("alternative").map(|s| self.substatement(s));
                StmtKind::If(condition, then, otherwise.transpose()?.map(Box::new))
            }
            "while_statement" | "do_statement" => StmtKind::Loop(Box::new(Loop {
                init: Vec::new(),
                test_first: node.kind() == "while_statement",
                condition: Some(self.condition(node)?),
                update: Vec::new(),
                body: body("body")?,
            })),
            "for_statement" => StmtKind::Loop(Box::new(Loop {
                init: self.header_parts(node, "init", mark)?,
                test_first: true,
                condition: node
                    .child_by_field_name("condition")
                    .map(|c| self.expression(c))
                    .transpose()?,
                update: self.header_parts(node, "update", mark)?,
                body: body("body")?,
            })),
            "enhanced_for_statement" => StmtKind::ForEach(
                self.variable(self.modifiers(node), self.field(node, "type")?, node)?,
                self.expression(self.field(node, "value")?)?,
                Box::new(body("body")?),
            ),
            "labeled_statement" => {
                let inner = node.children(&mut node.walk()).last().unwrap_or(node);
                StmtKind::Labelled(
                    self.name(self.child(node, 0)?),
                    Box::new(self.substatement(inner)?),
                )
            }
            "break_statement" => StmtKind::Break(label()),
            "continue_statement" => StmtKind::Continue(label()),
            "return_statement" if node.named_child_count() == 0 => StmtKind::Return(None),
            "return_statement" => StmtKind::Return(Some(operand()?)),
            "yield_statement" => StmtKind::Yield(operand()?),
            "throw_statement" => StmtKind::Throw(operand()?),
            "assert_statement" => StmtKind::Assert(operand()?),
            "synchronized_statement" => StmtKind::Synchronized(operand()?, Box::new(body("body")?)),
            "switch_expression" => StmtKind::Switch(Box::new(self.switch(node)?)),
            "try_statement" | "try_with_resources_statement" => {
                StmtKind::Try(Box::new(self.attempt(node)?))
            }
            "explicit_constructor_invocation" => StmtKind::Construct {
                is_super: self.field(node, "constructor")?.kind() == "super",
                outer: node
                    .child_by_field_name("object")
                    .map(|o| self.expression(o))
                    .transpose()?,
                args: self.expressions(self.field(node, "arguments")?)?,
            },
            _ => StmtKind::Class(Box::new(self.class(node)?)),
        })
    }

    fn condition(&self, node: Node) -> Outcome<Expr> {
        self.expression(self.child(self.field(node, "condition")?, 0)?)
    }

    fn locals(&self, node: Node) -> Outcome<StmtKind> {
        let read = |declarator: Node| {
            let variable =
                self.variable(self.modifiers(node), self.field(node, "type")?, declarator)?;
            let value = declarator.child_by_field_name("value").map(|value| self.expression(value));
            Ok((variable, value.transpose()?))
        };
        fields(node, "declarator")
            .into_iter()
            .map(read)
            .collect::<Outcome<_>>()
            .map(StmtKind::Locals)
    }

    fn header_parts(&self, node: Node, field: &str, mark: Option<u32>) -> Outcome<Vec<Stmt>> {
        let read = |part: Node| {
            let mut span = self.span(part);
            let kind = if part.kind() == "local_variable_declaration" {
                span.end = children(part).last().map_or(span.end, |&last| self.span(last).end);
                self.locals(part)?
            } else {
                StmtKind::Expr(self.expression(part)?)
            };
            Ok(Stmt { kind, span, mark })
        };
        fields(node, field).into_iter().map(read).collect()
    }

    fn attempt(&self, node: Node) -> Outcome<Try> {
        let mut resources = Vec::new();
        for resource in node.child_by_field_name("resources").map(children).unwrap_or_default() {
            resources.push(match resource.child_by_field_name("type") {
                Some(ty) => (
                    Some(self.variable(self.modifiers(resource), ty, resource)?),
                    self.expression(self.field(resource, "value")?)?,
                ),
                None => (None, self.expression(self.child(resource, 0)?)?),
            });
        }
        let body = self.statement(self.field(node, "body")?)?;
        let (mut catches, mut finally) = (Vec::new(), None);
        for clause in children(node) {
            if clause.kind() == "catch_clause" {
                let parameter = self.child(clause, 0)?;
                let types = child_of_kind(parameter, "catch_type").unwrap_or(parameter);
                catches.push(Catch {
                    types: self.type_names(types)?,
                    name: self.name(self.field(parameter, "name")?),
                    body: self.statement(self.field(clause, "body")?)?,
                });
            } else if clause.kind() == "finally_clause" {
                finally = Some(self.statement(self.child(clause, 0)?)?);
            }
        }
        Ok(Try { resources, body, catches, finally })
    }

    pub(super) fn switch(&self, node: Node) -> Outcome<Switch> {
        let block = self.field(node, "body")?;
        let mut arms: Vec<Arm> = Vec::new();
        for group in children(block) {
            for part in children(group) {
                if let Some(arm) = arms.last_mut() {
                    if part.kind() != "switch_label" {
                        self.sequence(&[part], &mut arm.body)?;
                        continue;
                    }
                    if !arm.arrow {
                        self.jml_before(self.span(part).start, &mut arm.body)?;
                    }
                }
                arms.push(Arm { arrow: group.kind() == "switch_rule", ..self.label(part)? });
            }
        }
        if let Some(arm) = arms.last_mut().filter(|arm| !arm.arrow) {
            self.jml_before(self.span(block).end.saturating_sub(1), &mut arm.body)?;
        }
        Ok(Switch { selector: self.condition(node)?, arms })
    }

    fn label(&self, node: Node) -> Outcome<Arm> {
        let mut arm = Arm { is_default: node.named_child_count() == 0, ..Arm::default() };
        for part in children(node) {
            match part.kind() {
                "pattern" => arm.pattern = Some(self.pattern(self.child(part, 0)?)?),
                "guard" => arm.guard = Some(self.expression(self.child(part, 0)?)?),
                "identifier" if self.text(part) == "default" => arm.is_default = true,
                _ => arm.constants.push(self.expression(part)?),
            }
        }
        Ok(arm)
    }

    pub(super) fn pattern(&self, node: Node) -> Outcome<Pattern> {
        self.nested(node, || match (node.kind(), &children(node)[..]) {
            ("record_pattern", &[ty, parts]) => {
                let parts = children(parts).into_iter().map(|part| self.pattern(part));
                Ok(Pattern::Record(self.type_name(ty)?, parts.collect::<Outcome<_>>()?))
            }
            (_, &[ty, name]) => Ok(Pattern::Type(self.type_name(ty)?, Some(self.name(name)))),
            _ => Ok(Pattern::Any),
        })
    }
}
