//! The layout of a figure: its panels, and the legend beside them.

use super::Measure;
use super::axis::Axis;
use super::series::{self, Point};
use crate::experiment::study::Study;
use crate::experiment::summary::Group;
use crate::report::isolated;
use crate::report::svg::{Drawing, FAINT, label, rect, shorten};

const PANEL_WIDTH: f64 = 340.0;
const PANEL_HEIGHT: f64 = 230.0;
/// The room beside each panel for its axis, and between two rows for their titles.
const LEFT_MARGIN: f64 = 76.0;
const ROW_GAP: f64 = 90.0;
const PANELS_ACROSS: usize = 3;
/// Methods stand side by side, so that equal values hide nothing: this far apart if there is room.
const DODGE: f64 = 7.0;
const LEGEND_WIDTH: f64 = 240.0;
const LEGEND_ROW: f64 = 20.0;

struct Panel<'a> {
    left: f64,
    bottom: f64,
    /// One family's, by ascending number of demands.
    groups: Vec<&'a Group<'a>>,
    axis: &'a Axis,
}

pub fn draw(study: &Study, groups: &[Group], measure: &Measure) -> Drawing {
    let spreads = groups.iter().flat_map(|group| &group.tallies).filter_map(measure.value);
    let axis =
        &Axis::covering(measure.scale, spreads.flat_map(|spread| [spread.least, spread.most]));
    let families = by_family(groups);
    let across = families.len().min(PANELS_ACROSS) as f64;
    let down = families.len().div_ceil(PANELS_ACROSS) as f64;

    let title = label(LEFT_MARGIN, 24.0, "start", &shorten(&study.name, 60));
    let mut body = format!("<g font-size=\"15\">{title}</g>\n");
    for (number, groups) in families.into_iter().enumerate() {
        let left = LEFT_MARGIN + (number % PANELS_ACROSS) as f64 * (PANEL_WIDTH + LEFT_MARGIN);
        let bottom = (1 + number / PANELS_ACROSS) as f64 * (PANEL_HEIGHT + ROW_GAP) - 24.0;
        let panel = Panel { left, bottom, groups, axis };
        body += &(panel.frame(&measure.axis_title) + &panel.series(study.methods.len(), measure));
    }
    let right = across * (PANEL_WIDTH + LEFT_MARGIN) + 24.0;
    let (legend, legend_bottom) = legend(study, right);
    let height = (down * (PANEL_HEIGHT + ROW_GAP) + 24.0).max(legend_bottom);
    Drawing { width: right + LEGEND_WIDTH, height, body: body + &legend }
}

fn by_family<'a>(groups: &'a [Group]) -> Vec<Vec<&'a Group<'a>>> {
    let mut families: Vec<Vec<&Group>> = Vec::new();
    for group in groups {
        match families.iter_mut().find(|family| family[0].family == group.family) {
            Some(family) => family.push(group),
            None => families.push(vec![group]),
        }
    }
    families.iter_mut().for_each(|family| family.sort_by_key(|group| group.demands));
    families
}

impl Panel<'_> {
    fn column_width(&self) -> f64 {
        PANEL_WIDTH / self.groups.len() as f64
    }

    fn x(&self, position: usize) -> f64 {
        self.left + self.column_width() * (position as f64 + 0.5)
    }

    fn y(&self, value: f64) -> f64 {
        self.bottom - PANEL_HEIGHT * self.axis.height_of(value)
    }

    fn frame(&self, axis_title: &str) -> String {
        let Self { left, bottom, .. } = *self;
        let centre = left + PANEL_WIDTH / 2.0;
        let mut frame = label(
            centre,
            bottom - PANEL_HEIGHT - 12.0,
            "middle",
            &shorten(self.groups[0].family, 55),
        );
        frame += &label(centre, bottom + 36.0, "middle", "Demands");
        frame += &format!(
            "<g transform=\"translate({} {}) rotate(-90)\">{}</g>\n",
            left - 56.0,
            bottom - PANEL_HEIGHT / 2.0,
            label(0.0, 0.0, "middle", axis_title)
        );
        for tick in self.axis.ticks() {
            frame += &rect(left, self.y(tick) - 0.5, PANEL_WIDTH, 1.0, FAINT);
            frame += &label(left - 6.0, self.y(tick) + 4.0, "end", &(tick as f32).to_string());
        }
        for (position, group) in self.groups.iter().enumerate() {
            frame += &label(self.x(position), bottom + 19.0, "middle", &group.demands.to_string());
        }
        frame
    }

    /// All the lines lie under all the markers.
    fn series(&self, methods: usize, measure: &Measure) -> String {
        let dodge = DODGE.min(0.6 * self.column_width() / methods as f64);
        let (mut lines, mut markers) = (String::new(), String::new());
        for method in 0..methods {
            let shift = dodge * (method as f64 - (methods - 1) as f64 / 2.0);
            let point = |(position, group): (usize, &&Group)| {
                let tally = &group.tallies[method];
                let spread = (measure.value)(tally)?;
                Some(Point {
                    x: self.x(position) + shift,
                    y: self.y(spread.mean),
                    whisker: (self.y(spread.least), self.y(spread.most)),
                    has_time_outs: tally.timed_out > 0,
                    plans: Some((tally.with_plan, tally.runs()))
                        .filter(|(plans, runs)| plans < runs),
                })
            };
            let points: Vec<_> = self.groups.iter().enumerate().filter_map(point).collect();
            lines += &series::line(method, &points);
            markers.extend(points.iter().map(|point| series::marker(method, point)));
        }
        lines + &markers
    }
}

/// With the height that it needs.
fn legend(study: &Study, left: f64) -> (String, f64) {
    let mut legend = String::new();
    let mut y = 70.0;
    for (number, method) in study.methods.iter().enumerate() {
        let role = if number == study.reference { " (reference)" } else { "" };
        legend += &series::line(number, &[Point::plain(left, y), Point::plain(left + 34.0, y)]);
        legend += &series::marker(number, &Point::plain(left + 17.0, y));
        legend += &label(
            left + 44.0,
            y + 4.0,
            "start",
            &(isolated(&shorten(&method.label(), 26)) + role),
        );
        y += LEGEND_ROW;
    }
    for key in [
        "Markers: means",
        "Whiskers: least to most",
        "Hollow: some runs timed out",
        "n/m: n of m runs gave a plan",
    ] {
        legend += &label(left, y + 12.0, "start", key);
        y += LEGEND_ROW - 4.0;
    }
    (legend, y + 12.0)
}
