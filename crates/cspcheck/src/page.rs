//! The page that `--html` asks for.

use crate::console::Console;
use crate::destination::{Destination, Unwritable};
use cspcheck_driver::Status;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub struct Page(Option<Destination>);

impl Page {
    /// Make it before anything is checked.
    pub fn new(path: Option<&Path>, scripts: &[PathBuf]) -> Result<Page, Unwritable> {
        path.map(|path| Destination::new(path, scripts)).transpose().map(Page)
    }

    /// A failure is reported, and does not hold back the other results.
    pub fn write(
        &self,
        console: &mut Console,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Status {
        match self.0.as_ref().map(|destination| destination.write(contents)) {
            None | Some(Ok(())) => Status::Pass,
            Some(Err(error)) => {
                console.error(error);
                Status::Error
            }
        }
    }
}
