//! Whether a sorted collection of the input is in natural order. No comparator can be made up for
//! one that is not, so its model refuses every use.

use super::*;
use crate::java::Tokens;

impl Lowering<'_> {
    /// For a `TreeSet`, `TreeMap` or `PriorityQueue` with these keys, or a subclass of one.
    pub(super) fn has_natural_order(&mut self, ty: &Type, model: Sym) -> bool {
        let comparable = Type::raw(self.symbols.library("java.lang.Comparable"));
        let keys = self.symbols.arguments_as(ty, model).and_then(|all| all.first().cloned());
        let are_comparable = keys.is_some_and(|keys| {
            matches!(keys, Type::Class(..)) && self.symbols.is_subtype(&keys, &comparable)
        });
        let name = &self.symbols[model].simple_name;
        let mut files = self.symbols.read.iter().filter(|&&file| !is_model(file));
        // A subclass may pass a comparator to `super`.
        are_comparable
            && ty.class() == Some(model)
            && !files
                .any(|&file| may_give_comparator(&self.symbols.sources.unit(file).tokens, name))
    }
}

/// Whether a file makes an object of the class with an argument that is not just a number.
fn may_give_comparator(tokens: &Tokens, class: &str) -> bool {
    let text = |at: usize| tokens.java.get(at).map_or("", |&token| tokens.text(token));
    (0..tokens.java.len()).filter(|&at| text(at) == "new").any(|at| {
        let ends_type = |&at: &usize| matches!(text(at), "(" | "[" | "");
        let open = (at..).find(ends_type).unwrap_or(at);
        let name = (at..open).take_while(|&at| text(at) != "<").last().unwrap_or(at);
        let is_capacity = text(open + 1).parse::<u32>().is_ok() && text(open + 2) == ")";
        text(name) == class && text(open) == "(" && text(open + 1) != ")" && !is_capacity
    })
}
