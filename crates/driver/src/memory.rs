//! How much memory a check may take when the user sets no limit.

use cspcheck_eval::Budget;
use std::fs;
use std::path::Path;
use std::sync::OnceLock;
use sysinfo::System;

/// Four fifths of what was free at the first call. The rest is a margin for a poll that comes late.
pub fn default_limit() -> Option<u64> {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let mut system = System::new();
        system.refresh_memory();
        let free = Some(system.available_memory()).filter(|&bytes| bytes > 0);
        let machine = free.map(|bytes| bytes + Budget::resident_bytes());
        let membership = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let cgroup = cgroup_limit(Path::new("/sys/fs/cgroup"), &membership);
        machine.into_iter().chain(cgroup).min().map(|bytes| bytes / 5 * 4)
    })
}

/// The least limit of the process's cgroup and those above it, in version 1 or 2.
fn cgroup_limit(mount: &Path, membership: &str) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => (mount.to_owned(), "memory.max"),
            "memory" => (mount.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let read =
            |group| fs::read_to_string(root.join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).min()
    };
    membership.lines().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_the_least_limit_above_the_process() {
        let mount = tempfile::tempdir().unwrap();
        for (group, file, limit) in [
            ("jobs", "memory.max", "3000"),
            ("jobs/one", "memory.max", "max"),
            ("other", "memory.max", "10"),
            ("memory", "memory.limit_in_bytes", "2000"),
        ] {
            fs::create_dir_all(mount.path().join(group)).unwrap();
            fs::write(mount.path().join(group).join(file), format!("{limit}\n")).unwrap();
        }
        assert_eq!(cgroup_limit(mount.path(), "0::/jobs/one\n"), Some(3000));
        assert_eq!(cgroup_limit(mount.path(), "4:memory:/docker/x\n3:cpu:/\n"), Some(2000));
        assert_eq!(cgroup_limit(mount.path(), "0::/\n"), None);
    }
}
