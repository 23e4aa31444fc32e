//! A TIFF's pages, and which of them make a stack.

use tiff::tags::Tag;

use super::chunks::UNCOMPRESSED;
use super::damaged;
use super::directory::Directory;
use super::image::Image;
use crate::read::Dtype;
use crate::read::array::dense::{Dense, Order};
use crate::read::colour::chosen_band;
use crate::read::error::{Cause, Result};
use crate::read::sink::{Request, Sink};
use crate::read::source::Source;

/// Values of `NewSubfileType`.
const PAGE: u64 = 0;
const NUMBERED_PAGE: u64 = 2;
const MASK: u64 = 4;

pub(super) struct Page<'a> {
    pub tags: &'a Directory,
    /// The valid cells, which GDAL stores as a further image.
    pub mask: Option<&'a Directory>,
}

/// The first image and all other pages, without overviews.
pub(super) fn pages<'a>(source: &mut Source, all: &'a [Directory]) -> Result<Vec<Page<'a>>> {
    let mut pages: Vec<Page> = Vec::new();
    for tags in all {
        tags.extents(source)?;
        match (tags.whole(source, Tag::NewSubfileType)?.unwrap_or(PAGE), pages.last_mut()) {
            (PAGE | NUMBERED_PAGE, _) | (_, None) => pages.push(Page { tags, mask: None }),
            (MASK, Some(page)) => page.mask = page.mask.or(Some(tags)),
            _ => {}
        }
    }
    Ok(pages)
}

/// The images that are a stack's levels: `first`, `first + step` and so on.
pub(super) struct Levels {
    pub count: u64,
    first: u64,
    step: u64,
}

impl Levels {
    /// ImageJ stores a slice's channels together, and then the slices of a time frame.
    pub(crate) fn new(
        source: &mut Source,
        pages: &[Page],
        request: Request,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let text = pages[0].tags.text(source, Tag::ImageDescription)?;
        let number = |key: &str| {
            let after = text.split_once(key)?.1;
            after.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok().filter(|&it| it > 0)
        };
        let mut images = pages.len() as u64;
        let is_imagej = text.starts_with("ImageJ=");
        let counts = match is_imagej {
            true => ["\nchannels=", "\nslices=", "\nframes="],
            false => [" SizeC=\"", " SizeZ=\"", " SizeT=\""],
        };
        let [channels, slices, frames] = counts.map(|key| number(key).unwrap_or(1));
        if let Some(stated) = number("\nimages=").filter(|_| is_imagej) {
            images = stated;
        }
        let wants_levels = request.is_volume() || request.options.level.is_some();
        // Writers that are told nothing call their only axis by any of the three names.
        let has_one_axis = [1, images].contains(&channels.max(slices).max(frames));
        if !wants_levels || images == 1 || has_one_axis {
            return Ok(Self { count: images, first: 0, step: 1 });
        } else if !is_imagej {
            return Err(Cause::Unsupported(
                "it is an OME-TIFF with several channels or times; save one stack of it".into(),
            ));
        } else if channels.checked_mul(slices).and_then(|it| it.checked_mul(frames)) != Some(images)
        {
            return Err(damaged("its channels, slices and frames do not make its images"));
        }
        if slices > 1 && frames > 1 {
            notes.push(format!("took the first of {frames} time frames"));
        }
        let mut first = 0;
        if channels > 1 {
            let (flag, chosen) =
                (request.purpose.flag("band"), chosen_band(request, channels as usize)?);
            if chosen.is_none() {
                notes.push(format!("took the first of {channels} channels; {flag} picks another"));
            }
            first = chosen.unwrap_or(0) as u64;
        }
        Ok(Self { count: if slices > 1 { slices } else { frames }, first, step: channels })
    }

    /// Whether `--band` was spent on picking a channel.
    pub(crate) fn has_channels(&self) -> bool {
        self.step > 1
    }

    pub(crate) fn image(&self, level: u64) -> u64 {
        self.first + level * self.step
    }

    /// Reads a stack with tags for only its first image, as ImageJ writes those over 4 GB.
    pub(crate) fn read_untagged(
        &self,
        source: &mut Source,
        image: &Image,
        request: Request,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let is_plain = image.compression == UNCOMPRESSED && image.bands == 1;
        let start = image.directory.extents(source)?.0.first().map(|&start| start as u64);
        let Some((sample, start)) = image.sample.filter(|_| is_plain).zip(start) else {
            return Err(damaged("some of its pages are missing"));
        };
        let dtype = Dtype::of(sample).with_big_endian(image.directory.is_big_endian());
        let bytes = (image.shape.cells() * sample.bytes) as u64;
        let needed = (u128::from(self.image(self.count - 1)) + 1) * u128::from(bytes);
        source.expect_data("TIFF", start, needed)?;
        let order = Order::Rows { gap: bytes.saturating_mul(self.step - 1) };
        let (levels, start) = (self.count, start + self.first * bytes);
        let array = Dense { dtype, shape: image.shape, levels, start, order };
        array.stream(source, request, request.levels(levels)?, sink, |value| value)
    }
}
