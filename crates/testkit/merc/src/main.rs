//! Each pair of arguments names a specification and an implementation. For each it prints a line
//! with whether refinement holds in T, in F and in FD.

use merc_lts::read_aut;
use merc_refinement::{ExplorationStrategy, RefinementType, refines};
use merc_utilities::{MercError, Timing};
use std::fs::File;

fn main() -> Result<(), MercError> {
    let paths: Vec<_> = std::env::args().skip(1).collect();
    for pair in paths.chunks_exact(2) {
        let mut verdicts = Vec::new();
        for model in [
            RefinementType::Weaktrace,
            RefinementType::StableFailures,
            RefinementType::FailuresDivergences,
        ] {
            let specification = read_aut(File::open(&pair[0])?)?;
            let implementation = read_aut(File::open(&pair[1])?)?;
            let (strategy, timing) = (ExplorationStrategy::BFS, &mut Timing::new());
            let (holds, _) =
                refines(implementation, specification, model, strategy, false, false, timing);
            verdicts.push(holds.to_string());
        }
        println!("{}", verdicts.join(" "));
    }
    Ok(())
}
