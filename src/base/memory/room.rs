//! How much more memory this process may take.

use std::path::Path;
use std::sync::OnceLock;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

use crate::base::error::{Error, Result};

/// Less than this is left to the reserve.
const SMALL: u128 = 4 << 20;

/// A thread's stack, and nearly as much to spare.
const MEMORY_PER_THREAD: u64 = 3 << 20;
/// To align a new thread's heap, glibc maps 128 MiB for a moment. Under `ulimit -v` that can take
/// the last of the address space, and the reserve with it, from under the other threads.
const ADDRESSES_PER_THREAD: u64 = MEMORY_PER_THREAD + (128 << 20);

/// Reads a file; empty if there is none, as on any system but Linux.
type Read<'a> = &'a dyn Fn(&Path) -> String;

/// The first number after `label`, at the start of a line.
fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The least limit of this process's cgroups and their ancestors, where Slurm puts it.
fn cgroup_limit(read: Read<'_>) -> Option<u64> {
    let groups = read(Path::new("/proc/self/cgroup"));
    let limits_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let limit = |group: &Path| number_after(&read(&Path::new(root).join(group).join(file)), "");
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit).min()
    };
    groups.lines().filter_map(limits_of).min()
}

/// The limits that do not change while a process runs.
struct Computer {
    physical: Option<u64>,
    swap: u64,
    cgroup: Option<u64>,
}

impl Computer {
    fn new(read: Read<'_>) -> Self {
        let system = System::new_with_specifics(
            RefreshKind::nothing().with_memory(MemoryRefreshKind::everything()),
        );
        let physical = Some(system.total_memory()).filter(|&bytes| bytes > 0);
        Self { physical, swap: system.total_swap(), cgroup: cgroup_limit(read) }
    }

    fn room(&self, read: Read<'_>) -> Room {
        let [status, limits] =
            ["/proc/self/status", "/proc/self/limits"].map(|path| read(Path::new(path)));
        let less = |limit: Option<u64>, used| {
            Some(limit?.saturating_sub(1024 * number_after(&status, used).unwrap_or(0)))
        };
        let addresses = less(number_after(&limits, "Max address space"), "VmSize:");
        let rooms = [
            self.physical,
            less(self.physical.map(|bytes| bytes + self.swap), "RssAnon:"),
            less(self.cgroup, "RssAnon:"),
            addresses,
            less(number_after(&limits, "Max data size"), "VmData:"),
        ];
        Room { bytes: rooms.into_iter().flatten().min().unwrap_or(isize::MAX as u64), addresses }
    }
}

struct Room {
    bytes: u64,
    /// What is left of the address space, if that is limited.
    addresses: Option<u64>,
}

impl Room {
    fn now() -> Self {
        static MACHINE: OnceLock<Computer> = OnceLock::new();
        let read = |path: &Path| std::fs::read_to_string(path).unwrap_or_default();
        MACHINE.get_or_init(|| Computer::new(&read)).room(&read)
    }

    fn threads(&self) -> u64 {
        let by_addresses = self.addresses.map_or(u64::MAX, |left| left / ADDRESSES_PER_THREAD);
        by_addresses.min(self.bytes / MEMORY_PER_THREAD)
    }
}

pub fn has_room_for(bytes: u128) -> bool {
    bytes <= SMALL || bytes <= Room::now().bytes.into()
}

/// How many of `wanted` more threads can start. One that starts with no room aborts the process.
pub fn room_for_threads(wanted: usize) -> usize {
    Room::now().threads().min(wanted as u64) as usize
}

pub fn require_room(bytes: usize, what: &str) -> Result<()> {
    if has_room_for(bytes as u128) {
        return Ok(());
    }
    let megabytes = bytes.div_ceil(1_000_000);
    Err(Error::Memory(format!(
        "{what} would take up to {megabytes} MB, more than there is room for"
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(files: &'static [(&str, &str)]) -> impl Fn(&Path) -> String {
        |path| {
            files.iter().find(|(name, _)| Path::new(name) == path).map_or("", |file| file.1).into()
        }
    }

    #[test]
    fn the_limit_may_be_on_an_ancestor() {
        let slurm = files(&[
            ("/proc/self/cgroup", "0::/slurm/job_7/step_0/task_0\n"),
            ("/sys/fs/cgroup/slurm/job_7/step_0/task_0/memory.max", "max\n"),
            ("/sys/fs/cgroup/slurm/job_7/memory.max", "4000\n"),
            ("/sys/fs/cgroup/slurm/memory.max", "9000\n"),
        ]);
        assert_eq!(cgroup_limit(&slurm), Some(4000));
    }

    #[test]
    fn a_container_may_see_its_version_1_group_as_the_root() {
        let container = files(&[
            ("/proc/self/cgroup", "5:cpu,cpuacct:/docker/a\n4:memory:/docker/a\n0::/\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n"),
        ]);
        assert_eq!(cgroup_limit(&container), Some(5000));
        assert_eq!(cgroup_limit(&files(&[])), None);
    }

    #[test]
    fn what_is_in_use_is_taken_off_each_limit() {
        let machine = Computer { physical: Some(1 << 20), swap: 0, cgroup: Some(1 << 16) };
        let status = files(&[("/proc/self/status", "VmSize:\t 8 kB\nRssAnon:\t 4 kB\n")]);
        assert_eq!(machine.room(&status).bytes, (1 << 16) - 4096);
        let capped = files(&[
            ("/proc/self/status", "VmSize:\t 8 kB\n"),
            (
                "/proc/self/limits",
                "Max data size  unlimited  unlimited\nMax address space  10000  unlimited\n",
            ),
        ]);
        assert_eq!(machine.room(&capped).bytes, 10_000 - 8192);
        assert_eq!(machine.room(&files(&[])).bytes, 1 << 16);
    }

    #[test]
    fn threads_need_far_more_addresses_than_memory() {
        let bytes = 300 << 20;
        assert_eq!(Room { bytes, addresses: None }.threads(), 100);
        assert_eq!(Room { bytes, addresses: Some(bytes) }.threads(), 2);
    }
}
