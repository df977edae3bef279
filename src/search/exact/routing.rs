//! Depth-first search over the requests' choices, propagating knapsack rows.
//!
//! The rows are the cliques, the count of blocked requests, and sums of cliques weighted by the
//! relaxation's prices, which bring its strength to every node. Branching follows the rows that
//! have failed most, so a proof stays among the few requests that matter.

use super::{Verdict, stacking};
use crate::problem::Assignment;
use crate::search::board::Meter;
use crate::search::prices::Prices;
use crate::search::space::{Choice, Choices, Space, Strip, Target};

/// What one attempt leaves to the next.
#[derive(Default)]
pub struct Memory {
    /// How often each row has failed.
    failures: Vec<u64>,
    attempts: u64,
}

struct Alternative<'a> {
    /// `None` blocks the request.
    choice: Option<&'a Choice>,
    loads: Vec<(usize, u64)>,
}

struct Search<'a, 'm> {
    space: &'a Space<'a>,
    top: u32,
    capacities: Vec<u64>,
    /// Each request's alternatives. The first `alive[request]` of them are still possible.
    alternatives: Vec<Vec<Alternative<'a>>>,
    alive: Vec<usize>,
    trail: Vec<(usize, usize)>,
    /// What each request adds to rows whichever of its live alternatives it takes, and the sums.
    forced: Vec<Vec<(usize, u64)>>,
    used: Vec<u64>,
    scratch: Vec<(usize, u64)>,
    failures: &'a mut Vec<u64>,
    rng: fastrand::Rng,
    stacking_steps: u64,
    /// Some routing fitted the loads and still had no plan.
    stacking_matters: bool,
    meter: &'a mut Meter<'m>,
}

pub fn decide(
    space: &Space,
    choices: &[Choices],
    prices: &[Prices],
    target: Target,
    memory: &mut Memory,
    meter: &mut Meter,
) -> Verdict<Assignment> {
    let blocked_row = space.cliques.len();
    let mut capacities: Vec<_> =
        (0..blocked_row).map(|clique| space.capacity(clique, target.top).into()).collect();
    capacities.push(target.blocked as u64);
    // Sums beyond 64 bits could wrap into a false proof, so such rows are left out.
    let prices: Vec<_> =
        prices.iter().filter(|prices| prices.budget(space, target.top) < 1 << 50).collect();
    capacities.extend(prices.iter().map(|prices| prices.budget(space, target.top) as u64));

    let alternatives = space.requests.iter().zip(choices).map(|(request, choices)| {
        let served =
            choices.iter().filter(|choice| choice.least_top() <= target.top).map(|choice| {
                let priced = prices
                    .iter()
                    .enumerate()
                    .map(|(row, prices)| (blocked_row + 1 + row, prices.cost(choice).min(1 << 51)));
                let loads = choice
                    .loads()
                    .map(|(clique, span)| (clique, span.into()))
                    .chain(priced.filter(|load| load.1 > 0));
                Alternative { choice: Some(choice), loads: loads.collect() }
            });
        let blocked =
            request.optional.then(|| Alternative { choice: None, loads: vec![(blocked_row, 1)] });
        served.chain(blocked).collect::<Vec<_>>()
    });
    let alternatives: Vec<_> = alternatives.collect();
    meter
        .spend(alternatives.iter().flatten().map(|alternative| 10 + alternative.loads.len()).sum());
    if alternatives.iter().any(Vec::is_empty) {
        return Verdict::Impossible;
    }

    memory.failures.resize(capacities.len(), 1);
    memory.attempts += 1;
    let mut search = Search {
        space,
        top: target.top,
        alive: alternatives.iter().map(Vec::len).collect(),
        trail: Vec::new(),
        forced: vec![Vec::new(); alternatives.len()],
        used: vec![0; capacities.len()],
        scratch: vec![(0, 0); capacities.len()],
        failures: &mut memory.failures,
        rng: fastrand::Rng::with_seed(memory.attempts),
        stacking_steps: (20 * (alternatives.len() as u64).pow(2)).max(meter.left() / 4),
        stacking_matters: false,
        capacities,
        alternatives,
        meter,
    };
    (0..search.alive.len()).for_each(|request| search.update_forced(request));
    search.explore()
}

impl<'a> Search<'a, '_> {
    fn explore(&mut self) -> Verdict<Assignment> {
        let mut undecided = false;
        loop {
            if self.meter.is_spent() {
                return Verdict::Undecided;
            }
            if !self.propagate() {
                break;
            }
            let Some(request) = self.most_troubled() else {
                match self.stack(self.stacking_steps) {
                    Verdict::Impossible => self.stacking_matters = true,
                    other => return other,
                }
                break;
            };
            // The settled requests alone may have no plan, whatever the others do.
            if self.stacking_matters && matches!(self.stack(20_000), Verdict::Impossible) {
                break;
            }
            let (mark, count, first_part) =
                (self.trail.len(), self.alive[request], self.split(request));
            self.narrow(request, first_part);
            match self.explore() {
                Verdict::Found(assignment) => return Verdict::Found(assignment),
                Verdict::Undecided => undecided = true,
                Verdict::Impossible => {}
            }
            self.undo(mark);
            self.alternatives[request][..count].rotate_left(first_part);
            self.narrow(request, count - first_part);
        }
        if undecided { Verdict::Undecided } else { Verdict::Impossible }
    }

    fn narrow(&mut self, request: usize, count: usize) {
        self.trail.push((request, std::mem::replace(&mut self.alive[request], count)));
        self.update_forced(request);
    }

    fn undo(&mut self, mark: usize) {
        for (request, count) in self.trail.split_off(mark).into_iter().rev() {
            self.alive[request] = count;
            self.update_forced(request);
        }
    }

    fn update_forced(&mut self, request: usize) {
        let (live, forced) =
            (&self.alternatives[request][..self.alive[request]], &mut self.forced[request]);
        for (row, load) in forced.drain(..) {
            self.used[row] -= load;
        }
        for &(row, load) in live.iter().flat_map(|alternative| &alternative.loads) {
            let (users, least) = &mut self.scratch[row];
            (*users, *least) = (*users + 1, if *users == 0 { load } else { load.min(*least) });
        }
        for &(row, _) in live.iter().flat_map(|alternative| &alternative.loads) {
            let (users, least) = std::mem::take(&mut self.scratch[row]);
            if users == live.len() {
                forced.push((row, least));
                self.used[row] += least;
            }
        }
        self.meter.spend(2 * live.len() * live[0].loads.len());
    }

    /// Drops the alternatives that no longer fit. False if a row overflows.
    fn propagate(&mut self) -> bool {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            self.meter.spend(self.used.len() + self.alive.len());
            if let Some(row) =
                (0..self.used.len()).find(|&row| self.used[row] > self.capacities[row])
            {
                self.failures[row] += 1;
                return false;
            }
            for request in 0..self.alive.len() {
                let before = self.alive[request];
                if before == 1 {
                    continue;
                }
                self.forced[request].iter().for_each(|&(row, load)| self.used[row] -= load);
                let (alternatives, mut count, mut culprit) =
                    (&mut self.alternatives[request], before, 0);
                for index in (0..before).rev() {
                    let loads = &alternatives[index].loads;
                    self.meter.spend(loads.len());
                    if let Some(&(row, _)) = loads
                        .iter()
                        .find(|&&(row, load)| self.used[row] + load > self.capacities[row])
                    {
                        (count, culprit) = (count - 1, row);
                        alternatives.swap(index, count);
                    }
                }
                self.forced[request].iter().for_each(|&(row, load)| self.used[row] += load);
                if count == 0 {
                    self.failures[culprit] += 1;
                    return false;
                }
                if count < before {
                    self.narrow(request, count);
                    changed = true;
                }
            }
        }
        true
    }

    fn live(&self, request: usize) -> &[Alternative<'a>] {
        &self.alternatives[request][..self.alive[request]]
    }

    /// How hard a row is pressed: its failures, for each unit of room that is left.
    fn pressure(&self, row: usize) -> f64 {
        self.failures[row] as f64 / (self.capacities[row] - self.used[row] + 1) as f64
    }

    /// The open request whose choice matters most to the rows under pressure.
    fn most_troubled(&mut self) -> Option<usize> {
        let (mut best, mut steps) = (None, 0);
        for request in (0..self.alive.len()).filter(|&request| self.alive[request] > 1) {
            let weigh = |loads: &[(usize, u64)]| {
                loads.iter().map(|&(row, load)| load as f64 * self.pressure(row)).sum::<f64>()
            };
            let mean =
                self.live(request).iter().map(|alternative| weigh(&alternative.loads)).sum::<f64>()
                    / self.alive[request] as f64;
            let trouble = (mean - weigh(&self.forced[request])) / self.alive[request] as f64;
            steps += 2 * self.alive[request] * self.live(request)[0].loads.len();
            if best.is_none_or(|(most, _)| trouble > most) {
                best = Some((trouble, request));
            }
        }
        self.meter.spend(steps);
        best.map(|(_, request)| request)
    }

    /// Moves the alternatives to try first to the front, and returns how many they are: those that
    /// agree with the roomiest on the most pressed clique. Routes that differ only away from the
    /// bottleneck then stay together, and are ruled out together.
    fn split(&mut self, request: usize) -> usize {
        let best = self.roomiest(request);
        let loads = self.live(request).iter().flat_map(|alternative| &alternative.loads);
        let is_open = |row: usize| {
            row <= self.space.cliques.len()
                && self.forced[request].iter().all(|forced| forced.0 != row)
        };
        let strains = loads
            .filter(|load| is_open(load.0))
            .map(|&(row, load)| (load as f64 * self.pressure(row), row));
        let row = strains.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, row)| row);
        let live = &mut self.alternatives[request][..self.alive[request]];
        self.meter.spend(4 * live.len() * live[0].loads.len());
        live.swap(0, best);
        let Some(row) = row else { return 1 };
        let uses_row =
            |alternative: &Alternative| alternative.loads.iter().any(|load| load.0 == row);
        let mut agreeing = 1;
        for index in 1..live.len() {
            if uses_row(&live[index]) == uses_row(&live[0]) {
                live.swap(agreeing, index);
                agreeing += 1;
            }
        }
        agreeing
    }

    /// The live alternative that leaves the most room, with a little noise between attempts.
    fn roomiest(&mut self, request: usize) -> usize {
        let mut best = (f64::MAX, 0);
        for index in 0..self.alive[request] {
            let loads = self.alternatives[request][index].loads.iter();
            let strain: f64 = loads
                .map(|&(row, load)| {
                    load as f64 / (self.capacities[row] - self.used[row] + load) as f64
                })
                .sum();
            let strain = strain * (1.0 + 0.2 * self.rng.f64());
            if strain < best.0 {
                best = (strain, index);
            }
        }
        best.1
    }

    /// Stacks the requests that have one alternative left.
    fn stack(&mut self, steps: u64) -> Verdict<Assignment> {
        let settled = (0..self.alive.len())
            .map(|request| self.live(request)[0].choice.filter(|_| self.alive[request] == 1));
        let settled: Vec<_> = settled.collect();
        let strips: Vec<&Strip> =
            settled.iter().flatten().flat_map(|choice| &choice.strips).collect();
        let mut verdict = Verdict::Undecided;
        self.meter
            .slice(steps, |meter| verdict = stacking::decide(self.space, &strips, self.top, meter));
        match verdict {
            Verdict::Found(starts) => {
                let mut starts = starts.into_iter();
                let mut place = |choice: &'a Choice| {
                    (
                        choice,
                        [0, 1].map(|leg| {
                            choice.strips.get(leg).and_then(|_| starts.next()).unwrap_or(0)
                        }),
                    )
                };
                Verdict::Found(
                    self.space.assignment(settled.iter().map(|choice| choice.map(&mut place))),
                )
            }
            Verdict::Impossible => Verdict::Impossible,
            Verdict::Undecided => Verdict::Undecided,
        }
    }
}
