//! Models of the JDK's classes: Java source that is lowered like the user's own.
//!
//! A model does what the JDK's class observably does, or says that it does not through
//! `stryker.Model`. Only what the JDK has is public, since a repair may call whatever is. A method
//! comes with every overload that a call could otherwise be mistaken for.

mod exceptions;
mod files;
mod opposites;

pub(crate) use opposites::opposites;

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

/// The source of a top-level class, such as `java.util.List`.
pub(crate) fn source(qualified_name: &str) -> Option<&'static str> {
    let (origin, text) = MODELS.get(qualified_name)?;
    Some(text.get_or_init(|| {
        match *origin {
            Origin::File(template) => expand(template),
            Origin::Exception(parent, extra) => exceptions::source(qualified_name, parent, extra),
            Origin::StringBuffer => source("java.lang.StringBuilder")
                .unwrap_or_default()
                .replace("StringBuilder", "StringBuffer"),
        }
    }))
}

/// The qualified names of all top-level classes, sorted.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    MODELS.keys().map(String::as_str)
}

enum Origin {
    File(&'static str),
    Exception(&'static str, exceptions::Extra),
    /// With one thread it is a `StringBuilder` by another name.
    StringBuffer,
}

static MODELS: LazyLock<BTreeMap<String, (Origin, OnceLock<String>)>> = LazyLock::new(|| {
    let files =
        files::FILES.iter().map(|&(path, text)| (path.replace('/', "."), Origin::File(text)));
    let exceptions = exceptions::EXCEPTIONS
        .iter()
        .map(|&(name, parent, extra)| (name.to_owned(), Origin::Exception(parent, extra)));
    let buffer = ("java.lang.StringBuffer".to_owned(), Origin::StringBuffer);
    files
        .chain(exceptions)
        .chain([buffer])
        .map(|(name, origin)| (name, (origin, OnceLock::new())))
        .collect()
});

/// Java has no generics over primitives, so the lines between `//repeat int long` and `//end` stand
/// for one copy for each type, with `$type` as the type and `$Box` as its box.
fn expand(template: &str) -> String {
    let mut text = String::new();
    let mut rest = template;
    while let Some((before, block)) = rest.split_once("    //repeat ") {
        let (types, block) = block.split_once('\n').unwrap_or_default();
        let (body, after) = block.split_once("    //end").unwrap_or((block, ""));
        text.push_str(before);
        for ty in types.split_whitespace() {
            text.push_str(&body.replace("$type", ty).replace("$Box", &box_name(ty)));
        }
        rest = after.trim_start_matches(['\r', '\n']);
    }
    text + rest
}

fn box_name(primitive: &str) -> String {
    match primitive {
        "int" => "Integer".to_owned(),
        "char" => "Character".to_owned(),
        _ => primitive[..1].to_uppercase() + &primitive[1..],
    }
}
