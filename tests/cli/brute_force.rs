//! Tiny random instances, and their optima by trying everything. It shares no code with `rsa`.

use fastrand::Rng;
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq)]
pub enum Mix {
    /// Routes, widths and guard bands alone.
    Plain,
    /// A one-way ring, where continuity costs slots beyond the loads.
    Ring,
    /// What ILP1 takes: pins, reserved ranges and a band.
    Live,
    /// Modulation and protection too.
    Everything,
}

pub struct Tiny {
    nodes: usize,
    links: Vec<Link>,
    demands: Vec<Demand>,
    guard: u32,
    pub band: Option<u32>,
    /// The first slot, the slots, and the link if it is only one.
    reserved: Option<(u32, u32, Option<usize>)>,
}

struct Link {
    from: usize,
    to: usize,
    km: u32,
    fibres: &'static str,
}

#[derive(Default)]
struct Demand {
    from: usize,
    to: usize,
    slots: u32,
    /// Its width then doubles beyond `DENSE_REACH`.
    in_gbps: bool,
    max_km: Option<u32>,
    protection: Option<&'static str>,
    node_disjoint: bool,
    route: Option<Vec<usize>>,
    first_slot: Option<u32>,
}

const DENSE_REACH: u32 = 3;

#[derive(Clone)]
struct Route {
    km: u32,
    nodes: Vec<usize>,
    links: Vec<usize>,
    /// A bit for each fibre.
    fibres: u32,
}

struct Lit<'a> {
    route: &'a Route,
    first: u32,
    slots: u32,
    /// The working route, if this is a shared backup.
    guards: Option<&'a Route>,
}

impl Tiny {
    pub fn random(seed: u64, mix: Mix) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let nodes = if mix == Mix::Ring { rng.usize(3..6) } else { rng.usize(3..5) };
        let two_ends = |rng: &mut Rng| {
            let from = rng.usize(..nodes);
            (from, (from + rng.usize(1..nodes)) % nodes)
        };
        let kinds: &[_] = if mix == Mix::Ring {
            &["one-way"]
        } else {
            &["pair", "pair", "shared", "shared", "one-way"]
        };
        let mut ends: Vec<_> = (0..nodes).map(|node| (node, (node + 1) % nodes)).collect();
        ends.extend((mix != Mix::Ring && rng.bool()).then(|| two_ends(rng)));
        let links = ends.into_iter().map(|(from, to)| Link {
            from,
            to,
            km: rng.u32(1..4),
            fibres: kinds[rng.usize(..kinds.len())],
        });
        let mut tiny = Self {
            nodes,
            links: links.collect(),
            demands: Vec::new(),
            guard: rng.u32(..2),
            band: None,
            reserved: None,
        };

        let is_live = matches!(mix, Mix::Live | Mix::Everything);
        for number in 0..if mix == Mix::Ring {
            rng.usize(4..7)
        } else {
            rng.usize(2..5) - usize::from(mix == Mix::Everything && rng.bool())
        } {
            let (from, to) = if mix == Mix::Ring && number < nodes {
                (number, (number + 2) % nodes)
            } else {
                two_ends(rng)
            };
            let mut demand = Demand { from, to, slots: rng.u32(1..4), ..Demand::default() };
            demand.max_km = (mix != Mix::Ring && rng.u32(..8) == 0).then(|| rng.u32(3..7));
            if mix == Mix::Everything {
                (demand.in_gbps, demand.slots) = (rng.u32(..3) == 0, rng.u32(1..3));
                demand.protection = [None, Some("dedicated"), Some("shared"), Some("shared")]
                    [rng.usize(..4)]
                .filter(|_| number < 3);
                demand.node_disjoint = demand.protection.is_some() && rng.bool();
            }
            if is_live && rng.u32(..4) == 0 {
                demand.route = rng.choice(tiny.routes(from, to)).map(|route| route.nodes);
                demand.first_slot = (demand.route.is_some() && rng.bool()).then(|| rng.u32(..4));
            }
            tiny.demands.push(demand);
        }
        if is_live {
            tiny.band = rng.bool().then(|| rng.u32(3..8));
            tiny.reserved = (rng.u32(..3) == 0)
                .then(|| (rng.u32(..4), rng.u32(1..3), rng.bool().then(|| rng.usize(..nodes))));
        }
        tiny
    }

    pub fn spec(&self) -> String {
        let links = self.links.iter().map(
            |link| json!({"from": link.from, "to": link.to, "km": link.km, "fibres": link.fibres}),
        );
        let demands = self.demands.iter().map(|demand| {
            json!({
                "from": demand.from, "to": demand.to, "max_km": demand.max_km,
                "slots": (!demand.in_gbps).then_some(demand.slots), "gbps": demand.in_gbps.then_some(50 * demand.slots),
                "protection": demand.protection, "disjoint": demand.node_disjoint.then_some("node"),
                "route": demand.route, "first_slot": demand.first_slot,
            })
        });
        let reserved = self.reserved.iter().map(|(first, slots, link)| json!({"first_slot": first, "slots": slots, "links": link.map(|link| [format!("l{}", link + 1)])}));
        let spec = json!({
            "nodes": (0..self.nodes).collect::<Vec<_>>(), "links": links.collect::<Vec<_>>(),
            "guard_band": self.guard, "demands": demands.collect::<Vec<_>>(),
            "modulations": [{"name": "far", "gbps_per_slot": 25}, {"name": "dense", "gbps_per_slot": 50, "reach_km": DENSE_REACH}],
            "spectrum": {"slots": self.band, "reserved": reserved.collect::<Vec<_>>()},
        });
        spec.to_string()
    }

    /// Every simple route, in the stated order.
    fn routes(&self, from: usize, to: usize) -> Vec<Route> {
        let (mut found, mut open) =
            (Vec::new(), vec![Route { km: 0, nodes: vec![from], links: Vec::new(), fibres: 0 }]);
        while let Some(route) = open.pop() {
            let here = *route.nodes.last().unwrap();
            if here == to {
                found.push(route);
                continue;
            }
            for (index, link) in self.links.iter().enumerate() {
                let (next, side) = match link.fibres {
                    _ if link.from == here => (link.to, 0),
                    "pair" if link.to == here => (link.from, 1),
                    "shared" if link.to == here => (link.from, 0),
                    _ => continue,
                };
                if !route.nodes.contains(&next) {
                    let (nodes, links) = (
                        [&route.nodes[..], &[next]].concat(),
                        [&route.links[..], &[index]].concat(),
                    );
                    open.push(Route {
                        km: route.km + link.km,
                        nodes,
                        links,
                        fibres: route.fibres | 1 << (2 * index + side),
                    });
                }
            }
        }
        found.sort_by_key(|route| {
            (route.km, route.links.len(), route.nodes.clone(), route.links.clone())
        });
        found
    }

    /// Each way to carry the demand: one route, or a working route and a backup.
    fn options(&self, demand: &Demand, paths: usize) -> Vec<Vec<Route>> {
        let in_reach = |route: &Route| demand.max_km.is_none_or(|km| route.km <= km);
        let all = self.routes(demand.from, demand.to);
        let working = all
            .iter()
            .filter(|route| demand.route.as_ref().is_none_or(|nodes| *nodes == route.nodes));
        let working = working.take(paths).filter(|route| in_reach(route));
        if demand.protection.is_none() {
            return working.map(|route| vec![route.clone()]).collect();
        }
        let disjoint = |a: &Route, b: &Route| {
            let meet = a.nodes[1..a.nodes.len() - 1].iter().any(|node| b.nodes.contains(node));
            !(share_a_link(a, b) || demand.node_disjoint && meet)
        };
        let pairs = working.flat_map(|a| {
            all.iter()
                .filter(move |b| in_reach(b) && disjoint(a, b))
                .map(move |b| vec![a.clone(), b.clone()])
        });
        pairs.collect()
    }

    /// The least spectrum that serves every demand.
    pub fn optimum(&self, paths: usize) -> Option<u32> {
        const ROOMY: u32 = 40;
        let widest = self.band.unwrap_or(ROOMY);
        self.fits(paths, widest, 0)
            .then(|| (1..=widest).find(|&width| self.fits(paths, width, 0)))?
    }

    /// The most demands that fit in the band.
    pub fn most_served(&self, paths: usize) -> Option<usize> {
        let count = self.demands.len();
        (0..=count)
            .find(|&blocked| self.fits(paths, self.band.unwrap(), blocked))
            .map(|blocked| count - blocked)
    }

    fn fits(&self, paths: usize, width: u32, blocked: usize) -> bool {
        let mut todo: Vec<_> =
            self.demands.iter().map(|demand| (demand, self.options(demand, paths))).collect();
        todo.sort_by_key(|(demand, options)| (!options.is_empty(), demand.first_slot.is_none()));
        self.place(&todo, width, blocked, &mut Vec::new())
    }

    fn place<'a>(
        &self,
        todo: &'a [(&Demand, Vec<Vec<Route>>)],
        width: u32,
        blocked: usize,
        lit: &mut Vec<Lit<'a>>,
    ) -> bool {
        let Some(((demand, options), rest)) = todo.split_first() else { return true };
        for routes in options {
            let starts = |leg: usize| -> Vec<Lit<'a>> {
                let route = &routes[leg];
                let slots =
                    demand.slots * if demand.in_gbps && route.km > DENSE_REACH { 2 } else { 1 };
                let guards = (leg == 1 && demand.protection == Some("shared")).then(|| &routes[0]);
                let firsts = (0..(width + 1).saturating_sub(slots))
                    .filter(|&first| leg == 1 || demand.first_slot.is_none_or(|pin| pin == first));
                firsts
                    .map(|first| Lit { route, first, slots, guards })
                    .filter(|new| self.is_clear(new, lit))
                    .collect()
            };
            let (working, backups) = (starts(0), (routes.len() > 1).then(|| starts(1)));
            for one in working {
                let before = lit.len();
                lit.push(one);
                let done = match &backups {
                    None => self.place(rest, width, blocked, lit),
                    Some(backups) => backups.iter().any(|backup| {
                        lit.truncate(before + 1);
                        lit.push(Lit { ..*backup });
                        self.place(rest, width, blocked, lit)
                    }),
                };
                lit.truncate(before);
                if done {
                    return true;
                }
            }
        }
        blocked > 0 && demand.first_slot.is_none() && self.place(rest, width, blocked - 1, lit)
    }

    fn is_clear(&self, new: &Lit, lit: &[Lit]) -> bool {
        let hits_reserved = self.reserved.is_some_and(|(first, slots, link)| {
            link.is_none_or(|link| new.route.links.contains(&link))
                && new.first < first + slots
                && first < new.first + new.slots
        });
        let clashes = |old: &Lit| {
            let may_share = old.guards.zip(new.guards).is_some_and(|(a, b)| !share_a_link(a, b));
            let near = new.first < old.first + old.slots + self.guard
                && old.first < new.first + new.slots + self.guard;
            old.route.fibres & new.route.fibres != 0 && near && !may_share
        };
        !hits_reserved && !lit.iter().any(clashes)
    }

    /// Cuts each link in turn, lights the backups that it needs, and looks for a clash.
    pub fn assert_survives_every_cut(&self, plan: &Value) {
        let number = |value: &Value| {
            value.as_str().unwrap().trim_start_matches(['d', 'l']).parse::<usize>().unwrap()
        };
        let decode = |path: &Value| {
            let numbers =
                |key: &str| path[key].as_array().unwrap().iter().map(number).collect::<Vec<_>>();
            let (nodes, links) = (
                numbers("route"),
                numbers("links").iter().map(|link| link - 1).collect::<Vec<_>>(),
            );
            let routes = self.routes(nodes[0], *nodes.last().unwrap());
            routes.into_iter().find(|route| route.nodes == nodes && route.links == links).unwrap()
        };
        let paths: Vec<_> = plan["lightpaths"]
            .as_array()
            .unwrap()
            .iter()
            .map(|path| (path, decode(path)))
            .collect();
        for cut in 0..self.links.len() {
            let mut lit = Vec::new();
            for (working, route) in paths.iter().filter(|(path, _)| path["role"] != "backup") {
                let backup = paths.iter().find(|(path, _)| {
                    path["demand"] == working["demand"] && path["role"] == "backup"
                });
                assert_eq!(
                    backup.is_some(),
                    self.demands[number(&working["demand"]) - 1].protection.is_some()
                );
                let (path, route) = match backup {
                    _ if !route.links.contains(&cut) => (working, route),
                    Some((path, route)) => (path, route),
                    None => continue,
                };
                let [first, slots] =
                    ["first_slot", "slots"].map(|key| path[key].as_u64().unwrap() as u32);
                let new = Lit { route, first, slots, guards: None };
                assert!(
                    !route.links.contains(&cut) && self.is_clear(&new, &lit),
                    "cut l{}: {plan}\n{}",
                    cut + 1,
                    self.spec()
                );
                lit.push(new);
            }
        }
    }
}

fn share_a_link(a: &Route, b: &Route) -> bool {
    a.links.iter().any(|link| b.links.contains(link))
}
