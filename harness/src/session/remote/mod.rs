//! An executor on the far side of a launcher. Plans go there and raw answers come back; cases and
//! the oracle stay here.

mod far;
mod near;
mod wire;

pub use far::serve_far;
pub use near::{devices, open};
