//! The page's section on what limits the plan.

use serde_json::{Value, json};

use super::direction::isolated;
use super::tables::spaced;
use super::view::View;
use crate::error::counted;
use crate::instance::Fibres;
use crate::plan::{Bottleneck, LimitingLink, Measure};
use crate::weights::tidy;

pub fn section(view: &View) -> Value {
    let bottleneck = match &view.bottleneck {
        _ if view.paths.is_empty() => return only("The plan has no lightpaths."),
        None => {
            return only("The instance is too large for this to be worked out in a few seconds.");
        }
        Some(bottleneck) => bottleneck,
    };
    let names =
        bottleneck.crossing.iter().map(|&demand| isolated(&view.instance.demands[demand].id));
    let verdict = [verdict(bottleneck)].into_iter().chain(caveats(view, bottleneck));
    json!({
        "verdict": verdict.collect::<Vec<_>>().join(" "),
        "links": bottleneck.links.iter().map(|link| row(view, bottleneck, link)).collect::<Vec<_>>(),
        "with_all_widened": bottleneck.with_all_widened.map(|bound| prospect(bottleneck, bound)),
        "crossing": crossing(bottleneck),
        "crossing_names": names.collect::<Vec<_>>().join(", "),
        "crossing_numbers": spaced(bottleneck.crossing.iter().copied()),
    })
}

fn only(verdict: &str) -> Value {
    json!({"verdict": verdict, "links": [], "with_all_widened": null})
}

fn verdict(bottleneck: &Bottleneck) -> String {
    let Bottleneck { measure, achieved, bound, .. } = *bottleneck;
    let routes = match bottleneck.paths {
        Some(paths) => {
            format!("With {} for each demand", counted(paths as usize, "candidate route"))
        }
        None => "On any routes".into(),
    };
    let best = amount(measure, bound);
    let limit = match (measure, bottleneck.links.is_empty()) {
        (Measure::Slots, false) => format!("the loads on the links need at least {best}"),
        (Measure::Cost, false) => format!("the loads on the links force a {best} or more"),
        (_, false) => format!("the loads on the links allow at most {best}"),
        (Measure::Slots, true) => format!(
            "one lightpath needs {best} by itself, through its width, its pin or reserved slots"
        ),
        (Measure::Cost, true) => format!(
            "the cheapest transponders come to {bound}, and the loads on the links prove no more"
        ),
        (_, true) => format!("the bound is {best}, and no link's load gives it"),
    };
    let verb = match measure {
        Measure::Slots => "uses",
        Measure::Cost => "costs",
        Measure::Served | Measure::Traffic => "serves",
    };
    format!("{routes}, {limit}. The plan {verb} {achieved}.")
}

fn caveats(view: &View, bottleneck: &Bottleneck) -> impl Iterator<Item = String> {
    let (plan, measure) = (view.plan, bottleneck.measure);
    let caveats = [
        (
            bottleneck.bound != bottleneck.achieved && !bottleneck.is_rough,
            "The loads leave out that each lightpath must keep one route and the same slots, which may explain the difference.",
        ),
        (
            bottleneck.is_rough,
            "The instance is large for the time given to this, so take these figures as a rough guide.",
        ),
        (
            measure == Measure::Slots && !plan.blocked.is_empty(),
            "The blocked demands are left out, as a second fibre on any link would not serve them.",
        ),
        (
            plan.model.is_none() && plan.objective.is_none(),
            "The plan's file names no objective, so it may have been made for another one.",
        ),
    ];
    caveats.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.into())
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
    let gain = tidy((bound - achieved).abs());
    match measure {
        _ if gain == 0.0 => format!("{best}: no gain"),
        Measure::Slots | Measure::Cost => format!("{best}: up to {gain} less"),
        Measure::Served | Measure::Traffic => format!("{best}: up to {gain} more"),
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
        0 => "No demand is known to be forced onto these links.".into(),
        count => format!("On those routes, {} must cross {links}", counted(count, "demand")),
    }
}
