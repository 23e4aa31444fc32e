//! IBOUND, in the basic package of MODFLOW-2000, -2005 and -NWT: a line of options, then an array
//! for each layer. The size is in another package.

use super::array::{Arrays, Emit, Records, fields};
use super::control::{Control, Place};
use super::model::Model;
use super::{FORMAT, unstructured, words};
use crate::read::Size;
use crate::read::error::{Cause, Result, quoted};
use crate::read::feed::Feed;
use crate::read::sink::{Found, Request, Shape, Sink};
use crate::read::source::Source;
use crate::read::text::list;

pub(super) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let (mut found, model) = (Found::default(), Model::around(&source.name));
    let (_, _, options) = first_array(source)?;
    let has = |option: &str| words(&options).iter().any(|word| word.eq_ignore_ascii_case(option));
    if has("unstructured") || model.is_unstructured() {
        return Err(unstructured());
    }
    let stated = model.size().filter(|_| request.options.size.is_none());
    let size = match (&stated, request.size()) {
        (Some((size, name)), _) => {
            found.notes.push(format!("took the size, {size}, from {}", quoted(name)));
            // A cross-section is one array, with a row for each layer.
            if has("xsection") { Size::new(size.levels.unwrap_or(1), size.cols) } else { *size }
        }
        (None, Some(size)) => size,
        (None, None) => {
            let size = infer_size(source, &model)?;
            found.notes.push(format!(
                "took the size, {size}, from how its lines fall, as no DIS package is beside it"
            ));
            size
        }
    };
    let shape = Shape::new(size.rows, size.cols)?;
    let mut read_layers = |most: Option<u64>, emit: Emit| {
        let (mut records, mut control, _) = first_array(source)?;
        let mut arrays = Arrays {
            model: &model,
            run: shape.cols,
            runs: shape.rows,
            allows_more: stated.is_some(),
            takes_binary: false,
            positions: Default::default(),
        };
        for layer in 1.. {
            arrays.read(&control, &mut records, emit)?;
            let next = records.next()?.unwrap_or_default();
            match Control::parse(&next, true) {
                None if stated.is_none() && list::count(&next) > 1 => {
                    return Err(records.fault(format!(
                        "it has more values than an array of {}x{}",
                        size.rows, size.cols
                    )));
                }
                _ if most == Some(layer) => break,
                Some(next) => control = next,
                None if most.is_none() => return Ok(layer),
                None => {
                    return Err(Cause::damaged(
                        FORMAT,
                        format!("IBOUND ends after {layer} of its layers"),
                    ));
                }
            }
        }
        Ok(most.unwrap_or(1))
    };
    let layers = size.levels.map_or_else(|| read_layers(None, &mut |_, _| {}), Ok)?;
    let wanted = request.levels_or_first(layers, "layers", &mut found.notes)?;
    let shape = request.stacked(shape, &wanted)?;
    sink.start(shape)?;
    let (mut feed, mut has_fixed_heads) = (Feed::of_levels(sink, shape, wanted.clone()), false);
    read_layers(Some(wanted.end), &mut |value, count| {
        has_fixed_heads |= value < 0.0;
        feed.repeat(value, count);
    })?;
    feed.finish();
    if has_fixed_heads && request.options.active.is_none() {
        found.notes.push(
            "took it as IBOUND, in which negative cells have fixed heads and are active".into(),
        );
    }
    Ok(found)
}

/// Reads up to the first control record, and gives it with the line of options, which may be blank.
fn first_array(source: &mut Source) -> Result<(Records<'_>, Control, String)> {
    let mut records = Records::new(source)?;
    let mut options = String::new();
    // A title that lacks its # may come before the options.
    while let Some(line) = records.next()? {
        match Control::parse(&line, true) {
            Some(control) => return Ok((records, control, options)),
            None if list::count(&line) == 0 => options = line,
            None => break,
        }
    }
    let packages = "the basic package of MODFLOW-2000 or later, or the DIS package of MODFLOW 6";
    Err(Cause::Unsupported(format!(
        "it is a MODFLOW file, but not {packages}; give one of those, or the array in a file of its own"
    )))
}

/// Each row starts on a new line, so a short line ends one.
fn infer_size(source: &mut Source, model: &Model) -> Result<Size> {
    let cure = "put its DIS package beside it, or add --size ROWSxCOLS";
    let unknown = || Cause::Choice(format!("it does not hold its size; {cure}"));
    let (mut records, control, _) = first_array(source)?;
    let fields = fields(&control.form, &records)?;
    let mut external;
    match &control.place {
        Place::File(name) => {
            external = Source::open(&model.find(name).ok_or_else(unknown)?)?;
            records = Records::new(&mut external)?;
        }
        Place::Internal => {}
        Place::UnitOrInternal(unit) if model.data_file(*unit).is_none() => {}
        _ => return Err(unknown()),
    }
    let (mut widths, mut last, mut is_followed) = (Vec::new(), String::new(), false);
    while !is_followed && let Some(line) = records.next()? {
        is_followed = Control::parse(&line, false).is_some();
        let fixed = fields
            .as_ref()
            .map(|fields| fields.values(&line).map_while(std::result::Result::ok).count());
        if !is_followed {
            widths.push(fixed.unwrap_or_else(|| list::count(&line)));
            last = line;
        }
    }
    // The head of inactive cells follows the last layer, as one number.
    let may_end_in_head = list::count(&last) == 1;
    if may_end_in_head && last.split_whitespace().next().is_some_and(|it| it.contains('.')) {
        widths.pop();
    }
    let full = *widths.first().ok_or_else(unknown)?;
    let patterns = [widths.iter().position(|&width| width < full).map(|short| short + 1), Some(1)];
    let rows_of = |lines: usize| {
        let rows = widths.chunks(lines).take_while(|row| *row == &widths[..lines]).count();
        let is_whole =
            widths.len() - rows * lines <= usize::from(may_end_in_head) && (rows > 1 || lines == 1);
        is_whole.then(|| {
            Size::new(
                rows as u64,
                widths[..lines].iter().fold(0u64, |sum, &it| sum.saturating_add(it as u64)),
            )
        })
    };
    let size = patterns
        .into_iter()
        .flatten()
        .find_map(rows_of)
        .filter(|size| size.cols > 1)
        .ok_or_else(unknown)?;
    if is_followed
        && size.rows > 1
        && fields.is_some_and(|fields| fields.count() as u64 == size.cols)
    {
        return Err(Cause::Choice(format!(
            "its lines are all full, so a row may take several; {cure}, which is {size} if each line is a row"
        )));
    }
    Ok(size)
}
