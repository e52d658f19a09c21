//! The cursor over JML tokens, and the grammar of names, modifiers and types.

use super::keywords::{self, is_modifier};
use crate::java::{
    Fault, MAX_NESTING, Modifiers, Name, Outcome, Primitive, Token, TokenKind, Tokens, TypeKind,
    TypeName,
};
use crate::source::{FileId, Span};

/// Reads the JML comments between two pieces of Java as one stream.
pub(crate) struct Parser<'a> {
    all: &'a Tokens,
    /// Never empty.
    tokens: &'a [Token],
    file: FileId,
    pub(super) at: usize,
    pub(super) depth: usize,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(all: &'a Tokens, tokens: &'a [Token], file: FileId) -> Self {
        Parser { all, tokens, file, at: 0, depth: 0 }
    }

    pub(super) fn is_done(&self) -> bool {
        self.at >= self.tokens.len()
    }

    pub(super) fn kind_at(&self, ahead: usize) -> Option<TokenKind> {
        self.tokens.get(self.at + ahead).map(|token| token.kind)
    }

    pub(super) fn text_at(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.at + ahead).map_or("", |&token| self.all.text(token))
    }

    pub(super) fn peek(&self) -> &'a str {
        self.text_at(0)
    }

    pub(super) fn keyword(&self) -> &'a str {
        keywords::canonical(self.peek())
    }

    /// Whether these symbols come next, with nothing between them.
    pub(super) fn sees(&self, symbols: &str) -> bool {
        self.at + symbols.len() <= self.tokens.len()
            && self.all.rest(self.tokens[self.at]).starts_with(symbols)
            && (0..symbols.len())
                .all(|ahead| matches!(self.kind_at(ahead), Some(TokenKind::Symbol(_))))
    }

    pub(super) fn eat(&mut self, symbols: &str) -> bool {
        let found = self.sees(symbols);
        self.at += if found { symbols.len() } else { 0 };
        found
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        let found = self.peek() == word;
        self.at += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, symbols: &str) -> Outcome<()> {
        if self.eat(symbols) { Ok(()) } else { Err(self.expected(&format!("`{symbols}`"))) }
    }

    /// The last semicolon of a comment may be left out.
    pub(super) fn end_clause(&mut self) -> Outcome<()> {
        let ends_comment = self.tokens.get(self.at).is_none_or(|next| next.opens_comment);
        if self.eat(";") || ends_comment && (self.is_done() || keywords::is_keyword(self.peek())) {
            return Ok(());
        }
        Err(self.expected("`;`"))
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let found = match self.peek().chars().take(30).collect::<String>() {
            text if text.is_empty() => "the end of the comment".to_owned(),
            text => format!("`{text}`"),
        };
        let message =
            format!("JML syntax error: expected {what} but found {found}; correct the clause");
        Fault::error(self.here(), message)
    }

    /// The fault for a word that starts no clause that can stand here.
    pub(super) fn not_understood(&self) -> Fault {
        let word = self.peek();
        if self.kind_at(0) != Some(TokenKind::Word) {
            return self.expected("a JML keyword");
        }
        if keywords::is_clause(word) {
            return Fault::error(
                self.here(),
                format!("a JML `{word}` clause cannot stand here; move it"),
            );
        }
        let hint =
            keywords::nearest(word).map_or(String::new(), |k| format!(" (did you mean `{k}`?)"));
        Fault::unsupported(self.here(), format!("the JML clause `{word}`{hint}"))
    }

    pub(super) fn here(&self) -> Span {
        let token = self.tokens[self.at.min(self.tokens.len() - 1)];
        Span { file: self.file, start: token.start, end: token.end }
    }

    /// From the start of a span to the last token taken.
    pub(super) fn since(&self, start: Span) -> Span {
        let last = self.tokens[self.at.clamp(1, self.tokens.len()) - 1];
        Span { end: last.end.max(start.start), ..start }
    }

    pub(super) fn take(&mut self) -> Name {
        let name = Name { text: self.peek().to_owned(), span: self.here() };
        self.at += 1;
        name
    }

    pub(super) fn sees_name(&self) -> bool {
        self.kind_at(0) == Some(TokenKind::Word) && !self.peek().starts_with('\\')
    }

    pub(super) fn name(&mut self) -> Outcome<Name> {
        if self.sees_name() { Ok(self.take()) } else { Err(self.expected("a name")) }
    }

    /// Counts one more level of nesting, until the enclosing [`Parser::nested`] ends.
    pub(super) fn deepen(&mut self) -> Outcome<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING { Err(Fault::too_deep(self.here())) } else { Ok(()) }
    }

    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let depth = self.depth;
        let result = self.deepen().and_then(|()| read(self));
        self.depth = depth;
        result
    }

    /// Reads something, or else stays where it is.
    pub(super) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let result = read(self);
        if result.is_none() {
            self.at = start;
        }
        result
    }

    pub(super) fn list<T>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.eat(",") {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// Goes past the semicolon that ends a clause.
    pub(super) fn skip_clause(&mut self) {
        let mut depth = 0usize;
        while !self.is_done() {
            let text = self.peek();
            self.at += 1;
            match text {
                "(" => depth += 1,
                ")" => depth = depth.saturating_sub(1),
                ";" if depth == 0 || keywords::is_keyword(self.peek()) => return,
                _ => {}
            }
        }
    }

    pub(super) fn modifiers(&mut self) -> Modifiers {
        let mut modifiers = Modifiers::default();
        while is_modifier(self.peek()) {
            modifiers.0.push(self.take());
        }
        modifiers
    }

    pub(crate) fn only_modifiers(mut self) -> Outcome<Modifiers> {
        let modifiers = self.modifiers();
        if self.is_done() {
            Ok(modifiers)
        } else {
            Err(self.expected("a modifier such as `nullable`"))
        }
    }

    pub(super) fn type_name(&mut self) -> Outcome<TypeName> {
        let element = self.element_type()?;
        let ty = element.array(self.dimensions());
        Ok(TypeName { span: self.since(ty.span), ..ty })
    }

    pub(super) fn dimensions(&mut self) -> usize {
        let mut count = 0;
        while count < 255 && self.peek() == "[" && self.text_at(1) == "]" {
            self.at += 2;
            count += 1;
        }
        count
    }

    pub(super) fn element_type(&mut self) -> Outcome<TypeName> {
        while matches!(self.peek(), "nullable" | "non_null")
            && self.kind_at(1) == Some(TokenKind::Word)
        {
            self.at += 1;
        }
        let start = self.here();
        let kind = self.nested(Self::type_kind)?;
        Ok(TypeName { kind, span: self.since(start) })
    }

    fn type_kind(&mut self) -> Outcome<TypeKind> {
        if let Some(primitive) = Primitive::named(self.peek()) {
            self.at += 1;
            return Ok(TypeKind::Primitive(primitive));
        }
        if self.eat("?") {
            let upper = self.peek() != "super";
            let has_bound = self.eat_word("extends") || self.eat_word("super");
            let bound = if has_bound { Some(Box::new(self.type_name()?)) } else { None };
            return Ok(TypeKind::Wildcard { bound, upper });
        }
        if self.kind_at(0) != Some(TokenKind::Word) {
            return Err(self.expected("a type"));
        }
        let mut path = vec![self.take()];
        while self.peek() == "."
            && self.kind_at(1) == Some(TokenKind::Word)
            && self.text_at(1) != "class"
        {
            self.at += 1;
            path.push(self.take());
        }
        if !self.eat("<") {
            return Ok(TypeKind::Named(path, None));
        }
        let arguments = if self.sees(">") { Vec::new() } else { self.list(Self::type_name)? };
        self.expect(">")?;
        Ok(TypeKind::Named(path, Some(arguments)))
    }
}
