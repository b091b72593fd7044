//! The agreement layer: Listings 2, 3 and 6. It makes processes accept the same sequence of proposals, or fall
//! into error. What is proposed, and what becomes of it, is up to a [`Builder`].

mod broadcast;
mod builder;
mod hearing;
mod main_loop;
mod message;
mod process;
mod reset;
mod step;

pub use builder::{Builder, Context, Proposed, Resumption};
pub use hearing::Hearing;
pub use message::{Announcement, Message, ResetOrder};
pub use process::{Block, Phase, Process};
pub use step::{Event, Undefined};
