//! The report: one page with no outside files. It is drawn here, and its script only picks and filters.

use serde_json::json;

use super::direction::isolated;
use super::text::{self, headline};
use super::view::View;
use super::{bottleneck, network_map, spectrum_map, tables};
use crate::error::{Error, Result};

pub fn page(view: &View) -> Result<String> {
    let plan = view.plan;
    let fibre_row = |fibre| tables::fibre(view, fibre);
    let materials = text::materials(plan).into_iter().map(|row| tables::all_isolated(&row));
    let (bound_name, bound) = if plan.cost_bound.is_some() {
        ("lower bound on cost", plan.cost_bound)
    } else if plan.blocked.is_empty() {
        ("lower bound", plan.lower_bound.map(f64::from))
    } else if plan.traffic_bound.is_some() {
        ("most traffic that can be served", plan.traffic_bound)
    } else {
        ("most that can be served", plan.served_bound.map(f64::from))
    };
    let context = json!({
        "title": isolated(view.instance.name.as_deref().unwrap_or("Spectrum plan")),
        "headline": headline(plan),
        "spectrum": view.spectrum,
        "band": view.instance.band.slots,
        "capacity": view.describe_capacity(),
        "cost": plan.cost.map(|cost| cost.to_string()),
        "bounds_cost": plan.cost_bound.is_some(),
        "bound_name": bound_name,
        "bound": bound.map_or("unknown".into(), |bound| bound.to_string()),
        "status": plan.status.name(),
        "network_map": network_map::draw(view, network_map::WIDE).element("role=\"img\" aria-label=\"The network\""),
        "spectrum_map": spectrum_map::draw(view, &spectrum_map::WIDE).element("role=\"img\" aria-label=\"Slots in use on each fibre\""),
        "bottlenecks": view.fullest().into_iter().map(fibre_row).collect::<Vec<_>>(),
        "limits": bottleneck::section(view),
        "fibres": view.fibres().map(fibre_row).collect::<Vec<_>>(),
        "lightpaths": tables::lightpaths(view),
        "regenerates": !view.regenerator_sites().is_empty(),
        "blocked": tables::blocked(view),
        "materials": (!plan.transponders.is_empty()).then(|| materials.collect::<Vec<_>>()),
        "style": include_str!("../../templates/report/style.css"),
        "script": include_str!("../../templates/report/script.js"),
    });
    let render = |context| {
        tera::Tera::one_off(include_str!("../../templates/report/page.html"), &context, true)
    };
    tera::Context::from_serialize(&context)
        .and_then(render)
        .map_err(|error| Error::input(format!("cannot draw the report: {error}")))
}
