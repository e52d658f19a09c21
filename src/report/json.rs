//! The JSON report.

use crate::scan::result::Report;

pub(crate) fn render(report: &Report) -> String {
    serde_json::to_string_pretty(report).expect("a report has only strings as keys") + "\n"
}
