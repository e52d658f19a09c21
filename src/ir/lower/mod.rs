//! Lowers one method, and all that it needs, to a [`Program`].
//!
//! Work is queued as it is discovered, so only what the method can reach is parsed. A fault that is
//! `unsupported` rises to the nearest operand or statement whose type is known, and stands there as
//! an `Unsupported` node. Any other fault refuses the method.

mod bounds;
mod calls;
mod classes;
mod compile;
mod constants;
mod constructors;
mod contracts;
mod conversions;
mod dispatch;
mod entry;
mod expressions;
mod fingerprint;
mod flow;
mod frame;
mod lambdas;
mod loops;
mod methods;
mod mutability;
mod names;
mod operators;
mod ordering;
mod overloads;
mod reach;
mod slice;
mod specs;
mod statements;
mod statics;
mod switches;
#[cfg(test)]
mod tests;
mod validation;

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::compile::compile_errors;
use self::constants::Constant;
pub(super) use self::fingerprint::fingerprint;
use self::frame::*;
use super::resolve::{
    CONSTRUCTOR, FieldSymbol, MethodSymbol, Scope, Sym, Symbols, Type, Visibility,
};
use super::sources::{Sources, is_model};
use super::*;
use crate::java::{self, ClassSort, ExprKind as Syntax, Fault, Outcome};
use crate::source::{FileId, Span};

type MethodRef<'w> = Rc<MethodSymbol<'w>>;
type FieldRef<'w> = Rc<FieldSymbol<'w>>;

pub(super) fn program(
    sources: &Sources,
    file: FileId,
    key: &MethodKey,
    extent: Extent,
) -> Result<Program, Refusal> {
    let (lowering, outcome) = Lowering::of_method(sources, file, key, extent);
    match outcome {
        Ok(known) => Ok(lowering.finish(known)),
        Err(Fault { span, message, unsupported: true }) => {
            Err(Refusal::Unsupported(sources.diagnostic(span, message)))
        }
        Err(Fault { span, message, .. }) => Err(Refusal::Error(sources.diagnostic(span, message))),
    }
}

/// The target is always the first method.
const TARGET: MethodId = MethodId(0);

enum Job<'w> {
    Class(ClassId),
    Method(MethodId, MethodRef<'w>),
    Invariants(Sym),
    StaticInvariants(Sym),
    Initialiser(MethodId, FieldRef<'w>),
    Instance(ClassId),
    Dispatch(ClassId, usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Strictness {
    /// Whatever `javac` rejects is an error.
    Compiler,
    /// Only what has no meaning is an error.
    Normal,
    /// The verdict does not rest on this code, so an error in it is only `Unsupported`.
    Lenient,
}

struct Lowering<'w> {
    symbols: Symbols<'w>,
    /// The class of the target, which [`Access`] is judged from.
    viewer: Sym,
    strictness: Strictness,
    frame: Frame<'w>,
    jobs: VecDeque<Job<'w>>,
    classes: classes::Classes<'w>,
    statics: statics::Statics<'w>,
    methods: methods::Methods<'w>,
    dispatch: dispatch::Dispatch<'w>,
    inputs: entry::Inputs,
    slice: slice::Slice,
    strings: Vec<Vec<u16>>,
    string_ids: FxHashMap<Rc<[u16]>, StringId>,
    warnings: Vec<(Span, String)>,
    /// The declarations that the program was made from.
    used: FxHashSet<Span>,
    /// How many expressions have been lowered, and how many frames are open.
    steps: u32,
    depth: usize,
    /// The boolean constant expressions, which `javac`'s flow analysis treats apart.
    settled: FxHashMap<Span, bool>,
}

impl<'w> Lowering<'w> {
    fn new(sources: &'w Sources, file: FileId) -> Self {
        let symbols = Symbols::new(sources);
        Lowering {
            viewer: symbols.object,
            strictness: Strictness::Normal,
            frame: Frame::new(symbols.scope(symbols.object, sources.unit(file))),
            symbols,
            jobs: VecDeque::new(),
            classes: Default::default(),
            statics: Default::default(),
            methods: Default::default(),
            dispatch: Default::default(),
            inputs: Default::default(),
            slice: slice::Slice::new(slice::ROOMS[0]),
            strings: Vec::new(),
            string_ids: FxHashMap::default(),
            warnings: Vec::new(),
            used: FxHashSet::default(),
            steps: 0,
            depth: 0,
            settled: FxHashMap::default(),
        }
    }

    fn of_method(
        sources: &'w Sources,
        file: FileId,
        key: &MethodKey,
        extent: Extent,
    ) -> (Self, Outcome<KnownClasses>) {
        let mut lowering = Lowering::new(sources, file);
        let mut outcome = lowering.run(file, key, extent);
        for &room in &slice::ROOMS[1..] {
            if !lowering.slice.is_overgrown {
                break;
            }
            lowering = Lowering { slice: slice::Slice::new(room), ..Lowering::new(sources, file) };
            outcome = lowering.run(file, key, extent);
        }
        (lowering, outcome)
    }

    fn run(&mut self, file: FileId, key: &MethodKey, extent: Extent) -> Outcome<KnownClasses> {
        let target = listing::find(&mut self.symbols, file, key)?;
        self.viewer = target.owner;
        self.method_id(&target);
        let known = self.known_classes();
        if target.is_constructor() {
            self.instantiate(&Type::raw(target.owner));
        }
        for &class in self.symbols.ancestors(target.owner).iter() {
            self.assume_static_invariants(class);
        }
        self.close(&target)?;
        if extent == Extent::Repair {
            self.slice.freeze();
            self.strictness = Strictness::Lenient;
            self.reach_for_repair(&target);
            self.close(&target)?;
        }
        Ok(known)
    }

    /// Code decides what the entry heap can hold, and its classes decide what calls can run.
    fn close(&mut self, target: &MethodRef<'w>) -> Outcome<()> {
        loop {
            while let Some(job) = self.jobs.pop_front() {
                match job {
                    Job::Class(id) => self.complete_class(id),
                    Job::Method(id, method) => self.define_declared(id, &method)?,
                    Job::Invariants(class) => self.define_invariants(class)?,
                    Job::StaticInvariants(class) => self.define_static_invariants(class)?,
                    Job::Initialiser(id, field) => self.define_initialiser(id, &field)?,
                    Job::Instance(class) => self.add_instance(class),
                    Job::Dispatch(class, call) => self.resolve_dispatch(class, call)?,
                }
            }
            self.describe_entry(target)?;
            if self.jobs.is_empty() {
                return Ok(());
            }
        }
    }

    fn known_classes(&mut self) -> KnownClasses {
        let mut exception = |name: &str| {
            let class = Type::raw(self.symbols.library(&format!("java.lang.{name}Exception")));
            self.instantiate(&class)
        };
        KnownClasses {
            runtime_exception: exception("Runtime"),
            null_pointer: exception("NullPointer"),
            array_index: exception("ArrayIndexOutOfBounds"),
            arithmetic: exception("Arithmetic"),
            class_cast: exception("ClassCast"),
            negative_size: exception("NegativeArraySize"),
            array_store: exception("ArrayStore"),
            object: self.class_id(&self.symbols.object_type()),
            string: self.instantiate(&self.symbols.string_type()),
            char_array: self.instantiate(&Type::Array(Rc::new(Type::Primitive(Ty::Char)))),
        }
    }

    fn finish(mut self, known: KnownClasses) -> Program {
        self.relate_arrays();
        self.retire_idle_fields();
        self.note_overriders();
        let sources = self.symbols.sources;
        self.warnings.sort();
        self.warnings.dedup();
        Program {
            target: TARGET,
            classes: self.classes.list,
            fields: self.classes.fields,
            statics: self.statics.list,
            methods: self.methods.list.into_iter().map(Arc::new).collect(),
            strings: self.strings,
            static_invariants: self.statics.invariants,
            entry: self.inputs.entry,
            known,
            files: self
                .symbols
                .read
                .iter()
                .map(|&id| (id, sources.unit(id).file.clone()))
                .collect(),
            warnings: self.warnings,
        }
    }

    /// What an `Unsupported` node says in place of this fault, unless it refuses the method.
    fn tolerate(&self, fault: Fault) -> Outcome<Arc<str>> {
        if fault.unsupported {
            Ok(fault.message.into())
        } else if is_model(fault.span.file) {
            Ok(format!("a faulty library model ({})", fault.message).into())
        } else if self.strictness == Strictness::Lenient {
            Ok(format!("faulty source ({})", fault.message).into())
        } else {
            Err(fault)
        }
    }

    fn with_strictness<T>(
        &mut self,
        strictness: Strictness,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.strictness, strictness);
        let result = work(self);
        self.strictness = outer;
        result
    }

    /// Whether to report what only a compiler minds. JML is not its business.
    fn is_compiling(&self) -> bool {
        self.strictness == Strictness::Compiler && !self.frame.mode.in_jml
    }

    fn warn_unchecked(&mut self, span: Span, what: &str) {
        if self.strictness == Strictness::Normal {
            self.warnings.push((span, format!("{what} is read but not checked")));
        }
    }

    fn access(&mut self, owner: Sym, visibility: Visibility, is_hidden: bool) -> Access {
        let is_internal = self.symbols.is_library(owner) && visibility != Visibility::Public;
        if is_hidden {
            Access::Hidden
        } else if !is_internal && self.symbols.can_access(self.viewer, owner, visibility) {
            Access::Allowed
        } else {
            Access::Denied
        }
    }
}
