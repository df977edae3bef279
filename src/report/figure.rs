//! The figures for papers.

use super::svg::{Drawing, label};
use super::text::headline;
use super::view::View;
use super::{network_map, spectrum_map};

const COLUMN_MM: f64 = 85.0;
/// In the drawings' units. Their font size of 12 then prints at 7.2 pt.
const COLUMN_WIDTH: f64 = 400.0;
const SPECTRUM_IN_A_COLUMN: spectrum_map::Layout = spectrum_map::Layout {
    width: COLUMN_WIDTH,
    font_size: 12.0,
    longest_node_name: 12,
    // About 200 mm, which leaves a page room for the caption.
    most_rows: 60,
};

pub fn network_in_a_column(view: &View) -> String {
    network_map::draw(view, COLUMN_WIDTH).printed_document(COLUMN_MM)
}

pub fn spectrum_in_a_column(view: &View) -> String {
    spectrum_map::draw(view, &SPECTRUM_IN_A_COLUMN).printed_document(COLUMN_MM)
}

/// The network beside the spectrum map, under the headline.
pub fn document(view: &View) -> String {
    const TOP: f64 = 40.0;
    let network = network_map::draw(view, network_map::WIDE);
    let spectrum = spectrum_map::draw(view, &spectrum_map::WIDE);
    let body = format!(
        "<g font-size=\"16\">{}</g>\n<g transform=\"translate(0 {TOP})\">\n{}</g>\n<g transform=\"translate({} {TOP})\">\n{}</g>\n",
        label(16.0, 26.0, "start", &headline(view.plan)),
        network.body,
        network.width,
        spectrum.body,
    );
    Drawing {
        width: network.width + spectrum.width,
        height: TOP + network.height.max(spectrum.height),
        body,
    }
    .document()
}
