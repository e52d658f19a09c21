//! The repositories that are scanned.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

const FILES_PER_PACKAGE: usize = 25;
const FILES_PER_MODULE: usize = 500;
/// One class in this many has contracts.
const ANNOTATED_SHARE: usize = 10;

pub struct Repository {
    folder: TempDir,
    pub subject: Subject,
}

/// Two edits that keep the code correct.
pub struct Subject {
    /// To a method that no annotated one calls.
    pub plain: Edit,
    pub annotated: Edit,
}

pub struct Edit {
    path: String,
    before: &'static str,
    after: &'static str,
}

impl Repository {
    /// The examples, and one class with no contract.
    pub fn examples() -> Self {
        let annotated = Edit {
            path: "linked-list/src/main/java/SinglyLinkedList.java".into(),
            before: "node.value = value;",
            after: "node.next = null; node.value = value;",
        };
        let repository = Repository::new(annotated, 1);
        let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
        for entry in ignore::Walk::new(&examples).flatten().filter(|it| it.path().is_file()) {
            let path = entry.path().strip_prefix(&examples).unwrap().to_string_lossy();
            repository.write(&path, &fs::read_to_string(entry.path()).unwrap());
        }
        repository.write(&path(1), &class(1));
        repository.seal()
    }

    /// A Maven build of many modules. Each class uses one with half its number, so that all are
    /// connected and most imports cross packages.
    pub fn generated(files: usize) -> Self {
        let middle = files / 2 / ANNOTATED_SHARE * ANNOTATED_SHARE;
        let annotated =
            Edit { path: path(middle), before: "amount > limit", after: "limit <= amount" };
        let repository =
            Repository::new(annotated, middle / 4 / ANNOTATED_SHARE * ANNOTATED_SHARE + 1);
        let modules = (0..files.div_ceil(FILES_PER_MODULE)).map(|module| {
            repository.write(&format!("m{module}/pom.xml"), "<project/>\n");
            format!("<module>m{module}</module>")
        });
        let modules: String = modules.collect();
        repository.write("pom.xml", &format!("<project><modules>{modules}</modules></project>\n"));
        (0..files).for_each(|number| repository.write(&path(number), &class(number)));
        repository.seal()
    }

    fn new(annotated: Edit, plain_class: usize) -> Self {
        let plain = Edit { path: path(plain_class), before: "\", \"", after: "\"; \"" };
        Repository { folder: tempfile::tempdir().unwrap(), subject: Subject { plain, annotated } }
    }

    /// Commits the files, and packs them as a clone has them.
    fn seal(self) -> Self {
        self.git(&["init", "--initial-branch=main"]);
        // Git reads a file again for as long as it is no older than the index.
        std::thread::sleep(std::time::Duration::from_secs(1));
        self.commit();
        self.git(&["repack", "-a", "-d"]);
        self
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn write(&self, path: &str, text: &str) {
        let path = self.root().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn edit(&self, Edit { path, before, after }: &Edit) {
        let text = fs::read_to_string(self.root().join(path)).unwrap();
        assert!(text.contains(before), "{path} lacks `{before}`");
        self.write(path, &text.replace(before, after));
    }

    pub fn commit(&self) {
        self.git(&["add", "--all"]);
        self.git(&["commit", "--no-verify", "--no-gpg-sign", "--message", "Change"]);
    }

    pub fn git(&self, arguments: &[&str]) {
        let mut git = Command::new("git");
        git.args([
            "-c",
            "user.name=Bench",
            "-c",
            "user.email=bench@example.com",
            "-c",
            "gc.auto=0",
        ]);
        let output = git.args(arguments).current_dir(self.root()).output().expect("git runs");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

fn package(number: usize) -> String {
    format!("shop.p{}", number / FILES_PER_PACKAGE)
}

fn path(number: usize) -> String {
    let (module, folder) = (number / FILES_PER_MODULE, package(number).replace('.', "/"));
    format!("m{module}/src/main/java/{folder}/Part{number}.java")
}

fn class(number: usize) -> String {
    let used = if number == 0 { 1 } else { number / 2 };
    let jml = |clauses: &str| match number % ANNOTATED_SHARE {
        0 => format!("/*@ {clauses} @*/"),
        _ => "/** See the class comment. */".to_owned(),
    };
    let capped = jml(r"ensures \result <= limit && \result <= amount;");
    let total = jml(&format!(
        r"requires 0 <= count && count < 1000; ensures \result == count + {};",
        used % 100
    ));
    let (own_package, used_package, fee) = (package(number), package(used), number % 100);
    format!(
        r#"package {own_package};

import java.util.ArrayList;
import java.util.List;
import {used_package}.Part{used};

/** Part {number} of the shop: it keeps a list of names and works out a few amounts. */
public class Part{number} {{
    private final List<String> names = new ArrayList<>();
    private int visits;

    public static int fee() {{
        return {fee};
    }}

    {capped}
    public static int capped(int amount, int limit) {{
        if (amount > limit) {{
            return limit;
        }}
        return amount;
    }}

    {total}
    public static int total(int count) {{
        return count + Part{used}.fee();
    }}

    /** Adds a name, unless it is empty or known. */
    public boolean add(String name) {{
        visits++;
        if (name.isEmpty() || names.contains(name)) {{
            return false;
        }}
        return names.add(name);
    }}

    /** The length of the longest name. */
    public int width() {{
        int width = 0;
        for (String name : names) {{
            width = Math.max(width, name.length());
        }}
        return width;
    }}

    @Override
    public String toString() {{
        StringBuilder text = new StringBuilder("Part {number}: ");
        for (int i = 0; i < names.size(); i++) {{
            text.append(i == 0 ? "" : ", ").append(names.get(i));
        }}
        return text.append(" (").append(visits).append(" visits)").toString();
    }}
}}
"#
    )
}
