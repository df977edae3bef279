//! Gives fixed strips their starts, or shows that they do not fit.
//!
//! Strips are stacked from the bottom, after Giffler and Thompson. Take the strip that could end
//! first: in a plan where nothing can be lowered, either it or a rival that starts before that end
//! lies directly on the stack. Branching over those reaches every such plan.

use std::sync::Arc;

use super::Verdict;
use crate::search::board::Meter;
use crate::search::space::{Space, Strip};

const UNSET: u32 = u32::MAX;

struct Stack<'a, 'm> {
    strips: &'a [&'a Strip],
    top: u32,
    /// The height of the stack in each cell.
    levels: Vec<u32>,
    /// The span still to come in each clique.
    remaining: Vec<u32>,
    starts: Vec<u32>,
    /// A start that an earlier branch has ruled out for this strip.
    barred: Vec<u32>,
    floors: Vec<u32>,
    meter: &'a mut Meter<'m>,
}

pub fn decide(space: &Space, strips: &[&Strip], top: u32, meter: &mut Meter) -> Verdict<Vec<u32>> {
    let mut remaining = vec![0; space.cliques.len()];
    for strip in strips {
        strip.footprint.cliques.iter().for_each(|&clique| remaining[clique as usize] += strip.span);
    }
    let (levels, unset) = (vec![0; space.cell_count], vec![UNSET; strips.len()]);
    let mut stack = Stack {
        strips,
        top,
        levels,
        floors: remaining.clone(),
        remaining,
        starts: unset.clone(),
        barred: unset,
        meter,
    };
    stack.explore()
}

impl Stack<'_, '_> {
    fn explore(&mut self) -> Verdict<Vec<u32>> {
        if self.meter.is_spent() {
            return Verdict::Undecided;
        }
        let Some(waiting) = self.lowest_starts() else { return Verdict::Impossible };
        let Some(&(first, start)) =
            waiting.iter().min_by_key(|&&(strip, start)| start + self.strips[strip].span)
        else {
            return Verdict::Found(self.starts.clone());
        };
        let first_end = start + self.strips[first].span;
        let is_rival = |&(strip, start): &(usize, u32)| {
            start < first_end
                && (strip == first || self.strips[strip].conflicts_with(self.strips[first]))
        };
        let mut rivals: Vec<_> = waiting.into_iter().filter(is_rival).collect();
        rivals.sort_by_cached_key(|&(strip, start)| self.rank(strip, start));

        let mut verdict = Verdict::Impossible;
        let mut unbar = Vec::new();
        for (position, &(strip, start)) in rivals.iter().enumerate() {
            if self.barred[strip] == start {
                continue;
            }
            verdict = self.try_start(strip, start);
            if !matches!(verdict, Verdict::Impossible) {
                break;
            }
            for &(twin, _) in &rivals[position..] {
                if is_twin(self.strips[twin], self.strips[strip]) {
                    unbar.push((twin, std::mem::replace(&mut self.barred[twin], start)));
                }
            }
        }
        unbar.into_iter().rev().for_each(|(strip, before)| self.barred[strip] = before);
        verdict
    }

    /// Each waiting strip and its lowest start, or `None` if they cannot all fit.
    fn lowest_starts(&mut self) -> Option<Vec<(usize, u32)>> {
        self.floors.fill(UNSET);
        self.meter.spend(20 + self.floors.len());
        let mut waiting = Vec::with_capacity(self.strips.len());
        for (index, strip) in
            self.strips.iter().enumerate().filter(|(index, _)| self.starts[*index] == UNSET)
        {
            let footprint = &strip.footprint;
            let start = strip.lowest(
                footprint.reads.iter().map(|&cell| self.levels[cell as usize]).max().unwrap_or(0),
            );
            let earliest = start.saturating_add(u32::from(self.barred[index] == start));
            if earliest.saturating_add(strip.span) > self.top {
                return None;
            }
            for &clique in &footprint.cliques {
                self.floors[clique as usize] = self.floors[clique as usize].min(earliest);
            }
            self.meter.spend(2 + footprint.reads.len() + footprint.cliques.len());
            waiting.push((index, start));
        }
        let fits =
            |(&floor, &remaining): (&u32, &u32)| remaining == 0 || floor + remaining <= self.top;
        self.floors.iter().zip(&self.remaining).all(fits).then_some(waiting)
    }

    /// Low starts first, then the strips whose cliques have the least room to spare.
    fn rank(&self, strip: usize, start: u32) -> (u32, i64) {
        let cliques = self.strips[strip].footprint.cliques.iter().map(|&clique| clique as usize);
        let urgency: f64 = cliques
            .map(|clique| {
                1.0 / f64::from(self.top - self.floors[clique] - self.remaining[clique] + 1)
            })
            .sum();
        (start, -(urgency * 1e9) as i64)
    }

    fn try_start(&mut self, index: usize, start: u32) -> Verdict<Vec<u32>> {
        let strip = self.strips[index];
        let writes = strip.footprint.writes.iter().map(|&cell| cell as usize);
        let before: Vec<_> = writes.map(|cell| (cell, self.levels[cell])).collect();
        before.iter().for_each(|&(cell, level)| self.levels[cell] = level.max(start + strip.span));
        strip
            .footprint
            .cliques
            .iter()
            .for_each(|&clique| self.remaining[clique as usize] -= strip.span);
        self.starts[index] = start;
        let verdict = self.explore();
        self.starts[index] = UNSET;
        strip
            .footprint
            .cliques
            .iter()
            .for_each(|&clique| self.remaining[clique as usize] += strip.span);
        before.into_iter().for_each(|(cell, level)| self.levels[cell] = level);
        verdict
    }
}

fn is_twin(one: &Strip, other: &Strip) -> bool {
    Arc::ptr_eq(&one.footprint, &other.footprint) && one.span == other.span && one.pin == other.pin
}
