//! The values of `--solver`.

use crate::problem::{Model, Settings};
use crate::search::{Heuristic, Order};
use crate::solver::Adapter;
use crate::words::{word, worded};

/// Who solves a problem. `docs/heuristics.md` describes the baselines, which prove nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// The built-in search, then the best installed solver if a gap is left.
    Auto,
    /// The built-in search and bounds.
    Builtin,
    /// HiGHS, which must be installed.
    Highs,
    /// CBC, which must be installed.
    Cbc,
    /// CPLEX, which must be installed.
    Cplex,
    /// Gurobi, which must be installed.
    Gurobi,
    /// SCIP, which must be installed.
    Scip,
    /// GLPK, which must be installed.
    Glpk,
    /// Baseline: first-fit, with the most slots first.
    FirstFitSlots,
    /// Baseline: first-fit, with the longest path first.
    FirstFitLength,
    /// Baseline: shortest paths, with the most spectrum reuse.
    Spsr,
    /// Baseline: balanced loads.
    Blsa,
    /// Baseline: disjoint paths, over all routes.
    Dph,
    /// Baseline: adaptive assignment that avoids collisions.
    AfaCa,
    /// Baseline: simulated annealing of first-fit's order.
    Annealing,
    /// Baseline: a genetic algorithm on first-fit's order.
    Genetic,
}

worded!(Solver {
    Auto => "auto",
    Builtin => "builtin",
    Highs => "highs",
    Cbc => "cbc",
    Cplex => "cplex",
    Gurobi => "gurobi",
    Scip => "scip",
    Glpk => "glpk",
    FirstFitSlots => "first-fit-slots",
    FirstFitLength => "first-fit-length",
    Spsr => "spsr",
    Blsa => "blsa",
    Dph => "dph",
    AfaCa => "afa-ca",
    Annealing => "annealing",
    Genetic => "genetic",
});

impl Solver {
    pub(crate) fn adapter(self) -> Option<&'static Adapter> {
        Adapter::named(&word(&self))
    }

    pub(crate) fn heuristic(self) -> Option<Heuristic> {
        Some(match self {
            Self::FirstFitSlots => Heuristic::FirstFit(Order::WidestFirst),
            Self::FirstFitLength => Heuristic::FirstFit(Order::LongestFirst),
            Self::Spsr => Heuristic::Spsr,
            Self::Blsa => Heuristic::Blsa,
            Self::Dph => Heuristic::Dph,
            Self::AfaCa => Heuristic::AfaCa,
            Self::Annealing => Heuristic::Annealing,
            Self::Genetic => Heuristic::Genetic,
            _ => return None,
        })
    }

    /// What it makes of the settings. DPH takes any route, so its plan must not claim fewer.
    pub(crate) fn settings(self, asked: Settings) -> Settings {
        match self {
            Self::Dph => Settings::new(Model::Ilp1, asked.paths, asked.objective),
            _ => asked,
        }
    }
}
