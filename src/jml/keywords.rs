//! JML's words, and their synonyms.

const MODIFIERS: &[&str] = &[
    "public",
    "protected",
    "private",
    "static",
    "final",
    "abstract",
    "native",
    "synchronized",
    "transient",
    "volatile",
    "strictfp",
    "default",
    "spec_public",
    "spec_protected",
    "model",
    "ghost",
    "pure",
    "spec_pure",
    "strictly_pure",
    "no_state",
    "heap_free",
    "function",
    "helper",
    "instance",
    "nullable",
    "non_null",
    "nullable_by_default",
    "non_null_by_default",
    "code",
    "code_java_math",
    "code_safe_math",
    "code_bigint_math",
    "spec_java_math",
    "spec_safe_math",
    "spec_bigint_math",
    "skipesc",
    "skiprac",
    "skip_esc",
    "skip_rac",
    "uninitialized",
    "monitored",
    "peer",
    "rep",
    "readonly",
    "query",
    "secret",
    "immutable",
    "inline",
    "extract",
    "two_state",
];

/// Each keyword with its synonyms.
const CLAUSES: &[&[&str]] = &[
    &["requires", "pre"],
    &["ensures", "post"],
    &["signals", "exsures"],
    &["signals_only"],
    &["assignable", "assigns", "writes", "modifies", "modifiable"],
    &["diverges"],
    &["old"],
    &["behavior", "behaviour"],
    &["normal_behavior", "normal_behaviour"],
    &["exceptional_behavior", "exceptional_behaviour"],
    &["also"],
    &["implies_that", "for_example"],
    &["invariant"],
    &["constraint"],
    &["initially"],
    &["represents"],
    &["in"],
    &["assert", "check", "hence_by"],
    &["assume"],
    &["set"],
    &["unreachable"],
    &["loop_invariant", "maintaining", "maintains"],
    &["decreases", "decreasing", "loop_decreases"],
];

pub(super) const UNCHECKED_IN_METHODS: &[&str] = &[
    "accessible",
    "reads",
    "measured_by",
    "callable",
    "captures",
    "duration",
    "working_space",
    "when",
];

pub(super) const UNCHECKED_IN_CLASSES: &[&str] =
    &["axiom", "maps", "readable", "writable", "monitors_for"];

pub(super) const UNCHECKED_IN_BODIES: &[&str] = &[
    "loop_writes",
    "loop_assigns",
    "loop_modifies",
    "loop_assignable",
    "assignable",
    "show",
    "reachable",
    "debug",
    "split",
    "inline_loop",
    "comment",
    "use",
];

pub(super) const CLASS_CLAUSES: &[&str] = &["invariant", "constraint", "initially", "represents"];

pub(crate) fn is_modifier(word: &str) -> bool {
    MODIFIERS.contains(&word)
}

pub(crate) fn is_keyword(word: &str) -> bool {
    is_modifier(word) || is_clause(word)
}

pub(super) fn is_clause(word: &str) -> bool {
    let word = canonical(word);
    all_clauses().any(|keyword| keyword == word)
}

/// The first of a keyword's synonyms. A redundant clause is checked like any other.
pub(super) fn canonical(word: &str) -> &str {
    let word = word.strip_suffix("_redundantly").unwrap_or(word);
    CLAUSES.iter().find(|synonyms| synonyms.contains(&word)).map_or(word, |synonyms| synonyms[0])
}

/// The keyword that a word is probably a misspelling of.
pub(super) fn nearest(word: &str) -> Option<&'static str> {
    let candidates =
        all_clauses().chain(MODIFIERS.iter().copied()).filter(|k| k.len() > 3 && word.len() < 40);
    let (distance, keyword) =
        candidates.map(|k| (strsim::damerau_levenshtein(word, k), k)).min()?;
    (1..=2).contains(&distance).then_some(keyword)
}

fn all_clauses() -> impl Iterator<Item = &'static str> {
    let unchecked = [UNCHECKED_IN_METHODS, UNCHECKED_IN_CLASSES, UNCHECKED_IN_BODIES];
    CLAUSES.iter().copied().chain(unchecked).flatten().copied()
}
