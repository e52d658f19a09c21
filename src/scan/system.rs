//! The little that a scan needs from the operating system beyond the standard library.

use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// While it lives, Ctrl-C only sets a flag.
pub(super) struct Interruptible {
    previous: platform::Handler,
}

impl Interruptible {
    pub(super) fn new() -> Self {
        Interruptible { previous: platform::catch_interrupt() }
    }

    pub(super) fn happened(&self) -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }
}

impl Drop for Interruptible {
    fn drop(&mut self) {
        platform::restore_interrupt(self.previous);
    }
}

pub(super) use platform::peak_memory_mib;

#[cfg(unix)]
mod platform {
    use super::{INTERRUPTED, Ordering};

    pub(super) type Handler = libc::sighandler_t;

    extern "C" fn note_interrupt(_signal: libc::c_int) {
        INTERRUPTED.store(true, Ordering::Relaxed);
    }

    pub(super) fn catch_interrupt() -> Handler {
        // SAFETY: The handler only stores to an atomic.
        unsafe { libc::signal(libc::SIGINT, note_interrupt as *const () as Handler) }
    }

    pub(super) fn restore_interrupt(previous: Handler) {
        // SAFETY: This handler was in place before.
        unsafe { libc::signal(libc::SIGINT, previous) };
    }

    /// The most memory that this process has had resident.
    pub(in crate::scan) fn peak_memory_mib() -> u64 {
        // SAFETY: Zero is valid for each field, and `getrusage` writes only within the struct.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(libc::RUSAGE_SELF, &mut usage);
            usage
        };
        // Apple counts bytes, the others kibibytes.
        usage.ru_maxrss as u64 >> if cfg!(target_vendor = "apple") { 20 } else { 10 }
    }
}

#[cfg(windows)]
mod platform {
    use std::ffi::c_void;

    use super::{INTERRUPTED, Ordering};

    pub(super) type Handler = extern "system" fn(u32) -> i32;

    /// `PROCESS_MEMORY_COUNTERS`.
    #[repr(C)]
    #[derive(Default)]
    struct Counters {
        size: u32,
        page_faults: u32,
        peak_working_set: usize,
        others: [usize; 7],
    }

    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn SetConsoleCtrlHandler(handler: Handler, add: i32) -> i32;
        safe fn GetCurrentProcess() -> *mut c_void;
        fn K32GetProcessMemoryInfo(process: *mut c_void, out: *mut Counters, size: u32) -> i32;
    }

    extern "system" fn note_interrupt(_event: u32) -> i32 {
        INTERRUPTED.store(true, Ordering::Relaxed);
        1
    }

    pub(super) fn catch_interrupt() -> Handler {
        SetConsoleCtrlHandler(note_interrupt, 1);
        note_interrupt
    }

    pub(super) fn restore_interrupt(added: Handler) {
        SetConsoleCtrlHandler(added, 0);
    }

    /// The most memory that this process has had resident.
    pub(in crate::scan) fn peak_memory_mib() -> u64 {
        let size = size_of::<Counters>() as u32;
        let mut counters = Counters { size, ..Counters::default() };
        // SAFETY: The pointer is to a struct of the stated size.
        unsafe { K32GetProcessMemoryInfo(GetCurrentProcess(), &mut counters, size) };
        counters.peak_working_set as u64 >> 20
    }
}
