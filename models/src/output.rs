//! Writes a layout or a table in the format that a file's name asks for.

use std::path::Path;

use perix_core::{Domain, Partition};
use perix_formats::picture::Picture;
use perix_formats::write::{Destination, Export, Format};

use crate::error::{Result, bad_input};
use crate::{Edge, FileKind, Layout, Model, Ocean, Table, plot};

/// A checked path, which gets a whole file or stays as it was.
#[derive(Clone, Debug)]
pub struct Output {
    destination: Destination,
    kind: Option<FileKind>,
}

impl Output {
    /// For one of the model's files, a picture, or any format of a partition.
    pub fn of_layout(path: &Path, model: Model) -> Result<Self> {
        let (kind, files) = (FileKind::of_path(path), model.rules().files);
        if kind.is_some_and(|kind| files.contains(&kind)) {
            return Ok(Self { destination: Destination::for_bytes(path)?, kind });
        }
        if kind.is_some() || Format::of_path(path).is_none() {
            let names: Vec<_> = files.iter().map(|kind| kind.name()).collect();
            let own = if names.is_empty() {
                "no file for its layout".into()
            } else {
                names.join(" and ")
            };
            return bad_input(format!(
                "cannot tell what to write as {path:?}: {} reads {own}; pictures end in .png or .svg, and ranks in .npy or .nc",
                model.title()
            ));
        }
        Self::of_partition(path)
    }

    /// For a picture, or any format of a partition.
    pub fn of_partition(path: &Path) -> Result<Self> {
        Ok(Self { destination: Destination::new(path)?, kind: None })
    }

    /// For a plot, or the table itself.
    pub fn of_table(path: &Path) -> Result<Self> {
        if !matches!(Format::of_path(path), Some(Format::Png | Format::Svg | Format::Csv)) {
            return bad_input(format!(
                "cannot write {path:?} for a range of counts; end it in .png or .svg for a plot, or .csv for the table"
            ));
        }
        Self::of_partition(path)
    }

    /// Where the file goes.
    pub fn destination(&self) -> &Destination {
        &self.destination
    }

    /// Has a layout's settings name this file, if they name one of its kind.
    pub fn name_in(&self, layout: &mut Layout) {
        let name = self.destination.path().file_name().and_then(|name| name.to_str());
        let is_plain =
            |name: &&str| !name.contains(|it: char| it.is_control() || "\"!".contains(it));
        if let (Some(kind @ FileKind::MaskTable), Some(name)) = (self.kind, name.filter(is_plain)) {
            layout.rename(kind, name);
        }
    }

    /// Writes a layout of this ocean. `picture_size` limits a picture's longest side.
    pub fn save(&self, ocean: &Ocean, layout: &Layout, picture_size: Option<u32>) -> Result<()> {
        let (to, rows, cols) = (&self.destination, layout.rows, layout.cols);
        if let Some(kind) = self.kind {
            let name = layout.names.iter().find(|it| it.0 == kind);
            let Some(text) = name.and_then(|it| layout.files.get(&it.1)) else {
                return bad_input(format!("this layout has no {} to write", kind.name()));
            };
            return Ok(to.save_bytes(text.as_bytes())?);
        }
        let Some(last) = layout.tiles.last() else {
            return bad_input(format!(
                "there are no tiles to draw: {}",
                layout.problems.join("; ")
            ));
        };
        let (owners, sea, parts) = (layout.owners(), layout.sea(ocean), last.rank + 1);
        let domain = |mask| {
            Domain::from_mask(rows, cols, mask).map(|it| it.with_periodic(ocean.domain.periodic()))
        };
        if let Format::Png | Format::Svg = to.format() {
            let tiles = domain(owners.iter().map(|&owner| owner >= 0).collect())?;
            let (tiles, mut frame) =
                (Partition::from_labels(&tiles, parts, &owners)?, ocean.frame.clone());
            frame.south_first |= ocean.options.first_row == Some(Edge::South);
            let picture = Picture::new(&tiles, &frame).size(picture_size).over(&sea);
            let bytes =
                if to.format() == Format::Png { picture.png() } else { picture.svg().into() };
            return Ok(to.save_bytes(&bytes)?);
        }
        if layout.uncovered_cells > 0 {
            return bad_input("the layout leaves sea with no rank, so only a picture can show it");
        }
        let mut sea = domain(sea)?;
        if let Some(weights) = ocean.given.weights() {
            sea = sea.with_scaled_weights(weights.into(), ocean.given.weight_decimals())?;
        }
        to.accept(&sea, parts, ocean.frame)?;
        let ranks = Partition::from_labels(&sea, parts, &owners)?;
        Ok(to.save(&Export::new(&sea, &ranks, ocean.frame)?)?)
    }

    /// Writes a table, or its plot.
    pub fn save_table(&self, table: &Table) -> Result<()> {
        let bytes = match self.destination.format() {
            Format::Png => plot::of(table).png(),
            Format::Svg => plot::of(table).svg().into(),
            _ => table.csv().into(),
        };
        Ok(self.destination.save_bytes(&bytes)?)
    }
}
