//! The command line: a file for each command, and nothing but wiring.

mod arguments;
mod check;
mod choices;
mod compile;
mod console;
mod convert;
mod experiment;
mod generate;
mod hints;
mod import_solution;
mod init;
mod next_commands;
mod output;
mod report;
mod shell;
mod signals;
mod solve;
mod solvers;
mod stats;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::{ErrorKind, Result};
use console::Console;

/// Routing and spectrum allocation for flex-grid optical networks
#[derive(Parser)]
#[command(
    name = "rsa",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  rsa init && rsa solve example.yaml -o plan.html
  rsa compile network.yaml demands.yaml --form tight -o model.lp
  rsa import-solution model.lp model.sol

Exit status: 0 done; 1 no plan, or an invalid plan or solution; 2 bad usage or input;
3 the solver is missing or failed."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print no progress or notes; warnings and errors stay
    #[arg(short, long, global = true, display_order = 900)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Args),
    Solve(solve::Args),
    Compile(compile::Args),
    ImportSolution(import_solution::Args),
    Stats(stats::Args),
    Check(check::Args),
    Report(report::Args),
    Convert(convert::Args),
    #[command(subcommand)]
    Generate(generate::Args),
    Experiment(experiment::Args),
    Solvers(solvers::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Examples:\n  rsa completions bash > ~/.local/share/bash-completion/completions/rsa"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Examples:\n  rsa man > rsa.1 && man ./rsa.1")]
    Man,
}

pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(arguments);
    let console = Console::new(cli.quiet);
    let result = dispatch(cli.command, &console);
    console.clear_progress();
    let Err(error) = result else { return 0 };
    console.error(&error);
    match error.kind() {
        ErrorKind::Plan => 1,
        ErrorKind::Input => 2,
        ErrorKind::Solver => 3,
    }
}

fn dispatch(command: Command, console: &Console) -> Result<()> {
    match command {
        Command::Init(args) => args.run(console),
        Command::Solve(args) => args.run(console),
        Command::Compile(args) => args.run(console),
        Command::ImportSolution(args) => args.run(console),
        Command::Stats(args) => args.run(console),
        Command::Check(args) => args.run(console),
        Command::Report(args) => args.run(console),
        Command::Convert(args) => args.run(console),
        Command::Generate(args) => args.run(console),
        Command::Experiment(args) => args.run(console),
        Command::Solvers(args) => args.run(console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rsa", &mut script);
            console.print(&String::from_utf8_lossy(&script))
        }
        Command::Man => console.print(&man_page().unwrap_or_default()),
    }
}

/// One page, with every command's options on it.
fn man_page() -> std::io::Result<String> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let mut page = Vec::new();
    let main = clap_mangen::Man::new(root.clone());
    main.render_title(&mut page)?;
    main.render_name_section(&mut page)?;
    main.render_synopsis_section(&mut page)?;
    main.render_extra_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).replace(".SH EXTRA", ".SH OVERVIEW");
    for command in root
        .get_subcommands()
        .flat_map(|command| [command].into_iter().chain(command.get_subcommands()))
    {
        let (man, mut sections) = (clap_mangen::Man::new(command.clone()), Vec::new());
        man.render_description_section(&mut sections)?;
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        let sections = String::from_utf8_lossy(&sections).replace(".SH ", ".SS ");
        page += &format!(
            ".SH \"{}\"\n{sections}",
            command.get_bin_name().unwrap_or_default().to_uppercase()
        );
    }
    Ok(page)
}
