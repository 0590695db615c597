//! Embeds every `*.csp` of this folder, so that a new library file needs no change to the Rust.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=.");
    let mut names = Vec::new();
    for entry in fs::read_dir(".")? {
        let file_name = entry?.file_name();
        let name = file_name.to_str().and_then(|name| name.strip_suffix(".csp"));
        // Editors leave lock files such as `.#tmr.csp`.
        names.extend(name.filter(|name| !name.starts_with('.')).map(str::to_owned));
    }
    names.sort();

    let mut table = String::from("&[\n");
    for name in names {
        let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/", {name:?}, ".csp")"#);
        writeln!(table, "File {{ name: {name:?}, text: include_str!({path}) }},")
            .map_err(io::Error::other)?;
    }
    table.push(']');
    let out_dir = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    fs::write(PathBuf::from(out_dir).join("files.rs"), table)
}
