//! Renders results as text, JSON, JUnit, HTML and FDR's formats. Knows nothing of searching.
//!
//! Text from a script reaches a terminal only through [`printable`], and XML only through [`xml`].

pub mod compare;
pub mod counterexample;
pub mod coverage;
pub mod diagnostics;
mod escape;
pub mod explore;
pub mod fdr;
pub mod graph;
mod grid;
pub mod html;
pub mod json;
pub mod junit;
mod style;
pub mod table;
pub mod text;

pub use escape::{printable, xml};
pub use style::{Style, counted, thousands, verdict_name};
