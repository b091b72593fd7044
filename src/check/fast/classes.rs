//! The graph of classes, expanded as far as the walk has needed it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use super::batch::{Workers, expand_batch};
use super::classify::classify;
use super::expand::{Exit, Expansion};
use super::shape::Shape;
use super::space::Space;
use crate::check::canonical::canonicalise;
use crate::collections::Interner;
use crate::protocol::Phase;
use crate::system::World;

/// Classes are expanded this many at a time, so that their exits do not pile up.
const BATCH: usize = 1024;

pub type ClassId = u32;
pub type ShapeId = u32;

#[derive(Default)]
pub struct Classes {
    pub worlds: Interner<World>,
    /// One for each world.
    pub expansions: Vec<Option<Expansion<ClassId, ShapeId>>>,
    /// Expanded ahead of their turn.
    pub unnumbered: BTreeMap<ClassId, Expansion>,
    pub shapes: Interner<Shape>,
    /// Who expands them, if not the current rayon pool.
    pub workers: Option<Arc<dyn Workers>>,
}

impl Classes {
    pub fn add(&mut self, world: World) -> ClassId {
        let id = self.worlds.insert_full(world).0;
        self.expansions.resize_with(self.worlds.len(), || None);
        id as ClassId
    }

    pub fn world(&self, class: ClassId) -> &World {
        &self.worlds[class as usize]
    }

    pub fn shape(&self, shape: ShapeId) -> &Shape {
        &self.shapes[shape as usize]
    }

    pub fn expansion(&self, class: ClassId) -> &Expansion<ClassId, ShapeId> {
        self.expansions[class as usize].as_ref().expect("the class has been expanded")
    }

    pub fn expanded_count(&self) -> usize {
        self.expansions.iter().flatten().count() + self.unnumbered.len()
    }

    /// The exit of this number, as a new expansion of the class would give it.
    pub fn exit(&self, class: ClassId, exit: u32) -> Exit<World, Shape> {
        let exit = self.expansion(class).exits[exit as usize].0.clone();
        exit.map(|class| self.world(class).clone(), |shape| self.shape(shape).clone())
    }

    pub fn has_error(&self, class: ClassId) -> bool {
        self.world(class).processes().any(|process| matches!(process.phase, Phase::Error { .. }))
    }

    /// Says whether all are expanded. If not, those that were finished are kept for the next call.
    pub fn expand_all(
        &mut self,
        space: &Space,
        classes: impl Iterator<Item = ClassId>,
        pause: Instant,
    ) -> bool {
        let missing: Vec<ClassId> =
            classes.filter(|&class| self.expansions[class as usize].is_none()).collect();
        for (index, batch) in missing.chunks(BATCH).enumerate() {
            if index > 0 && Instant::now() >= pause {
                return false;
            }
            let needed: Vec<ClassId> =
                batch.iter().copied().filter(|class| !self.unnumbered.contains_key(class)).collect();
            let worlds: Vec<&World> = needed.iter().map(|&class| self.world(class)).collect();
            let expansions = expand_batch(space, self.workers.as_deref(), &worlds, pause);
            self.unnumbered
                .extend(needed.into_iter().zip(expansions).filter_map(|(class, done)| Some((class, done?))));
            // In order, and none after a gap, so that classes get the same numbers however the work was shared.
            for &class in batch {
                let Some(expansion) = self.unnumbered.remove(&class) else { return false };
                self.number_exits(class, expansion);
            }
        }
        true
    }

    /// Classes of another build of mc, in this one's canonical form. Some may fall together.
    pub fn adopted(mut self, space: &Space) -> Self {
        for (class, expansion) in std::mem::take(&mut self.unnumbered) {
            self.number_exits(class, expansion);
        }
        let mut adopted = Self { shapes: self.shapes, workers: self.workers, ..Self::default() };
        let add = |mut world: World| {
            canonicalise(&mut world, &space.setup.rules, space.job.reductions);
            adopted.add(classify(world.clone(), space).map_or(world, |class| class.world))
        };
        let numbers: Vec<ClassId> = self.worlds.into_iter().map(add).collect();
        for (&class, expansion) in numbers.iter().zip(self.expansions) {
            let renumbered = expansion.map(|old| old.map(|class| numbers[class as usize], |shape| shape));
            let slot = &mut adopted.expansions[class as usize];
            *slot = slot.take().or(renumbered);
        }
        adopted
    }

    fn number_exits(&mut self, class: ClassId, expansion: Expansion) {
        let Self { worlds, shapes, .. } = self;
        let numbered = expansion.map(
            |class| worlds.insert_full(class).0 as ClassId,
            |shape| shapes.insert_full(shape).0 as ShapeId,
        );
        self.expansions.resize_with(self.worlds.len(), || None);
        self.expansions[class as usize] = Some(numbered);
    }
}
