//! Refuses, before any work, what would not fit in this machine's memory.

use std::sync::OnceLock;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// No machine is so small that less than this needs a check.
const SURELY_FITS: u128 = 1 << 24;

fn machine_bytes() -> u64 {
    let memory = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let physical = System::new_with_specifics(memory).total_memory();
    // A container may be allowed less than the machine has.
    let allowed = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
    let limits = [Some(physical), allowed.and_then(|text| text.trim().parse().ok())];
    limits.into_iter().flatten().filter(|&limit| limit > 0).min().unwrap_or(isize::MAX as u64)
}

pub fn has_room_for(bytes: u128) -> bool {
    static MACHINE: OnceLock<u64> = OnceLock::new();
    bytes <= SURELY_FITS || bytes <= u128::from(*MACHINE.get_or_init(machine_bytes))
}
