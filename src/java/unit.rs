//! One parsed file.

use std::sync::Arc;

use super::outline::{self, Member};
use super::tokens::within;
use super::tree::{Excerpt, Reader, child_of_kind, children};
use super::{ClassDecl, Fault, Import, LazyBody, Outcome, Stmt, TokenKind, Tokens};
use crate::source::{FileId, SourceFile, Span};

#[derive(Debug)]
pub(crate) struct Unit {
    pub(crate) id: FileId,
    pub(crate) file: Arc<SourceFile>,
    pub(crate) tokens: Tokens,
    pub(crate) package: String,
    pub(crate) imports: Vec<Import>,
    pub(crate) classes: Vec<ClassDecl>,
    /// Why none of it could be read.
    pub(crate) fault: Option<Fault>,
    /// What stands outside any class and could not be read, each with its whole extent.
    pub(crate) broken: Vec<(Span, Fault)>,
}

impl Unit {
    pub(crate) fn parse(id: FileId, file: Arc<SourceFile>) -> Self {
        let tokens = Tokens::new(&file.text);
        let (package, imports, classes, broken) = Default::default();
        let mut unit = Unit { id, file, tokens, package, imports, classes, fault: None, broken };
        unit.fault = unit.read_declarations().err();
        unit
    }

    pub(crate) fn body<'a>(&self, body: &'a LazyBody) -> Result<&'a Stmt, Fault> {
        body.parsed.get_or_init(|| self.read_body(body.span)).as_ref().map_err(Fault::clone)
    }

    pub(crate) fn has_jml(&self, span: Span) -> bool {
        !self.tokens.jml_in(span.start, span.end).is_empty()
    }

    /// The names and keywords within a span, those of JML last.
    pub(crate) fn words(&self, span: Span) -> impl Iterator<Item = &str> {
        let java = self.tokens.java_in(span.start, span.end).iter();
        let all = java.chain(self.tokens.jml_in(span.start, span.end));
        all.filter(|token| token.kind == TokenKind::Word).map(|&token| self.tokens.text(token))
    }

    /// The words within a span that may name a variable: those after no dot and before no arguments.
    pub(crate) fn simple_names(&self, span: Span) -> impl Iterator<Item = &str> {
        [self.tokens.java_in(span.start, span.end), self.tokens.jml_in(span.start, span.end)]
            .into_iter()
            .flat_map(move |tokens| {
                let is_simple = move |&index: &usize| {
                    tokens[index].kind == TokenKind::Word
                        && !(index > 0 && tokens[index - 1].is(b'.'))
                        && !tokens.get(index + 1).is_some_and(|next| next.is(b'('))
                };
                (0..tokens.len())
                    .filter(is_simple)
                    .map(move |index| self.tokens.text(tokens[index]))
            })
    }

    pub(crate) fn returns_value(&self, span: Span) -> bool {
        let tokens = self.tokens.java_in(span.start, span.end);
        tokens.windows(2).any(|pair| self.tokens.text(pair[0]) == "return" && !pair[1].is(b';'))
    }

    /// The Java text of a span, without layout and comments.
    pub(crate) fn compact(&self, span: Span) -> String {
        let mut text = String::new();
        let mut after_word = false;
        for &token in self.tokens.java_in(span.start, span.end) {
            let is_word = token.kind == TokenKind::Word || token.is(b'?');
            if is_word && after_word {
                text.push(' ');
            }
            text.push_str(self.tokens.text(token));
            after_word = is_word;
        }
        text
    }

    fn read_body(&self, span: Span) -> Outcome<Stmt> {
        // A constructor's body is the only kind that allows all that the others do.
        let mut excerpt = Excerpt::new(&self.tokens, self.id);
        excerpt.push_text("class A{A()");
        excerpt.push_tokens(within(&self.tokens.java, span.start, span.end));
        excerpt.push_text("}");
        let tree = excerpt.parse().map_err(|fault| self.explain(fault, span))?;
        let reader = Reader::new(&excerpt);
        let class = reader.child(tree.root_node(), 0)?;
        let body = reader.field(reader.child(reader.field(class, "body")?, 0)?, "body")?;
        if reader.span(body) != span {
            return Err(self.explain(reader.unexpected(body), span));
        }
        reader.whole_body(body)
    }

    /// Puts the cause of a syntax error in a body better than the parser can.
    fn explain(&self, fault: Fault, body: Span) -> Fault {
        let tokens = self.tokens.java_in(body.start, body.end);
        let count = |symbol| tokens.iter().filter(|token| token.is(symbol)).count();
        let late_construction = tokens.windows(3).find(|three| {
            (three[0].is(b';') || three[0].is(b'}'))
                && matches!(self.tokens.text(three[1]), "super" | "this")
                && three[2].is(b'(')
        });
        if fault.unsupported {
            fault
        } else if count(b'{') != count(b'}') {
            Fault::error(
                body,
                "Java syntax error: the braces of this body do not match; balance them",
            )
        } else if let Some(three) = late_construction {
            let span = Span { start: three[1].start, end: three[1].end, ..body };
            Fault::unsupported(span, "statements before `super(...)` or `this(...)`")
        } else {
            fault
        }
    }

    fn read_declarations(&mut self) -> Outcome<()> {
        let members = outline::members(&self.tokens, &self.file.text);
        let mut faults: Vec<Option<Fault>> = vec![None; members.len()];
        let mut excerpt = self.skeleton(&members, &faults);
        let tree = match excerpt.parse() {
            Ok(tree) => tree,
            Err(_) => {
                faults = members.iter().map(|member| self.fault_of(member)).collect();
                excerpt = self.skeleton(&members, &faults);
                excerpt.parse()?
            }
        };
        let java = &self.tokens.java;
        let (mut inner, mut outer) = (Vec::new(), Vec::new());
        for (member, fault) in members.iter().zip(faults) {
            let span =
                excerpt.span(java[member.tokens.start].start, java[member.tokens.end - 1].end);
            if member.is_top_level { &mut outer } else { &mut inner }
                .extend(fault.map(|f| (span, f)));
        }
        let omitted: Vec<_> = members.iter().filter_map(|m| Some(java[m.body?].start)).collect();
        let mut reader = Reader::new(&excerpt);
        (reader.omitted, reader.broken) = (&omitted, &inner);
        let (mut package, mut imports, mut classes) = (String::new(), Vec::new(), Vec::new());
        for node in children(tree.root_node()) {
            let path = || {
                let name =
                    child_of_kind(node, "scoped_identifier").or(child_of_kind(node, "identifier"));
                name.map_or(String::new(), |name| reader.text(name).replace(' ', ""))
            };
            match node.kind() {
                "package_declaration" => package = path(),
                "import_declaration" => imports.push(Import {
                    path: path().split('.').map(str::to_owned).collect(),
                    is_static: child_of_kind(node, "static").is_some(),
                    on_demand: child_of_kind(node, "asterisk").is_some(),
                }),
                "module_declaration" => {}
                _ => match reader.top_level_class(node, &mut imports) {
                    Ok(class) => classes.push(class),
                    Err(fault) => outer.push((reader.span(node), fault)),
                },
            }
        }
        (self.package, self.imports, self.classes, self.broken) =
            (package, imports, classes, outer);
        Ok(())
    }

    /// The file with empty bodies, and without the members that have a fault.
    fn skeleton(&self, members: &[Member], faults: &[Option<Fault>]) -> Excerpt<'_> {
        let mut excerpt = Excerpt::new(&self.tokens, self.id);
        let mut at = 0;
        for (member, fault) in members.iter().zip(faults) {
            excerpt.push_tokens(at..member.tokens.start);
            if fault.is_none() {
                self.push_member(&mut excerpt, member);
            }
            at = member.tokens.end;
        }
        excerpt.push_tokens(at..self.tokens.java.len());
        excerpt
    }

    fn push_member(&self, excerpt: &mut Excerpt, member: &Member) {
        let (start, end) = (member.tokens.start, member.tokens.end);
        match member.body {
            Some(open) => {
                excerpt.push_tokens(start..open + 1);
                excerpt.close_body(end - 1);
            }
            None if self.is_bodiless_constructor(member) => {
                excerpt.push_tokens(start..end - 1);
                excerpt.push_text("{}");
            }
            None => excerpt.push_tokens(start..end),
        }
    }

    /// `.jml` files have these, and Java's grammar does not.
    fn is_bodiless_constructor(&self, member: &Member) -> bool {
        let tokens = &self.tokens.java[member.tokens.clone()];
        let is_visibility =
            |&token: &_| matches!(self.tokens.text(token), "public" | "protected" | "private");
        let name = tokens.iter().take_while(|token| is_visibility(token)).count();
        self.file.path.ends_with(".jml") && tokens.get(name + 1).is_some_and(|token| token.is(b'('))
    }

    fn fault_of(&self, member: &Member) -> Option<Fault> {
        let mut excerpt = Excerpt::new(&self.tokens, self.id);
        let tokens = &self.tokens.java[member.tokens.clone()];
        let is_element =
            tokens.windows(2).any(|two| two[0].is(b')') && self.tokens.text(two[1]) == "default");
        if !member.is_top_level {
            excerpt.push_text(if is_element && member.body.is_none() {
                "@interface A{"
            } else {
                "class A{"
            });
        }
        self.push_member(&mut excerpt, member);
        excerpt.push_text(if member.is_top_level { "\n" } else { "}" });
        excerpt.parse().err()
    }
}
