//! What the project is tested with: a reference semantics, random cases that hold the engine to it,
//! and the runner of the scripts in `tests/`. See `tests/README.md`.

pub mod compare;
pub mod generate;
pub mod model;
pub mod random;
pub mod reference;
pub mod scripts;
mod shrink;
