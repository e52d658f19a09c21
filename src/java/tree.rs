//! Hands excerpts of a file to tree-sitter, and maps its nodes back to the file.

use std::cell::{Cell, RefCell};
use std::ops::{ControlFlow, Range};

pub(super) use tree_sitter::Node;
use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

use super::{Fault, MAX_NESTING, Name, Outcome, Primitive, Token, TokenKind, Tokens};
use crate::source::{FileId, Span};

/// Some of a file's tokens without their comments, and text of our own between them.
pub(super) struct Excerpt<'a> {
    pub(super) tokens: &'a Tokens,
    file: FileId,
    text: String,
    /// Where each token starts in `text`.
    pieces: Vec<(u32, Token)>,
    brackets: usize,
    too_deep: Option<Span>,
    /// The span of every node, for generated code.
    pub(super) fixed: Option<Span>,
}

impl<'a> Excerpt<'a> {
    pub(super) fn new(tokens: &'a Tokens, file: FileId) -> Self {
        let (text, pieces) = (String::new(), Vec::new());
        Excerpt { tokens, file, text, pieces, brackets: 0, too_deep: None, fixed: None }
    }

    pub(super) fn push_tokens(&mut self, range: Range<usize>) {
        let mut angles = 0;
        let mut doubled_until = None;
        for index in range {
            let token = self.tokens.java[index];
            if doubled_until == Some(index) {
                self.text.push(')');
            }
            if self.pieces.last().is_some_and(|last| last.1.to != token.from) {
                self.text.push(' ');
            }
            self.pieces.push((self.text.len() as u32, token));
            self.text.push_str(self.tokens.text(token));
            if let Some(close) = self.false_cast_end(index) {
                self.text.push('(');
                doubled_until = Some(close);
            }
            match token.kind {
                TokenKind::Symbol(b'(' | b'[' | b'{') => self.brackets += 1,
                TokenKind::Symbol(b')' | b']' | b'}') => {
                    self.brackets = self.brackets.saturating_sub(1)
                }
                TokenKind::Symbol(b'<') => angles += 1,
                TokenKind::Symbol(b'>' | b';') => angles = 0,
                _ => {}
            }
            if self.brackets.max(angles) > MAX_NESTING && self.too_deep.is_none() {
                self.too_deep = Some(self.span(token.start, token.end));
            }
        }
    }

    /// The grammar takes `(a) - b` for a cast, which Java allows only to a primitive type; with two
    /// pairs of brackets it cannot. If such a bracket opens at this token, where it closes.
    fn false_cast_end(&self, open: usize) -> Option<usize> {
        let (java, text) = (&self.tokens.java, |token| self.tokens.text(token));
        let (before, inside) =
            (*java.get(open.checked_sub(1).filter(|_| java[open].is(b'('))?)?, &java[open + 1..]);
        let length =
            inside.iter().position(|token| token.kind != TokenKind::Word && !token.is(b'.'))?;
        let starts_operand = before.kind != TokenKind::Word
            || matches!(text(before), "return" | "yield" | "case" | "assert");
        let is_name = length > 0 && Primitive::named(text(inside[0])).is_none();
        let is_lambda = inside.get(length + 2).is_some_and(|token| token.is(b'>'));
        let is_sum = inside[length].is(b')')
            && !is_lambda
            && inside.get(length + 1).is_some_and(|next| next.is(b'+') || next.is(b'-'));
        (starts_operand && is_name && is_sum).then_some(open + 1 + length)
    }

    /// Ends a body that is left out, at its last token.
    pub(super) fn close_body(&mut self, last: usize) {
        self.pieces.push((self.text.len() as u32, self.tokens.java[last]));
        self.text.push('}');
        self.brackets = self.brackets.saturating_sub(1);
    }

    /// The text counts as part of the token before it.
    pub(super) fn push_text(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub(super) fn span(&self, start: u32, end: u32) -> Span {
        self.fixed.unwrap_or(Span { file: self.file, start, end: end.max(start) })
    }

    pub(super) fn parse(&self) -> Outcome<Tree> {
        thread_local!(static PARSER: RefCell<Option<Parser>> = const { RefCell::new(None) });
        if let Some(span) = self.too_deep {
            return Err(Fault::too_deep(span));
        }
        let whole = self.span(self.start_of(0), self.end_of(self.text.len()));
        let tree = PARSER.with_borrow_mut(|parser| {
            let parser = parser.get_or_insert_with(|| {
                let mut parser = Parser::new();
                let language = tree_sitter_java::LANGUAGE.into();
                parser.set_language(&language).expect("the grammar suits the tree-sitter version");
                parser
            });
            // Recovery from an error can take very long, and the first error is all that we use.
            let mut patience = 200;
            let mut progress = |state: &ParseState| {
                patience -= i32::from(state.has_error());
                if patience > 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            let options = ParseOptions::new().progress_callback(&mut progress);
            let mut read =
                |offset: usize, _| self.text.as_bytes().get(offset..).unwrap_or_default();
            parser.reset();
            parser.parse_with_options(&mut read, None, Some(options))
        });
        match tree {
            Some(tree) if tree.root_node().has_error() => Err(self.syntax_error(tree.root_node())),
            Some(tree) => Ok(tree),
            None => Err(Fault::error(whole, "this is not valid Java; correct it")),
        }
    }

    fn syntax_error(&self, root: Node) -> Fault {
        let mut node = root;
        while let Some(child) = node.children(&mut node.walk()).find(Node::has_error) {
            node = child;
        }
        if node.is_missing() {
            let end = self.end_of(node.start_byte());
            let missing =
                if node.is_named() { "a name".into() } else { format!("`{}`", node.kind()) };
            let message = format!("Java syntax error: {missing} is missing; add it");
            return Fault::error(self.span(end.saturating_sub(1), end), message);
        }
        let near: String = self.text[node.start_byte()..].chars().take(30).collect();
        let near = near.lines().next().unwrap_or_default();
        let message =
            format!("Java syntax error near `{near}`; correct it (Java 21 is understood)");
        Fault::error(self.span_of(node), message)
    }

    fn piece_at(&self, offset: usize) -> Option<(u32, Token)> {
        let index = self.pieces.partition_point(|piece| piece.0 as usize <= offset);
        self.pieces.get(index.saturating_sub(1)).copied()
    }

    fn start_of(&self, offset: usize) -> u32 {
        self.piece_at(offset).map_or(0, |piece| piece.1.start)
    }

    fn end_of(&self, offset: usize) -> u32 {
        self.piece_at(offset.saturating_sub(1)).map_or(0, |piece| piece.1.end)
    }

    fn span_of(&self, node: Node) -> Span {
        self.span(self.start_of(node.start_byte()), self.end_of(node.end_byte()))
    }
}

/// Turns the tree of one excerpt into our syntax.
pub(super) struct Reader<'a> {
    pub(super) excerpt: &'a Excerpt<'a>,
    /// Bodies were left out of the excerpt if they start at these offsets, which are sorted.
    pub(super) omitted: &'a [u32],
    /// Members that were left out because they cannot be parsed.
    pub(super) broken: &'a [(Span, Fault)],
    depth: Cell<usize>,
    /// The ranges of the file whose JML has been read.
    pub(super) jml_read: RefCell<Vec<(u32, u32)>>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(excerpt: &'a Excerpt<'a>) -> Self {
        Reader {
            excerpt,
            omitted: &[],
            broken: &[],
            depth: Cell::new(0),
            jml_read: RefCell::default(),
        }
    }

    pub(super) fn span(&self, node: Node) -> Span {
        self.excerpt.span_of(node)
    }

    pub(super) fn text(&self, node: Node) -> &'a str {
        &self.excerpt.text[node.byte_range()]
    }

    pub(super) fn name(&self, node: Node) -> Name {
        Name { text: self.text(node).to_owned(), span: self.span(node) }
    }

    pub(super) fn field<'t>(&self, node: Node<'t>, field: &str) -> Outcome<Node<'t>> {
        node.child_by_field_name(field).ok_or_else(|| self.unexpected(node))
    }

    pub(super) fn child<'t>(&self, node: Node<'t>, index: usize) -> Outcome<Node<'t>> {
        node.named_children(&mut node.walk()).nth(index).ok_or_else(|| self.unexpected(node))
    }

    pub(super) fn unexpected(&self, node: Node) -> Fault {
        let what = node.kind().replace('_', " ");
        Fault::error(self.span(node), format!("Java does not allow this {what} here; correct it"))
    }

    pub(super) fn nested<T>(&self, node: Node, read: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        if self.depth.get() >= MAX_NESTING {
            return Err(Fault::too_deep(self.span(node)));
        }
        self.depth.set(self.depth.get() + 1);
        let result = read();
        self.depth.set(self.depth.get() - 1);
        result
    }

    /// A parser of the JML in a range of the file, if it has any.
    pub(super) fn jml(&self, start: u32, end: u32) -> Option<crate::jml::Parser<'a>> {
        let tokens = self.excerpt.tokens;
        let found = tokens.jml_in(start, end);
        if found.is_empty() || self.excerpt.fixed.is_some() {
            return None;
        }
        self.jml_read.borrow_mut().push((start, end));
        Some(crate::jml::Parser::new(tokens, found, self.excerpt.file))
    }

    /// The end of the Java token before an offset.
    pub(super) fn previous_end(&self, offset: u32) -> u32 {
        self.excerpt.tokens.java_in(0, offset).last().map_or(0, |token| token.end)
    }
}

pub(super) fn children(node: Node) -> Vec<Node> {
    node.named_children(&mut node.walk()).collect()
}

pub(super) fn child_of_kind<'t>(node: Node<'t>, kind: &str) -> Option<Node<'t>> {
    node.children(&mut node.walk()).find(|child| child.kind() == kind)
}

pub(super) fn fields<'t>(node: Node<'t>, field: &str) -> Vec<Node<'t>> {
    node.children_by_field_name(field, &mut node.walk()).filter(Node::is_named).collect()
}
