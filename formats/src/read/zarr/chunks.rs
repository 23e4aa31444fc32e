//! Gathers a box of an array's values from its chunks.

use std::io::{self, SeekFrom};

use super::damaged;
use super::metadata::{Layout, Shards};
use super::store::{Content, Store};
use crate::read::error::{Cause, Result, quoted};
use crate::read::netcdf::Span;
use crate::read::sink::{filled, reserve};
use crate::read::unpack::drain;

/// A shard's index has a start and a length for each chunk.
const INDEX_ENTRY: u64 = 16;

/// The values in `spans`, in row-major order.
pub(super) fn gather(
    store: &Store,
    node: &str,
    layout: &Layout,
    spans: &[Span],
) -> Result<Vec<f64>> {
    let count = spans.iter().fold(1u64, |count, span| count.saturating_mul(span.1));
    let mut values = filled(layout.fill, count as usize)?;
    if count == 0 {
        return Ok(values);
    }
    let rank = spans.len();
    let sizes: Vec<u64> = spans.iter().map(|span| span.1).collect();
    let (ours, theirs) =
        (strides(&sizes, &Vec::from_iter(0..rank)), strides(&layout.chunk, &layout.order));
    let touched = |(&(start, count), size): (&Span, &u64)| {
        (start / size, (start + count - 1) / size + 1 - start / size)
    };
    for_each_place(&Vec::from_iter(spans.iter().zip(&layout.chunk).map(touched)), |chunk| {
        let Some(stored) = read_chunk(store, node, layout, chunk)? else { return Ok(()) };
        let origin = |axis: usize| chunk[axis] * layout.chunk[axis];
        let overlap = |axis: usize| {
            let start = spans[axis].0.max(origin(axis));
            (
                start,
                (spans[axis].0 + spans[axis].1)
                    .min(origin(axis).saturating_add(layout.chunk[axis]))
                    - start,
            )
        };
        for_each_place(&Vec::from_iter((0..rank).map(overlap)), |cell| {
            let to: u64 = (0..rank).map(|axis| (cell[axis] - spans[axis].0) * ours[axis]).sum();
            let from: u64 = (0..rank).map(|axis| (cell[axis] - origin(axis)) * theirs[axis]).sum();
            values[to as usize] = stored[from as usize];
            Ok(())
        })
    })?;
    Ok(values)
}

/// The step along each axis of a box whose axes are stored in `order`, from the slowest.
fn strides(sizes: &[u64], order: &[usize]) -> Vec<u64> {
    let (mut strides, mut step) = (vec![0; sizes.len()], 1);
    for &axis in order.iter().rev() {
        (strides[axis], step) = (step, step * sizes[axis]);
    }
    strides
}

/// Visits each place in a box that is not empty, in row-major order.
fn for_each_place(spans: &[Span], mut visit: impl FnMut(&[u64]) -> Result<()>) -> Result<()> {
    let mut place: Vec<u64> = spans.iter().map(|span| span.0).collect();
    loop {
        visit(&place)?;
        let has_next = |&axis: &usize| place[axis] + 1 < spans[axis].0 + spans[axis].1;
        let Some(axis) = (0..spans.len()).rev().find(has_next) else { return Ok(()) };
        place[axis] += 1;
        (axis + 1..spans.len()).for_each(|faster| place[faster] = spans[faster].0);
    }
}

/// `None` if the chunk was never written.
fn read_chunk(
    store: &Store,
    node: &str,
    layout: &Layout,
    chunk: &[u64],
) -> Result<Option<Vec<f64>>> {
    let in_a_file = |axis: usize| layout.shards.as_ref().map_or(1, |shards| shards.chunks[axis]);
    let numbers = chunk.iter().enumerate().map(|(axis, nth)| (nth / in_a_file(axis)).to_string());
    let words: Vec<String> = [layout.key_start.to_owned()]
        .into_iter()
        .filter(|start| !start.is_empty())
        .chain(numbers)
        .collect();
    let key = format!(
        "{node}{}",
        if words.is_empty() { "0".into() } else { words.join(&layout.separator.to_string()) }
    );
    let Some(mut file) = store.open(&key)? else { return Ok(None) };

    let count = layout.chunk.iter().product::<u64>();
    let length = count * layout.dtype.size() as u64;
    let blame = |error: io::Error| match error.kind() {
        io::ErrorKind::OutOfMemory => Cause::OutOfMemory(length),
        io::ErrorKind::Unsupported => {
            Cause::Unsupported(format!("{error} cannot be read; save the array with another codec"))
        }
        _ => damaged(format!("the chunk {} cannot be unpacked: {error}", quoted(&key))),
    };
    let stored = match &layout.shards {
        None => drain(file, u64::MAX).map(Some),
        Some(shards) => in_shard(&mut *file, shards, chunk),
    };
    let Some(stored) = stored.map_err(blame)? else { return Ok(None) };
    // A codec between two others may have added a little.
    let undo = |bytes, codec: &super::codecs::Codec| codec.undo(bytes, 2 * length + 1024);
    let bytes = layout.codecs.iter().rev().try_fold(stored, undo).map_err(blame)?;
    if bytes.len() as u64 != length {
        return Err(damaged(format!(
            "the chunk {} has {} bytes, not {length}",
            quoted(&key),
            bytes.len()
        )));
    }
    let mut values = reserve(count as usize)?;
    layout.dtype.decode(&bytes, &mut values)?;
    Ok(Some(values))
}

fn in_shard(file: &mut dyn Content, shards: &Shards, chunk: &[u64]) -> io::Result<Option<Vec<u8>>> {
    let nth =
        chunk.iter().zip(&shards.chunks).fold(0, |nth, (place, count)| nth * count + place % count);
    let index = shards.chunks.iter().product::<u64>() * INDEX_ENTRY
        + 4 * u64::from(shards.index_has_checksum);
    file.seek(match shards.index_is_first {
        true => SeekFrom::Start(nth * INDEX_ENTRY),
        false => SeekFrom::End((nth * INDEX_ENTRY) as i64 - index as i64),
    })?;
    let mut entry = [[0; 8]; 2];
    file.read_exact(entry.as_flattened_mut())?;
    let [start, length] = entry.map(u64::from_le_bytes);
    if start == u64::MAX && length == u64::MAX {
        return Ok(None);
    }
    file.seek(SeekFrom::Start(start))?;
    drain(file, length).map(Some)
}
