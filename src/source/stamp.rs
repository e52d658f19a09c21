//! Tells whether a file on disk has changed, without reading it.

use std::fs::Metadata;
use std::path::Path;
use std::time::{Duration, SystemTime};

/// The coarsest clock that a file system has.
const TICK: Duration = Duration::from_secs(2);

/// Made before any file is read.
pub(crate) struct Stamper {
    settled_before: SystemTime,
}

impl Stamper {
    pub(crate) fn new() -> Self {
        Stamper { settled_before: SystemTime::now() - TICK }
    }

    /// `None` for a file so new that it could change again and keep its stamp.
    pub(crate) fn stamp(&self, path: &Path) -> Option<String> {
        let metadata = path.metadata().ok()?;
        let changed = last_change(&metadata).filter(|&time| time < self.settled_before)?;
        let since = changed.duration_since(SystemTime::UNIX_EPOCH).ok()?;
        Some(format!("{} {}", metadata.len(), since.as_nanos()))
    }
}

/// Tools that copy files set the time of modification back, but cannot do so with this one.
#[cfg(unix)]
fn last_change(metadata: &Metadata) -> Option<SystemTime> {
    use std::os::unix::fs::MetadataExt;
    let (seconds, nanoseconds) = (metadata.ctime().try_into(), metadata.ctime_nsec().try_into());
    SystemTime::UNIX_EPOCH.checked_add(Duration::new(seconds.ok()?, nanoseconds.ok()?))
}

#[cfg(not(unix))]
fn last_change(metadata: &Metadata) -> Option<SystemTime> {
    metadata.modified().ok()
}
