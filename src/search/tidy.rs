//! Shortens the routes of a finished plan. The search cares only for spectrum, and leaves detours
//! that nobody would want to light.

use super::board::Meter;
use super::layout::Layout;
use super::scan::Scanner;
use super::space::{Choice, Packing, Space};
use crate::problem::Assignment;

/// Moves each request, while the steps last, to its shortest choice that has room under `top`.
pub fn shorten_routes(
    space: &Space,
    packing: Packing,
    top: u32,
    steps: u64,
    meter: &mut Meter,
) -> Assignment {
    let mut layout = Layout::new(space, packing, top, false, meter);
    let (mut scanner, mut rng, weights) =
        (Scanner::default(), fastrand::Rng::with_seed(0), vec![1; space.requests.len()]);
    let network = &space.problem.instance.network;
    let length = |choice: &Choice| {
        choice
            .candidate
            .legs
            .iter()
            .flat_map(|leg| &leg.route.hops)
            .map(|&hop| network[hop].metres)
            .sum::<u64>()
    };
    let limit = meter.spent() + steps;
    for (index, request) in space.requests.iter().enumerate() {
        let Some(own) = layout.chosen[index].clone() else { continue };
        let mut shorter: Vec<_> =
            request.choices.iter().filter(|choice| length(choice) < length(&own)).collect();
        if shorter.is_empty() || meter.spent() > limit {
            continue;
        }
        shorter.sort_by_key(|choice| length(choice));
        let own_starts = layout.starts(index).to_vec();
        layout.remove(index, meter);
        let roomy = shorter.into_iter().find_map(|choice| {
            let free_start = |strip| {
                scanner
                    .lightest(&layout, strip, &weights, &mut rng, meter)
                    .filter(|found| found.0 == 0)
                    .map(|found| found.1)
            };
            Some((choice, choice.strips.iter().map(free_start).collect::<Option<_>>()?))
        });
        let (choice, starts) = roomy.unwrap_or((&own, own_starts));
        for (leg, &start) in starts.iter().enumerate().take(choice.strips.len()) {
            layout.place(index, choice, leg, start, &mut Vec::new(), meter);
        }
    }
    // Lets everything sink, as the moves above may have left strips hanging at the top.
    Layout::new(space, layout.packing(), top, true, meter).assignment()
}
