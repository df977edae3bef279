//! The sizes of models, without writing them.

use std::path::Path;

use serde::{Serialize, Serializer};

use super::{Options, Spec};
use crate::error::Result;
use crate::export::{self, StoredManifest};
use crate::formulation::{Count, Effort, Form, require_expressible};
use crate::milp::Size;
use crate::pipeline::Host;
use crate::problem::Model;
use crate::words::Worded;

/// One model's size. It serialises as in `rsa stats --json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelStats {
    /// `None` for a file that has no manifest.
    pub model: Option<Model>,
    /// `None` for a file that has no manifest.
    pub form: Option<Form>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) file: Option<String>,
    /// Its rows, columns and nonzeros.
    #[serde(flatten)]
    pub size: Size,
    /// False if the figures are scaled up from a sample of the demands.
    pub exact: bool,
    /// The rows of each equation, by its name.
    #[serde(serialize_with = "as_map")]
    pub equations: Vec<(String, u64)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) thesis_estimate: Option<u64>,
}

impl ModelStats {
    /// Counts any LP or MPS file.
    pub fn of_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let count = Count { size: export::size_of_file(path)?, exact: true };
        let record = StoredManifest::read_beside(path).ok().map(|stored| stored.manifest.model);
        let (model, form) = record.map(|record| (record.settings.model, record.form)).unzip();
        Ok(Self { file: Some(path.display().to_string()), ..Self::new(model, form, count) })
    }

    fn new(model: Option<Model>, form: Option<Form>, Count { size, exact }: Count) -> Self {
        let equations = size.families.clone();
        Self { model, form, file: None, size, exact, equations, thesis_estimate: None }
    }
}

impl Spec {
    /// What `rsa stats` does, for the options' routes and objective. With no `model` it counts ILP1,
    /// ILP2 and CHR, as far as they can express the spec, and with no `form` both forms.
    pub fn stats(
        &self,
        options: &Options,
        model: Option<Model>,
        form: Option<Form>,
        host: &dyn Host,
    ) -> Result<Vec<ModelStats>> {
        let forms = form.map_or(Form::ALL.to_vec(), |only| vec![only]);
        let models = match model {
            None if options.all_routes => vec![Model::Ilp1],
            None => vec![Model::Ilp1, Model::Ilp2, Model::Chr],
            Some(only) => vec![only],
        };
        let mut entries = Vec::new();
        let mut earlier = None;
        let is_one_of_several = models.len() > 1;
        for model in models {
            let settings = options.settings_for(model)?;
            if let Err(refusal) = require_expressible(&self.loaded.instance, settings)
                && is_one_of_several
            {
                host.note(refusal.summary());
                continue;
            }
            let mut survey = self.loaded.survey(settings, &mut earlier)?;
            let counts = survey.count(settings, &forms, Effort::Thorough);
            for (&form, (count, thesis_estimate)) in forms.iter().zip(counts) {
                let entry = ModelStats::new(Some(model), Some(form), count);
                entries.push(ModelStats { thesis_estimate, ..entry });
            }
            earlier = Some(survey);
        }
        if earlier.is_some_and(|survey| !survey.has_checked_routes) {
            host.note("only a sample of the demands was routed; `rsa check` tries them all");
        }
        Ok(entries)
    }
}

fn as_map<S: Serializer>(
    pairs: &[(String, u64)],
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, rows)| (name, rows)))
}
