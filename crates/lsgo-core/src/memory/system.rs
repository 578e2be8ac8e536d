//! The limits that Linux sets on the memory of this process. Other systems show none.

use std::fs;
use std::path::Path;

const KIB: u64 = 1024;

/// What a limit counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    AddressSpace,
    Data,
    /// The pages that have been written to, wherever they are kept.
    Pages,
}

impl Measure {
    pub(super) const COUNT: usize = 3;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Limit {
    /// As it stands in a sentence.
    pub(super) name: &'static str,
    pub(super) measure: Measure,
    pub(super) bytes: u64,
    /// By this process.
    pub(super) used: u64,
}

impl Limit {
    pub(super) fn room(self) -> u64 {
        self.bytes.saturating_sub(self.used)
    }
}

/// The limits that the files below `root` show. What other processes use is left out: they may end.
pub(super) fn read_limits(root: &Path) -> Vec<Limit> {
    let status = read(&root.join("proc/self/status"));
    let resources = read(&root.join("proc/self/limits"));
    let machine = read(&root.join("proc/meminfo"));
    let limit = |name, measure, bytes: Option<u64>| {
        let used = match measure {
            Measure::AddressSpace => kib_after(&status, "VmSize:"),
            Measure::Data => kib_after(&status, "VmData:"),
            Measure::Pages => kib_after(&status, "RssAnon:") + kib_after(&status, "VmSwap:"),
        };
        Some(Limit { name, measure, bytes: bytes?, used })
    };
    let address_space = number_after(&resources, "Max address space");
    // Linux takes a soft limit of 0 on data for none.
    let data = number_after(&resources, "Max data size").filter(|&bytes| bytes > 0);
    let swap = kib_after(&machine, "SwapTotal:");
    let physical = number_after(&machine, "MemTotal:").map(|kib| kib * KIB + swap);
    let limits = [
        limit("the limit on the address space (ulimit -v)", Measure::AddressSpace, address_space),
        limit("the limit on data (ulimit -d)", Measure::Data, data),
        limit("the limit of the job or container (cgroup)", Measure::Pages, cgroup(root, swap)),
        limit("the machine's memory", Measure::Pages, physical),
    ];
    limits.into_iter().flatten().collect()
}

/// The least that any control group around the process allows, with what it may have of the `swap`.
fn cgroup(root: &Path, swap: u64) -> Option<u64> {
    let mount = root.join("sys/fs/cgroup");
    // A line is "number:controllers:path", and version 2 names no controllers.
    let limit_in_line = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let groups = Path::new(path.trim_start_matches('/')).ancestors();
        if controllers.is_empty() {
            groups.filter_map(|group| version_2(&mount.join(group), swap)).min()
        } else if controllers.split(',').any(|controller| controller == "memory") {
            groups.filter_map(|group| version_1(&mount.join("memory").join(group), swap)).min()
        } else {
            None
        }
    };
    read(&root.join("proc/self/cgroup")).lines().filter_map(limit_in_line).min()
}

fn version_1(group: &Path, swap: u64) -> Option<u64> {
    let memory = number_in(&group.join("memory.limit_in_bytes"))?;
    let with_swap = number_in(&group.join("memory.memsw.limit_in_bytes")).unwrap_or(u64::MAX);
    Some(memory.saturating_add(swap).min(with_swap))
}

fn version_2(group: &Path, swap: u64) -> Option<u64> {
    let memory = number_in(&group.join("memory.max"))?;
    let own_swap = number_in(&group.join("memory.swap.max")).unwrap_or(u64::MAX);
    Some(memory.saturating_add(swap.min(own_swap)))
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

fn number_in(path: &Path) -> Option<u64> {
    read(path).trim().parse().ok()
}

/// The first word after the `label` of a line, unless it is no number, as "unlimited" is.
fn number_after(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// In bytes, and 0 if there is no such line.
fn kib_after(text: &str, label: &str) -> u64 {
    number_after(text, label).unwrap_or(0) * KIB
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bytes and the use of each limit, in a system that has these files.
    fn limits_with(files: &[(&str, &str)]) -> Vec<(u64, u64)> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        read_limits(root.path()).iter().map(|limit| (limit.bytes, limit.used)).collect()
    }

    #[test]
    fn a_system_that_tells_nothing_has_no_limits() {
        assert_eq!(limits_with(&[]), []);
    }

    #[test]
    fn soft_limits_and_the_machine_count_against_their_own_use() {
        let resources = "Max data size             unlimited            unlimited            bytes\n\
                         Max address space         3072000000           unlimited            bytes\n";
        let limits = limits_with(&[
            ("proc/self/limits", resources),
            ("proc/self/status", "VmSize:\t  100 kB\nRssAnon:\t  3 kB\nVmSwap:\t  1 kB\n"),
            ("proc/meminfo", "MemTotal:   1000 kB\nMemFree:   5 kB\nSwapTotal:   24 kB\n"),
        ]);
        assert_eq!(limits, [(3_072_000_000, 102_400), (1 << 20, 4096)]);
    }

    #[test]
    fn the_tightest_control_group_counts_with_its_swap() {
        let version_2 = limits_with(&[
            ("proc/meminfo", "SwapTotal: 1 kB\n"),
            ("proc/self/cgroup", "0::/job/step/task\n"),
            ("sys/fs/cgroup/job/memory.max", "5000\n"),
            ("sys/fs/cgroup/job/memory.swap.max", "100\n"),
            ("sys/fs/cgroup/job/step/memory.max", "4500\n"),
            ("sys/fs/cgroup/job/step/task/memory.max", "max\n"),
        ]);
        assert_eq!(version_2, [(5100, 0)]);

        // A container sees its own group at the top, whatever its path says.
        let version_1 = limits_with(&[
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/abc\n0::/\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"),
            ("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "10\n"),
        ]);
        assert_eq!(version_1, [(7000, 0)]);
    }
}
