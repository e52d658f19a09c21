//! What a file declares and mentions, found without parsing it.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::outline::class_declared_at;
use super::{TokenKind, Tokens};

#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Summary {
    pub(crate) package: String,
    /// The simple names of its classes, nested ones included.
    pub(crate) classes: Vec<String>,
    /// The simple names of what those extend and implement.
    pub(crate) supertypes: Vec<String>,
    /// JML that a formatter has switched off counts too.
    pub(crate) has_jml: bool,
    /// The [`Summary::key`] of each word in Java or JML, sorted.
    pub(crate) words: Vec<u32>,
}

impl Summary {
    pub(crate) fn new(source: &str) -> Self {
        let tokens = Tokens::new(source);
        let has_jml = !tokens.jml.is_empty() || !tokens.damaged.is_empty();
        let mut summary = Summary { has_jml, ..Summary::default() };
        for (index, &token) in tokens.java.iter().enumerate() {
            if token.kind != TokenKind::Word {
                continue;
            }
            if tokens.text(token) == "package" && summary.package.is_empty() {
                let parts = tokens.java[index + 1..].iter().take_while(|token| !token.is(b';'));
                summary.package = parts.map(|&token| tokens.text(token)).collect();
            } else if let Some((_, name)) = class_declared_at(&tokens, index) {
                summary.classes.push(name.to_owned());
                summary.read_supertypes(&tokens, index + 2);
            }
        }
        let words = tokens.java.iter().chain(&tokens.jml).filter(|t| t.kind == TokenKind::Word);
        summary.words = words.map(|&token| Self::key(tokens.text(token))).collect();
        summary.words.sort_unstable();
        summary.words.dedup();
        summary.words.shrink_to_fit();
        summary
    }

    pub(crate) fn key(word: &str) -> u32 {
        FxBuildHasher.hash_one(word) as u32
    }

    /// May say yes wrongly, but never no.
    pub(crate) fn mentions(&self, word: &str) -> bool {
        self.words.binary_search(&Self::key(word)).is_ok()
    }

    fn read_supertypes(&mut self, tokens: &Tokens, start: usize) {
        let (mut depth, mut listing) = (0i32, false);
        for (index, pair) in tokens.java[start..].windows(2).enumerate() {
            match pair[0].kind {
                TokenKind::Symbol(b'{' | b';') if depth <= 0 => return,
                TokenKind::Symbol(b'<' | b'(') => depth += 1,
                TokenKind::Symbol(b'>' | b')') => depth -= 1,
                TokenKind::Word if class_declared_at(tokens, start + index).is_some() => return,
                TokenKind::Word if depth == 0 => match tokens.text(pair[0]) {
                    "extends" | "implements" => listing = true,
                    "permits" => return,
                    name if listing && !pair[1].is(b'.') => self.supertypes.push(name.to_owned()),
                    _ => {}
                },
                _ => {}
            }
        }
    }
}
