//! The entry heap of a counterexample as a Mermaid flowchart.

use std::collections::HashMap;

use crate::scan::result::{Binding, Counterexample, Object};

/// Beyond these a picture explains nothing, and Mermaid refuses more than 500 edges.
const OBJECTS: usize = 40;
const EDGES: usize = 200;
const LINES_PER_OBJECT: usize = 10;
const CHARACTERS: usize = 60;

/// `None` where there is no object to draw, or too many.
pub(crate) fn heap(counterexample: &Counterexample) -> Option<String> {
    let Counterexample { objects, roots, .. } = counterexample;
    if objects.is_empty() || objects.len() > OBJECTS || roots.len() > OBJECTS {
        return None;
    }
    // Ids are made up, so that no name from the source is ever read as Mermaid syntax.
    let ids: HashMap<&str, usize> =
        objects.iter().enumerate().map(|(id, object)| (object.name.as_str(), id)).collect();
    let target =
        |binding: &Binding| ids.get(binding.value.as_str()).filter(|_| binding.is_object).copied();

    let mut nodes = Vec::new();
    let mut edges = Vec::new();
    let mut values = Vec::new();
    for (index, root) in roots.iter().enumerate() {
        match target(root) {
            // The object is called what the root is called, so its own box says it all.
            Some(_) if root.name == root.value => {}
            Some(id) => {
                nodes.push(format!("r{index}([\"{}\"])", label(&root.name)));
                edges.push(format!("r{index} --> o{id}"));
            }
            None => values.push(equation(root)),
        }
    }
    for (id, object) in objects.iter().enumerate() {
        let mut plain = Vec::new();
        for field in &object.fields {
            match target(field) {
                Some(to) => edges.push(format!("o{id} -->|\"{}\"| o{to}", label(&field.name))),
                None => plain.push(field),
            }
        }
        nodes.push(format!("o{id}[\"{}\"]", contents(object, &plain)));
    }
    if !values.is_empty() {
        nodes.push(format!("values([\"{}\"])", values.join("<br/>")));
    }
    if edges.len() > EDGES {
        return None;
    }
    let statements: String = nodes.iter().chain(&edges).map(|it| format!("  {it}\n")).collect();
    Some(format!("flowchart LR\n{statements}"))
}

fn contents(object: &Object, plain: &[&Binding]) -> String {
    let mut lines = vec![format!("<b>{}</b>: {}", label(&object.name), label(&object.class))];
    lines.extend(plain.iter().take(LINES_PER_OBJECT).map(|field| equation(field)));
    if plain.len() > LINES_PER_OBJECT {
        lines.push(format!("and {} more", plain.len() - LINES_PER_OBJECT));
    }
    lines.join("<br/>")
}

fn equation(binding: &Binding) -> String {
    format!("{} = {}", label(&binding.name), label(&binding.value))
}

/// Mermaid reads labels as HTML and as Markdown, so all punctuation becomes a character code.
fn label(text: &str) -> String {
    let mut label = String::new();
    for c in text.chars().take(CHARACTERS) {
        match c {
            _ if c.is_control() => label.push(' '),
            // Even as codes, `$$` starts a formula, `\n` a line and `fa:fa-` an icon. An invisible
            // character breaks them up.
            '$' | '\\' | ':' => label += &format!("#{};#8288;", u32::from(c)),
            _ if c.is_alphanumeric() || c == ' ' => label.push(c),
            _ => label += &format!("#{};", u32::from(c)),
        }
    }
    if text.chars().count() > CHARACTERS {
        label.push('…');
    }
    if label.trim().is_empty() { "#160;".to_owned() } else { label }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_no_markup_and_no_formula() {
        assert_eq!(label("\"<b>`é`\n"), "#34;#60;b#62;#96;é#96; ");
        assert_eq!(label("$$\\n:"), "#36;#8288;#36;#8288;#92;#8288;n#58;#8288;");
    }
}
