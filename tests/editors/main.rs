//! The language server and the debug adapter, driven over pipes and by real clients.

mod clients;
mod dap;
mod lsp;
mod lsp_protocol;
mod support;
