//! Finds rectangles for parts that are known only by their active cells.
//!
//! Each rectangle starts as its part's bounding box, and grows only as far as the layout and the
//! least size need.

use std::ops::Range;

use super::{Layout, tensor_shapes};
use crate::grid::{AXES, Domain, Rect, X, Y, Z};
use crate::presets::rectangles::GROWING_PASSES;

/// `None` if no rectangles were found. Boxes may yet overlap.
pub(super) fn fit(
    layout: Layout,
    domain: &Domain,
    min: u32,
    boxes: &[Option<Rect>],
) -> Option<Vec<Rect>> {
    let all = || boxes.iter().copied().collect::<Option<Vec<Rect>>>();
    match layout {
        Layout::Free => None,
        Layout::Boxes => {
            let boxes = all()?;
            grown(domain, min, &boxes).or_else(|| jagged(domain.shape().whole(), min, &boxes))
        }
        Layout::Jagged => jagged(domain.shape().whole(), min, &all()?),
        Layout::Tensor => {
            let in_order = |shape: [u32; AXES]| {
                let (across, down) = (shape[X] as usize, shape[Y] as usize);
                let place = |part| [part / across % down, part % across, part / across / down];
                tensor(domain, min, boxes, (0..boxes.len()).map(place).collect())
            };
            let shapes = tensor_shapes(domain, boxes.len() as u32, min);
            let in_any_order = || tensor(domain, min, boxes, places(&all()?)?);
            shapes.into_iter().find_map(in_order).or_else(in_any_order)
        }
    }
}

/// The earliest span of at least `min` that holds `span`, and lies in `room`.
fn widened(span: Range<u32>, min: u32, room: Range<u32>) -> Option<Range<u32>> {
    let start = span.start.min(span.end.saturating_sub(min)).max(room.start);
    let end = span.end.max(start + min);
    (start <= span.start && end <= room.end).then_some(start..end)
}

/// Small boxes take turns to move to where they overlap the others least.
fn grown(domain: &Domain, min: u32, boxes: &[Rect]) -> Option<Vec<Rect>> {
    let (whole, axes, mut rects) = (domain.shape().whole(), domain.shape().axes(), boxes.to_vec());
    let small = (0..boxes.len()).filter(|&it| (0..axes).any(|axis| boxes[it].side(axis) < min));
    let with_near = |part: usize| {
        let Rect { start, end } = boxes[part];
        let (start, end) = (start.map(|it| it.saturating_sub(2 * min)), end.map(|it| it + 2 * min));
        let is_near = |&it: &usize| it != part && boxes[it].overlap(&Rect { start, end }) > 0;
        (part, (0..boxes.len()).filter(is_near).collect::<Vec<_>>())
    };
    let small: Vec<_> = small.map(with_near).collect();
    let mut blame = vec![1; boxes.len()];
    for pass in 0..GROWING_PASSES {
        let mut is_clear = true;
        for (part, near) in &small {
            let clash = |rect: &Rect| -> u64 {
                near.iter().map(|&it| blame[it] * rects[it].overlap(rect)).sum()
            };
            let mut rect = rects[*part];
            if pass > 0 && clash(&rect) == 0 {
                continue;
            }
            let own = boxes[*part];
            for axis in (0..axes).map(|it| (it + pass) % axes).filter(|&it| own.side(it) < min) {
                let starts = own.end[axis].saturating_sub(min)
                    ..=own.start[axis].min(whole.end[axis].checked_sub(min)?);
                rect = starts.rev().map(|it| rect.with(axis, it..it + min)).min_by_key(clash)?;
            }
            is_clear &= clash(&rect) == 0;
            // A clash that lasts grows dearer, so that its boxes try others.
            near.iter().for_each(|&it| blame[it] += u64::from(rects[it].overlap(&rect) > 0));
            rects[*part] = rect;
        }
        if is_clear {
            return Some(rects);
        }
    }
    None
}

/// The parts in groups that share positions along an axis, in order, with the span of each.
fn slabs(boxes: &[Rect], axis: usize) -> Vec<(Range<u32>, Vec<usize>)> {
    let mut parts: Vec<usize> = (0..boxes.len()).collect();
    parts.sort_by_key(|&part| boxes[part].start[axis]);
    let mut slabs: Vec<(Range<u32>, Vec<usize>)> = Vec::new();
    for part in parts {
        match slabs.last_mut().filter(|slab| slab.0.end > boxes[part].start[axis]) {
            Some((span, members)) => {
                span.end = span.end.max(boxes[part].end[axis]);
                members.push(part);
            }
            None => slabs.push((boxes[part].span(axis), vec![part])),
        }
    }
    slabs
}

/// Slabs that are too low may share a band, so the bands that end earliest are kept for each
/// number of slabs.
fn jagged(whole: Rect, min: u32, boxes: &[Rect]) -> Option<Vec<Rect>> {
    let slabs = slabs(boxes, Y);
    let band = |from: usize, to: usize| {
        let mut parts: Vec<usize> = slabs[from..to].iter().flat_map(|it| it.1.clone()).collect();
        parts.sort_by_key(|&part| boxes[part].start[X]);
        let mut at = 0;
        let tile = |part: usize| {
            let cols = widened(boxes[part].span(X), min, at..whole.end[X])?;
            at = cols.end;
            Some((part, cols))
        };
        parts.into_iter().map(tile).collect::<Option<Vec<_>>>()
    };
    let mut last_bands: Vec<Option<(Range<u32>, usize)>> = vec![Some((0..0, 0))];
    for to in 1..=slabs.len() {
        let rows = |from: usize| {
            let room = last_bands[from].as_ref()?.0.end..whole.end[Y];
            Some((widened(slabs[from].0.start..slabs[to - 1].0.end, min, room)?, from))
        };
        let mut best: Option<(Range<u32>, usize)> = None;
        for from in (0..to).rev().take_while(|&from| band(from, to).is_some()) {
            best = best.into_iter().chain(rows(from)).min_by_key(|it| it.0.end);
            if best.as_ref().is_some_and(|it| it.0.end == slabs[to - 1].0.end) {
                break;
            }
        }
        last_bands.push(best);
    }
    let (mut rects, mut to) = (boxes.to_vec(), slabs.len());
    while to > 0 {
        let (rows, from) = last_bands[to].clone()?;
        band(from, to)?.into_iter().for_each(|it| rects[it.0] = Rect::new(rows.clone(), it.1));
        to = from;
    }
    Some(rects)
}

/// Each part's place in the grid of tiles, if the boxes fill one.
fn places(boxes: &[Rect]) -> Option<Vec<[usize; AXES]>> {
    let (mut places, mut tiles) = (vec![[0; AXES]; boxes.len()], 1);
    for axis in [Y, X, Z] {
        let slabs = slabs(boxes, axis);
        tiles *= slabs.len();
        for (at, (_, members)) in slabs.into_iter().enumerate() {
            members.into_iter().for_each(|part| places[part][axis] = at);
        }
    }
    (tiles == boxes.len()).then_some(places)
}

fn tensor(
    domain: &Domain,
    min: u32,
    boxes: &[Option<Rect>],
    places: Vec<[usize; AXES]>,
) -> Option<Vec<Rect>> {
    let whole = domain.shape().whole();
    let mut rects = vec![whole; boxes.len()];
    for axis in [Y, X, Z].into_iter().take(domain.shape().axes()) {
        let mut held: Vec<Option<Rect>> = vec![None; places.iter().map(|it| it[axis]).max()? + 1];
        for (rect, place) in boxes.iter().zip(&places) {
            let slab = &mut held[place[axis]];
            *slab = slab.iter().chain(rect).copied().reduce(|a, b| a.hull(&b));
        }
        let mut cuts = vec![0];
        for slab in held {
            let from = cuts[cuts.len() - 1];
            let span = slab.map_or(from..from, |rect| rect.span(axis));
            let end = span.end.max(from + min);
            cuts.push((from <= span.start && end <= whole.end[axis]).then_some(end)?);
        }
        *cuts.last_mut()? = whole.end[axis];
        for (rect, place) in rects.iter_mut().zip(&places) {
            *rect = rect.with(axis, cuts[place[axis]]..cuts[place[axis] + 1]);
        }
    }
    Some(rects)
}
