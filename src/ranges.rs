//! Lists of slot ranges.

use std::ops::Range;
use std::sync::Arc;

/// Ascending, and no two touch. Equal lists may be shared.
pub type Ranges = Arc<[Range<u32>]>;

/// Sorts the ranges, and joins those that touch.
pub fn merged(ranges: impl Iterator<Item = Range<u32>>) -> Ranges {
    let mut ranges: Vec<_> = ranges.collect();
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    ranges.into()
}
