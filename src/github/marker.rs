//! The hidden line by which the bot knows a finding that it has posted.
//!
//! Markers outlive the version that wrote them. Fields may be added to version 1 if they have a
//! default; any other change needs a new version, and a reader for the old one.

use serde::{Deserialize, Serialize};
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::scan::result::MethodResult;

const OPEN: &str = "<!-- stryker-bot:v1 ";
const CLOSE: &str = " -->";

/// A method, known by what stays the same when lines move.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Subject {
    pub(super) file: String,
    pub(super) class: String,
    pub(super) method: String,
    pub(super) parameters: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Marker {
    #[serde(flatten)]
    pub(super) subject: Subject,
    /// The commit that was analysed.
    commit: String,
    /// Of what was said, without line numbers, which move from push to push.
    digest: String,
    /// Which suggestion of a fix in several parts, from 1.
    pub(super) part: usize,
    /// Whether the comment still claims that the method is broken.
    pub(super) open: bool,
}

/// A marker, and the text from there to the next one.
pub(super) struct Section {
    pub(super) marker: Marker,
    pub(super) text: String,
}

impl Subject {
    pub(super) fn is(&self, method: &MethodResult) -> bool {
        [&self.file, &self.class, &self.method, &self.parameters]
            == [&method.file, &method.class, &method.method, &method.parameters]
    }
}

impl Marker {
    pub(super) fn new(method: &MethodResult, commit: &str) -> Marker {
        let failure = method.counterexample.as_ref();
        let clause = failure.and_then(|failure| failure.clause.as_ref()).map(|it| &it.text);
        let patches = method.fix().into_iter().flat_map(|fix| &fix.patches);
        let patches: Vec<_> = patches.map(|patch| (&patch.before, &patch.after)).collect();
        // A fix is the same advice whichever counterexample led to it.
        let said = if patches.is_empty() {
            json!([failure.map(|failure| failure.kind), clause])
        } else {
            json!(patches)
        };
        let digest = Sha256::digest(said.to_string());
        Marker {
            subject: Subject {
                file: method.file.clone(),
                class: method.class.clone(),
                method: method.method.clone(),
                parameters: method.parameters.clone(),
            },
            commit: commit.to_owned(),
            digest: digest.iter().take(8).map(|byte| format!("{byte:02x}")).collect(),
            part: 1,
            open: true,
        }
    }

    /// Two runs on one commit make the same finding even if only one had time to find the fix.
    pub(super) fn is_same_finding(&self, other: &Marker) -> bool {
        self.subject == other.subject
            && (self.digest == other.digest || self.commit == other.commit)
    }

    /// `text` below this marker.
    pub(super) fn mark(&self, text: &str) -> String {
        let mut fields = serde_json::to_string(self).expect("a marker is plain data");
        // These occur only within strings, where they could end the HTML comment or mention someone.
        for c in ['-', '<', '>', '@'] {
            fields = fields.replace(c, &format!("\\u{:04x}", u32::from(c)));
        }
        format!("{OPEN}{fields}{CLOSE}\n\n{text}")
    }

    fn parse(line: &str) -> Option<Marker> {
        serde_json::from_str(line.strip_prefix(OPEN)?.strip_suffix(CLOSE)?).ok()
    }
}

/// The text before the first marker, and the sections. What looks like a marker within a code
/// block is quoted source.
pub(super) fn split(body: &str) -> (String, Vec<Section>) {
    let mut preface = String::new();
    let mut sections: Vec<Section> = Vec::new();
    let mut fence = None;
    for line in body.lines() {
        let rest = line.trim_start_matches('`');
        let ticks = line.len() - rest.len();
        match fence {
            Some(opening) if ticks >= opening => fence = None,
            Some(_) => {}
            None if ticks >= 3 && !rest.contains('`') => fence = Some(ticks),
            None => {
                if let Some(marker) = Marker::parse(line) {
                    sections.push(Section { marker, text: String::new() });
                    continue;
                }
            }
        }
        let text = sections.last_mut().map_or(&mut preface, |section| &mut section.text);
        text.extend([line, "\n"]);
    }
    for section in &mut sections {
        section.text = section.text.trim().to_owned();
    }
    (preface.trim().to_owned(), sections)
}

pub(super) fn join(preface: &str, sections: &[Section]) -> String {
    let sections = sections.iter().map(|section| section.marker.mark(&section.text));
    let blocks = Some(preface.to_owned()).filter(|it| !it.is_empty()).into_iter().chain(sections);
    blocks.collect::<Vec<_>>().join("\n\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    const STORED: &str = r#"<!-- stryker-bot:v1 {"file":"a\u002d\u002d\u003e.java","class":"A","method":"f","parameters":"List\u003cT\u003e","commit":"c","digest":"d","part":1,"open":true} -->"#;

    #[test]
    fn a_stored_version_1_marker_is_read_and_written_back_unchanged() {
        let body = format!("Preface.\n\n{STORED}\n\nText.");
        let (preface, sections) = split(&body.replace('\n', "\r\n"));
        assert_eq!(sections[0].marker.subject.file, "a-->.java");
        assert_eq!(join(&preface, &sections), body);
    }

    #[test]
    fn quoted_markers_and_later_versions_are_plain_text() {
        let later = STORED.replace("v1", "v2");
        let (_, sections) = split(&format!("````java\n```\n{STORED}\n````\n{later}\n{STORED}"));
        assert_eq!(sections.len(), 1);
    }
}
