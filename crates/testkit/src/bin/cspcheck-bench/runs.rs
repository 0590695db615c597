//! Builds and times the two tools.

use crate::families::Family;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use tempfile::TempDir;
use wait4::Wait4;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

pub struct Cspcheck(pub PathBuf);

pub struct Run {
    /// For the whole process, loading and compilation included.
    pub seconds: f64,
    pub peak_bytes: u64,
    pub states: u64,
}

impl Cspcheck {
    pub fn build() -> Result<Cspcheck> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args([
            "build",
            "--release",
            "-p",
            "cspcheck",
            "--message-format=json-render-diagnostics",
        ]);
        let output = succeed(cargo.current_dir(CRATE))?;
        let mut messages =
            output.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        let path = messages.find_map(|message| message["executable"].as_str().map(PathBuf::from));
        Ok(Cspcheck(path.ok_or("cargo built no executable")?))
    }

    pub fn check(&self, family: &str, options: &[&str], verdict: &str) -> Result<Run> {
        let mut command = Command::new(&self.0);
        let timed =
            time(command.arg(model(family, "csp")).args(["--format", "json"]).args(options))?;
        let document: Value = serde_json::from_str(&timed.output).unwrap_or_default();
        let result = &document["files"][0]["assertions"][0];
        if result["verdict"] != verdict {
            return Err(
                format!("{command:?} should {verdict}, but printed: {}", timed.output).into()
            );
        }
        let states = result["states"].as_u64().ok_or("the result has no count of states")?;
        Ok(Run { seconds: timed.seconds, peak_bytes: timed.peak_bytes, states })
    }
}

/// A compiled verifier. Generating and compiling it is left out of SPIN's time.
pub struct Spin {
    folder: TempDir,
    depth: Option<u32>,
}

impl Spin {
    pub fn build(family: &Family, n: u32) -> Result<Spin> {
        let folder = tempfile::tempdir()?;
        let mut spin = Command::new("spin");
        succeed(
            spin.arg(format!("-DN={n}"))
                .arg("-a")
                .arg(model(family.name, "pml"))
                .current_dir(&folder),
        )?;
        let mut gcc = Command::new("gcc");
        gcc.args(["-O3", "-w", "-DSAFETY", "-DNOREDUCE", "-DNOFAIR", "-DNOBOUNDCHECK", "-DNOCOMP"]);
        gcc.args(family.spin_depth.is_none().then_some("-DBFS"));
        succeed(gcc.args(["-o", "pan", "pan.c"]).current_dir(&folder))?;
        Ok(Spin { folder, depth: family.spin_depth })
    }

    /// With a hash table that is sized in advance, on huge pages.
    pub fn seconds(&self, states: u64) -> Result<f64> {
        let mut pan = Command::new(self.folder.path().join("pan"));
        pan.arg("-n").arg(format!("-w{}", states.ilog2() + 2));
        pan.args(self.depth.map(|depth| format!("-m{depth}")));
        let timed =
            time(pan.env("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1").current_dir(&self.folder))?;
        let count = timed.output.lines().find_map(|line| line.split_once(" states, stored"));
        let stored: f64 = count.ok_or("SPIN printed no count of states")?.0.trim().parse()?;
        // Some of the Promela models take one step to set themselves up.
        if (stored - states as f64).abs() > 1.0 {
            return Err(format!("SPIN stored {stored} states, not {states}").into());
        }
        Ok(timed.seconds)
    }
}

fn model(family: &str, extension: &str) -> PathBuf {
    Path::new(CRATE).join("bench").join(family).with_extension(extension)
}

struct Timed {
    succeeded: bool,
    seconds: f64,
    peak_bytes: u64,
    output: String,
}

fn time(command: &mut Command) -> Result<Timed> {
    let start = Instant::now();
    let child = command.stdout(Stdio::piped()).spawn();
    let mut child =
        child.map_err(|error| format!("cannot run {:?}: {error}", command.get_program()))?;
    let output = std::io::read_to_string(child.stdout.take().ok_or("no standard output")?)?;
    let usage = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    Ok(Timed {
        succeeded: usage.status.success(),
        seconds,
        peak_bytes: usage.rusage.maxrss,
        output,
    })
}

fn succeed(command: &mut Command) -> Result<String> {
    let Timed { succeeded, output, .. } = time(command)?;
    if succeeded { Ok(output) } else { Err(format!("{command:?} failed: {output}").into()) }
}
