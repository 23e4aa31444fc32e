//! TIFF and GeoTIFF. Values are the stored samples, as GDAL gives them: a palette is not applied.

mod chunks;
mod directory;
mod geo;
mod image;
mod packed;
mod view;

use std::fmt::Display;

use tiff::tags::Tag;

use self::chunks::{JPEG, YCBCR};
use self::directory::Directory;
use self::image::Image;
use super::aux_xml::Aux;
use super::colour::{Pixels, chosen_band};
use super::error::{Cause, Result};
use super::guard::guarded;
use super::packing::Packing;
use super::sink::{Canvas, Found, Purpose, Request, Shape, Sink};
use super::source::Source;

const WHITE_IS_ZERO: u64 = 0;
const RGB: u64 = 2;
/// Values of `NewSubfileType`.
const PAGE: u64 = 0;
const NUMBERED_PAGE: u64 = 2;
const MASK: u64 = 4;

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
    let tags = &directories[0];
    let image = Image::new(source, tags)?;
    let nodata = geo::nodata(source, tags)?;
    let mut found = Found { frame: geo::frame(source, tags)?, ..Found::default() };
    let alpha = alpha_band(source, tags, &image)?;
    let passes = passes(&image, alpha, request, &mut found.notes)?;
    let mask = other_images(source, &directories[1..], &image, &mut found.notes)?;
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
    sink.start(image.shape.of_f32(packings.iter().all(Packing::gives_f32)))?;

    let mut pixels = Pixels::default();
    let white = (u64::MAX >> (64 - image.bits)) as f64;
    for (colours, packing) in passes.iter().zip(&packings) {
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
                sink.put(first, 1, &values[0]);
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
    Ok(match (chosen_band(request, image.bands)?, request.options.wet_levels) {
        (Some(_), true) => {
            return Err(Cause::Choice(format!("use {flag} or --wet-levels, not both")));
        }
        (None, true) => {
            notes
                .push(format!("counted the wet levels among {} bands", data_bands.clone().count()));
            data_bands.map(|band| vec![band]).collect()
        }
        (Some(_), false) if image.photometric == YCBCR => {
            return Err(Cause::Choice(format!("a YCbCr image gives only brightness; drop {flag}")));
        }
        (Some(band), false) => vec![vec![band]],
        (None, false) if image.photometric == RGB && image.bands >= 3 => vec![vec![0, 1, 2]],
        (None, false) => {
            match data_bands.count() {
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

/// Notes further pages, and reads the mask of valid cells that GDAL may store among them.
fn other_images(
    source: &mut Source,
    others: &[Directory],
    first: &Image,
    notes: &mut Vec<String>,
) -> Result<Option<Vec<bool>>> {
    let (mut pages, mut valid) = (1, None);
    for tags in others {
        tags.extents(source)?;
        match tags.whole(source, Tag::NewSubfileType)?.unwrap_or(PAGE) {
            PAGE | NUMBERED_PAGE => pages += 1,
            MASK if valid.is_none() => {
                let mask = Image::new(source, tags)?;
                if (mask.shape.rows, mask.shape.cols) != (first.shape.rows, first.shape.cols) {
                    return Err(damaged("its mask has another size than its image"));
                }
                valid = Some(valid_cells(source, &mask, 0)?);
                notes.push("took the cells outside the file's own mask as nodata".into());
            }
            _ => {}
        }
    }
    if pages > 1 {
        notes.push(format!("took the first of {pages} pages"));
    }
    Ok(valid)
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
