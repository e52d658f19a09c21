//! Statements and expressions. Code and specs share them; every conversion is explicit.

use std::sync::Arc;

use super::{ClassId, Clause, FieldId, LocalId, MethodId, SiteId, StaticId, StringId, Ty};
use crate::source::Span;

/// How a node relates to the source text, which a repair must write back to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    /// The span is the node's own Java text, without parentheses around it.
    Written,
    /// It has no text. Either it wraps one operand and shares its span (a conversion, boxing, an
    /// erased cast), or it is a leaf or a path that Java leaves out (`this`, the outer object).
    Implicit,
    /// The span is its text, but its shape is the lowering's (concatenation, a lambda, a named
    /// constant). `Written` nodes below it still stand for their own text, and occur once.
    Desugared,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) ty: Ty,
    pub(crate) span: Span,
    pub(crate) form: Form,
}

/// Expressions are shared between a program and its mutants.
pub(crate) type Node = Arc<Expr>;

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    /// An integer; 0 or 1 for a boolean; the IEEE bits of a float or double; 0 for null or void.
    /// Operators over constants are left unfolded, except that `-1` is one literal.
    Const(i128),
    Str(StringId),
    /// `this` is local 0.
    Local(LocalId),
    Static(StaticId),
    Field(Node, FieldId),
    /// The index is an `Int`, or `Big` in specs.
    Index(Node, Node),
    Length(Node),
    /// The operand has the type of the result.
    Unary(UnaryOp, Node),
    /// Both operands have one promoted type, except for a shift's count and for references.
    Binary(BinaryOp, Node, Node),
    Conditional(Node, Node, Node),
    /// Between numeric types, as a Java cast does it. Widening a reference needs no node.
    Convert(Node),
    /// A checked cast to the node's reference type.
    Cast(Node),
    InstanceOf(Node, ClassId),
    /// The target is a `Local`, `Static`, `Field` or `Index`, and the value has its type.
    Assign(Node, Node),
    /// `target op= value` on a primitive target. The target is converted to the given type for the
    /// operation, and the result back. The value has that type already, unless it is a shift count.
    Compound(BinaryOp, Ty, Node, Node),
    /// `++` or `--` on a primitive target.
    Step {
        target: Node,
        up: bool,
        prefix: bool,
    },
    /// The receiver, if any, is the first argument, and is checked for null after all are evaluated.
    /// `super(...)` and `this(...)` are calls too.
    Call {
        method: MethodId,
        args: Vec<Node>,
        is_virtual: bool,
    },
    /// Makes an object of the node's class and calls the constructor on it and the arguments.
    New(MethodId, Vec<Node>),
    /// An array of the node's class with this length, filled with zero.
    NewArray(Node),
    ArrayLiteral(Vec<Node>),
    Intrinsic(Intrinsic, Vec<Node>),
    /// Runs the statements, then gives the expression.
    Sequence(Vec<Stmt>, Node),
    /// Names what is not modelled. A run that gets here has no verdict.
    Unsupported(Arc<str>),

    // Only in specs.
    Result,
    /// Reads the heap and statics as they were on entry to the enclosing method. Locals are read
    /// as they are now, so inside a body the lowering reads copies of reassigned parameters.
    Old(Node),
    Fresh(Node),
    Quantifier(Arc<Quantifier>),
    /// The objects of the class reached from the start over these fields, in zero or more steps.
    Reach(Node, ClassId, Vec<FieldId>),
    Has(Node, Node),
    /// The size of a set, as an `Int`.
    Size(Node),
    /// `\invariant_for`.
    InvariantFor(Node),

    /// Put in by the repair, never by the lowering: an expression that a mutant may stand in for.
    Site(SiteId, Node),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnaryOp {
    Plus,
    Negate,
    Complement,
    Not,
}

/// `a ==> b` is lowered to `!a || b`, `<==>` to `Eq`, and a chain of comparisons to `BitAnd`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    /// Shifts are never done in `Big`.
    Shl,
    Shr,
    Ushr,
    /// These three take integers or booleans.
    BitAnd,
    BitOr,
    BitXor,
    And,
    Or,
    /// These two take numbers, booleans, references or sets.
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// What library models cannot say in Java: the native methods of `stryker.Model`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Intrinsic {
    /// `copy(source, from, target, to, count)` between arrays, with no checks; overlap is safe.
    Copy,
    /// `newArrayLike(array, length)`: a zeroed array of the same class.
    NewArrayLike,
    /// `length(object)`: the length of any array, or -1 for another object.
    Length,
    /// `shallowClone(object)`, of an array or any other object.
    ShallowClone,
    /// `sameClass(a, b)`, on references that are not null.
    SameClass,
    /// `bits(float)` or `bits(double)`, with the one canonical NaN.
    Bits,
    /// `fromBits(int)` or `fromBits(long)`.
    FromBits,
    /// `sqrt(double)`.
    Sqrt,
    /// `inexact("why")`: the JVM may do otherwise from here on, so a later failure proves nothing.
    Inexact(Arc<str>),
    /// `anyInt(low, high)`, both included: an unknown value. The run is inexact from here on.
    AnyInt,
    /// `identityHash(object)`: as `AnyInt`, but always the same for one object, which is not null.
    IdentityHash,
}

/// Binds one variable. Several variables nest, with the range on the innermost; `\num_of` is a sum.
#[derive(Clone, Debug)]
pub(crate) struct Quantifier {
    pub(crate) kind: QuantifierKind,
    pub(crate) variable: LocalId,
    pub(crate) values: Values,
    pub(crate) range: Option<Node>,
    /// `Bool`, or the type of the result: `Big` or floating for a sum or product.
    pub(crate) body: Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum QuantifierKind {
    Forall,
    Exists,
    Sum,
    Product,
    Max,
    Min,
}

/// A superset of the values for which a quantifier's body matters.
#[derive(Clone, Debug)]
pub(crate) enum Values {
    Booleans,
    /// Both ends are included, and are of any integer type. The back ends keep within the type of
    /// the variable, which is given here.
    Between(Ty, Node, Node),
    /// The objects of this class or a subclass that exist.
    Objects(ClassId),
}

/// Names a block or loop within one method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label(pub(crate) u32);

#[derive(Clone, Debug)]
pub(crate) struct Stmt {
    pub(crate) kind: StmtKind,
    /// With the closing `;` or `}`. A part of a `for` header has its own text, without either.
    pub(crate) span: Span,
    /// `Written` for a Java statement of the user's; JML statements are `Desugared`.
    pub(crate) form: Form,
    /// Its `//mutGenLimit`. That of a `for` is also on its initialisers and updates.
    pub(crate) mark: Option<u32>,
}

#[derive(Clone, Debug)]
pub(crate) enum StmtKind {
    Expr(Node),
    /// One declarator. With no initialiser the variable is unassigned again.
    Declare(LocalId, Option<Node>),
    /// A `Break` to the label goes on after the block. `switch` and `yield` are built from these.
    /// Only a pair of braces is `Written`; the statements of a `case` lie directly in a block.
    Block(Option<Label>, Vec<Stmt>),
    If(Node, Box<Stmt>, Option<Box<Stmt>>),
    Loop(Box<Loop>),
    Break(Label),
    Continue(Label),
    Return(Option<Node>),
    /// `by_jvm` marks a library model's stand-in for a failed JVM check, such as a bad index, which
    /// a contract allows only in writing. The user's own `throw` never has it.
    Throw {
        exception: Node,
        by_jvm: bool,
    },
    Try {
        body: Box<Stmt>,
        catches: Vec<Catch>,
        finally: Option<Box<Stmt>>,
    },
    /// JML's `assert`, as a spec. Java's is an `If` on its code around an `Assert` of false.
    Assert(Clause),
    Assume(Clause),
    /// JML's `set`, or a ghost variable's initialiser: the target takes the value of a spec.
    Set(Node, Node),
    Unsupported(Arc<str>),
}

/// The initialisers of a `for` come before its loop, in a `Desugared` block.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub(crate) label: Label,
    /// False for `do`.
    pub(crate) test_first: bool,
    pub(crate) condition: Node,
    pub(crate) body: Stmt,
    pub(crate) update: Vec<Stmt>,
    pub(crate) invariants: Vec<Clause>,
    /// Of any integer type.
    pub(crate) decreases: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub(crate) struct Catch {
    pub(crate) classes: Vec<ClassId>,
    pub(crate) variable: LocalId,
    pub(crate) body: Stmt,
}
