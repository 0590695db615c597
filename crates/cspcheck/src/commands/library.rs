//! `cspcheck std`

use crate::console::Console;
use crate::exit::Exit;
use cspcheck_driver::library::{self, File};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The file to print, such as `tmr`
    name: Option<String>,
    /// Write the library, or NAME and what it includes, to DIR/std, where scripts in DIR find it
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    export: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> io::Result<Exit> {
    let file = match arguments.name.as_deref().map(|name| library::find(name).ok_or(name)) {
        None => None,
        Some(Ok(file)) => Some(file),
        Some(Err(name)) => {
            let names = library::FILES.iter().map(|file| file.name).collect::<Vec<_>>().join(", ");
            return Ok(console.error(format_args!("the library has no `{name}`; it has {names}")));
        }
    };
    match (file, &arguments.export) {
        (Some(file), Some(folder)) => return export(&with_includes(file), folder, console),
        (None, Some(folder)) => return export(&Vec::from_iter(library::FILES), folder, console),
        (Some(file), None) => console.out.write_all(file.text.as_bytes())?,
        (None, None) => {
            let width = library::FILES.iter().map(|file| file.path().len()).max().unwrap_or(0);
            for file in library::FILES {
                writeln!(console.out, "{:width$}  {}", file.path(), file.summary())?;
            }
        }
    }
    Ok(Exit::SUCCESS)
}

fn with_includes(file: &'static File) -> Vec<&'static File> {
    let (mut files, mut next) = (vec![file], 0);
    while let Some(&file) = files.get(next) {
        let names = file.text.lines().filter_map(|line| line.trim().strip_prefix("include \""));
        for included in names.filter_map(|rest| library::find(rest.split('"').next()?)) {
            if files.iter().all(|file| file.name != included.name) {
                files.push(included);
            }
        }
        next += 1;
    }
    files
}

/// Writes nothing if that would replace a file that someone may have edited.
fn export(files: &[&File], folder: &Path, console: &mut Console) -> io::Result<Exit> {
    let mut missing = Vec::new();
    for file in files {
        let path = folder.join(file.path());
        match fs::read(&path) {
            Ok(bytes) if bytes == file.text.as_bytes() => {}
            Ok(_) => {
                let path = path.display();
                return Ok(console.error(format_args!(
                    "`{path}` differs from the library's; move it away to export again"
                )));
            }
            Err(_) => missing.push((path, file.text)),
        }
    }
    for (path, text) in missing {
        if let Err(error) = create(&path, text) {
            return Ok(console.error(format_args!("cannot write `{}`: {error}", path.display())));
        }
    }
    for file in files {
        writeln!(console.out, "{}", folder.join(file.path()).display())?;
    }
    Ok(Exit::SUCCESS)
}

/// Half a file would take the library's place in every script beside it, so none is left.
fn create(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let written = fs::File::create_new(path)?.write_all(text.as_bytes());
    written.inspect_err(|_| drop(fs::remove_file(path)))
}
