//! Whether a search fits in memory, so that one which does not is refused before it starts.
//!
//! The estimates are upper ones, of address space. `.ci/checks/limits.sh` runs searches of extreme
//! shapes with no more than they give.

use std::fs::read_to_string;
use std::path::Path;

use super::{Method, Options};
use crate::base::Error;
use crate::decompose::tasks_to_hold;
use crate::problem::Problem;

/// Replaces the limits that [`Memory::available`] finds.
const OVERRIDE: &str = "PERIX_MEMORY_MIB";

/// A thread's stack, and the arena that glibc sets aside for it. Little of either is touched.
const THREAD_ADDRESSES: u64 = STACK_ADDRESSES + (64 << 20);
const STACK_ADDRESSES: u64 = 8 << 20;

/// The bytes that a search is estimated to take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Memory {
    /// The problem's arrays.
    pub problem: u64,
    /// The partitions that the search keeps, their checkpoints, and the count of the figures.
    pub search: u64,
    /// Each task that is running, at most.
    pub task: u64,
}

impl Memory {
    /// Estimates from the cells, the parts, and the runs along rows that a partition will have.
    pub fn needed(problem: &Problem, options: &Options) -> Self {
        let domain = problem.domain();
        let (rows, size) = (domain.rows() as u64, (domain.rows() * domain.cols()) as u64);
        let (cells, parts) = (domain.cells() as u64, problem.parts() as u64);
        let spans = domain.span_count() as u64;
        let runs = (spans + problem.part_widths()).min(cells);
        let mask = match (domain.is_full(), problem.dimensions()) {
            (true, _) => 0,
            (false, 2) => size,
            _ => 8 * (spans + rows),
        };
        let sharing =
            if options.method == Method::Auto { tasks_to_hold(problem) as u64 } else { 1 };
        let genes =
            if options.method == Method::Ga { options.population as u64 * parts } else { 0 };
        let (of_blocks, of_task) = super::layout::memory(problem);
        Self {
            problem: of_blocks
                + mask
                + domain.weights().map_or(0, |_| 8 * size)
                + 32 * problem.shares().map_or(0, |_| parts),
            search: 100 * runs + 100 * parts + 8 * rows + 16 * genes,
            task: 60 * runs / sharing
                + 60 * parts
                + 8 * rows
                + of_task.unwrap_or(100 * cells.min(1 << 22)),
        }
    }

    /// How many of `threads` can run tasks at once in this process, which already holds the
    /// problem. As for [`Solver::threads`](crate::Solver::threads), 0 means every core.
    pub fn fit_threads(self, threads: usize) -> Result<usize, Error> {
        let Some(available) = Self::available() else { return Ok(threads) };
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let wanted = if threads == 0 { cores() } else { threads };
        let per_thread = self.task_with_thread();
        match available.saturating_sub(self.search) / per_thread.max(1) {
            0 => Err(Error::OutOfMemory { needed: self.search + per_thread, available }),
            most => Ok(wanted.min(most.try_into().unwrap_or(usize::MAX))),
        }
    }

    /// A task, and the thread that runs it. A small search fits inside its thread's arena, or does
    /// without one.
    pub fn task_with_thread(self) -> u64 {
        self.task + Self::per_thread().min(STACK_ADDRESSES + self.search + self.task)
    }

    /// What this process may still take: the least that the machine's memory and swap, its cgroups,
    /// `ulimit -v` and `ulimit -d` leave; or else `PERIX_MEMORY_MIB`. `None` if nothing is known.
    pub fn available() -> Option<u64> {
        let given = std::env::var(OVERRIDE).ok().and_then(|mib| mib.trim().parse::<u64>().ok());
        given.map(|mib| mib.saturating_mul(1 << 20)).or_else(|| available_under(Path::new("/")))
    }

    /// What a further thread takes from that before it allocates anything.
    pub fn per_thread() -> u64 {
        let limits = read_to_string("/proc/self/limits").unwrap_or_default();
        number_after(&limits, "Max address space").map_or(0, |_| THREAD_ADDRESSES)
    }
}

/// Other programs' use is not counted: it comes and goes, and a cache gives way.
fn available_under(root: &Path) -> Option<u64> {
    let read = |path: &str| read_to_string(root.join(path)).unwrap_or_default();
    let (limits, status) = (read("proc/self/limits"), read("proc/self/status"));
    let machine = read("proc/meminfo");
    let kib = |text: &str, key: &str| number_after(text, key).map(|kib| kib << 10);
    let swap = kib(&machine, "SwapTotal:").unwrap_or(0);
    let limits_and_uses = [
        (kib(&machine, "MemTotal:").map(|total| total + swap), "RssAnon:"),
        (cgroup_limit(root, &read("proc/self/cgroup")), "RssAnon:"),
        (number_after(&limits, "Max address space"), "VmSize:"),
        (number_after(&limits, "Max data size"), "VmData:"),
    ];
    let left = |(limit, key): (Option<u64>, &str)| {
        Some(limit?.saturating_sub(kib(&status, key).unwrap_or(0)))
    };
    limits_and_uses.into_iter().filter_map(left).min()
}

/// The least limit on the process's cgroup and those above it, in version 2 or 1. A container may
/// show its own cgroup at the root, which is the last of them.
fn cgroup_limit(root: &Path, memberships: &str) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, file) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max"),
            "memory" => ("sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let files = Path::new(group).ancestors().map(|it| root.join(mount).join(it).join(file));
        files.filter_map(|path| read_to_string(path).ok()?.trim().parse().ok()).min()
    };
    memberships.lines().filter_map(limit).min()
}

/// `None` for "unlimited" too.
fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_counts_less_what_the_process_has() {
        let root = std::env::temp_dir().join(format!("perix-memory-{}", std::process::id()));
        assert_eq!(available_under(&root), None);
        let steps = [
            ("proc/meminfo", "MemTotal: 900 kB\nMemFree: 1 kB\nSwapTotal: 100 kB", 1000),
            ("proc/self/status", "VmSize:\t300 kB\nRssAnon:\t10 kB\nVmData:\t50 kB", 990),
            ("proc/self/cgroup", "5:cpu:/a\n4:memory:/docker/unseen\n0::/jobs/7", 990),
            ("sys/fs/cgroup/jobs/7/memory.max", "max\n", 990),
            ("sys/fs/cgroup/jobs/memory.max", "819200\n", 790),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "716800\n", 690),
            ("proc/self/limits", "Max data size  unlimited  1\nMax address space  921600  1", 600),
            ("proc/self/limits", "Max data size  102400  unlimited  bytes", 50),
        ];
        for (name, text, kib) in steps {
            std::fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
            std::fs::write(root.join(name), text).unwrap();
            assert_eq!(available_under(&root), Some(kib << 10), "{name}");
        }
        std::fs::remove_dir_all(root).unwrap();
    }
}
