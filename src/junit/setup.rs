//! The statements that rebuild an entry state.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{
    Code, Level, Names, class_name, field_name, is_jdk_class, is_nameable, literal, quote,
    quote_units, signature, simple_name, type_name, with_initial,
};
use crate::interpret::{Heap, NULL, Subject, Value};
use crate::ir::{Access, Body, ClassId, ClassKind, Program, Ty};

pub(super) struct Setup<'a> {
    program: &'a Program,
    heap: &'a Heap,
    /// For each static, whether it is a constant and not part of the input.
    fixed: &'a [bool],
    pub(super) names: Names,
    pub(super) lines: Vec<String>,
    /// How the test refers to each object that it has or has built.
    objects: FxHashMap<Value, Code>,
    /// The name that an object gets when it is built.
    reserved: FxHashMap<Value, String>,
    /// Objects that cannot exist before their parts, while those are being built.
    waiting: FxHashSet<Value>,
    /// `Class` objects of the input stand for any classes, so they are given these in turn.
    spare_classes: std::slice::Iter<'static, &'static str>,
}

impl<'a> Setup<'a> {
    pub(super) fn new(subject: Subject<'a>, heap: &'a Heap) -> Setup<'a> {
        let program = subject.program;
        let mut setup = Setup {
            program,
            heap,
            fixed: &subject.prelude.fixed,
            names: Names::new(),
            lines: Vec::new(),
            objects: FxHashMap::default(),
            reserved: FxHashMap::default(),
            waiting: FxHashSet::default(),
            spare_classes: ["Void", "Math", "Thread", "Runtime", "Process", "Package"].iter(),
        };
        for (index, text) in program.strings.iter().enumerate() {
            let code = Code::primary(quote_units(text.iter().copied()), "String");
            setup.objects.insert(2 * index as Value + 2, code);
        }
        setup.name_constants();
        setup
    }

    /// The objects that static initialisers made exist already; each is named by a path to it.
    fn name_constants(&mut self) {
        let program = self.program;
        let mut queue = std::collections::VecDeque::new();
        for ((field, &value), &fixed) in
            program.statics.iter().zip(&self.heap.cells).zip(self.fixed)
        {
            if !fixed || !field.ty.is_reference() || value == NULL {
                continue;
            }
            let owner = class_name(program, field.owner);
            if field.access != Access::Hidden {
                queue.push_back((value, format!("get(type({owner}), {})", quote(&field.name))));
            } else if let Some(name) = self.class_object_name(value) {
                queue.push_back((value, format!("type({name})")));
            }
        }
        while let Some((object, path)) = queue.pop_front() {
            if object == NULL || self.objects.contains_key(&object) {
                continue;
            }
            let class = self.heap.object(object).class;
            let contents = self.heap.contents(object);
            if program.element(class).is_some_and(Ty::is_reference) {
                let paths = (0..).map(|index| format!("((Object[]) {path})[{index}]"));
                queue.extend(contents.iter().copied().zip(paths));
            }
            for (&id, &value) in program.class(class).fields.iter().zip(contents) {
                let field = program.field(id);
                if field.ty.is_reference() && !field.ghost && !program.class(field.owner).library {
                    queue.push_back((value, format!("get({path}, {})", field_name(program, id))));
                }
            }
            let code = Code::primary(path, "Object").cast(&type_name(program, Ty::Ref(class)));
            self.objects.insert(object, code);
        }
    }

    fn class_object_name(&self, object: Value) -> Option<String> {
        let (names, _) = self.part(object, "names").filter(|&(names, _)| names != NULL)?;
        Some(quote_units(self.text(self.part(names, "binary")?.0)?))
    }

    /// Gives the mutable statics their values.
    pub(super) fn statics(&mut self) -> Option<()> {
        for (field, &value) in self.program.statics.iter().zip(&self.heap.cells) {
            let is_own = !self.program.class(field.owner).library && field.access != Access::Hidden;
            if field.initialiser.is_none() && is_own {
                let value = self.value(field.ty, value)?.text;
                let (owner, name) = (class_name(self.program, field.owner), quote(&field.name));
                self.lines.push(format!("setStatic({owner}, {name}, {value});"));
            }
        }
        Some(())
    }

    /// An expression that reads a cell, or the whole state of the library object that it is part of.
    /// Its type is `Object` if its values are to be compared by identity.
    pub(super) fn reader(&self, cell: usize) -> Option<Code> {
        let (program, heap) = (self.program, self.heap);
        let read =
            |text, ty: Ty| Code::primary(text, if ty.is_reference() { "Object" } else { "Number" });
        if let Some(field) = program.statics.get(cell) {
            let text =
                format!("get(type({}), {})", class_name(program, field.owner), quote(&field.name));
            return (field.access != Access::Hidden).then(|| read(text, field.ty));
        }
        let mut all = 1..=heap.objects.len() as Value;
        let offset = |object| cell.wrapping_sub(heap.object(object).start as usize);
        let object = all.clone().find(|&object| offset(object) < heap.contents(object).len())?;
        let ty = heap.cell_type(program, object, offset(object));
        let class = program.class(heap.object(object).class);
        let holds_it = |other: &Value| {
            let parts = ["elements", "keys", "values"].map(|name| self.part(*other, name));
            program.class(heap.object(*other).class).library
                && parts.iter().flatten().any(|&(part, _)| part == object)
        };
        let whole = all.find(holds_it).unwrap_or(object);
        let code = self.objects.get(&whole)?.at(Level::Primary);
        Some(match class.fields.get(offset(object)) {
            None if whole == object => read(format!("{code}[{}]", offset(object)), ty),
            Some(&field) if program.field(field).ghost => return None,
            Some(&field) if !class.library => {
                read(format!("get({code}, {})", field_name(program, field)), ty)
            }
            _ => Code::primary(format!("stateOf({code})"), "List"),
        })
    }

    /// Asks that an object be built under this name, unless it has one.
    pub(super) fn reserve(&mut self, object: Value, name: &str) {
        if object != NULL && !self.objects.contains_key(&object) {
            self.reserved.entry(object).or_insert_with(|| name.to_owned());
        }
    }

    /// A variable of this name that holds the value.
    pub(super) fn variable(&mut self, name: &str, ty: Ty, value: Value) -> Option<Code> {
        let code = self.value(ty, value)?;
        if code.text == name {
            return Some(code);
        }
        let ty = type_name(self.program, ty);
        self.lines.push(format!("{ty} {name} = {};", code.text));
        Some(Code::primary(name, &ty))
    }

    pub(super) fn value(&mut self, ty: Ty, value: Value) -> Option<Code> {
        if !ty.is_reference() || value == NULL {
            return Some(literal(ty, value));
        }
        if let Some(code) = self.objects.get(&value) {
            return Some(code.clone());
        }
        self.waiting.insert(value).then_some(())?;
        let id = self.heap.object(value).class;
        let class = self.program.class(id);
        match class.kind {
            ClassKind::Array(element) => self.array(value, element),
            _ if class.library => self.library_object(value, id),
            ClassKind::Record => self.record(value, id),
            ClassKind::Class | ClassKind::Opaque => self.plain_object(value, id),
            _ => None,
        }
    }

    fn bind(&mut self, object: Value, creation: &str) -> Code {
        let ty = Ty::Ref(self.heap.object(object).class);
        let stem = with_initial(&simple_name(self.program, ty).replace("[]", "Array"), false);
        let name = self.reserved.remove(&object).unwrap_or_else(|| self.names.fresh(&stem));
        let ty = type_name(self.program, ty);
        self.lines.push(format!("{ty} {name} = {creation};"));
        let code = Code::primary(name, &ty);
        self.objects.insert(object, code.clone());
        code
    }

    fn values(&mut self, ty: Ty, array: Value) -> Option<Vec<Code>> {
        self.heap.contents(array).iter().map(|&value| self.value(ty, value)).collect()
    }

    fn array(&mut self, array: Value, element: Ty) -> Option<Code> {
        let name = type_name(self.program, element);
        let Ty::Ref(element_class) = element else {
            let values: Vec<_> = self.values(element, array)?.into_iter().map(|c| c.text).collect();
            return Some(self.bind(array, &format!("{{{}}}", values.join(", "))));
        };
        let length = self.heap.contents(array).len();
        let creation = if is_nameable(self.program, element) {
            let (base, dimensions) = name.split_at(name.find('[').unwrap_or(name.len()));
            format!("new {base}[{length}]{dimensions}")
        } else {
            let call = format!("array({}, {length})", class_name(self.program, element_class));
            Code::primary(call, "Object[]").cast(&format!("{name}[]")).text
        };
        let code = self.bind(array, &creation);
        for (index, value) in self.values(element, array)?.into_iter().enumerate() {
            if value.ty != "null" {
                self.lines.push(format!("{}[{index}] = {};", code.text, value.text));
            }
        }
        Some(code)
    }

    fn plain_object(&mut self, object: Value, id: ClassId) -> Option<Code> {
        let program = self.program;
        // Its methods would be the contract's, which no class file holds.
        let lacks_body = |m: &std::sync::Arc<crate::ir::Method>| {
            m.owner == id && matches!(m.body, Body::Contract(_)) && m.access != Access::Hidden
        };
        if program.methods.iter().any(lacks_body) {
            return None;
        }
        let code = self.bind(object, &format!("allocate({})", class_name(program, id)));
        for (&id, &value) in program.class(id).fields.iter().zip(self.heap.contents(object)) {
            let field = program.field(id);
            let owner = program.class(field.owner);
            if owner.library && owner.name != "java.lang.Throwable" {
                return None;
            }
            if value != 0 && !field.ghost && !owner.library {
                let value = self.value(field.ty, value)?.text;
                let name = field_name(program, id);
                self.lines.push(format!("set({}, {name}, {value});", code.text));
            }
        }
        Some(code)
    }

    /// Reflection cannot set the fields of a record, so it goes through its constructor.
    fn record(&mut self, object: Value, id: ClassId) -> Option<Code> {
        let program = self.program;
        let fields = program.class(id).fields.iter().map(|&field| program.field(field));
        let fields: Vec<_> = fields.filter(|field| !field.ghost).collect();
        let types = signature(program, fields.iter().map(|field| field.ty));
        let mut parts = vec![class_name(program, id), quote(&types)];
        for field in fields {
            let value = self.heap.contents(object)[field.slot as usize];
            parts.push(self.value(field.ty, value)?.argument());
        }
        Some(self.bind(object, &format!("construct({})", parts.join(", "))))
    }

    /// A field of a library model, with its type.
    fn part(&self, object: Value, name: &str) -> Option<(Value, Ty)> {
        let fields = &self.program.class(self.heap.object(object).class).fields;
        let id = *fields.iter().find(|&&id| self.program.field(id).name == name)?;
        Some((self.heap.field(self.program, object, id), self.program.field(id).ty))
    }

    fn text(&self, string: Value) -> Option<Vec<u16>> {
        let (units, _) = self.part(string, "value").filter(|&(units, _)| units != NULL)?;
        Some(self.heap.contents(units).iter().map(|&unit| unit as u16).collect())
    }

    fn library_object(&mut self, object: Value, id: ClassId) -> Option<Code> {
        let program = self.program;
        is_jdk_class(program, id).then_some(())?;
        let name = type_name(program, Ty::Ref(id));
        let mut part = |field: &str| {
            let (value, ty) = self.part(object, field)?;
            Some(self.value(ty, value)?.text)
        };
        let creation = match name.as_str() {
            "String" => return self.string(object),
            "StringBuilder" | "StringBuffer" => format!("new {name}({})", part("text")?),
            "java.util.regex.Pattern" => format!("{name}.compile(\"\")"),
            "Optional" => format!("Optional.ofNullable({})", part("value")?),
            "Date" => format!("new Date({})", part("millis")?),
            "LocalDate" => format!("LocalDate.ofEpochDay({})", part("epochDay")?),
            "AtomicInteger" => format!("new AtomicInteger({})", part("value")?),
            "Class" => format!("{}.class", self.spare_classes.next()?),
            "java.io.PrintStream" => "new java.io.PrintStream(System.out)".to_owned(),
            "java.util.logging.Logger" => format!("{name}.getAnonymousLogger()"),
            "Object" | "java.util.Random" => format!("new {name}()"),
            _ if matches!(program.class(id).kind, ClassKind::Boxed { .. }) => {
                format!("{name}.valueOf({})", part("value")?)
            }
            _ if self.part(object, "message").is_some() => format!("new {name}()"),
            _ => return self.collection(object, &name),
        };
        Some(self.bind(object, &creation))
    }

    fn string(&mut self, object: Value) -> Option<Code> {
        let text = self.text(object)?;
        let is_twin = |other: Value| {
            other != object
                && self.heap.object(other).class == self.program.known.string
                && self.text(other).as_ref() == Some(&text)
        };
        // A literal is shared with every other of the same text, which `==` would notice.
        let has_twin = (1..=self.heap.objects.len() as Value).any(is_twin);
        let quoted = quote_units(text);
        if has_twin {
            return Some(self.bind(object, &format!("new String({quoted})")));
        }
        self.waiting.remove(&object);
        Some(Code::new(quoted, Level::Primary, "String"))
    }

    fn collection(&mut self, object: Value, name: &str) -> Option<Code> {
        let any = Ty::Ref(self.program.known.object);
        let (elements, _) = self.part(object, "elements").or(self.part(object, "keys"))?;
        let code = self.bind(object, &format!("new {name}()"));
        let elements = self.values(any, elements)?;
        if let Some((values, _)) = self.part(object, "values") {
            for (key, value) in elements.iter().zip(self.values(any, values)?) {
                self.lines.push(format!("{}.put({}, {});", code.text, key.text, value.text));
            }
        } else {
            let add = |element: &Code| format!("{}.add({});", code.text, element.text);
            self.lines.extend(elements.iter().map(add));
        }
        Some(code)
    }
}
