//! Comment lines that say what the numbers in a model's names stand for.

use crate::instance::NodeId;
use crate::problem::Problem;

/// Some solvers fail on long comments.
const LINE_CHARS: usize = 200;

pub fn lines(problem: &Problem) -> Vec<String> {
    let (instance, network) = (problem.instance, &problem.instance.network);
    let node = |node: NodeId| quoted(&network[node].name);
    let mut lines = Vec::new();
    if problem.takes_any_route() {
        lines.extend(
            (1..).zip(&network.nodes).map(|(n, node)| format!("n{n}: node {}", quoted(&node.name))),
        );
        let hops = (1..).zip(&network.hops);
        lines.extend(hops.map(|(h, hop)| {
            format!(
                "h{h}: hop from {} to {}, on a{}",
                node(hop.tail),
                node(hop.head),
                hop.fibre.0 + 1
            )
        }));
    }
    for (a, &hop) in (1..).zip(&network.fibres) {
        let hop = network[hop];
        lines.push(format!(
            "a{a}: fibre of link {} from {} to {}",
            quoted(&network[hop.link].id),
            node(hop.tail),
            node(hop.head)
        ));
    }
    for (index, candidates) in problem.routable() {
        let (demand, k) = (&instance.demands[index], index + 1);
        lines.push(format!(
            "d{k}: demand {} from {} to {}",
            quoted(&demand.id),
            node(demand.from),
            node(demand.to)
        ));
        for (r, candidate) in (1..).zip(candidates).filter(|_| !problem.takes_any_route()) {
            let legs = candidate.legs.iter().map(|leg| {
                let fibres: Vec<_> =
                    leg.route.fibres(network).map(|fibre| format!("a{}", fibre.0 + 1)).collect();
                format!("{} slots on {}", leg.slots, fibres.join(" "))
            });
            lines.push(format!("d{k}_r{r}: {}", legs.collect::<Vec<_>>().join(", backup ")));
        }
    }
    lines.iter_mut().for_each(|line| line.truncate(LINE_CHARS));
    lines
}

/// Short, and only of characters that end no comment in any modelling language.
fn quoted(name: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || " _-.".contains(c) { c } else { '?' };
    format!("\"{}\"", name.chars().take(40).map(plain).collect::<String>())
}
