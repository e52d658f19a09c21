//! The library models, as the lowering sees them.

use super::*;
use crate::analysis::walk::{self, Item};
use crate::source::MemoryTree;

#[test]
fn every_method_of_the_library_is_understood() {
    let sources = Sources::new(Arc::new(MemoryTree::new(&[])));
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
