//! What strips lie on, and how much each resource can hold.

use std::sync::Arc;

use super::{Scenarios, Strip};
use crate::ranges::{Ranges, merged};

pub struct Resources {
    reserved: Vec<Ranges>,
    /// The same, each starting one padding late: a strip needs none beside a reserved range.
    forbidden: Vec<Ranges>,
    /// The room that must stay free between two strips.
    pub padding: u32,
    /// The resources that exist twice, ascending, each with the reserved ranges of its second copy. Only
    /// [`Self::capacity`] knows of them, so they serve for bounds and not for packing.
    pub doubled: Vec<(usize, Ranges)>,
}

impl Resources {
    /// Takes each resource's reserved ranges.
    pub fn new(reserved: Vec<Ranges>, padding: u32) -> Self {
        let mut forbidden: Vec<Ranges> = Vec::with_capacity(reserved.len());
        for (resource, ranges) in reserved.iter().enumerate() {
            let repeats = resource > 0 && Arc::ptr_eq(ranges, &reserved[resource - 1]);
            forbidden.push(match repeats {
                true => forbidden[resource - 1].clone(),
                false => ranges.iter().map(|range| range.start + padding..range.end).collect(),
            });
        }
        Self { reserved, forbidden, padding, doubled: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.reserved.len()
    }

    pub fn has_reserved(&self) -> bool {
        self.reserved.iter().any(|ranges| !ranges.is_empty())
    }

    /// A strip of `width` plus the padding. With no `scenarios` it is firm.
    pub fn strip(
        &self,
        resources: Arc<[u32]>,
        scenarios: Arc<[u32]>,
        width: u32,
        pin: Option<u32>,
    ) -> Strip {
        Strip {
            forbidden: self.forbidden_on(&resources),
            resources,
            scenarios: Scenarios::new(scenarios),
            span: width + self.padding,
            pin,
        }
    }

    fn forbidden_on(&self, resources: &[u32]) -> Ranges {
        let mut reserving: Vec<_> = resources
            .iter()
            .map(|&resource| resource as usize)
            .filter(|&resource| !self.reserved[resource].is_empty())
            .collect();
        reserving.dedup_by(|a, b| Arc::ptr_eq(&self.reserved[*a], &self.reserved[*b]));
        match reserving[..] {
            [] => Ranges::default(),
            [only] => self.forbidden[only].clone(),
            _ => {
                let all = merged(
                    reserving.iter().flat_map(|&resource| self.reserved[resource].iter().cloned()),
                );
                all.iter().map(|range| range.start + self.padding..range.end).collect()
            }
        }
    }

    pub fn forbids(&self, resource: u32, start: u32, span: u32) -> bool {
        let forbidden = &self.forbidden[resource as usize];
        let next = forbidden.get(forbidden.partition_point(|range| range.end <= start));
        next.is_some_and(|range| range.start < start + span)
    }

    /// The most span that the resource holds under `top`, if every span is a multiple of `grain`.
    pub fn capacity(&self, resource: usize, top: u32, grain: u32) -> u32 {
        let copy = self.doubled.binary_search_by_key(&resource, |own| own.0);
        let added = copy.map_or(0, |at| self.room_around(&self.doubled[at].1, top, grain));
        self.room_around(&self.reserved[resource], top, grain) + added
    }

    fn room_around(&self, reserved: &Ranges, top: u32, grain: u32) -> u32 {
        let width = top - self.padding;
        // The last strip of each free stretch needs no room for its padding.
        let holds = |free: u32| {
            if free == 0 { 0 } else { u64::from((free + self.padding) / grain * grain) }
        };
        let mut capacity = 0;
        let mut free_from = 0;
        for range in reserved.iter().take_while(|range| range.start < width) {
            capacity += holds(range.start - free_from);
            free_from = range.end;
        }
        capacity += holds(width.saturating_sub(free_from));
        capacity.min(top.into()) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_free_stretch_holds_whole_grains() {
        let resources =
            Resources::new(vec![Ranges::default(), merged([5..6, 3..5].into_iter())], 1);
        assert_eq!([1, 3].map(|grain| resources.capacity(0, 11, grain)), [11, 9]);
        // The stretches are 0..3 and 6..10, and each gains one padding.
        assert_eq!([1, 3].map(|grain| resources.capacity(1, 11, grain)), [9, 6]);
    }
}
