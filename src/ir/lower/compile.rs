//! Finds what `javac` would reject in one member, by lowering it strictly.

use super::*;

pub(in crate::ir) fn compile_errors(sources: &Sources, file: FileId, line: u32) -> Vec<Diagnostic> {
    let mut lowering = Lowering::new(sources, file);
    lowering.strictness = Strictness::Compiler;
    let fault = lowering.compile(file, line).err().filter(|fault| !fault.unsupported);
    fault.into_iter().map(|fault| sources.diagnostic(fault.span, fault.message)).collect()
}

impl Lowering<'_> {
    pub(super) fn compile(&mut self, file: FileId, line: u32) -> Outcome<()> {
        let unit = self.symbols.sources.unit(file);
        let holds = |span: Span| {
            (unit.file.line(span.start)..=unit.file.line(span.end.saturating_sub(1)))
                .contains(&line)
        };
        let classes = self.symbols.declared_in(file);
        let broken =
            unit.broken.iter().chain(classes.iter().flat_map(|(_, part)| &part.decl.broken));
        if let Some(fault) = unit
            .fault
            .iter()
            .chain(broken.filter(|broken| holds(broken.0)).map(|broken| &broken.1))
            .next()
        {
            return Err(fault.clone());
        }
        let mut pending = Vec::new();
        for (class, part) in &classes {
            let in_field = part.decl.fields.iter().any(|field| holds(field.span))
                || part.decl.initialisers.iter().any(|block| holds(block.body.span));
            let is_there = |decl: &&java::MethodDecl| {
                holds(decl.span) && decl.origin != java::Origin::Generated
                    || in_field && decl.result.is_none()
            };
            pending.extend(part.decl.methods.iter().filter(is_there).map(|decl| (*class, decl)));
        }
        let mut seen = FxHashSet::default();
        while let Some((class, decl)) = pending.pop() {
            if let Some(method) =
                self.symbols.method_of(class, decl).filter(|_| decl.body.is_some())
            {
                let id = self.method_id(&method);
                self.define_declared(id, &method)?;
            }
            for local in self
                .classes
                .captures
                .keys()
                .copied()
                .filter(|&local| seen.insert(local))
                .collect::<Vec<_>>()
            {
                pending.extend(
                    self.symbols
                        .decl(local)
                        .into_iter()
                        .flat_map(|decl| &decl.methods)
                        .map(|decl| (local, decl)),
                );
            }
        }
        Ok(())
    }

    pub(super) fn may_extend(&mut self, class: ClassId, wide: ClassId) -> bool {
        let [class, wide] = [class, wide].map(|id| self.type_of(Ty::Ref(id)));
        self.symbols.is_subtype(&class, &wide) || self.symbols.may_be_subtype(&class, &wide)
    }

    pub(super) fn is_checked(&mut self, class: ClassId) -> bool {
        let [throwable, runtime, error] = ["Throwable", "RuntimeException", "Error"].map(|name| {
            let known = Type::raw(self.symbols.library(&format!("java.lang.{name}")));
            let known = self.class_id(&known);
            self.may_extend(class, known)
        });
        throwable && !runtime && !error
    }
}
