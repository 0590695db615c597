//! A real client, set up as the book says.

use crate::support::{BINARY, Folder, repository};
use std::env;
use std::path::Path;
use std::process::{Command, Stdio};

#[test]
fn neovim_shows_a_mistake_until_it_is_mended() {
    let spec = std::fs::read(repository().join("specs/tmr.csp")).unwrap();
    let folder =
        Folder::new().with("tmr.csp", spec).with("session.lua", include_str!("neovim.lua"));
    let path = env::var_os("PATH").unwrap_or_default();
    let ours = Path::new(BINARY).parent().unwrap().to_owned();
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u"]);
    neovim.arg(repository().join("editors/neovim/cspcheck.lua"));
    neovim.args(["tmr.csp", "-c", "luafile session.lua", "-c", "cquit"]);
    neovim.env("PATH", env::join_paths([ours].into_iter().chain(env::split_paths(&path))).unwrap());
    for kind in ["CACHE", "CONFIG", "DATA", "STATE"] {
        neovim.env(format!("XDG_{kind}_HOME"), folder.path(".home"));
    }
    let output = neovim.current_dir(folder.path("")).stdin(Stdio::null()).output();
    let output = output.expect("this test needs Neovim, which .ci/run installs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8_lossy(&output.stdout), "checked\nbroken\nmended\n");
}
