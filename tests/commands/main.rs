//! The commands that print, tested through the binary.

mod cases;
mod causes;
mod check;
mod erlang;
mod expand;
mod extremes;
mod files;
mod fix;
mod growth;
mod one_form;
mod projects;
mod safety;
mod support;
mod testing;
mod trace;
mod usage;
