//! The syntax tree of Java, with the JML that annotates it.

use std::sync::OnceLock;

use super::MAX_NESTING;
use crate::jml::{ClassClause, Spec, Statement};
use crate::source::Span;

/// Why a piece of source has no meaning for us.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) span: Span,
    pub(crate) message: String,
    /// The source may well be valid.
    pub(crate) unsupported: bool,
}

pub(crate) type Outcome<T> = Result<T, Fault>;

impl Fault {
    pub(crate) fn error(span: Span, message: impl Into<String>) -> Self {
        Fault { span, message: message.into(), unsupported: false }
    }

    pub(crate) fn unsupported(span: Span, message: impl Into<String>) -> Self {
        Fault { span, message: message.into(), unsupported: true }
    }

    pub(crate) fn too_deep(span: Span) -> Self {
        Self::unsupported(span, format!("nesting deeper than the limit of {MAX_NESTING} levels"))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) span: Span,
}

/// Java's and JML's modifiers, and annotations as `@SimpleName`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Modifiers(pub(crate) Vec<Name>);

impl Modifiers {
    pub(crate) fn has(&self, word: &str) -> bool {
        self.0.iter().any(|name| name.text == word)
    }

    pub(crate) fn find(&self, words: &[&str]) -> Option<&Name> {
        self.0.iter().find(|name| words.contains(&name.text.as_str()))
    }

    pub(crate) fn add(&mut self, word: &str, span: Span) {
        self.0.push(Name { text: word.to_owned(), span });
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primitive {
    Void,
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
    Bigint,
}

impl Primitive {
    pub(crate) fn named(word: &str) -> Option<Self> {
        Some(match word {
            "void" => Self::Void,
            "boolean" => Self::Boolean,
            "byte" => Self::Byte,
            "short" => Self::Short,
            "char" => Self::Char,
            "int" => Self::Int,
            "long" => Self::Long,
            "float" => Self::Float,
            "double" => Self::Double,
            "\\bigint" => Self::Bigint,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TypeName {
    pub(crate) kind: TypeKind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum TypeKind {
    Primitive(Primitive),
    /// A dotted name, with the type arguments of its last part; an empty list is the diamond.
    Named(Vec<Name>, Option<Vec<TypeName>>),
    Array(Box<TypeName>),
    Wildcard {
        bound: Option<Box<TypeName>>,
        upper: bool,
    },
}

impl TypeName {
    pub(crate) fn array(self, dimensions: usize) -> Self {
        let wrap = |ty: Self, _| TypeName { span: ty.span, kind: TypeKind::Array(Box::new(ty)) };
        (0..dimensions).fold(self, wrap)
    }

    pub(crate) fn is_var(&self) -> bool {
        matches!(&self.kind, TypeKind::Named(path, None) if path.len() == 1 && path[0].text == "var")
    }
}

#[derive(Debug)]
pub(crate) struct TypeParameter {
    pub(crate) name: Name,
    pub(crate) bounds: Vec<TypeName>,
}

#[derive(Debug)]
pub(crate) struct Import {
    pub(crate) path: Vec<String>,
    pub(crate) is_static: bool,
    pub(crate) on_demand: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ClassSort {
    Class,
    Interface,
    Enum,
    Record,
}

#[derive(Debug)]
pub(crate) struct ClassDecl {
    pub(crate) sort: ClassSort,
    /// Empty for an anonymous class.
    pub(crate) name: Name,
    pub(crate) modifiers: Modifiers,
    pub(crate) type_parameters: Vec<TypeParameter>,
    pub(crate) superclass: Option<TypeName>,
    pub(crate) interfaces: Vec<TypeName>,
    /// Enum constants and record components come first.
    pub(crate) fields: Vec<FieldDecl>,
    pub(crate) methods: Vec<MethodDecl>,
    pub(crate) initialisers: Vec<Initialiser>,
    pub(crate) classes: Vec<ClassDecl>,
    pub(crate) clauses: Vec<ClassClause>,
    /// Members that could not be read, each with its whole extent.
    pub(crate) broken: Vec<(Span, Fault)>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct FieldDecl {
    pub(crate) variable: Variable,
    /// For an enum constant, a `New`.
    pub(crate) initialiser: Option<Outcome<Expr>>,
    pub(crate) is_enum_constant: bool,
    /// The model fields that it is `in`.
    pub(crate) groups: Vec<Name>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) modifiers: Modifiers,
    pub(crate) ty: TypeName,
    pub(crate) name: Name,
}

#[derive(Debug)]
pub(crate) struct MethodDecl {
    pub(crate) name: Name,
    pub(crate) modifiers: Modifiers,
    pub(crate) type_parameters: Vec<TypeParameter>,
    /// None for a constructor.
    pub(crate) result: Option<TypeName>,
    pub(crate) parameters: Vec<Variable>,
    pub(crate) varargs: bool,
    pub(crate) throws: Vec<TypeName>,
    pub(crate) spec: Outcome<Spec>,
    pub(crate) body: Option<LazyBody>,
    pub(crate) origin: Origin,
    /// From the start of its contract to its end.
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Written,
    /// A record's compact constructor: the fields are assigned after its body.
    Compact,
    /// A member that the language provides. It has no text.
    Generated,
}

#[derive(Debug)]
pub(crate) struct Initialiser {
    pub(crate) is_static: bool,
    pub(crate) body: LazyBody,
}

/// A block that [`super::Unit::body`] parses when it is first needed.
#[derive(Debug)]
pub(crate) struct LazyBody {
    pub(crate) span: Span,
    pub(super) parsed: OnceLock<Outcome<Stmt>>,
}

impl LazyBody {
    pub(crate) fn ready(span: Span, body: Outcome<Stmt>) -> Self {
        LazyBody { span, parsed: OnceLock::from(body) }
    }
}

#[derive(Debug)]
pub(crate) struct Stmt {
    pub(crate) kind: StmtKind,
    pub(crate) span: Span,
    /// Its `//mutGenLimit`.
    pub(crate) mark: Option<u32>,
}

#[derive(Debug)]
pub(crate) enum StmtKind {
    Empty,
    Expr(Expr),
    Locals(Vec<(Variable, Option<Expr>)>),
    Class(Box<ClassDecl>),
    Block(Vec<Stmt>),
    /// A statement with the JML before it, where Java has room for one statement.
    Group(Vec<Stmt>),
    If(Expr, Box<Stmt>, Option<Box<Stmt>>),
    Loop(Box<Loop>),
    ForEach(Variable, Expr, Box<Stmt>),
    Labelled(Name, Box<Stmt>),
    Break(Option<Name>),
    Continue(Option<Name>),
    Return(Option<Expr>),
    Yield(Expr),
    Throw(Expr),
    Try(Box<Try>),
    Switch(Box<Switch>),
    Synchronized(Expr, Box<Stmt>),
    Assert(Expr),
    /// `this(...)` or `super(...)`.
    Construct {
        is_super: bool,
        outer: Option<Expr>,
        args: Vec<Expr>,
    },
    Jml(Statement),
}

/// `while`, `do` or `for`.
#[derive(Debug)]
pub(crate) struct Loop {
    pub(crate) init: Vec<Stmt>,
    pub(crate) test_first: bool,
    pub(crate) condition: Option<Expr>,
    pub(crate) update: Vec<Stmt>,
    pub(crate) body: Stmt,
}

#[derive(Debug)]
pub(crate) struct Try {
    /// A resource that only names a variable has no declaration.
    pub(crate) resources: Vec<(Option<Variable>, Expr)>,
    pub(crate) body: Stmt,
    pub(crate) catches: Vec<Catch>,
    pub(crate) finally: Option<Stmt>,
}

#[derive(Debug)]
pub(crate) struct Catch {
    pub(crate) types: Vec<TypeName>,
    pub(crate) name: Name,
    pub(crate) body: Stmt,
}

#[derive(Debug)]
pub(crate) struct Switch {
    pub(crate) selector: Expr,
    pub(crate) arms: Vec<Arm>,
}

#[derive(Debug, Default)]
pub(crate) struct Arm {
    pub(crate) constants: Vec<Expr>,
    pub(crate) pattern: Option<Pattern>,
    pub(crate) guard: Option<Expr>,
    pub(crate) is_default: bool,
    pub(crate) arrow: bool,
    pub(crate) body: Vec<Stmt>,
}

#[derive(Debug)]
pub(crate) enum Pattern {
    Any,
    Type(TypeName, Option<Name>),
    Record(TypeName, Vec<Pattern>),
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Literal(Literal),
    Name(String),
    /// With the qualifying class, if any.
    This(Option<TypeName>),
    Super(Option<TypeName>),
    /// A type that is no plain name, before `::` or as an argument of a JML keyword.
    Type(TypeName),
    Parenthesised(Box<Expr>),
    Select(Box<Expr>, Name),
    Index(Box<Expr>, Box<Expr>),
    Call(Box<Call>),
    New(Box<New>),
    /// The whole array type, and the lengths that are given.
    NewArray(TypeName, Vec<Expr>),
    ArrayLiteral(Option<TypeName>, Vec<Expr>),
    Unary(Prefix, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Assign(Option<Operator>, Box<Expr>, Box<Expr>),
    Step {
        target: Box<Expr>,
        up: bool,
        prefix: bool,
    },
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    Cast(TypeName, Box<Expr>),
    InstanceOf(Box<Expr>, Box<Pattern>),
    Lambda(Box<Lambda>),
    /// The name is `new` for a constructor.
    MethodReference(Box<Expr>, Name),
    ClassLiteral(TypeName),
    Switch(Box<Switch>),
    /// Names a construct that is read but not modelled.
    Unsupported(String),

    // Only in JML.
    /// A backslash word, with its arguments if it has any.
    Keyword(Name, Vec<Expr>),
    Quantified(Box<Quantified>),
    /// `a[i..j]`; `a[*]` and `o.*` have neither end.
    Slice(Box<Expr>, Option<Box<Expr>>, Option<Box<Expr>>),
}

#[derive(Debug)]
pub(crate) struct Call {
    pub(crate) receiver: Option<Expr>,
    pub(crate) type_arguments: Vec<TypeName>,
    pub(crate) name: Name,
    pub(crate) args: Vec<Expr>,
}

#[derive(Debug)]
pub(crate) struct New {
    pub(crate) outer: Option<Expr>,
    pub(crate) ty: TypeName,
    pub(crate) args: Vec<Expr>,
    pub(crate) body: Option<ClassDecl>,
}

#[derive(Debug)]
pub(crate) struct Lambda {
    pub(crate) parameters: Vec<(Option<TypeName>, Name)>,
    /// A block, or an expression as an `Expr` statement.
    pub(crate) body: Stmt,
}

#[derive(Debug)]
pub(crate) struct Quantified {
    pub(crate) keyword: Name,
    pub(crate) variables: Vec<Variable>,
    pub(crate) range: Option<Expr>,
    pub(crate) body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    /// A decimal literal may be too large for its type: that depends on its sign and on JML.
    Integer {
        value: i128,
        long: bool,
    },
    Float(f32),
    Double(f64),
    Char(u16),
    Text(Vec<u16>),
    Boolean(bool),
    Null,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prefix {
    Plus,
    Minus,
    Complement,
    Not,
}

impl Prefix {
    pub(crate) fn named(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "+" => Self::Plus,
            "-" => Self::Minus,
            "~" => Self::Complement,
            "!" => Self::Not,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    Ushr,
    BitAnd,
    BitOr,
    BitXor,
    And,
    Or,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Implies,
    ImpliedBy,
    Equivalent,
    Inequivalent,
    Subtype,
}

impl Operator {
    /// With how tightly each binds. A symbol comes before those that it starts with.
    pub(crate) const ALL: [(&str, Operator, u8); 24] = [
        ("<=!=>", Self::Inequivalent, 1),
        ("<==>", Self::Equivalent, 1),
        ("==>", Self::Implies, 2),
        ("<==", Self::ImpliedBy, 2),
        ("||", Self::Or, 3),
        ("&&", Self::And, 4),
        ("|", Self::BitOr, 5),
        ("^", Self::BitXor, 6),
        ("&", Self::BitAnd, 7),
        ("==", Self::Eq, 8),
        ("!=", Self::Ne, 8),
        (">>>", Self::Ushr, 10),
        (">>", Self::Shr, 10),
        ("<<", Self::Shl, 10),
        ("<=", Self::Le, 9),
        (">=", Self::Ge, 9),
        ("<:", Self::Subtype, 9),
        ("<", Self::Lt, 9),
        (">", Self::Gt, 9),
        ("+", Self::Add, 11),
        ("-", Self::Sub, 11),
        ("*", Self::Mul, 12),
        ("/", Self::Div, 12),
        ("%", Self::Rem, 12),
    ];

    pub(crate) fn named(symbol: &str) -> Option<Self> {
        Self::ALL.iter().find(|entry| entry.0 == symbol).map(|entry| entry.1)
    }

    pub(crate) fn symbol(self) -> &'static str {
        Self::ALL.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }
}

impl Expr {
    pub(crate) fn bare(&self) -> &Expr {
        match &self.kind {
            ExprKind::Parenthesised(inner) => inner.bare(),
            _ => self,
        }
    }

    /// The type that this expression spells, if it is a dotted name or a type.
    pub(crate) fn as_type(&self) -> Option<TypeName> {
        let mut path = Vec::new();
        let mut part = self;
        loop {
            match &part.kind {
                ExprKind::Type(ty) if path.is_empty() => return Some(ty.clone()),
                ExprKind::Select(qualifier, name) => {
                    path.push(name.clone());
                    part = qualifier;
                }
                ExprKind::Name(text) => {
                    path.push(Name { text: text.clone(), span: part.span });
                    path.reverse();
                    return Some(TypeName { kind: TypeKind::Named(path, None), span: self.span });
                }
                _ => return None,
            }
        }
    }
}
