//! Where to draw the nodes: at their coordinates, or else so that distances follow hop counts.

use crate::instance::Network;

pub type Point = (f64, f64);

/// The computed layout is quadratic, so larger networks stay on a circle.
const MOST_NODES: usize = 800;
const ROUNDS: usize = 60;

/// Points on any scale, with y growing downwards.
pub fn positions(network: &Network) -> Vec<Point> {
    let Some(given) = network.nodes.iter().map(|node| node.position).collect::<Option<Vec<_>>>()
    else {
        return computed(network);
    };
    let mean_lat = given.iter().map(|at| at.lat).sum::<f64>() / given.len().max(1) as f64;
    given.iter().map(|at| (at.lon * mean_lat.to_radians().cos(), -at.lat)).collect()
}

/// Stress minimisation by stochastic gradient descent, from a circle.
fn computed(network: &Network) -> Vec<Point> {
    let count = network.nodes.len();
    let on_circle = |node: usize| (std::f64::consts::TAU * node as f64 / count as f64).sin_cos();
    let mut points: Vec<Point> = (0..count).map(on_circle).collect();
    if count > MOST_NODES {
        return points;
    }
    let graph = network.graph.clone().into_edge_type::<petgraph::Undirected>();
    let hops: Vec<_> = graph
        .node_indices()
        .map(|node| petgraph::algo::dijkstra(&graph, node, None, |_| 1u32))
        .collect();
    let apart = 1 + hops.iter().flat_map(|row| row.values()).copied().max().unwrap_or(0);
    let distance = |a: usize, b: usize| {
        f64::from(hops[a].get(&petgraph::graph::NodeIndex::new(b)).copied().unwrap_or(apart))
    };
    let mut pairs: Vec<_> = (0..count)
        .flat_map(|a| (0..a).map(move |b| (a, b)))
        .map(|(a, b)| (a, b, distance(a, b)))
        .collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let first_step = f64::from(apart * apart);
    for round in 0..ROUNDS {
        let step = first_step * (0.02 / first_step).powf(round as f64 / ROUNDS as f64);
        rng.shuffle(&mut pairs);
        for &(a, b, wanted) in &pairs {
            let (dx, dy) = (points[a].0 - points[b].0, points[a].1 - points[b].1);
            let length = dx.hypot(dy).max(1e-9);
            let pull = (step / (wanted * wanted)).min(1.0) * (length - wanted) / (2.0 * length);
            points[a] = (points[a].0 - pull * dx, points[a].1 - pull * dy);
            points[b] = (points[b].0 + pull * dx, points[b].1 + pull * dy);
        }
    }
    points
}
