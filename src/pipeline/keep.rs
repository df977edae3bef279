//! An earlier plan as pins on a loaded spec.

use std::sync::Arc;

use serde_json::Value;

use super::{Host, Loaded};
use crate::error::{ErrorKind, Result};
use crate::files::Source;
use crate::plan::{self, GivenIds, StoredPlan};
use crate::spec::write::{self, Document};

impl Loaded {
    /// With `may_release`, a lightpath that no longer fits the spec is freed with a warning.
    /// Returns [`StoredPlan::addition`].
    pub fn keep_plan(
        &mut self,
        source: Source,
        may_release: bool,
        host: &dyn Host,
    ) -> Result<Option<String>> {
        let stored = StoredPlan::parse_for(source, &self.instance)
            .map_err(|error| error.with_kind(ErrorKind::Input))?;
        let given = GivenIds::of(&self.spec);
        for warning in plan::keep(Arc::make_mut(&mut self.instance), &stored, given, may_release)? {
            host.warn(&warning);
        }
        self.check_pins()?;
        Ok(stored.addition)
    }

    /// The spec as one document. Ids that look like default ones stay if the files give them, so
    /// that a kept plan still follows them.
    pub fn document(&self) -> Document {
        let (instance, given) = (&self.instance, GivenIds::of(&self.spec));
        let mut document = write::document(instance);
        let mut state_ids = |key: &str, ids: Vec<&String>| {
            let items = document.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten();
            for (item, id) in items.filter_map(Value::as_object_mut).zip(ids) {
                item.shift_insert(0, "id".into(), id.as_str().into());
            }
        };
        if given.links {
            state_ids("links", instance.network.links.iter().map(|link| &link.id).collect());
        }
        if given.demands {
            state_ids("demands", instance.demands.iter().map(|demand| &demand.id).collect());
        }
        document
    }
}
