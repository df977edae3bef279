//! Where the nodes' names go on the network map.

use std::f64::consts::TAU;

use super::direction::isolated;
use super::node_layout::Point;
use super::svg::{INK, label, shorten, text_width};
use super::view::View;
use crate::instance::{Link, NodeId};

const MOST_NAMES: usize = 500;
const MOST_LINKS_AVOIDED: usize = 1_000;
const LONGEST_NAME: usize = 16;
const TEXT_HEIGHT: f64 = 11.0;
const NODE_RADIUS: f64 = 4.0;
const DIRECTIONS: u32 = 12;
/// From a node to its name. Beyond the first, a line joins the two.
const DISTANCES: [f64; 6] = [7.0, 18.0, 30.0, 45.0, 65.0, 90.0];

#[derive(Clone, Copy)]
struct Area {
    centre: Point,
    half_width: f64,
    half_height: f64,
}

impl Area {
    fn around(centre: Point, radius: f64) -> Self {
        Self { centre, half_width: radius, half_height: radius }
    }

    fn overlaps(&self, other: &Self) -> bool {
        (self.centre.0 - other.centre.0).abs() < self.half_width + other.half_width
            && (self.centre.1 - other.centre.1).abs() < self.half_height + other.half_height
    }

    fn lies_within(&self, (width, height): Point) -> bool {
        (self.half_width..=width - self.half_width).contains(&self.centre.0)
            && (self.half_height..=height - self.half_height).contains(&self.centre.1)
    }

    fn nearest_to(&self, (x, y): Point) -> Point {
        let Self { centre, half_width, half_height } = self;
        (
            x.clamp(centre.0 - half_width, centre.0 + half_width),
            y.clamp(centre.1 - half_height, centre.1 + half_height),
        )
    }
}

/// Each name goes on the free side where it covers the fewest links. A name with no free side is
/// left out, but that of a bottleneck's end moves away until it finds room.
pub fn draw(view: &View, points: &[Point], size: Point) -> String {
    let network = &view.instance.network;
    let along = |link: &Link| between(points[link.from.index()], points[link.to.index()]);
    let on_links: Vec<_> = network.links.iter().take(MOST_LINKS_AVOIDED).flat_map(along).collect();
    let mut taken: Vec<_> = points.iter().map(|&point| Area::around(point, NODE_RADIUS)).collect();

    let limiting = view.bottleneck.iter().flat_map(|own| &own.links).map(|link| link.fibres[0]);
    let bottlenecks = limiting.chain(view.fullest()).map(|fibre| network.fibres[fibre.index()]);
    let bottleneck_ends: Vec<_> =
        bottlenecks.flat_map(|hop| [network[hop].tail, network[hop].head]).collect();
    let regenerators = view.regenerator_sites();
    let mut nodes: Vec<_> = (0..points.len() as u32).map(NodeId).collect();
    nodes.sort_by_key(|node| (!bottleneck_ends.contains(node), !regenerators.contains(node)));

    let (mut leaders, mut names) = (String::new(), String::new());
    for node in nodes.into_iter().take(MOST_NAMES) {
        let name = isolated(&shorten(&network[node].name, LONGEST_NAME));
        let (point, width) = (points[node.index()], text_width(&name));
        let places_at = |distance: f64| {
            let places = places(point, distance, width).filter(move |area| area.lies_within(size));
            places.map(move |area| (distance, area))
        };
        // A name beside another node could be taken for that one's.
        let others = points.iter().filter(|&&other| other != point);
        let near_others: Vec<_> = others.map(|&other| Area::around(other, DISTANCES[0])).collect();
        let clutter = |area: &Area| overlaps(area, &on_links) + 20 * overlaps(area, &near_others);
        let best_free_at = |&distance: &f64| {
            let free = places_at(distance).filter(|(_, area)| overlaps(area, &taken) == 0);
            free.min_by_key(|(_, area)| clutter(area))
        };
        let place = if bottleneck_ends.contains(&node) {
            DISTANCES.iter().find_map(best_free_at).or_else(|| {
                let everywhere = DISTANCES.into_iter().flat_map(places_at);
                everywhere.min_by_key(|(_, area)| overlaps(area, &taken[points.len()..]))
            })
        } else {
            best_free_at(&DISTANCES[0])
        };
        let Some((distance, area)) = place else { continue };
        if distance > DISTANCES[0] {
            let end = area.nearest_to(point);
            leaders += &format!("M{:.1} {:.1}L{:.1} {:.1}", point.0, point.1, end.0, end.1);
            taken.extend(between(point, end));
        }
        names += &label(area.centre.0, area.centre.1 + 4.0, "middle", &name);
        taken.push(area);
    }
    format!(
        "<g pointer-events=\"none\">\n<path d=\"{leaders}\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"0.7\"/>\n\
         <g stroke=\"#fff\" stroke-width=\"3\" stroke-linejoin=\"round\" paint-order=\"stroke\">\n{names}</g>\n</g>\n"
    )
}

/// The areas for a name of this width, all round a point.
fn places((x, y): Point, distance: f64, width: f64) -> impl Iterator<Item = Area> {
    let (half_width, half_height) = (width / 2.0 + 1.5, TEXT_HEIGHT / 2.0);
    (0..DIRECTIONS).map(move |step| {
        let (down, across) = (TAU * f64::from(step) / f64::from(DIRECTIONS)).sin_cos();
        // Off the axes, it is a corner of the area that faces the point.
        let side = |component: f64| (2.0 * component).clamp(-1.0, 1.0);
        let centre = (
            x + distance * across + half_width * side(across),
            y + distance * down + half_height * side(down),
        );
        Area { centre, half_width, half_height }
    })
}

/// Dots that stand for a line.
fn between(from: Point, to: Point) -> impl Iterator<Item = Area> {
    (1..16).map(move |step| {
        let part = f64::from(step) / 16.0;
        Area::around((from.0 + (to.0 - from.0) * part, from.1 + (to.1 - from.1) * part), 1.5)
    })
}

fn overlaps(area: &Area, others: &[Area]) -> usize {
    others.iter().filter(|other| area.overlaps(other)).count()
}
