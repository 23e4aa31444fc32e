//! Prints the tables of docs/genetic.md: `cargo bench -p perix-core --bench genetic`.

use std::error::Error;
use std::path::Path;

use perix_core::trial::{Source, Trial};
use perix_core::{Domain, Problem};
use rayon::prelude::*;

const SEEDS: [u64; 3] = [1, 2, 3];

/// The generations that each rival gets, of 64 chromosomes each.
const GENERATIONS: u64 = 40;

/// Rows, columns, parts, the paper's cut, and its generations where it gives them.
const PAPER: [(usize, usize, usize, u64, Option<u64>); 13] = [
    (7, 7, 7, 28, Some(1)),
    (13, 13, 13, 78, Some(15)),
    (17, 17, 17, 119, Some(9)),
    (32, 31, 8, 125, Some(2)),
    (32, 31, 256, 961, Some(5)),
    (32, 30, 64, 450, None),
    (100, 100, 8, 383, None),
    (101, 101, 101, 1920, Some(15)),
    (128, 128, 128, 2737, None),
    (200, 200, 200, 5400, Some(7)),
    (256, 256, 256, 7680, None),
    (512, 512, 512, 22683, Some(5)),
    (1000, 1000, 1000, 62288, Some(5)),
];

/// File, rows, columns and parts.
const MASKS: [(&str, usize, usize, usize); 6] = [
    ("examples/ocean-1deg.npy", 180, 360, 16),
    ("examples/ocean-1deg.npy", 180, 360, 64),
    ("examples/ocean-1deg.npy", 180, 360, 256),
    ("bench/masks/ellipse.npy", 300, 500, 64),
    ("bench/masks/annulus.npy", 400, 400, 100),
    ("bench/masks/mediterranean.npy", 384, 1032, 48),
];

type Fallible<T> = Result<T, Box<dyn Error + Send + Sync>>;

fn main() -> Fallible<()> {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let mut problems = Vec::new();
    println!("| Grid | Parts | Paper's cut | Paper's generations | Generations, seeds 1, 2, 3 |");
    println!("|---|--:|--:|--:|--:|");
    for (rows, cols, parts, cut, generations) in PAPER {
        let problem = Problem::new(Domain::rectangle(rows, cols)?, parts)?;
        let needed = for_each_seed(|seed| generations_to_reach(&problem, cut, seed))?;
        let needed: Vec<_> = needed.iter().map(u64::to_string).collect();
        let theirs = generations.map_or("not given".to_owned(), |count| count.to_string());
        println!("| {rows}×{cols} | {parts} | {cut} | {theirs} | {} |", needed.join(", "));
        problems.push((format!("{rows}×{cols}"), problem));
    }
    for (file, rows, cols, parts) in MASKS {
        let name = file.rsplit('/').next().unwrap_or(file).trim_end_matches(".npy");
        problems.push((name.to_owned(), Problem::new(read_mask(file, rows, cols)?, parts)?));
    }

    println!("\n| Domain | Parts | PERIX-GA | Random genes | Random rows |\n|---|--:|--:|--:|--:|");
    for (name, problem) in &problems {
        print!("| {name} | {} |", problem.parts());
        for source in [Source::Bred, Source::RandomGenes, Source::RandomRows] {
            let cuts =
                for_each_seed(
                    |seed| Ok(Trial::new(problem, source, seed)?.cut_after(GENERATIONS)),
                )?;
            print!(" {:.1} |", cuts.iter().sum::<u64>() as f64 / cuts.len() as f64);
        }
        println!();
    }
    Ok(())
}

fn for_each_seed(run: impl Fn(u64) -> Fallible<u64> + Sync + Send) -> Fallible<Vec<u64>> {
    SEEDS.into_par_iter().map(run).collect()
}

fn generations_to_reach(problem: &Problem, cut: u64, seed: u64) -> Fallible<u64> {
    let mut trial = Trial::new(problem, Source::Bred, seed)?;
    while trial.advance() > cut {
        if trial.is_spent() {
            return Err(format!("seed {seed} missed the paper's cut of {cut}").into());
        }
    }
    Ok(trial.generations())
}

/// The project's masks hold a byte a cell, after their header.
fn read_mask(file: &str, rows: usize, cols: usize) -> Fallible<Domain> {
    let bytes = std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(file))?;
    let (header, cells) = bytes.split_at(bytes.len().saturating_sub(rows * cols));
    let expected = format!("1', 'fortran_order': False, 'shape': ({rows}, {cols})");
    if !String::from_utf8_lossy(header).contains(&expected) {
        return Err(format!("{file} is not a {rows}x{cols} array of bytes").into());
    }
    Ok(Domain::from_mask(rows, cols, cells.iter().map(|&cell| cell != 0).collect())?)
}
