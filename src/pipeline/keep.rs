//! An earlier plan as pins on a loaded spec.

use std::sync::Arc;

use super::{Host, Loaded};
use crate::error::{ErrorKind, Result};
use crate::files::Source;
use crate::plan::{self, GivenIds, StoredPlan};

impl Loaded {
    /// With `may_release`, a lightpath that no longer fits the spec is freed with a warning.
    pub fn keep_plan(&mut self, source: Source, may_release: bool, host: &dyn Host) -> Result<()> {
        let stored = StoredPlan::parse_for(source, &self.instance)
            .map_err(|error| error.with_kind(ErrorKind::Input))?;
        let given = GivenIds::of(&self.spec);
        for warning in plan::keep(Arc::make_mut(&mut self.instance), &stored, given, may_release)? {
            host.warn(&warning);
        }
        self.check_pins()
    }
}
