use std::ops::RangeInclusive;

use super::arguments::Input;
use super::console::Console;
use super::output::SpecOutput;
use crate::error::Result;
use crate::experiment::generate::{self, DemandRecipe, NetworkRecipe};
use crate::limits;
use crate::spec::Needs;

/// Make a seeded random network or demand set
#[derive(clap::Subcommand)]
#[command(after_help = "\
Examples:
  rsa generate network --nodes 12 --seed 7 -o network.yaml
  rsa generate demands network.yaml --count 40 -o demands.yaml")]
pub enum Args {
    /// A connected network with every degree in a range
    #[command(
        after_help = "Examples:\n  rsa generate network --nodes 15 --degree 2-4 --seed 7 -o network.yaml"
    )]
    Network {
        /// How many nodes
        #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(2..=limits::NODES as i64))]
        nodes: u32,
        /// Links at each node
        #[arg(long, default_value = "2-3", value_name = "LEAST-MOST", value_parser = |text: &str| parse_range(text, limits::NODES as u32))]
        degree: RangeInclusive<u32>,
        /// Link lengths
        #[arg(long, default_value = "100-500", value_name = "LEAST-MOST", value_parser = |text: &str| parse_range(text, limits::LINK_KM as u32))]
        km: RangeInclusive<u32>,
        /// The same seed gives the same network
        #[arg(long, default_value_t = 1)]
        seed: u64,
        #[command(flatten)]
        output: SpecOutput,
    },
    /// Demands between random pairs of a network's nodes, or between all pairs
    #[command(after_help = "\
Examples:
  rsa generate demands network.yaml --count 40 --slots 1-50 -o demands.yaml
  rsa generate demands network.yaml --all-pairs --gbps 100,200,400 --protection shared")]
    Demands {
        /// How many demands; no pair repeats until all are taken
        #[arg(long, required_unless_present = "all_pairs", conflicts_with = "all_pairs")]
        count: Option<u32>,
        /// One demand for each ordered pair of nodes
        #[arg(long)]
        all_pairs: bool,
        /// Demand widths
        #[arg(long, default_value = "1-50", value_name = "LEAST-MOST", value_parser = |text: &str| parse_range(text, limits::SLOTS))]
        slots: RangeInclusive<u32>,
        /// Rates to draw from, in place of slots
        #[arg(long, value_name = "RATES", value_delimiter = ',', conflicts_with = "slots", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
        gbps: Vec<u32>,
        /// Protect every demand
        #[arg(long, value_parser = ["dedicated", "shared"])]
        protection: Option<String>,
        /// Slots between neighbours
        #[arg(long, default_value_t = 1, value_name = "SLOTS", value_parser = clap::value_parser!(u32).range(..=i64::from(limits::SLOTS)))]
        guard_band: u32,
        /// The same seed gives the same demands
        #[arg(long, default_value_t = 1)]
        seed: u64,
        #[command(flatten)]
        output: SpecOutput,
        #[command(flatten)]
        input: Box<Input>,
    },
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        match self {
            Self::Network { nodes, degree, km, seed, output } => {
                output.check(&[])?;
                let document = generate::network(&NetworkRecipe { nodes, degree, km }, seed)?;
                output.deliver(document, &[], console)
            }
            Self::Demands {
                count,
                slots,
                gbps,
                protection,
                guard_band,
                seed,
                output,
                input,
                ..
            } => {
                output.check(&input.files)?;
                let loaded = input.load(Needs::Network, console)?.loaded;
                let mut document = generate::demands(
                    &loaded.instance.network,
                    &DemandRecipe { count, slots, gbps, protection, guard_band },
                    seed,
                )?;
                // A key may be given only once among the files of a spec.
                document.retain(|key, _| key == "demands" || !loaded.gives(key));
                output.deliver(document, &input.files, console)
            }
        }
    }
}

fn parse_range(text: &str, most: u32) -> std::result::Result<RangeInclusive<u32>, String> {
    let (low, high) =
        text.split_once("..").or(text.split_once(['-', ',', ':'])).unwrap_or((text, text));
    let range = low
        .trim()
        .parse()
        .ok()
        .zip(high.trim().parse().ok())
        .filter(|&(low, high)| 1 <= low && low <= high && high <= most);
    range
        .map(|(low, high)| low..=high)
        .ok_or_else(|| format!("write it as LEAST-MOST or as one number, from 1 to {most}"))
}
