//! The core's enums as values of flags, with their help.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::api::ModelFormat;
use crate::convert::{Decimal, Opposites, Unit};
use crate::formulation::Form;
use crate::pipeline::Solver;
use crate::problem::{Model, Objective};
use crate::words::Worded;

macro_rules! flag_value {
    ($choice:ty { $($variant:ident => $help:literal),* $(,)? }) => {
        impl ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                Self::ALL
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                let helps: &[(Self, &'static str)] = &[$((Self::$variant, $help)),*];
                let value = PossibleValue::new(self.word());
                Some(match helps.iter().find(|(choice, _)| choice == self) {
                    Some((_, help)) => value.help(*help),
                    None => value,
                })
            }
        }
    };
}

flag_value!(Model {
    Ilp1 => "Any route, as a flow",
    Ilp2 => "One of the shortest candidate routes",
    Chr => "The same candidates, in the model of Christodoulopoulos et al",
    Routing => "Routes and loads alone: a lower bound that stays small",
    Channel => "The candidates, with a binary for each first slot and no big-M",
});
flag_value!(Form {
    Published => "The plain form; for ILP1, ILP2 and CHR, row for row as in the thesis",
    Tight => "Far smaller and stronger, with the same optimum",
});
flag_value!(Objective {
    MinSpectrum => "Serve every demand in the least spectrum",
    MaxServed => "Serve as many demands as the band allows",
    MaxTraffic => "Serve as much weight as the band allows: by default, Gb/s or slots",
    MinCost => "Serve every demand with the cheapest carriers",
});
flag_value!(Solver {
    Auto => "The built-in search, then the best installed solver if a gap is left",
    Builtin => "The built-in search and bounds",
    FirstFitSlots => "Baseline: first-fit, with the most slots first",
    FirstFitLength => "Baseline: first-fit, with the longest path first",
    Spsr => "Baseline: shortest paths, with the most spectrum reuse",
    Blsa => "Baseline: balanced loads",
    Dph => "Baseline: disjoint paths, over all routes",
    AfaCa => "Baseline: adaptive assignment that avoids collisions",
    Annealing => "Baseline: simulated annealing of first-fit's order",
    Genetic => "Baseline: a genetic algorithm on first-fit's order",
});
flag_value!(Opposites {
    Paired => "The two are one fibre pair",
    Parallel => "Each is a fibre pair of its own",
});
flag_value!(ModelFormat {});
flag_value!(Decimal {});
flag_value!(Unit {});
