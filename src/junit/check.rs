//! The body of a test: build the input, make the call, and assert what the faulty code breaks.

use rustc_hash::FxHashMap;

use super::observe::Symptom;
use super::setup::Setup;
use super::spec::{Translator, reflective_call};
use super::syntax::{Code, Level, Names, class_name, field_name, quote, simple_name, with_initial};
use crate::analysis::walk::{self, Item};
use crate::interpret::{Detail, Failure, Heap, Input, NULL, Subject, Value};
use crate::ir::{
    Access, Behavior, Case, ClassId, Clause, Expr, LocalId, Precondition, Program, StmtKind, Ty,
};
use crate::scan::result::FailureKind;
use crate::source::Span;

struct Writer<'a> {
    program: &'a Program,
    heap: &'a Heap,
    spec: Translator<'a>,
    /// The receiver and the arguments that are objects, with their variables.
    roots: Vec<(Value, Code)>,
    call: Code,
    /// What must run before any class of the program is loaded.
    first: Option<&'static str>,
    before: Vec<String>,
    /// The call and what follows it.
    after: Vec<String>,
}

/// The lines of the test method, and the other members that they need.
pub(super) fn write(
    subject: Subject,
    input: &Input,
    symptom: Symptom,
) -> Option<(Vec<String>, Vec<String>)> {
    let (program, target) = (subject.program, subject.program.target());
    let mut setup = Setup::new(subject, &input.heap);
    let parameters = target.locals.iter().zip(&input.args).enumerate();
    let parameters: Vec<_> = parameters.skip(usize::from(target.is_constructor)).collect();
    let receiver_name = with_initial(simple_name(program, Ty::Ref(target.owner)), false);
    let mut names = Vec::new();
    for &(index, (local, &value)) in &parameters {
        let is_receiver = index == 0 && !target.is_static;
        let name = setup.names.fresh(if is_receiver { &receiver_name } else { &local.name });
        if local.ty.is_reference() {
            setup.reserve(value, &name);
        }
        names.push(name);
    }
    let (mut variables, mut args, mut roots) = (FxHashMap::default(), Vec::new(), Vec::new());
    for (&(index, (local, &value)), name) in parameters.iter().zip(&names) {
        let code = setup.variable(name, local.ty, value)?;
        if local.ty.is_reference() && value != NULL {
            roots.push((value, code.clone()));
        }
        variables.insert(LocalId(index as u32), code.clone());
        args.push(code);
    }
    setup.statics()?;
    let watched = match symptom {
        Symptom::Changed(cell) => Some(setup.reader(cell)?),
        _ => None,
    };

    let receiver = (!target.is_static && !target.is_constructor).then(|| args.remove(0));
    let spec = Translator {
        program,
        names: std::mem::replace(&mut setup.names, Names::new()),
        variables,
        locals: &target.locals,
        result: None,
        model_methods: Vec::new(),
        needs_entry: false,
    };
    let call = reflective_call(program, program.target, receiver, args);
    let (before, after) = (Vec::new(), Vec::new());
    let mut writer =
        Writer { program, heap: &input.heap, spec, roots, call, first: None, before, after };
    match symptom {
        Symptom::NoEnd => writer.ends(),
        Symptom::Changed(_) => writer.keeps(watched?),
        Symptom::Failure { failure, threw } => writer.meets(failure, threw)?,
    }
    writer.finish(setup.lines)
}

impl Writer<'_> {
    fn finish(mut self, mut lines: Vec<String>) -> Option<(Vec<String>, Vec<String>)> {
        let result = self.spec.result.clone().filter(|_| self.returns_object());
        let members = self.spec.define_model_methods()?;
        if self.spec.needs_entry {
            let mut roots: Vec<_> =
                self.roots.iter().map(|(_, code)| code.clone().argument()).collect();
            for field in self.program.statics.iter().filter(|field| field.access != Access::Hidden)
            {
                let owner = format!("type({})", class_name(self.program, field.owner));
                if !self.program.class(field.owner).library && !roots.contains(&owner) {
                    roots.push(owner);
                }
            }
            lines.push(format!("rememberEntry({});", roots.join(", ")));
        }
        let quantifies = self.after.iter().chain(&members).any(|code| code.contains("existing("));
        if let (Some(result), true) = (result, quantifies) {
            self.after.insert(1, format!("exitRoots.add({});", result.text));
        }
        lines.splice(..0, self.first.map(str::to_owned));
        lines.append(&mut self.before);
        if !lines.is_empty() {
            lines.push(String::new());
        }
        lines.append(&mut self.after);
        Some((lines, members))
    }

    fn returns_object(&self) -> bool {
        self.program.target().result.is_reference() || self.program.target().is_constructor
    }

    fn ends(&mut self) {
        let call = &self.call.text;
        self.after.push(format!("assertTimeoutPreemptively(Duration.ofSeconds(2), () -> {call});"));
    }

    fn keeps(&mut self, watched: Code) {
        let name = self.spec.names.fresh("before");
        self.before.push(format!("Object {name} = {};", watched.text));
        self.after.push(format!("thrownBy(() -> {});", self.call.text));
        let assertion = if watched.ty == "Object" { "assertSame" } else { "assertEquals" };
        self.after.push(format!("{assertion}({name}, {}, \"not assignable\");", watched.text));
    }

    fn meets(&mut self, failure: Failure, threw: bool) -> Option<()> {
        let target = self.program.target();
        match (failure.detail, failure.clause) {
            (Detail::NullResult, _) => {
                self.after.push(format!("assertNotNull({}, \"the result\");", self.call.text));
            }
            (Detail::NullField(declaration), _) => self.field_is_set(declaration, threw)?,
            (Detail::DidNotThrow, _) => {
                self.after
                    .push(format!("assertThrows(Throwable.class, () -> {});", self.call.text));
            }
            (Detail::Thrown(class), None) => self.does_not_throw(class),
            (_, Some(_)) if failure.kind == FailureKind::Assertion => {
                let enable = "getClass().getClassLoader().setDefaultAssertionStatus(true);";
                self.first = Some(enable);
                self.after.push(format!("{};", self.call.text));
            }
            (Detail::None | Detail::Thrown(_), Some(span)) => {
                let is_it = |clause: &&Clause| clause.span == span;
                for case in &target.contract.cases {
                    if let Some(clause) = case.ensures.iter().find(is_it) {
                        return self.ensures(Some(case), clause);
                    }
                    if let Some(signals) = case.signals.iter().find(|s| s.clause.span == span) {
                        return self.signals(case, signals);
                    }
                }
                match (target.contract.constraints.iter().find(is_it), failure.detail) {
                    (Some(clause), _) => self.ensures(None, clause)?,
                    (_, Detail::Thrown(class)) => self.does_not_throw(class),
                    _ => self.invariant(span, threw)?,
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// Correct code may throw something else on this input, where the contract lets it.
    fn does_not_throw(&mut self, class: ClassId) {
        let cases = &self.program.target().contract.cases;
        let is_normal =
            !cases.is_empty() && cases.iter().all(|case| case.behavior == Behavior::Normal);
        if is_normal || !has_throw(self.program) {
            return self.after.push(format!("{};", self.call.text));
        }
        let (thrown, class) = (self.catch(), class_name(self.program, class));
        self.after.push(format!(
            "if ({thrown} != null && {thrown}.getClass() == type({class})) throw {thrown};"
        ));
    }

    /// Makes the call, and names what it throws.
    fn catch(&mut self) -> String {
        let thrown = self.spec.names.fresh("thrown");
        self.after.push(format!("Throwable {thrown} = thrownBy(() -> {});", self.call.text));
        thrown
    }

    /// Makes the call, and names its result.
    fn invoke(&mut self) {
        let target = self.program.target();
        if target.result == Ty::Void && !target.is_constructor {
            return self.after.push(format!("{};", self.call.text));
        }
        let ty = if target.is_constructor {
            "Object".to_owned()
        } else {
            self.spec.type_name(target.result)
        };
        let name = self.spec.names.fresh("result");
        self.after.push(format!("{ty} {name} = {};", self.call.clone().cast(&ty).text));
        let result = Code::primary(name, &ty);
        if target.is_constructor {
            self.spec.variables.insert(LocalId(0), result.clone());
        }
        self.spec.result = Some(result);
    }

    /// Evaluates the case's `old` clauses, as far as a JVM can.
    fn name_old_values(&mut self, case: &Case) {
        for precondition in &case.preconditions {
            if let Precondition::Old(local, clause) = precondition
                && let Some(value) =
                    self.spec.typed(&clause.expr, self.spec.locals[local.index()].ty)
            {
                self.before.push(format!("{} = {};", self.spec.declare(*local), value.text));
            }
        }
    }

    fn assertion(&self, holds: &Code, span: Span) -> [String; 2] {
        let text = self.program.text(span).lines();
        let words = text.flat_map(|line| {
            let line = line.trim_start();
            line.strip_prefix("//").unwrap_or(line).trim_start_matches('@').split_whitespace()
        });
        let message = quote(&words.collect::<Vec<_>>().join(" "));
        [format!("assertTrue({},", holds.text), format!("        {message});")]
    }

    fn ensures(&mut self, case: Option<&Case>, clause: &Clause) -> Option<()> {
        case.into_iter().for_each(|case| self.name_old_values(case));
        self.invoke();
        let holds = self.spec.expr(&clause.expr)?;
        self.after.extend(self.assertion(&holds, clause.span));
        Some(())
    }

    fn signals(&mut self, case: &Case, signals: &crate::ir::Signals) -> Option<()> {
        self.name_old_values(case);
        let thrown = self.catch();
        self.spec.variables.insert(signals.variable, Code::primary(&thrown, "Throwable"));
        let holds = self.spec.expr(&signals.clause.expr)?;
        let applies =
            format!("type({}).isInstance({thrown})", class_name(self.program, signals.class));
        if holds.text == "false" {
            self.after.push(format!("if ({applies}) throw {thrown};"));
        } else {
            let holds =
                Code::new(format!("!{applies} || {}", holds.at(Level::Or)), Level::Or, "boolean");
            self.after.extend(self.assertion(&holds, signals.clause.span));
        }
        Some(())
    }

    /// Makes the call, and gives the objects of a class that owe their invariants after it. Each
    /// comes with a test of whether it is of that class, where only the run can tell.
    fn owing(&mut self, has: &dyn Fn(ClassId) -> bool, threw: bool) -> Vec<(Code, Option<String>)> {
        let (program, target) = (self.program, self.program.target());
        if threw {
            self.catch();
        } else {
            self.invoke();
        }
        let roots = self.roots.iter().filter(|(object, _)| has(self.heap.object(*object).class));
        let mut owing: Vec<_> = roots.map(|(_, code)| (code.clone(), None)).collect();
        let returned = if target.is_constructor { Ty::Ref(target.owner) } else { target.result };
        let classes = (0..program.classes.len() as u32).map(ClassId).filter(|&class| has(class));
        let widest = classes.min_by_key(|&class| program.class(class).supertypes.len());
        if let (Some(result), Ty::Ref(returned), Some(class)) =
            (self.spec.result.clone(), returned, widest)
        {
            let test = format!("type({}).isInstance({})", class_name(program, class), result.text);
            if program.is_subclass(returned, class) || program.is_subclass(class, returned) {
                owing.push((result, Some(test).filter(|_| !target.is_constructor)));
            }
        }
        owing
    }

    fn invariant(&mut self, span: Span, threw: bool) -> Option<()> {
        let program = self.program;
        let expr: &Expr = &walk::invariants(program).find(|it| it.clause.span == span)?.clause.expr;
        let has = |class| program.class(class).invariants.iter().any(|it| it.clause.span == span);
        let owing = self.owing(&has, threw);
        if program.static_invariants.iter().any(|it| it.clause.span == span) {
            let holds = self.spec.invariant(expr, None)?;
            self.after.extend(self.assertion(&holds, span));
        }
        for (object, test) in owing {
            let mut holds = self.spec.invariant(expr, Some(object))?;
            if let Some(test) = test {
                holds.text = format!("!{test} || {}", holds.at(Level::Or));
            }
            self.after.extend(self.assertion(&holds, span));
        }
        Some(())
    }

    fn field_is_set(&mut self, declaration: Span, threw: bool) -> Option<()> {
        let program = self.program;
        let index =
            program.fields.iter().position(|field| field.span == declaration && !field.ghost)?;
        let id = crate::ir::FieldId(index as u32);
        let name = field_name(program, id);
        for (object, test) in self.owing(&|class| program.class(class).fields.contains(&id), threw)
        {
            let guard = test.map(|test| format!("if ({test}) ")).unwrap_or_default();
            self.after.push(format!("{guard}assertNotNull(get({}, {name}), {name});", object.text));
        }
        Some(())
    }
}

/// Whether the user's code that the target runs has a `throw`.
fn has_throw(program: &Program) -> bool {
    let methods = walk::relevant_methods(program).into_iter().map(|id| program.method(id));
    let mut found = false;
    for body in methods.filter(|method| !method.library).filter_map(walk::body) {
        body.walk(&mut |item| {
            found |=
                matches!(item, Item::Stmt(stmt) if matches!(stmt.kind, StmtKind::Throw { .. }));
        });
    }
    found
}
