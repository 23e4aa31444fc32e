//! The options of a call, and their checked conversion.

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use perix_core::{
    Block, Domain, Effort, Fold, Layout, Method, Objective, Options, Periodic, Problem, Stencil,
};

use crate::sized::{self, Growing};
use crate::status::{Failure, guarded};
use crate::{PerixProgress, PerixRectangle, count};

/// Every stage of the search, keeping the best answer.
pub const PERIX_METHOD_AUTO: i32 = 0;
/// Stripe decomposition alone.
pub const PERIX_METHOD_STRIPES: i32 = 1;
/// The genetic algorithm alone.
pub const PERIX_METHOD_GA: i32 = 2;

/// A lower cut than the fast one, soon.
pub const PERIX_EFFORT_NORMAL: i32 = 0;
/// A good answer at once.
pub const PERIX_EFFORT_FAST: i32 = 1;
/// The lowest cut, in tens of seconds.
pub const PERIX_EFFORT_BEST: i32 = 2;

/// No edges of the grid are joined.
pub const PERIX_PERIODIC_NONE: i32 = 0;
/// The first column touches the last.
pub const PERIX_PERIODIC_X: i32 = 1;
/// The first row touches the last.
pub const PERIX_PERIODIC_Y: i32 = 2;
/// Both.
pub const PERIX_PERIODIC_XY: i32 = 3;
/// A volume's first layer touches its last. The constants of several axes add up.
pub const PERIX_PERIODIC_Z: i32 = 4;

/// Minimise the pairs of adjacent cells in different parts.
pub const PERIX_OBJECTIVE_CUT: i32 = 0;
/// Minimise the values sent in one halo exchange.
pub const PERIX_OBJECTIVE_HALO: i32 = 1;

/// A cell reads others along one axis at a time.
pub const PERIX_STENCIL_STAR: i32 = 0;
/// Along up to two axes at once. In 2-D that is a box.
pub const PERIX_STENCIL_D3Q19: i32 = 1;
/// Along all axes at once, corners included.
pub const PERIX_STENCIL_BOX: i32 = 2;

/// The grid is not folded.
pub const PERIX_FOLD_NONE: i32 = 0;
/// Tripolar: beyond the last row lie the last rows again, mirrored in x.
pub const PERIX_FOLD_LAST: i32 = 1;
/// The same at the first row, for grids that start in the north.
pub const PERIX_FOLD_FIRST: i32 = 2;

/// Parts may have any shape.
pub const PERIX_LAYOUT_FREE: i32 = 0;
/// One rectangle for each part.
pub const PERIX_LAYOUT_BOXES: i32 = 1;
/// Rectangles in bands of rows.
pub const PERIX_LAYOUT_JAGGED: i32 = 2;
/// Cuts that run right across.
pub const PERIX_LAYOUT_TENSOR: i32 = 3;

/// Start from `perix_options_init`, and then set fields. Later releases add fields at the end.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct PerixOptions {
    /// Set by `perix_options_init`.
    pub size: usize,
    /// The work in each cell of the grid, or NULL for equal work.
    pub weights: *const f64,
    /// The share of the load for each part, or NULL for equal shares.
    pub shares: *const f64,
    /// If not NULL, called on the calling thread after each generation. A non-zero return ends the
    /// search with its best answer so far. It must return: no `longjmp`, and no exception.
    pub on_progress:
        Option<unsafe extern "C" fn(progress: *const PerixProgress, context: *mut c_void) -> i32>,
    /// Passed to `on_progress`.
    pub context: *mut c_void,
    /// A `PERIX_PERIODIC_` value.
    pub periodic: i32,
    /// Non-zero requires each part to be one piece, or one in each separate piece of the domain.
    pub connected: i32,
    /// A `PERIX_EFFORT_` value.
    pub effort: i32,
    /// A `PERIX_METHOD_` value.
    pub method: i32,
    /// The seed of every random choice.
    pub seed: u64,
    /// Run this many generations; -1 leaves it to the effort.
    pub generations: i64,
    /// The individuals in the genetic algorithm.
    pub population: i32,
    /// 0 uses every core that the process may. The answer does not depend on it.
    pub threads: i32,
    /// Parts 0 to `per_node - 1` share a node, then the next `per_node`, and the halo between nodes
    /// is kept low. 0 says nothing of nodes.
    pub per_node: i64,
    /// Makes the grid a volume, with this many layers of `rows * cols` cells. 0 is a 2-D grid.
    pub layers: i64,
    /// A load may be this many percent above its share, and anything below it but empty. 0 gives no
    /// tolerance.
    pub imbalance: f64,
    /// A `PERIX_OBJECTIVE_` value.
    pub objective: i32,
    /// A `PERIX_STENCIL_` value.
    pub stencil: i32,
    /// How many cells deep the stencil reaches, up to 8. 0 means 1.
    pub halo_width: i32,
    /// A `PERIX_FOLD_` value.
    pub fold: i32,
    /// The work of an inactive cell inside a rectangle.
    pub inactive_cost: f64,
    /// The least side of a rectangle. 0 means 1.
    pub min_size: i64,
    /// A `PERIX_LAYOUT_` value.
    pub layout: i32,
    /// The layers of a block. 0 means all.
    pub block_layers: i32,
    /// With `block_cols`, whole blocks of this size go to a part. 0 asks for no blocks.
    pub block_rows: i32,
    /// The columns of a block.
    pub block_cols: i32,
    /// If not NULL, `perix_partition` writes each part's rectangle here. It needs a layout, and room
    /// for `parts` of them.
    pub rectangles: *mut PerixRectangle,
}

impl Growing for PerixOptions {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, threads) + size_of::<i32>();
    const CURE: &str = "first call perix_options_init(&options, sizeof options)";
}

/// Sets the defaults: `perix_options_init(&options, sizeof options)`. Returns a code.
///
/// # Safety
/// `options` must hold `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn perix_options_init(options: *mut PerixOptions, size: usize) -> i32 {
    guarded(|| {
        if options.is_null() {
            return Err(Failure::bad_input("options is NULL; pass the address of a perix_options"));
        }
        let size = sized::checked::<PerixOptions>(size)?;
        // SAFETY: the caller vouches for the size.
        unsafe { sized::write(options, size, PerixOptions::default()) };
        Ok(())
    })
}

impl Default for PerixOptions {
    fn default() -> Self {
        let search = Options::default();
        Self {
            size: size_of::<Self>(),
            weights: null(),
            shares: null(),
            on_progress: None,
            context: null_mut(),
            periodic: PERIX_PERIODIC_NONE,
            connected: 0,
            effort: PERIX_EFFORT_NORMAL,
            method: PERIX_METHOD_AUTO,
            seed: search.seed,
            generations: -1,
            population: search.population as i32,
            threads: 0,
            per_node: 0,
            layers: 0,
            imbalance: 0.0,
            objective: PERIX_OBJECTIVE_CUT,
            stencil: PERIX_STENCIL_STAR,
            halo_width: 0,
            fold: PERIX_FOLD_NONE,
            inactive_cost: 0.0,
            min_size: 0,
            layout: PERIX_LAYOUT_FREE,
            block_layers: 0,
            block_rows: 0,
            block_cols: 0,
            rectangles: null_mut(),
        }
    }
}

impl PerixOptions {
    /// The grid with its seams, and all cells active.
    pub(crate) fn grid(&self, rows: usize, cols: usize) -> Result<Domain, Failure> {
        let grid = match count("layers", self.layers)? {
            0 => Domain::rectangle(rows, cols)?,
            layers => Domain::volume(layers, rows, cols)?,
        };
        let axes: [_; 8] = std::array::from_fn(|bits| {
            Periodic::along_xyz(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0)
        });
        let fold = pick("fold", self.fold, &[Fold::None, Fold::Last, Fold::First])?;
        Ok(grid.with_periodic(pick("periodic", self.periodic, &axes)?).with_fold(fold))
    }

    /// The problem with every rule but its shares.
    pub(crate) fn problem(&self, domain: Domain, parts: usize) -> Result<Problem, Failure> {
        let stencils = [Stencil::Star, Stencil::D3q19, Stencil::Box];
        let problem = Problem::new(domain, parts)?
            .with_connected(self.connected != 0)
            .with_objective(pick("objective", self.objective, &[Objective::Cut, Objective::Halo])?)
            .with_stencil(pick("stencil", self.stencil, &stencils)?)
            .with_halo_width(count("halo_width", self.halo_width)?.max(1))?;
        let tolerance = Some(self.imbalance).filter(|&percent| percent != 0.0);
        let problem = tolerance.into_iter().try_fold(problem, Problem::with_imbalance)?;
        let problem = self.with_shapes(problem)?;
        Ok(match count("per_node", self.per_node)? {
            0 => problem,
            parts => problem.with_per_node(parts)?,
        })
    }

    fn with_shapes(&self, problem: Problem) -> Result<Problem, Failure> {
        let layouts = [Layout::Free, Layout::Boxes, Layout::Jagged, Layout::Tensor];
        let problem = problem
            .with_layout(pick("layout", self.layout, &layouts)?)
            .with_inactive_cost(self.inactive_cost)?
            .with_min_size(count("min_size", self.min_size)?.max(1))?;
        if problem.layout() == Layout::Free && !self.rectangles.is_null() {
            return Err(perix_core::Error::NeedsRectangles("the array of rectangles").into());
        }
        let (rows, cols) = (self.block_rows, self.block_cols);
        let flat = Block::new(count("block_rows", rows)?, count("block_cols", cols)?);
        Ok(match count("block_layers", self.block_layers)? {
            0 if (rows, cols) == (0, 0) => problem,
            0 => problem.with_block(flat)?,
            layers => problem.with_block(flat.with_layers(layers))?,
        })
    }

    pub(crate) fn search(&self) -> Result<Options, Failure> {
        let mut search = Options::default();
        search.effort = pick("effort", self.effort, &[Effort::Normal, Effort::Fast, Effort::Best])?;
        search.method = pick("method", self.method, &[Method::Auto, Method::Stripes, Method::Ga])?;
        search.seed = self.seed;
        search.population = count("population", self.population)?;
        search.generations = self.generations.try_into().ok();
        if self.generations < -1 {
            let message = format!("generations is {}; use 0 or more, or -1", self.generations);
            return Err(Failure::bad_input(message));
        }
        Ok(search)
    }
}

/// `choices` are in the order of their constants.
fn pick<T: Copy>(name: &str, value: i32, choices: &[T]) -> Result<T, Failure> {
    let unknown = || format!("{name} is {value}; use a PERIX_{}_ constant", name.to_uppercase());
    let choice = usize::try_from(value).ok().and_then(|index| choices.get(index));
    choice.copied().ok_or_else(|| Failure::bad_input(unknown()))
}
