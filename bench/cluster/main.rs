//! Measures a cluster, and writes the tables of docs/cluster-benchmarks.md:
//! `cargo bench --bench cluster`. It reads /proc, so it needs Linux.

mod crowd;
mod page;
mod pair;
mod processes;
mod scaling;
mod simulation;
mod trace;

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Parser, ValueEnum};
use perix_core::{Effort, Method, Options, Problem};
use perix_formats::read;

use page::Page;

type Fallible<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

const SMALL_OCEAN: &str = "examples/ocean-1deg.npy";
const LARGE_OCEAN: &str = "bench/masks/ocean-quarter.npy";

/// Measure a cluster, and write the tables of docs/cluster-benchmarks.md
#[derive(Parser)]
struct Args {
    /// Run small jobs, and leave the page as it is
    #[arg(long)]
    quick: bool,
    /// Measure only this, and leave the page as it is
    #[arg(long, value_name = "TABLE")]
    only: Option<Table>,
    /// The workers of the crowd [default: 500, or 40 if quick]
    #[arg(long, value_name = "N")]
    workers: Option<usize>,
    /// Simulate with this cost to dispatch a task, not a measured one, and leave the page as it is
    #[arg(long, value_name = "MICROSECONDS")]
    dispatch: Option<u64>,
    /// Also print where each simulated generation's time goes
    #[arg(long)]
    generations: bool,
    /// The command to measure
    #[arg(long, value_name = "FILE", env = "PERIX", default_value = env!("CARGO_BIN_EXE_perix"))]
    perix: PathBuf,
    /// Given by `cargo bench`, and not by `cargo test --all-targets`
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Table {
    Pair,
    Crowd,
    Scaling,
}

/// A mask of the repository, and how to partition it.
#[derive(Clone, Copy)]
struct Case {
    mask: &'static str,
    parts: usize,
    method: Method,
    effort: Effort,
}

impl Case {
    fn problem(self) -> Fallible<Problem> {
        Ok(Problem::new(read::domain(self.mask, &read::Options::default())?.domain, self.parts)?)
    }

    fn options(self) -> Options {
        let mut options = Options::default();
        (options.method, options.effort) = (self.method, self.effort);
        options
    }

    fn flags(self) -> String {
        format!("--parts {} --method {} --effort {}", self.parts, self.method, self.effort)
    }
}

impl std::fmt::Display for Case {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let name = Path::new(self.mask).file_stem().unwrap_or_default();
        write!(out, "{} `{}`", name.display(), self.flags().replace(" --method auto", ""))
    }
}

fn main() -> Fallible {
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
    let Args { quick, only, workers, dispatch, generations, perix, .. } = Args::parse();
    let wants = |table| only.is_none_or(|only| only == table);
    let mut page = Page::read("docs/cluster-benchmarks.md")?;
    page.fill("machine", &machine()?)?;

    let normal =
        Case { mask: LARGE_OCEAN, parts: 1024, method: Method::Auto, effort: Effort::Normal };
    let best = Case { effort: Effort::Best, ..normal };
    let genetic = Case { mask: SMALL_OCEAN, parts: 64, method: Method::Ga, effort: Effort::Normal };
    if wants(Table::Pair) {
        let small = Case { method: Method::Auto, ..genetic };
        let cases: &[_] = if quick { &[(small, 1)] } else { &[(genetic, 3), (normal, 3)] };
        page.fill("pair", &pair::table(&perix, cases)?)?;
    }
    let seconds = |full, if_quick| Duration::from_secs(if quick { if_quick } else { full });
    let measure_few = || crowd::measure(&perix, 2, seconds(5, 2));
    let mut dispatch = dispatch.map(Duration::from_micros);
    let is_whole = !quick && only.is_none() && dispatch.is_none();
    if wants(Table::Crowd) {
        let (few, workers) = (measure_few()?, workers.unwrap_or(if quick { 40 } else { 500 }));
        let many = crowd::measure(&perix, workers, seconds(30, 8))?;
        page.fill("crowd", &crowd::table(&[&few, &many]))?;
        dispatch.get_or_insert(few.dispatch());
    }
    if wants(Table::Scaling) {
        let dispatch = dispatch.map_or_else(|| measure_few().map(|few| few.dispatch()), Ok)?;
        let case = if quick { normal } else { best };
        page.fill("scaling", &scaling::report(case, dispatch, generations)?)?;
        if !quick {
            let small = |parts| Case { mask: SMALL_OCEAN, parts, ..best };
            let others = [small(24), small(256), Case { parts: 4096, ..best }, normal];
            page.fill("others", &scaling::others(&others, dispatch)?)?;
        }
    }
    if is_whole { page.write() } else { Ok(()) }
}

fn machine() -> Fallible<String> {
    let model = processes::proc_field("/proc/cpuinfo", "model name");
    let model = model.unwrap_or_else(|_| std::env::consts::ARCH.to_owned());
    let (cores, version) = (std::thread::available_parallelism()?, perix_proto::VERSION);
    Ok(format!("Measured with Perix {version} on {cores} cores ({model}).\n"))
}
