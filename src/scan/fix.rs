//! `--fix`: choosing fixes that hold together, and writing them.
//!
//! Each fix was confirmed on its own. Together they may collide, or one may make up for a fault
//! that another removes, so every method that another's fix reaches is verified again.

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow};
use rustc_hash::FxHashSet;

use super::pool::{Job, Pool};
use super::protocol::{Reply, Request, Setup};
use super::result::{Edit, MethodResult, Verdict};
use super::system::Interruptible;
use super::{Progress, Scan, edits, patience, unknown};
use crate::ir::Overflow;
use crate::source::Rewrite;

/// New results under all the fixes, by the index of the old ones.
type Rechecked = BTreeMap<usize, MethodResult>;

impl Scan<'_> {
    /// Changes the files, and records in the report which violations are gone.
    pub(crate) fn fix(&mut self, progress: &mut dyn Progress) -> Result<()> {
        let methods = &self.report.methods;
        let fixed = methods.iter().filter(|it| it.caused_by.is_none() && it.fix().is_some());
        let fixed: FxHashSet<_> = fixed.map(MethodResult::identity).collect();
        let cause_is_fixed =
            |method: &MethodResult| method.caused_by.as_ref().is_some_and(|it| fixed.contains(it));
        let mut offered: Vec<usize> = (0..methods.len())
            .filter(|&index| methods[index].fix().is_some() && !cause_is_fixed(&methods[index]))
            .collect();
        let (chosen, all, rechecked) = loop {
            let mut all = Vec::new();
            let mut chosen = offered.clone();
            chosen.retain(|&index| edits::merge(&mut all, self.edits_of(index)));
            let rechecked = self.recheck(&chosen, &all)?;
            let fails = |index: &&usize| {
                rechecked.get(index).is_some_and(|result| result.verdict != Verdict::Verified)
            };
            match chosen.iter().rfind(fails) {
                Some(spoilt) => offered.retain(|index| index != spoilt),
                None => break (chosen, all, rechecked),
            }
        };
        self.write(&all, progress)?;
        self.record(&chosen, rechecked);
        Ok(())
    }

    fn edits_of(&self, index: usize) -> &[Edit] {
        self.report.methods[index].fix().map_or(&[], |fix| &fix.edits)
    }

    fn recheck(&self, chosen: &[usize], all: &[Edit]) -> Result<Rechecked> {
        let mut rechecked = Rechecked::new();
        if all.is_empty() || self.methods.len() == 1 {
            return Ok(rechecked);
        }
        let methods = &self.report.methods;
        let keys = self.methods.iter();
        let keys: BTreeMap<_, _> =
            keys.map(|key| ((&key.file, key.line, &key.name, &key.parameters), key)).collect();
        let (mut subjects, mut jobs) = (Vec::new(), Vec::new());
        for (index, result) in methods.iter().enumerate() {
            let key = keys.get(&(&result.file, result.line, &result.method, &result.parameters));
            let (Some(&key), Verdict::Verified | Verdict::Violated) = (key, result.verdict) else {
                continue;
            };
            let mut settings = self.options.settings_for(key);
            settings.repair = false;
            let mut own = Vec::new();
            if let Some(fix) = result.fix().filter(|_| chosen.binary_search(&index).is_ok()) {
                own.clone_from(&fix.edits);
                if fix.overflow_remains {
                    settings.overflow = Overflow::Ignore;
                }
            }
            if own.len() < all.len() {
                let limit = patience(&settings);
                let request = Request::Recheck { method: key.clone(), settings, own };
                jobs.push(Job { request, limit, worker: None });
                subjects.push((index, key));
            }
        }
        let setup = Setup { edits: all.to_vec(), ..self.setup.clone() };
        Pool::new(&setup, self.options.jobs)?.run(jobs, &mut |job, outcome| {
            let (index, key) = subjects[job];
            let result = match outcome.reply {
                Some(Reply::Unaffected) => return,
                Some(Reply::Analysed { analysis, .. }) => analysis.result,
                _ => unknown(key, &outcome.stop.unwrap_or_default()),
            };
            rechecked.insert(index, result);
        })?;
        Ok(rechecked)
    }

    /// Checks every file before it writes any.
    fn write(&self, all: &[Edit], progress: &mut dyn Progress) -> Result<()> {
        let mut rewrites = Vec::new();
        for path in edits::files(all) {
            let before = self.report.sources.get(path).map_or("", String::as_str);
            let rewrite = edits::apply(path, before, all)
                .ok_or_else(|| "it changed during the scan; scan it again".to_owned())
                .and_then(|after| {
                    Rewrite::prepare(&self.setup.view.root().join(path), before, &after)
                });
            let refusal = |cause| anyhow!("no fix was applied, because of {path}: {cause}");
            rewrites.push((path, rewrite.map_err(refusal)?));
        }
        let _whole_or_nothing = Interruptible::new();
        for (path, rewrite) in rewrites {
            rewrite.commit().with_context(|| format!("cannot write {path}"))?;
            progress.rewrote(path);
        }
        Ok(())
    }

    fn record(&mut self, chosen: &[usize], mut rechecked: Rechecked) {
        for (index, method) in self.report.methods.iter_mut().enumerate() {
            let now = rechecked.remove(&index);
            let holds_now = now.as_ref().is_some_and(|now| now.verdict == Verdict::Verified);
            if chosen.binary_search(&index).is_ok() {
                if method.fix().is_some_and(|fix| !fix.overflow_remains) {
                    self.report.mended.push(method.identity());
                }
            } else if method.verdict == Verdict::Violated && holds_now {
                self.report.mended.push(method.identity());
                method.notes.push("The fix of another method has mended this one too.".into());
            } else if method.fix().is_some() {
                let note = "This fix was not applied, since it does not go with that of another \
                            method. Run `--fix` again.";
                method.notes.push(note.into());
            } else if let Some(now) =
                now.filter(|_| method.verdict == Verdict::Verified && !holds_now)
            {
                *method = now;
                method.notes.push("It was verified before the fixes were applied.".into());
            }
        }
    }
}
