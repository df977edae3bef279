use serde_json::json;

use super::console::Console;
use crate::error::Result;
use crate::report::align;
use crate::solver::{self, ADAPTERS};

/// List the solvers, with the versions of those that are installed
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  rsa solvers\n  rsa solvers --json")]
pub struct Args {
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let version = env!("CARGO_PKG_VERSION");
        let mut entries =
            vec![json!({"name": "builtin", "installed": true, "version": version, "path": null})];
        let mut rows = vec![
            ["solver", "version", "executable"].map(str::to_owned).to_vec(),
            vec!["builtin".into(), version.into(), "built in".into()],
        ];
        for adapter in ADAPTERS {
            let path = adapter.installed();
            let version = path.as_deref().and_then(|path| solver::version_of(adapter, path));
            let path = path.map(|path| path.display().to_string());
            entries.push(json!({"name": adapter.name, "installed": path.is_some(), "version": version, "path": path}));
            let missing = || format!("not installed: `{}` is not on PATH", adapter.executable);
            rows.push(vec![
                adapter.name.into(),
                version.unwrap_or("-".into()),
                path.unwrap_or_else(missing),
            ]);
        }
        if self.json {
            console.print_json(&json!({"solvers": entries}))
        } else {
            console.print(&align(&rows))
        }
    }
}
