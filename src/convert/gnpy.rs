//! GNPy topologies. The ROADMs are the nodes, and each chain of fibres and amplifiers from one to
//! another is an arc.

use std::collections::{HashMap, HashSet};

use super::Report;
use super::graph::{Edge, Graph, Node};
use crate::error::{Result, counted};
use crate::files::Source;
use crate::instance::Position;
use crate::spec::Tree;

pub fn recognises(tree: &Tree) -> bool {
    tree.get("elements").is_some() && tree.get("connections").is_some()
}

fn text<'a>(tree: &'a Tree, key: &str) -> &'a str {
    tree.get(key).and_then(Tree::as_text).unwrap_or_default()
}

pub fn read(source: &Source, tree: &Tree, report: Report) -> Result<Graph> {
    let list = |key: &str| tree.get(key).map_or(&[][..], Tree::items);
    let elements: HashMap<_, _> =
        list("elements").iter().map(|element| (text(element, "uid"), element)).collect();
    let mut onward: HashMap<&str, Vec<&Tree>> = HashMap::new();
    for connection in list("connections") {
        let [from, to] = ["from_node", "to_node"].map(|key| {
            let uid = text(connection, key);
            elements.get(uid).ok_or_else(|| {
                source.fault(connection.place.span(), format!("there is no element `{uid}`"))
            })
        });
        onward.entry(text(from?, "uid")).or_default().push(to?);
    }
    let after = |element: &Tree| onward.get(text(element, "uid")).map_or(&[][..], Vec::as_slice);
    let is_site = |element: &Tree| ["Roadm", "Transceiver"].contains(&text(element, "type"));

    let name = Some(text(tree, "network_name").to_owned());
    let mut graph = Graph { name, place: tree.place, ..Graph::default() };
    let (mut walked, mut dead_ends) = (HashSet::new(), 0);
    for roadm in list("elements").iter().filter(|element| text(element, "type") == "Roadm") {
        graph.nodes.push(node(roadm));
        for &first in after(roadm).iter().filter(|next| text(next, "type") != "Transceiver") {
            let (mut element, mut km) = (first, 0.0);
            while !is_site(element) {
                km += fibre_km(source, element)?;
                match after(element) {
                    [next] if walked.insert(text(element, "uid")) => element = next,
                    [] => break,
                    _ => {
                        return Err(source
                            .fault(
                                element.place.span(),
                                "the line through this element forks, joins or loops",
                            )
                            .into());
                    }
                }
            }
            if text(element, "type") == "Roadm" {
                let ends = [roadm, element].map(|end| text(end, "uid").to_owned());
                graph.edges.push(Edge {
                    id: None,
                    ends,
                    km: Some((km * 1e6_f64).round() / 1e6),
                    directed: true,
                    place: first.place,
                });
            } else {
                dead_ends += 1;
            }
        }
    }
    report(format!(
        "joined {} into links between ROADMs, and dropped the transceivers and all optical parameters",
        counted(walked.len(), "line element")
    ));
    graph.dropped.extend(
        (dead_ends > 0).then(|| format!("{} reaching no ROADM", counted(dead_ends, "line"))),
    );
    Ok(graph)
}

fn node(roadm: &Tree) -> Node {
    let location = roadm.get("metadata").and_then(|metadata| metadata.get("location"));
    let degrees = |key: &str| location?.get(key)?.as_number();
    let uid = text(roadm, "uid");
    Node {
        key: uid.to_owned(),
        label: uid.strip_prefix("roadm ").map(str::to_owned),
        position: degrees("longitude")
            .zip(degrees("latitude"))
            .map(|(lon, lat)| Position { lon, lat }),
        place: roadm.place,
    }
}

fn fibre_km(source: &Source, element: &Tree) -> Result<f64> {
    if !text(element, "type").ends_with("Fiber") {
        return Ok(0.0);
    }
    let params = element.get("params").unwrap_or(element);
    match (params.get("length").and_then(Tree::as_number), text(params, "length_units")) {
        (Some(length), "km" | "") => Ok(length),
        (Some(length), "m") => Ok(length / 1000.0),
        _ => {
            Err(source.fault(params.place.span(), "a fibre needs a `length` in `km` or `m`").into())
        }
    }
}
