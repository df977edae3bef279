//! How much of one fibre is taken, and what is left.

use std::ops::Range;

use crate::instance::gaps;

#[derive(Clone, Debug, PartialEq)]
pub struct FibreUse {
    /// The slots of lightpaths, of a guard band between each two, and of reserved ranges.
    /// Backups that share slots count once.
    pub used_slots: u32,
    /// `used_slots` as a share of the capacity, from 0 to 1.
    pub share: f64,
    /// Where one more lightpath could lie, clear of the others' guard bands. They ascend.
    pub free: Vec<Range<u32>>,
}

impl FibreUse {
    pub fn new(lit: &[Range<u32>], reserved: &[Range<u32>], guard: u32, capacity: u32) -> Self {
        let widened = |below: u32, ceiling: u32| {
            let lit = lit.iter().map(move |run| {
                run.start.saturating_sub(below)..run.end.saturating_add(guard).min(ceiling)
            });
            lit.chain(reserved.iter().cloned()).collect()
        };
        // The highest lightpath has no neighbour above it to be guarded from.
        let top = lit.iter().map(|run| run.end).max().unwrap_or(0);
        let unused: u32 =
            gaps(widened(0, top), capacity).iter().map(|gap| gap.end - gap.start).sum();
        let used_slots = capacity - unused;
        Self {
            used_slots,
            share: f64::from(used_slots) / f64::from(capacity.max(1)),
            free: gaps(widened(guard, capacity), capacity),
        }
    }

    /// Only an empty fibre is at 0, and only a full one at 100.
    pub fn percent(&self) -> u32 {
        let percent = (100.0 * self.share).round() as u32;
        if self.share > 0.0 && self.share < 1.0 { percent.clamp(1, 99) } else { percent }
    }

    pub fn widest_free(&self) -> u32 {
        self.free.iter().map(|run| run.end - run.start).max().unwrap_or(0)
    }
}
