//! IDOMAIN, in the DIS package of MODFLOW 6.

use super::array::{Arrays, Records};
use super::control::Control;
use super::model::Model;
use super::{FORMAT, unstructured, words};
use crate::read::error::{Cause, Result};
use crate::read::feed::Feed;
use crate::read::sink::{Found, Purpose, Request, Shape, Sink};
use crate::read::source::Source;

const DIMENSIONS: [&str; 3] = ["nlay", "nrow", "ncol"];

pub(super) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let (mut found, model) = (Found::default(), Model::around(&source.name));
    if request.options.size.is_some() {
        return Err(Cause::Choice(format!(
            "a DIS package holds its size; leave {} out",
            request.purpose.flag("size")
        )));
    }
    let mut records = Records::new(source)?;
    let (sizes, is_layered) = up_to_idomain(&mut records)?;
    let [layers, Some(rows), Some(cols)] = sizes else {
        return Err(Cause::Unsupported(
            "it is a file of MODFLOW 6, but not a DIS package with NROW and NCOL; give that".into(),
        ));
    };
    let (shape, layers) = (Shape::new(rows, cols)?, layers.unwrap_or(1));
    let wanted = request.levels_or_first(layers, "layers", &mut found.notes)?;
    let shape = request.stacked(shape, &wanted)?;
    sink.start(shape)?;
    let mut feed = Feed::of_levels(sink, shape, wanted.clone());
    let all = (layers as usize).saturating_mul(shape.cells());
    let Some(is_layered) = is_layered else {
        feed.repeat(1.0, all);
        feed.finish();
        found.notes.push("it has no IDOMAIN, so every cell is active".into());
        return Ok(found);
    };

    let (count, run) = if is_layered { (wanted.end, shape.cells()) } else { (1, all) };
    let mut arrays = Arrays {
        model: &model,
        run,
        runs: 1,
        allows_more: false,
        takes_binary: true,
        positions: Default::default(),
    };
    let drops_negatives = request.options.active.is_none() && request.purpose != Purpose::Labels;
    let mut has_negatives = false;
    for _ in 0..count {
        let control = records.next()?.and_then(|line| Control::parse(&line, true));
        let control = control.ok_or_else(|| {
            records.fault("CONSTANT, INTERNAL or OPEN/CLOSE should come here, for IDOMAIN")
        })?;
        arrays.read(&control, &mut records, &mut |value, count| {
            has_negatives |= value < 0.0;
            feed.repeat(if drops_negatives { value.max(0.0) } else { value }, count);
        })?;
    }
    feed.finish();
    if has_negatives && drops_negatives {
        found.notes.push(
            "took it as IDOMAIN, in which negative cells only pass water on and are inactive"
                .into(),
        );
    }
    Ok(found)
}

/// The dimensions, and whether IDOMAIN is given layer by layer, if it is given.
fn up_to_idomain(records: &mut Records) -> Result<([Option<u64>; 3], Option<bool>)> {
    let (mut sizes, mut is_whole) = ([None; 3], false);
    while let Some(line) = records.next()? {
        if !line.trim_start().starts_with(char::is_alphabetic) {
            continue;
        }
        match words(&line.to_lowercase())[..] {
            ["idomain", ref rest @ ..] => {
                return Ok((sizes, Some(rest.first() == Some(&"layered"))));
            }
            ["ncpl" | "nodes", ..] => {
                return Err(unstructured());
            }
            ["end", "griddata", ..] => is_whole = true,
            [key, value, ..] => {
                if let Some(nth) = DIMENSIONS.iter().position(|known| *known == key) {
                    let size = value.parse().ok().filter(|&size| size > 0);
                    sizes[nth] = Some(size.ok_or_else(|| {
                        records
                            .fault(format!("{} must be a whole number above 0", key.to_uppercase()))
                    })?);
                }
            }
            _ => {}
        }
    }
    if sizes[1].is_some() && !is_whole {
        return Err(Cause::damaged(FORMAT, "it ends before END GRIDDATA"));
    }
    Ok((sizes, None))
}
