//! Pieces of Java text: literals, type names, and expressions that know when they need brackets.

use super::file::short_name;
use crate::ir::{ClassId, ClassKind, FieldId, Method, Program, Ty};

/// How tightly an expression binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Conditional,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Relation,
    Shift,
    Sum,
    Product,
    Unary,
    Primary,
}

/// A Java expression.
#[derive(Clone, Debug)]
pub(super) struct Code {
    pub(super) text: String,
    pub(super) level: Level,
    /// Its type to `javac`. The program's own classes are all `Object`, since a test may have no
    /// access to them.
    pub(super) ty: String,
    /// For an integer, a width in which its value fits, sign included.
    pub(super) bits: u32,
}

impl Code {
    pub(super) fn new(text: impl Into<String>, level: Level, ty: &str) -> Code {
        let bits = match ty {
            "byte" | "short" | "char" => 17,
            "int" | "Integer" => 32,
            "long" | "Long" => 64,
            _ => UNBOUNDED,
        };
        Code { text: text.into(), level, ty: ty.to_owned(), bits }
    }

    pub(super) fn primary(text: impl Into<String>, ty: &str) -> Code {
        Code::new(text, Level::Primary, ty)
    }

    pub(super) fn within(self, bits: u32) -> Code {
        Code { bits: bits.min(UNBOUNDED), ..self }
    }

    /// The text as an operand that must bind at least this tightly.
    pub(super) fn at(&self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }

    pub(super) fn cast(self, ty: &str) -> Code {
        if self.ty == ty {
            return self;
        }
        // `(T) -x` would be a subtraction where `T` is a class.
        let level = if self.text.starts_with('-') { Level::Primary } else { Level::Unary };
        Code::new(format!("({ty}) {}", self.at(level)), Level::Unary, ty)
    }

    /// As an argument for `Object...`, which would spread an array or a bare null.
    pub(super) fn argument(self) -> String {
        let spreads = self.ty == "null"
            || self.ty.ends_with("[]") && self.ty.contains(char::is_uppercase)
            || self.ty.ends_with("[][]");
        if spreads { self.cast("Object").text } else { self.text }
    }
}

pub(super) const UNBOUNDED: u32 = 1 << 16;

pub(super) fn literal(ty: Ty, value: i128) -> Code {
    let (text, name) = match ty {
        Ty::Bool => ((value != 0).to_string(), "boolean"),
        Ty::Byte | Ty::Short => return literal(Ty::Int, value).cast(primitive(ty)),
        Ty::Char => (format!("'{}'", escape(value as u16, '\'')), "char"),
        Ty::Int | Ty::Big if i32::try_from(value).is_ok() => (value.to_string(), "int"),
        Ty::Int | Ty::Long | Ty::Big if i64::try_from(value).is_ok() => {
            (format!("{value}L"), "long")
        }
        Ty::Int | Ty::Long | Ty::Big => (format!("new BigInteger(\"{value}\")"), "BigInteger"),
        Ty::Float => (floating(f32::from_bits(value as u32), "Float", "f"), "float"),
        Ty::Double => (floating(f64::from_bits(value as u64), "Double", ""), "double"),
        Ty::Void | Ty::Ref(_) | Ty::Null | Ty::Set => ("null".to_owned(), "null"),
    };
    let level = if text.starts_with('-') { Level::Unary } else { Level::Primary };
    Code::new(text, level, name).within(129 - (value ^ (value >> 127)).leading_zeros())
}

fn floating(value: impl std::fmt::Debug, class: &str, suffix: &str) -> String {
    match format!("{value:?}").as_str() {
        "NaN" => format!("{class}.NaN"),
        "inf" => format!("{class}.POSITIVE_INFINITY"),
        "-inf" => format!("{class}.NEGATIVE_INFINITY"),
        digits => format!("{digits}{suffix}"),
    }
}

pub(super) fn quote(text: &str) -> String {
    quote_units(text.encode_utf16())
}

pub(super) fn quote_units(units: impl IntoIterator<Item = u16>) -> String {
    let body: String = units.into_iter().map(|unit| escape(unit, '"')).collect();
    format!("\"{body}\"")
}

fn escape(unit: u16, quote: char) -> String {
    match u8::try_from(unit).map(char::from) {
        // As `\u` escapes these would end the line before the literal is read.
        Ok('\n') => "\\n".to_owned(),
        Ok('\r') => "\\r".to_owned(),
        Ok(c) if c == quote || c == '\\' => format!("\\{c}"),
        Ok(c @ ' '..='~') => c.to_string(),
        _ => format!("\\u{unit:04x}"),
    }
}

/// The same Java in a form that no choice of source encoding can garble.
pub(super) fn ascii(java: &str) -> String {
    let unit = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    java.encode_utf16().map(unit).collect()
}

fn primitive(ty: Ty) -> &'static str {
    match ty {
        Ty::Void => "void",
        Ty::Bool => "boolean",
        Ty::Byte => "byte",
        Ty::Short => "short",
        Ty::Char => "char",
        Ty::Int => "int",
        Ty::Long => "long",
        Ty::Float => "float",
        Ty::Double => "double",
        Ty::Big => "BigInteger",
        Ty::Set => "Set<Object>",
        Ty::Ref(_) | Ty::Null => "Object",
    }
}

/// The type that a test gives to a value of this type.
pub(super) fn type_name(program: &Program, ty: Ty) -> String {
    let Ty::Ref(id) = ty else { return primitive(ty).to_owned() };
    let class = program.class(id);
    match class.kind {
        ClassKind::Array(element) => type_name(program, element) + "[]",
        _ if is_jdk_class(program, id) => short_name(&class.name).to_owned(),
        _ => "Object".to_owned(),
    }
}

/// Whether the JDK has the class too, and not only its models.
pub(super) fn is_jdk_class(program: &Program, id: ClassId) -> bool {
    let class = program.class(id);
    class.library && class.name.starts_with("java.") && !class.name.starts_with("java.util.Model")
}

/// Whether [`type_name`] is the type itself.
pub(super) fn is_nameable(program: &Program, ty: Ty) -> bool {
    let Ty::Ref(id) = ty else { return true };
    program.element(id).map_or(is_jdk_class(program, id), |element| is_nameable(program, element))
}

/// As `Class.getSimpleName` gives it.
pub(super) fn simple_name(program: &Program, ty: Ty) -> &str {
    let Ty::Ref(id) = ty else { return primitive(ty) };
    let name = &program.class(id).name;
    name.rsplit('.').next().unwrap_or(name)
}

pub(super) fn class_name(program: &Program, id: ClassId) -> String {
    quote(&program.class(id).binary_name)
}

/// The parameter types of a method, without its receiver.
pub(super) fn parameter_types(method: &Method) -> impl Iterator<Item = Ty> {
    let receiver = usize::from(!method.is_static);
    method.locals[receiver..method.arity as usize].iter().map(|local| local.ty)
}

/// `(int, String)`, as the helpers match it.
pub(super) fn signature(program: &Program, types: impl Iterator<Item = Ty>) -> String {
    format!("({})", types.map(|ty| simple_name(program, ty)).collect::<Vec<_>>().join(", "))
}

/// The name by which the helpers find a field, even where a subclass hides it.
pub(super) fn field_name(program: &Program, id: FieldId) -> String {
    let field = program.field(id);
    let hides = |other: &crate::ir::Field| {
        other.name == field.name
            && other.owner != field.owner
            && program.is_subclass(other.owner, field.owner)
    };
    if program.fields.iter().any(hides) {
        return quote(&format!("{}.{}", program.class(field.owner).binary_name, field.name));
    }
    quote(&field.name)
}

/// Hands out variable names that differ from each other and from Java's own words.
pub(super) struct Names(Vec<String>);

impl Names {
    pub(super) fn new() -> Names {
        let taken = "abstract assert boolean break byte case catch char class const continue default \
            do double else enum extends false final finally float for goto if implements import \
            instanceof int interface long native new null package private protected public return \
            short static strictfp super switch synchronized this throw throws transient true try \
            var void volatile while yield _ java exitRoots";
        Names(taken.split(' ').map(str::to_owned).collect())
    }

    pub(super) fn fresh(&mut self, wanted: &str) -> String {
        let mut stem: String =
            wanted.chars().filter(|&c| c.is_alphanumeric() || c == '_').collect();
        if !stem.starts_with(char::is_alphabetic) {
            stem.insert(0, 'v');
        }
        let mut name = stem.clone();
        for suffix in 2.. {
            if !self.0.contains(&name) {
                break;
            }
            name = format!("{stem}{suffix}");
        }
        self.0.push(name.clone());
        name
    }

    /// Frees the name of a variable whose scope has ended.
    pub(super) fn release(&mut self, name: &str) {
        self.0.retain(|taken| taken != name);
    }
}

pub(super) fn with_initial(word: &str, upper: bool) -> String {
    let mut chars = word.chars();
    let Some(first) = chars.next() else { return String::new() };
    let first =
        if upper { first.to_uppercase().to_string() } else { first.to_lowercase().to_string() };
    first + chars.as_str()
}
