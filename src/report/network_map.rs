//! The network, with each link coloured by the load of its fuller fibre.

use std::collections::HashMap;

use super::node_layout::{self, Point};
use super::svg::{Drawing, INK, escape, label, rect, shorten};
use super::view::View;

const WIDTH: f64 = 460.0;
const TALLEST: f64 = 470.0;
const MARGIN: Point = (70.0, 28.0);
/// From viridis: it darkens evenly, so it also reads in grey.
const LOAD_COLOURS: [&str; 5] = ["#d8e219", "#5ec962", "#21918c", "#3b528b", "#440154"];
const UNUSED: &str = "#c4c9ce";

pub fn draw(view: &View) -> Drawing {
    let network = &view.instance.network;
    let (points, height) = fit(node_layout::positions(network));
    let mut loads = vec![0; network.links.len()];
    for hop in &network.hops {
        loads[hop.link.index()] = view.loads[hop.fibre.index()].max(loads[hop.link.index()]);
    }

    let mut body = String::from("<g fill=\"none\" stroke-linecap=\"round\">\n");
    let mut parallels: HashMap<_, f64> = HashMap::new();
    for (number, (link, &load)) in network.links.iter().zip(&loads).enumerate() {
        let ends = (link.from.min(link.to), link.from.max(link.to));
        let ((x1, y1), (x2, y2)) = (points[ends.0.index()], points[ends.1.index()]);
        // Parallel links bow to either side in turn.
        let copy = parallels.entry(ends).or_default();
        let bow = (*copy / 2.0).ceil() * if *copy % 2.0 == 0.0 { -22.0 } else { 22.0 }
            / (x2 - x1).hypot(y2 - y1).max(1.0);
        *copy += 1.0;
        let (x, y) = (x1.midpoint(x2) + bow * (y2 - y1), y1.midpoint(y2) - bow * (x2 - x1));
        let fullness = view.fullness(load);
        let colour =
            if load == 0 { UNUSED } else { LOAD_COLOURS[((fullness * 5.0) as usize).min(4)] };
        let title = escape(&format!(
            "{}: {} to {}, {load} slots",
            link.id, network[link.from].name, network[link.to].name
        ));
        body += &format!(
            "<path data-link=\"{number}\" d=\"M{x1:.1} {y1:.1}Q{x:.1} {y:.1} {x2:.1} {y2:.1}\" stroke=\"{colour}\" \
             stroke-width=\"{:.1}\"><title>{title}</title></path>\n",
            1.5 + 4.0 * fullness,
        );
    }
    body += "</g>\n";
    for (node, (x, y)) in network.nodes.iter().zip(&points) {
        let title = escape(&node.name);
        body += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4.5\" fill=\"#fff\" stroke=\"{INK}\" stroke-width=\"1.5\"><title>{title}</title></circle>\n"
        );
    }
    body += &names(view, &points);

    body += &label(20.0, height + 16.0, "start", "load");
    for (step, colour) in LOAD_COLOURS.iter().enumerate() {
        body += &rect(56.0 + 36.0 * step as f64, height + 6.0, 36.0, 11.0, colour);
    }
    body += &label(244.0, height + 16.0, "start", &format!("0 to {} slots", view.spectrum));
    Drawing { width: WIDTH, height: height + 28.0, body }
}

/// Scales the points into the frame. Also returns the height that they need.
fn fit(points: Vec<Point>) -> (Vec<Point>, f64) {
    let extent = |of: fn(&Point) -> f64| {
        let (low, high) = points
            .iter()
            .map(of)
            .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        (low, (high - low).max(1e-9))
    };
    let ((left, across), (top, down)) = (extent(|point| point.0), extent(|point| point.1));
    let scale = ((WIDTH - 2.0 * MARGIN.0) / across).min(TALLEST / down);
    let indent = (WIDTH - across * scale) / 2.0;
    let fitted =
        points.iter().map(|(x, y)| (indent + (x - left) * scale, MARGIN.1 + (y - top) * scale));
    (fitted.collect(), (down * scale + 2.0 * MARGIN.1).round())
}

/// Each name goes on the side where it covers the fewest links, or is left out if no side is free.
fn names(view: &View, points: &[Point]) -> String {
    let network = &view.instance.network;
    let mut taken: Vec<_> =
        points.iter().map(|&(x, y)| [x - 4.0, y - 4.0, x + 4.0, y + 4.0]).collect();
    let along = |link: &crate::instance::Link| {
        let ((x1, y1), (x2, y2)) = (points[link.from.index()], points[link.to.index()]);
        (1..16).map(move |step| {
            (x1 + (x2 - x1) * f64::from(step) / 16.0, y1 + (y2 - y1) * f64::from(step) / 16.0)
        })
    };
    let on_links: Vec<_> = network.links.iter().take(1_000).flat_map(along).collect();
    let mut out = String::from(
        "<g stroke=\"#fff\" stroke-width=\"3\" stroke-linejoin=\"round\" paint-order=\"stroke\">\n",
    );
    for (node, &(x, y)) in network.nodes.iter().zip(points).take(500) {
        let name = shorten(&node.name, 14);
        let width = 6.4 * name.chars().count() as f64;
        let sides = [
            (8.0, -6.0),
            (-8.0 - width, -6.0),
            (-width / 2.0, -20.0),
            (-width / 2.0, 8.0),
            (5.0, -18.0),
            (-5.0 - width, -18.0),
        ];
        let boxes =
            sides.into_iter().map(|(dx, dy)| [x + dx, y + dy, x + dx + width, y + dy + 12.0]);
        let is_free = |a: &[f64; 4]| {
            a[0] >= 0.0
                && a[2] <= WIDTH
                && taken.iter().all(|b| a[0] > b[2] || b[0] > a[2] || a[1] > b[3] || b[1] > a[3])
        };
        let covered = |a: &[f64; 4]| {
            on_links
                .iter()
                .filter(|(x, y)| (a[0]..a[2]).contains(x) && (a[1] - 3.0..a[3] + 3.0).contains(y))
                .count()
        };
        if let Some(frame) = boxes.filter(is_free).min_by_key(covered) {
            out += &label(frame[0].midpoint(frame[2]), frame[3] - 2.0, "middle", &name);
            taken.push(frame);
        }
    }
    out + "</g>\n"
}
