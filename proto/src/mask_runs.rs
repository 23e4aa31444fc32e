//! A volume's mask, as the lengths of its inactive and active runs in turn.

use std::ops::Range;

use perix_core::Domain;

use crate::Invalid;

/// The runs of a domain, starting with an inactive one.
pub(crate) fn encode(domain: &Domain) -> impl Iterator<Item = u32> + '_ {
    let (rows, cols) = (domain.rows(), domain.cols());
    let in_row = move |row| {
        domain.spans(row).flat_map(|span| [span.start, span.end]).map(move |col| row * cols + col)
    };
    let mut reached = 0;
    (0..rows).flat_map(in_row).chain([rows * cols]).flat_map(move |end| {
        let length = end - std::mem::replace(&mut reached, end);
        // A run too long for its field goes on after an empty one.
        let whole = std::iter::repeat_n([u32::MAX, 0], length / u32::MAX as usize).flatten();
        whole.chain([(length % u32::MAX as usize) as u32])
    })
}

/// Gives a domain the mask that the runs describe.
pub(crate) fn decode(domain: Domain, runs: &[u32]) -> Result<Domain, Invalid> {
    let (cols, size) = (domain.cols(), domain.rows() * domain.cols());
    let covered: u64 = runs.iter().map(|&length| u64::from(length)).sum();
    if covered != size as u64 {
        return Err(Invalid::message(format!("the mask's runs cover {covered} of {size} cells")));
    }
    let mut reached = 0;
    let cells = runs.iter().map(|&length| {
        reached += length as usize;
        reached - length as usize..reached
    });
    let by_rows = |Range { start, end }: Range<usize>| {
        (start / cols..end.div_ceil(cols))
            .map(move |row| (row, start.saturating_sub(row * cols)..cols.min(end - row * cols)))
    };
    Ok(domain.with_spans(cells.skip(1).step_by(2).flat_map(by_rows))?)
}
