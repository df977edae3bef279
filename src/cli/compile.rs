use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::arguments::{Input, Question};
use super::console::Console;
use super::next_commands::NextCommands;
use crate::api::{Options, Target};
use crate::error::{Error, Result};
use crate::formulation::Form;
use crate::limits;
use crate::pipeline::Solver;
use crate::problem::Model;
use crate::report::thousands;
use crate::solver::ADAPTERS;
use crate::words::{Worded, word};

/// Write a model for your own solver, with the manifest that import-solution needs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsa compile network.yaml demands.yaml -o model.lp
  rsa compile spec.yaml --model chr --form tight --start cplex -o model.mps.gz
  rsa compile spec.yaml --template my.tera -o model.txt")]
pub struct Args {
    /// The model file: .lp, .mps or .mod (GNU MathProg), with .gz to pack it
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The model to write [default: ilp2]
    #[arg(long)]
    model: Option<Model>,
    /// Its form
    #[arg(long, default_value = "published")]
    form: Form,
    #[command(flatten)]
    question: Question,
    /// A Tera template file, or a built-in one: lp, mps or mathprog
    #[arg(long, value_name = "TEMPLATE")]
    template: Option<PathBuf>,
    /// Also write a MIP start for this solver
    #[arg(long, value_name = "SOLVER", value_parser = solver_names())]
    start: Option<Solver>,
    /// Print the commands for this solver [default: the best one installed]
    #[arg(long, value_name = "SOLVER", value_parser = solver_names())]
    solver: Option<Solver>,
    /// Refuse a larger model
    #[arg(long, default_value_t = limits::MODEL_ROWS, value_name = "ROWS")]
    max_rows: u64,
    /// Print JSON instead of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

fn solver_names() -> impl TypedValueParser<Value = Solver> {
    PossibleValuesParser::new(ADAPTERS.map(|adapter| adapter.name))
        .try_map(|name| Solver::parse_word(&name))
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let solver = self.named_solver()?;
        let options = Options {
            solver: solver.unwrap_or(Solver::Auto),
            template: self.template.clone(),
            start: self.start,
            max_rows: self.max_rows,
            ..self.question.options(self.model)
        };
        let model = options.settings()?.model;
        let target = Target::new(&options, &self.output, &self.question.inputs(&self.input))?;
        let spec = self.question.load(&self.input, console)?;
        // Until there is a file to clean up, a signal simply ends the process.
        let on_routed = || console.catch_interrupts();
        let compiled = spec.compile_to(target, &options, self.form, console, on_routed)?;

        let (manifest, size) = (compiled.manifest, &compiled.size);
        let adapter = solver.and_then(Solver::adapter);
        let next =
            NextCommands::new(&self.output, compiled.start.as_deref(), compiled.syntax, adapter);
        let commands = next.lines();
        if self.json {
            let name = |path: &Path| path.to_string_lossy().into_owned();
            return console.print_json(&serde_json::json!({
                "file": name(&self.output), "manifest": name(&manifest), "start": compiled.start.as_deref().map(name),
                "model": model, "form": self.form, "size": size, "commands": commands,
            }));
        }
        let files: Vec<_> = [&self.output, &manifest]
            .into_iter()
            .chain(&compiled.start)
            .map(|path| path.to_string_lossy())
            .collect();
        console.print(&format!(
            "{} {}: {} rows, {} columns ({} binary), {} nonzeros\nwrote {}\n\nTo solve and import it:\n  {}\n",
            word(&self.form),
            word(&model),
            thousands(size.rows),
            thousands(size.columns),
            thousands(size.binaries),
            thousands(size.nonzeros),
            files.join(", "),
            commands.join("\n  "),
        ))?;
        console.print(&next.after_pip_install().map_or(String::new(), |(package, line)| {
            format!("Or after `pip install {package}`, solve it with:\n  {line}\n")
        }))
    }

    fn named_solver(&self) -> Result<Option<Solver>> {
        match self.solver.zip(self.start) {
            Some((solver, start)) if solver != start => Err(Error::input(format!(
                "--solver {} cannot read the start of --start {}",
                solver.word(),
                start.word()
            ))),
            _ => Ok(self.solver.or(self.start)),
        }
    }
}
