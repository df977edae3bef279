//! The page's section on what limits the plan.

use serde_json::{Value, json};

use super::direction::isolated;
use super::tables::spaced;
use super::view::View;
use crate::error::counted;
use crate::instance::Fibres;
use crate::plan::{Bottleneck, LimitingLink, Measure};

pub fn section(view: &View) -> Value {
    let Some(bottleneck) = &view.bottleneck else {
        return json!({"verdict": "The instance is too large for this to be worked out in a few seconds.", "links": []});
    };
    let names =
        bottleneck.crossing.iter().map(|&demand| isolated(&view.instance.demands[demand].id));
    json!({
        "verdict": verdict(bottleneck),
        "links": bottleneck.links.iter().map(|link| row(view, bottleneck, link)).collect::<Vec<_>>(),
        "with_all_widened": bottleneck.with_all_widened.map(|bound| prospect(bottleneck, bound)),
        "crossing": crossing(bottleneck),
        "crossing_names": names.collect::<Vec<_>>().join(", "),
        "crossing_numbers": spaced(bottleneck.crossing.iter().copied()),
    })
}

fn verdict(bottleneck: &Bottleneck) -> String {
    let Bottleneck { measure, achieved, bound, .. } = *bottleneck;
    let routes = match bottleneck.paths {
        Some(paths) => counted(paths as usize, "candidate route"),
        None => "all routes".into(),
    };
    let best = amount(measure, bound);
    let (limit, own) = match measure {
        Measure::Slots => (format!("need at least {best}"), "uses"),
        Measure::Cost => (format!("force a {best} or more"), "costs"),
        Measure::Served | Measure::Traffic => (format!("allow at most {best}"), "serves"),
    };
    let caveat = match bottleneck.is_rough {
        true => {
            " The instance is large for the time given to this, so take these figures as a rough guide."
        }
        false => "",
    };
    let plan = format!("The plan {own} {achieved}.{caveat}");
    match (bottleneck.links.is_empty(), measure) {
        (false, _) => format!("Over {routes}, the loads on the links {limit}. {plan}"),
        (true, Measure::Cost) => format!(
            "No link's load was found to limit it. Over {routes}, the cheapest transponders for each demand come to {bound}. {plan}"
        ),
        (true, Measure::Slots) => format!(
            "No link's load was found to limit it. One lightpath needs {best} by itself, through its width, its pin or reserved slots. {plan}"
        ),
        (true, _) => format!(
            "No link's load was found to limit it. A demand's width, a pin or reserved slots may keep it out of the band. {plan}"
        ),
    }
}

fn row(view: &View, bottleneck: &Bottleneck, limiting: &LimitingLink) -> Value {
    let link = &view.instance.network[limiting.link];
    let is_two_way = limiting.fibres.len() > 1 || link.fibres == Fibres::Shared;
    let ends = view.ends(limiting.fibres[0], is_two_way, usize::MAX);
    let widened = limiting.when_widened.map(|bound| prospect(bottleneck, bound));
    json!({
        "link": limiting.link.index(),
        "name": format!("{} ({ends})", isolated(&link.id)),
        "percent": (100.0 * limiting.price_share).round() as u32,
        "when_widened": widened.unwrap_or("not worked out in time".into()),
    })
}

/// A bound with more fibres, and how far it is from the plan.
fn prospect(bottleneck: &Bottleneck, bound: f64) -> String {
    let Bottleneck { measure, achieved, .. } = *bottleneck;
    let best = amount(measure, bound);
    if bound == achieved {
        format!("{best}: no gain")
    } else if bound == bottleneck.bound {
        format!("{best}: the same bound")
    } else {
        best
    }
}

fn amount(measure: Measure, value: f64) -> String {
    match measure {
        Measure::Slots => counted(value as usize, "slot"),
        Measure::Served => counted(value as usize, "demand"),
        Measure::Traffic => format!("traffic of {value}"),
        Measure::Cost => format!("cost of {value}"),
    }
}

fn crossing(bottleneck: &Bottleneck) -> String {
    let links = if bottleneck.links.len() == 1 { "this link" } else { "one of these links" };
    match bottleneck.crossing.len() {
        0 => "No demand is known to be forced onto these links, as there are ways around them."
            .into(),
        count => format!("{} must cross {links}", counted(count, "demand")),
    }
}
