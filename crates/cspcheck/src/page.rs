//! The page that `--html` asks for.

use crate::arguments::Reporting;
use crate::console::Console;
use crate::destination::{Destination, Unwritable};
use cspcheck_driver::Status;
use std::io::{self, Write};
use std::path::PathBuf;

pub struct Page(Option<Destination>);

impl Page {
    /// Make it before anything is checked.
    pub fn new(reporting: &Reporting, scripts: &[PathBuf]) -> Result<Page, Unwritable> {
        reporting.html.as_ref().map(|path| Destination::new(path, scripts)).transpose().map(Page)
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
