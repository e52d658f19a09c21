//! Turns users' text into Markdown that shows that text and does nothing else.

/// Longer text is cut where it stands within a line. Blocks are never cut.
const INLINE_CHARACTERS: usize = 600;

/// An inline code span.
pub(crate) fn code(text: &str) -> String {
    let text = one_line(text);
    let text = text.trim();
    if text.is_empty() {
        return String::new();
    }
    let ticks = "`".repeat(longest_backtick_run(text) + 1);
    let pad = if ticks.len() > 1 { " " } else { "" };
    format!("{ticks}{pad}{text}{pad}{ticks}")
}

/// A sentence that has code between backticks.
pub(crate) fn prose(sentence: &str) -> String {
    let mut markdown = String::new();
    // Code spans that touch would run their delimiters together, so they are gathered into one.
    let mut pending = String::new();
    for (index, part) in one_line(sentence).trim().split('`').enumerate() {
        if index % 2 == 1 {
            pending.push_str(part);
            continue;
        }
        for word in part.split_inclusive(' ').flat_map(split_off_space) {
            if is_live(word) {
                pending.push_str(word);
            } else if !word.is_empty() {
                markdown += &code(&std::mem::take(&mut pending));
                escape(word, &mut markdown);
            }
        }
    }
    markdown += &code(&pending);
    markdown.trim_start().to_owned()
}

/// A fenced block that holds exactly `lines`, whatever they are.
pub(crate) fn fence<S: AsRef<str>>(language: &str, lines: impl IntoIterator<Item = S>) -> String {
    let content: String = lines.into_iter().map(|line| format!("{}\n", line.as_ref())).collect();
    let ticks = "`".repeat((longest_backtick_run(&content) + 1).max(3));
    format!("{ticks}{language}\n{content}{ticks}")
}

/// A table row. A bar ends a cell even inside a code span.
pub(super) fn row(cells: &[String]) -> String {
    let cells: Vec<_> = cells.iter().map(|cell| cell.replace('|', "\\|")).collect();
    format!("| {} |", cells.join(" | "))
}

fn split_off_space(word: &str) -> [&str; 2] {
    let (word, space) = word.split_at(word.trim_end_matches(' ').len());
    [word, space]
}

/// GitHub finds mentions, references and links in the rendered text, so no escape stops them.
/// Only a code span does.
fn is_live(word: &str) -> bool {
    let word = word.to_ascii_lowercase();
    ["@", "#", "://", "www.", "gh-"].iter().any(|trigger| word.contains(trigger))
}

fn escape(word: &str, markdown: &mut String) {
    for c in word.chars() {
        match c {
            '|' => markdown.push_str("&#124;"),
            '\\' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '~' | '$' => {
                markdown.extend(['\\', c]);
            }
            '-' | '+' | '=' if markdown.trim().is_empty() => markdown.extend(['\\', c]),
            _ => markdown.push(c),
        }
    }
}

fn one_line(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut line: String = characters.by_ref().take(INLINE_CHARACTERS).collect();
    line.extend(characters.next().map(|_| '…'));
    line
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

    use super::*;

    fn awkward_texts() -> impl Iterator<Item = String> {
        let pieces = [
            "`",
            "``",
            "```",
            " ",
            "    ",
            "\n",
            "\r",
            "@team",
            "#1",
            "<b>",
            "<!--",
            "*",
            "_",
            "\\",
            "[a](b)",
            "![",
            "|",
            "&#64;x",
            "~~~",
            "a",
            "é",
            "- ",
            "> ",
            "http://a.invalid",
            "$",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        (0..5000).map(move |_| {
            (0..random.usize(1..9)).map(|_| pieces[random.usize(..pieces.len())]).collect()
        })
    }

    #[test]
    fn ordinary_sentences_are_unchanged() {
        let sentence = "It throws `NullPointerException` at line 31 (see `a[i] < b`).";
        assert_eq!(prose(sentence), sentence);
    }

    #[test]
    fn any_inline_text_stays_text_and_mentions_nobody() {
        for text in awkward_texts() {
            for markdown in [prose(&text), code(&text)] {
                for event in Parser::new_ext(&markdown, Options::all()) {
                    match event {
                        Event::Start(Tag::Paragraph) | Event::End(TagEnd::Paragraph) => {}
                        Event::Code(_) => {}
                        Event::Text(shown) => assert!(!is_live(&shown), "{text:?}: {markdown}"),
                        other => panic!("{text:?} became {markdown:?}, with {other:?}"),
                    }
                }
            }
        }
    }

    #[test]
    fn any_text_stays_within_its_fence() {
        for text in awkward_texts().filter(|text| !text.contains('\r')) {
            let markdown = fence("java", [&text]);
            let mut shown = String::new();
            for event in Parser::new(&markdown) {
                match event {
                    Event::Text(part) => shown += &part,
                    Event::Start(Tag::CodeBlock(_)) | Event::End(TagEnd::CodeBlock) => {}
                    other => panic!("{text:?} gave {other:?}"),
                }
            }
            assert_eq!(shown, text + "\n");
        }
    }
}
