//! Fibres by slots: a row for each fibre, and a bar in it for each lightpath.

use std::ops::Range;

use super::direction::isolated;
use super::legend;
use super::sharing;
use super::svg::{Drawing, FAINT, INK, PALETTE, escape, label, rect, text_width, tick_step};
use super::view::{Drawn, View};
use crate::instance::{FibreId, Role, SLOT_THZ};

/// Neighbours differ in shade, so that they stay apart where a border would be too thin to see.
const WORKING: [&str; 3] = [PALETTE[0], "#3d93c6", "#005484"];
const GUARD: &str = "#aab1b8";
const AXIS_HEIGHT: f64 = 19.0;
const RIGHT_MARGIN: f64 = 18.0;

pub struct Layout {
    pub width: f64,
    /// Of the fibres' and the demands' names.
    pub font_size: f64,
    pub longest_node_name: usize,
    /// A network with more fibres shows its fullest.
    pub most_rows: usize,
}

pub const WIDE: Layout =
    Layout { width: 950.0, font_size: 10.0, longest_node_name: 16, most_rows: usize::MAX };

struct Frame {
    left: f64,
    top: f64,
    plot_width: f64,
    row_height: f64,
    slots: u32,
    /// The fibres shown, ascending.
    rows: Vec<FibreId>,
}

impl Frame {
    fn x(&self, slot: f64) -> f64 {
        self.left + (slot / f64::from(self.slots)).min(1.0) * self.plot_width
    }

    fn y(&self, fibre: FibreId) -> Option<f64> {
        Some(self.top + self.rows.binary_search(&fibre).ok()? as f64 * self.row_height)
    }

    fn bottom(&self) -> f64 {
        self.top + self.rows.len() as f64 * self.row_height
    }

    /// Path data for a bar on each fibre, as far as it is in the frame.
    fn bars(&self, fibres: &[FibreId], slots: &Range<u32>) -> String {
        let (x, height) = (self.x(slots.start.into()), self.row_height - 2.0);
        let width = self.x(slots.end.into()) - x;
        let rows = fibres.iter().filter(|_| width > 0.0).filter_map(|&fibre| self.y(fibre));
        rows.map(|y| format!("M{x:.2} {}h{width:.2}v{height}h-{width:.2}z", y + 1.0)).collect()
    }
}

pub fn draw(view: &View, layout: &Layout) -> Drawing {
    let rows = shown_fibres(view, layout.most_rows);
    let names: Vec<_> =
        rows.iter().map(|&fibre| view.fibre_ends(fibre, layout.longest_node_name)).collect();
    let widest_name = names.iter().map(|name| text_width(name)).fold(40.0, f64::max);
    let left = (widest_name * layout.font_size / 12.0 + 10.0).min(0.6 * layout.width).round();
    let mut frame = Frame {
        left,
        top: 0.0,
        plot_width: layout.width - left - RIGHT_MARGIN,
        row_height: if rows.len() > 24 { layout.font_size + 2.0 } else { 20.0 },
        // A band that is mostly empty would squeeze the plan into a corner.
        slots: if view.capacity <= 2 * view.spectrum { view.capacity } else { view.spectrum }
            .max(1),
        rows,
    };
    frame.top = AXIS_HEIGHT * if view.instance.band.start_thz.is_some() { 2.0 } else { 1.0 } + 4.0;

    let [guards, reserved, shared] =
        [guard_bars(view, &frame), reserved_bars(view, &frame), shared_bars(view, &frame)];
    let shows = |role: Role| {
        let mut own = view.paths.iter().filter(|drawn| drawn.path.role() == role);
        own.any(|drawn| drawn.fibres.iter().any(|&fibre| frame.y(fibre).is_some()))
    };
    let kinds = [
        ("working", WORKING[0], shows(Role::Working)),
        ("backup", "url(#backup)", shows(Role::Backup)),
        ("shared by backups", "url(#shared)", !shared.is_empty()),
        ("guard band", GUARD, !guards.is_empty()),
        ("reserved", "url(#reserved)", !reserved.is_empty()),
    ];
    let entries = kinds.into_iter().filter(|&(.., is_drawn)| is_drawn);
    let entries: Vec<_> =
        entries.map(|(name, fill, _)| (name, rect(0.0, 0.0, 18.0, 11.0, fill))).collect();
    let legend = legend::draw(&entries, 4.0, layout.width);

    let mut plot = slot_axis(&frame) + &frequency_axis(view, &frame);
    plot += &fibre_rows(view, &frame, &names, layout.font_size);
    plot += &format!("<path class=\"guard\" d=\"{guards}\" fill=\"{GUARD}\"/>\n");
    plot += &format!("<path class=\"reserved\" d=\"{reserved}\" fill=\"url(#reserved)\"/>\n");
    plot += &lightpaths(view, &frame);
    plot += &format!(
        "<path class=\"shared\" d=\"{shared}\" fill=\"url(#shared)\" pointer-events=\"none\"/>\n"
    );
    plot += &demand_names(view, &frame, layout.font_size);
    let mut bottom = frame.bottom();
    for note in omissions(view, &frame) {
        bottom += 16.0;
        plot += &label(layout.width - RIGHT_MARGIN, bottom, "end", &note);
    }
    let body = format!(
        "{}{}<g transform=\"translate(0 {})\">\n{plot}</g>\n",
        patterns(),
        legend.body,
        legend.height
    );
    Drawing { width: layout.width, height: legend.height + bottom + 6.0, body }
}

fn shown_fibres(view: &View, most: usize) -> Vec<FibreId> {
    let mut fibres = view.fullest_first();
    fibres.truncate(most);
    fibres.sort_unstable();
    fibres
}

fn omissions(view: &View, frame: &Frame) -> Vec<String> {
    let (rows, fibres) = (frame.rows.len(), view.instance.network.fibres.len());
    let notes = [
        (rows < fibres).then(|| format!("the {rows} fullest of {fibres} fibres")),
        (frame.slots < view.capacity)
            .then(|| format!("the first {} of the band's {} slots", frame.slots, view.capacity)),
    ];
    notes.into_iter().flatten().collect()
}

/// Patterns as well as colours, so that the kinds also differ in print.
fn patterns() -> String {
    let pattern = |id: &str, angle: i32, ground: &str, line: &str| {
        format!(
            "<pattern id=\"{id}\" width=\"5\" height=\"5\" patternUnits=\"userSpaceOnUse\" patternTransform=\"rotate({angle})\">{}{}</pattern>",
            rect(0.0, 0.0, 5.0, 5.0, ground),
            rect(0.0, 0.0, 1.3, 5.0, line),
        )
    };
    format!(
        "<defs>{}{}{}</defs>\n",
        pattern("backup", 45, PALETTE[1], "#fbe7b8"),
        pattern("shared", -45, "#8a4b00", PALETTE[1]),
        pattern("reserved", -45, "#fff", INK)
    )
}

fn slot_axis(frame: &Frame) -> String {
    let step = tick_step(frame.slots.into(), (frame.plot_width / 36.0).min(12.0)).max(1.0);
    let (top, height) = (frame.top - 4.0, frame.bottom() - frame.top + 4.0);
    let mut axis = label(frame.left - 20.0, top - 3.0, "end", "slot");
    for slot in (0..=frame.slots).step_by(step as usize) {
        let x = frame.x(slot.into());
        axis += &rect(x - 0.5, top, 1.0, height, FAINT);
        axis += &label(x, top - 3.0, "middle", &slot.to_string());
    }
    axis
}

/// Its ticks are at round frequencies, which need not be the edges of slots.
fn frequency_axis(view: &View, frame: &Frame) -> String {
    let Some(start_thz) = view.instance.band.start_thz else { return String::new() };
    let span_thz = f64::from(frame.slots) * SLOT_THZ;
    let step_thz = tick_step(span_thz, (frame.plot_width / 50.0).min(10.0));
    let decimals = (-step_thz.log10() - 1e-9).ceil().max(0.0) as usize;
    let first = (start_thz / step_thz - 1e-6).ceil() as i64;
    let last = ((start_thz + span_thz) / step_thz + 1e-6).floor() as i64;
    let y = AXIS_HEIGHT + 1.0;
    let mut axis = label(frame.left - 24.0, y - 5.0, "end", "THz");
    axis += &rect(frame.left, y, frame.plot_width, 0.6, INK);
    for thz in (first..=last).map(|tick| tick as f64 * step_thz) {
        let x = frame.x((thz - start_thz) / SLOT_THZ);
        axis += &rect(x - 0.3, y - 3.0, 0.6, 3.0, INK);
        axis += &label(x, y - 5.0, "middle", &format!("{thz:.decimals$}"));
    }
    format!("<g class=\"frequencies\">\n{axis}</g>\n")
}

fn fibre_rows(view: &View, frame: &Frame, names: &[String], font_size: f64) -> String {
    let mut rows = format!("<g font-size=\"{font_size}\">\n");
    for (row, (&fibre, name)) in frame.rows.iter().zip(names).enumerate() {
        let bottom = frame.top + (row + 1) as f64 * frame.row_height;
        let baseline = bottom - frame.row_height / 2.0 + 0.35 * font_size;
        rows += &format!(
            "<g data-picks-link=\"{}\">{}</g>{}",
            view.instance.network.link_of(fibre).index(),
            label(frame.left - 6.0, baseline, "end", name),
            rect(frame.left, bottom - 0.25, frame.plot_width, 0.5, FAINT)
        );
    }
    rows + "</g>\n"
}

fn guard_bars(view: &View, frame: &Frame) -> String {
    let above = |Drawn { path, fibres, .. }: &Drawn| {
        frame.bars(fibres, &(path.end()..path.end() + view.instance.guard_band))
    };
    view.paths.iter().map(above).collect()
}

fn reserved_bars(view: &View, frame: &Frame) -> String {
    let on = |&fibre: &FibreId| {
        view.reserved_on(fibre).into_iter().map(move |slots| frame.bars(&[fibre], &slots))
    };
    frame.rows.iter().flat_map(on).collect()
}

fn shared_bars(view: &View, frame: &Frame) -> String {
    let shared = sharing::shared_slots(view);
    let on = |&fibre: &FibreId| {
        shared[fibre.index()].iter().map(move |slots| frame.bars(&[fibre], slots))
    };
    frame.rows.iter().flat_map(on).collect()
}

/// One element for each lightpath, in the plan's order, which the page's script relies on.
fn lightpaths(view: &View, frame: &Frame) -> String {
    let border = (frame.plot_width / f64::from(frame.slots) / 4.0).min(0.8);
    let mut out = format!("<g stroke=\"#fff\" stroke-width=\"{border:.2}\">\n");
    for Drawn { path, demand, fibres, .. } in &view.paths {
        let (class, fill) = if path.role() == Role::Backup {
            ("backup", "url(#backup)")
        } else {
            ("working", WORKING[demand % WORKING.len()])
        };
        let segment = path.segment.map_or(String::new(), |number| format!(", segment {number}"));
        let title = escape(&format!(
            "{} ({class}{segment}): slots {} to {}",
            isolated(&path.demand),
            path.first_slot,
            path.end() - 1
        ));
        let bars = frame.bars(fibres, &(path.first_slot..path.end()));
        out += &format!(
            "<path class=\"{class}\" data-demand=\"{demand}\" d=\"{bars}\" fill=\"{fill}\"><title>{title}</title></path>\n"
        );
    }
    out + "</g>\n"
}

/// On the working bars that have room for them.
fn demand_names(view: &View, frame: &Frame, font_size: f64) -> String {
    let mut out = format!("<g font-size=\"{font_size}\" fill=\"#fff\" pointer-events=\"none\">\n");
    for Drawn { path, fibres, .. } in &view.paths {
        let (left, right) = (frame.x(path.first_slot.into()), frame.x(path.end().into()));
        let name = isolated(&path.demand);
        if path.role() == Role::Backup || right - left < text_width(&name) * font_size / 12.0 + 4.0
        {
            continue;
        }
        for y in fibres.iter().filter_map(|&fibre| frame.y(fibre)) {
            let baseline = y + frame.row_height / 2.0 + 0.35 * font_size;
            out += &label(left.midpoint(right), baseline, "middle", &name);
        }
    }
    out + "</g>\n"
}
