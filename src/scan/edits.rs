//! Putting the fixes of several methods together.

use std::collections::BTreeSet;

use super::result::Edit;

/// Adds a fix to `all`, whole or not at all. An edit that is there already is made once.
pub(crate) fn merge(all: &mut Vec<Edit>, fix: &[Edit]) -> bool {
    let new: Vec<Edit> = fix.iter().filter(|edit| !all.contains(edit)).cloned().collect();
    let fits = !new.iter().any(|edit| all.iter().any(|other| collide(edit, other)));
    if fits {
        all.extend(new);
    }
    fits
}

/// Edits that only touch collide too: their tokens could run together, or their order be unclear.
fn collide(a: &Edit, b: &Edit) -> bool {
    let end = |edit: &Edit| edit.offset as usize + edit.before.len();
    a.file == b.file && a.offset as usize <= end(b) && b.offset as usize <= end(a)
}

pub(crate) fn files(edits: &[Edit]) -> BTreeSet<&str> {
    edits.iter().map(|edit| edit.file.as_str()).collect()
}

/// The text of one file after its edits, or `None` if they were made for another text.
pub(crate) fn apply(path: &str, text: &str, edits: &[Edit]) -> Option<String> {
    let mut edits: Vec<&Edit> = edits.iter().filter(|edit| edit.file == path).collect();
    edits.sort_by_key(|edit| edit.offset);
    let mut edited = String::with_capacity(text.len());
    let mut done = 0;
    for edit in edits {
        let start = edit.offset as usize;
        edited += text.get(done..start)?;
        text[start..].strip_prefix(&edit.before)?;
        edited += &edit.after;
        done = start + edit.before.len();
    }
    Some(edited + &text[done..])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edit(offset: u32, before: &str, after: &str) -> Edit {
        Edit { file: "A.java".into(), line: 1, before: before.into(), after: after.into(), offset }
    }

    #[test]
    fn a_shared_edit_is_made_once_and_a_colliding_fix_not_at_all() {
        let mut all = Vec::new();
        assert!(merge(&mut all, &[edit(7, "c", "c + 1")]));
        assert!(merge(&mut all, &[edit(0, "a - b", "a + b"), edit(7, "c", "c + 1")]));
        assert!(!merge(&mut all, &[edit(4, "b", "x"), edit(10, "d", "y")]));
        assert!(!merge(&mut all, &[edit(8, "", "++")]));
        assert_eq!(apply("A.java", "a - b; c; d", &all).unwrap(), "a + b; c + 1; d");
    }

    #[test]
    fn edits_for_another_text_are_refused() {
        assert_eq!(apply("A.java", "a * b", &[edit(0, "a - b", "a + b")]), None);
        assert_eq!(apply("A.java", "é", &[edit(1, "", "x")]), None);
        assert_eq!(apply("A.java", "", &[edit(9, "", "x")]), None);
    }
}
