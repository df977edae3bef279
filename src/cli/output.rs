//! Where results go.

use std::path::{Path, PathBuf};

use super::console::Console;
use crate::error::{Error, Result};
use crate::files::{self, Pending};
use crate::instance::Instance;
use crate::pipeline::{Host, Solved};
use crate::plan::Plan;
use crate::report::Format;
use crate::spec::write::{Document, to_yaml};

#[derive(clap::Args)]
pub struct PlanOutput {
    /// Also write the plan as .json, .yaml, .csv, .html, .svg or .txt; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

impl PlanOutput {
    /// Finds what would make writing fail before the work is done, not after.
    pub fn check(&self, inputs: &[PathBuf]) -> Result<()> {
        self.output
            .iter()
            .try_for_each(|path| Format::of_file(path).and_then(|_| check_target(path, inputs)))
    }

    pub fn deliver(&self, instance: &Instance, solved: Solved, console: &Console) -> Result<()> {
        let Solved { plan, failure, .. } = solved;
        if self.json || plan.exists() {
            console.print(
                &if self.json { Format::Json } else { Format::Text }.render(instance, &plan)?,
            )?;
        }
        if plan.exists() {
            // A failed run keeps its plan, but not at the cost of an earlier one.
            let target = |path: &PathBuf| {
                if failure.is_some() && path.exists() { unused_name(path) } else { path.clone() }
            };
            let targets: Vec<_> = self.output.iter().map(target).collect();
            write_plan(instance, &plan, &targets)?;
            for path in targets.iter().filter(|_| failure.is_some()) {
                console.warn(&format!("the best plan so far is in `{}`", path.display()));
            }
        }
        failure.map_or(Ok(()), Err)
    }

    /// The files, unless there are none or JSON is to be printed too.
    pub fn only_files(&self) -> Option<&[PathBuf]> {
        (!self.json && !self.output.is_empty()).then_some(&self.output)
    }
}

/// Writes every file, or none.
pub fn write_plan(instance: &Instance, plan: &Plan, paths: &[PathBuf]) -> Result<()> {
    let prepare = |path: &PathBuf| {
        let text = Format::of_file(path)?.render(instance, plan)?;
        Pending::new(path, |out| out.write_all(text.as_bytes()))
    };
    paths.iter().map(prepare).collect::<Result<Vec<_>>>()?.into_iter().try_for_each(Pending::commit)
}

/// `plan.json` gives `partial-plan.json`, and so on until the name is free.
fn unused_name(path: &Path) -> PathBuf {
    let renamed = path.with_file_name(format!(
        "partial-{}",
        path.file_name().unwrap_or_default().to_string_lossy()
    ));
    if renamed.exists() { unused_name(&renamed) } else { renamed }
}

/// Refuses a target in a missing folder, or one that is an input.
pub fn check_target(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let fault = if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
        format!("there is no folder `{}`", folder.display())
    } else if path.is_dir() {
        "it is a folder".into()
    } else if path.canonicalize().is_ok_and(|target| {
        inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target))
    }) {
        "it is one of the input files".into()
    } else {
        return Ok(());
    };
    Err(Error::input(format!("cannot write `{}`: {fault}", path.display())))
}

#[derive(clap::Args)]
pub struct SpecOutput {
    /// The spec to write, as .yaml or .json [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl SpecOutput {
    pub fn deliver(&self, document: Document, inputs: &[PathBuf], console: &Console) -> Result<()> {
        let Some(path) = self.output.as_deref().filter(|path| *path != Path::new("-")) else {
            return console.print(&to_yaml(&document));
        };
        check_target(path, inputs)?;
        match files::format_extension(path).as_str() {
            "json" => {
                files::write_whole(path, &format!("{:#}\n", serde_json::Value::Object(document)))
            }
            "yaml" | "yml" | "" => files::write_whole(path, &to_yaml(&document)),
            _ => Err(Error::input(format!(
                "a spec is written as .yaml or .json, not as `{}`",
                path.display()
            ))),
        }
    }
}
