//! Turns the world at a cut into its class.

use super::abstraction::{Kept, strip};
use super::journals::strip_journals;
use super::space::{Mode, Space};
use crate::check::canonical::sort_members;
use crate::system::{Windows, World};

pub struct Class {
    pub world: World,
    pub kept: Kept,
    /// Where each of its members stood in the world that it came from.
    pub order: Vec<usize>,
}

/// `None` if the world breaks an assumption of layering.
pub fn classify(mut world: World, space: &Space) -> Option<Class> {
    if space.stride > 1 {
        world.members.iter_mut().for_each(|member| member.process.block = None);
        world.windows = Windows::default();
    }
    let (mut world, kept) = match space.mode {
        Mode::Flat => (world, 0),
        Mode::Layered if space.setup.rules.optimized => strip_journals(world, space)?,
        Mode::Layered => strip(&world, space)?,
    };
    let order = sort_members(&mut world);
    Some(Class { world, kept, order })
}
