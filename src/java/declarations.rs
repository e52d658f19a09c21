//! Reads classes, members and types from tree-sitter's nodes.

use std::sync::OnceLock;

use super::generated;
use super::syntax::*;
use super::tree::{Node, Reader, child_of_kind, children, fields};
use crate::jml::{Preamble, Spec};
use crate::source::Span;

impl ClassDecl {
    fn empty(sort: ClassSort, name: Name, span: Span) -> Self {
        let (modifiers, type_parameters, interfaces, fields, methods) = Default::default();
        let (initialisers, classes, clauses, broken) = Default::default();
        ClassDecl {
            sort,
            name,
            modifiers,
            type_parameters,
            superclass: None,
            interfaces,
            fields,
            methods,
            initialisers,
            classes,
            clauses,
            broken,
            span,
        }
    }
}

impl Reader<'_> {
    pub(super) fn top_level_class(
        &self,
        node: Node,
        imports: &mut Vec<Import>,
    ) -> Outcome<ClassDecl> {
        let mut class = self.class(node)?;
        if let Some(parser) = self.jml(self.previous_end(class.span.start), class.name.span.start) {
            class.modifiers.0.extend(parser.class_header(imports).0);
        }
        Ok(class)
    }

    pub(super) fn class(&self, node: Node) -> Outcome<ClassDecl> {
        let sort = match node.kind() {
            "class_declaration" => ClassSort::Class,
            "interface_declaration" | "annotation_type_declaration" => ClassSort::Interface,
            "enum_declaration" => ClassSort::Enum,
            "record_declaration" => ClassSort::Record,
            _ => return Err(self.unexpected(node)),
        };
        let mut class =
            ClassDecl::empty(sort, self.name(self.field(node, "name")?), self.span(node));
        class.modifiers = self.modifiers(node);
        class.type_parameters = self.type_parameters(node)?;
        if let Some(superclass) = node.child_by_field_name("superclass") {
            class.superclass = Some(self.reference_type(self.child(superclass, 0)?)?);
        }
        let listed = node.child_by_field_name("interfaces");
        if let Some(list) = listed.or_else(|| child_of_kind(node, "extends_interfaces")) {
            class.interfaces = self.type_names(self.child(list, 0)?)?;
        }
        let (components, varargs) = match node.child_by_field_name("parameters") {
            Some(list) => self.parameters(list)?,
            None => (Vec::new(), false),
        };
        for component in &components {
            let mut variable = component.clone();
            variable.modifiers.add("private", variable.name.span);
            variable.modifiers.add("final", variable.name.span);
            let span = Span { start: variable.ty.span.start, ..variable.name.span };
            class.fields.push(FieldDecl::new(variable, None, span));
        }
        self.nested(node, || self.class_body(self.field(node, "body")?, &mut class))?;
        generated::complete(&mut class, &components, varargs);
        Ok(class)
    }

    pub(super) fn anonymous_class(&self, body: Node) -> Outcome<ClassDecl> {
        let span = self.span(body);
        let name = Name { text: String::new(), span: Span { end: span.start, ..span } };
        let mut class = ClassDecl::empty(ClassSort::Class, name, span);
        self.nested(body, || self.class_body(body, &mut class))?;
        Ok(class)
    }

    fn class_body(&self, body: Node, class: &mut ClassDecl) -> Outcome<()> {
        let mut members = children(body);
        if let Some(rest) = members.pop_if(|last| last.kind() == "enum_body_declarations") {
            members.extend(children(rest));
        }
        let span = self.span(body);
        let mut at = span.start + 1;
        for member in members {
            let extent = self.span(member);
            self.pass_broken(&mut at, extent.start, class);
            let declarator = member.child_by_field_name("declarator").unwrap_or(member);
            let named_at = declarator.child_by_field_name("name").map_or(extent, |n| self.span(n));
            let preamble = self.preamble(at, named_at.start, class);
            if let Err(fault) = self.member(member, preamble, class) {
                class.broken.push((Span { start: at, ..extent }, fault));
            }
            at = extent.end;
        }
        self.pass_broken(&mut at, span.end, class);
        self.preamble(at, span.end, class).without_method(class);
        Ok(())
    }

    /// Takes in the members before an offset that were left out of the excerpt.
    fn pass_broken(&self, at: &mut u32, end: u32, class: &mut ClassDecl) {
        let first = self.broken.partition_point(|(span, _)| span.start < *at);
        for (span, fault) in self.broken[first..].iter().take_while(|(span, _)| span.start < end) {
            self.preamble(*at, span.start, class);
            class.broken.push((Span { start: *at, ..*span }, fault.clone()));
            *at = span.end;
        }
    }

    fn preamble(&self, start: u32, end: u32, class: &mut ClassDecl) -> Preamble {
        self.jml(start, end).map_or_else(Preamble::default, |parser| parser.preamble(class))
    }

    fn member(&self, node: Node, preamble: Preamble, class: &mut ClassDecl) -> Outcome<()> {
        match node.kind() {
            "method_declaration"
            | "constructor_declaration"
            | "compact_constructor_declaration" => {
                let method = self.method(node, preamble, class)?;
                class.methods.push(method);
            }
            "field_declaration" | "constant_declaration" => {
                let mut modifiers = self.modifiers(node);
                modifiers.0.extend(preamble.without_method(class).0);
                for declarator in fields(node, "declarator") {
                    let variable =
                        self.variable(modifiers.clone(), self.field(node, "type")?, declarator)?;
                    let value = declarator.child_by_field_name("value").map(|v| self.expression(v));
                    class.fields.push(FieldDecl::new(variable, value, self.span(node)));
                }
            }
            "enum_constant" => {
                preamble.without_method(class);
                let constant = self.enum_constant(node, &class.name)?;
                class.fields.push(constant);
            }
            "block" | "static_initializer" => {
                let is_static = node.kind() != "block";
                let body = self.lazy_body(if is_static { self.child(node, 0)? } else { node });
                class.initialisers.push(Initialiser { is_static, body });
            }
            "annotation_type_element_declaration" => {
                return Err(Fault::unsupported(self.span(node), "an element of an annotation"));
            }
            _ => {
                let mut nested = self.class(node)?;
                nested.modifiers.0.extend(preamble.without_method(class).0);
                class.classes.push(nested);
            }
        }
        Ok(())
    }

    fn enum_constant(&self, node: Node, class: &Name) -> Outcome<FieldDecl> {
        let (name, span) = (self.name(self.field(node, "name")?), self.span(node));
        let ty = TypeName { kind: TypeKind::Named(vec![class.clone()], None), span: name.span };
        let args = node.child_by_field_name("arguments").map(|list| self.expressions(list));
        let body = node.child_by_field_name("body").map(|body| self.anonymous_class(body));
        let (args, body) = (args.transpose()?.unwrap_or_default(), body.transpose()?);
        let kind = ExprKind::New(Box::new(New { outer: None, ty: ty.clone(), args, body }));
        let mut modifiers = Modifiers::default();
        for word in ["public", "static", "final"] {
            modifiers.add(word, name.span);
        }
        let field =
            FieldDecl::new(Variable { modifiers, ty, name }, Some(Ok(Expr { kind, span })), span);
        Ok(FieldDecl { is_enum_constant: true, ..field })
    }

    fn method(&self, node: Node, preamble: Preamble, class: &mut ClassDecl) -> Outcome<MethodDecl> {
        let mut span = self.span(node);
        span.start = preamble.start.map_or(span.start, |start| start.min(span.start));
        let mut modifiers = self.modifiers(node);
        modifiers.0.extend(preamble.modifiers.0);
        let mut spec = preamble.spec.unwrap_or_else(|| Ok(Spec::default()));
        let list = node.child_by_field_name("parameters");
        let (parameters, varargs) =
            list.map(|l| self.parameters(l)).transpose()?.unwrap_or_default();
        // A constructor in a `.jml` file was given braces that are not in the source.
        let is_written = |body: &Node| {
            let start = self.span(*body).start;
            let opener = self.excerpt.tokens.java_in(start, start + 1).first();
            self.excerpt.fixed.is_some() || opener.is_some_and(|token| token.is(b'{'))
        };
        let body = node.child_by_field_name("body").filter(is_written).map(|b| self.lazy_body(b));
        if let Some(list) = list {
            let end = body.as_ref().map_or(span.end, |body| body.span.start);
            if let Some(late) = self.preamble(self.span(list).end, end, class).spec {
                spec = spec.and_then(|early| Ok(early.also(late?)));
            }
        }
        let result = node.child_by_field_name("type").map(|ty| self.type_name(ty)).transpose()?;
        let name = self.name(self.field(node, "name")?);
        if result.is_none() && name.text != class.name.text && self.excerpt.fixed.is_none() {
            let message = format!("method `{}` has no return type; add one", name.text);
            return Err(Fault::error(name.span, message));
        }
        let for_methods = ["static", "abstract", "native", "default"];
        if let (None, Some(word)) = (&result, modifiers.find(&for_methods)) {
            let message = format!("a constructor cannot be `{}`; remove that", word.text);
            return Err(Fault::error(word.span, message));
        }
        let dimensions = self.dimensions(node)?;
        let throws = child_of_kind(node, "throws").map(|list| self.type_names(list));
        Ok(MethodDecl {
            name,
            modifiers,
            type_parameters: self.type_parameters(node)?,
            result: result.map(|ty| ty.array(dimensions)),
            parameters,
            varargs,
            throws: throws.transpose()?.unwrap_or_default(),
            spec,
            body,
            origin: if list.is_some() { Origin::Written } else { Origin::Compact },
            span,
        })
    }

    fn lazy_body(&self, node: Node) -> LazyBody {
        let span = self.span(node);
        if self.omitted.binary_search(&span.start).is_ok() {
            LazyBody { span, parsed: OnceLock::new() }
        } else {
            LazyBody::ready(span, self.whole_body(node))
        }
    }

    /// The parameters, and whether the last takes any number of arguments.
    pub(super) fn parameters(&self, list: Node) -> Outcome<(Vec<Variable>, bool)> {
        let (mut parameters, mut varargs) = (Vec::new(), false);
        for node in children(list) {
            let mut modifiers = self.modifiers(node);
            let span = self.span(node);
            if let Some(parser) = self.jml(self.previous_end(span.start), span.end) {
                modifiers.0.extend(parser.only_modifiers()?.0);
            }
            match (node.kind(), &children(node)[..]) {
                ("formal_parameter" | "spread_parameter", _) if varargs => {
                    let message = "no parameter may follow one with `...`; move that to the end";
                    return Err(Fault::error(span, message));
                }
                ("formal_parameter", _) => {
                    parameters.push(self.variable(modifiers, self.field(node, "type")?, node)?);
                }
                ("spread_parameter", [parts @ .., declarator]) => {
                    let ty = parts.iter().find(|part| part.kind() != "modifiers").unwrap_or(&node);
                    let variable = self.variable(modifiers, *ty, *declarator)?;
                    parameters.push(Variable { ty: variable.ty.array(1), ..variable });
                    varargs = true;
                }
                _ => {}
            }
        }
        Ok((parameters, varargs))
    }

    pub(super) fn variable(
        &self,
        modifiers: Modifiers,
        ty: Node,
        declarator: Node,
    ) -> Outcome<Variable> {
        let ty = self.type_name(ty)?.array(self.dimensions(declarator)?);
        Ok(Variable { modifiers, ty, name: self.name(self.field(declarator, "name")?) })
    }

    pub(super) fn modifiers(&self, node: Node) -> Modifiers {
        let Some(list) = child_of_kind(node, "modifiers") else { return Modifiers::default() };
        let read = |modifier: Node| match modifier.child_by_field_name("name") {
            Some(name) => {
                let simple = self.text(name).rsplit('.').next().unwrap_or_default().trim();
                Name { text: format!("@{simple}"), span: self.span(modifier) }
            }
            None => self.name(modifier),
        };
        Modifiers(list.children(&mut list.walk()).map(read).collect())
    }

    fn type_parameters(&self, node: Node) -> Outcome<Vec<TypeParameter>> {
        let Some(list) = node.child_by_field_name("type_parameters") else { return Ok(Vec::new()) };
        let read = |parameter: Node| {
            let name = child_of_kind(parameter, "type_identifier").unwrap_or(parameter);
            let bounds = child_of_kind(parameter, "type_bound").map(|list| self.type_names(list));
            Ok(TypeParameter {
                name: self.name(name),
                bounds: bounds.transpose()?.unwrap_or_default(),
            })
        };
        children(list).into_iter().map(read).collect()
    }

    /// How many pairs of empty brackets a node has as its own.
    pub(super) fn dimensions(&self, node: Node) -> Outcome<usize> {
        let count =
            child_of_kind(node, "dimensions").map_or(0, |d| self.text(d).matches('[').count());
        if count > 255 {
            return Err(Fault::error(
                self.span(node),
                "an array has at most 255 dimensions; use fewer",
            ));
        }
        Ok(count)
    }

    pub(super) fn type_names(&self, list: Node) -> Outcome<Vec<TypeName>> {
        children(list).into_iter().map(|ty| self.reference_type(ty)).collect()
    }

    fn reference_type(&self, node: Node) -> Outcome<TypeName> {
        let name = self.type_name(node)?;
        if matches!(name.kind, TypeKind::Primitive(_)) {
            let message = "Java needs a class here; write one, such as `Integer` for `int`";
            return Err(Fault::error(name.span, message));
        }
        Ok(name)
    }

    pub(super) fn type_name(&self, node: Node) -> Outcome<TypeName> {
        let kind = self.nested(node, || self.type_kind(node))?;
        Ok(TypeName { kind, span: self.span(node) })
    }

    fn type_kind(&self, node: Node) -> Outcome<TypeKind> {
        let path_of = |node| match self.type_name(node)?.kind {
            TypeKind::Named(path, _) => Ok(path),
            _ => Err(self.unexpected(node)),
        };
        if let "type_identifier" | "identifier" = node.kind() {
            return Ok(TypeKind::Named(vec![self.name(node)], None));
        }
        Ok(match (node.kind(), &children(node)[..]) {
            ("scoped_type_identifier", &[scope, .., name]) => {
                let mut path = path_of(scope)?;
                path.push(self.name(name));
                TypeKind::Named(path, None)
            }
            ("generic_type", &[name, arguments]) => {
                TypeKind::Named(path_of(name)?, Some(self.type_names(arguments)?))
            }
            ("array_type", &[element, ..]) => {
                self.type_name(element)?.array(self.dimensions(node)?).kind
            }
            ("annotated_type", &[.., ty]) => self.type_name(ty)?.kind,
            ("wildcard", parts) => {
                let bound = parts.last().filter(|last| !last.kind().ends_with("annotation"));
                let bound = bound.map(|&ty| self.reference_type(ty).map(Box::new)).transpose()?;
                TypeKind::Wildcard { bound, upper: child_of_kind(node, "super").is_none() }
            }
            _ => TypeKind::Primitive(
                Primitive::named(self.text(node)).ok_or_else(|| self.unexpected(node))?,
            ),
        })
    }
}

impl FieldDecl {
    pub(crate) fn new(variable: Variable, initialiser: Option<Outcome<Expr>>, span: Span) -> Self {
        FieldDecl { variable, initialiser, is_enum_constant: false, groups: Vec::new(), span }
    }
}
