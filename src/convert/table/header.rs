//! Which column holds which field.

use super::Context;
use super::grid::Row;
use crate::error::Result;

/// Each field's spellings, in lower case and without spaces or punctuation.
#[rustfmt::skip]
const SPELLINGS: [(&str, &[&str]); 17] = [
    ("id", &["id", "index", "linkid", "demandid", "nodeid", "edgeid"]),
    ("name", &["name", "label", "node", "nodename", "city", "site", "link"]),
    ("from", &[
        "from", "source", "src", "origin", "start", "fromnode", "sourcenode", "srcnode", "originnode", "startnode",
        "nodea", "node1", "sitea", "aend", "tail", "sourceid", "von",
    ]),
    ("to", &[
        "to", "target", "dst", "dest", "destination", "end", "sink", "tonode", "targetnode", "dstnode", "destnode",
        "destinationnode", "endnode", "nodeb", "nodez", "node2", "siteb", "sitez", "bend", "zend", "head", "targetid", "nach",
    ]),
    ("km", &["km", "length", "len", "distance", "dist", "lengthkm", "distancekm", "distkm", "lengthinkm", "distanceinkm", "kilometres", "kilometers"]),
    ("fibres", &["fibres", "fibers"]),
    ("slots", &[
        "slots", "slot", "slices", "width", "fs", "fsu", "fsus", "nslots", "numslots", "nbrslots", "nbslots", "numberofslots",
        "slotcount", "frequencyslots", "subcarriers", "demandslots", "widthslots", "sizeslots", "bandwidthslots",
    ]),
    ("gbps", &["gbps", "gbs", "gbits", "bitrate", "rate", "rategbps", "rategbs", "bitrategbps", "bitrategbs", "trafficgbps", "trafficgbs", "bandwidthgbps", "bandwidthgbs", "demandgbps", "demandgbs"]),
    ("traffic", &["traffic", "demand", "bandwidth", "volume", "value", "size"]),
    ("max_km", &["maxkm", "maxlength", "maxlengthkm", "maxdistance", "maxdistancekm", "reach", "reachkm", "maxreach"]),
    ("protection", &["protection"]),
    ("disjoint", &["disjoint"]),
    ("route", &["route"]),
    ("first_slot", &["firstslot"]),
    ("modulation", &["modulation"]),
    ("lon", &["lon", "lng", "long", "longitude"]),
    ("lat", &["lat", "latitude"]),
];

pub fn fields() -> impl Iterator<Item = &'static str> {
    SPELLINGS.iter().map(|(field, _)| *field)
}

pub struct Header<'a> {
    pub row: &'a Row,
    /// Each field and its column. A field that two headers could hold is listed twice.
    columns: Vec<(&'static str, usize)>,
}

fn fold(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl<'a> Header<'a> {
    /// `None` unless the row names two ends, or a node and its position.
    pub fn recognise(table: &Context, row: &'a Row) -> Result<Option<Self>> {
        let named = |header: &str| {
            table
                .hints
                .column
                .iter()
                .find(|(_, given)| fold(given) == fold(header))
                .map(|(field, _)| field)
        };
        let is_named = |field: &str| {
            row.filled().any(|(_, header)| named(header).is_some_and(|named| named == field))
        };
        let field_of = |header: &str| match named(header) {
            Some(named) => fields().find(|field| field == named),
            None => {
                let folded = fold(header);
                SPELLINGS
                    .iter()
                    .find(|(field, spellings)| {
                        spellings.contains(&folded.as_str()) && !is_named(field)
                    })
                    .map(|(field, _)| *field)
            }
        };
        let header = Self {
            row,
            columns: row
                .filled()
                .filter_map(|(column, header)| Some((field_of(header)?, column)))
                .collect(),
        };
        let names_nodes = (header.has("name") || header.has("id"))
            && ((header.has("lon") && header.has("lat"))
                || table.kind == Some(super::TableKind::Nodes));
        Ok((names_nodes || (header.has("from") && header.has("to"))).then_some(header))
    }

    pub fn has(&self, field: &str) -> bool {
        self.columns.iter().any(|(known, _)| *known == field)
    }

    /// The field's column, if just one header could hold it.
    pub fn column(&self, table: &Context, field: &str) -> Result<Option<usize>> {
        let mut columns =
            self.columns.iter().filter(|(known, _)| *known == field).map(|(_, column)| *column);
        match (columns.next(), columns.next()) {
            (Some(one), Some(other)) => {
                let message = format!(
                    "both `{}` and `{}` could hold `{field}`",
                    self.row.cell(one),
                    self.row.cell(other)
                );
                Err(table
                    .fault(self.row.place, message)
                    .hint(format!("pick one with --column {field}=HEADER"))
                    .into())
            }
            (column, _) => Ok(column),
        }
    }
}
