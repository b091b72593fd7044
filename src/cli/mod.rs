//! Arguments in, exit code out.

mod check;
mod claims;
mod cluster;
mod console;
mod explore;
mod flags;
mod inspect;
mod models;
mod replay;
mod run;
mod search;
mod shrink;
mod signals;
mod source;
mod table;
mod typed;
mod values;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::api::Verdict;
use console::Console;

const EXAMPLES: &str = "\
Examples:
  # Every run of four processes, to level 6
  mc check --n 4 --levels 6
  # A shortest counterexample to the printed listings
  mc check --n 3 --levels 2 --model as-printed
  # Can this ever happen, and how soon?
  mc check --n 3 --reach 'leader.estimate == 2'
  # Hunt for a slow run of eight processes
  mc search --n 8 --time 1m
  # One run, round by round
  mc run --network net.json
  # Check that saved traces do what they record
  mc replay mc-out/

Exit codes:
  0  no violation          2  bad arguments or input, or a failure to read or write
  1  a property violated   3  incomplete   4  a replayed trace did not do what it records";

/// Model checker and adversary search for the counting algorithm of "Efficient Computation in Congested
/// Anonymous Dynamic Networks" (Di Luna and Viglietta)
#[derive(Parser)]
#[command(name = "mc", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object on standard output, and nothing else there
    #[arg(long, global = true, display_order = 100)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Arguments),
    Table(table::Arguments),
    Search(search::Arguments),
    Run(run::Arguments),
    Inspect(inspect::Arguments),
    Replay(replay::Arguments),
    Shrink(shrink::Arguments),
    Explore(explore::Arguments),
    /// List the built-in models
    Models(models::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  mc completions bash > ~/.local/share/bash-completion/completions/mc")]
    Completions {
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Success = 0,
    Violation = 1,
    Failure = 2,
    Incomplete = 3,
    Mismatch = 4,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass | Verdict::NoneFound => Self::Success,
            Verdict::Violation => Self::Violation,
            Verdict::Incomplete => Self::Incomplete,
        }
    }
}

/// Runs the `mc` command with the arguments of this process.
pub fn main() -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|error| {
        if error.use_stderr() && std::env::args_os().any(|word| word == "--json") {
            let text = error.to_string();
            let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            Console::new(true).report_error(cause);
        }
        error.exit()
    });
    let mut console = Console::new(cli.json);
    let exit = dispatch(cli.command, &mut console).and_then(|exit| console.finish().map(|()| exit));
    ExitCode::from(exit.unwrap_or_else(|error| {
        console.fail(&error);
        Exit::Failure
    }) as u8)
}

fn dispatch(command: Command, console: &mut Console) -> Result<Exit> {
    match command {
        Command::Check(arguments) => check::execute(&arguments, console),
        Command::Table(arguments) => table::execute(&arguments, console),
        Command::Search(arguments) => search::execute(&arguments, console),
        Command::Shrink(arguments) => shrink::execute(&arguments, console),
        Command::Run(arguments) => run::execute(&arguments, console),
        Command::Inspect(arguments) => inspect::execute(&arguments, console),
        Command::Replay(arguments) => replay::execute(&arguments, console),
        Command::Explore(arguments) => explore::execute(&arguments, console),
        Command::Models(arguments) => models::execute(&arguments, console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "mc", &mut script);
            let script = String::from_utf8_lossy(&script);
            console.report(|| script.to_string(), || serde_json::json!({ "script": script }));
            Ok(Exit::Success)
        }
    }
}
