//! Where results go.

use std::path::{Path, PathBuf};

use super::console::Console;
use crate::api::{InputFiles, Outcome, Spec};
use crate::error::{Error, Result, counted};
use crate::files::{self, Pending};
use crate::pipeline::Host;
use crate::plan::Plan;
use crate::report::{self, Format, gnpy};
use crate::spec::write::{Document, to_indented_json, to_yaml};

#[derive(clap::Args)]
pub struct PlanOutput {
    /// Also write the plan as .json, .yaml, .csv, .xlsx, .html, .svg or .txt; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Also write the plan as GNPy requests, each with its route, mode, N and M
    #[arg(long, value_name = "FILE")]
    gnpy: Option<PathBuf>,
    /// Also draw the network as .svg, for one column of a paper
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Also draw the spectrum map as .svg, for one column of a paper
    #[arg(long, value_name = "FILE")]
    spectrum_map: Option<PathBuf>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

impl PlanOutput {
    /// Finds what would make writing fail before the work is done, not after.
    pub fn check(&self, inputs: &InputFiles) -> Result<()> {
        let named = self.output.iter().map(|path| Ok((path.as_path(), Format::of_file(path)?)));
        let mut reports = named.collect::<Result<Vec<_>>>()?;
        if let Some(path) =
            self.gnpy.as_ref().filter(|path| files::format_extension(path) != "json")
        {
            let message =
                format!("GNPy's requests are written as .json, not as `{}`", path.display());
            return Err(Error::input(message));
        }
        if let Some((path, _)) =
            self.figures().find(|(path, _)| files::format_extension(path) != "svg")
        {
            let message = format!("a map is written as .svg, not as `{}`", path.display());
            return Err(Error::input(message));
        }
        reports.extend(self.gnpy.as_deref().map(|path| (path, Format::Gnpy)));
        reports.extend(self.figures().map(|(path, figure)| (path.as_path(), figure)));
        inputs.check_reports(&reports)
    }

    fn figures(&self) -> impl Iterator<Item = (&PathBuf, Format)> {
        let flags = [(&self.map, Format::NetworkMap), (&self.spectrum_map, Format::SpectrumMap)];
        flags.into_iter().filter_map(|(path, figure)| Some((path.as_ref()?, figure)))
    }

    /// Finds what the spec and its kept plan rule out, before it is solved.
    pub fn check_for(&self, spec: &Spec) -> Result<()> {
        self.check(&spec.inputs)?;
        self.gnpy.as_ref().map_or(Ok(()), |_| gnpy::check(&spec.loaded.instance).map(drop))
    }

    /// Writes the files and prints the plan. If one of the two fails, the other still has it.
    pub fn deliver(&self, outcome: &Outcome, console: &Console) -> Result<()> {
        let (written, text) = std::thread::scope(|scope| {
            let text = scope.spawn(|| self.text_to_print(outcome.plan()));
            let written = outcome.plan().exists().then(|| self.write(outcome, console));
            (written.unwrap_or(Ok(())), text.join())
        });
        let text = text.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let printed = console.print(&text);
        let errors = [outcome.failure().cloned(), written.err(), printed.err()];
        errors.into_iter().flatten().reduce(Error::and).map_or(Ok(()), Err)
    }

    /// Writes every file, or none.
    pub fn write(&self, outcome: &Outcome, console: &Console) -> Result<()> {
        let (plan, has_failed) = (outcome.plan(), outcome.failure().is_some());
        // A failed run keeps its plan, but not at the cost of an earlier one.
        let target = |path: &PathBuf| if has_failed { unused_name(path) } else { path.clone() };
        let mut pending = Vec::new();
        let mut prepare = |path: &PathBuf, bytes: Vec<u8>| {
            let path = target(path);
            pending.push((Pending::new(&path, |out| out.write_all(&bytes))?, path));
            Ok::<_, Error>(())
        };
        for path in &self.output {
            prepare(path, outcome.render(Format::of_file(path)?)?)?;
        }
        for (path, figure) in self.figures() {
            prepare(path, outcome.render(figure)?)?;
        }
        // A plan that GNPy cannot express is still a plan, so its other files are written.
        let mut refusal = None;
        if let Some(path) = &self.gnpy {
            match outcome.render(Format::Gnpy) {
                Ok(bytes) => prepare(path, bytes)?,
                Err(error) => refusal = Some(error),
            }
            if refusal.is_none() && !plan.blocked.is_empty() {
                let demands = counted(plan.blocked.len(), "blocked demand");
                console.warn(&format!("the requests for GNPy leave out {demands}"));
            }
        }
        for (file, path) in pending {
            file.commit()?;
            if has_failed {
                console.warn(&format!("the best plan so far is in `{}`", path.display()));
            }
        }
        refusal.map_or(Ok(()), Err)
    }

    fn text_to_print(&self, plan: &Plan) -> String {
        match (self.json, plan.exists()) {
            (true, _) => report::json(plan),
            (false, true) => report::table(plan),
            (false, false) => String::new(),
        }
    }

    pub fn prints_text(&self) -> bool {
        !self.json
    }

    /// Whether there are files to write, and no JSON to print.
    pub fn has_only_files(&self) -> bool {
        let has_figures = self.figures().next().is_some();
        !self.json && (!self.output.is_empty() || self.gnpy.is_some() || has_figures)
    }
}

/// `plan.json`, or else `partial-plan.json`, and so on until the name is free.
fn unused_name(path: &Path) -> PathBuf {
    if !path.exists() {
        return path.to_owned();
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    unused_name(&path.with_file_name(format!("partial-{name}")))
}

#[derive(clap::Args)]
pub struct SpecOutput {
    /// The spec to write, as .yaml or .json [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl SpecOutput {
    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// Finds what would make writing fail before the work is done, not after.
    pub fn check(&self, inputs: &[PathBuf]) -> Result<()> {
        let Some(path) = self.file() else { return Ok(()) };
        files::check_outputs(&[path.to_owned()], inputs)?;
        match files::format_extension(path).as_str() {
            "json" | "yaml" | "yml" | "" => Ok(()),
            _ => Err(Error::input(format!(
                "a spec is written as .yaml or .json, not as `{}`",
                path.display()
            ))),
        }
    }

    pub fn deliver(&self, document: Document, inputs: &[PathBuf], console: &Console) -> Result<()> {
        self.check(inputs)?;
        match self.file() {
            None => console.print(&to_yaml(&document)),
            Some(path) if files::format_extension(path) == "json" => {
                files::write_whole(path, &to_indented_json(document))
            }
            Some(path) => files::write_whole(path, &to_yaml(&document)),
        }
    }
}
