//! The flags that pose a problem, and the loading of their files.

use std::path::{Path, PathBuf};

use clap::Args;
use perix_core::{Domain, Partition, Periodic, Problem};
use perix_formats::frame::Frame;
use perix_formats::read::{self, Decimal, Dtype, Rule, Size};

use crate::args::{axes, one_of};
use crate::failure::{Failure, Result};
use crate::rules::RuleArgs;
use crate::shapes::ShapeArgs;
use crate::terminal::{self, grouped};
use crate::{file_progress, shares};

/// The grid, and the rules that its parts must keep.
#[derive(Args, Debug)]
#[command(next_help_heading = "Problem")]
pub(crate) struct DomainArgs {
    /// ROWSxCOLS or LAYERSxROWSxCOLS, or a mask: NetCDF, Zarr, TIFF, .npy, an image, text, a scan,
    /// a folder of slices, or a model's own file
    #[arg(help_heading = None::<&str>)]
    domain: PathBuf,
    /// The NetCDF or Zarr variable, as NAME or GROUP/NAME, or the array of an .npz
    #[arg(long, value_name = "NAME")]
    var: Option<String>,
    /// Which values are active, such as '==0', '<0' or '>0.5'. Nodata and NaN never are
    #[arg(long, value_name = "RULE")]
    active: Option<Rule>,
    /// A grid of the work in each cell, in any format that DOMAIN takes
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// Weigh each cell by its number of active levels, in DOMAIN or in the weights
    #[arg(long)]
    wet_levels: bool,
    /// Join opposite edges: x joins the first column to the last, y the first row, and z the first layer
    #[arg(long, value_name = "AXES", value_parser = axes())]
    periodic: Option<Periodic>,
    /// Each part's share of the load, for unequal machines: a list, or a file that holds one
    #[arg(long, value_name = "1,2,2|FILE", allow_hyphen_values = true)]
    shares: Option<Vec<PathBuf>>,
    #[command(flatten)]
    pub rules: RuleArgs,
    #[command(flatten)]
    pub shapes: ShapeArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// Which part of each file to read.
#[derive(Args, Debug)]
#[command(next_help_heading = "Reading files")]
struct ReadingArgs {
    /// Keep DOMAIN's levels, pages or bands as the layers of a volume
    #[arg(long = "3d")]
    volume: bool,
    /// The level, layer, page or record of a file that has several, from 0
    #[arg(long, value_name = "N")]
    level: Option<usize>,
    /// The band of a TIFF, PNG or BMP, from 1
    #[arg(long, value_name = "N")]
    band: Option<usize>,
    /// The size of a DOMAIN that does not hold it: raw binary, or text whose rows are wrapped
    #[arg(long, value_name = "[Lx]RxC")]
    size: Option<Size>,
    /// The type of a raw binary DOMAIN's values, as in numpy: u1, i2, f8, or '>f4' for big-endian
    #[arg(long, value_name = "TYPE")]
    dtype: Option<Dtype>,
    /// The variable of the weights: in DOMAIN's file, unless --weights names another
    #[arg(long, value_name = "NAME")]
    weights_var: Option<String>,
    /// As --level, for the weights
    #[arg(long, value_name = "N", hide_short_help = true)]
    weights_level: Option<usize>,
    /// As --band, for the weights
    #[arg(long, value_name = "N", hide_short_help = true)]
    weights_band: Option<usize>,
    /// As --size, for the weights [default: the domain's]
    #[arg(long, value_name = "[Lx]RxC", requires = "weights", hide_short_help = true)]
    weights_size: Option<Size>,
    /// As --dtype, for the weights
    #[arg(long, value_name = "TYPE", requires = "weights", hide_short_help = true)]
    weights_dtype: Option<Dtype>,
    /// Lay the weights and labels over DOMAIN as they are stored, whatever their coordinates say
    #[arg(long, hide_short_help = true)]
    by_index: bool,
    /// The lines before the first row of a text DOMAIN [default: detected]
    #[arg(long, value_name = "N", hide_short_help = true)]
    skip_lines: Option<u64>,
    /// The columns before the values of a text DOMAIN [default: detected]
    #[arg(long, value_name = "N", hide_short_help = true)]
    skip_columns: Option<usize>,
    /// The decimal mark of text matrices [default: detected]
    #[arg(long, value_name = "MARK", value_parser = one_of::<Decimal>(&["point", "comma"]))]
    #[arg(hide_short_help = true)]
    decimal: Option<Decimal>,
}

/// A problem to solve.
#[derive(Args, Debug)]
#[command(next_help_heading = "Problem")]
pub(crate) struct ProblemArgs {
    /// The number of parts [default: the number of shares]
    #[arg(long, short, value_name = "P", allow_negative_numbers = true)]
    #[arg(required_unless_present = "shares")]
    parts: Option<usize>,
    #[command(flatten)]
    domain: DomainArgs,
}

/// A problem, and somebody's answer to it.
#[derive(Args, Debug)]
#[command(next_help_heading = "Problem")]
pub(crate) struct LabelledArgs {
    /// The number of parts [default: from the shares or the labels]
    #[arg(long, short, value_name = "P", allow_negative_numbers = true)]
    pub parts: Option<usize>,
    #[command(flatten)]
    pub domain: DomainArgs,
    /// Each cell's part, from 0: a grid in any format that DOMAIN takes, or METIS's .part.P. Or
    /// .boxes.csv or .boxes.json, or a model's mask_table, patch.input or data.exch2
    #[arg(help_heading = None::<&str>)]
    pub labels: PathBuf,
    /// As --var, for LABELS
    #[arg(long, value_name = "NAME", help_heading = "Reading files")]
    labels_var: Option<String>,
    /// As --level, for LABELS
    #[arg(long, value_name = "N", help_heading = "Reading files", hide_short_help = true)]
    labels_level: Option<usize>,
    /// As --band, for LABELS
    #[arg(long, value_name = "N", help_heading = "Reading files", hide_short_help = true)]
    labels_band: Option<usize>,
    /// As --size, for LABELS [default: the domain's]
    #[arg(long, value_name = "[Lx]RxC", help_heading = "Reading files", hide_short_help = true)]
    labels_size: Option<Size>,
    /// As --dtype, for LABELS
    #[arg(long, value_name = "TYPE", help_heading = "Reading files", hide_short_help = true)]
    labels_dtype: Option<Dtype>,
}

impl ProblemArgs {
    /// The files that [`load`](Self::load) reads.
    pub(crate) fn inputs(&self) -> Vec<&Path> {
        self.domain.inputs()
    }

    /// Reads the files, and says on standard error what was taken from them.
    pub(crate) fn load(&self) -> Result<(Problem, Frame)> {
        let (domain, frame) = self.domain.load()?;
        // Without --parts there are shares, which give their number.
        Ok((self.domain.pose(domain, &frame, self.parts, 0)?, frame))
    }
}

impl LabelledArgs {
    pub(crate) fn inputs(&self) -> Vec<&Path> {
        [self.domain.inputs(), vec![&self.labels]].concat()
    }

    pub(crate) fn load(&self) -> Result<(Problem, Frame, Partition)> {
        let (domain, frame) = self.domain.load()?;
        if let Some(rectangles) = read::rectangles(&self.labels).map_err(Failure::bad_input)? {
            let ranks = rectangles.iter().map(|it| it.rank as usize + 1).max().unwrap_or(0);
            let problem = self.domain.pose(domain, &frame, self.parts, ranks)?;
            let partition =
                Partition::from_rectangles(problem.domain(), problem.parts(), &rectangles)
                    .map_err(|cause| {
                        Failure::BadInput(format!("{}: {cause}", self.labels.display()))
                    })?;
            let partition = problem.lay_out(partition);
            return Ok((problem, frame, partition));
        }
        let options =
            self.domain.reading.options(&self.labels_var, self.labels_level, self.labels_band);
        let options = options.with_size(self.labels_size).with_dtype(self.labels_dtype);
        let labels = read::label_file(&self.labels, &shown(options, &self.labels), &domain, &frame);
        let labels = labels.map_err(Failure::bad_input)?;
        tell(&self.labels, &labels.notes);
        let problem = self.domain.pose(domain, &frame, self.parts, labels.parts)?;
        let partition = problem.lay_out(labels.partition(problem.domain(), problem.parts())?);
        Ok((problem, frame, partition))
    }
}

impl DomainArgs {
    /// The grid alone, for a model that has its own rules for the parts.
    pub(crate) fn load_for_model(&self) -> Result<(Domain, Frame)> {
        let given = self.shares.as_ref().map(|_| "--shares").or(self.rules.beyond_models());
        match given.or(self.shapes.layout.map(|_| "--layout")) {
            Some(flag) => Err(Failure::BadInput(format!("a model's layout has no use for {flag}"))),
            None => match self.load()? {
                (domain, _) if domain.is_volume() => Err(Failure::bad_input(
                    "a model's layout is 2-D, and this is a volume; use --wet-levels or --level",
                )),
                loaded => Ok(loaded),
            },
        }
    }

    pub(crate) fn inputs(&self) -> Vec<&Path> {
        let shares = self.shares.iter().flatten().filter(|given| shares::listed(given).is_none());
        [&self.domain]
            .into_iter()
            .chain(&self.weights)
            .chain(shares)
            .map(PathBuf::as_path)
            .collect()
    }

    fn load(&self) -> Result<(Domain, Frame)> {
        let (mut domain, frame) = match size(&self.domain) {
            Some(size) => (self.full_grid(&size)?, Frame::default()),
            None => self.mask()?,
        };
        if let Some((path, options)) = self.weights_source() {
            let weighted = read::weights(path, &shown(options, path), domain, &frame);
            let weighted = weighted.map_err(Failure::bad_input)?;
            tell(path, &weighted.notes);
            domain = weighted.domain;
        }
        let periodic = self.periodic.unwrap_or_default();
        tell(&self.domain, frame.periodic_warning(periodic).as_slice());
        Ok((domain.with_periodic(periodic), frame))
    }

    /// Where the weights are, unless there are none or they are DOMAIN's own wet levels.
    fn weights_source(&self) -> Option<(&Path, read::Options)> {
        let ReadingArgs { weights_var, weights_level, weights_band, .. } = &self.reading;
        let picks = weights_var.is_some() || weights_level.is_some() || weights_band.is_some();
        let path = self.weights.as_ref().or(picks.then_some(&self.domain))?;
        let is_own = weights_var.is_none() && *path == self.domain;
        let (var, active) = if is_own { (&self.var, self.active) } else { (weights_var, None) };
        let options = self.reading.options(var, *weights_level, *weights_band).with_active(active);
        let in_domain = *path == self.domain;
        let size = self.reading.weights_size.or(self.reading.size.filter(|_| in_domain));
        let dtype = self.reading.weights_dtype.or(self.reading.dtype.filter(|_| in_domain));
        Some((path, options.with_size(size).with_dtype(dtype).with_wet_levels(self.wet_levels)))
    }

    fn full_grid(&self, size: &[&str]) -> Result<Domain> {
        let reading = &self.reading;
        let no_weights = self.weights.is_none();
        let flags = [
            ("--var", self.var.is_some()),
            ("--active", self.active.is_some()),
            ("--3d", reading.volume && size.len() == 2),
            ("--level", reading.level.is_some()),
            ("--band", reading.band.is_some()),
            ("--size", reading.size.is_some()),
            ("--dtype", reading.dtype.is_some()),
            ("--skip-lines", reading.skip_lines.is_some()),
            ("--skip-columns", reading.skip_columns.is_some()),
            ("--wet-levels", no_weights && self.wet_levels),
            ("--weights-var", no_weights && reading.weights_var.is_some()),
            ("--weights-level", no_weights && reading.weights_level.is_some()),
            ("--weights-band", no_weights && reading.weights_band.is_some()),
        ];
        if let Some((flag, _)) = flags.iter().find(|(_, given)| *given) {
            let hint = match *flag {
                "--var" | "--level" | "--band" | "--size" | "--dtype" if !no_weights => {
                    format!("; for the weights, use --weights-{}", &flag[2..])
                }
                _ => String::new(),
            };
            return Err(Failure::BadInput(format!(
                "{flag} needs a file as DOMAIN, not a size{hint}"
            )));
        }
        match size.iter().map(|side| side.parse()).collect::<Vec<_>>()[..] {
            [Ok(rows), Ok(cols)] => Ok(Domain::rectangle(rows, cols)?),
            [Ok(layers), Ok(rows), Ok(cols)] => Ok(Domain::volume(layers, rows, cols)?),
            _ => Err(Failure::BadInput(format!(
                "a {} grid is too large; the limit is {} cells",
                size.join("x"),
                if size.len() == 2 {
                    perix_core::MAX_CELLS as u64
                } else {
                    perix_core::MAX_VOLUME_CELLS
                }
            ))),
        }
    }

    fn mask(&self) -> Result<(Domain, Frame)> {
        if matches!(self.domain.try_exists(), Ok(false)) {
            return Err(Failure::BadInput(format!(
                "{}: no such file; DOMAIN is a file, or ROWSxCOLS such as 200x300",
                self.domain.display()
            )));
        }
        let reading = &self.reading;
        let options = reading
            .options(&self.var, reading.level, reading.band)
            .with_active(self.active)
            .with_wet_levels(self.wet_levels && self.weights_source().is_none())
            .with_volume(reading.volume)
            .with_size(reading.size)
            .with_dtype(reading.dtype)
            .with_skip_lines(reading.skip_lines)
            .with_skip_columns(reading.skip_columns);
        let file = read::domain(&self.domain, &shown(options, &self.domain));
        let file = file.map_err(Failure::bad_input)?;
        tell(&self.domain, &file.notes);
        tell(&self.domain, &[census(&file)]);
        Ok((file.domain, file.frame))
    }

    /// The number of parts is `parts`, or that of the shares, or else `fallback`.
    fn pose(
        &self,
        domain: Domain,
        frame: &Frame,
        parts: Option<usize>,
        fallback: usize,
    ) -> Result<Problem> {
        let shares = self
            .shares
            .as_deref()
            .map(|given| shares::read(given, self.reading.decimal))
            .transpose()?;
        let parts = parts.or(shares.as_ref().map(Vec::len)).unwrap_or(fallback);
        tell(&self.domain, self.rules.fold_warning(&domain, frame).as_slice());
        let problem = self.rules.pose(domain, parts)?;
        self.shapes.apply(match &shares {
            Some(shares) => problem.with_shares(shares)?,
            None => problem,
        })
    }
}

impl ReadingArgs {
    fn options(
        &self,
        var: &Option<String>,
        level: Option<usize>,
        band: Option<usize>,
    ) -> read::Options {
        let options =
            read::Options::default().with_decimal(self.decimal).with_by_index(self.by_index);
        options.with_variable(var.as_deref()).with_level(level).with_band(band)
    }
}

/// The digits of ROWSxCOLS or LAYERSxROWSxCOLS.
fn size(domain: &Path) -> Option<Vec<&str>> {
    let size: Vec<&str> = domain.to_str()?.split(['x', 'X', '×']).collect();
    let is_number = |text: &&str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    ((2..=3).contains(&size.len()) && size.iter().all(is_number)).then_some(size)
}

fn shown(options: read::Options, path: &Path) -> read::Options {
    options.with_progress(file_progress::of(path))
}

/// The active cells and their rule. A rock's share of them is its porosity, which its user knows.
fn census(read::DomainFile { domain, rule, .. }: &read::DomainFile) -> String {
    let (active, all) = (domain.cells(), domain.rows() * domain.cols());
    let counts = format!("{} of {} cells are active ({rule})", grouped(active), grouped(all));
    if !domain.is_volume() {
        return counts;
    }
    let percent = 100.0 * active as f64 / all as f64;
    let (layers, rows, cols) = (domain.layers(), domain.layer_rows(), domain.cols());
    format!("{counts}, {percent:.2} % of a {layers}x{rows}x{cols} volume")
}

pub(crate) fn tell(path: &Path, notes: &[String]) {
    for note in notes {
        terminal::note(format_args!("{}: {note}", path.display()));
    }
}
