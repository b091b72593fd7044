//! Each stored schema is pinned by a file in `tests/data/schemas`. A released one is never written again.

use std::path::Path;

use serde_reflection::{Tracer, TracerConfig};

use super::{search, switches};
use crate::protocol::Rules;
use crate::system::Property;

/// Compares the schema of the listed types, and of all that they hold, with the file `$name`. Enums must be listed.
macro_rules! assert_schema {
    ($name:literal: $($type:ty),* $(,)?) => {{
        let mut tracer = Tracer::new(TracerConfig::default());
        $(tracer.trace_simple_type::<$type>().unwrap();)*
        assert_pinned($name, tracer);
    }};
}

/// A line for each type.
fn assert_pinned(name: &str, tracer: Tracer) {
    let line = |(name, shape)| format!("{name} {}\n", serde_json::to_string(&shape).unwrap());
    let schema: String = tracer.registry().unwrap().into_iter().map(line).collect();
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/data/schemas/{name}.txt"));
    let pinned = std::fs::read_to_string(&path).unwrap_or_default().replace('\r', "");
    assert!(schema == pinned, "{} does not hold this schema:\n{schema}", path.display());
}

#[test]
fn traces_and_model_files_keep_their_schemas() {
    use super::trace::*;
    assert_schema!("trace-1": Topology, Ending, Header<()>);
    assert_schema!("trace-2": Additions);
    assert_schema!("model-2": super::model::File<()>);
}

#[test]
fn a_switch_that_a_file_leaves_out_is_set_as_in_format_1() {
    let sample = include_str!("../../tests/data/formats/1/repaired/trace.json");
    let mut released: super::trace::Header<switches::Switches> = serde_json::from_str(sample).unwrap();
    released.model.rules["reset_ceiling"] = false.into();
    assert!(switches::of(&Rules::default()).iter().eq(&released.model.rules));
}

#[test]
fn a_search_checkpoint_of_format_1_keeps_its_schema() {
    use search::v1::*;
    assert_schema!("search-1": Rank, Shape, Action, Trigger, Genome, Strategy, Checkpoint);
}

#[test]
fn a_search_checkpoint_of_format_2_keeps_its_schema() {
    use search::v2::*;
    assert_schema!("search-2": Rank, Shape, Action, Trigger, Extent, Genome, Strategy, Checkpoint);
}

#[test]
fn properties_keep_the_bits_that_files_know_them_by() {
    let names: Vec<_> = Property::all().take(17).map(|property| property.to_string()).collect();
    assert_eq!(
        names.join(" "),
        "count estimate-agreement phase-agreement vht-agreement view red-edges estimate-bound termination message-size \
         leader-never-errs defined simultaneity multiset obs-list frequencies few-broadcasts same-build"
    );
}

// The tracer takes each generic type with only one set of parameters.
#[test]
fn a_check_checkpoint_of_format_1_keeps_its_schema() {
    use super::check::v1::*;
    use super::check::world::{Entry, Message, Phase, Undefined};
    assert_schema!("check-1": Messages, EdgePriority, ErrorPriority, Wait, Counting, FreshIds, Mode, Ending,
        Exit<u32, Finished>, Message, Undefined, Phase, Entry, Checkpoint<Shape>);
}

#[test]
fn a_check_checkpoint_of_format_2_keeps_its_schema() {
    use super::check::v2::*;
    use super::check::world::{Entry, Message, Phase, Undefined};
    type Numbered = Expansion<u32, u32>;
    assert_schema!("check-2": Mode, Ending, Exit<u32, u32>, Message, Undefined, Phase, Entry,
        Checkpoint<Vec<Class>, Vec<Option<Numbered>>, Vec<(u32, Numbered)>>);
}
