//! Checks the algorithm, and a variant of it whose leader does not wait for an error to spread.

use mc::{Check, Control, Model, Verdict};

fn main() -> Result<(), mc::Error> {
    let paper = Model::load("paper")?;
    let hasty = paper.clone().switch("wait", "none")?;

    for (model, expected) in [(paper, Verdict::Pass), (hasty, Verdict::Violation)] {
        let answer = mc::check(&Check::new(model.clone(), 3).levels(3), &Control::new())?;
        println!("{}: {}", model.name(), answer.verdict());
        if let Some(rounds) = answer.worst_rounds() {
            println!("  no run takes more than {rounds} rounds");
        }
        for violation in answer.violations() {
            println!("  {} fails after round {}", violation.property, violation.round);
        }
        assert_eq!(answer.verdict(), expected);
    }
    Ok(())
}
