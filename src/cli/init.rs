use std::path::{Path, PathBuf};

use super::console::Console;
use super::shell::Shell;
use crate::api::Spec;
use crate::error::{Error, Result};
use crate::files::{self, Cell, Pending};
use crate::spec::write::to_indented_json;

const EXAMPLE: &str = include_str!("../../models/example.yaml");
/// The same example as a workbook.
const SHEETS: [(&str, &str); 7] = [
    ("Notes", include_str!("../../models/example-sheets/Notes.csv")),
    ("Nodes", include_str!("../../models/example-sheets/Nodes.csv")),
    ("Links", include_str!("../../models/example-sheets/Links.csv")),
    ("Services", include_str!("../../models/example-sheets/Services.csv")),
    ("Modes", include_str!("../../models/example-sheets/Modes.csv")),
    ("Reserved", include_str!("../../models/example-sheets/Reserved.csv")),
    ("Settings", include_str!("../../models/example-sheets/Settings.csv")),
];

/// Write a commented example spec, or an .xlsx workbook to fill in
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  rsa init && rsa solve example.yaml\n  rsa init metro.xlsx\n  rsa init - | rsa solve -"
)]
pub struct Args {
    /// Where to write it; - is standard output
    #[arg(default_value = "example.yaml")]
    file: PathBuf,
    /// The same as FILE
    #[arg(short, long, value_name = "FILE", conflicts_with = "file")]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let file = self.output.unwrap_or(self.file);
        if file == Path::new("-") {
            return console.print(EXAMPLE);
        }
        if file.exists() {
            return Err(Error::input(format!("`{}` exists already", file.display()))
                .hint("give another name, as in `rsa init my-network.yaml`"));
        }
        files::check_outputs(std::slice::from_ref(&file), &[])?;
        let content = match files::format_extension(&file).as_str() {
            "xlsx" => files::to_xlsx(&SHEETS.map(|(name, table)| (name, cells(table))))?,
            "xls" | "ods" => return Err(Error::input("a workbook is written as .xlsx")),
            "csv" | "tsv" => {
                return Err(Error::input("the example does not fit in one table")
                    .hint("write it as .yaml, .json or .xlsx"));
            }
            "json" => to_indented_json(Spec::from_yaml(EXAMPLE)?.loaded.document()).into(),
            _ => EXAMPLE.into(),
        };
        Pending::new(&file, |out| out.write_all(&content))?.commit()?;
        let name = file.to_string_lossy();
        console.print(&format!(
            "wrote {name}; plan it with:\n  rsa solve {}\n",
            Shell::NATIVE.join([&*name])
        ))
    }
}

fn cells(table: &str) -> Vec<Vec<Cell>> {
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(table.as_bytes());
    let cell = |text: &str| match text.parse() {
        Ok(number) => Cell::Number(number),
        _ if text.is_empty() => Cell::Empty,
        _ => Cell::text(text),
    };
    reader.into_records().flatten().map(|row| row.iter().map(cell).collect()).collect()
}
