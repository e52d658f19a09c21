//! A worker process: it serves one scan's requests, one at a time.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::process;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use anyhow::{Context, Result};

use super::analyse::{Analysis, STACK_BYTES, Settings, Task, analyse};
use super::cache::Cache;
use super::protocol::{MARK, Message, Order, Reply, Request, Setup, View};
use super::result::{Edit, MethodResult};
use super::system::{Interruptible, peak_memory_mib};
use super::{edits, options};
use crate::changes::{Before, Revisions, find_again};
use crate::ir::{Listing, MethodKey, Workspace};
use crate::source::{SourceFile, WorkTree};

/// The first argument of a worker process.
pub(crate) const COMMAND: &str = "internal-worker";

const MEMORY_CHECK: Duration = Duration::from_millis(20);

/// Serves until the input is closed, so a worker cannot outlive its scan however that ends.
pub(crate) fn main() -> ! {
    // Ctrl-C reaches every process of the group, and it is the scan's to act on.
    let _deaf = Interruptible::new();
    let default_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if std::env::var_os("RUST_BACKTRACE").is_some() {
            default_hook(panic);
        }
        let text = panic.payload_as_str().unwrap_or("panic");
        let place = panic.location().map(ToString::to_string).unwrap_or_default();
        quit(&Message::Failed(format!("{text} at {place}; this is a bug in stryker-bot")));
    }));
    match listen() {
        Ok(()) => process::exit(0),
        Err(error) => quit(&Message::Failed(format!("{error:#}"))),
    }
}

fn listen() -> Result<()> {
    let mut lines = io::stdin().lines();
    let Some(setup) = lines.next() else { return Ok(()) };
    let setup: Setup = serde_json::from_str(&setup?)?;
    let limit = setup.memory_mib;
    let (sender, orders) = mpsc::channel();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        if let Err(error) = serve(setup, orders) {
            quit(&Message::Failed(format!("{error:#}")));
        }
    })?;
    // A limit on address space would count the stacks, which are large and barely touched.
    std::thread::Builder::new().spawn(move || {
        while peak_memory_mib() <= limit {
            std::thread::sleep(MEMORY_CHECK);
        }
        quit(&Message::OutOfMemory)
    })?;
    for line in lines {
        sender.send(serde_json::from_str(&line?)?)?;
    }
    Ok(())
}

fn send(message: &Message) {
    let json = serde_json::to_string(message).unwrap_or_default();
    let mut output = io::stdout().lock();
    if output.write_all(format!("\n{MARK}{json}\n").as_bytes()).is_err() {
        process::exit(1);
    }
}

fn quit(message: &Message) -> ! {
    send(message);
    process::exit(1)
}

fn serve(setup: Setup, orders: mpsc::Receiver<Order>) -> Result<()> {
    let Setup { view, source_path, names, cache, memory_mib, edits } = setup;
    let cache = cache.and_then(Cache::new);
    let shelf = cache.as_ref().map(|cache| cache.shelf(&view));
    let (head, before) = match view {
        View::Folders(folders) => (Arc::new(WorkTree::new(folders, source_path)) as _, None),
        View::Diff(diff) => {
            let revisions = Revisions::open(diff, &source_path)?;
            (revisions.head(), Some(Before::new(revisions, shelf.clone())))
        }
    };
    let worker = Worker {
        head: Workspace::new(head, shelf),
        before,
        names,
        cache,
        edits,
        fixed: OnceCell::new(),
    };
    for Order { request, threads } in orders {
        let reply = match request {
            Request::Candidates => {
                let before = worker.before.as_ref().context("there is no diff")?;
                Reply::Files(before.candidates(&worker.head))
            }
            Request::List(path) => worker.list(&path),
            Request::Analyse { method, settings } => worker.analyse(&method, &settings, threads),
            Request::Recheck { method, settings, own } => {
                worker.recheck(&method, &settings, &own, threads)?
            }
        };
        send(&Message::Done { reply, worn: peak_memory_mib() > memory_mib / 2 });
    }
    Ok(())
}

struct Worker {
    head: Workspace,
    before: Option<Before>,
    names: Vec<String>,
    cache: Option<Cache>,
    edits: Vec<Edit>,
    /// The head with `edits` made.
    fixed: OnceCell<Option<Workspace>>,
}

impl Worker {
    fn list(&self, path: &str) -> Reply {
        let Listing { mut methods, warnings, errors } = self.head.list(path);
        if !self.names.is_empty() {
            methods.retain(|method| self.names.iter().any(|name| options::names(name, method)));
        }
        if let Some(before) = &self.before {
            before.retain_changed(&self.head, &mut methods);
        }
        Reply::Listed { methods, warnings, errors }
    }

    fn analyse(&self, method: &MethodKey, settings: &Settings, threads: usize) -> Reply {
        let former = self.before.as_ref().and_then(|before| before.find(&self.head, method));
        let base = self.before.as_ref().map(|before| &before.workspace).zip(former.as_ref());
        let task = Task { workspace: &self.head, method, base, settings, threads };
        let entry = self.cache.as_ref().map(|cache| cache.entry(&task));
        if let Some(analysis) = entry.as_ref().and_then(|entry| entry.load()) {
            return reply(&self.head, analysis, true);
        }
        let analysis = run(&task);
        if let Some(entry) = entry {
            entry.store(&analysis);
        }
        reply(&self.head, analysis, false)
    }

    fn recheck(
        &self,
        method: &MethodKey,
        settings: &Settings,
        own: &[Edit],
        threads: usize,
    ) -> Result<Reply> {
        let changed = "a file changed during the scan";
        let fixed =
            self.fixed.get_or_init(|| self.edited(&self.edits)).as_ref().context(changed)?;
        let alone = self.edited(own).context(changed)?;
        let key = find_again(fixed, method).context(changed)?;
        let before = alone.fingerprint(&find_again(&alone, method).context(changed)?);
        if before.code == fixed.fingerprint(&key).code {
            return Ok(Reply::Unaffected);
        }
        let analysis = run(&Task { workspace: fixed, method: &key, base: None, settings, threads });
        Ok(reply(fixed, analysis, false))
    }

    fn edited(&self, edits: &[Edit]) -> Option<Workspace> {
        let file = |path: &str| {
            let text = edits::apply(path, &self.head.tree().read(path).ok()?.text, edits)?;
            Some(Arc::new(SourceFile::new(path, text)))
        };
        let files = edits::files(edits).into_iter().map(file).collect::<Option<_>>()?;
        Some(self.head.with_files(files))
    }
}

fn run(task: &Task) -> Analysis {
    analyse(task, &mut |best| send(&Message::Partial(reply(task.workspace, best.clone(), false))))
}

fn reply(workspace: &Workspace, analysis: Analysis, cached: bool) -> Reply {
    let text = |path: &str| Some((path.to_owned(), workspace.tree().read(path).ok()?.text.clone()));
    let sources = files_shown(&analysis.result).into_iter().filter_map(text).collect();
    Reply::Analysed { analysis: Box::new(analysis), sources, cached }
}

/// The files that a finding points into or changes.
fn files_shown(result: &MethodResult) -> BTreeSet<&str> {
    let mut files = BTreeSet::new();
    if let Some(counterexample) = &result.counterexample {
        files.insert(result.file.as_str());
        let places = counterexample.clause.iter().chain(&counterexample.at);
        files.extend(places.map(|place| place.file.as_str()));
    }
    if let Some(repair) = &result.repair {
        files.extend(edits::files(&repair.edits));
        files.extend(repair.suspects.iter().map(|place| place.file.as_str()));
    }
    files
}
