//! `cspcheck completions` and `cspcheck man`

use crate::console::Console;
use crate::exit::Exit;
use clap_mangen::Man;
use std::io::{self, Write};

pub fn completions(shell: clap_complete::Shell, console: &mut Console) -> io::Result<Exit> {
    // The generator panics if it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut crate::grammar(), "cspcheck", &mut script);
    console.out.write_all(&script)?;
    Ok(Exit::SUCCESS)
}

/// One page, with a section for each command.
pub fn man(console: &mut Console) -> io::Result<Exit> {
    let mut grammar = crate::grammar().disable_help_subcommand(true);
    grammar.build();
    let (page, out) = (Man::new(grammar.clone()), &mut console.out);
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    writeln!(out, ".SH \"EXIT STATUS\"\n.nf\n{}\n.fi", crate::EXIT_CODES)?;
    for command in grammar.get_subcommands() {
        writeln!(out, ".SH \"CSPCHECK {}\"", command.get_name().to_uppercase())?;
        let (page, mut text) = (Man::new(command.clone()), Vec::new());
        page.render_synopsis_section(&mut text)?;
        page.render_description_section(&mut text)?;
        page.render_options_section(&mut text)?;
        for line in String::from_utf8_lossy(&text).lines() {
            writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    Ok(Exit::SUCCESS)
}
