//! Worker processes: starting them, sharing out jobs, and stopping those that overstay.

use std::collections::VecDeque;
use std::fmt;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::protocol::{MARK, Message, Order, Reply, Request, Setup};
use super::system::Interruptible;

/// How soon Ctrl-C and a late worker are noticed.
const TICK: Duration = Duration::from_millis(50);

/// All that a worker sees of the environment, besides `STRYKER_*`: what the loader and git need.
const PASSED_ON: [&str; 13] = [
    "PATH",
    "HOME",
    "USERPROFILE",
    "SYSTEMROOT",
    "TEMP",
    "TMPDIR",
    "XDG_CONFIG_HOME",
    "LD_LIBRARY_PATH",
    "DYLD_LIBRARY_PATH",
    "GIT_OBJECT_DIRECTORY",
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "LLVM_PROFILE_FILE",
    "RUST_BACKTRACE",
];

pub(super) struct Job {
    pub(super) request: Request,
    pub(super) limit: Duration,
    /// The worker that has the files parsed already. Another takes the job if it would be idle.
    pub(super) worker: Option<usize>,
}

pub(super) struct Outcome {
    pub(super) worker: usize,
    /// The reply, or with `stop` the best one so far.
    pub(super) reply: Option<Reply>,
    pub(super) stop: Option<Stop>,
}

/// Why a worker did not finish.
#[derive(Clone, Debug, Default)]
pub(super) enum Stop {
    #[default]
    Time,
    Memory(u64),
    Failed(String),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Stop::Time => write!(f, "the time ran out; raise `--timeout` or lower `--scope`"),
            Stop::Memory(limit) => write!(
                f,
                "the memory limit of {limit} MiB was reached; raise `--memory` or lower `--scope`"
            ),
            Stop::Failed(cause) => write!(f, "the worker process failed: {cause}"),
        }
    }
}

/// The error of a scan that Ctrl-C ended.
#[derive(Debug)]
pub(crate) struct Interrupted;

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "interrupted")
    }
}

impl std::error::Error for Interrupted {}

/// Workers start when there is a job for them, and end with the pool.
pub(super) struct Pool {
    setup: String,
    memory_mib: u64,
    slots: Vec<Option<Worker>>,
    started: u64,
    sender: Sender<Event>,
    events: Receiver<Event>,
}

/// A worker's serial number and its message; `None` when it has closed its output.
type Event = (u64, Option<Message>);

struct Worker {
    serial: u64,
    child: Child,
    input: ChildStdin,
    running: Option<Running>,
}

struct Running {
    job: usize,
    deadline: Instant,
    best: Option<Reply>,
}

impl Pool {
    pub(super) fn new(setup: &Setup, jobs: usize) -> Result<Self> {
        let (sender, events) = mpsc::channel();
        Ok(Pool {
            setup: serde_json::to_string(setup).context("a folder's name is not Unicode")? + "\n",
            memory_mib: setup.memory_mib,
            slots: (0..jobs).map(|_| None).collect(),
            started: 0,
            sender,
            events,
        })
    }

    /// Calls `done` once for each job, with its index, as soon as it ends.
    pub(super) fn run(
        &mut self,
        jobs: Vec<Job>,
        done: &mut dyn FnMut(usize, Outcome),
    ) -> Result<()> {
        let interrupt = Interruptible::new();
        let size = self.slots.len();
        // Neighbours go to the same worker, since they tend to need the same files.
        let stretch = jobs.len().div_ceil(size);
        let mut queues = vec![VecDeque::new(); size];
        for (index, job) in jobs.iter().enumerate() {
            queues[job.worker.unwrap_or(index / stretch)].push_back(index);
        }
        let mut unfinished = jobs.len();
        while unfinished > 0 {
            let threads = (size / unfinished).max(1);
            for may_steal in [false, true] {
                for slot in 0..size {
                    if self.running(slot).is_none()
                        && let Some(index) = take(&mut queues, slot, may_steal)
                    {
                        self.dispatch(slot, index, &jobs[index], threads)?;
                    }
                }
            }
            let event = self.events.recv_timeout(TICK).ok();
            if interrupt.happened() {
                return Err(Interrupted.into());
            }
            let mut ended = Vec::from_iter(event.and_then(|event| self.handle(event)));
            // All that has arrived is heard first, so that a slow caller makes no worker late.
            while let Ok(event) = self.events.try_recv() {
                ended.extend(self.handle(event));
            }
            let now = Instant::now();
            for slot in 0..size {
                if self.running(slot).is_some_and(|running| running.deadline < now) {
                    ended.extend(self.stop(slot, Stop::Time));
                }
            }
            unfinished -= ended.len();
            ended.into_iter().for_each(|(index, outcome)| done(index, outcome));
        }
        Ok(())
    }

    fn running(&self, slot: usize) -> Option<&Running> {
        self.slots[slot].as_ref()?.running.as_ref()
    }

    fn dispatch(&mut self, slot: usize, index: usize, job: &Job, threads: usize) -> Result<()> {
        let mut worker = match self.slots[slot].take() {
            Some(worker) => worker,
            None => self.start().context("cannot start a worker process")?,
        };
        let order = serde_json::to_string(&Order { request: job.request.clone(), threads })? + "\n";
        // If the worker has died, the end of its output says so.
        let _ = worker.input.write_all(order.as_bytes());
        let deadline = Instant::now() + job.limit;
        worker.running = Some(Running { job: index, deadline, best: None });
        self.slots[slot] = Some(worker);
        Ok(())
    }

    fn start(&mut self) -> Result<Worker> {
        let environment = std::env::vars_os().filter(|(name, _)| {
            let name = name.to_string_lossy().to_uppercase();
            PASSED_ON.contains(&&*name) || name.starts_with("STRYKER_") && !name.contains("TOKEN")
        });
        let mut command = Command::new(std::env::current_exe()?);
        command.arg(super::worker::COMMAND).env_clear().envs(environment);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).context("no pipes")?;
        self.started += 1;
        let mut worker = Worker { serial: self.started, child, input, running: None };
        let (serial, sender) = (worker.serial, self.sender.clone());
        std::thread::Builder::new().spawn(move || {
            for line in BufReader::new(output).split(b'\n').map_while(Result::ok) {
                if let Some(json) = line.strip_prefix(MARK.as_bytes()) {
                    let garbled = |error| Message::Failed(format!("its reply is garbled: {error}"));
                    let message = serde_json::from_slice(json).unwrap_or_else(garbled);
                    let _ = sender.send((serial, Some(message)));
                }
            }
            let _ = sender.send((serial, None));
        })?;
        let _ = worker.input.write_all(self.setup.as_bytes());
        Ok(worker)
    }

    /// Returns the job that this event ends, if any.
    fn handle(&mut self, (serial, message): Event) -> Option<(usize, Outcome)> {
        let is_sender = |slot: &Option<Worker>| slot.as_ref().is_some_and(|w| w.serial == serial);
        let slot = self.slots.iter().position(is_sender)?;
        let worker = self.slots[slot].as_mut()?;
        match message {
            Some(Message::Partial(reply)) => {
                worker.running.as_mut()?.best = Some(reply);
                None
            }
            Some(Message::Done { reply, worn }) => {
                let job = worker.running.take()?.job;
                if worn {
                    self.slots[slot] = None;
                }
                Some((job, Outcome { worker: slot, reply: Some(reply), stop: None }))
            }
            Some(Message::OutOfMemory) => self.stop(slot, Stop::Memory(self.memory_mib)),
            Some(Message::Failed(cause)) => self.stop(slot, Stop::Failed(cause)),
            None => {
                let status = worker.child.wait();
                let cause = status.map_or_else(|error| error.to_string(), |end| end.to_string());
                self.stop(slot, Stop::Failed(cause))
            }
        }
    }

    fn stop(&mut self, slot: usize, stop: Stop) -> Option<(usize, Outcome)> {
        let Running { job, best, .. } = self.slots[slot].take()?.running.take()?;
        Some((job, Outcome { worker: slot, reply: best, stop: Some(stop) }))
    }
}

/// A worker's own next job, or else the last of the longest queue.
fn take(queues: &mut [VecDeque<usize>], slot: usize, may_steal: bool) -> Option<usize> {
    if !may_steal {
        return queues[slot].pop_front();
    }
    queues.iter_mut().max_by_key(|queue| queue.len())?.pop_back()
}

impl Drop for Pool {
    fn drop(&mut self) {
        // All are killed before any is waited for, so that they end side by side.
        for worker in self.slots.iter_mut().flatten() {
            let _ = worker.child.kill();
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
