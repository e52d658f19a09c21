//! The names of the mutation operators.

use serde::{Deserialize, Serialize};

macro_rules! operators {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub(crate) enum Operator {
            $($(#[$doc])* #[serde(rename = $name)] $variant,)*
        }

        impl Operator {
            pub(crate) const ALL: &[Operator] = &[$(Operator::$variant),*];

            /// The name in `stryker.yml` and in reports.
            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Operator::$variant => $name,)*
                }
            }
        }
    };
}

operators! {
    Aorb = "AORB",
    Aors = "AORS",
    Aoru = "AORU",
    Aodu = "AODU",
    Aods = "AODS",
    Aoiu = "AOIU",
    Aois = "AOIS",
    Ror = "ROR",
    Cor = "COR",
    Cod = "COD",
    Coi = "COI",
    Sor = "SOR",
    Lor = "LOR",
    Lod = "LOD",
    Loi = "LOI",
    Asrs = "ASRS",
    Prvol = "PRVOL",
    Prvor = "PRVOR",
    Prvou = "PRVOU",
    /// A chain or call becomes any name, short chain or literal in scope.
    Replace = "replace",
    Constant = "constant",
    OffByOne = "off-by-one",
    Operand = "operand",
    Equals = "equals",
    SwapArguments = "swap-arguments",
    Widen = "widen",
    /// A call goes to another method that takes and gives the same.
    Sibling = "sibling",
    /// A part of a statement goes back to what the base revision had.
    Revert = "revert",
    Delete = "delete",
    Restore = "restore",
    Insert = "insert",
}
