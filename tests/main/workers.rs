//! Workers that hang, die or run out of memory, and Ctrl-C.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{MAX, Project, Run};

/// Holds only if a number of 62 bits is prime, which no solver settles soon.
const HARD: &str = r"class Hard {
    //@ requires a > 1 && b > 1;
    //@ ensures \result != 2305843009213693967L;
    static long product(int a, int b) { return (long) a * b; }
}";

struct Scan {
    process: Child,
    worker: i32,
}

/// Starts a scan of the hard method and then an easy one, and waits until it is under way.
fn start(project: &Project, timeout: &str) -> Scan {
    project.write("Hard.java", HARD).write("Max.java", MAX);
    let mut command = project.bot(&["scan", "--all", "--format=json", "--jobs=1", "--int-bits=32"]);
    command.args(["--timeout", timeout]).env("GITHUB_TOKEN", "secret");
    let mut process = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut status = [0; "    Checking".len()];
    std::io::Read::read_exact(process.stderr.as_mut().unwrap(), &mut status).unwrap();
    // The order is sent just after that line.
    std::thread::sleep(Duration::from_millis(200));
    let is_child = |(_, parent): &(i32, i32)| *parent == process.id() as i32;
    let (worker, _) = processes().into_iter().find(is_child).unwrap();
    Scan { process, worker }
}

/// The id and the parent's id of each live process.
fn processes() -> Vec<(i32, i32)> {
    let table = Run::of(Command::new("ps").args(["-A", "-o", "pid=,ppid=,stat="])).stdout;
    let row = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [id, parent, state] if !state.starts_with('Z') => id.parse().ok().zip(parent.parse().ok()),
        _ => None,
    };
    table.lines().filter_map(row).collect()
}

fn signal(process: i32, signal: i32) {
    // SAFETY: `kill` takes no pointers, and the process is one that this test started.
    assert_eq!(unsafe { libc::kill(process, signal) }, 0);
}

impl Scan {
    /// Waits for the scan, and checks that its worker is gone too.
    fn finish(self) -> Run {
        let run = Run::from(self.process.wait_with_output().unwrap());
        let patience = Instant::now() + Duration::from_secs(30);
        while processes().iter().any(|&(id, _)| id == self.worker) {
            assert!(Instant::now() < patience, "the worker is still there");
        }
        run
    }
}

/// The hard method has no full pass, for this cause, and the next one has.
fn assert_costs_one_method(run: &Run, cause: &str) {
    let methods = &run.json()["methods"];
    let is_short = methods[0]["verdict"] == "unknown" || methods[0]["bounds"]["narrowed"] == true;
    assert!(is_short && methods[0].to_string().contains(cause), "{run:#?}");
    assert_eq!((run.status, run.verdicts()[1].as_str()), (0, "Max.max verified"));
}

#[test]
fn a_worker_that_dies_costs_one_method() {
    let project = Project::new();
    let scan = start(&project, "60");
    #[cfg(target_os = "linux")]
    {
        let environment = std::fs::read(format!("/proc/{}/environ", scan.worker)).unwrap();
        assert!(!String::from_utf8_lossy(&environment).contains("secret"));
    }
    signal(scan.worker, libc::SIGKILL);
    assert_costs_one_method(&scan.finish(), "the worker process failed");
}

#[test]
fn a_worker_that_hangs_costs_one_method() {
    let project = Project::new();
    let scan = start(&project, "4");
    signal(scan.worker, libc::SIGSTOP);
    assert_costs_one_method(&scan.finish(), "the time ran out");
}

#[test]
fn a_worker_that_runs_out_of_memory_costs_one_method() {
    let project = Project::new();
    let mixer = r"class Hard {
        //@ ensures \result != 12345;
        static long mix(long a, long b) {
            for (int i = 0; i < 500; i++) { a = a * b + i; b = b * a + 1; }
            return a;
        }
    }";
    project.write("Hard.java", mixer).write("Max.java", MAX);
    let run =
        project.scan(&["--all", "--memory=80", "--unroll=500", "--int-bits=64", "--no-repair"]);
    assert_costs_one_method(&run, "memory limit of 80 MiB");
}

#[test]
fn no_worker_outlives_an_interrupted_or_killed_scan() {
    for (sent, status) in [(libc::SIGINT, 130), (libc::SIGKILL, -1)] {
        let project = Project::new();
        let scan = start(&project, "60");
        signal(scan.process.id() as i32, sent);
        let run = scan.finish();
        assert_eq!((run.status, run.stdout.as_str()), (status, ""));
    }
}
