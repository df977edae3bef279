//! Runs `rsa` beside its peers and prints each target of `docs/benchmarks.md` with its figure.
//!
//! `cargo bench` runs every part, and `cargo bench -- export proof` only those named. It needs
//! Python 3 and GNU time. A part that needs more says so, and is passed over where that is missing.

mod band;
mod gnpy;
mod harness;
mod installs;
mod large;
mod models;
mod operator;
mod packings;
mod rivals;
mod suite;

use std::path::Path;

/// What a part needs beyond a clone.
#[derive(Clone, Copy)]
enum Needs {
    Nothing,
    ReferenceData,
    Gnpy,
}

const PARTS: [(&str, fn(), Needs); 21] = [
    ("proof", rivals::proof, Needs::Nothing),
    ("scale", large::scale, Needs::Nothing),
    ("export", rivals::export, Needs::Nothing),
    ("tight", rivals::tight, Needs::Nothing),
    ("python", rivals::from_python, Needs::Nothing),
    ("protection", operator::protection, Needs::Nothing),
    ("models", models::choice, Needs::Nothing),
    ("splitting", band::splitting, Needs::Nothing),
    ("stats", large::stats, Needs::ReferenceData),
    ("ilp2", suite::ilp2, Needs::ReferenceData),
    ("ilp1", suite::ilp1, Needs::ReferenceData),
    ("all-routes", operator::all_routes, Needs::ReferenceData),
    ("freedom", operator::freedom, Needs::ReferenceData),
    ("full-band", band::full_band, Needs::ReferenceData),
    ("band-freedom", band::band_freedom, Needs::ReferenceData),
    ("set-yz", packings::sets_y_and_z, Needs::ReferenceData),
    ("chains", packings::chains, Needs::ReferenceData),
    ("clock", large::clock, Needs::ReferenceData),
    ("routing", models::routing, Needs::ReferenceData),
    ("gnpy", gnpy::beside_gnpy, Needs::Gnpy),
    ("least-cost", gnpy::least_cost, Needs::Gnpy),
];

impl Needs {
    fn what_is_missing(self) -> Option<&'static str> {
        match self {
            Self::ReferenceData if !Path::new(harness::SHARED).join("suite").exists() => Some(
                "other people's instances in ../shared; docs/benchmarks.md names their sources",
            ),
            Self::Gnpy
                if which::which_in("gnpy-path-request", Some(harness::search_path()), ".")
                    .is_err() =>
            {
                Some("GNPy and its example networks: pip install gnpy==3.0.1")
            }
            _ => None,
        }
    }
}

fn main() {
    let named: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_chosen = |name: &str| named.is_empty() || named.iter().any(|word| word == name);
    if !PARTS.iter().any(|(name, ..)| is_chosen(name)) {
        println!("the parts are {}", PARTS.map(|(name, ..)| name).join(", "));
    }
    for (name, part, needs) in PARTS.into_iter().filter(|(name, ..)| is_chosen(name)) {
        match needs.what_is_missing() {
            Some(missing) => println!("[not run] {name} needs {missing}"),
            None => part(),
        }
    }
}
