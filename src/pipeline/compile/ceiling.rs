//! The objective value of a known plan that caps a model. The channel model has columns for each
//! slot, so it needs one in both forms.

use crate::builtin;
use crate::formulation::Form;
use crate::pipeline::quick_search;
use crate::plan::Findings;
use crate::problem::{Assignment, Model, Problem};
use crate::search::Order;

/// Above this many demands, a count takes first-fit's width for that of the search.
const MOST_SEARCHED: usize = 2_000;

pub fn of(problem: &Problem, form: Form, known: Option<&Assignment>) -> Option<u32> {
    let by_first_fit = || {
        let plan = builtin::baseline(problem, Order::WidestFirst).best?;
        Some(problem.objective_value(&plan))
    };
    let known = known.filter(|known| form == Form::Tight && problem.lists(known));
    match known {
        Some(known) => Some(problem.objective_value(known)),
        None if problem.settings.model == Model::Channel => by_first_fit(),
        None => None,
    }
}

/// The ceiling that compiling would give a channel model with `scale` times these demands.
pub fn for_counting(problem: &Problem, form: Form, scale: f64) -> Option<u32> {
    if problem.settings.model != Model::Channel {
        return None;
    }
    let is_searched = form == Form::Tight && problem.listings.len() <= MOST_SEARCHED;
    let search = || quick_search(problem, Findings::default(), None, &()).findings.best;
    let ceiling = of(problem, form, is_searched.then(search).flatten().as_ref())?;
    Some((f64::from(ceiling) * scale) as u32)
}
