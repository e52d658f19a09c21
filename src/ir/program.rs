//! A program: one method under analysis and the classes, fields and methods that it needs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Contract, Invariant, Stmt};
use crate::source::{FileId, SourceFile, Span};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(pub(crate) u32);

        impl $name {
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids!(
    ClassId,
    FieldId,
    StaticId,
    MethodId,
    /// A variable of one method or invariant.
    LocalId,
    /// An index into [`Program::strings`].
    StringId,
    /// An index into [`Entry::kinds`].
    KindId,
    /// A place that a repair may change.
    SiteId
);

/// An erased type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Ty {
    Void,
    Bool,
    Byte,
    Short,
    Char,
    Int,
    Long,
    /// `\bigint`, and the result of integer arithmetic in specs.
    Big,
    Float,
    Double,
    /// A class, an interface or an array.
    Ref(ClassId),
    Null,
    /// The result of `\reach`.
    Set,
}

impl Ty {
    pub(crate) fn is_integer(self) -> bool {
        matches!(self, Ty::Byte | Ty::Short | Ty::Char | Ty::Int | Ty::Long | Ty::Big)
    }

    pub(crate) fn is_floating(self) -> bool {
        matches!(self, Ty::Float | Ty::Double)
    }

    pub(crate) fn is_numeric(self) -> bool {
        self.is_integer() || self.is_floating()
    }

    pub(crate) fn is_reference(self) -> bool {
        matches!(self, Ty::Ref(_) | Ty::Null)
    }

    /// The least and greatest value of an integer type.
    pub(crate) fn range(self) -> (i128, i128) {
        match self {
            Ty::Byte => (i8::MIN.into(), i8::MAX.into()),
            Ty::Short => (i16::MIN.into(), i16::MAX.into()),
            Ty::Char => (0, u16::MAX.into()),
            Ty::Int => (i32::MIN.into(), i32::MAX.into()),
            Ty::Long => (i64::MIN.into(), i64::MAX.into()),
            _ => (i128::MIN, i128::MAX),
        }
    }

    /// The value that Java's narrowing to this integer type gives.
    pub(crate) fn wrap(self, value: i128) -> i128 {
        match self {
            Ty::Byte => (value as i8).into(),
            Ty::Short => (value as i16).into(),
            Ty::Char => (value as u16).into(),
            Ty::Int => (value as i32).into(),
            Ty::Long => (value as i64).into(),
            _ => value,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) target: MethodId,
    pub(crate) classes: Vec<Class>,
    pub(crate) fields: Vec<Field>,
    pub(crate) statics: Vec<Static>,
    /// Shared, so that a mutant copies only the methods that it changes.
    pub(crate) methods: Vec<Arc<Method>>,
    /// The distinct string literals, in UTF-16. Each is one interned object.
    pub(crate) strings: Vec<Vec<u16>>,
    /// Assumed on entry and owed on exit, unless the target is a `helper`.
    pub(crate) static_invariants: Vec<Arc<Invariant>>,
    pub(crate) entry: Entry,
    pub(crate) known: KnownClasses,
    /// Every file that a span refers to, library models included.
    pub(crate) files: FxHashMap<FileId, Arc<SourceFile>>,
    /// For example clauses that were read but are not checked.
    pub(crate) warnings: Vec<(Span, String)>,
}

/// The classes that the back ends make objects of by themselves, with no constructor call.
#[derive(Clone, Copy, Debug)]
pub(crate) struct KnownClasses {
    pub(crate) object: ClassId,
    /// Its first field is the `char[]` of its text; literals leave any other field at zero.
    pub(crate) string: ClassId,
    pub(crate) char_array: ClassId,

    pub(crate) runtime_exception: ClassId,
    pub(crate) null_pointer: ClassId,
    pub(crate) array_index: ClassId,
    pub(crate) arithmetic: ClassId,
    pub(crate) class_cast: ClassId,
    pub(crate) negative_size: ClassId,
    pub(crate) array_store: ClassId,
}

#[derive(Clone, Debug)]
pub(crate) struct Class {
    /// As in source: `p.Outer.Inner`, `int[]`. Unique, and the same in every lowering.
    pub(crate) name: String,
    /// As `Class.forName` takes it: `p.Outer$Inner`, `[I`.
    pub(crate) binary_name: String,
    pub(crate) kind: ClassKind,
    /// A model of a JDK class.
    pub(crate) library: bool,
    /// Every class and interface that this one is assignable to, itself included; sorted.
    pub(crate) supertypes: Vec<ClassId>,
    /// All instance fields, inherited ones first, so that `fields[field.slot] == field`.
    pub(crate) fields: Vec<FieldId>,
    /// Instance invariants, inherited ones included.
    pub(crate) invariants: Vec<Arc<Invariant>>,
    /// For a class that can have objects: what each virtually called method runs. A method that
    /// is missing here runs as named.
    pub(crate) dispatch: FxHashMap<MethodId, MethodId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ClassKind {
    Class,
    Interface,
    Record,
    /// Its objects are those that [`Static::initialiser`]s make; so too a constant's own body.
    Enum,
    Array(Ty),
    /// A box, with its value as first field. Two boxes of one class are the same object when
    /// they hold the same value within this range, as the JVM caches them.
    Boxed {
        cached: Option<(i32, i32)>,
    },
    /// A type with no source and no model. Its objects have only an identity.
    Opaque,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    /// Ghost, model or made by the lowering: Java code cannot name it.
    Hidden,
    /// Java code can name it, but not from the class of the target.
    Denied,
    /// The class of the target can name it.
    Allowed,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// An inner class's outer object is `this$0`, as `javac` names it.
    pub(crate) name: String,
    pub(crate) owner: ClassId,
    pub(crate) slot: u32,
    pub(crate) ty: Ty,
    /// A reference that the user's contract keeps from being null. Never set in library models.
    pub(crate) non_null: bool,
    pub(crate) is_final: bool,
    /// A final link to its owner's own type, which only ever gets a constructor's argument.
    pub(crate) leads_to_older: bool,
    pub(crate) ghost: bool,
    pub(crate) access: Access,
    pub(crate) span: Span,
}

/// A static field. Compile-time constants are folded where they are used, and listed here too.
#[derive(Clone, Debug)]
pub(crate) struct Static {
    pub(crate) name: String,
    pub(crate) owner: ClassId,
    pub(crate) ty: Ty,
    pub(crate) non_null: bool,
    pub(crate) is_final: bool,
    pub(crate) ghost: bool,
    pub(crate) access: Access,
    pub(crate) span: Span,
    /// For a field whose value and contents never change (a constant, an enum constant, a table):
    /// a method with no parameters that returns it. It is run once, when first needed. Any other
    /// field, and one whose initialiser cannot be run, takes any value of `domain` on entry.
    pub(crate) initialiser: Option<MethodId>,
    pub(crate) domain: Domain,
}

#[derive(Clone, Debug)]
pub(crate) struct Method {
    /// A constructor has its class's simple name.
    pub(crate) name: String,
    /// `p.A.f(int,java.lang.String)`. Unique, and the same in every lowering.
    pub(crate) signature: String,
    pub(crate) owner: ClassId,
    pub(crate) name_span: Span,
    pub(crate) is_static: bool,
    /// Takes the new object, with all fields zero, as `this`. The body holds the `super` call and
    /// the field initialisers.
    pub(crate) is_constructor: bool,
    pub(crate) library: bool,
    pub(crate) helper: bool,
    pub(crate) access: Access,
    /// The first `arity` locals are `this`, unless static, and then the parameters.
    pub(crate) arity: u32,
    pub(crate) locals: Vec<Local>,
    pub(crate) result: Ty,
    pub(crate) result_non_null: bool,
    /// The `throws` list.
    pub(crate) throws: Vec<ClassId>,
    /// What a virtual call of it may run instead.
    pub(crate) overriders: Vec<MethodId>,
    /// Set by `code_java_math` and `code_safe_math`; library models wrap.
    pub(crate) overflow: Option<Overflow>,
    pub(crate) contract: Contract,
    pub(crate) body: Body,
}

/// What an integer overflow in code means.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Overflow {
    #[default]
    Wrap,
    Check,
    Ignore,
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    /// A call that reaches something unmodelled meets an `Unsupported` statement in here.
    Code(Stmt),
    /// No body, but a contract to stand in for it. The domain is that of the result.
    Contract(Domain),
}

#[derive(Clone, Debug)]
pub(crate) struct Local {
    pub(crate) name: String,
    pub(crate) ty: Ty,
    /// Only for parameters: callers owe a reference that is not null.
    pub(crate) non_null: bool,
    pub(crate) is_final: bool,
    /// Where Java code can name it; `None` for temporaries and JML's variables.
    pub(crate) scope: Option<Span>,
}

/// What the heap can hold on entry. Type arguments matter only here, so they are resolved here.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    pub(crate) kinds: Vec<Kind>,
    /// One for each of the target's first `arity` locals. A constructor's `this` has an empty one.
    pub(crate) parameters: Vec<Domain>,
}

/// A class with its type arguments, such as `ArrayList<String>`: one pool of entry objects.
#[derive(Clone, Debug)]
pub(crate) struct Kind {
    /// Unique, and the same in every lowering.
    pub(crate) name: String,
    pub(crate) class: ClassId,
    /// One for each of the class's fields; for an array, one for its elements.
    pub(crate) slots: Vec<Domain>,
}

/// The references that a variable can hold on entry; empty for a primitive.
#[derive(Clone, Debug, Default)]
pub(crate) struct Domain {
    pub(crate) nullable: bool,
    /// The object belongs to this slot alone, as the array inside a library model does.
    pub(crate) owned: bool,
    pub(crate) kinds: Vec<KindId>,
}

impl Program {
    pub(crate) fn class(&self, id: ClassId) -> &Class {
        &self.classes[id.index()]
    }

    pub(crate) fn field(&self, id: FieldId) -> &Field {
        &self.fields[id.index()]
    }

    pub(crate) fn method(&self, id: MethodId) -> &Method {
        &self.methods[id.index()]
    }

    pub(crate) fn target(&self) -> &Method {
        self.method(self.target)
    }

    pub(crate) fn is_subclass(&self, class: ClassId, of: ClassId) -> bool {
        class == of || self.class(class).supertypes.binary_search(&of).is_ok()
    }

    /// The element type, if the class is an array.
    pub(crate) fn element(&self, class: ClassId) -> Option<Ty> {
        match self.class(class).kind {
            ClassKind::Array(element) => Some(element),
            _ => None,
        }
    }

    /// The method that a virtual call runs on an object of this class.
    pub(crate) fn dispatch(&self, class: ClassId, method: MethodId) -> MethodId {
        self.class(class).dispatch.get(&method).copied().unwrap_or(method)
    }

    pub(crate) fn file(&self, span: Span) -> &SourceFile {
        &self.files[&span.file]
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        self.file(span).text.get(span.range()).unwrap_or_default()
    }

    pub(crate) fn line(&self, span: Span) -> u32 {
        self.file(span).line(span.start)
    }
}
