//! Where Java sources lie on disk: source roots, Maven and Gradle projects, and generated folders.

use std::fs;
use std::path::{Component, Path, PathBuf};

use super::read_text;

const BUILD_FILES: [&str; 6] = [
    "pom.xml",
    "build.gradle",
    "build.gradle.kts",
    "settings.gradle",
    "settings.gradle.kts",
    "build.xml",
];

/// Output folders. Each is also a fine name for a package, so it counts only beside a build file.
const OUTPUT_FOLDERS: [&str; 4] = ["target", "build", "out", "bin"];

pub(crate) fn is_source(path: &str) -> bool {
    path.ends_with(".java") || path.ends_with(".jml")
}

/// Whether a path, with `/` between folders, lies in a conventional place for generated code.
pub(crate) fn is_generated(path: &str) -> bool {
    let mut parent = "";
    path.split('/').any(|name| {
        matches!(
            (std::mem::replace(&mut parent, name), name),
            (_, "generated-sources" | "generated-test-sources" | "node_modules")
                | ("build" | "src", "generated")
        )
    })
}

/// The sources below a folder, short of hidden, ignored, generated and output folders.
/// Whatever cannot be listed goes to `failed`.
pub(crate) fn walk(folder: &Path, failed: &mut dyn FnMut(String)) -> Vec<PathBuf> {
    let top = folder.to_owned();
    let wanted = move |entry: &ignore::DirEntry| {
        if !entry.file_type().is_some_and(|kind| kind.is_dir()) {
            return is_source(&entry.file_name().to_string_lossy());
        }
        let is_output = OUTPUT_FOLDERS.iter().any(|name| entry.file_name() == *name)
            && entry.path().parent().is_some_and(has_build_file);
        !is_output && !is_generated(&relative(&top, entry.path()))
    };
    // Outside a repository, what a folder above ignores is no concern of this one.
    let in_repository = folder.ancestors().any(|above| above.join(".git").exists());
    let mut builder = ignore::WalkBuilder::new(folder);
    builder.require_git(in_repository).parents(in_repository).git_global(false);
    let mut files = Vec::new();
    for entry in builder.filter_entry(wanted).build() {
        match entry {
            Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_dir()) => {}
            Ok(entry) => files.push(entry.into_path()),
            Err(error) if error.is_io() => failed(error.to_string()),
            Err(_) => {}
        }
    }
    files
}

/// A place to look for the classes that a file names.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Root {
    /// A Maven or Gradle build, with all of its modules.
    Project(PathBuf),
    /// The folder that holds the top-level packages.
    Packages(PathBuf),
    /// The folder of a file whose package says nothing of the folders around it.
    Loose(PathBuf),
}

impl Root {
    pub(super) fn of(file: &Path) -> Root {
        let folder = file.parent().unwrap_or(file);
        let package = read_text(file).map(|(text, _)| package(&text)).unwrap_or_default();
        let package: PathBuf = package.iter().collect();
        let depth = package.components().count();
        let root = folder.ancestors().nth(depth).filter(|_| depth > 0 && folder.ends_with(package));
        match (project(root.unwrap_or(folder)), root) {
            (Some(project), _) => Root::Project(project.to_owned()),
            (None, Some(root)) => Root::Packages(root.to_owned()),
            (None, None) => Root::Loose(folder.to_owned()),
        }
    }

    pub(super) fn folder(&self) -> &Path {
        let (Root::Project(folder) | Root::Packages(folder) | Root::Loose(folder)) = self;
        folder
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        if let Root::Project(folder) = self {
            return walk(folder, &mut |_| {});
        }
        let (mut files, mut folders) = (Vec::new(), Vec::new());
        list(self.folder(), &mut files, &mut folders);
        // A loose file may lie in a home folder, which is too large to walk on the off chance.
        if matches!(self, Root::Loose(_)) && !names_a_folder(&files, &folders) {
            return files;
        }
        while let Some(folder) = folders.pop() {
            list(&folder, &mut files, &mut folders);
        }
        files
    }
}

/// Adds a folder's sources, and those of its folders that could be packages.
fn list(folder: &Path, files: &mut Vec<PathBuf>, folders: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let name = name.to_string_lossy();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            let is_output = OUTPUT_FOLDERS.contains(&&*name) && has_build_file(folder);
            if name.chars().all(is_name_part) && !is_output && !is_generated(&name) {
                folders.push(entry.path());
            }
        } else if is_source(&name) && !name.starts_with('.') {
            files.push(entry.path());
        }
    }
}

fn names_a_folder(files: &[PathBuf], folders: &[PathBuf]) -> bool {
    let prefix = |folder: &PathBuf| Some(format!("{}.", folder.file_name()?.to_str()?));
    let prefixes: Vec<String> = folders.iter().filter_map(prefix).collect();
    let mut texts = files.iter().filter_map(|file| read_text(file).ok());
    !prefixes.is_empty() && texts.any(|(text, _)| prefixes.iter().any(|name| text.contains(name)))
}

fn has_build_file(folder: &Path) -> bool {
    BUILD_FILES.iter().any(|name| folder.join(name).exists())
}

/// The top of the build that a source root such as `core/src/main/java` belongs to.
fn project(root: &Path) -> Option<&Path> {
    let sources = root.ancestors().take(3).find(|folder| folder.ends_with("src"))?;
    let module = sources.parent()?;
    let mut top = has_build_file(module).then_some(module);
    for folder in module.ancestors() {
        let has = |name: &str| folder.join(name).exists();
        // A Gradle module needs no build file of its own, and the nearest settings file rules.
        if has("settings.gradle") || has("settings.gradle.kts") {
            return Some(folder);
        }
        if top.is_some()
            && read_text(&folder.join("pom.xml")).is_ok_and(|(pom, _)| pom.contains("<module>"))
        {
            top = Some(folder);
        }
        if has(".git") {
            break;
        }
    }
    top
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// The names in a file's package declaration.
fn package(mut text: &str) -> Vec<String> {
    let mut names = Vec::new();
    loop {
        text = text.trim_start();
        let length = text.find(|character| !is_name_part(character)).unwrap_or(text.len());
        if let Some(comment) = text.strip_prefix("//") {
            text = comment.split_once(['\n', '\r']).map_or("", |(_, rest)| rest);
        } else if let Some(comment) = text.strip_prefix("/*") {
            text = comment.split_once("*/").map_or("", |(_, rest)| rest);
        } else if let Some(rest) = text.strip_prefix('.') {
            text = rest;
        } else if length > 0 && (!names.is_empty() || &text[..length] == "package") {
            names.push(text[..length].to_owned());
            text = &text[length..];
        } else {
            return names.into_iter().skip(1).collect();
        }
    }
}

/// The one name of an absolute path as seen from `root`, with `/` between folders.
pub(crate) fn relative(root: &Path, path: &Path) -> String {
    let text = |path: &Path| path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    if let Ok(below) = path.strip_prefix(root) {
        return text(below);
    }
    for (climbs, above) in root.ancestors().enumerate() {
        let is_top = !above.components().any(|part| matches!(part, Component::Normal(_)));
        if let (Ok(below), false) = (path.strip_prefix(above), is_top) {
            return "../".repeat(climbs) + &text(below);
        }
    }
    text(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_package_is_found_behind_comments() {
        assert_eq!(package("/* package x; */ // y\r\npackage a . /**/ b;\nclass A {}"), ["a", "b"]);
        assert!(package("import a.b; class A {}").is_empty());
        assert!(package("/* unfinished").is_empty());
    }

    #[test]
    fn only_conventional_places_are_generated() {
        assert!(is_generated("core/target/generated-sources/p/A.java"));
        assert!(is_generated("build/generated/A.java"));
        assert!(!is_generated("src/main/java/p/generated/A.java"));
    }

    #[cfg(unix)]
    #[test]
    fn a_path_outside_the_root_climbs_unless_they_share_nothing() {
        let seen = |path| relative(Path::new("/home/a/p"), Path::new(path));
        assert_eq!(seen("/home/a/p/A.java"), "A.java");
        assert_eq!(seen("/home/a/q/B.java"), "../q/B.java");
        assert_eq!(seen("/opt/C.java"), "/opt/C.java");
    }
}
