//! The members that the language gives to classes, enums and records, written out as Java.

use super::Tokens;
use super::syntax::*;
use super::tree::{Excerpt, Reader};
use crate::jml::Spec;
use crate::source::Span;

pub(super) fn complete(class: &mut ClassDecl, components: &[Variable], varargs: bool) {
    let span = class.name.span;
    let has_constructor = class.methods.iter().any(|method| method.result.is_none());
    if matches!(class.sort, ClassSort::Class | ClassSort::Enum) && !has_constructor {
        add_constructor(class, &[], false);
    }
    let members = match class.sort {
        ClassSort::Enum => parse(&enum_members(class), span),
        ClassSort::Record => {
            complete_constructor(class, components, varargs);
            let mut members = parse(&record_members(&class.name.text, components), span);
            for (accessor, component) in members.iter_mut().zip(components) {
                accessor.result = Some(component.ty.clone());
                accessor.modifiers.0.extend(component.modifiers.0.iter().cloned());
            }
            members
        }
        ClassSort::Class | ClassSort::Interface => return,
    };
    for member in members {
        let is_same = |own: &MethodDecl| {
            own.name.text == member.name.text
                && own.parameters.len() == member.parameters.len()
                && own
                    .parameters
                    .iter()
                    .zip(&member.parameters)
                    .all(|(a, b)| spelling(&a.ty) == spelling(&b.ty))
        };
        if !class.methods.iter().any(is_same) {
            class.methods.push(member);
        }
    }
}

/// The erased type by its simple name.
fn spelling(ty: &TypeName) -> String {
    match &ty.kind {
        TypeKind::Primitive(primitive) => format!("{primitive:?}").to_lowercase(),
        TypeKind::Named(path, _) => path.last().map_or(String::new(), |name| name.text.clone()),
        TypeKind::Array(element) => spelling(element) + "[]",
        TypeKind::Wildcard { .. } => "?".to_owned(),
    }
}

fn complete_constructor(class: &mut ClassDecl, components: &[Variable], varargs: bool) {
    let is_canonical = |method: &&mut MethodDecl| {
        let types =
            |variables: &[Variable]| variables.iter().map(|v| spelling(&v.ty)).collect::<Vec<_>>();
        method.origin == Origin::Compact
            || method.result.is_none() && types(&method.parameters) == types(components)
    };
    match class.methods.iter_mut().find(is_canonical) {
        Some(written) if written.origin == Origin::Written => {}
        Some(compact) => (compact.parameters, compact.varargs) = (components.to_vec(), varargs),
        None => add_constructor(class, components, varargs),
    }
}

fn add_constructor(class: &mut ClassDecl, parameters: &[Variable], varargs: bool) {
    let span = class.name.span;
    let mut modifiers = Modifiers::default();
    modifiers.add("public", span);
    let body = Stmt { kind: StmtKind::Block(Vec::new()), span, mark: None };
    class.methods.push(MethodDecl {
        name: class.name.clone(),
        modifiers,
        type_parameters: Vec::new(),
        result: None,
        parameters: parameters.to_vec(),
        varargs,
        throws: Vec::new(),
        spec: Ok(Spec::default()),
        body: Some(LazyBody::ready(span, Ok(body))),
        origin: Origin::Generated,
        span,
    });
}

fn enum_members(class: &ClassDecl) -> String {
    let name = &class.name.text;
    let constants = class.fields.iter().filter(|field| field.is_enum_constant);
    let constants: Vec<_> = constants.map(|field| field.variable.name.text.as_str()).collect();
    let tests: Vec<_> =
        constants.iter().map(|c| format!("if ($.equals(\"{c}\")) return {c};")).collect();
    format!(
        "public static {name}[] values() {{ return new {name}[] {{ {} }}; }}
         public static {name} valueOf(java.lang.String $) {{
             {} throw new java.lang.IllegalArgumentException(); }}",
        constants.join(","),
        tests.concat(),
    )
}

/// The accessors come first; their result types are put in afterwards.
fn record_members(name: &str, components: &[Variable]) -> String {
    let (mut accessors, mut equal, mut hash, mut shown) =
        (String::new(), String::new(), String::new(), String::new());
    for component in components {
        let field = &component.name.text;
        let (own, other) = (format!("this.{field}"), format!("(({name}) other).{field}"));
        accessors += &format!("public int {field}() {{ return {own}; }}");
        equal += &match component.ty.kind {
            TypeKind::Primitive(Primitive::Float | Primitive::Double) => {
                format!("&& java.lang.Double.compare({own}, {other}) == 0")
            }
            TypeKind::Primitive(_) => format!("&& {own} == {other}"),
            _ => format!("&& java.util.Objects.equals({own}, {other})"),
        };
        hash += &format!("hash = hash * 31 + java.util.Objects.hashCode({own});");
        shown += &format!("+ \"{}{field}=\" + {own}", if shown.is_empty() { "" } else { ", " });
    }
    format!(
        "{accessors}
         public boolean equals(java.lang.Object other) {{ return other instanceof {name} {equal}; }}
         public int hashCode() {{ int hash = 0; {hash} return hash; }}
         public java.lang.String toString() {{ return \"{name}[\" {shown} + \"]\"; }}"
    )
}

fn parse(members: &str, span: Span) -> Vec<MethodDecl> {
    let tokens = Tokens::new(&format!("class A {{ {members} }}"));
    let mut excerpt = Excerpt::new(&tokens, span.file);
    excerpt.fixed = Some(span);
    excerpt.push_tokens(0..tokens.java.len());
    let reader = Reader::new(&excerpt);
    let class = excerpt.parse().and_then(|tree| reader.class(reader.child(tree.root_node(), 0)?));
    let methods = class.map(|class| class.methods).unwrap_or_default();
    let written = methods.into_iter().filter(|method| method.origin == Origin::Written);
    written.map(|method| MethodDecl { origin: Origin::Generated, ..method }).collect()
}
