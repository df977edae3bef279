//! Decides whether any plan meets a target, by complete search: `routing.rs` lists the routings
//! whose loads fit, and `stacking.rs` tries to give each one its slots.

mod routing;
mod stacking;

pub use routing::{Memory, decide};

pub enum Verdict<T> {
    Found(T),
    Impossible,
    /// The steps ran out.
    Undecided,
}
