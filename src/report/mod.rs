//! A plan for people and for other programs: a table, JSON, YAML, CSV, a workbook, SVG and HTML.

mod bottleneck;
mod columns;
mod csv;
mod direction;
mod fibre_use;
mod figure;
pub mod gnpy;
mod html;
mod legend;
mod network_map;
mod node_labels;
mod node_layout;
mod sharing;
mod spectrum_map;
pub mod svg;
mod tables;
mod text;
mod view;
mod workbook;

pub use csv::inert;
pub use direction::isolated;
pub use text::{align, headline, table, thousands};

use std::path::Path;

use crate::error::{Error, Result};
use crate::files;
use crate::instance::Instance;
use crate::plan::{Bottleneck, Plan};
use crate::spec;
use crate::words::worded;
use view::View;

/// A way to write a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The table that `rsa solve` prints.
    Text,
    /// The JSON of `docs/plans.md`.
    Json,
    /// The same fields as YAML.
    Yaml,
    /// A row for each lightpath.
    Csv,
    /// The network beside the spectrum map.
    Svg,
    /// The interactive report, as one page.
    Html,
    /// An `.xlsx` file.
    Workbook,
    /// The network as SVG, for one column of a paper.
    NetworkMap,
    /// The spectrum map as SVG, for one column of a paper.
    SpectrumMap,
    /// GNPy's requests, each with its route, mode, N and M.
    Gnpy,
}

worded!(Format {
    Text => "txt",
    Json => "json",
    Yaml => "yaml",
    Csv => "csv",
    Svg => "svg",
    Html => "html",
    Workbook => "xlsx",
    NetworkMap => "map",
    SpectrumMap => "spectrum-map",
    Gnpy => "gnpy",
});

impl Format {
    /// Whether `rsa` can read the plan back from it.
    pub(crate) fn holds_plan(self) -> bool {
        matches!(self, Self::Json | Self::Yaml | Self::Csv | Self::Workbook)
    }

    pub(crate) fn of_file(path: &Path) -> Result<Self> {
        Ok(match files::format_extension(path).as_str() {
            "txt" => Self::Text,
            "json" => Self::Json,
            "yaml" | "yml" => Self::Yaml,
            "csv" => Self::Csv,
            "xlsx" => Self::Workbook,
            "svg" => Self::Svg,
            "html" | "htm" => Self::Html,
            _ => {
                let error = Error::input(format!(
                    "the extension of `{}` names no plan format",
                    path.display()
                ));
                return Err(error.hint("end it in .json, .yaml, .csv, .xlsx, .html, .svg or .txt"));
            }
        })
    }

    /// The plan must be valid for the instance. Only the page asks for its `bottleneck`.
    pub(crate) fn render(
        self,
        instance: &Instance,
        plan: &Plan,
        bottleneck: impl FnOnce() -> Option<Bottleneck>,
    ) -> Result<Vec<u8>> {
        let text = match self {
            Self::Text => table(plan),
            Self::Json => json(plan),
            Self::Yaml => spec::write::to_yaml(&document(plan)),
            Self::Csv => csv::table(plan),
            Self::Svg => figure::document(&View::new(instance, plan)),
            Self::Html => html::page(&View::new(instance, plan).with(bottleneck()))?,
            Self::NetworkMap => figure::network_in_a_column(&View::new(instance, plan)),
            Self::SpectrumMap => figure::spectrum_in_a_column(&View::new(instance, plan)),
            Self::Gnpy => gnpy::services(instance, plan)?,
            Self::Workbook => return workbook::bytes(&View::new(instance, plan)),
        };
        Ok(text.into_bytes())
    }
}

fn document(plan: &Plan) -> spec::write::Document {
    match serde_json::to_value(plan) {
        Ok(serde_json::Value::Object(fields)) => fields,
        _ => spec::write::Document::new(),
    }
}

/// A line for each field and for each item of a list, so that plans compare well with `diff`.
pub fn json(plan: &Plan) -> String {
    let field = |(key, value): (&String, &serde_json::Value)| match key.as_str() {
        "lightpaths" => format!("  \"{key}\": {}", json_lines(&plan.lightpaths)),
        "blocked" => format!("  \"{key}\": {}", json_lines(&plan.blocked)),
        _ => format!("  \"{key}\": {value}"),
    };
    let mut fields: Vec<_> = document(&plan.without_lists()).iter().map(field).collect();
    if !plan.transponders.is_empty() {
        fields.push(format!("  \"transponders\": {}", json_lines(&plan.transponders)));
    }
    spec::write::escape_unprintable(&format!("{{\n{}\n}}\n", fields.join(",\n")))
}

fn json_lines(items: &[impl serde::Serialize]) -> String {
    if items.is_empty() {
        return "[]".into();
    }
    let lines: Vec<_> = items.iter().filter_map(|item| serde_json::to_string(item).ok()).collect();
    format!("[\n    {}\n  ]", lines.join(",\n    "))
}
