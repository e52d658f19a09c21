//! Comparing and inferring type arguments.

use super::{Symbols, Type, VarId};

impl Symbols<'_> {
    /// Whether `javac` would refuse a value that fits by erasure, because of type arguments.
    pub(in crate::ir) fn arguments_clash(&mut self, from: &Type, to: &Type) -> bool {
        match (from, to) {
            (Type::Array(from), Type::Array(to)) => self.arguments_clash(from, to),
            (Type::Variable(_) | Type::Class(..) | Type::Array(_), Type::Variable(variable)) => {
                !self.is_bounded_by_variable(from, *variable)
            }
            (_, Type::Wildcard { bound: Some(bound), upper: false }) => {
                self.surely_misfits(from, bound)
            }
            (Type::Variable(_) | Type::Class(..) | Type::Array(_), Type::Wildcard { .. }) => true,
            (_, Type::Class(class, wanted)) => {
                let own = self.decl(*class).map_or(0, |decl| decl.type_parameters.len());
                let given = self.arguments_as(from, *class).unwrap_or_default();
                given
                    .iter()
                    .zip(wanted.iter())
                    .take(own)
                    .any(|(given, wanted)| self.is_outside(given, wanted))
            }
            _ => false,
        }
    }

    /// Whether one type argument surely does not stand for another.
    fn is_outside(&mut self, given: &Type, wanted: &Type) -> bool {
        match (given, wanted) {
            _ if given == wanted
                || !self.is_exact(&given.unwild())
                || !self.is_exact(&wanted.unwild()) =>
            {
                false
            }
            (Type::Wildcard { upper: own, .. }, Type::Wildcard { upper, .. }) if own != upper => {
                false
            }
            (_, Type::Wildcard { upper: true, .. }) => {
                self.surely_misfits(&given.unwild(), &wanted.unwild())
            }
            (_, Type::Wildcard { .. }) => self.surely_misfits(&wanted.unwild(), &given.unwild()),
            (Type::Wildcard { .. }, _) => true,
            _ => self.surely_misfits(given, wanted) || self.surely_misfits(wanted, given),
        }
    }

    fn is_exact(&self, ty: &Type) -> bool {
        match ty {
            Type::Class(class, _) => !self.is_opaque(*class),
            _ => matches!(ty, Type::Array(_) | Type::Variable(_)),
        }
    }

    /// Whether a reference of one type surely cannot be assigned to a variable of another.
    pub(in crate::ir) fn surely_misfits(&mut self, from: &Type, to: &Type) -> bool {
        let is_erased_fit = matches!(to, Type::Wildcard { .. })
            || self.is_subtype(from, to)
            || self.may_be_subtype(from, to);
        !is_erased_fit || self.arguments_clash(from, to)
    }

    /// Whether two types give different classes as type arguments, so that no object has both.
    pub(in crate::ir) fn are_distinct(&mut self, a: &Type, b: &Type) -> bool {
        [(a, b), (b, a)].into_iter().any(|(narrow, wide)| {
            let Type::Class(class, wanted) = wide else { return false };
            let given = self.arguments_as(narrow, *class).unwrap_or_default();
            given.iter().zip(wanted.iter()).any(|(given, wanted)| match (given, wanted) {
                (Type::Class(..), Type::Class(..)) => {
                    self.erase(given) != self.erase(wanted)
                        && self.is_exact(given)
                        && self.is_exact(wanted)
                }
                (Type::Variable(_), Type::Class(..)) => {
                    self.is_exact(wanted) && !self.is_subtype(wanted, given)
                }
                _ => false,
            })
        })
    }

    fn is_bounded_by_variable(&mut self, ty: &Type, variable: VarId) -> bool {
        matches!(ty, Type::Variable(own) if *own == variable
            || self.bounds(*own).iter().any(|bound| self.is_bounded_by_variable(bound, variable)))
    }

    /// The nearest common supertype of two reference types.
    pub(in crate::ir) fn join(&mut self, a: &Type, b: &Type) -> Type {
        if a == b || *b == Type::NULL || *b == Type::Unknown {
            return a.clone();
        }
        if self.is_subtype(a, b) {
            return b.clone();
        }
        if self.is_subtype(b, a) {
            return a.clone();
        }
        let (Type::Class(first, _), Type::Class(second, _)) = (self.upper(a), self.upper(b)) else {
            return Type::Unknown;
        };
        let mut common = self.ancestors(first).to_vec();
        common.retain(|&ancestor| self.is_subclass(second, ancestor));
        // Java's result has all of them; the user's own says most.
        let nearest =
            common.iter().copied().find(|&class| self.is_users(class)).unwrap_or(common[0]);
        if nearest == self.object
            && (self.opaque_ancestor(first).is_some() || self.opaque_ancestor(second).is_some())
        {
            return Type::Unknown;
        }
        let arguments = self
            .arguments_as(a, nearest)
            .filter(|own| Some(own) == self.arguments_as(b, nearest).as_ref());
        Type::Class(
            nearest,
            arguments.unwrap_or_else(|| {
                self.class_variables(nearest).iter().map(|_| Type::Unknown).collect()
            }),
        )
    }

    /// Learns what the variables stand for from a value of type `given` in a place of type `wanted`.
    pub(in crate::ir) fn infer(
        &mut self,
        wanted: &Type,
        given: &Type,
        variables: &[VarId],
        found: &mut [Option<Type>],
    ) {
        let given = given.unwild();
        if variables.is_empty() || matches!(given, Type::Unknown | Type::NULL | Type::VOID) {
            return;
        }
        match (wanted.unwild(), &given) {
            (Type::Variable(variable), _) => {
                if let Some(index) = variables.iter().position(|&other| other == variable) {
                    let given = self.boxed(&given);
                    found[index] = Some(
                        found[index]
                            .take()
                            .map_or(given.clone(), |earlier| self.join(&earlier, &given)),
                    );
                }
            }
            (Type::Array(wanted), Type::Array(given)) => {
                self.infer(&wanted, given, variables, found)
            }
            (Type::Class(class, wanted), _) if !wanted.is_empty() => {
                for (wanted, given) in
                    wanted.iter().zip(self.arguments_as(&given, class).unwrap_or_default().iter())
                {
                    // `? super T` only caps T, so it says something only where nothing else does.
                    let is_cap = matches!(wanted, Type::Wildcard { upper: false, .. });
                    let is_known = |(&variable, ty): (&VarId, &Option<Type>)| {
                        ty.is_some() && wanted.unwild() == Type::Variable(variable)
                    };
                    if !(is_cap && variables.iter().zip(&*found).any(is_known)) {
                        self.infer(wanted, given, variables, found);
                    }
                }
            }
            _ => {}
        }
    }
}
