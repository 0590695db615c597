//! Times the language server from an edit to its diagnostics, and prints a Markdown table.

#[path = "../tests/it/lsp/connection.rs"]
mod connection;

use clap::Parser;
use connection::{Connection, position, uri};
use serde_json::{Value, json};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// Its check keeps every core busy for much longer than a measurement takes.
const LONG_CHECK: &str = "\
channel turn : {0..39}.{0..2}
Dial(i, at) = turn.i.at -> Dial(i, (at + 1) % 3)
Count(n) = turn?i?at -> Count((n + i * at) % 7)
assert Count(0) [| Events |] (||| i : {0..39} @ Dial(i, 0)) :[deterministic]
";

const MISTAKE: &str = "\nTyped = NoSuchName\n";

/// Time the language server from an edit to its diagnostics.
#[derive(Parser)]
struct Arguments {
    /// The scripts to edit, from the repository's top folder [default: specs/*.csp]
    scripts: Vec<PathBuf>,
    /// The edits to time in each script, both with and without a check running
    #[arg(long, default_value_t = 40, value_parser = clap::value_parser!(u32).range(1..))]
    edits: u32,
    /// The cspcheck to time
    #[arg(long, default_value = env!("CARGO_BIN_EXE_cspcheck"))]
    binary: PathBuf,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> std::io::Result<()> {
    std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."))?;
    let Arguments { mut scripts, edits, binary, .. } = Arguments::parse();
    if scripts.is_empty() {
        scripts.extend(fs::read_dir("specs")?.flatten().map(|entry| entry.path()));
        scripts.retain(|path| path.extension().is_some_and(|it| it == "csp"));
        scripts.sort();
    }
    println!(
        "| Script | Median, ms | Slowest, ms | Median in a check, ms | Slowest in a check, ms |"
    );
    println!("|---|--:|--:|--:|--:|");
    for script in scripts {
        let mut session = Session::new(&binary, &script.canonicalize()?, &fs::read(&script)?);
        let idle = session.time_edits(edits);
        session.start_long_check();
        let busy = session.time_edits(edits);
        println!("| {} | {idle} | {busy} |", script.display());
    }
    Ok(())
}

struct Session {
    server: Connection,
    uri: String,
    /// Where the script ends, without and with the mistake.
    ends: [Value; 2],
    version: u32,
}

impl Session {
    fn new(binary: &Path, script: &Path, bytes: &[u8]) -> Session {
        let text = cspcheck_syntax::decode(bytes).expect("the script is text");
        let ends = [text.clone(), text.clone() + MISTAKE].map(|it| position(&it, it.len()));
        let server = Connection::new(Command::new(binary).arg("lsp"));
        let mut session = Session { server, uri: uri(script), ends, version: 0 };
        let params = json!({
            "rootUri": uri(script.parent().unwrap()),
            "initializationOptions": { "check": { "enabled": false } },
        });
        session.server.request("initialize", params);
        session.open(&uri(script), &text);
        session
    }

    fn open(&mut self, uri: &str, text: &str) {
        let document = json!({ "uri": uri, "languageId": "cspm", "version": 0, "text": text });
        self.server.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.next(|params| params["uri"] == uri);
    }

    /// It is in another buffer, because an edit cancels the checks of its own script.
    fn start_long_check(&mut self) {
        self.open("untitled:long", LONG_CHECK);
        let arguments = json!(["untitled:long", 1]);
        let params =
            json!({ "command": "cspcheck.check", "arguments": arguments, "workDoneToken": 1 });
        self.server.request("workspace/executeCommand", params);
        self.next(|params| params["value"]["kind"] == "report");
    }

    /// Makes a mistake and takes it back, in turn. Gives the median and the longest time.
    fn time_edits(&mut self, edits: u32) -> String {
        let mut times: Vec<_> = (0..edits).map(|_| self.time_edit()).collect();
        times.sort_by(f64::total_cmp);
        format!("{:.1} | {:.1}", times[times.len() / 2], times[times.len() - 1])
    }

    fn time_edit(&mut self) -> f64 {
        self.version += 1;
        let (version, breaks) = (self.version, self.version % 2 == 1);
        let range = json!({ "start": self.ends[0], "end": self.ends[usize::from(!breaks)] });
        let params = json!({
            "textDocument": { "uri": self.uri, "version": version },
            "contentChanges": [{ "range": range, "text": if breaks { MISTAKE } else { "" } }],
        });
        let started = Instant::now();
        self.server.notify("textDocument/didChange", params);
        let published = self.next(|params| params["version"] == version);
        let elapsed = started.elapsed();
        assert_eq!(published["diagnostics"].to_string().contains("NoSuchName"), breaks);
        elapsed.as_secs_f64() * 1000.0
    }

    /// The parameters of the next message that is `wanted`.
    fn next(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let params = self.server.receive().expect("the server answers")["params"].take();
            assert!(params["value"]["kind"] != "end", "the long check ended: {params}");
            if wanted(&params) {
                return params;
            }
        }
    }
}
