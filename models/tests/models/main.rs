//! Layouts set against slow, cell-by-cell statements of each model's rules.

mod bands;
mod equal;
mod files;
mod outputs;

use perix_core::{Domain, Periodic};
use perix_formats::frame::Frame;
use perix_models::{Error, Layout, LayoutFile, Model, Ocean, Options, Tile};

/// A mask with its rows from the south, and how its edges are joined.
#[derive(Clone)]
struct Sea {
    rows: usize,
    cols: usize,
    wet: Vec<bool>,
    periodic: Periodic,
    options: Options,
}

impl Sea {
    fn new(rows: usize, cols: usize, is_wet: impl Fn(usize, usize) -> bool) -> Self {
        let wet = (0..rows * cols).map(|cell| is_wet(cell / cols, cell % cols)).collect();
        Self { rows, cols, wet, periodic: Periodic::None, options: Options::default() }
    }

    /// A few oblong seas, some of which touch the edges.
    fn random(rows: usize, cols: usize, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut oblong = || [rows, cols].map(|n| (random.usize(..n), 2 + random.usize(..n / 4)));
        let seas: Vec<_> = (0..5).map(|_| oblong()).collect();
        Self::new(rows, cols, |y, x| {
            seas.iter().any(|[ys, xs]| y.abs_diff(ys.0) < ys.1 && x.abs_diff(xs.0) < xs.1)
        })
    }

    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    /// The cell at a place that may be beyond the edges.
    fn cell(&self, mut y: isize, mut x: isize) -> Option<usize> {
        let (rows, cols) = (self.rows as isize, self.cols as isize);
        if self.options.fold && y >= rows {
            (y, x) = (2 * rows - 1 - y, cols - 1 - x);
        }
        x = if self.periodic.x() || self.options.fold { x.rem_euclid(cols) } else { x };
        y = if self.periodic.y() { y.rem_euclid(rows) } else { y };
        ((0..rows).contains(&y) && (0..cols).contains(&x)).then(|| (y * cols + x) as usize)
    }

    fn is_wet(&self, y: isize, x: isize) -> bool {
        self.cell(y, x).is_some_and(|cell| self.wet[cell])
    }

    fn on<T>(&self, call: impl FnOnce(&Ocean) -> Result<T, Error>) -> Result<T, Error> {
        let domain = Domain::from_mask(self.rows, self.cols, self.wet.clone())?;
        call(&Ocean::new(
            &domain.with_periodic(self.periodic),
            &Frame::default(),
            self.options.clone(),
        )?)
    }

    fn layout(&self, model: Model, ranks: usize) -> Result<Layout, Error> {
        self.on(|ocean| ocean.layout(model, ranks))
    }

    /// Checks the first of these files, with the others beside it.
    fn check(&self, model: Option<Model>, files: &[(&str, &str)]) -> Result<Layout, Error> {
        let folder = tempfile::tempdir().unwrap();
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        let file = LayoutFile::read(&folder.path().join(files[0].0), model)?;
        self.on(|ocean| ocean.check(&file, model, None))
    }

    /// A layout's own files must read back as the same tiles.
    fn expect_round_trip(&self, layout: &Layout) {
        let files = layout.files.iter().rev().map(|(name, text)| (name.as_str(), text.as_str()));
        let read = self.check(Some(layout.model), &files.collect::<Vec<_>>()).unwrap();
        assert_eq!(read.problems, [""; 0]);
        assert_eq!((&read.tiles, &read.figures), (&layout.tiles, &layout.figures));
        let is_on_tiles =
            |it: &&String| !["will stop", "unmasked", "over half"].iter().any(|w| it.contains(w));
        assert_eq!(read.warnings.iter().find(is_on_tiles), None);
    }

    /// Recounts the figures, for the sea inside a ring.
    fn recount(&self, layout: &Layout, ring: usize) {
        let (mut owners, mut loads) = (vec![None; self.wet.len()], vec![0; layout.figures.parts]);
        for tile in &layout.tiles {
            for (y, x) in places(tile, 0) {
                let cell = y as usize * self.cols + x as usize;
                assert_eq!(owners[cell].replace(tile.rank), None);
                loads[tile.rank] += u32::from(self.wet[cell]);
            }
        }
        let inside =
            (ring..self.rows - ring).flat_map(|y| (ring..self.cols - ring).map(move |x| (y, x)));
        let mut ends = 0;
        for (y, x) in
            inside.map(|(y, x)| (y as isize, x as isize)).filter(|&(y, x)| self.is_wet(y, x))
        {
            let owner = owners[self.cell(y, x).unwrap()].expect("the sea is covered");
            let around =
                [(y + 1, x), (y - 1, x), (y, x + 1), (y, x - 1)].map(|(y, x)| self.cell(y, x));
            let is_cut = |&it: &usize| self.wet[it] && owners[it].is_some_and(|it| it != owner);
            ends += around.into_iter().flatten().filter(is_cut).count() as u64;
        }
        let largest = layout.tiles.iter().map(|tile| (tile.rows * tile.cols) as u64).max();
        assert_eq!(Some(layout.figures.largest_tile), largest);
        assert_eq!(layout.figures.max_load, f64::from(*loads.iter().max().unwrap()));
        assert_eq!(layout.figures.min_load, f64::from(*loads.iter().min().unwrap()));
        assert_eq!(layout.tiles.len(), layout.figures.parts * layout.figures.tiles_per_rank);
        assert_eq!(layout.uncovered_cells, 0);
        assert!(2 * layout.edge_cut == ends || ring > 0 && self.periodic != Periodic::None);
    }
}

/// A tile's cells and those of a margin round it.
fn places(tile: &Tile, margin: isize) -> impl Iterator<Item = (isize, isize)> + use<> {
    let span =
        |start: usize, size: usize| start as isize - margin..(start + size) as isize + margin;
    let cols = span(tile.col, tile.cols);
    span(tile.row, tile.rows).flat_map(move |y| cols.clone().map(move |x| (y, x)))
}
