//! Seeded faults, made on the text and so independently of the tool's own operators.

use std::ops::Range;

use fastrand::Rng;

const SWAPS: [(&str, &[&str]); 11] = [
    (" == ", &[" != "]),
    (" != ", &[" == "]),
    (" < ", &[" <= ", " > ", " >= "]),
    (" <= ", &[" < ", " > "]),
    (" > ", &[" >= ", " < "]),
    (" >= ", &[" > ", " < "]),
    (" + ", &[" - ", " * "]),
    (" - ", &[" + "]),
    (" && ", &[" || "]),
    ("true", &["false"]),
    ("false", &["true"]),
];

/// A source file, with the statements of one method.
pub struct Subject {
    lines: Vec<String>,
    /// The lines that hold a statement or a guard.
    pub statements: Vec<usize>,
    head: usize,
}

/// A line, and its faulty text.
pub type Fault = (usize, String);

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn words(line: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    let words = line.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(move |word| {
        let start = word.as_ptr() as usize - line.as_ptr() as usize;
        (start..start + word.len(), word)
    })
}

/// The name in `Node name ...`.
fn declared(line: &str) -> Option<&str> {
    words(line.trim_start().strip_prefix("Node ")?)
        .next()
        .map(|word| word.1)
        .filter(|_| line.ends_with(';'))
}

impl Subject {
    pub fn new(source: &str, method: &str) -> Self {
        let lines: Vec<String> = source.lines().map(String::from).collect();
        let head = lines
            .iter()
            .position(|line| line.contains("public ") && line.contains(&format!(" {method}(")));
        let head = head.expect("the method");
        let body = (head + 1..).take_while(|&at| lines[at] != "    }");
        let is_code = |line: &str| {
            !line.contains('@')
                && (line.ends_with(';') && words(line).count() > 1 || line.ends_with(") {"))
        };
        Subject { statements: body.filter(|&at| is_code(&lines[at])).collect(), lines, head }
    }

    fn fields(&self, depth: usize) -> Vec<&str> {
        let members = self.lines.iter().take_while(|line| !line.contains("invariant"));
        members.filter(|line| indent(line) == depth).filter_map(|line| declared(line)).collect()
    }

    /// The variables and fields that hold a node at this line.
    fn names(&self, at: usize) -> Vec<&str> {
        let is_visible = |&earlier: &usize| {
            (earlier..=at).all(|later| indent(&self.lines[later]) >= indent(&self.lines[earlier]))
        };
        let locals =
            (self.head + 1..at).filter(is_visible).filter_map(|at| declared(&self.lines[at]));
        locals.chain(self.fields(4)).collect()
    }

    pub fn fault(&self, random: &mut Rng) -> Option<Fault> {
        let at = *random.choice(&self.statements)?;
        let (line, names, links) = (&self.lines[at], self.names(at), self.fields(8));
        let mut edits: Vec<(Range<usize>, String)> = Vec::new();
        for (old, new) in SWAPS {
            let found = line.match_indices(old).map(|(start, _)| start..start + old.len());
            edits
                .extend(found.map(|range| (range, random.choice(new).unwrap_or(&old).to_string())));
        }
        for (range, word) in words(line).filter(|&(_, word)| declared(line) != Some(word)) {
            let (link, name) = (random.choice(&links)?, random.choice(&names).copied());
            if line[..range.start].ends_with('.') && links.contains(&word) {
                edits.extend([
                    (range.clone(), link.to_string()),
                    (range.start - 1..range.end, String::new()),
                ]);
            } else if names.contains(&word) {
                edits.extend([(range.clone(), name?.into()), (range, format!("{word}.{link}"))]);
            }
        }
        let (range, new) = random.choice(edits)?;
        let mut faulty = line.clone();
        faulty.replace_range(range, &new);
        (faulty != *line).then_some((at, faulty))
    }

    /// The source with these faults, and these lines marked as places to repair.
    pub fn with(&self, faults: &[Fault], marked: &[usize]) -> String {
        let line = |(at, line): (usize, &String)| {
            let line = faults.iter().find(|fault| fault.0 == at).map_or(line, |fault| &fault.1);
            format!("{line}{}\n", if marked.contains(&at) { " //mutGenLimit 1" } else { "" })
        };
        self.lines.iter().enumerate().map(line).collect()
    }
}
