//! `--emit-tests`: the tests compile, fail on the faulty code and pass on the fixed code.

use std::path::Path;

use crate::support::{Project, Run, has_program, is_installed};

/// Each `«faulty→fixed»` is the one fault of its method.
const FAULTS: &str = include_str!("../java/emitted.txt");

const JARS: &str = "junit-jupiter-api junit-jupiter-engine junit-platform-commons \
    junit-platform-console junit-platform-engine junit-platform-launcher junit-platform-reporting \
    opentest4j apiguardian-api picocli";

fn version(fixed: bool) -> String {
    let choose = |part: &str| {
        let Some((choice, rest)) = part.split_once('»') else { return part.to_owned() };
        let (before, after) = choice.split_once('→').unwrap();
        format!("{}{rest}", if fixed { after } else { before })
    };
    FAULTS.split('«').map(choose).collect()
}

/// Debian's JUnit 5, if it and a JDK are installed.
fn junit() -> Option<String> {
    let jars: Vec<_> = JARS.split(' ').map(|jar| format!("/usr/share/java/{jar}.jar")).collect();
    let found = has_program("javac") && jars.iter().all(|jar| Path::new(jar).exists());
    is_installed("a JDK with Debian's junit5", found).then(|| jars.join(":"))
}

fn compile(project: &Project, junit: &str, files: &[&str]) {
    let options = ["-encoding", "UTF-8", "-cp", junit, "-d", "classes"];
    let run = Run::of(project.command("javac", &options).args(files).env("LC_ALL", "C.UTF-8"));
    assert_eq!(run.status, 0, "{}", run.stderr);
}

fn assert_tests(project: &Project, junit: &str, count: usize, outcome: &str) {
    let class_path = format!("{junit}:classes");
    let launcher = "org.junit.platform.console.ConsoleLauncher";
    // Maven and Gradle run tests with assertions on.
    let arguments = ["-ea", "-cp", &class_path, launcher, "--scan-classpath", "classes"];
    let run = Run::of(project.command("java", &arguments).env("LC_ALL", "C.UTF-8"));
    assert!(
        run.stdout.contains(&format!(" {count} tests {outcome}")),
        "{}{}",
        run.stdout,
        run.stderr
    );
}

#[test]
fn emitted_tests_fail_before_the_fix_and_pass_after_it() {
    let project = Project::new();
    project.write("src/shop/Faults.java", version(false));
    let run =
        project.run(&["scan", "src", "--no-repair", "--format", "json", "--emit-tests", "test"]);
    let report = run.json();
    let test_path = |method: &serde_json::Value| {
        let path = method["counterexample"]["test"]["path"].as_str();
        format!("test/{}", path.unwrap_or_else(|| panic!("no test for {method:#}")))
    };
    let methods = report["methods"].as_array().unwrap().iter();
    let tests: Vec<_> = methods.filter(|it| it["verdict"] != "verified").map(test_path).collect();
    assert_eq!(tests.len(), FAULTS.matches('«').count(), "{:#?}", run.verdicts());

    let Some(junit) = junit() else { return };
    let files = tests.iter().map(String::as_str).chain(["src/shop/Faults.java"]);
    compile(&project, &junit, &files.collect::<Vec<_>>());
    assert_tests(&project, &junit, tests.len(), "failed");

    project.write("src/shop/Faults.java", version(true));
    compile(&project, &junit, &["src/shop/Faults.java"]);
    assert_tests(&project, &junit, tests.len(), "successful");
}

#[test]
fn a_failure_that_no_jvm_can_show_has_no_test() {
    let project = Project::new();
    // The loop ends once `n` wraps around, which takes a JVM no time.
    for body in ["//@ assert n > 0;", "//@ decreases n;\nwhile (n > 0) n++;"] {
        project.write("A.java", format!("class A {{\nvoid f(int n) {{\n{body}\n}}\n}}\n"));
        let run = project.scan(&["A.java", "--no-repair"]);
        assert_eq!(run.verdicts(), ["A.f violated"]);
        assert!(run.json()["methods"][0]["counterexample"]["test"].is_null());
    }
}
