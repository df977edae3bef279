use std::path::PathBuf;

use super::console::Console;
use crate::error::Result;
use crate::experiment::{self, Shard, Study};
use crate::files;
use crate::pipeline::Host;

/// Run a study: a grid of instances and methods, with CSV rows, ratio tables and plots
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsa experiment study.yaml -o results
  parallel rsa experiment study.yaml -o results --shard {}/4 ::: 1 2 3 4
  rsa experiment study.yaml -o results --merge")]
pub struct Args {
    /// The study file
    study: PathBuf,
    /// The folder for the results; runs that it holds are not repeated [default: STUDY-results]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Run only part I of N, counting from 1
    #[arg(long, default_value = "1/1", value_name = "I/N", value_parser = parse_shard)]
    shard: Shard,
    /// Run nothing; merge the shards in the folder
    #[arg(long, conflicts_with = "shard")]
    merge: bool,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let study = Study::read(&self.study, console)?;
        let by_name = || {
            files::with_suffix(
                self.study
                    .file_stem()
                    .filter(|stem| *stem != "-")
                    .unwrap_or("study".as_ref())
                    .as_ref(),
                "-results",
            )
        };
        let folder = self.output.clone().unwrap_or_else(by_name);
        console.catch_interrupts();
        console.print(&experiment::run(
            &study,
            &folder,
            (!self.merge).then_some(self.shard),
            console,
            &|status| console.step(status),
        )?)?;
        console
            .note(&format!("results.csv, summary.md and the plots are in `{}`", folder.display()));
        Ok(())
    }
}

fn parse_shard(text: &str) -> std::result::Result<Shard, &'static str> {
    let parts =
        text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    let shard = parts
        .filter(|(index, count)| (1..=*count).contains(index))
        .map(|(index, count)| Shard { index, count });
    shard.ok_or("write it as I/N, with I from 1 to N")
}
