//! Violations, grouped by their root cause.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::scan::result::{MethodResult, Report, Verdict};

/// A result that is shown on its own.
pub(crate) struct Finding<'a> {
    pub(crate) method: &'a MethodResult,
    /// The other methods that its fault breaks.
    pub(crate) also_broken: Vec<&'a MethodResult>,
}

impl<'a> Finding<'a> {
    pub(crate) fn alone(method: &'a MethodResult) -> Self {
        Finding { method, also_broken: Vec::new() }
    }
}

/// One for each root cause, in the report's order.
pub(crate) fn findings(report: &Report) -> Vec<Finding<'_>> {
    let violated: Vec<_> =
        report.methods.iter().filter(|method| method.verdict == Verdict::Violated).collect();
    let roots = root_causes(&violated);
    let mut findings: Vec<_> = (0..violated.len())
        .map(|index| (roots[index] == index).then(|| Finding::alone(violated[index])))
        .collect();
    for (index, root) in roots.into_iter().enumerate().filter(|(index, root)| index != root) {
        if let Some(finding) = &mut findings[root] {
            finding.also_broken.push(violated[index]);
        }
    }
    findings.into_iter().flatten().collect()
}

/// For each method, the index of the one whose finding stands for it. Methods that blame each other
/// each stand for themselves. Of those that blame a helper with no finding and offer the same fix,
/// the first stands for all.
fn root_causes(violated: &[&MethodResult]) -> Vec<usize> {
    let by_name: FxHashMap<_, _> =
        violated.iter().enumerate().rev().map(|(index, it)| (it.identity(), index)).collect();
    let blamed = |index: usize| by_name.get(violated[index].caused_by.as_ref()?).copied();
    let offer = |index: usize| {
        let method = violated[index];
        Some((method.caused_by.as_ref()?, &method.fix()?.edits))
    };
    let first_to_offer: FxHashMap<_, _> =
        (0..violated.len()).rev().filter_map(|index| Some((offer(index)?, index))).collect();
    let root = |index: usize| {
        let (mut last, mut seen) = (index, FxHashSet::default());
        while let Some(cause) = blamed(last) {
            if !seen.insert(cause) {
                return index;
            }
            last = cause;
        }
        offer(last).map_or(last, |offer| first_to_offer[&offer])
    };
    (0..violated.len()).map(root).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn name(method: &str) -> Value {
        json!({"file": "A.java", "class": "A", "method": method, "line": 1})
    }

    /// Each method has its name, the one that it blames, and the text that its fix writes.
    fn grouped(methods: &[(&str, &str, &str)]) -> Vec<String> {
        let method = |&(own, blamed, fix): &(&str, &str, &str)| {
            let mut method = name(own);
            method["verdict"] = "violated".into();
            method["caused_by"] = if blamed.is_empty() { Value::Null } else { name(blamed) };
            method["repair"] = json!({"status": "fixed", "mutations": 1, "candidates": 1,
                "sat_calls": 1, "edits": [{"file": "A.java", "line": 1, "before": "", "after": fix}]});
            serde_json::from_value(method).unwrap()
        };
        let report = Report::new(Vec::new(), methods.iter().map(method).collect());
        let names = |finding: &Finding| {
            let all = std::iter::once(&finding.method).chain(&finding.also_broken);
            all.map(|it| it.method.as_str()).collect()
        };
        findings(&report).iter().map(names).collect()
    }

    #[test]
    fn a_chain_of_blame_ends_at_its_last_violated_method() {
        let methods = [("a", "b", "1"), ("b", "c", "2"), ("c", "", "3"), ("d", "", "3")];
        assert_eq!(grouped(&methods), ["cab", "d"]);
    }

    #[test]
    fn methods_that_blame_each_other_are_all_shown() {
        assert_eq!(grouped(&[("a", "b", "1"), ("b", "a", "1"), ("c", "a", "1")]), ["a", "b", "c"]);
    }

    #[test]
    fn callers_with_the_same_fix_to_a_helper_are_one_finding() {
        assert_eq!(grouped(&[("a", "h", "1"), ("b", "h", "2"), ("c", "h", "1")]), ["ac", "b"]);
    }
}
