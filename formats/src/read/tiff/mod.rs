//! TIFF and GeoTIFF. Values are the stored samples, as GDAL gives them: a palette is not applied.

mod chunks;
mod directory;
mod geo;
mod image;
mod packed;
mod pages;
mod view;

use std::fmt::Display;

use tiff::tags::Tag;

use self::chunks::{JPEG, YCBCR};
use self::directory::Directory;
use self::image::Image;
use self::pages::{Levels, Page};
use super::aux_xml::Aux;
use super::colour::{Pixels, chosen_band};
use super::error::{Cause, Result};
use super::guard::guarded;
use super::packing::Packing;
use super::sink::{Canvas, Found, Purpose, Request, Shape, Sink};
use super::source::Source;
use super::stack::Stack;

const WHITE_IS_ZERO: u64 = 0;
const RGB: u64 = 2;

fn damaged(detail: impl Display) -> Cause {
    Cause::damaged("TIFF", detail)
}

pub(super) fn read(
    source: &mut Source,
    aux: &Aux,
    request: Request,
    sink: &mut dyn Sink,
) -> Result<Found> {
    let directories = Directory::all(source)?;
    let (pages, mut notes) = (pages::pages(source, &directories)?, Vec::new());
    let levels = Levels::new(source, &pages, request, &mut notes)?;
    // Bands are the levels of a lone page, and the only ones that are counted as wet.
    if levels.count == 1 || request.options.wet_levels {
        if levels.count > 1 {
            notes.push(format!("took the first of {} pages", levels.count));
        }
        let found = read_page(source, &pages[0], aux, request, sink)?;
        return Ok(Found { notes: [found.notes, notes].concat(), ..found });
    }
    let wanted = request.levels_or_first(levels.count, "pages", &mut notes)?;
    if pages.len() == 1 && wanted.end > 1 {
        let image = Image::new(source, pages[0].tags)?;
        levels.read_untagged(source, &image, request, sink)?;
        return Ok(Found { notes, ..Found::default() });
    }
    let band = request.options.band.filter(|_| !levels.has_channels());
    let options = &request.options.of_one_plane().with_band(band);
    let of_page = Request { options, domain: None, ..request };
    let (mut stack, mut all) = (Stack::new(sink, request, wanted.clone()), Found::default());
    for level in wanted.clone() {
        let nth = levels.image(level);
        let page =
            pages.get(nth as usize).ok_or_else(|| damaged("some of its pages are missing"))?;
        let found = read_page(source, page, aux, of_page, &mut stack);
        let found =
            found.map_err(|it| if level > 0 { it.within(&format!("page {nth}")) } else { it })?;
        all.declares_nodata |= found.declares_nodata;
        if level == wanted.start {
            all = found;
        }
    }
    all.notes.append(&mut notes);
    Ok(all)
}

fn read_page(
    source: &mut Source,
    page: &Page,
    aux: &Aux,
    request: Request,
    sink: &mut dyn Sink,
) -> Result<Found> {
    let tags = page.tags;
    let image = Image::new(source, tags)?;
    let nodata = geo::nodata(source, tags)?;
    let mut found = Found { frame: geo::frame(source, tags)?, ..Found::default() };
    let alpha = alpha_band(source, tags, &image)?;
    let passes = passes(&image, alpha, request, &mut found.notes)?;
    let mask =
        page.mask.map(|tags| own_mask(source, tags, &image, &mut found.notes)).transpose()?;
    found.declares_nodata = nodata.is_some() || mask.is_some();

    let mut packings = Vec::new();
    for bands in &passes {
        let stated = aux.band(bands[0]);
        found.declares_nodata |= stated.nodata.is_some();
        let mut packing = Packing::of_f32(image.shape.is_f32).with_nodata(stated.nodata.or(nodata));
        packing.scale = stated.scale.or(geo::scale(source, tags, bands[0])?);
        packings.push(packing);
    }
    if packings.iter().any(|packing| packing.scale.is_some()) {
        found.notes.push("applied the file's scale and offset".into());
    }
    let shape = request.stacked(image.shape, &(0..passes.len() as u64))?;
    sink.start(shape.of_f32(packings.iter().all(Packing::gives_f32)))?;

    let mut pixels = Pixels::default();
    let white = (u64::MAX >> (64 - image.bits)) as f64;
    for (level, (colours, packing)) in (0..).zip(passes.iter().zip(&packings)) {
        let bands = [&colours[..], alpha.as_slice()].concat();
        image.scan(
            source,
            &bands,
            aux.band(colours[0]).nodata.or(nodata).unwrap_or(0.0),
            |first, values| {
                for at in 0..values[0].len() {
                    let stored = match &values[..colours.len()] {
                        [red, green, blue] => pixels.brightness(red[at], green[at], blue[at]),
                        _ => values[0][at],
                    };
                    let is_transparent =
                        values.get(colours.len()).is_some_and(|alpha| alpha[at] == 0.0);
                    let is_masked = mask.as_ref().is_some_and(|valid| !valid[first + at]);
                    let value = if is_masked { f64::NAN } else { packing.unpack(stored) };
                    values[0][at] = pixels.value(value, is_transparent, white);
                }
                sink.put(shape.start_of(level) + first, 1, &values[0]);
            },
        )?;
    }
    pixels.report(request, &mut found)?;
    Ok(found)
}

fn alpha_band(source: &mut Source, tags: &Directory, image: &Image) -> Result<Option<usize>> {
    let extras = tags.numbers(source, Tag::ExtraSamples)?;
    let from_end = extras.iter().rev().position(|&kind| kind == 1.0 || kind == 2.0);
    Ok(from_end.and_then(|count| image.bands.checked_sub(count + 1)).filter(|&band| band > 0))
}

/// The bands that give the value, in each pass over the image.
fn passes(
    image: &Image,
    alpha: Option<usize>,
    request: Request,
    notes: &mut Vec<String>,
) -> Result<Vec<Vec<usize>>> {
    let flag = request.purpose.flag("band");
    let data_bands = (0..image.bands).filter(|&band| Some(band) != alpha);
    if image.compression == JPEG {
        notes.push("JPEG compression blurs edges, so use a threshold such as '>127'".into());
    }
    if image.photometric == WHITE_IS_ZERO && request.purpose == Purpose::Domain {
        notes.push("in this TIFF white is 0; for the white cells, use --active '==0'".into());
    }
    let (wet_levels, count) = (request.options.wet_levels, data_bands.clone().count());
    if request.options.level.is_some_and(|level| level > 0 || count > 1) {
        let level = request.purpose.flag("level");
        return Err(Cause::Choice(format!(
            "{level} picks a page, and it has only one; {flag} picks a band"
        )));
    } else if request.options.volume && count == 1 {
        return Err(Cause::Choice("--3d needs pages or bands, and it has one of each".into()));
    }
    Ok(match (chosen_band(request, image.bands)?, wet_levels || request.is_volume()) {
        (Some(_), true) => {
            let other = if wet_levels { "--wet-levels" } else { "--3d" };
            return Err(Cause::Choice(format!("use {flag} or {other}, not both")));
        }
        (None, true) => {
            notes.push(match wet_levels {
                true => format!("counted the wet levels among {count} bands"),
                false => format!("took its {count} bands as layers"),
            });
            data_bands.map(|band| vec![band]).collect()
        }
        (Some(_), false) if image.photometric == YCBCR => {
            return Err(Cause::Choice(format!("a YCbCr image gives only brightness; drop {flag}")));
        }
        (Some(band), false) => vec![vec![band]],
        (None, false) if image.photometric == RGB && image.bands >= 3 => vec![vec![0, 1, 2]],
        (None, false) => {
            match count {
                _ if image.photometric == YCBCR => notes.push("took the brightness".into()),
                1 => {}
                count => {
                    notes.push(format!("took the first of {count} bands; {flag} picks another"))
                }
            }
            vec![vec![0]]
        }
    })
}

/// Reads the mask of valid cells that GDAL may store after an image.
fn own_mask(
    source: &mut Source,
    tags: &Directory,
    image: &Image,
    notes: &mut Vec<String>,
) -> Result<Vec<bool>> {
    let mask = Image::new(source, tags)?;
    if (mask.shape.rows, mask.shape.cols) != (image.shape.rows, image.shape.cols) {
        return Err(damaged("its mask has another size than its image"));
    }
    notes.push("took the cells outside the file's own mask as nodata".into());
    valid_cells(source, &mask, 0)
}

/// Reads a `.msk` file, which has a band for each of its raster's or one for all.
pub(super) fn mask(source: &mut Source, band: usize) -> Result<(Shape, Vec<bool>)> {
    let directories = Directory::all(source)?;
    let image = Image::new(source, &directories[0])?;
    let valid = guarded("TIFF", || valid_cells(source, &image, band.min(image.bands - 1)))?;
    Ok((image.shape, valid))
}

fn valid_cells(source: &mut Source, mask: &Image, band: usize) -> Result<Vec<bool>> {
    let mut canvas = Canvas::default();
    canvas.start(mask.shape)?;
    mask.scan(source, &[band], 0.0, |first, values| {
        canvas.put(first, 1, &values[0], |cell, value| *cell = value != 0.0);
    })?;
    Ok(canvas.into_cells())
}
