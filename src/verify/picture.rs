//! An input in Java's own terms: names for its objects, literals for its values.

use std::collections::BTreeMap;

use crate::interpret::arithmetic::to_f64;
use crate::interpret::{Heap, Input, NULL, Subject, Value};
use crate::ir::*;
use crate::scan::result::{Binding, Object};

/// Longer arrays are shown in part, and larger inputs by their first facts.
const MOST_ELEMENTS: usize = 12;
const MOST_FACTS: usize = 16;

pub(crate) struct Picture<'a> {
    program: &'a Program,
    input: &'a Input,
    /// Whether each static is a constant.
    fixed: &'a [bool],
    names: BTreeMap<Value, String>,
    /// The named objects, in the order in which they were met.
    order: Vec<Value>,
    roots: Vec<(String, Ty, Value)>,
}

pub(super) fn simple_name(program: &Program, class: ClassId) -> &str {
    program.class(class).name.rsplit('.').next().unwrap_or_default()
}

impl<'a> Picture<'a> {
    pub(crate) fn new(subject: Subject<'a>, input: &'a Input) -> Self {
        let (program, target) = (subject.program, subject.program.target());
        let parameters = target.locals.iter().zip(&input.args).skip(target.is_constructor.into());
        let mut roots: Vec<_> =
            parameters.map(|(l, &value)| (l.name.clone(), l.ty, value)).collect();
        if !target.is_static && !target.is_constructor {
            roots[0].0 = "this".into();
        }
        let (names, order, fixed) = (BTreeMap::new(), Vec::new(), &subject.prelude.fixed[..]);
        let mut picture = Picture { program, input, fixed, names, order, roots };
        let mut read = vec![false; program.statics.len()];
        for (_, item) in crate::analysis::walk::relevant_items(program) {
            item.exprs(&mut |expr| {
                if let ExprKind::Static(id) = expr.kind {
                    read[id.index()] = true;
                }
            });
        }
        for (index, field) in
            program.statics.iter().enumerate().filter(|s| !fixed[s.0] && read[s.0])
        {
            let name = format!("{}.{}", simple_name(program, field.owner), field.name);
            picture.roots.push((name, field.ty, input.heap.cells[index]));
        }
        for (name, ty, value) in picture.roots.clone() {
            if picture.needs_name(&input.heap, ty, value) {
                picture.names.insert(value, name);
                picture.order.push(value);
            }
        }
        picture.order.clone().into_iter().for_each(|root| picture.visit(root));
        picture
    }

    fn needs_name(&self, heap: &Heap, ty: Ty, value: Value) -> bool {
        ty.is_reference() && !self.names.contains_key(&value) && self.literal(heap, value).is_none()
    }

    fn visit(&mut self, object: Value) {
        let heap = &self.input.heap;
        for (_, ty, value) in self.members(object) {
            if self.needs_name(heap, ty, value) {
                self.name(heap, value);
                self.order.push(value);
                self.visit(value);
            }
        }
    }

    /// `n0` for a `ListNode`, `a0` for an array.
    fn name(&mut self, heap: &Heap, object: Value) {
        let class = simple_name(self.program, heap.object(object).class);
        let initial = class.chars().rfind(|c| c.is_uppercase()).filter(|_| !class.ends_with(']'));
        let initial: String = initial.unwrap_or('a').to_lowercase().collect();
        let is_free = |name: &String| {
            !self
                .names
                .values()
                .chain(self.roots.iter().map(|root| &root.0))
                .any(|other| other == name)
        };
        let name = (0..).map(|number| format!("{initial}{number}")).find(is_free);
        self.names.insert(object, name.unwrap_or_default());
    }

    fn model_field(&self, heap: &Heap, object: Value, name: &str) -> Option<Value> {
        let class = self.program.class(heap.object(object).class);
        let field = class.fields.iter().find(|&&field| self.program.field(field).name == name);
        let value = heap.field(self.program, object, *field.filter(|_| class.library)?);
        (value != NULL).then_some(value)
    }

    fn elements(&self, array: Value) -> impl Iterator<Item = (Ty, Value)> + '_ {
        let heap = &self.input.heap;
        let ty = heap.cell_type(self.program, array, 0);
        heap.contents(array).iter().map(move |&value| (ty, value))
    }

    /// The fields of an object, or the elements of an array or a collection.
    fn members(&self, object: Value) -> Vec<(String, Ty, Value)> {
        let (program, heap) = (self.program, &self.input.heap);
        let class = program.class(heap.object(object).class);
        let model = |name| self.model_field(heap, object, name);
        let indexed = |label: &str, array| {
            let elements = self.elements(array).enumerate();
            elements
                .map(|(index, (ty, value))| (format!("{label}[{index}]"), ty, value))
                .collect::<Vec<_>>()
        };
        match (class.kind, model("elements"), model("keys").zip(model("values"))) {
            (ClassKind::Array(_), ..) => indexed("", object),
            (_, Some(elements), _) => indexed("", elements),
            (_, _, Some((keys, values))) => {
                [indexed("key", keys), indexed("value", values)].concat()
            }
            _ => {
                let fields =
                    class.fields.iter().map(|&id| program.field(id)).zip(heap.contents(object));
                fields.map(|(field, &value)| (field.name.clone(), field.ty, value)).collect()
            }
        }
    }

    /// Null, a string, a box or a constant, as it would be written.
    fn literal(&self, heap: &Heap, object: Value) -> Option<String> {
        if object == NULL {
            return Some("null".into());
        }
        let (program, class) = (self.program, heap.object(object).class);
        if class == program.known.string {
            let chars = heap.contents(object)[0];
            let units = (chars != NULL).then(|| heap.contents(chars))?;
            return Some(format!(
                "\"{}\"",
                units.iter().map(|&unit| escaped(unit, '"')).collect::<String>()
            ));
        }
        if let ClassKind::Boxed { .. } = program.class(class).kind {
            return Some(primitive(heap.cell_type(program, object, 0), heap.contents(object)[0]));
        }
        let mut statics = program.statics.iter().zip(&heap.cells).zip(self.fixed);
        let ((field, _), _) =
            statics.find(|((f, v), fixed)| **fixed && f.ty.is_reference() && **v == object)?;
        Some(format!("{}.{}", simple_name(program, field.owner), field.name))
    }

    fn show(&self, ty: Ty, value: Value) -> String {
        self.show_in(&self.input.heap, ty, value)
    }

    fn show_in(&self, heap: &Heap, ty: Ty, value: Value) -> String {
        match ty.is_reference() {
            true => self
                .names
                .get(&value)
                .cloned()
                .or_else(|| self.literal(heap, value))
                .unwrap_or_default(),
            false => primitive(ty, value),
        }
    }

    /// A value of a run on this input, whose heap may have further objects.
    pub(super) fn show_later(&mut self, heap: &Heap, ty: Ty, value: Value) -> String {
        if self.needs_name(heap, ty, value) {
            self.name(heap, value);
        }
        self.show_in(heap, ty, value)
    }

    /// `getNode(1)`.
    pub(crate) fn call(&self) -> String {
        let target = self.program.target();
        let has_receiver = !target.is_static && !target.is_constructor;
        let count = target.arity as usize - usize::from(!target.is_static);
        let args = self.roots.iter().skip(has_receiver.into()).take(count);
        let mut earlier: Vec<(Value, String)> = Vec::new();
        let show = |&(_, ty, value): &(String, Ty, Value)| {
            let text = self.show(ty, value);
            // One literal twice would be one object.
            let is_copy = text.starts_with('"')
                && earlier.iter().any(|(other, same)| *other != value && *same == text);
            earlier.push((value, text.clone()));
            if is_copy { format!("new String({text})") } else { text }
        };
        let args: Vec<String> = args.map(show).collect();
        let new = if target.is_constructor { "new " } else { "" };
        format!("{new}{}({})", target.name, args.join(", "))
    }

    /// The one field that leads from an object to another of its class, if that makes it a list.
    fn link(&self, object: Value) -> Option<usize> {
        let class = self.input.heap.object(object).class;
        let is_link = |&(_, ty, _): &(String, Ty, Value)| ty == Ty::Ref(class);
        let members = self.members(object);
        let is_list = members.iter().filter(|member| is_link(member)).count() == 1;
        members.iter().position(is_link).filter(|_| is_list && self.names.contains_key(&object))
    }

    /// `→ n0 → n1 → null`, as far as it has not been shown yet.
    fn chain(&self, mut object: Value, shown: &mut Vec<Value>) -> String {
        let mut text = format!(" → {}", self.show(Ty::Null, object));
        while let Some(link) =
            (object != NULL && !shown.contains(&object)).then(|| self.link(object)).flatten()
        {
            shown.push(object);
            object = self.members(object)[link].2;
            text += &format!(" → {}", self.show(Ty::Null, object));
        }
        text
    }

    /// The entry state in a few facts. Fields that nothing reads are left out.
    pub(crate) fn facts(&self) -> Vec<String> {
        let (program, heap) = (self.program, &self.input.heap);
        let items: Vec<_> =
            crate::analysis::walk::relevant_items(program).into_iter().map(|item| item.1).collect();
        let effects = crate::analysis::Effects::of(program, &items);
        let (mut facts, mut chained) = (Vec::new(), Vec::new());
        let statics = self
            .roots
            .iter()
            .filter(|root| root.0.contains('.') && self.show(root.1, root.2) != root.0);
        facts.extend(
            statics.map(|(name, ty, value)| format!("{name} = {}", self.show(*ty, *value))),
        );
        for &object in &self.order {
            let (name, class) = (&self.names[&object], program.class(heap.object(object).class));
            if let Some(contents) = self.contents(object) {
                facts.push(format!("{name} = {contents}"));
                continue;
            }
            let declared = self.roots.iter().find(|root| root.0 == *name).map(|root| root.1);
            if declared.is_some_and(|ty| ty != Ty::Ref(heap.object(object).class)) {
                facts.push(format!(
                    "{name} instanceof {}",
                    simple_name(program, heap.object(object).class)
                ));
            }
            for (slot, (field, ty, value)) in self.members(object).into_iter().enumerate() {
                let is_link = self.link(object) == Some(slot);
                if is_link && chained.contains(&object) || !effects.reads(class.fields[slot]) {
                    continue;
                }
                chained.extend(is_link.then_some(object));
                facts.push(
                    match ty.is_reference() && value != NULL && self.link(value).is_some() {
                        true => format!("{name}.{field}{}", self.chain(value, &mut chained)),
                        false => format!("{name}.{field} = {}", self.show(ty, value)),
                    },
                );
            }
        }
        if facts.len() > MOST_FACTS {
            let more = facts.split_off(MOST_FACTS - 1).len();
            facts.push(format!("… and {more} more"));
        }
        facts
    }

    /// `{1, 0}` for an array, `[1, 0]` for a collection and `{"a"=1}` for a map.
    fn contents(&self, object: Value) -> Option<String> {
        let heap = &self.input.heap;
        let shown = |array| self.elements(array).map(|(ty, value)| self.show(ty, value));
        let list = |mut items: Vec<String>| {
            if items.len() > MOST_ELEMENTS {
                let last = items
                    .iter()
                    .rposition(|item| Some(item) != items.last())
                    .map_or(0, |at| at + 1);
                let count = items.len();
                items.truncate((last + 1).min(MOST_ELEMENTS));
                items.push(format!("… {count} in all"));
            }
            items.join(", ")
        };
        let model = |name| self.model_field(heap, object, name);
        if self.program.element(heap.object(object).class).is_some() {
            Some(format!("{{{}}}", list(shown(object).collect())))
        } else if let Some((keys, values)) = model("keys").zip(model("values")) {
            let entries =
                shown(keys).zip(shown(values)).map(|(key, value)| format!("{key}={value}"));
            Some(format!("{{{}}}", list(entries.collect())))
        } else {
            model("elements").map(|elements| format!("[{}]", list(shown(elements).collect())))
        }
    }

    fn binding(&self, (name, ty, value): (String, Ty, Value)) -> Binding {
        let is_object = ty.is_reference() && self.order.contains(&value);
        Binding { name, value: self.show(ty, value), is_object }
    }

    pub(super) fn roots(&self) -> Vec<Binding> {
        self.roots.iter().map(|root| self.binding(root.clone())).collect()
    }

    pub(super) fn objects(&self) -> Vec<Object> {
        let object = |&object: &Value| Object {
            name: self.names[&object].clone(),
            class: simple_name(self.program, self.input.heap.object(object).class).into(),
            fields: self.members(object).into_iter().map(|member| self.binding(member)).collect(),
        };
        self.order.iter().map(object).collect()
    }
}

fn escaped(unit: Value, quote: char) -> String {
    match char::from_u32(unit as u32) {
        Some('\n') => "\\n".into(),
        Some('\r') => "\\r".into(),
        Some(c) if c == quote || c == '\\' => format!("\\{c}"),
        Some(c @ ' '..='~') => c.into(),
        _ => format!("\\u{unit:04x}"),
    }
}

fn primitive(ty: Ty, value: Value) -> String {
    let (least, most) = ty.range();
    let boxed = match ty {
        Ty::Int => "Integer",
        Ty::Long => "Long",
        Ty::Float => "Float",
        _ => "Double",
    };
    match ty {
        Ty::Void | Ty::Set => String::new(),
        Ty::Bool => (value != 0).to_string(),
        Ty::Char => format!("'{}'", escaped(value, '\'')),
        Ty::Int | Ty::Long if value == least => format!("{boxed}.MIN_VALUE"),
        Ty::Int | Ty::Long if value == most => format!("{boxed}.MAX_VALUE"),
        Ty::Long if Ty::Int.wrap(value) != value => format!("{value}L"),
        Ty::Float | Ty::Double => match to_f64(ty, value) {
            number if number.is_nan() => format!("{boxed}.NaN"),
            f64::INFINITY => format!("{boxed}.POSITIVE_INFINITY"),
            f64::NEG_INFINITY => format!("{boxed}.NEGATIVE_INFINITY"),
            number if ty == Ty::Float => format!("{:?}f", number as f32),
            number => format!("{number:?}"),
        },
        _ => value.to_string(),
    }
}
