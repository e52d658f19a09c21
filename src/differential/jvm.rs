//! The oracle: a real JVM.

use std::path::Path;
use std::process::Command;

use super::Probes;

const DRIVER: &str = r#"
class Driver {
    public static void main(String[] numbers) throws Exception {
        StringBuilder out = new StringBuilder();
        for (int probe = 0; probe < Integer.parseInt(numbers[0]); probe++) {
            java.lang.reflect.Method method =
                Probes.class.getDeclaredMethod("probe" + probe, int.class, int.class, int.class);
            for (int i = 1; i < numbers.length; i += 3) {
                try {
                    Object result = method.invoke(null, Integer.valueOf(numbers[i]),
                        Integer.valueOf(numbers[i + 1]), Integer.valueOf(numbers[i + 2]));
                    if (result instanceof Long) out.append(result);
                    else for (char c : (char[]) result) out.append(c >= ' ' && c <= '~' ? "" + c : "<" + (int) c + ">");
                } catch (java.lang.reflect.InvocationTargetException thrown) {
                    out.append("throws ").append(thrown.getCause().getClass().getName());
                }
                out.append('\n');
            }
        }
        System.out.print(out);
    }
}
"#;

/// Whether there is a JDK. Without one a test is skipped, except in CI.
pub(super) fn is_available() -> bool {
    let found = Command::new("javac").arg("-version").output().is_ok_and(|it| it.status.success());
    if !found {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "CI needs a JDK");
        eprintln!("skipped: there is no JDK on the PATH");
    }
    found
}

/// Runs a tool of the JDK, which must succeed, and gives its output.
pub(super) fn run(tool: &str, folder: &Path, arguments: &[String]) -> String {
    let quick_start =
        if tool == "java" { "-XX:TieredStopAtLevel=1" } else { "-J-XX:TieredStopAtLevel=1" };
    let output =
        Command::new(tool).arg(quick_start).args(arguments).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// How each probe ends on each input.
pub(super) fn endings(probes: &Probes) -> Option<Vec<String>> {
    is_available().then_some(())?;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Probes.java"), probes.source() + DRIVER).unwrap();
    run("javac", folder.path(), &["-nowarn".into(), "Probes.java".into()]);
    let start = ["-Duser.language=en", "-Duser.country=US", "-cp", ".", "Driver"];
    let mut arguments = start.map(String::from).to_vec();
    arguments.push(probes.bodies.len().to_string());
    arguments.extend(probes.inputs.iter().flatten().map(i32::to_string));
    let endings: Vec<_> =
        run("java", folder.path(), &arguments).lines().map(String::from).collect();
    assert_eq!(endings.len(), probes.bodies.len() * probes.inputs.len());
    Some(endings)
}
