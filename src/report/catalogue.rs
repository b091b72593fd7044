//! The tables of switches and properties, for `mc models` and for the manual.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::protocol::Rules;
use crate::protocol::switches::SWITCHES;
use crate::system::Property;

pub fn switches_json() -> Value {
    let defaults = json!(Rules::default());
    let switches = SWITCHES.iter().map(|switch| {
        json!({ "name": switch.name, "default": defaults[switch.name], "values": (switch.values)(), "meaning": switch.meaning })
    });
    switches.collect()
}

/// In Markdown, which is also easy to read as text.
pub fn switches() -> String {
    let defaults = json!(Rules::default());
    let rows = SWITCHES.iter().map(|switch| {
        let default = defaults[switch.name].to_string().replace('"', "").replace("null", "none");
        let others = (switch.values)().into_iter().filter(|value| *value != default).join(", ");
        [switch.name, &default, if others.is_empty() { "a number" } else { &others }, switch.meaning]
            .map(str::to_owned)
    });
    table(["Switch", "In `paper`", "Other values", "Meaning"], rows)
}

pub fn properties_json() -> Value {
    let object = |property: Property| json!({ "name": property, "meaning": property.record().meaning, "source": property.record().source });
    Property::all().map(object).collect()
}

pub fn properties() -> String {
    let row = |property: Property| {
        [property.into(), property.record().meaning, property.record().source].map(str::to_owned)
    };
    table(["Property", "Holds when", "In the paper"], Property::all().map(row))
}

fn table<const COLUMNS: usize>(
    head: [&str; COLUMNS],
    rows: impl Iterator<Item = [String; COLUMNS]>,
) -> String {
    let rows = rows.map(|row| format!("| `{}` | {} |\n", row[0], row[1..].join(" | ")));
    format!("| {} |\n|{}\n{}", head.join(" | "), " --- |".repeat(COLUMNS), rows.collect::<String>())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_the_tables_that_the_command_prints() {
        assert!(
            include_str!("../../docs/models.md").contains(&super::switches()),
            "paste in `mc models --switches`"
        );
        assert!(
            include_str!("../../docs/semantics.md").contains(&super::properties()),
            "paste in `mc models --properties`"
        );
    }
}
