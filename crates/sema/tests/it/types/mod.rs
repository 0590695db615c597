mod accepted;
mod divisions;
mod messages;
mod rejected;
mod scale;

use cspcheck_sema::{Analysis, Loader, Request, Source, analyse};
use cspcheck_syntax::Diagnostic;

/// Declarations that every script may use.
const COMMON: &str = "
datatype Key = None | Pin.{0..9} | Pair.{0..9}.Bool
channel go, halt
channel num, other : {0..9}
channel flag : Bool
channel two : {0..9}.Bool
channel three : {0..9}.{0..9}.{0..9}
channel lock : Key.Bool
";

struct NoFiles;

impl Loader for NoFiles {
    fn include(&self, _: &Source, name: &str) -> Result<Source, String> {
        Err(format!("no file {name}"))
    }
}

fn analysed_with(script: &str, request: &Request) -> Analysis {
    let text = format!("{script}\n{COMMON}").into();
    let root = Source { path: "t.csp".into(), identity: "t.csp".into(), text, library: false };
    analyse(root, request, &NoFiles)
}

fn analysed(script: &str) -> Analysis {
    analysed_with(script, &Request::default())
}

fn errors(analysis: &Analysis) -> Vec<&Diagnostic> {
    analysis.diagnostics.iter().filter(|it| it.is_error()).collect()
}

fn codes(script: &str) -> Vec<&'static str> {
    errors(&analysed(script)).iter().map(|it| it.code.0).collect()
}

fn symbol(analysis: &Analysis, name: &str) -> cspcheck_sema::ir::SymbolId {
    analysis.program.symbols.position(|symbol| symbol.name == name).expect(name)
}

/// Each error with the text of every place that it points at.
fn rendered(analysis: &Analysis) -> String {
    let mut text = String::new();
    for error in errors(analysis) {
        text += &format!("{} {}\n", error.code.0, error.message);
        for label in error.primary.iter().chain(&error.related) {
            let source = &analysis.sources[label.span.file].text[label.span.range()];
            text += &format!("  at `{source}`: {}\n", label.message);
        }
        error.notes.iter().for_each(|note| text += &format!("  note: {note}\n"));
    }
    text
}
