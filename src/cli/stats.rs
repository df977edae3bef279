use super::arguments::{Input, Question};
use super::console::Console;
use crate::api::ModelStats;
use crate::error::{Error, Result};
use crate::export::Syntax;
use crate::formulation::Form;
use crate::problem::Model;
use crate::report::{align, thousands};
use crate::words::word;

/// Count the rows and columns of a spec's models without writing them, or of any LP or MPS file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsa stats network.yaml demands.yaml
  rsa stats spec.yaml --model ilp2 --paths 5 --json
  rsa stats model.mps.gz")]
pub struct Args {
    /// Only this model [default: ilp1, ilp2 and chr]
    #[arg(long)]
    model: Option<Model>,
    /// Only this form
    #[arg(long)]
    form: Option<Form>,
    #[command(flatten)]
    question: Question,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let is_model =
            |path: &std::path::PathBuf| matches!(Syntax::of_file(path), Syntax::Lp | Syntax::Mps);
        let entries = match self.input.files.iter().filter(|path| is_model(path)).count() {
            0 => {
                let spec = self.question.load(&self.input, console)?;
                spec.stats(&self.question.options(self.model), self.model, self.form, console)?
            }
            count if count == self.input.files.len() => {
                self.input.files.iter().map(ModelStats::of_file).collect::<Result<_>>()?
            }
            _ => return Err(Error::input("give either specs or model files, not both")),
        };
        if self.json {
            console.print_json(&serde_json::json!({"models": entries}))
        } else {
            console.print(&tables(&entries))
        }
    }
}

fn title(entry: &ModelStats) -> String {
    let words: Vec<_> = entry.model.iter().map(word).chain(entry.form.iter().map(word)).collect();
    entry.file.clone().unwrap_or(words.join(" "))
}

fn number(entry: &ModelStats, count: u64) -> String {
    format!("{}{}", if entry.exact { "" } else { "~" }, thousands(count))
}

fn tables(entries: &[ModelStats]) -> String {
    let row = |name: &str, count: &dyn Fn(&ModelStats) -> Option<u64>| -> Vec<String> {
        let cells = entries
            .iter()
            .map(|entry| count(entry).map_or("-".into(), |count| number(entry, count)));
        [name.to_owned()].into_iter().chain(cells).collect()
    };
    let mut rows = vec![
        [String::new()].into_iter().chain(entries.iter().map(title)).collect(),
        row("rows", &|entry| Some(entry.size.rows)),
        row("columns", &|entry| Some(entry.size.columns)),
        row("binaries", &|entry| Some(entry.size.binaries)),
        row("integers", &|entry| Some(entry.size.integers)),
        row("nonzeros", &|entry| Some(entry.size.nonzeros)),
    ];
    let mut notes = String::new();
    if entries.iter().any(|entry| entry.thesis_estimate.is_some()) {
        rows.push(row("estimate", &|entry| entry.thesis_estimate));
        notes += "\nestimate: the integer variables by the thesis's Table 3.4.1, which are not real counts\n";
    }
    if entries.iter().any(|entry| !entry.exact) {
        notes += "\n~: scaled up from a sample\n";
    }
    let mut equations: Vec<_> =
        entries.iter().flat_map(|entry| &entry.equations).map(|(name, _)| name).collect();
    equations.sort_by_key(|name| (!name.starts_with("eq"), name.get(..3), name.len(), *name));
    equations.dedup();
    rows.extend([
        vec![String::new(); entries.len() + 1],
        ["rows by equation".into()]
            .into_iter()
            .chain(entries.iter().map(|_| String::new()))
            .collect(),
    ]);
    rows.extend(equations.into_iter().map(|name| {
        row(name, &|entry| Some(entry.equations.iter().find(|(own, _)| own == name)?.1))
    }));
    align(&rows) + &notes
}
