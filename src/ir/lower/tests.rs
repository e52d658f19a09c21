//! The lowering on the library models, and beside `javac`.

use std::process::Command;

use super::*;
use crate::analysis::walk::{self, Item};
use crate::source::{MemoryTree, SourceFile};

#[test]
fn every_method_of_the_library_is_understood() {
    let sources = Sources::new(Arc::new(MemoryTree::new(&[])), None);
    let mut faults = Vec::new();
    for file in crate::library::names().filter_map(sources::model) {
        let unit = sources.unit(file);
        let mut lowering = Lowering::new(&sources, file);
        faults.extend(
            unit.fault.iter().map(|fault| sources.diagnostic(fault.span, fault.message.clone())),
        );
        for (class, part) in lowering.symbols.declared_in(file) {
            faults.extend(
                part.decl
                    .broken
                    .iter()
                    .map(|(_, fault)| sources.diagnostic(fault.span, fault.message.clone())),
            );
            for decl in part.decl.methods.iter().filter(|decl| decl.body.is_some()) {
                let method = lowering.symbols.method_of(class, decl).unwrap();
                let id = lowering.method_id(&method);
                if let Err(fault) = lowering.define_declared(id, &method) {
                    faults.push(sources.diagnostic(fault.span, fault.message));
                }
            }
        }
        for body in lowering.methods.list.iter().filter_map(walk::body) {
            body.walk(&mut |item| match item {
                Item::Stmt(Stmt { kind: StmtKind::Unsupported(what), span, .. })
                    if !what.contains("no `return`") =>
                {
                    faults.push(sources.diagnostic(*span, what.to_string()));
                }
                Item::Expr(expr)
                    if let ExprKind::Unsupported(what) = &expr.kind
                        && !unit.file.text[expr.span.range()].starts_with("Model.unsupported") =>
                {
                    faults.push(sources.diagnostic(expr.span, what.to_string()));
                }
                _ => {}
            });
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

const SUBJECT: &str = include_str!("../../../tests/java/language/Subject.java");

/// The subject with one change of the kinds that a repair makes, and the line of the change.
fn mutant(random: &mut fastrand::Rng, unit: &java::Unit) -> (String, u32) {
    const KEYWORDS: &str = "if else for while return throw new try catch finally switch case default break continue final instanceof int short java io";
    const OPERATORS: [&str; 11] = ["+", "-", "*", "%", "<", ">", "&", "|", "^", "==", "&&"];
    const VALUES: [&str; 10] =
        ["0", "1L", "300", "true", "false", "null", "this", "\"\"", "Level.LOW", "head.item"];
    let class = &unit.classes[1];
    let bodies: Vec<_> = class
        .methods
        .iter()
        .filter_map(|method| method.body.as_ref())
        .map(|body| body.span)
        .collect();
    let is_name = |word: &&str| {
        word.starts_with(char::is_lowercase) && !KEYWORDS.split(' ').any(|keyword| keyword == *word)
    };
    loop {
        let body = random.choice(&bodies).unwrap();
        let tokens = unit.tokens.java_in(body.start, body.end);
        let [token, other] = [(); 2].map(|()| *random.choice(tokens).unwrap());
        let (line, text) = (unit.file.line(token.start), unit.tokens.text(token));
        let whole_line =
            unit.file.line_start(line) as usize..unit.file.line_start(line + 1) as usize;
        let is_simple = |line| unit.file.line_text(line).ends_with(';');
        let own = token.start as usize..token.end as usize;
        let (range, replacement) = match random.u8(..10) {
            0 if is_simple(line) => (whole_line, "\n".to_owned()),
            1 if is_simple(line) && is_simple(unit.file.line(other.start)) => (
                whole_line.start..whole_line.start,
                unit.file.line_text(unit.file.line(other.start)).to_owned(),
            ),
            2 | 3 if OPERATORS.contains(&text) => {
                (own, random.choice(OPERATORS).unwrap().to_owned())
            }
            4 if is_name(&text) => (own, random.choice(VALUES).unwrap().to_owned()),
            5 if is_name(&text) => (own, format!("{text}++")),
            6 if is_name(&text) => (
                own,
                random
                    .choice(
                        unit.words(unit.classes[0].span)
                            .chain(unit.words(class.span))
                            .filter(is_name)
                            .collect::<Vec<_>>(),
                    )
                    .unwrap()
                    .to_owned(),
            ),
            7..=9 if is_name(&text) && is_name(&unit.tokens.text(other)) => {
                (own, unit.tokens.text(other).to_owned())
            }
            _ => continue,
        };
        let mut source = SUBJECT.to_owned();
        source.replace_range(range, &replacement);
        return (source, line);
    }
}

/// Whether we find the member at a line right; none if something in it is not modelled.
fn accepts(source: &str, line: u32) -> Option<Result<(), String>> {
    let sources = Sources::new(Arc::new(MemoryTree::new(&[("Subject.java", source)])), None);
    let mut lowering = Lowering::new(&sources, FileId(0));
    lowering.strictness = Strictness::Compiler;
    if let Err(fault) = lowering.compile(FileId(0), line) {
        return (!fault.unsupported).then_some(Err(fault.message));
    }
    let mut is_modelled = true;
    for body in lowering.methods.list.iter().filter_map(walk::body) {
        body.walk(&mut |item| match item {
            Item::Stmt(stmt) => is_modelled &= !matches!(stmt.kind, StmtKind::Unsupported(_)),
            Item::Expr(expr) => is_modelled &= !matches!(expr.kind, ExprKind::Unsupported(_)),
        });
    }
    is_modelled.then_some(Ok(()))
}

#[test]
fn compile_errors_agree_with_javac_on_mutants() {
    if Command::new("javac").arg("--version").output().is_err() {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "javac is not installed");
        return eprintln!("skipped: javac is not installed");
    }
    let count = std::env::var("STRYKER_MUTANTS").map_or(200, |count| count.parse().unwrap());
    let unit = java::Unit::parse(FileId(0), Arc::new(SourceFile::new("Subject.java", SUBJECT)));
    let (mut random, folder) = (fastrand::Rng::with_seed(1), tempfile::tempdir().unwrap());
    let mutants: Vec<_> = (0..count).map(|_| mutant(&mut random, &unit)).collect();
    for (index, (source, _)) in mutants.iter().enumerate() {
        std::fs::write(folder.path().join(format!("M{index}.java")), source).unwrap();
    }
    let judge = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/java/language/Judge.java");
    let output = Command::new("java")
        .args(["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", judge])
        .arg(folder.path())
        .output()
        .unwrap();
    let valid: FxHashSet<_> = str::from_utf8(&output.stdout).unwrap().lines().collect();
    assert!(valid.len() > count / 10, "{output:?}");
    let (mut judged, mut faults) = (0, Vec::new());
    for (index, (source, line)) in mutants.iter().enumerate() {
        let Some(ours) = accepts(source, *line) else { continue };
        judged += 1;
        if ours.is_ok() != valid.contains(&*format!("M{index}.java")) {
            faults.push(format!(
                "{line}: {}: {ours:?}",
                source.lines().nth(*line as usize - 1).unwrap().trim()
            ));
        }
    }
    assert!(faults.is_empty() && judged > count * 3 / 4, "{judged} judged\n{}", faults.join("\n"));
}
