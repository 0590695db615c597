//! Times `cspcheck` beside SPIN on the same state graphs, and prints Markdown tables.

mod families;
mod runs;

use clap::Parser;
use families::{FAMILIES, Family, REDUCTIONS, Size};
use runs::{Cspcheck, Result, Spin};
use std::path::PathBuf;
use std::process::ExitCode;

/// Time cspcheck beside SPIN on the same state graphs. Needs `spin` and `gcc`, except at the large size.
#[derive(Parser)]
struct Arguments {
    #[arg(long, value_enum, default_value_t = Size::Medium)]
    size: Size,
    /// Run only this family. Repeatable
    #[arg(long, value_parser = FAMILIES.map(|family| family.name))]
    family: Vec<String>,
    /// Each figure is the median of this many runs
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The cspcheck to time, in place of a fresh release build
    #[arg(long)]
    binary: Option<PathBuf>,
}

fn main() -> ExitCode {
    let Err(error) = benchmark(&Arguments::parse()) else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

fn benchmark(arguments: &Arguments) -> Result<()> {
    let cspcheck =
        arguments.binary.clone().map_or_else(Cspcheck::build, |path| Ok(Cspcheck(path)))?;
    let chosen =
        |name: &str| arguments.family.is_empty() || arguments.family.iter().any(|f| f == name);

    println!("With `--no-reduce`:\n");
    println!(
        "| Family | N | States | Seconds, one thread | Times SPIN's speed | Two threads over one | Peak bytes a state |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let mut ratios = Vec::new();
    for family in FAMILIES.iter().filter(|family| chosen(family.name)) {
        ratios.extend(raw_speed(&cspcheck, family, arguments)?);
    }
    if !ratios.is_empty() {
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        println!("\nGeometric mean: {mean:.1} times SPIN's speed.");
    }

    let mut reductions = REDUCTIONS.iter().filter(|case| chosen(case.family)).peekable();
    if reductions.peek().is_some() {
        println!("\nWith automatic reduction:\n");
        println!(
            "| Family | Constants | Verdict | States visited | Seconds |\n|---|---|---|--:|--:|"
        );
    }
    for case in reductions {
        let mut options = vec!["--timeout", "60"];
        options.extend(case.constants.iter().flat_map(|constant| ["--set", constant]));
        let runs = (0..arguments.runs).map(|_| cspcheck.check(case.family, &options, case.verdict));
        let runs = runs.collect::<Result<Vec<_>>>()?;
        let (constants, seconds) =
            (case.constants.join(" "), median(runs.iter().map(|run| run.seconds)));
        println!(
            "| {} | {constants} | {} | {} | {seconds:.2} |",
            case.family, case.verdict, runs[0].states
        );
    }
    Ok(())
}

/// Prints one row, and gives its ratio to SPIN. The tools take turns, so that a change in the
/// machine's load falls on both.
fn raw_speed(cspcheck: &Cspcheck, family: &Family, arguments: &Arguments) -> Result<Option<f64>> {
    let (n, states) = family.sizes[arguments.size as usize];
    // At the large size SPIN would need minutes and up to 16 GB.
    let spin = (arguments.size != Size::Large).then(|| Spin::build(family, n)).transpose()?;
    let ours = |threads| {
        let options = ["--no-reduce", "--set", &format!("N={n}"), "--threads", threads];
        let run = cspcheck.check(family.name, &options, "pass")?;
        if run.states != states {
            return Err(format!("{}: {} states, not {states}", family.name, run.states).into());
        }
        Result::Ok(run)
    };
    let mut rounds = Vec::new();
    for _ in 0..arguments.runs {
        let peer = spin.as_ref().map(|spin| spin.seconds(states)).transpose()?;
        rounds.push((peer, ours("1")?, ours("2")?));
    }
    let seconds = median(rounds.iter().map(|(_, one, _)| one.seconds));
    let ratios = rounds.iter().filter_map(|(peer, one, _)| Some((*peer)? / one.seconds));
    let ratio = spin.is_some().then(|| median(ratios));
    let speedup = median(rounds.iter().map(|(_, one, two)| one.seconds / two.seconds));
    let bytes = median(rounds.iter().map(|(_, _, two)| two.peak_bytes as f64 / states as f64));
    let shown = ratio.map_or("not run".into(), |ratio| format!("{ratio:.1}"));
    println!(
        "| {} | {n} | {states} | {seconds:.2} | {shown} | {speedup:.2} | {bytes:.1} |",
        family.name
    );
    Ok(ratio)
}

fn median(samples: impl Iterator<Item = f64>) -> f64 {
    let mut samples: Vec<_> = samples.collect();
    samples.sort_by(f64::total_cmp);
    (samples[(samples.len() - 1) / 2] + samples[samples.len() / 2]) / 2.0
}
