//! Stripe decomposition (Christou and Meyer, section 4), with the stripes chosen by dynamic
//! programming.
//!
//! Cells are numbered row by row and handed to the parts in turn. A stripe is a run of
//! consecutive parts, filled column by column. The cut adds up over stripes, so the best division
//! is a shortest path over "parts placed so far".

mod grid;
mod paint;
mod path;
mod slabs;
mod snake;
mod stripe;

use serde::{Deserialize, Serialize};

use grid::{Grid, Orientation, Plain, Tabled};
use snake::snake;

use super::small_areas;
use crate::base::{Cancel, Meter, Random};
use crate::partition::Partition;
use crate::presets::memory::MOST_TABLED_CELLS;
use crate::problem::{Objective, Problem};

/// The order in which parts are laid down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum LoadOrder {
    Spread,
    LargerFirst,
    LargerLast,
    Shuffled(u64),
}

/// One way to lay stripes over a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Variant {
    orientation: Orientation,
    /// Whether a stripe that ends in mid-row takes the right end of that row.
    steps_from_right: bool,
    order: LoadOrder,
}

impl Variant {
    /// The variants that can differ on this problem, those that differ most coming first.
    pub(crate) fn all(problem: &Problem) -> Vec<Self> {
        let domain = problem.domain();
        let symmetric = problem.is_plain_rectangle();
        let square = symmetric
            && domain.rows() == domain.cols()
            && domain.periodic().x() == domain.periodic().y();
        let even = !are_slabs(problem)
            && problem.has_equal_shares()
            && (domain.weights().is_some() || domain.cells().is_multiple_of(problem.parts()));
        let choices = |both: bool| &[false, true][..1 + usize::from(both)];
        let orders = [LoadOrder::Spread, LoadOrder::LargerFirst, LoadOrder::LargerLast];
        let mut variants = Vec::new();
        for &mirrored in choices(!symmetric) {
            for &order in &orders[..if even { 1 } else { 3 }] {
                for steps_from_right in [false, true] {
                    for &transposed in choices(!square) {
                        let orientation = Orientation { transposed, mirrored };
                        variants.push(Self { orientation, steps_from_right, order });
                    }
                }
            }
        }
        variants
    }

    pub(crate) fn random(random: &mut Random) -> Self {
        let orders = [
            LoadOrder::Spread,
            LoadOrder::LargerFirst,
            LoadOrder::LargerLast,
            LoadOrder::Shuffled(random.bits()),
        ];
        Self {
            orientation: Orientation {
                transposed: random.chance(0.5),
                mirrored: random.chance(0.5),
            },
            steps_from_right: random.chance(0.5),
            order: orders[random.below(orders.len())],
        }
    }
}

/// The parts in the order that they are laid down.
struct Sequence {
    parts: Vec<u32>,
    /// The load laid down before each part, and then the total.
    before: Vec<u64>,
}

impl Sequence {
    fn new(problem: &Problem, order: LoadOrder) -> Self {
        let loads = problem.target_loads();
        let mut parts: Vec<u32> = (0..problem.parts() as u32).collect();
        match order {
            LoadOrder::Spread => {}
            LoadOrder::LargerFirst => {
                parts.sort_by_key(|&part| std::cmp::Reverse(loads[part as usize]))
            }
            LoadOrder::LargerLast => parts.sort_by_key(|&part| loads[part as usize]),
            LoadOrder::Shuffled(seed) => Random::new(seed).shuffle(&mut parts),
        }
        let sums = parts.iter().scan(0, |sum, &part| {
            *sum += loads[part as usize];
            Some(*sum)
        });
        let before = std::iter::once(0).chain(sums).collect();
        if problem.has_equal_shares() {
            // Equal parts are interchangeable, and numbers that follow the layout read better.
            parts.sort_unstable();
        }
        Self { parts, before }
    }
}

/// Whether stripes are laid by [`slabs`]. The dynamic programme knows only a flat grid's cut.
fn are_slabs(problem: &Problem) -> bool {
    problem.dimensions() == 3 || problem.rules().surrogate() == Objective::Halo
}

/// Whether stripes need tables so large that only one task should lay them.
pub(crate) fn need_large_tables(problem: &Problem) -> bool {
    let domain = problem.domain();
    let size = if are_slabs(problem) { domain.cells() / 8 } else { domain.rows() * domain.cols() };
    !problem.is_plain_rectangle() && size > MOST_TABLED_CELLS
}

/// The answer of last resort, found in one pass.
pub(crate) fn quick(problem: &Problem) -> Partition {
    let lay = || slabs::lay(problem, Variant::all(problem)[0], &mut Meter::new(&Cancel::new()));
    let slabs = are_slabs(problem).then(lay).flatten();
    slabs
        .filter(|it| problem.is_balanced(&it.loads(problem.domain())))
        .unwrap_or_else(|| snake(problem))
}

/// The balanced stripes of least objective among `variants`, which are tried until one has only
/// `least` or the meter reaches `until`. `None` if cancelled.
pub(crate) fn best(
    problem: &Problem,
    variants: impl IntoIterator<Item = Variant>,
    (allowance, until): (u64, u64),
    least: u64,
    meter: &mut Meter,
) -> Option<Partition> {
    let mut best = small_areas::construct(problem).map(|found| (problem.value(&found), found));
    for variant in variants {
        if best.as_ref().is_some_and(|best| best.0 <= least || meter.spent() >= until) {
            break;
        }
        let partition = decompose(problem, variant, allowance, meter)?;
        let value = problem.value(&partition);
        if best.as_ref().is_none_or(|best| value < best.0)
            && problem.is_balanced(&partition.loads(problem.domain()))
        {
            best = Some((value, partition));
        }
    }
    Some(best.map_or_else(|| snake(problem), |best| best.1))
}

/// The best stripes of one variant, from a search of about `allowance` work beyond a pass over the
/// cells. They are balanced unless a cell outweighs a part. `None` if cancelled.
pub(crate) fn decompose(
    problem: &Problem,
    variant: Variant,
    allowance: u64,
    meter: &mut Meter,
) -> Option<Partition> {
    let domain = problem.domain();
    if are_slabs(problem) {
        slabs::lay(problem, variant, meter)
    } else if domain.is_plain() {
        decompose_grid(problem, &Plain::new(domain, variant.orientation), variant, allowance, meter)
    } else {
        decompose_grid(
            problem,
            &Tabled::new(domain, variant.orientation, meter)?,
            variant,
            allowance,
            meter,
        )
    }
}

fn decompose_grid(
    problem: &Problem,
    grid: &impl Grid,
    variant: Variant,
    allowance: u64,
    meter: &mut Meter,
) -> Option<Partition> {
    let sequence = Sequence::new(problem, variant.order);
    let borders =
        path::best_borders(grid, &sequence.before, variant.steps_from_right, allowance, meter)?;
    let partition = paint::paint(problem, grid, variant.orientation, &sequence, &borders);
    meter.spend_on_runs(partition.runs().len())?;
    Some(partition)
}

/// The work of one variant with the thinnest search, and the further work of a full one.
pub(crate) fn work_range(problem: &Problem) -> (u64, u64) {
    let domain = problem.domain();
    let (size, parts) = ((domain.rows() * domain.cols()) as u64, problem.parts() as u64);
    if are_slabs(problem) {
        let runs = problem.part_widths() + domain.span_count() as u64;
        return (u64::from(problem.dimensions() + 2) * crate::base::PER_RUN * runs, 0);
    }
    let (tables, per_cut) = if domain.is_plain() {
        (0, Plain::WORK_PER_CUT)
    } else {
        (Tabled::WORK_PER_CELL * size, Tabled::WORK_PER_CUT)
    };
    let runs = problem.part_widths() + domain.rows() as u64;
    let full = parts.saturating_mul(parts).saturating_mul(per_cut);
    (tables + crate::base::PER_RUN * runs + full.min(domain.cells() as u64 * per_cut), full)
}
