use super::arguments::Input;
use super::console::Console;
use super::output::SpecOutput;
use crate::error::Result;
use crate::pipeline::{self, Host};
use crate::spec::Needs;

/// Write CSV, SNDlib, GML, GraphML, node-link or GNPy files as one spec, reporting each change
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsa convert links.csv demands.csv -o spec.yaml
  rsa convert germany50.txt --per-slot 2 -o germany50.yaml
  rsa convert Abilene.gml matrix.tsv --unit gbps -o spec.yaml")]
pub struct Args {
    #[command(flatten)]
    output: SpecOutput,
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        self.output.check(&self.input.files)?;
        let loaded = self.input.load(Needs::Fragment, console)?.loaded;
        let mut document = loaded.document();
        // A key that no input gave stays free for another file.
        document.retain(|key, _| {
            loaded.gives(key)
                || (["nodes", "fibres"].contains(&key.as_str()) && loaded.gives("links"))
        });
        self.output.deliver(document, &self.input.files, console)?;
        console.note(&pipeline::census(&loaded.instance));
        Ok(())
    }
}
