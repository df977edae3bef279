//! Net2Plan's `.n2p` projects, from version 3: nodes, and layers of one-way links and demands.

use std::collections::{HashMap, HashSet};

use roxmltree::Node as Element;

use super::graph::{Graph, Node, Traffic};
use super::xml::{Xml, child, children};
use crate::convert::record::{Link, mentions, yes_or_no};
use crate::convert::units::{Dimension, Unit, fold};
use crate::error::{Result, counted, quoted};
use crate::instance::Position;
use crate::spec::Tree;

const LINK_ENDS: [&str; 2] = ["originNodeId", "destinationNodeId"];
const DEMAND_ENDS: [&str; 2] = ["ingressNodeId", "egressNodeId"];
/// The tags of the two nodes that its IP over WDM library adds, which are no sites.
const VIRTUAL_NODE: &str = "$$$TAGNODE_INDICATIONVIRTUAL";

pub fn read(xml: Xml, root: Element) -> Result<Graph> {
    let layer = optical_layer(xml, root)?;
    let mut graph = Graph::new(xml.place(root));
    graph.name = root.attribute("name").map(str::to_owned);
    xml.account("parts", &[root], &["name", "version", "nextElementId", "node", "layer", "srg"]);
    let used = ["id", "name", "isDefaultLayer", "demandTrafficUnitsName", "link", "demand"];
    xml.account("parts of the layer", &[layer], &used);
    let mut parts = children(root, "node").chain(children(layer, "link"));
    if let Some(element) =
        parts.find(|own| own.attribute("isUp").and_then(yes_or_no) == Some(false))
    {
        let message = format!("this {} is marked as failed", element.tag_name().name());
        return Err(xml.fault(element, message).hint("set `isUp` to true, or remove it"));
    }

    graph.nodes = read_nodes(xml, root)?;
    let links: Vec<_> = children(layer, "link").collect();
    let mut risks = risks_by_link(xml, root, layer)?;
    for &link in &links {
        let id = xml.value(link, "id")?;
        // A link with no partner has -1.
        let partner = link.attribute("bidirectionalPairId").filter(|own| !own.starts_with('-'));
        graph.links.push(Link {
            pair_key: partner.map(|partner| partner.min(&id).to_owned()),
            km: Some(xml.number(link, "lengthInKm")?),
            is_arc: true,
            risks: risks.remove(&id).unwrap_or_default(),
            ..Link::new(xml.ends(link, LINK_ENDS)?, xml.place(link))
        });
    }
    let used = ["id", "lengthInKm", "isUp", "bidirectionalPairId"];
    xml.account("link keys", &links, &[&LINK_ENDS[..], &used].concat());
    if !links.is_empty() && graph.links.iter().all(|link| link.km == Some(0.0)) {
        xml.reading.report("dropped the lengths, which are all 0");
        graph.links.iter_mut().for_each(|link| link.km = None);
    }
    read_demands(xml, layer, &mut graph)?;
    if children(root, "srg").any(is_node_failure) {
        xml.reading.report("read the risk groups of one node as `disjoint: node`, for this file's protected demands");
        for demand in graph.demands.iter_mut().filter(|own| own.get("protection").is_some()) {
            demand.set("disjoint", Tree::text("node", demand.place));
        }
    }
    Ok(graph)
}

/// The only layer, or the one that is named as optical.
fn optical_layer<'a, 'x>(xml: Xml, root: Element<'a, 'x>) -> Result<Element<'a, 'x>> {
    let layers: Vec<_> = children(root, "layer").collect();
    let name = |layer: &Element<'a, 'x>| layer.attribute("name").unwrap_or_default();
    // "IP over WDM" names the layer above.
    let is_optical =
        |name| mentions(name, &["wdm", "dwdm", "optical"]) && !mentions(name, &["over"]);
    let (optical, others): (Vec<_>, Vec<_>) =
        layers.iter().copied().partition(|layer| layers.len() == 1 || is_optical(name(layer)));
    match optical[..] {
        [layer] => {
            let names: Vec<_> = others.iter().map(name).collect();
            xml.reading.report_dropped("links and demands of the layers", &names, "");
            Ok(layer)
        }
        _ if layers.is_empty() => Err(xml
            .fault(root, "this `<network>` has no `<layer>`, and no `<networkStructure>`")
            .hint("if Net2Plan wrote it before its format 3, open and save it in a later release")),
        _ => {
            let message = format!(
                "any of the layers {} may be the optical one",
                quoted(layers.iter().map(name))
            );
            Err(xml.fault(layers[1], message).hint("name just one of them `WDM`"))
        }
    }
}

fn read_nodes(xml: Xml, root: Element) -> Result<Vec<Node>> {
    let is_virtual = |node: &Element| {
        let mut tags = children(*node, "tag").filter_map(|tag| tag.attribute("value"));
        tags.any(|tag| tag.starts_with(VIRTUAL_NODE))
    };
    let (virtuals, elements): (Vec<_>, Vec<_>) = children(root, "node").partition(is_virtual);
    if !virtuals.is_empty() {
        xml.reading.report(format!("dropped {}", counted(virtuals.len(), "virtual node")));
    }
    xml.account("node keys", &elements, &["id", "name", "xCoord", "yCoord", "isUp"]);
    let read = |node: Element| {
        Ok(Node {
            key: xml.value(node, "id")?,
            label: xml.value(node, "name").ok(),
            position: Some(Position {
                lon: xml.number(node, "xCoord")?,
                lat: xml.number(node, "yCoord")?,
            }),
            place: xml.place(node),
        })
    };
    let mut nodes: Vec<_> = elements.into_iter().map(read).collect::<Result<_>>()?;
    // Nodes that were never placed lie at the origin.
    if nodes.iter().filter_map(|node| node.position).all(|at| at.lon == 0.0 && at.lat == 0.0) {
        nodes.iter_mut().for_each(|node| node.position = None);
    }
    Ok(nodes)
}

/// As a risk of all its links, such a group would leave no backup to a demand that ends there.
fn is_node_failure(group: Element) -> bool {
    let count = |key| group.attribute(key).unwrap_or_default().split_whitespace().count();
    (count("nodes"), count("links")) == (1, 0)
}

/// The shared risk groups of each link id. A group's nodes fail with all their links.
fn risks_by_link(xml: Xml, root: Element, layer: Element) -> Result<HashMap<String, Vec<String>>> {
    let mut links_at: HashMap<String, Vec<String>> = HashMap::new();
    for link in children(layer, "link") {
        for end in xml.ends(link, LINK_ENDS)? {
            links_at.entry(end).or_default().push(xml.value(link, "id")?);
        }
    }
    let links = children(root, "layer").flat_map(|layer| children(layer, "link"));
    let parts = children(root, "node").chain(links);
    let ids: HashSet<_> =
        parts.filter_map(|part| Some((part.tag_name().name(), part.attribute("id")?))).collect();
    let mut risks: HashMap<String, Vec<String>> = HashMap::new();
    for group in children(root, "srg") {
        if child(group, "link").or(child(group, "node")).is_some() {
            let hint = "open and save the project in a later release of Net2Plan";
            return Err(xml.fault(group, "risk groups are read from format 4 on").hint(hint));
        }
        let name = format!("srg {}", xml.value(group, "id")?);
        let listed = |key| group.attribute(key).unwrap_or_default().split_whitespace();
        for (key, kind) in [("nodes", "node"), ("links", "link")] {
            if let Some(id) = listed(key).find(|&id| !ids.contains(&(kind, id))) {
                return Err(xml.fault(group, format!("there is no {kind} `{id}`")));
            }
        }
        if is_node_failure(group) {
            continue;
        }
        let at_nodes = listed("nodes").filter_map(|node| links_at.get(node)).flatten();
        let links: HashSet<_> = listed("links").chain(at_nodes.map(String::as_str)).collect();
        if listed("nodes").next().is_some() {
            xml.reading.report_once("read a node in a risk group as all its links, so no demand that ends there can be protected".into());
        }
        for link in links {
            risks.entry(link.to_owned()).or_default().push(name.clone());
        }
    }
    Ok(risks)
}

fn read_demands(xml: Xml, layer: Element, graph: &mut Graph) -> Result<()> {
    let unit = layer.attribute("demandTrafficUnitsName").unwrap_or_default().trim();
    match Unit::parse(unit, Dimension::Traffic) {
        Some(unit) => graph.units.push(unit),
        None if fold(unit) == "frequencyslots" => graph.units.push(Unit::Slots),
        None if unit.is_empty() => {}
        None => xml.reading.report(format!("dropped the unknown unit `{unit}`")),
    }
    let demands: Vec<_> = children(layer, "demand").collect();
    let read = |&demand: &Element| {
        Ok(Traffic {
            id: None,
            ends: xml.ends(demand, DEMAND_ENDS)?,
            value: xml.number(demand, "offeredTraffic")?,
            place: xml.place(demand),
        })
    };
    let traffic: Vec<_> = demands.iter().map(read).collect::<Result<_>>()?;
    // An id that no node has must not pass for the name of one.
    let keys: HashSet<_> = graph.nodes.iter().map(|node| &node.key).collect();
    for Traffic { ends, place, .. } in &traffic {
        if let Some(end) = ends.iter().find(|end| !keys.contains(end)) {
            return Err(xml.reading.fault(*place, format!("there is no node `{end}`")).into());
        }
    }
    graph.add_traffic(xml.reading, traffic);
    for (demand, element) in graph.demands.iter_mut().zip(&demands) {
        if element
            .attribute("intendedRecoveryType")
            .is_some_and(|kind| kind.starts_with("PROTECTION"))
        {
            xml.reading.report_once("read a recovery by protection as `dedicated`".into());
            demand.set("protection", Tree::text("dedicated", demand.place));
        }
    }
    let used = ["id", "offeredTraffic", "intendedRecoveryType"];
    xml.account("demand keys", &demands, &[&DEMAND_ENDS[..], &used].concat());
    Ok(())
}
