//! An [`Instance`] as a spec document, leaving out whatever is the default.

use serde_json::{Map, Value, json};

use super::demands::{DISJOINTNESS, SHARING};
use crate::instance::{
    Demand, Disjointness, Fibres, GnpyNames, Instance, Line, LinkId, Modulation, NodeId,
    PenaltyCurve, Pin, Regenerators, Traffic,
};

pub type Document = Map<String, Value>;

pub fn document(instance: &Instance) -> Document {
    let network = &instance.network;
    let nodes = network.nodes.iter().map(|node| match node.position {
        Some(at) => json!({"name": node.name, "lon": number(at.lon), "lat": number(at.lat)}),
        None => json!(node.name),
    });
    let first_kind = network.links.first().map_or(Fibres::Pair, |link| link.fibres);
    let uniform = network.links.iter().all(|link| link.fibres == first_kind);
    let usual = if uniform { first_kind } else { Fibres::Pair };
    let links = network.links.iter().enumerate().map(|(index, link)| {
        let quality = &link.quality;
        let by_mode =
            |&(mode, db): &(usize, f64)| (instance.modulations[mode].name.clone(), number(db));
        compact(json!({
            "id": own_id(&link.id, 'l', index),
            "from": network[link.from].name,
            "to": network[link.to].name,
            "km": link.km.map(number),
            "fibres": (link.fibres != usual).then(|| link.fibres.name()),
            "risks": unless_empty(link.risks.iter()),
            "osnr_db": quality.osnr_db.map(number),
            "mode_osnr_db": filled(quality.mode_osnr_db.iter().map(by_mode).collect()),
            "cd_ps_nm": quality.cd_ps_nm.map(number),
            "pmd_ps": quality.pmd_ps.map(number),
            "pdl_db": quality.pdl_db.map(number),
        }))
    });
    let regenerators = instance.regenerators.as_ref().map(|Regenerators { sites, max }| {
        let sites = sites.as_ref().map_or(json!("all"), |sites| json!(node_names(instance, sites)));
        compact(json!({"sites": sites, "max": (*max != Regenerators::DEFAULT_MAX).then_some(max)}))
    });
    let reserved = instance.band.reserved.iter().map(|range| {
        let links = range.links.as_deref().map(|links| link_ids(instance, links));
        compact(
            json!({"first_slot": range.slots.start, "slots": range.slots.len(), "links": links}),
        )
    });
    let spectrum = compact(json!({
        "slots": instance.band.slots,
        "start_thz": instance.band.start_thz,
        "reserved": unless_empty(reserved),
    }));
    let demands = instance.demands.iter().enumerate().map(|(index, d)| demand(instance, index, d));
    compact(json!({
        "name": instance.name,
        "nodes": nodes.collect::<Vec<_>>(),
        "fibres": (usual != Fibres::Pair).then(|| usual.name()),
        "links": links.collect::<Vec<_>>(),
        "modulations": unless_empty(instance.modulations.iter().map(modulation)),
        "line": filled(line(&instance.line)),
        "regenerators": regenerators,
        "spectrum": filled(spectrum),
        "guard_band": instance.guard_band,
        "demands": demands.collect::<Vec<_>>(),
        "gnpy": instance.gnpy.as_ref().map(|names| gnpy(instance, names)),
    }))
}

fn gnpy(instance: &Instance, names: &GnpyNames) -> Document {
    let network = &instance.network;
    let transceivers = names
        .transceivers
        .iter()
        .map(|own| json!({"uid": own.uid, "node": network[own.node].name}));
    let lines = (names.lines.iter())
        .map(|own| json!({"link": network[own.link].id, "forward": own.forward, "back": own.back}));
    let modes = names.modes.iter().map(|own| {
        json!({
            "modulation": instance.modulations[own.modulation].name,
            "trx_type": own.trx_type,
            "trx_mode": own.trx_mode,
            "spacing_ghz": number(own.spacing_ghz),
        })
    });
    let requests = names.requests.iter().map(
        |own| json!({"demand": own.demand, "source": own.source, "destination": own.destination}),
    );
    compact(json!({
        "low_thz": names.low_thz,
        "high_thz": names.high_thz,
        "transceivers": unless_empty(transceivers),
        "lines": unless_empty(lines),
        "modes": unless_empty(modes),
        "requests": unless_empty(requests),
    }))
}

fn modulation(mode: &Modulation) -> Document {
    let points = |curve: &PenaltyCurve| {
        unless_empty(curve.0.iter().map(|&(amount, db)| [number(amount), number(db)]))
    };
    let penalties = compact(json!({
        "cd_ps_nm": points(&mode.penalties.cd_ps_nm),
        "pmd_ps": points(&mode.penalties.pmd_ps),
        "pdl_db": points(&mode.penalties.pdl_db),
    }));
    compact(json!({
        "name": mode.name,
        "gbps_per_slot": mode.slots.is_none().then(|| number(mode.gbps)),
        "gbps": mode.slots.map(|_| number(mode.gbps)),
        "slots": mode.slots,
        "gbaud": mode.gbaud.map(number),
        "reach_km": mode.reach_km.map(number),
        "osnr_db": mode.osnr_db.map(number),
        "tx_osnr_db": mode.tx_osnr_db.map(number),
        "penalties": filled(penalties),
        "cost": mode.cost.map(number),
    }))
}

fn line(line: &Line) -> Document {
    compact(json!({
        "margin_db": line.margin_db.map(number),
        "terminal_osnr_db": line.terminal_osnr_db.map(number),
        "terminal_pmd_ps": line.terminal_pmd_ps.map(number),
        "terminal_pdl_db": line.terminal_pdl_db.map(number),
        "span_km": line.span_km.map(number),
        "loss_db_per_km": line.loss_db_per_km.map(number),
        "connector_loss_db": line.connector_loss_db.map(number),
        "noise_figure_db": line.noise_figure_db.map(number),
        "power_dbm": line.power_dbm.map(number),
    }))
}

fn demand(instance: &Instance, index: usize, demand: &Demand) -> Document {
    let (slots, gbps) = match demand.traffic {
        Traffic::Slots(slots) => (Some(slots), None),
        Traffic::Gbps(gbps) => (None, Some(number(gbps))),
    };
    let disjoint = demand.disjointness().filter(|&d| d != Disjointness::Link);
    let earlier_partner = demand.diversity.map(|own| own.partner).filter(|&other| other < index);
    let rules = demand.rules.as_deref();
    let modes = demand.modulations.as_deref().unwrap_or_default();
    let mut fields = compact(json!({
        "id": own_id(&demand.id, 'd', index),
        "from": instance.network[demand.from].name,
        "to": instance.network[demand.to].name,
        "slots": slots,
        "gbps": gbps,
        "weight": demand.weight.map(number),
        "bidirectional": demand.is_bidirectional.then_some(true),
        "modulations": unless_empty(modes.iter().map(|&mode| &instance.modulations[mode].name)),
        "max_km": demand.max_km.map(number),
        "via": rules.and_then(|own| unless_empty(node_names(instance, &own.via))),
        "avoid_nodes": rules.and_then(|own| unless_empty(node_names(instance, &own.avoid_nodes))),
        "avoid_links": rules.and_then(|own| unless_empty(link_ids(instance, &own.avoid_links))),
        "protection": demand.protection.map(|protection| SHARING[protection.sharing as usize].0),
        "disjoint_from": earlier_partner.map(|other| &instance.demands[other].id),
        "disjoint": disjoint.map(|disjoint| DISJOINTNESS[disjoint as usize].0),
    }));
    let [working, backup] = [&demand.pins.working, &demand.pins.backup]
        .map(|given| Some(pin(instance, given.as_ref()?)));
    fields.extend(working.unwrap_or_default());
    fields.extend(backup.map(|backup| ("backup".to_owned(), backup.into())));
    fields
}

fn pin(instance: &Instance, pin: &Pin) -> Document {
    let mode_name = |mode: Option<usize>| mode.map(|index| &instance.modulations[index].name);
    let regenerations = pin.regenerations.iter().flatten().map(|own| {
        compact(json!({
            "at": instance.network[own.node].name,
            "first_slot": own.first_slot,
            "modulation": mode_name(own.modulation),
        }))
    });
    compact(json!({
        "route": node_names(instance, &pin.route),
        "links": pin.links.as_deref().map(|links| link_ids(instance, links)),
        "first_slot": pin.first_slot,
        "modulation": mode_name(pin.modulation),
        "regenerated": pin.regenerations.as_ref().map(|_| regenerations.collect::<Vec<_>>()),
    }))
}

fn node_names<'a>(instance: &'a Instance, nodes: &[NodeId]) -> Vec<&'a String> {
    nodes.iter().map(|&node| &instance.network[node].name).collect()
}

fn link_ids<'a>(instance: &'a Instance, links: &[LinkId]) -> Vec<&'a String> {
    links.iter().map(|&link| &instance.network[link].id).collect()
}

fn own_id(id: &str, prefix: char, index: usize) -> Option<&str> {
    (id != format!("{prefix}{}", index + 1)).then_some(id)
}

fn unless_empty<T>(items: impl IntoIterator<Item = T>) -> Option<Vec<T>> {
    Some(items.into_iter().collect::<Vec<_>>()).filter(|items| !items.is_empty())
}

fn filled(fields: Document) -> Option<Document> {
    (!fields.is_empty()).then_some(fields)
}

pub fn to_indented_json(document: Document) -> String {
    format!("{:#}\n", Value::Object(document))
}

pub fn number(value: f64) -> Value {
    if value.fract() == 0.0 { json!(value as i64) } else { json!(value) }
}

fn compact(object: Value) -> Document {
    let Value::Object(mut fields) = object else { return Document::new() };
    fields.retain(|_, value| !value.is_null());
    fields
}

/// YAML with a line for each item of a list, as people write specs.
///
/// A general serialiser would leave `NO` or `1_000` bare, which YAML 1.1 readers take for other
/// types, and would spread each item over many lines.
pub fn to_yaml(document: &Document) -> String {
    let mut out = String::new();
    block(document, "", &mut out);
    out
}

fn block(document: &Document, indent: &str, out: &mut String) {
    for (key, value) in document {
        *out += &format!("{indent}{key}:");
        match value {
            Value::Array(items) if !items.is_empty() => {
                out.push('\n');
                out.extend(items.iter().map(|item| format!("{indent}  - {}\n", flow(item))));
            }
            Value::Object(fields) if !fields.is_empty() => {
                out.push('\n');
                block(fields, &format!("{indent}  "), out);
            }
            other => *out += &format!(" {}\n", flow(other)),
        }
    }
}

fn flow(value: &Value) -> String {
    match value {
        Value::Array(items) => {
            format!("[{}]", items.iter().map(flow).collect::<Vec<_>>().join(", "))
        }
        Value::Object(fields) => {
            // A key may be a user's name.
            let pair =
                |(key, value): (&String, _)| format!("{}: {}", flow(&json!(key)), flow(value));
            let pairs = fields.iter().map(pair);
            format!("{{{}}}", pairs.collect::<Vec<_>>().join(", "))
        }
        Value::String(text) if is_safe_bare(text) => text.clone(),
        Value::String(_) => escape_unprintable(&value.to_string()),
        // YAML 1.1 reads `1e-6` as text.
        Value::Number(number) if number.is_f64() => number.as_f64().unwrap_or_default().to_string(),
        other => other.to_string(),
    }
}

fn is_safe_bare(text: &str) -> bool {
    const OTHER_TYPES: [&str; 9] = ["null", "true", "false", "yes", "no", "on", "off", "y", "n"];
    text.starts_with(char::is_alphabetic)
        && !text.ends_with(' ')
        && text.chars().all(|c| c.is_alphanumeric() || " _-.".contains(c))
        && !OTHER_TYPES.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Escapes the characters that JSON allows in a string and YAML does not.
pub fn escape_unprintable(json: &str) -> String {
    if json.is_ascii() && !json.contains('\u{7f}') {
        return json.to_owned();
    }
    let mut out = String::with_capacity(json.len());
    for c in json.chars() {
        match c {
            '\u{7f}'..='\u{9f}'
            | '\u{2028}'
            | '\u{2029}'
            | '\u{feff}'
            | '\u{fffe}'
            | '\u{ffff}' => {
                out += &format!("\\u{:04x}", c as u32);
            }
            _ => out.push(c),
        }
    }
    out
}
