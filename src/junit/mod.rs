//! Counterexamples as JUnit 5 tests that fail on the faulty code and pass on the fixed code.

mod arithmetic;
mod check;
mod file;
mod model_method;
mod observe;
mod setup;
mod spec;
mod syntax;

use crate::interpret::{Input, Subject};
use crate::ir::Ty;
use crate::scan::result::TestFile;
use syntax::{simple_name, with_initial};

/// The test for an input that breaks the target's contract.
///
/// `None` if a JVM would show nothing, as when only a loop invariant or a clause about a ghost
/// field breaks, or if the input cannot be built there.
pub(crate) fn test_file(subject: Subject, input: &Input) -> Option<TestFile> {
    let (input, symptom) = observe::symptom(subject, input)?;
    let (body, members) = check::write(subject, &input, symptom)?;

    let (program, target) = (subject.program, subject.program.target());
    let owner = program.class(target.owner);
    let package = owner.binary_name.rsplit_once('.').map_or("", |(package, _)| package);
    let name = if target.is_constructor { "constructor" } else { &target.name };
    let class =
        format!("{}{}Test", simple_name(program, Ty::Ref(target.owner)), with_initial(name, true));
    let own_classes = program.classes.iter().filter(|class| !class.library);
    let own_names = own_classes.filter_map(|class| class.name.rsplit('.').next());
    let is_in_java_lang =
        |name: &&str| crate::library::source(&format!("java.lang.{name}")).is_some();
    let frame = file::Frame {
        package,
        class: &class,
        method: &format!("{name}MeetsItsContract"),
        hiding: own_names.filter(is_in_java_lang).collect(),
    };
    let folders: String = package.split_terminator('.').map(|part| format!("{part}/")).collect();
    Some(TestFile { path: format!("{folders}{class}.java"), source: frame.around(&body, &members) })
}
