//! What never changes, judged from the tokens around each mention of a field. Without this, a
//! lookup table could hold anything on entry, and a final array could have any length.

use super::*;
use crate::java::{Token, Tokens};

/// With more files than this that name a field, it is taken to change.
const MOST_FILES: usize = 32;

/// Methods that leave an array or a collection as it is, whether it is their receiver or argument.
const READERS: &[&str] = &[
    "get",
    "getOrDefault",
    "contains",
    "containsKey",
    "containsValue",
    "size",
    "isEmpty",
    "indexOf",
    "lastIndexOf",
    "clone",
    "stream",
    "equals",
    "hashCode",
    "toString",
    "binarySearch",
    "copyOf",
    "copyOfRange",
    "arraycopy",
    "forEach",
];

const UNMODIFIABLE: &[&str] = &[
    "of",
    "ofEntries",
    "copyOf",
    "emptyList",
    "emptySet",
    "emptyMap",
    "singleton",
    "singletonList",
    "singletonMap",
    "unmodifiableList",
    "unmodifiableSet",
    "unmodifiableMap",
    "unmodifiableCollection",
];

const IMMUTABLE_MODELS: &[&str] = &[
    "Object",
    "String",
    "Class",
    "LocalDate",
    "Logger",
    "Level",
    "Optional",
    "Comparator",
    "Pattern",
];

#[derive(Clone, Copy)]
pub(super) struct Usage {
    /// How many levels never change: 1 for the variable, 2 for its elements too, and so on.
    stable: usize,
    /// Constructors assign it, which `stable` does not count.
    constructed: bool,
}

/// Whether the mention at this index may let another variable refer to the field's object.
fn lets_escape(tokens: &Tokens, at: usize) -> bool {
    let is_used_in_place =
        tokens.java.get(at + 1).is_some_and(|next| next.is(b'.') || next.is(b'['));
    !is_used_in_place && changed_level(tokens, at).0 == 1
}

/// The class that is named where the mention at this index is given a new object: `f = new C`.
fn class_assigned(tokens: &Tokens, at: usize) -> Option<&str> {
    let [equals, new, class, next] = *tokens.java.get(at + 1..at + 5)?.as_array()?;
    let statement = tokens.java[at..].iter().take_while(|token| !token.is(b';'));
    // After `new C()` there may be a call that gives something else, or a class's body.
    let (mut depth, mut goes_on) = (0, false);
    for token in statement.skip(4) {
        goes_on |= depth == 0 && (token.is(b'.') || token.is(b'{') && !next.is(b'['));
        depth += i32::from(token.is(b'(') || token.is(b'[') || token.is(b'<'))
            - i32::from(token.is(b')') || token.is(b']') || token.is(b'>'));
    }
    let start = if at >= 2 && tokens.java[at - 1].is(b'.') { at - 2 } else { at };
    let is_passed_on =
        start > 0 && matches!(tokens.text(tokens.java[start - 1]), "=" | "(" | "," | "return");
    (equals.is(b'=') && tokens.text(new) == "new" && !goes_on && !is_passed_on)
        .then(|| tokens.text(class))
}

/// The shallowest level that the mention at this index may change, and whether it assigns.
fn changed_level(tokens: &Tokens, at: usize) -> (usize, bool) {
    let java = &tokens.java;
    let text = |index: usize| java.get(index).map_or("", |&token| tokens.text(token));
    let (mut level, mut end, mut depth) = (0, at + 1, 0usize);
    while end < java.len() && (depth > 0 || text(end) == "[") {
        depth = depth + usize::from(text(end) == "[") - usize::from(text(end) == "]");
        level += usize::from(depth == 0);
        end += 1;
    }
    let mut start = at;
    while start >= 2 && text(start - 1) == "." {
        start -= 2;
    }
    let before = |back: usize| start.checked_sub(back).map_or("", text);
    let after = java.get(end).map_or("", |&token| tokens.rest(token));
    let symbols = after.trim_start_matches(['+', '-', '*', '/', '%', '&', '|', '^', '<', '>']);
    let is_comparison = ["==", "<=", ">="].iter().any(|symbol| after.starts_with(symbol));
    let steps = after.starts_with("++")
        || after.starts_with("--")
        || before(1) == before(2) && matches!(before(1), "+" | "-") && text(end) != ".";
    if steps || symbols.starts_with('=') && !is_comparison {
        return (level, true);
    }
    let is_word = |text: &str| text.starts_with(char::is_alphabetic);
    let is_iterated = before(1) == ":"
        && text(end) == ")"
        && is_word(before(2))
        && (is_word(before(3)) || matches!(before(3), ">" | "]"));
    let is_read = text(end) == "." && READERS.contains(&text(end + 1))
        || before(1) == "("
            && before(3) == "."
            && matches!(before(4), "Arrays" | "System")
            && READERS.contains(&before(2));
    match () {
        _ if text(end) == "." && text(end + 1) == "length"
            || after.starts_with("==")
            || after.starts_with("!=") =>
        {
            (usize::MAX, false)
        }
        _ if is_iterated || is_read => (level + 2, false),
        _ => (level + 1, false),
    }
}

impl<'w> Lowering<'w> {
    fn usage(&mut self, field: &FieldRef<'w>) -> Usage {
        let key = std::ptr::from_ref(field.decl);
        if let Some(&usage) = self.statics.usages.get(&key) {
            return usage;
        }
        let is_private = field.visibility == Visibility::Private;
        let mut usage = Usage { stable: usize::from(field.is_final), constructed: false };
        // Frameworks set annotated fields by reflection, and `set` statements set ghost ones.
        let is_injected = !field.is_final
            && field.decl.variable.modifiers.0.iter().any(|word| word.text.starts_with('@'));
        let is_closed = (is_private || field.is_final || self.enum_of(field.owner).is_some())
            && !field.is_hidden()
            && !is_injected;
        if is_closed
            && (field.is_final || !self.uses_lombok(field.owner))
            && !field.unit.file.path.ends_with(".jml")
        {
            let sources = self.symbols.sources;
            let files =
                if is_private { vec![field.unit.id] } else { sources.mentioning(field.name()) };
            if files.len() <= MOST_FILES {
                usage.stable = usize::MAX;
                files
                    .into_iter()
                    .for_each(|file| self.scan_mentions(field, sources.unit(file), &mut usage));
            }
        }
        self.statics.usages.insert(key, usage);
        usage
    }

    fn scan_mentions(&mut self, field: &FieldRef<'w>, unit: &'w java::Unit, usage: &mut Usage) {
        self.symbols.read.insert(unit.id);
        let blocks: Vec<_> = self
            .static_blocks(field)
            .iter()
            .filter(|_| field.is_static)
            .map(|block| block.span)
            .collect();
        let constructors = self.symbols.declared_methods(field.owner, CONSTRUCTOR);
        let is_mention =
            |pair: &[Token]| unit.tokens.text(pair[0]) == field.name() && !pair[1].is(b'(');
        for (at, pair) in
            unit.tokens.java.windows(2).enumerate().filter(|(_, pair)| is_mention(pair))
        {
            let span = Span { file: unit.id, start: pair[0].start, end: pair[0].end };
            let is_qualified = at > 0 && unit.tokens.java[at - 1].is(b'.');
            if span == field.decl.variable.name.span
                || !is_qualified && blocks.iter().any(|block| block.contains(span))
            {
                continue;
            }
            match changed_level(&unit.tokens, at) {
                (0, true)
                    if !field.is_static
                        && constructors
                            .iter()
                            .any(|constructor| constructor.decl.span.contains(span)) =>
                {
                    usage.constructed = true
                }
                (0, _) if field.is_final => {}
                (level, _) => usage.stable = usage.stable.min(level),
            }
        }
    }

    /// For a private field that is only ever given new objects of one class: that class's simple
    /// name, and whether the field keeps them to itself.
    pub(super) fn sole_maker(&mut self, field: &FieldRef<'w>) -> Option<(&'w str, bool)> {
        let is_marked =
            field.decl.variable.modifiers.0.iter().any(|word| word.text.starts_with('@'));
        if field.visibility != Visibility::Private
            || field.is_hidden()
            || is_marked
            || self.uses_lombok(field.owner)
        {
            return None;
        }
        let tokens = &field.unit.tokens;
        let is_mention = |&at: &usize| {
            tokens.text(tokens.java[at]) == field.name() && !tokens.java[at + 1].is(b'(')
        };
        let (mut classes, mut escapes) = (Vec::new(), false);
        for at in (0..tokens.java.len() - 1).filter(is_mention) {
            if changed_level(tokens, at) == (0, true) {
                classes.push(class_assigned(tokens, at)?);
            } else if tokens.java[at].start != field.decl.variable.name.span.start {
                escapes |= lets_escape(tokens, at);
            }
        }
        classes.dedup();
        let is_component = self.symbols.sort(field.owner) == ClassSort::Record;
        // A shallow copy of the owner would share the object.
        let is_copied = self
            .symbols
            .ancestors(field.owner)
            .iter()
            .any(|&class| self.symbols[class].simple_name == "Cloneable");
        classes
            .first()
            .filter(|_| classes.len() == 1 && !is_component)
            .map(|&class| (class, !escapes && !is_copied))
    }

    /// Whether a final link to its owner's own type gets nothing but null or an argument of a
    /// constructor, which cannot be the object itself or a later one.
    pub(super) fn leads_to_older(&mut self, field: &FieldRef<'w>) -> bool {
        let is_link =
            field.ty.class().is_some_and(|class| self.symbols.is_subclass(field.owner, class));
        if !is_link || !field.is_final || field.decl.initialiser.is_some() {
            return false;
        }
        let (tokens, class) = (&field.unit.tokens, self.symbols.decl(field.owner));
        let Some(class) = class.filter(|_| !field.unit.file.path.ends_with(".jml")) else {
            return false;
        };
        let assignments = |name: &str, span: Span| -> Vec<usize> {
            let first = tokens.java.partition_point(|token| token.start < span.start);
            let within =
                (first..tokens.java.len()).take_while(|&at| tokens.java[at].start < span.end);
            let assigns = |&at: &usize| {
                tokens.text(tokens.java[at]) == name && changed_level(tokens, at) == (0, true)
            };
            within.filter(assigns).collect()
        };
        let mut constructors = class.methods.iter().filter(|method| method.result.is_none());
        class.initialisers.iter().all(|block| assignments(field.name(), block.body.span).is_empty())
            && constructors.all(|constructor| {
                let Some(body) = &constructor.body else { return true };
                let is_argument = |name: &str| {
                    let mut assigned = assignments(name, body.span).into_iter();
                    constructor.parameters.iter().any(|parameter| parameter.name.text == name)
                        && assigned.all(|at| tokens.java[at - 1].is(b'.'))
                };
                assignments(field.name(), body.span).into_iter().all(|at| {
                    let value = tokens.java[at + 2..].iter().take_while(|token| !token.is(b';'));
                    match &Vec::from_iter(value.map(|&token| tokens.text(token)))[..] {
                        [name]
                        | ["requireNonNull" | "checkNotNull", "(", name, ")" | ",", ..]
                        | [_, ".", "requireNonNull" | "checkNotNull", "(", name, ")" | ",", ..] => {
                            *name == "null" || is_argument(name)
                        }
                        _ => false,
                    }
                })
            })
    }

    /// Whether an instance field keeps the value that its constructor gives it.
    pub(super) fn is_fixed_field(&mut self, field: &FieldRef<'w>) -> bool {
        field.is_final || self.usage(field).stable > 0
    }

    /// Whether a static field, and all that it refers to, stays as its initialisation leaves it.
    pub(super) fn never_changes(&mut self, field: &FieldRef<'w>) -> bool {
        if field.decl.is_enum_constant || self.symbols.is_library(field.owner) {
            return field.is_final;
        } else if field.decl.initialiser.is_none() && self.static_blocks(field).is_empty() {
            return false;
        }
        let value = field.decl.initialiser.iter().flatten().next().map(|value| &value.bare().kind);
        if matches!(value, Some(Syntax::Lambda(_) | Syntax::MethodReference(..))) {
            return self.is_fixed_field(field);
        }
        let is_unmodifiable = matches!(value, Some(Syntax::Call(call)) if UNMODIFIABLE.contains(&&*call.name.text))
            && field.ty.element().is_none();
        self.holds_still(field, if is_unmodifiable { 2 } else { 1 }, 0)
    }

    fn holds_still(&mut self, field: &FieldRef<'w>, levels: usize, depth: usize) -> bool {
        self.is_fixed_field(field)
            && (self.is_immutable(&field.ty, levels - 1, depth) || {
                let stable = self.usage(field).stable;
                self.is_immutable(&field.ty, stable.saturating_sub(1), depth)
            })
    }

    /// Whether a value cannot change, given that its first levels of elements do not.
    fn is_immutable(&mut self, ty: &Type, levels: usize, depth: usize) -> bool {
        match ty {
            _ if self.symbols.unboxed(ty).is_some() => true,
            Type::Array(element) => levels > 0 && self.is_immutable(element, levels - 1, depth),
            Type::Class(class, arguments) if self.symbols.is_library(*class) => {
                let name = &self.symbols[*class].name;
                let is_collection = name.starts_with("java.util.") && !arguments.is_empty();
                (IMMUTABLE_MODELS.contains(&&*self.symbols[*class].simple_name)
                    || is_collection && levels > 0)
                    && arguments.iter().all(|argument| {
                        self.is_immutable(argument, levels.saturating_sub(1), depth)
                    })
            }
            Type::Class(class, _) if self.symbols.sort(*class) == ClassSort::Enum => true,
            Type::Class(class, _)
                if self.symbols.is_users(*class)
                    && depth < 3
                    && !self.symbols.is_abstract(*class) =>
            {
                self.symbols.opaque_ancestor(*class).is_none()
                    && self.symbols.lineage(*class).into_iter().all(|owner| {
                        self.symbols.declared_fields(owner).iter().all(|field| {
                            field.is_static
                                || field.has("model")
                                || self.holds_still(field, 1, depth + 1)
                        })
                    })
            }
            _ => false,
        }
    }

    /// That an array which is made with constant lengths, and never replaced, still has them.
    pub(super) fn length_invariants(
        &mut self,
        class: Sym,
        of_statics: bool,
    ) -> Outcome<Vec<Arc<Invariant>>> {
        let mut invariants = Vec::new();
        for owner in if of_statics { vec![class] } else { self.symbols.lineage(class) } {
            for field in self.symbols.declared_fields(owner).iter() {
                if field.is_static == of_statics
                    && field.ty.element().is_some()
                    && !field.is_hidden()
                    && self.symbols.is_users(owner)
                {
                    invariants.extend(self.length_invariant(field)?);
                }
            }
        }
        Ok(invariants)
    }

    fn length_invariant(&mut self, field: &FieldRef<'w>) -> Outcome<Option<Arc<Invariant>>> {
        let mut lengths =
            match field.decl.initialiser.iter().flatten().next().map(|value| &value.bare().kind) {
                Some(Syntax::ArrayLiteral(_, elements)) => vec![elements.len() as i128],
                Some(Syntax::NewArray(_, lengths)) => lengths
                    .iter()
                    .map_while(|length| match self.constant_in(field, length, &Type::INT)? {
                        Constant::Number(length) => Some(length),
                        Constant::Text(_) => None,
                    })
                    .collect(),
                _ => Vec::new(),
            };
        if lengths.is_empty()
            || field.is_static
                && (self.never_changes(field)
                    || !field.is_final && !self.static_blocks(field).is_empty())
        {
            return Ok(None);
        }
        let usage = if field.is_final && lengths.len() == 1 {
            Usage { stable: 1, constructed: false }
        } else {
            self.usage(field)
        };
        lengths.truncate(if usage.constructed && !field.is_final { 0 } else { usage.stable });
        if lengths.is_empty() {
            return Ok(None);
        }
        let span = field.decl.span;
        let (expr, frame) = self.within(
            Frame::new(self.symbols.scope(field.owner, field.unit)),
            |this| -> Outcome<Node> {
                let object = (!field.is_static).then(|| {
                    Typed::new(this.declare_this(field.owner, span), Type::raw(field.owner))
                });
                let array = this.field_variable(object, field, span)?.node;
                Ok(this.has_lengths(array, &lengths))
            },
        );
        let clause = Clause { expr: self.or_unsupported(expr, &Type::BOOL)?, span };
        Ok(Some(Arc::new(Invariant { clause, locals: frame.locals.len() as u32 })))
    }

    fn has_lengths(&mut self, array: Node, lengths: &[i128]) -> Node {
        let span = array.span;
        let is_there = test(BinaryOp::Ne, array.clone(), zero(Ty::Null, span), span);
        let has_length = test(
            BinaryOp::Eq,
            made(ExprKind::Length(array.clone()), Ty::Int, span),
            number(lengths[0], Ty::Int, span),
            span,
        );
        let own = test(BinaryOp::And, is_there, has_length, span);
        match self.type_of(array.ty).element().filter(|_| lengths.len() > 1) {
            Some(row) => {
                let row = self.erased(row);
                test(
                    BinaryOp::And,
                    own,
                    self.for_all_elements(array, row, |this, row| {
                        this.has_lengths(row, &lengths[1..])
                    }),
                    span,
                )
            }
            None => own,
        }
    }
}
