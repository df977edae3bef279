//! A topology as a foreign file has it, and the changes that make it a spec.

use std::collections::{HashMap, HashSet, VecDeque};

use super::{Hints, Report};
use crate::error::{Result, counted};
use crate::files::Source;
use crate::instance::Position;
use crate::spec::{Place, Tree};

/// The keys that hold a link's length in km, best first.
pub const LENGTH_KEYS: [&str; 7] =
    ["km", "length_km", "distance_km", "distance", "dist", "length", "len"];

#[derive(Default)]
pub struct Graph {
    pub name: Option<String>,
    pub place: Place,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub demands: Vec<Traffic>,
    /// Things in the file that a spec has no place for.
    pub dropped: Vec<String>,
}

pub struct Node {
    /// What edges call it.
    pub key: String,
    pub label: Option<String>,
    pub position: Option<Position>,
    pub place: Place,
}

pub struct Edge {
    pub id: Option<String>,
    pub ends: [String; 2],
    pub km: Option<f64>,
    pub directed: bool,
    pub place: Place,
}

pub struct Traffic {
    pub id: Option<String>,
    pub ends: [String; 2],
    pub value: f64,
    pub place: Place,
}

/// The first of `keys` that `attributes` has, in any case.
pub fn attribute<'a>(attributes: &[(&str, &'a str)], keys: &[&str]) -> Option<&'a str> {
    keys.iter()
        .find_map(|key| attributes.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)))
        .map(|(_, value)| value.trim())
}

/// The scalar entries of a map.
pub fn attributes(tree: &Tree) -> Vec<(&str, &str)> {
    tree.entries()
        .iter()
        .filter(|entry| !entry.value.is_null())
        .filter_map(|entry| Some((&*entry.key, entry.value.as_text()?)))
        .collect()
}

fn number(
    source: &Source,
    place: Place,
    attributes: &[(&str, &str)],
    keys: &[&str],
) -> Result<Option<f64>> {
    let Some(text) = attribute(attributes, keys).filter(|text| !text.is_empty()) else {
        return Ok(None);
    };
    let number = text.parse().ok().filter(|number: &f64| number.is_finite());
    number.map(Some).ok_or_else(|| {
        source
            .fault(place.span(), format!("`{text}` is not a number, as `{}` must be", keys[0]))
            .into()
    })
}

impl Node {
    pub fn from_attributes(
        source: &Source,
        place: Place,
        attributes: &[(&str, &str)],
    ) -> Result<Self> {
        let key = attribute(attributes, &["id"])
            .ok_or_else(|| source.fault(place.span(), "a node has no `id`"))?;
        let lon = number(source, place, attributes, &["longitude", "lon", "lng"])?;
        let lat = number(source, place, attributes, &["latitude", "lat"])?;
        let label = attribute(attributes, &["label", "name"])
            .filter(|label| !label.is_empty())
            .map(str::to_owned);
        Ok(Self {
            key: key.to_owned(),
            label,
            position: lon.zip(lat).map(|(lon, lat)| Position { lon, lat }),
            place,
        })
    }
}

impl Edge {
    pub fn from_attributes(
        source: &Source,
        place: Place,
        attributes: &[(&str, &str)],
        directed: bool,
    ) -> Result<Self> {
        let end = |key: &str| {
            attribute(attributes, &[key])
                .map(str::to_owned)
                .ok_or_else(|| source.fault(place.span(), format!("an edge has no `{key}`")))
        };
        Ok(Self {
            id: None,
            ends: [end("source")?, end("target")?],
            km: number(source, place, attributes, &LENGTH_KEYS)?,
            directed,
            place,
        })
    }
}

/// For each arc, the earlier arc that it is the reverse of. An arc has one partner at most.
pub fn earlier_opposites<'a>(
    arcs: impl Iterator<Item = Option<[&'a str; 2]>>,
) -> Vec<Option<usize>> {
    let mut unpaired: HashMap<[&str; 2], VecDeque<usize>> = HashMap::new();
    let partner = |(index, ends): (usize, Option<[&'a str; 2]>)| {
        let [from, to] = ends?;
        let partner = unpaired.get_mut(&[to, from]).and_then(VecDeque::pop_front);
        if partner.is_none() {
            unpaired.entry([from, to]).or_default().push_back(index);
        }
        partner
    };
    arcs.enumerate().map(partner).collect()
}

impl Graph {
    pub fn into_spec(mut self, source: &Source, hints: &Hints, report: Report) -> Result<Tree> {
        let mut numbers = HashMap::new();
        for (number, node) in self.nodes.iter().enumerate() {
            if numbers.insert(node.key.clone(), number).is_some() {
                return Err(source
                    .fault(node.place.span(), format!("node `{}` is given twice", node.key))
                    .into());
            }
        }
        let uses = self
            .edges
            .iter()
            .map(|edge| (&edge.ends, edge.place))
            .chain(self.demands.iter().map(|d| (&d.ends, d.place)));
        for (ends, place) in uses {
            if let Some(end) = ends.iter().find(|end| !numbers.contains_key(*end)) {
                return Err(source.fault(place.span(), format!("there is no node `{end}`")).into());
            }
        }
        if self.nodes.is_empty() {
            return Err(source.fault(self.place.span(), "the topology has no nodes").into());
        }

        let names = self.unique_names(report);
        let name_of = |key: &String| &names[numbers[key]];
        self.edges.retain(|edge| {
            let is_loop = edge.ends[0] == edge.ends[1];
            if is_loop {
                report(format!("dropped the self-loop at `{}`", name_of(&edge.ends[0])));
            }
            !is_loop
        });
        self.pair_arcs(report);
        self.settle_lengths(&numbers, report);
        self.settle_demands(hints, report);
        for what in &self.dropped {
            report(format!("dropped {what}"));
        }

        let ends = |ends: &[String; 2], id: &Option<String>, place| {
            let id = id.as_ref().map(|id| ("id", Tree::text(id, place)));
            id.into_iter().chain([
                ("from", Tree::text(name_of(&ends[0]), place)),
                ("to", Tree::text(name_of(&ends[1]), place)),
            ])
        };
        let nodes = self.nodes.iter().zip(&names).map(|(Node { position, place, .. }, name)| {
            let coordinates = position.iter().flat_map(|at| {
                [("lon", Tree::text(at.lon, *place)), ("lat", Tree::text(at.lat, *place))]
            });
            Tree::map([("name", Tree::text(name, *place))].into_iter().chain(coordinates), *place)
        });
        let links = self.edges.iter().map(|edge| {
            let km = edge.km.map(|km| ("km", Tree::text(km, edge.place)));
            let fibres = edge.directed.then(|| ("fibres", Tree::text("one-way", edge.place)));
            Tree::map(ends(&edge.ends, &edge.id, edge.place).chain(km).chain(fibres), edge.place)
        });
        let demands = self.demands.iter().map(|demand| {
            let (key, amount) = hints.traffic(demand.value);
            Tree::map(
                ends(&demand.ends, &demand.id, demand.place)
                    .chain([(key, Tree::text(amount, demand.place))]),
                demand.place,
            )
        });
        let mut spec = vec![
            ("nodes", Tree::list(nodes.collect(), self.place)),
            ("links", Tree::list(links.collect(), self.place)),
        ];
        spec.extend(
            self.name
                .as_ref()
                .filter(|name| !name.trim().is_empty())
                .map(|name| ("name", Tree::text(name, self.place))),
        );
        spec.extend(
            (!self.demands.is_empty())
                .then(|| ("demands", Tree::list(demands.collect(), self.place))),
        );
        Ok(Tree::map(spec, self.place))
    }

    fn unique_names(&self, report: Report) -> Vec<String> {
        let labels: Vec<_> =
            self.nodes.iter().map(|node| node.label.as_ref().unwrap_or(&node.key)).collect();
        let mut taken: HashSet<String> = labels.iter().map(|&label| label.clone()).collect();
        let mut copies: HashMap<&String, usize> = HashMap::new();
        let name = |label| {
            let copy = copies.entry(label).or_default();
            *copy += 1;
            if *copy == 1 {
                return label.clone();
            }
            while !taken.insert(format!("{label} ({copy})")) {
                *copy += 1;
            }
            report(format!("renamed a repeated label `{label}` to `{label} ({copy})`"));
            format!("{label} ({copy})")
        };
        labels.into_iter().map(name).collect()
    }

    fn pair_arcs(&mut self, report: Report) {
        let partners = earlier_opposites(
            self.edges
                .iter()
                .map(|edge| edge.directed.then(|| edge.ends.each_ref().map(String::as_str))),
        );
        let mut uneven = 0;
        for (index, &partner) in partners.iter().enumerate() {
            let Some(partner) = partner else { continue };
            let (km, kept) = (self.edges[index].km, &mut self.edges[partner]);
            uneven += usize::from(km.zip(kept.km).is_some_and(|(a, b)| (a - b).abs() > 1e-6));
            (kept.directed, kept.km) = (false, km.into_iter().chain(kept.km).reduce(f64::max));
        }
        let mut is_kept = partners.iter().map(Option::is_none);
        self.edges.retain(|_| is_kept.next().unwrap_or(true));
        let (pairs, lone) = (
            partners.iter().flatten().count(),
            self.edges.iter().filter(|edge| edge.directed).count(),
        );
        if pairs > 0 {
            report(format!(
                "paired {} opposite arcs into {}",
                2 * pairs,
                counted(pairs, "fibre pair")
            ));
        }
        if uneven > 0 {
            report(format!(
                "took the longer direction of {} whose two lengths differ",
                counted(uneven, "pair")
            ));
        }
        if lone > 0 {
            report(format!("kept {} with no opposite as one-way", counted(lone, "arc")));
        }
    }

    fn settle_lengths(&mut self, numbers: &HashMap<String, usize>, report: Report) {
        if self
            .nodes
            .iter()
            .filter_map(|node| node.position)
            .any(|position| !position.is_on_earth())
        {
            report("dropped the coordinates, which are not longitudes and latitudes".into());
            self.nodes.iter_mut().for_each(|node| node.position = None);
        }
        let mut derived = 0;
        for edge in self.edges.iter_mut().filter(|edge| edge.km.is_none()) {
            if let [Some(from), Some(to)] =
                edge.ends.each_ref().map(|end| self.nodes[numbers[end]].position)
            {
                edge.km = Some((from.great_circle_km(to) * 1000.0).round() / 1000.0);
                derived += 1;
            }
        }
        let unknown = self.edges.iter().filter(|edge| edge.km.is_none()).count();
        if unknown > 0 {
            let (links, nodes) = (
                counted(unknown, "link"),
                counted(self.nodes.iter().filter(|node| node.position.is_none()).count(), "node"),
            );
            report(format!(
                "no lengths are kept, so routes count hops: none is known for {links}, and {nodes} lack coordinates"
            ));
            self.edges.iter_mut().for_each(|edge| edge.km = None);
        } else if derived > 0 {
            report(format!(
                "took the lengths of {} from coordinates, as great-circle distances",
                counted(derived, "link")
            ));
        }
    }

    fn settle_demands(&mut self, hints: &Hints, report: Report) {
        let before = self.demands.len();
        self.demands.retain(|demand| demand.value > 0.0 && demand.ends[0] != demand.ends[1]);
        if self.demands.len() < before {
            report(format!(
                "dropped {} with no traffic or with one node at both ends",
                counted(before - self.demands.len(), "demand")
            ));
        }
        if !self.demands.is_empty() && !hints.gives_unit() {
            report("the demand values have no unit, and each is rounded up to slots; --per-slot AMOUNT or --unit gbps sets the scale".into());
        }
    }
}
