//! First-fit: each request in turn takes the choice that ends lowest.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use super::space::{Choice, Packing, Space, Strip};
use crate::problem::Assignment;

#[derive(Clone, Copy)]
pub enum Order {
    MostSlots,
    LongestPath,
}

/// `None` if a request that must be served finds no room.
pub fn plan(space: &Space, order: Order, give_up: &dyn Fn() -> bool) -> Option<Assignment> {
    let mut queue: Vec<_> =
        space.requests.iter().map(|request| &request.choices[..]).enumerate().collect();
    queue.sort_by_cached_key(|(_, choices)| {
        let legs = choices[0].candidate.legs.iter();
        let (slots, hops) = legs.fold((0, 0), |(slots, hops), leg| {
            (slots + leg.slots as usize, hops + leg.route.hops.len())
        });
        Reverse(match order {
            Order::MostSlots => (slots, hops),
            Order::LongestPath => (hops, slots),
        })
    });
    complete(space, &pack(space, queue, space.problem.horizon + space.guard, give_up))
}

pub fn complete(space: &Space, packing: &Packing) -> Option<Assignment> {
    let is_whole = space
        .requests
        .iter()
        .zip(packing)
        .all(|(request, placed)| request.optional || placed.is_some());
    is_whole.then(|| {
        space.assignment(
            packing
                .iter()
                .map(|placed| placed.as_ref().map(|(choice, starts)| (&**choice, *starts))),
        )
    })
}

/// Packs requests under `top` in the order given, but those with pins first.
pub fn pack(
    space: &Space,
    mut queue: Vec<(usize, &[Arc<Choice>])>,
    top: u32,
    give_up: &dyn Fn() -> bool,
) -> Packing {
    queue.sort_by_key(|(request, choices)| {
        (!space.requests[*request].immovable, choices[0].strips.iter().all(|s| s.pin.is_none()))
    });
    let mut busy = Busy { runs: vec![Vec::new(); space.cell_count], cursors: Vec::new() };
    let mut packing = vec![None; space.requests.len()];
    for (request, choices) in queue.into_iter().take_while(|_| !give_up()) {
        let mut lowest_end = top + 1;
        for choice in choices {
            let mut starts = [0; 2];
            let ends = choice.strips.iter().zip(&mut starts).map(|(strip, start)| {
                *start = busy.first_gap(strip, lowest_end);
                start.saturating_add(strip.span)
            });
            if let Some(end) = ends.max().filter(|&end| end < lowest_end) {
                (lowest_end, packing[request]) = (end, Some((choice.clone(), starts)));
            }
        }
        if let Some((choice, starts)) = &packing[request] {
            choice.strips.iter().zip(starts).for_each(|(strip, &start)| busy.take(strip, start));
        }
    }
    packing
}

struct Busy {
    /// For each cell, its taken slots as ascending runs that do not touch.
    runs: Vec<Vec<Range<u32>>>,
    cursors: Vec<usize>,
}

impl Busy {
    /// The lowest free start, or some start at or past `limit`.
    fn first_gap(&mut self, strip: &Strip, limit: u32) -> u32 {
        let cells = &strip.footprint.reads;
        self.cursors.clear();
        self.cursors.resize(cells.len(), 0);
        let mut start = strip.lowest(0);
        while start < limit {
            let before = start;
            for (&cell, cursor) in cells.iter().zip(&mut self.cursors) {
                while let Some(run) = self.runs[cell as usize]
                    .get(*cursor)
                    .filter(|run| run.start < start + strip.span)
                {
                    start = start.max(run.end);
                    *cursor += 1;
                }
            }
            if start == before {
                break;
            }
            start = strip.lowest(start);
        }
        start
    }

    fn take(&mut self, strip: &Strip, start: u32) {
        for &cell in &strip.footprint.writes {
            let (runs, end) = (&mut self.runs[cell as usize], start + strip.span);
            let touched = runs.partition_point(|run| run.end < start)
                ..runs.partition_point(|run| run.start <= end);
            let joined = runs[touched.clone()]
                .iter()
                .fold(start..end, |all, run| all.start.min(run.start)..all.end.max(run.end));
            runs.splice(touched, [joined]);
        }
    }
}
