//! What limits a plan, as far as the loads of its links tell.

use crate::instance::{FibreId, LinkId};

/// What the plan is judged by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Slots,
    Served,
    Traffic,
    Cost,
}

pub struct Bottleneck {
    pub measure: Measure,
    /// The plan's own figure.
    pub achieved: f64,
    /// No plan does better.
    pub bound: f64,
    /// The time ran out before the prices had settled, so the bounds may be weak.
    pub is_rough: bool,
    /// How many candidate routes the bounds hold for; `None` for all routes.
    pub paths: Option<u32>,
    /// The most telling first. None, where the bound does not come from any link's load.
    pub links: Vec<LimitingLink>,
    /// The demands that cannot keep off the `links`, ascending.
    pub crossing: Vec<usize>,
    /// The bound if several `links` all had one more fibre; or if every link had, where none is named.
    pub with_all_widened: Option<f64>,
}

pub struct LimitingLink {
    pub link: LinkId,
    /// Those of its fibres whose load counts.
    pub fibres: Vec<FibreId>,
    /// Its part of the price of all links, from 0 to 1.
    pub price_share: f64,
    /// The bound if it had one more fibre. `None` if there was no time to work it out.
    pub when_widened: Option<f64>,
}
