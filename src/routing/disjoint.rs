//! Working and backup routes that no single failure cuts together.

use std::collections::VecDeque;

use super::Route;
use super::finder::{Finder, Routes, length};
use crate::instance::{Disjointness, HopId, Network, NodeId};

/// Whether a disjoint pair fits a reach is NP-complete, so the last resort tries this many routes.
const ROUTES_TRIED: usize = 5_000;

/// Whether a route that must be disjoint from `partner` may use `hop`.
pub fn avoids(network: &Network, partner: &Route, kind: Disjointness, hop: HopId) -> bool {
    let hop = &network[hop];
    let enters_partner = || partner.hops[1..].iter().any(|&own| network[own].tail == hop.head);
    partner.links(network).all(|link| link != hop.link)
        && !(kind == Disjointness::Node && enters_partner())
}

/// A disjoint pair of routes that are both `in_reach`, the shorter one first.
pub fn pair_in_reach(
    finder: &mut Finder,
    (from, to): (NodeId, NodeId),
    kind: Disjointness,
    in_reach: &dyn Fn(f64) -> bool,
) -> Option<[Route; 2]> {
    let network = finder.network;
    let [short, long] = shortest_pair(network, from, to, kind)?;
    if in_reach(long.km) {
        return Some([short, long]);
    }
    if !in_reach((short.km + long.km) / 2.0) {
        return None;
    }
    let mut routes = Routes::new(from, to);
    for _ in 0..ROUTES_TRIED {
        let first = routes.next(finder, &|_| true).filter(|route| in_reach(route.km))?;
        let second = finder.shortest(from, to, 1, &|hop| avoids(network, &first, kind, hop)).pop();
        if let Some(second) = second.filter(|route| in_reach(route.km)) {
            return Some([first, second]);
        }
    }
    None
}

struct Arc {
    head: usize,
    spare: u8,
    cost: i64,
}

/// The pair of least total length, as a minimum-cost flow of two units (Suurballe's problem).
/// Both directions of a link are never used together, since cancelling them would cost less.
fn shortest_pair(
    network: &Network,
    from: NodeId,
    to: NodeId,
    kind: Disjointness,
) -> Option<[Route; 2]> {
    let (entry, exit) = (|node: NodeId| 2 * node.index(), |node: NodeId| 2 * node.index() + 1);
    // Arc 2h is hop h, and arc `a ^ 1` undoes arc `a`.
    let mut arcs = Vec::new();
    let mut leaving = vec![Vec::new(); 2 * network.nodes.len()];
    let mut connect = |tail: usize, head: usize, spare, cost: i64| {
        leaving[tail].push(arcs.len());
        leaving[head].push(arcs.len() + 1);
        arcs.extend([Arc { head, spare, cost }, Arc { head: tail, spare: 0, cost: -cost }]);
    };
    for hop in &network.hops {
        connect(exit(hop.tail), entry(hop.head), 1, length(hop) as i64);
    }
    for node in (0..network.nodes.len() as u32).map(NodeId) {
        connect(entry(node), exit(node), if kind == Disjointness::Node { 1 } else { 2 }, 0);
    }
    for _ in 0..2 {
        augment(&mut arcs, &leaving, exit(from), entry(to))?;
    }

    let mut routes = [(); 2].map(|()| {
        let (mut hops, mut node) = (Vec::new(), from);
        while let Some(hop) =
            network.hops_from(node).find(|hop| node != to && arcs[2 * hop.index()].spare == 0)
        {
            arcs[2 * hop.index()].spare = 1;
            hops.push(hop);
            node = network[hop].head;
        }
        Route::new(network, hops)
    });
    routes.sort_by(|a, b| a.km.total_cmp(&b.km).then(a.hops.len().cmp(&b.hops.len())));
    Some(routes)
}

/// Sends one unit along the cheapest residual path (Bellman-Ford, as undoing has negative cost).
fn augment(arcs: &mut [Arc], leaving: &[Vec<usize>], source: usize, sink: usize) -> Option<()> {
    let mut best = vec![(i64::MAX, None); leaving.len()];
    best[source].0 = 0;
    let mut queue = VecDeque::from([(source, 0)]);
    while let Some((node, cost)) = queue.pop_front() {
        if cost > best[node].0 {
            continue;
        }
        for &index in &leaving[node] {
            let arc = &arcs[index];
            if arc.spare > 0 && cost + arc.cost < best[arc.head].0 {
                best[arc.head] = (cost + arc.cost, Some(index));
                queue.push_back((arc.head, cost + arc.cost));
            }
        }
    }
    let mut node = sink;
    while node != source {
        let index = best[node].1?;
        arcs[index].spare -= 1;
        arcs[index ^ 1].spare += 1;
        node = arcs[index ^ 1].head;
    }
    Some(())
}
