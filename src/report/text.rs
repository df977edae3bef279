//! The table on standard output.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use super::direction::spelled_out;
use crate::error::{counted, printable};
use crate::plan::{Lightpath, Plan, Status};
use crate::problem::Model;
use crate::words::word;

type Cell = fn(&Lightpath) -> Option<String>;

/// The columns for people. One is left out where no lightpath has a value for it.
const COLUMNS: [(&str, Cell); 15] = [
    ("demand", |path| Some(path.demand.clone())),
    ("role", |path| path.role.map(|role| role.name().into())),
    ("segment", |path| path.segment.map(|number| number.to_string())),
    ("two-way", |path| path.is_two_way().then(|| "yes".into())),
    ("first slot", |path| Some(path.first_slot.to_string())),
    ("slots", |path| Some(path.slots.to_string())),
    ("modulation", |path| path.modulation.clone()),
    ("carriers", |path| path.carriers.map(|count| count.to_string())),
    ("km", |path| path.km.map(|km| format!("{km:.1}"))),
    ("OSNR dB", |path| path.osnr_db.map(|db| format!("{db:.2}"))),
    ("margin dB", |path| path.margin_db.map(|db| format!("{db:.2}"))),
    ("n", |path| path.channel.map(|channel| channel.n.to_string())),
    ("m", |path| path.channel.map(|channel| channel.m.to_string())),
    ("frequencies", |path| {
        path.channel.map(|channel| format!("{:.5}-{:.5} THz", channel.low_thz, channel.high_thz))
    }),
    ("route", |path| Some(path.route.join(" > "))),
];

/// The header, then a row for each lightpath.
pub(super) fn rows(plan: &Plan) -> Vec<Vec<String>> {
    let columns: Vec<_> = COLUMNS
        .iter()
        .filter(|(_, cell)| plan.lightpaths.iter().any(|path| cell(path).is_some()))
        .collect();
    let header = columns.iter().map(|(title, _)| (*title).to_owned()).collect();
    let body = plan
        .lightpaths
        .iter()
        .map(|path| columns.iter().map(|(_, cell)| cell(path).unwrap_or_default()).collect());
    [header].into_iter().chain(body).collect()
}

/// The header, a row for each mode and site, and the totals.
pub(super) fn materials(plan: &Plan) -> Vec<Vec<String>> {
    let lines = plan.transponders.iter();
    let (count, regenerating) =
        lines.clone().fold((0, 0), |sums, line| (sums.0 + line.count, sums.1 + line.regenerating));
    let width = if regenerating > 0 { 4 } else { 3 };
    let row = |cells: [&str; 4]| cells[..width].iter().map(|&cell| cell.to_owned()).collect();
    let counts = |mode: &str, site: &str, count: u64, regenerating: u64| {
        row([mode, site, &count.to_string(), &regenerating.to_string()])
    };
    let mut rows = vec![row(["modulation", "site", "transponders", "regenerating"])];
    rows.extend(
        lines.map(|line| counts(&line.modulation, &line.site, line.count, line.regenerating)),
    );
    rows.push(counts("total", "", count, regenerating));
    rows
}

/// The headline comes last, where it stays in view under a long table.
pub fn table(plan: &Plan) -> String {
    let mut parts = Vec::new();
    if !plan.lightpaths.is_empty() {
        parts.push(align(&rows(plan)));
    }
    if !plan.blocked.is_empty() {
        let blocked = plan
            .blocked
            .iter()
            .map(|blocked| vec![blocked.demand.clone(), blocked.reason.name().into()]);
        parts.push(align(
            &[vec!["blocked".into(), "reason".into()]]
                .into_iter()
                .chain(blocked)
                .collect::<Vec<_>>(),
        ));
    }
    if !plan.transponders.is_empty() {
        parts.push(align(&materials(plan)));
    }
    let by = plan.solver.as_ref().map(|solver| {
        let model = plan.model.map_or(String::new(), |model| format!("{} by ", word(&model)));
        let time = solver.seconds.map_or(String::new(), |seconds| format!(" in {seconds:.3} s"));
        printable(&format!("{model}{}{time} ({}); ", solver.name, solver.status))
    });
    parts.push(format!("{}\n{}plan validated\n", headline(plan), by.unwrap_or_default()));
    parts.join("\n")
}

/// "40 demands in 153 slots: optimal over 3 candidate routes".
pub fn headline(plan: &Plan) -> String {
    let served = plan.served_count();
    let spectrum = plan.used_spectrum();
    let demands = match plan.blocked.len() {
        0 => counted(served, "demand"),
        blocked => format!("{served} of {}", counted(served + blocked, "demand")),
    };
    let scope = match (plan.model, plan.paths) {
        (Some(Model::Ilp1), _) | (Some(Model::Routing), None) => " over all routes".into(),
        (_, Some(paths)) => format!(" over {}", counted(paths as usize, "candidate route")),
        _ => String::new(),
    };
    let most = plan.traffic_bound.map(|bound| format!("traffic of at most {bound}"));
    let most = most.or(plan.served_bound.map(|bound| format!("at most {bound}")));
    let least_slots = plan.lower_bound.filter(|_| plan.blocked.is_empty());
    let verdict = match (plan.status, plan.cost.zip(plan.cost_bound), least_slots, most) {
        (Status::Optimal, ..) => format!("optimal{scope}"),
        (_, Some((cost, bound)), ..) => {
            let gap = (bound > 0.0).then(|| 100.0 * (cost - bound).max(0.0) / bound);
            let gap = gap.map_or(String::new(), |gap| format!(" (gap {gap:.2}%)"));
            format!("feasible; the lower bound on cost{scope} is {bound}{gap}")
        }
        (_, _, Some(bound), _) => {
            format!(
                "feasible; the lower bound{scope} is {bound} (gap {:.2}%)",
                100.0 * f64::from(spectrum - bound) / f64::from(bound.max(1))
            )
        }
        (.., Some(most)) => format!("feasible; {most} can be served{scope}"),
        _ => "feasible; no lower bound is known".into(),
    };
    let traffic = plan.traffic.map_or(String::new(), |traffic| format!(", traffic {traffic}"));
    let cost = plan.cost.map_or(String::new(), |cost| format!(", cost {cost}"));
    format!("{demands} in {}{traffic}{cost}: {verdict}", counted(spectrum as usize, "slot"))
}

/// A cell as a terminal shows it.
struct ShownCell<'a> {
    text: Cow<'a, str>,
    width: usize,
}

impl<'a> ShownCell<'a> {
    fn new(cell: &'a str) -> Self {
        if cell.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            return Self { text: cell.into(), width: cell.len() };
        }
        let text = spelled_out(&printable(cell));
        Self { width: text.width(), text: text.into() }
    }
}

/// Rows as columns of text. After the first, a column of numbers is set right.
pub fn align(rows: &[Vec<String>]) -> String {
    let rows: Vec<Vec<_>> =
        rows.iter().map(|row| row.iter().map(|cell| ShownCell::new(cell)).collect()).collect();
    let columns = (0..rows.first().map_or(0, Vec::len)).map(|column| {
        let is_number =
            |cell: &ShownCell| cell.text.chars().all(|c| c.is_ascii_digit() || ".,-~".contains(c));
        let width = rows.iter().map(|row| row[column].width).max().unwrap_or(0);
        (width, column > 0 && rows[1..].iter().all(|row| is_number(&row[column])))
    });
    let columns: Vec<_> = columns.collect();
    let mut text = String::new();
    for row in &rows {
        let line_start = text.len();
        for (cell, &(width, is_set_right)) in row.iter().zip(&columns) {
            let padding = width - cell.width;
            let before = if is_set_right { padding } else { 0 };
            text.extend(std::iter::repeat_n(' ', before));
            text.push_str(&cell.text);
            text.extend(std::iter::repeat_n(' ', padding - before + 2));
        }
        text.truncate(line_start + text[line_start..].trim_end().len());
        text.push('\n');
    }
    text
}

/// "937,050".
pub fn thousands(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        higher => format!("{},{:03}", thousands(higher), number % 1000),
    }
}
