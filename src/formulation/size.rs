//! A model's size without building it.
//!
//! Nearly all rows belong to pairs of demands, and a pair's rows depend only on the two demands'
//! shapes. So one pair of each two shapes is emitted, and counted as often as it occurs.

use std::cell::Cell;
use std::collections::HashMap;

use super::demand::DemandVars;
use super::totals::Totals;
use super::{Form, Formulation, pairs};
use crate::milp::{Builder, Column, Kind, Name, Row, Sink, Size};
use crate::problem::Model;

#[derive(Clone, Copy)]
pub enum Effort {
    /// Hundredths of a second.
    Glance,
    /// Seconds.
    Thorough,
}

pub struct Count {
    pub size: Size,
    /// False where the effort allowed only a sample of the demands.
    pub exact: bool,
}

impl Formulation<'_> {
    pub fn count(&self, effort: Effort) -> Count {
        let (most_shapes, most_columns) = match effort {
            Effort::Glance => (250, 200_000),
            Effort::Thorough => (2_600, 5_000_000),
        };
        let all: Vec<_> = self.problem.routable().map(|(demand, _)| demand).collect();
        let columns_each = if self.problem.takes_any_route() {
            self.problem.instance.network.hops.len()
        } else {
            20
        };
        let mut stride =
            (all.len() * columns_each).div_ceil(most_columns).clamp(1, all.len().max(2) / 2);
        loop {
            let sample: Vec<_> = all.iter().copied().step_by(stride).collect();
            if let Some(size) = self.count_sample(&sample, all.len(), most_shapes) {
                return Count { size, exact: stride == 1 };
            }
            stride *= 2;
        }
    }

    /// The integer variables of a published model by the thesis's Table 3.4.1, which counts one
    /// order binary a pair where the model has two.
    pub fn thesis_estimate(&self) -> Option<u64> {
        let (instance, settings) = (self.problem.instance, self.problem.settings);
        let (k, paths) = (instance.demands.len() as u64, u64::from(settings.paths));
        (self.form == Form::Published).then(|| match settings.model {
            Model::Ilp1 => k * k.saturating_sub(1) / 2 + k * instance.network.fibres.len() as u64,
            Model::Ilp2 => k * k.saturating_sub(1) / 2 + k * paths,
            Model::Chr => k + k * k + k * paths,
        })
    }

    fn count_sample(&self, sample: &[usize], total: usize, most_shapes: usize) -> Option<Size> {
        let mut own = Size::default();
        let mut model = Builder::new(&mut own);
        let totals = Totals::declare(self, &mut model);
        let demands: Vec<_> =
            sample.iter().map(|&demand| DemandVars::declare(self, demand, &mut model)).collect();

        let mut numbers = HashMap::new();
        let mut shapes: Vec<(&DemandVars, u64)> = Vec::new();
        for demand in &demands {
            let number = *numbers.entry(self.shape(demand)).or_insert(shapes.len());
            if number == shapes.len() {
                shapes.push((demand, 0));
            }
            shapes[number].1 += 1;
        }
        if shapes.len() > most_shapes {
            return None;
        }
        for demand in &demands {
            demand.emit(self, totals.spectrum, &mut model);
        }
        totals.emit(self, &demands, &mut model);

        // A shape meets itself through a twin, since no demand is paired with itself.
        let mut ignored = Size::default();
        let mut model = model.redirect(&mut ignored);
        let twins: Vec<_> = shapes
            .iter()
            .map(|(shape, _)| DemandVars::declare(self, shape.demand, &mut model))
            .collect();
        let times = Cell::new(0);
        let mut paired = Repeated { size: Size::default(), times: &times };
        let mut model = model.redirect(&mut paired);
        for (index, &(one, many)) in shapes.iter().enumerate() {
            let others = shapes[index + 1..].iter().map(|&(other, count)| (other, many * count));
            for (other, count) in
                others.chain([(&twins[index], many * (many - 1) / 2)]).filter(|pair| pair.1 > 0)
            {
                times.set(count);
                model.with_scratch_columns(|model| pairs::emit(self, one, other, model));
            }
        }

        let share = |count: fn(f64) -> f64| {
            if sample.len() < total {
                count(total as f64) / count(sample.len() as f64)
            } else {
                1.0
            }
        };
        let mut size = Size::default();
        size.add_scaled(&own, share(|demands| demands));
        size.add_scaled(&paired.size, share(|demands| demands * (demands - 1.0)));
        Some(size)
    }

    /// Equal for two demands if swapping them leaves the size of every pair as it is.
    fn shape(&self, demand: &DemandVars) -> Vec<u32> {
        let mut shape = Vec::new();
        for path in &demand.lightpaths {
            let on_every_fibre =
                self.form == Form::Published && self.problem.settings.model != Model::Chr;
            shape.extend([u32::MAX, path.varying_slots.len() as u32]);
            shape.push(path.uses.iter().map(|(_, picks)| picks.len() as u32).sum());
            for ((fibre, failure), picks) in
                path.uses.iter().filter(|_| !on_every_fibre).chain(&path.standby_uses)
            {
                shape.extend([fibre.0, failure.map_or(0, |link| link.0 + 1), picks.len() as u32]);
                shape.extend(picks.iter().map(|pick| pick.0 - demand.picks[0].0));
            }
        }
        shape
    }
}

/// Counts everything `times` over.
struct Repeated<'a> {
    size: Size,
    times: &'a Cell<u64>,
}

impl Sink for Repeated<'_> {
    fn column(&mut self, _name: Name, column: Column) {
        self.size.columns += self.times.get();
        self.size.binaries += self.times.get() * u64::from(column.kind == Kind::Binary);
    }

    fn row(&mut self, row: &Row) {
        self.size.add_rows(row.name.0, self.times.get());
        self.size.nonzeros += self.times.get() * row.terms.len() as u64;
    }
}
