//! A graph whose nodes and edges are maps of keys, as GML, GraphML and node-link files have it.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use super::graph::{Graph, Node};
use crate::convert::reading::Reading;
use crate::convert::record::{
    self, Certainty, Column, Columns, Field, Record, Records, Values, yes_or_no,
};
use crate::convert::units::Dimension;
use crate::error::{Result, quoted};
use crate::instance::Position;
use crate::limits;
use crate::spec::{Entry, Place, Tree, Value};

/// The keys of a graph that mean what they do in a spec.
const SPEC_KEYS: [&str; 4] = ["fibres", "guard_band", "modulations", "spectrum"];
/// These do so only where they hold a map.
const SPEC_MAPS: [&str; 2] = ["line", "regenerators"];
pub const NODE_DEFAULTS: &str = "node_default";
pub const EDGE_DEFAULTS: &str = "edge_default";

pub struct Keyed<'a> {
    /// The graph's own keys, less those that its format's reader has used.
    pub about: Vec<&'a Entry>,
    pub nodes: Vec<&'a Tree>,
    pub edges: Vec<&'a Tree>,
    pub is_directed: bool,
    pub place: Place,
}

/// A value as text. A list of scalars is a tuple, which NetworkX takes as a node's id.
pub fn text_of(tree: &Tree) -> Cow<'_, str> {
    match &tree.value {
        Value::Text(text) => text.trim().into(),
        Value::Empty | Value::Null(_) => "".into(),
        Value::List(items) => {
            format!("({})", items.iter().map(text_of).collect::<Vec<_>>().join(", ")).into()
        }
        Value::Map(_) => record::MAP_TEXT.into(),
    }
}

/// Whether the `directed` of a graph says so.
pub fn is_directed(reading: &Reading, value: &Tree) -> Result<bool> {
    yes_or_no(&text_of(value)).ok_or_else(|| {
        let message = format!("`directed` must be true or false, not {}", value.describe());
        reading.fault(value.place, message).into()
    })
}

/// Takes a graph's `label`, or else its `name`, from among its own keys.
pub fn take_name(about: &mut Vec<&Entry>) -> Option<String> {
    let position = ["label", "name"].into_iter().find_map(|key| {
        about.iter().position(|entry| {
            entry.key.eq_ignore_ascii_case(key) && entry.value.as_text().is_some()
        })
    })?;
    Some(text_of(&about.remove(position).value).into_owned())
}

pub fn refuse_repeated_keys(reading: &Reading, entries: &[Entry]) -> Result<()> {
    let mut seen = HashMap::new();
    for Entry { key, key_place, .. } in entries {
        if let Some(first) = seen.insert(key, *key_place) {
            return Err(reading.repeated(&format!("`{key}`"), *key_place, first));
        }
    }
    Ok(())
}

impl<'a> Keyed<'a> {
    pub fn read(mut self, reading: &'a Reading) -> Result<Graph> {
        let node_defaults = self.take(NODE_DEFAULTS);
        let edge_defaults = self.take(EDGE_DEFAULTS);
        let mut graph = Graph::new(self.place);
        let is_spec_key = |entry: &&Entry| {
            let is_spectrum = &*entry.key == "spectrum" && entry.value.as_text().is_some();
            let is_map = !entry.value.entries().is_empty();
            (SPEC_KEYS.contains(&&*entry.key) && !is_spectrum)
                || (SPEC_MAPS.contains(&&*entry.key) && is_map)
        };
        let (spec_keys, about): (Vec<_>, Vec<_>) = self.about.into_iter().partition(is_spec_key);
        if !spec_keys.is_empty() {
            let keys = quoted(spec_keys.iter().map(|entry| &entry.key));
            reading.report(format!("read {keys} as a spec has them"));
        }
        graph.spec_keys = spec_keys.into_iter().cloned().collect();
        let about =
            Tree { value: Value::Map(about.into_iter().cloned().collect()), place: self.place };
        read_about(reading, &about, &mut graph)?;

        let mut nodes = records(reading, &self.nodes, node_defaults)?;
        // Other keys, such as `city`, describe a node and do not name it.
        nodes.columns.forget(|column, meaning| {
            let title = column.title.to_lowercase();
            matches!(meaning.field, Field::Id | Field::Name)
                && !["id", "label", "name"].contains(&title.as_str())
        });
        refuse_repeats(&nodes, |field| {
            matches!(field, Field::Id | Field::Name | Field::Lon | Field::Lat)
        })?;
        graph.nodes = nodes.each(read_node)?;
        nodes.columns.account(reading, "node keys");

        let mut edges = records(reading, &self.edges, edge_defaults)?;
        // Edge ids need not be unique: NetworkX numbers each bundle of parallel edges from 0.
        edges.columns.forget(|_, meaning| matches!(meaning.field, Field::Id | Field::Name));
        refuse_repeats(&edges, |field| {
            !matches!(field, Field::Gbps | Field::Traffic | Field::Drop)
        })?;
        edges.default_units = graph.units.clone();
        graph.links = record::read_links(&mut edges, self.is_directed)?;
        edges.columns.account(reading, "edge keys");
        if let Some(link) = graph.links.iter().find(|link| link.ends.iter().any(String::is_empty)) {
            let end = if link.ends[0].is_empty() { "source" } else { "target" };
            let fault = reading.fault(link.place, format!("an edge has no `{end}`"));
            return Err(fault
                .hint("name other keys with --column from=KEY --column to=KEY")
                .into());
        }
        Ok(graph)
    }

    fn take(&mut self, key: &str) -> &'a [Entry] {
        let position = self.about.iter().position(|entry| &*entry.key == key);
        position.map_or(&[], |position| self.about.remove(position).value.entries())
    }
}

/// Takes the units and the band from a graph's own keys.
fn read_about(reading: &Reading, about: &Tree, graph: &mut Graph) -> Result<()> {
    let mut own = records(reading, &[about], &[])?;
    own.columns.forget(|column, meaning| match meaning.field {
        Field::Slots => record::mentions(&column.title, &["width"]),
        field => {
            !matches!(field, Field::Band | Field::Unit | Field::LengthUnit | Field::TrafficUnit)
        }
    });
    own.each(|record| {
        graph.band = record::slots(record)?.map(|slots| Tree::text(slots, about.place));
        for dimension in [Dimension::Length, Dimension::Traffic] {
            graph.units.extend(record.unit_of_row(dimension)?);
        }
        Ok(())
    })?;
    own.columns.account(reading, "graph keys");
    Ok(())
}

/// Maps as records, with a column for each key that any of them has.
pub fn records<'a>(
    reading: &'a Reading,
    items: &[&'a Tree],
    defaults: &'a [Entry],
) -> Result<Records<'a>> {
    let place = items.first().map_or(Place::new(reading.file, 0..0), |item| item.place);
    if items.len().saturating_mul(defaults.len()) > limits::VALUES {
        let message = format!("the defaults make more than the limit of {} values", limits::VALUES);
        return Err(reading.fault(place, message).into());
    }
    let mut columns = Columns { all: Vec::new(), place };
    let mut positions = HashMap::new();
    let mut rows = Vec::new();
    for item in items {
        let inherited = defaults.iter().filter(|default| item.get(&default.key).is_none());
        let (mut cells, mut lists) = (Vec::new(), BTreeMap::new());
        for Entry { key, value, .. } in item.entries().iter().chain(inherited) {
            let text = text_of(value);
            if text.is_empty() {
                continue;
            }
            let position = *positions.entry(&**key).or_insert_with(|| {
                columns.all.push(Column::titled(reading, key));
                columns.all.len() - 1
            });
            cells.push((position, text));
            if let Value::List(items) = &value.value {
                lists.entry(position).or_insert(&items[..]);
            }
        }
        rows.push(Values { cells, lists, place: item.place });
    }
    // Items differ in their keys, so a lesser key still serves those that lack the best.
    columns.forget_beaten(|best, own| {
        best < own && (best == Certainty::Named || own == Certainty::Suspect)
    });
    Ok(Records { reading, columns, rows, notation: None, default_units: Vec::new() })
}

/// Refuses an item that has a key twice, where the key is for a field that `matters`.
pub fn refuse_repeats(records: &Records, matters: impl Fn(Field) -> bool) -> Result<()> {
    let mut last_row = vec![None; records.columns.all.len()];
    for (row, values) in records.rows.iter().enumerate() {
        for (position, _) in &values.cells {
            let column = &records.columns.all[*position];
            if last_row[*position].replace(row) == Some(row) && column.field().is_some_and(&matters)
            {
                let message = format!("`{}` is given twice", column.title);
                return Err(records.reading.fault(values.place, message).into());
            }
        }
    }
    Ok(())
}

fn read_node(record: Record) -> Result<Node> {
    let key = record.text(Field::Id).ok_or_else(|| record.fault("a node has no `id`"))?;
    let degrees = |field: Field| {
        let Some(text) = record.text(field) else { return Ok(None) };
        let fault =
            || record.fault(format!("`{text}` is not a number, as `{}` must be", field.name()));
        record.number(text).map(Some).ok_or_else(fault)
    };
    let position = match (degrees(Field::Lon)?, degrees(Field::Lat)?) {
        (Some(lon), Some(lat)) => Some(Position { lon, lat }),
        (None, None) => None,
        _ => {
            record.reading().report_once(
                "dropped the coordinates of nodes that have only one of the two".into(),
            );
            None
        }
    };
    let label = record.text(Field::Name).map(str::to_owned);
    Ok(Node { key: key.to_owned(), label, position, place: record.place() })
}
