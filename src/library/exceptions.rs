//! The exception classes, which differ only in name, parent and constructors.

/// The constructors that a class has beside `()` and `(String)`.
#[derive(Clone, Copy)]
pub(super) enum Extra {
    None,
    /// `(String, Throwable)` and `(Throwable)`.
    Cause,
    /// `(int)`.
    Index,
}

/// Qualified name, parent and constructors.
pub(super) const EXCEPTIONS: &[(&str, &str, Extra)] = &[
    ("java.io.EOFException", "IOException", Extra::None),
    ("java.io.FileNotFoundException", "IOException", Extra::None),
    ("java.io.IOException", "Exception", Extra::Cause),
    ("java.lang.ArithmeticException", "RuntimeException", Extra::None),
    ("java.lang.ArrayIndexOutOfBoundsException", "IndexOutOfBoundsException", Extra::Index),
    ("java.lang.ArrayStoreException", "RuntimeException", Extra::None),
    ("java.lang.ClassCastException", "RuntimeException", Extra::None),
    ("java.lang.CloneNotSupportedException", "Exception", Extra::None),
    ("java.lang.Error", "Throwable", Extra::Cause),
    ("java.lang.Exception", "Throwable", Extra::Cause),
    ("java.lang.IllegalArgumentException", "RuntimeException", Extra::Cause),
    ("java.lang.IllegalStateException", "RuntimeException", Extra::Cause),
    ("java.lang.IndexOutOfBoundsException", "RuntimeException", Extra::Index),
    ("java.lang.InternalError", "VirtualMachineError", Extra::Cause),
    ("java.lang.InterruptedException", "Exception", Extra::None),
    ("java.lang.MatchException", "RuntimeException", Extra::Cause),
    ("java.lang.NegativeArraySizeException", "RuntimeException", Extra::None),
    ("java.lang.NullPointerException", "RuntimeException", Extra::None),
    ("java.lang.NumberFormatException", "IllegalArgumentException", Extra::None),
    ("java.lang.OutOfMemoryError", "VirtualMachineError", Extra::None),
    ("java.lang.RuntimeException", "Exception", Extra::Cause),
    ("java.lang.SecurityException", "RuntimeException", Extra::Cause),
    ("java.lang.StackOverflowError", "VirtualMachineError", Extra::None),
    ("java.lang.StringIndexOutOfBoundsException", "IndexOutOfBoundsException", Extra::Index),
    ("java.lang.UnsupportedOperationException", "RuntimeException", Extra::Cause),
    ("java.lang.VirtualMachineError", "Error", Extra::Cause),
    ("java.time.DateTimeException", "RuntimeException", Extra::Cause),
    ("java.util.ConcurrentModificationException", "RuntimeException", Extra::Cause),
    ("java.util.EmptyStackException", "RuntimeException", Extra::None),
    ("java.util.InputMismatchException", "NoSuchElementException", Extra::None),
    ("java.util.NoSuchElementException", "RuntimeException", Extra::Cause),
];

pub(super) fn source(name: &str, parent: &str, extra: Extra) -> String {
    let (package, class) = name.rsplit_once('.').unwrap_or_default();
    let mut constructors = vec![("", ""), ("String message", "message")];
    match extra {
        Extra::None => {}
        Extra::Cause => constructors.extend([
            ("String message, Throwable cause", "message, cause"),
            ("Throwable cause", "cause"),
        ]),
        Extra::Index => constructors.push(("int index", "stryker.Text.unknown()")),
    }
    let constructor = |(parameters, arguments)| {
        format!("    public {class}({parameters}) {{ super({arguments}); }}\n")
    };
    let body: String = constructors.into_iter().map(constructor).collect();
    format!("package {package};\n\npublic class {class} extends {parent} {{\n{body}}}\n")
}
