//! Seeded random networks and demand sets, as spec documents.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::instance::Network;
use crate::limits;
use crate::spec::write::Document;

const ATTEMPTS: usize = 200;

pub struct NetworkRecipe {
    pub nodes: u32,
    pub degree: RangeInclusive<u32>,
    pub km: RangeInclusive<u32>,
}

pub struct DemandRecipe {
    /// `None` is one demand for every ordered pair of nodes.
    pub count: Option<u32>,
    pub slots: RangeInclusive<u32>,
    /// Rates to draw from, in place of slots.
    pub gbps: Vec<u32>,
    pub protection: Option<String>,
    pub guard_band: u32,
}

fn document(fields: impl IntoIterator<Item = (&'static str, Value)>) -> Document {
    fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

/// A connected network with no parallel links, and every degree in the range.
pub fn network(recipe: &NetworkRecipe, seed: u64) -> Result<Document> {
    let (count, least) = (recipe.nodes, *recipe.degree.start().max(&1));
    let most = *recipe.degree.end().min(&count.saturating_sub(1));
    let impossible = || {
        let (low, high) = (recipe.degree.start(), recipe.degree.end());
        Error::input(format!(
            "no connected network of {count} nodes has all its degrees from {low} to {high}"
        ))
    };
    if least > most || (most == 1 && count > 2) || (least == most && least * count % 2 == 1) {
        return Err(impossible());
    }
    if u64::from(count) * u64::from(most) / 2 > limits::LINKS as u64 {
        return Err(Error::input(format!(
            "the network could have more links than the limit of {}",
            limits::LINKS
        )));
    }
    let mut rng = Rng::with_seed(seed);
    let mut links = (0..ATTEMPTS)
        .find_map(|_| wire(count, least..=most, &mut rng))
        .unwrap_or_else(|| circulant(count, least));
    links.sort_unstable();
    let name = |node: u32| format!("n{}", node + 1);
    let links = links
        .into_iter()
        .map(|(a, b)| json!({"from": name(a), "to": name(b), "km": rng.u32(recipe.km.clone())}));
    Ok(document([("nodes", (0..count).map(name).collect()), ("links", links.collect())]))
}

/// A random tree, then random links until each node has the degree drawn for it or no partner.
fn wire(count: u32, degree: RangeInclusive<u32>, rng: &mut Rng) -> Option<Vec<(u32, u32)>> {
    let mut order: Vec<_> = (0..count).collect();
    rng.shuffle(&mut order);
    let wanted: Vec<_> = (0..count).map(|_| rng.u32(degree.clone())).collect();
    let (mut degrees, mut links) = (vec![0; count as usize], HashSet::new());
    let mut join = |node: u32, among: &[u32], degrees: &mut [u32], rng: &mut Rng| {
        let is_open = |&other: &u32| {
            other != node
                && degrees[other as usize] < *degree.end()
                && !links.contains(&(node.min(other), node.max(other)))
        };
        let (before, after) = among.split_at(rng.usize(..among.len()));
        let open = || after.iter().chain(before).copied().filter(is_open);
        let other = open()
            .find(|&other| degrees[other as usize] < wanted[other as usize])
            .or_else(|| open().next())?;
        links.insert((node.min(other), node.max(other)));
        [node, other].into_iter().for_each(|end| degrees[end as usize] += 1);
        Some(())
    };
    for position in 1..order.len() {
        join(order[position], &order[..position], &mut degrees, rng)?;
    }
    rng.shuffle(&mut order);
    for &node in &order {
        while degrees[node as usize] < wanted[node as usize]
            && join(node, &order, &mut degrees, rng).is_some()
        {}
    }
    degrees.iter().all(|own| degree.contains(own)).then(|| links.into_iter().collect())
}

/// For degrees so high and so exact that chance does not meet them: a ring with chords.
fn circulant(count: u32, degree: u32) -> Vec<(u32, u32)> {
    let near =
        (1..=degree / 2).flat_map(|step| (0..count).map(move |node| (node, (node + step) % count)));
    let across =
        (0..count.div_ceil(2)).filter(|_| degree % 2 == 1).map(|node| (node, node + count / 2));
    near.chain(across).collect()
}

/// Random demands take each ordered pair of nodes once before any pair repeats.
pub fn demands(network: &Network, recipe: &DemandRecipe, seed: u64) -> Result<Document> {
    let nodes = network.nodes.len() as u64;
    let pair_count = nodes * nodes.saturating_sub(1);
    let count = recipe.count.map_or(pair_count, u64::from);
    if pair_count == 0 {
        return Err(Error::input("demands need a network of at least two nodes"));
    }
    if count > limits::DEMANDS as u64 {
        return Err(Error::input(format!(
            "{count} demands are more than the limit of {}",
            limits::DEMANDS
        )));
    }
    let mut rng = Rng::with_seed(seed);
    let mut drawn = HashSet::new();
    let demand = |number: u64| {
        if drawn.len() as u64 == pair_count {
            drawn.clear();
        }
        let fresh =
            |_| std::iter::repeat_with(|| rng.u64(..pair_count)).find(|&pair| drawn.insert(pair));
        let pair = recipe.count.and_then(fresh).unwrap_or(number);
        let (from, other) = (pair / (nodes - 1), pair % (nodes - 1));
        let [from, to] =
            [from, other + u64::from(other >= from)].map(|node| &network.nodes[node as usize].name);
        let mut demand = match recipe.gbps.len() as u32 {
            0 => json!({"from": from, "to": to, "slots": rng.u32(recipe.slots.clone())}),
            rates => {
                json!({"from": from, "to": to, "gbps": recipe.gbps[rng.u32(..rates) as usize]})
            }
        };
        if let Some(protection) = &recipe.protection {
            demand["protection"] = json!(protection);
        }
        demand
    };
    Ok(document([
        ("guard_band", recipe.guard_band.into()),
        ("demands", (0..count).map(demand).collect()),
    ]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn networks_are_connected_and_keep_to_their_degrees_whenever_that_is_possible() {
        for (nodes, least, most) in (2..14).flat_map(|n| {
            (1..n).flat_map(move |low| (low..low + 3).map(move |high| (n, low, high)))
        }) {
            let Ok(spec) =
                network(&NetworkRecipe { nodes, degree: least..=most, km: 1..=9 }, nodes.into())
            else {
                assert!(
                    most == 1 || (least == most && nodes * least % 2 == 1),
                    "{nodes} nodes, degree {least} to {most}"
                );
                continue;
            };
            let end = |link: &Value, key: &str| {
                link[key].as_str().unwrap()[1..].parse::<u32>().unwrap() - 1
            };
            let links: Vec<_> = spec["links"]
                .as_array()
                .unwrap()
                .iter()
                .map(|link| (end(link, "from"), end(link, "to")))
                .collect();
            let graph = petgraph::graph::UnGraph::<(), ()>::from_edges(&links);
            assert_eq!(
                (graph.node_count(), petgraph::algo::connected_components(&graph)),
                (nodes as usize, 1)
            );
            for node in graph.node_indices() {
                let neighbours: HashSet<_> = graph.neighbors(node).collect();
                assert_eq!(neighbours.len(), graph.edges(node).count(), "parallel links");
                assert!((least..=most).contains(&(neighbours.len() as u32)));
            }
        }
    }
}
