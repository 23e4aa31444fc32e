//! The shapes that parts must have: rectangles, or whole blocks.

mod fit;
mod rules;

use std::sync::Arc;

pub(crate) use rules::tensor_shapes;

use super::{Problem, Rules, Shares};
use crate::base::{Error, MAX_CELLS, spellings};
use crate::grid::{Block, BlockGrid, Domain};

/// The shape of the parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Any shape.
    #[default]
    Free,
    /// One rectangle for each part. They do not overlap, and they cover every active cell.
    Boxes,
    /// Rectangles in bands of rows.
    Jagged,
    /// Cuts that run right across. Parts count x fastest, and some may have no active cell.
    Tensor,
}
spellings!(
    Layout,
    "layout",
    "free, boxes, jagged or tensor",
    Free = "free",
    Boxes = "boxes",
    Jagged = "jagged",
    Tensor = "tensor"
);

/// A problem's settings for the shapes of its parts.
#[derive(Clone, Debug, Default)]
pub(super) struct Shaping {
    layout: Layout,
    inactive_cost: f64,
    min_size: Option<usize>,
    blocks: Option<Blocks>,
}

#[derive(Clone, Debug)]
pub(crate) struct Blocks {
    given: Block,
    pub grid: BlockGrid,
    /// Each block as a cell.
    pub domain: Arc<Domain>,
}

/// Keeps every load finite.
const MOST_INACTIVE_COST: f64 = 1e15;

impl Problem {
    /// Sets the shape of the parts. Rectangles can seldom be balanced exactly: with no
    /// [tolerance](Self::with_imbalance), the search looks for a low largest load, then a low cost.
    ///
    /// ```
    /// use perix_core::{Domain, Layout, Options, Problem, solve};
    ///
    /// let problem = Problem::new(Domain::rectangle(30, 50)?, 15)?.with_layout(Layout::Boxes);
    /// let rectangles = solve(problem, Options::default())?.partition.rectangles().unwrap();
    /// assert!(rectangles.iter().all(|it| (it.rows, it.cols) == (10, 10)));
    /// # Ok::<(), perix_core::Error>(())
    /// ```
    #[must_use]
    pub fn with_layout(mut self, layout: Layout) -> Self {
        self.shaping.layout = layout;
        self
    }

    /// Counts each inactive cell inside a rectangle as so much load. Fails if that is negative.
    pub fn with_inactive_cost(mut self, cost: f64) -> Result<Self, Error> {
        if !(0.0..=MOST_INACTIVE_COST).contains(&cost) {
            return Err(Error::BadInactiveCost(cost));
        }
        self.shaping.inactive_cost = cost;
        Ok(self)
    }

    /// Sets the least side of a rectangle. Fails if it is 0.
    pub fn with_min_size(mut self, side: usize) -> Result<Self, Error> {
        if side == 0 {
            return Err(Error::BadMinSize);
        }
        self.shaping.min_size = Some(side);
        Ok(self)
    }

    /// Gives whole blocks to the parts. With free shapes, no load is more than the heaviest block
    /// above its share. Fails if a side is 0, or if there are fewer blocks with work than parts.
    pub fn with_block(mut self, block: Block) -> Result<Self, Error> {
        let whole = self.domain.shape().whole();
        let size = block.size_in(whole);
        if size.contains(&0) {
            return Err(Error::BadBlock(block.to_string()));
        }
        if block.layers.is_some_and(|layers| layers > 1) && !self.domain.is_volume() {
            return Err(Error::Incompatible("a block of several layers", "a 2-D grid"));
        }
        let grid = BlockGrid::new(whole, size);
        if grid.count() > MAX_CELLS {
            return Err(Error::TooLargeForLayout("blocks"));
        }
        let domain = Arc::new(grid.contract(&self.domain)?);
        if self.parts() > domain.working_cells() {
            return Err(Error::TooFewBlocks {
                parts: self.parts(),
                blocks: domain.working_cells(),
            });
        }
        self.shaping.blocks = Some(Blocks { given: block, grid, domain });
        Ok(self)
    }

    /// The shape of the parts.
    pub fn layout(&self) -> Layout {
        self.shaping.layout
    }

    /// The load of an inactive cell inside a rectangle.
    pub fn inactive_cost(&self) -> f64 {
        self.shaping.inactive_cost
    }

    /// The least side of a rectangle.
    pub fn min_size(&self) -> usize {
        self.shaping.min_size.unwrap_or(1)
    }

    /// The size of a block, if parts take whole ones.
    pub fn block(&self) -> Option<Block> {
        self.blocks().map(|blocks| blocks.given)
    }

    /// Whether parts are rectangles or take whole blocks.
    pub fn has_layout(&self) -> bool {
        self.layout() != Layout::Free || self.blocks().is_some()
    }

    /// Refuses settings that rule each other out, in whichever order they were given.
    /// A search and [`check`](crate::check) call it.
    pub fn validate(&self) -> Result<(), Error> {
        let (layout, domain) = (self.layout(), self.searched_domain());
        let sizes = [
            ("an inactive cost", self.inactive_cost() > 0.0),
            ("a least size", self.min_size() > 1),
        ];
        if let Some((setting, _)) = sizes.into_iter().find(|it| it.1) {
            if layout == Layout::Free {
                return Err(Error::NeedsRectangles(setting));
            }
            if self.blocks().is_some() {
                return Err(Error::Incompatible(setting, "blocks"));
            }
        }
        // Inactive cells can split any rectangle or block.
        if self.connected() && self.has_layout() {
            return Err(Error::Incompatible("connected parts", "rectangles or blocks"));
        }
        match layout {
            Layout::Free => self.of_blocks().map(drop),
            Layout::Jagged if domain.layers() > 1 => {
                Err(Error::Incompatible("the jagged layout", "a volume"))
            }
            _ if domain.rows() * domain.cols() > MAX_CELLS => {
                Err(Error::TooLargeForLayout("cells"))
            }
            _ => self.expect_room(),
        }
    }

    pub(crate) fn blocks(&self) -> Option<&Blocks> {
        self.shaping.blocks.as_ref()
    }

    /// The grid of blocks, if there are any, or else the domain.
    pub(crate) fn searched_domain(&self) -> &Domain {
        self.blocks().map_or(&self.domain, |blocks| &blocks.domain)
    }

    /// The problem of giving out the blocks in free shapes. A border between blocks is straight, so
    /// their cut stands in for any halo.
    pub(crate) fn of_blocks(&self) -> Result<Option<Self>, Error> {
        let Some(Blocks { domain, .. }) = self.blocks().filter(|_| self.layout() == Layout::Free)
        else {
            return Ok(None);
        };
        let rules = Rules::new(self.parts(), Shares::equal(domain, self.parts()));
        let mut problem =
            Self::with_rules(domain.clone(), rules).with_imbalance(self.imbalance())?;
        if let Some(shares) = self.shares() {
            problem = problem.with_shares(shares)?;
        }
        if let Some(per_node) = self.per_node() {
            problem = problem.with_per_node(per_node)?;
        }
        Ok(Some(problem))
    }
}
