//! Writing a spec's model for another solver.

use std::path::{Path, PathBuf};

use super::{InputFiles, Options, Spec};
use crate::error::{Error, Result};
use crate::export::{Manifest, SpecFile, Syntax, Template};
use crate::files;
use crate::formulation::{Effort, Form, Formulation};
use crate::milp::Size;
use crate::pipeline::{self, Compilation, Host, Solver};
use crate::problem::{Model, Problem};
use crate::report::thousands;
use crate::solver::Adapter;
use crate::words::Worded;

/// What was written beside a model, and its size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The model's size.
    pub size: Size,
    /// The file that importing a solution needs beside the model.
    pub manifest: PathBuf,
    /// The MIP start, if one was asked for and a plan was found.
    pub start: Option<PathBuf>,
    pub(crate) syntax: Syntax,
}

/// Where a model is to be written, checked before the work is done.
pub(crate) struct Target<'a> {
    output: &'a Path,
    template: Template,
    start_for: Option<&'static Adapter>,
}

impl<'a> Target<'a> {
    pub fn new(options: &Options, output: &'a Path, inputs: &InputFiles) -> Result<Self> {
        let start_for = options.start.map(reader_of_starts).transpose()?;
        let mut outputs = vec![output.to_owned(), Manifest::path_beside(output)];
        outputs.extend(start_for.map(|solver| files::with_suffix(output, solver.start_suffix)));
        let mut inputs = inputs.with_kept_plans();
        inputs.extend(options.template.clone());
        files::check_outputs(&outputs, &inputs)?;
        let template = Template::choose(output, options.template.as_deref())?;
        Ok(Self { output, template, start_for })
    }
}

impl Spec {
    /// Writes the model to an `.lp`, `.mps` or `.mod` file, and its manifest beside it.
    pub fn compile(&self, options: &Options, form: Form, path: impl AsRef<Path>) -> Result<()> {
        self.compile_with(options, form, path, &()).map(drop)
    }

    /// What `rsa compile` does. It writes every file, or none.
    pub fn compile_with(
        &self,
        options: &Options,
        form: Form,
        path: impl AsRef<Path>,
        host: &dyn Host,
    ) -> Result<Compiled> {
        let target = Target::new(options, path.as_ref(), &self.inputs)?;
        self.compile_to(target, options, form, host, || {})
    }

    /// `on_routed` is called once the routes are found, before any file is begun.
    pub(crate) fn compile_to(
        &self,
        Target { output, template, start_for }: Target,
        options: &Options,
        form: Form,
        host: &dyn Host,
        on_routed: impl FnOnce(),
    ) -> Result<Compiled> {
        let settings = options.settings()?;
        let mut spec_files = self.loaded.spec_files(&self.inputs.paths, output);
        spec_files.extend(self.inputs.kept_plans.iter().filter_map(|kept| {
            let is_kept_whole = kept.is_kept_whole && kept.addition.is_none();
            SpecFile::of_kept_plan(&kept.path, is_kept_whole, output)
        }));
        let max_rows = options.max_rows;
        let job =
            Compilation { form, output, template: &template, start_for, max_rows, spec_files };
        job.refuse_before_routing(&self.loaded, settings)?;
        let problem = Problem::new(&self.loaded.instance, settings, &|| host.is_interrupted())
            .map_err(|_| Error::plan("interrupted before the model was written"))?;
        pipeline::require_routes(&problem, &self.loaded)?;
        on_routed();
        let pipeline::Compiled { size, start, .. } = pipeline::compile(&problem, &job, host)?;

        let solver = options.solver.adapter().or(start_for);
        let advice = [
            tight_form_advice(&problem, form),
            pipeline::free_licence_advice(&problem, form, &size, solver),
        ];
        advice.iter().flatten().for_each(|advice| host.note(advice));
        Ok(Compiled {
            size,
            manifest: Manifest::path_beside(output),
            start,
            syntax: template.syntax,
        })
    }
}

fn reader_of_starts(solver: Solver) -> Result<&'static Adapter> {
    let refusal =
        || Error::input(format!("a start is for an external solver, not for {}", solver.word()));
    solver.adapter().ok_or_else(refusal)
}

fn tight_form_advice(problem: &Problem, form: Form) -> Option<String> {
    let model = problem.settings.model;
    // Around where the thesis's runs began to time out.
    let is_hard = problem.instance.demands.len() >= if model == Model::Ilp1 { 12 } else { 20 };
    (form == Form::Published && model.has_pair_rows() && is_hard).then(|| {
        let rows = thousands(Formulation::bare(problem, Form::Tight).count(Effort::Glance).size.rows);
        format!("solvers stall on published models of this size; --form tight gives the same optimum from about {rows} rows and a far stronger bound")
    })
}
