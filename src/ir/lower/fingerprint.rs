//! Digests of what a method's program was made from.

use sha2::{Digest, Sha256};

use super::*;

pub(in crate::ir) fn fingerprint(sources: &Sources, file: FileId, key: &MethodKey) -> Fingerprint {
    let (mut lowering, outcome) = Lowering::of_method(sources, file, key, Extent::Verify);
    let (mut code, mut contract) = (Vec::new(), Vec::new());
    if let Err(fault) = outcome {
        code.push(digest([fault.message.as_str()]));
    }
    lowering.describe_classes(&mut code, &mut contract);
    for span in lowering.used.iter().filter(|span| !is_model(span.file)) {
        let tokens = &sources.unit(span.file).tokens;
        for (digests, found) in [
            (&mut code, tokens.java_in(span.start, span.end)),
            (&mut contract, tokens.jml_in(span.start, span.end)),
        ] {
            digests.extend(
                (!found.is_empty()).then(|| digest(found.iter().map(|&token| tokens.text(token)))),
            );
        }
    }
    let read = lowering.symbols.read.iter().filter(|&&file| !is_model(file));
    let mut files: Vec<_> = read.map(|&file| sources.path(file).to_owned()).collect();
    files.sort_unstable();
    Fingerprint { code: combined(code), contract: combined(contract), files }
}

fn digest<'a>(words: impl IntoIterator<Item = &'a str>) -> [u8; 32] {
    let mut hasher = Sha256::new();
    for word in words {
        hasher.update(word);
        hasher.update([0xff]);
    }
    hasher.finalize().into()
}

/// The order of members does not count.
fn combined(mut digests: Vec<[u8; 32]>) -> [u8; 32] {
    digests.sort_unstable();
    Sha256::digest(digests.concat()).into()
}

impl Lowering<'_> {
    /// What lies in no member's text. The user's classes go unnamed, so that moving one is no change.
    fn describe_classes(&mut self, code: &mut Vec<[u8; 32]>, contract: &mut Vec<[u8; 32]>) {
        let named = |modifiers: &java::Modifiers| {
            digest(
                modifiers
                    .0
                    .iter()
                    .map(|word| word.text.as_str())
                    .filter(|word| crate::jml::is_modifier(word)),
            )
        };
        let mut classes: Vec<_> = self.classes.types.iter().filter_map(Type::class).collect();
        classes.extend(&self.symbols.enclosing(self.viewer)[1..]);
        for class in classes {
            if !self.symbols.is_users(class) {
                code.push(digest([self.symbols[class].name.as_str()]));
                continue;
            }
            for part in self.symbols.parts(class).iter() {
                let parents = part.decl.superclass.iter().chain(&part.decl.interfaces);
                let bounds =
                    part.decl.type_parameters.iter().flat_map(|parameter| &parameter.bounds);
                self.used.extend(parents.chain(bounds).map(|name| name.span));
                contract.push(named(&part.decl.modifiers));
                for field in part.decl.fields.iter().filter(|field| self.used.contains(&field.span))
                {
                    contract.push(named(&field.variable.modifiers));
                    contract.extend(
                        field
                            .groups
                            .iter()
                            .map(|group| digest([&*field.variable.name.text, &*group.text])),
                    );
                }
            }
        }
        // These follow from code that the program does not hold.
        code.extend(self.statics.list.iter().map(|field| {
            digest([&*field.name, if field.initialiser.is_some() { "fixed" } else { "" }])
        }));
        let owned =
            self.classes.slots.iter().zip(&self.classes.fields).filter(|(slot, _)| slot.owned);
        code.extend(owned.map(|(_, field)| digest([&*field.name, "owned"])));
        let invariants =
            self.classes.list.iter().map(|class| class.invariants.len()).sum::<usize>()
                + self.statics.invariants.len();
        contract
            .push(digest([&*invariants.to_string(), &*self.inputs.entry.kinds.len().to_string()]));
    }
}
