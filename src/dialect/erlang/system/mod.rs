//! What programs ask of the system around them. OTP's own modules for that talk to servers that do not
//! run here, so these stand in for them, written in Erlang on a few functions of the module `$system`.

mod applications;
mod files;

use super::runtime::{mailbox, persistent};
use super::stdlib::Tables;

macro_rules! in_erlang {
    ($file:literal) => {
        ($file, include_str!($file))
    };
}

/// Each module's file name and text.
pub(crate) static SOURCES: &[(&str, &str)] = &[
    in_erlang!("application.erl"),
    in_erlang!("beam_lib.erl"),
    in_erlang!("code.erl"),
    in_erlang!("erlang.erl"),
    in_erlang!("error_logger.erl"),
    in_erlang!("file.erl"),
    in_erlang!("global.erl"),
    in_erlang!("init.erl"),
    in_erlang!("io.erl"),
    in_erlang!("logger.erl"),
    in_erlang!("os.erl"),
];

pub(super) static NATIVES: Tables =
    &[persistent::SETTINGS, mailbox::SYSTEM, applications::FUNCTIONS, files::FUNCTIONS];
