//! The frame of a test file: its package, its imports and the helpers that its body uses.

use std::collections::BTreeSet;

use super::syntax::ascii;

/// Java members, each under a line `//: name`.
const HELPERS: &str = include_str!("helpers.txt");

const ASSERTIONS: &str =
    "assertEquals assertNotNull assertSame assertThrows assertTimeoutPreemptively assertTrue";

const IMPORTS: &[(&str, &str)] = &[
    (
        "java.lang.reflect",
        "Array Constructor Field InvocationTargetException Method Modifier Proxy",
    ),
    ("java.math", "BigInteger"),
    ("java.time", "Duration LocalDate"),
    (
        "java.util",
        "ArrayDeque ArrayList Arrays Collection Collections Date Deque HashMap HashSet \
         IdentityHashMap LinkedList List Map Objects Optional Queue Set",
    ),
    ("java.util.concurrent", "Callable"),
    ("java.util.concurrent.atomic", "AtomicInteger"),
    ("java.util.function", "Function Predicate Supplier"),
    ("java.util.stream", "Collectors IntStream LongStream Stream"),
    ("org.junit.jupiter.api", "AfterEach Test"),
    ("org.junit.jupiter.api.function", "Executable"),
    ("org.opentest4j", "TestAbortedException"),
];

/// How a test writes a class of the JDK: by its simple name where that is imported.
pub(super) fn short_name(qualified: &str) -> &str {
    let Some((package, simple)) = qualified.rsplit_once('.') else { return qualified };
    let has = |&(p, names): &(&str, &str)| p == package && names.split(' ').any(|n| n == simple);
    if package == "java.lang" || IMPORTS.iter().any(has) { simple } else { qualified }
}

pub(super) struct Frame<'a> {
    pub(super) package: &'a str,
    pub(super) class: &'a str,
    pub(super) method: &'a str,
    /// Classes of the program that may hide one of `java.lang`.
    pub(super) hiding: Vec<&'a str>,
}

impl Frame<'_> {
    pub(super) fn around(&self, body: &[String], members: &[String]) -> String {
        let mut text = format!("    @Test\n    void {}() throws Throwable {{\n", self.method);
        for line in body {
            text += &if line.is_empty() { "\n".to_owned() } else { format!("        {line}\n") };
        }
        text += "    }\n";
        for member in members {
            text += &format!("\n{member}");
        }
        text += &helpers_for(&text);

        let used = words(&text);
        let mut file = String::new();
        if !self.package.is_empty() {
            file += &format!("package {};\n\n", self.package);
        }
        for assertion in ASSERTIONS.split(' ').filter(|name| used.contains(name)) {
            file += &format!("import static org.junit.jupiter.api.Assertions.{assertion};\n");
        }
        if file.ends_with(";\n") {
            file.push('\n');
        }
        for name in self.hiding.iter().filter(|name| used.contains(*name)) {
            file += &format!("import java.lang.{name};\n");
        }
        for (package, names) in IMPORTS {
            for name in names.split(' ').filter(|name| used.contains(name)) {
                file += &format!("import {package}.{name};\n");
            }
        }
        ascii(&format!(
            "{file}\n/** A counterexample that stryker-bot found. Reflection lets it set private state. */\n\
             @SuppressWarnings({{\"rawtypes\", \"unchecked\"}})\nclass {} {{\n{text}}}\n",
            self.class
        ))
    }
}

/// The helpers that the code uses, and those that they use.
fn helpers_for(code: &str) -> String {
    let helpers: Vec<(&str, &str)> =
        HELPERS.split("//: ").filter_map(|section| section.split_once('\n')).collect();
    let mut needed = vec![false; helpers.len()];
    let mut unread = vec![code];
    while let Some(code) = unread.pop() {
        for (index, &(name, text)) in helpers.iter().enumerate() {
            if !needed[index] && uses(code, name.trim_end()) {
                needed[index] = true;
                unread.push(text);
            }
        }
    }
    let chosen = helpers.iter().zip(needed).filter(|(_, needed)| *needed);
    chosen.map(|((_, text), _)| format!("\n{}", text.replace('\r', ""))).collect()
}

fn uses(code: &str, helper: &str) -> bool {
    code.match_indices(helper).any(|(at, _)| {
        let starts_name = !code[..at].ends_with(|c: char| c.is_alphanumeric() || c == '.');
        let is_field = helper == "exitRoots";
        starts_name && (is_field || code[at + helper.len()..].starts_with('('))
    })
}

fn words(code: &str) -> BTreeSet<&str> {
    let parts = code.split(|c: char| !c.is_alphanumeric() && c != '.');
    parts.filter_map(|path| path.split('.').next()).collect()
}
