//! The frequencies that a plan's file states, which an edit by hand may have left behind.

use std::ops::RangeInclusive;

use crate::instance::Band;
use crate::plan::{Channel, Lightpath};
use crate::spec::Tree;

pub const KEYS: [&str; 3] = ["centre_thz", "low_thz", "high_thz"];
/// A frequency outside it has lost its decimal mark in a spreadsheet, and misleads nobody.
const OPTICAL_THZ: RangeInclusive<f64> = 100.0..=1e3;

pub struct Frequencies([Option<f64>; 3]);

impl Frequencies {
    pub fn of(lightpath: &Tree) -> Self {
        Self(
            KEYS.map(|key| lightpath.get(key)?.as_number().filter(|thz| OPTICAL_THZ.contains(thz))),
        )
    }

    /// Puts each that is not the lightpath's own into its channel, for the validator to refuse.
    pub fn state_in(&self, path: &mut Lightpath, band: &Band) {
        let Some(n) = band.centre_step(path.first_slot, path.slots) else { return };
        let own = path.channel.unwrap_or_else(|| Channel::new(n, path.slots));
        let mut channel = own;
        let fields = [&mut channel.centre_thz, &mut channel.low_thz, &mut channel.high_thz];
        for (field, stated) in fields.into_iter().zip(self.0) {
            *field = stated.filter(|&stated| !is_rounded_from(stated, *field)).unwrap_or(*field);
        }
        if channel != own {
            path.channel = Some(channel);
        }
    }
}

/// A spreadsheet saves only the digits that it shows.
fn is_rounded_from(stated: f64, exact: f64) -> bool {
    let decimals = stated.to_string().split_once('.').map_or(0, |(_, digits)| digits.len().min(4));
    (stated - exact).abs() <= 0.5 / 10f64.powi(decimals as i32) + 1e-9
}
