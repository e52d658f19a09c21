//! Model methods and `represents` clauses, which have no class file, as methods of the test.

use super::arithmetic::{self, convert};
use super::spec::Translator;
use super::syntax::{Code, Level, Names};
use crate::ir::{BinaryOp, Body, Expr, ExprKind, LocalId, Stmt, StmtKind};

impl Translator<'_> {
    /// The definitions of all the model methods that were called, directly or by each other.
    pub(super) fn define_model_methods(&mut self) -> Option<Vec<String>> {
        let mut definitions = Vec::new();
        while let Some((id, name)) = self.model_methods.get(definitions.len()).cloned() {
            let method = self.program.method(id);
            let Body::Code(body) = &method.body else { return None };
            self.names = Names::new();
            for (_, taken) in &self.model_methods {
                self.names.fresh(taken);
            }
            self.locals = &method.locals;
            self.variables.clear();
            let parameters: Vec<_> =
                (0..method.arity).map(|id| self.declare(LocalId(id))).collect();
            let result = self.type_name(method.result);
            let mut lines = Vec::new();
            self.statement(body, method.result, 2, &mut lines)?;
            let (parameters, lines) = (parameters.join(", "), lines.concat());
            definitions
                .push(format!("    private {result} {name}({parameters}) {{\n{lines}    }}\n"));
        }
        Some(definitions)
    }

    /// `int n`, for a new variable.
    pub(super) fn declare(&mut self, id: LocalId) -> String {
        let local = &self.locals[id.index()];
        let name = self.names.fresh(if local.name == "this" { "self" } else { &local.name });
        let ty = self.type_name(local.ty);
        self.variables.insert(id, Code::primary(&name, &ty));
        format!("{ty} {name}")
    }

    fn statement(
        &mut self,
        stmt: &Stmt,
        result: crate::ir::Ty,
        depth: usize,
        lines: &mut Vec<String>,
    ) -> Option<()> {
        let line = |text: &str| format!("{}{text}\n", "    ".repeat(depth));
        match &stmt.kind {
            StmtKind::Block(None, steps) => {
                for step in steps {
                    self.statement(step, result, depth, lines)?;
                }
            }
            StmtKind::Expr(expr) => lines.push(line(&format!("{};", self.effect(expr)?))),
            StmtKind::Declare(id, value) => {
                let value = match value {
                    Some(value) => {
                        format!(" = {}", self.typed(value, self.locals[id.index()].ty)?.text)
                    }
                    None => String::new(),
                };
                lines.push(line(&format!("{}{value};", self.declare(*id))));
            }
            StmtKind::If(test, yes, no) => {
                lines.push(line(&format!("if ({}) {{", self.expr(test)?.text)));
                self.statement(yes, result, depth + 1, lines)?;
                if let Some(no) = no {
                    lines.push(line("} else {"));
                    self.statement(no, result, depth + 1, lines)?;
                }
                lines.push(line("}"));
            }
            StmtKind::Loop(repeated) if repeated.test_first => {
                let updates = repeated.update.iter().map(|update| match &update.kind {
                    StmtKind::Expr(expr) => self.effect(expr),
                    _ => None,
                });
                let updates = updates.collect::<Option<Vec<_>>>()?.join(", ");
                let (label, test) = (repeated.label.0, self.expr(&repeated.condition)?.text);
                lines.push(line(&format!("loop{label}: for (; {test}; {updates}) {{")));
                self.statement(&repeated.body, result, depth + 1, lines)?;
                lines.push(line("}"));
            }
            StmtKind::Break(label) => lines.push(line(&format!("break loop{};", label.0))),
            StmtKind::Continue(label) => lines.push(line(&format!("continue loop{};", label.0))),
            StmtKind::Return(Some(value)) => {
                lines.push(line(&format!("return {};", self.typed(value, result)?.text)));
            }
            StmtKind::Assert(_) | StmtKind::Assume(_) => {}
            _ => return None,
        }
        Some(())
    }

    /// An assignment to a local, which is all that a pure method's statement can usefully be.
    fn effect(&mut self, expr: &Expr) -> Option<String> {
        let one = Code::new("1", Level::Primary, "int").within(2);
        let (target, change) = match &expr.kind {
            ExprKind::Assign(target, value) => (target, Err(self.typed(value, target.ty)?)),
            ExprKind::Compound(op, _, target, value) => (target, Ok((*op, self.expr(value)?))),
            ExprKind::Step { target, up: true, .. } => (target, Ok((BinaryOp::Add, one))),
            ExprKind::Step { target, up: false, .. } => (target, Ok((BinaryOp::Sub, one))),
            _ => return None,
        };
        let ExprKind::Local(id) = target.kind else { return None };
        let variable = self.variables.get(&id)?.clone();
        let value = match change {
            Err(value) => value,
            Ok((op, operand)) if variable.ty == "BigInteger" => {
                arithmetic::exact(op, variable.clone(), operand)
            }
            Ok((op, operand)) => {
                let exact =
                    operand.ty == variable.ty && matches!(operand.ty.as_str(), "int" | "long");
                let ty = if exact { variable.ty.as_str() } else { "" };
                convert(arithmetic::infix(op, &variable, &operand, ty), &variable.ty)
            }
        };
        Some(format!("{} = {}", variable.text, value.text))
    }
}
