//! Sets of rows or columns, as ranges.

use std::ops::Range;

/// Sorts ranges, and joins those that touch.
pub(crate) fn merge_ranges(ranges: &mut Vec<Range<u32>>) {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let joins = next.start <= kept.end;
        if joins {
            kept.end = kept.end.max(next.end);
        }
        joins
    });
}
