//! Ctrl-C, a reader that goes away, and a full disk.

use crate::support::{ENDLESS, Folder, Ran, each};
use serde_json::json;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

fn interrupt(child: Child) -> Ran {
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    child.wait_with_output().unwrap().into()
}

/// Once a diagnostic has been written, the handler is in place.
fn await_diagnostic(child: &mut Child) {
    let mut line = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert!(line.starts_with("error"), "{line}");
}

#[test]
fn ctrl_c_reports_what_is_known() {
    let script = format!(
        "{ENDLESS}assert STOP [T= STOP
        assert STOP [T= error(\"marker\")
        assert Count(0) :[deadlock free]
        assert STOP [T= STOP"
    );
    let folder = Folder::new().with("s.csp", script);
    let mut child =
        folder.command(&["s.csp", "--format", "json", "--timeout", "60"]).spawn().unwrap();
    await_diagnostic(&mut child);
    let results = interrupt(child).exits(130).json()["files"][0]["assertions"].take();
    assert_eq!(each(&results, "verdict"), json!(["pass", "error", "unknown", "unknown"]));
}

#[test]
fn an_interrupted_sweep_says_where_it_stopped_and_claims_no_least() {
    let script = format!(
        "{ENDLESS}N = 0
        assert (if N == 0 then error(\"marker\") else Count(0)) :[deadlock free]"
    );
    let words = ["sweep", "s.csp", "--least", "N=0..9", "--timeout", "60"];
    let folder = Folder::new().with("s.csp", script);
    let mut child = folder.command(&words).spawn().unwrap();
    await_diagnostic(&mut child);
    let ran = interrupt(child);
    ran.exits(130).prints("The sweep stopped early, before N=").prints("The least N is unknown");
}

#[test]
fn ctrl_c_does_not_wait_for_work_that_cannot_stop() {
    let folder = Folder::new();
    let mut child = folder.command(&["absent.csp", "-"]).stdin(Stdio::piped()).spawn().unwrap();
    let _never_closed = child.stdin.take();
    await_diagnostic(&mut child);
    interrupt(child).exits(130).complains("interrupted");
}

#[test]
fn a_closed_pipe_is_neither_a_panic_nor_a_pass() {
    let folder = Folder::new().with("s.csp", "assert STOP [T= STOP");
    for words in [&["s.csp"][..], &["s.csp", "--format", "json"], &["completions", "bash"]] {
        let (_, writer) = std::io::pipe().unwrap();
        let ran = Ran::from(folder.command(words).stdout(writer).output().unwrap());
        assert_eq!(ran.exits(141).err, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::new().with("s.csp", "assert STOP [T= STOP").with("none.csp", "");
    let full = || std::fs::File::options().write(true).open("/dev/full").unwrap();
    for format in ["text", "json", "junit"] {
        let output = folder.command(&["s.csp", "--format", format]).stdout(full()).output();
        Ran::from(output.unwrap()).exits(2).complains("cannot write the results");
    }
    Ran::from(folder.command(&["none.csp"]).stderr(full()).output().unwrap()).exits(0);
}
