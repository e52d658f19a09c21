//! The tokens of a file: Java's, and those inside JML comments.

use std::borrow::Cow;
use std::ops::Range;

use crate::jml;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// A name or keyword; in JML also a backslash word.
    Word,
    /// A number, character or string.
    Literal,
    /// One character. Parsers join neighbours into operators.
    Symbol(u8),
    /// JML's `(* ... *)`.
    Informal,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: TokenKind,
    /// It is the first of its JML comment.
    pub(crate) opens_comment: bool,
    /// Offsets in the text with its `\u` escapes translated.
    pub(super) from: u32,
    pub(super) to: u32,
    /// Offsets in the file.
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Token {
    pub(crate) fn is(self, symbol: u8) -> bool {
        self.kind == TokenKind::Symbol(symbol)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Tokens {
    text: String,
    /// After each translated escape: the offset in `text`, and that in the file.
    shifts: Vec<(u32, u32)>,
    pub(crate) java: Vec<Token>,
    pub(crate) jml: Vec<Token>,
    /// Each `//mutGenLimit`: the end of the token before it, and its number.
    pub(crate) marks: Vec<(u32, u32)>,
    /// Where each run of comments starts that would be JML but for a space before the `@`.
    pub(crate) damaged: Vec<u32>,
}

impl Tokens {
    pub(crate) fn new(source: &str) -> Self {
        let (text, shifts) = translate_escapes(source);
        let mut tokens = Tokens { shifts, ..Tokens::default() };
        tokens.java.reserve(text.len() / 8);
        tokens.scan_java(&text);
        tokens.text = text.into_owned();
        tokens
    }

    pub(crate) fn text(&self, token: Token) -> &str {
        &self.text[token.from as usize..token.to as usize]
    }

    /// The text from the start of a token to the end of the file.
    pub(crate) fn rest(&self, token: Token) -> &str {
        &self.text[token.from as usize..]
    }

    pub(crate) fn java_in(&self, start: u32, end: u32) -> &[Token] {
        &self.java[within(&self.java, start, end)]
    }

    pub(crate) fn jml_in(&self, start: u32, end: u32) -> &[Token] {
        &self.jml[within(&self.jml, start, end)]
    }

    pub(super) fn mark_after(&self, end: u32) -> Option<u32> {
        let index = self.marks.binary_search_by_key(&end, |mark| mark.0).ok()?;
        Some(self.marks[index].1)
    }

    /// The offset in the file of an offset in the translated text.
    pub(super) fn original(&self, offset: u32) -> u32 {
        match self.shifts.partition_point(|shift| shift.0 <= offset).checked_sub(1) {
            Some(index) => self.shifts[index].1 + (offset - self.shifts[index].0),
            None => offset,
        }
    }

    fn token(&self, kind: TokenKind, from: usize, to: usize) -> Token {
        let (from, to) = (from as u32, to as u32);
        let (start, end) = (self.original(from), self.original(to));
        Token { kind, opens_comment: false, from, to, start, end }
    }

    fn scan_java(&mut self, text: &str) {
        let bytes = text.as_bytes();
        let mut at = 0;
        while at < bytes.len() {
            match (bytes[at], bytes.get(at + 1)) {
                (b' ' | b'\t' | b'\n' | b'\r' | 0x0c | 0x1a, _) => at += 1,
                (0xc2, Some(0xa0)) => at += 2,
                (b'/', Some(b'/')) => {
                    let end = line_end(bytes, at);
                    self.comment(text, at + 2..end);
                    at = end;
                }
                (b'/', Some(b'*')) => {
                    let end = text[at + 2..].find("*/").map_or(bytes.len(), |n| at + 2 + n);
                    self.comment(text, at + 2..end);
                    at = end + 2;
                }
                _ => {
                    let (kind, end) = next_token(text, at);
                    self.java.push(self.token(kind, at, end));
                    at = end;
                }
            }
        }
    }

    fn comment(&mut self, text: &str, range: Range<usize>) {
        let content = &text[range.clone()];
        let trimmed = content.trim_start_matches([' ', '\t']);
        let previous_end = self.java.last().map_or(0, |token| token.end);
        if let Some(marker) = live_marker(content) {
            if !self.is_commented_out_java(text, &content[marker..]) {
                self.scan_jml(&text[..range.end], range.start + marker);
            }
        } else if let Some(number) = trimmed.strip_prefix("mutGenLimit") {
            let digits = number.trim_start().split(|c: char| !c.is_ascii_digit()).next();
            if let Some(limit) = digits.and_then(|digits| digits.parse().ok())
                && self.mark_after(previous_end).is_none()
            {
                self.marks.push((previous_end, limit));
            }
        } else if let Some(rest) = trimmed.strip_prefix('@') {
            let word = first_word(rest.trim_start_matches(|c: char| c == '@' || c.is_whitespace()));
            // To pass over this one would raise alarms about the null that its author allows.
            if matches!(
                rest.trim_matches(|c: char| c == '@' || c.is_whitespace()),
                "nullable" | "nullable_by_default"
            ) {
                self.scan_jml(&text[..range.end], range.end - rest.len());
            }
            let starts_run = self.damaged.last().is_none_or(|&last| last < previous_end);
            if jml::is_keyword(word) && starts_run {
                self.damaged.push(self.original(range.start as u32));
            }
        }
    }

    /// `//@Override` and `//@author` have a JML marker, unless they carry on an open clause.
    fn is_commented_out_java(&self, text: &str, content: &str) -> bool {
        const TAGS: [&str; 12] = [
            "author",
            "param",
            "return",
            "throws",
            "see",
            "since",
            "version",
            "formatter",
            "deprecated",
            "todo",
            "exception",
            "link",
        ];
        let word = first_word(content);
        let is_qualified = content[word.len()..].starts_with('.')
            && ["java", "javax", "jakarta", "org", "com", "lombok"].contains(&word);
        if !(word.starts_with(char::is_uppercase) || TAGS.contains(&word) || is_qualified) {
            return false;
        }
        let Some(&last) = self.jml.last() else { return true };
        self.java.last().is_some_and(|java| java.from > last.from)
            || last.is(b';')
            || last.is(b'}')
            || jml::is_modifier(&text[last.from as usize..last.to as usize])
    }

    /// Scans from an offset to the end of the text, which is that of the comment.
    fn scan_jml(&mut self, text: &str, mut at: usize) {
        let bytes = text.as_bytes();
        let first = self.jml.len();
        while at < bytes.len() {
            let after =
                |closer: &str| text[at + 2..].find(closer).map_or(text.len(), |n| at + n + 4);
            let (kind, end) = match (bytes[at], bytes.get(at + 1)) {
                (b' ' | b'\t' | b'\n' | b'\r' | 0x0c | b'@', _) => (None, at + 1),
                (b'+', Some(b'@')) | (b'*', None) if at + 2 >= bytes.len() => (None, bytes.len()),
                (0xc2, Some(0xa0)) => (None, at + 2),
                (b'/', Some(b'/')) => (None, line_end(bytes, at)),
                (b'/', Some(b'*')) => (None, after("*/")),
                (b'(', Some(b'*')) => (Some(TokenKind::Informal), after("*)")),
                (b'\\', Some(b'a'..=b'z' | b'A'..=b'Z')) => {
                    (Some(TokenKind::Word), at + 1 + first_word(&text[at + 1..]).len())
                }
                _ => {
                    let (kind, end) = next_token(text, at);
                    (Some(kind), end)
                }
            };
            // `nowarn` speaks to another checker, and may stand anywhere.
            if kind == Some(TokenKind::Word) && &text[at..end] == "nowarn" {
                at = text[at..].find(';').map_or(text.len(), |n| at + n + 1);
                continue;
            }
            if let Some(kind) = kind {
                let opens_comment = self.jml.len() == first;
                self.jml.push(Token { opens_comment, ..self.token(kind, at, end) });
            }
            at = end;
        }
    }
}

/// The indices of the tokens that start in a range of the file.
pub(super) fn within(tokens: &[Token], start: u32, end: u32) -> Range<usize> {
    let first = tokens.partition_point(|token| token.start < start);
    first..first + tokens[first..].partition_point(|token| token.start < end)
}

/// The length of the JML marker, if the comment is JML that static checking reads.
fn live_marker(content: &str) -> Option<usize> {
    let (mut rest, mut wanted, mut enabled) = (content, false, false);
    while let Some(sign @ ('+' | '-')) = rest.chars().next() {
        let key = first_word(&rest[1..]);
        let defined = key == "ESC" || key == "STRYKER";
        if sign == '-' && (defined || key.is_empty()) {
            return None;
        }
        wanted |= sign == '+' && !key.is_empty();
        enabled |= sign == '+' && defined;
        rest = &rest[1 + key.len()..];
    }
    (rest.starts_with('@') && (enabled || !wanted)).then(|| content.len() - rest.len() + 1)
}

fn line_end(bytes: &[u8], at: usize) -> usize {
    bytes[at..].iter().position(|&b| b == b'\n' || b == b'\r').map_or(bytes.len(), |n| at + n)
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || byte >= 0x80
}

/// A no-break space, as pasted from a web page, counts as a space.
fn first_word(text: &str) -> &str {
    let ends = |c: char| c == '\u{a0}' || c.is_ascii() && !is_word_byte(c as u8);
    &text[..text.find(ends).unwrap_or(text.len())]
}

fn next_token(text: &str, at: usize) -> (TokenKind, usize) {
    let bytes = text.as_bytes();
    match bytes[at] {
        b'0'..=b'9' => (TokenKind::Literal, number_end(bytes, at)),
        b'.' if bytes.get(at + 1).is_some_and(u8::is_ascii_digit)
            && bytes[..at].last() != Some(&b'.') =>
        {
            (TokenKind::Literal, number_end(bytes, at))
        }
        b'"' | b'\'' => (TokenKind::Literal, quoted_end(bytes, at)),
        byte if is_word_byte(byte) => (TokenKind::Word, at + first_word(&text[at..]).len()),
        byte => (TokenKind::Symbol(byte), at + 1),
    }
}

fn number_end(bytes: &[u8], start: usize) -> usize {
    let exponent = if matches!(bytes.get(start + 1), Some(b'x' | b'X')) { b'p' } else { b'e' };
    let mut at = start + 1;
    while let Some(&byte) = bytes.get(at) {
        let goes_on = match byte {
            // Two dots are JML's range.
            b'.' => bytes.get(at + 1) != Some(&b'.'),
            b'+' | b'-' => bytes[at - 1].to_ascii_lowercase() == exponent,
            _ => byte.is_ascii_alphanumeric() || byte == b'_',
        };
        if !goes_on {
            break;
        }
        at += 1;
    }
    at
}

/// A literal that is never closed ends with its line.
fn quoted_end(bytes: &[u8], start: usize) -> usize {
    let width = if bytes[start..].starts_with(b"\"\"\"") { 3 } else { 1 };
    let quote = &bytes[start..start + width];
    let mut at = start + width;
    while at < bytes.len() {
        match bytes[at] {
            b'\\' => at += 2,
            b'\n' | b'\r' if width == 1 => return at,
            _ if bytes[at..].starts_with(quote) => return at + width,
            _ => at += 1,
        }
    }
    bytes.len()
}

/// Surrogates and control characters keep their escapes: they can stand only in literals.
fn translate_escapes(source: &str) -> (Cow<'_, str>, Vec<(u32, u32)>) {
    if !source.contains("\\u") {
        return (Cow::Borrowed(source), Vec::new());
    }
    let (mut text, mut shifts, mut rest) = (String::new(), Vec::new(), source);
    while let Some(index) = rest.find('\\') {
        text.push_str(&rest[..index]);
        let after = &rest[index + 1..];
        let digits = after.trim_start_matches('u');
        let decoded = (digits.get(..4))
            .filter(|hex| digits.len() < after.len() && !hex.starts_with('+'))
            .and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?))
            .filter(|c| !c.is_control() || matches!(c, '\n' | '\r' | '\t'));
        if let Some(character) = decoded {
            text.push(character);
            rest = &digits[4..];
            shifts.push((text.len() as u32, (source.len() - rest.len()) as u32));
        } else {
            let kept = if after.starts_with('\\') { 2 } else { 1 };
            text.push_str(&rest[index..index + kept]);
            rest = &rest[index + kept..];
        }
    }
    text.push_str(rest);
    (Cow::Owned(text), shifts)
}
