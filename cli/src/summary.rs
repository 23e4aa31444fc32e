//! A partition's figures, for people.

use perix_core::{Figures, Fold, Objective, Partition, Periodic, Problem, Report, Stencil};

use crate::failure::{Failure, Result};
use crate::shapes;
use crate::terminal::{self, counted, grouped};

/// The figures, and how the search went.
pub(crate) fn of_report(problem: &Problem, report: &Report, partition: &Partition) -> String {
    let search = format!(
        "{} and {} in {}",
        counted(report.generations, "generation"),
        counted(report.evaluations, "evaluation"),
        duration(report.seconds)
    );
    let mut lines = lines(problem, &report.figures, partition);
    lines.extend(guarantee(&report.figures).map(|text| ("Guarantee", text)));
    lines.push(("Search", search));
    lines.extend(parallelism(report).map(|text| ("Work", text)));
    table(&lines)
}

/// A job that ended under the first release has no work or span, which is not the same as 0.
pub(crate) fn print_json(problem: &Problem, report: &Report, partition: &Partition) -> Result {
    let keys = shapes::with_rectangles(problem, report, partition);
    if report.work_seconds > 0.0 {
        return terminal::print_json(&keys);
    }
    let mut keys = serde_json::to_value(keys).map_err(Failure::failed)?;
    (keys["work_seconds"], keys["span_seconds"]) = Default::default();
    terminal::print_json(&keys)
}

/// The figures of a partition from any source.
pub(crate) fn of_figures(problem: &Problem, figures: &Figures, partition: &Partition) -> String {
    table(&lines(problem, figures, partition))
}

pub(crate) fn table(lines: &[(&str, String)]) -> String {
    let lines: Vec<_> = lines.iter().map(|(name, text)| format!("{name:<12}{text}")).collect();
    lines.join("\n")
}

fn lines(
    problem: &Problem,
    figures: &Figures,
    partition: &Partition,
) -> Vec<(&'static str, String)> {
    let worst = format!(
        "at most {}, {} and {}",
        counted(figures.max_part_cut, "cut edge"),
        counted(figures.max_part_halo, "halo cell"),
        counted(figures.max_neighbours, "neighbour")
    );
    let mut lines = vec![("Domain", domain(problem, figures)), ("Parts", parts(problem, figures))];
    lines.extend(shapes::describe(problem, figures, partition).map(|text| ("Layout", text)));
    if figures.objective == Objective::Halo {
        let halo = counted(figures.halo_cells, "halo cell");
        lines.push(("Objective", bounded(figures, Objective::Halo, halo)));
    }
    lines.extend([
        ("Edge cut", bounded(figures, Objective::Cut, grouped(figures.edge_cut))),
        (if figures.layers.is_some() { "Surface" } else { "Perimeter" }, perimeter(figures)),
    ]);
    if (problem.stencil(), problem.halo_width()) != (Stencil::Star, 1) {
        let depth = counted(problem.halo_width(), "cell");
        lines.push(("Stencil", format!("{}, {depth} deep", problem.stencil())));
    }
    lines.extend([
        ("Halo", halo(problem, figures)),
        ("Worst part", worst),
        ("Pieces", pieces(figures)),
    ]);
    lines
}

fn halo(problem: &Problem, figures: &Figures) -> String {
    let (cells, messages) =
        (counted(figures.halo_cells, "cell"), counted(figures.messages, "message"));
    let text = format!("{cells} sent in each exchange, in {messages}");
    match figures.node_halo_cells.zip(problem.per_node()) {
        Some((cells, size)) => {
            format!("{text}; {} between nodes of {}", counted(cells, "cell"), counted(size, "part"))
        }
        None => text,
    }
}

/// A search of under a second is not worth sharing out.
fn parallelism(report: &Report) -> Option<String> {
    (report.work_seconds >= 1.0 && report.span_seconds > 0.0).then(|| {
        let cores = (report.work_seconds / report.span_seconds).round() as u64;
        format!(
            "{} of CPU time, enough for {}",
            duration(report.work_seconds),
            counted(cores, "core")
        )
    })
}

fn is_masked(figures: &Figures) -> bool {
    figures.cells < figures.layers.unwrap_or(1) * figures.rows * figures.cols
}

fn domain(problem: &Problem, figures: &Figures) -> String {
    let cells = counted(figures.cells, if is_masked(figures) { "active cell" } else { "cell" });
    let layers = figures.layers.map(|layers| format!("{layers}x")).unwrap_or_default();
    let mut text = format!("{layers}{}x{}, {cells}", figures.rows, figures.cols);
    if problem.domain().weights().is_some() {
        text += ", weighted";
    }
    if problem.domain().periodic() != Periodic::None {
        text += &format!(", periodic in {}", problem.domain().periodic());
    }
    match problem.domain().fold() {
        Fold::None => text,
        row => format!("{text}, folded at the {row} row"),
    }
}

fn parts(problem: &Problem, figures: &Figures) -> String {
    let (least, most) = (load(figures.min_load), load(figures.max_load));
    let unit = if most == "1" { "cell" } else { "cells" };
    let range = if least == most { most } else { format!("{least} to {most}") };
    let loads = match problem.domain().weights() {
        Some(_) => format!("a load of {range}"),
        None => format!("{range} {unit}"),
    };
    if problem.has_layout() {
        let (parts, above) = (grouped(figures.parts), figures.imbalance_percent);
        return format!("{parts}, with {loads} each; the busiest is {above:.2} % above its share");
    }
    let verdict = match (figures.balanced, problem.shares()) {
        (true, None) => "balanced",
        (true, Some(_)) => "balanced by their shares",
        (false, _) => "NOT balanced",
    };
    let tolerance = match problem.imbalance() {
        0.0 => String::new(),
        percent => format!(" within {percent} %"),
    };
    let text = format!("{}, {verdict}{tolerance}, with {loads} each", grouped(figures.parts));
    let above = figures.imbalance_percent;
    match (figures.balanced && tolerance.is_empty(), problem.shares()) {
        (true, _) => text,
        (_, None) => format!("{text}; the heaviest is {above:.2} % above the mean"),
        (_, Some(_)) => format!("{text}; the fullest is {above:.2} % above its share"),
    }
}

/// Whole loads in full, and others to seven digits.
pub(crate) fn load(load: f64) -> String {
    if load.fract() == 0.0 || load >= 1e7 {
        return grouped(load.round());
    }
    let rounded: f64 = format!("{load:.6e}").parse().unwrap_or(load);
    if rounded < 1e-4 { format!("{rounded:e}") } else { rounded.to_string() }
}

/// A figure, and how far it is from what is possible.
fn bounded(figures: &Figures, figure: Objective, value: String) -> String {
    let (bound, verb) = match figure {
        Objective::Halo => (figures.halo_lower_bound, "sends"),
        _ => (figures.cut_lower_bound, "cuts"),
    };
    if figures.optimal && figures.objective == figure {
        format!("{value}, proven optimal")
    } else if !figures.balanced {
        format!("{value} (a balanced partition {verb} at least {})", grouped(bound))
    } else if bound == 0 {
        format!("{value} (no lower bound above 0 is proven)")
    } else {
        format!("{value} (lower bound {}, which need not be reachable)", grouped(bound))
    }
}

/// A coastline adds the same to the perimeter and to its bound, so on a mask their ratio flatters.
fn perimeter(figures: &Figures) -> String {
    let perimeter = grouped(figures.perimeter);
    if is_masked(figures) {
        let own = grouped(figures.perimeter.saturating_sub(2 * figures.edge_cut));
        format!("{perimeter}, of which {own} is the domain's own outline")
    } else if figures.balanced && figures.cut_lower_bound > 0 && figures.gap_percent > 0.0 {
        let (gap, bound) = (percent(figures.gap_percent), grouped(figures.lower_bound));
        format!("{perimeter}, within {gap} of its lower bound of {bound}")
    } else {
        perimeter
    }
}

/// Rounds up, so that a gap never reads as smaller than it is.
fn percent(gap: f64) -> String {
    format!("{:.2} %", ((gap * 100.0 - 1e-9).ceil() / 100.0).max(0.01))
}

fn pieces(figures: &Figures) -> String {
    let pieces = grouped(figures.pieces);
    let seas = grouped(figures.domain_pieces);
    match (figures.connected, figures.domain_pieces) {
        (true, _) if figures.balanced && figures.pieces == figures.parts => {
            format!("{pieces}: every part is connected")
        }
        (true, 1) => pieces,
        (true, _) => format!("{pieces}: the domain has {seas}, and no part is split within one"),
        (false, 1) => format!("{pieces}: some parts are split"),
        (false, _) => {
            format!("{pieces}: the domain has {seas}, and some parts are split within one")
        }
    }
}

fn guarantee(figures: &Figures) -> Option<String> {
    let guarantee = figures.guarantee?;
    Some(format!(
        "stripes come within {} of the perimeter's bound (Christou and Meyer, Theorem {})",
        percent(guarantee.gap_percent),
        guarantee.theorem
    ))
}

fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.1} s") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_never_reads_as_smaller_than_it_is() {
        assert_eq!([1e-12, 0.451, 2.2].map(percent), ["0.01 %", "0.46 %", "2.20 %"]);
    }

    #[test]
    fn loads_of_any_size_stay_short() {
        let loads = [0.0, 1234.0, 0.1 + 0.2, 1234.56789, 2.5e-30, 123_456_789.5].map(load);
        assert_eq!(loads, ["0", "1,234", "0.3", "1234.568", "2.5e-30", "123,456,790"]);
    }
}
