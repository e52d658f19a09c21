//! The grammar of JML expressions.

use super::Parser;
use crate::java::{
    Call, Expr, ExprKind, Lambda, Literal, New, Operator, Outcome, Pattern, Prefix, Primitive,
    Quantified, Stmt, StmtKind, TokenKind, TypeKind, Variable, literal,
};
use crate::source::Span;

const QUANTIFIERS: [&str; 7] =
    ["\\forall", "\\exists", "\\sum", "\\product", "\\num_of", "\\max", "\\min"];
const RELATIONAL: u8 = 9;

impl Parser<'_> {
    fn node(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.since(start) }
    }

    pub(super) fn expression(&mut self) -> Outcome<Expr> {
        self.nested(|this| {
            let left = this.binary(1)?;
            let start = left.span;
            let kind = if this.eat("?") {
                let then = this.expression()?;
                this.expect(":")?;
                ExprKind::Conditional(Box::new(left), Box::new(then), Box::new(this.expression()?))
            } else if let Some((symbol, operator)) = this.assignment() {
                this.at += symbol.len() + 1;
                ExprKind::Assign(operator, Box::new(left), Box::new(this.expression()?))
            } else {
                return Ok(left);
            };
            Ok(this.node(start, kind))
        })
    }

    /// The assignment operator that comes next, without its `=`.
    fn assignment(&self) -> Option<(&'static str, Option<Operator>)> {
        const SYMBOLS: [&str; 12] =
            ["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", ">>>="];
        let symbol = SYMBOLS.iter().find(|symbol| self.sees(symbol) && !self.sees("=="))?;
        let symbol = &symbol[..symbol.len() - 1];
        Some((symbol, Operator::named(symbol)))
    }

    fn binary(&mut self, loosest: u8) -> Outcome<Expr> {
        let depth = self.depth;
        let mut left = self.unary()?;
        loop {
            let start = left.span;
            if loosest <= RELATIONAL && self.eat_word("instanceof") {
                let ty = self.type_name()?;
                let binds = self.sees_name() && !super::is_keyword(self.peek());
                let pattern = Pattern::Type(ty, binds.then(|| self.take()));
                self.deepen()?;
                left = self.node(start, ExprKind::InstanceOf(Box::new(left), Box::new(pattern)));
                continue;
            }
            let next = Operator::ALL.iter().find(|entry| self.sees(entry.0));
            let ends = self.sees("|}") || self.assignment().is_some();
            let Some(&(symbol, operator, level)) = next.filter(|entry| entry.2 >= loosest && !ends)
            else {
                self.depth = depth;
                return Ok(left);
            };
            self.at += symbol.len();
            self.deepen()?;
            let right =
                self.binary(if operator == Operator::Implies { level } else { level + 1 })?;
            left = self.node(start, ExprKind::Binary(operator, Box::new(left), Box::new(right)));
        }
    }

    fn unary(&mut self) -> Outcome<Expr> {
        let start = self.here();
        let up = self.sees("++");
        let kind = if self.eat("++") || self.eat("--") {
            ExprKind::Step { target: Box::new(self.nested(Self::unary)?), up, prefix: true }
        } else if let Some(operator) = Prefix::named(self.peek()) {
            self.at += 1;
            ExprKind::Unary(operator, Box::new(self.nested(Self::unary)?))
        } else if let Some(ty) = self.attempt(Self::cast_type) {
            ExprKind::Cast(ty, Box::new(self.nested(Self::unary)?))
        } else {
            let depth = self.depth;
            let result = self.primary().and_then(|primary| self.suffixes(primary));
            self.depth = depth;
            return result;
        };
        Ok(self.node(start, kind))
    }

    fn cast_type(&mut self) -> Option<crate::java::TypeName> {
        let is_type_word =
            |word: &str| !word.starts_with('\\') || matches!(word, "\\bigint" | "\\real");
        let ty = (self.eat("(") && is_type_word(self.peek())).then(|| self.type_name().ok())??;
        let closed = self.eat(")");
        let starts_operand = match self.kind_at(0)? {
            TokenKind::Symbol(b'+' | b'-') => matches!(ty.kind, TypeKind::Primitive(_)),
            TokenKind::Symbol(b'!') => !self.sees("!="),
            TokenKind::Symbol(symbol) => symbol == b'(' || symbol == b'~',
            _ => self.peek() != "instanceof" && !self.starts_next_clause(),
        };
        (closed && starts_operand).then_some(ty)
    }

    fn suffixes(&mut self, mut expr: Expr) -> Outcome<Expr> {
        loop {
            let start = expr.span;
            let up = self.sees("++");
            let kind = if self.sees("..") {
                return Ok(expr);
            } else if self.eat(".") {
                self.selection(expr)?
            } else if self.peek() == "[" && self.text_at(1) == "]" {
                let ty = expr.as_type().ok_or_else(|| self.expected("an index"))?;
                ExprKind::Type(ty.array(self.dimensions()))
            } else if self.eat("[") {
                self.subscript(Box::new(expr))?
            } else if self.eat("::") {
                ExprKind::MethodReference(Box::new(expr), self.name()?)
            } else if self.eat("++") || self.eat("--") {
                ExprKind::Step { target: Box::new(expr), up, prefix: false }
            } else {
                return Ok(expr);
            };
            self.deepen()?;
            expr = self.node(start, kind);
        }
    }

    fn selection(&mut self, qualifier: Expr) -> Outcome<ExprKind> {
        if self.eat("*") {
            return Ok(ExprKind::Slice(Box::new(qualifier), None, None));
        }
        let name = self.name()?;
        let ty =
            matches!(name.text.as_str(), "this" | "super" | "class").then(|| qualifier.as_type());
        Ok(match (name.text.as_str(), ty.flatten()) {
            ("this", Some(ty)) => ExprKind::This(Some(ty)),
            ("super", Some(ty)) => ExprKind::Super(Some(ty)),
            ("class", Some(ty)) => ExprKind::ClassLiteral(ty),
            _ if self.sees("(") => {
                let (receiver, args) = (Some(qualifier), self.arguments()?);
                ExprKind::Call(Box::new(Call { receiver, type_arguments: Vec::new(), name, args }))
            }
            _ => ExprKind::Select(Box::new(qualifier), name),
        })
    }

    fn subscript(&mut self, array: Box<Expr>) -> Outcome<ExprKind> {
        let kind = if self.eat("*") {
            ExprKind::Slice(array, None, None)
        } else {
            let index = Box::new(self.expression()?);
            if !self.eat("..") {
                ExprKind::Index(array, index)
            } else if self.eat("*") || self.sees("]") {
                ExprKind::Slice(array, Some(index), None)
            } else {
                ExprKind::Slice(array, Some(index), Some(Box::new(self.expression()?)))
            }
        };
        self.expect("]")?;
        Ok(kind)
    }

    fn arguments(&mut self) -> Outcome<Vec<Expr>> {
        self.expect("(")?;
        let args = if self.sees(")") { Vec::new() } else { self.list(Self::expression)? };
        self.expect(")")?;
        Ok(args)
    }

    fn primary(&mut self) -> Outcome<Expr> {
        let (start, text) = (self.here(), self.peek());
        if let Some(parameters) = self.attempt(Self::lambda_parameters) {
            let body = self.expression()?;
            let body = Stmt { span: body.span, kind: StmtKind::Expr(body), mark: None };
            return Ok(self.node(start, ExprKind::Lambda(Box::new(Lambda { parameters, body }))));
        }
        let kind = match self.kind_at(0) {
            Some(TokenKind::Informal) => {
                self.at += 1;
                ExprKind::Literal(Literal::Boolean(true))
            }
            Some(TokenKind::Literal) => ExprKind::Literal(literal(text, self.take().span)?),
            Some(TokenKind::Word) => self.word()?,
            _ if self.eat("(") => {
                let inner = self.expression()?;
                self.expect(")")?;
                ExprKind::Parenthesised(Box::new(inner))
            }
            _ => return Err(self.expected("an expression")),
        };
        Ok(self.node(start, kind))
    }

    fn lambda_parameters(
        &mut self,
    ) -> Option<Vec<(Option<crate::java::TypeName>, crate::java::Name)>> {
        let names = if self.sees_name() {
            vec![self.take()]
        } else if self.eat("(") && (self.sees(")") || self.sees_name()) {
            let names = if self.sees(")") { Vec::new() } else { self.list(Self::name).ok()? };
            self.eat(")").then_some(names)?
        } else {
            return None;
        };
        self.eat("->").then(|| names.into_iter().map(|name| (None, name)).collect())
    }

    fn word(&mut self) -> Outcome<ExprKind> {
        let text = self.peek();
        if Primitive::named(text).is_some() {
            return Ok(ExprKind::Type(self.type_name()?));
        }
        let name = self.take();
        Ok(match text {
            "true" | "false" | "null" => ExprKind::Literal(literal(text, name.span)?),
            "this" => ExprKind::This(None),
            "super" => ExprKind::Super(None),
            "new" => self.creation()?,
            _ if QUANTIFIERS.contains(&text) && !self.sees("(") => self.quantified(name)?,
            "\\result" | "\\nothing" | "\\everything" | "\\count" | "\\index" => {
                ExprKind::Keyword(name, Vec::new())
            }
            "\\old" | "\\pre" | "\\fresh" | "\\reach" | "\\nonnullelements" | "\\invariant_for"
            | "\\typeof" | "\\type" | "\\java_math" | "\\safe_math" | "\\bigint_math"
            | "\\not_modified" => ExprKind::Keyword(name, self.arguments()?),
            "\\lbl" | "\\lblpos" | "\\lblneg" if !self.sees("(") => {
                self.name()?;
                ExprKind::Parenthesised(Box::new(self.expression()?))
            }
            _ if text.starts_with('\\') => self.unknown_keyword(name),
            _ if self.sees("(") => {
                let args = self.arguments()?;
                ExprKind::Call(Box::new(Call {
                    receiver: None,
                    type_arguments: Vec::new(),
                    name,
                    args,
                }))
            }
            _ => ExprKind::Name(name.text),
        })
    }

    /// Passes over the operands of a backslash word whose grammar we do not know.
    fn unknown_keyword(&mut self, name: crate::java::Name) -> ExprKind {
        let is_binder = self.kind_at(0) == Some(TokenKind::Word)
            && self.peek() != "instanceof"
            && !self.starts_next_clause();
        if !is_binder && !self.sees("(") {
            return ExprKind::Keyword(name, Vec::new());
        }
        let mut depth = 0usize;
        while !self.is_done() && (depth > 0 || !self.sees(")")) {
            depth = depth + usize::from(self.sees("(")) - usize::from(self.sees(")"));
            if depth == 0 && self.sees(";") && super::is_keyword(self.text_at(1)) {
                break;
            }
            self.at += 1;
            if depth == 0 && !is_binder {
                break;
            }
        }
        ExprKind::Unsupported(format!("JML's `{}`", name.text))
    }

    fn quantified(&mut self, keyword: crate::java::Name) -> Outcome<ExprKind> {
        let (modifiers, mut ty) = (self.modifiers(), self.type_name()?);
        let variables = self.list(|this| {
            if let Some(own) =
                this.attempt(|this| this.type_name().ok().filter(|_| this.sees_name()))
            {
                ty = own;
            }
            this.deepen()?;
            let name = this.name()?;
            Ok(Variable {
                modifiers: modifiers.clone(),
                ty: ty.clone().array(this.dimensions()),
                name,
            })
        })?;
        self.expect(";")?;
        let first = if self.eat(";") { None } else { Some(self.expression()?) };
        let (range, body) = match first {
            Some(body) if !self.body_follows() => (None, body),
            range => (range, self.expression()?),
        };
        Ok(ExprKind::Quantified(Box::new(Quantified { keyword, variables, range, body })))
    }

    /// Without parentheses, the semicolon after a quantifier's first expression may end the clause.
    fn body_follows(&mut self) -> bool {
        let goes_on = |this: &mut Self| {
            let more = this.eat(";") && !this.is_done() && !this.starts_next_clause();
            (more && !["{|", "|}", "}", ")"].iter().any(|closer| this.sees(closer))).then_some(())
        };
        self.attempt(goes_on).is_some()
    }

    /// A keyword is no reserved word: `pre[i]` and `old == 0` go on with an expression.
    fn starts_next_clause(&self) -> bool {
        let as_operand = matches!(
            self.text_at(1),
            "[" | "." | "=" | "<" | ">" | ")" | "&" | "|" | "?" | "*" | ","
        );
        let is_rare_call = matches!(self.peek(), "check" | "set" | "in" | "pre" | "post")
            && self.text_at(1) == "(";
        super::is_keyword(self.peek()) && !as_operand && !is_rare_call
    }

    fn creation(&mut self) -> Outcome<ExprKind> {
        let ty = self.element_type()?;
        if self.sees("(") {
            return Ok(ExprKind::New(Box::new(New {
                outer: None,
                ty,
                args: self.arguments()?,
                body: None,
            })));
        }
        let mut lengths = Vec::new();
        while self.text_at(1) != "]" && self.eat("[") {
            self.deepen()?;
            lengths.push(self.expression()?);
            self.expect("]")?;
        }
        let ty = ty.array(lengths.len() + self.dimensions());
        if lengths.is_empty() {
            return Ok(ExprKind::ArrayLiteral(Some(ty), self.elements()?));
        }
        Ok(ExprKind::NewArray(ty, lengths))
    }

    fn elements(&mut self) -> Outcome<Vec<Expr>> {
        self.expect("{")?;
        let elements = if self.sees("}") { Vec::new() } else { self.list(Self::initialiser)? };
        self.expect("}")?;
        Ok(elements)
    }

    pub(super) fn initialiser(&mut self) -> Outcome<Expr> {
        if !self.sees("{") {
            return self.expression();
        }
        let start = self.here();
        let elements = self.nested(Self::elements)?;
        Ok(self.node(start, ExprKind::ArrayLiteral(None, elements)))
    }
}
