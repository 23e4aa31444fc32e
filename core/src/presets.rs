//! Every tuning constant of the search. What a step costs in work is measured rather than tuned,
//! and stands beside its loop.

/// What each effort buys.
pub(crate) mod effort {
    use super::genetic::GeneticBudget;
    use crate::base::{MICROSECOND, MILLISECOND, SECOND};

    pub(crate) struct Preset {
        /// The share of the budget that builds individuals. A long anneal gains more than patches
        /// do, until its gains level off.
        pub top_down_percent: u64,
        /// Rounds of large patches follow it, each with this share.
        pub long_round_percent: u64,
        /// The tasks in a generation, below `many_parts` and from there on. Narrow tasks cost a
        /// little cut, so an effort only asks for the workers that its length makes worthwhile.
        pub widths: [usize; 2],
        pub many_parts: usize,
        /// With many parts, the fewest in a group. Smaller groups have too many at their seams.
        pub smallest_group: usize,
        /// The most individuals.
        pub population: usize,
        /// `--method ga` stops at whichever it reaches first.
        pub genetic: GeneticBudget,
    }

    pub(crate) const FAST: Preset = Preset {
        top_down_percent: 50,
        long_round_percent: 0,
        widths: [2, 2],
        many_parts: usize::MAX,
        smallest_group: usize::MAX,
        population: 1,
        genetic: GeneticBudget { generations: 20, work: SECOND / 2 },
    };
    pub(crate) const NORMAL: Preset = Preset {
        top_down_percent: 68,
        long_round_percent: 12,
        widths: [2, 32],
        many_parts: 400,
        smallest_group: 16,
        population: 1,
        genetic: GeneticBudget { generations: 400, work: 8 * SECOND },
    };
    pub(crate) const BEST: Preset = Preset {
        top_down_percent: 30,
        long_round_percent: 8,
        widths: [64, 192],
        many_parts: 200,
        smallest_group: 32,
        population: 16,
        genetic: GeneticBudget { generations: 4_000, work: 60 * SECOND },
    };

    /// On a plain rectangle stripes need no pass over the cells.
    pub(crate) fn fast_on_rectangle(cells: u64) -> u64 {
        4 * MILLISECOND + 4 * cells
    }

    /// With few parts one start may be unlucky, so a small grid gets several.
    pub(crate) fn fast(cells: u64, parts: u64) -> u64 {
        12 * MILLISECOND + 60 * cells + 400 * MILLISECOND / parts.max(16)
    }

    /// For the halo in 2-D, and for the cut and the halo in 3-D: the work for each cell at `fast`
    /// and at `normal`. Moves cost more there, and more cells lie on a border.
    pub(crate) const PER_CELL: [[u64; 2]; 3] = [[400, 3400], [300, 2500], [450, 3500]];

    /// `widths` is about half the cut. A small grid with a long cut gets more than its cells earn.
    pub(crate) fn normal(cells: u64, widths: u64) -> u64 {
        let for_borders = (80 * MICROSECOND * widths.saturating_sub(700)).min(200 * MILLISECOND);
        (70 * MILLISECOND + 1700 * cells + for_borders)
            .clamp(100 * MILLISECOND, 10 * SECOND + 100 * cells)
    }

    /// About half a minute on two cores.
    pub(crate) fn best(cells: u64, normal: u64) -> u64 {
        (4 * SECOND + 2 * MILLISECOND * cells).min(35 * SECOND).max(4 * normal)
    }

    /// The quick first anneal, beyond its setup: a few dozen sweeps on each level.
    pub(crate) fn quick(widths: u64) -> u64 {
        5 * MILLISECOND + 4 * MICROSECOND * widths
    }

    /// What a search may take beyond its budget while parts that must be connected are not.
    pub(crate) fn repair(normal: u64) -> u64 {
        4 * normal + 2 * SECOND
    }
}

/// How the budget is shared among stages and tasks.
pub(crate) mod planning {
    use crate::base::{MILLISECOND, SECOND};

    /// Stripes win on rectangles and among tiny parts, and get one part in so many of the budget.
    pub(crate) const STRIPES_WHERE_THEY_LEAD: u64 = 4;
    pub(crate) const STRIPES_ELSEWHERE: u64 = 24;
    /// On a rectangle, little that is built top down beats the stripes.
    pub(crate) const TOP_DOWN_PERCENT_ON_RECTANGLE: u64 = 12;
    /// In a volume, this share goes to anneals that each have about this work for a cell. On rock,
    /// shorter ones cut 1 to 4 % more, and small groups 5 % more.
    pub(crate) const TOP_DOWN_PERCENT_IN_VOLUME: u64 = 68;
    pub(crate) const WORK_PER_CELL_OF_VOLUME: u64 = 4000;
    /// In parts of fewer cells all lie on a border, and annealing the whole costs more than it gains.
    pub(crate) const SMALLEST_ANNEALED_PART: u64 = 6;
    /// Smaller parts have no coarse level, which is what makes a short anneal pay.
    pub(crate) const SMALLEST_QUICK_PART: u64 = 16;

    /// A task that has less work than this for each cell does better on a group than on the whole.
    pub(crate) const WORK_PER_CELL_OF_GROUP: u64 = 1500;
    /// With few parts, a split into smaller groups than this would decide too much of the layout.
    pub(crate) const SMALLEST_OF_FEW_GROUPS: usize = 32;
    /// Starts of more parts than this differ too little to be worth racing.
    pub(crate) const LARGEST_RACED_GROUP: usize = 192;
    /// With many parts, larger groups cut no less.
    pub(crate) const LARGEST_OF_MANY_GROUPS: usize = 64;
    /// A group of nodes has at least so many, since the seams between nodes are never mended.
    pub(crate) const FEWEST_NODES_IN_GROUP: usize = 16;
    /// The share of the top-down work that draws the borders between nodes.
    pub(crate) const NODE_LEVEL_PERCENT: u64 = 35;
    /// A split into other groups gets one part in so many of the work on those groups. Its borders
    /// are drawn again, and few tasks run beside it.
    pub(crate) const GROUP_LEVEL: u64 = 20;
    /// Layouts differ less the more parts they have. The new individuals, the starts that race on
    /// a group, and the individuals that are improved are each about these over the parts.
    pub(crate) const INDIVIDUALS_TIMES_PARTS: usize = 1024;
    pub(crate) const RACERS_TIMES_PARTS: u64 = 512;
    pub(crate) const IMPROVED_TIMES_PARTS: usize = 256;
    /// A racer is worth starting for so many setups of work; more with more parts.
    pub(crate) const SETUPS_PER_RACER: (u64, u64) = (8, 30);
    /// Stripes are a better start than bisections above so many parts; and above the second number
    /// where weights or a periodic seam upset them.
    pub(crate) const STRIPES_START_ABOVE: (usize, usize) = (48, 128);

    /// Beyond this, the time that a coordinator spends on each task shows.
    pub(crate) const MOST_TASKS: usize = 1024;
    /// Beside a task of this much work, sending it to a worker costs little.
    pub(crate) const WORTH_SENDING: u64 = 4 * MILLISECOND;
    /// Past the budget, no generation grows beyond this. A time limit loses the one under way, and
    /// on a cluster other jobs wait for its tasks.
    pub(crate) const LONGEST_GENERATION: u64 = 8 * SECOND;
    /// Epochs double in length up to this, or to the budget.
    pub(crate) const LONGEST_EPOCH: u64 = 16 * SECOND;
    /// With more parts, a new individual only overtakes an old one if it has had far more work.
    pub(crate) const MOST_PARTS_RESTARTED: usize = 128;

    /// A halo cell that leaves its node costs this many cut edges more. At 1 the borders between
    /// nodes come first, and the cut rises by about 1 %. The second is in halo cells, of which a cut
    /// edge has up to two.
    pub(crate) const NODE_HALO_COST: (u64, u64) = (1, 2);
}

/// What bounds a task's memory.
pub(crate) mod memory {
    /// The most nodes in a graph, which take about 100 bytes each while it is annealed. More of a
    /// volume's cells lie near a border, so it gains less from a band.
    pub(crate) fn most_nodes(dimensions: u32) -> u64 {
        if dimensions == 2 { 1 << 20 } else { 3 << 20 }
    }

    /// A band with more nodes is made thinner.
    pub(crate) const BAND_NODES: u64 = 4 << 20;
    /// A volume's borders may be too large for even the thinnest band, and then stay as they are.
    pub(crate) const MOST_BAND_NODES: u64 = 6 << 20;
    /// The most runs of a volume that a task holds, in several copies of 16 bytes each. A volume
    /// with more is first cut by planes, which cross about 2.5 times as many pores as throats do.
    pub(crate) const MOST_RUNS: usize = 3 << 20;
    /// Graphs of the whole domain with more nodes than this make way for a band.
    pub(crate) const MOST_KEPT_NODES: usize = 1 << 18;
    /// Stripes on a mask take 16 bytes for each cell of the grid. On a larger grid than this only
    /// one task lays them.
    pub(crate) const MOST_TABLED_CELLS: usize = 4 << 20;
    /// Up to this size, a worker fetches the weights once rather than with each task.
    pub(crate) const MOST_SHARED_WEIGHTS: usize = 4 << 20;

    /// The most groups that one task makes, which bounds the band along their borders.
    pub(crate) fn most_groups(cells: usize, dimensions: u32) -> usize {
        const MOST: usize = 64;
        // Three families of planes, each with a band twelve cells thick.
        let planes = MOST_BAND_NODES as f64 / (36.0 * libm::pow(cells as f64, 2.0 / 3.0));
        if dimensions == 2 { MOST } else { (libm::pow(1.0 + planes, 3.0) as usize).clamp(2, MOST) }
    }

    /// Either a graph of their cells fits, or they are few and large, and a band does.
    pub(crate) fn most_parts_in_a_task(cells: usize, parts: usize, dimensions: u32) -> usize {
        (most_nodes(dimensions) as usize * parts / cells).max(most_groups(cells, dimensions))
    }

    /// A patch also holds a mask of its own.
    pub(crate) fn most_parts_in_a_patch(cells: usize, parts: usize, dimensions: u32) -> usize {
        ((16 << 20) * parts / cells).min(most_parts_in_a_task(cells, parts, dimensions))
    }
}

pub(crate) mod patches {
    use std::ops::Range;

    use crate::base::{MICROSECOND, MILLISECOND};

    /// The rounds of large patches that mend the seams, and the most parts in each patch.
    pub(crate) const LONG_ROUNDS: u32 = 2;
    pub(crate) const LONG_PATCH: usize = 24;
    /// A V-cycle melts a patch, and takes so many setups of work to set it as well again.
    pub(crate) const SETUPS_PER_V_CYCLE: u64 = 24;

    /// A round has a task for so many parts, which about covers the domain.
    pub(crate) const PARTS_PER_TASK: usize = 11;
    /// Threads end a round together only if each has several tasks.
    pub(crate) const FEWEST_TASKS: usize = 8;
    /// Tasks grow with the work done, as easy gains run out: a round has one part in so many of it.
    pub(crate) const GROWTH: u64 = 32;
    /// Beyond the longest, many patches find more than long work on each.
    pub(crate) const TASK_WORK: (u64, u64) = (200 * MICROSECOND, 100 * MILLISECOND);
    pub(crate) const LONGEST_OVER_SHORTEST: u64 = 12;
    /// Where workers are many, each one's task is so many times the serial work of a round.
    pub(crate) const TASK_OVER_SERIAL: u64 = 5;
    /// The share of a round that may go to recombination.
    pub(crate) const RECOMBINED_PERCENT: usize = 25;
    /// Two individuals' parts belong to one region if they share this much of a part. Each
    /// crossover draws its own, so that it meets regions of other sizes.
    pub(crate) const TYING_OVERLAP: Range<f64> = 0.08..0.35;

    /// The fewest parts in a patch of each class; the most is twice that, less one.
    pub(crate) const SIZES: [usize; 5] = [3, 6, 12, 24, 48];
    /// A task makes one long attempt, or several short ones.
    pub(crate) const ATTEMPTS: [u64; 2] = [1, 8];
    /// Keeps every arm of the bandit in play, since what pays changes as a search goes on.
    pub(crate) const FLOOR: f64 = 0.1;
    /// The gain, in edges, that outweighs the guess that an untried arm is average.
    pub(crate) const PRIOR: f64 = 4.0;
    /// What removing an extra piece is worth, in edges, when arms are compared.
    pub(crate) const EXTRA_PIECE: u64 = 1000;
    /// Polishing and subdividing are drawn so much more often, since their steady small gains would
    /// be outshone by a rare large one.
    pub(crate) const STEADY_FAVOUR: f64 = 3.0;
    /// The widths of box-shaped patches, over their heights. Straight sides suit stripes.
    pub(crate) const ASPECTS: [f32; 6] = [0.01, 0.3, 1.0, 1.0, 3.0, 100.0];
    /// The patches within a subdivided one: their parts, and their work in setups. Smaller ones
    /// cannot change, and larger ones seldom come out better all over.
    pub(crate) const INNER_SIZES: Range<usize> = 5..13;
    pub(crate) const INNER_SETUPS: u64 = 4;
    /// How often new stripes are taken as they are, which is how rectangles reach their bound.
    pub(crate) const UNPOLISHED_STRIPES: f64 = 0.3;
    /// Clearing stripes of their fragments seldom leaves less than this share of their cut.
    pub(crate) const SETTLED_STRIPES: f64 = 0.98;
    /// The variants of stripes that one attempt compares.
    pub(crate) const STRIPE_VARIANTS: usize = 4;
}

/// Energies are in a node's side and loads in a node's typical load, so one set of constants serves
/// every level and every size of part.
///
/// Fine levels stay cold: heat there trades straight borders for staircases, whose entropy is high,
/// and they do not straighten again.
pub(crate) mod annealing {
    use std::ops::Range;

    /// Each pair runs from its first value to its second.
    #[derive(Clone, Copy, Debug)]
    pub(crate) struct Schedule {
        pub temperature: (f32, f32),
        pub stiffness: (f32, f32),
        /// Whether parts are expected to change their neighbours.
        pub reshapes: bool,
        pub least_sweeps: u32,
    }

    /// The first level of a pass from the coarsest.
    pub(crate) const COARSEST: Schedule = Schedule {
        temperature: (0.58, 0.165),
        stiffness: (0.07, 0.1),
        reshapes: true,
        least_sweeps: 24,
    };
    /// Later levels that are still coarse.
    pub(crate) const COARSE: Schedule =
        Schedule { temperature: (0.48, 0.165), least_sweeps: 12, ..COARSEST };
    /// The first level of a pass that keeps the layout.
    pub(crate) const REHEAT: Schedule = Schedule { temperature: (0.38, 0.165), ..COARSE };
    pub(crate) const FINE: Schedule = Schedule {
        temperature: (0.26, 0.09),
        stiffness: (0.01, 0.08),
        reshapes: false,
        least_sweeps: 16,
    };
    /// Brings the loads to within a cell or two, before they are made exact.
    pub(crate) const FINAL: Schedule =
        Schedule { temperature: (0.12, 0.08), stiffness: (0.15, 0.25), ..FINE };

    /// Factors on a schedule: on the first temperature of the levels that reshape and of the
    /// others, on the last temperature, and on the stiffness.
    #[derive(Clone, Copy)]
    pub(crate) struct Scaling {
        pub coarse: f32,
        pub fine: f32,
        pub end: f32,
        pub stiffness: f32,
    }

    /// In 2-D and 3-D, for the cut and the halo. The halo's steps are half the cut's, and a border
    /// in 3-D is stiffer, since each node has more neighbours along it.
    pub(crate) const SCALINGS: [[Scaling; 2]; 2] = [
        [
            Scaling { coarse: 1.0, fine: 1.0, end: 1.0, stiffness: 1.0 },
            Scaling { coarse: 0.52, fine: 0.7, end: 0.7, stiffness: 0.6 },
        ],
        [
            Scaling { coarse: 1.9, fine: 1.9, end: 1.5, stiffness: 0.5 },
            Scaling { coarse: 0.86, fine: 0.77, end: 0.7, stiffness: 0.3 },
        ],
    ];

    /// No one setting suits every coast, so each pass draws its own: the most nodes in a part on
    /// the coarsest level, in 2-D and 3-D, and a factor on the temperatures of the levels that reshape.
    pub(crate) const NODES_PER_PART: [Range<f64>; 2] = [28.0..96.0, 150.0..400.0];
    pub(crate) const WARMTH: Range<f64> = 0.8..1.25;
    /// A level counts as coarse up to so many nodes in a part, if the pass has work enough to cool
    /// it again; and up to the second number if not.
    pub(crate) const COARSE_NODES_PER_PART: [(usize, usize); 2] = [(240, 120), (2000, 1000)];
    /// Work enough, for each node of the level.
    pub(crate) const WORK_TO_COOL: u64 = 400;
    /// The work of each of the two coarsest levels, over that of a finer one.
    pub(crate) const COARSE_WEIGHT: f64 = 1.9;
    /// On levels with more nodes in a part than this, borders move little, and a band holds them.
    pub(crate) const NODES_PER_PART_AT_BASE: u64 = 400;
    /// Other blocks give other borders, but making them costs more than a short pass. They are
    /// kept for this much work, for each node of the finest graph.
    pub(crate) const COARSE_GRAPHS_KEPT_FOR: u64 = 400;
    /// A shorter anneal than this, for each unit of √(cells × parts), would melt a good layout
    /// and end before it had set again.
    pub(crate) const LONG_ANNEAL: u64 = 10_000;

    /// The work, for each node of the coarsest level, that one more start deserves. It is needed
    /// again for each so many parts, since the luck of many parts evens out.
    pub(crate) const WORK_PER_START_NODE: u64 = 3000;
    pub(crate) const PARTS_PER_START: u64 = 32;
    pub(crate) const MOST_STARTS: u64 = 64;
    /// One start in so many goes on to the next level.
    pub(crate) const CULL: usize = 4;
    /// A pass is given up if its cut is above the one to beat by more than the finer levels may
    /// still gain: the first share, and the second for each square of the level.
    pub(crate) const HOPE: (f64, f64) = (0.005, 0.007);

    /// Weakly attached nodes may join far parts only among so few parts, which keeps them near.
    pub(crate) const MOST_PARTS_WITH_FAR_MOVES: usize = 64;
}

pub(crate) mod balancing {
    /// The share of a surplus that a diffusion potential aims to carry off, short of overshooting.
    pub(crate) const DRAINED: f32 = 0.55;
    /// The share of a potential that stays on as price, since what caused the surplus may persist.
    pub(crate) const KEPT: f32 = 0.14;
    /// As a share of the mean. A narrow border widens as load flows, so taking it for narrower
    /// would overshoot.
    pub(crate) const NARROWEST_BORDER: f32 = 0.4;
    /// Of conjugate gradients. Rough potentials serve, since they are soon worked out again.
    pub(crate) const MOST_ITERATIONS: usize = 80;
    /// Among so few parts, load finds its way without diffusion potentials.
    pub(crate) const FEW_PARTS: usize = 10;
    /// How many nodes a load may be out by on a coarse level. The penalty sees to less.
    pub(crate) const COARSE_SLACK: u64 = 3;
    /// Chains that break half way, before a part is given up on.
    pub(crate) const PATIENCE: i64 = 32;
    /// The most nodes that one chain moves over one border.
    pub(crate) const MOST_MOVES: usize = 256;
    /// Once a steep hop is made, cheap ones follow from it. If steep ones are needed more often than
    /// this, all are considered for good.
    pub(crate) const NARROWINGS: usize = 8;
    /// The cost of a hop that leaves the cut alone; one that lowers it costs less, but not nothing.
    pub(crate) const LEVEL_HOP: u32 = 40;
}

pub(crate) mod stripes {
    /// The thicknesses of slabs and diagonal stripes worth trying, over the side of a compact part.
    pub(crate) const STRETCHES: std::ops::Range<f64> = 0.87..1.15;
    /// The heights worth trying, as multiples of a square part's side. Beyond them a part's
    /// perimeter is 2 % above a square's.
    pub(crate) const LOWEST: f64 = 0.68;
    pub(crate) const HIGHEST: f64 = 1.45;
    /// A search that cannot afford them all still tries this share of those heights.
    pub(crate) const NARROWEST_REACH: f64 = 0.4;
    /// On a mask, the thinnest search tries heights in steps of a part's side over this. A stripe that
    /// is a step too high costs little, since the cut is level near the best height.
    pub(crate) const HEIGHTS_PER_SIDE: usize = 8;
}

pub(crate) mod genetic {
    pub(crate) const POPULATION: usize = 64;

    #[derive(Clone, Copy)]
    pub(crate) struct GeneticBudget {
        pub generations: u64,
        pub work: u64,
    }

    /// In `auto` the algorithm has one part in so many of the work, and more while it leads.
    pub(crate) const SHARE: u64 = 64;
    /// In `auto`, a find within this many percent of the best may become an individual.
    pub(crate) const REACH_PERCENT: u64 = 10;

    /// How often a new gene is one of the optimal shapes, where those can be expected to fit.
    pub(crate) const OPTIMAL_GENES: f64 = 0.8;
    /// How often a child has two parents.
    pub(crate) const CROSSOVER: f64 = 0.6;
    /// How often a child of two parents mutates. A child of one always does.
    pub(crate) const MUTATION: f64 = 0.4;
    /// A population that has not improved for this many generations gives way to new founders.
    pub(crate) const PATIENCE: u64 = 40;
    /// The most batches of chromosomes, and the most runs of the swap heuristic, in a generation.
    pub(crate) const MAX_BATCHES: usize = 32;
    pub(crate) const MIN_BATCHES: usize = 4;
    /// The most cells that move in one trade.
    pub(crate) const LONGEST_RING: usize = 6;
    /// An unfinished trade is dropped once it has raised the cut by more than this.
    pub(crate) const DEEPEST_LOSS: i32 = 1;
    /// The most cells of a part that are weighed for one move of a trade.
    pub(crate) const CANDIDATES: usize = 24;
    /// A generation has one run of the swap heuristic for this many individuals.
    pub(crate) const INDIVIDUALS_PER_SWAP: usize = 32;
}

pub(crate) mod renumbering {
    /// It is serial, so it has one part in so many of the work done, for each task in a generation.
    pub(crate) const SHARE: u64 = 7;
    /// Smaller sets share a node anyway, and are halved by position alone.
    pub(crate) const FEWEST_PARTS_BISECTED: usize = 8;
    /// More tries of one bisection find nothing shorter.
    pub(crate) const MOST_TRIES: u64 = 16;
}

/// One rectangle for each part.
pub(crate) mod rectangles {
    use crate::base::{MILLISECOND, SECOND};

    /// The tasks of each generation, and the work of each. `fast` stops after the first generation,
    /// and `normal` after the second. The last repeats, with other seeds.
    pub(crate) const GENERATIONS: [(usize, u64); 3] =
        [(1, 60 * MILLISECOND), (1, SECOND), (4, 3 * SECOND)];
    pub(crate) const GENERATIONS_AT_BEST: u64 = 4;
    /// What the longest of those tasks can remember, and what its first answer takes for each part.
    pub(crate) const SOLVED_BOXES_BYTES: u64 = 192 << 20;
    pub(crate) const BYTES_PER_RECTANGLE: u64 = 1000;

    /// With no tolerance, 1 % off the largest load is worth up to 10 % more cut: a step is taken to
    /// spend a tenth as long on its halo as on its cells.
    pub(crate) const CUT_WEIGHT: f64 = 0.1;
    /// The limits that are tried for a lower cut, as multiples of the lowest.
    pub(crate) const LOOSER_LIMITS: [f64; 6] = [1.0, 1.005, 1.01, 1.02, 1.04, 1.08];
    /// A tensor with empty tiles ranks as this much slower. Some programs cannot take an idle rank,
    /// but on a ragged coast only slivers avoid one.
    pub(crate) const EMPTY_TILES: f64 = 1.25;
    /// The starts of a tensor's search and the sweeps of each. Few gain after so many.
    pub(crate) const MOST_STARTS: usize = 200;
    pub(crate) const MOST_SWEEPS: usize = 12;
    /// The turns that each small box of some labels gets to find room. Most need one or two.
    pub(crate) const GROWING_PASSES: usize = 200;

    pub(crate) mod boxes {
        /// With no tolerance, the share of plain bisection's imbalance that is allowed. That imbalance
        /// measures how coarse a line of cells is for these parts, and below half the cut climbs steeply.
        pub(crate) const ALLOWED_IMBALANCE: f64 = 0.5;
        /// Where a limit cannot be met, the next ones: so much of the way to bisection's largest load.
        pub(crate) const RETREATS: [f64; 4] = [0.125, 0.25, 0.5, 1.0];
        /// With an inactive cost, each limit is so much of the last one that was met.
        pub(crate) const ADVANCE: f64 = 0.985;
        /// Each side of a cut gets at least one in so many of the parts.
        pub(crate) const MOST_UNEVEN: u32 = 5;
        /// The cost of each cell above the limit in an estimate, where a search would mend most of it.
        pub(crate) const MENDED_OVERLOAD: f64 = 0.5;
        /// One part in so many of the work may go on parts that are above the limit. Most take far less.
        pub(crate) const MENDING: u64 = 4;
        /// A split that uses up all of a box's slack is ranked as if it cut this much more.
        pub(crate) const SLACK_PRICE: f64 = 0.12;
        /// No one price suits every coast, so later searches draw their own.
        pub(crate) const SLACK_PRICES: std::ops::Range<f64> = 0.02..0.3;
        /// A search seldom cuts less than this share of the estimate.
        pub(crate) const BEST_GAIN: f64 = 0.9;
        /// Each pass follows this many times more splits.
        pub(crate) const WIDENING: f64 = 1.3;
        /// A choice gains the most for each part near the leaves, so fewer are followed far above them.
        pub(crate) const NARROWING: f64 = -0.4;
        /// By then every split is followed.
        pub(crate) const MOST_PASSES: u32 = 20;
        /// Of the parts between two sides. Near ones differ little.
        pub(crate) const MOST_DIVISIONS: u32 = 32;
        /// Estimates are kept in a table that fits the cache, where a new one may replace an old one.
        pub(crate) const ESTIMATES: usize = 1 << 14;
    }

    pub(crate) mod bands {
        /// Bands are tried up to this many times the height that square tiles would give them.
        pub(crate) const TALLEST: f64 = 3.0;
        /// What a tile may cost, in mean sides of cut.
        pub(crate) const PRICES: [f64; 8] = [0.0, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 32.0];
        /// About how often every band is filled, in a whole search.
        pub(crate) const FILLS: f64 = 40.0;
        /// On a large grid, bands first meet at every few rows, and then at this many times finer steps
        /// near the rows found.
        pub(crate) const REFINEMENT: u32 = 4;
    }
}
