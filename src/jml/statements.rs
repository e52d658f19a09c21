//! The grammar of JML statements, and of the bodies of model methods.

use super::keywords::UNCHECKED_IN_BODIES;
use super::{Parser, Statement};
use crate::java::{Expr, ExprKind, Fault, Literal, Loop, Outcome, Stmt, StmtKind};

impl Parser<'_> {
    /// The JML between two Java statements.
    pub(crate) fn statements(mut self) -> Outcome<Vec<Stmt>> {
        let mut statements = Vec::new();
        loop {
            let start = self.here();
            let modifiers = self.modifiers();
            if self.is_done() {
                return Ok(statements);
            } else if self.eat(";") {
                continue;
            }
            let kind = if modifiers.has("ghost") {
                StmtKind::Locals(self.declarators(&modifiers)?)
            } else {
                StmtKind::Jml(self.statement()?)
            };
            statements.push(Stmt { kind, span: self.since(start), mark: None });
            self.end_clause()?;
        }
    }

    fn statement(&mut self) -> Outcome<Statement> {
        let (span, keyword) = (self.here(), self.keyword());
        let with_operand = match keyword {
            "assert" => Statement::Assert,
            "assume" => Statement::Assume,
            "set" => Statement::Set,
            "loop_invariant" => Statement::LoopInvariant,
            "decreases" => Statement::Decreases,
            "unreachable" => {
                self.at += 1;
                return Ok(Statement::Assert(Expr {
                    kind: ExprKind::Literal(Literal::Boolean(false)),
                    span,
                }));
            }
            _ if UNCHECKED_IN_BODIES.contains(&keyword) => {
                self.skip_operands();
                return Ok(Statement::Unchecked(keyword.to_owned()));
            }
            _ if self.starts_spec() => {
                return Err(Fault::unsupported(span, "a JML contract on a statement"));
            }
            _ => return Err(self.not_understood()),
        };
        self.at += 1;
        let operand = self.expression()?;
        if matches!(keyword, "assert" | "assume") && self.eat(":") {
            self.expression()?;
        }
        Ok(with_operand(operand))
    }

    /// A Java statement of a model method.
    pub(super) fn code(&mut self) -> Outcome<Stmt> {
        let start = self.here();
        let kind = self.nested(Self::code_kind)?;
        Ok(Stmt { kind, span: self.since(start), mark: None })
    }

    fn code_kind(&mut self) -> Outcome<StmtKind> {
        if self.eat("{") {
            let mut statements = Vec::new();
            while !self.eat("}") {
                statements.push(self.code()?);
            }
            return Ok(StmtKind::Block(statements));
        }
        if self.eat_word("if") {
            let (condition, then) = (self.condition()?, Box::new(self.code()?));
            let otherwise = if self.eat_word("else") { Some(Box::new(self.code()?)) } else { None };
            return Ok(StmtKind::If(condition, then, otherwise));
        }
        if self.eat_word("while") {
            let (condition, body) = (Some(self.condition()?), self.code()?);
            let (init, update) = (Vec::new(), Vec::new());
            return Ok(StmtKind::Loop(Box::new(Loop {
                init,
                test_first: true,
                condition,
                update,
                body,
            })));
        }
        if self.eat_word("for") {
            return self.for_loop();
        }
        let kind = match self.keyword() {
            ";" => StmtKind::Empty,
            "assert" | "assume" | "loop_invariant" | "decreases" => {
                StmtKind::Jml(self.statement()?)
            }
            word @ ("do" | "switch" | "try" | "synchronized") => {
                return Err(Fault::unsupported(self.here(), format!("`{word}` in a model method")));
            }
            _ if self.eat_word("break") => StmtKind::Break(None),
            _ if self.eat_word("continue") => StmtKind::Continue(None),
            _ if self.eat_word("throw") => StmtKind::Throw(self.expression()?),
            _ if self.eat_word("return") => {
                StmtKind::Return(if self.sees(";") { None } else { Some(self.expression()?) })
            }
            _ => self.simple_code()?.kind,
        };
        self.expect(";").map(|()| kind)
    }

    fn condition(&mut self) -> Outcome<Expr> {
        self.expect("(")?;
        let condition = self.expression()?;
        self.expect(")").map(|()| condition)
    }

    /// A declaration or an expression, without its semicolon.
    fn simple_code(&mut self) -> Outcome<Stmt> {
        let (start, before) = (self.here(), self.at);
        let declares = self.parameter().is_ok();
        self.at = before;
        let kind = if declares {
            let modifiers = self.modifiers();
            StmtKind::Locals(self.declarators(&modifiers)?)
        } else {
            StmtKind::Expr(self.expression()?)
        };
        Ok(Stmt { kind, span: self.since(start), mark: None })
    }

    fn for_loop(&mut self) -> Outcome<StmtKind> {
        self.expect("(")?;
        if let Some(variable) = self.attempt(|this| this.parameter().ok().filter(|_| this.eat(":")))
        {
            let items = self.expression()?;
            self.expect(")")?;
            return Ok(StmtKind::ForEach(variable, items, Box::new(self.code()?)));
        }
        let init = if self.sees(";") { Vec::new() } else { self.list(Self::simple_code)? };
        self.expect(";")?;
        let condition = if self.sees(";") { None } else { Some(self.expression()?) };
        self.expect(";")?;
        let update = if self.sees(")") { Vec::new() } else { self.list(Self::simple_code)? };
        self.expect(")")?;
        Ok(StmtKind::Loop(Box::new(Loop {
            init,
            test_first: true,
            condition,
            update,
            body: self.code()?,
        })))
    }
}
