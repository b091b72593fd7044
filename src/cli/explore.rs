//! `mc explore`

use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::check::Question;
use super::{Console, Exit};
use crate::budget::Budget;
use crate::check::Engine;

/// Open the actor model in stateright's Explorer, on 127.0.0.1 only
#[derive(Args)]
#[command(after_help = "Example:\n  mc explore --n 3 --levels 2 --model as-printed")]
pub struct Arguments {
    #[command(flatten)]
    question: Question,
    /// The port to listen on; 0 picks a free one
    #[arg(long, default_value_t = 3000)]
    port: u16,
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let question = arguments.question.check(Engine::Stateright)?;
    question.ensure_one_pass("mc explore")?;
    let job = question.job(Budget::unlimited())?;
    crate::check::explore(job, arguments.port, |address| {
        let url = format!("http://{address}");
        let text = format!(
            "The Explorer is at {url}; Ctrl-C ends it.\nEach state lists the non-leaders in canonical order.\n"
        );
        console.report(|| text, || json!({ "url": url }));
    })?;
    Ok(Exit::Success)
}
