//! The annotated methods of a file, and finding them again by their keys.

use std::rc::Rc;

use super::resolve::{MethodSymbol, Sym, Symbols, Visibility};
use super::sources::Sources;
use super::{Listing, MethodKey};
use crate::java::{Fault, MethodDecl, Origin, Unit};
use crate::jml::ClassClauseKind;
use crate::source::{FileId, Span};

pub(super) fn list(sources: &Sources, file: FileId) -> Listing {
    let mut listing = Listing::default();
    if !sources.may_be_annotated(file) {
        return listing;
    }
    let unit = sources.unit(file);
    let mut warn =
        |span, message: &str| listing.warnings.push(sources.diagnostic(span, message.to_owned()));
    for &start in &unit.tokens.damaged {
        let message = "this comment is not JML because of the space before its `@`; a formatter has \
                       probably switched it off. Remove the space to have it checked";
        warn(Span { file, start, end: start }, message);
    }
    let mut faults: Vec<&Fault> = unit.fault.iter().collect();
    faults
        .extend(unit.broken.iter().filter(|(span, _)| unit.has_jml(*span)).map(|broken| &broken.1));
    let mut symbols = Symbols::new(sources);
    for (class, part) in symbols.declared_in(file) {
        let has_invariant =
            has_clause(&mut symbols, class, |kind| *kind == ClassClauseKind::Invariant);
        let matters = |span: Span| unit.has_jml(span) || has_invariant;
        faults.extend(
            part.decl.broken.iter().filter(|(span, _)| matters(*span)).map(|broken| &broken.1),
        );
        for decl in &part.decl.methods {
            let is_code = decl.body.is_some()
                && decl.origin != Origin::Generated
                && !decl.modifiers.has("model");
            let method = symbols
                .method_of(class, decl)
                .filter(|_| is_code && !unit.file.path.ends_with(".jml"));
            if method.is_some_and(|method| {
                !is_skipped(&mut symbols, &method) && is_annotated(&mut symbols, &method)
            }) {
                listing.methods.push(MethodKey {
                    file: sources.path(file).to_owned(),
                    class: symbols[class].name.clone(),
                    name: decl.name.text.clone(),
                    parameters: parameters(unit, decl),
                    line: unit.file.line(decl.name.span.start),
                    lines: (
                        unit.file.line(decl.span.start),
                        unit.file.line(decl.span.end.saturating_sub(1)),
                    ),
                });
            }
        }
    }
    listing.methods.sort_by_key(|method| method.line);
    listing.errors =
        faults.into_iter().map(|fault| sources.diagnostic(fault.span, sentence(fault))).collect();
    listing
}

/// A fault's message where it cannot be given as the reason for an `unsupported` verdict.
pub(super) fn sentence(fault: &Fault) -> String {
    if fault.unsupported {
        format!("{} is not supported", fault.message)
    } else {
        fault.message.clone()
    }
}

pub(super) fn find<'w>(
    symbols: &mut Symbols<'w>,
    file: FileId,
    key: &MethodKey,
) -> Result<Rc<MethodSymbol<'w>>, Fault> {
    let unit = symbols.sources.unit(file);
    let mut fault = unit.fault.clone();
    for (class, part) in symbols.declared_in(file) {
        if symbols[class].name != key.class {
            continue;
        }
        let is_it = |decl: &&MethodDecl| {
            decl.name.text == key.name && parameters(unit, decl) == key.parameters
        };
        if let Some(method) =
            part.decl.methods.iter().find(is_it).and_then(|decl| symbols.method_of(class, decl))
        {
            return Ok(method);
        }
        fault = symbols.broken_member(class, &key.name, true);
    }
    let start = unit.file.line_start(key.line);
    let message =
        format!("`{}.{}` is no longer in this file; run the scan again", key.class, key.name);
    Err(fault.unwrap_or_else(|| Fault::error(Span { file, start, end: start }, message)))
}

fn parameters(unit: &Unit, decl: &MethodDecl) -> String {
    let written = decl.parameters.iter().enumerate().map(|(index, parameter)| {
        let (mut ty, mut dimensions) = (&parameter.ty, 0);
        while let crate::java::TypeKind::Array(element) = &ty.kind {
            (ty, dimensions) = (element, dimensions + 1);
        }
        let is_varargs = decl.varargs && index + 1 == decl.parameters.len();
        let element = unit.compact(ty.span);
        let brackets = "[]".repeat(dimensions - usize::from(is_varargs));
        format!(
            "{}{brackets}{}",
            element.trim_end_matches("[]"),
            if is_varargs { "..." } else { "" }
        )
    });
    written.collect::<Vec<_>>().join(",")
}

fn is_skipped<'w>(symbols: &mut Symbols<'w>, method: &MethodSymbol<'w>) -> bool {
    const WORDS: [&str; 3] = ["skipesc", "skip_esc", "@SkipEsc"];
    WORDS.iter().any(|word| method.has(word))
        || symbols.setting(&method.decl.modifiers, method.owner, &WORDS).is_some()
}

fn is_annotated<'w>(symbols: &mut Symbols<'w>, method: &Rc<MethodSymbol<'w>>) -> bool {
    let unit = method.scope.unit;
    let in_body =
        method.decl.body.iter().flat_map(|body| unit.tokens.jml_in(body.span.start, body.span.end));
    let has_contract = |source: &Rc<MethodSymbol>| {
        let binds = |case: &crate::jml::Case| case.inherited || source.owner == method.owner;
        source.decl.spec.as_ref().map_or(true, |spec| spec.cases.iter().any(binds))
    };
    let is_bound_by = |kind: &ClassClauseKind| match kind {
        ClassClauseKind::Invariant => true,
        ClassClauseKind::Initially => method.is_constructor(),
        ClassClauseKind::Constraint(names) => {
            !method.is_constructor()
                && names.as_ref().is_none_or(|names| names.iter().any(|name| name == method.name()))
        }
        _ => false,
    };
    in_body.into_iter().any(|&token| !crate::jml::is_modifier(unit.tokens.text(token)))
        || symbols.contract_sources(method).iter().any(has_contract)
        || method.visibility != Visibility::Private
            && !method.has("helper")
            && has_clause(symbols, method.owner, is_bound_by)
}

/// A model's invariants do not count: extending `HashMap` is no way of asking for a check.
fn has_clause(symbols: &mut Symbols, class: Sym, test: impl Fn(&ClassClauseKind) -> bool) -> bool {
    let clauses = symbols.clauses(class);
    clauses.iter().any(|(scope, clause)| !symbols.is_library(scope.class) && test(&clause.kind))
}
