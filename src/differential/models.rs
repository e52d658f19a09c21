//! The library models against the JDK's own classes.

use super::{Probes, jvm, seed, with_deep_stack};
use crate::library;

/// A line is `expression`, or `statements => expression`. A line `@ statements => expression` gives
/// the lines after it statements to start with, and an expression to show after their own.
fn probes(table: &str, inputs: usize) -> Probes {
    let (mut start, mut state) = ("", "\"\"");
    let mut bodies = Vec::new();
    for line in table.lines().filter(|line| !line.is_empty()) {
        if let Some(header) = line.strip_prefix("@ ") {
            (start, state) = header.split_once("=> ").unwrap();
            continue;
        }
        let (statements, expression) = line.split_once("=> ").unwrap_or(("", line));
        bodies.push(format!(
            "{start}{statements}return (\"\" + ({expression}) + ' ' + {state}).toCharArray();"
        ));
    }
    Probes::new("char[]", bodies, seed(), inputs)
}

#[test]
fn numbers_and_text_behave_as_on_a_jvm() {
    with_deep_stack(|| probes(include_str!("lang.txt"), 300).assert_agree_with_jvm());
}

#[test]
fn collections_behave_as_on_a_jvm() {
    with_deep_stack(|| probes(include_str!("util.txt"), 300).assert_agree_with_jvm());
}

#[test]
fn every_model_is_valid_java() {
    if !jvm::is_available() {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let options = "-nowarn -XDstringConcat=inline --patch-module java.base=models -d classes";
    let mut arguments: Vec<_> = options.split(' ').map(String::from).collect();
    for name in library::names() {
        let path = format!("models/{}.java", name.replace('.', "/"));
        let file = folder.path().join(&path);
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, library::source(name).unwrap()).unwrap();
        arguments.push(path);
    }
    jvm::run("javac", folder.path(), &arguments);
}
