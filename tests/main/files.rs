//! Files as people save them.

use std::fs;

use crate::support::{MAX, Project, faulty_max};

type Form = fn(&str) -> Vec<u8>;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

const ENCODINGS: [Form; 8] = [
    |text| format!("\u{feff}{text}").into(),
    |text| utf16(&format!("\u{feff}{text}").replace('\n', "\r\n"), u16::to_le_bytes),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    |text| utf16(text, u16::to_le_bytes),
    |text| text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
    |text| text.replace('\n', "\r\n").into(),
    |text| text.replacen('\n', "\r\n", 3).into(),
    |text| text.replace("    ", "\t").trim_end().into(),
];

const SPELLINGS: [Form; 3] = [
    |text| text.replace('\n', "\r").into(),
    |text| text.replace('é', r"\u00e9").into(),
    |text| text.replace("(é >", r"(\u00e9 >").into(),
];

/// The class with a name and a comment that are not ASCII, both ahead of the fault.
fn accented(text: &str) -> String {
    let text = text.replace("int a", "int é").replace("(a >", "(é >").replace("= a ", "= é ");
    "// Größe\n".to_owned() + &text.replace("return a", "return é")
}

#[test]
fn every_saved_form_gets_the_same_fix_and_keeps_its_other_bytes() {
    let project = Project::new();
    let forms = || ENCODINGS.iter().chain(&SPELLINGS).enumerate();
    let path = |index| format!("my prójects/{index}/Max.java");
    for (index, form) in forms() {
        project.write(&path(index), form(&accented(&faulty_max())));
        let run = project.scan(&[&path(index), "--fix"]);
        let method = &run.json()["methods"][0];
        assert_eq!((run.status, &method["line"]), (0, &5.into()), "form {index}: {run:#?}");
        assert_eq!(method["repair"]["edits"][0]["line"], 9, "form {index}");
        let fixed = fs::read(project.path(&path(index))).unwrap();
        assert_eq!(fixed, form(&accented(MAX)), "form {index}");
    }
}

#[test]
fn every_saved_form_of_the_config_is_read() {
    let project = Project::new();
    project.write("Max.java", MAX);
    let pasted: Form = |text| text.replace(' ', "\u{a0}").into();
    for (index, form) in ENCODINGS.iter().chain([&pasted]).enumerate() {
        project.write(
            "stryker.yml",
            form("# Größe\nunroll: 2\noverrides:\n    Max:\n        int-bits: 5\n"),
        );
        let bounds = &project.scan(&["--all"]).json()["methods"][0]["bounds"];
        assert_eq!((&bounds["unroll"], &bounds["int_bits"]), (&2.into(), &5.into()), "{index}");
    }
}

#[test]
fn an_unreadable_file_costs_only_itself() {
    let project = Project::git();
    project.write("Max.java", MAX);
    project.write("Huge.java", " ".repeat(9 << 20)).write("Torn.java", b"\xff\xfec\0l");
    project.run_git(&["add", "."]);
    for selection in ["--all", "--staged"] {
        let run = project.scan(&[selection]);
        assert_eq!(run.verdicts(), [". error", "Max.max verified", ". error"]);
        assert_eq!(run.status, 2);
        assert!(run.stdout.contains("limit of 8 MiB") && run.stdout.contains("save it as UTF-8"));
    }
}

#[test]
fn jml_that_a_formatter_switched_off_gets_a_warning() {
    let project = Project::new();
    project.write("Max.java", faulty_max().replace("//@", "// @"));
    let run = project.run(&["scan", "Max.java", "--quiet"]);
    assert!(run.stderr.contains("formatter") && run.stderr.contains("Max.java:2"), "{run:#?}");
    assert_eq!(run.status, 0);
}
