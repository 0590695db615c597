//! The embedded library, and `cspcheck std`.

use crate::support::{Folder, check};
use cspcheck_driver::library::FILES;
use std::fs;

#[test]
fn every_file_is_listed_printed_and_can_be_included_twice() {
    assert!(!FILES.is_empty());
    let list = Folder::new().run(&["std"]);
    for file in FILES {
        list.exits(0).has_line(&[&file.path(), file.summary()]);
        assert_eq!(Folder::new().run(&["std", file.name]).exits(0).out, file.text);
        let script = format!("include \"{0}\"\ninclude \"./{0}\"\n", file.path());
        Folder::new().with("s.csp", script).run(&["typecheck", "s.csp"]).exits(0);
    }
}

#[test]
fn an_unknown_file_is_an_error() {
    Folder::new().run(&["std", "nothing"]).exits(2).complains(FILES[0].name);
    check("include \"std/nothing.csp\"", &[]).exits(2).complains("`cspcheck std`");
}

#[test]
fn a_file_beside_the_script_takes_the_librarys_place() {
    let path = FILES[0].path();
    let script = format!("include \"{path}\"\ninclude \"{path}\"");
    let folder = Folder::new().with(&path, "MINE = 7").with("s.csp", script);
    assert_eq!(folder.run(&["eval", "s.csp", "MINE"]).exits(0).out, "7\n");
}

#[test]
fn export_writes_everything_and_never_replaces_an_edit() {
    let folder = Folder::new();
    for _ in 0..2 {
        folder.run(&["std", "--export", "out"]).exits(0);
    }
    for file in FILES {
        assert_eq!(fs::read_to_string(folder.path("out").join(file.path())).unwrap(), file.text);
    }
    let edited = format!("out/{}", FILES[0].path());
    let folder = folder.with(&edited, "-- mine");
    folder.run(&["std", "--export", "out"]).exits(2).complains("differs");
    assert_eq!(fs::read_to_string(folder.path(&edited)).unwrap(), "-- mine");
    folder.run(&["std", "--export", &edited]).exits(2).complains("cannot write");
}

#[test]
fn one_exported_file_brings_what_it_includes() {
    for file in FILES {
        let folder = Folder::new();
        folder.run(&["std", file.name, "--export", "."]).exits(0);
        let includes = file.text.lines().filter_map(|line| line.strip_prefix("include "));
        for path in includes.map(|path| path.trim_matches('"')).chain([&*file.path()]) {
            assert!(folder.path(path).is_file(), "{path}");
        }
    }
}
