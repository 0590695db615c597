//! Exit codes.

use cspcheck_driver::Status;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Finished(Status),
    Interrupted,
    /// Nobody is reading any more. It is not a pass, since checks may remain.
    ClosedPipe,
    /// A bug in cspcheck.
    Crashed,
}

impl Exit {
    pub const SUCCESS: Exit = Exit::Finished(Status::Pass);
    pub const ERROR: Exit = Exit::Finished(Status::Error);

    /// Those above 128 are what a shell reports for SIGINT and SIGPIPE.
    pub fn code(self) -> i32 {
        match self {
            Exit::Finished(Status::Pass) => 0,
            Exit::Finished(Status::Fail) => 1,
            Exit::Finished(Status::Error) => 2,
            Exit::Finished(Status::Unknown) => 3,
            Exit::Crashed => 101,
            Exit::Interrupted => 130,
            Exit::ClosedPipe => 141,
        }
    }
}
