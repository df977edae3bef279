use std::ops::Range;

use super::LinkId;

pub const SLOT_THZ: f64 = 0.0125;
/// ITU-T G.694.1 counts centre frequencies from here, in half slots.
const ANCHOR_THZ: f64 = 193.1;

#[derive(Clone, Debug, Default)]
pub struct Band {
    pub slots: Option<u32>,
    /// The lower edge of slot 0.
    pub start_thz: Option<f64>,
    pub reserved: Vec<Reserved>,
}

#[derive(Clone, Debug)]
pub struct Reserved {
    pub slots: Range<u32>,
    /// `None` reserves the range on every link.
    pub links: Option<Vec<LinkId>>,
}

impl Reserved {
    pub fn covers(&self, link: LinkId) -> bool {
        self.links.as_ref().is_none_or(|links| links.contains(&link))
    }
}

impl Band {
    /// The runs of slots under `end` that none of these links reserves, ascending.
    pub fn free_stretches(&self, links: &[LinkId], end: u32) -> Vec<Range<u32>> {
        let applies = |range: &&Reserved| links.iter().any(|&link| range.covers(link));
        gaps(self.reserved.iter().filter(applies).map(|range| range.slots.clone()).collect(), end)
    }

    /// A frequency's distance from 193.1 THz in steps of 6.25 GHz, if it is on that grid.
    pub fn grid_steps(thz: f64) -> Option<i64> {
        let steps = (thz - ANCHOR_THZ) / (SLOT_THZ / 2.0);
        ((steps - steps.round()).abs() < 1e-6).then_some(steps.round() as i64)
    }

    /// The frequency of a grid step, free of floating-point tails.
    pub fn grid_thz(steps: i64) -> f64 {
        ((ANCHOR_THZ + steps as f64 * SLOT_THZ / 2.0) * 1e5).round() / 1e5
    }

    /// The G.694.1 `n` of a run of slots; its `m` is `slots`.
    pub fn centre_step(&self, first_slot: u32, slots: u32) -> Option<i64> {
        Some(Self::grid_steps(self.start_thz?)? + 2 * i64::from(first_slot) + i64::from(slots))
    }
}

/// The runs of slots under `end` that nothing takes, ascending.
pub fn gaps(mut taken: Vec<Range<u32>>, end: u32) -> Vec<Range<u32>> {
    taken.push(end..u32::MAX);
    taken.sort_unstable_by_key(|run| run.start);
    let (mut gaps, mut floor) = (Vec::new(), 0);
    for run in taken {
        if floor < run.start {
            gaps.push(floor..run.start);
        }
        floor = floor.max(run.end);
    }
    gaps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seven_slots_from_193_1375_thz_are_n_13() {
        let band = Band { start_thz: Some(193.1), ..Band::default() };
        assert_eq!(band.centre_step(3, 7), Some(13));
        assert_eq!((Band::grid_thz(13 - 7), Band::grid_thz(13 + 7)), (193.1375, 193.225));
        assert_eq!(Band::grid_steps(191.3), Some(-288));
        assert_eq!(Band::grid_steps(191.301), None);
    }
}
