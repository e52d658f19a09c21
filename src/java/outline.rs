//! Finds the members of a file from its tokens alone.

use std::ops::Range;

use super::{MAX_NESTING, Token, TokenKind, Tokens};

/// A declaration that holds no member of its own, as indices of Java tokens.
#[derive(Debug)]
pub(super) struct Member {
    pub(super) tokens: Range<usize>,
    /// The opening brace of its body, which runs to the member's end.
    pub(super) body: Option<usize>,
    /// It stands outside any class.
    pub(super) is_top_level: bool,
}

pub(super) fn members(tokens: &Tokens, source: &str) -> Vec<Member> {
    let count = |symbol| tokens.java.iter().filter(|token| token.is(symbol)).count();
    let balanced = count(b'{') == count(b'}');
    let mut outline = Outline { tokens, source, balanced, at: 0, members: Vec::new() };
    while outline.at < tokens.java.len() {
        outline.declaration(0);
    }
    outline.members
}

/// The keyword and the name, if a class is declared from this token on.
pub(super) fn class_declared_at(tokens: &Tokens, index: usize) -> Option<(&str, &str)> {
    let &[keyword, name, next] = tokens.java.get(index..index + 3)? else { return None };
    if keyword.kind != TokenKind::Word || name.kind != TokenKind::Word {
        return None;
    }
    let declares = match tokens.text(keyword) {
        "class" | "interface" | "enum" => index == 0 || !tokens.java[index - 1].is(b'.'),
        "record" => next.is(b'(') || next.is(b'<'),
        _ => false,
    };
    declares.then(|| (tokens.text(keyword), tokens.text(name)))
}

struct Outline<'a> {
    tokens: &'a Tokens,
    source: &'a str,
    balanced: bool,
    at: usize,
    members: Vec<Member>,
}

impl Outline<'_> {
    fn peek(&self) -> Option<Token> {
        self.tokens.java.get(self.at).copied()
    }

    fn declaration(&mut self, depth: usize) {
        let first = self.at;
        let (mut parentheses, mut keyword, mut body) = (0usize, None, None);
        while let Some(token) = self.peek() {
            if parentheses == 0 && keyword.is_none() {
                keyword = class_declared_at(self.tokens, self.at).map(|found| found.0);
            }
            self.at += 1;
            let TokenKind::Symbol(symbol) = token.kind else { continue };
            match symbol {
                b'(' => parentheses += 1,
                b')' => parentheses = parentheses.saturating_sub(1),
                b';' => break,
                b'=' if parentheses == 0 => {
                    self.skip_past_semicolon();
                    break;
                }
                b'}' => {
                    self.at = (self.at - 1).max(first + 1);
                    break;
                }
                b'{' if parentheses > 0 && self.opens_annotation_array() => self.skip_braces(first),
                b'{' if keyword.is_some() && depth < MAX_NESTING / 10 => {
                    return self.class_body(keyword == Some("enum"), depth + 1);
                }
                b'{' => {
                    body = Some(self.at - 1).filter(|_| keyword.is_none());
                    self.skip_braces(first);
                    break;
                }
                _ => {}
            }
        }
        self.members.push(Member { tokens: first..self.at, body, is_top_level: depth == 0 });
    }

    fn opens_annotation_array(&self) -> bool {
        let before = self.tokens.java[self.at - 2];
        before.is(b'(') || before.is(b'=')
    }

    fn class_body(&mut self, is_enum: bool, depth: usize) {
        if is_enum {
            self.skip_past_semicolon();
        }
        while self.peek().is_some_and(|token| !token.is(b'}')) {
            self.declaration(depth);
        }
        self.at = (self.at + 1).min(self.tokens.java.len());
    }

    /// Stops early before the brace that closes the class.
    fn skip_past_semicolon(&mut self) {
        let mut braces = 0usize;
        while let Some(token) = self.peek() {
            if token.is(b'}') && braces == 0 {
                return;
            }
            self.at += 1;
            braces = braces + usize::from(token.is(b'{')) - usize::from(token.is(b'}'));
            if token.is(b';') && braces == 0 {
                return;
            }
        }
    }

    /// Where a brace is missing or spare somewhere in the file, indentation tells where a member
    /// ends, so that the other members survive.
    fn skip_braces(&mut self, first: usize) {
        let margin = if self.balanced { None } else { self.indent(first) };
        let opens_line = |this: &Self, index| this.indent(index).is_some();
        let spans_lines = self.at < self.tokens.java.len() && opens_line(self, self.at);
        let margin = margin.filter(|_| spans_lines);
        let mut braces = 1usize;
        while let Some(token) = self.peek() {
            if margin.is_some() && self.indent(self.at).is_some_and(|indent| Some(indent) <= margin)
            {
                self.at += usize::from(token.is(b'}') && self.indent(self.at) == margin);
                return;
            }
            self.at += 1;
            braces =
                (braces + usize::from(token.is(b'{'))).saturating_sub(usize::from(token.is(b'}')));
            if braces == 0 && margin.is_none() {
                return;
            }
        }
    }

    /// The indentation of a token that is the first on its line.
    fn indent(&self, index: usize) -> Option<usize> {
        let before = &self.source[..self.tokens.java[index].start as usize];
        let trimmed = before.trim_end_matches([' ', '\t']);
        trimmed.ends_with(['\n', '\r']).then_some(before.len() - trimmed.len())
    }
}
