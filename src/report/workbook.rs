//! A plan as a workbook. Its lightpaths and blocked demands can be read back.

use super::columns;
use super::text::headline;
use super::view::View;
use crate::error::Result;
use crate::files::{self, Cell};
use crate::instance::{Fibres, Traffic};
use crate::plan::{Plan, SHEET_NAMES};

type Rows = Vec<Vec<Cell>>;

pub fn bytes(view: &View) -> Result<Vec<u8>> {
    let sheets =
        [summary(view), lightpaths(view.plan), link_use(view), blocked(view), materials(view.plan)];
    files::to_xlsx(&SHEET_NAMES.into_iter().zip(sheets).collect::<Vec<_>>())
}

fn table(titles: &[&str], rows: impl Iterator<Item = Vec<Cell>>) -> Rows {
    [titles.iter().copied().map(Cell::text).collect()].into_iter().chain(rows).collect()
}

fn summary(view: &View) -> Rows {
    let plan = view.plan;
    let served = plan.served_count();
    let facts = [
        ("Result", Cell::Text(headline(plan))),
        ("Status", Cell::text(plan.status.name())),
        ("Demands served", Cell::Number(served as f64)),
        ("Most that can be served", Cell::number(plan.served_bound)),
        ("Demands blocked", Cell::Number(plan.blocked.len() as f64)),
        ("Traffic served", Cell::number(plan.traffic)),
        ("Most traffic that can be served", Cell::number(plan.traffic_bound)),
        ("Spectrum (slots)", Cell::Number(view.spectrum.into())),
        ("Lower bound (slots)", Cell::number(plan.lower_bound.filter(|_| plan.blocked.is_empty()))),
        ("Band (slots)", Cell::number(view.instance.band.slots)),
        ("Guard band (slots)", Cell::Number(view.instance.guard_band.into())),
        ("Cost", Cell::number(plan.cost)),
        ("Lower bound on cost", Cell::number(plan.cost_bound)),
    ];
    let known = facts.into_iter().filter(|(_, cell)| !matches!(cell, Cell::Empty));
    let title = view.instance.name.as_deref().unwrap_or("Spectrum plan");
    table(&[title], known.map(|(name, cell)| vec![Cell::text(name), cell]))
}

fn lightpaths(plan: &Plan) -> Rows {
    let columns = columns::of(plan);
    let titles: Vec<_> = columns.iter().map(|(title, _)| *title).collect();
    let rows =
        plan.lightpaths.iter().map(|path| columns.iter().map(|(_, cell)| cell(path)).collect());
    table(&titles, rows)
}

/// A row for each fibre.
fn link_use(view: &View) -> Rows {
    let network = &view.instance.network;
    let rows = view.fibres().zip(&network.fibres).map(|(fibre, &hop)| {
        let (hop, used) = (network[hop], view.fibre_use(fibre));
        // A spreadsheet would take `1-5` for a date once it is edited.
        let free: Vec<_> =
            used.free.iter().map(|run| format!("{} to {}", run.start, run.end - 1)).collect();
        let link = &network[hop.link];
        vec![
            Cell::text(&link.id),
            Cell::text(&network[hop.tail].name),
            Cell::text(&network[hop.head].name),
            Cell::text(if link.fibres == Fibres::Shared { "both ways" } else { "one way" }),
            Cell::number(link.km),
            Cell::Number(used.used_slots.into()),
            Cell::Number(used.percent().into()),
            Cell::Number(used.widest_free().into()),
            Cell::Text(free.join("; ")),
        ]
    });
    table(
        &[
            "link",
            "from",
            "to",
            "direction",
            "km",
            "slots_used",
            "per_cent_used",
            "widest_free",
            "free_slots",
        ],
        rows,
    )
}

fn blocked(view: &View) -> Rows {
    let network = &view.instance.network;
    let rows = view.blocked().map(|(demand, reason)| {
        let (slots, gbps) = match demand.traffic {
            Traffic::Slots(slots) => (Some(slots), None),
            Traffic::Gbps(gbps) => (None, Some(gbps)),
        };
        vec![
            Cell::text(&demand.id),
            Cell::text(&network[demand.from].name),
            Cell::text(&network[demand.to].name),
            Cell::number(gbps),
            Cell::number(slots),
            Cell::text(reason.name()),
        ]
    });
    table(&["demand", "from", "to", "gbps", "slots", "reason"], rows)
}

fn materials(plan: &Plan) -> Rows {
    let rows = plan.transponders.iter().map(|line| {
        let counts = [line.count, line.regenerating].map(|count| Cell::Number(count as f64));
        [Cell::text(&line.modulation), Cell::text(&line.site)].into_iter().chain(counts).collect()
    });
    table(&["modulation", "site", "transponders", "regenerating"], rows)
}
