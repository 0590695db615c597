//! Where `--html` writes, and what it leaves alone. The page itself is tested in `browser`.

use crate::support::{ENDLESS, Folder};
use std::fs;

const FAILING: &str = "channel a\nassert a -> STOP :[deadlock free]";

fn names(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path(".")).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_page_replaces_an_earlier_one_and_changes_no_other_output() {
    let folder = Folder::new().with("s.csp", FAILING).with("r.html", "earlier");
    let ran = folder.run(&["s.csp", "--html", "r.html"]);
    assert_eq!(ran.exits(1).out, folder.run(&["s.csp"]).out);
    assert!(fs::read_to_string(folder.path("r.html")).unwrap().ends_with("</html>\n"));
    assert_eq!(names(&folder), ["r.html", "s.csp"]);
}

#[test]
fn a_path_that_cannot_be_written_is_reported_before_any_check() {
    let script = format!("{ENDLESS}N = 0\nassert Count(N) :[deadlock free]");
    let folder = Folder::new().with("s", &script).with("other.csp", "").with("folder/file", "");
    for (path, reason) in [
        ("absent/r.html", "its folder does not exist"),
        ("folder", "it is a folder"),
        ("new/", "it is a folder"),
        ("folder/file/r.html", "cannot write"),
        ("./s", "it is a script"),
        ("other.csp", "it is a script"),
    ] {
        for command in [&["check", "s"][..], &["sweep", "s", "--over", "N=0..1"]] {
            let ran = folder.run(&[command, &["--max-states", "99", "--html", path]].concat());
            assert_eq!(ran.exits(2).complains(path).complains(reason).out, "");
        }
    }
    assert_eq!(names(&folder), ["folder", "other.csp", "s"]);
    assert_eq!(fs::read_to_string(folder.path("s")).unwrap(), script);
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_earlier_page_whole() {
    let folder = Folder::new().with("s.csp", FAILING).with("r.html", "earlier");
    // A limit on the size of files stands in for a full disk.
    let limited = r#"trap '' XFSZ; ulimit -f 4; exec "$0" s.csp --html r.html"#;
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", limited, crate::support::BINARY]).current_dir(folder.path("."));
    let ran = crate::support::Ran::from(shell.output().unwrap());
    ran.exits(2).complains("cannot write `r.html`").prints("1 failed");
    assert_eq!(fs::read_to_string(folder.path("r.html")).unwrap(), "earlier");
    assert_eq!(names(&folder), ["r.html", "s.csp"]);
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_the_file_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new().with("s.csp", FAILING).with("site/r.html", "earlier");
    fs::set_permissions(folder.path("site/r.html"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("site/r.html", folder.path("link.html")).unwrap();
    folder.run(&["s.csp", "--html", "link.html"]).exits(1);
    let written = fs::metadata(folder.path("site/r.html")).unwrap();
    assert!(folder.path("link.html").is_symlink() && written.len() > 1000);
    assert_eq!(written.permissions().mode() & 0o777, 0o640);
}
